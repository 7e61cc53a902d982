//! The conditions under which an edge goes wrong: by an invalid value, index or divisor.

use irta_automata::{Arithmetic, Automaton, Comparison, Edge, Expr, Update};

use super::rewind::{Past, is_small};
use crate::export::guards::{cases, positive};
use crate::expr::{compare, may_fault, negated, operands};
use crate::ranges::{Partners, Ranges};

/// Two guards that can themselves never go wrong.
pub(super) struct Protection {
    /// Where the edge fires and nothing goes wrong.
    pub(super) guard: Expr,
    pub(super) wrong: Expr,
    pub(super) is_complete: bool,
}

/// `is_widened`: the edge assigns a variable that is written with a wider range, so TChecker would miss the error.
pub(super) fn protect_edge(
    edge: &Edge,
    is_widened: bool,
    partners: Option<&Partners>,
    model: &Automaton,
    ranges: &mut Ranges,
) -> Protection {
    let unchanged =
        |is_complete| Protection { guard: Expr::Bool(true), wrong: Expr::Bool(false), is_complete };
    let guard = positive(edge.guard.clone());
    let checks_updates = is_widened || guard.has_clocks() || partners.is_some_and(|it| it.test_clocks);
    if partners.is_none() && !checks_updates {
        return unchanged(true);
    }
    if may_fault(&guard, model) && !is_small(&guard) {
        return unchanged(false);
    }
    let (in_updates, is_complete) = match checks_updates {
        true => faulty_updates(edge, partners, model, ranges),
        false => (Expr::Bool(false), true),
    };
    let (in_guard, holds) = (faulty(&guard, ranges), total(&guard, ranges));
    let wrong = Expr::any([in_guard, Expr::all([holds.clone(), in_updates.clone()])]);
    if wrong == Expr::Bool(false) {
        return unchanged(is_complete);
    }
    // TChecker allows no guard on the edges of an optional participant.
    if partners.is_some_and(|it| it.may_go_alone) || cases(&wrong, model).is_none() {
        return unchanged(false);
    }
    Protection { guard: Expr::all([holds, negated(in_updates)]), wrong, is_complete }
}

/// Where the guard holds or goes wrong. In both cases its process is willing to take part in a sync.
pub(super) fn willing(guard: &Expr, ranges: &mut Ranges) -> Expr {
    let guard = positive(guard.clone());
    if is_small(&guard) { Expr::any([total(&guard, ranges), faulty(&guard, ranges)]) } else { guard }
}

pub(super) fn can_go_wrong(condition: &Expr, ranges: &mut Ranges) -> bool {
    may_fault(condition, ranges.model())
        && (!is_small(condition) || faulty(&positive(condition.clone()), ranges) != Expr::Bool(false))
}

/// Where, among the states that meet its guard, one of the edge's updates goes wrong; and whether that covers all.
fn faulty_updates(
    edge: &Edge,
    partners: Option<&Partners>,
    model: &Automaton,
    ranges: &mut Ranges,
) -> (Expr, bool) {
    let mut past =
        Past { done: Vec::new(), unknown: partners.map(|it| it.assign_first.clone()).unwrap_or_default() };
    let (mut faults, mut is_complete) = (Vec::new(), true);
    for update in &edge.updates {
        let is_small_update = update.index.iter().chain([&update.value]).all(is_small);
        let is_risky = !is_small_update || faulty_update(update, model, ranges) != Expr::Bool(false);
        let Some(early) = past.before(update).filter(|_| is_small_update) else {
            is_complete &= !is_risky;
            past.unknown.insert(update.variable);
            continue;
        };
        if is_risky {
            faults.push(ranges.scoped(|ranges| {
                ranges.assume(&edge.guard);
                faulty_update(&early, model, ranges)
            }));
        }
        past.done.push(early);
    }
    (Expr::any(faults), is_complete)
}

fn faulty_update(update: &Update, model: &Automaton, ranges: &mut Ranges) -> Expr {
    let declared = &model.ints[update.variable.index()];
    let cell = update.index.clone().map(|index| Expr::Element(update.variable, Box::new(index)));
    let mut faults: Vec<Expr> = cell.iter().chain([&update.value]).map(|expr| faulty(expr, ranges)).collect();
    faults.push(outside(&update.value, declared.min.into(), declared.max.into(), ranges));
    Expr::any(faults)
}

/// Where evaluating `expr` goes wrong. `expr` has no `!` above a clock test.
fn faulty(expr: &Expr, ranges: &mut Ranges) -> Expr {
    if !may_fault(expr, ranges.model()) {
        return Expr::Bool(false);
    }
    if let Expr::And(parts) | Expr::Or(parts) = expr {
        return ranges.scoped(|ranges| {
            let (mut faults, mut gets_here) = (Vec::new(), Vec::new());
            for part in parts {
                faults.push(Expr::all(gets_here.iter().cloned().chain([faulty(part, ranges)])));
                let goes_on =
                    if matches!(expr, Expr::And(_)) { part.clone() } else { positive(negated(part.clone())) };
                // A disjunction with clocks becomes several edges, so its earlier parts protect no later one.
                gets_here.push(if expr.has_clocks() { total(&goes_on, ranges) } else { goes_on.clone() });
                ranges.assume(&goes_on);
            }
            Expr::any(faults)
        });
    }
    let mut faults: Vec<Expr> = operands(expr).map(|operand| faulty(operand, ranges)).collect();
    match expr {
        Expr::Element(array, index) => {
            let cells = ranges.model().ints[array.index()].initial.len();
            faults.push(outside(index, 0, cells as i64 - 1, ranges));
        }
        Expr::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder, _, divisor) => {
            let (low, high) = divisor.range(ranges.model());
            faults.extend(
                (low <= 0 && high >= 0)
                    .then(|| compare(Comparison::Equal, (**divisor).clone(), Expr::Int(0))),
            );
        }
        _ => {}
    }
    Expr::any(faults)
}

/// The same condition, but with each part false where it would go wrong.
fn total(condition: &Expr, ranges: &mut Ranges) -> Expr {
    match condition {
        Expr::And(parts) => ranges.scoped(|ranges| {
            Expr::all(parts.iter().map(|part| {
                let protected = total(part, ranges);
                ranges.assume(part);
                protected
            }))
        }),
        Expr::Or(parts) if condition.has_clocks() => Expr::any(parts.iter().map(|part| total(part, ranges))),
        _ => Expr::all([negated(faulty(condition, ranges)), condition.clone()]),
    }
}

fn outside(value: &Expr, min: i64, max: i64, ranges: &Ranges) -> Expr {
    let (low, high) = value.range(ranges.model());
    let below = (low < min).then(|| compare(Comparison::Less, value.clone(), Expr::Int(min)));
    let above = (high > max).then(|| compare(Comparison::Greater, value.clone(), Expr::Int(max)));
    Expr::any(below.into_iter().chain(above))
}
