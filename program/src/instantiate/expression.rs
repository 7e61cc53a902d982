//! Expressions: what kind of value each has, and the conditions among them.

use irta_automata::Expr;
use irta_automata::routines::Term;

use super::Builder;
use super::clock_comparisons::ClockSum;
use super::objects::{Object, Root};
use super::references::Usage;
use crate::number::{self, Number};
use crate::tree::{self, Binder, ExprKind, Quantifier, Span};
use crate::types::{Shape, Type};

#[derive(Clone)]
pub(super) enum Value {
    Number(Number),
    /// A truth value that depends on clocks.
    Test(Expr),
    Clocks(ClockSum),
    /// Once it has been read, an array, a record or a channel.
    Object(Object),
    /// The call of a function without a result.
    Nothing(Term),
}

impl Value {
    /// Such as "a clock", for messages.
    pub(super) fn what(&self) -> String {
        match self {
            Value::Number(_) => "an integer".to_owned(),
            Value::Test(_) => "a test of a clock".to_owned(),
            Value::Clocks(_) => "a clock".to_owned(),
            Value::Object(object) => object.what(),
            Value::Nothing(_) => "the call of a function without a result".to_owned(),
        }
    }

    /// The bytes of the name that it carries, and the fields of its type.
    fn details(&self) -> u64 {
        match self {
            Value::Object(object) => object.name.len() as u64 + object.ty.field_count(),
            Value::Number(Number::Flat(Expr::Constant { name, .. })) => name.len() as u64,
            Value::Number(_) | Value::Test(_) | Value::Clocks(_) | Value::Nothing(_) => 0,
        }
    }

    fn is(&self, truth: bool) -> bool {
        matches!(self, Value::Number(number) if number.value().is_some_and(|value| (value != 0) == truth))
    }
}

impl<'p> Builder<'p> {
    pub(super) fn condition(&mut self, expr: &'p tree::Expr) -> Option<Expr> {
        let truth = self.truth(expr)?;
        self.flat_truth(truth, expr).map(number::as_truth)
    }

    pub(super) fn number(&mut self, expr: &'p tree::Expr) -> Option<Number> {
        let value = self.value(expr)?;
        self.expect_number(value, expr.span)
    }

    pub(super) fn expect_number(&mut self, value: Value, span: Span) -> Option<Number> {
        let message = match value {
            Value::Number(number) => return Some(number),
            Value::Test(_) | Value::Clocks(_) if self.here.returns.is_some() => {
                "a function cannot read a clock: only guards, invariants and assertions can".to_owned()
            }
            Value::Test(test) if self.model.asks_for_lock(&test) => {
                "`deadlock` and `timelock` are not numbers: join them with `&&`, `||` or `!` only".to_owned()
            }
            Value::Test(_) => {
                "a test of a clock is not a number: join it with `&&`, `||` or `!` only".to_owned()
            }
            Value::Clocks(_) => {
                "a clock has no integer value: it can only be compared, as in `x <= 2`".to_owned()
            }
            Value::Object(Object { ref name, ref ty, .. }) if let Shape::Array(domain, _) = ty.shape() => {
                format!("`{name}` is an array: name a cell, as in `{name}[{}]`", domain.first)
            }
            other @ (Value::Object(_) | Value::Nothing(_)) => {
                format!("expected an integer, found {}", other.what())
            }
        };
        self.report.mistyped(span, message)
    }

    pub(super) fn mismatch<T>(&mut self, span: Span, wanted: &Type, found: &Value) -> Option<T> {
        self.report.mistyped(span, format!("expected `{wanted}`, found {}", found.what()))
    }

    /// A number or a test.
    pub(super) fn truth(&mut self, expr: &'p tree::Expr) -> Option<Value> {
        match self.read(expr, Usage::Truth)? {
            test @ Value::Test(_) => Some(test),
            Value::Clocks(_) if self.here.returns.is_none() => {
                self.report.mistyped(expr.span, "a clock is not a condition: compare it, as in `x <= 2`")
            }
            other => self.expect_number(other, expr.span).map(Value::Number),
        }
    }

    pub(super) fn flat_truth(&mut self, truth: Value, written: &tree::Expr) -> Option<Expr> {
        match truth {
            Value::Test(test) | Value::Number(Number::Flat(test)) => Some(test),
            other => {
                let number = self.expect_number(other, written.span)?.truth(&self.model);
                self.flatten(number, written)
            }
        }
    }

    pub(super) fn value(&mut self, expr: &'p tree::Expr) -> Option<Value> {
        self.read(expr, Usage::Read)
    }

    fn read(&mut self, expr: &'p tree::Expr, usage: Usage) -> Option<Value> {
        let value = self.unread(expr, usage)?;
        self.contents(value, expr.span)
    }

    /// What a number or a clock holds.
    pub(super) fn contents(&mut self, value: Value, span: Span) -> Option<Value> {
        let Value::Object(object) = value else { return Some(value) };
        match object.ty.shape() {
            Shape::Range(_) | Shape::Int | Shape::Bool => self.load(object, span).map(Value::Number),
            Shape::Clock => {
                self.here.tally.clock_reads += 1;
                let clocks = self.selection(object, span)?;
                let value = Value::Clocks(ClockSum::of(clocks));
                if self.here.returns.is_some() {
                    self.expect_number(value, span).map(Value::Number)
                } else {
                    Some(value)
                }
            }
            Shape::Channel | Shape::Array(..) | Shape::Record(_) => Some(Value::Object(object)),
        }
    }

    /// The expression's value; or the object itself, where it names one.
    pub(super) fn unread(&mut self, expr: &'p tree::Expr, usage: Usage) -> Option<Value> {
        let value = self.nested(1, expr.span, |this| match &expr.kind {
            ExprKind::Missing => this.report.give_up(),
            ExprKind::Bool(value) => Some(Value::Number(Number::Flat(Expr::Bool(*value)))),
            ExprKind::Number(value) => Some(Value::Number((*value).into())),
            ExprKind::Name(name) => this.reference(None, name, usage),
            ExprKind::Group(inner) => this.unread(inner, usage),
            ExprKind::Index(parts) => this.index(parts, usage, expr.span),
            ExprKind::Member(left, name) => this.member(left, name, usage),
            ExprKind::Call(name, arguments) => this.unspelled(|this| this.call(name, arguments, expr.span)),
            ExprKind::MemberCall(process, name, arguments) => {
                this.unspelled(|this| this.member_call(process, name, arguments, expr.span))
            }
            ExprKind::List(_) => this.untyped_list(expr),
            ExprKind::Unary(operator, operand) => this.unary(*operator, operand, expr.span),
            ExprKind::Operations(first, rest) => this.operations(first, rest),
            ExprKind::Comparisons(first, rest) => {
                this.compared_actions(first, rest).unwrap_or_else(|| this.comparisons(first, rest, expr.span))
            }
            ExprKind::All(parts) => this.junction(true, parts),
            ExprKind::Any(parts) => this.junction(false, parts),
            ExprKind::Conditional(parts) => this.conditional(parts, usage, expr.span),
            ExprKind::Quantified(quantifier, binders, body) => this.quantified(*quantifier, binders, body),
        })?;
        self.spend_on_details(value.details(), expr.span).map(|()| value)
    }

    fn untyped_list(&mut self, list: &'p tree::Expr) -> Option<Value> {
        let message = "a list can only be an initial value, an assigned value, an argument or a result";
        self.report.mistyped::<()>(list.span, message);
        self.visit_only(list)
    }

    /// Notes the names in an expression that cannot be used because of an error elsewhere.
    pub(super) fn visit_only<T>(&mut self, expr: &'p tree::Expr) -> Option<T> {
        if let ExprKind::List(values) = &expr.bare().kind {
            values.iter().for_each(|value| _ = self.visit_only::<()>(value));
        } else {
            self.unread(expr, Usage::Read);
        }
        self.report.give_up()
    }

    fn junction(&mut self, conjunction: bool, written: &'p [tree::Expr]) -> Option<Value> {
        let (writes, mut is_decided) = (self.here.tally.writes, false);
        let mut parts = Vec::with_capacity(written.len());
        for operand in written {
            let part = self.unless_dead(is_decided, |this| this.truth(operand));
            is_decided |= part.as_ref().is_some_and(|part| part.is(!conjunction));
            parts.push(part.map(|part| (part, operand)));
        }
        self.join(conjunction, parts, writes)
    }

    /// Joins the truth values that were translated since the tally had `writes`.
    pub(super) fn join(
        &mut self,
        conjunction: bool,
        parts: Vec<Option<(Value, &tree::Expr)>>,
        writes: usize,
    ) -> Option<Value> {
        let is_timed = parts.iter().flatten().any(|(part, _)| matches!(part, Value::Test(_)));
        if is_timed {
            let flat =
                parts.into_iter().map(|part| part.and_then(|(part, text)| self.flat_truth(part, text)));
            return Some(Value::Test(number::join(
                conjunction,
                flat.collect::<Option<Vec<_>>>()?.into_iter(),
            )));
        }
        let numbers =
            parts.into_iter().map(|part| part.and_then(|(part, it)| self.expect_number(part, it.span)));
        let numbers = numbers.collect::<Option<_>>()?;
        Some(Value::Number(Number::join(conjunction, numbers, self.here.tally.writes > writes, &self.model)))
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        binders: &'p [Binder],
        body: &'p tree::Expr,
    ) -> Option<Value> {
        let (writes, mut parts) = (self.here.tally.writes, Vec::new());
        let visible = binders.first().map_or(body.span, |first| first.name.span.cover(body.span));
        self.for_each_binding(binders, visible, &mut |this| {
            let part = match quantifier {
                Quantifier::Forall | Quantifier::Exists => this.truth(body),
                Quantifier::Sum => this.number(body).map(Value::Number),
            };
            parts.push(part.map(|part| (part, body)));
        })?;
        if quantifier != Quantifier::Sum {
            return self.join(quantifier == Quantifier::Forall, parts, writes);
        }
        let terms = parts.into_iter().map(|part| self.expect_number(part?.0, body.span));
        Some(Value::Number(Number::sum(terms.collect::<Option<_>>()?, &self.model)))
    }

    fn conditional(&mut self, written: &'p [tree::Expr; 3], usage: Usage, span: Span) -> Option<Value> {
        let condition = self.truth(&written[0]).and_then(|it| self.expect_number(it, written[0].span));
        let decided = condition.as_ref().and_then(Number::value).map(|value| value != 0);
        let usage = if usage == Usage::Write { Usage::Read } else { usage };
        let then = self.unless_dead(decided == Some(false), |this| this.read(&written[1], usage));
        let otherwise = self.unless_dead(decided == Some(true), |this| this.read(&written[2], usage));
        match (condition?, then?, otherwise?) {
            (condition, Value::Number(then), Value::Number(otherwise)) => {
                Some(Value::Number(condition.choose(then, otherwise, &self.model)))
            }
            (
                condition,
                then @ (Value::Number(_) | Value::Test(_)),
                otherwise @ (Value::Number(_) | Value::Test(_)),
            ) => {
                let condition = self.flat_truth(Value::Number(condition), &written[0])?;
                let (then, otherwise) =
                    (self.flat_truth(then, &written[1])?, self.flat_truth(otherwise, &written[2])?);
                // As two implications it can be an invariant.
                let cases = [[number::not(condition.clone()), then], [condition, otherwise]];
                Some(Value::Test(number::join(
                    true,
                    cases.into_iter().map(|it| number::join(false, it.into_iter())),
                )))
            }
            (condition, Value::Object(then), Value::Object(otherwise))
                if then.ty.is_data() && then.ty.matches(&otherwise.ty, |_, _| true) =>
            {
                self.spend_on_repeat(then.ty.field_count(), span)?;
                let (name, ty) = (then.name.clone(), then.held_type().hull(&otherwise.held_type()));
                let [then, otherwise] = [then, otherwise].map(|object| self.address(object, span));
                let address = Term::Choose(Box::new([condition.into(), then?, otherwise?]));
                Some(Value::Object(Object::new(&name, ty, Root::Temporary(Box::new(address)), 0)))
            }
            (_, then, otherwise) => {
                let message = format!("`?` cannot choose between {} and {}", then.what(), otherwise.what());
                self.report.mistyped(span, message)
            }
        }
    }
}
