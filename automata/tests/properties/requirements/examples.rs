//! Specifications on which one part of the argument turns.

use std::sync::Arc;

use irta_automata::*;

use crate::harness::{budget, system};
use crate::sketch::sketch;

fn timed(text: &str) -> System {
    System::timed(Arc::new(sketch(text)))
}

fn time(text: &str) -> Time {
    Time::parse(text).unwrap()
}

/// Any one `a` must be followed by a `b` between 2 and 5 later, and it must be guessed which.
const SOME_PAIR: &str = "clock x
    initial location Before
    location Between
    accepting location After
    Before -> Before on a
    Before -> Between on a reset x
    Between -> Between on a
    Between -> After on b when x >= 2 && x <= 5";

fn pair(window: &str) -> System {
    timed(&format!(
        "clock y
        initial location S
        location T
        accepting location U
        S -> T on a reset y
        T -> U on b when {window}"
    ))
}

#[test]
fn an_under_approximation_proves_what_has_room() {
    let inclusion = pair("y >= 3 && y <= 4").inclusion(&timed(SOME_PAIR), &budget());
    assert_eq!(
        inclusion,
        Inclusion {
            counterexample: Ok(None),
            argument: Some(Argument::Approximation(Side::Under, time("1")))
        }
    );
}

#[test]
fn the_tick_is_halved_until_the_counterexample_is_real() {
    // The two halves overlap by one unit, which a tick of 1 takes from each.
    let halves = timed(
        "clock x
        initial location S
        location Early, Late
        accepting location U
        S -> Early on a reset x
        S -> Late on a reset x
        Early -> U on b when x < 3
        Late -> U on b when x > 2",
    );
    let inclusion = pair("y <= 7").inclusion(&halves, &budget());
    assert_eq!(inclusion.counterexample, Ok(None));
    assert_eq!(inclusion.argument, Some(Argument::Approximation(Side::Under, time("0.5"))));
    let word = pair("y >= 2 && y <= 6").word_outside(&timed(SOME_PAIR), &budget()).unwrap().unwrap();
    assert_eq!(timed(SOME_PAIR).accepts(&word, &budget()), Ok(false), "{word}");
}

#[test]
fn what_fits_exactly_ends_undecided_with_the_precision_reached() {
    let small = Budget { max_states: 3000, ..budget() };
    let Inclusion { counterexample, argument } =
        pair("y >= 2 && y <= 5").inclusion(&timed(SOME_PAIR), &small);
    assert_eq!(counterexample, Err(NoAnswer::OutOfStates(3000)));
    assert!(matches!(argument, Some(Argument::Approximation(_, tick)) if tick < time("0.5")), "{argument:?}");
}

#[test]
fn a_long_chain_of_forced_ticks_is_not_taken_for_an_endless_one() {
    let counting = |end: &str| {
        timed(&format!(
            "clock t, x
            initial accepting location Idle
            location Counting invariant t <= 1
            Idle -> Counting on a reset t, x
            Counting -> Counting on tau when t == 1 && x < 100 reset t
            Counting -> {end} on tau when t == 1 && x >= 100 reset t
            Counting -> Idle on tau when t == 1 && x < 0"
        ))
    };
    let once = timed("initial location S\naccepting location T\nS -> T on a");
    assert_eq!(once.word_outside(&counting("Idle"), &budget()), Ok(None));
    assert_eq!(
        once.word_outside(&counting("Counting"), &budget()).unwrap().unwrap().word().to_string(),
        "[a@0]"
    );
}

const DEADLINE: &str = "clock x
    initial location Idle
    location Busy invariant x <= 5
    Idle -> Busy on req reset x
    Busy -> Busy on req
    Busy -> Idle on ack";

#[test]
fn silence_misses_a_deadline() {
    let dies = timed("initial location S\nlocation T, Dead\nS -> T on req\nT -> Dead on crash");
    let Violation { run, breach } =
        dies.satisfaction(&timed(DEADLINE), &budget()).counterexample.unwrap().unwrap();
    assert_eq!((run.to_string(), run.end), ("[req@0]".to_owned(), time("6")));
    assert_eq!(breach.to_string(), "`ack` was due by 5");
}

#[test]
fn each_action_is_due_by_the_end_of_its_own_window() {
    let mute = timed("initial location S\nlocation T\nS -> T on req");
    let breach = |edges: &str| {
        let requirement = timed(&DEADLINE.replace("Busy -> Idle on ack", edges));
        mute.satisfaction(&requirement, &budget()).counterexample.unwrap().unwrap().breach.to_string()
    };
    let early = "Busy -> Idle on ack when x < 2";
    assert_eq!(breach(early), "`ack` was due before 2, and without that time cannot pass 5");
    assert_eq!(
        breach(&format!("{early}\nBusy -> Idle on nak, end")),
        "`nak` or `end` was due by 5, or `ack` before 2"
    );
}

#[test]
fn an_action_that_the_requirement_hides_is_not_the_subject_s() {
    let requirement = timed(
        "clock x\ninitial location S invariant x <= 1\nS -> S on beat when x == 1 reset x\nS -> S on a when x < 1",
    );
    let subject = timed("initial location S\nS -> S on beat");
    assert_eq!(
        subject.satisfaction(&requirement.clone().hide(vec!["beat".into()]), &budget()).counterexample,
        Ok(None)
    );
    assert!(subject.satisfaction(&requirement, &budget()).counterexample.unwrap().is_some());
}

#[test]
fn a_complement_is_no_requirement() {
    let refusal = timed(DEADLINE).satisfaction(&timed(DEADLINE).complement(), &budget()).counterexample;
    assert!(matches!(refusal, Err(NoAnswer::Unsupported(_))), "{refusal:?}");
}

#[test]
fn the_antichain_spares_the_sets_that_contain_a_known_one() {
    let mut text = String::from("initial accepting location L0\nL0 -> L0 on a, b\n");
    for index in 1..=14 {
        let actions = if index == 1 { "a" } else { "a, b" };
        text += &format!(
            "accepting location L{index}\nL{} -> L{index} on {actions}\nL{index} -> L{index} on c{index}\n",
            index - 1
        );
    }
    let anything = timed("clock y\ninitial accepting location S\nS -> S on a, b when y > 0 reset y");
    let answer = |antichain| {
        let mut tuning = Tuning::default();
        tuning.antichain = antichain;
        anything
            .clone()
            .tuned(tuning)
            .word_outside(&system(&sketch(&text)), &Budget { max_states: 500, ..budget() })
    };
    assert_eq!((answer(true), answer(false)), (Ok(None), Err(NoAnswer::OutOfStates(500))));
}

#[test]
fn without_actions_the_empty_word_is_the_only_one() {
    assert_eq!(timed("clock x\ninitial accepting location S").rejected_word(&budget()), Ok(None));
    assert_eq!(timed("clock x\ninitial location S").rejected_word(&budget()), Ok(Some(Run::default())));
}
