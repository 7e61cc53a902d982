//! Trees to models: `translate` gives the model as written, and `irta_program` instantiates that.
//!
//! Lowering has three results: the model, which is free of ranges, a source map and diagnostics. The
//! queries here pick out the model alone, so what depends on them survives a comment or a reformat.
//! What has an error is left out of the model, which always keeps the invariants of [`irta_automata::Automaton`].

mod assertion;
mod automaton;
pub(crate) mod calls;
mod clock_assignments;
pub(crate) mod constants;
mod decimal;
mod findings;
mod named_actions;
mod operation;
pub(crate) mod operations;
mod source_map;
mod spelled;
pub(crate) mod stamp;
pub(crate) mod symbol;
pub(crate) mod translate;
mod word;

use std::collections::BTreeMap;

use irta_automata::routines::FlatModel;
use rustc_hash::FxHashSet;

use crate::inputs::db::{Db, File};
use crate::inputs::imports::visible_files;
use crate::inputs::items::{Definition, definitions};

pub(crate) use assertion::{
    Claim, Condition, Property, assertion_findings, assertion_source, claim, sealed_claim,
};
pub(crate) use automaton::{Lowered, lowered};
pub(crate) use decimal::Decimal;
pub(crate) use findings::Findings;
pub(crate) use operation::Operation;
pub(crate) use source_map::{Declared, EdgeSource, SourceMap, source_map};
pub(crate) use spelled::{Comparisons, spelled_condition, spelled_model};
pub use word::parse_word;

#[derive(Clone, Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) enum Body<'db> {
    Model(FlatModel),
    Operation(Operation<'db>),
    /// It has no body, or an operation that cannot be resolved.
    Broken,
}

#[salsa::tracked]
pub(crate) fn body<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> Body<'db> {
    match lowered(db, definition) {
        Some(lowered) => Body::Model(lowered.model.clone()),
        None => operation::checked(db, definition).operation.clone().map_or(Body::Broken, Body::Operation),
    }
}

/// Whether its text, or that of an operand, has an error. If so, its model may lack something,
/// as that of a template always does.
#[salsa::tracked(returns(copy))]
pub(crate) fn has_errors<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> bool {
    definition.fragment(db).has_errors()
        || definition_findings(db, definition).failed
        || match body(db, definition) {
            Body::Model(_) => false,
            Body::Operation(operation) => operation.has_errors(db),
            Body::Broken => true,
        }
}

pub(crate) fn definition_findings<'db>(db: &'db Db, definition: Definition<'db>) -> &'db Findings<'db> {
    match lowered(db, definition) {
        Some(lowered) => &lowered.findings,
        None => &operation::checked(db, definition).findings,
    }
}

/// The automata with a body and without parameters that the file can name.
fn bodies(db: &Db, file: File) -> impl Iterator<Item = &Lowered<'_>> {
    let sources = visible_files(db, file).iter().copied().chain([file]);
    let plain = sources.flat_map(|source| definitions(db, source)).filter(|it| !it.is_template(db));
    plain.filter_map(|&it| lowered(db, it).as_ref())
}

/// Those, and the instances that the file or its imports make.
fn visible_automata(db: &Db, file: File) -> impl Iterator<Item = &Lowered<'_>> {
    let sources = visible_files(db, file).iter().copied().chain([file]);
    let instances = sources.flat_map(|source| calls::calls(db, source));
    bodies(db, file).chain(instances.filter_map(|call| lowered(db, call.instance).as_ref()))
}

/// The actions of all the automata that a file can name.
#[derive(Default, PartialEq, Eq)]
pub(crate) struct Vocabulary {
    pub(crate) actions: FxHashSet<String>,
    /// The actions and channels that have indices: each flat name, with the name that stands before those.
    pub(crate) indexed: BTreeMap<String, String>,
    /// The flat names that stand for two channels of one automaton.
    ambiguous: FxHashSet<String>,
}

#[salsa::tracked]
pub(crate) fn vocabulary(db: &dyn salsa::Database, file: File) -> Vocabulary {
    let mut all = Vocabulary::default();
    for lowered in visible_automata(db, file) {
        for action in &lowered.model.actions {
            if !all.actions.contains(action) {
                all.actions.insert(action.clone());
            }
        }
        let indexed = lowered.origins.indexed_actions.iter();
        all.indexed.extend(indexed.map(|(family, flat)| (flat.clone(), family.to_string())));
        all.ambiguous.extend(lowered.origins.ambiguous_actions.iter().cloned());
    }
    all
}
