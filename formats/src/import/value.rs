//! Integer expressions. What `.irta` has no operator for is written with the operators that it has.

use irta_automata::{Arithmetic, Comparison, Expr};

use super::ast::{Kind, Node, Operator, Quantifier};
use super::builder::Builder;
use super::report::{Result, refuse};
use super::scope::{Binding, Scope};
use crate::expr::{arithmetic, compare, constant, faults_itself, may_fault, negated, sum};
use crate::overflow::noted;

/// A larger power of 2 does not fit in 32 bits.
const MAX_EXPONENT: i64 = 31;

impl Builder<'_> {
    /// The value of an expression that must be constant.
    pub(crate) fn number(&mut self, node: &Node, scope: &Scope) -> Result<i64> {
        match constant(&self.value(node, scope)?) {
            Some(value) => Ok(value),
            None => refuse!(node.at, "expected a constant, without overflow or division by zero"),
        }
    }

    pub(crate) fn value(&mut self, node: &Node, scope: &Scope) -> Result<Expr> {
        let at = node.at;
        self.spend(1, at)?;
        match &node.kind {
            Kind::Number(value) => Ok(Expr::Int(*value)),
            Kind::Bool(value) => Ok(Expr::Bool(*value)),
            Kind::Name(_) | Kind::Member(..) | Kind::Index(..) => match self.binding(node, scope)? {
                Some(Binding::Constant(value)) => self.copy(&value, at),
                Some(Binding::Location(location)) => Ok(Expr::At(location)),
                _ => self.access(node, scope).and_then(|access| self.read(&access)),
            },
            Kind::Binary(operator, left, right) => {
                let (left, right) = (self.value(left, scope)?, self.value(right, scope)?);
                self.operate(*operator, left, right, at)
            }
            Kind::Conditional(parts) => {
                let [test, then, otherwise] = &**parts;
                match self.integer_condition(test, scope)? {
                    Expr::Bool(holds) => self.value(if holds { then } else { otherwise }, scope),
                    test => {
                        let (then, otherwise) = (self.value(then, scope)?, self.value(otherwise, scope)?);
                        self.choose(test, then, otherwise, at)
                    }
                }
            }
            Kind::Quantified(Quantifier::Sum, name, domain, body) => {
                let terms =
                    self.values_of(domain, scope)?.map(|value| self.value(body, &scope.with(name, value)));
                Ok(noted(sum(terms.collect::<Result<_>>()?), &self.model, self.notes, at))
            }
            Kind::Call(name, arguments) if name == "abs" && arguments.len() == 1 => {
                let value = self.value(&arguments[0], scope)?;
                let opposite = arithmetic(Arithmetic::Subtract, Expr::Int(0), self.copy(&value, at)?);
                self.operate(Operator::Maximum, value, opposite, at)
            }
            Kind::Call(name, _) => refuse!(at, "calling the function `{name}` is not supported"),
            Kind::Rate(_) => {
                refuse!(at, "a rate is supported only as `x' == 0` or `x' == 1`, in an invariant")
            }
            Kind::Assign(..) => refuse!(at, "an assignment inside an expression is not supported"),
            Kind::Not(_) | Kind::Compare(..) | Kind::All(_) | Kind::Any(_) | Kind::Quantified(..) => {
                self.integer_condition(node, scope)
            }
        }
    }

    pub(super) fn operate(&mut self, operator: Operator, left: Expr, right: Expr, at: usize) -> Result<Expr> {
        let (left_range, right_range) = (left.range(&self.model), right.range(&self.model));
        let are_bits = [left_range, right_range].iter().all(|&(low, high)| low >= 0 && high <= 1);
        let power =
            constant(&right).filter(|shift| (0..32).contains(shift)).map(|shift| Expr::Int(1 << shift));
        Ok(match (operator, constant(&left).zip(constant(&right)), power) {
            (Operator::Arithmetic(operator), ..) => {
                noted(arithmetic(operator, left, right), &self.model, self.notes, at)
            }
            (Operator::Power, ..) => self.power(&left, &right, at)?,
            (Operator::Minimum | Operator::Maximum, ..) => {
                let comparison =
                    if operator == Operator::Minimum { Comparison::Less } else { Comparison::Greater };
                let test = compare(comparison, self.copy(&left, at)?, self.copy(&right, at)?);
                self.choose(test, left, right, at)?
            }
            (Operator::BitAnd, Some((left, right)), _) => Expr::Int(left & right),
            (Operator::BitOr, Some((left, right)), _) => Expr::Int(left | right),
            (Operator::BitXor, Some((left, right)), _) => Expr::Int(left ^ right),
            (Operator::BitAnd, ..) if are_bits => arithmetic(Arithmetic::Multiply, left, right),
            (Operator::BitOr, ..) if are_bits => {
                compare(Comparison::Greater, arithmetic(Arithmetic::Add, left, right), Expr::Int(0))
            }
            (Operator::BitXor, ..) if are_bits => compare(Comparison::NotEqual, left, right),
            (Operator::ShiftLeft, _, Some(power)) => {
                noted(arithmetic(Arithmetic::Multiply, left, power), &self.model, self.notes, at)
            }
            (Operator::ShiftRight, _, Some(power)) if left_range.0 >= 0 => {
                arithmetic(Arithmetic::Divide, left, power)
            }
            (Operator::ShiftLeft | Operator::ShiftRight, ..) => {
                refuse!(
                    at,
                    "a shift is supported only by a constant, and `>>` only on values that cannot be negative"
                )
            }
            _ => refuse!(
                at,
                "the bitwise operators `&`, `|` and `^` are supported only on constants and booleans"
            ),
        })
    }

    /// A product with one factor for each `k` from 1: `base` if `exponent >= k`, and otherwise 1.
    fn power(&mut self, base: &Expr, exponent: &Expr, at: usize) -> Result<Expr> {
        let (low, high) = constant(exponent).map_or_else(|| exponent.range(&self.model), |it| (it, it));
        if low < 0 || high > MAX_EXPONENT {
            refuse!(at, "`**` is supported only with an exponent whose range is within 0..{MAX_EXPONENT}");
        }
        let mut product = Expr::Int(1);
        // One factor stays even for the exponent 0, since either operand may have an invalid index.
        for k in 1..=high.max(1) {
            let base = self.copy(base, at)?;
            let factor = match compare(Comparison::AtLeast, self.copy(exponent, at)?, Expr::Int(k)) {
                Expr::Bool(true) => base,
                Expr::Bool(false) if !may_fault(&base, &self.model) => Expr::Int(1),
                counts => {
                    let excess = arithmetic(Arithmetic::Subtract, base, Expr::Int(1));
                    arithmetic(
                        Arithmetic::Add,
                        Expr::Int(1),
                        arithmetic(Arithmetic::Multiply, counts, excess),
                    )
                }
            };
            product = noted(arithmetic(Arithmetic::Multiply, product, factor), &self.model, self.notes, at);
        }
        Ok(product)
    }

    /// `test ? then : otherwise`, as `test * then + !test * otherwise`.
    fn choose(&mut self, test: Expr, then: Expr, otherwise: Expr, at: usize) -> Result<Expr> {
        if let Expr::Bool(holds) = test {
            return Ok(if holds { then } else { otherwise });
        }
        let opposite = negated(self.copy(&test, at)?);
        let mut total = Expr::Int(0);
        for (test, value) in [(test, then), (opposite, otherwise)] {
            if value != Expr::Int(0) {
                let value = self.harmless_unless(&test, value, at)?;
                total = arithmetic(Arithmetic::Add, total, arithmetic(Arithmetic::Multiply, test, value));
            }
        }
        self.copy(&total, at)
    }

    /// The same value where `test` holds. Elsewhere any value, with no invalid index or divisor.
    fn harmless_unless(&mut self, test: &Expr, value: Expr, at: usize) -> Result<Expr> {
        if !may_fault(&value, &self.model) {
            return Ok(value);
        }
        let is_risky = faults_itself(&value, &self.model);
        Ok(match value {
            Expr::Element(array, index) => {
                let index = self.harmless_unless(test, *index, at)?;
                Expr::Element(array, Box::new(arithmetic(Arithmetic::Multiply, self.copy(test, at)?, index)))
            }
            Expr::Negate(inner) => Expr::Negate(Box::new(self.harmless_unless(test, *inner, at)?)),
            Expr::Arithmetic(operator, left, right) => {
                let left = self.harmless_unless(test, *left, at)?;
                let right = if is_risky {
                    let test = self.copy(test, at)?;
                    self.choose(test, *right, Expr::Int(1), at)?
                } else {
                    self.harmless_unless(test, *right, at)?
                };
                arithmetic(operator, left, right)
            }
            condition => Expr::all([self.copy(test, at)?, condition]),
        })
    }
}
