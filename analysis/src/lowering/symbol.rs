//! What names stand for, and where they occur.

pub(crate) use irta_program::Role;
use irta_program::{Declaration, DeclarationId};
use irta_syntax::ast::{self, AstNode};
use rowan::{TextRange, TextSize};

use crate::inputs::db::{Db, File, parse};
use crate::inputs::items::{Assertion, Definition, assertion_at, assertions, definition_at, definitions};
use crate::lowering::constants::{declared_globals, evaluated};
use crate::lowering::{Declared, Findings, assertion_findings, definition_findings, lowered, source_map};

#[derive(Clone, Debug, PartialEq, Eq, Hash, salsa::SalsaValue)]
pub(crate) enum Symbol<'db> {
    /// A constant or a type of the file.
    Constant(File, String),
    Automaton(Definition<'db>),
    /// Whatever an automaton declares, other than a channel.
    Declared(Definition<'db>, DeclarationId),
    /// What a quantifier binds in an assertion or a constant. The range counts from the assertion or the file.
    Bound(File, Option<Assertion<'db>>, TextRange),
    /// A field of the record that is written out in the other symbol's declaration.
    Field(Box<Symbol<'db>>, String),
    /// Operations and assertions match actions and channels by name, so one belongs to no one automaton.
    Action(String),
}

#[derive(Clone, Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Occurrence<'db> {
    pub(crate) range: TextRange,
    pub(crate) symbol: Symbol<'db>,
    pub(crate) role: Role,
}

impl<'db> Symbol<'db> {
    /// What the automaton knows of a name that it declares.
    pub(crate) fn details(&self, db: &'db Db) -> Option<(Definition<'db>, &'db Declaration)> {
        let &Symbol::Declared(definition, id) = self else { return None };
        Some((definition, lowered(db, definition).as_ref()?.origins.declaration(id)))
    }

    /// A name of an instance becomes that of its template, which all instances share.
    pub(super) fn leave_instance(&mut self, db: &'db Db) {
        if let Symbol::Field(owner, _) = self {
            owner.leave_instance(db);
        } else if let Some((instance, own)) = self.details(db)
            && let Some(template) = instance.template(db)
            && let Some(open) = lowered(db, template)
            && let Some(index) = open.origins.declarations.iter().position(|it| it.name_span == own.name_span)
        {
            *self = Symbol::Declared(template, DeclarationId(index as u32));
        }
    }

    /// `None` for an action, which needs no declaration.
    pub(crate) fn declaration(&self, db: &Db) -> Option<(File, Declared)> {
        let alone = |name: TextRange| Declared { name, declaration: name };
        Some(match *self {
            Symbol::Action(_) => return None,
            Symbol::Constant(file, ref wanted) => {
                (file, declared_globals(parse(db, file)).find(|(name, ..)| name.text() == wanted)?.2)
            }
            Symbol::Automaton(it) => {
                (it.file(db), Declared { name: it.name_range(db), declaration: it.range(db) })
            }
            Symbol::Declared(it, id) => (it.file(db), source_map(db, it).declared(id)),
            Symbol::Bound(file, assertion, name) => {
                (file, alone(name + assertion.map(|it| it.range(db).start()).unwrap_or_default()))
            }
            Symbol::Field(ref owner, _) => {
                let (file, _) = owner.declaration(db)?;
                let found =
                    occurrences(db, file).find(|&(_, it, role)| role == Role::Declaration && it == self);
                (file, alone(found?.0))
            }
        })
    }

    /// The comments just above its declaration, as plain text.
    pub(crate) fn documentation(&self, db: &Db) -> Option<String> {
        let (file, declared) = self.declaration(db)?;
        let name = parse(db, file).tree().syntax().covering_element(declared.name);
        ast::documentation(&name.ancestors().find(|it| it.text_range().contains_range(declared.declaration))?)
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
