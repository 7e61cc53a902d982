//! One process as boxes and arrows with their words, before any of it is DOT.

use irta_automata::{Automaton, EdgeRef, Expr, LocationId, LocationRef, ProcessId};
use irta_program::{Captions, ProcessCaptions};

use super::Element;

pub(super) type Classes = Vec<&'static str>;

pub(super) struct Figure {
    pub(super) process: ProcessId,
    /// An automaton without processes has none.
    pub(super) title: Option<String>,
    /// The caller's classes for the process.
    pub(super) marks: Classes,
    /// One for each location, in order.
    pub(super) nodes: Vec<Part<Node>>,
    pub(super) arrows: Vec<Part<Arrow>>,
    /// For each arrow, how many adjacent edges it stands for.
    edge_counts: Vec<usize>,
}

/// The instances of a template have the same shapes, but their own elements and marks.
pub(super) struct Part<Shape> {
    pub(super) element: Element,
    pub(super) shape: Shape,
    /// The caller's classes.
    pub(super) marks: Classes,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub(super) kinds: Classes,
    pub(super) label: String,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Arrow {
    pub(super) source: LocationId,
    pub(super) target: LocationId,
    pub(super) is_silent: bool,
    pub(super) label: String,
}

impl Figure {
    pub(super) fn all(
        model: &Automaton,
        captions: Option<&Captions>,
        marks: &dyn Fn(Element) -> Classes,
    ) -> Vec<Figure> {
        let figure =
            |index| Figure::new(model, ProcessId::new(index), captions.map(|it| &it.processes[index]), marks);
        (0..model.processes.len()).map(figure).collect()
    }

    fn new(
        model: &Automaton,
        id: ProcessId,
        captions: Option<&ProcessCaptions>,
        marks: &dyn Fn(Element) -> Classes,
    ) -> Figure {
        let process = &model.processes[id.index()];
        let nodes = (0..process.locations.len()).map(|index| {
            let at = LocationRef::new(id.index(), index);
            let element = Element::Location(at);
            Part { element, shape: node(model, at, captions), marks: marks(element) }
        });
        let runs: Vec<(usize, String)> = match captions {
            Some(captions) => captions.arrows.iter().map(|it| (it.edges, it.label.clone())).collect(),
            None => alike_edges(model, id, marks),
        };
        let edge_counts = runs.iter().map(|run| run.0).collect();
        let mut first = 0;
        let arrows = runs.into_iter().map(|(count, label)| {
            let element = Element::Edge(EdgeRef::new(id.index(), first));
            let edges = &process.edges[first..][..count];
            first += count;
            let is_silent = edges.iter().all(|edge| edge.label.is_none());
            let shape = Arrow { source: edges[0].source, target: edges[0].target, is_silent, label };
            Part { element, shape, marks: marks(element) }
        });
        Figure {
            process: id,
            title: process.name.as_ref().map(|name| captions.map_or(name, |it| &it.title).clone()),
            marks: marks(Element::Process(id)),
            nodes: nodes.collect(),
            arrows: arrows.collect(),
            edge_counts,
        }
    }

    pub(super) fn classes(&self) -> Classes {
        [&["process"], &self.marks[..]].concat()
    }

    /// What is drawn, with its classes.
    pub(super) fn elements(&self) -> impl Iterator<Item = (Element, Classes)> {
        let process = self.title.iter().map(|_| (Element::Process(self.process), self.classes()));
        let nodes = self.nodes.iter().map(|node| (node.element, node.classes()));
        process.chain(nodes).chain(self.arrows.iter().map(|arrow| (arrow.element, arrow.classes())))
    }

    /// Each edge that shares the arrow of an earlier one, with that one.
    pub(super) fn merged_edges(&self) -> impl Iterator<Item = (EdgeRef, EdgeRef)> {
        let edge = |index| EdgeRef::new(self.process.index(), index);
        let mut end = 0;
        self.edge_counts.iter().flat_map(move |count| {
            let first = end;
            end += count;
            (first + 1..end).map(move |later| (edge(later), edge(first)))
        })
    }
}

impl Part<Node> {
    pub(super) fn classes(&self) -> Classes {
        [&self.shape.kinds[..], &self.marks].concat()
    }
}

impl Part<Arrow> {
    pub(super) fn classes(&self) -> Classes {
        let kinds: &[&str] = if self.shape.is_silent { &["edge", "silent"] } else { &["edge"] };
        [kinds, &self.marks].concat()
    }
}

fn node(model: &Automaton, at: LocationRef, captions: Option<&ProcessCaptions>) -> Node {
    let location = &model.processes[at.process.index()].locations[at.location.index()];
    let kinds = [
        ("location", true),
        ("initial", location.initial),
        ("accepting", location.accepting),
        ("urgent", location.urgent),
        ("committed", location.committed),
    ];
    let kinds: Classes = kinds.into_iter().filter_map(|(class, given)| given.then_some(class)).collect();

    let mut lines = vec![location.name.clone()];
    lines.extend(kinds.iter().filter(|&&it| it == "urgent" || it == "committed").map(|&kind| kind.into()));
    if let Some(captions) = captions {
        lines.extend_from_slice(&captions.locations[at.location.index()]);
    } else {
        if location.invariant != Expr::Bool(true) {
            lines.push(location.invariant.display_in(model, at.process).to_string());
        }
        let clocks = location.stops.iter().map(|clock| &model.clocks[clock.index()]);
        lines.extend(clocks.map(|clock| format!("stop {}", clock.name)));
    }
    lines.extend(location.comment.clone());
    Node { kinds, label: lines.join("\n") }
}

/// The length and the label of each run of edges that differ only in their action, and have the same marks.
fn alike_edges(model: &Automaton, id: ProcessId, marks: &dyn Fn(Element) -> Classes) -> Vec<(usize, String)> {
    let process = &model.processes[id.index()];
    let (mut runs, mut first) = (Vec::new(), 0);
    for group in process.edge_groups() {
        let marks = |index| marks(Element::Edge(EdgeRef::new(id.index(), index)));
        let marks: Vec<_> = (first..first + group.len()).map(marks).collect();
        for run in marks.chunk_by(PartialEq::eq) {
            let label = model.display_label(id, &process.edges[first..][..run.len()], "\n");
            runs.push((run.len(), label.to_string()));
            first += run.len();
        }
    }
    runs
}
