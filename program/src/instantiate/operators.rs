//! Arithmetic, bit operators and comparisons.

use irta_automata::routines::{Operator, Term, Undefined};
use irta_automata::{Arithmetic, Comparison};

use super::expression::Value;
use super::memory::operand_text;
use super::objects::Object;
use super::{Bounds, Builder};
use crate::findings::{Problem, ProblemKind};
use crate::number::{self, Number};
use crate::tree::{self, ExprKind, Span, Unary};

impl<'p> Builder<'p> {
    pub(super) fn unary(&mut self, operator: Unary, operand: &'p tree::Expr, span: Span) -> Option<Value> {
        let value = if operator == Unary::Not { self.truth(operand)? } else { self.value(operand)? };
        Some(match (operator, value) {
            (Unary::Not, Value::Test(test)) => Value::Test(number::not(test)),
            (Unary::Negate, Value::Clocks(sum)) => Value::Clocks(sum.negated()),
            (Unary::Not, other) => Value::Number(self.expect_number(other, span)?.not()),
            (Unary::Negate, other) => Value::Number(self.expect_number(other, span)?.negate(&self.model)),
            (Unary::Complement, other) => {
                let (subtract, number) =
                    (Operator::Arithmetic(Arithmetic::Subtract), self.expect_number(other, span)?);
                Value::Number(self.operate(subtract, (-1).into(), number, span))
            }
        })
    }

    pub(super) fn operations(
        &mut self,
        first: &'p tree::Expr,
        rest: &'p [(Operator, tree::Expr)],
    ) -> Option<Value> {
        // Only flat arithmetic can stay as it is spelled.
        if self.here.spells && rest.iter().any(|(operator, _)| !matches!(operator, Operator::Arithmetic(_))) {
            return self.unspelled(|this| this.operations(first, rest));
        }
        let start = self.value(first);
        let operands: Vec<Option<Value>> = rest.iter().map(|(_, operand)| self.value(operand)).collect();
        let (mut left, mut left_span) = (start?, first.span);
        for (index, ((operator, written), right)) in rest.iter().zip(operands).enumerate() {
            let (right, span) = (right?, left_span.cover(written.span));
            let has = |test: fn(&Value) -> bool| test(&left) || test(&right);
            left = match *operator {
                Operator::Arithmetic(operator @ (Arithmetic::Add | Arithmetic::Subtract))
                    if has(|it| matches!(it, Value::Clocks(_))) =>
                {
                    let kind = || ExprKind::Operations(Box::new(first.clone()), rest[..index].to_vec());
                    let text = || match index {
                        0 => operand_text(first),
                        _ => operand_text(&tree::Expr { kind: kind(), span: left_span }),
                    };
                    let left = self.summand(left, left_span, text)?;
                    let right = self.summand(right, written.span, || operand_text(written))?;
                    Value::Clocks(self.clock_sum(operator, left, right, span)?)
                }
                Operator::BitAnd | Operator::BitOr if has(|it| matches!(it, Value::Test(_))) => {
                    let gap = Span { start: left_span.end, end: written.span.start.max(left_span.end) };
                    return self.half_a_junction(if *operator == Operator::BitAnd { "&" } else { "|" }, gap);
                }
                operator => {
                    let left = self.expect_number(left, left_span)?;
                    let right = self.expect_number(right, written.span)?;
                    Value::Number(self.operate(operator, left, right, span))
                }
            };
            left_span = span;
        }
        Some(left)
    }

    fn half_a_junction(&mut self, half: &str, gap: Span) -> Option<Value> {
        let whole = half.repeat(2);
        let message = format!("`{half}` works on bits: write `{whole}` to join tests of clocks");
        let problem = Problem::new(ProblemKind::Type, gap, message);
        self.report.report(problem.with_fix(
            format!("Replace `{half}` with `{whole}`"),
            gap,
            format!(" {whole} "),
        ));
        None
    }

    /// What has no value stays as written: in a guard it is a fault only if a run evaluates it.
    pub(super) fn operate(&mut self, operator: Operator, left: Number, right: Number, span: Span) -> Number {
        if !self.here.spells
            && let Some((left, right)) = left.value().zip(right.value())
        {
            let why = match operator.apply(left, right) {
                Ok(value) => return value.into(),
                Err(Undefined::DivisionByZero) => "this divides by zero",
                Err(Undefined::Overflow) => "this does not fit in 64 bits",
                Err(Undefined::NegativeCount) => "a power or a shift cannot be negative",
            };
            self.here.undefined.get_or_insert((span, why));
        }
        Number::binary(operator, left, right, &self.model)
    }

    /// `a < b <= c` is `a < b && b <= c`.
    pub(super) fn comparisons(
        &mut self,
        first: &'p tree::Expr,
        rest: &'p [(Comparison, tree::Expr)],
        span: Span,
    ) -> Option<Value> {
        let before = self.here.tally;
        let mut operands = vec![self.value(first).map(|value| (value, first))];
        let calls = self.here.tally.calls;
        for (index, (_, operand)) in rest.iter().enumerate() {
            let tally = self.here.tally;
            let mut value = self.value(operand);
            // An inner operand is used twice, so chains within chains would double at each level.
            if index + 1 < rest.len() && self.here.tally.chains > tally.chains {
                let message = "a chain of comparisons cannot stand in the middle of another: use `&&`";
                value = self.report.refuse(ProblemKind::Limit, operand.span, message);
            } else if index + 1 < rest.len() && self.here.tally.writes > tally.writes {
                let message = "the middle of a chain of comparisons cannot have side effects: use `&&`";
                value = self.report.mistyped(operand.span, message);
            }
            operands.push(value.map(|value| (value, operand)));
        }
        self.here.tally.chains += usize::from(rest.len() > 1);
        let is_timed = self.here.tally.clock_reads > before.clock_reads;
        if is_timed && !self.here.spells && self.bounds == Bounds::Spelled {
            return self.spelled_comparisons(first, rest, span);
        } else if is_timed && !self.report.voice.repeats {
            self.report.findings.clock_comparisons.push(span);
        }
        let mut operands = operands.into_iter().collect::<Option<Vec<_>>>()?.into_iter();
        let mut left = operands.next()?;
        let mut parts = Vec::with_capacity(rest.len());
        for (right, &(comparison, _)) in operands.zip(rest) {
            let next = (parts.len() + 1 < rest.len()).then(|| right.clone());
            let written = right.1;
            parts.push(Some((
                self.comparison(comparison, left, right, self.here.tally.calls > calls)?,
                written,
            )));
            let Some(next) = next else { break };
            left = next;
        }
        if parts.len() == 1 { parts.pop()?.map(|part| part.0) } else { self.join(true, parts, before.writes) }
    }

    fn comparison(
        &mut self,
        comparison: Comparison,
        (left, left_text): (Value, &'p tree::Expr),
        (right, right_text): (Value, &'p tree::Expr),
        right_calls: bool,
    ) -> Option<Value> {
        let span = left_text.span.cover(right_text.span);
        Some(match (left, right) {
            (Value::Number(left), Value::Number(right)) => {
                Value::Number(Number::binary(Operator::Compare(comparison), left, right, &self.model))
            }
            (Value::Object(left), Value::Object(right))
                if left.ty.is_data() && left.ty.matches(&right.ty, |_, _| true) =>
            {
                Value::Number(self.compare_whole(comparison, [left, right], right_calls, span)?)
            }
            (left @ Value::Object(_), right @ Value::Object(_)) => {
                return self
                    .report
                    .mistyped(span, format!("cannot compare {} with {}", left.what(), right.what()));
            }
            (left, right) => {
                let is_mirrored = matches!((&left, &right), (Value::Number(_), Value::Clocks(_)));
                let left = self.summand(left, left_text.span, || operand_text(left_text))?;
                let right = self.summand(right, right_text.span, || operand_text(right_text))?;
                Value::Test(match is_mirrored {
                    true => self.clock_test(comparison.mirrored(), right, left, span)?,
                    false => self.clock_test(comparison, left, right, span)?,
                })
            }
        })
    }

    fn compare_whole(
        &mut self,
        comparison: Comparison,
        [left, right]: [Object; 2],
        right_calls: bool,
        span: Span,
    ) -> Option<Number> {
        if !matches!(comparison, Comparison::Equal | Comparison::NotEqual) {
            return self
                .report
                .mistyped(span, format!("`{}` can only be compared with `==` and `!=`", left.ty));
        }
        let ty = left.ty.clone();
        let left = if right_calls { self.keep(left, span)? } else { left };
        let places = [self.place(left, span)?, self.place(right, span)?];
        let same = Number::Term(Term::Same(Box::new(places), ty.cells()), (0, 1));
        Some(if comparison == Comparison::Equal { same } else { same.not() })
    }

    fn spelled_comparisons(
        &mut self,
        first: &'p tree::Expr,
        rest: &'p [(Comparison, tree::Expr)],
        span: Span,
    ) -> Option<Value> {
        self.here.spells = true;
        let value = self.comparisons(first, rest, span);
        self.here.spells = false;
        if let Some(Value::Test(test)) = &value {
            self.report.findings.spelled.push((span, test.clone()));
        }
        value
    }
}
