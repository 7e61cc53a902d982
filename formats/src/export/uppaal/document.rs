//! A model whose labels are text already, and its XML.

use super::layout::{Point, layout};
use crate::formula::Formula;

const PROLOGUE: &str = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n\
    <!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' \
    'http://www.it.uu.se/research/group/darts/uppaal/flat-1_2.dtd'>\n<nta>";

const LINE_HEIGHT: i64 = 17;

/// The comment on the query for an accepting state.
pub(super) const ACCEPTANCE: &str = "Some word is accepted.";

pub(super) struct Document {
    pub(super) declarations: String,
    pub(super) templates: Vec<Template>,
    pub(super) system: String,
    pub(super) queries: Vec<Query>,
}

#[derive(Default)]
pub(super) struct Template {
    pub(super) name: String,
    pub(super) parameters: String,
    pub(super) declarations: String,
    pub(super) locations: Vec<Location>,
    pub(super) initial: usize,
    pub(super) transitions: Vec<Transition>,
}

pub(super) struct Location {
    pub(super) name: String,
    pub(super) invariant: String,
    pub(super) comments: Vec<String>,
    pub(super) accepting: bool,
    pub(super) urgent: bool,
    pub(super) committed: bool,
}

#[derive(Default)]
pub(super) struct Transition {
    pub(super) source: usize,
    pub(super) target: usize,
    pub(super) select: String,
    pub(super) guard: String,
    pub(super) synchronisation: String,
    pub(super) assignment: String,
    pub(super) comments: Vec<String>,
}

pub(super) struct Query {
    pub(super) formula: Formula<String>,
    pub(super) comment: String,
}

impl Document {
    pub(super) fn xml(&self) -> String {
        let mut writer = Writer { lines: vec![PROLOGUE.to_owned()], next_id: 0 };
        writer.element(1, "declaration", &self.declarations);
        self.templates.iter().for_each(|template| writer.template(template));
        writer.element(1, "system", &self.system);
        writer.line(1, "<queries>");
        self.queries.iter().for_each(|query| writer.query(query));
        writer.line(1, "</queries>");
        writer.lines.join("\n") + "\n</nta>\n"
    }
}

struct Writer {
    lines: Vec<String>,
    /// The id of the next template's first location.
    next_id: usize,
}

impl Writer {
    fn line(&mut self, depth: usize, markup: &str) {
        self.lines.push("\t".repeat(depth) + markup);
    }

    /// `opening` is the tag with its attributes.
    fn element(&mut self, depth: usize, opening: &str, text: &str) {
        let tag = opening.split(' ').next().unwrap_or(opening);
        self.line(depth, &format!("<{opening}>{}</{tag}>", escaped(text)));
    }

    /// Writes the labels that are not empty, one below the other.
    fn labels<const N: usize>(&mut self, (x, y): Point, labels: [(&str, &String); N]) {
        for (row, (kind, text)) in (0..).zip(labels.iter().filter(|(_, text)| !text.is_empty())) {
            self.element(
                3,
                &format!("label kind=\"{kind}\" x=\"{x}\" y=\"{}\"", y + row * LINE_HEIGHT),
                text,
            );
        }
    }

    fn template(&mut self, template: &Template) {
        let (layout, first_id) = (layout(template), self.next_id);
        self.next_id += template.locations.len();
        self.line(1, "<template>");
        self.element(2, "name", &template.name);
        if !template.parameters.is_empty() {
            self.element(2, "parameter", &template.parameters);
        }
        self.element(2, "declaration", &template.declarations);
        for (position, location) in template.locations.iter().enumerate() {
            self.location(location, first_id + position, layout.locations[position]);
        }
        self.line(2, &format!("<init ref=\"id{}\"/>", first_id + template.initial));
        for (transition, nails) in template.transitions.iter().zip(&layout.nails) {
            self.line(2, "<transition>");
            self.line(3, &format!("<source ref=\"id{}\"/>", first_id + transition.source));
            self.line(3, &format!("<target ref=\"id{}\"/>", first_id + transition.target));
            let labels = [
                ("select", &transition.select),
                ("guard", &transition.guard),
                ("synchronisation", &transition.synchronisation),
                ("assignment", &transition.assignment),
                ("comments", &transition.comments.join("\n")),
            ];
            self.labels((nails[0].0 + 8, nails[0].1 - LINE_HEIGHT), labels);
            nails.iter().for_each(|(x, y)| self.line(3, &format!("<nail x=\"{x}\" y=\"{y}\"/>")));
            self.line(2, "</transition>");
        }
        self.line(1, "</template>");
    }

    fn location(&mut self, location: &Location, id: usize, (x, y): Point) {
        self.line(2, &format!("<location id=\"id{id}\" x=\"{x}\" y=\"{y}\">"));
        self.element(3, &format!("name x=\"{}\" y=\"{}\"", x - 10, y + LINE_HEIGHT), &location.name);
        let own = location.comments.iter().map(String::as_str);
        let comments = Vec::from_iter(location.accepting.then_some("accepting").into_iter().chain(own));
        let labels = [("invariant", &location.invariant), ("comments", &comments.join("\n"))];
        self.labels((x - 10, y + 2 * LINE_HEIGHT), labels);
        if location.committed || location.urgent {
            self.line(3, if location.committed { "<committed/>" } else { "<urgent/>" });
        }
        self.line(2, "</location>");
    }

    fn query(&mut self, Query { formula, comment }: &Query) {
        self.line(2, "<query>");
        self.element(3, "formula", &formula.to_string());
        self.element(3, "comment", comment);
        self.line(2, "</query>");
    }
}

/// XML has no way at all to write most control characters.
fn escaped(text: &str) -> String {
    let is_forbidden = |character: char| {
        character.is_control() && character != '\n' || matches!(character, '\u{fffe}' | '\u{ffff}')
    };
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(is_forbidden, " ")
}
