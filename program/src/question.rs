//! An assertion or a measure, on the flat model.

use irta_automata::{ClockId, Expr, Extremum, Runs};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Question {
    Reaches(Expr),
    Avoids(Expr),
    Liveness(Liveness),
    Measure(Measure),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Liveness {
    Eventually { trigger: Option<Quoted<Expr>>, goal: Quoted<Expr>, within: Option<i64>, runs: Runs },
    Sustains(Quoted<Expr>, Runs),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Measure {
    Bound { extremum: Extremum, quantity: Quoted<Quantity>, condition: Option<Quoted<Expr>> },
    Delay { from: Quoted<Expr>, to: Quoted<Expr> },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Quantity {
    Clock(ClockId),
    /// An expression without clocks.
    Integer(Expr),
}

/// A part of a question, with its text on one line for the answer to quote.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quoted<Flat> {
    pub flat: Flat,
    pub text: String,
}
