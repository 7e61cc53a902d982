//! Deadlock, liveness and measures, as UPPAAL's queries.

use super::imported;
use crate::optional::is_installed;
use crate::support::{Folder, Output};

const LINE: &str = "accepting timed automaton M {
  int n in 0..2
  process P {
    clock x, time
    initial location Cut invariant x <= 3
    location Sand invariant x <= 4
    location Done
    Cut -> Sand on cut when x >= 1 reset x do n = 2
    Sand -> Done on sand when x >= 2
  }
}
";

const KEPT: &str = "assert M avoids deadlock
assert M reaches !deadlock && P.Sand && time - P.x > 2
assert M avoids P.Sand && time > 7
assert M eventually P.Sand
assert M eventually P.Done within 7
assert M eventually P.Done within 6
assert M sustains P.Cut
assert M sustains P.Cut || n == 2
assert M after P.Sand eventually P.Done
assert M after P.Sand eventually P.Cut
measure M max time when P.Sand
measure M min P.x when P.Done
measure M max n + 1
measure M min time
";

const LEFT_OUT: [&str; 6] = [
    "assert M avoids timelock",
    "assert M eventually deadlock",
    "assert M eventually P.Done if time diverges",
    "assert M sustains true if time diverges",
    "assert M after P.Sand eventually P.Done within 4",
    "measure M delay from P.Cut to P.Done",
];

/// For the flat export, for the structured one, and with a choice of initial locations.
fn variants() -> [String; 3] {
    let choosing = "process Q { initial location A, B }\n  process P";
    [LINE.to_owned(), LINE.replace("int n in", "var n:"), LINE.replace("process P", choosing)]
}

/// Each verdict, or the figure of a measure.
fn answers(text: &str) -> Vec<String> {
    let output = Folder::with_model(text).irta("verify m.irta").stdout;
    let answer = |line: &str| {
        let (verdict, rest) = line.strip_prefix("m.irta:")?.split_once(": ")?.1.split_once(": ")?;
        Some(
            if verdict == "measured" {
                rest.split_once(" — ")?.1.split([':', ',']).next()?
            } else {
                verdict
            }
            .to_owned(),
        )
    };
    output.lines().filter_map(answer).collect()
}

#[test]
fn questions_come_back_from_uppaal_with_their_answers() {
    let expected = "fails holds holds holds holds fails fails holds holds fails 7 2 3 0";
    for model in variants() {
        let text = format!("{model}{KEPT}");
        assert_eq!(answers(&text).join(" "), expected, "{text}");
        let folder = Folder::with_model(text + &LEFT_OUT.join("\n"));
        let output = folder.irta("export m.irta --to uppaal").exits(0);
        for assertion in LEFT_OUT {
            assert!(output.stderr.contains(&format!("`{assertion}` is left out")), "{}", output.stderr);
        }
        let back = imported(&output.stdout);
        assert_eq!(answers(&back).join(" "), expected, "{back}");
    }
}

#[test]
fn no_question_sees_the_location_that_an_export_adds() {
    let text = "accepting automaton M { initial location A, B }
        assert M sustains A\nassert M eventually !A && !B\nassert M after !A && !B eventually false
        measure M min A + B";
    let back = imported(&Folder::with_model(text).irta("export m.irta --to uppaal").exits(0).stdout);
    assert_eq!(answers(&back), ["holds", "fails", "holds", "1"], "{back}");
}

#[test]
fn tchecker_is_asked_none_of_them() {
    let output = Folder::with_model(format!("{LINE}{KEPT}")).irta("export m.irta --to tchecker").exits(0);
    for assertion in KEPT.lines() {
        assert!(output.stderr.contains(&format!("`{assertion}` is left out")), "{}", output.stderr);
    }
}

#[test]
fn uppaals_own_parser_takes_the_clock_for_time() {
    for model in variants() {
        let folder = Folder::with_model(model + KEPT);
        folder.write("m.xml", folder.irta("export m.irta --to uppaal").exits(0).stdout);
        let path = folder.path("m.xml");
        if !is_installed("syntaxcheck, from UPPAAL's parser utap,", "syntaxcheck", &[path.to_str().unwrap()])
        {
            return;
        }
        assert_eq!(Output::of(folder.command("syntaxcheck", "m.xml"), &[]).stderr, "");
    }
}
