//! `--json` and `--junit`.

use expect_test::expect;
use serde_json::json;

use super::{DOOR, cases, results, shows};
use crate::support::Folder;

#[test]
fn json_has_every_field() {
    let folder = Folder::with_model(
        "automaton A { clock x  int n in 0..3  initial location S  accepting location T
  S -> T on tau when 2 < x < 3 do n = 1 }
assert A avoids T && x == 4
assert A reaches T",
    );
    shows(
        folder.irta("verify m.irta --json").exits(1),
        expect![[r#"
        {
          "results": [
            {
              "file": "m.irta",
              "line": 3,
              "text": "assert A avoids T && x == 4",
              "verdict": "fails",
              "reason": null,
              "explanation": "by a run of 1 step, at time 4",
              "warning": null,
              "value": null,
              "strict": null,
              "automaton": "A",
              "witness": "[tau@2.5]",
              "trace": {
                "steps": [
                  {
                    "time": "2.5",
                    "action": "tau",
                    "moves": [
                      {
                        "process": null,
                        "from": "S",
                        "to": "T"
                      }
                    ],
                    "changes": {
                      "n": "1"
                    },
                    "resets": []
                  }
                ],
                "end_time": "4",
                "ending": "state",
                "loop_from": null,
                "end_state": {
                  "locations": [
                    "T"
                  ],
                  "integers": {
                    "n": "1"
                  },
                  "clocks": {
                    "x": "4"
                  }
                },
                "obstacle": null
              }
            },
            {
              "file": "m.irta",
              "line": 4,
              "text": "assert A reaches T",
              "verdict": "holds",
              "reason": null,
              "explanation": "by a run of 1 step, at time 3",
              "warning": null,
              "value": null,
              "strict": null,
              "automaton": null,
              "witness": null,
              "trace": null
            }
          ]
        }
    "#]],
    );
}

#[test]
fn a_trace_of_more_than_100000_steps_is_replaced_by_its_length() {
    let folder = Folder::with_model(
        "automaton A { int n in 0..200000  initial accepting location S  S -> S on tau do n = n + 1 }
assert A avoids n == 100001
assert A avoids n == 100000",
    );
    let output = folder.irta("verify m.irta --json").exits(1);
    assert_eq!(results(&output, &["trace_steps"]), json!([[100_001], [null]]));
    let traces = results(&output, &["trace"]);
    assert_eq!((&traces[0][0], traces[1][0]["steps"].as_array().unwrap().len()), (&json!(null), 100_000));
    folder.irta("verify m.irta").prints("the run has 100001 steps\n").prints("… 99800 steps left out …\n");
}

#[test]
fn junit_keeps_names_as_text_and_shows_no_doubt_as_a_pass() {
    let folder = Folder::with_model(format!(
        "{}automaton Broken {{ initial location S  S -> T on push }}
assert Door reaches Shut && x < 1
assert Door avoids `<\"&\u{7}>`
assert Broken is empty
assert Door avoids Ajar",
        DOOR.replace("Open", "`<\"&\u{7}>`")
    ));
    folder.write("out.xml", "stale");
    let output = folder.irta("verify m.irta --junit out.xml").exits(1).prints("4 questions");
    assert!(!output.stdout.contains('\u{7}'));
    expect![[r#"
        <?xml version="1.0" encoding="UTF-8"?>
        <testsuites name="irta verify" tests="4" failures="1" errors="1" skipped="1">
          <testsuite name="m.irta" tests="4" failures="1" errors="1" skipped="1">
            <testcase classname="m.irta" name="assert Door reaches Shut &amp;&amp; x &lt; 1" file="m.irta" line="8">
            </testcase>
            <testcase classname="m.irta" name="assert Door avoids `&lt;&quot;&amp;�&gt;`" file="m.irta" line="9">
              <failure message="by a run of 1 step, at time 1">step  time  action  moves
           1  1     push    Shut -&gt; &lt;&quot;&amp;�&gt;
        at time 1: &lt;&quot;&amp;�&gt;
          clocks: x = 1</failure>
            </testcase>
            <testcase classname="m.irta" name="assert Broken is empty" file="m.irta" line="10">
              <error type="undecided" message="`Broken` has an error: unknown location `T`; did you mean `S`? (m.irta:7)"></error>
            </testcase>
            <testcase classname="m.irta" name="assert Door avoids Ajar" file="m.irta" line="11">
              <skipped message="unknown name `Ajar`"/>
            </testcase>
          </testsuite>
        </testsuites>
    "#]].assert_eq(&folder.text("out.xml"));
}

#[test]
fn a_report_that_cannot_be_written_stops_the_command_before_it_answers() {
    let folder = cases();
    let before = (folder.bytes("side-queries.xml"), folder.bytes("side-queries.q"));
    for (path, complaint) in [
        ("gone/out.xml", "there is no such folder"),
        ("-", "the report needs a file of its own"),
        ("examples", "it is a folder"),
        ("side-queries.xml", "it is an input"),
        ("./side-queries.q", "it is an input"),
    ] {
        let output = folder.irta(&format!("verify side-queries.xml --junit {path}")).exits(2);
        assert_eq!(output.complains(&format!("cannot write {path}: {complaint}")).stdout, "");
    }
    assert_eq!((folder.bytes("side-queries.xml"), folder.bytes("side-queries.q")), before);
}

#[test]
fn an_error_replaces_an_earlier_report_and_nothing_else() {
    let folder = Folder::with_model(format!("{DOOR}assert Door reaches Shut"));
    folder.irta("verify m.irta --junit out.xml").exits(0);
    folder.irta("verify gone.irta --junit out.xml").exits(2);
    assert!(folder.text("out.xml").contains(r#"tests="1" failures="0" errors="1""#));
    let model = folder.bytes("m.irta");
    folder.irta("verify gone.xml --junit m.irta").exits(2);
    assert_eq!(folder.bytes("m.irta"), model);
}

fn unanswered(query: &str) -> Folder {
    let folder = Folder::with_model(DOOR);
    folder.write(
        "m.xml",
        format!(
            r#"<nta><declaration>chan go;</declaration><template><name>P</name>
<location id="a"><name>A</name></location><location id="b"><name>B</name></location><init ref="a"/>
<transition><source ref="a"/><target ref="b"/><label kind="synchronisation">go?</label></transition>
</template><system>system P;</system><queries><query><formula>{query}</formula></query></queries></nta>"#
        ),
    );
    folder
}

#[test]
fn every_report_says_that_an_answer_rests_on_missing_edges() {
    let folder = unanswered("A[] not P.B");
    let output = folder.irta("verify m.xml --json --junit out.xml").exits(0);
    for report in [output.stdout, folder.text("out.xml")] {
        assert!(
            report.contains("pass --open") && report.contains("no other process sends on `go`"),
            "{report}"
        );
    }
    folder.irta("verify m.xml --open").exits(1);
    unanswered("E&lt;&gt; P.A").irta("verify m.xml --json").exits(0).prints(r#""warning": null"#);
}

#[test]
fn a_query_is_shown_without_its_comments() {
    let folder = unanswered("// first\nE&lt;&gt; P.A // one\n and /* two */ not P.B");
    folder.irta("verify m.xml").exits(0).prints("m.xml:5: holds: E<> P.A and not P.B —");
    folder.irta("import m.xml").exits(0).prints("// first\n// one\n// two\n");
}

#[test]
fn a_leads_to_is_named_even_behind_a_quantifier() {
    unanswered("A[] P.A --&gt; P.B").irta("verify m.xml").exits(3).prints("`-->` (leads to) takes no `A[]`");
}

#[test]
fn a_missing_trace_does_not_put_the_verdict_in_doubt() {
    let folder = Folder::with_model(
        "timed automaton A { clock z  initial location S invariant z <= 1  accepting location T
           S -> S on tau reset z  S -> T on a }
         assert A accepts []",
    );
    folder
        .irta("verify m.irta")
        .exits(1)
        .prints("no trace is shown, because the timing of the `tau` steps leaves too many runs");
}
