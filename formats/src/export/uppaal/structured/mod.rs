//! From the model as written to a document with the same structure. The model has no error.
//!
//! UPPAAL wants each name declared before its use, has one namespace, and has stricter types. A declaration
//! is therefore written when it is first needed, and no name hides another.

mod calls;
mod conditions;
mod declarations;
mod edges;
mod expressions;
mod processes;
mod queries;
mod scopes;
mod statements;
mod types;
mod wholes;

use irta_automata::routines::FlatModel;
use irta_program::tree::{Line, Program};
use rustc_hash::FxHashSet;

use self::scopes::{AUTOMATON, FILE, Translator};
use super::dialect::Text;
use super::document::Document;
use super::warnings;
use crate::export::{Exported, edges_by_action};
use crate::{Format, overflow};

/// What keeps the structure from being kept, as a noun phrase.
pub(in crate::export) struct Unmatched(pub(in crate::export) String);

type Result<T> = std::result::Result<T, Unmatched>;

macro_rules! unmatched {
    ($($words:tt)+) => {
        return Err($crate::export::uppaal::structured::Unmatched(format!($($words)+)))
    };
}
use unmatched;

/// `model` is what the program's automaton stands for.
pub(in crate::export) fn write(program: &Program, model: &FlatModel, observer: bool) -> Result<Exported> {
    check_stopwatches(model)?;
    let mut translator = Translator::new(program, model, observer);
    translator.write(Text::lines(|page| page.commented(&program.automaton, |_, _| {})));
    translator.declare_all(FILE)?;
    translator.declare_all(AUTOMATON)?;
    let (templates, system) = translator.processes()?;
    if translator.warnings.is_empty() {
        // The flat model also shows a clock's bound that may be too large.
        translator.warnings = overflow::warnings(model, std::iter::empty(), Format::Uppaal);
    }
    let queries = translator.queries();
    let declarations = translator.global_declarations();

    let edges = edges_by_action(model);
    let participants = model.syncs.iter().flat_map(|sync| &sync.participants);
    let optional: FxHashSet<_> =
        participants.filter(|it| it.optional).map(|it| (it.process, it.action)).collect();
    let receivers = optional.iter().filter_map(|role| edges.get(role)).flatten().copied();
    let warnings = warnings(model, receivers).into_iter().chain(translator.warnings).collect();
    Ok(Exported { text: Document { declarations, templates, system, queries }.xml(), warnings })
}

/// A condition becomes the rate 0 or 1, and a 1 would contradict another process's 0.
fn check_stopwatches(model: &FlatModel) -> Result<()> {
    let stoppers: FxHashSet<_> = model
        .locations()
        .flat_map(|(at, it)| it.stops.iter().map(move |&clock| (clock, at.process)))
        .collect();
    for &(at, clock) in model.routines.stop_conditions.keys() {
        if stoppers.iter().any(|&(other, process)| other == clock && process != at.process) {
            unmatched!(
                "`stop {} when ...` in one of several processes that stop it",
                model.clock_name(clock)
            );
        }
    }
    Ok(())
}

fn comments<Kind>(line: &Line<Kind>) -> Vec<String> {
    line.comments.iter().flat_map(|it| it.above.iter().chain(&it.beside)).cloned().collect()
}
