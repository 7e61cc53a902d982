//! Moves as the text that a client hands back.

use std::fmt;

/// Each holds what follows its keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move<'t> {
    /// Such as `in P.S, Q.T`.
    Start(&'t str),
    Delay(&'t str),
    /// A label, and its number among the steps that share it unless it is the first.
    Step(&'t str),
}

impl<'t> Move<'t> {
    pub(super) fn read(code: &'t str) -> Option<Move<'t>> {
        match code.split_once(' ')? {
            ("start", rest) => Some(Move::Start(rest)),
            ("delay", rest) => Some(Move::Delay(rest)),
            ("step", rest) => Some(Move::Step(rest)),
            _ => None,
        }
    }
}

impl fmt::Display for Move<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Move::Start(rest) => write!(out, "start {rest}"),
            Move::Delay(rest) => write!(out, "delay {rest}"),
            Move::Step(rest) => write!(out, "step {rest}"),
        }
    }
}
