mod as_written;
mod counters;

use expect_test::expect;

use super::*;
use crate::fixture::{FIGURE, Fixture, main_path};
use crate::inputs::db::file_at;
use crate::{Code, Limits, TextRange, TextSize};

fn request(kind: RewriteKind) -> Rewrite {
    Rewrite::new("A".to_owned(), kind)
}

fn rewritten(fixture: &Fixture, request: &Rewrite) -> Result<String, Failure> {
    let edits = fixture.analysis().rewrite(main_path(), request).unwrap()?;
    Ok(TextEdit::apply(&edits, &fixture.text))
}

/// The title of each offer, and why it is disabled.
fn offers(text: &str) -> Vec<(String, Option<String>)> {
    let fixture = Fixture::new(text);
    let offers = fixture.analysis().rewrite_offers(main_path(), TextRange::empty(fixture.cursor)).unwrap();
    offers.into_iter().map(|offer| (offer.title, offer.disabled)).collect()
}

#[test]
fn the_rest_of_the_file_and_its_line_ends_stay() {
    let (before, after) = ("const n = 1 // taken\r\n/* A */ ", " // end\r\nassert  A accepts [a@1]\r\n");
    let fixture = Fixture::new(&format!("{before}{}{after}", FIGURE.trim_end().replace('\n', "\r\n")));
    for kind in [RewriteKind::OneClock, RewriteKind::Determinize, RewriteKind::Minimize] {
        let text = rewritten(&fixture, &request(kind)).unwrap();
        assert!(
            text.starts_with(&format!("{before}automaton A {{")) && text.ends_with(&format!("}}{after}")),
            "{text}"
        );
        assert!(!text.replace("\r\n", "").contains('\n') && !text.contains("clock x, y"), "{text}");
        assert_eq!(Fixture::new(&text).codes(), [], "{text}");
    }
}

#[test]
fn an_addition_gets_a_fresh_name() {
    let fixture = Fixture::new(&format!("{FIGURE}automaton A_deterministic = A\n"));
    let text =
        rewritten(&fixture, &Rewrite { add_below: true, ..request(RewriteKind::Determinize) }).unwrap();
    assert!(text.starts_with(&format!("{FIGURE}\nautomaton A_deterministic2 {{")), "{text}");
    let checked = format!("{text}assert A equals A_deterministic2 assert A_deterministic2 is deterministic");
    assert_eq!(Fixture::new(&checked).codes(), []);
}

#[test]
fn assertions_keep_their_verdicts() {
    let assertions = "automaton H = hide(A, b)
        assert A reaches T
        assert A avoids T && x < 1
        assert A avoids S && y > 1
        assert H reaches S && x == 0 && y == 1
        assert A reaches T && x > 7 && y < 3
        assert A avoids T && x - y == 1\n";
    let fixture = Fixture::new(&format!("{FIGURE}{assertions}"));
    assert_eq!(fixture.verdicts(), "✓✓✗✓✗✗");
    for kind in [RewriteKind::OneClock, RewriteKind::Determinize, RewriteKind::Minimize] {
        let text = rewritten(&fixture, &request(kind)).unwrap();
        assert_eq!(Fixture::new(&text).verdicts(), "✓✓✗✓✗✗", "{text}");
    }
}

#[test]
fn an_assertion_without_a_translation_keeps_the_original() {
    // No accepted word passes through `Trap`, so the minimal form has nothing that stands for it.
    let original = "automaton A { initial accepting location S location Trap S -> S on a S -> Trap on b }";
    let fixture = Fixture::new(&format!("{original} // end\nassert A reaches Trap && !S\n"));
    let text = rewritten(&fixture, &request(RewriteKind::Minimize)).unwrap();
    let copy = original.replace("automaton A", "automaton A_original");
    assert!(text.ends_with(&format!("{copy}\nassert A_original reaches Trap && !S\n")), "{text}");
    assert!(text.contains("} // end\n\n// Kept for"), "{text}");
    assert_eq!(Fixture::new(&text).codes(), []);
}

const SENDER: &str = "automaton A {
  clock x, y
  initial accepting location Idle
  location Waiting invariant x <= 1
  Idle -> Waiting on send when y == 3 reset x, y
  Waiting -> Idle on ack when x > 0
}
";

#[test]
fn a_condition_is_translated_only_where_it_keeps_its_meaning() {
    let claims = "assert A reaches Waiting && x > 0\nassert A avoids Waiting && x > 1\nassert A avoids x > 9 && y < 1\n";
    let fixture = Fixture::new(&format!("{SENDER}{claims}"));
    let assertions = |kind| {
        let text = rewritten(&fixture, &request(kind)).unwrap();
        assert_eq!(Fixture::new(&text).verdicts(), "✓✓✓", "{text}");
        text[text.find("assert A").unwrap()..].to_owned()
    };
    expect![[r#"
        assert A reaches Waiting && n > 0
        assert A avoids Waiting && n > 1
        assert A_original avoids x > 9 && y < 1
    "#]]
    .assert_eq(&assertions(RewriteKind::OneClock));
    expect![[r#"
        assert A reaches Waiting && n > 0
        assert A_original avoids Waiting && x > 1
        assert A_original avoids x > 9 && y < 1
    "#]]
    .assert_eq(&assertions(RewriteKind::Determinize));
    expect![[r#"
        assert A reaches Waiting && x > 0
        assert A avoids Waiting && x > 1
        assert A avoids x > 9 && y + x < 1
    "#]]
    .assert_eq(&assertions(RewriteKind::Counters));
}

#[test]
fn assertions_in_other_files_follow() {
    let mut fixture = Fixture::new(SENDER);
    let user = "import \"main.irta\"\nconst n = 1\nautomaton A_original = A\n\
                assert A reaches Waiting && x == n\nassert hide(A, ack) avoids Waiting && x > n\n";
    fixture.set("user.irta", user);
    let done = fixture.analysis().rewrite_everywhere(main_path(), &request(RewriteKind::Determinize));
    let Rewritten { edits, elsewhere, .. } = done.unwrap().unwrap();
    assert!(TextEdit::apply(&edits, SENDER).contains("automaton A_original2 {"));
    assert_eq!(elsewhere.len(), 1);
    let claims = "assert A reaches Waiting && t == 1\nassert A_original2 avoids Waiting && x > n\n";
    assert!(TextEdit::apply(&elsewhere[0].edits, user).ends_with(claims), "{elsewhere:?}");
}

#[test]
fn a_constant_goes_only_if_nothing_uses_it_any_more() {
    let mut fixture = Fixture::new(
        "const IDLE = 7\nconst BASE = 2 // two\nconst CAP = BASE + 1\nconst SHARED = 2 const ALONE = 1 const WAIT = 4
automaton A {
  clock x
  int n in 0..CAP + SHARED + ALONE
  initial accepting location S
  S -> S on a when x < WAIT + 1 && n == 0 do n = 1
}\n",
    );
    fixture.set("user.irta", "import \"main.irta\" const MORE = SHARED + 1");
    expect![[r#"
        const IDLE = 7
        // BASE = 2 is built into A. // two
        // CAP = 3 is built into A.
        const SHARED = 2  const WAIT = 4
        automaton A {
          clock t
          // like S (n = 0, x = t)
          initial accepting location S_n0
          // like S (n = 1, x = t)
          accepting location S_n1

          S_n0 -> S_n1 on a when t < WAIT + 1
        }
    "#]]
    .assert_eq(&rewritten(&fixture, &request(RewriteKind::Determinize)).unwrap());
}

#[test]
fn an_operation_expands() {
    let fixture = Fixture::new(&format!("{}automaton A = complement(B)\n", FIGURE.replace("A {", "B {")));
    let text = rewritten(&fixture, &request(RewriteKind::Expand)).unwrap();
    assert!(text.contains("automaton A {"), "{text}");
    assert_eq!(Fixture::new(&format!("{text}assert A equals complement(B)")).errors(), []);
}

#[test]
fn what_cannot_apply_is_disabled_with_the_reason() {
    let plain = offers(FIGURE);
    assert_eq!(plain.len(), 10);
    assert_eq!(plain[0], ("Determinize `A` (2 locations)".to_owned(), None));
    assert_eq!(plain[3].1.as_deref(), Some("`A` declares no stopwatch"));
    for (text, reason) in [
        (format!("timed {FIGURE}"), "`A` is declared `timed`"),
        (FIGURE.replace("x == 1", "x < 1"), "`A` breaks the integer-reset promise"),
        (FIGURE.replace("x == 1", "x =="), "`A` has an error"),
        (format!("{FIGURE}$0{FIGURE}"), "`A` has an error"),
    ] {
        let offers = offers(&text);
        assert!(offers.iter().all(|(title, disabled)| disabled.is_some() || title.contains("integer-reset")));
        let given = offers[0].1.as_ref().unwrap();
        assert!(given.starts_with(reason), "{offers:?}");
        assert_eq!(given.contains("`irta approximate`"), !reason.ends_with("error"), "{given}");
    }
}

#[test]
fn each_refusal_has_its_own_kind() {
    let determinize = request(RewriteKind::Determinize);
    let mut fixture = Fixture::new(FIGURE);
    let too_large =
        rewritten(&fixture, &Rewrite { max_locations: Some(1), ..determinize.clone() }).unwrap_err();
    assert!(
        too_large.to_string().ends_with("run `irta determinize main.irta --automaton A` instead"),
        "{too_large}"
    );
    fixture.host.set_limits(Limits { max_states: 2, ..Limits::default() });
    assert!(matches!(rewritten(&fixture, &determinize), Err(Failure::OutOfBudget(_))));

    let faulty =
        Fixture::new("automaton A { int n in 0..1 initial accepting location S S -> S on a do n = n + 1 }");
    assert_eq!(faulty.codes(), [Code::OutOfRange]);
    assert!(matches!(rewritten(&faulty, &determinize), Err(Failure::Model(_))));
    assert!(matches!(
        rewritten(&Fixture::new(&format!("timed {FIGURE}")), &determinize),
        Err(Failure::Unsupported(_))
    ));
}

#[test]
fn the_check_refuses_a_text_that_differs() {
    let verify = |text: String| {
        let analysis = Fixture::new(FIGURE).analysis();
        let request = request(RewriteKind::OneClock);
        let outcome = analysis.with_db(|db| {
            let (file, mut changes) = (file_at(db, main_path()).unwrap(), Changes::default());
            changes.edit(file, TextEdit::replace(TextRange::up_to(TextSize::of(FIGURE)), &text));
            Rewriter::new(db, file, &request)?.verify(&changes, "A")
        });
        outcome.unwrap().map_err(|failure| failure.to_string())
    };
    assert_eq!(verify(FIGURE.replace('T', "U")), Ok(()));
    for (old, new, reason) in [
        ("x <= 1", "x < 1", "rejects [a@1, a@1], unlike the original"),
        ("initial", "initial accepting", "accepts [], unlike the original"),
        ("clock", "alphabet a, b, c clock", "has another alphabet"),
        ("reset y", "reset z", "does not read back"),
    ] {
        let message = verify(FIGURE.replace(old, new)).unwrap_err();
        assert!(message.contains(reason), "{message}");
    }
}
