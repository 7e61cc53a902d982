//! What a witness was found to show. The witness carries that along, so the simulator needs no verdict.

use std::hash::{Hash, Hasher};

use irta_automata::EdgeRef;
use rustc_hash::FxHasher;

use super::verdicts::{Refutation, Verdict};
use super::witness::{decode_edge, encode_edge};
use crate::Witness;
use crate::inputs::db::Db;
use crate::inputs::items::{Assertion, Definition};
use crate::lowering::{Body, Claim, Operation, Property, body, claim};

/// The first field of a witness that has a provenance.
const MARKER: &str = "shows";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Provenance {
    pub(crate) shows: Shows,
    /// The [`Assertion::identity`], or 0 for a flaw of the model itself.
    pub(crate) assertion: u64,
    /// The fingerprint of what it was found in. While that stays, so does what it shows.
    pub(crate) fingerprint: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shows {
    /// With the edges that are to blame, if the verdict names any.
    Failure(Vec<EdgeRef>),
    Truth,
    /// Such as `= 7`.
    Figure(String),
    /// Evaluating the assertion's condition goes wrong.
    ConditionFault,
    Flaw(Flaw),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    OutOfRange,
    BrokenPromise,
    Timelock,
}

impl Verdict {
    /// With a witness that names the assertion.
    pub(super) fn signed<'db>(mut self, db: &'db Db, assertion: Assertion<'db>) -> Verdict {
        let (shows, witness) = match &mut self {
            Verdict::Holds(witness) => (Shows::Truth, witness),
            Verdict::Fails(Refutation { witness, edges, .. }) => (Shows::Failure(edges.clone()), witness),
            Verdict::Measured(it) => (Shows::Figure(it.equation()), &mut it.witness),
            Verdict::Included(_) | Verdict::Vacuous(_) | Verdict::Open(_) => return self,
        };
        *witness = witness.take().map(|it| it.about(db, assertion, shows));
        self
    }
}

impl Witness {
    pub(crate) fn about<'db>(self, db: &'db Db, assertion: Assertion<'db>, shows: Shows) -> Witness {
        let fingerprint = claim(db, assertion).as_ref().map_or(0, |it| claim_fingerprint(db, it));
        self.with(&Provenance { shows, assertion: assertion.identity(db), fingerprint })
    }

    pub(crate) fn showing<'db>(self, db: &'db Db, flaw: Flaw, model: Definition<'db>) -> Witness {
        self.with(&Provenance { shows: Shows::Flaw(flaw), assertion: 0, fingerprint: fingerprint(db, model) })
    }

    fn with(self, Provenance { shows, assertion, fingerprint }: &Provenance) -> Witness {
        let shows = match shows {
            Shows::Failure(edges) => {
                edges.iter().fold("failure".to_owned(), |text, &it| text + &encode_edge(it))
            }
            Shows::Truth => "truth".to_owned(),
            Shows::Figure(figure) => format!("figure {figure}"),
            Shows::ConditionFault => "condition".to_owned(),
            Shows::Flaw(Flaw::OutOfRange) => "range".to_owned(),
            Shows::Flaw(Flaw::BrokenPromise) => "promise".to_owned(),
            Shows::Flaw(Flaw::Timelock) => "timelock".to_owned(),
        };
        Witness { replay: format!("{MARKER} {assertion:x} {fingerprint:x} {shows}`{}", self.replay), ..self }
    }
}

impl Provenance {
    /// Reads the first part of a witness, if that is one.
    pub(super) fn decode(part: &str) -> Option<Provenance> {
        let mut fields = part.split(' ');
        fields.next().filter(|&first| first == MARKER)?;
        let mut hash = || u64::from_str_radix(fields.next()?, 16).ok();
        let (assertion, fingerprint) = (hash()?, hash()?);
        let shows = match fields.next()? {
            "failure" => Shows::Failure(fields.map(decode_edge).collect::<Option<_>>()?),
            "truth" => Shows::Truth,
            "figure" => Shows::Figure(Vec::from_iter(fields).join(" ")),
            "condition" => Shows::ConditionFault,
            "range" => Shows::Flaw(Flaw::OutOfRange),
            "promise" => Shows::Flaw(Flaw::BrokenPromise),
            "timelock" => Shows::Flaw(Flaw::Timelock),
            _ => return None,
        };
        Some(Provenance { shows, assertion, fingerprint })
    }
}

/// A hash of all that the verdict follows from, besides the assertion's own tokens.
pub(crate) fn claim_fingerprint<'db>(db: &'db Db, claim: &Claim<'db>) -> u64 {
    let mut hasher = FxHasher::default();
    claim.sides().for_each(|side| hash_operation(db, side, &mut hasher));
    claim.property.model().hash(&mut hasher);
    match &claim.property {
        Property::Accepts(word) | Property::Rejects(word) => word.hash(&mut hasher),
        Property::Reaches(condition) | Property::Avoids(condition) => condition.expr.hash(&mut hasher),
        Property::Liveness(liveness, _) => liveness.hash(&mut hasher),
        Property::Measure(measure, _) => measure.hash(&mut hasher),
        Property::Refines(_) | Property::Satisfies(_) | Property::Equals(_) => {}
        Property::Empty | Property::Universal | Property::Deterministic => {}
    }
    hasher.finish()
}

/// A hash of its meaning, which is the same in every database.
#[salsa::tracked(returns(copy))]
pub(crate) fn fingerprint<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> u64 {
    let mut hasher = FxHasher::default();
    match body(db, definition) {
        Body::Model(model) => model.hash(&mut hasher),
        Body::Operation(operation) => hash_operation(db, operation, &mut hasher),
        Body::Broken => {}
    }
    hasher.finish()
}

fn hash_operation<'db>(db: &'db Db, operation: &Operation<'db>, hasher: &mut FxHasher) {
    (std::mem::discriminant(operation), operation.operands().len()).hash(hasher);
    match operation {
        Operation::Named(definition) => fingerprint(db, *definition).hash(hasher),
        Operation::Hide(_, actions) => actions.hash(hasher),
        Operation::Union(_) | Operation::Intersect(_) | Operation::Complement(_) => {}
    }
    operation.operands().iter().for_each(|operand| hash_operation(db, operand, hasher));
}
