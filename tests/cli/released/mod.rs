//! The files of a release still open, and its commands still give its answers.
//!
//! `version-1/` never changes. Its answers were recorded from that release, by running this test with
//! `IRTA_RECORD_FROM` set to the released program. They leave out what may change: the wording of
//! messages, the choice among witnesses, and what a rewrite writes without `--paper`.

use std::fs;

use serde_json::Value;

use crate::support::{Folder, IRTA, Output, repository};

const FOLDER: &str = "tests/cli/released/version-1";

const RUNS: [&str; 5] = [
    "fig-2-1.irta --word '[a@0.5, a@1]'",
    "fig-2-1.irta --word '[a@1, b@2.5]'",
    "fig-2-1.irta --word '[c@1]'",
    "watchdog.irta --log watchdog.csv",
    "watchdog.irta --log faulty/watchdog.csv",
];

/// Warnings that are newer than the release. They change no status.
const NEWER_CODES: [&str; 1] = ["timelock"];

/// The value with only the fields and codes that the release had and promised.
fn promised(value: &Value) -> Value {
    const FIELDS: &str = "diagnostics file line column end_line end_column severity code automata name \
        integer_reset deterministic max_constant regions reachable_regions discrete_states locations reachable";
    match value {
        Value::Array(items) => items
            .iter()
            .filter(|it| NEWER_CODES.iter().all(|code| it["code"] != *code))
            .map(promised)
            .collect(),
        Value::Object(fields) => {
            let known = fields.iter().filter(|(name, _)| FIELDS.split_whitespace().any(|it| it == *name));
            known.map(|(name, value)| (name.clone(), promised(value))).collect()
        }
        other => other.clone(),
    }
}

fn answers(program: &str) -> String {
    let folder = Folder::new();
    let mut models = Vec::new();
    for entry in walkdir::WalkDir::new(repository(FOLDER)).sort_by_file_name() {
        let path = entry.unwrap().into_path();
        let name = path.strip_prefix(repository(FOLDER)).unwrap().to_str().unwrap().replace('\\', "/");
        if path.is_file() {
            folder.write(&name, fs::read(&path).unwrap());
            models.extend(name.ends_with(".irta").then_some(name));
        }
    }
    let mut answers = String::new();
    let mut ask = |arguments: String, summary: &dyn Fn(&Output) -> String| {
        let output = Output::of(folder.command(program, &arguments), b"");
        answers += format!("{arguments}: {} {}", output.status.unwrap(), summary(&output)).trim_end();
        answers += "\n";
        output
    };
    let (json, text, status) = (
        |it: &Output| promised(&it.json()).to_string(),
        |it: &Output| it.stdout.clone(),
        |_: &Output| String::new(),
    );
    for model in models {
        ask(format!("check {model} --json"), &json);
        ask(format!("fmt --check {model}"), &status);
        let stats = ask(format!("stats {model} --json"), &json).json();
        for name in stats["automata"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()) {
            let subject = format!("{model} --automaton {name} --max-states 5000");
            for command in ["one-clock", "determinize", "remove-stopwatches", "expand"] {
                ask(format!("{command} {subject} --paper --summary"), &text);
            }
            ask(format!("minimize {subject}"), &status);
            for format in ["dot", "uppaal", "tchecker"] {
                ask(format!("export {model} --automaton {name} --to {format}"), &status);
            }
        }
    }
    for arguments in RUNS {
        ask(format!("run {arguments}"), &status);
    }
    ask("determinize fig-c-1.irta --paper".to_owned(), &text);
    ask("one-clock fig-3-3.irta --paper".to_owned(), &text);
    answers
}

#[test]
fn version_1_gives_its_released_answers() {
    let recorded = repository(FOLDER).with_extension("txt");
    if let Ok(released) = std::env::var("IRTA_RECORD_FROM") {
        fs::write(&recorded, answers(&released)).unwrap();
    }
    let (expected, found) = (fs::read_to_string(recorded).unwrap(), answers(IRTA));
    for (expected, found) in expected.lines().zip(found.lines()) {
        assert_eq!(found, expected);
    }
    assert_eq!(found.lines().count(), expected.lines().count());
}
