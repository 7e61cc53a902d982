//! Models as Graphviz graphs. The graph sets no colours: every part has an id and classes to style it by.

mod labels;
mod tiles;
mod writer;

use irta_automata::{Automaton, EdgeRef};
use irta_program::Captions;
use rustc_hash::FxHashMap;

use crate::figures::{Element, Figure, legend};
pub use tiles::{Tile, TileProcess, tiles};

/// A picture of an automaton, for Graphviz to lay out.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Diagram {
    /// The graph in the DOT language.
    pub dot: String,
    /// What is drawn, with its classes.
    pub elements: Vec<(Element, Vec<&'static str>)>,
    /// The channels and `sync` lines, which `dot` has below the graph.
    #[doc(hidden)]
    pub legend: Vec<String>,
    /// The edges that share the arrow of an earlier one.
    merged: FxHashMap<EdgeRef, EdgeRef>,
}

/// Draws the model. `classes` adds to the classes of each element.
///
/// Adjacent edges that differ only in their action, and have the same classes, share one arrow. Several
/// loops on one location show as one loop with a label for each, and each keeps its id.
pub fn diagram(model: &Automaton, classes: &dyn Fn(Element) -> Vec<&'static str>) -> Diagram {
    captioned_diagram(model, None, classes)
}

/// Like [`diagram`]. With captions, which must be this model's, each written edge is one arrow in a process.
pub fn captioned_diagram(
    model: &Automaton,
    captions: Option<&Captions>,
    classes: &dyn Fn(Element) -> Vec<&'static str>,
) -> Diagram {
    let figures = Figure::all(model, captions, classes);
    let legend = legend(model, captions);
    let dot = writer::whole(&model.name, &figures, &legend).to_string();
    Diagram {
        dot,
        elements: figures.iter().flat_map(Figure::elements).collect(),
        merged: figures.iter().flat_map(Figure::merged_edges).collect(),
        legend,
    }
}

impl Diagram {
    /// The arrow that shows this edge.
    pub fn drawn_as(&self, edge: EdgeRef) -> Element {
        Element::Edge(self.merged.get(&edge).copied().unwrap_or(edge))
    }
}
