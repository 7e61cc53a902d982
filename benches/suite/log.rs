//! `irta run --log`: rows a second, and memory at two lengths.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::{Suite, irta, measure, table};

/// How a log writes the time that is so many milliseconds after its start.
type Notation = fn(u64) -> String;

const TIMED_WATCHDOG: &str = "timed automaton Watchdog {
  clock idle
  initial accepting location Waiting invariant idle <= 3
  Waiting -> Waiting on kick reset idle
  Waiting -> Waiting on reboot when idle == 3 reset idle
}";

pub(crate) fn run(suite: &Suite) {
    let rows = suite.size(10_000_000, 20_000);
    let watchdog = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/watchdog.irta");
    let timed = suite.write("timed.irta", TIMED_WATCHDOG);
    let cases: [(&str, Notation, &Path); 3] = [
        ("decimal times", decimal, &watchdog),
        ("ISO 8601 times", iso, &watchdog),
        ("a `timed` automaton", decimal, &timed),
    ];
    for (name, notation, model) in cases {
        let command = |rows| {
            let log = suite.path(&format!("{rows}.csv"));
            write_log(&log, rows, notation).expect("the scratch folder is writable");
            let mut command = irta("run", model);
            command.arg("--log").arg(log);
            command
        };
        let [short, long] = measure::in_turns(suite, [rows / 10, rows].map(command));
        assert!(long.stdout.starts_with(&format!("accepted: {rows} actions")), "{}", long.stdout);
        let rate = rows as f64 / long.time.as_secs_f64() / 1e6;
        let growth = long.growth_over(&short);
        table::row(
            &format!("`run --log`, {rows} rows with {name}"),
            &format!("{rate:.1} million rows a second; {growth:+.1} MB over a tenth of the rows"),
            long.peak_bytes,
            Some(("5 million, constant memory", rate >= 5.0 && growth < 1.0)),
        );
    }
}

/// Kicks at random gaps, all short enough to keep the watchdog quiet.
fn write_log(path: &Path, rows: u64, notation: Notation) -> io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    let (mut random, mut milliseconds) = (fastrand::Rng::with_seed(1), 0);
    writeln!(file, "time,action")?;
    for _ in 0..rows {
        writeln!(file, "{},kick", notation(milliseconds))?;
        milliseconds += random.u64(..2000);
    }
    file.flush()
}

fn decimal(milliseconds: u64) -> String {
    format!("{}.{:03}", milliseconds / 1000, milliseconds % 1000)
}

fn iso(milliseconds: u64) -> String {
    let (mut day, second) = (milliseconds / 86_400_000, milliseconds / 1000 % 86_400);
    let mut month = 1;
    for length in [31, 28, 31, 30, 31, 30] {
        if day < length {
            break;
        }
        (day, month) = (day - length, month + 1);
    }
    let (hour, minute, part) = (second / 3600, second / 60 % 60, milliseconds % 1000);
    format!("2025-{month:02}-{:02}T{hour:02}:{minute:02}:{:02}.{part:03}Z", day + 1, second % 60)
}
