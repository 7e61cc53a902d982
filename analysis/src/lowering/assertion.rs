//! Assertions.

use irta_automata::routines::FlatModel;
use irta_automata::{Expr, Run};
use irta_syntax::ast::{self, AstNode};
use rowan::TextRange;

use super::scope::Inside;
use super::{Findings, Operation, Scope, lowered, operation, word};
use crate::Code;
use crate::inputs::db::{Db, File};
use crate::inputs::items::Assertion;
use crate::lowering::constants::Lookup;

#[derive(Clone, Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Claim<'db> {
    pub(crate) subject: Operation<'db>,
    pub(crate) property: Property<'db>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Condition {
    pub(crate) expr: Expr,
    /// The model of the subject's [`Operation::automaton`], with the computed variables that `expr` needs.
    pub(crate) model: FlatModel,
}

#[derive(Clone, Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) enum Property<'db> {
    Accepts(Run),
    Rejects(Run),
    Reaches(Condition),
    Avoids(Condition),
    Refines(Operation<'db>),
    Equals(Operation<'db>),
    Empty,
    Universal,
    Deterministic,
}

/// Ranges in the assertion's file.
pub(crate) struct AssertionSource {
    pub(crate) subject: TextRange,
    /// The word, the condition or the right operand.
    pub(crate) object: Option<TextRange>,
}

/// `None` if an error in the text keeps it from being stated.
#[salsa::tracked]
pub(crate) fn claim<'db>(db: &'db dyn salsa::Database, assertion: Assertion<'db>) -> Option<Claim<'db>> {
    lowered_assertion(db, assertion).0.clone()
}

pub(crate) fn assertion_findings<'db>(db: &'db Db, assertion: Assertion<'db>) -> &'db Findings<'db> {
    &lowered_assertion(db, assertion).1
}

pub(crate) fn assertion_source(db: &Db, assertion: Assertion<'_>) -> AssertionSource {
    let (syntax, whole) = (assertion.syntax(db), assertion.range(db));
    let mut parts = syntax.syntax().children().map(|part| part.text_range() + whole.start());
    AssertionSource { subject: parts.next().unwrap_or(whole), object: parts.next() }
}

#[salsa::tracked]
fn lowered_assertion<'db>(
    db: &'db dyn salsa::Database,
    assertion: Assertion<'db>,
) -> (Option<Claim<'db>>, Findings<'db>) {
    lower(db, assertion, Findings::default())
}

pub(super) fn lower<'db>(
    db: &'db Db,
    assertion: Assertion<'db>,
    mut findings: Findings<'db>,
) -> (Option<Claim<'db>>, Findings<'db>) {
    let (syntax, file) = (assertion.syntax(db), assertion.file(db));
    findings.muted = assertion.fragment(db).has_errors();
    let subject = syntax.subject().and_then(|subject| operation::lower(db, file, &subject, &mut findings));
    let property = property(db, file, &syntax, subject.as_ref(), &mut findings);
    let claim = subject.zip(property).map(|(subject, property)| Claim { subject, property });
    (claim.filter(|_| !findings.muted && !findings.failed), findings.finish())
}

fn property<'db>(
    db: &'db Db,
    file: File,
    syntax: &ast::Assertion,
    subject: Option<&Operation<'db>>,
    findings: &mut Findings<'db>,
) -> Option<Property<'db>> {
    let word =
        |findings| word::lower(&syntax.word()?, findings, |name, it| operation::action(db, file, name, it));
    let condition = |findings| condition(db, file, subject?, &syntax.condition()?, findings);
    let other = |findings| operation::lower(db, file, &syntax.other()?, findings);
    Some(match syntax.verb()?.text() {
        "accepts" => Property::Accepts(word(findings)?),
        "rejects" => Property::Rejects(word(findings)?),
        "reaches" => Property::Reaches(condition(findings)?),
        "avoids" => Property::Avoids(condition(findings)?),
        "refines" => Property::Refines(other(findings)?),
        "equals" => Property::Equals(other(findings)?),
        "empty" => Property::Empty,
        "universal" => Property::Universal,
        "deterministic" => Property::Deterministic,
        _ => return None,
    })
}

fn condition<'db>(
    db: &'db Db,
    file: File,
    subject: &Operation<'db>,
    condition: &ast::Expr,
    findings: &mut Findings<'db>,
) -> Option<Condition> {
    let Some(definition) = subject.automaton(db) else {
        let message = "a union, an intersection or a complement has no locations or variables to name: \
                       expand it first, or assert that it `is empty`";
        findings.muted |= subject.has_errors(db);
        return findings.refuse(Code::Unsupported, condition.range(), message);
    };
    let lowered = lowered(db, definition).as_ref()?;
    let inside =
        Inside { definition, model: &lowered.model, names: &lowered.names, process: None, observing: true };
    let expr = Scope::of_file(Lookup::File(db, file), findings).within(inside).condition(condition)?;
    Some(Condition { expr, model: lowered.model.clone() })
}
