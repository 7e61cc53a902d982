//! Every operator in terms of `+`, `-`, `*`, `/`, `%` and comparisons, and what can go wrong in them.

use super::control::{Flow, Machine};
use super::values::{Range, Value};
use crate::model::routines::Operator;
use crate::model::{Arithmetic, Comparison};

use Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};

/// A larger power of 2 does not fit in 64 bits.
const MAX_EXPONENT: i64 = 62;

fn can_go_wrong(operator: Arithmetic, left: Range, right: Range) -> bool {
    let (low, high) = operator.range(left, right);
    let is_by_zero = matches!(operator, Divide | Remainder) && right.0 <= 0 && 0 <= right.1;
    is_by_zero || low.min(left.0) <= -i64::MAX || high == i64::MAX
}

impl Machine<'_, '_> {
    /// Goes wrong where the source gets here and the condition is false.
    pub(super) fn require(&mut self, condition: Value) {
        if condition.constant().is_none_or(|holds| holds == 0) {
            let here = self.path();
            let elsewhere = self.graph.not(here);
            let (zero, fine) = (self.graph.number(0), self.graph.any([elsewhere, condition]));
            let check = self.graph.unfolded(Divide, zero.node, fine.node);
            self.owe(check);
        }
    }

    pub(super) fn checked(&mut self, value: Value, range: Range) -> Value {
        let fits = self.graph.lies_in(value, range);
        self.require(fits);
        self.graph.within(value, range)
    }

    /// The value where the source gets here, and `harmless` elsewhere.
    pub(super) fn here_or(&mut self, value: Value, harmless: i64) -> Value {
        let (here, harmless) = (self.path(), self.graph.number(harmless));
        self.graph.choose(here, value, harmless)
    }

    pub(super) fn arithmetic(&mut self, operator: Arithmetic, left: Value, right: Value) -> Value {
        if !can_go_wrong(operator, self.graph.widest(left.node), self.graph.widest(right.node)) {
            return self.graph.arithmetic(operator, left, right);
        }
        let can_overflow = can_go_wrong(operator, self.graph.widest(left.node), (-1, -1));
        let divides = matches!(operator, Divide | Remainder);
        let safe_left = if divides && !can_overflow { left } else { self.here_or(left, 0) };
        let safe_right = self.here_or(right, 1);
        let result = self.graph.unfolded(operator, safe_left.node, safe_right.node);
        if can_go_wrong(operator, left.range, right.range) {
            self.owe(result);
        }
        self.graph.within(result, operator.range(left.range, right.range))
    }

    pub(super) fn operate(&mut self, operator: Operator, left: Value, right: Value) -> Flow<Value> {
        if let Some((left, right)) = left.constant().zip(right.constant()) {
            let result = operator.apply(left, right);
            let is_defined = self.graph.number(result.is_ok().into());
            self.require(is_defined);
            return Ok(self.graph.number(result.unwrap_or(0)));
        }
        let result = match operator {
            Operator::Arithmetic(operator) => return Ok(self.arithmetic(operator, left, right)),
            Operator::Compare(comparison) => self.graph.compare(comparison, left, right),
            Operator::Minimum | Operator::Maximum => {
                let comparison =
                    if operator == Operator::Minimum { Comparison::Less } else { Comparison::Greater };
                let takes_left = self.graph.compare(comparison, left, right);
                self.graph.choose(takes_left, left, right)
            }
            Operator::Power => self.power(left, right)?,
            Operator::ShiftLeft | Operator::ShiftRight => {
                let two = self.graph.number(2);
                let factor = self.power(two, right)?;
                if operator == Operator::ShiftLeft {
                    self.arithmetic(Multiply, left, factor)
                } else {
                    self.rounded_down(left, factor)
                }
            }
            Operator::BitAnd => self.common_bits(left, right)?,
            Operator::BitXor if left.is_within((0, 1)) && right.is_within((0, 1)) => {
                self.graph.compare(Comparison::NotEqual, left, right)
            }
            Operator::BitOr | Operator::BitXor => {
                let (sum, common) = (self.arithmetic(Add, left, right), self.common_bits(left, right)?);
                let surplus =
                    self.graph.by(Multiply, common, if operator == Operator::BitOr { 1 } else { 2 });
                self.arithmetic(Subtract, sum, surplus)
            }
        };
        Ok(self.graph.within(result, operator.range(left.range, right.range)))
    }

    /// A product with one factor for each `k` from 1: `base` if `exponent >= k`, and otherwise 1.
    fn power(&mut self, base: Value, exponent: Value) -> Flow<Value> {
        let exponent = self.checked(exponent, (0, i64::MAX));
        if exponent.range.1 > MAX_EXPONENT {
            return Err(self.obstacle(&format!("a power or shift whose count may exceed {MAX_EXPONENT}"), ""));
        }
        let one = self.graph.number(1);
        let mut product = one;
        for k in 1..=exponent.range.1 {
            let counts = self.graph.is(exponent, Comparison::AtLeast, k);
            let factor = self.graph.choose(counts, base, one);
            product = self.arithmetic(Multiply, product, factor);
        }
        Ok(product)
    }

    fn rounded_down(&mut self, dividend: Value, divisor: Value) -> Value {
        let (quotient, rest) =
            (self.arithmetic(Divide, dividend, divisor), self.arithmetic(Remainder, dividend, divisor));
        let was_rounded_up = self.graph.is(rest, Comparison::Less, 0);
        self.arithmetic(Subtract, quotient, was_rounded_up)
    }

    /// `left & right`, bit by bit in two's complement.
    fn common_bits(&mut self, left: Value, right: Value) -> Flow<Value> {
        if left.is_within((0, 1)) && right.is_within((0, 1)) {
            return Ok(self.graph.all([left, right]));
        }
        let fits = |width: &u32| [left, right].iter().all(|it| it.is_within((-1 << width, (1 << width) - 1)));
        let Some(width) = (0..=32).find(fits) else {
            return Err(self.obstacle("`&`, `|` or `^` on numbers beyond 32 bits", ""));
        };
        let unsigned = [left, right].map(|operand| {
            let offset = self.graph.number(i64::from(operand.range.0 < 0) << width);
            self.arithmetic(Add, operand, offset)
        });
        let signs = [left, right].map(|operand| self.graph.is(operand, Comparison::Less, 0));
        let sign = self.graph.all(signs);
        let mut total = self.graph.by(Multiply, sign, -1 << width);
        for weight in (0..width).map(|bit| 1 << bit) {
            let bits = unsigned.map(|operand| {
                let shifted = self.graph.by(Divide, operand, weight);
                self.graph.by(Remainder, shifted, 2)
            });
            let both = self.graph.all(bits);
            let term = self.graph.by(Multiply, both, weight);
            total = self.graph.arithmetic(Add, total, term);
        }
        Ok(total)
    }
}
