//! The nodes that a search of ranges leaves behind, and the runs to them.

use smallvec::SmallVec;

use super::points::Points;
use crate::integer_reset::machine::{BOOKKEEPING, Half, Move, StepId, TAU, instants};
use crate::outline::{Outliner, STEPS_AT_EACH_END};
use crate::{EdgeRef, Outline};

pub(super) type NodeId = usize;

/// What a move does on one axis, in strides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Set(i64),
    Shift(i64),
}

pub(super) type Effects = SmallVec<[Effect; 3]>;

pub(super) struct Node {
    pub(super) parent: Option<NodeId>,
    /// The move into the node's state, cut to when it can fire on this path.
    pub(super) step: Move,
    pub(super) effects: Effects,
    /// In strides. Runs reach every one of them.
    pub(super) points: Points,
    pub(super) leap: Option<Box<Leap>>,
}

/// The last moves to a node form a cycle, which may be repeated.
pub(super) struct Leap {
    pub(super) length: usize,
    /// Each round adds a stride on these axes.
    pub(super) moving: Vec<usize>,
    /// The points after the first round.
    pub(super) seed: Points,
}

#[derive(Default)]
pub(super) struct Tree {
    pub(super) nodes: Vec<Node>,
}

impl Tree {
    /// The node itself comes first.
    pub(super) fn ancestors(&self, node: NodeId) -> impl Iterator<Item = &Node> {
        std::iter::successors(Some(&self.nodes[node]), |node| Some(&self.nodes[node.parent?]))
    }

    /// The moves to the node's least point. Each comes with how many moves up to it are then repeated, and how often.
    fn path(&self, node: NodeId) -> Vec<(Move, usize, u64)> {
        let (mut path, mut point) = (Vec::new(), self.nodes[node].points.least());
        for node in self.ancestors(node) {
            let (mut length, mut rounds) = (0, 0);
            if let Some(leap) = &node.leap {
                (length, rounds) = (leap.length, leap.seed.rounds_to(&leap.moving, &point));
                leap.moving.iter().for_each(|&axis| point[axis] -= rounds);
            }
            path.push((node.step, length, rounds as u64));
            let Some(parent) = node.parent else { break };
            let mut before = self.nodes[parent].points.clone();
            for (axis, effect) in node.effects.iter().enumerate() {
                if let Effect::Shift(amount) = effect {
                    before.restrict(axis, (point[axis] - amount, point[axis] - amount));
                }
            }
            point = before.least();
        }
        path.reverse();
        path
    }

    /// A run to the node, and then through `last`.
    pub(super) fn outline<'e>(
        &self,
        (node, last): (NodeId, Option<Move>),
        names: &[String],
        edges: impl Fn(StepId) -> &'e [EdgeRef],
        max_steps: u64,
    ) -> Outline {
        let mut path = self.path(node);
        path.extend(last.map(|step| (step, 0, 0)));
        let moves = Vec::from_iter(path.iter().map(|it| it.0));
        // A cycle starts at `n = 0` and ends with a reset of `n`, so every round has the same instants.
        let timed = Vec::from_iter(moves.iter().copied().zip(instants(&moves)));
        let (mut steps, mut visible) = count(&timed);
        for (index, &(_, length, rounds)) in path.iter().enumerate() {
            let each = count(&timed[index + 1 - length..=index]);
            (steps, visible) =
                (steps.saturating_add(each.0 * rounds), visible.saturating_add(each.1 * rounds));
        }
        let mut outliner = Outliner::new(steps, visible, max_steps);
        let (mut base, mut end) = (0u128, 0);
        let mut write = |outliner: &mut Outliner, base: &mut u128, moves: &[(Move, Half)]| {
            for &(step, instant) in moves {
                end = *base + u128::from(instant);
                if step.step != BOOKKEEPING {
                    outliner.push(
                        end,
                        (step.action != TAU).then(|| &names[step.action as usize]),
                        edges(step.step),
                    );
                }
                *base = if step.resets { end } else { *base };
            }
        };
        for (index, &(_, length, rounds)) in path.iter().enumerate() {
            write(&mut outliner, &mut base, &timed[index..=index]);
            let round = &timed[index + 1 - length..=index];
            let (steps, visible) = count(round);
            let is_kept = steps > 0 && outliner.keeps_every(visible > 0);
            let skipped = if is_kept { 0 } else { rounds.saturating_sub(2 * STEPS_AT_EACH_END) };
            for written in 0..rounds - skipped {
                if written == STEPS_AT_EACH_END {
                    let period: Half = round.iter().filter(|it| it.0.resets).map(|it| it.1).sum();
                    base += u128::from(period) * u128::from(skipped);
                    outliner.skip((steps - visible) * skipped, visible * skipped);
                }
                write(&mut outliner, &mut base, round);
            }
        }
        outliner.finish(end)
    }
}

/// How many of the moves a run shows, and how many of those are visible.
fn count(moves: &[(Move, Half)]) -> (u64, u64) {
    let shown = || moves.iter().filter(|it| it.0.step != BOOKKEEPING);
    (shown().count() as u64, shown().filter(|it| it.0.action != TAU).count() as u64)
}
