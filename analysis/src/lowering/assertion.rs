//! Assertions.

use irta_automata::routines::FlatModel;
use irta_automata::{Expr, Run};
use irta_program::Bounds;
use irta_syntax::ast::{self, AstNode};
use rowan::TextRange;

use super::constants::FileScope;
use super::findings::Part;
use super::{Findings, Operation, lowered, named_actions, operation, translate, word};
use crate::Code;
use crate::inputs::db::Db;
use crate::inputs::items::Assertion;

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
    lower(db, assertion, Bounds::Evaluated)
}

pub(super) fn lower<'db>(
    db: &'db Db,
    assertion: Assertion<'db>,
    bounds: Bounds,
) -> (Option<Claim<'db>>, Findings<'db>) {
    let (syntax, file) = (assertion.syntax(db), assertion.file(db));
    let mut findings = Findings::default();
    findings.muted = assertion.fragment(db).has_errors();
    let subject = syntax.subject().and_then(|subject| operation::lower(db, file, &subject, &mut findings));
    let property = property(db, assertion, subject.as_ref(), bounds, &mut findings);
    let claim = subject.zip(property).map(|(subject, property)| Claim { subject, property });
    (claim.filter(|_| !findings.muted && !findings.failed), findings.finish())
}

fn property<'db>(
    db: &'db Db,
    assertion: Assertion<'db>,
    subject: Option<&Operation<'db>>,
    bounds: Bounds,
    findings: &mut Findings<'db>,
) -> Option<Property<'db>> {
    let (syntax, file) = (assertion.syntax(db), assertion.file(db));
    let word = |findings| {
        word::lower(&syntax.word()?, findings, |it, found| named_actions::one(db, file, it, found))
    };
    let condition = |findings| condition(db, assertion, subject?, &syntax.any_condition()?, bounds, findings);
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
    assertion: Assertion<'db>,
    subject: &Operation<'db>,
    condition: &ast::AnyExpr,
    bounds: Bounds,
    findings: &mut Findings<'db>,
) -> Option<Condition> {
    let Some(definition) = subject.automaton(db) else {
        let message = "a union, an intersection or a complement has no locations or variables to name: \
                       expand it first, or assert that it `is empty`";
        findings.muted |= subject.has_errors(db);
        return findings.refuse(Code::Unsupported, condition.range(), message);
    };
    let (scope, mut diagnostics) = (FileScope::new(db, assertion.file(db)), Vec::new());
    let written = translate::expr(condition, &mut diagnostics);
    diagnostics.into_iter().for_each(|diagnostic| findings.report(diagnostic));
    let checked = lowered(db, definition).as_ref()?.condition(&written, &scope, bounds);
    findings.absorb(
        checked.findings,
        &scope,
        Part { automaton: Some(definition), assertion: Some(assertion) },
    );
    Some(Condition { expr: checked.expr?, model: checked.model })
}
