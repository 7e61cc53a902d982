//! Puts an update in terms of the state before its step, so that a guard can speak of it.

use irta_automata::{Arithmetic, Comparison, Expr, IntId, Update};
use rustc_hash::FxHashSet;

use crate::expr::{arithmetic, compare, negated, walk};

/// The operators of an expression that is still rewritten. Substitution can double them at each update.
const MAX_SIZE: usize = 1000;

pub(super) fn is_small(expr: &Expr) -> bool {
    let mut size = 0;
    walk(expr, &mut |_, _| size += 1);
    size <= MAX_SIZE
}

/// The earlier updates of a step.
pub(super) struct Past {
    /// In terms of the state before the step.
    pub(super) done: Vec<Update>,
    /// The variables whose present value cannot be put in those terms.
    pub(super) unknown: FxHashSet<IntId>,
}

impl Past {
    pub(super) fn before(&self, update: &Update) -> Option<Update> {
        if self.done.len() >= MAX_SIZE {
            return None;
        }
        let index = update.index.as_ref().map_or(Some(None), |index| self.rewind(index).map(Some))?;
        Some(Update { variable: update.variable, index, value: self.rewind(&update.value)? })
    }

    /// The expression's present value, in terms of the state before the step.
    fn rewind(&self, expr: &Expr) -> Option<Expr> {
        let boxed = |inner: &Expr| self.rewind(inner).map(Box::new);
        let each = |parts: &[Expr]| parts.iter().map(|part| self.rewind(part)).collect::<Option<Vec<_>>>();
        let writes = |variable: IntId| self.done.iter().filter(move |update| update.variable == variable);
        let rewound = match expr {
            Expr::Variable(variable) | Expr::Element(variable, _) if self.unknown.contains(variable) => {
                return None;
            }
            Expr::Variable(variable) => {
                writes(*variable).next_back().map_or(expr, |update| &update.value).clone()
            }
            Expr::Element(array, index) => {
                let index = self.rewind(index)?;
                writes(*array).try_fold(Expr::Element(*array, Box::new(index.clone())), |old, update| {
                    let is_hit = compare(Comparison::Equal, index.clone(), update.index.clone()?);
                    Some(choice(is_hit, update.value.clone(), old)).filter(is_small)
                })?
            }
            Expr::Negate(inner) => Expr::Negate(boxed(inner)?),
            Expr::Not(inner) => Expr::Not(boxed(inner)?),
            Expr::Arithmetic(operator, left, right) => {
                Expr::Arithmetic(*operator, boxed(left)?, boxed(right)?)
            }
            Expr::Compare(comparison, left, right) => Expr::Compare(*comparison, boxed(left)?, boxed(right)?),
            Expr::And(parts) => Expr::And(each(parts)?),
            Expr::Or(parts) => Expr::Or(each(parts)?),
            Expr::Bool(_) | Expr::Int(_) | Expr::Constant { .. } | Expr::At(_) | Expr::Clock(_) => {
                expr.clone()
            }
        };
        Some(rewound).filter(is_small)
    }
}

fn choice(test: Expr, then: Expr, otherwise: Expr) -> Expr {
    if let Expr::Bool(holds) = test {
        return if holds { then } else { otherwise };
    }
    let otherwise = arithmetic(Arithmetic::Multiply, negated(test.clone()), otherwise);
    arithmetic(Arithmetic::Add, arithmetic(Arithmetic::Multiply, test, then), otherwise)
}
