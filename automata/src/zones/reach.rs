//! The search for runs to goals.

use super::bound::{Bound, with_narrowest};
use super::build::SystemGraph;
use super::search::{Event, Order, ZoneSearch};
use super::trail::Link;
use crate::goals::{Halt, Pace};
use crate::network::{Atom, Guard};
use crate::{Answer, Means, Meetings, NoAnswer, Run};

/// The effort that a shortest run is always worth: some hundredths of a second.
const PATIENCE: usize = 5_000_000;
/// The effort of storing one zone.
const NODE_EFFORT: usize = 100;
/// With more effort than this for each zone, most of it goes into comparing the zones of a few discrete states.
const CROWDED_EFFORT: usize = 400;

/// The clock values at which the search ends in a discrete state, if there can be any.
pub(super) struct Target {
    pub(super) goal: Option<Guard>,
    /// Where it cannot be told whether the state is a goal, and why.
    pub(super) error: Option<(Guard, NoAnswer)>,
}

pub(super) type Goal<'g> = dyn Fn(&[i32]) -> Target + 'g;

/// Several goals, by their index.
pub(super) type Targets<'g> = dyn Fn(usize, &[i32]) -> Target + 'g;

/// How long the zone engine keeps to a model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tenure {
    ToTheEnd,
    /// Offsets can take over. They find a state by its hash, where a zone is compared with all of its discrete state.
    WhileCheap,
}

impl Tenure {
    /// In place of offsets, zones keep to their order, and so to shortest runs.
    pub(super) fn order(self) -> Order {
        if self == Tenure::WhileCheap { Order::Shortest } else { Order::ShortestWhileCheap }
    }

    pub(super) fn is_over<B: Bound>(self, search: &ZoneSearch<B>) -> bool {
        self == Tenure::WhileCheap && search.effort() > PATIENCE.max(CROWDED_EFFORT * search.nodes())
    }
}

/// A run to the goal, as short as those of [`meet`].
pub(super) fn run_to(subject: &SystemGraph, goal: &Goal) -> Answer<Option<Run>> {
    let mut found = Meetings::open(1);
    meet(subject, &|_, state| goal(state), Tenure::ToTheEnd, &mut found, &mut |_| Ok(true))?;
    Ok(found.into_first()?.map(|outline| outline.kept))
}

/// Searches until the first goal has its answer. Each run has the fewest visible actions, unless finding those
/// costs far more than finding a run at all.
pub(super) fn meet(
    subject: &SystemGraph,
    targets: &Targets,
    tenure: Tenure,
    found: &mut Meetings,
    pace: Pace,
) -> Answer<Halt> {
    found.means = Means::Zones;
    let order = tenure.order();
    let mut first = Pass { subject, targets, order, tenure, ends: Vec::new(), effort_if_long: None };
    let halt = with_narrowest!(subject.extent, find(&mut first, found, pace));
    if let Some(effort) = first.effort_if_long {
        let (mut shortest, most) = (Meetings::open(1), (PATIENCE + 10 * effort) / NODE_EFFORT);
        let mut second = Pass { order: Order::Shortest, tenure: Tenure::ToTheEnd, ..first };
        _ = with_narrowest!(subject.extent, find(&mut second, &mut shortest, &mut |it| Ok(it <= most)));
        if let Ok(Some(outline)) = shortest.into_first() {
            found.answers[0] = Some(Ok(Some(outline)));
        }
    }
    halt
}

struct Pass<'p, 'a> {
    subject: &'p SystemGraph<'a>,
    targets: &'p Targets<'p>,
    order: Order,
    tenure: Tenure,
    /// Each goal that was met, with the path there and what the clocks must meet at its end.
    ends: Vec<(usize, Link, Vec<Atom>)>,
    /// What it took to meet the first goal, if its run is not known to be a shortest one.
    effort_if_long: Option<usize>,
}

fn find<B: Bound>(pass: &mut Pass, found: &mut Meetings, pace: Pace) -> Answer<Halt> {
    let mut search = ZoneSearch::<B>::new(pass.subject, pass.order);
    let halt = pass.explore(&mut search, found, pace);
    let ends = std::mem::take(&mut pass.ends);
    if !ends.is_empty() {
        let paths = search.into_paths(ends.iter().map(|end| end.1).collect());
        for (path, (index, _, atoms)) in ends.iter().enumerate() {
            let run = paths.run(path, atoms, &pass.subject.meter).map(|run| Some(run.into()));
            found.answers[*index] = Some(run).filter(|run| *index == 0 || run.is_ok());
        }
    }
    halt
}

impl Pass<'_, '_> {
    fn explore<B: Bound>(
        &mut self,
        search: &mut ZoneSearch<B>,
        found: &mut Meetings,
        pace: Pace,
    ) -> Answer<Halt> {
        let meter = &*self.subject.meter;
        let mut met_fault = false;
        let mut watch = |event: &mut Event| {
            met_fault |= event.outcome.is_err();
            Ok(())
        };
        search.start(&mut watch)?;
        let mut open = Vec::from_iter((0..found.answers.len()).filter(|&it| found.answers[it].is_none()));
        // A goal whose run may be a long one gets a search of its own, which tries for a shorter.
        let mut put_off = Vec::new();
        while let Some(node) = search.advance()? {
            meter.work(open.len())?;
            let mut position = 0;
            while let Some(&index) = open.get(position) {
                match self.try_target(search, index)? {
                    None => {
                        position += 1;
                        continue;
                    }
                    Some(Ok(_)) if index > 0 && !search.is_shortest() => put_off.push(index),
                    Some(Ok(atoms)) => {
                        self.ends.push((index, search.link(node), atoms));
                        self.effort_if_long = (!search.is_shortest()).then(|| search.effort());
                    }
                    Some(Err(reason)) => found.answers[index] = Some(Err(reason)),
                }
                if open.remove(position) == 0 {
                    return Ok(Halt::Stopped);
                }
            }
            search.expand(node, &mut watch)?;
            if !pace(search.effort() / NODE_EFFORT)? {
                return Ok(Halt::Stopped);
            }
            if self.tenure.is_over(search) {
                return Ok(Halt::Unfit);
            }
        }
        let halt = found.exhaust(met_fault);
        put_off.iter().for_each(|&index| found.answers[index] = None);
        Ok(halt)
    }

    /// What the clocks must meet for the current node to be at the goal, or why that cannot be told.
    fn try_target<B: Bound>(
        &self,
        search: &mut ZoneSearch<B>,
        index: usize,
    ) -> Answer<Option<Answer<Vec<Atom>>>> {
        let target = (self.targets)(index, search.cells());
        if let Some(guard) = target.goal
            && let Some(piece) = search.pieces(&guard)?.into_iter().next()
        {
            return Ok(Some(Ok(piece.atoms)));
        }
        if let Some((guard, reason)) = target.error
            && !search.pieces(&guard)?.is_empty()
        {
            return Ok(Some(Err(reason)));
        }
        Ok(None)
    }
}
