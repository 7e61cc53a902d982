//! Clocks that nothing tests.

use irta_program::{DeclarationId, DeclarationKind, Part};
use irta_syntax::{SyntaxKind, SyntaxNode};
use rowan::{Direction, TextRange};
use rustc_hash::FxHashSet;

use super::shifted;
use super::unchecked_queries::QueriedNames;
use crate::inputs::db::{Db, File};
use crate::inputs::items::{Definition, assertions, definitions};
use crate::lowering::symbol::{Role, Symbol};
use crate::lowering::{assertion_findings, has_errors, lowered};
use crate::{Code, Diagnostic, TextEdit};

pub(super) fn diagnostics(db: &Db, file: File) -> Vec<Diagnostic> {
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
            queried.may_include(&declared.name, declared.parts.iter().any(has_owner))
        })
    };
    let mut diagnostics = Vec::new();
    for &definition in definitions(db, file) {
        for (clock, diagnostic) in untested(db, definition) {
            if !observed.contains(&(definition, *clock)) && !is_queried(definition, *clock) {
                diagnostics.push(shifted(diagnostic.clone(), definition.range(db).start()));
            }
        }
    }
    diagnostics
}

/// The clocks that no guard or invariant reads. With an error, the test may just be misspelled.
#[salsa::tracked]
fn untested<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Vec<(DeclarationId, Diagnostic)> {
    let Some(lowered) = lowered(db, definition).as_ref().filter(|_| !has_errors(db, definition)) else {
        return Vec::new();
    };
    let mut mentions = vec![Vec::new(); lowered.origins.declarations.len()];
    for occurrence in &lowered.findings.occurrences {
        if let Symbol::Declared(_, id) = occurrence.symbol
            && matches!(
                lowered.origins.declaration(id).kind,
                DeclarationKind::Clock | DeclarationKind::Stopwatch
            )
        {
            mentions[id.0 as usize].push((occurrence.range, occurrence.role));
        }
    }
    let root = definition.fragment(db).root();
    let warn = |(index, mentions): (usize, &Vec<(TextRange, Role)>)| {
        if mentions.iter().any(|&(_, role)| role == Role::Read) {
            return None;
        }
        let &(declared, _) = mentions.iter().find(|&&(_, role)| role == Role::Declaration)?;
        let name = &lowered.origins.declarations[index].name;
        let message = format!("no guard or invariant tests `{name}`");
        let mut diagnostic = Diagnostic::new(Code::UnusedClock, declared, message);
        if let Some(edits) = removal(&root, mentions.iter().map(|&(range, _)| range)) {
            diagnostic = diagnostic.with_fix(format!("Remove `{name}`"), edits);
        }
        Some((DeclarationId(index as u32), diagnostic))
    };
    mentions.iter().enumerate().filter_map(warn).collect()
}

/// Takes each name out of its list. `None` if a list names the clock twice.
fn removal(root: &SyntaxNode, names: impl Iterator<Item = TextRange>) -> Option<Vec<TextEdit>> {
    let mut lists = FxHashSet::default();
    let remove = |name: TextRange| {
        let token = root.covering_element(name).into_token()?;
        let list = token.parent().filter(|list| lists.insert(list.text_range()))?;
        // An index, a value or a condition would have to go too.
        list.first_child().is_none().then_some(())?;
        matches!(list.kind(), SyntaxKind::Clocks | SyntaxKind::Resets | SyntaxKind::Stops).then_some(())?;
        let neighbour = |direction| {
            let mut others = token.siblings_with_tokens(direction).skip(1);
            others.find(|other| other.kind() == SyntaxKind::Name).map(|other| other.text_range())
        };
        Some(TextEdit::delete(match (neighbour(Direction::Prev), neighbour(Direction::Next)) {
            (_, Some(next)) => TextRange::new(name.start(), next.start()),
            (Some(previous), None) => TextRange::new(previous.end(), name.end()),
            (None, None) => with_whitespace(&list),
        }))
    };
    names.map(remove).collect()
}

/// The node and the whitespace before it, unless that ends a comment: then the whitespace after it.
fn with_whitespace(node: &SyntaxNode) -> TextRange {
    let before = node.prev_sibling_or_token();
    let after_comment = before
        .as_ref()
        .and_then(|it| it.prev_sibling_or_token())
        .is_some_and(|it| it.kind() == SyntaxKind::Comment);
    let space = if after_comment { node.next_sibling_or_token() } else { before };
    let space = space.filter(|space| space.kind() == SyntaxKind::Whitespace);
    space.map_or(node.text_range(), |space| space.text_range().cover(node.text_range()))
}
