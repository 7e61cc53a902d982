//! Writing models for other tools: what TChecker and UPPAAL share.
//!
//! An export has the reachable states of the model. What the target cannot express is refused.

mod c;
mod guards;
mod structure;
mod tchecker;
mod tikz;
mod uppaal;

use std::fmt;

use irta_automata::{ActionId, Automaton, ClockTest, Edge, Expr, ProcessId};
use irta_program::question::{FlatQuestion, Question};
use rustc_hash::FxHashMap;

pub use self::c::{MonitorOptions, export_monitor};
pub use self::structure::{export_as_written, has_structure};
pub use self::tikz::export_tikz;
use crate::expr::{constant, expressions, walk};
use crate::overflow::{self, MAX_CLOCK_BOUND};
use crate::{Format, Query};

/// The choices of an [`export`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The questions to write beside the model.
    pub queries: Vec<Query>,
    /// For UPPAAL: an action that fires alone waits for a sender, as `a?`. Otherwise it is the broadcast `a!`.
    pub observer: bool,
}

/// A model in another tool's format.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Exported {
    /// The contents of the file.
    pub text: String,
    /// What is left out, and what the target may not analyse.
    pub warnings: Vec<String>,
}

/// What the target cannot express.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExportError(pub(crate) String);

impl fmt::Display for ExportError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for ExportError {}

pub(crate) type Result<T> = std::result::Result<T, ExportError>;

/// A question that is to become a query.
struct Asked {
    question: Question,
    /// For the warning if it cannot.
    text: String,
    comment: String,
}

impl Asked {
    fn new(question: Question, comment: &str) -> Asked {
        Asked { question, text: String::new(), comment: comment.to_owned() }
    }
}

/// Writes the model in the format of another tool.
pub fn export(model: &Automaton, format: Format, options: &ExportOptions) -> Result<Exported> {
    export_asking(model, format, options, &[])
}

/// Like [`export`], with further questions. Each that the format cannot ask gets a warning.
pub fn export_asking(
    model: &Automaton,
    format: Format,
    options: &ExportOptions,
    questions: &[FlatQuestion],
) -> Result<Exported> {
    let (mut options, mut omissions) = (options.clone(), Vec::new());
    let mut asked = Vec::from_iter(options.queries.iter().map(|query| {
        let question = if query.reaches { Question::Reaches } else { Question::Avoids };
        Asked::new(question(query.condition.clone()), &query.comment)
    }));
    for flat in questions {
        match (format, flat.question.clone(), flat.plain_reachability(model)) {
            (Format::Uppaal, Some(question), _) => {
                asked.push(Asked { question, text: flat.text.clone(), comment: String::new() });
            }
            (Format::TChecker, _, Some((reaches, condition))) => {
                asked.push(Asked::new(Question::Reaches(condition.clone()), ""));
                options.queries.push(Query { reaches, condition: condition.clone(), comment: String::new() });
            }
            _ => omissions.push(format!("`{}` is left out: {format} has no such query", flat.text)),
        }
    }
    let extended = FlatQuestion::extended(model);
    let conditions = asked.iter().flat_map(|it| it.question.expressions());
    check_numbers(model, conditions.clone(), format)?;
    let mut exported = match format {
        Format::TChecker => tchecker::write(model, &options),
        Format::Uppaal => uppaal::flat::write(model, &asked, options.observer),
    }?;
    // TChecker is given no query with a number in it.
    let written = conditions.filter(|_| format == Format::Uppaal);
    exported.warnings.extend(overflow::warnings(&extended, written, format));
    exported.warnings.extend(omissions);
    Ok(exported)
}

fn check_numbers<'a>(
    model: &'a Automaton,
    conditions: impl Iterator<Item = &'a Expr>,
    format: Format,
) -> Result<()> {
    match model.processes.iter().flat_map(expressions).chain(conditions).find_map(oversized) {
        Some(number) => {
            Err(ExportError(format!("{format} has 32-bit numbers, and {number} is too large for them")))
        }
        None => Ok(()),
    }
}

fn oversized(expr: &Expr) -> Option<i64> {
    let mut found = None;
    walk(expr, &mut |part, _| {
        let (number, limit) = match part {
            Expr::Clock(test) => (constant(&test.bound), MAX_CLOCK_BOUND),
            _ => (constant(part), i32::MAX as u64),
        };
        found = found.or(number.filter(|number| number.unsigned_abs() > limit));
    });
    found
}

/// Whether one of the conditions has a clock test that passes `test`.
pub(crate) fn has_clock_test<'a>(
    conditions: impl IntoIterator<Item = &'a Expr>,
    test: impl Fn(&ClockTest) -> bool,
) -> bool {
    let mut found = false;
    for condition in conditions {
        condition.for_each_clock_test(&mut |candidate| found |= test(candidate));
    }
    found
}

pub(crate) type EdgesByAction<'m> = FxHashMap<(ProcessId, ActionId), Vec<&'m Edge>>;

pub(crate) fn edges_by_action(model: &Automaton) -> EdgesByAction<'_> {
    let mut edges = EdgesByAction::default();
    for (at, edge) in model.edges() {
        if let Some(action) = edge.label {
            edges.entry((at.process, action)).or_default().push(edge);
        }
    }
    edges
}

/// The process's name; the only process of a plain automaton is called as the automaton is.
pub(crate) fn process_name(model: &Automaton, process: usize) -> &str {
    model.processes[process].name.as_deref().unwrap_or(&model.name)
}
