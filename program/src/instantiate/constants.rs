//! Values that must be known before anything runs.

use std::sync::Arc;

use irta_automata::routines::{FlatModel, constant_cells, constant_value};

use super::Builder;
use super::context::Tally;
use super::expression::Value;
use super::objects::{Object, Root};
use super::scope::Binding;
use crate::findings::ProblemKind;
use crate::globals::Table;
use crate::number::Number;
use crate::origins::Part;
use crate::symbol::Symbol;
use crate::tree::{self, ExprKind, Name, Span};
use crate::types::{Domain, Shape, Type};

/// Whose values these are, which decides how they are checked.
#[derive(Clone, Copy, PartialEq)]
enum Holder {
    Variable,
    /// Its `int` is as wide as it needs.
    Constant,
}

impl<'p> Builder<'p> {
    pub(super) fn constant(&mut self, expr: &'p tree::Expr) -> Option<i64> {
        self.here.undefined = None;
        let before = self.here.tally;
        let number = self.unspelled(|this| this.number(expr))?;
        self.evaluate(number, before, expr.span)
    }

    /// The value of a number that was translated since the tally was `before`.
    pub(super) fn evaluate(&mut self, number: Number, before: Tally, span: Span) -> Option<i64> {
        if let Some(value) = number.value() {
            return Some(value);
        }
        self.run(before, span, |model, cost| constant_value(model, &number.into(), cost))
    }

    /// The cells of an array or a record that was translated since the tally was `before`.
    fn evaluate_whole(&mut self, object: Object, before: Tally, span: Span) -> Option<Vec<i64>> {
        let (cells, object) = (object.ty.cells(), object.settled());
        self.spend(cells.into(), span)?;
        if let (Root::Table(table), []) = (&object.root, &object.indices[..]) {
            let values = &table.cells[object.offset as usize..][..cells as usize];
            return Some(values.iter().map(|&value| value.into()).collect());
        }
        let address = self.address(object, span)?;
        self.run(before, span, |model, cost| constant_cells(model, &address, cells, cost))
    }

    fn run<T>(
        &mut self,
        before: Tally,
        span: Span,
        work: impl FnOnce(&FlatModel, &mut u64) -> Result<T, String>,
    ) -> Option<T> {
        if let Some((span, why)) = self.here.undefined {
            return self.report.refuse(ProblemKind::OutOfRange, span, why);
        }
        if !self.here.tally.is_constant_since(before) {
            return self.report.mistyped(span, "this must be a constant, not a variable");
        }
        if !self.spent.may_evaluate() {
            let message = "the functions that give this automaton's constants take too many operations";
            return self.report.exhaust(span, message.to_owned());
        }
        self.globals.check_cancelled();
        match work(&self.model, &mut self.spent.operations) {
            Ok(value) => Some(value),
            Err(why) => {
                self.report.refuse(ProblemKind::OutOfRange, span, format!("this has no value: {why}"))
            }
        }
    }

    /// The value of a call that was translated since the tally was `before`, where it has one already.
    pub(super) fn folded(&mut self, call: Number, before: Tally) -> Number {
        if !self.here.tally.is_constant_since(before) || !self.spent.may_fold() {
            return call;
        }
        self.globals.check_cancelled();
        constant_value(&self.model, &call.clone().into(), &mut self.spent.operations)
            .map_or(call, Number::from)
    }

    pub(super) fn declared_constant(
        &mut self,
        constant: &'p tree::Constant,
        symbol: &Symbol,
    ) -> Option<Binding> {
        let element = match &constant.element {
            Some(written) => self.written_type(written, symbol).and_then(|ty| self.data(ty, written.span)),
            None => Some(Type::INT),
        };
        let ty = self.shaped(&constant.shaped, element);
        self.constant_binding(&constant.shaped.name, &constant.value, ty)
    }

    /// What a constant, or a template's parameter, stands for with this value.
    pub(super) fn constant_binding(
        &mut self,
        name: &Name,
        value: &'p tree::Expr,
        ty: Option<Type>,
    ) -> Option<Binding> {
        let Some(ty) = ty else { return self.visit_only(value) };
        if ty.range().is_some() {
            let number = if let ExprKind::List(_) = value.bare().kind {
                self.not_a_list(value)
            } else {
                self.constant(value)
            };
            let number = match ty.shape() {
                Shape::Int => number?,
                _ => self.fitted(number?, &ty, Holder::Constant, value.span)?.into(),
            };
            self.describe(name, Some(&ty), [Part::Value(number)]);
            return Some(Binding::Number(number));
        }
        self.describe(name, Some(&ty), []);
        self.spend(ty.cells().into(), value.span)?;
        let mut cells = Vec::new();
        self.fill(value, &ty, Holder::Constant, &mut cells)?;
        let values = Domain::around(cells.iter().copied())?;
        Some(Binding::Object(Object::of_table(Arc::new(Table {
            name: name.text.clone(),
            ty,
            cells,
            values,
        }))))
    }

    pub(super) fn initial_cells(&mut self, value: &'p tree::Expr, ty: Option<&Type>) -> Option<Vec<i32>> {
        let Some(ty) = ty else { return self.visit_only(value) };
        let mut cells = Vec::new();
        self.fill(value, ty, Holder::Variable, &mut cells).map(|()| cells)
    }

    fn fill(&mut self, expr: &'p tree::Expr, ty: &Type, holder: Holder, cells: &mut Vec<i32>) -> Option<()> {
        if let ExprKind::List(values) = &expr.bare().kind {
            let Some(parts) = self.list_parts(expr, values.len(), ty) else { return self.visit_only(expr) };
            let filled =
                values.iter().zip(parts).map(|(value, (part, _))| self.fill(value, part, holder, cells));
            return filled.collect::<Vec<_>>().into_iter().collect();
        }
        self.here.undefined = None;
        let before = self.here.tally;
        let values = match self.value(expr)? {
            Value::Object(object) if object.ty.matches(ty, |_, _| true) => {
                self.evaluate_whole(object, before, expr.span)?
            }
            found @ Value::Object(_) => return self.mismatch(expr.span, ty, &found),
            other => {
                let number = self.expect_number(other, expr.span)?;
                vec![self.evaluate(number, before, expr.span)?]
            }
        };
        self.fit_all(&values, ty, holder, expr.span, cells)
    }

    /// One value for every cell of a variable.
    pub(super) fn filled_with(&mut self, value: i64, ty: &Type, span: Span) -> Option<Vec<i32>> {
        let mut cells = Vec::new();
        self.fit_all(&[value], ty, Holder::Variable, span, &mut cells).map(|()| cells)
    }

    /// Repeats the values until each cell of the type has one.
    fn fit_all(
        &mut self,
        values: &[i64],
        ty: &Type,
        holder: Holder,
        span: Span,
        cells: &mut Vec<i32>,
    ) -> Option<()> {
        let mut values = values.iter().cycle();
        for run in self.runs(ty, "", span)? {
            for &value in values.by_ref().take(run.cells) {
                cells.push(self.fitted(value, run.element, holder, span)?);
            }
        }
        Some(())
    }

    fn fitted(&mut self, value: i64, ty: &Type, holder: Holder, span: Span) -> Option<i32> {
        let range = match ty.shape() {
            Shape::Bool => return Some((value != 0).into()),
            Shape::Int if holder == Holder::Constant => Domain::ANY,
            _ => ty.range()?,
        };
        if range.covers((value, value)) {
            return Some(value as i32);
        }
        let noun = if holder == Holder::Variable { "initial value" } else { "value" };
        let message = format!("the {noun} {value} is outside the range {range}");
        self.report.refuse(ProblemKind::OutOfRange, span, message)
    }

    /// The type and offset of each element of a list that stands for a `ty`.
    pub(super) fn list_parts<'t>(
        &mut self,
        list: &'p tree::Expr,
        length: usize,
        ty: &'t Type,
    ) -> Option<Vec<(&'t Type, u32)>> {
        let message = match ty.shape() {
            Shape::Array(domain, element) if domain.size() == length as u64 => {
                return Some((0..length as u32).map(|index| (&**element, index * element.cells())).collect());
            }
            Shape::Record(fields) if fields.len() == length => {
                return Some(fields.iter().map(|field| (&field.ty, field.offset)).collect());
            }
            Shape::Array(domain, _) => {
                format!("the array's length is {}, but this list's is {length}", domain.size())
            }
            Shape::Record(fields) => {
                format!("`{ty}` has {} fields, but this list has {length}", fields.len())
            }
            _ => return self.not_a_list(list),
        };
        self.report.mistyped(list.span, message)
    }

    fn not_a_list<T>(&mut self, list: &'p tree::Expr) -> Option<T> {
        self.report.error(ProblemKind::Type, list.span, "only an array or a record takes a list of values");
        self.visit_only(list)
    }
}
