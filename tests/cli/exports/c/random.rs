//! Monitors in C against `irta monitor`, on random requirements and on logs that walk through them.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::{C_PLUS_PLUS, compile, has_compilers, requirements, run_c};
use crate::exports::programs::Maker;
use crate::exports::seeds;
use crate::support::Folder;

const KEYS: usize = 24;

/// The values of the header's statuses.
const OK: u8 = 0;
const OUT_OF_RANGE: u8 = 3;

struct Case {
    seed: u64,
    text: String,
    ticks_per_unit: u64,
    /// Whether the export warned that a run goes out of range.
    is_faulty: bool,
    /// The tick, the key and the action.
    rows: Vec<(u64, usize, String)>,
    /// For each key: the first tick that shows a violation or else the last one, the status, and the deadline.
    ends: Vec<(u64, u8, Option<u64>)>,
}

impl Case {
    fn horizon(&self) -> u64 {
        (if self.seed.is_multiple_of(3) { 150 } else { 20 }) * self.ticks_per_unit
    }

    fn ticks(&self, time: &serde_json::Value) -> u64 {
        (time.as_str().unwrap().parse::<f64>().unwrap() * self.ticks_per_unit as f64).round() as u64
    }

    /// Every key starts at 0, and one more has a row at every tick, so that each violation shows at its first.
    fn log(&mut self) -> String {
        let starts = (0..KEYS).map(|key| (0, key, String::new()));
        let beat = (0..=self.horizon()).map(|tick| (tick, KEYS, String::new()));
        self.rows = starts.chain(beat).chain(std::mem::take(&mut self.rows)).collect();
        self.rows.sort_by_key(|row| row.0);
        self.rows.iter().fold(String::new(), |log, (tick, key, action)| {
            let (time, action) =
                (*tick as f64 / self.ticks_per_unit as f64, Some(action).filter(|it| !it.is_empty()));
            log + &format!(
                "{{\"time\": {time}, \"key\": \"k{key}\", \"action\": \"{}\"}}\n",
                action.map_or("other", |it| it)
            )
        })
    }

    fn compare(&mut self, folder: &Folder) {
        let (seed, log) = (self.seed, self.log());
        folder.write("log.jsonl", &log);
        let output = folder
            .irta(&format!("monitor m{seed}.irta --automaton M --log log.jsonl --key-column key --json"));
        let context = format!(
            "IRTA_SEED={seed}, {} ticks a unit\n{}\n{}",
            self.ticks_per_unit, self.text, output.stderr
        );
        assert!(matches!(output.status, Some(0 | 1)) && !output.stderr.contains("error"), "{context}");
        let reports =
            output.stdout.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
        let reports = BTreeMap::from_iter(reports.map(|it| (it["key"].as_str().unwrap().to_owned(), it)));
        for (key, &(tick, status, deadline)) in self.ends.iter().enumerate() {
            let report = reports.get(&format!("k{key}"));
            let of_kind = |verdict: &str| report.filter(|it| it["verdict"] == verdict);
            let shown = of_kind("violation").map(|it| self.rows[it["row"].as_u64().unwrap() as usize - 1].0);
            // A strict deadline is the tick after the last one that is in time.
            let pending = of_kind("pending").map(|it| self.ticks(&it["time"]));
            let is_due = |last| pending.is_some_and(|it| it == last || it == last + 1);
            let agrees = shown == (status != OK).then_some(tick)
                && status < OUT_OF_RANGE
                && deadline.map_or(pending.is_none_or(|it| it >= tick + 127), is_due);
            let steps =
                Vec::from_iter(self.rows.iter().filter(|row| row.1 == key).map(|row| (row.0, &row.2)));
            assert!(agrees, "{context}\n{steps:?}\nC: {:?}\nirta: {report:?}", self.ends[key]);
        }
    }
}

/// Exports the requirements that have a monitor, and walks through them all in one program.
fn walked(folder: &Folder, count: u64, make: fn(u64) -> String) -> Vec<Case> {
    let (mut cases, mut program, mut calls) = (Vec::new(), String::new(), String::new());
    for seed in seeds(count) {
        let (text, name) = (make(seed), format!("M{seed}"));
        folder.write(format!("m{seed}.irta"), &text);
        let output = folder
            .irta(&format!("export m{seed}.irta --automaton M --to c --prefix {name} --max-states 3000"));
        if output.status == Some(3) || output.status == Some(2) && output.stderr.contains("not deterministic")
        {
            continue;
        }
        assert_eq!(output.status, Some(0), "IRTA_SEED={seed}\n{text}\n{}", output.stderr);
        folder.write(format!("{name}.h"), output.stdout);
        let mut rng = fastrand::Rng::with_seed(seed);
        let (ticks_per_unit, bits) =
            (rng.choice([1, 2, 4, 5]).unwrap(), rng.choice([8, 8, 16, 24, 32, 48, 64]).unwrap());
        let is_faulty = output.stderr.contains("OUT_OF_RANGE");
        let case = Case { seed, text, ticks_per_unit, is_faulty, rows: Vec::new(), ends: Vec::new() };
        _ = writeln!(
            program,
            "#define {name}_TICKS_PER_UNIT {ticks_per_unit}\n#define {name}_TIME_BITS {bits}"
        );
        _ = writeln!(program, "#include \"{name}.h\"\n#define M {name}\n#include \"walk.c\"");
        _ = writeln!(
            calls,
            "for (unsigned key = 0; key < {KEYS}; key++) {name}_walk(key, {});",
            case.horizon()
        );
        cases.push(case);
    }
    folder.write("walk.c", include_str!("walk.c"));
    let printed = run_c(folder, &format!("{program}int main(void) {{\n{calls}}}\n"), "-O0");
    compile(folder, "g++", &format!("{C_PLUS_PLUS} -fsyntax-only main.c")).exits(0);
    let mut lines = printed.lines().map(|line| Vec::from_iter(line.split(' ')));
    for case in &mut cases {
        while case.ends.len() < KEYS {
            match lines.next().unwrap()[..] {
                ["step", key, tick, action] => {
                    case.rows.push((tick.parse().unwrap(), key.parse().unwrap(), action.into()))
                }
                ["end", _, tick, status, last] => {
                    case.ends.push((tick.parse().unwrap(), status.parse().unwrap(), last.parse().ok()))
                }
                ref other => panic!("{other:?}"),
            }
        }
    }
    cases
}

fn agree(count: u64, make: fn(u64) -> String) {
    if !has_compilers() {
        return;
    }
    let folder = Folder::new();
    let mut cases = walked(&folder, count, make);
    // `irta monitor` refuses the others, of which the sanitizers have seen enough.
    cases.retain(|case| !case.is_faulty);
    cases.iter_mut().for_each(|case| case.compare(&folder));
    let tried = seeds(count).count();
    let ended = |status| cases.iter().flat_map(|case| &case.ends).filter(|end| end.1 == status).count();
    let counts = [0, 1, 2].map(ended);
    let is_varied = cases.len() > tried / 3 && counts.iter().all(|&count| count >= cases.len());
    assert!(tried == 1 || is_varied, "{} of {tried} were compared, and ended {counts:?}", cases.len());
}

#[test]
fn timed_requirements() {
    agree(24, requirements::timed);
}

#[test]
fn integer_reset_requirements() {
    agree(20, requirements::integer_reset);
}

#[test]
fn requirements_with_functions() {
    agree(12, |seed| Maker::new(seed, true).requirement());
}

#[test]
fn patterns() {
    agree(6, requirements::pattern);
}
