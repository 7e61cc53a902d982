//! Models on which a zone engine is known to go wrong.

use irta_automata::*;

use super::zones;
use crate::harness::budget;
use crate::sketch::sketch;
use crate::witness::ends_in;

fn accepted(text: &str) -> Option<String> {
    zones(&sketch(text)).accepted_word(&budget()).unwrap().map(|run| run.to_string())
}

/// Bouyer's automaton: both differences equal the time of the first step, however often the loop
/// runs, but extrapolation by the largest constant forgets that.
#[test]
fn differences_survive_the_abstraction() {
    let model = |last_guard: &str| {
        format!(
            "clock x1, x2, x3, x4
            initial location A
            location B, C, D, E, F, G
            accepting location Error
            A -> B on a when x3 <= 3 reset x1, x3
            B -> C on a when x2 == 3 reset x2
            C -> D on a when x1 == 2 reset x1
            D -> C on a when x2 == 2 reset x2
            C -> E on a when x1 == 2 reset x1
            E -> F on a when x2 == 2 reset x2
            F -> G on a when x1 == 3 reset x1
            G -> Error on a when {last_guard}"
        )
    };
    assert_eq!(accepted(&model("x2 - x1 > 2 && x4 - x3 < 2")), None);
    assert_eq!(
        accepted(&model("x2 - x1 > 2 && x4 - x3 < 3")).unwrap(),
        "[a@2.5, a@3, a@4.5, a@5, a@7.5, a@8]"
    );
}

#[test]
fn times_are_integers_wherever_a_path_allows() {
    // The earliest choice for `a`, just after 0, would force a fraction on `b`.
    let chain = "clock x, y
        initial location A
        location B, C
        accepting location D
        A -> B on a when x > 0 reset y
        B -> C on b when y == 1";
    assert_eq!(accepted(&format!("{chain}\nC -> D on c when x < 3")).unwrap(), "[a@1, b@2, c@2]");
    assert_eq!(
        accepted(&format!("{chain}\nC -> D on c when x < 2 && y > 1")).unwrap(),
        "[a@0.5, b@1.5, c@1.75]"
    );
}

#[test]
fn a_run_ends_with_its_last_step_unless_the_goal_needs_a_delay() {
    let system = zones(&sketch("clock x\ninitial location A\nlocation B\nA -> B on a when x > 0 && x < 1"));
    let (at, half) = (LocationRef::new(0, 1), Time::parse("0.5").unwrap());
    assert_eq!(system.survey(&budget()).unwrap().run_to_location(at).unwrap().end, half);
    let late = Expr::all([Expr::At(at), Expr::clock(ClockId(0), Comparison::Greater, 2)]);
    assert_eq!(system.run_to(&late, &budget()).unwrap().unwrap().end, Time::integer(3));
}

#[test]
fn a_long_run_squeezed_into_one_time_unit_has_times() {
    let mut model = sketch("clock x, y\ninitial location A\nA -> A on a when y > 0 && x < 1 reset y");
    let process = &mut model.processes[0];
    process.locations.extend(vec![Location::default(); 5000]);
    let step =
        |index| Edge { source: LocationId(index), target: LocationId(index + 1), ..process.edges[0].clone() };
    process.edges = (0..5000).map(step).collect();
    process.locations[5000].accepting = true;
    let run = zones(&model).accepted_word(&budget()).unwrap().unwrap();
    assert_eq!(run.end.to_string(), "0.9999");
    ends_in(&model, &run, &[], |machine, at| machine.is_accepting(at)).unwrap();
}

/// Each stage has a short way with a small zone and a long way with one that covers it, so a search
/// by length alone expands exponentially many zones.
#[test]
fn the_search_leaves_an_order_that_wastes_its_work() {
    const STAGES: usize = 24;
    let mut text = String::from("initial location S0\n");
    for stage in 0..STAGES {
        text += &format!("clock x{stage}\nlocation D{stage}, S{}\n", stage + 1);
    }
    text += "accepting location End\n";
    for stage in 0..STAGES {
        let next = stage + 1;
        text +=
            &format!("S{stage} -> S{next} on a reset x{stage}\nS{stage} -> D{stage} on a reset x{stage}\n");
        text += &format!("D{stage} -> S{next} on a\nS{STAGES} -> End on a when x{stage} == 1\n");
    }
    let mut model = sketch(&text);
    let stops = |location: &&mut Location| location.name.starts_with('S');
    model.processes[0].locations.iter_mut().filter(stops).for_each(|location| location.urgent = true);
    let survey = zones(&model).survey(&budget()).unwrap();
    assert_eq!(survey.discrete_states(), Ok(2 * STAGES + 2));
    let end = LocationRef::new(0, 2 * STAGES + 1);
    assert!(!survey.has_shortest_run_to(end) && survey.has_shortest_run_to(LocationRef::new(0, 1)));
    let run = survey.accepted_run().unwrap();
    ends_in(&model, &run, &[], |machine, at| machine.is_accepting(at)).unwrap();
}

const OFFSET_TICKS: &str = "clock x
    initial accepting location Idle
    accepting location Ticking invariant x <= 3
    Idle -> Ticking on a reset x
    Ticking -> Ticking on tau when x == 3 reset x
    Ticking -> Idle on b when x == 0";

#[test]
fn a_monitor_crosses_a_long_silence_at_once() {
    let system = zones(&sketch(OFFSET_TICKS));
    let mut monitor = system.monitor(&budget()).unwrap();
    let time = |text| Time::parse(text).unwrap();
    assert_eq!(monitor.step(0, time("0.25")), Ok(true));
    assert_eq!(monitor.step(1, time("3000000000001.25")), Ok(false));
    let expected = monitor.expected(Some(time("3000000000001.25"))).unwrap();
    assert!(expected.iter().any(|next| next.to_string() == "`b` at 3000000000003.25"), "{expected:?}");
    assert_eq!(monitor.step(1, time("3000000000003.25")), Ok(true));
}

#[test]
fn a_monitor_keeps_up_with_ever_new_denominators() {
    let system = zones(&sketch("clock x\ninitial accepting location A\nA -> A on a when x < 1 reset x"));
    let mut monitor = system.monitor(&budget()).unwrap();
    for index in 1..500 {
        let time = Time::fraction(index * index + 1, index).unwrap();
        assert_eq!(
            monitor.step(0, time.checked_sub(Time::fraction(3, 2).unwrap()).unwrap()),
            Ok(true),
            "{time}"
        );
    }
    assert_eq!(monitor.step(0, Time::integer(499)), Ok(false));
}

#[test]
fn a_timed_automaton_that_is_not_deterministic_has_no_complement() {
    let complement =
        zones(&sketch("clock x\ninitial location A\nA -> A on a reset x\nA -> A on a")).complement();
    let refusals = [complement.accepted_word(&budget()), complement.rejected_word(&budget())];
    assert!(refusals.iter().all(|answer| matches!(answer, Err(NoAnswer::Unsupported(_)))), "{refusals:?}");
}
