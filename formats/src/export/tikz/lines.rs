//! Lines of text and mathematics, broken to a width.

use super::text::{Tex, escaped};

/// The size of labels, in points.
pub(super) const LABEL_SIZE: f64 = 8.0;
/// The size of the names of locations and processes.
pub(super) const NAME_SIZE: f64 = 9.0;
/// From one line to the next.
pub(super) const LEADING: f64 = 10.0;
/// Between the labels of edges that share an arrow.
const PARAGRAPH_GAP: f64 = 3.0;
/// The small sizes of Computer Modern are this much wider than their share.
const STRETCH: f64 = 1.06;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Break {
    Never,
    IfNeeded,
    Gladly,
}

pub(super) struct Piece {
    pub(super) tex: Tex,
    pub(super) after: Break,
}

/// The contents of a node, and their size in points.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Block {
    pub(super) code: String,
    pub(super) width: f64,
    pub(super) height: f64,
}

impl Block {
    /// Adds a formula, broken into lines of about `width` points. `before` starts each of them.
    pub(super) fn add_formula(&mut self, before: &str, pieces: &[Piece], width: f64) {
        let lines = broken(pieces, width / LABEL_SIZE / STRETCH);
        for (index, line) in lines.iter().enumerate() {
            let code = line.code.strip_suffix(r"\ ").unwrap_or(&line.code);
            // An operator at the end keeps its spacing only before an operand.
            let operand = if index + 1 < lines.len() && code.ends_with(' ') { "{}" } else { "" };
            self.add_line(&format!("{before}${code}{operand}$"), line.width * LABEL_SIZE);
        }
    }

    /// Adds plain text in type of this size, broken at spaces.
    pub(super) fn add_text(&mut self, before: &str, text: &str, size: f64, width: f64) {
        let word = |word: &str| Piece { tex: escaped(word), after: Break::IfNeeded };
        self.add_pieces(before, &Vec::from_iter(text.split_inclusive(' ').map(word)), size, width);
    }

    /// Adds plain texts in the size of labels, with commas between them.
    pub(super) fn add_list(&mut self, before: &str, items: &[String], width: f64) {
        let item = |(index, item): (usize, &String)| {
            let comma = if index + 1 < items.len() { ", " } else { "" };
            Piece { tex: escaped(&format!("{item}{comma}")), after: Break::Gladly }
        };
        self.add_pieces(before, &Vec::from_iter(items.iter().enumerate().map(item)), LABEL_SIZE, width);
    }

    fn add_pieces(&mut self, before: &str, pieces: &[Piece], size: f64, width: f64) {
        for line in broken(pieces, width / size / STRETCH) {
            self.add_line(&format!("{before}{}", line.code.trim_end()), line.width * size);
        }
    }

    /// Adds the other block after a gap, on a new line of the file.
    pub(super) fn add_paragraph(&mut self, other: &Block) {
        if !self.code.is_empty() {
            self.code += &format!(" \\\\[{PARAGRAPH_GAP}pt]\n      ");
            self.height += PARAGRAPH_GAP;
        }
        self.code += &other.code;
        (self.width, self.height) = (self.width.max(other.width), self.height + other.height);
    }

    fn add_line(&mut self, code: &str, width: f64) {
        if !self.code.is_empty() {
            self.code += r" \\ ";
        }
        self.code += code;
        (self.width, self.height) = (self.width.max(width * STRETCH), self.height + LEADING);
    }
}

fn width_of(pieces: &[Piece]) -> f64 {
    pieces.iter().map(|piece| piece.tex.width).sum()
}

/// Lines of at most `ems` where the pieces allow it. A very long text gets longer lines, so that it is no tower.
fn broken(pieces: &[Piece], ems: f64) -> Vec<Tex> {
    let ems = ems.max((3.0 * width_of(pieces)).sqrt());
    let mut lines: Vec<Tex> = Vec::new();
    for phrase in pieces.split_inclusive(|piece| piece.after == Break::Gladly) {
        let fits = width_of(phrase) <= 1.3 * ems;
        for (index, run) in phrase.split_inclusive(|it| !fits && it.after == Break::IfNeeded).enumerate() {
            let needed = width_of(if index == 0 { phrase } else { run });
            let mut line = lines.pop_if(|line| line.width + needed <= ems).unwrap_or_default();
            run.iter().for_each(|piece| line.push(&piece.tex));
            lines.push(line);
        }
    }
    lines
}
