//! Expressions, types, declarations and statements as TChecker and UPPAAL write them.

use irta_automata::Comparison;
use irta_automata::routines::Operator;
use irta_program::tree::{Line, Quantifier, Unary};

use crate::import::report::{Refusal, Result, refuse};

/// How deeply expressions, types and statements may nest.
pub(crate) const MAX_DEPTH: usize = 100;
/// Below the limit of the language, so that the result can be read.
const MAX_HEIGHT: usize = 240;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) at: usize,
    pub(crate) kind: Kind,
    depth: usize,
    /// Like `depth`, where each operator of `a + b + c` is a level.
    height: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Number(i64),
    Bool(bool),
    Name(String),
    Index(Box<[Node; 2]>),
    Member(Box<Node>, String),
    Call(String, Vec<Node>),
    /// `Process.function(arguments)`
    MemberCall(Box<Node>, Box<str>, Vec<Node>),
    /// `x'`
    Rate(Box<Node>),
    Unary(Unary, Box<Node>),
    /// Operators of one precedence, from left to right.
    Operations(Box<Node>, Vec<(Operator, Node)>),
    /// More than one only in TChecker's `a < b < c`.
    Comparisons(Box<Node>, Vec<(Comparison, Node)>),
    All(Vec<Node>),
    Any(Vec<Node>),
    Imply(Box<[Node; 2]>),
    Conditional(Box<[Node; 3]>),
    /// `=`, or with an operator `+=`, `++i` and the like.
    Assign(Option<Operator>, Box<[Node; 2]>),
    /// `i++` or `i--`.
    Step(Operator, Box<Node>),
    /// Two or more with commas between them. The value is that of the last.
    Sequence(Vec<Node>),
    Quantified(Quantifier, Box<Binder>, Box<Node>),
    /// An initialiser in braces, whose parts may name their fields.
    List(Vec<(Option<String>, Node)>),
    /// Why it has no translation. That matters only if the model uses it.
    Unsupported(String),
}

/// `name : type`
#[derive(Clone, Debug)]
pub(crate) struct Binder {
    pub(crate) name: String,
    pub(crate) domain: Type,
    pub(crate) at: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Type {
    pub(crate) at: usize,
    pub(crate) constant: bool,
    pub(crate) meta: bool,
    pub(crate) base: Base,
}

#[derive(Clone, Debug)]
pub(crate) enum Base {
    Int,
    /// Any number of 32 bits.
    Wide,
    Range(Box<[Node; 2]>),
    Scalar(Box<Node>),
    Bool,
    Clock,
    Channel {
        urgent: bool,
        broadcast: bool,
    },
    Void,
    Struct(Vec<Line<Declarators>>),
    Named(String),
    Unsupported(&'static str),
}

/// `type a, b[2] = value`
#[derive(Clone, Debug)]
pub(crate) struct Declarators {
    pub(crate) written: Type,
    pub(crate) names: Vec<Declarator>,
}

#[derive(Clone, Debug)]
pub(crate) struct Declarator {
    pub(crate) name: String,
    pub(crate) dimensions: Vec<Dimension>,
    pub(crate) initial: Option<Node>,
    pub(crate) at: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Dimension {
    /// A size, or the name of a type.
    Size(Node),
    Type(Type),
}

pub(crate) struct Parameter {
    pub(crate) written: Type,
    pub(crate) by_reference: bool,
    pub(crate) declarator: Declarator,
}

pub(crate) enum Declaration {
    Variables(Declarators),
    Typedef(Declarators),
    Function(Function),
    /// Names whose declaration cannot be read, each with its place.
    Refused(Vec<(String, usize)>, Refusal),
    /// Only its comments.
    Comment,
}

pub(crate) struct Function {
    pub(crate) result: Type,
    pub(crate) name: String,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) body: Block,
    pub(crate) at: usize,
}

pub(crate) type Block = Vec<Line<Statement>>;

pub(crate) enum Statement {
    Declaration(Declaration),
    Expression(Node),
    Block(Block),
    /// `if`, each `else if`, and what `else` does.
    If(Vec<(Node, Block)>, Block),
    /// Also `while`.
    For {
        start: Option<Node>,
        condition: Option<Node>,
        step: Option<Node>,
        body: Block,
        at: usize,
    },
    DoWhile(Block, Node),
    ForEach(Binder, Block),
    Return(Option<Node>, usize),
    Assert(Node),
}

impl Type {
    pub(crate) fn plain(at: usize, base: Base) -> Type {
        Type { at, constant: false, meta: false, base }
    }

    fn depth(&self) -> usize {
        match &self.base {
            Base::Range(ends) => ends[0].depth.max(ends[1].depth),
            Base::Scalar(size) => size.depth,
            Base::Struct(_) => MAX_DEPTH / 2,
            Base::Int | Base::Wide | Base::Bool | Base::Clock | Base::Channel { .. } | Base::Void => 0,
            Base::Named(_) | Base::Unsupported(_) => 0,
        }
    }
}

impl Node {
    pub(crate) fn new(at: usize, kind: Kind) -> Result<Node> {
        let of_domain = if let Kind::Quantified(_, binder, _) = &kind { binder.domain.depth() } else { 0 };
        let mut node = Node { at, kind, depth: 0, height: 0 };
        node.depth = 1 + node.children().iter().map(|child| child.depth).fold(of_domain, usize::max);
        if node.depth > MAX_DEPTH {
            refuse!(at, "this expression is nested more than {MAX_DEPTH} levels deep");
        }
        let levels = if let Kind::Operations(_, rest) = &node.kind { rest.len() } else { 1 };
        node.height = levels + node.children().iter().map(|child| child.height).fold(of_domain, usize::max);
        if node.height > MAX_HEIGHT {
            refuse!(
                at,
                "this expression is nested more than {MAX_HEIGHT} levels deep, counting each operator"
            );
        }
        Ok(node)
    }

    pub(crate) fn children(&self) -> Vec<&Node> {
        fn chain<'n, T>(first: &'n Node, rest: &'n [(T, Node)]) -> Vec<&'n Node> {
            std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand)).collect()
        }
        match &self.kind {
            Kind::Number(_) | Kind::Bool(_) | Kind::Name(_) | Kind::Unsupported(_) => Vec::new(),
            Kind::Member(inner, _) | Kind::Rate(inner) | Kind::Unary(_, inner) => vec![inner],
            Kind::Step(_, inner) | Kind::Quantified(_, _, inner) => vec![inner],
            Kind::Index(pair) | Kind::Imply(pair) | Kind::Assign(_, pair) => pair.iter().collect(),
            Kind::Operations(first, rest) => chain(first, rest),
            Kind::Comparisons(first, rest) => chain(first, rest),
            Kind::Call(_, parts) | Kind::All(parts) | Kind::Any(parts) | Kind::Sequence(parts) => {
                parts.iter().collect()
            }
            Kind::MemberCall(process, _, arguments) => [&**process].into_iter().chain(arguments).collect(),
            Kind::Conditional(parts) => parts.iter().collect(),
            Kind::List(parts) => parts.iter().map(|(_, part)| part).collect(),
        }
    }

    /// Whether this node, or one inside it, passes the test.
    pub(crate) fn any(&self, test: &impl Fn(&Kind) -> bool) -> bool {
        test(&self.kind) || self.children().into_iter().any(|child| child.any(test))
    }

    /// `a` for `a[i].b`.
    pub(crate) fn root(&self) -> Option<&str> {
        if let Kind::Name(name) = &self.kind {
            return Some(name);
        }
        matches!(self.kind, Kind::Index(_) | Kind::Member(..)).then(|| self.children()[0].root())?
    }
}
