//! Small models whose answers are known, and which random ones seldom resemble.

use irta_automata::routines::FlatModel;
use irta_automata::*;

use crate::harness::{budget, system};
use crate::sketch::sketch;

fn timed(text: &str) -> System {
    System::timed(sketch(text).into())
}

fn at(location: usize) -> Expr {
    Expr::At(LocationRef::new(0, location))
}

fn ending(system: &System, runs: Runs) -> Option<CourseEnding> {
    system.sustaining(&Expr::Bool(true), runs, &budget()).unwrap().map(|course| course.ending)
}

fn limit(value: i64, reached: bool) -> Limit {
    Limit { value, reached }
}

#[test]
fn a_loop_whose_delays_must_shrink_still_diverges() {
    let system = timed(
        "clock x, y
         initial location S invariant x <= 1
         location A invariant x <= 1
         location B invariant y < 1
         S -> A on c when x > 0 && x < 1 reset y
         A -> B on a when x == 1 reset x
         B -> A on b when x > 0 && y < 1 reset y",
    );
    assert!(matches!(ending(&system, Runs::Divergent), Some(CourseEnding::Loop(_))));
}

#[test]
fn a_loop_that_takes_time_is_found_beside_one_that_takes_none() {
    let text = "clock x, y
         initial location A invariant y <= 1
         A -> A on a when x <= 0 reset x, y";
    assert_eq!(ending(&timed(text), Runs::Divergent), None);
    let both = timed(&format!("{text}\nA -> A on b reset x, y"));
    let course = both.sustaining(&Expr::Bool(true), Runs::Divergent, &budget()).unwrap().unwrap();
    let CourseEnding::Loop(from) = course.ending else { panic!("{course:?}") };
    assert!(course.run.steps[from..].iter().any(|step| step.action.as_deref() == Some("b")));
}

#[test]
fn a_covered_zone_closes_no_cycle() {
    // Each round uses up some of `y`, so each zone lies within the one before.
    let system = timed(
        "clock x, y
         initial location A invariant y <= 5
         location Done
         A -> A on a when x >= 1 reset x
         A -> Done on b",
    );
    let claim = Eventually { trigger: None, goal: &at(1), within: None, runs: Runs::Maximal };
    assert_eq!(system.evasion(claim, &budget()), Ok(None));
    assert_eq!(system.evasion(Eventually { within: Some(5), ..claim }, &budget()), Ok(None));
    let late = system.evasion(Eventually { within: Some(4), ..claim }, &budget()).unwrap().unwrap();
    assert_eq!((late.ending, late.run.end), (CourseEnding::State, Time::integer(5)));
}

#[test]
fn a_difference_blocks_a_loop_only_while_its_other_clock_is_reset() {
    let text = "clock x, y, z
         initial location A invariant z <= 1 && x - y <= 3
         A -> A on a reset y, z";
    assert_eq!(ending(&timed(text), Runs::Divergent), None);
    let spared = timed(&format!("{text}\nA -> A on b reset z"));
    assert!(matches!(ending(&spared, Runs::Divergent), Some(CourseEnding::Loop(_))));
}

#[test]
fn a_run_can_pass_a_goal_by() {
    let system = timed(
        "clock x, y
         initial location A invariant x <= 2
         location B
         A -> B on a reset y
         B -> B on b when x < 0",
    );
    let corner = |y| {
        let tests =
            [Expr::clock(ClockId(0), Comparison::AtLeast, 3), Expr::clock(ClockId(1), Comparison::AtMost, y)];
        let claim =
            Eventually { trigger: None, goal: &Expr::all(tests), within: None, runs: Runs::Divergent };
        system.evasion(claim, &budget()).unwrap().map(|course| course.ending)
    };
    assert_eq!((corner(2), corner(3)), (Some(CourseEnding::Idle), None));
}

#[test]
fn a_line_has_its_best_and_worst_times() {
    let line = timed(
        "clock x, total
         initial location Cut invariant x <= 3
         location Sand invariant x < 4
         location Done invariant x <= 0
         Cut -> Sand on next when x > 1 reset x
         Sand -> Done on next when x >= 2 reset x",
    );
    let timing = line.timing(LocationRef::new(0, 2), &[ClockId(0), ClockId(1)], &budget()).unwrap().unwrap();
    let range = |least, most| ClockRange { least, most: Some(most) };
    let clocks = vec![range(limit(0, true), limit(0, true)), range(limit(3, false), limit(7, false))];
    assert_eq!(timing, LocationTiming { earliest: limit(3, false), clocks });
    assert_eq!(line.longest_delay(&at(1), &at(2), &budget()).unwrap().limit(), Some(limit(4, false)));
}

#[test]
fn a_stopwatch_adds_up_exactly_far_beyond_its_constants() {
    let mut text = String::from("clock x\nstopwatch w\ninitial location Start invariant x <= 0\n");
    for round in 0..30 {
        let before = if round == 0 { "Start".to_owned() } else { format!("Rest{}", round - 1) };
        text += &format!(
            "location Work{round} invariant x <= 1000
             location Rest{round} invariant x <= 7 stop w
             {before} -> Work{round} on go when x == {} reset x
             Work{round} -> Rest{round} on short when x == 3 reset x
             Work{round} -> Rest{round} on long when x == 1000 reset x\n",
            if round == 0 { 0 } else { 7 }
        );
    }
    let system = system(&sketch(&text));
    let bound =
        |extremum| system.measure(extremum, Quantity::Clock(ClockId(1)), &at(60), &budget()).unwrap().limit();
    assert_eq!(
        (bound(Extremum::Min), bound(Extremum::Max)),
        (Some(limit(90, true)), Some(limit(30_000, true)))
    );
}

#[test]
fn a_search_that_is_cut_off_gives_no_verdict() {
    let mut model = FlatModel::from(sketch(
        "clock x, y
         initial location A invariant x <= 1 && y <= 500
         location Done
         A -> A on a when x == 1 reset x
         A -> Done on b when y == 500",
    ));
    let (time, timelock) = (model.time(), model.timelock());
    let (small, claim) = (
        Budget { max_states: 50, ..budget() },
        Eventually { trigger: None, goal: &at(1), within: None, runs: Runs::Maximal },
    );
    for system in [System::of_model(model.clone(), None), system(&model).over(&model)] {
        let latest = |budget| system.measure(Extremum::Max, Quantity::Clock(time), &at(0), budget);
        assert_eq!(system.evasion(claim, &small), Err(NoAnswer::OutOfStates(50)));
        assert_eq!(system.course_to(&timelock, &small), Err(NoAnswer::OutOfStates(50)));
        assert_eq!(latest(&small), Err(NoAnswer::OutOfStates(50)));
        assert_eq!(system.evasion(claim, &budget()), Ok(None));
        assert_eq!(system.course_to(&timelock, &budget()), Ok(None));
        assert_eq!(latest(&budget()).unwrap().limit(), Some(limit(500, true)));
    }
}

#[test]
fn a_condition_without_a_value_gives_no_verdict() {
    let model = sketch("clock x\ninitial location A invariant x <= 1\nlocation B\nA -> B on a");
    let broken = Expr::Arithmetic(Arithmetic::Divide, Expr::Int(1).into(), at(0).into());
    let never = Expr::all([broken, Expr::Bool(true), Expr::clock(ClockId(0), Comparison::Less, 0)]);
    for system in [System::timed(model.clone().into()), system(&model)] {
        let claim = |trigger, goal| Eventually { trigger, goal, within: None, runs: Runs::Divergent };
        let answers = [
            system.course_to(&never, &budget()).err(),
            system.evasion(claim(None, &never), &budget()).err(),
            system.evasion(claim(Some(&never), &at(1)), &budget()).err(),
            system.measure(Extremum::Min, Quantity::Clock(ClockId(0)), &never, &budget()).err(),
            system.longest_delay(&at(0), &never, &budget()).err(),
        ];
        for answer in answers {
            assert!(
                answer.as_ref().is_some_and(|it| it.to_string().contains("cannot be evaluated")),
                "{answer:?}"
            );
        }
    }
}

#[test]
fn a_hidden_action_is_silent_in_a_course_and_in_a_clash() {
    let model =
        sketch("clock x\ninitial location A invariant x <= 2\nA -> A on a when x == 2 reset x\nA -> A on b");
    for system in [System::timed(model.clone().into()), system(&model)] {
        assert_eq!(system.any_clash(&budget()), Ok(None));
        let hidden = system.hide(vec!["a".to_owned()]);
        assert!(matches!(hidden.any_clash(&budget()), Ok(Some(Clash::UnforcedTau { .. }))));
        let course = hidden.sustaining(&Expr::Bool(true), Runs::Divergent, &budget()).unwrap().unwrap();
        assert!(course.run.steps.iter().any(|step| step.action.is_none()), "{course:?}");
        assert_eq!(Simulator::new(&model, &budget()).replay_course(&course).unwrap().stuck, None);
    }
}

#[test]
fn nothing_holds_for_want_of_a_start() {
    let model = sketch("clock x\ninitial location A invariant x >= 1");
    let claim = Eventually { trigger: None, goal: &at(0), within: None, runs: Runs::Maximal };
    for system in [System::timed(model.clone().into()), system(&model)] {
        let refusal = system.evasion(claim, &budget()).unwrap_err();
        assert_eq!(refusal.to_string(), "no initial location meets its invariant");
    }
}
