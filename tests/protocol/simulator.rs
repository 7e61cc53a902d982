//! Findings, walks and saved runs, as docs/simulator.md describes them.

use std::process::Command;

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::lsp::Client;

const LOCK: &str = "accepting timed automaton A {
  broadcast channel take[2]
  process Lock { initial location Open  Open -> Open for i: 0..1 on take[i]? }
  process P(i: 0..1) { clock x  initial location Idle  location Busy  Idle -> Busy on take[i]! reset x }
}
assert A avoids P(0).Busy && P(1).Busy
";

/// The parameters that the last lens opens the simulator with.
fn counterexample(client: &mut Client, uri: &str) -> Value {
    let lenses = client.request("textDocument/codeLens", document(uri));
    list(&lenses).last().unwrap()["command"]["arguments"][0].clone()
}

fn save(client: &mut Client, uri: &str, moves: &Value, form: &str) -> Value {
    client.request("irta/saveRun", with(with(document(uri), "moves", moves.clone()), "as", form))
}

/// The exit status and the output of a command that reads the log.
fn read_log(client: &Client, arguments: &[&str], log: &Value) -> (Option<i32>, String) {
    client.write("run.csv", string(log));
    let mut command = Command::new(env!("CARGO_BIN_EXE_irta"));
    let output =
        command.args(arguments).args(["--log", "run.csv"]).current_dir(client.path("")).output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn a_counterexample_names_its_assertion_and_keeps_its_flat_names() {
    let mut client = client();
    let uri = client.open("a.irta", LOCK);
    let params = counterexample(&mut client, &uri);
    let run = client.request("irta/simulate", params.clone());
    let (finding, entry, state) = (&run["finding"], &run["timeline"][0], &run["state"]);
    assert_eq!((string(&finding["tone"]), string(&finding["source"]["uri"])), ("failure", &*uri));
    assert_eq!(covered(LOCK, &finding["source"]["range"]), finding["title"]);
    assert_eq!((&finding["marks"]["position"], &finding["marks"]["lanes"]), (&json!(2), &json!([1, 2])));
    assert!(list(&finding["marks"]["elements"]).contains(&state["locations"][1]["element"]));
    assert_eq!(fields(list(&run["lanes"]), "title"), ["Lock", "P(0)", "P(1)"]);
    assert_eq!([&run["word"], &run["writtenWord"]], ["[take_0@0, take_1@0]", "[take[0]@0, take[1]@0]"]);
    assert_eq!([&state["clocks"][0]["name"], &state["clocks"][0]["title"]], ["P_0.x", "P(0).x"]);
    assert_eq!(entry["label"], "take_0: P_0.Idle -> Busy, Lock.Open -> Open");
    let arrivals = json!([{ "lane": 1, "location": "Busy" }, { "lane": 0, "location": "Open" }]);
    assert_eq!(
        entry["chart"],
        json!({ "action": "take[0]", "effects": "reset P(0).x", "arrivals": arrivals })
    );

    let brief = client
        .request("irta/simulate", with(with(document(&uri), "moves", run["moves"].clone()), "brief", true));
    assert_eq!((&brief["state"], &brief["timeline"], &brief["finding"]), (state, &json!([]), &Value::Null));
    let left = client.request("irta/simulate", with(params.clone(), "delay", "1"));
    assert_eq!((&left["state"]["time"], &left["finding"]), (&json!("1"), &Value::Null));

    client.edit(&uri, find(LOCK, "reset x"), "when i == 0");
    let mended = client.request("irta/simulate", with(params, "witnessMoves", run["moves"].clone()));
    assert_eq!((string(&mended["finding"]["tone"]), list(&mended["moves"]).len()), ("outdated", 1));
}

#[test]
fn a_walk_ends_at_a_deadlock_and_is_saved_as_assertions_that_hold() {
    let mut client = client();
    let model = LOCK.split("\nassert").next().unwrap();
    let uri = client.open("a.irta", model);
    let run =
        client.request("irta/simulate", with(document(&uri), "walk", json!({ "seed": 7, "steps": 50 })));
    assert_eq!(run["ending"]["kind"], "deadlock");
    assert!(string(&run["reason"]).starts_with("This is a deadlock"));

    let saved = save(&mut client, &uri, &run["moves"], "assertion");
    let word = format!("assert A accepts {}", string(&run["writtenWord"]));
    assert_eq!(
        fields(list(&saved["assertions"]), "text"),
        [&word, "assert A reaches Lock.Open && P(0).Busy && P(1).Busy"]
    );
    for (index, assertion) in list(&saved["assertions"]).iter().enumerate() {
        let copy = client.open(&format!("{index}.irta"), &apply(model, &assertion["edits"]));
        let params = counterexample(&mut client, &copy);
        assert_eq!(client.request("irta/simulate", params)["finding"]["verdict"], "Holds");
    }
    assert_eq!(
        save(&mut client, &uri, &json!(["step no"]), "log")["reason"],
        "`no` is not possible at time 0."
    );
}

#[test]
fn a_saved_log_is_read_back_as_the_same_word() {
    let mut client = client();
    let model = "accepting timed automaton A { clock x  initial location S
      S -> S on `a, \"b\" `, on_, On_, `tick;` when x > 0 && x < 1 reset x
      S -> S on late when x >= 1 reset x }\n";
    let uri = client.open("a.irta", model);
    for (seed, delay) in (0..).zip(["1/3", "0.125", "45730.37502", "20250314", "1741942800000"]) {
        let start = client.request("irta/simulate", with(document(&uri), "delay", delay));
        let moves = json!([start["moves"][0], start["steps"][0]["move"]]);
        let walk = json!({ "seed": seed, "steps": 12 });
        let run = client.request("irta/simulate", with(with(document(&uri), "moves", moves), "walk", walk));
        // This automaton has no other word of that length.
        let steps = list(&run["timeline"]).iter().map(|entry| &entry["step"]).filter(|step| !step.is_null());
        let mut only = "timed automaton Only { clock t  initial location L0\n".to_owned();
        for (index, step) in steps.enumerate() {
            let (time, next) =
                (irta_automata::Time::parse(string(&step["time"])).unwrap().parts(), index + 1);
            let (low, high) = ((time.0 / time.1).min(1 << 39), time.0.div_ceil(time.1));
            let until = if high < 1 << 39 { format!(" && t <= {high}") } else { String::new() };
            let (kind, action) = (if next == 13 { "accepting " } else { "" }, string(&step["action"]));
            only += &format!(
                "{kind}location L{next}  L{index} -> L{next} on `{action}` when t >= {low}{until}\n"
            );
        }
        client.write("only.irta", only + "}");
        client.write("model.irta", model);
        let log = &save(&mut client, &uri, &run["moves"], "log")["log"];
        let accepted = format!("accepted: 13 actions up to time {}\n", string(&run["state"]["time"]));
        for file in ["model.irta", "only.irta"] {
            assert_eq!(read_log(&client, &["run", file], log), (Some(0), accepted.clone()), "{log}");
        }
        assert_eq!(read_log(&client, &["monitor", "model.irta"], log).0, Some(0), "{log}");
    }
}

#[test]
fn the_log_of_a_missed_deadline_is_a_violation() {
    let mut client = client();
    let requirement =
        "automaton R { clock x  initial location S invariant x <= 2  location T  S -> T on a }\n";
    let text = format!(
        "accepting automaton A {{ initial location S  S -> S on b }}\n{requirement}assert A satisfies R"
    );
    let uri = client.open("a.irta", &text);
    let params = counterexample(&mut client, &uri);
    let run = client.request("irta/simulate", params);
    assert_eq!(run["finding"]["specification"]["moments"][1], json!({ "position": 1, "locations": [] }));
    let log = &save(&mut client, &uri, &run["moves"], "log")["log"];
    client.write("r.irta", requirement);
    let (status, output) = read_log(&client, &["monitor", "r.irta"], log);
    assert!(status == Some(1) && output.contains("`a` was due by 2"), "{output}");
}

#[test]
fn a_witness_of_a_hiding_an_instance_or_an_import_opens_and_follows_that_import() {
    let library = "automaton Once { clock x  initial location S  location T  S -> T on a when x == 2 }
      automaton At(n: 1..5) { clock x  initial location S  location T  S -> T on a when x == n }\n";
    for (subject, action) in [("Once", "a"), ("hide(Once, a)", "tau"), ("At(2)", "a")] {
        let mut client = client();
        let imported = client.open("library.irta", library);
        let uri = client.open("a.irta", &format!("import \"library.irta\"\nassert {subject} avoids T\n"));
        let params = counterexample(&mut client, &uri);
        let run = client.request("irta/simulate", params.clone());
        assert_eq!(run["finding"]["message"], format!("At time 2, `{subject}` is in `T`."));
        assert_eq!([&run["automaton"], &run["timeline"][1]["chart"]["action"]], [subject, action]);
        let saved = save_of(&mut client, &params, &run["moves"]);
        assert!(saved.contains(&format!("assert {subject} reaches T")), "{saved:?}");

        let guard = if subject == "At(2)" { "x == n" } else { "x == 2" };
        client.edit(&imported, find(library, guard), "x < 0");
        let mended = client.request("irta/simulate", with(params, "witnessMoves", run["moves"].clone()));
        assert_eq!(mended["finding"]["tone"], "outdated");
    }
}

/// The assertions that are offered for a run of the witness's automaton.
fn save_of(client: &mut Client, witness: &Value, moves: &Value) -> Vec<String> {
    let saved = client
        .request("irta/saveRun", with(with(witness.clone(), "moves", moves.clone()), "as", "assertion"));
    list(&saved["assertions"]).iter().map(|it| string(&it["text"]).to_owned()).collect()
}

#[test]
fn a_run_that_cannot_be_played_still_fails_and_says_what_was_found() {
    let long = "timed automaton A { int n in 0..100001  clock x  initial location S invariant x <= 1
      S -> S on tau when x == 1 && n < 100001 reset x do n = n + 1 }
      assert A avoids n == 100001";
    let timed =
        "timed automaton A { clock x  initial location S  accepting location T  S -> T on a when x == 1 }
      assert intersect(A, A) is empty";
    for (text, lens, found, reason) in [
        (long, "after 100001 steps, at time 100001", "A run that lasts until time 100001", "too many"),
        (timed, ": [a@1]", "[a@1]", "`timed`"),
    ] {
        let mut client = client();
        let uri = client.open("a.irta", text);
        client.published(&uri, has_code("assertion-failed"));
        let params = counterexample(&mut client, &uri);
        let lenses = client.request("textDocument/codeLens", document(&uri));
        assert!(string(&list(&lenses).last().unwrap()["command"]["title"]).contains(lens), "{lenses}");
        let run = client.request("irta/simulate", params);
        assert_eq!(run["finding"]["message"], format!("{found} shows it, but cannot be played here."));
        assert_eq!((string(&run["finding"]["tone"]), &run["finding"]["marks"]), ("failure", &Value::Null));
        assert!(list(&run["moves"]).is_empty() && string(&run["reason"]).contains(reason), "{run}");
    }
}

#[test]
fn a_rejection_is_no_pass_once_another_run_goes_out_of_range() {
    let text = "automaton A { int n in 0..1  initial location S  S -> S on a do n = 1 }\nassert A rejects []";
    for (update, verdict) in [("n = 0", "Holds"), ("n = n + 1", "Outdated")] {
        let mut client = client();
        let uri = client.open("a.irta", text);
        let params = counterexample(&mut client, &uri);
        client.edit(&uri, find(text, "n = 1"), update);
        assert_eq!(client.request("irta/simulate", params)["finding"]["verdict"], verdict);
    }
}
