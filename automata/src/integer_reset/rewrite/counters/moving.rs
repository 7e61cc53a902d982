//! Moving bounds, so that they allow for a clock that counts from the tick before its reset.
//!
//! Such a clock is ahead of the true one by 0 to 1 tick. It is a whole tick ahead only where its reset
//! falls on a tick and comes first. An under-approximation must allow for that run. An
//! over-approximation needs only the run that ticks first, so its moved bounds are strict.

use super::{Counted, Fate, Side};
use crate::Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
use crate::{Arithmetic, ClockTest, Expr};

impl Counted {
    pub(super) fn is_inexact(&self, test: &ClockTest) -> bool {
        self.side.is_some() && test.clocks().any(|clock| self.fate(clock) != Fate::Stays)
    }

    /// A condition on the clocks as they are counted, which implies the test or follows from it.
    pub(super) fn moved(&self, test: &ClockTest) -> Expr {
        let Some(side) = self.side.filter(|_| self.is_inexact(test)) else {
            return Expr::Clock(test.clone());
        };
        let error = |clock| if self.fate(clock) == Fate::Stays { 0 } else { self.unit };
        let (ahead, behind) = (error(test.clock), test.minus.map_or(0, error));
        let with = |comparison| self.moved(&ClockTest { comparison, ..test.clone() });
        let shifted = |comparison, shift| {
            Expr::Clock(ClockTest {
                comparison,
                bound: Box::new(test.bound.clone().plus(shift)),
                ..test.clone()
            })
        };
        // No clock is negative, however it is counted.
        let is_settled = test.minus.is_none()
            && test.bound.range(&self.automaton).1 < i64::from(matches!(test.comparison, AtLeast | Less));
        let late = self.lateness.get(&test.clock).filter(|_| test.minus.is_none()).copied();
        match (side, test.comparison) {
            _ if is_settled => Expr::Clock(test.clone()),
            (Side::Under, Equal) if let Some(late) = late => {
                Expr::all([Equal.of(Expr::Variable(late), Expr::Int(0)), Expr::Clock(test.clone())])
            }
            (Side::Under, Greater | AtLeast) if let Some(late) = late => {
                let bound = Arithmetic::Add.of(Expr::clone(&test.bound), self.time_of(late));
                Expr::Clock(ClockTest { bound: Box::new(bound), ..test.clone() })
            }
            (Side::Under, Equal) if test.minus.is_some() || test.bound.range(&self.automaton).1 > 0 => {
                Expr::Bool(false)
            }
            (Side::Under, Equal) => Expr::Clock(test.clone()),
            (Side::Over, Equal) => Expr::all([with(AtLeast), with(AtMost)]),
            (Side::Under, NotEqual) => Expr::any([with(Less), with(Greater)]),
            (Side::Over, NotEqual) => Expr::Bool(true),
            (Side::Under, Less | AtMost) => shifted(test.comparison, -behind),
            (Side::Under, Greater | AtLeast) => shifted(test.comparison, ahead),
            (Side::Over, Less | AtMost) => shifted(if ahead > 0 { Less } else { test.comparison }, ahead),
            (Side::Over, Greater | AtLeast) => {
                shifted(if behind > 0 { Greater } else { test.comparison }, -behind)
            }
        }
    }
}
