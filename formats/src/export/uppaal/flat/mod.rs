//! From a flat model to a document, with one template for each process.

mod naming;
mod queries;
mod rendezvous;
mod spelling;

use irta_automata::routines::Predeclared;
use irta_automata::{Automaton, Clock, ClockTest, Comparison, Edge, Expr, ProcessId};
use irta_program::question::{FlatQuestion, Question};

use self::naming::{Naming, naming};
use self::queries::Part;
use self::rendezvous::{Network, Port, reshape, single_starts};
use super::dialect::{conjunction_text, number, rate, updates_text};
use super::document::{ACCEPTANCE, Document, Location, Query, Template, Transition};
use super::{left_out, warnings};
use crate::export::guards::positive;
use crate::export::{Asked, Exported, Result};
use crate::expr::negated;
use crate::formula::Formula;

pub(in crate::export) fn write(model: &Automaton, asked: &[Asked], observer: bool) -> Result<Exported> {
    let accepts = acceptance(model).map(|condition| Asked::new(Question::Reaches(condition), ACCEPTANCE));
    let mut model = model.clone();
    // The states before every process has chosen its initial location are none of the model's.
    let started: Vec<Expr> = single_starts(&mut model)?.into_iter().map(|at| negated(Expr::At(at))).collect();
    let (mut queries, mut omissions) = (Vec::new(), Vec::new());
    for Asked { question, text, comment } in asked.iter().chain(&accepts) {
        match queries::formula(question, &model, &started) {
            Ok(formula) => queries.push((formula, comment)),
            Err(cause) => omissions.push(left_out(text, cause)),
        }
    }
    let parts = Vec::from_iter(queries.iter().flat_map(|(formula, _)| formula.parts()));
    let deadlock = FlatQuestion::clock(&model, Predeclared::Deadlock);
    if parts.iter().any(|part| part.reads(queries::time(&model))) {
        model.clocks.push(Clock { name: Predeclared::Time.name().to_owned(), ..Clock::default() });
    }

    let network = reshape(&model, observer)?;
    let mut naming = naming(&network, parts.iter().filter_map(|part| part.expression()));
    naming.outside.deadlock = Some(deadlock);
    let mut declarations = declarations(&network, &naming).into_iter();
    let query = |(formula, comment): &(Formula<Part>, &String)| Query {
        formula: formula.map(|part| part.text(&naming.outside)),
        comment: comment.to_string(),
    };
    let document = Document {
        declarations: declarations.next().unwrap_or_default(),
        templates: declarations
            .enumerate()
            .map(|(index, own)| template(&network, &naming, index, own))
            .collect(),
        system: format!("system {};", naming.processes.join(", ")),
        queries: queries.iter().map(query).collect(),
    };
    let receives_broadcast =
        |port: &Option<Port>| matches!(port, Some((channel, false)) if network.channels[*channel].broadcast);
    let edges = network.model.edges().zip(network.ports.iter().flatten());
    let receivers = edges.filter(|(_, port)| receives_broadcast(port)).map(|((_, edge), _)| edge);
    Ok(Exported { text: document.xml(), warnings: [warnings(&network.model, receivers), omissions].concat() })
}

/// The condition for a non-empty language, unless every state is accepting.
fn acceptance(model: &Automaton) -> Option<Expr> {
    let mut accepting = vec![Vec::new(); model.processes.len()];
    for (at, _) in model.locations().filter(|(_, location)| location.accepting) {
        accepting[at.process.index()].push(Expr::At(at));
    }
    let choosy = accepting
        .into_iter()
        .zip(&model.processes)
        .filter(|(places, process)| places.len() < process.locations.len());
    let condition = Expr::all(choosy.map(|(places, _)| Expr::any(places)));
    (!matches!(condition, Expr::Bool(_))).then_some(condition)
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

/// The global declarations, then those of each template.
fn declarations(network: &Network, naming: &Naming) -> Vec<String> {
    let model = &network.model;
    let mut texts = vec![String::new(); model.processes.len() + 1];
    let mut declare = |home: Option<ProcessId>, text: String| {
        texts[home.map_or(0, |home| home.index() + 1)] += &(text + ";\n")
    };
    naming.constants.iter().for_each(|(name, value)| declare(None, format!("const int {name} = {value}")));
    for (channel, name) in network.channels.iter().zip(&naming.channels) {
        let (urgent, broadcast) =
            (if channel.urgent { "urgent " } else { "" }, if channel.broadcast { "broadcast " } else { "" });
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

fn template(network: &Network, naming: &Naming, index: usize, declarations: String) -> Template {
    let (process, spelling) = (&network.model.processes[index], &naming.inside);
    let location = |(location, name): (&irta_automata::Location, &String)| {
        let bounds = spelling.expr(&without_equalities(positive(location.invariant.clone())));
        let rates = location.stops.iter().map(|&clock| rate(&spelling.clock(clock), number(0)));
        Location {
            name: name.clone(),
            invariant: conjunction_text(std::iter::once(bounds).chain(rates).collect()),
            comments: location.comment.iter().cloned().collect(),
            accepting: location.accepting,
            urgent: location.urgent,
            committed: location.committed,
        }
    };
    let transition = |(edge, port): (&Edge, &Option<Port>)| Transition {
        source: edge.source.index(),
        target: edge.target.index(),
        guard: conjunction_text(vec![spelling.expr(&edge.guard)]),
        synchronisation: port.map_or_else(String::new, |(channel, sends)| {
            format!("{}{}", naming.channels[channel], if sends { '!' } else { '?' })
        }),
        assignment: updates_text(&spelling.assignments(edge)),
        ..Transition::default()
    };
    Template {
        name: naming.processes[index].clone(),
        parameters: String::new(),
        declarations,
        locations: process.locations.iter().zip(&spelling.locations[index]).map(location).collect(),
        initial: process.locations.iter().position(|location| location.initial).unwrap_or_default(),
        transitions: process.edges.iter().zip(&network.ports[index]).map(transition).collect(),
    }
}
