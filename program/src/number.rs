//! Integer expressions, built with their constant parts worked out.

use irta_automata::routines::{Operator, Term};
use irta_automata::{Arithmetic, Automaton, Comparison, Expr, balanced};

use crate::types::{Shape, Type};

/// Bounds on a value, both inclusive.
pub(crate) type Range = (i64, i64);

/// An integer or a truth value, without clocks. It stays flat for as long as it can.
#[derive(Clone, Debug)]
pub(crate) enum Number {
    /// Has no computed variable.
    Flat(Expr),
    Term(Term, Range),
}

impl From<i64> for Number {
    fn from(value: i64) -> Number {
        Number::Flat(Expr::Int(value))
    }
}

impl From<Number> for Term {
    fn from(number: Number) -> Term {
        match number {
            Number::Flat(expr) => Term::Flat(expr),
            Number::Term(term, _) => term,
        }
    }
}

impl Number {
    pub(crate) fn value(&self) -> Option<i64> {
        match self {
            Number::Flat(expr) => value_of(expr),
            Number::Term(..) => None,
        }
    }

    pub(crate) fn range(&self, model: &Automaton) -> Range {
        match self {
            Number::Flat(expr) => expr.range(model),
            Number::Term(_, range) => *range,
        }
    }

    /// The operator applied, with nothing worked out.
    pub(crate) fn binary(operator: Operator, left: Number, right: Number, model: &Automaton) -> Number {
        match (operator, left, right) {
            (Operator::Arithmetic(operator), Number::Flat(left), Number::Flat(right)) => {
                Number::Flat(Expr::Arithmetic(operator, Box::new(left), Box::new(right)))
            }
            (Operator::Compare(comparison), Number::Flat(left), Number::Flat(right)) => {
                Number::Flat(compare(comparison, left, right))
            }
            (_, left, right) => {
                let range = operator.range(left.range(model), right.range(model));
                Number::Term(Term::Binary(operator, Box::new([left.into(), right.into()])), range)
            }
        }
    }

    pub(crate) fn not(self) -> Number {
        match self {
            Number::Flat(expr) => Number::Flat(not(expr)),
            Number::Term(term, _) => compared_with_zero(Comparison::Equal, term),
        }
    }

    pub(crate) fn negate(self, model: &Automaton) -> Number {
        match self {
            Number::Flat(expr) => Number::Flat(negate(expr)),
            term => Number::binary(Operator::Arithmetic(Arithmetic::Subtract), 0.into(), term, model),
        }
    }

    /// 1 where this is not 0.
    pub(crate) fn truth(self, model: &Automaton) -> Number {
        let (low, high) = self.range(model);
        match self {
            _ if low >= 0 && high <= 1 => self,
            Number::Flat(expr) => Number::Flat(compare(Comparison::NotEqual, expr, Expr::Int(0))),
            Number::Term(term, _) => compared_with_zero(Comparison::NotEqual, term),
        }
    }

    /// Whatever is stored in a `bool` becomes 0 or 1.
    pub(crate) fn stored_in(self, ty: &Type, model: &Automaton) -> Number {
        if *ty.shape() == Shape::Bool { self.truth(model) } else { self }
    }

    pub(crate) fn choose(self, then: Number, otherwise: Number, model: &Automaton) -> Number {
        if let Some(value) = self.value() {
            return if value != 0 { then } else { otherwise };
        }
        let (first, second) = (then.range(model), otherwise.range(model));
        let term = Term::Choose(Box::new([self.into(), then.into(), otherwise.into()]));
        Number::Term(term, (first.0.min(second.0), first.1.max(second.1)))
    }

    /// Joins with `&&` or `||`. A constant that decides takes the parts before it along, unless they `act`.
    pub(crate) fn join(conjunction: bool, mut parts: Vec<Number>, act: bool, model: &Automaton) -> Number {
        let decides = |part: &Number| part.value().is_some_and(|value| (value != 0) != conjunction);
        match parts.iter().position(decides) {
            Some(decider) if act => parts.truncate(decider + 1),
            Some(_) => return Number::Flat(Expr::Bool(!conjunction)),
            None => parts.retain(|part| part.value().is_none()),
        }
        if parts.iter().all(|part| matches!(part, Number::Flat(_))) {
            let flat = |part| if let Number::Flat(expr) = part { Some(expr) } else { None };
            return Number::Flat(join(conjunction, parts.into_iter().filter_map(flat)));
        }
        let truths = parts.into_iter().map(|part| part.truth(model)).collect();
        let joined = balanced(truths, 2, |left, right| match conjunction {
            true => left.choose(right, 0.into(), model),
            false => left.choose(1.into(), right, model),
        });
        joined.unwrap_or(i64::from(conjunction).into())
    }

    pub(crate) fn sum(mut parts: Vec<Number>, model: &Automaton) -> Number {
        let add = Operator::Arithmetic(Arithmetic::Add);
        parts.retain(|part| part.value() != Some(0));
        let sum = balanced(parts, 2, |left, right| {
            let total = left.value().zip(right.value()).and_then(|(left, right)| add.apply(left, right).ok());
            total.map_or_else(|| Number::binary(add, left, right, model), Number::from)
        });
        sum.unwrap_or(0.into())
    }
}

fn compared_with_zero(comparison: Comparison, term: Term) -> Number {
    Number::Term(
        Term::Binary(Operator::Compare(comparison), Box::new([term, Number::from(0).into()])),
        (0, 1),
    )
}

pub(crate) fn value_of(expr: &Expr) -> Option<i64> {
    match *expr {
        Expr::Bool(value) => Some(value.into()),
        Expr::Int(value) | Expr::Constant { value, .. } => Some(value),
        _ => None,
    }
}

pub(crate) fn as_truth(expr: Expr) -> Expr {
    value_of(&expr).map_or(expr, |value| Expr::Bool(value != 0))
}

pub(crate) fn not(expr: Expr) -> Expr {
    value_of(&expr).map_or_else(|| Expr::Not(Box::new(expr)), |value| Expr::Bool(value == 0))
}

pub(crate) fn negate(expr: Expr) -> Expr {
    value_of(&expr).and_then(i64::checked_neg).map_or_else(|| Expr::Negate(Box::new(expr)), Expr::Int)
}

pub(crate) fn compare(comparison: Comparison, left: Expr, right: Expr) -> Expr {
    match value_of(&left).zip(value_of(&right)) {
        Some((left, right)) => Expr::Bool(comparison.holds(left, right)),
        None => Expr::Compare(comparison, Box::new(left), Box::new(right)),
    }
}

/// Joins with `&&` or `||`. The result is 0 or 1 even where only one part is left, as in `true && v`.
pub(crate) fn join(conjunction: bool, parts: impl Iterator<Item = Expr>) -> Expr {
    let parts = parts.map(as_truth);
    match if conjunction { Expr::all(parts) } else { Expr::any(parts) } {
        number @ (Expr::Variable(_) | Expr::Element(..) | Expr::Negate(_) | Expr::Arithmetic(..)) => {
            compare(Comparison::NotEqual, number, Expr::Int(0))
        }
        truth => truth,
    }
}
