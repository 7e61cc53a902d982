//! `refines`, `equals`, `is universal` and `satisfies`, each with the argument that decided it.

use irta_automata::{Argument, Budget, Inclusion, Run, Side as Approximation, System, Violation};

use super::systems::explain;
use super::vacuity::{Vacuity, share_an_action};
use super::verdicts::{Refutation, Side, Verdict, no_known_fault};
use super::{integer_reset, system};
use crate::inputs::db::Db;
use crate::inputs::search::Effort;
use crate::lowering::{Body, Operation, body};
use crate::results::prose::abridged;
use crate::{Failure, Witness};

/// Why a verdict about a specification is right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Basis {
    specification: String,
    /// Why it is approximated, if it is, as a clause about it.
    obstacle: &'static str,
    argument: Argument,
    holds: bool,
}

impl Basis {
    pub(crate) fn is_approximate(&self) -> bool {
        matches!(self.argument, Argument::Approximation(..))
    }

    pub(crate) fn sentence(&self) -> String {
        let (name, obstacle) = (&self.specification, self.obstacle);
        match self.argument {
            Argument::IntegerReset => {
                format!(
                    "`{name}` resets its clocks at integer instants, so it can be determinized and this is exact"
                )
            }
            Argument::Deterministic => {
                format!("`{name}` is deterministic, so it has a complement and this is exact")
            }
            Argument::Approximation(_, tick) if self.holds => format!(
                "`{name}` {obstacle}, but this holds even for its under-approximation with a tick of {tick}"
            ),
            Argument::Approximation(side, tick) => format!(
                "`{name}` {obstacle}; its {}-approximation with a tick of {tick} gave the counterexample, \
                 and `{name}` itself confirms it",
                if side == Approximation::Under { "under" } else { "over" }
            ),
        }
    }
}

impl Side<'_, '_> {
    pub(super) fn is_universal(&self) -> Result<Verdict, Failure> {
        let (found, basis) = self.against(self, |system, _, budget| system.universality(budget))?;
        let Some(run) = found else { return Ok(Verdict::Included(vec![basis])) };
        let complaint =
            format!("is not universal: it rejects {}{}", abridged(&run.word()), self.objection(&run)?);
        Ok(Verdict::Fails(Refutation { basis: Some(basis), ..self.refuted_by(&run, &complaint, "accepts") }))
    }

    pub(super) fn refines(&self, right: &Side) -> Result<Verdict, Failure> {
        let (found, basis) = self.word_outside(right)?;
        if let Some(run) = found {
            let warning = (!share_an_action(&self.system, &right.system)).then(|| {
                format!(
                    "`{}` shares no action with `{}`, so any action refutes this",
                    self.title, right.title
                )
            });
            return Ok(Verdict::Fails(Refutation { warning, ..self.exceeds(right, &run, basis)? }));
        }
        let vacuity = self.ask(Effort::Full, right.system.clone(), Vacuity::find);
        Ok(vacuity.ok().flatten().map_or(Verdict::Included(vec![basis]), Verdict::Vacuous))
    }

    pub(super) fn equals(&self, right: &Side) -> Result<Verdict, Failure> {
        // Approximations spend the whole budget where they cannot decide, so an exact direction goes first.
        let is_swapped = self.system.is_integer_reset() && !right.system.is_integer_reset();
        let (left, right) = if is_swapped { (right, self) } else { (self, right) };
        let first = left.word_outside(right);
        if let Ok((Some(run), basis)) = &first
            && !left.system.is_integer_reset()
        {
            return left.exceeds(right, run, basis.clone()).map(Verdict::Fails);
        }
        let length = |run: &Run| run.word().steps.len();
        match (first, right.word_outside(left)) {
            (Ok((Some(long), _)), Ok((Some(short), basis))) if length(&short) < length(&long) => {
                right.exceeds(left, &short, basis).map(Verdict::Fails)
            }
            (Ok((Some(run), basis)), _) => left.exceeds(right, &run, basis).map(Verdict::Fails),
            (_, Ok((Some(run), basis))) => right.exceeds(left, &run, basis).map(Verdict::Fails),
            (first, second) => Ok(Verdict::Included(vec![first?.1, second?.1])),
        }
    }

    pub(super) fn satisfies(&self, requirement: &Side) -> Result<Verdict, Failure> {
        let (found, basis) = self.against(requirement, System::satisfaction)?;
        let Some(Violation { run, breach }) = found else {
            let vacuity = self.ask(Effort::Full, requirement.system.clone(), Vacuity::of_requirement);
            let no_divergence = || self.time_stops(None, Effort::Aside).then_some(Vacuity::NoDivergence);
            return Ok(vacuity
                .ok()
                .flatten()
                .or_else(no_divergence)
                .map_or(Verdict::Included(vec![basis]), Verdict::Vacuous));
        };
        // The requirement lacks a run, which a step that goes out of range can cause.
        no_known_fault(self.db, requirement.operation)?;
        let word = run.word();
        let how = match word.steps.last().map(|step| step.time) {
            None if run.end == word.end => "from the start".to_owned(),
            None => format!("by waiting until {}", run.end),
            Some(last) if last == run.end => format!("with {}", abridged(&word)),
            Some(_) => format!("by waiting until {} after {}", run.end, abridged(&word)),
        };
        Ok(Verdict::Fails(Refutation {
            message: format!("`{}` breaks `{}` {how}: {breach}", self.title, requirement.title),
            witness: Some(Witness::of_run(&self.title, &run)),
            basis: Some(basis),
            warning: unknown_actions(self, requirement).or_else(|| {
                let refusal = uneven_alphabets(requirement.db, requirement.operation)?;
                Some(format!("{refusal}; give each requirement an assertion of its own"))
            }),
            ..Refutation::default()
        }))
    }

    fn word_outside(&self, other: &Side) -> Result<(Option<Run>, Basis), Failure> {
        self.against(other, System::inclusion)
    }

    /// Asks a question in which `specification` must be complemented or approximated.
    fn against<T: Clone + Send + Sync + 'static>(
        &self,
        specification: &Side,
        question: impl Fn(&System, &System, &Budget) -> Inclusion<T> + Send + Sync + 'static,
    ) -> Result<(Option<T>, Basis), Failure> {
        match integer_reset(self.db, specification.operation) {
            Ok(()) | Err(Failure::Unsupported(_)) => {}
            Err(broken_promise) => return Err(broken_promise),
        }
        let name = specification.title.clone();
        let is_automaton = specification.system.automaton().is_some();
        let obstacle =
            if is_automaton { "is not deterministic" } else { "has a part that cannot be complemented" };
        let ask = move |left: &System, right: &System, budget: &Budget| Ok(question(left, right, budget));
        let Inclusion { counterexample, argument } =
            self.ask(Effort::Full, specification.system.clone(), ask)?;
        match (counterexample, argument) {
            (Ok(found), argument) => {
                let argument = argument.unwrap_or(Argument::IntegerReset);
                let basis = Basis { specification: name, obstacle, argument, holds: found.is_none() };
                Ok((found, basis))
            }
            (Err(reason), Some(Argument::Approximation(_, tick))) => Err(Failure::OutOfBudget(format!(
                "`{name}` {obstacle}, its approximations do not decide down to a tick of {tick}, and \
                 with a finer one {reason}"
            ))),
            (Err(reason), _) => {
                if !reason.is_out_of_budget() {
                    no_known_fault(self.db, specification.operation)?;
                }
                Err(explain(self.db, self.operation, reason))
            }
        }
    }

    /// This side accepts the word, and the other rejects it.
    fn exceeds(&self, other: &Side, run: &Run, basis: Basis) -> Result<Refutation, Failure> {
        self.confirm_acceptance(run)?;
        let (word, objection) = (abridged(&run.word()), other.objection(run)?);
        Ok(Refutation {
            message: format!("`{}` accepts {word}, but `{}` rejects it{objection}", self.title, other.title),
            witness: Some(Witness::of_word(&self.title, run)),
            regression_assertions: self
                .regression_assertion("rejects", run)
                .into_iter()
                .chain(other.regression_assertion("accepts", run))
                .collect(),
            basis: Some(basis),
            ..Refutation::default()
        })
    }
}

/// A misspelt action can be why a deadline is missed.
fn unknown_actions(subject: &Side, requirement: &Side) -> Option<String> {
    let own = subject.system.alphabet();
    let unknown = requirement.system.alphabet().into_iter().find(|action| !own.contains(action))?;
    Some(format!("`{}` is about `{unknown}`, which is no action of `{}`", requirement.title, subject.title))
}

/// An operation can look like a list of requirements, but each operand refuses the actions of the others.
pub(crate) fn uneven_alphabets<'db>(db: &'db Db, requirement: &Operation<'db>) -> Option<String> {
    let (mut open, mut seen) = (vec![requirement], Vec::new());
    while let Some(operation) = open.pop() {
        match operation {
            Operation::Named(definition) if seen.contains(definition) => {}
            Operation::Named(definition) => {
                seen.push(*definition);
                if let Body::Operation(inner) = body(db, *definition) {
                    open.push(inner);
                }
            }
            Operation::Intersect(operands) | Operation::Union(operands) => {
                let all = system(db, operation).ok()?.alphabet();
                for operand in operands {
                    let own = system(db, operand).ok()?.alphabet();
                    if let Some(foreign) = all.iter().find(|action| !own.contains(action)) {
                        let name = operand.title(db);
                        return Some(format!(
                            "as an operand, `{name}` refuses `{foreign}`, which is not in its alphabet"
                        ));
                    }
                }
            }
            Operation::Complement(_) | Operation::Hide(..) => {}
        }
        open.extend(operation.operands());
    }
    None
}
