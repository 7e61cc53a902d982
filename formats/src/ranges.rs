//! What the variables can hold at a point of an edge, as far as their ranges and simple comparisons tell.

use irta_automata::{ActionId, Automaton, Comparison, Expr, IntId, ProcessId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::expr::conjuncts;

pub(crate) struct Ranges<'m> {
    declared: &'m Automaton,
    /// The model's integers alone, with the narrowed ranges.
    narrowed: Automaton,
    /// The ranges to put back.
    undo: Vec<(IntId, i32, i32)>,
}

impl<'m> Ranges<'m> {
    pub(crate) fn new(declared: &'m Automaton) -> Self {
        let narrowed = Automaton { ints: declared.ints.clone(), ..Automaton::default() };
        Ranges { declared, narrowed, undo: Vec::new() }
    }

    /// For the functions that take the ranges from a model.
    pub(crate) fn model(&self) -> &Automaton {
        &self.narrowed
    }

    /// What `work` assumes or forgets ends with it.
    pub(crate) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.undo.len();
        let result = work(self);
        for (variable, min, max) in self.undo.drain(mark..).rev() {
            let variable = &mut self.narrowed.ints[variable.index()];
            (variable.min, variable.max) = (min, max);
        }
        result
    }

    pub(crate) fn assume(&mut self, condition: &Expr) {
        for part in conjuncts(condition) {
            if let Expr::Compare(comparison, left, right) = part {
                self.narrow(left, *comparison, right);
                self.narrow(right, comparison.mirrored(), left);
            }
        }
    }

    /// After an assignment.
    pub(crate) fn forget(&mut self, variable: IntId) {
        let declared = &self.declared.ints[variable.index()];
        self.set(variable, declared.min, declared.max);
    }

    fn narrow(&mut self, subject: &Expr, comparison: Comparison, other: &Expr) {
        let Expr::Variable(variable) = *subject else { return };
        let ((min, max), (low, high)) = (subject.range(&self.narrowed), other.range(&self.narrowed));
        let (min, max) = match comparison {
            Comparison::Less => (min, max.min(high.saturating_sub(1))),
            Comparison::AtMost => (min, max.min(high)),
            Comparison::Equal => (min.max(low), max.min(high)),
            Comparison::AtLeast => (min.max(low), max),
            Comparison::Greater => (min.max(low.saturating_add(1)), max),
            Comparison::NotEqual if low == high => (min + i64::from(min == low), max - i64::from(max == low)),
            Comparison::NotEqual => (min, max),
        };
        // A range that is not empty lies within the old one, and so within 32 bits.
        if min <= max {
            self.set(variable, min as i32, max as i32);
        }
    }

    fn set(&mut self, id: IntId, min: i32, max: i32) {
        let variable = &mut self.narrowed.ints[id.index()];
        self.undo.push((id, variable.min, variable.max));
        (variable.min, variable.max) = (min, max);
    }
}

/// What the other participants of its syncs mean for an edge.
#[derive(Default)]
pub(crate) struct Partners {
    /// The variables that they may assign between the edge's guard and its updates.
    pub(crate) assign_first: FxHashSet<IntId>,
    /// Whether a guard in one of the syncs tests a clock.
    pub(crate) test_clocks: bool,
    /// Whether the edge's own process is optional in one of the syncs.
    pub(crate) may_go_alone: bool,
}

/// For each process and action that a sync names.
pub(crate) fn partners(model: &Automaton) -> FxHashMap<(ProcessId, ActionId), Partners> {
    let mut own: FxHashMap<_, (FxHashSet<IntId>, bool)> = FxHashMap::default();
    for (at, edge) in model.edges() {
        let (assigned, tests_clocks) = own.entry((at.process, edge.label)).or_default();
        assigned.extend(edge.updates.iter().map(|update| update.variable));
        *tests_clocks |= edge.guard.has_clocks();
    }
    let mut partners: FxHashMap<_, Partners> = FxHashMap::default();
    for sync in &model.syncs {
        let effects: Vec<_> =
            sync.participants.iter().map(|it| own.get(&(it.process, Some(it.action)))).collect();
        let test_clocks = effects.iter().flatten().any(|(_, tests_clocks)| *tests_clocks);
        let mut assigned = FxHashSet::default();
        for (participant, effect) in sync.participants.iter().zip(effects) {
            let entry = partners.entry((participant.process, participant.action)).or_default();
            entry.assign_first.extend(&assigned);
            entry.test_clocks |= test_clocks;
            entry.may_go_alone |= participant.optional;
            assigned.extend(effect.into_iter().flat_map(|(assigned, _)| assigned));
        }
    }
    partners
}
