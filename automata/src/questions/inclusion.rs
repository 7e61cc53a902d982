//! Whether one system's words are all another's, whatever kind of automata that one holds.
//!
//! An integer-reset or deterministic specification has a complement, so one search decides. Any other is
//! squeezed between two integer-reset approximations, whose tick is halved until one of them decides.

use std::time::Instant;

use super::engine::{engine, engine_for_both};
use crate::system::Shape;
use crate::write_out::write_out;
use crate::{Answer, Budget, Counted, NoAnswer, RewriteOptions, Run, Side, System, Time};

/// The silent steps in a row after which a complement first guesses that they never end.
const FIRST_PATIENCE: i32 = 8;

/// The first tick is the coarsest that leaves the specification's largest constant this many.
const FIRST_TICKS: u64 = 4;

/// Why an answer about inclusion is right.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// The specification resets its clocks at integer instants only.
    IntegerReset,
    /// Those of its automata that do not are deterministic.
    Deterministic,
    /// The approximation with this tick has every word, or lacks one that the specification itself rejects.
    Approximation(Side, Time),
}

/// What was found against a specification; `Ok(None)` means that it is met.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inclusion<T> {
    pub counterexample: Answer<Option<T>>,
    /// Where there is no answer, the finest approximation that was seen not to decide, if one was.
    pub argument: Option<Argument>,
}

#[doc(hidden)]
impl System {
    /// Like [`word_outside`](Self::word_outside), with the argument.
    pub fn inclusion(&self, specification: &System, budget: &Budget) -> Inclusion<Run> {
        Question::new(self, specification, &|same| Ok(same.clone()), budget).ask()
    }

    /// Whether every timed word over its alphabet is one of its own.
    pub fn universality(&self, budget: &Budget) -> Inclusion<Run> {
        if self.is_integer_reset() {
            let counterexample = self.clone().complement().accepted_word(budget);
            return Inclusion { counterexample, argument: Some(Argument::IntegerReset) };
        }
        let mut inclusion = System::universal(&self.alphabet()).inclusion(self, budget);
        let words = inclusion.counterexample.iter_mut().flatten();
        words.flat_map(|word| &mut word.steps).for_each(|step| step.edges.clear());
        inclusion
    }

    /// Refuses a system that has the complement of an automaton that is neither integer-reset nor deterministic.
    pub fn require_complements(&self, budget: &Budget) -> Answer<()> {
        self.require_deterministic(false, budget)
    }

    fn require_deterministic(&self, is_negated: bool, budget: &Budget) -> Answer<()> {
        let refuse =
            |fact: String| Err(NoAnswer::Unsupported(format!("{fact}, so it may have no complement")));
        match self.shape() {
            _ if self.is_integer_reset() => Ok(()),
            Shape::Automaton { model, hidden } if is_negated && self.any_clash(budget)?.is_some() => {
                let fact =
                    if model.timed { "is declared `timed`" } else { "is not known to be integer-reset" };
                let when = if hidden.is_empty() { "" } else { " once those actions are hidden" };
                refuse(format!("`{}` {fact} and is not deterministic{when}", model.name))
            }
            Shape::Hide(..) if is_negated => {
                refuse("this hides actions of an operation on `timed` automata".into())
            }
            Shape::Complement(inner) => inner.require_deterministic(true, budget),
            other => other.operands().iter().try_for_each(|it| it.require_deterministic(is_negated, budget)),
        }
    }

    /// A word of this system that `outside` rejects, where every complement that this takes exists.
    pub(super) fn confirmed_word(&self, outside: Option<&System>, budget: &Budget) -> Answer<Option<Run>> {
        let search = |system: &System| match outside {
            Some(other) => (engine_for_both(system, other).word_outside)(system, other, budget),
            None => (engine(system).accepted_word)(system, budget),
        };
        if !self.has_timed_complement() && outside.is_none_or(System::is_integer_reset) {
            return search(self);
        }
        for patience in std::iter::successors(Some(FIRST_PATIENCE), |patience| patience.checked_mul(8)) {
            let Some(word) = search(&self.for_zones().guessing_after(patience))? else { return Ok(None) };
            let is_own = !self.has_timed_complement() || self.accepts(&word, budget)?;
            if is_own && !outside.map_or(Ok(false), |other| other.accepts(&word, budget))? {
                return Ok(Some(word));
            }
        }
        Err(NoAnswer::OutOfStates(budget.max_states))
    }
}

pub(super) struct Question<'q> {
    subject: &'q System,
    specification: &'q System,
    /// Gives what is searched for the specification, or for an approximation of it.
    prepare: &'q dyn Fn(&System) -> Answer<System>,
    budget: Budget<'q>,
    /// The specification's automata that were looked at, each with whether it is deterministic.
    determinism: Vec<(System, bool)>,
    /// Whether one was replaced by an approximation that differs from it, and whether a `timed` one stayed.
    is_inexact: bool,
    has_timed: bool,
    argument: Option<Argument>,
}

/// A tick of `length / parts`. All times are multiplied by `parts`, so that it is whole.
#[derive(Clone, Copy)]
struct Tick {
    length: u64,
    parts: u64,
}

impl Tick {
    fn halved(self) -> Tick {
        match self.length.is_multiple_of(2) {
            true => Tick { length: self.length / 2, ..self },
            false => Tick { parts: 2 * self.parts, ..self },
        }
    }

    fn undo(self, time: Time) -> Time {
        let (numerator, denominator) = time.parts();
        Time::fraction(numerator, denominator * u128::from(self.parts)).unwrap_or(time)
    }
}

impl<'q> Question<'q> {
    pub(super) fn new(
        subject: &'q System,
        specification: &'q System,
        prepare: &'q dyn Fn(&System) -> Answer<System>,
        budget: &'q Budget<'q>,
    ) -> Self {
        let (determinism, is_inexact, has_timed, argument) = Default::default();
        Question {
            subject,
            specification,
            prepare,
            budget: *budget,
            determinism,
            is_inexact,
            has_timed,
            argument,
        }
    }

    pub(super) fn ask(mut self) -> Inclusion<Run> {
        Inclusion { counterexample: self.refine(), argument: self.argument }
    }

    fn refine(&mut self) -> Answer<Option<Run>> {
        self.subject.require_complements(&self.budget)?;
        self.specification.require_complements(&self.budget)?;
        let unit = num_integer::gcd(self.subject.time_unit(), self.specification.time_unit()).max(1);
        let rounds = (self.specification.max_constant().unsigned_abs() / unit / FIRST_TICKS).max(1).ilog2();
        let mut tick = Tick { length: unit << rounds, parts: 1 };
        let now = Instant::now();
        let halfway = self.budget.deadline.map(|end| now + end.saturating_duration_since(now) / 2);
        loop {
            let time = tick.undo(Time::integer(tick.length.into()));
            for side in [Side::Under, Side::Over] {
                let found = self.word_outside(side, tick)?;
                if !self.is_inexact {
                    self.argument =
                        Some(if self.has_timed { Argument::Deterministic } else { Argument::IntegerReset });
                    return Ok(found);
                }
                let decides = match &found {
                    Some(word) => !(self.prepare)(self.specification)?.accepts(word, &self.budget)?,
                    None => side == Side::Under,
                };
                if decides || side == Side::Over {
                    self.argument = Some(Argument::Approximation(side, time));
                }
                if decides {
                    return Ok(found);
                }
            }
            if self.subject.max_constant().max(self.specification.max_constant()) == 0 {
                return Err(NoAnswer::Unsupported("nothing changes, since every bound is 0".into()));
            }
            // The further rounds may never end, and a deadline can be shared with other questions.
            self.budget.deadline = halfway;
            tick = tick.halved();
        }
    }

    /// A word of the subject that this approximation of the specification rejects.
    fn word_outside(&mut self, side: Side, tick: Tick) -> Answer<Option<Run>> {
        let stand_in = self.stand_in(self.specification, side, tick, true)?;
        let subject = self.subject.slowed_by(tick.parts)?;
        let mut found = subject.confirmed_word(Some(&(self.prepare)(&stand_in)?), &self.budget)?;
        if let Some(run) = &mut found {
            let times = run.steps.iter_mut().map(|step| &mut step.time).chain([&mut run.end]);
            times.for_each(|time| *time = tick.undo(*time));
        }
        Ok(found)
    }

    /// The part with each automaton approximated that is in the way of a complement. Under a `hide`, which
    /// makes choices of its own, all `timed` ones are.
    fn stand_in(&mut self, part: &System, side: Side, tick: Tick, may_stay: bool) -> Answer<System> {
        if part.is_integer_reset() {
            return part.slowed_by(tick.parts);
        }
        let stays = may_stay
            && match part.shape() {
                Shape::Automaton { .. } => self.is_deterministic(part)?,
                other => matches!(other, Shape::Complement(_)),
            };
        self.has_timed |= stays;
        let opposite = if side == Side::Under { Side::Over } else { Side::Under };
        let (side, may_stay) = match part.shape() {
            _ if stays => return part.slowed_by(tick.parts),
            Shape::Automaton { .. } => return self.approximation(part, side, tick),
            Shape::Complement(_) => (opposite, false),
            Shape::Hide(..) => (side, false),
            Shape::Union(_) | Shape::Intersection(_) | Shape::TooLarge => (side, may_stay),
        };
        part.map_operands(|operand| self.stand_in(operand, side, tick, may_stay), |model| Ok(model.clone()))
    }

    fn is_deterministic(&mut self, automaton: &System) -> Answer<bool> {
        if let Some(&(_, known)) = self.determinism.iter().find(|(other, _)| other == automaton) {
            return Ok(known);
        }
        let is_deterministic = automaton.any_clash(&self.budget)?.is_none();
        self.determinism.push((automaton.clone(), is_deterministic));
        Ok(is_deterministic)
    }

    fn approximation(&mut self, automaton: &System, side: Side, tick: Tick) -> Answer<System> {
        let slowed = automaton.slowed_by(tick.parts)?;
        let (model, hidden) = slowed.body()?;
        let refusal = |why: String| {
            let name = &model.name;
            NoAnswer::Unsupported(format!("`{name}` is not deterministic, and cannot be approximated: {why}"))
        };
        let (plain, _) = write_out(model, &[]).map_err(|obstacle| refusal(format!("it has {obstacle}")))?;
        let counted =
            Counted::approximation(&plain, side, tick.length, &RewriteOptions::default(), &self.budget)
                .map_err(
                    |reason| if reason.is_out_of_budget() { reason } else { refusal(reason.to_string()) },
                )?;
        self.is_inexact |= counted.loss.is_some();
        Ok(System::of(counted.standalone().into(), true).hide(hidden.to_vec()))
    }
}
