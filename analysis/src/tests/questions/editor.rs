//! Hover, lenses, fixes, rewrites and the simulator.

use expect_test::expect;

use super::LINE;
use crate::fixture::{Fixture, main_path};
use crate::{Code, Rewrite, RewriteKind, Script, TextEdit, TextSize};

const SPIN: &str = "accepting automaton A {
  clock x
  initial location Busy invariant x <= 1
  location Done
  Busy -> Busy on spin
  Busy -> Done on finish when x == 1
}
";

fn hover(text: &str) -> String {
    Fixture::new(text).hover()
}

#[test]
fn hover_gives_each_answer_with_its_trace() {
    let questions = [
        "$0assert Line after Sand eventually Done within 4 if time diverges",
        "$0assert Line after Sand eventually Done within 3",
        "$0assert Line sustains total >= 0",
        "assert Line avoids $0deadlock",
        "$0measure Line delay from Sand to Done",
        "$0measure Line min time when Done",
    ];
    expect![[r#"
        - **Holds**: `Line` meets `Done` within 4 after each state with `Sand`, in every run in which time diverges.

        - **Fails**: a run of `Line` meets `Sand` at time 1, and then does not meet `Done` within 3: it is still waiting at time 5, after \[next@1\].
        - **Trace** of `Line`:
          ```irta
          step  time  action  moves        changes
             1  1     next    Cut -> Sand  reset x
          the wait starts at time 1, after step 1
          at time 5: Sand
            clocks: x = 4, total = 5
          ```

        - **Holds**: `Line` keeps `total >= 0` throughout a run that deadlocks at time 4, after \[next@1, next@4\].
        - **Trace** of `Line`:
          ```irta
          step  time  action  moves         changes
             1  1     next    Cut -> Sand   reset x
             2  4     next    Sand -> Done
          at time 4: Done
            clocks: x = 3, total = 4
          then no step is ever possible
          ```

        ```irta
        deadlock
        ```

        - **Predeclared**: no step is possible, now or after any delay.
        - **Fails**: `Line` deadlocks at time 4, after \[next@1, next@4\].
        - **Trace** of `Line`:
          ```irta
          step  time  action  moves         changes
             1  1     next    Cut -> Sand   reset x
             2  4     next    Sand -> Done
          at time 4: Done
            clocks: x = 3, total = 4
          then no step is ever possible
          ```

        - **Value**: 4, from time 1 to time 5 of the run \[next@1\].
        - **Trace** of `Line`:
          ```irta
          step  time  action  moves        changes
             1  1     next    Cut -> Sand  reset x
          the wait starts at time 1, after step 1
          at time 5: Sand
            clocks: x = 4, total = 5
          ```

        - **Value**: \> 3, approached as closely as one likes, but never reached.
        - **Trace** of `Line`:
          ```irta
          step  time  action  moves         changes
             1  1     next    Cut -> Sand   reset x
             2  3.5   next    Sand -> Done
          at time 3.5: Done
            clocks: x = 2.5, total = 3.5
          ```"#]].assert_eq(&questions.map(|it| hover(&format!("{LINE}{it}"))).join("\n\n"));
}

#[test]
fn a_location_of_a_timed_automaton_has_its_times() {
    let tail = |text: &str| hover(text).split_once("- **Earliest").map(|it| it.1.to_owned());
    assert_eq!(
        tail(&LINE.replace("location Sand", "location $0Sand")).unwrap(),
        " arrival**: at time 1.\n- **Clocks**: `0 <= x <= 4`, `1 <= total <= 7`."
    );
    assert_eq!(
        tail(&LINE.replace("location Done", "location $0Done")).unwrap(),
        " arrival**: just after time 3.\n- **Clocks**: `x > 2`, `total > 3`."
    );
    let template = "accepting timed automaton A { process P(i: 1..2) {
        clock x initial location S invariant x <= i location $0T invariant x <= 0 S -> T on a when x == i reset x T -> S on b } }";
    assert_eq!(
        tail(template).unwrap(),
        " arrival in `P(1)`**: at time 1.\n- **Clocks in `P(1)`**: `P(1).x == 0`."
    );
    let large = "accepting timed automaton A { clock x int n in 0..30000 initial location $0S S -> S on a when n < 30000 do n += 1 }";
    assert!(hover(large).contains("too large a search for a hover"));
}

#[test]
fn a_fix_leaves_out_the_runs_in_bounded_time() {
    let fixture = Fixture::new(&format!("{SPIN}assert A $0eventually Done within 1 // soon"));
    assert_eq!(fixture.codes(), [Code::AssertionFailed]);
    let fixed = fixture.fixed("if time diverges");
    assert_eq!(fixed, format!("{SPIN}assert A eventually Done within 1 if time diverges // soon"));
    assert_eq!(Fixture::new(&fixed).codes(), []);
}

#[test]
fn the_simulator_says_how_a_witness_goes_on() {
    let fixture = Fixture::new(&format!(
        "{SPIN}assert A eventually Done assert A avoids deadlock assert A sustains true if time diverges
         measure A max x when Busy && x < 1 measure A max x"
    ));
    let analysis = fixture.analysis();
    let shown = analysis.lenses(main_path()).unwrap().into_iter().skip(1).map(|lens| {
        let Some(crate::LensTarget::Simulator(witness)) = lens.target else {
            return format!("{}\n", lens.title);
        };
        let played = analysis.simulate(main_path(), "A", &Script::Witness(witness.replay)).unwrap().unwrap();
        format!(
            "{} | {} at {} | {}\n",
            lens.title,
            played.word,
            played.now,
            played.note.unwrap_or("-".into())
        )
    });
    expect![[r#"
        ✗ fails, it loops in bounded time: [spin@0] · simulate | [spin@0] at 0 | from here, the run repeats its last step, [spin@0], for ever, in bounded time
        ✗ fails, it deadlocks: [finish@1] · simulate | [finish@1] at 1 | this is a deadlock: no step is possible, now or later
        ✓ holds · simulate | [finish@1] at 1 | from here, the run waits for ever
        < 1 · simulate | [] at 0.5 | -
        unbounded
    "#]].assert_eq(&shown.collect::<String>());
}

#[test]
fn a_rewrite_changes_no_answer() {
    // The trap is no part of the language, so a rewrite may drop it.
    let text = "automaton A {
  clock x, y
  initial accepting location S invariant x <= 2
  location Trap
  S -> S on a when x == 2 reset x
  S -> Trap on b when y == 4 reset y
}
assert A avoids deadlock
assert A reaches S && time > 9
assert hide(A, a) eventually Trap
assert A sustains S
measure A min time when Trap
measure A max y when Trap && x <= 3
assert A reaches S && x == 1
";
    let answers = |text: &str| {
        let analysis = Fixture::new(text).host;
        Vec::from_iter(
            (0..7).map(|index| analysis.snapshot().answer(main_path(), index).unwrap().unwrap().outcome),
        )
    };
    for kind in
        [RewriteKind::OneClock, RewriteKind::Determinize, RewriteKind::Minimize, RewriteKind::Counters]
    {
        let edits = Fixture::new(text).analysis().rewrite(main_path(), &Rewrite::new("A".to_owned(), kind));
        let rewritten = TextEdit::apply(&edits.unwrap().unwrap(), text);
        assert!(rewritten.contains("// Kept for the questions about its runs"), "{rewritten}");
        assert_eq!(answers(&rewritten), answers(text), "{rewritten}");
    }
}

#[test]
fn completion_offers_the_next_words() {
    let offered = |question: &str| {
        let fixture = Fixture::new(&format!("{LINE}{question}"));
        let found = fixture.analysis().completions(main_path(), TextSize::of(&fixture.text)).unwrap();
        Vec::from_iter(found.into_iter().map(|it| it.label))
    };
    for (question, words) in [
        ("measure ", &["Line"][..]),
        ("measure Line ", &["max", "min", "delay from"]),
        ("measure Line max ", &["total", "time"]),
        ("measure Line max x ", &["when"]),
        ("measure Line delay from Cut ", &["to"]),
        ("assert Line ", &["eventually", "sustains", "after"]),
        ("assert Line avoids Cut && ", &["deadlock", "timelock", "Done"]),
        ("assert Line after Cut ", &["eventually"]),
        ("assert Line eventually Done ", &["within", "if time diverges"]),
        ("assert Line sustains Cut if ", &["time diverges"]),
    ] {
        let offered = offered(question);
        assert!(words.iter().all(|word| offered.iter().any(|it| it == word)), "{question}: {offered:?}");
    }
}
