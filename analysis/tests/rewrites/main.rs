//! The rewrites that edit a model's text, against the oracle of the engines on random models.

#[macro_use]
#[path = "../../../automata/tests/properties/harness.rs"]
#[allow(dead_code)]
mod harness;
#[path = "../../../automata/tests/properties/generate.rs"]
mod generate;
#[path = "../../../automata/tests/properties/oracle/mod.rs"]
#[allow(dead_code, unused_imports)]
mod oracle;
#[path = "../../../automata/tests/properties/shrink.rs"]
mod shrink;

use std::path::Path;
use std::sync::Arc;

use generate::Shape;
use harness::{Checked, Stop, check, graph};
use irta_analysis::{Failure, Host, Model, ModelAssertion, Rewrite, RewriteKind, TextEdit};
use irta_automata::{Automaton, Expr};
use oracle::{Graph, Language, Machine};

fn read(text: &str) -> Checked<Model> {
    let mut host = Host::new();
    host.set_file(Path::new("m.irta"), text);
    let model = host.snapshot().model(Path::new("m.irta"), "A").unwrap();
    model.map_err(|failure| Stop::Mismatch(format!("{failure} in\n{text}")))
}

/// A refusal that starts with one of `excuses` skips the case.
fn rewritten(text: &str, kind: RewriteKind, tick: u64, excuses: &[&str]) -> Checked<String> {
    let mut host = Host::new();
    host.set_file(Path::new("m.irta"), text);
    let mut request = Rewrite::new("A".to_owned(), kind);
    (request.verify, request.tick) = (false, tick);
    match host.snapshot().rewrite(Path::new("m.irta"), &request).unwrap() {
        Ok(edits) => Ok(TextEdit::apply(&edits, text)),
        Err(Failure::Unsupported(reason)) if excuses.iter().any(|it| reason.contains(it)) => Err(Stop::Skip),
        Err(failure) => Err(Stop::Mismatch(format!("{kind:?} is refused: {failure}"))),
    }
}

/// For every other model, a text that cannot be patched, so that the result is printed whole.
fn text_of(model: &Automaton) -> String {
    let extra = if is_printed_whole(model) { "{\n  type Unused = 0..1\n" } else { "{\n" };
    model.to_string().replacen("{\n", extra, 1)
}

fn is_printed_whole(model: &Automaton) -> bool {
    model.edges().count().is_multiple_of(2)
}

fn conditions(model: &Model) -> Vec<Expr> {
    let condition = |assertion: &ModelAssertion| match assertion {
        ModelAssertion::Reaches(condition) => condition.clone(),
        other => panic!("{other:?}"),
    };
    model.assertions.iter().map(condition).collect()
}

/// The oracle sizes its clocks by the constants of the conditions, and these have counters in them.
fn with_a_high_ceiling(mut conditions: Vec<Expr>, model: &Automaton) -> Vec<Expr> {
    let clock = (!model.clocks.is_empty()).then(Default::default);
    conditions.extend(clock.map(|clock| Expr::clock(clock, irta_automata::Comparison::Less, 4)));
    conditions
}

fn counters_keep_everything(model: &Automaton, rng: &mut fastrand::Rng) -> Checked {
    let asked = Vec::from([(); 2].map(|()| generate::condition(rng, model)));
    let asked = &asked[..rng.usize(..=2)];
    let claims: String = asked.iter().map(|it| format!("\nassert A reaches {}", it.display(model))).collect();
    let (source, before) = (format!("{}{claims}\n", text_of(model)), graph(model, asked)?);
    let excuses = ["stopped in only some of a process's initial locations", "counters need ticks here"];
    let text = rewritten(&source, RewriteKind::Counters, 1, &excuses)?;
    let result = read(&text)?;
    let (translated, result) = (conditions(&result), &*result.automaton);
    agree!(translated.len(), asked.len(), "{text}\ntranslations");
    ensure!(result.clocks.len() <= 1 && !result.has_stopwatches(), "{text}\nhas other clocks");
    for (old, new) in model.processes.iter().zip(&result.processes) {
        let names = |process: &irta_automata::Process| {
            Vec::from_iter(process.locations.iter().map(|at| at.name.clone()))
        };
        agree!(names(new), names(old), "{text}\nlocations");
    }

    let after = Graph::of(result, &with_a_high_ceiling(translated.clone(), result)).ok_or(Stop::Skip)?;
    ensure!(after.keeps_promise() && after.faults().next().is_none(), "{text}\nhas errors");
    ensure!(after.is_deterministic() || !before.is_deterministic(), "{text}\nis not deterministic");
    let reaches = |graph: &Graph, condition| graph.configs().any(|at| graph.machine.holds(condition, at));
    for (old, new) in asked.iter().zip(&translated) {
        agree!(reaches(&after, new), reaches(&before, old), "{text}\nthe verdict on {}", old.display(model));
    }
    let (old, new) = Language::of(&before).zip(Language::of(&after)).ok_or(Stop::Skip)?;
    agree!(new.alphabet, old.alphabet, "{text}\nalphabet");
    agree!(new.difference(&old), None, "{text}\na word in one language only");
    Ok(())
}

#[test]
fn counters_keep_the_language_the_verdicts_and_determinism() {
    check(
        700,
        |shape| Shape { clocks: shape.clocks.max(2 - shape.stopwatches.min(1)), ..shape },
        |[model], rng| counters_keep_everything(model, rng),
    );
}

/// The words of the runs whose steps all fall on thirds. An approximation matches runs step by
/// step, so its inclusion must hold for these too.
fn language_in_thirds(model: &Automaton) -> Checked<Language> {
    let machine = Machine::new(model, 3, &[]);
    let starts = machine.initial();
    Graph::explore(machine, starts, true).as_ref().and_then(Language::of).ok_or(Stop::Skip)
}

fn approximation(model: &Automaton, kind: RewriteKind, tick: u64) -> Checked<(Arc<Automaton>, String)> {
    let text = rewritten(&text_of(model), kind, tick, &["the stopwatch", "cannot be made to wait"])?;
    let result = read(&text)?.automaton;
    let keeps_promise = Graph::of(&result, &[]).ok_or(Stop::Skip)?.keeps_promise();
    ensure!(keeps_promise && !result.timed, "{text}\nis not integer-reset");
    Ok((result, text))
}

fn approximations_enclose(model: &Automaton, rng: &mut fastrand::Rng) -> Checked {
    let is_integer_reset = Graph::of(model, &[]).ok_or(Stop::Skip)?.keeps_promise();
    // With every location accepting, the languages show all runs.
    let mut model = model.clone();
    let is_all = rng.bool();
    model
        .processes
        .iter_mut()
        .flat_map(|process| &mut process.locations)
        .for_each(|at| at.accepting |= is_all);
    let (tick, exact) = ([1, 1, 2][rng.usize(..3)], language_in_thirds(&model)?);
    for kind in [RewriteKind::OverApproximate, RewriteKind::UnderApproximate] {
        let (result, text) = approximation(&model, kind, tick)?;
        if is_integer_reset && !is_printed_whole(&model) {
            agree!(text, Automaton { timed: false, ..model.clone() }.to_string(), "the text");
        }
        let language = language_in_thirds(&result)?;
        agree!(language.alphabet, exact.alphabet, "{text}\nalphabet");
        let (smaller, larger) =
            if kind == RewriteKind::OverApproximate { (&exact, &language) } else { (&language, &exact) };
        agree!(
            smaller.find(larger, |small, large| small && !large),
            None,
            "{kind:?}\n{text}\na word, with thirds as halves,"
        );
    }
    if is_integer_reset { Err(Stop::Skip) } else { Ok(()) }
}

#[test]
fn approximations_enclose_a_timed_automaton() {
    let timed = |shape: Shape| Shape {
        timed: true,
        clocks: shape.clocks.min(2),
        max_constant: shape.max_constant.min(3),
        ..shape
    };
    check(250, timed, |[model], rng| approximations_enclose(model, rng));
}

#[test]
fn approximations_enclose_a_network_with_many_committed_locations() {
    let small =
        |shape: Shape| Shape { timed: true, processes: 2, clocks: 1, max_constant: 1, ints: true, ..shape };
    check(300, small, |[model], rng| {
        let mut model = model.clone();
        for location in model.processes.iter_mut().flat_map(|process| &mut process.locations[1..]) {
            location.committed = !location.initial && rng.u8(..4) > 0;
        }
        approximations_enclose(&model, rng)
    });
}

#[test]
fn approximations_enclose_an_automaton_with_a_few_offences() {
    let sloppy = |shape: Shape| Shape { sloppy: true, max_constant: shape.max_constant.min(3), ..shape };
    // Most of these keep the promise, so each seed looks for one that does not.
    check(100, sloppy, |models: &[Automaton; 6], rng| {
        let offends = |model: &&Automaton| Graph::of(model, &[]).is_some_and(|graph| !graph.keeps_promise());
        approximations_enclose(models.iter().find(offends).ok_or(Stop::Skip)?, rng)
    });
}
