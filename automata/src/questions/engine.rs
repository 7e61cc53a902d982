//! What either engine can answer, and the one place that chooses between them.

use crate::integer_reset::reader::IntegerResetReader;
use crate::integer_reset::{determinism, language, survey};
use crate::network::Aim;
use crate::reading::Reader;
use crate::zones::temporal::{self, Clocks, Inquiry};
use crate::zones::{self, TimedReader};
use crate::{Answer, Budget, Clash, ClockId, Expr, Extremum, Measured, Run, Survey, System};

/// The functions are the methods of [`System`] of the same names.
pub(super) struct Engine {
    pub(super) survey: fn(&System, &Budget) -> Answer<Survey>,
    pub(super) run_to: fn(&System, &Expr, Aim, &Budget) -> Answer<Option<Run>>,
    pub(super) accepted_word: fn(&System, &Budget) -> Answer<Option<Run>>,
    pub(super) word_outside: fn(&System, &System, &Budget) -> Answer<Option<Run>>,
    pub(super) reader: NewReader,
    pub(super) clash: fn(&Inquiry) -> Answer<Option<Clash>>,
    /// How the questions about whole runs see the automaton's clocks.
    pub(super) clocks: Clocks,
    pub(super) clock_bound: fn(&Inquiry, Extremum, ClockId, &Expr) -> Answer<Measured>,
}

/// The flag asks it to refuse hopeless actions too, if it can.
type NewReader = for<'a> fn(&'a System, bool, &Budget<'a>) -> Answer<Box<dyn Reader + 'a>>;

const INTEGER_RESET: Engine = Engine {
    survey: survey::survey,
    run_to: language::run_to,
    accepted_word: language::accepted_word,
    word_outside: language::word_outside,
    reader: |system, looks_ahead, budget| Ok(Box::new(IntegerResetReader::new(system, looks_ahead, budget)?)),
    clash: |inquiry| determinism::clash(inquiry.system, inquiry.budget),
    clocks: Clocks::Offsets,
    clock_bound: temporal::accumulated_bound,
};

const ZONES: Engine = Engine {
    survey: zones::survey,
    run_to: zones::run_to,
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
