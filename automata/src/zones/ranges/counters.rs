//! The integers that count ticks: each is only raised, or only lowered, and compared with something else.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::budget::Meter;
use crate::{Answer, Arithmetic, Automaton, ClockId, EdgeRef, Expr, IntId, MAX_CLOCK_CONSTANT, Update};

#[derive(Default)]
pub(super) struct Counter {
    pub(super) falls: bool,
    rises: bool,
    /// The most that one step can change it by, other than by a reset.
    pub(super) most_change: i64,
    pub(super) tests: Vec<Test>,
    /// The edges that give it a value which does not depend on its old one.
    pub(super) resets: FxHashSet<EdgeRef>,
}

/// A comparison whose outcome changes where `factor * counter + rest - clock` passes 0.
pub(super) struct Test {
    pub(super) factor: i64,
    pub(super) rest: (i64, i64),
    pub(super) clock: Option<ClockId>,
}

/// A sum of multiples of candidates, and the range of all that is added to them.
#[derive(Default)]
struct Sum {
    terms: BTreeMap<IntId, i64>,
    rest: (i64, i64),
}

struct Scan<'m> {
    model: &'m Automaton,
    ticks: &'m BTreeMap<ClockId, i64>,
    candidates: BTreeMap<IntId, Counter>,
    refused: FxHashSet<IntId>,
}

/// A counter may be added to one of the `ticks` in a test, and to no other clock. The model has no routines.
pub(super) fn counters(
    model: &Automaton,
    watched: &[Expr],
    ticks: &BTreeMap<ClockId, i64>,
    least_range: i64,
) -> BTreeMap<IntId, Counter> {
    let is_candidate = |update: &&Update| {
        let variable = &model.ints[update.variable.index()];
        let is_wide = i64::from(variable.max) - i64::from(variable.min) >= least_range;
        is_wide && !variable.is_array && update.index.is_none() && reads(&update.value, update.variable)
    };
    let updates = model.edges().flat_map(|(_, edge)| &edge.updates).filter(is_candidate);
    let candidates = updates.map(|update| (update.variable, Counter::default())).collect();
    let mut scan = Scan { model, ticks, candidates, refused: FxHashSet::default() };
    model.conditions().chain(watched).for_each(|condition| scan.opaque(condition));
    for (process, body) in model.processes.iter().enumerate() {
        let mut most: BTreeMap<IntId, i64> = BTreeMap::new();
        for (index, edge) in body.edges.iter().enumerate() {
            let mut changes: BTreeMap<IntId, i64> = BTreeMap::new();
            for update in &edge.updates {
                let change = scan.update(EdgeRef::new(process, index), update);
                let total = changes.entry(update.variable).or_default();
                *total = total.saturating_add(change);
                most.entry(update.variable).and_modify(|most| *most = (*most).max(*total)).or_insert(*total);
            }
        }
        for (variable, change) in most {
            scan.candidates
                .entry(variable)
                .and_modify(|it| it.most_change = it.most_change.saturating_add(change));
        }
    }
    let Scan { mut candidates, refused, .. } = scan;
    candidates
        .retain(|id, it| !refused.contains(id) && it.rises != it.falls && it.most_change <= i32::MAX.into());
    candidates
}

impl Scan<'_> {
    /// Returns the most that it adds to a candidate, or takes from it.
    fn update(&mut self, at: EdgeRef, update: &Update) -> i64 {
        update.index.iter().for_each(|index| self.opaque(index));
        let sum = self.sum(&[(&update.value, 1)]);
        let is_change = sum.terms.iter().eq([(&update.variable, &1)]);
        match self.candidates.get_mut(&update.variable).filter(|_| update.index.is_none()) {
            Some(counter) if sum.terms.is_empty() => _ = counter.resets.insert(at),
            Some(counter) if is_change => {
                (counter.falls, counter.rises) =
                    (counter.falls || sum.rest.0 < 0, counter.rises || sum.rest.1 > 0);
                return sum.rest.1.max(sum.rest.0.saturating_neg());
            }
            _ => self.refused.extend(sum.terms.into_keys().chain([update.variable])),
        }
        0
    }

    /// For an expression whose very value matters. It may depend on candidates through comparisons only.
    fn opaque(&mut self, expr: &Expr) {
        match expr {
            Expr::Bool(_) | Expr::Int(_) | Expr::Constant { .. } | Expr::At(_) => {}
            Expr::Variable(id) => _ = self.refused.insert(*id),
            Expr::Element(id, index) => {
                self.refused.insert(*id);
                self.opaque(index);
            }
            Expr::Negate(inner) | Expr::Not(inner) => self.opaque(inner),
            Expr::Arithmetic(_, left, right) => [left, right].into_iter().for_each(|part| self.opaque(part)),
            Expr::And(parts) | Expr::Or(parts) => parts.iter().for_each(|part| self.opaque(part)),
            Expr::Compare(_, left, right) => self.test(&[(left, 1), (right, -1)], None),
            Expr::Clock(test) if test.minus.is_none() && self.ticks.contains_key(&test.clock) => {
                self.test(&[(&test.bound, 1)], Some(test.clock));
            }
            Expr::Clock(test) => self.opaque(&test.bound),
        }
    }

    fn test(&mut self, parts: &[(&Expr, i64)], clock: Option<ClockId>) {
        let Sum { terms, rest } = self.sum(parts);
        let is_small = rest.0 >= -8 * MAX_CLOCK_CONSTANT && rest.1 <= 8 * MAX_CLOCK_CONSTANT;
        match (terms.first_key_value(), terms.len()) {
            (Some((id, &factor)), 1) if factor != 0 && is_small => {
                self.candidates.entry(*id).and_modify(|it| it.tests.push(Test { factor, rest, clock }));
            }
            _ => self.refused.extend(terms.into_keys()),
        }
    }

    fn sum(&mut self, parts: &[(&Expr, i64)]) -> Sum {
        let mut sum = Sum::default();
        parts.iter().for_each(|&(part, factor)| self.add(part, factor, &mut sum));
        sum
    }

    fn add(&mut self, expr: &Expr, factor: i64, sum: &mut Sum) {
        // Within these bounds no value of a candidate makes evaluating the expression go wrong.
        let range = expr.range(self.model);
        let scaled = Arithmetic::Multiply.range(range, (factor, factor));
        let is_small = [range.0, range.1, scaled.0, scaled.1, factor]
            .iter()
            .all(|it| it.unsigned_abs() <= MAX_CLOCK_CONSTANT as u64);
        let times = |expr: &Expr| match expr {
            Expr::Int(value) | Expr::Constant { value, .. } => factor.checked_mul(*value),
            _ => None,
        };
        if is_small {
            let parts = match expr {
                Expr::Variable(id) if self.candidates.contains_key(id) => {
                    return *sum.terms.entry(*id).or_default() += factor;
                }
                Expr::Negate(inner) => vec![(inner, -factor)],
                Expr::Arithmetic(Arithmetic::Add, left, right) => vec![(left, factor), (right, factor)],
                Expr::Arithmetic(Arithmetic::Subtract, left, right) => vec![(left, factor), (right, -factor)],
                Expr::Arithmetic(Arithmetic::Multiply, left, right) => {
                    Vec::from_iter(times(left).map(|it| (right, it)).or(times(right).map(|it| (left, it))))
                }
                Expr::Bool(_) | Expr::Int(_) | Expr::Constant { .. } | Expr::Variable(_) | Expr::At(_) => {
                    Vec::new()
                }
                Expr::Element(..) | Expr::Clock(_) | Expr::Arithmetic(..) | Expr::Compare(..) => Vec::new(),
                Expr::Not(_) | Expr::And(_) | Expr::Or(_) => Vec::new(),
            };
            if !parts.is_empty() {
                return parts.into_iter().for_each(|(part, factor)| self.add(part, factor, sum));
            }
        }
        self.opaque(expr);
        sum.rest = Arithmetic::Add.range(sum.rest, scaled);
    }
}

fn reads(expr: &Expr, variable: IntId) -> bool {
    let mut found = false;
    expr.walk(&mut |part| found |= *part == Expr::Variable(variable));
    found
}

/// Where a counter's value can still matter.
pub(super) struct Liveness {
    is_watched: bool,
    /// Each process that reads it, and by location whether it can do so before it has reset it.
    readers: Vec<(usize, Vec<bool>)>,
}

impl Liveness {
    pub(super) fn new(
        model: &Automaton,
        watched: &[Expr],
        id: IntId,
        counter: &Counter,
        meter: &Meter,
    ) -> Answer<Self> {
        let mut readers = Vec::new();
        for (process, body) in model.processes.iter().enumerate() {
            meter.work(body.edges.len() + body.locations.len())?;
            let mut stack = Vec::from_iter(
                (0..body.locations.len()).filter(|&at| reads(&body.locations[at].invariant, id)),
            );
            let mut sources = vec![Vec::new(); body.locations.len()];
            for (index, edge) in body.edges.iter().enumerate() {
                let updates =
                    edge.updates.iter().flat_map(|update| update.index.iter().chain([&update.value]));
                if updates.chain([&edge.guard]).any(|expr| reads(expr, id)) {
                    stack.push(edge.source.index());
                } else if !counter.resets.contains(&EdgeRef::new(process, index)) {
                    sources[edge.target.index()].push(edge.source.index());
                }
            }
            let mut is_live = vec![false; sources.len()];
            while let Some(location) = stack.pop() {
                is_live[location] = true;
                stack.append(&mut sources[location]);
            }
            readers.extend(is_live.contains(&true).then_some((process, is_live)));
        }
        Ok(Liveness { is_watched: watched.iter().any(|condition| reads(condition, id)), readers })
    }

    pub(super) fn holds_in(&self, state: &[i32]) -> bool {
        self.is_watched || self.readers.iter().any(|(process, is_live)| is_live[state[*process] as usize])
    }
}
