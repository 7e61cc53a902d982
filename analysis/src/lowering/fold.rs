//! Numbers, and expressions built with their constant parts worked out.

use irta_automata::{Comparison, Expr, Time};

/// A number as written, in lowest terms.
#[derive(Clone, Copy)]
pub(crate) struct Decimal {
    pub(crate) numerator: u128,
    pub(crate) denominator: u128,
}

impl Decimal {
    /// `None` for more digits than fit.
    pub(crate) fn parse(text: &str) -> Option<Decimal> {
        let (numerator, denominator) = match text.parse() {
            Ok(integer) => (integer, 1),
            Err(_) => Time::parse(text)?.parts(),
        };
        Some(Decimal { numerator, denominator })
    }
}

pub(super) fn value_of(expr: &Expr) -> Option<i64> {
    match *expr {
        Expr::Bool(value) => Some(value.into()),
        Expr::Int(value) | Expr::Constant { value, .. } => Some(value),
        _ => None,
    }
}

pub(super) fn as_truth(expr: Expr) -> Expr {
    value_of(&expr).map_or(expr, |value| Expr::Bool(value != 0))
}

pub(super) fn not(expr: Expr) -> Expr {
    value_of(&expr).map_or_else(|| Expr::Not(Box::new(expr)), |value| Expr::Bool(value == 0))
}

pub(super) fn negate(expr: Expr) -> Expr {
    value_of(&expr).and_then(i64::checked_neg).map_or_else(|| Expr::Negate(Box::new(expr)), Expr::Int)
}

pub(super) fn compare(comparison: Comparison, left: Expr, right: Expr) -> Expr {
    match value_of(&left).zip(value_of(&right)) {
        Some((left, right)) => Expr::Bool(comparison.holds(left, right)),
        None => Expr::Compare(comparison, Box::new(left), Box::new(right)),
    }
}

/// Joins with `&&` or `||`. The result is 0 or 1 even where only one part is left, as in `true && v`.
pub(super) fn join(conjunction: bool, parts: impl Iterator<Item = Expr>) -> Expr {
    let parts = parts.map(as_truth);
    match if conjunction { Expr::all(parts) } else { Expr::any(parts) } {
        number @ (Expr::Variable(_) | Expr::Element(..) | Expr::Negate(_) | Expr::Arithmetic(..)) => {
            compare(Comparison::NotEqual, number, Expr::Int(0))
        }
        truth => truth,
    }
}
