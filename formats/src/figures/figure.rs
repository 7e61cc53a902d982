//! One process as boxes and arrows with their words.

use irta_automata::{Automaton, EdgeRef, Expr, LocationId, LocationRef, ProcessId, quote_name};
use irta_program::{Captions, ProcessCaptions};

/// A part of a model that a [`Diagram`](crate::Diagram) shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    /// The box around a process's locations.
    Process(ProcessId),
    /// The node of a location.
    Location(LocationRef),
    /// The arrow of an edge.
    Edge(EdgeRef),
}

impl Element {
    /// Its `id` attribute, such as `p0`, `p0l3` or `p0e7`.
    pub fn id(self) -> String {
        match self {
            Element::Process(process) => format!("p{}", process.0),
            Element::Location(at) => format!("p{}l{}", at.process.0, at.location.0),
            Element::Edge(at) => format!("p{}e{}", at.process.0, at.index),
        }
    }
}

pub(crate) type Classes = Vec<&'static str>;

pub(crate) struct Figure {
    pub(crate) process: ProcessId,
    /// An automaton without processes has none.
    pub(crate) names: Option<Names>,
    /// The caller's classes for the process.
    pub(crate) marks: Classes,
    /// One for each location, in order.
    pub(crate) nodes: Vec<Part<Node>>,
    pub(crate) arrows: Vec<Part<Arrow>>,
    /// For each arrow, how many adjacent edges it stands for.
    edge_counts: Vec<usize>,
}

/// Those of [`ProcessCaptions`]. Without captions, each is the process's name.
pub(crate) struct Names {
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) template: String,
    pub(crate) heading: String,
}

/// The instances of a template have the same shapes, but their own elements and marks.
pub(crate) struct Part<Shape> {
    pub(crate) element: Element,
    pub(crate) shape: Shape,
    /// The caller's classes.
    pub(crate) marks: Classes,
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub(crate) name: String,
    pub(crate) is_initial: bool,
    pub(crate) is_accepting: bool,
    /// `urgent` and `committed`.
    pub(crate) kinds: Classes,
    /// The invariant and the stops.
    pub(crate) conditions: Vec<String>,
    pub(crate) comment: Option<String>,
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Arrow {
    pub(crate) source: LocationId,
    pub(crate) target: LocationId,
    pub(crate) is_silent: bool,
    /// A line for each clause.
    pub(crate) label: String,
}

impl Figure {
    pub(crate) fn all(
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
            names: process.name.as_ref().map(|name| Names {
                name: captions.map_or(name, |it| &it.name).clone(),
                title: captions.map_or(name, |it| &it.title).clone(),
                template: captions.map_or(name, |it| &it.template).clone(),
                heading: captions.map_or(name, |it| &it.heading).clone(),
            }),
            marks: marks(Element::Process(id)),
            nodes: nodes.collect(),
            arrows: arrows.collect(),
            edge_counts,
        }
    }

    pub(crate) fn classes(&self) -> Classes {
        [&["process"], &self.marks[..]].concat()
    }

    /// What is drawn, with its classes.
    pub(crate) fn elements(&self) -> impl Iterator<Item = (Element, Classes)> {
        let process = self.names.iter().map(|_| (Element::Process(self.process), self.classes()));
        let nodes = self.nodes.iter().map(|node| (node.element, node.classes()));
        process.chain(nodes).chain(self.arrows.iter().map(|arrow| (arrow.element, arrow.classes())))
    }

    /// Each edge that shares the arrow of an earlier one, with that one.
    pub(crate) fn merged_edges(&self) -> impl Iterator<Item = (EdgeRef, EdgeRef)> {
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
    pub(crate) fn classes(&self) -> Classes {
        let Node { is_initial, is_accepting, kinds, .. } = &self.shape;
        let own = [Some("location"), is_initial.then_some("initial"), is_accepting.then_some("accepting")];
        own.iter().flatten().chain(kinds).chain(&self.marks).copied().collect()
    }
}

impl Part<Arrow> {
    pub(crate) fn classes(&self) -> Classes {
        let kinds: &[&str] = if self.shape.is_silent { &["edge", "silent"] } else { &["edge"] };
        [kinds, &self.marks].concat()
    }
}

fn node(model: &Automaton, at: LocationRef, captions: Option<&ProcessCaptions>) -> Node {
    let location = &model.processes[at.process.index()].locations[at.location.index()];
    let flat = || {
        let invariant = Some(&location.invariant).filter(|it| **it != Expr::Bool(true));
        let clocks = location.stops.iter().map(|clock| &model.clocks[clock.index()]);
        let stops = clocks.map(|clock| format!("stop {}", quote_name(&clock.name)));
        invariant.map(|it| it.display_in(model, at.process).to_string()).into_iter().chain(stops).collect()
    };
    let kinds = [location.urgent.then_some("urgent"), location.committed.then_some("committed")];
    Node {
        name: location.name.clone(),
        is_initial: location.initial,
        is_accepting: location.accepting,
        kinds: kinds.into_iter().flatten().collect(),
        conditions: captions.map_or_else(flat, |captions| captions.locations[at.location.index()].clone()),
        comment: location.comment.clone(),
    }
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
