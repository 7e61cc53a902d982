//! An automaton's body.

use std::ops::Deref;

use irta_program::{Bounds, Instance, instantiate_with};

use super::constants::FileScope;
use super::findings::Part;
use super::stamp::{Seal, Stamp};
use super::symbol::{Role, Symbol};
use super::{Findings, clock_assignments, translate};
use crate::inputs::db::Db;
use crate::inputs::items::Definition;

/// Ranges count from the start of the definition.
#[derive(Debug, salsa::SalsaValue)]
pub(crate) struct Lowered<'db> {
    /// Its findings have moved to the other field.
    instance: Instance,
    pub(crate) findings: Findings<'db>,
    pub(crate) stamp: Stamp,
    pub(crate) seal: Seal,
}

impl Deref for Lowered<'_> {
    type Target = Instance;

    fn deref(&self) -> &Instance {
        &self.instance
    }
}

/// `None` for a definition without a body.
#[salsa::tracked(no_eq)]
pub(crate) fn lowered<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Option<Lowered<'db>> {
    lower(db, definition, Bounds::Evaluated)
}

pub(super) fn lower<'db>(db: &'db Db, definition: Definition<'db>, bounds: Bounds) -> Option<Lowered<'db>> {
    let (syntax, mut findings) = (definition.syntax(db), Findings::default());
    let mut written = translate::automaton(&syntax, definition.fragment(db), &mut findings.diagnostics)?;
    let scope = FileScope::new(db, definition.file(db));
    written.kind.name.text = definition.name(db).into();
    let mut instance = instantiate_with(&written, definition.arguments(db), &scope, bounds);
    findings.occurs(&syntax.name()?, Symbol::Automaton(definition), Role::Declaration);
    let mut found = std::mem::take(&mut instance.findings);
    findings.diagnostics.extend(clock_assignments::diagnostics(&syntax, &mut found.problems));
    findings.absorb(found, &scope, Part { automaton: Some(definition), assertion: None });
    Some(Lowered { instance, findings: findings.finish(), stamp: Stamp::new(), seal: Seal::default() })
}
