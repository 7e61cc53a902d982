//! What either engine can answer, and the one place that chooses between them.
//!
//! What is reachable in an integer-reset automaton can be found in three ways, and the search itself shows which
//! suits the model. Offsets explore a small model. A large one goes to ranges while they span many ticks, then to
//! zones while few of them share a discrete state, and at last back to offsets. Only counts decide, never the time.

use crate::goals::{Goals, Halt, Pace};
use crate::integer_reset::reader::IntegerResetReader;
use crate::integer_reset::{determinism, language, reach, survey};
use crate::model::routines::FlatModel;
use crate::reading::Reader;
use crate::zones::temporal::{self, AtAFault, Clocks, Inquiry};
use crate::zones::{self, Tenure, TimedReader, ranges};
use crate::{
    Answer, Budget, Clash, ClockId, Expr, Extremum, Measured, Meetings, NoAnswer, Run, Survey, System,
};

/// A zone grows with the square of the number of clocks, and beyond this outweighs a state of offsets.
/// Symmetry, which only zones have, is worth any number.
const MAX_CLOCKS_FOR_ZONES: usize = 16;

/// How to read the promise of an automaton that is not [known](System::is_integer_reset) to keep it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unproven {
    /// It makes none, or breaks it.
    Timed,
    /// The search checks it on the way, and goes on with zones if a run breaks it.
    Presumed,
}

/// The functions are the methods of [`System`] of the same names.
pub(super) struct Engine {
    pub(super) accepted_word: fn(&System, &Budget) -> Answer<Option<Run>>,
    pub(super) word_outside: fn(&System, &System, &Budget) -> Answer<Option<Run>>,
    pub(super) reader: NewReader,
    pub(super) clash: fn(&Inquiry, AtAFault) -> Answer<Option<Clash>>,
    /// How the questions about whole runs see the automaton's clocks.
    pub(super) clocks: Clocks,
    pub(super) clock_bound: fn(&Inquiry, Extremum, ClockId, &Expr) -> Answer<Measured>,
}

/// The flag asks it to refuse hopeless actions too, if it can.
type NewReader = for<'a> fn(&'a System, bool, &Budget<'a>) -> Answer<Box<dyn Reader + 'a>>;

const INTEGER_RESET: Engine = Engine {
    accepted_word: language::accepted_word,
    word_outside: language::word_outside,
    reader: |system, looks_ahead, budget| Ok(Box::new(IntegerResetReader::new(system, looks_ahead, budget)?)),
    clash: |inquiry, _| determinism::clash(inquiry.system, inquiry.budget),
    clocks: Clocks::Offsets,
    clock_bound: temporal::accumulated_bound,
};

const ZONES: Engine = Engine {
    accepted_word: zones::accepted_word,
    word_outside: zones::word_outside,
    reader: |system, _, budget| Ok(Box::new(TimedReader::new(system, budget)?)),
    clash: temporal::clash,
    clocks: Clocks::Zones,
    clock_bound: temporal::clock_bound,
};

pub(super) fn engine(system: &System) -> &'static Engine {
    if system.is_integer_reset() { &INTEGER_RESET } else { &ZONES }
}

/// For the words of one system that another rejects.
pub(super) fn engine_for_both(system: &System, other: &System) -> &'static Engine {
    if other.is_integer_reset() { engine(system) } else { &ZONES }
}

pub(super) fn survey(system: &System, budget: &Budget) -> Answer<Survey> {
    if !system.is_integer_reset() {
        return zones::survey(system, Tenure::ToTheEnd, budget);
    }
    if let Some(survey) = small_survey(system, budget)? {
        return Ok(survey);
    }
    if may_suit_zones(system, None, budget) {
        let is_fit = |survey: &Survey| survey.cut_off().is_none_or(NoAnswer::is_out_of_budget);
        if let Some(survey) =
            zones::survey(&system.without_promise(), Tenure::WhileCheap, budget).ok().filter(is_fit)
        {
            return Ok(survey);
        }
    }
    survey::survey(system, budget)
}

/// `None` where a [`survey`] costs no more.
pub(super) fn coverage(system: &System, budget: &Budget) -> Option<Survey> {
    let applies = system.is_integer_reset() && system.tuning().ranges && ranges::applies(system, budget);
    (applies && matches!(small_survey(system, budget), Ok(None))).then(|| ranges::coverage(system, budget))?
}

/// `None` if the model is not small, and the budget has room for more.
fn small_survey(system: &System, budget: &Budget) -> Answer<Option<Survey>> {
    let survey = survey::survey(system, &small(system, budget))?;
    let is_large = survey.cut_off().is_some_and(|reason| outgrew(reason, budget));
    Ok((!is_large).then_some(survey))
}

pub(super) fn meet(
    system: &System,
    promise: Unproven,
    goals: Goals,
    found: &mut Meetings,
    pace: Pace,
    budget: &Budget,
) -> Answer<Halt> {
    let timed = &system.without_promise();
    if system.is_integer_reset() || promise == Unproven::Presumed {
        let mut halt = match reach::meet(system, goals, found, pace, &small(system, budget)) {
            Err(reason) if outgrew(&reason, budget) => Halt::Unfit,
            outcome => outcome?,
        };
        if halt == Halt::Unfit && system.tuning().ranges {
            // What another condition reads of a counter could keep it from being a range.
            let first = Goals { conditions: &goals.conditions[..1], ..goals };
            halt = match found.for_first(1, |own| ranges::meet(system, first, own, pace, budget)) {
                Err(NoAnswer::OutOfStates(_) | NoAnswer::OutOfMemory(_)) => Halt::Unfit,
                outcome => outcome?,
            };
        }
        if halt == Halt::Unfit && may_suit_zones(system, goals.conditions.first(), budget) {
            halt = match zones::meet(timed, goals, Tenure::WhileCheap, found, pace, budget) {
                Err(NoAnswer::Unsupported(_) | NoAnswer::OutOfMemory(_)) => Halt::Unfit,
                outcome => outcome?,
            };
        }
        if halt == Halt::Unfit {
            halt = reach::meet(system, goals, found, pace, budget)?;
        }
        if halt != Halt::Offence {
            return Ok(halt);
        }
    }
    zones::meet(timed, goals, Tenure::ToTheEnd, found, pace, budget)
}

fn may_suit_zones(system: &System, asked: Option<&Expr>, budget: &Budget) -> bool {
    let is_symmetric = || {
        zones::reductions(&system.without_promise(), asked, budget)
            .is_ok_and(|it| !it.interchangeable.is_empty())
    };
    let suits = |model: &FlatModel| {
        !model.has_stopwatches() && (model.clocks.len() <= MAX_CLOCKS_FOR_ZONES || is_symmetric())
    };
    system.tuning().change_of_engine && system.model().is_some_and(suits)
}

fn small<'b>(system: &System, budget: &Budget<'b>) -> Budget<'b> {
    Budget { max_states: budget.max_states.min(system.tuning().small_search), ..*budget }
}

/// Whether a search ended at the limit of [`small`], and not at the budget's own.
fn outgrew(reason: &NoAnswer, budget: &Budget) -> bool {
    matches!(reason, NoAnswer::OutOfStates(limit) if *limit < budget.max_states)
}
