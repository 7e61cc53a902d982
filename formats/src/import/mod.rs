//! Reading other tools' models: what TChecker and UPPAAL share.
//!
//! Both write guards and updates in a C-like language, so one parser and one lowering serve both.
//! A construct is translated exactly, or refused, or named in a warning.

pub(crate) mod access;
pub(crate) mod ast;
pub(crate) mod builder;
pub(crate) mod condition;
pub(crate) mod effects;
mod grammar;
mod meta;
mod questions;
pub(crate) mod report;
pub(crate) mod scope;
mod shadowing;
pub(crate) mod tokens;
mod value;

use std::fmt;

use irta_automata::{Automaton, Budget, Expr, FaultPlace, comment_lines, keeps_promise, quote_name};

pub use crate::uppaal::{QueryFile, has_queries};
use crate::{Format, tchecker, uppaal};
pub use questions::{Labels, Query, WrittenQuery};
pub use report::ImportError;
use report::{Notes, refuse};

/// What is spent on showing that a model keeps the integer-reset promise.
const PROMISE_STATES: usize = 100_000;
const PROMISE_BYTES: usize = 128 << 20;

/// A converted model. It prints as a whole `.irta` file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    pub automaton: Automaton,
    /// The queries that became assertions.
    pub queries: Vec<Query>,
    /// What was left out or means something slightly different, each as `line:column: message`.
    pub warnings: Vec<String>,
    /// Every query, in order. Those that can be asked are the `queries`.
    #[doc(hidden)]
    pub written_queries: Vec<WrittenQuery>,
    /// Like `warnings`, with places in the `.q` file.
    #[doc(hidden)]
    pub query_file_warnings: Vec<String>,
    #[doc(hidden)]
    pub labels: Labels,
    /// Whether opening the model would change it.
    #[doc(hidden)]
    pub has_unanswered_edges: bool,
    format: Format,
    origins: Vec<builder::Origins>,
    constants: Vec<(String, Expr)>,
    remarks: Vec<String>,
}

impl Imported {
    /// The byte offset in the source of the edge or location.
    #[doc(hidden)]
    pub fn origin(&self, place: FaultPlace) -> Option<usize> {
        match place {
            FaultPlace::Guard(edge) | FaultPlace::Update(edge, _) => {
                self.origins.get(edge.process.index())?.edges.get(edge.index as usize)
            }
            FaultPlace::Invariant(at) => {
                self.origins.get(at.process.index())?.locations.get(at.location.index())
            }
        }
        .copied()
    }
}

#[doc(hidden)]
#[derive(Default)]
pub struct ImportOptions {
    /// Lets an edge on a channel that no other process answers fire alone.
    pub open: bool,
    /// The template or process of an UPPAAL model to take in place of its `system` line.
    pub template: Option<String>,
    /// In place of the model's own.
    pub queries: Option<QueryFile>,
    /// The caller reports the queries that cannot be asked, so they need no warning.
    pub reports_unchecked_queries: bool,
}

/// Converts a model. It is called `name` unless it has a name of its own.
///
/// The result is `timed` unless a short search within `budget` shows that it keeps the promise.
pub fn import(text: &str, format: Format, name: &str, budget: &Budget) -> Result<Imported, ImportError> {
    import_with(text, format, name, &ImportOptions::default(), budget)
}

#[doc(hidden)]
pub fn import_with(
    text: &str,
    format: Format,
    name: &str,
    options: &ImportOptions,
    budget: &Budget,
) -> Result<Imported, ImportError> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let notes = Notes::default();
    let converted = || {
        let mut builder = builder::Builder::new(name, text.len(), &notes);
        builder.warns_of_unchecked_queries = !options.reports_unchecked_queries;
        match format {
            Format::TChecker => tchecker::read(text, options, &mut builder)?,
            Format::Uppaal => uppaal::read(text, options, &mut builder)?,
        }
        builder.check_early_reads()?;
        shadowing::unshadow(&mut builder.model, &mut builder.own_names);
        builder.model.timed = is_timed(&builder, budget)?;
        Ok(builder)
    };
    let builder = converted().map_err(|refusal| notes.error(refusal, text))?;
    Ok(Imported {
        automaton: builder.model,
        queries: builder.queries.iter().filter_map(|written| written.query.clone().ok()).collect(),
        warnings: notes.locate(text),
        written_queries: builder.queries,
        query_file_warnings: builder.query_file_warnings,
        labels: builder.labels,
        has_unanswered_edges: builder.has_unanswered_edges,
        format,
        origins: builder.origins,
        constants: builder.constants,
        remarks: builder.remarks,
    })
}

fn is_timed(builder: &builder::Builder, budget: &Budget) -> report::Result<bool> {
    let Some(at) = builder.first_stop else {
        let short = Budget {
            max_states: budget.max_states.min(PROMISE_STATES),
            max_bytes: budget.max_bytes.min(PROMISE_BYTES),
            ..*budget
        };
        return Ok(keeps_promise(&builder.model, &short) != Ok(true));
    };
    match keeps_promise(&builder.model, budget) {
        Ok(true) => {}
        Ok(false) => refuse!(
            at,
            "a stopwatch is supported only in an integer-reset model, and this model resets, starts or \
             stops a clock, or becomes urgent, between two integer instants"
        ),
        Err(reason) => builder.notes.add(
            at,
            format!("a stopwatch needs the integer-reset promise, which is undecided, because {reason}"),
        ),
    }
    Ok(false)
}

impl fmt::Display for Imported {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comment = |out: &mut fmt::Formatter<'_>, text: &str| {
            comment_lines(text).try_for_each(|line| writeln!(out, "{line}"))
        };
        let model = &self.automaton;
        writeln!(out, "// Imported from {}, without its comments and layout.", self.format)?;
        self.warnings.iter().try_for_each(|warning| comment(out, &format!("Warning at {warning}")))?;
        for warning in &self.query_file_warnings {
            comment(out, &format!("Warning in the queries at {warning}"))?;
        }
        if !self.constants.is_empty() {
            writeln!(out)?;
        }
        for (name, definition) in &self.constants {
            writeln!(out, "const {} = {}", quote_name(name), definition.display(model))?;
        }
        writeln!(out, "\n{model}")?;
        for query in &self.queries {
            writeln!(out)?;
            comment(out, &query.comment)?;
            writeln!(out, "{}", query.display(model))?;
        }
        for remark in &self.remarks {
            writeln!(out)?;
            comment(out, remark)?;
        }
        Ok(())
    }
}
