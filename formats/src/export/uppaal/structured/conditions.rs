//! Conditions on clocks. UPPAAL takes no `!`, `!=` or `exists` on them, and `||` only beside an integer.

use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, Comparison};
use irta_program::tree::{Binder, Expr, ExprKind, Quantifier, Unary};

use super::expressions::{Sort, Typed};
use super::scopes::Translator;
use super::types::Shape;
use super::{Result, unmatched};
use crate::export::guards::MAX_CASES;
use crate::export::uppaal::dialect::{comparison, expr, joined, number, operation, text, unary};

const ADD: Operator = Operator::Arithmetic(Arithmetic::Add);
const SUBTRACT: Operator = Operator::Arithmetic(Arithmetic::Subtract);

/// Only `Plain` has no clock in it, or a negation.
#[derive(Clone)]
pub(super) enum Condition {
    Plain(Expr),
    /// A clock or a difference of two, and its bound.
    Test(Expr, Comparison, Expr),
    /// A conjunction, or else a disjunction.
    Joined(bool, Vec<Condition>),
    Quantified(Quantifier, Vec<Binder>, Box<Condition>),
}

/// One transition's share of a guard: further names to select, and a conjunction.
#[derive(Clone, Default)]
pub(super) struct Case {
    pub(super) binders: Vec<Binder>,
    pub(super) parts: Vec<Expr>,
}

/// The terms of a sum that are added, and those that are subtracted.
#[derive(Clone, Default)]
pub(super) struct Clocks {
    clocks: [Vec<Expr>; 2],
    numbers: [Vec<Expr>; 2],
}

/// UPPAAL binds one name at a time.
pub(super) fn quantified(quantifier: Quantifier, binders: Vec<Binder>, body: Expr) -> Expr {
    binders
        .into_iter()
        .rfold(body, |body, binder| expr(ExprKind::Quantified(quantifier, vec![binder], body.into())))
}

impl Clocks {
    pub(super) fn lone(clock: Expr) -> Clocks {
        Clocks { clocks: [vec![clock], Vec::new()], ..Clocks::default() }
    }

    fn of(typed: Typed) -> Result<Clocks> {
        let mut sum = Clocks::default();
        match typed.sort {
            Sort::Clocks(sum) => return Ok(*sum),
            _ if matches!(typed.shape(), Some(Shape::Clock)) => sum.clocks[0].push(typed.expr),
            _ if typed.expr == number(0) => {}
            _ => sum.numbers[0].push(typed.expect_number()?.into_integer().expr),
        }
        Ok(sum)
    }

    fn opposite(mut self) -> Clocks {
        self.clocks.reverse();
        self.numbers.reverse();
        self
    }

    pub(super) fn combine(left: Typed, operator: Operator, right: Typed) -> Result<Clocks> {
        let (mut sum, mut other) = match operator {
            ADD => (Clocks::of(left)?, Clocks::of(right)?),
            SUBTRACT => (Clocks::of(left)?, Clocks::of(right)?.opposite()),
            _ => unmatched!("arithmetic on `{}` and `{}`", text(&left.expr), text(&right.expr)),
        };
        for side in 0..2 {
            sum.clocks[side].append(&mut other.clocks[side]);
            sum.numbers[side].append(&mut other.numbers[side]);
        }
        Ok(sum)
    }

    pub(super) fn typed(self) -> Typed {
        Typed::new(total(self.clocks.clone()), Sort::Clocks(self.into()))
    }

    /// `self ~ 0`
    fn test(self, how: Comparison) -> Result<Condition> {
        match self.clocks.each_ref().map(Vec::len) {
            [0, 1] => self.opposite().test(how.mirrored()),
            [1, 0 | 1] => {
                Ok(Condition::Test(total(self.clocks.clone()), how, total(self.opposite().numbers)))
            }
            _ => unmatched!("a comparison of `{}`", text(&total(self.clocks))),
        }
    }
}

fn total([added, subtracted]: [Vec<Expr>; 2]) -> Expr {
    let sum = added.into_iter().reduce(|sum, term| operation(sum, ADD, term));
    let less = |sum: Option<Expr>, term| match sum {
        Some(sum) => Some(operation(sum, SUBTRACT, term)),
        None => Some(unary(Unary::Negate, term)),
    };
    subtracted.into_iter().fold(sum, less).unwrap_or(number(0))
}

impl Translator<'_> {
    pub(super) fn compare(&mut self, left: Typed, how: Comparison, right: Typed) -> Result<Condition> {
        let is_timed =
            |it: &Typed| matches!(it.sort, Sort::Clocks(_)) || matches!(it.shape(), Some(Shape::Clock));
        if is_timed(&left) || is_timed(&right) {
            return Clocks::combine(left, SUBTRACT, right)?.test(how);
        }
        if left.is_number() || right.is_number() {
            return Ok(Condition::Plain(comparison(
                left.expect_number()?.expr,
                how,
                right.expect_number()?.expr,
            )));
        }
        let same = Condition::Plain(self.same(left, right)?);
        Ok(if how == Comparison::Equal { same } else { same.negated() })
    }
}

impl Condition {
    pub(super) fn of(typed: Typed) -> Result<Condition> {
        match typed.sort {
            Sort::Timing(condition) => Ok(*condition),
            _ => Ok(Condition::Plain(typed.expect_number()?.expr)),
        }
    }

    pub(super) fn typed(self) -> Typed {
        match self {
            Condition::Plain(plain) => Typed::new(plain, Sort::Truth),
            timing => Typed::new(timing.clone().expr(), Sort::Timing(timing.into())),
        }
    }

    fn is_plain(&self) -> bool {
        matches!(self, Condition::Plain(_))
    }

    pub(super) fn join(is_conjunction: bool, mut parts: Vec<Condition>) -> Condition {
        match parts.len() {
            1 => parts.remove(0),
            _ if parts.iter().all(Condition::is_plain) => {
                Condition::Plain(Condition::Joined(is_conjunction, parts).expr())
            }
            _ => Condition::Joined(is_conjunction, parts),
        }
    }

    pub(super) fn negated(self) -> Condition {
        match self {
            Condition::Plain(Expr { kind: ExprKind::Comparisons(left, mut rest), .. }) if rest.len() == 1 => {
                let (how, right) = rest.remove(0);
                Condition::Plain(comparison(*left, how.negated(), right))
            }
            Condition::Plain(plain) => Condition::Plain(unary(Unary::Not, plain)),
            Condition::Test(clocks, how, bound) => Condition::Test(clocks, how.negated(), bound),
            Condition::Joined(is_conjunction, parts) => {
                Condition::Joined(!is_conjunction, parts.into_iter().map(Condition::negated).collect())
            }
            Condition::Quantified(quantifier, binders, body) => {
                let dual =
                    if quantifier == Quantifier::Forall { Quantifier::Exists } else { Quantifier::Forall };
                Condition::Quantified(dual, binders, body.negated().into())
            }
        }
    }

    /// As a query may have it.
    pub(super) fn expr(self) -> Expr {
        match self {
            Condition::Plain(plain) => plain,
            Condition::Test(clocks, how, bound) => comparison(clocks, how, bound),
            Condition::Joined(is_conjunction, parts) => {
                joined(is_conjunction, parts.into_iter().map(Self::expr).collect())
            }
            Condition::Quantified(quantifier, binders, body) => quantified(quantifier, binders, body.expr()),
        }
    }

    /// Whether UPPAAL takes it as one guard.
    fn is_convex(&self) -> bool {
        match self {
            Condition::Plain(_) => true,
            Condition::Test(_, how, _) => *how != Comparison::NotEqual,
            Condition::Joined(is_conjunction, parts) => {
                parts.iter().all(Self::is_convex)
                    && (*is_conjunction || parts.iter().filter(|it| !it.is_plain()).count() < 2)
            }
            Condition::Quantified(quantifier, _, body) => {
                *quantifier == Quantifier::Forall && body.is_convex()
            }
        }
    }

    pub(super) fn invariant(self) -> Result<Expr> {
        if !self.is_convex() {
            unmatched!("the choice among clock tests in the invariant `{}`", text(&self.expr()));
        }
        Ok(self.without_equalities().expr())
    }

    /// To UPPAAL, `x == 1` has the type of a guard, which no invariant may have. A pair of bounds does not.
    fn without_equalities(self) -> Condition {
        match self {
            Condition::Test(clocks, Comparison::Equal, bound) => {
                let side = |how| Condition::Test(clocks.clone(), how, bound.clone());
                Condition::Joined(true, vec![side(Comparison::AtMost), side(Comparison::AtLeast)])
            }
            Condition::Plain(_) | Condition::Test(..) => self,
            Condition::Joined(is_conjunction, parts) => {
                Condition::Joined(is_conjunction, parts.into_iter().map(Self::without_equalities).collect())
            }
            Condition::Quantified(quantifier, binders, body) => {
                Condition::Quantified(quantifier, binders, body.without_equalities().into())
            }
        }
    }

    /// Guards of which one holds exactly when this does.
    pub(super) fn cases(self) -> Result<Vec<Case>> {
        let alone = |part| Case { binders: Vec::new(), parts: vec![part] };
        match self {
            Condition::Test(clocks, Comparison::NotEqual, bound) => {
                let side = |how| alone(comparison(clocks.clone(), how, bound.clone()));
                Ok(vec![side(Comparison::Less), side(Comparison::Greater)])
            }
            Condition::Plain(_) | Condition::Test(..) => Ok(vec![alone(self.expr())]),
            _ if self.is_convex() => Ok(vec![alone(self.expr())]),
            Condition::Joined(true, parts) => parts
                .into_iter()
                .try_fold(vec![Case::default()], |cases, part| product(&cases, &part.cases()?, 0)),
            Condition::Joined(false, parts) => {
                let (mut cases, mut skipped) = (Vec::new(), [Case::default()]);
                for part in parts {
                    cases.extend(product(&skipped, &part.clone().cases()?, cases.len())?);
                    // An earlier part may be what keeps a later one's index or divisor valid.
                    skipped[0].parts.extend(part.is_plain().then(|| part.negated().expr()));
                }
                Ok(cases)
            }
            Condition::Quantified(Quantifier::Exists, binders, body) => {
                product(&[Case { binders, parts: Vec::new() }], &body.cases()?, 0)
            }
            Condition::Quantified(..) => {
                unmatched!("the choice among clock tests in `{}`", text(&self.expr()))
            }
        }
    }
}

fn product(first: &[Case], second: &[Case], others: usize) -> Result<Vec<Case>> {
    if others + first.len() * second.len() > MAX_CASES {
        unmatched!("a guard with more than {MAX_CASES} cases");
    }
    let both = |first: &Case, second: &Case| Case {
        binders: [&first.binders[..], &second.binders].concat(),
        parts: [&first.parts[..], &second.parts].concat(),
    };
    Ok(first.iter().flat_map(|first| second.iter().map(move |second| both(first, second))).collect())
}
