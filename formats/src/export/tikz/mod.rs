//! A model as a TikZ figure that pdflatex compiles, and that is easy to adjust by hand.

mod formulas;
mod layout;
mod lines;
mod page;
mod panel;
mod text;
mod writer;

use irta_automata::Automaton;
use irta_program::Captions;

use self::layout::{CENTIMETRE, Layout, MAX_LENGTH, PAGE_WIDTH, Point, layout, point};
use self::lines::Block;
use self::panel::Panel;
use super::{ExportError, Exported, Result};
use crate::figures::{self, Figure};

/// What pdflatex's default memory holds together, with room left for the document around the figure.
const MAX_PARTS: usize = 1_500;
const MAX_TEXT_BYTES: usize = 150_000;

/// A page at half size, below which labels cannot be read.
const MAX_READABLE: Point = Point { x: 2.0 * PAGE_WIDTH, y: 3.0 * PAGE_WIDTH };

/// Draws the model. The captions must be this model's.
pub fn export_tikz(model: &Automaton, captions: Option<&Captions>) -> Result<Exported> {
    let groups = figures::grouped(Figure::all(model, captions, &|_| Vec::new()));
    let parts = counted_parts(groups.iter().map(|instances| &instances[0]))?;
    let panels = Vec::from_iter(groups.iter().map(|instances| Panel::new(instances)));
    let mut legend = Block::default();
    for line in figures::legend(model, captions) {
        legend.add_formula("", &formulas::declaration(&line), 0.8 * PAGE_WIDTH);
    }
    let blocks = || panels.iter().flat_map(Panel::blocks).chain([&legend]);
    let bytes: usize = blocks().map(|block| block.code.len()).sum();
    if bytes > MAX_TEXT_BYTES {
        return Err(too_large(format!(
            "its labels take {bytes} bytes, and TeX has room for {MAX_TEXT_BYTES}"
        )));
    }

    let layouts = Vec::from_iter(panels.iter().map(|it| layout(&it.graph, parts)));
    let boxes = Vec::from_iter(panels.iter().map(|panel| &panel.title).zip(&layouts));
    let places = if model.is_network() { page::arrange(&boxes) } else { Vec::new() };
    let corners = places.iter().map(|place| point(place.frame.high.x, legend.height - place.frame.low.y));
    let sizes = corners.chain(layouts.iter().map(|layout| layout.bounds.size()));
    let size = sizes.fold(point(legend.width, 0.0), |all, it| point(all.x.max(it.x), all.y.max(it.y)));
    let measures = format!("it measures {:.0} by {:.0} cm", size.x / CENTIMETRE, size.y / CENTIMETRE);
    if size.length() > MAX_LENGTH {
        return Err(too_large(format!(
            "{measures}, and TeX has room for {:.0} cm across",
            MAX_LENGTH / CENTIMETRE
        )));
    }

    let mut warnings = Vec::from_iter(overlaps(&layouts));
    if size.x > MAX_READABLE.x || size.y > MAX_READABLE.y {
        warnings.push(format!("the figure is too large to read on a page: {measures}"));
    }
    if blocks().any(|block| block.code.contains(text::MISSING)) {
        warnings.push(format!(
            "characters that pdflatex has no font for are drawn as their code points; define `{}` to change that",
            text::MISSING
        ));
    }
    let figure = writer::Figure { panels: &panels, layouts: &layouts, places: &places, legend: &legend };
    Ok(Exported { text: figure.text(), warnings })
}

fn counted_parts<'a>(figures: impl Iterator<Item = &'a Figure>) -> Result<usize> {
    let parts = figures.map(|it| it.nodes.len() + it.arrows.len() + usize::from(it.names.is_some())).sum();
    if parts > MAX_PARTS {
        return Err(too_large(format!(
            "it has {parts} locations, edges and boxes, and TeX has room for {MAX_PARTS}"
        )));
    }
    Ok(parts)
}

fn too_large(cause: String) -> ExportError {
    ExportError(format!("the figure is too large: {cause}; `--to dot` has no such limit"))
}

fn overlaps(layouts: &[Layout]) -> Option<String> {
    let count: usize = layouts.iter().map(|layout| layout.collisions).sum();
    (count > 0).then(|| {
        format!("the graph is too dense for a clean layout: {count} of its edges may overlap other parts")
    })
}
