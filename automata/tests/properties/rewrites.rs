//! One-clock, deterministic, minimal and stopwatch-free forms.

use std::collections::BTreeSet;

use irta_automata::*;

use crate::generate::{self, Shape};
use crate::harness::{Checked, Stop, budget, check, graph, language, system};
use crate::oracle::{Graph, Language, Machine};

pub(crate) const FORMS: [Form; 4] =
    [Form::OneClock, Form::Deterministic, Form::Minimal, Form::WithoutStopwatches];

/// The oracle takes too long on larger results.
const MAX_LOCATIONS: usize = 150;

fn options(paper: bool) -> RewriteOptions {
    RewriteOptions { paper, ..RewriteOptions::default() }
}

pub(crate) fn is_silent(model: &Automaton) -> bool {
    model.edges().any(|(_, edge)| edge.label.is_none()) || model.syncs.iter().any(|sync| sync.label.is_none())
}

/// Rewrites a system with this language, and checks all that holds for any result of that form.
pub(crate) fn rewritten(
    source: &System,
    language: &Language,
    silent: bool,
    form: Form,
    paper: bool,
) -> Checked<Size> {
    let size = source.size(form, &options(paper), &budget())?;
    if size.locations > MAX_LOCATIONS {
        return Ok(size);
    }
    let Rewritten { automaton: result, origins, .. } = source.rewrite(form, &options(paper), &budget())?;
    let it = format!("{form:?}, paper: {paper}\n{result}\n");
    agree!(size, Size { locations: result.locations().count(), edges: result.edges().count() }, "{it}size");
    agree!(origins.len(), size.locations, "{it}locations with an origin");
    let names: BTreeSet<String> = result.locations().map(|(at, _)| result.location_name(at)).collect();
    agree!(names.len(), size.locations, "{it}distinct names");
    ensure!(result.locations().any(|(_, location)| location.initial), "{it}has no initial location");
    ensure!(
        !result.timed && result.clocks.iter().all(|clock| !clock.stopwatch),
        "{it}is timed or has stopwatches"
    );
    ensure!(silent || !is_silent(&result), "{it}has silent edges");

    let graph = Graph::of(&result, &[]).ok_or(Stop::Skip)?;
    ensure!(graph.keeps_promise() && graph.faults().next().is_none(), "{it}has errors");
    if form != Form::WithoutStopwatches {
        ensure!(result.clocks.len() <= 1, "{it}has several clocks");
        agree!(unpinned_edges(&result), [], "{it}unpinned edges");
    }
    if matches!(form, Form::Deterministic | Form::Minimal) {
        ensure!(graph.is_deterministic(), "{it}is not deterministic");
    }
    let kept = Language::of(&graph).ok_or(Stop::Skip)?;
    agree!(kept.alphabet, language.alphabet, "{it}alphabet");
    agree!(kept.difference(language), None, "{it}a word in one language only");
    Ok(size)
}

pub(crate) fn keeps_its_contract(model: &Automaton, form: Form) -> Checked {
    let (language, source) = (language(model)?, system(model));
    let ours = rewritten(&source, &language, is_silent(model), form, false)?;
    let papers = rewritten(&source, &language, is_silent(model), form, true)?;
    ensure!(ours.locations <= papers.locations, "{form:?}: {ours:?} is larger than the paper's {papers:?}");
    if form == Form::Minimal {
        let deterministic = source.size(Form::Deterministic, &options(false), &budget())?;
        ensure!(ours.locations <= deterministic.locations, "{ours:?} is larger than {deterministic:?}");
    }
    if form == Form::OneClock && !subtracts(model) {
        let bound: usize = RegionTotals::of(model).one_clock_bound.unwrap().parse().unwrap();
        ensure!(ours.locations <= bound, "{ours:?} is past the bound of {bound}");
    }
    Ok(())
}

pub(crate) fn subtracts(model: &Automaton) -> bool {
    let invariants = model.locations().map(|(_, location)| &location.invariant);
    let mut found = false;
    for condition in model.edges().map(|(_, edge)| &edge.guard).chain(invariants) {
        condition.for_each_clock_test(&mut |test| found |= test.minus.is_some());
    }
    found
}

#[test]
fn the_one_clock_form_keeps_the_language() {
    check(800, |shape| shape, |[model], _| keeps_its_contract(model, Form::OneClock));
}

#[test]
fn the_deterministic_form_keeps_the_language() {
    check(800, |shape| shape, |[model], _| keeps_its_contract(model, Form::Deterministic));
}

#[test]
fn the_minimal_form_keeps_the_language() {
    check(800, |shape| shape, |[model], _| keeps_its_contract(model, Form::Minimal));
}

#[test]
fn removing_stopwatches_keeps_the_language() {
    let with_stopwatch =
        |shape: Shape| Shape { stopwatches: shape.stopwatches.max(1), clocks: shape.clocks.min(2), ..shape };
    check(400, with_stopwatch, |[model], _| keeps_its_contract(model, Form::WithoutStopwatches));
}

fn tangled(shape: Shape) -> Shape {
    Shape { processes: 2, silent: true, ints: true, sloppy: false, urgency: false, ..shape }
}

#[test]
fn the_deterministic_form_is_nearly_as_small_as_the_minimal_one() {
    let ratios = std::cell::RefCell::new(Vec::new());
    check(600, tangled, |[model], _| {
        let source = Some(system(model)).filter(System::is_integer_reset).ok_or(Stop::Skip)?;
        let size = |form| source.size(form, &options(false), &budget()).map(|size| size.locations as f64);
        let ratio = size(Form::Deterministic)? / size(Form::Minimal)?;
        ensure!(ratio <= 10.0, "{ratio} times the minimal form");
        ratios.borrow_mut().push(ratio);
        Ok(())
    });
    let ratios = ratios.into_inner();
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!(
        "{} networks: {mean:.3} in the mean, {} at worst",
        ratios.len(),
        ratios.iter().copied().fold(1.0, f64::max)
    );
    assert!(mean <= 1.25, "{mean}");
}

/// Silent steps, integers and several starts give the large sets that a simulation thins.
#[test]
fn thinned_sets_keep_the_language_of_a_tangled_network() {
    check(300, tangled, |[model], rng| {
        let mut model = model.clone();
        model
            .processes
            .iter_mut()
            .flat_map(|process| &mut process.locations)
            .for_each(|at| at.initial |= rng.bool());
        let (language, source) = (language(&model)?, system(&model));
        rewritten(&source, &language, true, Form::Deterministic, false)?;
        let rest = language.complement().ok_or(Stop::Skip)?;
        rewritten(&source.clone().complement(), &rest, true, Form::OneClock, false)?;
        let mut smaller = model.clone();
        let edges = &mut smaller.processes[rng.usize(..2)].edges;
        edges.remove(rng.usize(..edges.len()));
        let expected = language.find(&self::language(&smaller)?, |whole, part| whole && !part);
        let found = source.word_outside(&system(&smaller), &budget())?;
        agree!(
            found.map(|run| run.word().steps.len()),
            expected.map(|word| word.len()),
            "{smaller}\nthe shortest lost word"
        );
        Ok(())
    });
}

#[test]
fn no_two_locations_of_the_minimal_form_have_the_same_future() {
    check(400, |shape| shape, |[model], _| distinct_futures(model));
}

pub(crate) fn distinct_futures(model: &Automaton) -> Checked {
    graph(model, &[])?;
    let minimal = system(model).rewrite(Form::Minimal, &options(false), &budget())?.automaton;
    let count = minimal.locations().count();
    if count > 12 {
        return Err(Stop::Skip);
    }
    let machine = || Machine::new(&minimal, 2, &[]);
    let future = |location: usize, ticks: i64| {
        let start = Some(machine().config(vec![location], ticks)).filter(|at| machine().is_legal(at));
        Language::of(&Graph::explore(machine(), Vec::from_iter(start), false)?)
    };
    let futures =
        (0..count).map(|location| (0..=machine().beyond()).map(|ticks| future(location, ticks)).collect());
    let futures: Vec<Vec<Language>> = futures.collect::<Option<_>>().ok_or(Stop::Skip)?;
    for (index, own) in futures.iter().enumerate() {
        let same = |other: &Vec<Language>| own.iter().zip(other).all(|(a, b)| a.difference(b).is_none());
        agree!(futures[..index].iter().position(same), None, "{minimal}\nthe twin of location {index}");
        ensure!(
            count == 1 || own.iter().any(|future| future.shortest().is_some()),
            "{minimal}\nlocation {index} is useless"
        );
    }
    Ok(())
}

fn scale(condition: &mut Expr, factor: i64) {
    match condition {
        Expr::Clock(test) => {
            *test.bound =
                Expr::Arithmetic(Arithmetic::Multiply, test.bound.clone(), Box::new(Expr::Int(factor)));
        }
        Expr::Not(inner) => scale(inner, factor),
        Expr::And(parts) | Expr::Or(parts) => parts.iter_mut().for_each(|part| scale(part, factor)),
        _ => {}
    }
}

pub(crate) fn scaled(model: &Automaton, factor: i64) -> Automaton {
    let mut scaled = model.clone();
    for process in &mut scaled.processes {
        process.locations.iter_mut().for_each(|location| scale(&mut location.invariant, factor));
        process.edges.iter_mut().for_each(|edge| scale(&mut edge.guard, factor));
    }
    scaled
}

#[test]
fn sizes_do_not_depend_on_the_time_unit() {
    check(
        500,
        |shape| shape,
        |[model], _| {
            graph(model, &[])?;
            let (small, large) = (system(model), system(&scaled(model, 1000)));
            for form in FORMS {
                let size = small.size(form, &options(false), &budget())?;
                agree!(
                    large.size(
                        form,
                        &options(false),
                        &Budget { max_states: 4 * budget().max_states, ..budget() }
                    ),
                    Ok(size),
                    "{form:?} times 1000"
                );
            }
            Ok(())
        },
    );
}

#[test]
fn translated_conditions_keep_their_verdicts() {
    check(
        600,
        |shape| shape,
        |[model], rng| {
            let conditions = Vec::from([(); 3].map(|()| generate::condition(rng, model)));
            let original = graph(model, &conditions)?;
            let (form, paper) = (FORMS[rng.usize(..4)], rng.u8(..4) == 0);
            let options = RewriteOptions { conditions: conditions.clone(), ..options(paper) };
            let Rewritten { automaton, conditions: translated, .. } =
                system(model).rewrite(form, &options, &budget())?;
            agree!(translated.len(), conditions.len(), "translations");
            let size = Size { locations: automaton.locations().count(), edges: automaton.edges().count() };
            agree!(
                size,
                system(model).size(form, &self::options(paper), &budget())?,
                "{form:?}: the size with conditions"
            );
            let asked: Vec<Expr> = translated.iter().flatten().cloned().collect();
            let result = Graph::of(&automaton, &asked).ok_or(Stop::Skip)?;
            let reaches =
                |graph: &Graph, condition| graph.configs().any(|at| graph.machine.holds(condition, at));
            for (before, after) in conditions.iter().zip(&translated) {
                let Some(after) = after else { continue };
                let (from, to) = (before.display(model), after.display(&automaton));
                ensure!(!matches!(after, Expr::Bool(_)), "{form:?}\n{automaton}\n{from} as {to}");
                agree!(
                    reaches(&result, after),
                    reaches(&original, before),
                    "{form:?}\n{automaton}\n{from} as {to}"
                );
            }
            let kept = Language::of(&result).zip(Language::of(&original)).ok_or(Stop::Skip)?;
            agree!(kept.0.difference(&kept.1), None, "{form:?}\n{automaton}\na word in one language only");
            if asked.is_empty() { Err(Stop::Skip) } else { Ok(()) }
        },
    );
}
