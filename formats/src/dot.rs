//! Models as Graphviz graphs. The graph sets no colours: every part has an id and classes to style it by.

use std::fmt::{self, Write};

use irta_automata::{Automaton, EdgeRef, Expr, Location, LocationId, LocationRef, ProcessId};
use irta_program::Captions;
use rustc_hash::FxHashMap;

/// Label lines are broken at the first space past this many characters.
const LABEL_WIDTH: usize = 36;

/// A part of a model that a [`Diagram`] shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Process(ProcessId),
    Location(LocationRef),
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

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Diagram {
    pub dot: String,
    /// What is drawn, with its classes.
    pub elements: Vec<(Element, Vec<&'static str>)>,
    /// The edges that share the arrow of an earlier one.
    merged: FxHashMap<EdgeRef, EdgeRef>,
}

/// Draws the model. `classes` adds to the classes of each element.
///
/// Adjacent edges that differ only in their action, and have the same classes, share one arrow.
pub fn diagram(model: &Automaton, classes: &dyn Fn(Element) -> Vec<&'static str>) -> Diagram {
    captioned_diagram(model, None, classes)
}

/// Like [`diagram`]. With captions, which must be this model's, each written edge is one arrow in a process.
pub fn captioned_diagram(
    model: &Automaton,
    captions: Option<&Captions>,
    classes: &dyn Fn(Element) -> Vec<&'static str>,
) -> Diagram {
    let mut drawing = Drawing { model, captions, classes, diagram: Diagram::default() };
    drawing.graph().expect("writing to a string cannot fail");
    drawing.diagram
}

impl Diagram {
    /// The arrow that shows this edge.
    pub fn drawn_as(&self, edge: EdgeRef) -> Element {
        Element::Edge(self.merged.get(&edge).copied().unwrap_or(edge))
    }
}

struct Drawing<'a> {
    model: &'a Automaton,
    captions: Option<&'a Captions>,
    classes: &'a dyn Fn(Element) -> Vec<&'static str>,
    diagram: Diagram,
}

impl Drawing<'_> {
    fn graph(&mut self) -> fmt::Result {
        let out = &mut self.diagram.dot;
        writeln!(out, "digraph {} {{", quoted(&self.model.name))?;
        writeln!(out, "  graph [rankdir=LR, bgcolor=transparent, fontname=Helvetica, fontsize=12]")?;
        writeln!(out, "  node [shape=box, style=rounded, fontname=Helvetica, fontsize=12]")?;
        writeln!(out, "  edge [fontname=Helvetica, fontsize=10, arrowsize=0.7]")?;
        // Graphviz stacks clusters from the bottom up.
        for index in (0..self.model.processes.len()).rev() {
            self.process(ProcessId::new(index))?;
        }
        let syncs =
            || self.model.syncs.iter().map(|sync| self.model.display_sync(sync).to_string()).collect();
        let legend: Vec<String> = self.captions.map_or_else(syncs, |captions| captions.legend.clone());
        if !legend.is_empty() {
            let label: String = legend.iter().map(|line| escaped(line) + "\\l").collect();
            writeln!(self.diagram.dot, "  label=\"{label}\"\n  labeljust=l")?;
        }
        writeln!(self.diagram.dot, "}}")
    }

    fn process(&mut self, id: ProcessId) -> fmt::Result {
        let process = &self.model.processes[id.index()];
        let captions = self.captions.map(|captions| &captions.processes[id.index()]);
        if let Some(name) = &process.name {
            let identity = self.identify(Element::Process(id), vec!["process"]);
            writeln!(self.diagram.dot, "  subgraph cluster_{} {{", id.0)?;
            writeln!(
                self.diagram.dot,
                "  graph [{identity}, label={}, labeljust=l, style=rounded]",
                quoted(captions.map_or(name, |captions| &captions.title))
            )?;
        }
        for (index, location) in process.locations.iter().enumerate() {
            self.location(LocationRef::new(id.index(), index), location)?;
        }
        let mut first = 0;
        for arrow in captions.iter().flat_map(|captions| &captions.arrows) {
            self.arrow(EdgeRef::new(id.index(), first), arrow.edges, &arrow.label)?;
            first += arrow.edges;
        }
        for group in process.edge_groups().take_while(|_| captions.is_none()) {
            let classes = |index| (self.classes)(Element::Edge(EdgeRef::new(id.index(), index)));
            let alike: Vec<_> = (first..first + group.len()).map(classes).collect();
            for run in alike.chunk_by(PartialEq::eq) {
                let label = self.model.display_label(id, &process.edges[first..][..run.len()], "\n");
                self.arrow(EdgeRef::new(id.index(), first), run.len(), &label.to_string())?;
                first += run.len();
            }
        }
        if process.name.is_some() {
            writeln!(self.diagram.dot, "  }}")?;
        }
        Ok(())
    }

    fn location(&mut self, at: LocationRef, location: &Location) -> fmt::Result {
        let kinds = [
            ("location", true),
            ("initial", location.initial),
            ("accepting", location.accepting),
            ("urgent", location.urgent),
            ("committed", location.committed),
        ];
        let kinds: Vec<&str> =
            kinds.into_iter().filter_map(|(class, given)| given.then_some(class)).collect();

        let mut lines = vec![location.name.clone()];
        lines.extend(
            kinds.iter().filter(|&&kind| kind == "urgent" || kind == "committed").map(|&kind| kind.into()),
        );
        if let Some(captions) = self.captions {
            lines.extend_from_slice(&captions.processes[at.process.index()].locations[at.location.index()]);
        } else {
            if location.invariant != Expr::Bool(true) {
                lines.push(location.invariant.display_in(self.model, at.process).to_string());
            }
            let clocks = location.stops.iter().map(|clock| &self.model.clocks[clock.index()]);
            lines.extend(clocks.map(|clock| format!("stop {}", clock.name)));
        }
        lines.extend(location.comment.clone());

        let (id, identity) = (Element::Location(at).id(), self.identify(Element::Location(at), kinds));
        let border = if location.accepting { ", peripheries=2" } else { "" };
        let out = &mut self.diagram.dot;
        writeln!(out, "  {id} [{identity}, label={}{border}]", quoted(&wrapped(&lines.join("\n"))))?;
        if location.initial {
            writeln!(out, "  {id}s [id=\"{id}s\", class=\"start\", shape=point, style=filled, label=\"\"]")?;
            writeln!(out, "  {id}s -> {id} [id=\"{id}i\", class=\"start\"]")?;
        }
        Ok(())
    }

    fn arrow(&mut self, first: EdgeRef, count: usize, label: &str) -> fmt::Result {
        let process = first.process;
        let edges = &self.model.processes[process.index()].edges[first.index as usize..][..count];
        let later = (first.index + 1..).take(count - 1).map(|index| (EdgeRef { process, index }, first));
        self.diagram.merged.extend(later);

        let silent = edges.iter().all(|edge| edge.label.is_none());
        let identity =
            self.identify(Element::Edge(first), if silent { vec!["edge", "silent"] } else { vec!["edge"] });
        let node = |location: LocationId| Element::Location(LocationRef { process, location }).id();
        let label = quoted(&wrapped(label));
        let style = if silent { ", style=dashed" } else { "" };
        let (source, target) = (node(edges[0].source), node(edges[0].target));
        writeln!(self.diagram.dot, "  {source} -> {target} [{identity}, label={label}{style}]")
    }

    /// Records the element, and returns its `id` and `class` attributes.
    fn identify(&mut self, element: Element, mut classes: Vec<&'static str>) -> String {
        classes.extend((self.classes)(element));
        let attributes = format!("id=\"{}\", class={}", element.id(), quoted(&classes.join(" ")));
        self.diagram.elements.push((element, classes));
        attributes
    }
}

fn wrapped(text: &str) -> String {
    let mut width = 0;
    let broken = text.chars().map(|character| {
        let breaks = character == '\n' || character == ' ' && width >= LABEL_WIDTH;
        width = if breaks { 0 } else { width + 1 };
        if breaks { '\n' } else { character }
    });
    broken.collect()
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

/// Graphviz expands both backslash sequences and HTML entities in a label.
fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\\' => out.push_str("\\\\"),
            '"' => out.push_str("\\\""),
            '&' => out.push_str("&amp;"),
            '\n' => out.push_str("\\n"),
            _ if character.is_control() => out.push(' '),
            _ => out.push(character),
        }
    }
    out
}
