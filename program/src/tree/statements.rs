//! What functions and edges do.

use irta_automata::routines::Operator;

use super::{Constant, Expr, Line, Name, Span, Type, Variable};

pub type Statement = Line<StatementKind>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StatementKind {
    /// Visible from here to the end of the block.
    Variable(Variable),
    Constant(Constant),
    Update(Update),
    Reset(Vec<Reset>),
    /// `if`, each `else if`, and what `else` does.
    If(Vec<(Expr, Vec<Statement>)>, Vec<Statement>),
    While(Expr, Vec<Statement>),
    /// `for name in values`. The ends of a range may be variable, and are evaluated once.
    For(Name, Type, Vec<Statement>),
    Return(Option<Expr>),
    /// Only its comments.
    Comment,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Update {
    /// `target = value`, or with an operator `target += value` and the like.
    Assign { target: Expr, operator: Option<Operator>, value: Expr },
    /// An `ExprKind::Call`.
    Call(Expr),
}

/// `clock` or `clock = value`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reset {
    pub clock: Expr,
    pub value: Option<Expr>,
}

impl Update {
    pub fn span(&self) -> Span {
        match self {
            Update::Assign { target, value, .. } => target.span.cover(value.span),
            Update::Call(call) => call.span,
        }
    }
}
