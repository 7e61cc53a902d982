//! Indentation, comments and the breaking of long lines.

use std::marker::PhantomData;

use irta_automata::comment_lines;

use super::Dialect;
use crate::tree::{Line, Name};

const WIDTH: usize = 110;
const INDENT: &str = "  ";

/// Text under construction.
pub struct Page<D> {
    finished: String,
    /// The present line, without its indentation.
    line: String,
    /// The spaces in it at which it may be broken.
    gaps: Vec<Gap>,
    nesting: usize,
    depth: usize,
    /// The comment that ends the present line.
    beside: Option<String>,
    wants_blank_line: bool,
    opens_block: bool,
    pub(super) has_lines: bool,
    dialect: PhantomData<D>,
}

struct Gap {
    offset: usize,
    nesting: usize,
}

impl<D: Dialect> Page<D> {
    fn new(has_lines: bool) -> Self {
        Page {
            finished: String::new(),
            line: String::new(),
            gaps: Vec::new(),
            nesting: 0,
            depth: 0,
            beside: None,
            wants_blank_line: false,
            opens_block: true,
            has_lines,
            dialect: PhantomData,
        }
    }

    pub fn one_line(write: impl FnOnce(&mut Self)) -> String {
        let mut page = Page::new(false);
        write(&mut page);
        page.line
    }

    pub fn lines(write: impl FnOnce(&mut Self)) -> String {
        let mut page = Page::new(true);
        write(&mut page);
        page.end_line();
        page.finished
    }

    pub fn text(&mut self, text: &str) {
        self.line.push_str(text);
    }

    pub fn name(&mut self, name: &Name) {
        self.text(&D::spell(&name.text));
    }

    /// A space at which the line may be broken.
    pub fn gap(&mut self) {
        self.gaps.push(Gap { offset: self.line.len(), nesting: self.nesting });
        self.line.push(' ');
    }

    /// Writes a part that is broken only if the gaps around it do not suffice.
    pub fn together(&mut self, write: impl FnOnce(&mut Self)) {
        self.nesting += 1;
        write(self);
        self.nesting -= 1;
    }

    pub fn commas<T>(&mut self, items: impl IntoIterator<Item = T>, mut write: impl FnMut(&mut Self, T)) {
        self.together(|page| {
            for (index, item) in items.into_iter().enumerate() {
                if index > 0 {
                    page.text(",");
                    page.gap();
                }
                page.together(|page| write(page, item));
            }
        });
    }

    /// Parts the next line from the last by a blank one, unless it starts or ends a block.
    pub fn paragraph(&mut self) {
        self.wants_blank_line = true;
    }

    /// `{`, what `write` gives on indented lines, and `}`.
    pub fn block(&mut self, is_empty: bool, write: impl FnOnce(&mut Self)) {
        self.text("{");
        if !is_empty {
            self.end_line();
            self.opens_block = true;
            self.depth += 1;
            write(self);
            self.depth -= 1;
            self.wants_blank_line = false;
        }
        self.text("}");
    }

    /// Writes an item with its comments, and ends its line.
    pub fn commented<Kind>(&mut self, line: &Line<Kind>, write: impl FnOnce(&mut Self, &Kind)) {
        if let Some(comments) = &line.comments {
            self.wants_blank_line |= comments.starts_paragraph;
            let mut beside = Vec::from_iter(comments.beside.iter().flat_map(|text| comment_lines(text)));
            let last = beside.pop();
            for comment in comments.above.iter().flat_map(|text| comment_lines(text)).chain(beside) {
                self.text(&comment);
                self.end_line();
            }
            self.beside = last;
        }
        write(self, &line.kind);
        self.end_line();
    }

    pub(super) fn has_room_for(&self, text: &str) -> bool {
        self.depth * INDENT.len() + self.line.len() + text.len() <= WIDTH
    }

    pub fn end_line(&mut self) {
        if let Some(comment) = self.beside.take() {
            self.break_line();
            self.finished.push_str(if self.line.is_empty() { "" } else { " " });
            self.finished.push_str(&comment);
        } else if self.line.is_empty() {
            return;
        } else {
            self.break_line();
        }
        self.finished.push('\n');
        self.line.clear();
        self.gaps.clear();
    }

    /// A gap becomes a line break if the part that it leads to would not fit.
    fn break_line(&mut self) {
        if std::mem::take(&mut self.wants_blank_line) & !std::mem::take(&mut self.opens_block) {
            self.finished.push('\n');
        }
        let indent = INDENT.repeat(self.depth);
        let hanging = indent.len() + INDENT.len();
        self.finished.push_str(&indent);
        let (mut start, mut margin) = (0, indent.len());
        for (gap, end) in self.gaps.iter().zip(self.ends_of_parts()) {
            let column = margin + gap.offset - start;
            let fits = margin + end - start <= WIDTH;
            let fits_alone = hanging + end - gap.offset <= WIDTH;
            if !fits && (fits_alone || column > WIDTH / 3) {
                self.finished.extend([&self.line[start..gap.offset], "\n", &indent, INDENT]);
                (start, margin) = (gap.offset + 1, hanging);
            }
        }
        self.finished.push_str(&self.line[start..]);
    }

    /// For each gap, the offset of the next one that is nested no deeper.
    fn ends_of_parts(&self) -> Vec<usize> {
        let mut ends = vec![self.line.len(); self.gaps.len()];
        let mut open: Vec<usize> = Vec::new();
        for (index, gap) in self.gaps.iter().enumerate() {
            while let Some(ended) = open.pop_if(|earlier| self.gaps[*earlier].nesting >= gap.nesting) {
                ends[ended] = gap.offset;
            }
            open.push(index);
        }
        ends
    }
}
