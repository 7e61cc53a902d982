//! The questions that both tools share with irta.

use irta_automata::Expr;

/// A `reaches` or `avoids` assertion: UPPAAL's `E<> condition` or `A[] !condition`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub reaches: bool,
    pub condition: Expr,
    pub comment: String,
}
