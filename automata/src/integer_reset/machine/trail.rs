//! The tree of paths that a search leaves behind, and the runs along it.

use super::{BOOKKEEPING, FOREVER, Half, Move, Span, State, StepId, TAU};
use crate::{EdgeRef, Run, RunStep, Time};

pub(crate) type NodeId = u32;

/// Each node is a state with the move that led there, cut to when it could fire on this path.
#[derive(Default)]
pub(crate) struct Trail {
    nodes: Vec<(Option<NodeId>, Move)>,
}

impl Trail {
    pub(crate) const NODE_BYTES: usize = size_of::<(Option<NodeId>, Move)>();

    pub(crate) fn len(&self) -> NodeId {
        self.nodes.len() as NodeId
    }

    pub(crate) fn push(&mut self, parent: Option<NodeId>, step: Move) -> NodeId {
        self.nodes.push((parent, step));
        self.len() - 1
    }

    /// The move into an initial state.
    pub(crate) fn start(target: State) -> Move {
        Move { span: Span::at(0), action: TAU, target, step: BOOKKEEPING, resets: false }
    }

    /// The state, and the earliest `n` in it on this path.
    pub(crate) fn arrival(&self, node: NodeId) -> (State, Half) {
        let step = &self.nodes[node as usize].1;
        (step.target, step.entry())
    }

    /// Adds the path to `node` of `other`. `copied` maps the nodes that are here already.
    pub(crate) fn copy_path(
        &mut self,
        other: &Trail,
        node: NodeId,
        copied: &mut rustc_hash::FxHashMap<NodeId, NodeId>,
    ) -> NodeId {
        let missing: Vec<NodeId> =
            other.ancestors(node).take_while(|node| !copied.contains_key(node)).collect();
        for &original in missing.iter().rev() {
            let (parent, step) = other.nodes[original as usize];
            let copy = self.push(parent.map(|parent| copied[&parent]), step);
            copied.insert(original, copy);
        }
        copied[&node]
    }

    /// The moves from an initial state to the node.
    pub(crate) fn path(&self, node: NodeId) -> Vec<Move> {
        let mut path: Vec<Move> = self.ancestors(node).map(|node| self.nodes[node as usize].1).collect();
        path.reverse();
        path
    }

    fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.nodes[node as usize].0)
    }

    /// A run to the node, then through `last`.
    pub(crate) fn run<'e>(
        &self,
        node: NodeId,
        last: Option<Move>,
        names: &[String],
        edges: impl Fn(StepId) -> &'e [EdgeRef],
    ) -> Run {
        let mut path = self.path(node);
        path.extend(last);
        let (mut run, mut base) = (Run::default(), 0u128);
        for (step, now) in path.iter().zip(instants(&path)) {
            run.end = Time::from_half_steps(base + u128::from(now));
            if step.step != BOOKKEEPING {
                let action = (step.action != TAU).then(|| names[step.action as usize].clone());
                run.steps.push(RunStep { action, time: run.end, edges: edges(step.step).to_vec() });
            }
            if step.resets {
                base += u128::from(now);
            }
        }
        run
    }
}

/// The value of `n` at each move of a path: the earliest integer that lets the later moves happen, or else the
/// earliest half.
pub(crate) fn instants(path: &[Move]) -> Vec<Half> {
    let (mut instants, mut latest) = (vec![0; path.len()], FOREVER);
    for (instant, step) in instants.iter_mut().zip(path).rev() {
        latest = if step.resets { step.span.last } else { step.span.last.min(latest) };
        *instant = latest;
    }
    let mut now = 0;
    for (instant, step) in instants.iter_mut().zip(path) {
        now = step.span.first.max(now);
        now += Half::from(!now.is_multiple_of(2) && now < *instant);
        (*instant, now) = (now, if step.resets { 0 } else { now });
    }
    instants
}
