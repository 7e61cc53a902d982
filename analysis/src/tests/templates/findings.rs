use expect_test::expect;

use super::{WORKSHOP, findings, move_to};
use crate::fixture::{Fixture, main_path};
use crate::{Code, Limits, Script, TextRange};

#[test]
fn the_workshop_has_none() {
    assert_eq!(findings(WORKSHOP), "");
}

#[test]
fn a_finding_is_given_once_and_names_its_instances() {
    expect![[r#"
        unreachable-location «Chosen» no run reaches `Chosen` in `P(2)` and `P(3)`
        unreachable-location~ «Never» no run reaches `Never` in any `P`
        dead-edge «S -> Chosen on choose[id], tau when turn == id» no run takes this edge in `P(2)` and `P(3)`
        dead-edge~ «S -> Never on never when turn > 1» no run takes this edge in any `P`
    "#]]
    .assert_eq(&findings(
        "accepting automaton A { var turn: 0..1 process P(id: 0..3) {
           initial location S
           location Chosen, Never
           S -> S on pass do turn = 1 - turn
           S -> Chosen on choose[id], tau when turn == id
           S -> Never on never when turn > 1
           Never -> S on back } }",
    ));
}

#[test]
fn an_edge_that_is_meant_for_one_instance_is_no_finding() {
    let with = |guard: &str| {
        findings(&format!(
            "const N = 3 accepting automaton A {{ var v: 0..1 process P(id: 0..N - 1) {{
               initial location S location Leading, Done
               S -> Leading on lead when {guard}
               Leading -> Done on finish
               S -> S for j: 0..N - 1 on greet[id][j] when j < id }} }}"
        ))
    };
    for guard in ["id == 0", "v == 0 && id == N - 1", "!id", "id"] {
        assert_eq!(with(guard), "", "{guard}");
    }
    expect![[r#"
        unreachable-location~ «Leading» no run reaches `Leading` in any `P`
        unreachable-location~ «Done» no run reaches `Done` in any `P`
        dead-edge~ «S -> Leading on lead when id == N» no run takes this edge in any `P`
        unreachable-location~ «Leading» no run reaches `Leading` in any `P`
        unreachable-location~ «Done» no run reaches `Done` in any `P`
        dead-edge~ «S -> Leading on lead when id == 0 && v == 1» no run takes this edge in `P(0)`
    "#]]
    .assert_eq(&(with("id == N") + &with("id == 0 && v == 1")));
}

#[test]
fn an_edge_is_dead_only_if_all_its_copies_are() {
    expect![[r#"
        dead-edge~ «S -> S for i: 1..3 on none when v == i» no run takes this edge
        dead-edge~ «S -> S for i: 0..3 on dropped when i > 3» no run takes this edge: its guard is false for every value of `for`
    "#]].assert_eq(&findings(
        "accepting automaton A { var v: 0..3 initial location S
           S -> S for i: 0..3 on some when v == i
           S -> S for i: 1..3 on none when v == i
           S -> S for i: 0..3 on dropped when i > 3 }",
    ));
}

#[test]
fn a_small_search_suffices_although_some_copies_never_fire() {
    let mut fixture = Fixture::new(
        "accepting automaton A { var n: 0..999 initial location S
           S -> S for i: 0..1 on a when n >= 1000 * i do n = (n + 1) % 1000 }",
    );
    fixture.host.set_limits(Limits { max_states: 50, ..Limits::default() });
    assert_eq!(fixture.codes(), []);
}

#[test]
fn a_channel_that_nobody_answers_is_named() {
    expect![[r#"
        dead-edge «S -> S on ask[id]!» no run takes this edge in `P(2)`: no other process receives on `ask[2]`
        dead-edge~ «S -> S on tell[id]!» no run takes this edge in any `P`: no other process receives on `tell`
        dead-edge~ «ring?» no run takes this edge on `ring?`: no other process sends on `ring`
    "#]].assert_eq(&findings(
        "accepting automaton A { channel ask[3], tell[3], ring
           process P(id: 0..2) { initial location S S -> S on ask[id]! S -> S on tell[id]! }
           process Q { initial location S S -> S for i: 0..1 on ask[i]? S -> S on ring?, ask[0]? } }",
    ));
}

#[test]
fn an_empty_language_names_the_template() {
    expect![[r#"
        empty-language «A» `A` accepts no word: no location of any `P` is `accepting`
        empty-language «B» `B` accepts no word: no location of `Q` is `accepting`
    "#]].assert_eq(&findings(
        "automaton A { process P(id: 0..2) { initial location S } }
         automaton B { process T(id: int) { initial location S } accepting process P = T(1) process Q = T(2) }",
    ));
}

#[test]
fn a_fault_points_at_its_statement() {
    let text = "type Queue = record { items[2]: 0..2, length: 0..3 }
        accepting automaton A { var queue: Queue
          function push(id: 0..2) { queue.items[queue.length] = id; queue.length += 1 }
          process P(id: 0..2) { initial location S location T S -> T on ask[id] do push(id) }
          process Q { initial location S S -> S on more when queue.length == 2 do push(0) } }
        accepting automaton Endless { var n: 0..1 initial location S
          function spin() { while n == 0 {
            n = 0 } }
          S -> S on a do spin() }
        accepting automaton Open { var n: 0..1 initial location S invariant sign() >= 0
          function sign(): int { if n == 0 { return 0 } }
          S -> S on a do n = 1 }
        accepting automaton Own { channel c[2]
          process P(id: 0..2) { var n: 0..id initial location S S -> S on a when n < 2 do n += 1 }
          process Q { var i: 0..2 = 2 initial location S S -> S on c[i]! when i > 0 }
          process R { initial location S S -> S on c[0]?, c[1]? } }";
    expect![[r#"
        out-of-range «queue.items[queue.length] = id» `queue.items` is indexed with 2, outside 0..1, in `push`: [ask_0@0, ask_1@0, ask_2@0] (in `P(2)`, and likewise in every other `P`)
          «push(id)» called from this edge
          «push(0)» it also goes wrong when it is called from here
        out-of-range «while n == 0» a loop does not end within 1000000 rounds, in `spin`: [a@0]
          «spin()» called from this edge
        out-of-range «sign» `sign` ends without a result: [a@0]
          «sign() >= 0» called from this location
        out-of-range «n += 1» `P(0).n` becomes 1, outside 0..0: [a@0] (in `P(0)`, and likewise in `P(1)`)
        out-of-range «c[i]! when i > 0» `c` is indexed with 2, outside 0..1: [c_0@0]
    "#]].assert_eq(&findings(text));

    let mut fixture = Fixture::new(text);
    move_to(&mut fixture, "queue.items[$0queue.length] = id");
    let analysis = fixture.analysis();
    let offered = analysis.quick_fixes(main_path(), TextRange::empty(fixture.cursor)).unwrap();
    let script = Script::Witness(offered[0].witness.clone().unwrap().replay);
    assert!(
        analysis.simulate(main_path(), "A", &script).unwrap().unwrap().note.unwrap().contains("goes wrong")
    );
}

#[test]
fn a_fault_under_an_assertion_has_its_statement_and_its_run() {
    let model = "accepting automaton A { clock x var n: 0..2 = 2 initial location S
          function share(): int { var sixth: int = 6 / (n + 1); return 6 / n }
          S -> S on take when n > 0 && x == 1 reset x do n -= 1 }";
    let text = format!("{model} assert A avoids share() > 6 assert A reaches share() == 7");
    expect![[r#"
        out-of-range «return 6 / n» a number is divided by zero, in `share`, when an assertion calls it at time 2, after [take@1, take@2]
          «share() > 6» called from this condition
        undecided «assert A avoids share() > 6» whether this holds is undecided, because the condition cannot be evaluated: a number is divided by zero, in `share`
        undecided «assert A reaches share() == 7» whether this holds is undecided, because the condition cannot be evaluated: a number is divided by zero, in `share`
    "#]].assert_eq(&findings(&text));
    assert_eq!(findings(&text.replace("accepting a", "accepting timed a")), findings(&text));

    let mut fixture = Fixture::new("import \"a.irta\" assert A avoids share() > 6");
    fixture.set("a.irta", model);
    let fault = fixture.diagnostics().into_iter().find(|it| it.code == Code::OutOfRange).unwrap();
    assert_eq!((&fixture.text[fault.range], &model[fault.related[0].range]), ("share() > 6", "return 6 / n"));
}

#[test]
fn the_promise_covers_templates_values_functions_and_conditions() {
    expect![[r#"
        non-integer-reset «reset x» `P(0).x` can be reset at time 0.5: [a_0@0.5] (in `P(0)`, and likewise in every other `P`)
        non-integer-reset «reset x» `P(2).x` can be reset at time 1.5: [a_2@1.5] (in `P(2)`)
        non-integer-reset «reset x = 2» `x` can be set at time 0.5: [a@0.5]
        non-integer-reset «restart()» `x[1]` can be reset at time 0.5: [a@0.5]
        non-integer-rate-change «S -> S on pause when w < 1 do paused = true» `w` can be stopped at time 0.5: [pause@0.5]
        implicit-integer-reset «reset x» the guard does not show it, but `P(0).x` is never reset between two integer instants here: its source is entered at an integer instant, and no time passes there (in `P(0)`, and likewise in every other `P`)
    "#]].assert_eq(&findings(
        "accepting automaton All { process P(id: 0..2) { clock x initial location S location T
           S -> T on a[id] when x < 1 reset x } }
         accepting automaton One { process P(id: 0..2) { clock x initial location S location T
           S -> T on a[id] when 1 <= x <= 1 + id / 2 reset x } }
         accepting automaton Set { clock x initial location S S -> S on a when x < 1 reset x = 2 }
         accepting automaton Called { clock x[2] var i: 0..1 = 1 var n: 0..1 initial location S
           function restart() { reset x[i] }
           S -> S on a when x[0] < 1 do n = 1, restart() }
         accepting automaton Paused { stopwatch w var paused: bool initial location S stop w when paused
           S -> S on pause when w < 1 do paused = true }
         accepting automaton Implied { process P(id: 0..2) { clock x initial location S urgent location U
           S -> U on a when x == 1 U -> S on b reset x } }",
    ));
}

#[test]
fn a_large_family_has_short_findings() {
    let mut fixture = Fixture::new(
        "accepting timed automaton A { var n: 0..1 var turn: 0..200 function spoil() { n = 2 }
           process P(id: 0..199) { initial location S location T
             S -> T on a when turn == 0 do turn = id + 1 T -> T on b when id > 0 do spoil() } }",
    );
    let messages: Vec<String> = fixture.diagnostics().into_iter().map(|it| it.message).collect();
    move_to(&mut fixture, "location $0T");
    let location = fixture.hover();
    move_to(&mut fixture, "T -$0> T");
    expect![[r#"
        `n` becomes 2, outside 0..1, in `spoil`: [a@0, b@0] (in `P(1)`, and likewise in `P(2)`, `P(3)`, `P(4)` and 195 more)
        ```irta
        accepting location P.T
        ```

        - **Incomplete**: a run goes out of range, and what would follow that step is left out.
        - **Reachable**: in every `P`; the shortest way here for `P(0)` is `[a@0]`.
        - **Acceptance**: still possible from here.
        ```irta
        T -> T on b when id > 0 do spoil()
        ```

        - **Incomplete**: a run goes out of range, and what would follow that step is left out.
        - **Can fire**: in `P(1)`, `P(2)`, `P(3)` and 196 more, for example in `[a@0, b@0]`.
        - **Never fires**: in `P(0)`, its guard is always false."#]].assert_eq(&format!("{}\n{location}\n{}", messages.join("\n"), fixture.hover()));
}
