//! Whole arrays and records. UPPAAL has lists only as initial values, and wants the same type on both sides.

use std::rc::Rc;

use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, Comparison, MAX_CELLS};
use irta_program::tree::{Expr, ExprKind, Update};

use super::expressions::{Sort, Typed};
use super::scopes::{AUTOMATON, Known, Meaning, Symbol, Translator};
use super::types::{Shape, Ty};
use super::{Result, unmatched};
use crate::export::uppaal::dialect::{
    Text, assignment, choice, comparison, declaration, expr, indexed, joined, name, named, number, text,
};

impl Typed {
    /// Whether UPPAAL takes it as it is for a value of the type.
    pub(super) fn fits(&self, ty: &Ty) -> bool {
        (self.is_number() && ty.is_number())
            || matches!(&self.sort, Sort::Declared(own) if own.is_equivalent(ty))
    }

    /// Its elements or fields.
    fn parts(&self) -> Result<Vec<Typed>> {
        match (&self.sort, self.shape().filter(|_| self.root.is_some())) {
            (Sort::List(parts), _) => Ok(parts.clone()),
            (_, Some(Shape::Array(bounds, element))) if let Some((low, high)) = bounds.fixed() => Ok((low
                ..=high)
                .map(|index| self.part(indexed(self.expr.clone(), number(index)), element))
                .collect()),
            (_, Some(Shape::Record(fields))) => {
                let field = |(field, ty): &(String, Rc<Ty>)| {
                    self.part(expr(ExprKind::Member(self.expr.clone().into(), name(field))), ty)
                };
                Ok(fields.iter().map(field).collect())
            }
            _ => unmatched!("`{}` where a type with other bounds is expected", text(&self.expr)),
        }
    }
}

fn part_types(ty: &Ty) -> Result<Vec<&Rc<Ty>>> {
    match &ty.shape {
        Shape::Array(bounds, element) => {
            match bounds.fixed().map(|(low, high)| high.abs_diff(low) as usize) {
                Some(last @ ..MAX_CELLS) => Ok(vec![element; last + 1]),
                _ => unmatched!(
                    "the values of an array whose last index `{}` is no fixed number",
                    text(&bounds.ends[1])
                ),
            }
        }
        Shape::Record(fields) => Ok(fields.iter().map(|field| &field.1).collect()),
        Shape::Integer(_) | Shape::Bool | Shape::Clock | Shape::Channel(_) => {
            unmatched!("a list for a number")
        }
    }
}

fn list(parts: impl Iterator<Item = Result<Expr>>) -> Result<Expr> {
    Ok(expr(ExprKind::List(parts.collect::<Result<_>>()?)))
}

pub(super) fn initial_value(value: &Typed, ty: &Ty) -> Result<Expr> {
    match (&value.sort, &ty.shape) {
        _ if value.fits(ty) => Ok(value.expr.clone()),
        _ if value.is_number() => list(part_types(ty)?.into_iter().map(|ty| initial_value(value, ty))),
        (Sort::List(parts), Shape::Array(_, element)) => {
            list(parts.iter().map(|it| initial_value(it, element)))
        }
        _ => list(value.parts()?.iter().zip(part_types(ty)?).map(|(part, ty)| initial_value(part, ty))),
    }
}

/// `None` where that is 0 in every cell, as in UPPAAL. A variable declared with `int` `starts_low`.
pub(super) fn default_value(ty: &Ty, starts_low: bool) -> Result<Option<Expr>> {
    let start = |shape: &Shape| {
        let Shape::Integer(Some(bounds)) = shape else { return None };
        let ([low, high], [least, most]) = (bounds.ends.clone(), bounds.values);
        let holds_zero = least.is_some_and(|it| it.1 <= 0) && most.is_some_and(|it| it.0 >= 0);
        if least == Some((0, 0)) || (holds_zero && !starts_low) {
            return None;
        }
        if starts_low || least.is_some_and(|it| it.0 >= 0) || most.is_some_and(|it| it.1 < 0) {
            return Some(low);
        }
        let sides = vec![
            comparison(low.clone(), Comparison::Greater, number(0)),
            comparison(high, Comparison::Less, number(0)),
        ];
        Some(choice(joined(false, sides), low, number(0)))
    };
    fn cells(ty: &Ty, start: &impl Fn(&Shape) -> Option<Expr>) -> Result<Expr> {
        match ty.shape {
            Shape::Bool => Ok(expr(ExprKind::Bool(false))),
            Shape::Integer(_) => Ok(start(&ty.shape).unwrap_or(number(0))),
            _ => list(part_types(ty)?.into_iter().map(|part| cells(part, start))),
        }
    }
    ty.has(&|shape| start(shape).is_some()).then(|| cells(ty, &start)).transpose()
}

impl Translator<'_> {
    /// The value as an argument of this type. A constant list gets a declaration of its own.
    pub(super) fn argument(&mut self, value: Typed, ty: &Ty, known: Known) -> Result<Expr> {
        if value.fits(ty) {
            return Ok(value.expr);
        }
        // An instance has no declarations of its own.
        let is_instance = self.scopes[self.here.scope].items.is_empty();
        let home = if is_instance { AUTOMATON } else { self.here.scope.max(AUTOMATON) };
        if known == Known::InARun || (known == Known::InEachProcess && is_instance) {
            unmatched!(
                "passing `{}`, which is a list or has other bounds than its parameter",
                text(&value.expr)
            );
        }
        let (constant, cells) = (self.unique("values"), initial_value(&value, ty)?);
        let declared =
            Text::lines(|page| declaration(page, "const ", &ty.declaring(&constant), Some(&cells)));
        self.scopes[home].text += &declared;
        Ok(named(&constant))
    }

    pub(super) fn same(&mut self, left: Typed, right: Typed) -> Result<Expr> {
        let fits = matches!(&left.sort, Sort::Declared(ty) if right.fits(ty));
        if fits || (left.is_number() && right.is_number()) {
            return Ok(comparison(left.expr, Comparison::Equal, right.expr));
        }
        let pairs = left.parts()?.into_iter().zip(right.parts()?);
        Ok(joined(true, pairs.map(|(left, right)| self.same(left, right)).collect::<Result<_>>()?))
    }

    /// One update may become several.
    pub(super) fn update(&mut self, update: &Update) -> Result<Vec<Update>> {
        let (written, operator, source) = match update {
            Update::Call(call) => return Ok(vec![Update::Call(self.value(call)?.expr)]),
            Update::Assign { target, operator, value } => (target, *operator, value),
        };
        let (first, writes) = (self.here.reads.len(), self.here.writes.len());
        let target = self.value(written)?;
        let (is_pure, mark) = (self.here.writes.len() == writes, self.here.reads.len());
        let earlier_writes = self.here.writes.len();
        let value = self.value(source)?;
        let (Some(root), Sort::Declared(ty)) = (&target.root, &target.sort) else {
            unmatched!("assigning `{written}`")
        };
        let has_effect = self.here.writes.len() > earlier_writes;
        let adds_to_bool =
            operator == Some(Operator::Arithmetic(Arithmetic::Add)) && matches!(ty.shape, Shape::Bool);
        self.here.writes.push(root.clone());
        match operator {
            // UPPAAL has no `+=` on a `bool`, and may read the old value only after the right side has run.
            Some(operator) if adds_to_bool || has_effect => {
                if !is_pure {
                    unmatched!("the side effect in the target of `{update}`");
                }
                Ok(vec![assignment(target.expr.clone(), self.operate(target.clone(), operator, value)?.expr)])
            }
            _ if value.fits(ty) => {
                Ok(vec![Update::Assign { target: target.expr, operator, value: value.expr }])
            }
            _ if self.known_since(mark) < Known::InARun => {
                Ok(vec![assignment(target.expr.clone(), self.argument(value, ty, self.known_since(mark))?)])
            }
            _ if self.here.reads[first + 1..].iter().all(|read| is_unaffected(read, root)) => {
                let mut updates = Vec::new();
                cell_by_cell(&target, &value, &mut updates).map(|()| updates)
            }
            _ => unmatched!(
                "`{update}`, whose right side is a list or has other bounds, and may read the left"
            ),
        }
    }
}

fn is_unaffected(read: &Rc<Symbol>, written: &Rc<Symbol>) -> bool {
    let is_shared = |symbol: &Symbol| symbol.is_reference || !symbol.is_local;
    let may_be_one = (read.is_reference && is_shared(written)) || (written.is_reference && is_shared(read));
    match read.meaning {
        Meaning::Type(_) | Meaning::Constant(..) => true,
        Meaning::Variable(_) => !Rc::ptr_eq(read, written) && !may_be_one,
        Meaning::Function(_) => false,
    }
}

fn cell_by_cell(target: &Typed, value: &Typed, updates: &mut Vec<Update>) -> Result<()> {
    if matches!(&target.sort, Sort::Declared(ty) if value.fits(ty)) {
        updates.push(assignment(target.expr.clone(), value.expr.clone()));
        return Ok(());
    }
    let targets = target.parts()?;
    let values = if value.is_number() { vec![value.clone(); targets.len()] } else { value.parts()? };
    targets.iter().zip(&values).try_for_each(|(target, value)| cell_by_cell(target, value, updates))
}
