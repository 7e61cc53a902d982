//! Where the questions come from: the model, a `.q` file or labels.

use expect_test::expect;
use serde_json::json;

use super::{DOOR, cases, results, shows};
use crate::support::Folder;

const PAIR: &str = "system:pair
event:go
int:1:0:2:0:turn
clock:2:x
process:P
location:P:out{initial:}
location:P:in{labels: busy, left}
edge:P:out:in:go{provided: turn == 0 && x[1] >= 2 : do: turn = 1}
process:Q
location:Q:out{initial: : labels: calm}
location:Q:in{labels: busy,right}
edge:Q:out:in:go{provided: turn == 0 : do: turn = 2}
";

#[test]
fn the_lift_can_get_stuck_before_and_after_import() {
    let folder = cases();
    let output = folder.irta("verify lift.xml --json").exits(1);
    assert_eq!(results(&output, &["line", "verdict"]), json!([[12, "fails"], [13, "fails"], [14, "fails"]]));
    folder.write("lift.irta", folder.irta("import lift.xml").stdout);
    folder.irta("verify lift.irta").exits(1).prints("3 questions: 3 failed");
}

#[test]
fn each_expression_of_a_bound_is_measured() {
    let folder = cases();
    folder
        .irta("verify worst-case.xml")
        .exits(0)
        .prints("worst-case.xml:13: measured: sup{Line.done}: total — 7")
        .prints("worst-case.xml:14: measured: inf{Line.done}: total — 3");
    let queries = "sup{exists (i : int[0,1]) Line.cut}: Line.x, sum (i : int[1,2]) i, gone\ninf: total";
    folder
        .irta_with_input("verify worst-case.xml --queries -", queries)
        .exits(3)
        .prints(":1: measured: sup{exists (i : int[0,1]) Line.cut}: Line.x — 3")
        .prints(":1: measured: sup{exists (i : int[0,1]) Line.cut}: sum (i : int[1,2]) i — 3")
        .prints(":1: skipped: sup{exists (i : int[0,1]) Line.cut}: gone — `gone` is not declared")
        .prints(":2: measured: inf: total — 0");
}

#[test]
fn a_query_that_cannot_be_asked_is_skipped_before_and_after_import() {
    let folder = cases();
    let queries = "Pr[<=9](<> total > 1)\nE[<=9; 5](max: total)\nbounds: total\ncontrol: A<> Line.done
        A<> Line.done under Plan\nLine.cut --> Line.sand --> Line.done\nsup: total,\nsup: total + 1
        E<> time > 1\nE<> timelock\nE<> Line.deadlock";
    folder.write("odd.q", queries);
    folder.irta("verify worst-case.xml --queries odd.q").exits(3).prints("11 questions: 11 skipped");
    let imported = folder.irta("import worst-case.xml --queries odd.q").stdout;
    folder.irta_with_input("verify -", &imported).exits(3).prints("11 questions: 11 skipped");
    let checked = folder.irta_with_input("check -", &imported).exits(0).stdout;
    assert_eq!(checked.matches("warning[unchecked-query]").count(), 11, "{checked}");
    // Only those queries read `total`.
    assert!(!checked.contains("unused-clock"), "{checked}");
    let without_queries = imported.split("// Pr[").next().unwrap();
    folder.irta_with_input("check -", without_queries).prints("warning[unused-clock]");
}

#[test]
fn a_models_own_names_keep_their_meaning_in_queries() {
    let folder = Folder::new();
    folder.write(
        "words.xta",
        "int time = 4, timelock = 5, deadlock, within = 1, eventually = 1, when = 1, max = 6, measure = 1;
         process P() { state a; init a; } system P;
         query { A[] time == 4 && timelock == 5 } query { A[] !deadlock } query { eventually --> within }
         query { A<> measure } query { E[] when } query { sup{when}: max, time, when }",
    );
    let output = folder.irta("verify words.xta").exits(0).complains("read as the model's own name");
    output.prints("max — 6").prints("time — 4").prints("when — 1").prints("5 held");
}

#[test]
fn every_form_can_be_asked_of_an_irta_model() {
    let folder = Folder::with_model(DOOR);
    let queries =
        "A<> Open\nE[] Shut\nOpen-->x >= 1\nE<> deadlock && time < 1\ninf{Door.Open}: x\nE<> Door.deadlock";
    let output = folder.irta_with_input("verify m.irta --queries - --json", queries).exits(1);
    let expected = json!([["fails"], ["holds"], ["holds"], ["fails"], ["measured"], ["skipped"]]);
    assert_eq!(results(&output, &["verdict"]), expected);
}

#[test]
fn a_model_without_queries_takes_those_of_the_same_name() {
    let folder = cases();
    let blank = "<queries><query><formula> // none\n</formula><comment>later</comment></query>";
    for text in [folder.text("side-queries.xml"), folder.text("side-queries.xml").replace("<queries>", blank)]
    {
        folder.write("side-queries.xml", text);
        let output = folder.irta("verify side-queries.xml --json").exits(1);
        assert_eq!(results(&output, &["file", "line", "verdict"]), json!([["side-queries.q", 1, "fails"]]));
        folder.irta("import side-queries.xml").exits(0).prints("assert side_queries avoids Gate.wide");
    }
}

#[test]
fn a_models_own_queries_yield_only_to_the_flag() {
    let folder = cases();
    folder.write(
        "counter.q",
        "// two\n/* first */\nE<> beats == 2 \\\n  && Pulse.c > 0\r\n\nE<> not beats == 3 or Pulse.gone\n",
    );
    folder.irta("verify counter.xml").exits(0).prints("beats==70").complains("counter.q is not read");
    shows(
        folder.irta("verify counter.xml --queries counter.q").exits(3),
        expect![[r#"
        counter.q:3: holds: E<> beats == 2 && Pulse.c > 0 — by a run of 2 steps, at time 3
        counter.q:6: skipped: E<> not beats == 3 or Pulse.gone — `Pulse` has no `gone`
        2 questions: 1 held, 1 skipped
        warning: counter.q:6:5: `not` is read as in UPPAAL 5, where it ends before `==`; in older versions it reaches further
    "#]],
    );
    let imported = folder.irta("import counter.xml --queries counter.q").complains("counter.q:6:");
    assert!(!imported.prints("// first\n").prints("// Warning in the queries at 6:").stdout.contains("70"));
}

#[test]
fn a_query_that_is_too_large_is_the_only_one_skipped() {
    let queries = "E<> forall (i: int[0, 100000000]) Gate.wide\nE<> Gate.wide";
    let output = cases().irta_with_input("verify side-queries.xml --queries - --json", queries).exits(3);
    assert_eq!(results(&output, &["verdict"]), json!([["skipped"], ["holds"]]));
}

#[test]
fn queries_can_be_asked_of_any_model() {
    let folder = Folder::with_model(format!("{DOOR}assert Door is empty // not asked"));
    let verdicts = |call: &str, queries: &str| {
        results(&folder.irta_with_input(&format!("verify {call} --queries - --json"), queries), &["verdict"])
    };
    let expected = json!([["holds"], ["skipped"], ["fails"]]);
    assert_eq!(verdicts("m.irta", "E<> Door.Open\nPr[<=9](<> Open)\nE<> Open && x < 1"), expected);
    folder.write("pair.tck", PAIR);
    assert_eq!(verdicts("pair.tck", "A[] P.in imply x[1] >= 2 && turn == 1\nE<> R.in\nA[] Q.out"), expected);
    let cases = cases();
    folder.write("clerks.irta", cases.irta("import silent-counterexample.xml").stdout + DOOR);
    let queries = "E<> Clerk(1).desk && Clerk_2.x > 9\nE<> Clerk(3).desk\nA[] owner < 2";
    assert_eq!(verdicts("clerks.irta --automaton silent_counterexample", queries), expected);
}

#[test]
fn labels_hold_where_one_state_has_them_all() {
    let folder = Folder::new();
    folder.write("pair.tck", PAIR);
    for (labels, status) in
        [("left", 0), ("left,calm", 0), ("busy,right", 0), ("left,right", 1), ("right,calm", 1)]
    {
        folder.irta(&format!("verify pair.tck --labels {labels}")).exits(status);
    }
    shows(
        folder.irta("verify pair.tck --labels busy,calm --trace"),
        expect![[r#"
        pair.tck:7: holds: the labels busy,calm are reachable together — by a run of 1 step, at time 2
            step  time  action  moves         changes
               1  2     go      P: out -> in  turn = 1
            at time 2: P.in, Q.out
              integers: turn = 1
              clocks: x[0] = 2, x[1] = 2
        1 question: 1 held
    "#]],
    );
}

#[test]
fn a_call_that_asks_nothing_exits_with_2() {
    let folder = cases();
    folder.write("pair.tck", PAIR);
    folder.write("empty.q", "/* all gone */\n");
    folder.write("open.q", "E<> true\n/* A[] false");
    folder.write("two.irta", DOOR.to_owned() + "automaton Twin = Door");
    for (call, complaint) in [
        ("server.xml", "nothing to verify: server.xml has no query"),
        ("two.irta", "nothing to verify: two.irta has no assertion"),
        ("counter.xml --queries empty.q", "nothing to verify: empty.q has no query"),
        ("counter.xml --queries open.q", "open.q:2:1: this comment is never closed"),
        ("counter.xml --queries gone.q", "cannot read gone.q"),
        ("counter.xml --queries lift.xml", "not a .q file"),
        ("- --queries -", "both come from standard input"),
        ("two.irta --queries side-queries.q", "choose one with --automaton"),
        ("pair.tck", "its labels are `busy`, `calm`, `left`, `right`"),
        ("pair.tck --labels left,rihgt", "has no label `rihgt`"),
        ("pair.tck --labels left,", "has no label ``"),
        ("counter.xml --labels left", "--labels is for a TChecker model"),
        ("two.irta --open", "--open is for an UPPAAL model"),
    ] {
        let output = folder.irta(&format!("verify {call} --json")).exits(2).complains(complaint);
        assert_eq!(output.stdout, "", "{call}");
    }
    folder.write("bad.xml", folder.text("counter.xml").replace("beats++", "beets++"));
    folder.irta("verify bad.xml").exits(2).complains("bad.xml:6:");
    folder.irta_with_input("verify -", "assert").exits(1).complains("error[syntax]");
}

#[test]
fn functions_records_and_varying_rates_are_verified() {
    let folder = cases();
    for file in ["function-struct.xml", "variable-rate.xml"] {
        folder.irta(&format!("verify {file}")).exits(0).prints("holds");
    }
}

#[test]
fn a_fault_in_a_function_has_its_line_in_the_source() {
    let folder = Folder::new();
    folder.write(
        "stack.xta",
        "int items[2], top;
         void push() {
           // Forgets that it may be full.
           items[top++] = 1;
         }
         process P() { state a; init a; trans a -> a { assign push(); }; }
         system P; query { A[] top <= 2 }",
    );
    folder.irta("verify stack.xta").exits(3).prints("undecided").prints("(stack.xta:4)");
}

#[test]
fn queries_name_the_templates_types_and_functions_of_an_irta_model() {
    let folder = Folder::new();
    let body = "{ initial accepting location A, B A -> B on go }";
    let model = format!(
        "type Id = 1..2 automaton M {{ function twice(n: int): int {{ return 2 * n }} process P(id: Id) {body} }}"
    );
    folder.write("kept.irta", model);
    folder.write("flat.irta", format!("automaton M {{ process P_1 {body} process P_2 {body} }}"));
    folder.write("kept.q", "E<> forall (i : Id) P(i).B && twice(i) > i\nA[] P_2.A\nE<> P(3).B\n");
    folder.write("flat.q", "E<> forall (i : int[1,2]) P(i).B\nA[] P_2.A\nE<> P(3).B\n");
    for name in ["kept", "flat"] {
        let output = folder.irta(&format!("verify {name}.irta --queries {name}.q --json")).exits(1);
        assert_eq!(results(&output, &["verdict"]), json!([["holds"], ["fails"], ["skipped"]]), "{name}");
    }
}
