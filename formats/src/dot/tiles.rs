//! A network as a graph for each template, for a client that arranges them itself.

use irta_automata::Automaton;
use irta_program::Captions;

use super::writer::{Direction, alone};
use crate::figures::{Classes, Element, Figure, Part, grouped};

/// The drawing of one process, or of all instances of a template that look alike.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Tile {
    /// The template's or the process's name. An automaton without processes has none.
    pub title: Option<String>,
    /// DOT that runs from left to right. It has the first process's ids, and the classes that all share.
    pub across: String,
    /// The same from top to bottom.
    pub down: String,
    pub processes: Vec<TileProcess>,
}

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct TileProcess {
    pub name: String,
    /// The name, with the arguments of a named instance.
    pub title: String,
    /// Its locations and arrows, in the same order for each process of a tile.
    pub elements: Vec<Element>,
}

/// The elements are those of [`captioned_diagram`](super::captioned_diagram) for the same arguments.
pub fn tiles(
    model: &Automaton,
    captions: Option<&Captions>,
    classes: &dyn Fn(Element) -> Classes,
) -> Vec<Tile> {
    let tile = |mut figures: Vec<Figure>| {
        let process = |figure: &Figure| {
            let names = figure.names.as_ref();
            let nodes = figure.nodes.iter().map(|node| node.element);
            TileProcess {
                name: names.map_or(&model.name, |it| &it.name).clone(),
                title: names.map_or(&model.name, |it| &it.title).clone(),
                elements: nodes.chain(figure.arrows.iter().map(|arrow| arrow.element)).collect(),
            }
        };
        let processes = figures.iter().map(process).collect();
        let mut first = figures.swap_remove(0);
        for other in &figures {
            keep_shared_marks(&mut first.nodes, &other.nodes);
            keep_shared_marks(&mut first.arrows, &other.arrows);
        }
        Tile {
            title: first.names.as_ref().map(|names| names.template.clone()),
            across: alone(&model.name, &first, Direction::Across).to_string(),
            down: alone(&model.name, &first, Direction::Down).to_string(),
            processes,
        }
    };
    grouped(Figure::all(model, captions, classes)).into_iter().map(tile).collect()
}

fn keep_shared_marks<Shape>(parts: &mut [Part<Shape>], others: &[Part<Shape>]) {
    for (part, other) in parts.iter_mut().zip(others) {
        part.marks.retain(|mark| other.marks.contains(mark));
    }
}
