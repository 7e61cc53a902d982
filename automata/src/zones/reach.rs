//! The search for one run to a goal.

use super::bound::Bound;
use super::build::SystemGraph;
use super::search::{Order, ZoneSearch, with_narrowest};
use crate::network::Guard;
use crate::{Answer, NoAnswer, Run};

/// The effort that a shortest run is always worth: some hundredths of a second.
const PATIENCE: usize = 5_000_000;

/// The clock values at which the search ends in a discrete state, if there can be any.
pub(super) struct Target {
    pub(super) goal: Option<Guard>,
    /// Where it cannot be told whether the state is a goal, and why.
    pub(super) error: Option<(Guard, NoAnswer)>,
}

pub(super) type Goal<'g> = dyn Fn(&[i32]) -> Target + 'g;

/// A run to the goal. It has the fewest visible actions, unless finding those costs far more than
/// finding a run at all.
pub(super) fn run_to(subject: &SystemGraph, goal: &Goal) -> Answer<Option<Run>> {
    let find = |order, max_effort| with_narrowest!(subject.extent, find(subject, goal, order, max_effort));
    let Some(found) = find(Order::ShortestWhileCheap, usize::MAX)? else { return Ok(None) };
    if !found.is_shortest
        && let Ok(Some(shortest)) = find(Order::Shortest, PATIENCE + 10 * found.effort)
    {
        return Ok(Some(shortest.run));
    }
    Ok(Some(found.run))
}

struct Found {
    run: Run,
    is_shortest: bool,
    effort: usize,
}

fn find<B: Bound>(
    subject: &SystemGraph,
    goal: &Goal,
    order: Order,
    max_effort: usize,
) -> Answer<Option<Found>> {
    let mut search = ZoneSearch::<B>::new(subject, order);
    search.start(|_| Ok(()))?;
    while search.effort() <= max_effort
        && let Some(node) = search.advance()?
    {
        let target = goal(search.cells());
        if let Some(guard) = target.goal
            && let Some(piece) = search.pieces(&guard)?.into_iter().next()
        {
            let (is_shortest, effort, end) = (search.is_shortest(), search.effort(), search.link(node));
            let run = search.into_paths(vec![end]).run(0, &piece.atoms, &subject.meter)?;
            return Ok(Some(Found { run, is_shortest, effort }));
        }
        if let Some((guard, reason)) = target.error
            && !search.pieces(&guard)?.is_empty()
        {
            return Err(reason);
        }
        search.expand(node, |_| Ok(()))?;
    }
    Ok(None)
}
