//! The questions that both tools share with irta.

use irta_automata::Expr;

/// A `reaches` or `avoids` assertion: UPPAAL's `E<> condition` or `A[] !condition`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    /// True for `reaches`, and false for `avoids`.
    pub reaches: bool,
    /// The states to reach or to avoid.
    pub condition: Expr,
    /// Text for people, to go with the query.
    pub comment: String,
}
