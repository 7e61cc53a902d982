//! What the rewrites write for the examples. `UPDATE_EXPECT=1 cargo test` renews the snapshots, whose
//! changes are to be read like any other.

use expect_test::expect_file;

use crate::support::{Folder, repository};

const COMMANDS: [&str; 8] = [
    "one-clock",
    "one-clock --counters",
    "determinize",
    "minimize",
    "remove-stopwatches",
    "expand",
    "approximate --under",
    "approximate --over",
];

/// Only its size is kept of a longer result.
const MAX_LINES: usize = 150;

fn changed_paragraphs(result: &str, original: &str) -> String {
    let mut paragraphs: Vec<&str> = result.split_inclusive("\n\n").collect();
    let is_old = |paragraph: &&str| original.contains(*paragraph);
    let start = paragraphs.iter().take_while(|it| is_old(it)).count();
    paragraphs
        .truncate(paragraphs.len() - paragraphs[start..].iter().rev().take_while(|it| is_old(it)).count());
    paragraphs[start..].concat().trim_end().to_owned() + "\n"
}

/// Each rewrite of each automaton that changes the file.
fn rewrites(folder: &Folder, path: &str) -> String {
    let (original, mut report) = (folder.text(path), String::new());
    let declared = original.lines().filter_map(|line| {
        line.trim_start_matches("accepting ").trim_start_matches("timed ").strip_prefix("automaton ")
    });
    for name in declared.map(|rest| rest.split(' ').next().unwrap()) {
        let mut seen = vec![original.clone()];
        for command in COMMANDS {
            let call = format!("{command} {path} --automaton {name} --max-states 5000");
            let output = folder.irta(&call);
            if output.status != Some(0) || seen.contains(&output.stdout) {
                continue;
            }
            let result = output.stdout;
            let is_long = |line: &&str| line.chars().count() > 100 && !original.contains(line);
            assert_eq!(result.lines().find(is_long), None, "{call}");
            folder.write(format!("{path}.new.irta"), &result);
            folder.irta(&format!("fmt --check {path}.new.irta")).exits(0);
            let is_short = result.lines().count() <= MAX_LINES;
            let shown = if is_short {
                changed_paragraphs(&result, &original)
            } else {
                folder.irta(&format!("{call} --summary")).stdout
            };
            report += &format!("==== {command} {name}\n{shown}\n");
            seen.push(result);
        }
    }
    report
}

#[test]
fn the_rewrites_of_every_example() {
    let folder = Folder::new();
    let models =
        walkdir::WalkDir::new(repository("examples")).into_iter().map(|entry| entry.unwrap().into_path());
    let models: Vec<_> = models.filter(|path| path.extension() == Some("irta".as_ref())).collect();
    assert!(models.len() > 10);
    for model in models {
        let name = model.strip_prefix(repository("examples")).unwrap().to_str().unwrap().replace('\\', "/");
        let report = rewrites(&folder, &format!("examples/{name}"));
        assert_ne!(report, "", "{name}");
        let snapshot = format!("tests/cli/snapshots/{}", name.replace('/', "-").replace(".irta", ".txt"));
        expect_file![repository(&snapshot)].assert_eq(&report);
    }
}
