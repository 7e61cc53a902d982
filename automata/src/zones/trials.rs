//! Choosing the [`reduction`](super::reduction) for a search, by small trial searches.

use std::sync::Arc;

use super::bound::{Bound, with_narrowest};
use super::build::SystemGraph;
use super::local_time::{Groups, LocalTime};
use super::reduction::{Reduction, TRIAL_NODES};
use super::search::{Order, ZoneSearch};
use super::symmetry::Symmetry;
use crate::budget::Meter;
use crate::{Answer, Budget, Expr, NoAnswer, Reductions, System};

/// The memory of a trial, whose size is [`TRIAL_NODES`].
const TRIAL_BYTES: usize = 16 << 20;

/// The steps of work that finding a symmetry may take, for each state of the budget.
const DETECTION_PER_STATE: usize = 50;
const LEAST_DETECTION: usize = 2_000_000;

/// A node costs more in local time, so a trial must show that there are fewer by this factor.
const LOCAL_TIME_GAIN: f64 = 1.3;

/// What a search needs to stay exact.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Reach,
    /// It counts the discrete states.
    Survey,
    /// It runs beside an observer, and asks what a state cannot do.
    Locks,
}

/// Runs a search on the graph of a system. It may evaluate `asked`.
pub(super) fn reduced<T>(
    system: &System,
    asked: &[Expr],
    purpose: Purpose,
    budget: &Budget,
    mut search: impl FnMut(&SystemGraph) -> Answer<T>,
) -> Answer<T> {
    let mut subject = SystemGraph::new(system, None, asked, budget)?;
    subject.reduction = choose(system, asked, purpose, budget)?;
    loop {
        let result = search(&subject);
        let Some(abandoned) = subject.reduction.take().filter(|it| it.is_abandoned()) else { return result };
        subject = SystemGraph::new(system, None, asked, budget)?;
        subject.reduction = abandoned.weakened();
    }
}

pub(crate) fn reductions(system: &System, asked: Option<&Expr>, budget: &Budget) -> Answer<Reductions> {
    let purpose = if asked.is_some() { Purpose::Reach } else { Purpose::Survey };
    let chosen =
        choose(system, asked.map_or(&[], std::slice::from_ref), purpose, budget)?.unwrap_or_default();
    let interchangeable = chosen.symmetry.as_ref().map(|symmetry| symmetry.classes()).unwrap_or_default();
    Ok(Reductions { interchangeable, local_time: chosen.groups.is_some() })
}

/// The conditions that can share a search: all, or else the first, if the others would cost it a reduction.
pub(super) fn sharing<'c>(system: &System, asked: &'c [Expr], budget: &Budget) -> Answer<&'c [Expr]> {
    let [_, _, ..] = asked else { return Ok(asked) };
    let Some(alone) = choose(system, &asked[..1], Purpose::Reach, budget)? else { return Ok(asked) };
    let together = choose(system, asked, Purpose::Reach, budget)?.unwrap_or_default();
    let kind = |it: &Reduction| (it.symmetry.as_ref().map(|it| it.classes()), it.groups.is_some());
    Ok(if kind(&alone) == kind(&together) { asked } else { &asked[..1] })
}

pub(super) fn choose(
    system: &System,
    asked: &[Expr],
    purpose: Purpose,
    budget: &Budget,
) -> Answer<Option<Arc<Reduction>>> {
    // The graph of an integer-reset automaton is its machine, which has no processes.
    let Some((model, hidden)) = system.body().ok().filter(|_| !system.is_integer_reset()) else {
        return Ok(None);
    };
    let tuning = system.tuning();
    let may_be_symmetric = tuning.symmetry && Symmetry::is_conceivable(model);
    let groups = (tuning.local_time && purpose != Purpose::Locks).then(|| Groups::of(model, asked)).flatten();
    if !may_be_symmetric && groups.is_none() {
        return Ok(None);
    }
    let mut subject = SystemGraph::new(system, None, asked, budget)?;
    let groups = groups.filter(|groups| LocalTime::new(groups, subject.extent).is_some());
    let meter = subject.meter.clone();
    let (max_states, max_bytes) = (budget.max_states.min(TRIAL_NODES), budget.max_bytes.min(TRIAL_BYTES));
    let mut trial = |reduction| {
        subject.reduction = reduction;
        subject.meter = Meter::new(&Budget { max_states, max_bytes, ..*budget }).into();
        with_narrowest!(subject.extent, trial(&subject))
    };
    let mut global = trial(None)?;
    if global.is_complete && tuning.trials {
        return Ok(None);
    }
    let allowance = LEAST_DETECTION.max(budget.max_states.saturating_mul(DETECTION_PER_STATE));
    let symmetry =
        may_be_symmetric.then(|| Symmetry::find(model, hidden, asked, allowance, &meter)).flatten();
    let symmetry = symmetry.filter(|it| purpose != Purpose::Survey || it.is_canonical()).map(Arc::new);
    let groups = groups.filter(|groups| symmetry.as_ref().is_none_or(|it| groups.are_kept_by(it)));
    let without_groups = Reduction::of(symmetry.clone(), None);
    if groups.is_none() || !tuning.trials {
        return Ok(Reduction::of(symmetry, groups));
    }
    if without_groups.is_some() {
        global = trial(without_groups.clone())?;
    }
    let with_groups = Reduction::of(symmetry, groups);
    let pays = |local: Trial| local.nodes_per_state * LOCAL_TIME_GAIN <= global.nodes_per_state;
    let may_pay = !global.is_complete && global.nodes_per_state >= LOCAL_TIME_GAIN;
    Ok(if may_pay && trial(with_groups.clone()).is_ok_and(pays) { with_groups } else { without_groups })
}

struct Trial {
    is_complete: bool,
    nodes_per_state: f64,
}

fn trial<B: Bound>(subject: &SystemGraph) -> Answer<Trial> {
    let mut search = ZoneSearch::<B>::new(subject, Order::Shortest);
    let mut explore = || {
        search.start(|_| Ok(()))?;
        while let Some(node) = search.advance()? {
            search.expand(node, |_| Ok(()))?;
        }
        Ok(())
    };
    let is_complete = match explore() {
        Err(NoAnswer::OutOfStates(_) | NoAnswer::OutOfMemory(_)) => false,
        outcome => outcome.map(|()| true)?,
    };
    Ok(Trial { is_complete, nodes_per_state: search.nodes() as f64 / search.discrete_states().max(1) as f64 })
}
