//! Assertions and measures.

use irta_automata::routines::FlatModel;
use irta_automata::{Expr, Run};
use irta_program::Bounds;
use irta_program::question::{Liveness, Measure, Question};
use irta_syntax::ast::AstNode;
use rowan::TextRange;

use super::constants::FileScope;
use super::findings::Part;
use super::stamp::Seal;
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
    /// With the one model that all its parts are about, as a [`Condition`] has.
    Liveness(Liveness, FlatModel),
    Measure(Measure, FlatModel),
    Refines(Operation<'db>),
    Satisfies(Operation<'db>),
    Equals(Operation<'db>),
    Empty,
    Universal,
    Deterministic,
}

impl Property<'_> {
    /// Whether it asks for more than reachability: how runs go on, where they stop, or a bound.
    pub(crate) fn is_temporal(&self) -> bool {
        match self {
            Property::Reaches(it) | Property::Avoids(it) => it.model.asks_for_lock(&it.expr),
            other => other.model().is_some(),
        }
    }

    /// Of a question about states or runs. One about words has none.
    pub(crate) fn model(&self) -> Option<&FlatModel> {
        match self {
            Property::Reaches(condition) | Property::Avoids(condition) => Some(&condition.model),
            Property::Liveness(_, model) | Property::Measure(_, model) => Some(model),
            Property::Accepts(_) | Property::Rejects(_) | Property::Refines(_) | Property::Equals(_) => None,
            Property::Satisfies(_) | Property::Empty | Property::Universal | Property::Deterministic => None,
        }
    }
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
fn lowered_assertion<'db>(db: &'db dyn salsa::Database, assertion: Assertion<'db>) -> LoweredAssertion<'db> {
    let (claim, findings) = lower(db, assertion, Bounds::Evaluated);
    LoweredAssertion(claim, findings, Seal::default())
}

#[derive(PartialEq, salsa::SalsaValue)]
struct LoweredAssertion<'db>(Option<Claim<'db>>, Findings<'db>, Seal);

/// The claim, with a seal that lasts as long as that does.
pub(crate) fn sealed_claim<'db>(
    db: &'db Db,
    assertion: Assertion<'db>,
) -> Option<(&'db Claim<'db>, &'db Seal)> {
    let LoweredAssertion(claim, _, seal) = lowered_assertion(db, assertion);
    Some((claim.as_ref()?, seal))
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
    let other = |findings| operation::lower(db, file, &syntax.other()?, findings);
    Some(match syntax.verb()?.text() {
        "accepts" => Property::Accepts(word(findings)?),
        "rejects" => Property::Rejects(word(findings)?),
        "refines" => Property::Refines(other(findings)?),
        "satisfies" => Property::Satisfies(other(findings)?),
        "equals" => Property::Equals(other(findings)?),
        "empty" => Property::Empty,
        "universal" => Property::Universal,
        "deterministic" => Property::Deterministic,
        _ => question(db, assertion, subject?, bounds, findings)?,
    })
}

/// What is asked about states or runs.
fn question<'db>(
    db: &'db Db,
    assertion: Assertion<'db>,
    subject: &Operation<'db>,
    bounds: Bounds,
    findings: &mut Findings<'db>,
) -> Option<Property<'db>> {
    let syntax = assertion.syntax(db);
    let Some(definition) = subject.automaton(db) else {
        let advice = if let "reaches" | "avoids" = syntax.verb()?.text() {
            ", or assert that it `is empty`"
        } else {
            ""
        };
        let message = format!(
            "a union, an intersection or a complement has no locations or variables to name: expand it first{advice}"
        );
        findings.muted |= subject.has_errors(db);
        return findings.refuse(Code::Unsupported, syntax.any_condition()?.range(), message);
    };
    let (scope, mut diagnostics) = (FileScope::new(db, assertion.file(db)), Vec::new());
    let written = translate::assertion(&syntax, &mut diagnostics)?;
    diagnostics.into_iter().for_each(|diagnostic| findings.report(diagnostic));
    let asked = lowered(db, definition).as_ref()?.question(&written, &scope, bounds);
    findings.absorb(asked.findings, &scope, Part { automaton: Some(definition), assertion: Some(assertion) });
    findings.occurrences.iter_mut().for_each(|it| it.symbol.leave_instance(db));
    let model = asked.model;
    Some(match asked.question? {
        Question::Reaches(expr) => Property::Reaches(Condition { expr, model }),
        Question::Avoids(expr) => Property::Avoids(Condition { expr, model }),
        Question::Liveness(liveness) => Property::Liveness(liveness, model),
        Question::Measure(measure) => Property::Measure(measure, model),
    })
}
