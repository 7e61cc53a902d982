//! Every feature on seeded random models, through their text. The engines have an oracle of their own:
//! these tests check that the features agree with each other and with the concrete simulator.

#[path = "../../../automata/tests/properties/generate.rs"]
pub(super) mod generate;

use std::sync::Arc;

use fastrand::Rng;
use generate::Shape;
use irta_automata::{Automaton, Budget, ClockId, Expr, ProcessId, Promise, System};

use crate::fixture::{Fixture, main_path};
use crate::{
    Code, Failure, LensTarget, Limits, ModelAssertion, Rewrite, RewriteKind, Script, Severity, TextEdit,
    TextRange, TextSize, View,
};

/// `count` seeds, times `IRTA_SEEDS`.
pub(super) fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("IRTA_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

/// Checks files that hold an automaton `A` and assertions on it.
fn for_each_file(
    count: u64,
    adjust: impl Fn(Shape, &mut Rng) -> Shape,
    mut check: impl FnMut(Fixture, &mut Rng),
) {
    for seed in seeds(count) {
        let mut rng = Rng::with_seed(seed);
        let shape = adjust(Shape::random(&mut rng), &mut rng);
        let model = Automaton { name: "A".to_owned(), ..generate::automaton(&mut rng, shape) };
        let mut text = format!("{model}\nassert A is empty\n");
        for verb in ["reaches", "avoids"] {
            text += &format!("assert A {verb} {}\n", generate::condition(&mut rng, &model).display(&model));
        }
        // The harness shows what is printed only for a test that fails.
        println!("seed {seed}:\n{text}");
        let mut fixture = Fixture::new(&text);
        fixture.host.set_limits(Limits { max_states: 5_000, timeout: None, ..Limits::default() });
        check(fixture, &mut rng);
    }
}

pub(super) fn any_kind(shape: Shape, rng: &mut Rng) -> Shape {
    Shape { timed: rng.u8(..4) == 0, faults: rng.u8(..4) == 0, sloppy: rng.bool(), ..shape }
}

/// Gives every part a name that looks like syntax, and moves variables into processes.
pub(super) fn disguise(model: &mut Automaton, rng: &mut Rng) {
    const NAMES: &str = "on,when,reset,do,stop,invariant,location,initial,urgent,sync,process,clock,int,in,\
                         assert,const,automaton,timed,and,or,not,tau,true,a b,P.x,1,//,é";
    fn rename<'a>(names: impl Iterator<Item = &'a mut String>, rng: &mut Rng) {
        let mut free: Vec<&str> = NAMES.split(',').collect();
        names.for_each(|name| *name = free.swap_remove(rng.usize(..free.len())).to_owned());
    }
    rename(model.actions.iter_mut(), rng);
    rename(model.processes.iter_mut().filter_map(|process| process.name.as_mut()), rng);
    for process in &mut model.processes {
        rename(process.locations.iter_mut().map(|location| &mut location.name), rng);
    }
    let clocks = model.clocks.iter_mut().map(|clock| &mut clock.name);
    rename(clocks.chain(model.ints.iter_mut().map(|int| &mut int.name)), rng);
    if !model.is_network() {
        return;
    }
    for index in 0..model.clocks.len() {
        // `reset` and `stop` cannot name the clock of another process.
        let (clock, owner) = (ClockId::new(index), ProcessId::new(rng.usize(..model.processes.len())));
        let resets = model.edges().filter(|(_, edge)| edge.resets.contains(&clock)).map(|(at, _)| at.process);
        let stops = model.locations().filter(|(_, it)| it.stops.contains(&clock)).map(|(at, _)| at.process);
        let is_own = resets.chain(stops).all(|process| process == owner);
        model.clocks[index].owner = is_own.then_some(owner);
    }
    for int in &mut model.ints {
        int.owner = rng.bool().then(|| ProcessId::new(rng.usize(..model.processes.len())));
    }
}

#[test]
fn a_printed_model_reads_back_with_the_same_meaning() {
    let (budget, mut decided) = (&Budget::default(), 0);
    for seed in seeds(150) {
        let mut rng = Rng::with_seed(seed);
        let shape = Shape { faults: false, ..any_kind(Shape::random(&mut rng), &mut rng) };
        let mut model = generate::automaton(&mut rng, shape);
        let condition = generate::condition(&mut rng, &model);
        disguise(&mut model, &mut rng);
        let text = format!("{model}\nassert A reaches {}\n", condition.display(&model));
        println!("seed {seed}:\n{text}");
        let read = Fixture::new(&text).analysis().model(main_path(), "A").unwrap().unwrap();
        let [ModelAssertion::Reaches(read_condition)] = &read.assertions[..] else { panic!("{read:?}") };

        let system = |model: &Automaton| System::new(Arc::new(model.clone()), &Promise::check(model, budget));
        let (direct, through_text) = (system(&model), system(&read.automaton));
        let answers = |system: &System, condition: &Expr| {
            let states = system.survey(budget).and_then(|survey| survey.discrete_states()).ok();
            let shortest = system.run_to(condition, budget).map(|run| run.map(|run| run.word().steps.len()));
            (system.is_integer_reset(), states, shortest.ok())
        };
        let expected = answers(&direct, &condition);
        assert_eq!(answers(&through_text, read_condition), expected);
        decided += u64::from(matches!(expected, (_, Some(_), Some(_))));
        if direct.is_integer_reset() {
            assert_eq!(direct.word_outside(&through_text, budget), Ok(None));
            assert_eq!(through_text.word_outside(&direct, budget), Ok(None));
        }
    }
    assert!(2 * decided > seeds(150).end, "only {decided} models had answers to compare");
}

#[test]
fn rewrites_pass_their_check_and_keep_every_verdict() {
    use RewriteKind::*;
    let mut done = 0;
    let tidy = |shape, _: &mut Rng| Shape { sloppy: false, ..shape };
    for_each_file(40, tidy, |fixture, rng| {
        let kind = [OneClock, Determinize, Minimize, RemoveStopwatches][rng.usize(..4)];
        let (automaton, paper) = ("A".to_owned(), kind != Minimize && rng.u8(..4) == 0);
        let request = Rewrite { paper, max_locations: Some(100), ..Rewrite::new(automaton, kind) };
        let edits = match fixture.analysis().rewrite(main_path(), &request).unwrap() {
            Ok(edits) => edits,
            Err(Failure::Unsupported(reason)) => panic!("{request:?}: {reason}"),
            Err(Failure::Model(_) | Failure::OutOfBudget(_)) => return,
        };
        let rewritten = Fixture::new(&TextEdit::apply(&edits, &fixture.text));
        assert!(rewritten.errors().iter().all(|&code| code == Code::AssertionFailed), "{}", rewritten.text);
        assert_eq!(
            rewritten.verdicts(),
            Fixture::new(&fixture.text).verdicts(),
            "{request:?}\n{}",
            rewritten.text
        );
        done += 1;
    });
    assert!(done >= seeds(25).end, "only {done} models were rewritten");
}

#[test]
fn witnesses_play_to_their_end() {
    let (mut faulty, mut whole) = (0, 0);
    for_each_file(60, any_kind, |fixture, _| {
        let analysis = fixture.analysis();
        let of_diagnostics = fixture.diagnostics().into_iter().filter_map(|it| Some((it.code, it.witness?)));
        let of_lenses =
            analysis.lenses(main_path()).unwrap().into_iter().filter_map(|lens| match lens.target {
                Some(LensTarget::Simulator(witness)) => Some((Code::AssertionFailed, witness)),
                _ => None,
            });
        for (code, witness) in of_diagnostics.chain(of_lenses) {
            let script = Script::Witness(witness.replay.clone());
            let played = analysis.simulate(main_path(), &witness.automaton, &script).unwrap();
            match code {
                Code::OutOfRange if witness.word == "[]" => {}
                Code::OutOfRange => {
                    assert!(played.unwrap().note.unwrap().contains("goes wrong"), "{witness:?}");
                    faulty += 1;
                }
                Code::Timelock => {
                    let played = played.unwrap();
                    assert!(played.note.unwrap().starts_with("this is a timelock"), "{witness:?}");
                    assert!(played.steps.iter().all(|step| step.action.is_none()), "{witness:?}");
                }
                _ => {
                    let played = played.unwrap();
                    assert_eq!(played.note, None, "{witness:?}");
                    assert_eq!(played.word, crate::parse_word(&witness.word).unwrap().word().to_string());
                    whole += 1;
                }
            }
        }
    });
    assert!(faulty > 0 && whole >= seeds(60).end, "only {faulty} faulty and {whole} whole runs were played");
}

#[test]
fn fixes_for_the_promise_leave_a_readable_model() {
    let sloppy = |shape, _: &mut Rng| Shape { sloppy: true, ..shape };
    let mut applied = 0;
    for_each_file(30, sloppy, |fixture, _| {
        let is_offence = |code| matches!(code, Code::NonIntegerReset | Code::NonIntegerRateChange);
        let Some(offence) = fixture.diagnostics().into_iter().find(|it| is_offence(it.code)) else { return };
        let diagnostics = fixture.analysis().quick_fixes(main_path(), offence.range).unwrap();
        for fix in diagnostics.iter().filter(|it| is_offence(it.code)).flat_map(|it| &it.fixes) {
            let fixed = Fixture::new(&TextEdit::apply(&fix.edits, &fixture.text));
            let errors = fixed.quick().into_iter().filter(|it| it.severity() == Severity::Error);
            assert_eq!(errors.map(|it| it.code).find(|&code| !is_offence(code)), None, "{fix:?}");
            applied += 1;
        }
    });
    assert!(applied >= seeds(10).end, "only {applied} fixes were applied");
}

#[test]
fn a_damaged_file_gets_the_answers_of_a_fresh_analysis() {
    for_each_file(25, any_kind, |mut fixture, rng| {
        let answers = |fixture: &Fixture, at: TextSize| {
            let (analysis, path) = (fixture.analysis(), main_path());
            let view = [View::Model, View::OneClock, View::Deterministic, View::Regions][usize::from(at) % 4];
            (
                (
                    analysis.diagnostics(path),
                    analysis.quick_fixes(path, TextRange::empty(at)),
                    analysis.hover(path, at),
                ),
                (analysis.lenses(path), analysis.stats(path, "A"), analysis.summary(path, "A")),
                (
                    analysis.diagram(path, "A", view, 100),
                    analysis.simulate(path, "A", &Script::Moves(Vec::new())),
                ),
            )
        };
        let limits = Limits { max_states: 500, timeout: None, ..Limits::default() };
        fixture.host.set_limits(limits);
        for _ in 0..6 {
            let start = rng.usize(..fixture.text.len());
            let mut text = fixture.text.clone();
            text.replace_range(start..text.len().min(start + rng.usize(..12)), "");
            fixture.set("main.irta", &text);
            let mut fresh = Fixture::new(&text);
            fresh.host.set_limits(limits);
            let at = TextSize::new(rng.u32(..=text.len() as u32));
            assert_eq!(answers(&fixture, at), answers(&fresh, at), "{text}");
        }
    });
}
