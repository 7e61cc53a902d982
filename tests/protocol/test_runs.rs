//! `irta/runTests`.

use std::process::Command;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::fixtures::*;
use crate::lsp::{Client, capable};

/// Typing gets next to nothing, and a run this.
fn with_budget(tests: Value) -> Client {
    Client::start(
        capable(),
        json!({ "analysis": { "maxStates": 50, "timeoutSeconds": 1e6 }, "tests": tests }),
    )
}

fn patient_runs() -> Client {
    with_budget(json!({ "maxStates": 4e9, "timeoutSeconds": 1e6 }))
}

impl Client {
    /// The results of all tests of a file, in the order in which they came.
    fn results(&mut self, uri: &str) -> Vec<Value> {
        self.results_of(json!({ "uri": uri }))
    }

    fn results_of(&mut self, file: Value) -> Vec<Value> {
        self.request("irta/runTests", json!({ "run": "whole", "files": [file] }));
        let is_ours = |it: &mut Value| it["method"] == "irta/testFinished" && it["params"]["run"] == "whole";
        self.inbox.extract_if(.., is_ours).map(|mut it| it["params"]["result"].take()).collect()
    }
}

#[test]
fn results_and_traces_are_those_of_verify_on_the_examples() {
    let mut client = Client::spawn();
    let examples = Url::from_directory_path(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let options = json!({ "tests": { "timeoutSeconds": 1e6 } });
    client.request(
        "initialize",
        json!({ "capabilities": {}, "rootUri": examples, "initializationOptions": options }),
    );
    let measured = format!("{CLEAN}measure Door min x when Open\nmeasure Door max x\n");
    client.write("measured.irta", &measured);
    client.open("measured.irta", &measured);
    let mut verdicts = Vec::new();
    for file in client.listed_files(true).iter().filter(|file| file["tests"] != json!([])) {
        let path = Url::parse(string(&file["uri"])).unwrap().to_file_path().unwrap();
        let verify = |flags: &[&str]| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_irta"));
            command
                .args(["verify", "--trace", "--timeout", "1e6"])
                .args(flags)
                .arg(path.file_name().unwrap());
            String::from_utf8(command.current_dir(path.parent().unwrap()).output().unwrap().stdout).unwrap()
        };
        let report: Value = serde_json::from_str(&verify(&["--json"])).unwrap();
        let (expected, results) = (list(&report["results"]), client.results(string(&file["uri"])));
        assert_eq!(results.len(), expected.len(), "{path:?}");
        for ((result, expected), test) in results.iter().zip(expected).zip(list(&file["tests"])) {
            for field in ["verdict", "reason", "explanation", "warning", "value", "strict"] {
                assert_eq!(result[field], expected[field], "{path:?}: {test}");
            }
            assert_eq!(test["range"]["start"]["line"], expected["line"].as_u64().unwrap() - 1);
            assert_eq!(result["revision"], file["revision"]);
            verdicts.push(result["verdict"].clone());
        }
        let traces = results.iter().filter_map(|result| result["trace"].as_array()).flatten().map(string);
        let printed = verify(&[]);
        assert!(traces.eq(printed.lines().filter_map(|line| line.strip_prefix("    "))), "{path:?}");
    }
    assert!(["holds", "fails", "measured"].iter().all(|verdict| verdicts.contains(&json!(verdict))));
}

#[test]
fn a_run_decides_unsaved_text_that_typing_leaves_undecided_and_its_failure_replays() {
    let mut client = patient_runs();
    client.write("a.irta", CLEAN);
    let uri = client.open("a.irta", &ENDLESS.replace("999999", "19").replace("1000000", "20"));
    assert!(client.codes(&uri).iter().all(|code| code == "undecided"));
    let result = client.results(&uri).remove(0);
    assert_eq!((&result["verdict"], &result["raise"]), (&json!("fails"), &json!([])));
    assert!(list(&result["trace"]).iter().any(|line| string(line).contains("S -> T")), "{result}");

    assert_eq!(result["simulate"]["command"], "irta.simulate");
    let replay = client.request("irta/simulate", result["simulate"]["arguments"][0].clone());
    assert_eq!(replay["state"]["locations"][0]["name"], "T", "{replay}");
}

#[test]
fn only_the_chosen_tests_run_and_wait_for_no_other() {
    let mut client = patient_runs();
    let uri = client.write("a.irta", format!("{ENDLESS}assert Count reaches i == 2\n"));
    let id = client.listed(&uri)["tests"][1]["id"].clone();
    assert_eq!(fields(&client.results_of(json!({ "uri": uri, "ids": [id, "gone"] })), "verdict"), ["holds"]);
    assert_eq!(client.results(&client.uri("missing.irta")), [Value::Null; 0]);
}

#[test]
fn an_exhausted_budget_names_its_setting_and_spares_the_next_question() {
    let budgets = [
        ("maxStates", json!({ "maxStates": 5000, "timeoutSeconds": 1e6 })),
        ("maxMemoryMiB", json!({ "maxStates": 4e9, "timeoutSeconds": 1e6, "maxMemoryMiB": 2 })),
        ("timeoutSeconds", json!({ "maxStates": 4e9, "timeoutSeconds": 2 })),
    ];
    // The first search cannot see the clock's value, so the last question needs one of its own.
    let model = ENDLESS.replace("  initial", "  clock x\n  initial");
    for (setting, budget) in budgets {
        let mut client = with_budget(budget);
        let uri =
            client.write("a.irta", format!("{model}assert Count reaches i == 2\nassert Count reaches x > 3"));
        let results = client.results(&uri);
        assert_eq!(fields(&results, "verdict"), ["undecided", "holds", "holds"], "{setting}");
        assert_eq!(results[0]["raise"], json!([format!("irta.tests.{setting}")]));
    }
}

#[test]
fn a_run_keeps_its_texts_through_edits_reports_as_it_goes_and_can_be_cancelled() {
    let mut client = patient_runs();
    let uri = client.open("a.irta", &format!("assert Count accepts [a@1]\n{ENDLESS}"));
    let id = client.ask("irta/runTests", json!({ "run": 1, "files": [{ "uri": uri }] }));
    assert_eq!(client.message("irta/testFinished")["run"], 1);
    client.message("irta/testStarted");
    client.message("irta/testStarted");

    client.edit(&uri, Value::Null, &format!("{OFFENDING}assert A accepts [a@1, b@2]"));
    assert_eq!(client.codes(&uri), ["non-integer-reset"]);
    client.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(client.response(id)["error"]["code"], CANCELLED);

    // Questions go one at a time, so this shows that the search has stopped.
    assert_eq!(client.results(&uri).len(), 1);
    assert!(client.inbox.iter().all(|message| message["params"]["run"] != 1), "{:?}", client.inbox);
}

#[test]
fn a_result_has_the_revision_of_the_text_that_the_run_began_with() {
    let mut client = patient_runs();
    let library = client.open("door.irta", CLEAN);
    let uri = client.write("a.irta", "import \"door.irta\"\nassert Door accepts [push@2]\n");
    let (endless, before) = (client.write("endless.irta", ENDLESS), client.listed(&uri));
    let blocker = client.ask("irta/runTests", json!({ "run": 1, "files": [{ "uri": endless }] }));
    client.message("irta/testStarted");
    client.ask("irta/runTests", json!({ "run": 2, "files": [{ "uri": uri }] }));
    // A listing waits for the run to copy its texts.
    client.listed(&uri);
    client.edit(&library, Value::Null, &stricter());
    assert_ne!(client.listed(&uri)["revision"], before["revision"]);

    client.notify("$/cancelRequest", json!({ "id": blocker }));
    let result = client.message("irta/testFinished")["result"].take();
    assert_eq!((&result["verdict"], &result["revision"]), (&json!("holds"), &before["revision"]));
    assert_eq!(fields(&client.results(&uri), "verdict"), ["fails"]);
}

#[test]
fn what_checks_nothing_says_why() {
    let mut client = patient_runs();
    let never = "automaton Never { clock x; initial accepting location S invariant x < 0 }";
    let questions = "assert Door reaches Open\nassert Never avoids S\nassert Never avoids Nowhere";
    let broken = CLEAN.replace("-> Open", "-> Ajar");
    let text = format!("{broken}{never}\n{questions}\n// A[] odd\n// Not checked: it is odd\n");
    let library = client.write("door.irta", &text);
    let results = client.results(&library);
    assert_eq!(fields(&results, "verdict"), ["undecided", "holds", "skipped", "skipped"]);
    let importer = client.write("a.irta", "import \"door.irta\"\nassert Door reaches Open");
    for result in [&results[0], &client.results(&importer)[0]] {
        assert!(string(&result["reason"]).ends_with("(door.irta:7)"), "{result}");
        assert_eq!(result["cause"], json!({ "uri": library, "range": find(&broken, "Ajar") }));
    }
    assert_eq!(
        results[1]["warning"],
        "this holds only because `Never` has no run: no initial location meets its invariant"
    );
    assert!(string(&results[2]["reason"]).contains("Nowhere"));
    assert_eq!(results[3]["reason"], "it is odd");

    for flaw in ["}", "import \"gone.irta\"", CLEAN] {
        let uri = client.open("b.irta", &format!("{CLEAN}assert Door reaches Open\n{flaw}"));
        let result = client.results(&uri).remove(0);
        assert_eq!((&result["verdict"], &result["cause"]["uri"]), (&json!("undecided"), &json!(uri)));
    }
}

#[cfg(unix)]
#[test]
fn an_import_through_a_link_is_copied_too() {
    let mut client = patient_runs();
    client.write("../elsewhere/door.irta", CLEAN);
    std::os::unix::fs::symlink("../elsewhere", client.path("lib")).unwrap();
    let uri =
        client.write("a.irta", "import \"lib/door.irta\"\nimport \"std:patterns\"\nassert Door reaches Open");
    assert_eq!(fields(&client.results(&uri), "verdict"), ["holds"]);
}

#[test]
fn a_file_whose_error_hides_its_questions_has_a_test_that_cannot_pass() {
    let mut client = patient_runs();
    for (text, verdict, reason) in [
        (format!("{CLEAN}/* never closed\nassert Door avoids Open\n"), "undecided", "never closed"),
        (format!("{CLEAN}asert Door avoids Open\n"), "undecided", "found `asert`"),
        ("\u{1}\0\0\0\0\u{2}".repeat(9), "skipped", "the file cannot be read"),
    ] {
        let uri = client.write("a.irta", &text);
        let file = client.listed(&uri);
        assert_eq!(file["tests"][0]["placeholder"], true, "{text}");
        let results = client.results(&uri);
        assert_eq!(fields(&results, "verdict"), [verdict]);
        assert!(string(&results[0]["reason"]).contains(reason), "{results:?}");
        assert_eq!(results[0]["revision"], file["revision"]);
    }
    let uri = client.write("a.irta", CLEAN);
    assert_eq!(client.listed(&uri)["tests"], json!([]));
}
