//! Expressions and types as TChecker and UPPAAL write them.

use irta_automata::{Arithmetic, Comparison};

use super::report::{Result, refuse};

/// How deeply expressions and statements may nest, in the source and in the result.
pub(crate) const MAX_DEPTH: usize = 100;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) at: usize,
    pub(crate) kind: Kind,
    depth: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Number(i64),
    Bool(bool),
    Name(String),
    Index(Box<Node>, Box<Node>),
    Member(Box<Node>, String),
    Call(String, Vec<Node>),
    /// `x'`.
    Rate(Box<Node>),
    Not(Box<Node>),
    Binary(Operator, Box<Node>, Box<Node>),
    Compare(Comparison, Box<Node>, Box<Node>),
    All(Vec<Node>),
    Any(Vec<Node>),
    Conditional(Box<[Node; 3]>),
    /// `=`, or with an operator `+=`, `++` and the like.
    Assign(Option<Operator>, Box<Node>, Box<Node>),
    Quantified(Quantifier, String, Box<Type>, Box<Node>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Arithmetic(Arithmetic),
    Power,
    Minimum,
    Maximum,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Forall,
    Exists,
    Sum,
}

#[derive(Clone, Debug)]
pub(crate) struct Type {
    pub(crate) at: usize,
    pub(crate) constant: bool,
    pub(crate) meta: bool,
    pub(crate) urgent: bool,
    pub(crate) broadcast: bool,
    pub(crate) base: Base,
}

#[derive(Clone, Debug)]
pub(crate) enum Base {
    Int,
    Range(Node, Node),
    Scalar(Node),
    Bool,
    Clock,
    Channel,
    Named(String),
}

impl Type {
    fn bounds(&self) -> Vec<&Node> {
        match &self.base {
            Base::Range(low, high) => vec![low, high],
            Base::Scalar(size) => vec![size],
            Base::Int | Base::Bool | Base::Clock | Base::Channel | Base::Named(_) => Vec::new(),
        }
    }

    /// Whether it is written with a name that passes the test.
    pub(crate) fn mentions(&self, test: &impl Fn(&str) -> bool) -> bool {
        matches!(&self.base, Base::Named(name) if test(name))
            || self.bounds().iter().any(|bound| bound.mentions(test))
    }
}

impl Node {
    pub(crate) fn new(at: usize, kind: Kind) -> Result<Node> {
        let mut node = Node { at, kind, depth: 0 };
        node.depth = 1 + node.children().iter().map(|child| child.depth).max().unwrap_or(0);
        if node.depth > MAX_DEPTH {
            refuse!(at, "this expression is nested more than {MAX_DEPTH} levels deep");
        }
        Ok(node)
    }

    fn children(&self) -> Vec<&Node> {
        match &self.kind {
            Kind::Number(_) | Kind::Bool(_) | Kind::Name(_) => Vec::new(),
            Kind::Member(inner, _) | Kind::Rate(inner) | Kind::Not(inner) => vec![inner],
            Kind::Index(left, right)
            | Kind::Binary(_, left, right)
            | Kind::Compare(_, left, right)
            | Kind::Assign(_, left, right) => vec![left, right],
            Kind::Call(_, parts) | Kind::All(parts) | Kind::Any(parts) => parts.iter().collect(),
            Kind::Conditional(parts) => parts.iter().collect(),
            Kind::Quantified(_, _, domain, body) => [domain.bounds(), vec![body]].concat(),
        }
    }

    /// Whether this node, or one inside it, passes the test.
    pub(crate) fn any(&self, test: &impl Fn(&Node) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    /// Whether it has a name, of a value or of a type, that passes the test.
    pub(crate) fn mentions(&self, test: &impl Fn(&str) -> bool) -> bool {
        self.any(&|node| match &node.kind {
            Kind::Name(name) => test(name),
            Kind::Quantified(_, _, domain, _) => matches!(&domain.base, Base::Named(name) if test(name)),
            _ => false,
        })
    }

    /// `a` for `a[i][j]`.
    pub(crate) fn without_indices(&self) -> &Node {
        match &self.kind {
            Kind::Index(array, _) => array.without_indices(),
            _ => self,
        }
    }
}
