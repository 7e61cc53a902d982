//! Neither tool takes `||` or `!=` on clocks, so such a guard becomes several edges.

use irta_automata::{Automaton, ClockTest, Comparison, Edge, Expr, LocationRef, ProcessId};

use super::{ExportError, Result};
use crate::expr::{may_fault, negated};

pub(crate) const MAX_CASES: usize = 4096;
/// The edges that splitting and copying may add.
const MAX_ADDED_EDGES: usize = 1_000_000;

pub(crate) struct Splitter {
    edges_left: usize,
}

impl Splitter {
    pub(crate) fn new(model: &Automaton) -> Splitter {
        Splitter { edges_left: MAX_ADDED_EDGES + model.edges().count() }
    }

    /// Edges that together do what `edge` does. Each guard is a conjunction of clock tests and integer conditions.
    pub(crate) fn split(&mut self, edge: &Edge, process: ProcessId, model: &Automaton) -> Result<Vec<Edge>> {
        let Some(guards) = cases(&edge.guard, model) else {
            let source = model.location_name(LocationRef { process, location: edge.source });
            return Err(ExportError(format!(
                "a guard that leaves `{source}` has more than {MAX_CASES} cases once `||` and `!=` on clocks are split"
            )));
        };
        let too_many = || ExportError(format!("it needs more than {MAX_ADDED_EDGES} extra edges"));
        self.edges_left = self.edges_left.checked_sub(guards.len()).ok_or_else(too_many)?;
        let with =
            |guard| Edge { guard, resets: edge.resets.clone(), updates: edge.updates.clone(), ..*edge };
        Ok(guards.into_iter().map(with).collect())
    }
}

/// The condition without `!` above a clock test.
pub(crate) fn positive(condition: Expr) -> Expr {
    match condition {
        _ if !condition.has_clocks() => condition,
        Expr::Not(inner) => positive(negated(*inner)),
        Expr::And(parts) => Expr::all(parts.into_iter().map(positive)),
        Expr::Or(parts) => Expr::any(parts.into_iter().map(positive)),
        test => test,
    }
}

/// The disjuncts, or `None` if there are too many.
pub(crate) fn cases(condition: &Expr, model: &Automaton) -> Option<Vec<Expr>> {
    cases_of_positive(positive(condition.clone()), model)
}

fn cases_of_positive(condition: Expr, model: &Automaton) -> Option<Vec<Expr>> {
    let cases = match condition {
        _ if !condition.has_clocks() => vec![condition],
        Expr::Clock(test) if test.comparison == Comparison::NotEqual => {
            let side = |comparison| Expr::Clock(ClockTest { comparison, ..test.clone() });
            vec![side(Comparison::Less), side(Comparison::Greater)]
        }
        Expr::And(parts) => {
            let mut product = vec![Expr::Bool(true)];
            for part in parts {
                let choices = cases_of_positive(part, model)?;
                let (last, others) = choices.split_last()?;
                if product.len() * choices.len() > MAX_CASES {
                    return None;
                }
                let mut longer = Vec::new();
                for case in product {
                    longer.extend(others.iter().map(|choice| Expr::all([case.clone(), choice.clone()])));
                    longer.push(Expr::all([case, last.clone()]));
                }
                product = longer;
            }
            product
        }
        Expr::Or(parts) => {
            let (mut cases, mut skipped) = (Vec::new(), Vec::new());
            for part in parts {
                // An earlier part may be what keeps this one's index or divisor valid.
                let protection = if may_fault(&part, model) { skipped.clone() } else { Vec::new() };
                if !part.has_clocks() {
                    skipped.push(negated(part.clone()));
                }
                let protected = |case| Expr::all(protection.iter().cloned().chain([case]));
                cases.extend(cases_of_positive(part, model)?.into_iter().map(protected));
                if cases.len() > MAX_CASES {
                    return None;
                }
            }
            cases
        }
        test => vec![test],
    };
    Some(cases)
}
