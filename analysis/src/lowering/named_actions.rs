//! The actions that words and `hide` name. One that no automaton has is taken for a misspelling.

use irta_program::tree::{Action, Name};
use irta_program::{GlobalTable, action_name};
use irta_syntax::ast;
use rowan::TextRange;

use super::constants::FileScope;
use super::findings::Part;
use super::symbol::{Occurrence, Role, Symbol};
use super::translate::{self, range};
use super::{Findings, vocabulary};
use crate::Code;
use crate::inputs::db::{Db, File};
use crate::inputs::imports::lacks_import;

fn translated(written: &ast::Action, findings: &mut Findings<'_>) -> Action {
    let mut diagnostics = Vec::new();
    let action = translate::action(written, &mut diagnostics);
    diagnostics.into_iter().for_each(|diagnostic| findings.report(diagnostic));
    action
}

/// The flat name of an action outside any file, or `None` inside for `tau`.
pub(super) fn unchecked(written: &ast::Action, findings: &mut Findings<'_>) -> Option<Option<String>> {
    let action = translated(written, findings);
    let Some(name) = &action.name else { return Some(None) };
    let flat = action_name(name, &action.indices, &GlobalTable::default()).0;
    flat.map(Some).or_else(|| findings.refuse(Code::Type, range(action.span), "an index must be a number"))
}

/// The flat name, or `None` inside for `tau`.
pub(super) fn one(
    db: &Db,
    file: File,
    written: &ast::Action,
    findings: &mut Findings<'_>,
) -> Option<Option<String>> {
    let action = translated(written, findings);
    action.name.as_ref().map_or(Some(None), |name| resolve(db, file, name, &action, findings).map(Some))
}

/// Without indices, the name of an array stands for all its cells.
pub(super) fn all(
    db: &Db,
    file: File,
    written: &ast::Action,
    findings: &mut Findings<'_>,
) -> Option<Vec<String>> {
    let action = translated(written, findings);
    let name = action.name.as_ref()?;
    let cells = vocabulary(db, file)
        .indexed
        .iter()
        .filter(|(_, family)| action.indices.is_empty() && **family == name.text);
    let mut names: Vec<String> = cells.map(|(flat, _)| flat.clone()).collect();
    if names.is_empty() || vocabulary(db, file).actions.contains(name.text.as_str()) {
        names.push(resolve(db, file, name, &action, findings)?);
    } else {
        occurs(range(name.span), &name.text, findings);
    }
    Some(names)
}

fn resolve(db: &Db, file: File, name: &Name, action: &Action, findings: &mut Findings<'_>) -> Option<String> {
    let mut flat = name.text.to_string();
    if !action.indices.is_empty() {
        let scope = FileScope::new(db, file);
        let (named, found) = action_name(name, &action.indices, &scope);
        findings.absorb(found, &scope, Part::default());
        flat = named?;
    }
    if vocabulary(db, file).ambiguous.contains(&flat) {
        let message = format!("two channels have the flat name `{flat}`: rename one of them");
        return findings.refuse(Code::DuplicateName, range(action.span), message);
    }
    let (actions, family) = (&vocabulary(db, file).actions, vocabulary(db, file).indexed.get(&flat));
    if !actions.contains(&flat) && family.is_none() && !lacks_import(db, file) {
        return findings.unknown("action", (&flat, range(action.span)), actions.iter().map(String::as_str));
    }
    // Only the array's part of `ask_1` is renamed with it.
    let is_bare = usize::from(range(name.span).len()) == flat.len();
    match family.filter(|_| action.indices.is_empty() && is_bare) {
        Some(family) => {
            occurs(TextRange::at(name.span.start.into(), (family.len() as u32).into()), family, findings)
        }
        None => occurs(range(name.span), &name.text, findings),
    }
    Some(flat)
}

fn occurs(range: TextRange, name: &str, findings: &mut Findings<'_>) {
    findings.occurrences.push(Occurrence {
        range,
        symbol: Symbol::Action(name.to_owned()),
        role: Role::Read,
    });
}
