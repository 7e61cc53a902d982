//! Comparisons with clocks, brought to the form `x - y ~ bound`.

use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, ClockId, ClockTest, Comparison, Expr, MAX_CLOCK_CONSTANT};

use super::Builder;
use super::expression::Value;
use super::objects::Selection;
use crate::findings::ProblemKind;
use crate::number::{self, Number};
use crate::tree::Span;

const SHAPE: &str = "only a clock, or the difference of two clocks, can be compared";

/// `plus - minus + offset`
#[derive(Clone)]
pub(super) struct ClockSum {
    plus: Option<Selection>,
    minus: Option<Selection>,
    offset: Option<Expr>,
}

impl ClockSum {
    pub(super) fn of(clock: Selection) -> ClockSum {
        ClockSum { plus: Some(clock), minus: None, offset: None }
    }

    pub(super) fn lone_clock(&self) -> Option<ClockId> {
        match (self.plus.as_deref()?, &self.minus, &self.offset) {
            ([(Expr::Bool(true), clock)], None, None) => Some(ClockId(*clock)),
            _ => None,
        }
    }

    pub(super) fn negated(self) -> ClockSum {
        ClockSum { plus: self.minus, minus: self.plus, offset: self.offset.map(number::negate) }
    }
}

impl Builder<'_> {
    pub(super) fn summand(
        &mut self,
        value: Value,
        span: Span,
        text: impl Fn() -> String,
    ) -> Option<ClockSum> {
        match value {
            Value::Clocks(sum) => Some(sum),
            other => {
                let number = self.expect_number(other, span)?;
                Some(ClockSum { plus: None, minus: None, offset: Some(self.flatten_as(number, span, text)?) })
            }
        }
    }

    pub(super) fn clock_sum(
        &mut self,
        operator: Arithmetic,
        mut left: ClockSum,
        mut right: ClockSum,
        span: Span,
    ) -> Option<ClockSum> {
        let (plus, minus) = self.clocks_of(operator, &mut left, &mut right, span)?;
        Some(ClockSum { plus, minus, offset: self.offset(operator, left.offset, right.offset, span) })
    }

    /// Where a variable selects a clock, the test is an implication for each clock that it can be.
    pub(super) fn clock_test(
        &mut self,
        comparison: Comparison,
        mut left: ClockSum,
        mut right: ClockSum,
        span: Span,
    ) -> Option<Expr> {
        let (clocks, minus, comparison, kept, moved) =
            match self.clocks_of(Arithmetic::Subtract, &mut left, &mut right, span)? {
                (Some(clocks), minus) => (clocks, minus, comparison, right.offset, left.offset),
                (None, clocks) => (clocks?, None, comparison.mirrored(), left.offset, right.offset),
            };
        let bound = self.offset(Arithmetic::Subtract, kept, moved, span).unwrap_or(Expr::Int(0));
        self.check_bound(&bound, span)?;
        if let ([(Expr::Bool(true), clock)], None) = (clocks.as_slice(), &minus) {
            let bound = Box::new(bound);
            return Some(Expr::Clock(ClockTest { clock: ClockId(*clock), minus: None, comparison, bound }));
        }
        let subtracted: Vec<(Expr, Option<ClockId>)> = match minus {
            Some(minus) => minus.into_iter().map(|(when, clock)| (when, Some(ClockId(clock)))).collect(),
            None => vec![(Expr::Bool(true), None)],
        };
        let mut size = 8;
        bound.walk(&mut |_| size += 1);
        self.spend((clocks.len() * subtracted.len() - 1) as u64 * size, span)?;
        let mut cases = Vec::new();
        for (first, clock) in clocks {
            for (second, minus) in &subtracted {
                let test = ClockTest {
                    clock: ClockId(clock),
                    minus: *minus,
                    comparison,
                    bound: bound.clone().into(),
                };
                let selected = Expr::all([first.clone(), second.clone()]);
                cases.push(number::join(
                    false,
                    [number::not(selected), self.checked(test, span)?].into_iter(),
                ));
            }
        }
        Some(Expr::all(cases))
    }

    fn check_bound(&mut self, bound: &Expr, span: Span) -> Option<()> {
        let (low, high) = bound.range(&self.model);
        if low < -MAX_CLOCK_CONSTANT || high > MAX_CLOCK_CONSTANT {
            let message = format!("a clock's bound must stay within ±{MAX_CLOCK_CONSTANT}");
            return self.report.refuse(ProblemKind::Limit, span, message);
        }
        Some(())
    }

    fn checked(&mut self, test: ClockTest, span: Span) -> Option<Expr> {
        if test.minus == Some(test.clock) {
            return Some(number::compare(test.comparison, Expr::Int(0), *test.bound));
        }
        let mut clocks = test.clocks().map(|clock| &self.model.clocks[clock.index()]);
        if let Some(stopwatch) = clocks.find(|clock| clock.stopwatch).filter(|_| test.minus.is_some()) {
            let message = format!(
                "a difference cannot involve the stopwatch `{}`: reachability would be undecidable",
                stopwatch.name
            );
            return self.report.refuse(ProblemKind::StopwatchDiagonal, span, message);
        }
        Some(Expr::Clock(test))
    }

    /// The clock that is added and the one that is subtracted in `left + right` or `left - right`.
    fn clocks_of(
        &mut self,
        operator: Arithmetic,
        left: &mut ClockSum,
        right: &mut ClockSum,
        span: Span,
    ) -> Option<(Option<Selection>, Option<Selection>)> {
        let (added, subtracted) = match operator {
            Arithmetic::Add => (right.plus.take(), right.minus.take()),
            _ => (right.minus.take(), right.plus.take()),
        };
        if (left.plus.is_some() && added.is_some()) || (left.minus.is_some() && subtracted.is_some()) {
            return self.report.mistyped(span, format!("clocks cannot be added: {SHAPE}"));
        }
        let (plus, minus) = (left.plus.take().or(added), left.minus.take().or(subtracted));
        // With other values, `x[i] - x[j]` is a difference.
        if plus == minus && self.here.locals.is_empty() && self.report.voice.instance.is_none() {
            return self.report.mistyped(span, format!("this cancels a clock with itself: {SHAPE}"));
        }
        Some((plus, minus))
    }

    fn offset(
        &mut self,
        operator: Arithmetic,
        left: Option<Expr>,
        right: Option<Expr>,
        span: Span,
    ) -> Option<Expr> {
        match (left, right) {
            (Some(left), Some(right)) => {
                let result = self.operate(
                    Operator::Arithmetic(operator),
                    Number::Flat(left),
                    Number::Flat(right),
                    span,
                );
                self.flatten_as(result, span, String::new)
            }
            (None, Some(right)) if operator == Arithmetic::Subtract => Some(number::negate(right)),
            (left, right) => left.or(right),
        }
    }
}
