//! Expressions in TChecker's syntax.
//!
//! TChecker has no `||`, no named constants, and no conditions among numbers, but it has `(if c then a else b)`.

use irta_automata::{Arithmetic, Comparison, Edge, Expr, IntId};
use rustc_hash::FxHashMap;

use crate::expr::{arithmetic, compare, constant, negated};

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Sum,
    Product,
    Prefix,
    Atom,
}

/// The names that the target knows things by.
#[derive(Default)]
pub(super) struct Printer {
    pub(super) clocks: Vec<String>,
    pub(super) ints: Vec<String>,
    /// By process, then location.
    pub(super) locations: Vec<Vec<String>>,
    /// For an array that is stored as differences from its initial values, those values.
    pub(super) offsets: FxHashMap<IntId, Vec<i32>>,
}

impl Printer {
    pub(super) fn condition(&self, condition: &Expr) -> String {
        match condition {
            Expr::And(parts) => Vec::from_iter(parts.iter().map(|part| self.condition(part))).join(" && "),
            Expr::Clock(test) => {
                let clocks = Vec::from_iter(test.clocks().map(|clock| self.clocks[clock.index()].as_str()));
                format!("{} {} {}", clocks.join(" - "), test.comparison, self.term(&test.bound, Level::Sum))
            }
            Expr::Compare(comparison, left, right) => {
                format!("{} {comparison} {}", self.term(left, Level::Sum), self.term(right, Level::Sum))
            }
            Expr::Not(inner) if matches!(**inner, Expr::Compare(..)) => {
                self.condition(&negated((**inner).clone()))
            }
            Expr::Not(inner) => format!("{} == 0", self.term(inner, Level::Sum)),
            _ => format!("{} != 0", self.term(condition, Level::Sum)),
        }
    }

    /// The resets and updates.
    pub(super) fn assignments(&self, edge: &Edge) -> Vec<String> {
        let resets = edge.resets.iter().map(|clock| format!("{} = 0", self.clocks[clock.index()]));
        let updates = edge.updates.iter().map(|update| {
            let Some(index) = &update.index else {
                return format!(
                    "{} = {}",
                    self.ints[update.variable.index()],
                    self.term(&update.value, Level::Sum)
                );
            };
            let stored =
                arithmetic(Arithmetic::Subtract, update.value.clone(), self.offset(update.variable, index));
            format!("{} = {}", self.cell(update.variable, index), self.term(&stored, Level::Sum))
        });
        resets.chain(updates).collect()
    }

    fn cell(&self, array: IntId, index: &Expr) -> String {
        format!("{}[{}]", self.ints[array.index()], self.term(index, Level::Sum))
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
        Expr::sum(terms.collect(), |total, term| arithmetic(Arithmetic::Add, total, term))
    }

    fn term(&self, expr: &Expr, least: Level) -> String {
        let (text, level) = self.print(expr);
        if level >= least { text } else { format!("({text})") }
    }

    fn print(&self, expr: &Expr) -> (String, Level) {
        match expr {
            Expr::Bool(value) => (u8::from(*value).to_string(), Level::Atom),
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
            Expr::Negate(inner) => (format!("-{}", self.term(inner, Level::Atom)), Level::Prefix),
            Expr::Arithmetic(operator, left, right) => {
                let (level, tighter) = match operator {
                    Arithmetic::Add | Arithmetic::Subtract => (Level::Sum, Level::Product),
                    _ => (Level::Product, Level::Prefix),
                };
                (format!("{} {operator} {}", self.term(left, level), self.term(right, tighter)), level)
            }
            Expr::Or(parts) => {
                let none = Expr::all(parts.iter().cloned().map(negated));
                (format!("(if {} then 0 else 1)", self.condition(&none)), Level::Atom)
            }
            Expr::And(_) | Expr::Not(_) | Expr::Compare(..) | Expr::Clock(_) => {
                (format!("(if {} then 1 else 0)", self.condition(expr)), Level::Atom)
            }
        }
    }
}
