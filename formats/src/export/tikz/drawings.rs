//! What a figure shows of each process, in the words of the model.

use irta_automata::{Automaton, Expr, ProcessId, quote_name};
use irta_program::{Captions, ProcessCaptions};
use rustc_hash::FxHashMap;

/// One process, or all instances of a template that look alike.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Drawing {
    /// A template with its parameters, or a process. An automaton without processes has none.
    pub(super) title: Option<String>,
    pub(super) locations: Vec<Location>,
    pub(super) arrows: Vec<Arrow>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Location {
    pub(super) name: String,
    pub(super) is_initial: bool,
    pub(super) is_accepting: bool,
    /// `urgent` and `committed`.
    pub(super) kinds: Vec<&'static str>,
    /// The invariant and the stops.
    pub(super) conditions: Vec<String>,
    pub(super) comment: Option<String>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Arrow {
    pub(super) source: usize,
    pub(super) target: usize,
    /// A line for each clause.
    pub(super) label: String,
}

/// Each drawing, with the titles of the processes that it stands for.
pub(super) fn drawings(model: &Automaton, captions: Option<&Captions>) -> Vec<(Drawing, Vec<String>)> {
    let mut known = FxHashMap::<Drawing, (usize, Vec<String>)>::default();
    for (index, process) in model.processes.iter().enumerate() {
        let captions = captions.map(|it| &it.processes[index]);
        let title = captions.map(|it| &it.title).or(process.name.as_ref());
        let instances = &mut known.entry(drawing(model, index, captions)).or_insert((index, Vec::new())).1;
        instances.extend(title.cloned());
    }
    let mut drawings = Vec::from_iter(known);
    drawings.sort_by_key(|(_, (first, _))| *first);
    drawings.into_iter().map(|(drawing, (_, instances))| (drawing, instances)).collect()
}

pub(super) fn legend(model: &Automaton, captions: Option<&Captions>) -> Vec<String> {
    let syncs = || model.syncs.iter().map(|sync| model.display_sync(sync).to_string()).collect();
    captions.map_or_else(syncs, |captions| captions.legend.clone())
}

fn drawing(model: &Automaton, index: usize, captions: Option<&ProcessCaptions>) -> Drawing {
    let (id, process) = (ProcessId::new(index), &model.processes[index]);
    let locations = process.locations.iter().enumerate().map(|(index, location)| {
        let flat = || {
            let invariant = Some(&location.invariant).filter(|it| **it != Expr::Bool(true));
            let stops = location
                .stops
                .iter()
                .map(|it| format!("stop {}", quote_name(&model.clocks[it.index()].name)));
            invariant.map(|it| it.display_in(model, id).to_string()).into_iter().chain(stops).collect()
        };
        let kinds = [location.urgent.then_some("urgent"), location.committed.then_some("committed")];
        Location {
            name: location.name.clone(),
            is_initial: location.initial,
            is_accepting: location.accepting,
            kinds: kinds.into_iter().flatten().collect(),
            conditions: captions.map_or_else(flat, |captions| captions.locations[index].clone()),
            comment: location.comment.clone(),
        }
    });
    let runs: Vec<(usize, String)> = match captions {
        Some(captions) => captions.arrows.iter().map(|it| (it.edges, it.label.clone())).collect(),
        None => process
            .edge_groups()
            .map(|it| (it.len(), model.display_label(id, it, "\n").to_string()))
            .collect(),
    };
    let mut first = 0;
    let arrows = runs.into_iter().map(|(count, label)| {
        let edge = &process.edges[first];
        first += count;
        Arrow { source: edge.source.index(), target: edge.target.index(), label }
    });
    Drawing {
        title: process.name.as_ref().map(|name| captions.map_or(name, |it| &it.heading).clone()),
        locations: locations.collect(),
        arrows: arrows.collect(),
    }
}
