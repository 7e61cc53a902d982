//! Expressions and types.

use irta_automata::Comparison;
use irta_automata::routines::Operator;

use super::{Line, Name, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    /// Its error has been reported already.
    Missing,
    Bool(bool),
    Number(i64),
    Name(Name),
    /// Parentheses that the author wrote. The printer adds those that precedence needs.
    Group(Box<Expr>),
    /// `array[index]`
    Index(Box<[Expr; 2]>),
    /// A field of a record, or a member of a process. `Worker(1).x` has a `Call` on its left.
    Member(Box<Expr>, Name),
    /// Also of the built-in `min`, `max` and `abs`, unless the model declares that name.
    Call(Name, Vec<Expr>),
    /// `Process.function(arguments)`
    MemberCall(Box<Expr>, Name, Vec<Expr>),
    /// `[a, b]`: the elements of an array, or the fields of a record in order.
    List(Vec<Expr>),
    Unary(Unary, Box<Expr>),
    /// Applied from left to right. The operators are never `Compare`, `Minimum` or `Maximum`.
    Operations(Box<Expr>, Vec<(Operator, Expr)>),
    /// `a < b <= c` is `a < b && b <= c`.
    Comparisons(Box<Expr>, Vec<(Comparison, Expr)>),
    /// Two or more operands of `&&`.
    All(Vec<Expr>),
    /// Two or more operands of `||`.
    Any(Vec<Expr>),
    /// `condition ? a : b`
    Conditional(Box<[Expr; 3]>),
    Quantified(Quantifier, Vec<Binder>, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    Negate,
    /// `~`
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
    Sum,
}

/// `name: Type`, for each value of the type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binder {
    pub name: Name,
    pub domain: Type,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeKind {
    /// Its error has been reported already.
    Missing,
    /// A declared type, or else one of the built-in `int`, `bool`, `clock` and `channel`.
    Name(Name),
    /// `low..high`, inclusive.
    Range(Box<[Expr; 2]>),
    Record(Vec<Line<Declarator>>),
}

/// What stands between the brackets of a declared array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dimension {
    /// A length, for indices from 0; or the name of a type, for its values.
    Size(Expr),
    /// `low..high`
    Range(Expr, Expr),
}

/// `name[dimensions]`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shaped {
    pub name: Name,
    pub dimensions: Vec<Dimension>,
}

/// `name[dimensions]: Type`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declarator {
    pub shaped: Shaped,
    pub element: Type,
}

impl Expr {
    /// The expression inside any parentheses.
    pub fn bare(&self) -> &Expr {
        match &self.kind {
            ExprKind::Group(inner) => inner.bare(),
            _ => self,
        }
    }
}
