//! What a picture shows of a model, in the model's words. DOT and TikZ are both written from it.

mod figure;

use irta_automata::Automaton;
use irta_program::Captions;
use rustc_hash::FxHashMap;

pub use figure::Element;
pub(crate) use figure::{Arrow, Classes, Figure, Node, Part};

/// Puts the instances of a template together. They can differ, as where one has no copy of an edge with `for`.
pub(crate) fn grouped(figures: Vec<Figure>) -> Vec<Vec<Figure>> {
    let mut known = FxHashMap::default();
    let indices = figures.iter().map(|figure| {
        let (next, template) = (known.len(), figure.names.as_ref().map(|names| &names.template));
        *known.entry((template, shapes(&figure.nodes), shapes(&figure.arrows))).or_insert(next)
    });
    let indices: Vec<usize> = indices.collect();
    let mut groups: Vec<Vec<Figure>> = (0..known.len()).map(|_| Vec::new()).collect();
    for (figure, index) in figures.into_iter().zip(indices) {
        groups[index].push(figure);
    }
    groups
}

fn shapes<Shape>(parts: &[Part<Shape>]) -> Vec<&Shape> {
    parts.iter().map(|part| &part.shape).collect()
}

/// The channels and the `sync` lines.
pub(crate) fn legend(model: &Automaton, captions: Option<&Captions>) -> Vec<String> {
    let syncs = || model.syncs.iter().map(|sync| model.display_sync(sync).to_string()).collect();
    captions.map_or_else(syncs, |captions| captions.legend.clone())
}
