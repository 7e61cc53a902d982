//! irta computes in 64 bits, and both tools in 32. Where a value may not fit, the verdicts may differ.

use irta_automata::{Automaton, Expr, FaultPlace};

use crate::Format;
use crate::expr::{negated, operands};
use crate::ranges::{Ranges, partners};

/// Both tools keep a bound and its strictness in 32 bits.
pub(crate) const MAX_CLOCK_BOUND: u64 = (1 << 30) - 3;
const MAX_WARNINGS: usize = 10;

/// The first few parts of a model that may not fit, each with its place and such a value.
pub(crate) fn in_model(model: &Automaton) -> Vec<(FaultPlace, &Expr, i64)> {
    let (mut ranges, partners) = (Ranges::new(model), partners(model));
    let (mut found, mut places) = (Vec::new(), Vec::new());
    for (at, location) in model.locations() {
        search(&location.invariant, &mut ranges, &mut found);
        places.resize(found.len(), FaultPlace::Invariant(at));
    }
    for (at, edge) in model.edges() {
        search(&edge.guard, &mut ranges, &mut found);
        ranges.scoped(|ranges| {
            ranges.assume(&edge.guard);
            let partners = edge.label.and_then(|action| partners.get(&(at.process, action)));
            partners
                .into_iter()
                .flat_map(|it| &it.assign_first)
                .for_each(|&variable| ranges.forget(variable));
            for update in &edge.updates {
                update.index.iter().chain([&update.value]).for_each(|expr| search(expr, ranges, &mut found));
                ranges.forget(update.variable);
            }
        });
        places.resize(found.len(), FaultPlace::Guard(at));
    }
    places.into_iter().zip(found).map(|(place, (expr, value))| (place, expr, value)).collect()
}

/// The warnings of an export, given the conditions of its queries.
pub(crate) fn warnings<'a>(
    model: &'a Automaton,
    queries: impl Iterator<Item = &'a Expr>,
    format: Format,
) -> Vec<String> {
    let mut found: Vec<_> = in_model(model).into_iter().map(|(_, expr, value)| (expr, value)).collect();
    let mut ranges = Ranges::new(model);
    queries.for_each(|condition| search(condition, &mut ranges, &mut found));
    found.into_iter().map(|(expr, value)| warning(&expr.display(model).to_string(), value, format)).collect()
}

pub(crate) fn warning(expr: &str, value: i64, format: Format) -> String {
    format!("`{expr}` may reach {value}, which overflows the 32 bits of {format}, so its verdicts may differ")
}

/// Finds the innermost parts that may not fit, each with such a value.
fn search<'e>(expr: &'e Expr, ranges: &mut Ranges, found: &mut Vec<(&'e Expr, i64)>) {
    ranges.scoped(|ranges| {
        for operand in operands(expr) {
            search(operand, ranges, found);
            match expr {
                Expr::And(_) => ranges.assume(operand),
                Expr::Or(_) if matches!(operand, Expr::Compare(..)) => {
                    ranges.assume(&negated(operand.clone()))
                }
                _ => {}
            }
        }
    });
    let model = ranges.model();
    let finding = match expr {
        _ if operands(expr).any(|operand| excess(operand, model).is_some()) => None,
        Expr::Clock(test) => {
            let (low, high) = test.bound.range(model);
            [high, low]
                .into_iter()
                .find(|end| end.unsigned_abs() > MAX_CLOCK_BOUND)
                .map(|end| (&*test.bound, end))
        }
        _ => excess(expr, model).map(|value| (expr, value)),
    };
    if found.len() < MAX_WARNINGS {
        found.extend(finding.filter(|(new, _)| found.iter().all(|(old, _)| old != new)));
    }
}

/// An end of the expression's range that does not fit.
fn excess(expr: &Expr, model: &Automaton) -> Option<i64> {
    let (low, high) = expr.range(model);
    [high, low].into_iter().find(|&end| i32::try_from(end).is_err())
}
