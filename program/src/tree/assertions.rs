//! What is asked about the states and runs of one automaton.

pub use irta_automata::{Extremum, Runs};

use super::Expr;

/// An assertion or a measure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Assertion {
    Reaches(Expr),
    Avoids(Expr),
    /// `[after trigger] eventually goal [within N] [if time diverges]`
    Eventually {
        trigger: Option<Expr>,
        goal: Expr,
        within: Option<Expr>,
        runs: Runs,
    },
    Sustains(Expr, Runs),
    /// `measure A max quantity [when condition]`, or with `min`.
    Bound {
        extremum: Extremum,
        quantity: Expr,
        condition: Option<Expr>,
    },
    /// `measure A delay from p to q`
    Delay {
        from: Expr,
        to: Expr,
    },
    /// Only its comments.
    Comment,
}

impl Assertion {
    pub fn is_measure(&self) -> bool {
        matches!(self, Assertion::Bound { .. } | Assertion::Delay { .. })
    }

    /// Its expressions in the order of the text, each with the keywords before it.
    pub fn clauses(&self) -> Vec<(&'static str, &Expr)> {
        let clauses = match self {
            Assertion::Reaches(condition) => vec![("reaches", Some(condition))],
            Assertion::Avoids(condition) => vec![("avoids", Some(condition))],
            Assertion::Eventually { trigger, goal, within, .. } => {
                vec![("after", trigger.as_ref()), ("eventually", Some(goal)), ("within", within.as_ref())]
            }
            Assertion::Sustains(condition, _) => vec![("sustains", Some(condition))],
            Assertion::Bound { extremum, quantity, condition } => {
                let word = if *extremum == Extremum::Max { "max" } else { "min" };
                vec![(word, Some(quantity)), ("when", condition.as_ref())]
            }
            Assertion::Delay { from, to } => vec![("delay from", Some(from)), ("to", Some(to))],
            Assertion::Comment => Vec::new(),
        };
        clauses.into_iter().filter_map(|(words, expr)| Some((words, expr?))).collect()
    }
}
