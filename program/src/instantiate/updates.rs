//! Assignments and resets, on edges and in functions.

use irta_automata::routines::{Operator, Term};
use irta_automata::{Expr, MAX_CLOCK_CONSTANT, Update};

use super::Builder;
use super::expression::Value;
use super::objects::{Object, Root, flat_read};
use super::references::Usage;
use crate::findings::ProblemKind;
use crate::number::Number;
use crate::tree::{self, ExprKind, Reset, Span};
use crate::types::{Domain, Shape, Type};

/// One number assigned, which the flat model may be able to say; or anything else.
pub(super) enum Effect {
    Assign { target: Object, operator: Option<Operator>, value: Number },
    Other(Term),
}

impl<'p> Builder<'p> {
    pub(super) fn effect(&mut self, update: &'p tree::Update) -> Option<Effect> {
        let (written, operator, value) = match update {
            tree::Update::Assign { target, operator, value } => (target, *operator, value),
            tree::Update::Call(call) => return self.called(call).map(Effect::Other),
        };
        let target = match self.unread(written, Usage::Write) {
            Some(Value::Object(target)) if target.is_writable() && target.ty.is_data() => target,
            other => {
                let is_zero = operator.is_none() && value.kind == ExprKind::Number(0);
                other.inspect(|other| self.refuse_target(other, written, value, is_zero));
                return self.visit_only(value);
            }
        };
        self.note_write(&target.root);
        let ty = target.ty.clone();
        match (ty.range(), operator) {
            (Some(_), None) => {
                Some(Effect::Assign { target, operator, value: self.stored_number(value, &ty)? })
            }
            (Some(_), Some(_)) => Some(Effect::Assign { target, operator, value: self.number(value)? }),
            (None, None) => {
                let source = self.whole(value, &ty)?;
                self.copy(target, source, value.span).map(Effect::Other)
            }
            (None, Some(_)) => {
                self.expect_number(Value::Object(target), written.span);
                self.visit_only(value)
            }
        }
    }

    fn called(&mut self, call: &'p tree::Expr) -> Option<Term> {
        match self.unread(call, Usage::Read)? {
            Value::Nothing(term) => Some(term),
            Value::Object(result) => self.address(result, call.span),
            other => self.expect_number(other, call.span).map(Term::from),
        }
    }

    fn refuse_target(&mut self, found: &Value, target: &tree::Expr, value: &tree::Expr, is_zero: bool) {
        let shape =
            if let Value::Object(object) = found { Some((object.ty.shape(), &object.root)) } else { None };
        let (span, clock) = (target.span.cover(value.span), "a clock is not assigned: write");
        match shape {
            Some((Shape::Clock, _)) if is_zero && self.here.returns.is_none() => {
                self.report.error(ProblemKind::ZeroedClock, span, format!("{clock} `reset {target}`"));
            }
            Some((Shape::Clock, _)) => {
                self.report.error(ProblemKind::Type, span, format!("{clock} `reset {target} = {value}`"));
            }
            Some((_, Root::Local { .. })) => {
                self.report.error(
                    ProblemKind::Type,
                    target.span,
                    "the variable of a `for` cannot be assigned",
                );
            }
            Some((_, Root::Numbered | Root::Reference { .. })) => {
                self.report.error(
                    ProblemKind::Type,
                    target.span,
                    format!("{} cannot be assigned", found.what()),
                );
            }
            Some((_, Root::Temporary(_))) => {
                self.report.error(ProblemKind::Type, target.span, "only a variable can be assigned");
            }
            Some((_, Root::State | Root::Table(_))) | None => {
                self.report.error(ProblemKind::Type, target.span, "a constant cannot be assigned");
            }
        }
    }

    pub(super) fn note_write(&mut self, root: &Root) {
        self.here.tally.writes += 1;
        match *root {
            Root::State | Root::Numbered => self.here.tally.state_writes += 1,
            Root::Reference { position, .. } if !self.here.written_parameters.contains(&position) => {
                self.here.written_parameters.push(position);
            }
            Root::Reference { .. } | Root::Local { .. } | Root::Table(_) | Root::Temporary(_) => {}
        }
    }

    /// An array or a record that can be copied to a `ty`.
    pub(super) fn whole(&mut self, written: &'p tree::Expr, ty: &Type) -> Option<Object> {
        if let ExprKind::List(_) = written.bare().kind {
            let list = self.add_cells("the list", ty.clone(), &[], written.span)?;
            let mut steps = Vec::new();
            self.fill_from(list.clone(), written, &mut steps)?;
            return self.prepared(list, steps, written.span);
        }
        match self.value(written)? {
            Value::Object(object) if object.ty.matches(ty, |_, _| true) => Some(object),
            other => self.mismatch(written.span, ty, &other),
        }
    }

    /// Adds the steps that give `target` the value, which must not read it.
    pub(super) fn fill_from(
        &mut self,
        target: Object,
        written: &'p tree::Expr,
        steps: &mut Vec<Term>,
    ) -> Option<()> {
        let ty = target.ty.clone();
        if let ExprKind::List(values) = &written.bare().kind {
            let Some(parts) = self.list_parts(written, values.len(), &ty) else {
                return self.visit_only(written);
            };
            let filled = values
                .iter()
                .zip(parts)
                .map(|(value, (ty, offset))| self.fill_from(target.part(ty, offset), value, steps));
            return filled.collect::<Vec<_>>().into_iter().collect();
        }
        steps.push(if ty.range().is_some() {
            let number = self.stored_number(written, &ty)?;
            self.store(target, number, written.span)?
        } else {
            let source = self.whole(written, &ty)?;
            self.copy(target, source, written.span)?
        });
        Some(())
    }

    pub(super) fn store(&mut self, target: Object, value: Number, span: Span) -> Option<Term> {
        let value = value.stored_in(&target.ty, &self.model);
        Some(Term::Store(self.place(target, span)?, Box::new(value.into())))
    }

    pub(super) fn copy(&mut self, target: Object, source: Object, span: Span) -> Option<Term> {
        let cells = target.ty.cells();
        Some(Term::Copy(Box::new([self.place(target, span)?, self.place(source, span)?]), cells))
    }

    pub(super) fn effect_term(&mut self, effect: Effect, span: Span) -> Option<Term> {
        let (target, operator, value) = match effect {
            Effect::Other(term) => return Some(term),
            Effect::Assign { target, operator: None, value } => return self.store(target, value, span),
            Effect::Assign { target, operator: Some(operator), value } => (target, operator, value),
        };
        let (low, high) = operator.range((0, 1), value.range(&self.model));
        if *target.ty.shape() != Shape::Bool || (low >= 0 && high <= 1) {
            return Some(Term::Modify(self.place(target, span)?, operator, Box::new(value.into())));
        }
        // The result must become 0 or 1 before it is stored, and the indices are evaluated once.
        let pointer = self.add_wide_cell(&target.name, span)?;
        let same = Object::new(
            &target.name,
            target.ty.clone(),
            Root::Reference { cell: pointer.offset, position: 0 },
            0,
        );
        let aim = Term::Store(self.place(pointer, span)?, Box::new(self.address(target, span)?));
        let result = Number::binary(operator, self.load(same.clone(), span)?, value, &self.model);
        Some(Term::Sequence(vec![aim, self.store(same, result, span)?]))
    }

    /// The effect as an edge of the flat model holds it.
    pub(super) fn flat_update(
        &mut self,
        effect: Effect,
        span: Span,
        text: impl Fn() -> String,
    ) -> Option<Update> {
        if let Effect::Assign { target, operator, value: value @ Number::Flat(_) } = &effect
            && let Some((variable, index)) = self.flat_cell(target)
        {
            let mut value = value.clone();
            if let Some(operator) = *operator {
                let old = Number::Flat(flat_read(variable, index.clone()));
                value = Number::binary(operator, old, value, &self.model).stored_in(&target.ty, &self.model);
            }
            if let Number::Flat(value) = value {
                return Some(Update { variable, index, value });
            }
        }
        let term = Term::Sequence(vec![self.effect_term(effect, span)?, Number::from(0).into()]);
        let variable = self.computed(text(), term, Domain { first: 0, last: 0 }, span)?;
        Some(Update { variable, index: None, value: Expr::Int(0) })
    }

    /// The clock, with only the indices that vary, and its new value.
    pub(super) fn reset(&mut self, reset: &'p Reset) -> Option<(Object, Number)> {
        let clock = self.clock(&reset.clock, "clock");
        let Some(written) = &reset.value else { return Some((clock?.settled(), 0.into())) };
        if !self.report.voice.repeats {
            self.report.findings.clock_values.push(written.span);
        }
        let value = self.number(written)?;
        if let Some(value) = value.value().filter(|value| !(0..=MAX_CLOCK_CONSTANT).contains(value)) {
            // In a function or a template, the reset may never run.
            if self.here.returns.is_none() && !self.here.is_dead {
                let message = format!("a clock cannot be set to {value}, outside 0..{MAX_CLOCK_CONSTANT}");
                return self.report.refuse(ProblemKind::OutOfRange, written.span, message);
            }
        }
        Some((clock?.settled(), value))
    }

    pub(super) fn set_clock(&mut self, clock: Object, value: Number, span: Span) -> Option<Term> {
        self.note_write(&Root::Numbered);
        let largest = value.range(&self.model).1.clamp(0, MAX_CLOCK_CONSTANT);
        Some(Term::SetClock { clock: self.place(clock, span)?, value: Box::new(value.into()), largest })
    }
}
