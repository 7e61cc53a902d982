//! Edges, as declarations and as short labels.

use std::fmt;

use super::Printer;
use crate::{Automaton, Edge, EdgeRef, Expr, Process, ProcessId, Update};

impl Process {
    /// The runs of adjacent edges that differ in their action only. Each is written as one line.
    pub fn edge_groups(&self) -> impl Iterator<Item = &[Edge]> {
        self.edges.chunk_by(|first, second| {
            (first.source, first.target) == (second.source, second.target)
                && first.label != second.label
                && (&first.guard, &first.resets, &first.updates)
                    == (&second.guard, &second.resets, &second.updates)
        })
    }
}

impl Automaton {
    /// The edge as it is declared: `S -> T on a when x == 1 reset y`.
    pub fn display_edge(&self, at: EdgeRef) -> impl fmt::Display {
        let group = std::slice::from_ref(self.edge(at));
        fmt::from_fn(move |out| {
            Printer { model: self, inside: Some(at.process), out }.edge(at.process, group)
        })
    }

    /// What follows `on` for one of the [`edge_groups`](Process::edge_groups) of `process`, with `separator`
    /// before each clause: `a, b when x == 1 reset y` if that is a space.
    pub fn display_label<'a>(
        &'a self,
        process: ProcessId,
        group: &'a [Edge],
        separator: &'a str,
    ) -> impl fmt::Display + 'a {
        fmt::from_fn(move |out| Printer { model: self, inside: Some(process), out }.clauses(group, separator))
    }
}

impl Printer<'_, '_> {
    pub(super) fn edge(&mut self, process: ProcessId, group: &[Edge]) -> fmt::Result {
        let locations = &self.model.processes[process.index()].locations;
        self.name(&locations[group[0].source.index()].name)?;
        self.text(" -> ")?;
        self.name(&locations[group[0].target.index()].name)?;
        self.text(" on ")?;
        self.clauses(group, " ")
    }

    fn clauses(&mut self, group: &[Edge], separator: &str) -> fmt::Result {
        let Some(edge) = group.first() else { return Ok(()) };
        self.list("", group, |printer, edge| printer.label(edge.label))?;
        if edge.guard != Expr::Bool(true) {
            self.text(separator)?;
            self.text("when ")?;
            self.expr(&edge.guard)?;
        }
        // A reset with a value or a varying index is an update, whose computed variable is named as it was written.
        let model = self.model;
        let as_reset = |update: &Update| {
            let variable = &model.ints[update.variable.index()];
            variable.name.strip_prefix("reset ").filter(|_| variable.is_computed())
        };
        let sets = Vec::from_iter(edge.updates.iter().map_while(as_reset));
        let is_set =
            |name: &str| sets.iter().any(|set| set.split_once(" = ").is_some_and(|(clock, _)| clock == name));
        let zeroed = edge.resets.iter().filter(|clock| !is_set(&model.clocks[clock.index()].name));
        if !edge.resets.is_empty() || !sets.is_empty() {
            self.text(separator)?;
        }
        self.list("reset ", zeroed.map(Ok).chain(sets.iter().map(Err)), |printer, reset| match reset {
            Ok(&clock) => printer.clock(clock),
            Err(written) => printer.text(written),
        })?;
        let updates = &edge.updates[sets.len()..];
        if !updates.is_empty() {
            self.text(separator)?;
        }
        self.list("do ", updates, |printer, update| {
            printer.variable(update.variable)?;
            if printer.model.ints[update.variable.index()].is_computed() {
                return Ok(());
            }
            update.index.iter().try_for_each(|index| printer.index(index))?;
            printer.text(" = ")?;
            printer.expr(&update.value)
        })
    }
}
