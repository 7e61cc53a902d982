//! Reelay as a second opinion, on logs with one row in each time unit, where its discrete time and ours coincide.

use fastrand::Rng;

use super::lines;
use crate::optional::is_installed;
use crate::support::{Folder, Output};

const KEYS: usize = 150;
const ROWS: usize = 40;

/// Reads a word on each line, and prints the first position at which the formula is false, or -1.
const SCRIPT: &str = "
import sys, reelay
for word in sys.stdin.read().split():
    monitor = reelay.discrete_timed_monitor(pattern=sys.argv[1], condense=False)
    rows = ({'a': action == 'a', 'b': action == 'b', 'start': time == 0} for time, action in enumerate(word))
    print(next((time for time, row in enumerate(rows) if not monitor.update(row)['value']), -1))
";

/// Each a pattern, the same in past-time logic, and the letters to draw rows from.
const REQUIREMENTS: [(&str, &str, &str); 4] = [
    // An answer in this very row is too late as well.
    ("Response(a, b, 4)", "not (pre (not {b} since[4:] {a}))", "abbb...."),
    ("Precedence(a, b, 5)", "{b} -> once[:5] {a}", "aaaab...."),
    ("Separation(a, b, 3)", "{b} -> not (once[:2] {a})", "ab........"),
    ("Heartbeat(a, 5)", "{start} or (pre (once[:4] ({a} or {start})))", "a."),
];

#[test]
fn the_first_violation_of_each_key_is_where_reelay_finds_it() {
    let python = std::env::var("IRTA_PYTHON").unwrap_or("python3".into());
    if !is_installed("reelay, in `$IRTA_PYTHON` or `python3`,", &python, &["-c", "import reelay"]) {
        return;
    }
    let mut rng = Rng::with_seed(1);
    for (pattern, formula, letters) in REQUIREMENTS {
        let mut letter = |_| rng.choice(letters.as_bytes()).map(|&byte| char::from(byte)).unwrap();
        let words: Vec<String> = (0..KEYS).map(|_| (0..ROWS).map(&mut letter).collect()).collect();
        let row =
            |at: usize| format!("{},{},{}\n", at / KEYS, &words[at % KEYS][at / KEYS..][..1], at % KEYS);
        let folder = Folder::with_model(format!("import \"std:patterns\"\nautomaton R = {pattern}\n"));
        folder.write("log.csv", format!("time,action,id\n{}", String::from_iter((0..KEYS * ROWS).map(row))));
        let mut ours = vec![-1; KEYS];
        let output = folder.irta("monitor m.irta --log log.csv --key-column id --json").exits(1);
        for line in lines(&output).iter().filter(|line| line["verdict"] == "violation") {
            let key: usize = line["key"].as_str().unwrap().parse().unwrap();
            ours[key] = (line["row"].as_i64().unwrap() - 2) / KEYS as i64;
        }

        let mut command = folder.command(&python, "-c");
        command.args([SCRIPT, formula]);
        let printed = Output::of(command, words.join("\n").as_bytes()).exits(0).stdout;
        let theirs: Vec<i64> = printed.lines().map(|line| line.parse().unwrap()).collect();
        assert_eq!(ours, theirs, "{pattern}");
        assert!(ours.contains(&-1), "no word keeps {pattern}");
    }
}
