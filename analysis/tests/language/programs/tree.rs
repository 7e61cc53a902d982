//! A small part of the language, and its text.

use std::fmt::{self, Display};

pub(super) const PRELUDE: &str = "type Small = -20..20
type Pair = record { a: Small, v[2]: Small }
type Row[1..3] = Small
type Grid[2] = Row
type Pairs[2] = Pair
const TABLE: Grid = [[3, -1, 4], [1, -5, 9]]";

pub(super) const TABLE: [[i64; 3]; 2] = [[3, -1, 4], [1, -5, 9]];

pub(super) const GLOBALS: [(&str, Ty); 7] = [
    ("g", Ty::Small),
    ("h", Ty::Small),
    ("flag", Ty::Bool),
    ("pair", Ty::Pair),
    ("row", Ty::Row),
    ("grid", Ty::Grid),
    ("pairs", Ty::Pairs),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ty {
    Small,
    Bool,
    Pair,
    /// The field `v`, which has no name as a type.
    Two,
    Row,
    Grid,
    Pairs,
}

impl Ty {
    /// The first index and the length, or `None` for a record; then the parts' types.
    pub(super) fn parts(self) -> (Option<i64>, Vec<Ty>) {
        match self {
            Ty::Small | Ty::Bool => (None, Vec::new()),
            Ty::Pair => (None, vec![Ty::Small, Ty::Two]),
            Ty::Two => (Some(0), vec![Ty::Small; 2]),
            Ty::Row => (Some(1), vec![Ty::Small; 3]),
            Ty::Grid => (Some(0), vec![Ty::Row; 2]),
            Ty::Pairs => (Some(0), vec![Ty::Pair; 2]),
        }
    }

    pub(super) fn is_number(self) -> bool {
        matches!(self, Ty::Small | Ty::Bool)
    }
}

pub(super) const FIELDS: [&str; 2] = ["a", "v"];

#[derive(Clone, Debug)]
pub(super) enum Step {
    Index(Expr),
    Field(usize),
}

#[derive(Clone, Debug)]
pub(super) enum Expr {
    Number(i64),
    /// A name or a call, and what selects a part of it.
    Path(Box<Expr>, Vec<Step>),
    Name(String),
    Call(usize, Vec<Expr>),
    Unary(&'static str, Box<Expr>),
    Binary(&'static str, Box<[Expr; 2]>),
    Choice(Box<[Expr; 3]>),
    /// Over `0..2`.
    Quantified(&'static str, String, Box<Expr>),
    List(Vec<Expr>),
}

#[derive(Clone, Debug)]
pub(super) enum Statement {
    Declare(String, Ty, Option<Expr>),
    /// With the operator before its `=`.
    Assign(Expr, &'static str, Expr),
    Call(Expr),
    If(Vec<(Expr, Vec<Statement>)>, Vec<Statement>),
    While(Expr, Vec<Statement>),
    For(String, Expr, Expr, Vec<Statement>),
    Return(Option<Expr>),
}

#[derive(Clone, Debug)]
pub(super) struct Function {
    /// Each with whether it is a reference.
    pub(super) parameters: Vec<(String, Ty, bool)>,
    pub(super) result: Option<Ty>,
    pub(super) body: Vec<Statement>,
    pub(super) is_pure: bool,
}

pub(super) struct Program {
    pub(super) initial: Vec<Expr>,
    pub(super) functions: Vec<Function>,
    pub(super) updates: Vec<Statement>,
    /// Has no side effects.
    pub(super) probe: Expr,
}

fn joined(parts: &[impl Display], separator: &str) -> String {
    parts.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}

impl Display for Ty {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if *self == Ty::Bool { out.write_str("bool") } else { write!(out, "{self:?}") }
    }
}

impl Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expr::Number(value) => write!(out, "({value})"),
            Expr::Name(name) => out.write_str(name),
            Expr::Path(root, steps) => {
                write!(out, "{root}")?;
                steps.iter().try_for_each(|step| match step {
                    Step::Index(index) => write!(out, "[{index}]"),
                    Step::Field(field) => write!(out, ".{}", FIELDS[*field]),
                })
            }
            Expr::Call(function, arguments) => write!(out, "f{function}({})", joined(arguments, ", ")),
            Expr::Unary(operator, operand) => write!(out, "({operator}({operand}))"),
            Expr::Binary(name @ ("min" | "max"), operands) => {
                write!(out, "{name}({})", joined(&operands[..], ", "))
            }
            Expr::Binary(operator, operands) => write!(out, "({} {operator} {})", operands[0], operands[1]),
            Expr::Choice(parts) => write!(out, "({} ? {} : {})", parts[0], parts[1], parts[2]),
            Expr::Quantified(word, name, body) => write!(out, "({word} ({name}: 0..2) {body})"),
            Expr::List(parts) => write!(out, "[{}]", joined(parts, ", ")),
        }
    }
}

impl Display for Statement {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let block = |body: &[Statement]| format!("{{\n    {}\n    }}", joined(body, ";\n    "));
        match self {
            Statement::Declare(name, ty, None) => write!(out, "var {name}: {ty}"),
            Statement::Declare(name, ty, Some(value)) => write!(out, "var {name}: {ty} = {value}"),
            Statement::Assign(target, operator, value) => write!(out, "{target} {operator}= {value}"),
            Statement::Call(call) => write!(out, "{call}"),
            Statement::If(branches, otherwise) => {
                branches
                    .iter()
                    .try_for_each(|(test, body)| write!(out, "if {test} {} else ", block(body)))?;
                out.write_str(&block(otherwise))
            }
            Statement::While(test, body) => write!(out, "while {test} {}", block(body)),
            Statement::For(name, low, high, body) => {
                write!(out, "for {name} in {low}..{high} {}", block(body))
            }
            Statement::Return(None) => out.write_str("return"),
            Statement::Return(Some(value)) => write!(out, "return {value}"),
        }
    }
}

impl Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "  function probe(): -2147483648..2147483647 {{ return {} }}", self.probe)?;
        for ((name, ty), value) in GLOBALS.iter().zip(&self.initial) {
            writeln!(out, "  var {name}: {ty} = {value}")?;
        }
        for (index, Function { parameters, result, body, .. }) in self.functions.iter().enumerate() {
            let parameter = |(name, ty, is_reference): &(String, Ty, bool)| {
                format!("{}{name}: {ty}", if *is_reference { "ref " } else { "" })
            };
            let parameters = joined(&parameters.iter().map(parameter).collect::<Vec<_>>(), ", ");
            let result = result.map(|ty| format!(": {ty}")).unwrap_or_default();
            writeln!(
                out,
                "  function f{index}({parameters}){result} {{\n    {}\n  }}",
                joined(body, ";\n    ")
            )?;
        }
        Ok(())
    }
}
