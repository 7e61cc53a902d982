//! Expressions, with as few parentheses as they need.

use std::fmt;

use super::Printer;
use crate::{Arithmetic, Automaton, ClockTest, Comparison, Expr, ProcessId};

/// How tightly an expression binds. All comparisons share a level, because they form chains.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// A computed variable whose name has an operator outside all brackets.
    Unknown,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

impl Expr {
    /// The expression as an assertion writes it: what a process declares is `Process.name`.
    pub fn display<'a>(&'a self, model: &'a Automaton) -> impl fmt::Display + 'a {
        fmt::from_fn(move |out| Printer { model, inside: None, out }.expr(self))
    }

    /// The expression as it is written inside `process`.
    pub fn display_in<'a>(&'a self, model: &'a Automaton, process: ProcessId) -> impl fmt::Display + 'a {
        fmt::from_fn(move |out| Printer { model, inside: Some(process), out }.expr(self))
    }

    fn level(&self, model: &Automaton) -> Level {
        match self {
            Expr::Variable(id) if model.ints[id.index()].is_computed() => {
                level_of(&model.ints[id.index()].name)
            }
            Expr::Or(_) => Level::Or,
            Expr::And(_) => Level::And,
            Expr::Clock(_) | Expr::Compare(..) => Level::Comparison,
            Expr::Int(i64::MIN) | Expr::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, ..) => Level::Sum,
            Expr::Arithmetic(..) => Level::Product,
            Expr::Int(..0) | Expr::Negate(_) | Expr::Not(_) => Level::Prefix,
            _ => Level::Atom,
        }
    }
}

fn level_of(written: &str) -> Level {
    let mut depth = 0;
    let is_postfix = written.chars().all(|character| {
        depth += i32::from("([".contains(character)) - i32::from(")]".contains(character));
        depth > 0 || character.is_alphanumeric() || "_.)]".contains(character)
    });
    if is_postfix { Level::Atom } else { Level::Unknown }
}

impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Comparison::Less => "<",
            Comparison::AtMost => "<=",
            Comparison::Equal => "==",
            Comparison::NotEqual => "!=",
            Comparison::AtLeast => ">=",
            Comparison::Greater => ">",
        })
    }
}

impl fmt::Display for Arithmetic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Arithmetic::Add => "+",
            Arithmetic::Subtract => "-",
            Arithmetic::Multiply => "*",
            Arithmetic::Divide => "/",
            Arithmetic::Remainder => "%",
        })
    }
}

impl Printer<'_, '_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> fmt::Result {
        match expr {
            Expr::Bool(value) => write!(self.out, "{value}"),
            // Its magnitude is no 64-bit literal.
            Expr::Int(i64::MIN) => write!(self.out, "{} - 1", i64::MIN + 1),
            Expr::Int(value) => write!(self.out, "{value}"),
            Expr::Constant { name, .. } => self.name(name),
            Expr::Variable(variable) => self.variable(*variable),
            Expr::Element(variable, index) => {
                self.variable(*variable)?;
                self.index(index)
            }
            Expr::At(at) => self.owned_name(Some(at.process), &self.model.location(*at).name),
            Expr::Clock(test) => self.clock_test(test),
            Expr::Negate(inner) => {
                self.text("-")?;
                self.operand(inner, Level::Atom)
            }
            Expr::Not(inner) => {
                self.text("!")?;
                self.operand(inner, Level::Prefix)
            }
            Expr::Arithmetic(operator, left, right) => {
                let level = expr.level(self.model);
                self.operand(left, level)?;
                write!(self.out, " {operator} ")?;
                self.operand(right, if level == Level::Sum { Level::Product } else { Level::Prefix })
            }
            Expr::Compare(comparison, left, right) => {
                self.operand(left, Level::Sum)?;
                write!(self.out, " {comparison} ")?;
                self.operand(right, Level::Sum)
            }
            Expr::And(parts) if parts.is_empty() => self.text("true"),
            Expr::Or(parts) if parts.is_empty() => self.text("false"),
            Expr::And(parts) => self.conjunction(parts),
            Expr::Or(parts) => parts.iter().enumerate().try_for_each(|(index, part)| {
                self.text(if index == 0 { "" } else { " || " })?;
                self.operand(part, Level::Or)
            }),
        }
    }

    pub(super) fn index(&mut self, index: &Expr) -> fmt::Result {
        self.text("[")?;
        self.expr(index)?;
        self.text("]")
    }

    fn operand(&mut self, expr: &Expr, least: Level) -> fmt::Result {
        if expr.level(self.model) >= least {
            return self.expr(expr);
        }
        self.text("(")?;
        self.expr(expr)?;
        self.text(")")
    }

    fn clock_test(&mut self, test: &ClockTest) -> fmt::Result {
        let (count, bound) = counter_and_bound(&test.bound);
        if let Some(count) = count {
            self.operand(count, Level::Sum)?;
            self.text(" + ")?;
        }
        self.clock(test.clock)?;
        if let Some(minus) = test.minus {
            self.text(" - ")?;
            self.clock(minus)?;
        }
        write!(self.out, " {} ", test.comparison)?;
        self.operand(bound, Level::Sum)
    }

    fn conjunction(&mut self, parts: &[Expr]) -> fmt::Result {
        let mut separator = "";
        for (index, part) in parts.iter().enumerate() {
            self.text(separator)?;
            match parts.get(index + 1).and_then(|next| chain_start(part, next)) {
                Some((bound, comparison)) => {
                    self.operand(bound, Level::Sum)?;
                    write!(self.out, " {comparison} ")?;
                    separator = "";
                }
                None => {
                    self.operand(part, Level::And)?;
                    separator = " && ";
                }
            }
        }
        Ok(())
    }
}

/// A clock's bound of the form `-count + bound` is written as `count + clock ~ bound`.
fn counter_and_bound(whole: &Expr) -> (Option<&Expr>, &Expr) {
    match whole {
        Expr::Arithmetic(Arithmetic::Add, left, bound) if let Expr::Negate(count) = &**left => {
            (Some(count), bound)
        }
        _ => (None, whole),
    }
}

/// Where `lower` and `upper` bound the same thing, what to write before `upper` to say both.
fn chain_start<'a>(lower: &'a Expr, upper: &Expr) -> Option<(&'a Expr, Comparison)> {
    let (bound, from, to) = match (lower, upper) {
        (Expr::Clock(lower), Expr::Clock(upper))
            if (lower.clock, lower.minus) == (upper.clock, upper.minus)
                && counter_and_bound(&lower.bound).0 == counter_and_bound(&upper.bound).0 =>
        {
            (counter_and_bound(&lower.bound).1, lower.comparison.mirrored(), upper.comparison)
        }
        (Expr::Compare(from, left, right), Expr::Compare(to, subject, _))
            if matches!(**subject, Expr::Variable(_)) =>
        {
            if left == subject {
                (&**right, from.mirrored(), *to)
            } else if right == subject {
                (&**left, *from, *to)
            } else {
                return None;
            }
        }
        _ => return None,
    };
    let rises = |comparison| matches!(comparison, Comparison::Less | Comparison::AtMost);
    (rises(from) && rises(to)).then_some((bound, from))
}
