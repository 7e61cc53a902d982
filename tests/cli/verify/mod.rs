//! `irta verify`, and what `check` and `import` say about queries.

mod courses;
mod queries;
mod reports;
mod runs;
mod scale;
mod traces;

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::reductions::ordered_fischer;
use crate::support::{Folder, Output, repository};

/// A folder with the files of `cases/`.
fn cases() -> Folder {
    let folder = Folder::new();
    for entry in std::fs::read_dir(repository("tests/cli/verify/cases")).unwrap().map(Result::unwrap) {
        folder.write(entry.file_name(), std::fs::read(entry.path()).unwrap());
    }
    folder
}

/// These fields of each result.
fn results(output: &Output, fields: &[&str]) -> Value {
    let report = output.json();
    let row = |result: &Value| fields.iter().map(|&field| result[field].clone()).collect::<Value>();
    report["results"].as_array().unwrap().iter().map(row).collect()
}

#[track_caller]
fn shows(output: Output, expected: Expect) {
    expected.assert_eq(&(output.stdout + &output.stderr));
}

const DOOR: &str = "automaton Door {
  clock x
  initial accepting location Shut
  accepting location Open
  Shut -> Open on push when x >= 1
}
";

#[test]
fn a_broken_mutual_exclusion_shows_every_step() {
    let folder = cases();
    shows(
        folder.irta("verify silent-counterexample.xml").exits(1),
        expect![[r#"
        silent-counterexample.xml:16: fails: A[] not (Clerk(1).desk && Clerk(2).desk) — by a run of 6 steps, at time 4
            step  time  action  moves                       changes
               1  0     tau     Clerk_1: away -> asking     reset Clerk_1.x
               2  0     tau     Clerk_2: away -> asking     reset Clerk_2.x
               3  0     tau     Clerk_1: asking -> waiting  owner = 1, reset Clerk_1.x
               4  2     tau     Clerk_1: waiting -> desk
               5  2     tau     Clerk_2: asking -> waiting  owner = 2, reset Clerk_2.x
               6  4     tau     Clerk_2: waiting -> desk
            at time 4: Clerk_1.desk, Clerk_2.desk
              integers: owner = 2
              clocks: Clerk_1.x = 4, Clerk_2.x = 2
        1 question: 1 failed
    "#]],
    );
    let imported = folder.irta("import silent-counterexample.xml").stdout;
    folder
        .irta_with_input("check -", imported)
        .exits(1)
        .prints("after [… 5 silent steps …, tau@4]")
        .prints("6  4     tau     Clerk_2: waiting -> desk\n");
}

#[test]
fn the_worst_verdict_is_the_status() {
    let (holds, fails) = ("assert Door reaches Open\n", "assert Door avoids Open\n");
    let skipped = "assert Door avoids Ajar\n";
    for (assertions, status) in
        [(vec![holds], 0), (vec![holds, skipped], 3), (vec![skipped, fails, holds], 1), (vec![], 2)]
    {
        Folder::with_model(DOOR.to_owned() + &assertions.concat()).irta("verify m.irta").exits(status);
    }
}

#[test]
fn each_assertion_gets_a_line_and_each_failure_a_trace() {
    let folder = Folder::with_model(format!(
        "{DOOR}timed automaton Free {{ initial accepting location S  S -> S on push }}
automaton Broken {{ initial location S  S -> T on push }}
assert Door reaches Open
  && x > 2
assert Door avoids Open
assert Door reaches Shut && Open
assert Door avoids Opne
assert Door satisfies complement(Free)
assert union(Door, Broken) is empty
"
    ));
    shows(
        folder.irta("verify m.irta").exits(1),
        expect![[r#"
        m.irta:9: holds: assert Door reaches Open && x > 2 — by a run of 1 step, at time 3
        m.irta:11: fails: assert Door avoids Open — by a run of 1 step, at time 1
            step  time  action  moves
               1  1     push    Shut -> Open
            at time 1: Open
              clocks: x = 1
        m.irta:12: fails: assert Door reaches Shut && Open — no run of `Door` meets this condition
        m.irta:13: skipped: assert Door avoids Opne — unknown name `Opne`; did you mean `Open`?
        m.irta:14: skipped: assert Door satisfies complement(Free) — a requirement ignores acceptance, and a complement means nothing without it
        m.irta:15: undecided: assert union(Door, Broken) is empty — `Broken` has an error: unknown location `T`; did you mean `S`? (m.irta:8)
        6 questions: 1 held, 2 failed, 1 undecided, 2 skipped
    "#]],
    );
    folder.irta("verify m.irta --trace").exits(1).prints("    at time 3: Open\n");
}

#[test]
fn a_search_that_is_cut_off_is_undecided_and_a_later_question_is_still_asked() {
    let assertions = "assert Fischer avoids P1.Critical && P2.Critical\nassert Fischer accepts []\n";
    let folder = Folder::with_model(ordered_fischer(12) + assertions);
    let output = folder.irta("verify m.irta --max-states 2000 --json").exits(3);
    assert_eq!(
        results(&output, &["verdict", "reason"]),
        json!([["undecided", "the search needs more than 2000 states"], ["holds", null]])
    );
    folder.irta("verify m.irta --max-states 2000").prints("1 held, 1 undecided (--timeout");
}

#[test]
fn a_witness_before_an_overflow_decides_and_the_overflow_is_still_an_error() {
    let folder = cases();
    let output = folder.irta("verify counter.xml --json --trace").exits(0);
    assert_eq!(output.json()["results"][0]["trace"]["steps"].as_array().unwrap().len(), 70);
    let checked = folder.irta_with_input("check -", folder.irta("import counter.xml").stdout).exits(1);
    assert!(checked.prints("error[out-of-range]").stdout.contains("1 error, 0 warnings\n"));
}

#[test]
fn what_an_overflow_leaves_open_points_at_its_line_and_not_at_the_budgets() {
    let folder = cases();
    folder.write("far.q", "E<> beats == 40000\nA[] beats >= 0\n");
    shows(
        folder.irta("verify counter.xml --queries far.q").exits(3),
        expect![[r#"
        far.q:1: undecided: E<> beats == 40000 — `counter` has a run in which `beats` becomes 32768, outside -32768..32767 (counter.xml:6)
        far.q:2: undecided: A[] beats >= 0 — `counter` has a run in which `beats` becomes 32768, outside -32768..32767 (counter.xml:6)
        2 questions: 2 undecided
    "#]],
    );
    let imported = folder.irta("import counter.xml --queries far.q").stdout;
    folder.irta_with_input("check -", &imported).exits(1).prints("0 warnings, 2 undecided\n");

    folder.write("lib/counter.irta", imported);
    folder.write("m.irta", "import \"lib/counter.irta\"\nassert counter avoids beats < 0");
    folder.irta("verify m.irta").exits(3).prints("counter.irta:10)\n");
}

#[test]
fn a_part_of_a_condition_that_a_clock_skips_cannot_go_wrong() {
    let folder = cases();
    let model = folder.text("short-circuit.irta");
    for keyword in ["automaton", "timed automaton"] {
        for (condition, status) in [
            ("x < 1 && v[i] == 1", 0),
            ("x < 2 && v[i] == 1", 0),
            ("!(x >= 2 || 1 / (1 - i) == 1)", 0),
            ("i == 1 && (x > 5 || v[i] == 1)", 1),
            ("x <= 2 && v[i] == 1", 3),
            ("x > 7 && v[i] == 1", 3),
        ] {
            let text = model.replace("automaton", keyword).replace("x < 1 && v[i] == 1", condition);
            let output = folder.irta_with_input("verify -", text).exits(status);
            assert_eq!(
                output.stdout.contains("`v` is indexed with 1"),
                status == 3,
                "{keyword}: {condition}"
            );
        }
    }
}

#[test]
fn a_component_refines_vacuously_until_it_is_opened() {
    let folder = cases();
    let closed = folder.irta("import server.xml").exits(0).complains("--open");
    folder.write("server.irta", closed.stdout);
    let warning = "this holds only because `server` accepts only the empty word []";
    folder
        .irta("check server-refines.irta")
        .exits(0)
        .prints(&format!("warning[vacuous-refinement]: {warning}"));
    folder.irta("verify server-refines.irta").exits(0).complains(warning);

    let open = folder.irta("import server.xml --open").exits(0);
    assert_eq!(open.stderr, "");
    folder.write("server.irta", open.stdout);
    shows(
        folder.irta("verify server-refines.irta").exits(1),
        expect![[r#"
        server-refines.irta:12: fails: assert server refines Quick — `server` accepts [ask@0, answer@8], but `Quick` rejects it: it goes wrong with `answer` at 8; expected `answer` in [0, 1]
            step  time  action  moves              changes
               1  0     ask     Srv: idle -> busy  reset Srv.x
               2  8     answer  Srv: busy -> idle
            at time 8: Srv.idle
              clocks: Srv.x = 8
        1 question: 1 failed
    "#]],
    );
}

#[test]
fn an_open_broadcast_moves_all_its_receivers() {
    let folder = cases();
    let server = folder.text("server.xml").replace("chan ask, answer;", "broadcast chan ask; chan answer;");
    folder.write("two.xml", server.replace("system Srv;", "A = Srv(); B = Srv(); system A, B;"));
    let queries = "E<> A.busy && B.busy\nE<> A.busy && B.idle && B.x < 8\nE<> A.busy && B.idle";
    let output = folder.irta_with_input("verify two.xml --open --queries - --json", queries);
    assert_eq!(results(&output, &["verdict"]), json!([["holds"], ["fails"], ["holds"]]));
}

#[test]
fn an_automaton_that_cannot_start_avoids_everything_with_a_warning() {
    let model = DOOR.replace("location Shut", "location Shut invariant x < 0") + "assert Door avoids Open";
    Folder::with_model(model)
        .irta("verify m.irta")
        .exits(0)
        .complains("m.irta:7: this holds only because `Door` has no run");
}

#[test]
fn the_other_commands_point_to_verify_and_import() {
    let folder = cases();
    let advice = "`irta verify lift.xml` answers questions about it, and `irta import lift.xml` converts it";
    folder.irta("check lift.xml").exits(1).prints(advice).prints("1 error");
    folder.irta("check lift.xml --json").exits(1).prints(advice);
    folder.irta("stats lift.xml").exits(1).complains(advice);
    folder.irta_with_input("check -", "system:s\nprocess:P\n").exits(1).prints("model for TChecker");
}

#[test]
fn a_deterministic_timed_specification_is_decided() {
    let folder = cases();
    folder.irta("verify plain-requirement.irta").exits(0);
    folder.write("m.irta", folder.text("plain-requirement.irta").replace("y <= 4", "y < 6"));
    folder.irta("verify m.irta").exits(1).prints("`Impl` accepts [req@0, ack@5.5], but `Spec` rejects it");
}

#[test]
fn the_trace_of_an_operation_ends_in_waiting_too() {
    let folder = Folder::with_model(
        "automaton Soon { clock x initial location S invariant x <= 5  location T  S -> T on a }
automaton Idle { initial location S  alphabet a }
assert union(Idle, Idle) satisfies Soon",
    );
    let output = folder.irta("verify m.irta --json").exits(1);
    assert_eq!(output.json()["results"][0]["trace"]["end_time"], "6");
}
