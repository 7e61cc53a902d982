//! The random models must be varied, or the other tests pass for the wrong reason.

use std::collections::BTreeMap;

use fastrand::Rng;
use irta_automata::*;

use crate::generate::{self, Shape};
use crate::oracle::{Graph, Language};

const MODELS: u64 = 1000;

/// What a model exercises, each with the least percentage of models that must.
fn traits(graph: &Graph) -> Vec<(&'static str, u64, bool)> {
    let (machine, model) = (&graph.machine, graph.machine.model);
    let Some(language) = Language::of(graph).filter(|_| graph.keeps_promise()) else {
        return vec![("breaks the promise", 5, !graph.keeps_promise())];
    };
    let fires = |test: &dyn Fn(&Edge) -> bool| {
        model.edges().any(|(at, edge)| test(edge) && graph.firings(at).count() > 0)
    };
    let shortest = language.shortest();
    let rejects = language.complement().is_some_and(|rest| rest.shortest().is_some());
    let subtracts_past_ceiling = |at: EdgeRef, edge: &Edge| {
        let mut found = false;
        edge.guard.for_each_clock_test(&mut |test| {
            found |= test.minus.is_some()
                && graph.firings(at).any(|at| at.clocks[test.clock.index()] == machine.beyond());
        });
        found
    };
    let lags = |at: &crate::oracle::Config| {
        at.phase == 1 && at.clocks.iter().any(|&value| value > 0 && value % 2 == 0)
    };
    vec![
        ("keeps the promise", 70, true),
        ("is neither empty nor universal", 50, shortest.is_some() && rejects),
        ("is empty", 3, shortest.is_none()),
        ("needs two actions", 2, shortest.is_some_and(|word| word.len() >= 2)),
        ("is deterministic", 10, graph.is_deterministic()),
        ("has a choice", 35, graph.has_choice()),
        ("starts in several ways", 5, graph.starts > 1),
        ("resets", 45, fires(&|edge| !edge.resets.is_empty())),
        ("resets implicitly", 3, unpinned_edges(model).iter().any(|&(at, _)| graph.firings(at).count() > 0)),
        ("takes a silent step", 15, graph.moves().any(|(_, step)| step.label.is_none())),
        ("synchronises", 12, graph.moves().any(|(_, step)| step.edges.len() > 1)),
        ("updates an integer", 15, fires(&|edge| !edge.updates.is_empty())),
        ("stops time", 8, graph.configs().any(|at| machine.is_urgent(at))),
        ("holds a stopwatch at an integer", 5, graph.configs().any(lags)),
        ("subtracts past the ceiling", 3, model.edges().any(|(at, edge)| subtracts_past_ceiling(at, edge))),
    ]
}

#[test]
fn the_random_models_are_varied() {
    let mut counts: BTreeMap<(&str, u64), u64> = BTreeMap::new();
    for seed in 0..MODELS {
        let mut rng = Rng::with_seed(seed);
        let shape = Shape::random(&mut rng);
        let model = generate::automaton(&mut rng, shape);
        for (name, least, present) in Graph::of(&model, &[]).iter().flat_map(traits) {
            *counts.entry((name, least)).or_default() += u64::from(present);
        }
    }
    assert!(counts.keys().any(|&(name, _)| name == "keeps the promise"), "no model keeps the promise");
    for ((name, least), count) in counts {
        println!("{count} of {MODELS}: {name}");
        assert!(100 * count >= least * MODELS, "only {count} of {MODELS}: {name}");
    }
}
