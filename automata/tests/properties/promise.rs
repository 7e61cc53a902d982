//! The integer-reset promise: the static rule, the exact verdict, and what is said about each edge.

use irta_automata::*;

use crate::generate::Shape;
use crate::harness::{Checked, Stop, budget, check};
use crate::oracle::{Config, Graph, Machine, Move, replay};

fn sloppy(shape: Shape) -> Shape {
    Shape { sloppy: true, faults: shape.max_constant == 3, ..shape }
}

fn has_duty(model: &Automaton, at: EdgeRef) -> bool {
    let edge = model.edge(at);
    let [source, target] = [edge.source, edge.target]
        .map(|location| model.location(LocationRef { process: at.process, location }));
    !edge.resets.is_empty() || source.stops != target.stops || target.urgent || target.committed
}

/// Whether the edge offends by itself, whatever its partners do.
fn is_guilty(model: &Automaton, at: EdgeRef) -> bool {
    let edge = model.edge(at);
    let target = model.location(LocationRef { process: at.process, location: edge.target });
    !edge.resets.is_empty() || target.urgent || target.committed || !model.is_network()
}

#[test]
fn a_pinned_edge_fires_at_integer_instants_only() {
    check(1500, sloppy, |[model], _| {
        let graph = Graph::of(model, &[]).ok_or(Stop::Skip)?;
        let unpinned: Vec<EdgeRef> = unpinned_edges(model).into_iter().map(|(at, _)| at).collect();
        for (at, _) in model.edges() {
            let fractional = graph.firings(at).any(|config| config.phase != 0);
            ensure!(!(has_duty(model, at) && fractional) || unpinned.contains(&at), "{at:?} is not pinned");
            ensure!(has_duty(model, at) || !unpinned.contains(&at), "{at:?} has no duty");
        }
        Ok(())
    });
}

#[test]
fn each_candidate_pins_its_edge() {
    let tried = std::cell::Cell::new(0);
    check(500, sloppy, |[model], _| {
        for (at, _) in unpinned_edges(model) {
            for (clock, value) in pin_candidates(model, at, 3) {
                let mut fixed = model.clone();
                let guard = &mut fixed.processes[at.process.index()].edges[at.index as usize].guard;
                *guard = Expr::all([guard.clone(), Expr::clock(clock, Comparison::Equal, value)]);
                let still = unpinned_edges(&fixed).iter().any(|&(other, _)| other == at);
                ensure!(!still, "{clock:?} == {value} does not pin {at:?}");
                tried.set(tried.get() + 1);
            }
        }
        Ok(())
    });
    assert!(tried.get() > 0, "no edge had a candidate");
}

#[test]
fn the_verdict_and_the_findings_are_exact() {
    check(2000, sloppy, |[model], _| verdict_and_findings(model));
}

pub(crate) fn verdict_and_findings(model: &Automaton) -> Checked {
    let graph = Graph::of(model, &[]).ok_or(Stop::Skip)?;
    let promise = Promise::check(model, &budget());
    agree!(promise.kept.clone()?, graph.keeps_promise(), "the promise is kept");
    agree!(keeps_promise(model, &budget())?, graph.keeps_promise(), "the quick verdict");

    let blamed = |at: &EdgeRef| {
        promise.edges.iter().any(|edge| edge.edge == *at && matches!(edge.finding, Finding::Breaks(_)))
    };
    for (_, Move { edges, .. }) in graph.offences() {
        ensure!(edges.iter().any(blamed), "none of {edges:?} is blamed");
        ensure!(
            edges.iter().all(|at| blamed(at) || !is_guilty(model, *at)),
            "one of {edges:?} is not blamed"
        );
    }
    for (at, duty) in unpinned_edges(model) {
        // A start or stop is idle while another process keeps the stopwatch stopped.
        let idle = matches!(duty, Duty::Starts(_) | Duty::Stops(_)) && model.is_network();
        ensure!(idle || promise.edges.iter().any(|edge| edge.edge == at), "{at:?} has no finding");
    }
    // Past an offence, finer ticks find real runs, though not all of them.
    let machine = Machine::new(model, if model.clocks.len() > 2 { 2 } else { 3 }, &[]);
    let starts = machine.initial();
    let further = Graph::explore(machine, starts, true).ok_or(Stop::Skip)?;
    for UnpinnedEdge { edge, finding, .. } in &promise.edges {
        match finding {
            Finding::Breaks(run) => first_offence(model, *edge, run)?,
            Finding::Beyond => ensure!(!graph.keeps_promise(), "{edge:?} lies beyond no offence"),
            Finding::Implicit(reason) => implicit(&further, *edge, *reason)?,
            Finding::Undecided => ensure!(false, "{edge:?} is undecided"),
        }
    }
    Ok(())
}

fn first_offence(model: &Automaton, edge: EdgeRef, run: &Run) -> Checked {
    ensure!(
        run.steps.last().is_some_and(|step| step.edges.contains(&edge)),
        "{run} does not end with {edge:?}"
    );
    let (_, ways) = replay(model, run, &[]);
    let last = run.steps.len() - 1;
    ensure!(ways.iter().any(|way| way.offences == [last]), "{run} does not first offend at its end");
    Ok(())
}

fn implicit(graph: &Graph, edge: EdgeRef, reason: Implicit) -> Checked {
    let always = |test: &dyn Fn(&Config) -> bool| graph.firings(edge).all(test);
    let offends = graph.offences().any(|(_, step)| step.edges.contains(&edge));
    ensure!(!(offends && is_guilty(graph.machine.model, edge)), "{edge:?} is {reason:?}, but offends");
    let true_reason = match reason {
        Implicit::NeverFires => always(&|_| false),
        Implicit::UrgentSource => always(&|at| graph.machine.is_urgent(at) && at.phase == 0),
        _ => always(&|at| at.phase == 0),
    };
    ensure!(true_reason, "{edge:?} is not {reason:?}");
    Ok(())
}
