//! Shallow trees for long lists of operands.

use super::Expr;

/// How many terms of a sum stand side by side before parentheses keep it shallow.
const TERMS_PER_GROUP: usize = 16;

/// Combines each `width` neighbours from the left, and then the results likewise. `None` if there are no parts.
#[doc(hidden)]
pub fn balanced<T>(mut parts: Vec<T>, width: usize, combine: impl Fn(T, T) -> T) -> Option<T> {
    while parts.len() > 1 {
        let mut rest = parts.into_iter();
        parts = std::iter::from_fn(|| rest.by_ref().take(width).reduce(&combine)).collect();
    }
    parts.pop()
}

impl Expr {
    /// A sum that is shallow enough to be read back, however many terms it has. `add` joins two of them.
    #[doc(hidden)]
    pub fn sum(terms: Vec<Expr>, add: impl Fn(Expr, Expr) -> Expr) -> Expr {
        balanced(terms, TERMS_PER_GROUP, add).unwrap_or(Expr::Int(0))
    }
}
