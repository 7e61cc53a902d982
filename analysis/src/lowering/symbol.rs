//! What names stand for, and where they occur.

use irta_automata::{ClockId, IntId, LocationRef, ProcessId};
use irta_syntax::ast::{self, AstNode};
use rowan::{TextRange, TextSize};

use crate::inputs::db::{Db, File, parse};
use crate::inputs::items::{Definition, assertion_at, assertions, definition_at, definitions};
use crate::lowering::constants::{declarations, evaluated};
use crate::lowering::{Declared, Findings, assertion_findings, definition_findings, source_map};

#[derive(Clone, Debug, PartialEq, Eq, Hash, salsa::SalsaValue)]
pub(crate) enum Symbol<'db> {
    Constant(File, String),
    Automaton(Definition<'db>),
    Process(Definition<'db>, ProcessId),
    Location(Definition<'db>, LocationRef),
    Clock(Definition<'db>, ClockId),
    Int(Definition<'db>, IntId),
    /// Operations and assertions match actions by name, so an action belongs to no one automaton.
    Action(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Declaration,
    Read,
    /// A reset, a `stop` or the target of an update.
    Write,
}

#[derive(Clone, Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Occurrence<'db> {
    pub(crate) range: TextRange,
    pub(crate) symbol: Symbol<'db>,
    pub(crate) role: Role,
}

impl Symbol<'_> {
    /// `None` for an action, which needs no declaration.
    pub(crate) fn declaration(&self, db: &Db) -> Option<(File, Declared)> {
        let (definition, declared) = match *self {
            Symbol::Action(_) => return None,
            Symbol::Constant(file, ref wanted) => {
                let mut all = declarations(&parse(db, file).tree()).into_iter();
                let (name, constant) = all.find(|(name, _)| name.text() == wanted)?;
                return Some((file, Declared { name: name.range(), declaration: constant.range() }));
            }
            Symbol::Automaton(it) => (it, Declared { name: it.name_range(db), declaration: it.range(db) }),
            Symbol::Process(it, process) => (it, source_map(db, it).process(process)),
            Symbol::Clock(it, clock) => (it, source_map(db, it).clock(clock)),
            Symbol::Int(it, int) => (it, source_map(db, it).int(int)),
            Symbol::Location(it, location) => {
                let source = source_map(db, it).location(location);
                (it, Declared { name: source.name, declaration: source.declaration })
            }
        };
        Some((definition.file(db), declared))
    }

    /// The comments just above its declaration, as plain text.
    pub(crate) fn documentation(&self, db: &Db) -> Option<String> {
        let (file, declared) = self.declaration(db)?;
        let name = parse(db, file).tree().syntax().covering_element(declared.name);
        ast::documentation(&name.parent()?)
    }
}

/// What lowering found in each part of the file, and the offset that its ranges count from.
pub(crate) fn parts(db: &Db, file: File) -> impl Iterator<Item = (TextSize, &Findings<'_>)> {
    let of_definitions =
        definitions(db, file).iter().map(|&it| (it.range(db).start(), definition_findings(db, it)));
    let of_assertions =
        assertions(db, file).iter().map(|&it| (it.range(db).start(), assertion_findings(db, it)));
    [(TextSize::default(), &evaluated(db, file).findings)]
        .into_iter()
        .chain(of_definitions)
        .chain(of_assertions)
}

/// Every name in the file that stands for something, in no particular order.
pub(crate) fn occurrences(db: &Db, file: File) -> impl Iterator<Item = (TextRange, &Symbol<'_>, Role)> {
    parts(db, file).flat_map(|(offset, findings)| {
        findings.occurrences.iter().map(move |it| (it.range + offset, &it.symbol, it.role))
    })
}

/// The name that the offset is in, or at an end of.
pub(crate) fn symbol_at(db: &Db, file: File, offset: TextSize) -> Option<(TextRange, Symbol<'_>)> {
    let in_definition =
        definition_at(db, file, offset).map(|it| (it.range(db).start(), definition_findings(db, it)));
    let in_assertion =
        assertion_at(db, file, offset).map(|it| (it.range(db).start(), assertion_findings(db, it)));
    let in_constant = Some((TextSize::default(), &evaluated(db, file).findings));
    [in_definition, in_assertion, in_constant].into_iter().flatten().find_map(|(start, findings)| {
        let occurrence = findings.occurrence_at(offset - start)?;
        Some((occurrence.range + start, occurrence.symbol.clone()))
    })
}
