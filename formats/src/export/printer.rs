//! Expressions in UPPAAL's and TChecker's syntax.
//!
//! TChecker has no `||`, no named constants, and no conditions among numbers, but it has `(if c then a else b)`.

use irta_automata::{Arithmetic, Comparison, Edge, Expr, IntId};
use rustc_hash::FxHashMap;

use crate::Format;
use crate::expr::{arithmetic, compare, constant, negated, sum};

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

/// The names that the target knows things by.
#[derive(Clone)]
pub(crate) struct Printer {
    pub(crate) format: Format,
    pub(crate) clocks: Vec<String>,
    pub(crate) ints: Vec<String>,
    /// By process, then location.
    pub(crate) locations: Vec<Vec<String>>,
    /// A constant that is not here is written as its value.
    pub(crate) constants: FxHashMap<String, String>,
    /// For an array that is stored as differences from its initial values, those values.
    pub(crate) offsets: FxHashMap<IntId, Vec<i32>>,
}

impl Printer {
    pub(crate) fn new(format: Format) -> Printer {
        let (constants, offsets) = (FxHashMap::default(), FxHashMap::default());
        Printer { format, clocks: Vec::new(), ints: Vec::new(), locations: Vec::new(), constants, offsets }
    }

    pub(crate) fn condition(&self, condition: &Expr) -> String {
        if self.format == Format::Uppaal {
            return self.term(condition, Level::Or);
        }
        match condition {
            Expr::And(parts) => self.joined(parts, " && ", |part| self.condition(part)),
            Expr::Clock(_) | Expr::Compare(..) => self.print(condition).0,
            Expr::Not(inner) if matches!(**inner, Expr::Compare(..)) => {
                self.condition(&negated((**inner).clone()))
            }
            Expr::Not(inner) => format!("{} == 0", self.term(inner, Level::Sum)),
            _ => format!("{} != 0", self.term(condition, Level::Sum)),
        }
    }

    /// The resets and updates.
    pub(crate) fn assignments(&self, edge: &Edge) -> Vec<String> {
        let resets = edge.resets.iter().map(|clock| format!("{} = 0", self.clocks[clock.index()]));
        let updates = edge.updates.iter().map(|update| {
            let Some(index) = &update.index else {
                return format!(
                    "{} = {}",
                    self.ints[update.variable.index()],
                    self.term(&update.value, Level::Or)
                );
            };
            let stored =
                arithmetic(Arithmetic::Subtract, update.value.clone(), self.offset(update.variable, index));
            format!("{} = {}", self.cell(update.variable, index), self.term(&stored, Level::Or))
        });
        resets.chain(updates).collect()
    }

    /// UPPAAL takes no truth value as a bound in an invariant, nor for a difference of clocks.
    fn bound(&self, bound: &Expr) -> String {
        match bound {
            Expr::Bool(value) => u8::from(*value).to_string(),
            Expr::Compare(..) | Expr::Not(_) | Expr::And(_) | Expr::Or(_) | Expr::At(_)
                if self.format == Format::Uppaal =>
            {
                format!("({} ? 1 : 0)", self.condition(bound))
            }
            _ => self.term(bound, Level::Sum),
        }
    }

    fn cell(&self, array: IntId, index: &Expr) -> String {
        format!("{}[{}]", self.ints[array.index()], self.term(index, Level::Or))
    }

    fn offset(&self, array: IntId, index: &Expr) -> Expr {
        let cells = (0..).zip(self.offsets.get(&array).into_iter().flatten());
        let terms =
            cells.filter(|&(cell, &offset)| offset != 0 && constant(index).is_none_or(|index| index == cell));
        let terms =
            terms.map(|(cell, &offset)| match compare(Comparison::Equal, index.clone(), Expr::Int(cell)) {
                Expr::Bool(_) => Expr::Int(offset.into()),
                selected => arithmetic(Arithmetic::Multiply, selected, Expr::Int(offset.into())),
            });
        sum(terms.collect())
    }

    fn joined(&self, parts: &[Expr], separator: &str, print: impl Fn(&Expr) -> String) -> String {
        parts.iter().map(print).collect::<Vec<_>>().join(separator)
    }

    fn term(&self, expr: &Expr, least: Level) -> String {
        if self.format == Format::TChecker {
            match expr {
                Expr::Bool(value) => return u8::from(*value).to_string(),
                Expr::Or(parts) => {
                    let none = Expr::all(parts.iter().cloned().map(negated));
                    return format!("(if {} then 0 else 1)", self.condition(&none));
                }
                Expr::And(_) | Expr::Not(_) | Expr::Compare(..) => {
                    return format!("(if {} then 1 else 0)", self.condition(expr));
                }
                _ => {}
            }
        }
        let (text, level) = self.print(expr);
        if level >= least { text } else { format!("({text})") }
    }

    fn print(&self, expr: &Expr) -> (String, Level) {
        match expr {
            Expr::Bool(value) => (value.to_string(), Level::Atom),
            Expr::Constant { name, .. } if let Some(name) = self.constants.get(name) => {
                (name.clone(), Level::Atom)
            }
            Expr::Int(value) | Expr::Constant { value, .. } => {
                (value.to_string(), if *value < 0 { Level::Prefix } else { Level::Atom })
            }
            Expr::Variable(variable) => (self.ints[variable.index()].clone(), Level::Atom),
            Expr::Element(array, index) => match self.offset(*array, index) {
                Expr::Int(0) => (self.cell(*array, index), Level::Atom),
                offset => {
                    (format!("{} + {}", self.cell(*array, index), self.term(&offset, Level::Sum)), Level::Sum)
                }
            },
            Expr::At(at) => (self.locations[at.process.index()][at.location.index()].clone(), Level::Atom),
            Expr::Clock(test) => {
                let clocks: Vec<&str> =
                    test.clocks().map(|clock| self.clocks[clock.index()].as_str()).collect();
                let bound = self.bound(&test.bound);
                (format!("{} {} {bound}", clocks.join(" - "), test.comparison), Level::Comparison)
            }
            Expr::Negate(inner) => (format!("-{}", self.term(inner, Level::Atom)), Level::Prefix),
            Expr::Not(inner) => (format!("!{}", self.term(inner, Level::Prefix)), Level::Prefix),
            Expr::Arithmetic(operator, left, right) => {
                let (level, tighter) = match operator {
                    Arithmetic::Add | Arithmetic::Subtract => (Level::Sum, Level::Product),
                    _ => (Level::Product, Level::Prefix),
                };
                (format!("{} {operator} {}", self.term(left, level), self.term(right, tighter)), level)
            }
            Expr::Compare(comparison, left, right) => {
                let (left, right) = (self.term(left, Level::Sum), self.term(right, Level::Sum));
                (format!("{left} {comparison} {right}"), Level::Comparison)
            }
            Expr::And(parts) => (self.joined(parts, " && ", |part| self.term(part, Level::And)), Level::And),
            Expr::Or(parts) => (self.joined(parts, " || ", |part| self.term(part, Level::Or)), Level::Or),
        }
    }
}
