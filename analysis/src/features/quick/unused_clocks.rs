//! Clocks that nothing tests.

use irta_program::{DeclarationId, DeclarationKind, Part};
use irta_syntax::{SyntaxKind, SyntaxNode};
use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::shifted;
use super::unchecked_queries::QueriedNames;
use crate::features::written::{Entry, node_at};
use crate::inputs::db::{Db, File};
use crate::inputs::items::{Definition, assertions, definitions};
use crate::lowering::symbol::{Role, Symbol};
use crate::lowering::{Lowered, assertion_findings, lowered};
use crate::{Code, Diagnostic, TextEdit};

/// A query, so that without such a clock no edit between the automata runs it again.
#[salsa::tracked(returns(copy))]
fn has_untested(db: &dyn salsa::Database, file: File) -> bool {
    definitions(db, file).iter().any(|&definition| !untested(db, definition).is_empty())
}

pub(super) fn diagnostics(db: &Db, file: File) -> Vec<Diagnostic> {
    if !has_untested(db, file) {
        return Vec::new();
    }
    let asserted = assertions(db, file).iter().flat_map(|&it| &assertion_findings(db, it).occurrences);
    let observed: FxHashSet<(Definition, DeclarationId)> = asserted
        .filter_map(|occurrence| match occurrence.symbol {
            Symbol::Declared(definition, clock) => Some((definition, clock)),
            _ => None,
        })
        .collect();
    let queried = QueriedNames::of(db, file);
    let is_queried = |definition, clock: DeclarationId| {
        lowered(db, definition).as_ref().is_some_and(|lowered| {
            let declared = lowered.origins.declaration(clock);
            let has_owner = |part: &Part| matches!(part, Part::Clock(it) if lowered.model.clocks[it.index()].owner.is_some());
            let is_member = declared.kind == DeclarationKind::Parameter || declared.parts.iter().any(has_owner);
            queried.may_include(&declared.name, is_member)
        })
    };
    let mut diagnostics = Vec::new();
    for &definition in definitions(db, file) {
        for (names, diagnostic) in untested(db, definition) {
            if !names
                .iter()
                .any(|&name| observed.contains(&(definition, name)) || is_queried(definition, name))
            {
                diagnostics.push(shifted(diagnostic.clone(), definition.range(db).start()));
            }
        }
    }
    diagnostics
}

/// The clocks that no guard or invariant reads, each with the parameters that stand for it. With an error,
/// the test may just be misspelled.
#[salsa::tracked]
fn untested<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Vec<(Vec<DeclarationId>, Diagnostic)> {
    // `has_errors` would say the same, through two more queries for each edit to confirm.
    let is_whole = |it: &&Lowered| !it.findings.failed && !definition.fragment(db).has_errors();
    let Some(lowered) = lowered(db, definition).as_ref().filter(is_whole) else {
        return Vec::new();
    };
    let (origins, root) = (&lowered.origins, definition.fragment(db).root());
    let mut mentions = vec![Vec::new(); origins.declarations.len()];
    for occurrence in &lowered.findings.occurrences {
        if let Symbol::Declared(_, id) = occurrence.symbol
            && origins.declaration(id).is_clock()
        {
            mentions[id.0 as usize].push((occurrence.range, occurrence.role));
        }
    }
    let mut names: Vec<Vec<DeclarationId>> = vec![Vec::new(); origins.declarations.len()];
    for (index, declared) in origins.declarations.iter().enumerate() {
        for part in &declared.parts {
            if let Part::Clock(clock) = part {
                let (known, name) =
                    (&mut names[origins.clocks[clock.index()].0 as usize], DeclarationId(index as u32));
                known.extend((known.last() != Some(&name)).then_some(name));
            }
        }
    }
    let has_parameters = origins.declarations.iter().any(|it| it.kind == DeclarationKind::Parameter);
    let is_test = |&(range, role): &(TextRange, Role)| {
        role == Role::Read && !(has_parameters && is_argument(&root, range))
    };
    let warn = |(index, names): (usize, Vec<DeclarationId>)| {
        let (declared, own) = (&origins.declarations[index], &mentions[index]);
        if names.is_empty() || names.iter().flat_map(|name| &mentions[name.0 as usize]).any(is_test) {
            return None;
        }
        let &(range, _) = own.iter().find(|&&(_, role)| role == Role::Declaration)?;
        let message = format!("no guard or invariant tests `{}`", declared.name);
        let mut diagnostic = Diagnostic::new(Code::UnusedClock, range, message);
        if let Some(edits) = removal(&root, own.iter().map(|&(range, _)| range)) {
            diagnostic = diagnostic.with_fix(format!("Remove `{}`", declared.name), edits);
        }
        Some((names, diagnostic))
    };
    names.into_iter().enumerate().filter_map(warn).collect()
}

/// A function cannot test the clock that it is given, and a template does so under its parameter's name.
fn is_argument(root: &SyntaxNode, name: TextRange) -> bool {
    node_at(root, name).parent().is_some_and(|parent| parent.kind() == SyntaxKind::Arguments)
}

/// Takes each name out of its list. `None` if one is in no list, or a list names the clock twice.
fn removal(root: &SyntaxNode, names: impl Iterator<Item = TextRange>) -> Option<Vec<TextEdit>> {
    let mut lists = FxHashSet::default();
    let remove = |name: TextRange| {
        let entry = Entry::at(root, name).filter(|entry| lists.insert(entry.list.text_range()))?;
        // In a function, an index or a value can have effects of its own.
        let mut calls = entry.list.descendants().filter(|it| it.kind() == SyntaxKind::Arguments);
        let in_function = entry.list.parent().is_some_and(|it| it.kind() == SyntaxKind::Body);
        let may_act = in_function && calls.any(|it| entry.range.contains_range(it.text_range()));
        (!may_act).then(|| TextEdit::delete(entry.removal()))
    };
    names.map(remove).collect()
}
