//! Recognising a run of ticks: a cycle that changes nothing, but for adding to some axes.

use super::tree::{Effect, Node, Tree};

/// The most moves in a cycle.
const MAX_LENGTH: usize = 64;

pub(super) struct Cycle {
    pub(super) length: usize,
    /// By axis, what a round adds. Some axis gains.
    pub(super) strides: Vec<i64>,
}

/// The shortest such cycle that ends in the node, which is not yet in the tree.
///
/// Both its ends have one state, so they lie in the same stretches. No move lowers an axis that it does not set, so all
/// between do too, and the cycle can be taken again from each point for which it ends in those stretches.
pub(super) fn closed_by(tree: &Tree, node: &Node) -> Option<Cycle> {
    let parent = node.parent.filter(|_| node.step.resets)?;
    let is_start = |it: &Node| it.step.target == node.step.target && it.step.entry() == 0;
    let mut ancestors = tree.ancestors(parent).take(MAX_LENGTH).enumerate();
    let (inner, start) =
        ancestors.find(|(_, it)| is_start(it) || it.leap.is_some()).filter(|it| is_start(it.1))?;
    let gain = |axis: usize| {
        let mut effects = tree.ancestors(parent).take(inner).chain([node]).map(|it| it.effects[axis]);
        let shifts = effects.try_fold(0, |sum, effect| match effect {
            Effect::Shift(amount) => Some(sum + amount),
            Effect::Set(_) => None,
        });
        let (least, most) = start.points.bounds(axis);
        shifts.or_else(|| (least == most && node.points.bounds(axis) == (least, most)).then_some(0))
    };
    let strides: Vec<i64> = (0..node.effects.len()).map(gain).collect::<Option<_>>()?;
    strides.iter().any(|&count| count > 0).then_some(Cycle { length: inner + 1, strides })
}
