//! Calls, their arguments, and the built-in functions.

use std::sync::Arc;

use irta_automata::routines::{Operator, Term};
use irta_automata::{Comparison, Expr};

use super::Builder;
use super::expression::Value;
use super::functions::{Passing, Signature};
use super::objects::{Object, Root};
use super::references::{Usage, scope_of};
use super::scope::{Binding, keys};
use crate::number::Number;
use crate::symbol::{Role, Symbol};
use crate::tree::{self, ExprKind, Name, Span};
use crate::types::Type;

const BUILT_IN: [&str; 3] = ["min", "max", "abs"];

enum Argument {
    Number(Number),
    /// The callee reads it when it starts.
    Copied(Object),
    Shared(Object),
}

impl<'p> Builder<'p> {
    pub(super) fn call(&mut self, name: &Name, arguments: &'p [tree::Expr], span: Span) -> Option<Value> {
        let found = self.look_up(name);
        let is_declared = matches!(found, Some((_, Some(Binding::Function(_)) | None)));
        if !is_declared && BUILT_IN.contains(&name.text.as_str()) {
            return self.built_in(name, arguments, span).map(Value::Number);
        }
        let signature = match found {
            Some(found) => self.signature(name, found),
            None if self.names.families.contains_key(&name.text) => {
                let message = format!("`{}` is a process: name one of its members after a `.`", name.text);
                self.report.mistyped(span, message)
            }
            None => self.unknown("function", name, |it| matches!(it, Binding::Function(_)), &BUILT_IN),
        };
        self.checked_call(name, signature, arguments, span)
    }

    /// `Process.name(arguments)`
    pub(super) fn member_call(
        &mut self,
        left: &'p tree::Expr,
        name: &Name,
        arguments: &'p [tree::Expr],
        span: Span,
    ) -> Option<Value> {
        let process = match self.as_process(left) {
            Some((family, values)) => self.process(family, values, left.span),
            None => {
                self.report.mistyped(left.span, format!("`{left}` is no process, so it has no functions"))
            }
        };
        let signature = process.map(scope_of).and_then(|scope| match self.look_up_in(scope, name) {
            Some(found) => self.signature(name, found),
            None => self.report.unknown("function", name, keys(&self.names.scope(scope).entries)),
        });
        self.checked_call(name, signature, arguments, span)
    }

    fn signature(
        &mut self,
        name: &Name,
        (symbol, binding): (Symbol, Option<Binding>),
    ) -> Option<Arc<Signature>> {
        self.report.occurs(name.span, &symbol, Role::Read);
        match binding? {
            Binding::Function(signature) => Some(signature),
            other => self
                .report
                .mistyped(name.span, format!("`{}` is {}, not a function", name.text, other.what())),
        }
    }

    fn checked_call(
        &mut self,
        name: &Name,
        signature: Option<Arc<Signature>>,
        arguments: &'p [tree::Expr],
        span: Span,
    ) -> Option<Value> {
        match signature.filter(|it| self.check_count(name, it.parameters.len(), arguments.len(), span)) {
            Some(signature) => self.call_declared(name, &signature, arguments, span),
            None => {
                arguments.iter().for_each(|argument| _ = self.visit_only::<()>(argument));
                self.report.give_up()
            }
        }
    }

    pub(super) fn check_count(&mut self, name: &Name, wanted: usize, given: usize, span: Span) -> bool {
        if wanted != given {
            let noun = if wanted == 1 { "argument" } else { "arguments" };
            self.report.mistyped::<()>(span, format!("`{}` takes {wanted} {noun}, not {given}", name.text));
        }
        wanted == given
    }

    fn built_in(&mut self, name: &Name, arguments: &'p [tree::Expr], span: Span) -> Option<Number> {
        let numbers: Vec<Option<Number>> = arguments.iter().map(|argument| self.number(argument)).collect();
        self.check_count(name, if name.text == "abs" { 1 } else { 2 }, numbers.len(), span).then_some(())?;
        let mut numbers = numbers.into_iter().collect::<Option<Vec<_>>>()?.into_iter();
        let (first, second) = (numbers.next()?, numbers.next());
        let operator = if name.text == "min" { Operator::Minimum } else { Operator::Maximum };
        match second {
            Some(second) => Some(self.operate(operator, first, second, span)),
            None => self.absolute(first, span),
        }
    }

    fn absolute(&mut self, mut number: Number, span: Span) -> Option<Number> {
        if let Some(value) = number.value().and_then(i64::checked_abs) {
            return Some(value.into());
        }
        let (low, high) = number.range(&self.model);
        let again = match &number {
            Number::Flat(Expr::Variable(_)) => number.clone(),
            // Anything larger is evaluated once, and so must fit in a cell.
            _ => {
                let cell = self.add_wide_cell("the argument of abs", span)?;
                let place = self.place(cell, span)?;
                number = Number::Term(Term::Store(place.clone(), Box::new(number.into())), (low, high));
                Number::Term(Term::Load(place), (low, high))
            }
        };
        let is_negative = Number::binary(Operator::Compare(Comparison::Less), number, 0.into(), &self.model);
        let term = is_negative.choose(again.clone().negate(&self.model), again, &self.model).into();
        Some(Number::Term(term, (0, low.saturating_abs().max(high.saturating_abs()))))
    }

    fn call_declared(
        &mut self,
        name: &Name,
        signature: &Signature,
        written: &'p [tree::Expr],
        span: Span,
    ) -> Option<Value> {
        let before = self.here.tally;
        let mut arguments = Vec::new();
        for ((ty, passing), argument) in signature.parameters.iter().zip(written) {
            let passed = self.argument(ty, *passing, signature, argument);
            arguments.push(passed.map(|passed| (passed, self.here.tally.calls)));
        }
        let mut terms = Vec::new();
        for argument in arguments {
            terms.push(match argument? {
                (Argument::Number(number), _) => number.into(),
                (Argument::Copied(object), calls) if calls < self.here.tally.calls => {
                    let object = self.keep(object, span)?;
                    self.address(object, span)?
                }
                (Argument::Copied(object) | Argument::Shared(object), _) => self.address(object, span)?,
            });
        }
        let tally = &mut self.here.tally;
        tally.calls += 1;
        tally.state_reads += usize::from(signature.reads_state);
        if signature.writes_state {
            self.note_write(&Root::State);
        }
        if !self.here.may_write && self.here.tally.state_writes > before.state_writes {
            let message = format!(
                "`{}` changes a variable or a clock, so only `do` and functions can call it",
                name.text
            );
            return self.report.mistyped(span, message);
        }
        let call = Term::Call(signature.index, terms);
        let Some((result, range)) = &signature.result else { return Some(Value::Nothing(call)) };
        if result.ty.range().is_none() {
            return self.prepared(result.clone(), vec![call], span).map(Value::Object);
        }
        Some(Value::Number(self.folded(Number::Term(call, *range), before)))
    }

    fn argument(
        &mut self,
        ty: &Type,
        passing: Passing,
        callee: &Signature,
        written: &'p tree::Expr,
    ) -> Option<Argument> {
        let Passing::Reference { is_written } = passing else {
            return match ty.range() {
                Some(_) => self.stored_number(written, ty).map(Argument::Number),
                None => self.whole(written, ty).map(Argument::Copied),
            };
        };
        let value = match &written.bare().kind {
            ExprKind::List(_) => Value::Object(self.whole(written, ty)?),
            _ => self.unread(written, if is_written { Usage::Write } else { Usage::Read })?,
        };
        let object = match value {
            Value::Object(object) if object.ty.matches(ty, |_, _| true) => object,
            Value::Number(number) if ty.range().is_some() && !is_written => {
                let cell = self.add_cells(&written.to_string(), ty.clone(), &[], written.span)?;
                let store = self.store(cell.clone(), number, written.span)?;
                return self.prepared(cell, vec![store], written.span).map(Argument::Shared);
            }
            Value::Number(_) if ty.range().is_some() => return self.not_assignable(written),
            other => return self.mismatch(written.span, ty, &other),
        };
        if !ty.is_data() {
            return Some(Argument::Shared(object));
        }
        if !object.is_writable() {
            return match is_written {
                true => self.not_assignable(written),
                false => self.snapshot(object, ty, written.span).map(Argument::Shared),
            };
        }
        // The function's bounds on what it reads come from its parameter's ranges.
        if !ty.matches(&object.ty, |outer, inner| outer.covers(inner.bounds())) {
            if callee.writes_state || callee.parameters.iter().any(|it| it.1 == Passing::WRITTEN) {
                let message =
                    format!("`{}` does not lie within `{ty}`, so it cannot be passed by `ref`", object.ty);
                return self.report.mistyped(written.span, message);
            }
            return self.snapshot(object, ty, written.span).map(Argument::Shared);
        }
        if is_written {
            self.note_write(&object.root);
        }
        Some(Argument::Shared(object))
    }

    fn not_assignable<T>(&mut self, written: &tree::Expr) -> Option<T> {
        self.report.mistyped(written.span, "the function writes this argument, so it must be a variable")
    }

    /// A number as a cell of this type takes it.
    pub(super) fn stored_number(&mut self, written: &'p tree::Expr, ty: &Type) -> Option<Number> {
        match self.value(written)? {
            found @ Value::Object(_) => self.mismatch(written.span, ty, &found),
            other => Some(self.expect_number(other, written.span)?.stored_in(ty, &self.model)),
        }
    }
}
