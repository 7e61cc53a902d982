//! An automaton's body: first every name is declared, then all that uses a name is lowered.

use irta_automata::routines::FlatModel;
use irta_automata::{ActionId, Automaton, Label, ProcessId};
use irta_syntax::ast::{AstNode, Name};
use rowan::TextRange;
use rustc_hash::FxHashMap;

use super::alphabet::ActionUses;
use super::scope::{Inside, Names};
use super::source_map::Ranges;
use super::{Findings, Scope};
use crate::inputs::db::Db;
use crate::inputs::items::{Definition, Fragment};
use crate::lowering::constants::Lookup;
use crate::lowering::symbol::{Role, Symbol};
use crate::{Code, Diagnostic, TextEdit};

/// The most text that `on a, b` and `location A, B` may stand for, beyond what is written.
const MAX_COPIED_BYTES: usize = 64 << 20;

/// Ranges count from the start of the definition.
#[derive(Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Lowered<'db> {
    pub(crate) model: FlatModel,
    pub(crate) names: Names,
    pub(crate) findings: Findings<'db>,
    pub(super) ranges: Ranges,
}

pub(super) struct Builder<'db> {
    pub(super) definition: Definition<'db>,
    fragment: &'db Fragment,
    constants: Lookup<'db>,
    pub(super) model: Automaton,
    pub(super) names: Names,
    pub(super) ranges: Ranges,
    pub(super) findings: Findings<'db>,
    pub(super) uses: ActionUses,
    pub(super) cells: usize,
    action_ids: FxHashMap<String, ActionId>,
    copied_bytes: usize,
}

/// `None` for a definition without a body.
#[salsa::tracked(no_eq)]
pub(crate) fn lowered<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Option<Lowered<'db>> {
    lower(db, definition, Findings::default())
}

pub(super) fn lower<'db>(
    db: &'db Db,
    definition: Definition<'db>,
    findings: Findings<'db>,
) -> Option<Lowered<'db>> {
    let syntax = definition.syntax(db);
    let (name, block) = (syntax.name()?, syntax.block()?);
    let mut builder = Builder {
        definition,
        fragment: definition.fragment(db),
        constants: Lookup::File(db, definition.file(db)),
        model: Automaton {
            name: name.text().to_owned(),
            timed: syntax.timed().is_some(),
            ..Automaton::default()
        },
        names: Names::default(),
        ranges: Ranges::default(),
        findings,
        uses: ActionUses::default(),
        cells: 0,
        action_ids: FxHashMap::default(),
        copied_bytes: 0,
    };
    builder.findings.occurs(&name, Symbol::Automaton(definition), Role::Declaration);
    let pending = builder.declare_all(&name, &syntax, &block);
    for (int, declaration) in &pending.ints {
        builder.define_int(*int, declaration);
    }
    for (process, locations, declaration) in &pending.locations {
        builder.define_locations(*process, locations, declaration);
    }
    for (process, edge) in &pending.edges {
        db.unwind_if_revision_cancelled();
        builder.edge(*process, edge);
    }
    builder.syncs(&pending.syncs);
    Some(builder.finish())
}

impl<'db> Builder<'db> {
    /// Starts on an item, and says whether it is free of syntax errors.
    pub(super) fn enter(&mut self, item: &impl AstNode) -> bool {
        self.findings.muted = self.fragment.has_error_in(item.range());
        !self.findings.muted
    }

    pub(super) fn is_intact(&self) -> bool {
        !self.fragment.has_errors()
    }

    pub(super) fn scope(&mut self, process: Option<ProcessId>) -> Scope<'_, 'db> {
        let Builder { definition, model, names, .. } = self;
        let inside = Inside { definition: *definition, model, names, process, observing: false };
        Scope::of_file(self.constants, &mut self.findings).within(inside)
    }

    pub(super) fn label(&mut self, name: &Name, role: Role) -> Label {
        if name.is_tau() {
            return None;
        }
        self.findings.occurs(name, Symbol::Action(name.text().to_owned()), role);
        if let Some(&action) = self.action_ids.get(name.text()) {
            return Some(action);
        }
        let action = ActionId::new(self.model.actions.len());
        self.model.actions.push(name.text().to_owned());
        self.action_ids.insert(name.text().to_owned(), action);
        Some(action)
    }

    /// Whether the model may hold the text in `range` once for each of `count` names.
    pub(super) fn may_copy(&mut self, range: TextRange, count: usize) -> bool {
        self.copied_bytes += usize::from(range.len()) * count.saturating_sub(1);
        if self.copied_bytes > MAX_COPIED_BYTES {
            let limit = MAX_COPIED_BYTES >> 20;
            let message = format!("written out once for each name, this automaton would exceed {limit} MiB");
            self.findings.exhaust(range, message);
        }
        self.copied_bytes <= MAX_COPIED_BYTES
    }

    fn finish(mut self) -> Lowered<'db> {
        // What a syntax error hides may be just the declaration that these checks look for.
        self.findings.muted = !self.is_intact();
        self.check_alphabets();
        self.check_initial_locations();
        if self.model.timed {
            self.model.clocks.iter_mut().for_each(|clock| clock.stopwatch = false);
            let locations = self.model.processes.iter_mut().flat_map(|process| &mut process.locations);
            locations.for_each(|location| location.stops.clear());
        }
        let Builder { model, names, ranges, findings, .. } = self;
        Lowered { model: model.into(), names, ranges, findings: findings.finish() }
    }

    fn check_initial_locations(&mut self) {
        for (process, ranges) in self.model.processes.iter().zip(&self.ranges.processes) {
            if process.locations.iter().any(|location| location.initial) {
                continue;
            }
            let name = process.name.as_ref().unwrap_or(&self.model.name);
            let message = format!("`{name}` has no initial location");
            let mut diagnostic = Diagnostic::new(Code::NoInitialLocation, ranges.declared.name, message);
            if let Some(first) = ranges.locations.first() {
                let together = ranges.locations.iter().take_while(|it| it.declaration == first.declaration);
                let title = match together.count() {
                    1 => format!("Make `{}` initial", process.locations[0].name),
                    _ => format!("Make `{}` and those declared with it initial", process.locations[0].name),
                };
                let edit = TextEdit::insert(first.declaration.start(), "initial ");
                diagnostic = diagnostic.with_fix(title, vec![edit]);
            }
            self.findings.report(diagnostic);
        }
    }
}
