//! Ruling out a timelock from the text of a model.
//!
//! Time stops because of some location: a committed or urgent one, or the one whose invariant runs out first.
//! If each such location has an edge that can always fire at that moment, there is no timelock.

use rustc_hash::FxHashSet;

use crate::model::routines::FlatModel;
use crate::{ClockId, Comparison, Edge, Expr, Location, LocationRef};

/// `clock ~ constant`
type Test = (ClockId, Comparison, i64);

impl FlatModel {
    /// False only if no timelock can be reached.
    #[doc(hidden)]
    pub fn may_timelock(&self) -> bool {
        if self.syncs.iter().any(|sync| sync.urgent) {
            return true;
        }
        let stops_time =
            |location: &Location| location.urgent || location.committed || location.invariant.has_clocks();
        let mut traps: FxHashSet<LocationRef> =
            self.locations().filter(|(_, location)| stops_time(location)).map(|(at, _)| at).collect();
        if traps.is_empty() {
            return false;
        }
        // Then a step can break no invariant but that of its own target.
        let is_limit = |&(_, comparison, bound): &Test| {
            matches!(comparison, Comparison::Less | Comparison::AtMost) && comparison.holds(0, bound)
        };
        let is_plain = |invariant| tests(invariant).is_some_and(|tests| tests.iter().all(is_limit));
        if !self.locations().all(|(_, location)| is_plain(&location.invariant))
            || self.view().set_values().0.iter().any(|&value| value > 0)
        {
            return true;
        }
        let participants = self.syncs.iter().flat_map(|sync| &sync.participants);
        let synchronised: FxHashSet<_> =
            participants.map(|member| (member.process, Some(member.action))).collect();
        for (at, edge) in self.edges().filter(|(at, edge)| !synchronised.contains(&(at.process, edge.label)))
        {
            let [source, target] =
                [edge.source, edge.target].map(|location| LocationRef { process: at.process, location });
            if is_way_out(self.location(source), edge, self.location(target)) == Some(true) {
                traps.remove(&source);
            }
        }
        !traps.is_empty()
    }
}

fn is_way_out(source: &Location, edge: &Edge, target: &Location) -> Option<bool> {
    let guard = tests(&edge.guard)?;
    // In half steps, the last value of the clock is on its limit, or just below a strict one.
    let holds_at_last = |&(limited, limit, last): &Test| {
        let value = last.saturating_mul(2) - i64::from(limit == Comparison::Less);
        guard.iter().all(|&(clock, comparison, bound)| {
            clock == limited && comparison.holds(value, bound.saturating_mul(2))
        })
    };
    let is_enabled = match source.urgent || source.committed {
        true => guard.is_empty(),
        false => tests(&source.invariant)?.iter().all(holds_at_last),
    };
    Some(is_enabled && tests(&target.invariant)?.iter().all(|(clock, ..)| edge.resets.contains(clock)))
}

/// The parts of a condition that is a conjunction of such tests.
fn tests(condition: &Expr) -> Option<Vec<Test>> {
    let parts =
        if let Expr::And(parts) = condition { parts.as_slice() } else { std::slice::from_ref(condition) };
    let test = |part: &Expr| {
        let Expr::Clock(test) = part else { return None };
        let (Expr::Int(bound) | Expr::Constant { value: bound, .. }) = *test.bound else { return None };
        test.minus.is_none().then_some((test.clock, test.comparison, bound))
    };
    parts.iter().filter(|&part| *part != Expr::Bool(true)).map(test).collect()
}
