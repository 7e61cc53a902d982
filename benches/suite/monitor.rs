//! `irta monitor`: rows a second for a bounded response, with few and many keys, and beside Reelay.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::measure::{self, Measured};
use crate::{Suite, irta, peers, table};

const PATTERN: &str = "import \"std:patterns\"\nautomaton R = Response(req, ack, BOUND)";

/// Each request may or may not be the one that is timed.
const NONDETERMINISTIC: &str = "timed automaton R {
  clock x
  initial location Idle
  location Busy invariant x <= BOUND
  Idle -> Idle on req
  Idle -> Idle on ack
  Idle -> Busy on req reset x
  Busy -> Idle on ack
}";

/// A request may wait this many rows for its answer, where there is one key.
const BOUND: u64 = 10;

/// Checks the same log in discrete time. Prints the seconds in all, and then those of the monitor's calls alone on
/// as many rows.
const REELAY: &str = "
import itertools, json, sys, time, reelay
def violations(rows):
    update = reelay.discrete_timed_monitor(pattern='not (pre (not {action: ack} since[%s:] {action: req}))' % sys.argv[2], condense=False).update
    return sum(not update(row)['value'] for row in rows)
start = time.perf_counter()
assert violations(map(json.loads, open(sys.argv[1]))) == 0
whole = time.perf_counter() - start
rows = itertools.islice(itertools.cycle([{'action': 'req'}, {'action': 'ack'}]), int(sys.argv[3]))
start = time.perf_counter()
assert violations(rows) == 0
print(whole, time.perf_counter() - start)
";

#[derive(Clone, Copy)]
struct Log {
    is_json: bool,
    /// 0 for no key column.
    keys: u64,
    rows: u64,
}

pub(crate) fn run(suite: &Suite) {
    let csv = Log { is_json: false, keys: 0, rows: suite.size(10_000_000, 20_000) };
    let json = Log { is_json: true, ..csv };
    for (what, model, log, target) in [
        ("CSV rows", PATTERN, csv, Some(5.0)),
        ("JSON lines", PATTERN, json, Some(3.0)),
        ("CSV rows with 1000 keys", PATTERN, Log { keys: 1000, ..csv }, None),
        (&format!("CSV rows with {} keys", csv.rows / 20), PATTERN, Log { keys: csv.rows / 20, ..csv }, None),
        ("CSV rows, not deterministic", NONDETERMINISTIC, Log { rows: csv.rows / 10, ..csv }, None),
    ] {
        let shorter = Log { rows: log.rows / 10, ..log };
        let [short, long] = measure::in_turns(suite, [shorter, log].map(|log| log.command(suite, model)));
        let (rate, growth) = (log.rate(&long), long.growth_over(&short));
        let goal =
            target.map_or("constant memory".to_owned(), |rate| format!("{rate} million, constant memory"));
        table::row(
            &format!("`monitor`, {} {what}", log.rows),
            &format!("{rate:.1} million rows a second; {growth:+.1} MB over a tenth of the rows"),
            long.peak_bytes,
            Some((
                &goal,
                target.is_none_or(|target| rate >= target) && growth < 1.0 + log.keys as f64 * 64e-6,
            )),
        );
    }
    against_reelay(suite, Log { rows: json.rows / 10, ..json });
}

fn against_reelay(suite: &Suite, log: Log) {
    let work = format!("the `reelay` Python package on {} of those JSON lines", log.rows);
    let Some(mut python) = peers::python_with("reelay") else {
        return table::skipped(&work, "no reelay in `$IRTA_PYTHON` or `python3`");
    };
    python.args(["-c", REELAY]).arg(log.path(suite)).args([BOUND, log.rows].map(|number| number.to_string()));
    let [ours, theirs] = measure::in_turns(suite, [log.command(suite, PATTERN), python]);
    let rate = |seconds: &str| log.rows as f64 / seconds.parse::<f64>().expect("a time") / 1e6;
    let (whole, calls) = theirs.stdout.trim().split_once(' ').expect("two times");
    let (whole, calls) = (rate(whole), rate(calls));
    let result = format!(
        "{whole:.2} million rows a second, {calls:.2} without parsing; irta is {:.1}x as fast",
        log.rate(&ours) / whole
    );
    table::row(&work, &result, theirs.peak_bytes, None);
}

impl Log {
    fn path(self, suite: &Suite) -> PathBuf {
        suite.path(&format!("{}.log", self.rows))
    }

    fn command(self, suite: &Suite, model: &str) -> std::process::Command {
        self.write(&self.path(suite)).expect("the scratch folder is writable");
        let model = model.replace("BOUND", &(BOUND * self.keys.max(1)).to_string());
        let mut command = irta("monitor", &suite.write("requirement.irta", &model));
        command.arg("--log").arg(self.path(suite)).args((self.keys > 0).then_some("--key-column=id"));
        command
    }

    fn rate(self, run: &Measured) -> f64 {
        assert!(run.stdout.starts_with("satisfied"), "{}", run.stdout);
        assert!(run.stdout.ends_with(&format!("up to time {}\n", self.rows - 1)), "{}", run.stdout);
        self.rows as f64 / run.time.as_secs_f64() / 1e6
    }

    /// A row in each time unit. In a round, all keys ask and then all are answered, each time in another order.
    fn write(self, path: &Path) -> io::Result<()> {
        let (mut file, mut random) = (BufWriter::new(File::create(path)?), fastrand::Rng::with_seed(1));
        let mut keys = Vec::from_iter(0..self.keys.max(1) as u32);
        if !self.is_json {
            writeln!(file, "time,action{}", if self.keys > 0 { ",id" } else { "" })?;
        }
        for time in 0..self.rows {
            let (half, place) = (time / keys.len() as u64, time as usize % keys.len());
            if place == 0 {
                random.shuffle(&mut keys);
            }
            let action = if half % 2 == 0 { "req" } else { "ack" };
            match (self.is_json, self.keys) {
                (true, _) => writeln!(file, r#"{{"time": {time}, "action": "{action}"}}"#)?,
                (false, 0) => writeln!(file, "{time},{action}")?,
                (false, _) => writeln!(file, "{time},{action},order-{}", keys[place])?,
            }
        }
        file.flush()
    }
}
