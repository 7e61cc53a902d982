//! Figures as DOT.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use irta_automata::LocationId;

use super::labels::{escaped, quoted, ruled, wrapped};
use crate::figures::{Arrow, Element, Figure, Node, Part};

/// In characters.
const NODE_WIDTH: usize = 44;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Across,
    Down,
}

impl Direction {
    /// In characters. In a graph that runs down, labels stand side by side.
    fn label_width(self) -> usize {
        match self {
            Direction::Across => 32,
            Direction::Down => 20,
        }
    }
}

/// Every process in a cluster of its own.
pub(super) fn whole(name: &str, figures: &[Figure], legend: &[String]) -> impl Display {
    fmt::from_fn(move |out| {
        heading(out, name, Direction::Across)?;
        // Graphviz stacks clusters from the bottom up. `pack` would make a grid, but it loses edges' labels.
        for figure in figures.iter().rev() {
            let Some(names) = &figure.names else {
                parts(out, figure, Direction::Across)?;
                continue;
            };
            let identity = identity(Element::Process(figure.process), &figure.classes());
            writeln!(out, "  subgraph cluster_{} {{", figure.process.0)?;
            writeln!(
                out,
                "  graph [{identity}, label={}, labeljust=l, style=rounded]",
                quoted(&names.title)
            )?;
            parts(out, figure, Direction::Across)?;
            writeln!(out, "  }}")?;
        }
        if !legend.is_empty() {
            let label: String = legend.iter().map(|line| escaped(line) + "\\l").collect();
            writeln!(out, "  label=\"{label}\"\n  labeljust=l")?;
        }
        writeln!(out, "}}")
    })
}

/// One process, without a frame or a title.
pub(super) fn alone(name: &str, figure: &Figure, direction: Direction) -> impl Display {
    fmt::from_fn(move |out| {
        heading(out, name, direction)?;
        writeln!(out, "  graph [ranksep=0.2]\n  node [width=0.6, height=0.33]")?;
        parts(out, figure, direction)?;
        writeln!(out, "}}")
    })
}

fn heading(out: &mut Formatter, name: &str, direction: Direction) -> fmt::Result {
    let rankdir = if direction == Direction::Across { "LR" } else { "TB" };
    writeln!(out, "digraph {} {{", quoted(name))?;
    writeln!(out, "  graph [rankdir={rankdir}, bgcolor=transparent, fontname=Helvetica, fontsize=12]")?;
    writeln!(out, "  node [shape=box, style=rounded, fontname=Helvetica, fontsize=12]")?;
    writeln!(out, "  edge [fontname=Helvetica, fontsize=10, arrowsize=0.7]")
}

fn parts(out: &mut Formatter, figure: &Figure, direction: Direction) -> fmt::Result {
    // Graphviz breaks each cycle at the edge back to the node that it read first.
    let (initial, others): (Vec<_>, Vec<_>) = figure.nodes.iter().partition(|node| node.shape.is_initial);
    initial.into_iter().chain(others).try_for_each(|node| location(out, node))?;
    let id = |location: LocationId| figure.nodes[location.index()].element.id();
    let mut loops: BTreeMap<usize, Vec<&Part<Arrow>>> = BTreeMap::new();
    for arrow in &figure.arrows {
        let Arrow { source, target, ref label, .. } = arrow.shape;
        if source == target {
            loops.entry(source.index()).or_default().push(arrow);
        } else {
            edge(
                out,
                &id(source),
                &id(target),
                arrow,
                &padded(label, direction),
                line(arrow.shape.is_silent),
            )?;
        }
    }
    loops.iter().try_for_each(|(&at, arrows)| loops_on(out, &figure.nodes[at], arrows, direction))
}

fn text_of(node: &Node) -> String {
    let details = node.conditions.iter().chain(&node.comment).map(String::as_str);
    let lines = [node.name.as_str()].into_iter().chain(node.kinds.iter().copied()).chain(details);
    wrapped(&Vec::from_iter(lines).join("\n"), NODE_WIDTH)
}

fn location(out: &mut Formatter, node: &Part<Node>) -> fmt::Result {
    let (id, identity) = (node.element.id(), identity(node.element, &node.classes()));
    let border = if node.shape.is_accepting { ", peripheries=2" } else { "" };
    writeln!(out, "  {id} [{identity}, label={}{border}]", quoted(&text_of(&node.shape)))?;
    if node.shape.is_initial {
        writeln!(
            out,
            "  {id}s [id=\"{id}s\", class=\"start\", shape=point, width=0.05, style=filled, label=\"\"]"
        )?;
        writeln!(out, "  {id}s -> {id} [id=\"{id}i\", class=\"start\"]")?;
    }
    Ok(())
}

/// Graphviz nests the loops of a node, so that each cuts through the labels of those inside it. So only the
/// innermost has a line, and rules part the labels. Each loop is still an edge with its own id.
fn loops_on(
    out: &mut Formatter,
    node: &Part<Node>,
    loops: &[&Part<Arrow>],
    direction: Direction,
) -> fmt::Result {
    let id = node.element.id();
    let texts: Vec<String> =
        loops.iter().map(|arrow| wrapped(&arrow.shape.label, direction.label_width())).collect();
    let shared_line = line(loops.iter().all(|arrow| arrow.shape.is_silent));
    // The labels stand above the node or to its right, and read in the order of the text either way.
    let mut outwards = Vec::from_iter(loops.iter().zip(&texts));
    if direction == Direction::Across {
        outwards.reverse();
    }
    let inner_side = if direction == Direction::Across { 'B' } else { 'L' };
    for (index, (arrow, text)) in outwards.into_iter().enumerate() {
        let label = match loops.len() {
            1 => padded(&arrow.shape.label, direction),
            _ => ruled(text, (index > 0).then_some(inner_side)),
        };
        edge(out, &id, &id, arrow, &label, if index == 0 { shared_line } else { ", penwidth=0, dir=none" })?;
    }

    // Across, Graphviz leaves room for the height of a loop's label but not for its width. An unseen node
    // with the longest line makes the rank wide enough.
    let length = |line: &&str| line.chars().count();
    let longest = texts.iter().flat_map(|text| text.lines()).max_by_key(length).unwrap_or_default();
    let node_text = text_of(&node.shape);
    if direction == Direction::Across && node_text.lines().all(|line| length(&line) < length(&longest)) {
        let room = format!(
            "shape=none, style=invis, height=0, margin=\"0.1,0\", fontsize=10, label={}",
            quoted(longest)
        );
        writeln!(out, "  {{ rank=same; {id}; {id}w [{room}] }}")?;
    }
    Ok(())
}

fn edge(
    out: &mut Formatter,
    source: &str,
    target: &str,
    arrow: &Part<Arrow>,
    label: &str,
    line: &str,
) -> fmt::Result {
    writeln!(
        out,
        "  {source} -> {target} [{}, label={label}{line}]",
        identity(arrow.element, &arrow.classes())
    )
}

/// Beside a line that runs down, Graphviz leaves no gap before the label.
fn padded(label: &str, direction: Direction) -> String {
    let text = wrapped(label, direction.label_width());
    match direction {
        Direction::Across => quoted(&text),
        Direction::Down => quoted(&format!(" {} ", text.replace('\n', " \n "))),
    }
}

fn line(is_silent: bool) -> &'static str {
    if is_silent { ", style=dashed" } else { "" }
}

fn identity(element: Element, classes: &[&str]) -> String {
    format!("id=\"{}\", class={}", element.id(), quoted(&classes.join(" ")))
}
