//! The text of a figure, with a line for each location and each edge.

use std::fmt::{self, Display, Formatter};

use super::layout::{CENTIMETRE, LABEL_MARGIN, LOOP_REACH, Layout, Path, Point, Route, START_LENGTH, point};
use super::lines::{Block, LABEL_SIZE, LEADING, NAME_SIZE};
use super::page::{PADDING, Place};
use super::panel::{CIRCLE_SIZE, Panel, STATE_MARGIN, STATE_SIZE};
use super::text::MISSING;
use crate::names::identifiers;

/// TikZ's `bend` overflows between points that are 1024 pt apart.
const MAX_BENT: f64 = 900.0;
const MAX_NODE_NAME: usize = 40;

pub(super) struct Figure<'a> {
    pub(super) panels: &'a [Panel],
    pub(super) layouts: &'a [Layout],
    /// None for an automaton without processes.
    pub(super) places: &'a [Place],
    pub(super) legend: &'a Block,
}

impl Figure<'_> {
    pub(super) fn text(&self) -> String {
        let lengths = [
            ("<name size>", NAME_SIZE),
            ("<label size>", LABEL_SIZE),
            ("<leading>", LEADING),
            ("<state margin>", STATE_MARGIN),
            ("<state size>", STATE_SIZE),
            ("<circle size>", CIRCLE_SIZE),
            ("<start length>", START_LENGTH),
            ("<label margin>", LABEL_MARGIN),
            ("<loop reach>", LOOP_REACH),
            ("<padding>", PADDING),
        ];
        let frame = include_str!("frame.tex.in").replace('\r', "");
        let frame =
            lengths.iter().fold(frame, |text, (hole, length)| text.replace(hole, &length.to_string()));
        let mut body = fmt::from_fn(|out| self.body(out)).to_string();
        if body.contains(MISSING) {
            let definition = r"[2]{\mbox{\normalfont\fontsize{6}{6}\selectfont[#1]}}";
            body.insert_str(
                0,
                &format!("\\providecommand{MISSING}{definition} % #2 is the character itself.\n"),
            );
        }
        frame.replace("<body>", &body)
    }

    fn body(&self, out: &mut Formatter) -> fmt::Result {
        let states = self.panels.iter().flat_map(|panel| &panel.states);
        let names = identifiers(
            &mut Default::default(),
            states.map(|it| &it.name[..it.name.floor_char_boundary(MAX_NODE_NAME)]),
        );
        let mut names = names.as_slice();
        for (index, (panel, layout)) in self.panels.iter().zip(self.layouts).enumerate() {
            let mut options = Vec::from_iter(panel.graph.has_circles.then(|| "round".to_owned()));
            writeln!(out)?;
            if let Some(Place { frame, origin }) = self.places.get(index) {
                let (corner, opposite) = (point(frame.low.x, frame.high.y), point(frame.high.x, frame.low.y));
                let title = &panel.title.code;
                writeln!(
                    out,
                    r"\draw[process] {} node[caption] {{{title}}} rectangle {};",
                    at(corner),
                    at(opposite)
                )?;
                options.push(format!("shift={{{}}}", at(*origin)));
            }
            let own = names.split_off(..panel.states.len()).unwrap_or_default();
            if options.is_empty() {
                automaton(out, panel, layout, own)?;
            } else {
                writeln!(out, r"\begin{{scope}}[{}]", options.join(", "))?;
                automaton(out, panel, layout, own)?;
                writeln!(out, r"\end{{scope}}")?;
            }
        }
        if !self.legend.code.is_empty() {
            let lines = self.legend.code.replace(r" \\ ", " \\\\\n  ");
            writeln!(
                out,
                "\n\\node[caption, font=\\irtasmall] at (current bounding box.south west) {{\n  {lines}}};"
            )?;
        }
        Ok(())
    }
}

fn automaton(out: &mut Formatter, panel: &Panel, layout: &Layout, names: &[String]) -> fmt::Result {
    let (routes, starts) = layout.routes.split_at(panel.labels.len());
    let mut starts = starts.iter();
    for (index, state) in panel.states.iter().enumerate() {
        let start = starts.by_ref().take(usize::from(panel.graph.nodes[index].is_initial)).next();
        let initial = start.map(|route| format!(", {}", path(route))).unwrap_or_default();
        let accepting = if state.is_accepting { ", accepting" } else { "" };
        let (name, center, text) = (&names[index], at(layout.shapes[index].frame.center()), &state.text.code);
        writeln!(out, r"  \node[state{initial}{accepting}] ({name}) at {center} {{{text}}};")?;
    }
    for ((edge, label), route) in panel.graph.edges.iter().zip(&panel.labels).zip(routes) {
        let (source, target, side, text) =
            (&names[edge.source], &names[edge.target], route.side, &label.code);
        let [from, to] = [edge.source, edge.target].map(|end| layout.shapes[end].frame.center());
        let options = match (route.path, route.curve.controls()) {
            (Path::Bend(0), _) => String::new(),
            (Path::Bend(_), [first, second]) if (to - from).length() > MAX_BENT => {
                format!("[controls={{+{} and +{}}}]", at(first - from), at(second - to))
            }
            _ => format!("[{}]", path(route)),
        };
        let time = if route.time == 0.5 { String::new() } else { format!(", pos={}", route.time) };
        writeln!(out, r"  \path ({source}) edge{options} node[{side}{time}] {{{text}}} ({target});")?;
    }
    Ok(())
}

fn path(route: &Route) -> String {
    match route.path {
        Path::Bend(bend @ 0..) => format!("bend left={bend}"),
        Path::Bend(bend) => format!("bend right={}", -bend),
        Path::Loop { out, into } => format!("out={out}, in={into}, loop"),
        Path::Start("left") => "initial".to_owned(),
        Path::Start(side) => format!("initial {side}"),
    }
}

/// In centimetres.
fn at(point: Point) -> impl Display {
    // Adding zero turns -0 into 0.
    let [x, y] = [point.x, point.y].map(|length| (length / CENTIMETRE * 100.0).round() / 100.0 + 0.0);
    fmt::from_fn(move |out| write!(out, "({x}, {y})"))
}
