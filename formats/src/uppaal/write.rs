//! From a model to XML, with one template for each process.

use irta_automata::{Automaton, ClockTest, Comparison, Expr, Location, ProcessId};

use super::layout::{Point, layout};
use super::naming::{Naming, naming};
use super::rendezvous::{Network, Port, reshape, single_starts};
use crate::Query;
use crate::export::guards::positive;
use crate::export::{ExportOptions, Exported, Result, has_clock_test};
use crate::expr::negated;

const PROLOGUE: &str = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n\
    <!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' \
    'http://www.it.uu.se/research/group/darts/uppaal/flat-1_2.dtd'>\n<nta>";

const LINE_HEIGHT: i64 = 17;

pub(crate) fn write(model: &Automaton, options: &ExportOptions) -> Result<Exported> {
    let mut queries = options.queries.clone();
    queries.extend(acceptance(model));
    let mut model = model.clone();
    // The states before every process has chosen its initial location are none of the model's.
    let started: Vec<Expr> = single_starts(&mut model)?.into_iter().map(|at| negated(Expr::At(at))).collect();
    for query in &mut queries {
        query.condition = Expr::all(started.iter().chain([&query.condition]).cloned());
    }

    let network = reshape(&model, options.observer)?;
    let naming = naming(&network, queries.iter().map(|query| &query.condition));
    let mut writer = Writer { network: &network, naming, lines: vec![PROLOGUE.to_owned()], next_id: 0 };
    let declarations = writer.declarations();
    writer.element(1, "declaration", &declarations[0]);
    declarations[1..].iter().enumerate().for_each(|(process, own)| writer.template(process, own));
    writer.element(1, "system", &format!("system {};", writer.naming.processes.join(", ")));
    writer.queries(&queries);
    Ok(Exported { text: writer.lines.join("\n") + "\n</nta>\n", warnings: warnings(&network) })
}

/// The query for a non-empty language, unless every state is accepting.
fn acceptance(model: &Automaton) -> Option<Query> {
    let mut accepting = vec![Vec::new(); model.processes.len()];
    for (at, _) in model.locations().filter(|(_, location)| location.accepting) {
        accepting[at.process.index()].push(Expr::At(at));
    }
    let choosy = accepting
        .into_iter()
        .zip(&model.processes)
        .filter(|(places, process)| places.len() < process.locations.len());
    let condition = Expr::all(choosy.map(|(places, _)| Expr::any(places)));
    let comment = "Some word is accepted.".to_owned();
    (!matches!(condition, Expr::Bool(_))).then_some(Query { reaches: true, condition, comment })
}

/// To UPPAAL, `x == 1` has the type of a guard, which no invariant may have. A pair of bounds does not.
fn without_equalities(invariant: Expr) -> Expr {
    match invariant {
        Expr::Clock(test) if test.comparison == Comparison::Equal => {
            let side = |comparison| Expr::Clock(ClockTest { comparison, ..test.clone() });
            Expr::all([side(Comparison::AtMost), side(Comparison::AtLeast)])
        }
        Expr::And(parts) if parts.iter().any(Expr::has_clocks) => {
            Expr::all(parts.into_iter().map(without_equalities))
        }
        Expr::Or(parts) if parts.iter().any(Expr::has_clocks) => {
            Expr::any(parts.into_iter().map(without_equalities))
        }
        other => other,
    }
}

fn warnings(network: &Network) -> Vec<String> {
    let model = &network.model;
    let invariants: Vec<Expr> =
        model.locations().map(|(_, location)| positive(location.invariant.clone())).collect();
    let receives_broadcast =
        |port: &Option<Port>| matches!(port, Some((channel, false)) if network.channels[*channel].broadcast);
    let receivers =
        model.edges().zip(network.ports.iter().flatten()).filter(|(_, port)| receives_broadcast(port));
    let findings = [
        (
            has_clock_test(&invariants, |test| {
                !matches!(test.comparison, Comparison::Less | Comparison::AtMost)
            }),
            "an invariant bounds a clock from below, which UPPAAL's manual does not allow",
        ),
        (
            has_clock_test(receivers.map(|((_, edge), _)| &edge.guard), |_| true),
            "the receiver of a broadcast has a clock guard, which older versions of UPPAAL refuse",
        ),
        (
            model.has_stopwatches(),
            "the model has stopwatches, for which UPPAAL's answers are over-approximations",
        ),
    ];
    findings.into_iter().filter(|(applies, _)| *applies).map(|(_, warning)| warning.to_owned()).collect()
}

struct Writer<'a> {
    network: &'a Network,
    naming: Naming,
    lines: Vec<String>,
    /// The id of the next template's first location.
    next_id: usize,
}

impl Writer<'_> {
    fn line(&mut self, depth: usize, markup: &str) {
        self.lines.push("\t".repeat(depth) + markup);
    }

    /// `opening` is the tag with its attributes.
    fn element(&mut self, depth: usize, opening: &str, text: &str) {
        let tag = opening.split(' ').next().unwrap_or(opening);
        self.line(depth, &format!("<{opening}>{}</{tag}>", escaped(text)));
    }

    /// Writes the labels that are not empty, one below the other.
    fn labels<const N: usize>(&mut self, (x, y): Point, labels: [(&str, String); N]) {
        for (row, (kind, text)) in (0..).zip(labels.iter().filter(|(_, text)| !text.is_empty())) {
            self.element(
                3,
                &format!("label kind=\"{kind}\" x=\"{x}\" y=\"{}\"", y + row * LINE_HEIGHT),
                text,
            );
        }
    }

    /// The global declarations, then those of each template.
    fn declarations(&self) -> Vec<String> {
        let (model, naming) = (&self.network.model, &self.naming);
        let mut texts = vec![String::new(); model.processes.len() + 1];
        let mut declare = |home: Option<ProcessId>, text: String| {
            texts[home.map_or(0, |home| home.index() + 1)] += &(text + ";\n")
        };
        naming
            .constants
            .iter()
            .for_each(|(name, value)| declare(None, format!("const int {name} = {value}")));
        for (channel, name) in self.network.channels.iter().zip(&naming.channels) {
            let (urgent, broadcast) = (
                if channel.urgent { "urgent " } else { "" },
                if channel.broadcast { "broadcast " } else { "" },
            );
            declare(None, format!("{urgent}{broadcast}chan {name}"));
        }
        naming
            .inside
            .clocks
            .iter()
            .zip(&naming.clock_homes)
            .for_each(|(name, home)| declare(*home, format!("clock {name}")));
        for ((variable, name), home) in model.ints.iter().zip(&naming.inside.ints).zip(&naming.int_homes) {
            let values: Vec<String> = variable.initial.iter().map(i32::to_string).collect();
            let (range, values) = (format!("int[{},{}]", variable.min, variable.max), values.join(", "));
            if variable.is_array {
                declare(*home, format!("{range} {name}[{}] = {{{values}}}", variable.initial.len()));
            } else {
                declare(*home, format!("{range} {name} = {values}"));
            }
        }
        texts
    }

    fn template(&mut self, index: usize, declarations: &str) {
        let process = &self.network.model.processes[index];
        let (layout, first_id) = (layout(process), self.next_id);
        self.next_id += process.locations.len();
        self.line(1, "<template>");
        self.element(2, "name", &self.naming.processes[index].clone());
        self.element(2, "declaration", declarations);
        for (position, location) in process.locations.iter().enumerate() {
            let name = self.naming.inside.locations[index][position].clone();
            self.location(location, &name, first_id + position, layout.locations[position]);
        }
        let initial = process.locations.iter().position(|location| location.initial).unwrap_or_default();
        self.line(2, &format!("<init ref=\"id{}\"/>", first_id + initial));
        for ((edge, port), nails) in process.edges.iter().zip(&self.network.ports[index]).zip(&layout.nails) {
            self.line(2, "<transition>");
            self.line(3, &format!("<source ref=\"id{}\"/>", first_id + edge.source.index()));
            self.line(3, &format!("<target ref=\"id{}\"/>", first_id + edge.target.index()));
            let port = port.map(|(channel, sends)| {
                format!("{}{}", self.naming.channels[channel], if sends { '!' } else { '?' })
            });
            let labels = [
                ("guard", self.conjunction(&edge.guard, Vec::new())),
                ("synchronisation", port.unwrap_or_default()),
                ("assignment", self.naming.inside.assignments(edge).join(", ")),
            ];
            self.labels((nails[0].0 + 8, nails[0].1 - LINE_HEIGHT), labels);
            nails.iter().for_each(|(x, y)| self.line(3, &format!("<nail x=\"{x}\" y=\"{y}\"/>")));
            self.line(2, "</transition>");
        }
        self.line(1, "</template>");
    }

    fn location(&mut self, location: &Location, name: &str, id: usize, (x, y): Point) {
        self.line(2, &format!("<location id=\"id{id}\" x=\"{x}\" y=\"{y}\">"));
        self.element(3, &format!("name x=\"{}\" y=\"{}\"", x - 10, y + LINE_HEIGHT), name);
        let rates =
            location.stops.iter().map(|clock| format!("{}' == 0", self.naming.inside.clocks[clock.index()]));
        let invariant =
            self.conjunction(&without_equalities(positive(location.invariant.clone())), rates.collect());
        let comments: Vec<&str> = location
            .accepting
            .then_some("accepting")
            .into_iter()
            .chain(location.comment.as_deref())
            .collect();
        self.labels(
            (x - 10, y + 2 * LINE_HEIGHT),
            [("invariant", invariant), ("comments", comments.join("\n"))],
        );
        if location.committed || location.urgent {
            self.line(3, if location.committed { "<committed/>" } else { "<urgent/>" });
        }
        self.line(2, "</location>");
    }

    /// The condition and the `others`; empty if that says nothing.
    fn conjunction(&self, condition: &Expr, others: Vec<String>) -> String {
        let text = self.naming.inside.condition(condition);
        let own = match condition {
            Expr::Bool(true) => None,
            Expr::Or(_) if !others.is_empty() => Some(format!("({text})")),
            _ => Some(text),
        };
        own.into_iter().chain(others).collect::<Vec<_>>().join(" && ")
    }

    fn queries(&mut self, queries: &[Query]) {
        self.line(1, "<queries>");
        for query in queries {
            let condition = self.naming.outside.condition(&query.condition);
            self.line(2, "<query>");
            self.element(
                3,
                "formula",
                &if query.reaches { format!("E<> {condition}") } else { format!("A[] not ({condition})") },
            );
            self.element(3, "comment", &query.comment);
            self.line(2, "</query>");
        }
        self.line(1, "</queries>");
    }
}

/// XML has no way at all to write most control characters.
fn escaped(text: &str) -> String {
    let is_forbidden = |character: char| {
        character.is_control() && character != '\n' || matches!(character, '\u{fffe}' | '\u{ffff}')
    };
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(is_forbidden, " ")
}
