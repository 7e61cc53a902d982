//! Comparisons with clocks, brought to the form `x - y ~ bound`.

use irta_automata::{Arithmetic, ClockId, ClockTest, Comparison, Expr, MAX_CLOCK_CONSTANT};
use rowan::TextRange;

use super::expression::Value;
use super::fold;
use super::scope::Scope;
use crate::Code;

const SHAPE: &str = "only a clock, or the difference of two clocks, can be compared";

/// `plus - minus + offset`
#[derive(Clone)]
pub(super) struct ClockSum {
    plus: Option<ClockId>,
    minus: Option<ClockId>,
    offset: Option<Expr>,
}

type Operand = (Value, TextRange);

impl ClockSum {
    pub(super) fn of(clock: ClockId) -> ClockSum {
        ClockSum { plus: Some(clock), minus: None, offset: None }
    }

    pub(super) fn negated(self) -> ClockSum {
        ClockSum { plus: self.minus, minus: self.plus, offset: self.offset.map(fold::negate) }
    }
}

impl Scope<'_, '_> {
    pub(super) fn clock_sum(
        &mut self,
        operator: Arithmetic,
        left: Operand,
        right: Operand,
    ) -> Option<ClockSum> {
        let range = left.1.cover(right.1);
        let (left, right) = (self.summand(left)?, self.summand(right)?);
        let (plus, minus) = self.clocks_of(operator, &left, &right, range)?;
        Some(ClockSum { plus, minus, offset: self.offset(operator, left.offset, right.offset, range) })
    }

    pub(super) fn clock_test(
        &mut self,
        comparison: Comparison,
        left: Operand,
        right: Operand,
    ) -> Option<Expr> {
        if let (Value::Number(_), Value::Clocks(_)) = (&left.0, &right.0) {
            return self.clock_test(comparison.mirrored(), right, left);
        }
        let range = left.1.cover(right.1);
        let (left, right) = (self.summand(left)?, self.summand(right)?);
        let (clock, minus, comparison, kept, moved) =
            match self.clocks_of(Arithmetic::Subtract, &left, &right, range)? {
                (Some(clock), minus) => (clock, minus, comparison, right.offset, left.offset),
                (None, clock) => (clock?, None, comparison.mirrored(), left.offset, right.offset),
            };
        let bound = self.offset(Arithmetic::Subtract, kept, moved, range).unwrap_or(Expr::Int(0));
        let test = ClockTest { clock, minus, comparison, bound: Box::new(bound) };
        self.check(&test, range)?;
        Some(Expr::Clock(test))
    }

    fn check(&mut self, test: &ClockTest, range: TextRange) -> Option<()> {
        let model = self.inside?.model;
        let mut clocks = test.clocks().map(|clock| &model.clocks[clock.index()]);
        if let Some(stopwatch) = clocks.find(|clock| clock.stopwatch).filter(|_| test.minus.is_some()) {
            let message = format!(
                "a difference cannot involve the stopwatch `{}`: reachability would be undecidable",
                stopwatch.name
            );
            return self.findings.refuse(Code::StopwatchDiagonal, range, message);
        }
        let (low, high) = test.bound.range(model);
        if low < -MAX_CLOCK_CONSTANT || high > MAX_CLOCK_CONSTANT {
            let message = format!("a clock's bound must stay within ±{MAX_CLOCK_CONSTANT}");
            return self.findings.refuse(Code::Limit, range, message);
        }
        Some(())
    }

    fn summand(&mut self, (value, range): Operand) -> Option<ClockSum> {
        match value {
            Value::Clocks(sum) => Some(sum),
            other => {
                Some(ClockSum { plus: None, minus: None, offset: Some(self.expect_number(other, range)?) })
            }
        }
    }

    /// The clock that is added and the one that is subtracted in `left + right` or `left - right`.
    fn clocks_of(
        &mut self,
        operator: Arithmetic,
        left: &ClockSum,
        right: &ClockSum,
        range: TextRange,
    ) -> Option<(Option<ClockId>, Option<ClockId>)> {
        let (added, subtracted) = match operator {
            Arithmetic::Add => (right.plus, right.minus),
            _ => (right.minus, right.plus),
        };
        let (plus, minus) = (left.plus.or(added), left.minus.or(subtracted));
        if left.plus.and(added).is_some() || left.minus.and(subtracted).is_some() {
            return self.findings.refuse(Code::Type, range, format!("clocks cannot be added: {SHAPE}"));
        }
        if plus == minus {
            return self.findings.refuse(
                Code::Type,
                range,
                format!("this cancels a clock with itself: {SHAPE}"),
            );
        }
        Some((plus, minus))
    }

    fn offset(
        &mut self,
        operator: Arithmetic,
        left: Option<Expr>,
        right: Option<Expr>,
        range: TextRange,
    ) -> Option<Expr> {
        match (left, right) {
            (Some(left), Some(right)) => Some(self.arithmetic(operator, left, right, range)),
            (None, Some(right)) if operator == Arithmetic::Subtract => Some(fold::negate(right)),
            (left, right) => left.or(right),
        }
    }
}
