//! The exploration of an automaton's offsets, a range at a time.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cycles::{Cycle, closed_by};
use super::plan::{Axis, Plan, Variable};
use super::points::Points;
use super::tree::{Effect, Effects, Leap, Node, NodeId, Tree};
use crate::budget::Meter;
use crate::integer_reset::machine::{
    FOREVER, Half, IllegalStep, Machine, Move, Offsets, Span, State, TAU, Trail,
};
use crate::{Answer, ClockId};

/// From so many nodes on, the search goes on only while it is cheaper than one of single states: while the average
/// node spans many of them, and is compared with few others.
const TRIAL_NODES: usize = 4096;
const LEAST_EXTENT: u64 = 8;
const MAX_COMPARISONS: usize = 400;

type Coordinates = SmallVec<[i64; 4]>;

pub(super) struct RangeSearch<'p, 'a> {
    pub(super) machine: Offsets<'a>,
    pub(super) tree: Tree,
    plan: &'p Plan,
    meter: Rc<Meter<'a>>,
    /// By state, the nodes that no other covers. A state has the least value of each stretch that has its remainder.
    uncovered: FxHashMap<State, Vec<NodeId>>,
    is_covered: Vec<bool>,
    /// The nodes with the fewest visible actions, and those with one more.
    waiting: [VecDeque<NodeId>; 2],
    pub(super) leaps: usize,
    extents: u64,
    comparisons: usize,
    /// By axis, how many strides a cycle took that could not be repeated in one leap.
    pub(super) missed: Option<Vec<i64>>,
}

/// What can happen in a node.
pub(super) struct Visit {
    pub(super) node: NodeId,
    pub(super) state: State,
    /// The values of `n` that this node deals with.
    pub(super) stay: Span,
    pub(super) moves: Vec<Move>,
    pub(super) illegal_steps: Vec<IllegalStep>,
}

pub(super) enum Next {
    Node(Visit),
    Exhausted,
    Unfit,
}

impl<'p, 'a> RangeSearch<'p, 'a> {
    pub(super) fn new(mut machine: Offsets<'a>, plan: &'p Plan, meter: &Rc<Meter<'a>>) -> Self {
        machine.reports_illegal_steps = true;
        RangeSearch {
            machine,
            tree: Tree::default(),
            plan,
            meter: meter.clone(),
            uncovered: FxHashMap::default(),
            is_covered: Vec::new(),
            waiting: Default::default(),
            leaps: 0,
            extents: 0,
            comparisons: 0,
            missed: None,
        }
    }

    pub(super) fn start(&mut self) -> Answer<()> {
        for state in self.machine.initial()? {
            self.follow(None, Trail::start(state), &[])?;
        }
        Ok(())
    }

    /// Adds the successors of the next node.
    pub(super) fn next(&mut self) -> Answer<Next> {
        let nodes = self.tree.nodes.len();
        let is_dear =
            self.extents < LEAST_EXTENT * nodes as u64 || self.comparisons > MAX_COMPARISONS * nodes;
        let Some(node) = self.pop() else { return Ok(Next::Exhausted) };
        let (state, entry) = (self.tree.nodes[node].step.target, self.tree.nodes[node].step.entry());
        let (axes, horizon) = (&self.plan.axes, self.plan.horizon);
        let is_exact = axes.iter().zip(self.coordinates(state)).all(|(axis, it)| axis.around(it) == (it, it));
        let is_far = |clock: &ClockId| self.machine.offset(state, *clock) > horizon;
        let stay = Span::new(entry, if is_exact { FOREVER } else { 2 * horizon as Half })
            .filter(|_| is_exact || !self.plan.summands.iter().any(is_far));
        let Some(stay) = stay.filter(|_| nodes < TRIAL_NODES || !is_dear) else { return Ok(Next::Unfit) };

        let within = |step: Move| Some(Move { span: step.span.meet(stay)?, ..step });
        let mut moves: Vec<(Move, SmallVec<[bool; 16]>)> = Vec::new();
        let limit = self.machine.for_each_move(state, |taken, step| {
            let resets = |axis: &Axis| match &axis.variable {
                Variable::Clock(clock) => taken.resets.iter().any(|reset| reset.clock == *clock),
                Variable::Counter { resets, .. } => taken.edges.iter().any(|edge| resets.contains(edge)),
            };
            moves.extend(within(step).map(|step| (step, axes.iter().map(resets).collect())));
        })?;
        for (step, resets) in &moves {
            self.follow(Some(node), *step, resets)?;
        }
        // Time that passes without a step gets ticks of its own, since a longer delay may leave a stretch.
        if limit > stay.last {
            let target = self.machine.rebase(state, stay.last)?;
            self.follow(
                Some(node),
                Move { span: Span::at(stay.last), resets: true, ..Trail::start(target) },
                &[],
            )?;
        }
        let illegal_steps = self.machine.illegal_steps.drain(..);
        let illegal_steps =
            illegal_steps.filter_map(|it| Some(IllegalStep { step: within(it.step)?, ..it })).collect();
        let moves = moves.into_iter().map(|it| it.0).collect();
        Ok(Next::Node(Visit { node, state, stay, moves, illegal_steps }))
    }

    fn pop(&mut self) -> Option<NodeId> {
        loop {
            if self.waiting[0].is_empty() {
                self.waiting.reverse();
            }
            let node = self.waiting[0].pop_front()?;
            if !self.is_covered[node] {
                return Some(node);
            }
        }
    }

    fn coordinates(&self, state: State) -> Coordinates {
        let (cells, layout) = (self.machine.discrete(state).1, &self.machine.network.layout);
        let coordinate = |axis: &Axis| match &axis.variable {
            Variable::Clock(clock) => self.machine.offset(state, *clock),
            Variable::Counter { liveness, .. } if !liveness.holds_in(cells) => 0,
            Variable::Counter { id, origin, sign, .. } => {
                sign * (i64::from(cells[layout.first_cell(*id)]) - origin)
            }
        };
        self.plan.axes.iter().map(coordinate).collect()
    }

    /// Takes the move from every point of the parent. `resets` tells by axis whether its step resets the variable.
    fn follow(&mut self, parent: Option<NodeId>, step: Move, resets: &[bool]) -> Answer<()> {
        let axes = &self.plan.axes;
        let source = parent.map(|parent| &self.tree.nodes[parent]);
        let after = self.coordinates(step.target);
        let before = source.map(|source| self.coordinates(source.step.target));
        let mut points = source.map_or_else(|| Points::origin(axes.len()), |source| source.points.clone());
        let mut effects = Effects::new();
        for (index, axis) in axes.iter().enumerate() {
            // Without a reset, a value falls only where it is forgotten, and then all of its stretch do.
            let is_shifted = |&before: &i64| {
                axis.around(before) != (before, before)
                    && after[index] >= before
                    && resets.get(index) != Some(&true)
            };
            let strides = after[index] / axis.stride;
            effects.push(match before.as_ref().map(|before| before[index]).filter(is_shifted) {
                Some(before) => Effect::Shift(strides - before / axis.stride),
                None => Effect::Set(strides),
            });
            match effects[index] {
                Effect::Set(value) => points.set(index, value),
                Effect::Shift(amount) => points.shift(index, amount),
            }
        }
        // Each part lies in one stretch of every axis so far.
        let mut parts = vec![(points, Coordinates::new())];
        while let Some((mut points, mut least)) = parts.pop() {
            self.meter.work(1 + points.bytes() / 64)?;
            let index = least.len();
            let Some(axis) = axes.get(index) else {
                let step = Move { target: self.state_at(step.target, &least)?, ..step };
                self.arrive(Node { parent, step, effects: effects.clone(), points, leap: None }, &least)?;
                continue;
            };
            let ((first, last), remainder) = (points.bounds(index), after[index] % axis.stride);
            let stretch = axis.around(first * axis.stride + remainder);
            let top = (stretch.1 - remainder) / axis.stride;
            if top < last {
                let mut rest = points.clone();
                rest.restrict(index, (top + 1, last));
                parts.push((rest, least.clone()));
                points.restrict(index, (first, top));
            }
            least.push(stretch.0 + (remainder - stretch.0).rem_euclid(axis.stride));
            parts.push((points, least));
        }
        Ok(())
    }

    fn state_at(&mut self, like: State, coordinates: &[i64]) -> Answer<State> {
        let (mut clocks, mut cells) = (Vec::new(), Vec::new());
        for (axis, &coordinate) in self.plan.axes.iter().zip(coordinates) {
            match axis.variable {
                Variable::Clock(clock) => clocks.push((clock, coordinate)),
                Variable::Counter { id, origin, sign, .. } => {
                    cells.push((
                        self.machine.network.layout.first_cell(id),
                        (origin + sign * coordinate) as i32,
                    ));
                }
            }
        }
        self.machine.altered(like, &clocks, &cells)
    }

    fn arrive(&mut self, mut node: Node, coordinates: &[i64]) -> Answer<()> {
        let covers = |large: &Node, small: &Node| {
            large.step.entry() <= small.step.entry() && large.points.includes(&small.points)
        };
        let (tree, known) = (&self.tree, self.uncovered.entry(node.step.target).or_default());
        self.comparisons += known.len();
        self.meter.work(known.len())?;
        if known.iter().any(|&other| covers(&tree.nodes[other], &node)) {
            return Ok(());
        }
        if let Some(Cycle { length, strides }) = closed_by(tree, &node) {
            let moving = Vec::from_iter((0..strides.len()).filter(|&axis| strides[axis] > 0));
            let limit = |(axis, &it): (&Axis, &i64)| (axis.around(it).1 - it % axis.stride) / axis.stride;
            let limits = Coordinates::from_iter(self.plan.axes.iter().zip(coordinates).map(limit));
            if strides.iter().any(|&count| count > 1) {
                self.missed = Some(strides);
            } else if let Some(swept) = node.points.swept(&moving, &limits) {
                let seed = std::mem::replace(&mut node.points, swept);
                node.leap = Some(Box::new(Leap { length, moving, seed }));
                self.leaps += 1;
            }
        }
        known.retain(|&other| {
            self.is_covered[other] = covers(&node, &tree.nodes[other]);
            !self.is_covered[other]
        });
        known.push(tree.nodes.len());
        self.waiting[usize::from(node.step.action != TAU)].push_back(tree.nodes.len());
        self.is_covered.push(false);
        // One vast range must not excuse any number of single states.
        self.extents += node.points.extent().min(1 << 16) as u64;
        let bytes = 2 * (size_of::<Node>() + node.points.bytes());
        self.tree.nodes.push(node);
        self.meter.state(bytes)
    }
}
