//! Tests of clocks, said with counters.

use super::{Counted, Fate, Side, spelled_maximum};
use crate::{Arithmetic, Automaton, ClockId, ClockTest, Comparison, Expr, IntId, LocationRef};

impl Counted {
    /// A condition of the source, for the result. It is tested in the location `site`, or by an
    /// assertion if there is none, and is `positive` unless it stands under a negation.
    pub fn translate(&self, condition: &Expr, positive: bool, site: Option<LocationRef>) -> Expr {
        condition.map_clock_tests(positive, &mut |test, positive| {
            let substitute = |test: &ClockTest| {
                self.moved(test).map_clock_tests(true, &mut |test, _| self.substitute(test, site))
            };
            match positive || self.side.is_none() {
                true => substitute(test),
                false => {
                    not(substitute(&ClockTest { comparison: test.comparison.negated(), ..test.clone() }))
                }
            }
        })
    }

    /// Lets the counters of the test's clocks go far enough to decide it.
    pub(super) fn raise_ceilings(&mut self, source: &Automaton, test: &ClockTest) {
        let is_counted = |clock: ClockId| self.fates[clock.index()] != Fate::Stays;
        let ceiling = match test.minus {
            // A clock beside a counter goes on after that has stopped. Until then their difference is known.
            Some(_) if self.side.is_some() && !test.clocks().all(is_counted) => {
                Expr::Int(test.magnitude(source) + source.max_constant())
            }
            Some(_) => Expr::Int(test.magnitude(source)),
            None if test.bound.range(source).1 <= 0 => Expr::Int(0),
            None if self.side.is_some()
                && matches!(test.comparison, Comparison::Less | Comparison::AtLeast) =>
            {
                spelled_maximum(&test.bound, source).plus(-1)
            }
            None => spelled_maximum(&test.bound, source),
        };
        for clock in Vec::from_iter(test.clocks().filter(|&clock| is_counted(clock))) {
            let known = self.ceilings.entry(clock).or_insert_with(|| ceiling.clone());
            if known.range(source).1 < ceiling.range(source).1 {
                *known = ceiling.clone();
            }
        }
    }

    /// Whether a counted stopwatch stands still, as far as `site` does not settle it.
    pub(super) fn is_stopped(&self, clock: ClockId, site: Option<LocationRef>) -> Expr {
        let stops = self.stops.get(&clock).map_or(&[][..], Vec::as_slice);
        match site {
            None => Expr::any(stops.iter().copied().map(Expr::At)),
            Some(site) if stops.contains(&site) => Expr::Bool(true),
            Some(site) => {
                let flags = self.stop_flags.iter().filter(|&&(stopwatch, flag)| {
                    stopwatch == clock && self.automaton.ints[flag.index()].owner != Some(site.process)
                });
                Expr::any(flags.map(|&(_, flag)| Comparison::Equal.of(Expr::Variable(flag), Expr::Int(1))))
            }
        }
    }

    fn substitute(&self, test: &ClockTest, site: Option<LocationRef>) -> Expr {
        let ClockTest { clock, comparison, .. } = *test;
        let bound = || Expr::clone(&test.bound);
        let negated = |time: Expr| Expr::Negate(Box::new(time));
        let Some(minus) = test.minus else {
            let Some(counter) = self.counter(clock) else { return Expr::Clock(test.clone()) };
            let (running, standing) =
                (self.sum_test(counter, test), comparison.of(self.time_of(counter), bound()));
            let stopped = self.is_stopped(clock, site);
            return Expr::any([Expr::all([not(stopped.clone()), running]), Expr::all([stopped, standing])]);
        };
        let stored =
            |pair| self.differences.iter().find(|it| (it.0, it.1) == pair).map(|it| self.time_of(it.2));
        match (self.counter(clock), self.counter(minus)) {
            (None, None) => Expr::Clock(test.clone()),
            (Some(_), Some(_)) => {
                let difference = stored((clock, minus)).or_else(|| stored((minus, clock)).map(negated));
                difference.map_or_else(
                    || Expr::Clock(test.clone()),
                    |difference| comparison.of(difference, bound()),
                )
            }
            (Some(counter), None) if minus == self.clock => comparison.of(self.time_of(counter), bound()),
            (None, Some(counter)) if clock == self.clock => {
                comparison.of(negated(self.time_of(counter)), bound())
            }
            (Some(counter), None) => {
                self.unless_stopped(clock, counter, comparison, self.sum_test(counter, test))
            }
            (None, Some(counter)) => {
                let bound = Box::new(Arithmetic::Add.of(bound(), self.time_of(counter)));
                let test = Expr::Clock(ClockTest { clock, minus: Some(self.clock), comparison, bound });
                self.unless_stopped(minus, counter, comparison.mirrored(), test)
            }
        }
    }

    /// The test with `counter + n` for its first clock, in the form that is printed so.
    fn sum_test(&self, counter: IntId, test: &ClockTest) -> Expr {
        let bound =
            Arithmetic::Add.of(Expr::Negate(Box::new(self.time_of(counter))), Expr::clone(&test.bound));
        Expr::Clock(ClockTest { clock: self.clock, bound: Box::new(bound), ..test.clone() })
    }

    /// A counter that has stopped is too small, which may mislead a test that compares it so with a clock.
    fn unless_stopped(&self, clock: ClockId, counter: IntId, comparison: Comparison, test: Expr) -> Expr {
        match (self.side, matches!(comparison, Comparison::Less | Comparison::AtMost)) {
            (Some(Side::Under), true) => Expr::all([self.is_counting(clock, counter), test]),
            (Some(Side::Over), false) => Expr::any([not(self.is_counting(clock, counter)), test]),
            _ => test,
        }
    }
}

/// The negation, worked into the comparisons.
pub(super) fn not(condition: Expr) -> Expr {
    match condition {
        Expr::Bool(value) => Expr::Bool(!value),
        Expr::Clock(test) => Expr::Clock(ClockTest { comparison: test.comparison.negated(), ..test }),
        Expr::Compare(comparison, left, right) => Expr::Compare(comparison.negated(), left, right),
        Expr::And(parts) => Expr::any(parts.into_iter().map(not)),
        Expr::Or(parts) => Expr::all(parts.into_iter().map(not)),
        other => Expr::Not(Box::new(other)),
    }
}
