//! The simulator's walks and findings on seeded random models. The oracles are the searches and the readers of
//! words, which share no code with it but the successor function.

use std::sync::Arc;

use fastrand::Rng;
use irta_automata::{
    ActionId, Automaton, Budget, Edge, LocationRef, Participant, ProcessId, Promise, RunStep, Simulator,
    Synchronisation, System, WordRuns,
};

use super::random_models::generate::{self, Shape};
use super::random_models::{any_kind, disguise, seeds};
use crate::fixture::{Fixture, main_path};
use crate::{Ending, Limits, Outcome, Playback, Script, Sequel, Simulation, TextEdit, Tone};

fn random_model(name: &str, rng: &mut Rng) -> Automaton {
    let shape = any_kind(Shape::random(rng), rng);
    Automaton { name: name.to_owned(), ..generate::automaton(rng, shape) }
}

fn fixture(text: &str) -> Fixture {
    println!("{text}");
    let mut fixture = Fixture::new(text);
    fixture.host.set_limits(Limits { max_states: 3_000, timeout: None, ..Limits::default() });
    fixture
}

fn walk(fixture: &Fixture, moves: Vec<String>, seed: u64) -> Option<Simulation> {
    let playback = Playback { sequel: Some(Sequel::Walk { seed, steps: 6 }), ..Playback::default() };
    fixture.analysis().simulate_with(main_path(), "A", &Script::Moves(moves), &playback).unwrap().ok()
}

fn codes(simulation: &Simulation) -> Vec<String> {
    simulation.timeline.iter().map(|played| played.choice.code.clone()).collect()
}

fn outcome(fixture: &Fixture, index: usize) -> Outcome {
    fixture.analysis().answer(main_path(), index).unwrap().unwrap().outcome
}

#[test]
fn a_walk_replays_and_its_assertions_hold() {
    let (mut held, mut locked) = (0, 0);
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let mut model = random_model("A", &mut rng);
        disguise(&mut model, &mut rng);
        let plain = fixture(&model.to_string());
        let Some(first) = walk(&plain, Vec::new(), seed) else { continue };
        assert_eq!(walk(&plain, Vec::new(), seed).as_ref(), Some(&first));
        let whole = walk(&plain, codes(&first), seed + 1).unwrap();
        assert!(whole.timeline.starts_with(&first.timeline));
        let again =
            plain.analysis().simulate(main_path(), "A", &Script::Moves(codes(&whole))).unwrap().unwrap();
        assert_eq!((&again.timeline, &again.values), (&whole.timeline, &whole.values));
        assert!(first.run.steps.len() == 6 || first.note.is_some());

        let proposals =
            plain.analysis().assertions_for(main_path(), "A", &whole).unwrap().unwrap_or_default();
        let mut texts =
            Vec::from_iter(proposals.into_iter().map(|it| TextEdit::apply(&[it.edit], &plain.text)));
        if !texts.is_empty() && matches!(whole.ending, Ending::Deadlock | Ending::Timelock) {
            assert!(whole.note.unwrap().contains("no step is possible"));
            texts.push(format!("{model}\nassert A reaches deadlock"));
            locked += 1;
        }
        for text in texts {
            match outcome(&fixture(&text), 0) {
                Outcome::Holds => held += 1,
                other => assert!(matches!(other, Outcome::Undecided(..)), "{other:?}"),
            }
        }
    }
    assert!(held >= seeds(60).end && locked > 0, "only {held} assertions held, and {locked} walks got stuck");
}

/// With an action `probe` that is possible only in this location, and with every location accepting.
fn probed(model: &Automaton, at: LocationRef) -> Automaton {
    let (mut model, action) = (model.clone(), ActionId::new(model.actions.len()));
    model.actions.push("probe".to_owned());
    for (place, _) in model.clone().locations() {
        let (process, here) = (&mut model.processes[place.process.index()], place.location);
        process.locations[here.index()].accepting = true;
        if place.process != at.process || place == at {
            process.edges.push(Edge { source: here, target: here, label: Some(action), ..Edge::default() });
        }
    }
    let member = |index| Participant { process: ProcessId::new(index), action, optional: false };
    let participants = (0..model.processes.len()).map(member).collect();
    model.syncs.push(Synchronisation { label: Some(action), urgent: false, participants });
    model
}

#[test]
fn a_word_leads_to_the_locations_in_which_a_probe_can_follow_it() {
    let (budget, mut occupied) = (&Budget { max_states: 20_000, ..Budget::default() }, 0);
    for seed in seeds(80) {
        let mut rng = Rng::with_seed(seed);
        let shape = Shape { silent: rng.bool(), timed: rng.u8(..4) == 0, ..Shape::random(&mut rng) };
        let model = Automaton { name: "A".to_owned(), ..generate::automaton(&mut rng, shape) };
        let Some(walked) = walk(&fixture(&model.to_string()), Vec::new(), seed) else { continue };
        let simulator = Simulator::new(&model, budget);
        let (mut runs, mut word) = (WordRuns::new(&simulator).unwrap(), walked.run.word());
        let read = word.steps.iter().try_for_each(|it| runs.read(it.action.as_ref().unwrap(), it.time));
        if read.and_then(|()| runs.wait_until(walked.run.end)).is_err() {
            continue;
        }
        word.steps.push(RunStep {
            action: Some("probe".to_owned()),
            time: walked.run.end,
            edges: Vec::new(),
        });
        for (at, _) in model.locations() {
            let probed = probed(&model, at);
            let system = System::new(Arc::new(probed.clone()), &Promise::check(&probed, budget));
            let (Ok(is_possible), is_listed) =
                (system.accepts(&word, budget), runs.locations().contains(&at))
            else {
                continue;
            };
            assert!(is_listed == is_possible || is_possible && !runs.is_complete(), "{at:?} after {word}");
            occupied += u64::from(is_listed);
        }
    }
    assert!(occupied >= seeds(60).end, "only {occupied} locations were occupied");
}

#[test]
fn a_finding_is_marked_and_never_contradicts_the_verdict_after_an_edit() {
    let (mut marked, mut upheld, mut outdated) = (0, 0, 0);
    for seed in seeds(30) {
        let mut rng = Rng::with_seed(seed);
        let (mut model, mut other) = (random_model("A", &mut rng), random_model("B", &mut rng));
        let [first, second] =
            [(); 2].map(|()| generate::condition(&mut rng, &model).display(&model).to_string());
        let claims = [
            format!("avoids {first}"),
            format!("reaches {second}"),
            format!("after {first} eventually {second}"),
            format!("eventually {first} within 2"),
            format!("sustains {second}"),
        ];
        let others =
            ["avoids deadlock", "is empty", "is universal", "is deterministic", "refines B", "satisfies B"];
        let assertions = Vec::from_iter(
            claims.iter().map(String::as_str).chain(others).map(|it| format!("assert A {it}\n")),
        );
        let before = fixture(&format!("{model}\n{other}\n{}", assertions.concat()));
        let edges = &mut [&mut model, &mut other][rng.usize(..3) / 2].processes[0].edges;
        if let Some(edge) = rng.choice(edges.iter_mut()) {
            edge.guard = irta_automata::Expr::Bool(!edge.resets.is_empty() || rng.bool());
        }
        let after = fixture(&format!("{model}\n{other}\n{}", assertions.concat()));
        for (index, assertion) in assertions.iter().enumerate() {
            let answer = before.analysis().answer(main_path(), index).unwrap().unwrap();
            let Some(witness) = answer.witness else { continue };
            let play = |it: &Fixture, script| {
                it.analysis().simulate(main_path(), &witness.automaton, &script).unwrap()
            };
            let Ok(opened) = play(&before, Script::Witness(witness.replay.clone())) else { continue };
            let (moves, finding) = (codes(&opened), opened.finding.unwrap());
            assert!(finding.marks.is_some(), "{assertion}: {finding:?}");
            assert_eq!(finding.tone == Tone::Witness, answer.outcome == Outcome::Holds, "{assertion}");
            marked += 1;
            let reopened = play(&after, Script::Reopened { witness: witness.replay.clone(), moves });
            match (reopened.ok().map(|it| it.finding.unwrap().tone), outcome(&after, index)) {
                (None | Some(Tone::Outdated), _) => outdated += 1,
                (Some(Tone::Failure), Outcome::Fails) | (Some(Tone::Witness), Outcome::Holds) => upheld += 1,
                (tone, now) => {
                    assert!(matches!(now, Outcome::Undecided(..)), "{assertion}: {tone:?}, {now:?}")
                }
            }
        }
    }
    assert!(marked >= seeds(100).end && upheld > 0 && outdated > 0, "{marked}, {upheld} and {outdated}");
}
