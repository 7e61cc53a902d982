//! Which states of a machine accept all that others do, as far as a simulation shows it.
//!
//! A set of states keeps its language when it loses a member that another simulates, and when a
//! member gives way to one that is equivalent. That is what keeps the subset construction small.

mod configurations;
mod refinement;

use configurations::{Configurations, Node, SINK};
use refinement::{Class, Preorder};
use rustc_hash::FxHashMap;

use super::{Cached, FOREVER, Half, Span, State};
use crate::Answer;
use crate::budget::Meter;
use crate::partition::{self, Arc};

/// A set that is entered during more cells than this, and differs between them, is left as it is.
const MAX_CELLS: usize = 256;

/// The work that an attempt may still do, in units of about a nanosecond. It does not depend on the
/// budget, so neither does any result.
struct Fuel<'m> {
    left: usize,
    meter: &'m Meter<'m>,
}

impl Fuel<'_> {
    fn spend(&mut self, units: usize) -> Answer<bool> {
        self.meter.work(units / 16)?;
        self.left = self.left.saturating_sub(units);
        Ok(self.left > 0)
    }
}

/// What a set must not lose.
#[derive(Clone, Copy)]
pub(super) enum Keeps {
    Language,
    /// Also the words and the waiting of the runs that never accept.
    Runs,
}

pub(super) struct Simulation {
    /// In half steps.
    unit: Half,
    instants: FxHashMap<State, Node>,
    later: Vec<Node>,
    accepts: Vec<bool>,
    order: Preorder,
    /// Equal for nodes that are equivalent, and stay so while time passes.
    tracks: Vec<u32>,
    /// For a value of `n` and a track, the state that stands for all that are on it then.
    representatives: FxHashMap<(Half, u32), State>,
    rebased: FxHashMap<(State, Half), Option<Node>>,
    /// The members' nodes, cell after cell.
    timeline: Vec<Node>,
    /// Whether it has ever dropped a member that had a future. Until then, comparing sets by it does not pay.
    pub(super) has_helped: bool,
}

impl Simulation {
    /// `None` if that takes more than `fuel`. `unit` divides the machine's constants.
    pub(super) fn of(
        machine: &mut Cached,
        unit: u64,
        keeps: Keeps,
        fuel: usize,
    ) -> Answer<Option<Simulation>> {
        let (meter, unit) = (machine.meter.clone(), 2 * unit);
        let fuel = &mut Fuel { left: fuel, meter: &meter };
        let Some(graph) = meter.without_counting_states(|| Configurations::of(machine, unit, keeps, fuel))?
        else {
            return Ok(None);
        };
        let Some(order) = Preorder::of(&graph.arcs, fuel)? else { return Ok(None) };
        let Configurations { instants, later, accepts, .. } = graph;
        meter.memory(32 * later.len())?;
        let colour = |(class, accepts): (&Class, &bool)| u64::from(*class) << 1 | u64::from(*accepts);
        let colours: Vec<u64> = order.classes.iter().zip(&accepts).map(colour).collect();
        let waits = (0..).zip(&later).filter(|wait| *wait.1 != SINK);
        let waits = waits.map(|(source, &target)| Arc { source, letter: 0, target }).collect();
        let tracks = partition::classes(&colours, waits, &meter)?;
        let (representatives, rebased, timeline) = Default::default();
        Ok(Some(Simulation {
            unit,
            instants,
            later,
            accepts,
            order,
            tracks,
            representatives,
            rebased,
            timeline,
            has_helped: false,
        }))
    }

    /// Leaves as few members as it can, with the same language from each `n` in `entry`. All of them
    /// must be able to be there then. It never leaves none.
    pub(super) fn thin(&mut self, machine: &mut Cached, members: &mut Vec<State>, entry: Span) -> Answer<()> {
        self.timeline.clear();
        for member in members.iter_mut() {
            let Some(node) = self.node(machine, *member, entry.first)? else { return Ok(()) };
            *member =
                *self.representatives.entry((entry.first, self.tracks[node as usize])).or_insert(*member);
            self.timeline.push(node);
        }
        let width = members.len();
        if width < 2 || !self.extend_timeline(width, entry) {
            return Ok(());
        }
        machine.meter.work(width * self.timeline.len() / 8)?;
        let mut is_kept = vec![true; width];
        for member in (0..width).rev() {
            is_kept[member] = false;
            is_kept[member] = !self.timeline.chunks(width).all(|nodes| {
                let own = nodes[member] as usize;
                nodes.iter().zip(&is_kept).any(|(&other, &is_kept)| {
                    is_kept
                        && self.order.is_below(self.order.classes[own], self.order.classes[other as usize])
                        && self.accepts[own] <= self.accepts[other as usize]
                })
            });
        }
        let has_future = |node: Node| self.order.classes[node as usize] != self.order.classes[SINK as usize];
        let is_unique = |member: usize| !members[..member].contains(&members[member]);
        self.has_helped |=
            (0..width).any(|it| !is_kept[it] && has_future(self.timeline[it]) && is_unique(it));
        let mut is_kept = is_kept.into_iter();
        members.retain(|_| is_kept.next() == Some(true));
        Ok(())
    }

    /// What [`is_within`](Self::is_within) needs to know of a set at `n = at`.
    pub(super) fn profile(
        &mut self,
        machine: &mut Cached,
        set: &[State],
        at: Half,
    ) -> Answer<Option<Profile>> {
        let mut classes = Vec::with_capacity(set.len());
        for &member in set {
            if machine.row(member)?.limit >= at {
                let Some(node) = self.node(machine, member, at)? else { return Ok(None) };
                classes.push(self.order.classes[node as usize]);
            }
        }
        classes.retain(|&class| class != self.order.classes[SINK as usize]);
        Ok(Some(Profile(classes.into())))
    }

    /// True only if `many` accepts each word with an action that `few` does.
    pub(super) fn is_within(&self, few: &Profile, many: &Profile) -> bool {
        few.0.iter().all(|&class| many.0.iter().any(|&other| self.order.is_below(class, other)))
    }

    /// `None` for a state that no run of the machine alone is in, as after rebasing between two units.
    #[inline]
    fn node(&mut self, machine: &mut Cached, state: State, n: Half) -> Answer<Option<Node>> {
        let start = n - n % self.unit;
        let instant = match self.rebased.get(&(state, start)) {
            Some(&known) => known,
            None => {
                let base = if start == 0 { state } else { machine.machine.rebase(state, start)? };
                machine.meter.memory(96)?;
                *self.rebased.entry((state, start)).or_insert(self.instants.get(&base).copied())
            }
        };
        Ok(instant.map(|instant| instant + Node::from(n != start)))
    }

    /// Adds the cells of `entry` after its first, until they repeat. Returns false if they are too many.
    fn extend_timeline(&mut self, width: usize, entry: Span) -> bool {
        let cell = |n: Half| if n == FOREVER { n } else { n / self.unit + n.div_ceil(self.unit) };
        for _ in cell(entry.first)..cell(entry.last) {
            let end = self.timeline.len();
            if end >= 3 * width && self.timeline[end - width..] == self.timeline[end - 3 * width..][..width] {
                break;
            } else if end >= MAX_CELLS * width {
                return false;
            }
            (end - width..end).for_each(|at| self.timeline.push(self.later[self.timeline[at] as usize]));
        }
        true
    }
}

pub(super) struct Profile(Box<[Class]>);
