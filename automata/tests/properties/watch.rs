//! Requirements against logs with keys: each violation, the row that shows it, and the open deadlines.

use std::ops::Bound::{self, Excluded, Included};

use fastrand::Rng;
use irta_automata::*;

use crate::generate::Shape;
use crate::harness::{self, Checked, Stop, budget, check, markers};
use crate::oracle::{Graph, region_graph};
use crate::silence::Lasso;
use crate::sketch::sketch;
use crate::terms::small;
use crate::zones::scaled;

/// Log times count sevenths of the oracle's unit.
const SEVENTHS: u128 = 7;

/// A requirement in the oracle: one graph, or all or any of several.
struct Oracle<'m> {
    graphs: Vec<Graph<'m>>,
    needs_all: bool,
    /// The oracle's units in one of the model's.
    parts: u128,
}

/// One key's run in the oracle.
#[derive(Clone)]
struct Case<'g> {
    oracle: &'g Oracle<'g>,
    lassos: Vec<Lasso<'g>>,
    start: u128,
    is_broken: bool,
}

impl<'g> Case<'g> {
    fn new(oracle: &'g Oracle, start: u128) -> Self {
        let lassos = oracle.graphs.iter().map(|graph| Lasso::new(graph, 0, (0..graph.starts).collect()));
        Case { oracle, lassos: lassos.collect(), start, is_broken: false }
    }

    fn half_step(&self, time: u128) -> u128 {
        (time - self.start) / SEVENTHS + (time - self.start).div_ceil(SEVENTHS)
    }

    /// The first half step that no run lasts until; `u128::MAX` if there is none.
    fn end(&self) -> u128 {
        let ends = self.lassos.iter().map(|lasso| lasso.end().unwrap_or(u128::MAX));
        if self.oracle.needs_all { ends.min() } else { ends.max() }.unwrap()
    }

    fn deadline(&self) -> Option<Bound<Time>> {
        let end = Some(self.end()).filter(|&end| end != u128::MAX)?;
        let time = self.oracle.time(self.start + end / 2 * SEVENTHS);
        Some(if end % 2 == 1 { Included(time) } else { Excluded(time) })
    }

    fn after(&self, action: &str, at: u128) -> Option<Self> {
        let lassos = self.lassos.iter().map(|lasso| Lasso::new(lasso.graph, at, lasso.after(action, at)));
        Some(Case { lassos: lassos.collect(), ..self.clone() }).filter(|next| next.end() > at)
    }
}

impl Oracle<'_> {
    fn time(&self, sevenths: u128) -> Time {
        Time::fraction(sevenths, SEVENTHS * self.parts).unwrap()
    }
}

/// Half steps tell all about a `timed` automaton only if its actions fall on integers since its start.
fn follows(system: &System, oracle: &Oracle, rng: &mut Rng) -> Checked {
    let (requirement, grain) =
        (system.as_requirement()?, if system.is_integer_reset() { 1 } else { SEVENTHS });
    let requirement = if rng.u8(..4) == 0 { requirement.for_long_logs()? } else { requirement };
    let (alphabet, mut watch) = (requirement.alphabet(), requirement.watch(&budget())?);
    let (mut cases, mut now, mut log): (Vec<Case>, u128, String) = Default::default();
    for _ in 0..30 {
        let alive =
            Vec::from_iter((0..cases.len()).filter(|&run| !cases[run].is_broken || rng.u8(..20) == 0));
        let longest =
            if rng.u8(..25) == 0 { [300, 1 << 50][rng.usize(..2)] } else { [1, 1, 8, 16][rng.usize(..4)] };
        now += rng.u128(..longest);
        let run = rng.choice(alive).filter(|_| rng.u8(..12) > 0).unwrap_or(cases.len());
        let is_new = run == cases.len();
        cases.extend(is_new.then(|| Case::new(oracle, now)));
        let case = &mut cases[run];
        let mut action = None;
        if !alphabet.is_empty() && rng.u8(..6) > 0 {
            now = case.start + (now - case.start).next_multiple_of(grain);
            // Most rows keep the requirement, so that runs grow long.
            for _ in 0..rng.usize(1..12) {
                action =
                    Some((rng.usize(..alphabet.len()), now + if is_new { 0 } else { rng.u128(..3) * grain }));
                if action
                    .is_some_and(|(action, at)| case.after(&alphabet[action], case.half_step(at)).is_some())
                {
                    break;
                }
            }
        }
        now = action.map_or(now, |(_, at)| at);
        let (action, time) = (action.map(|(action, _)| action), oracle.time(now));
        log += &format!("{run}:{}@{time} ", action.map_or("-", |action| &alphabet[action]));

        let mut refused = None;
        if let Some(action) = action.filter(|_| !case.is_broken && case.end() > case.half_step(now)) {
            match case.after(&alphabet[action], case.half_step(now)) {
                Some(next) => *case = next,
                None => (case.is_broken, refused) = (true, Some((run, "refused", Included(time)))),
            }
        }
        let mut expected = Vec::new();
        for (run, case) in cases.iter_mut().enumerate() {
            if !case.is_broken && case.end() <= case.half_step(now) {
                case.is_broken = true;
                expected.push((
                    run,
                    if case.end() == 0 { "no run" } else { "missed" },
                    case.deadline().unwrap(),
                ));
            }
        }
        expected.sort_by_key(|&(_, _, end)| match end {
            Included(time) | Excluded(time) => (time, end == Included(time)),
            Bound::Unbounded => unreachable!(),
        });
        expected.extend(refused);

        agree!(watch.run_for(&run.to_le_bytes(), time)?, run, "the run in {log}");
        watch.read(action.map(|action| (run, action)), time)?;
        let mut found = Vec::new();
        for Alert { run, time, breach } in watch.take_alerts().unwrap_or_default() {
            found.push(match breach {
                Breach::NoRun => (run, "no run", Excluded(time)),
                Breach::Missed(due) => (run, "missed", due.deadline()),
                Breach::Refused { .. } => (run, "refused", Included(time)),
            });
        }
        agree!(found, expected, "the violations at the end of {log}");
    }
    for (run, case) in cases.iter().enumerate() {
        let due = watch.pending(run, oracle.time(now))?;
        agree!(
            due.as_ref().map(Due::deadline),
            case.deadline().filter(|_| !case.is_broken),
            "{run} after {log}"
        );
        // An action on a weak deadline itself can be checked for any kind of automaton.
        let Some(due) = due.filter(|due| !due.is_strict) else { continue };
        for action in &alphabet {
            let helps = case.after(action, case.end() - 1).is_some_and(|next| next.end() > case.end());
            ensure!(
                !helps || due.actions.iter().flatten().any(|(due, _)| due == action),
                "{run} after {log}: {due}"
            );
        }
    }
    Ok(())
}

fn graph(model: &Automaton) -> Checked<Graph<'_>> {
    if model.timed { region_graph(model, &[]).ok_or(Stop::Skip) } else { harness::graph(model, &[]) }
}

fn system(model: &Automaton) -> System {
    if model.timed { System::of_model(markers::flat(model), None) } else { harness::system(model) }
}

fn follows_alone(model: &Automaton, parts: u128, rng: &mut Rng) -> Checked {
    let finer = if parts == 1 { model.clone() } else { scaled(model, parts as i64, false) };
    follows(&system(model), &Oracle { graphs: vec![graph(&finer)?], needs_all: true, parts }, rng)
}

fn timed(shape: Shape) -> Shape {
    Shape { timed: true, max_constant: shape.max_constant.min(2), ..small(shape) }
}

/// Without edges that a run could take in place of another, and with every silent edge a forced tick.
fn ticking(model: &Automaton, rng: &mut Rng) -> Automaton {
    let mut model = model.clone();
    for Process { locations, edges, .. } in &mut model.processes {
        locations.iter_mut().filter(|location| location.initial).skip(1).for_each(|it| it.initial = false);
        edges.sort_by_key(|edge| (edge.source, edge.label));
        edges.dedup_by_key(|edge| (edge.source, edge.label));
        for edge in edges.iter_mut().filter(|edge| edge.label.is_none()) {
            let (clock, period) = (ClockId::new(rng.usize(..model.clocks.len())), rng.i64(1..=2));
            locations[edge.source.index()].invariant = Expr::clock(clock, Comparison::AtMost, period);
            let kept = rng.bool().then(|| edge.guard.clone());
            edge.guard = Expr::all(kept.into_iter().chain([Expr::clock(clock, Comparison::Equal, period)]));
            edge.resets.extend((rng.u8(..5) > 0 && !edge.resets.contains(&clock)).then_some(clock));
            edge.resets.sort_unstable();
        }
    }
    model
}

#[test]
fn an_integer_reset_requirement_is_broken_where_the_half_step_graph_ends() {
    check(250, |shape| Shape { faults: shape.sloppy, ..shape }, |[model], rng| follows_alone(model, 1, rng));
}

#[test]
fn a_timed_requirement_is_broken_where_the_region_graph_ends() {
    check(250, timed, |[model], rng| follows_alone(model, rng.u128(1..=2), rng));
}

#[test]
fn forced_ticks_are_followed_on_exact_values() {
    check(
        250,
        |shape| Shape { silent: true, ..timed(shape) },
        |[model], rng| follows_alone(&ticking(model, rng), rng.u128(1..=2), rng),
    );
}

#[test]
fn functions_and_set_clocks_are_followed_too() {
    check(
        120,
        |shape| Shape { ints: true, ..timed(shape) },
        |[model], rng| {
            let model = if rng.bool() { ticking(model, rng) } else { model.clone() };
            follows_alone(&markers::marked(&model, rng), 1, rng)
        },
    );
}

#[test]
fn an_operation_lasts_as_its_operands_do() {
    check(
        200,
        |shape| if shape.max_constant % 2 == 0 { timed(shape) } else { small(shape) },
        |models: &[Automaton; 2], rng| {
            let (mut operands, mut graphs, needs_all) = (Vec::new(), Vec::new(), rng.bool());
            for model in models {
                let (hidden, mut graph) = ((rng.u8(..3) == 0).then_some(ActionId(0)), graph(model)?);
                for (step, _) in graph.nodes.iter_mut().flat_map(|node| &mut node.moves) {
                    step.label = step.label.filter(|&label| Some(label) != hidden);
                }
                operands.push(system(model).hide(hidden.iter().map(|_| model.actions[0].clone()).collect()));
                graphs.push(graph);
            }
            let system = if needs_all { System::intersect(operands) } else { System::union(operands) };
            follows(&system, &Oracle { graphs, needs_all, parts: 1 }, rng)
        },
    );
}

/// Keys count their actions modulo a large number, so the tables are dropped again and again under them.
#[test]
fn runs_outlive_the_tables_that_they_share() {
    const ROWS: u128 = 150_000;
    let mut model = sketch(
        "clock x
        initial location S invariant x <= 4
        location T invariant x <= 4
        S -> S on a when x == 2 reset x
        T -> T on a when x == 2 reset x",
    );
    model.ints.push(IntVariable {
        name: "n".to_owned(),
        max: 1 << 30,
        initial: vec![0],
        ..IntVariable::default()
    });
    let next = Expr::Arithmetic(Arithmetic::Add, Expr::Variable(IntId(0)).into(), Expr::Int(1).into());
    for edge in &mut model.processes[0].edges {
        edge.updates.push(Update { variable: IntId(0), index: None, value: next.clone() });
    }
    let mut spread = model.clone();
    spread.processes[0].locations[1].initial = true;
    for system in [harness::system(&model), System::timed(model.into()), System::timed(spread.into())] {
        let requirement = system.as_requirement().unwrap();
        let mut watch = requirement.watch(&Budget::default()).unwrap();
        for row in 0..ROWS {
            // The second key's times are finer, and come when the first is under way.
            let time = Time::fraction(row * 3 + row % 2, 3).unwrap();
            let run = watch.run_for(&[(row % 2) as u8], time).unwrap();
            watch.read((row > 1).then_some((run, 0)), time).unwrap();
            assert_eq!(watch.take_alerts(), None);
        }
        let due = [0, 1].map(|run| watch.pending(run, Time::integer(ROWS - 1)).unwrap().unwrap().to_string());
        let expected = [("150000", "150002"), ("450004/3", "450010/3")].map(|(last_chance, deadline)| {
            format!("`a` is due by {last_chance}, and without that time cannot pass {deadline}")
        });
        assert_eq!(due, expected);
    }
}
