//! Deciding assertions.

use irta_automata::routines::FlatModel;
use irta_automata::{Answer, Budget, EdgeRef, Run, System};
use irta_program::question::Liveness;

use super::counterexample::{describe_clash, read};
use super::inclusion::Basis;
use super::measures::Measurement;
use super::passes::meeting;
use super::systems::{explain, has_an_error, unproven_system};
use super::vacuity::Vacuity;
use super::{clash, find_clash, integer_reset, sound, system};
use crate::inputs::db::Db;
use crate::inputs::items::Assertion;
use crate::inputs::search::{Effort, lasting};
use crate::lowering::{Claim, Operation, Property, claim, has_errors};
use crate::results::prose::abridged;
use crate::{Failure, Witness};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// With the word or the run that it is about, if there is one.
    Holds(Option<Witness>),
    /// An inclusion holds, or both of an equality.
    Included(Vec<Basis>),
    /// It holds, but shows nothing.
    Vacuous(Vacuity),
    Fails(Refutation),
    Measured(Measurement),
    Open(Failure),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Refutation {
    pub(crate) message: String,
    pub(crate) witness: Option<Witness>,
    /// Assertions that keep the counterexample, each of which fails now.
    pub(crate) regression_assertions: Vec<String>,
    /// The edges of the subject that are to blame.
    pub(crate) edges: Vec<EdgeRef>,
    /// Why the assertion may not be the one that was meant.
    pub(crate) warning: Option<String>,
    /// The counterexample takes bounded time, so `if time diverges` would leave it out.
    pub(crate) is_zeno: bool,
    /// Where it is against a specification.
    pub(crate) basis: Option<Basis>,
}

/// `None` where the assertion's own text has an error.
#[salsa::tracked(returns(as_ref))]
pub(crate) fn verdict<'db>(db: &'db dyn salsa::Database, assertion: Assertion<'db>) -> Option<Verdict> {
    let (claim, verdict) = (claim(db, assertion).as_ref()?, provisional_verdict(db, assertion)?);
    let doubt = match (verdict, &claim.property) {
        // A run that shows the claim stays a run, whatever the rest of the state space holds. An
        // operation may accept a word because a run is missing, which a fault can cause.
        (
            Verdict::Holds(_),
            Property::Accepts(_) | Property::Reaches(_) | Property::Liveness(Liveness::Sustains(..), _),
        ) if claim.subject.automaton(db).is_some() => None,
        // Its own search has seen all that there is.
        (Verdict::Holds(_) | Verdict::Fails(_), _)
            if meeting(db, assertion).is_some_and(|it| it.is_faultless) =>
        {
            None
        }
        (Verdict::Holds(_) | Verdict::Included(_) | Verdict::Vacuous(_) | Verdict::Measured(_), _) => {
            claim.sides().find_map(|side| sound(db, side).err())
        }
        (Verdict::Fails(_), Property::Reaches(_) | Property::Liveness(Liveness::Sustains(..), _)) => {
            no_known_fault(db, &claim.subject).err()
        }
        // These searches give up at a step that goes out of range, which is the thing to report.
        (Verdict::Open(Failure::Unsupported(_)), property) if property.is_temporal() => {
            no_known_fault(db, &claim.subject).err()
        }
        (Verdict::Open(Failure::Unsupported(_)), Property::Deterministic)
            if claim.subject.automaton(db).is_some() =>
        {
            no_known_fault(db, &claim.subject).err()
        }
        (Verdict::Fails(_) | Verdict::Open(_), _) => None,
    };
    Some(doubt.map_or_else(|| verdict.clone(), Verdict::Open))
}

/// Runs end at a step that goes out of range, so such a step may be why a run is missing.
pub(super) fn no_known_fault<'db>(db: &'db Db, operation: &Operation<'db>) -> Result<(), Failure> {
    sound(db, operation).or_else(|doubt| if let Failure::Model(_) = doubt { Err(doubt) } else { Ok(()) })
}

/// The verdict, if no run goes out of range. It costs only the assertion's own search.
#[salsa::tracked(returns(as_ref))]
pub(crate) fn provisional_verdict<'db>(
    db: &'db dyn salsa::Database,
    assertion: Assertion<'db>,
) -> Option<Verdict> {
    let claim = claim(db, assertion).as_ref()?;
    Some(match claim.sides().flat_map(Operation::named).find(|&named| has_errors(db, named)) {
        Some(broken) => Verdict::Open(has_an_error(db, broken)),
        None => decide(db, assertion, claim).unwrap_or_else(Verdict::Open).signed(db, assertion),
    })
}

fn decide<'db>(db: &'db Db, assertion: Assertion<'db>, claim: &Claim<'db>) -> Result<Verdict, Failure> {
    let meeting = meeting(db, assertion);
    let subject = match meeting.as_ref().and_then(|_| unproven_system(db, &claim.subject)) {
        Some((system, _)) => Side { db, operation: &claim.subject, system, title: claim.subject.title(db) },
        None => Side::new(db, &claim.subject)?,
    };
    match &claim.property {
        Property::Accepts(word) => subject.reads(word, true),
        Property::Rejects(word) => subject.reads(word, false),
        Property::Reaches(condition) => subject.reaches(condition, meeting),
        Property::Avoids(condition) => subject.avoids(condition, meeting),
        Property::Liveness(liveness, model) => subject.over(model).lives(liveness),
        Property::Measure(measure, model) => subject.over(model).measure(measure).map(Verdict::Measured),
        Property::Empty => subject.is_empty(),
        Property::Universal => subject.is_universal(),
        Property::Deterministic => subject.is_deterministic(),
        Property::Refines(right) => subject.refines(&Side::new(db, right)?),
        Property::Satisfies(right) => subject.satisfies(&Side::new(db, right)?),
        Property::Equals(right) => subject.equals(&Side::new(db, right)?),
    }
}

/// One side of an assertion.
pub(super) struct Side<'a, 'db> {
    pub(super) db: &'db Db,
    pub(super) operation: &'a Operation<'db>,
    pub(super) system: System,
    pub(super) title: String,
}

impl<'a, 'db> Side<'a, 'db> {
    fn new(db: &'db Db, operation: &'a Operation<'db>) -> Result<Self, Failure> {
        Ok(Side { db, operation, system: system(db, operation)?, title: operation.title(db) })
    }

    /// With the names and computed variables that a question adds to its model.
    fn over(self, model: &FlatModel) -> Self {
        Side { system: self.system.over(model), ..self }
    }

    /// As it is declared.
    pub(super) fn model(&self) -> Option<&'db FlatModel> {
        super::model(self.db, self.operation.automaton(self.db)?)
    }

    /// The question may read nothing but the system and `input`.
    pub(super) fn ask<I: PartialEq + Send + Sync + 'static, T: Clone + Send + Sync + 'static>(
        &self,
        effort: Effort,
        input: I,
        question: impl Fn(&System, &I, &Budget) -> Answer<T> + Send + Sync + 'static,
    ) -> Result<T, Failure> {
        let in_time = move |(system, input): &(System, I), budget: &Budget| {
            budget.check_deadline().and_then(|()| question(system, input, budget))
        };
        lasting(
            self.db,
            effort,
            ("Checking an assertion on", &self.title, &self.operation.named()),
            (self.system.clone(), input),
            in_time,
        )
        .map_err(|reason| explain(self.db, self.operation, reason))
    }

    fn reads(&self, word: &Run, should_accept: bool) -> Result<Verdict, Failure> {
        let accepted = self.ask(Effort::Full, word.clone(), System::accepts)?;
        let witness = Some(Witness::of_word(&self.title, word));
        if accepted == should_accept {
            return Ok(Verdict::Holds(witness));
        }
        let (title, shown) = (&self.title, abridged(word));
        let message = if accepted {
            self.confirm_acceptance(word)?;
            format!("`{title}` accepts {shown}")
        } else {
            format!("`{title}` rejects {shown}{}", self.objection(word)?)
        };
        Ok(Verdict::Fails(Refutation { message, witness, ..Refutation::default() }))
    }

    /// A colon and why this side rejects the word, where a small search shows that. It fails if a step
    /// that goes out of range may have decided how the word is read.
    pub(super) fn objection(&self, word: &Run) -> Result<String, Failure> {
        let reading = self.ask(Effort::Glance, word.clone(), read).ok();
        if reading.as_ref().is_none_or(|reading| reading.met_fault) {
            no_known_fault(self.db, self.operation)?;
        }
        Ok(reading.and_then(|reading| reading.objection).map(|why| format!(": {why}")).unwrap_or_default())
    }

    /// An automaton accepts by a run, but a complement does because one is missing.
    pub(super) fn confirm_acceptance(&self, word: &Run) -> Result<(), Failure> {
        if self.system.automaton().is_some() { Ok(()) } else { self.objection(word).map(drop) }
    }

    /// No state refutes the claim, which says nothing if there is no state.
    pub(super) fn holds_of_every_state(&self) -> Verdict {
        if self.cannot_start() { Verdict::Vacuous(Vacuity::NoRun) } else { Verdict::Holds(None) }
    }

    fn is_empty(&self) -> Result<Verdict, Failure> {
        let Some(run) = self.ask(Effort::Full, (), |system, (), budget| system.accepted_word(budget))? else {
            return Ok(Verdict::Holds(None));
        };
        self.confirm_acceptance(&run)?;
        let complaint = format!("is not empty: it accepts {}", abridged(&run.word()));
        Ok(Verdict::Fails(self.refuted_by(&run, &complaint, "rejects")))
    }

    pub(super) fn refuted_by(&self, run: &Run, complaint: &str, wanted: &str) -> Refutation {
        Refutation {
            message: format!("`{}` {complaint}", self.title),
            witness: Some(Witness::of_word(&self.title, run)),
            regression_assertions: self.regression_assertion(wanted, run).into_iter().collect(),
            ..Refutation::default()
        }
    }

    fn is_deterministic(&self) -> Result<Verdict, Failure> {
        let is_timed = matches!(integer_reset(self.db, self.operation), Err(Failure::Unsupported(_)));
        let clash = match self.operation {
            _ if is_timed && self.system.automaton().is_some() => {
                self.ask(Effort::Full, (), |system, (), budget| system.any_clash(budget))
            }
            Operation::Named(definition) => clash(self.db, *definition).clone(),
            operation => find_clash(self.db, operation),
        };
        let why = "the determinism of a union or an intersection is decided for integer-reset automata only";
        let clash = clash
            .map_err(|it| if is_timed && self.system.automaton().is_none() { it.because(why) } else { it });
        let Some(clash) = clash? else { return Ok(self.holds_of_every_state()) };
        let described = describe_clash(&clash, |word| word.to_owned(), |name| format!("`{name}`"));
        Ok(Verdict::Fails(Refutation {
            message: format!("`{}` is not deterministic: {}", self.title, described.text),
            witness: described.run.map(|run| Witness::of_run(&self.title, run)),
            edges: described.edges,
            ..Refutation::default()
        }))
    }

    /// The assertion that this side `accepts` or `rejects` the word, unless an action is foreign to it.
    pub(super) fn regression_assertion(&self, verb: &str, run: &Run) -> Option<String> {
        let alphabet: rustc_hash::FxHashSet<String> = self.system.alphabet().into_iter().collect();
        let known =
            run.steps.iter().filter_map(|step| step.action.as_ref()).all(|name| alphabet.contains(name));
        known.then(|| format!("assert {} {verb} {}", self.operation.text(self.db), run.word()))
    }
}
