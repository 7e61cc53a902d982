//! The grammar of expressions, with the precedence of UPPAAL 5.
//!
//! TChecker differs in three ways: `!` covers a whole comparison, `a < b < c` is a chain, and the
//! conditional is `(if c then a else b)`. UPPAAL's keywords are plain names there.

use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, Comparison};
use irta_program::tree::{Quantifier, Unary};

use super::ast::{Kind, Node};
use super::tokens::{Parser, is_name};
use crate::Format;
use crate::import::report::{Result, refuse};

#[derive(Clone, Copy, PartialEq)]
enum Infix {
    Or,
    Imply,
    Xor,
    And,
    Compare(Comparison),
    Operator(Operator),
}

const EQUALITY: u8 = 6;
const PREFIX: u8 = 13;

/// The operator, and how tightly it binds.
fn infix(token: &str) -> Option<(Infix, u8)> {
    let arithmetic = |operator| Infix::Operator(Operator::Arithmetic(operator));
    Some(match token {
        "||" | "or" => (Infix::Or, 1),
        "imply" => (Infix::Imply, 1),
        "xor" => (Infix::Xor, 1),
        "&&" | "and" => (Infix::And, 2),
        "|" => (Infix::Operator(Operator::BitOr), 3),
        "^" => (Infix::Operator(Operator::BitXor), 4),
        "&" => (Infix::Operator(Operator::BitAnd), 5),
        "==" => (Infix::Compare(Comparison::Equal), EQUALITY),
        "!=" => (Infix::Compare(Comparison::NotEqual), EQUALITY),
        "<" => (Infix::Compare(Comparison::Less), 7),
        "<=" | "=<" => (Infix::Compare(Comparison::AtMost), 7),
        ">=" => (Infix::Compare(Comparison::AtLeast), 7),
        ">" => (Infix::Compare(Comparison::Greater), 7),
        "<?" => (Infix::Operator(Operator::Minimum), 8),
        ">?" => (Infix::Operator(Operator::Maximum), 8),
        "<<" => (Infix::Operator(Operator::ShiftLeft), 9),
        ">>" => (Infix::Operator(Operator::ShiftRight), 9),
        "+" => (arithmetic(Arithmetic::Add), 10),
        "-" => (arithmetic(Arithmetic::Subtract), 10),
        "*" => (arithmetic(Arithmetic::Multiply), 11),
        "/" => (arithmetic(Arithmetic::Divide), 11),
        "%" => (arithmetic(Arithmetic::Remainder), 11),
        "**" => (Infix::Operator(Operator::Power), 12),
        _ => return None,
    })
}

impl Parser<'_> {
    pub(crate) fn expression(&mut self) -> Result<Node> {
        self.nested(|parser| {
            let start = parser.position();
            let left = parser.binary(1)?;
            let at = left.at;
            if parser.has_ungrouped(start, "||") {
                parser.note_older_reading(start, &["and"], "||", at);
            }
            if parser.eat("?") {
                let then = parser.expression()?;
                parser.expect(":")?;
                let otherwise = parser.expression()?;
                parser.note_older_reading(start, &["and", "or", "imply"], "?", at);
                return Node::new(at, Kind::Conditional(Box::new([left, then, otherwise])));
            }
            let operator = match (parser.peek(), parser.peek().strip_suffix('=').and_then(infix)) {
                ("=" | ":=", _) => None,
                (_, Some((Infix::Operator(operator), _))) => Some(operator),
                _ => return Ok(left),
            };
            parser.take();
            Node::new(at, Kind::Assign(operator, Box::new([left, parser.expression()?])))
        })
    }

    /// One expression or more, with commas between them.
    pub(crate) fn sequence(&mut self) -> Result<Node> {
        let mut parts = self.list(Self::expression)?;
        if parts.len() == 1 { Ok(parts.remove(0)) } else { Node::new(parts[0].at, Kind::Sequence(parts)) }
    }

    /// Before UPPAAL 5, the operators that are words bound less tightly than all those that are symbols.
    fn note_older_reading(&self, start: usize, words: &[&str], symbol: &str, at: usize) {
        let word = words.iter().find(|word| self.has_ungrouped(start, word));
        if let Some(word) = word.filter(|_| self.format == Format::Uppaal) {
            let message =
                format!("`{word}` is read as in UPPAAL 5, where it binds more tightly than `{symbol}`");
            self.notes.add(at, message + "; in older versions it binds less tightly");
        }
    }

    fn next_infix(&self, least: u8) -> Option<(Infix, u8)> {
        infix(self.peek()).filter(|&(_, level)| level >= least)
    }

    fn binary(&mut self, least: u8) -> Result<Node> {
        let mut left = self.prefixed()?;
        while let Some((operator, level)) = self.next_infix(least) {
            let at = left.at;
            self.take();
            let operand = |parser: &mut Self| parser.nested(|parser| parser.binary(level + 1));
            let right = operand(self)?;
            let not = |node: Node| Node::new(node.at, Kind::Unary(Unary::Not, Box::new(node)));
            let kind = match operator {
                Infix::And | Infix::Or => {
                    let mut parts = vec![left, right];
                    while self.next_infix(level) == Some((operator, level)) {
                        self.take();
                        parts.push(operand(self)?);
                    }
                    if operator == Infix::And { Kind::All(parts) } else { Kind::Any(parts) }
                }
                Infix::Imply => Kind::Imply(Box::new([left, right])),
                Infix::Xor => {
                    Kind::Comparisons(Box::new(not(left)?), vec![(Comparison::NotEqual, not(right)?)])
                }
                Infix::Compare(comparison) => {
                    let mut rest = vec![(comparison, right)];
                    if let (Format::TChecker, Some((Infix::Compare(next), _))) =
                        (self.format, infix(self.peek()))
                    {
                        self.take();
                        rest.push((next, operand(self)?));
                    }
                    Kind::Comparisons(Box::new(left), rest)
                }
                Infix::Operator(operator) => {
                    let mut rest = vec![(operator, right)];
                    // The others become nested calls or parentheses, so each counts as a level.
                    let chains = !matches!(operator, Operator::Minimum | Operator::Maximum | Operator::Power);
                    while chains && let Some((Infix::Operator(next), _)) = self.next_infix(level) {
                        self.take();
                        rest.push((next, operand(self)?));
                    }
                    Kind::Operations(Box::new(left), rest)
                }
            };
            left = Node::new(at, kind)?;
        }
        // UPPAAL 3 reads it as `>=`, and most people as an implication.
        if self.peek() == "=>" {
            refuse!(self.at(), "`=>` has two readings; write `imply` or `>=`");
        }
        Ok(left)
    }

    fn prefixed(&mut self) -> Result<Node> {
        let (at, token) = (self.at(), self.peek());
        let is_word = token == "not" && self.format == Format::Uppaal;
        if !is_word && !matches!(token, "!" | "-" | "+" | "~" | "++" | "--") {
            return self.postfixed();
        }
        self.take();
        let level = if token == "!" && self.format == Format::TChecker { EQUALITY } else { PREFIX };
        let operand = self.nested(|parser| parser.binary(level))?;
        if is_word && infix(self.peek()).is_some() && !is_name(self.peek()) {
            let message = format!("`not` is read as in UPPAAL 5, where it ends before `{}`", self.peek());
            self.notes.add(at, message + "; in older versions it reaches further");
        }
        let kind = match token {
            "+" => return Ok(operand),
            "-" => Kind::Unary(Unary::Negate, Box::new(operand)),
            "~" => Kind::Unary(Unary::Complement, Box::new(operand)),
            "++" | "--" => {
                Kind::Assign(Some(step(token)), Box::new([operand, Node::new(at, Kind::Number(1))?]))
            }
            _ => Kind::Unary(Unary::Not, Box::new(operand)),
        };
        Node::new(at, kind)
    }

    pub(crate) fn postfixed(&mut self) -> Result<Node> {
        let mut node = self.primary()?;
        while matches!(self.peek(), "[" | "." | "'" | "++" | "--") {
            let at = node.at;
            let kind = match self.take() {
                "[" => Kind::Index(Box::new([node, self.closed_by("]")?])),
                "." if self.look(1) == "(" => self.member_call(node)?,
                "." => Kind::Member(Box::new(node), self.name()?),
                "'" => Kind::Rate(Box::new(node)),
                token => Kind::Step(step(token), Box::new(node)),
            };
            node = Node::new(at, kind)?;
        }
        Ok(node)
    }

    fn member_call(&mut self, process: Node) -> Result<Kind> {
        let name = self.name()?;
        self.take();
        Ok(Kind::MemberCall(Box::new(process), name.into(), self.arguments()?))
    }

    pub(crate) fn closed_by(&mut self, closer: &str) -> Result<Node> {
        let node = self.expression()?;
        self.expect(closer)?;
        Ok(node)
    }

    /// What follows the opening parenthesis of a call.
    pub(crate) fn arguments(&mut self) -> Result<Vec<Node>> {
        let arguments = if self.peek() == ")" { Vec::new() } else { self.list(Self::expression)? };
        self.expect(")")?;
        Ok(arguments)
    }

    fn primary(&mut self) -> Result<Node> {
        let (at, token) = (self.at(), self.peek());
        let is_number = token.starts_with(|first: char| first.is_ascii_digit());
        if !is_number && !is_name(token) && token != "(" && !token.starts_with('"') {
            return self.expected("an expression");
        }
        self.take();
        let kind = match (self.format, token) {
            _ if token.starts_with('"') => Kind::Unsupported("strings are not supported".into()),
            _ if is_number && token.contains(['.', 'e', 'E']) => {
                Kind::Unsupported("floating-point numbers are not supported".into())
            }
            _ if is_number => match token.parse() {
                Ok(number) => Kind::Number(number),
                Err(_) => refuse!(at, "this number does not fit in 64 bits"),
            },
            (Format::TChecker, "(") if self.eat("if") => Kind::Conditional(Box::new([
                self.closed_by("then")?,
                self.closed_by("else")?,
                self.closed_by(")")?,
            ])),
            (_, "(") => {
                let inner = self.sequence()?;
                return self.expect(")").map(|()| inner);
            }
            (Format::Uppaal, "true" | "false") => Kind::Bool(token == "true"),
            (Format::Uppaal, "spawn") if is_name(self.peek()) && self.look(1) == "(" => {
                self.nested(Self::primary)?;
                Kind::Unsupported("dynamic templates are not supported".into())
            }
            (Format::Uppaal, "forall") => self.quantified(Quantifier::Forall)?,
            (Format::Uppaal, "exists") => self.quantified(Quantifier::Exists)?,
            (Format::Uppaal, "sum") if self.peek() == "(" && self.look(2) == ":" => {
                self.quantified(Quantifier::Sum)?
            }
            (Format::Uppaal, _) if self.eat("(") => Kind::Call(token.to_owned(), self.arguments()?),
            _ => Kind::Name(token.to_owned()),
        };
        Node::new(at, kind)
    }

    fn quantified(&mut self, quantifier: Quantifier) -> Result<Kind> {
        self.expect("(")?;
        // The way to a bound within the type takes as much stack as a further level.
        let binder = self.nested(Self::binder)?;
        self.expect(")")?;
        Ok(Kind::Quantified(quantifier, Box::new(binder), Box::new(self.expression()?)))
    }
}

/// What `++` or `--` does.
fn step(token: &str) -> Operator {
    Operator::Arithmetic(if token == "++" { Arithmetic::Add } else { Arithmetic::Subtract })
}
