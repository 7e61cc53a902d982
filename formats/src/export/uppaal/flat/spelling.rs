//! Flat expressions as trees with UPPAAL's names.

use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, ClockId, Edge, Expr, IntId};
use irta_program::tree::{self, ExprKind, Unary};
use rustc_hash::FxHashMap;

use crate::export::uppaal::dialect::{
    as_number, assignment, comparison, expr, indexed, joined, named, number, operation, unary,
};

#[derive(Clone, Default)]
pub(super) struct Spelling {
    pub(super) clocks: Vec<String>,
    pub(super) ints: Vec<String>,
    /// By process, then location.
    pub(super) locations: Vec<Vec<String>>,
    pub(super) constants: FxHashMap<String, String>,
    /// The clock whose test stands for `deadlock`.
    pub(super) deadlock: Option<ClockId>,
}

impl Spelling {
    pub(super) fn clock(&self, clock: ClockId) -> tree::Expr {
        named(&self.clocks[clock.index()])
    }

    fn cell(&self, variable: IntId, index: Option<&Expr>) -> tree::Expr {
        index.into_iter().fold(named(&self.ints[variable.index()]), |array, it| indexed(array, self.expr(it)))
    }

    /// The resets and updates.
    pub(super) fn assignments(&self, edge: &Edge) -> Vec<tree::Update> {
        let resets = edge.resets.iter().map(|&clock| assignment(self.clock(clock), number(0)));
        let updates = edge.updates.iter();
        let updates =
            updates.map(|it| assignment(self.cell(it.variable, it.index.as_ref()), self.expr(&it.value)));
        resets.chain(updates).collect()
    }

    pub(super) fn expr(&self, flat: &Expr) -> tree::Expr {
        let each = |parts: &[Expr]| parts.iter().map(|part| self.expr(part)).collect();
        match flat {
            Expr::Bool(value) => expr(ExprKind::Bool(*value)),
            Expr::Int(value) => number(*value),
            Expr::Constant { name, value } => self.constants.get(name).map_or(number(*value), |it| named(it)),
            Expr::Variable(variable) => self.cell(*variable, None),
            Expr::Element(array, index) => self.cell(*array, Some(index)),
            Expr::At(at) => named(&self.locations[at.process.index()][at.location.index()]),
            Expr::Clock(test) if Some(test.clock) == self.deadlock => {
                // The clock is above 0 in a deadlock.
                if test.comparison.holds(1, 0) {
                    named("deadlock")
                } else {
                    unary(Unary::Not, named("deadlock"))
                }
            }
            Expr::Clock(test) => {
                let minus = |clock, minus| {
                    operation(clock, Operator::Arithmetic(Arithmetic::Subtract), self.clock(minus))
                };
                let clocks = test.minus.into_iter().fold(self.clock(test.clock), minus);
                comparison(clocks, test.comparison, self.bound(&test.bound))
            }
            Expr::Negate(inner) => unary(Unary::Negate, self.expr(inner)),
            Expr::Not(inner) => unary(Unary::Not, self.expr(inner)),
            Expr::Arithmetic(operator, left, right) => {
                operation(self.expr(left), Operator::Arithmetic(*operator), self.expr(right))
            }
            Expr::Compare(how, left, right) => comparison(self.expr(left), *how, self.expr(right)),
            Expr::And(parts) => joined(true, each(parts)),
            Expr::Or(parts) => joined(false, each(parts)),
        }
    }

    pub(super) fn bound(&self, bound: &Expr) -> tree::Expr {
        match bound {
            Expr::Bool(value) => number((*value).into()),
            Expr::Compare(..) | Expr::Not(_) | Expr::And(_) | Expr::Or(_) | Expr::At(_) | Expr::Clock(_) => {
                as_number(self.expr(bound))
            }
            Expr::Int(_)
            | Expr::Constant { .. }
            | Expr::Variable(_)
            | Expr::Element(..)
            | Expr::Negate(_)
            | Expr::Arithmetic(..) => self.expr(bound),
        }
    }
}
