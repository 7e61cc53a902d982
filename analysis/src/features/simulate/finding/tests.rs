use std::fmt::Write;

use expect_test::expect;

use super::Tone;
use crate::fixture::{Fixture, main_path};
use crate::{Limits, Script, Simulation, Witness};

const LOCK: &str = "accepting timed automaton A {
  channel take[2]
  var holders: 0..2
  function crowded(): bool { return holders > 1 }
  process P(i: 0..1) {
    clock x
    initial location Idle
    location Busy invariant x <= 3
    location Done
    Idle -> Busy on take[i]! reset x do holders += 1
    Busy -> Done on tau when x >= 2 do holders -= 1
  }
  process Lock { initial location Open  Open -> Open for i: 0..1 on take[i]? }
}
";

const SERVER: &str = "automaton A { clock x  initial location Idle  location Busy  accepting location Done
  Idle -> Busy on ask when x == 1 reset x
  Busy -> Done on reply when x < 3 }
automaton B { clock x  initial location Ready  location Quick invariant x <= 1  location Slow invariant x <= 2
  accepting location Served
  Ready -> Quick on ask when x == 1 reset x
  Ready -> Slow on ask when x == 1 reset x
  Quick -> Served on reply
  Slow -> Served on reply }
";

/// That of the first assertion, or else of the first diagnostic.
fn witness(text: &str) -> Witness {
    let fixture = Fixture::new(text);
    let answered = fixture.analysis().answer(main_path(), 0).unwrap().and_then(|it| it.witness);
    answered.or_else(|| fixture.diagnostics().into_iter().find_map(|it| it.witness)).expect(text)
}

fn play(fixture: &Fixture, witness: &Witness, script: Script) -> Simulation {
    fixture.analysis().simulate(main_path(), &witness.automaton, &script).unwrap().unwrap()
}

fn open(text: &str) -> Simulation {
    let witness = witness(text);
    play(&Fixture::new(text), &witness, Script::Witness(witness.replay.clone()))
}

fn described(text: &str) -> String {
    let simulation = open(text);
    let finding = simulation.finding.unwrap();
    let (title, marks) = (finding.title.unwrap(), finding.marks.expect(text));
    assert_eq!(text[finding.source.unwrap().range], title);
    let mut lines = format!("{:?} {} «{title}» {}\n", finding.tone, finding.verdict, finding.message);
    let label = |position: usize| {
        position.checked_sub(1).map_or("start", |it| &simulation.timeline[it].choice.written.label)
    };
    let lanes =
        Vec::from_iter(marks.locations.iter().map(|at| &simulation.written.lanes[at.process.index()].title));
    let (at, edges, ending) = (label(marks.position), marks.edges.len(), simulation.ending);
    _ = writeln!(lines, "  at «{at}» {lanes:?} {:?}, {edges} edges, then {ending:?}", marks.variables);
    lines.extend(marks.trigger.map(|(position, remark)| format!("  from «{}» {remark}\n", label(position))));
    for (position, locations) in finding.specification.into_iter().flat_map(|it| it.locations) {
        _ = writeln!(lines, "  after «{}» {locations:?}", label(position));
    }
    lines
}

fn each(model: &str, questions: &[&str]) -> String {
    questions.iter().map(|question| described(&format!("{model}{question}"))).collect()
}

#[test]
fn a_condition_marks_the_parts_that_decide_it() {
    let questions = [
        "assert A avoids exists (i: 0..1, j: 0..1) i != j && P(i).Busy && P(j).Busy",
        "assert A avoids P(0).Done + P(1).Done > 0",
        "assert A avoids crowded() || P(1).x > 100 && P(1).Busy",
        "assert A reaches P(1).Busy && P(1).x > 2 && time > 2",
        "assert A avoids deadlock",
    ];
    expect![[r#"
        Failure Fails «assert A avoids exists (i: 0..1, j: 0..1) i != j && P(i).Busy && P(j).Busy» at time 0, `P(0)` is in `Busy` and `P(1)` is in `Busy`
          at «take[1]: P(1).Idle -> Busy, Lock.Open -> Open» ["P(0)", "P(1)"] [], 1 edges, then State
        Failure Fails «assert A avoids P(0).Done + P(1).Done > 0» at time 2, `P(0)` is in `Done`
          at «tau: P(0).Busy -> Done» ["P(0)"] [], 1 edges, then State
        Failure Fails «assert A avoids crowded() || P(1).x > 100 && P(1).Busy» at time 0, `holders` is 2
          at «take[1]: P(1).Idle -> Busy, Lock.Open -> Open» [] ["holders"], 2 edges, then State
        Witness Holds «assert A reaches P(1).Busy && P(1).x > 2 && time > 2» at time 3, `P(1)` is in `Busy` and `P(1).x` is 3
          at «wait 3» ["P(1)"] ["P(1).x"], 0 edges, then State
        Failure Fails «assert A avoids deadlock» at time 4, no step is possible, now or later
          at «tau: P(1).Busy -> Done» ["P(0)", "P(1)", "Lock"] [], 1 edges, then Deadlock
    "#]].assert_eq(&each(LOCK, &questions));
}

#[test]
fn liveness_and_measures_mark_their_wait() {
    let questions = [
        "assert A eventually P(0).Done",
        "assert A after P(0).Busy eventually P(0).Done within 2",
        "assert A sustains holders == 0",
        "measure A max P(0).x when P(0).Busy",
        "measure A max holders",
        "measure A delay from P(0).Busy to P(0).Done",
    ];
    let spin = "automaton A { initial location S  location T invariant x <= 1  accepting location U  clock x
                S -> T on go when x == 0  T -> T on spin when x == 1 reset x  T -> U on stop }\n";
    expect![[r#"
        Failure Fails «assert A eventually P(0).Done» `P(0).Done` never holds: the run waits for ever
          at «start» ["P(0)"] [], 0 edges, then Idle
        Failure Fails «assert A after P(0).Busy eventually P(0).Done within 2» `P(0).Busy` holds at time 0, and then `P(0).Done` does not hold within 2
          at «wait 3» ["P(0)"] [], 0 edges, then State
          from «take[0]: P(0).Idle -> Busy, Lock.Open -> Open» `P(0).Busy` holds at 0: the wait starts
        Witness Holds «assert A sustains holders == 0» `holders == 0` holds throughout: the run waits for ever
          at «start» [] ["holders"], 0 edges, then Idle
        Measure = 3 «measure A max P(0).x when P(0).Busy» at time 3, `P(0)` is in `Busy` and `P(0).x` is 3
          at «wait 3» ["P(0)"] ["P(0).x"], 0 edges, then State
        Measure = 2 «measure A max holders» at time 0, `holders` is 2
          at «take[1]: P(1).Idle -> Busy, Lock.Open -> Open» [] ["holders"], 0 edges, then State
        Measure = 3 «measure A delay from P(0).Busy to P(0).Done» from `P(0).Busy` at time 0, the wait for `P(0).Done` lasts until 3
          at «wait 3» ["P(0)"] [], 0 edges, then State
          from «take[0]: P(0).Idle -> Busy, Lock.Open -> Open» `P(0).Busy` holds at 0: the wait starts
        Failure Fails «assert A after T eventually U» `T` holds at time 0, and then `U` never holds: the run loops
          at «spin: T -> T» ["A"] [], 0 edges, then Loop(2)
          from «go: S -> T» `T` holds at 0: the wait starts
    "#]].assert_eq(&(each(LOCK, &questions) + &each(spin, &["assert A after T eventually U"])));
}

#[test]
fn a_word_is_marked_where_it_is_accepted_or_refused() {
    let questions = [
        "assert A accepts [ask@1, reply@4]",
        "assert A accepts [ask@1]",
        "assert A accepts [ask@1, reply@2]",
        "assert A rejects [ask@1, reply@2]",
        "assert A rejects [reply@1]",
        "assert A is empty",
        "assert union(A, B) is empty",
        "assert A is universal",
        "assert B is deterministic",
    ];
    expect![[r#"
        Failure Fails «assert A accepts [ask@1, reply@4]» `A` rejects [ask@1, reply@4]: it goes wrong with `reply` at 4; expected `reply` in [1, 4)
          at «wait 3» ["A"] [], 0 edges, then State
        Failure Fails «assert A accepts [ask@1]» `A` rejects [ask@1]: the word ends too early; expected `reply` in [1, 4)
          at «ask: Idle -> Busy» ["A"] [], 0 edges, then State
        Witness Holds «assert A accepts [ask@1, reply@2]» `A` accepts [ask@1, reply@2]
          at «reply: Busy -> Done» ["A"] [], 0 edges, then State
        Failure Fails «assert A rejects [ask@1, reply@2]» `A` accepts [ask@1, reply@2]
          at «reply: Busy -> Done» ["A"] [], 0 edges, then State
        Witness Holds «assert A rejects [reply@1]» `A` rejects [reply@1]: it goes wrong with `reply` at 1; expected `ask` at 1
          at «wait 1» ["A"] [], 0 edges, then State
        Failure Fails «assert A is empty» `A` accepts [ask@1, reply@1]
          at «reply: Busy -> Done» ["A"] [], 0 edges, then State
        Failure Fails «assert union(A, B) is empty» `union(A, B)` accepts [ask@1, reply@1]
          at «reply: A_Busy -> A_Done» ["union(A, B)"] [], 0 edges, then State
        Failure Fails «assert A is universal» `A` rejects the empty word: the word ends too early; expected `ask` at 1
          at «start» ["A"] [], 0 edges, then State
        Failure Fails «assert B is deterministic» at time 1, `ask` can lead to two different states
          at «wait 1» ["B"] [], 2 edges, then State
    "#]].assert_eq(&each(SERVER, &questions));
}

#[test]
fn a_specification_is_followed_until_it_refuses() {
    let questions = [
        "assert A refines B",
        "assert B equals A",
        "assert A refines intersect(A, B)",
        "assert A satisfies B",
    ];
    expect![[r#"
        Failure Fails «assert A refines B» `A` accepts this run's word, but `B` does not: it goes wrong with `reply` at 3.5; expected `reply` in [1, 3]
          at «reply: Busy -> Done» ["A"] [], 1 edges, then State
          after «start» ["Ready"]
          after «ask: Idle -> Busy» ["Quick", "Slow"]
          after «reply: Busy -> Done» []
        Failure Fails «assert B equals A» `A` accepts this run's word, but `B` does not: it goes wrong with `reply` at 3.5; expected `reply` in [1, 3]
          at «reply: Busy -> Done» ["A"] [], 1 edges, then State
          after «start» ["Ready"]
          after «ask: Idle -> Busy» ["Quick", "Slow"]
          after «reply: Busy -> Done» []
        Failure Fails «assert A refines intersect(A, B)» `A` accepts this run's word, but `intersect(A, B)` does not: it goes wrong with `reply` at 3.5; expected `reply` in [1, 3]
          at «reply: Busy -> Done» ["A"] [], 1 edges, then State
          after «start» ["A.Idle", "B.Ready"]
          after «ask: Idle -> Busy» ["A.Busy", "B.Quick", "B.Slow"]
          after «reply: Busy -> Done» ["A.Done"]
        Failure Fails «assert A satisfies B» `A` breaks `B`: `reply` was due by 3
          at «wait 2.5» ["A"] [], 0 edges, then State
          after «start» ["Ready"]
          after «wait 1» ["Ready"]
          after «ask: Idle -> Busy» ["Quick", "Slow"]
          after «wait 2.5» []
    "#]].assert_eq(&each(SERVER, &questions));
}

#[test]
fn a_diagnostic_names_its_code_and_its_text() {
    let automaton =
        |body: &str| described(&format!("automaton A {{ clock x  initial accepting location S {body} }}"));
    let bodies = [
        "int m in 0..9  int n in 0..1  S -> S on a do m = 1, n = n + m",
        "int i in 0..3  int v[2] in 0..1  S -> S on a when v[i] == 0 && i < 3 do i = i + 1",
        "clock y  S -> S on a when x > 0 && y < 9 reset y",
        "stopwatch w  accepting location T stop w  S -> T on a when x > 0 && w < 5",
        "accepting location T invariant x <= 2  S -> T on a when x == 1",
    ];
    expect![[r#"
        Failure out-of-range «n = n + m» at time 0, `a` goes wrong: `n` becomes 2, outside 0..1
          at «a: S -> S» ["A"] ["n"], 1 edges, then State
        Failure out-of-range «v[i] == 0 && i < 3» at time 0, `a` goes wrong: `v` is indexed with 2, outside 0..1
          at «a: S -> S» ["A"] ["i", "v"], 1 edges, then State
        Failure non-integer-reset «reset y» `y` is reset at time 0.5, between two integer instants
          at «a: S -> S» [] ["y"], 1 edges, then State
        Failure non-integer-rate-change «S -> T on a when x > 0 && w < 5» `w` is started or stopped at time 0.5, between two integer instants
          at «a: S -> T» [] ["w"], 1 edges, then State
        Failure timelock «accepting location T invariant x <= 2» at time 1, no step is possible any more, and the invariant of `T` runs out 1 later
          at «a: S -> T» ["A"] ["x"], 0 edges, then Timelock
    "#]].assert_eq(&bodies.map(automaton).concat());
}

#[test]
fn after_an_edit_only_what_the_run_proves_is_claimed() {
    use Tone::{Failure, Outdated};
    let (mutex, live) = ("assert A avoids holders == 2", "assert A eventually P(0).Done");
    let overflow = LOCK.replace("holders: 0..2", "holders: 0..1");
    for (model, assertion, [old, new], tone) in [
        (LOCK, mutex, ["x >= 2", "x >= 1"], Failure),
        (LOCK, mutex, ["Idle -> Busy", "Done -> Idle on tau  Idle -> Busy"], Failure),
        (LOCK, mutex, ["take[i]!", "take[i]! when holders == 0"], Outdated),
        (LOCK, mutex, ["holders += 1", "holders = 1"], Outdated),
        (LOCK, mutex, ["holders == 2", "holders == 1"], Outdated),
        (LOCK, mutex, ["location Done", "location Done,"], Outdated),
        (LOCK, live, ["  channel", "// A comment.\nchannel"], Failure),
        (LOCK, live, ["location Idle", "location Idle invariant x <= 1"], Outdated),
        (&overflow, "", ["x >= 2", "x >= 1"], Failure),
        (&overflow, "", ["holders: 0..1", "holders: 0..2"], Outdated),
        (SERVER, "assert A refines B", ["x < 3", "x < 4"], Failure),
        (SERVER, "assert A refines B", ["x <= 2", "x <= 3"], Outdated),
        (SERVER, "assert A satisfies B", ["Slow invariant x <= 2", "Slow"], Outdated),
        (SERVER, "assert A accepts [ask@1, reply@4]", ["x < 3", "x < 4"], Outdated),
    ] {
        let text = format!("{model}{assertion}");
        assert!(text.contains(old), "{old}");
        let (witness, moves) = (witness(&text), open(&text).timeline.into_iter().map(|it| it.choice.code));
        let script = Script::Reopened { witness: witness.replay.clone(), moves: moves.collect() };
        let finding = play(&Fixture::new(&text.replace(old, new)), &witness, script).finding.unwrap();
        assert_eq!((finding.tone, finding.marks.is_some()), (tone, tone == Failure), "{assertion}: {new}");
    }
}

#[test]
fn a_witness_opens_where_its_verdict_is_out_of_budget() {
    for assertion in
        ["assert A avoids P(0).Done && P(1).Done", "assert A after P(0).Done eventually P(1).Done"]
    {
        let text = format!("{LOCK}{assertion}");
        let (witness, mut poor) = (witness(&text), Fixture::new(&text));
        poor.host.set_limits(Limits { max_states: 1, ..Limits::default() });
        assert_eq!(poor.verdicts(), "?");
        assert_eq!(
            play(&poor, &witness, Script::Witness(witness.replay.clone())).finding,
            open(&text).finding
        );
    }
}
