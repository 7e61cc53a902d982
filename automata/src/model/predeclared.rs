//! The names that a question may use without declaring them.
//!
//! Each becomes a further clock of a copy of the model, which nothing resets. `deadlock` and `timelock` depend
//! on the clocks, so they are written as tests of theirs: they then stand only where a clock test may, and
//! an engine replaces the test once it knows the discrete state.

use std::sync::Arc;

use super::routines::{FlatModel, Routines};
use super::{Clock, ClockId, Comparison, Expr};

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Predeclared {
    Time,
    Deadlock,
    Timelock,
}

#[doc(hidden)]
impl Predeclared {
    pub const ALL: [Predeclared; 3] = [Predeclared::Time, Predeclared::Deadlock, Predeclared::Timelock];

    pub fn name(self) -> &'static str {
        match self {
            Predeclared::Time => "time",
            Predeclared::Deadlock => "deadlock",
            Predeclared::Timelock => "timelock",
        }
    }

    pub fn named(name: &str) -> Option<Predeclared> {
        Predeclared::ALL.into_iter().find(|it| it.name() == name)
    }
}

impl Routines {
    /// `Deadlock` or `Timelock`, if a test of this clock stands for one.
    pub(crate) fn lock_behind(&self, clock: ClockId) -> Option<Predeclared> {
        let mut locks = [Predeclared::Deadlock, Predeclared::Timelock].into_iter();
        locks.find(|lock| self.predeclared.get(lock) == Some(&clock))
    }
}

impl FlatModel {
    /// The clock that is never reset.
    pub fn time(&mut self) -> ClockId {
        self.predeclare(Predeclared::Time)
    }

    /// The condition that no step is possible, now or after any delay.
    pub fn deadlock(&mut self) -> Expr {
        Expr::clock(self.predeclare(Predeclared::Deadlock), Comparison::Greater, 0)
    }

    /// The condition that no step is possible, now or after any delay, and that time cannot pass for ever.
    pub fn timelock(&mut self) -> Expr {
        Expr::clock(self.predeclare(Predeclared::Timelock), Comparison::Greater, 0)
    }

    fn predeclare(&mut self, name: Predeclared) -> ClockId {
        if let Some(&known) = self.routines.predeclared.get(&name) {
            return known;
        }
        let clock = ClockId::new(self.clocks.len());
        Arc::make_mut(&mut self.automaton)
            .clocks
            .push(Clock { name: name.name().to_owned(), ..Clock::default() });
        Arc::make_mut(&mut self.routines).predeclared.insert(name, clock);
        clock
    }

    /// Whether the condition uses `deadlock` or `timelock`.
    pub fn asks_for_lock(&self, condition: &Expr) -> bool {
        let mut found = false;
        condition.for_each_clock_test(&mut |test| found |= self.routines.lock_behind(test.clock).is_some());
        found
    }
}
