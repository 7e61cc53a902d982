//! What questions can say, and the errors where they cannot.

use expect_test::expect;

use super::{LINE, shown};
use crate::TextEdit;
use crate::fixture::{Fixture, main_path};

#[test]
fn the_predeclared_names_yield_to_a_users() {
    let text = "const timelock = 1
        accepting automaton A { int time in 0..9 = 7 initial location deadlock deadlock -> deadlock on a }
        assert A avoids !deadlock || time != 7 || !timelock
        assert A eventually deadlock && time == 7 within 0";
    assert_eq!(shown(text), "");
}

#[test]
fn the_new_words_are_names_elsewhere() {
    let text = "accepting automaton measure {
          int within in 0..1 = 1
          initial urgent location after
          location eventually, to
          after -> eventually on sustains
          eventually -> to on delay when within == 1
        }
        assert measure after after eventually eventually within 0
        measure measure delay from to to to
        measure measure max within";
    assert_eq!(shown(text), "");
    let figures = Fixture::new(text).analysis().measures(main_path()).unwrap();
    assert_eq!(Vec::from_iter(figures.iter().map(|it| it.figure.to_string())), ["0", "1"]);
}

#[test]
fn the_parts_of_a_question_share_their_names_and_functions() {
    let text = "accepting timed automaton A {
          clock x
          int n in 0..3 = 0
          function twice(): int { return 2 * n }
          function odd(): bool { return n % 2 == 1 }
          initial location S invariant x <= 1 || n == 3
          S -> S on a when x == 1 && n < 3 reset x do n += 1
        }
        assert A after odd() && time < 2 eventually deadlock && twice() == 6 && time == 3 within 2
        assert A after odd() && time < 2 eventually exists (i: 5..6) deadlock && twice() == i within 1";
    assert_eq!(Fixture::new(text).verdicts(), "✓✗");
}

#[test]
fn what_a_question_cannot_take_is_an_error() {
    let questions = [
        "assert Line avoids deadlock == 1",
        "assert Line avoids deadlok",
        "assert Line avoids time",
        "assert Line eventually Done within -1",
        "assert Line eventually Done within time",
        "assert Line eventually Done within Cut",
        "assert Line reaches Done within 3",
        "assert Line avoids Done if time diverges",
        "assert Line sustains Cut within 3",
        "assert Line eventually Done if time diverges within 3",
        "assert Line eventually Done if time",
        "assert Line after Cut",
        "assert union(Line, Line) eventually true",
        "assert union(Line, Line) is deterministic",
        "measure Line",
        "measure Line max deadlock",
        "measure Line max total - x",
        "measure Line min x when x",
        "measure Line delay Cut to Done",
        "measure Line delay from Cut",
        "automaton B { initial location S S -> S on a when time > 1 && !deadlock }",
    ];
    expect![[r#"
        type «deadlock» `deadlock` and `timelock` are not numbers: join them with `&&`, `||` or `!` only
        unknown-name «deadlok» unknown name `deadlok`; did you mean `deadlock`?
        type «time» a clock is not a condition: compare it, as in `x <= 2`
        out-of-range «-1» `within` needs a time from 0 to 1000000000000, not -1
        type «time» a clock has no integer value: it can only be compared, as in `x <= 2`
        type «Cut» this must be a constant, not a variable
        syntax «within» `within` goes with `eventually`; here, test `time`, as in `&& time <= 5`
        syntax «if» `if time diverges` goes with `eventually` and `sustains`
        syntax «within» `within` goes with `eventually`; here, test `time`, as in `|| time > 5`
        syntax «within» `within` can come once, and before `if time diverges`
        syntax «time» expected `diverges` after `time`
        syntax «Cut» expected `eventually` after `Cut`
        unsupported «true» a union, an intersection or a complement has no locations or variables to name: expand it first
        unsupported «assert union(Line, Line) is deterministic» `Line` is declared `timed`, and the determinism of a union or an intersection is decided for integer-reset automata only
        syntax «Line» expected `max`, `min` or `delay` after `Line`
        type «deadlock» this is a condition, which goes after `when`: measure a clock or an integer
        type «total - x» a clock can only be measured alone: with nothing added or subtracted, and a constant index
        type «x» a clock is not a condition: compare it, as in `x <= 2`
        syntax «Cut» expected `from`, found `Cut`
        syntax «Cut» expected `to` after `Cut`
        unknown-name «time» unknown name `time`
        unknown-name «deadlock» unknown name `deadlock`
    "#]].assert_eq(&shown(&format!("{LINE}{}", questions.join("\n"))));
}

#[test]
fn a_rename_follows_every_clause_and_captures_no_predeclared_name() {
    let asked = "assert Line after total > 1 eventually total > 2 within 9\nmeasure Line max $0total when time < total + 1";
    let fixture = Fixture::new(&format!("{LINE}{asked}"));
    let rename = |name| fixture.analysis().rename(main_path(), fixture.cursor, name).unwrap();
    let renamed = TextEdit::apply(&rename("when").unwrap()[0].edits, &fixture.text);
    assert_eq!(renamed, fixture.text.replace("total", "when"));
    assert_eq!(rename("time").unwrap_err().to_string(), "`time` is already in use here");
}

#[test]
fn a_measure_uses_its_clock_and_stands_in_the_outline() {
    let model = LINE.replace(" && total >= 0", "");
    assert!(shown(&model).starts_with("unused-clock «total»"));
    let text = format!("{model}measure Line min total when Done");
    assert_eq!(shown(&text), "");
    let outline = Fixture::new(&text).analysis().outline(main_path()).unwrap();
    assert_eq!(outline[1].name, "measure Line min total when Done");
}

#[test]
fn a_finer_time_unit_scales_within_but_not_time() {
    let asked = "const D = 7\nassert Line eventually Done && time <= $07.5 within D\nassert Line after Sand eventually Done within 4.5";
    let fixed = Fixture::new(&format!("{LINE}{asked}")).fixed("Rescale");
    assert!(
        fixed.ends_with("time <= 15 within 2 * D\nassert Line after Sand eventually Done within 9"),
        "{fixed}"
    );
    assert_eq!(shown(&fixed), "");
}
