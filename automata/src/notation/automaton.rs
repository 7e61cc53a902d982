//! Whole automata.

use std::fmt;

use super::{Printer, comment_lines};
use crate::{Automaton, Clock, Expr, IntVariable, Location, LocationRef, ProcessId, Synchronisation};

/// How many like locations share a line.
const LOCATIONS_PER_LINE: usize = 8;

/// The variables that one process, or the automaton itself, declares.
#[derive(Clone, Default)]
struct Declared<'a> {
    clocks: Vec<&'a Clock>,
    ints: Vec<&'a IntVariable>,
}

/// From `automaton` to the closing brace, without a line break after it.
impl fmt::Display for Automaton {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer { model: self, inside: None, out }.automaton()
    }
}

impl Automaton {
    /// The location's comment and declaration, each line with its line break.
    #[doc(hidden)]
    pub fn display_location(&self, at: LocationRef) -> impl fmt::Display {
        let line = std::slice::from_ref(self.location(at));
        fmt::from_fn(move |out| Printer { model: self, inside: Some(at.process), out }.locations("", line))
    }

    /// The sync as it is declared: `sync go: P.a, Q.b?`.
    pub fn display_sync<'a>(&'a self, sync: &'a Synchronisation) -> impl fmt::Display + 'a {
        fmt::from_fn(move |out| Printer { model: self, inside: None, out }.sync(sync))
    }
}

impl Printer<'_, '_> {
    fn automaton(&mut self) -> fmt::Result {
        let model = self.model;
        let mut declared = vec![Declared::default(); model.processes.len() + 1];
        let scope = |owner: Option<ProcessId>| {
            owner
                .filter(|owner| model.processes[owner.index()].name.is_some())
                .map_or(0, |owner| owner.index() + 1)
        };
        model.clocks.iter().for_each(|clock| declared[scope(clock.owner)].clocks.push(clock));
        model
            .ints
            .iter()
            .filter(|variable| !variable.is_computed())
            .for_each(|variable| declared[scope(variable.owner)].ints.push(variable));

        self.text(if model.timed { "timed automaton " } else { "automaton " })?;
        self.name(&model.name)?;
        self.text(" {\n")?;
        if !model.declared_alphabet.is_empty() {
            self.list("  alphabet ", model.declared_alphabet.iter().copied().map(Some), Self::label)?;
            self.text("\n")?;
        }
        self.variables("  ", &declared[0])?;

        let shared = model.declared_alphabet.len() + declared[0].clocks.len() + declared[0].ints.len();
        for (index, process) in model.processes.iter().enumerate() {
            let Some(name) = &process.name else {
                self.body("  ", ProcessId::new(index))?;
                continue;
            };
            self.text(if index + shared == 0 { "  process " } else { "\n  process " })?;
            self.name(name)?;
            self.text(" {\n")?;
            self.variables("    ", &declared[index + 1])?;
            self.body("    ", ProcessId::new(index))?;
            self.text("  }\n")?;
        }
        if !model.syncs.is_empty() {
            self.text("\n")?;
        }
        for sync in &model.syncs {
            writeln!(self.out, "  {}", model.display_sync(sync))?;
        }
        self.text("}")
    }

    fn variables(&mut self, indent: &str, declared: &Declared) -> fmt::Result {
        for run in declared.clocks.chunk_by(|first, second| first.stopwatch == second.stopwatch) {
            self.text(indent)?;
            let keyword = if run[0].stopwatch { "stopwatch " } else { "clock " };
            self.list(keyword, run, |printer, clock| printer.name(&clock.name))?;
            self.text("\n")?;
        }
        for variable in &declared.ints {
            write!(self.out, "{indent}int ")?;
            self.name(&variable.name)?;
            if variable.is_array {
                write!(self.out, "[{}]", variable.initial.len())?;
            }
            write!(self.out, " in {}..{}", variable.min, variable.max)?;
            match variable.initial.as_slice() {
                values if values.iter().all(|&value| value == variable.min) => {}
                [first, rest @ ..] if rest.iter().all(|value| value == first) => {
                    write!(self.out, " = {first}")?
                }
                values => write!(self.out, " = {values:?}")?,
            }
            self.text("\n")?;
        }
        Ok(())
    }

    fn body(&mut self, indent: &str, id: ProcessId) -> fmt::Result {
        let process = &self.model.processes[id.index()];
        self.inside = Some(id);
        for run in process.locations.chunk_by(can_share_a_line) {
            run.chunks(LOCATIONS_PER_LINE).try_for_each(|line| self.locations(indent, line))?;
        }
        if !process.edges.is_empty() {
            self.text("\n")?;
        }
        for group in process.edge_groups() {
            self.text(indent)?;
            self.edge(id, group)?;
            self.text("\n")?;
        }
        self.inside = None;
        Ok(())
    }

    fn locations(&mut self, indent: &str, line: &[Location]) -> fmt::Result {
        let first = &line[0];
        for comment in first.comment.iter().flat_map(|comment| comment_lines(comment)) {
            writeln!(self.out, "{indent}{comment}")?;
        }
        self.text(indent)?;
        for (keyword, given) in
            ["initial ", "accepting ", "urgent ", "committed "].into_iter().zip(flags(first))
        {
            if given {
                self.text(keyword)?;
            }
        }
        self.list("location ", line, |printer, location| printer.name(&location.name))?;
        if first.invariant != Expr::Bool(true) {
            self.text(" invariant ")?;
            self.expr(&first.invariant)?;
        }
        self.list(" stop ", first.stops.iter().copied(), Self::clock)?;
        self.text("\n")
    }

    fn sync(&mut self, sync: &Synchronisation) -> fmt::Result {
        self.text(if sync.urgent { "urgent sync " } else { "sync " })?;
        self.label(sync.label)?;
        self.list(": ", &sync.participants, |printer, participant| {
            printer
                .owned_name(Some(participant.process), &printer.model.actions[participant.action.index()])?;
            printer.text(if participant.optional { "?" } else { "" })
        })
    }
}

fn flags(location: &Location) -> [bool; 4] {
    [location.initial, location.accepting, location.urgent, location.committed]
}

fn can_share_a_line(first: &Location, second: &Location) -> bool {
    let bare = |location: &Location| {
        location.comment.is_none() && location.invariant == Expr::Bool(true) && location.stops.is_empty()
    };
    bare(first) && bare(second) && flags(first) == flags(second)
}
