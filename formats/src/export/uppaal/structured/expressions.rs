//! Expressions, with what UPPAAL takes them for.

use std::rc::Rc;

use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, Comparison};
use irta_program::tree::{Binder, Expr, ExprKind, Name, Quantifier, Unary};

use super::conditions::{Clocks, Condition, quantified};
use super::scopes::{Meaning, Symbol, Translator};
use super::types::{Range, Shape, Ty};
use super::{Result, unmatched};
use crate::export::uppaal::dialect::{
    as_number, choice, expr, indexed, name, named, number, operation, text, unary,
};
use crate::{Format, overflow};

#[derive(Clone)]
pub(super) struct Typed {
    pub(super) expr: Expr,
    pub(super) sort: Sort,
    /// Bounds on a number, where they are known.
    pub(super) range: Option<Range>,
    /// The variable or constant that it is a part of.
    pub(super) root: Option<Rc<Symbol>>,
}

#[derive(Clone)]
pub(super) enum Sort {
    Integer,
    Truth,
    /// A variable, a constant, a part of one, or the result of a function.
    Declared(Rc<Ty>),
    List(Vec<Typed>),
    /// A sum with clocks in it.
    Clocks(Box<Clocks>),
    /// A condition that tests clocks.
    Timing(Box<Condition>),
    Nothing,
}

impl Typed {
    pub(super) fn new(expr: Expr, sort: Sort) -> Typed {
        let range = match &sort {
            Sort::Truth => Some((0, 1)),
            Sort::Declared(ty) => ty.range(),
            Sort::Integer | Sort::List(_) | Sort::Clocks(_) | Sort::Timing(_) | Sort::Nothing => None,
        };
        Typed { expr, sort, range, root: None }
    }

    pub(super) fn integer(expr: Expr, range: Option<Range>) -> Typed {
        Typed { range, ..Typed::new(expr, Sort::Integer) }
    }

    pub(super) fn literal(value: i64) -> Typed {
        Typed::integer(number(value), Some((value, value)))
    }

    pub(super) fn of(symbol: Rc<Symbol>, expr: Expr) -> Result<Typed> {
        let (ty, range) = match &symbol.meaning {
            Meaning::Variable(ty) => (ty.clone(), ty.range()),
            Meaning::Constant(ty, range) => (ty.clone(), *range),
            Meaning::Type(_) | Meaning::Function(_) => unmatched!("`{}` as a value", symbol.name),
        };
        Ok(Typed { expr, sort: Sort::Declared(ty), range, root: Some(symbol) })
    }

    /// A cell or a field of it.
    pub(super) fn part(&self, expr: Expr, ty: &Rc<Ty>) -> Typed {
        Typed { root: self.root.clone(), ..Typed::new(expr, Sort::Declared(ty.clone())) }
    }

    pub(super) fn value(&self) -> Option<i64> {
        self.range.filter(|range| range.0 == range.1).map(|range| range.0)
    }

    pub(super) fn shape(&self) -> Option<&Shape> {
        if let Sort::Declared(ty) = &self.sort { Some(&ty.shape) } else { None }
    }

    pub(super) fn is_number(&self) -> bool {
        self.is_truth()
            || matches!(self.sort, Sort::Integer)
            || matches!(self.shape(), Some(Shape::Integer(_)))
    }

    fn is_truth(&self) -> bool {
        matches!(self.sort, Sort::Truth) || matches!(self.shape(), Some(Shape::Bool))
    }

    pub(super) fn into_integer(self) -> Typed {
        if self.is_truth() { Typed::integer(as_number(self.expr), self.range) } else { self }
    }

    pub(super) fn expect_number(self) -> Result<Typed> {
        if !self.is_number() {
            unmatched!("`{}` as a number", text(&self.expr));
        }
        Ok(self)
    }
}

impl Translator<'_> {
    pub(super) fn number(&mut self, written: &Expr) -> Result<Typed> {
        self.value(written)?.expect_number()
    }

    pub(super) fn value(&mut self, written: &Expr) -> Result<Typed> {
        self.typed(written, false)
    }

    pub(super) fn condition(&mut self, written: &Expr) -> Result<Condition> {
        Condition::of(self.typed(written, true)?)
    }

    /// In a query, a name that stands `as_truth` is a location before it is a variable.
    fn typed(&mut self, written: &Expr, as_truth: bool) -> Result<Typed> {
        self.nested(|this| match &written.kind {
            ExprKind::Missing => unmatched!("an expression with an error"),
            &ExprKind::Bool(value) => {
                Ok(Typed { expr: written.clone(), sort: Sort::Truth, ..Typed::literal(value.into()) })
            }
            &ExprKind::Number(value) => this.within_32_bits(Typed::literal(value)),
            ExprKind::Name(name) => this.named(name, as_truth),
            ExprKind::Group(inner) => {
                let inner = this.typed(inner, as_truth)?;
                let is_kept = inner.is_number() && inner.root.is_none();
                Ok(if is_kept {
                    Typed { expr: expr(ExprKind::Group(inner.expr.into())), ..inner }
                } else {
                    inner
                })
            }
            ExprKind::Index(parts) => this.element(&parts[0], &parts[1]),
            ExprKind::Member(whole, member) => this.selected(whole, member, as_truth),
            ExprKind::Call(function, arguments) => this.call(function, arguments),
            ExprKind::MemberCall(..) => unmatched!("the call `{written}` from outside its process"),
            ExprKind::List(parts) => {
                let parts = parts.iter().map(|part| this.value(part)).collect::<Result<_>>()?;
                Ok(Typed::new(written.clone(), Sort::List(parts)))
            }
            ExprKind::Unary(operator, operand) => this.prefixed(*operator, operand),
            ExprKind::Operations(first, rest) => {
                rest.iter().try_fold(this.value(first)?, |left, (operator, right)| {
                    let right = this.value(right)?;
                    this.operate(left, *operator, right)
                })
            }
            ExprKind::Comparisons(first, rest) => this.comparisons(first, rest),
            ExprKind::All(parts) | ExprKind::Any(parts) => {
                let parts = parts.iter().map(|part| this.condition(part)).collect::<Result<_>>()?;
                Ok(Condition::join(matches!(written.kind, ExprKind::All(_)), parts).typed())
            }
            ExprKind::Conditional(parts) => this.conditional(parts, as_truth),
            ExprKind::Quantified(quantifier, binders, body) => this.quantifier(*quantifier, binders, body),
        })
    }

    fn named(&mut self, written: &Name, as_truth: bool) -> Result<Typed> {
        match (self.look_up(written)?, self.own_location(written)) {
            (Some(symbol), location) if location.is_none() || !as_truth || symbol.is_local => {
                let spelled = named(&symbol.name);
                Typed::of(symbol, spelled)
            }
            (_, Some(location)) => Ok(location),
            _ => self.predeclared(written),
        }
    }

    fn element(&mut self, array: &Expr, index: &Expr) -> Result<Typed> {
        let (whole, index) = (self.value(array)?, self.number(index)?);
        let Some(Shape::Array(_, element)) = whole.shape() else { unmatched!("an index into `{array}`") };
        Ok(whole.part(indexed(whole.expr.clone(), index.expr), element))
    }

    fn selected(&mut self, whole: &Expr, member: &Name, as_truth: bool) -> Result<Typed> {
        if let Some(found) = self.member_of_process(whole, member, as_truth)? {
            return Ok(found);
        }
        let (record, field) = (self.value(whole)?, self.field(member));
        let Some(Shape::Record(fields)) = record.shape() else { unmatched!("`{whole}.{}`", member.text) };
        let Some((_, ty)) = fields.iter().find(|it| it.0 == field) else {
            unmatched!("`{whole}.{}`", member.text)
        };
        Ok(record.part(expr(ExprKind::Member(record.expr.clone().into(), name(&field))), ty))
    }

    fn prefixed(&mut self, operator: Unary, operand: &Expr) -> Result<Typed> {
        if operator == Unary::Not {
            return Ok(self.condition(operand)?.negated().typed());
        }
        if let (Unary::Negate, &ExprKind::Number(value)) = (operator, &operand.kind) {
            return self.within_32_bits(Typed::literal(value.saturating_neg()));
        }
        let operand = self.value(operand)?;
        let subtract = Operator::Arithmetic(Arithmetic::Subtract);
        if !operand.is_number() {
            return self.operate(Typed::literal(0), subtract, operand);
        }
        let range = operand.range.map(|(low, high)| (high.saturating_neg(), low.saturating_neg()));
        let opposite = Typed::integer(unary(Unary::Negate, operand.expr), range);
        // UPPAAL has no `~`.
        if operator == Unary::Negate {
            Ok(opposite)
        } else {
            self.operate(opposite, subtract, Typed::literal(1))
        }
    }

    pub(super) fn operate(&mut self, left: Typed, operator: Operator, right: Typed) -> Result<Typed> {
        if !left.is_number() || !right.is_number() {
            return Clocks::combine(left, operator, right).map(Clocks::typed);
        }
        let exact =
            left.value().zip(right.value()).and_then(|(left, right)| operator.apply(left, right).ok());
        let bounds = left.range.zip(right.range).map(|(left, right)| operator.range(left, right));
        let range = exact.map(|value| (value, value)).or(bounds);
        self.within_32_bits(Typed::integer(operation(left.expr, operator, right.expr), range))
    }

    /// A value that may not fit gets a warning, and then counts as unknown so that it gets no second one.
    fn within_32_bits(&mut self, typed: Typed) -> Result<Typed> {
        let ends = typed.range.into_iter().flat_map(|(low, high)| [high, low]);
        let Some(excess) = ends.into_iter().find(|&end| i32::try_from(end).is_err()) else {
            return Ok(typed);
        };
        if typed.value().is_some() {
            unmatched!("the number {excess}, which does not fit in 32 bits");
        }
        self.warn(overflow::warning(&text(&typed.expr), excess, Format::Uppaal));
        Ok(Typed { range: None, ..typed })
    }

    fn comparisons(&mut self, first: &Expr, rest: &[(Comparison, Expr)]) -> Result<Typed> {
        let before = self.here.writes.len();
        let (mut left, mut tests) = (self.value(first)?, Vec::new());
        for (position, (comparison, written)) in rest.iter().enumerate() {
            let (writes, right) = (self.here.writes.len(), self.value(written)?);
            // The middle of a chain is written twice, and a whole may be written once for each cell.
            let since = if !right.is_number() {
                before
            } else if position + 1 < rest.len() {
                writes
            } else {
                usize::MAX
            };
            if self.here.writes.len() > since {
                unmatched!("the side effect in a comparison with `{written}`");
            }
            tests.push(self.compare(std::mem::replace(&mut left, right.clone()), *comparison, right)?);
        }
        Ok(Condition::join(true, tests).typed())
    }

    fn conditional(&mut self, [test, then, otherwise]: &[Expr; 3], as_truth: bool) -> Result<Typed> {
        let test = self.condition(test)?;
        let (then, otherwise) = (self.typed(then, as_truth)?, self.typed(otherwise, as_truth)?);
        let sort = match (&test, &then.sort, &otherwise.sort) {
            (Condition::Plain(_), ..) if then.is_truth() && otherwise.is_truth() => Sort::Truth,
            (Condition::Plain(_), ..) if then.is_number() && otherwise.is_number() => Sort::Integer,
            (Condition::Plain(_), Sort::Declared(first), Sort::Declared(second))
                if first.is_data() && first.is_equivalent(second) =>
            {
                then.sort.clone()
            }
            _ => {
                let first = Condition::join(false, vec![test.clone().negated(), Condition::of(then)?]);
                let second = Condition::join(false, vec![test, Condition::of(otherwise)?]);
                return Ok(Condition::join(true, vec![first, second]).typed());
            }
        };
        let range = then.range.zip(otherwise.range).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1)));
        // UPPAAL gives both branches the type of one, which must not be `bool`.
        let [then, otherwise] =
            [then, otherwise].map(|it| if let Sort::Integer = sort { it.into_integer() } else { it });
        Ok(Typed { range, ..Typed::new(choice(test.expr(), then.expr, otherwise.expr), sort) })
    }

    fn quantifier(&mut self, quantifier: Quantifier, binders: &[Binder], written: &Expr) -> Result<Typed> {
        let (outer, writes) = (self.here.locals.len(), self.here.writes.len());
        let binders = self.binders(binders)?;
        let body = self.typed(written, quantifier != Quantifier::Sum)?;
        if self.here.writes.len() > writes {
            unmatched!("the side effect of `{written}` under a quantifier");
        }
        let bound = self.here.locals.split_off(outer);
        let start = self.here.reads.iter().position(|read| bound.iter().any(|it| Rc::ptr_eq(&it.1, read)));
        let mut reads = self.here.reads.split_off(start.unwrap_or(self.here.reads.len()));
        reads.retain(|read| !bound.iter().any(|it| Rc::ptr_eq(&it.1, read)));
        self.here.reads.append(&mut reads);
        if quantifier == Quantifier::Sum {
            return Ok(Typed::integer(quantified(quantifier, binders, body.expect_number()?.expr), None));
        }
        Ok(match Condition::of(body)? {
            Condition::Plain(body) => Typed::new(quantified(quantifier, binders, body), Sort::Truth),
            body => {
                // The names stay taken, since they may become those of a `select`.
                self.here.locals.extend(bound.into_iter().map(|(_, symbol)| (Default::default(), symbol)));
                Condition::Quantified(quantifier, binders, body.into()).typed()
            }
        })
    }
}
