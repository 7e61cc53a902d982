//! The ids that locations and edges have in the diagram's model view.

use irta_analysis::Cancellable;
use irta_automata::{EdgeRef, LocationRef};
use irta_formats::{Diagram, Element};

use crate::lsp::features::diagram;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::source::Source;

/// Empty where the model is not drawn.
#[derive(Default)]
pub(super) struct Drawing(Option<Diagram>);

impl Drawing {
    pub(super) fn of(snapshot: &Snapshot, source: &Source, automaton: &str) -> Cancellable<Drawing> {
        let max_nodes = snapshot.settings.max_diagram_nodes;
        let model = snapshot.analysis.diagram_for_ids(&source.path, automaton, max_nodes)?;
        Ok(Drawing(model.ok().as_ref().map(diagram::draw)))
    }

    pub(super) fn location(&self, at: LocationRef) -> Option<String> {
        self.0.as_ref().map(|_| Element::Location(at).id())
    }

    /// Several edges can share one arrow.
    pub(super) fn edges(&self, edges: &[EdgeRef]) -> Vec<String> {
        self.0.iter().flat_map(|picture| edges.iter().map(|&edge| picture.drawn_as(edge).id())).collect()
    }
}
