use super::*;
use crate::LensTarget;
use crate::fixture::{FIGURE, Fixture, main_path};

fn play(text: &str, moves: &[&str]) -> Simulation {
    let script = Script::Moves(moves.iter().map(|&code| code.to_owned()).collect());
    Fixture::new(text).analysis().simulate(main_path(), "A", &script).unwrap().unwrap()
}

fn labels(choices: &[Choice]) -> Vec<&str> {
    choices.iter().map(|choice| choice.label.as_str()).collect()
}

/// Opens the witness of the text's last lens, and checks that its timeline plays the same again.
fn open(text: &str) -> Simulation {
    let analysis = Fixture::new(text).analysis();
    let Some(LensTarget::Simulator(witness)) = analysis.lenses(main_path()).unwrap().pop().unwrap().target
    else {
        panic!("no witness in {text}");
    };
    let simulate = |script| analysis.simulate(main_path(), &witness.automaton, &script).unwrap().unwrap();
    let opened = simulate(Script::Witness(witness.replay.clone()));
    let again =
        simulate(Script::Moves(opened.timeline.iter().map(|played| played.choice.code.clone()).collect()));
    assert_eq!((&again.timeline, &again.values), (&opened.timeline, &opened.values));
    opened
}

#[test]
fn time_passes_and_edges_fire() {
    let start = play(FIGURE, &[]);
    assert_eq!(labels(&start.steps), ["a: S -> S"]);
    assert_eq!(labels(&start.delays)[..2], ["wait 0.5", "wait 1"]);
    assert_eq!(start.delays[1].detail.as_deref(), Some("enables a"));

    let later = play(FIGURE, &["delay 1", "step a: S -> T", "delay 1/3"]);
    assert_eq!((later.word.as_str(), later.now.as_str(), later.accepting), ("[a@1]", "4/3", true));
    let values: Vec<_> = later.values.iter().map(|it| (it.name.as_str(), it.value.as_str())).collect();
    assert_eq!(values, [("x", "4/3"), ("y", "1/3")]);
}

#[test]
fn a_script_stops_at_the_first_impossible_move() {
    let bounded = FIGURE.replace("location S", "location S invariant x <= 1");
    for (code, note) in [
        ("step a: S -> T", "`a: S -> T` is not possible at time 0.5"),
        ("delay 2", "an invariant allows a wait of at most 0.5"),
        ("delay soon", "`soon` is not a time: write it as 2, 0.5 or 1/3"),
    ] {
        let stopped = play(&bounded, &["delay 0.5", code, "delay 0.25"]);
        assert_eq!((stopped.timeline.len(), stopped.note.as_deref()), (1, Some(note)));
    }
}

#[test]
fn another_initial_location_can_be_chosen() {
    let text = FIGURE.replace("accepting location", "initial accepting location");
    assert_eq!(labels(&play(&text, &[]).steps), ["a: S -> S", "start in T"]);
    assert_eq!(play(&text, &["start in T"]).locations[0].name, "T");
}

#[test]
fn every_kind_of_witness_opens() {
    let with = |assertion: &str| open(&format!("{FIGURE}assert {assertion}"));
    assert!(with("A accepts [a@0.5, a@1]").accepting);
    assert_eq!(with("A accepts [a@1, b@3]").note.as_deref(), Some("`b` is not possible at time 3"));
    assert_eq!(with("A avoids T && x == 3").now, "3");
    assert_eq!(with("A is deterministic").steps.len(), 2);
    assert_eq!(with("hide(A, a) is empty").locations[0].name, "T");
    let operation = with("union(A, hide(A, b)) is empty");
    assert!(operation.accepting && operation.note.unwrap().contains("one-clock form"));
}

#[test]
fn a_witness_starts_where_its_condition_needs() {
    let opened = open(
        "automaton A { process P { initial accepting location S, T } process Q { initial accepting location U
         accepting location V U -> V on a } } assert A reaches P.T && Q.V",
    );
    assert_eq!(opened.locations.iter().map(|at| at.name.as_str()).collect::<Vec<_>>(), ["P.T", "Q.V"]);
}

#[test]
fn the_timeline_has_the_steps_of_the_trace() {
    let text = "automaton A { clock x int n in 0..3 initial accepting location S
        S -> S on tau when x == 1 && n < 3 reset x do n = n + 1 } assert A reaches n == 2";
    let analysis = Fixture::new(text).analysis();
    let witness = analysis.answer(main_path(), 0).unwrap().unwrap().witness.unwrap();
    let trace = analysis.trace(main_path(), &witness, 10).unwrap().unwrap();
    assert_eq!(trace.steps[1].changes, [("n".to_owned(), 2)]);
    assert_eq!(Vec::from_iter(open(text).timeline.into_iter().filter_map(|played| played.step)), trace.steps);
}
