//! How each node of a search was reached, and the runs that this stands for.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::graph::Stay;
use super::reduction::{Ending, Reduction, Station};
use super::schedule::{Leg, schedule};
use super::space::FrameId;
use super::store::NodeId;
use super::symmetry::{SlotId, Turn};
use crate::budget::Meter;
use crate::network::{Atom, Reset, Step};
use crate::{Answer, EdgeRef, Label, Run, RunStep, Time};

/// The end of a path: a step from a node into a state.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The node and the move; `None` for an initial state.
    pub(super) from: Option<(NodeId, u32)>,
    /// `None` after a fault.
    pub(super) frame: Option<FrameId>,
}

/// A step with one convex part of its guard, wherever it is taken.
pub(super) struct Move {
    pub(super) label: Label,
    pub(super) edges: Box<[EdgeRef]>,
    pub(super) guard: Box<[Atom]>,
    pub(super) resets: Box<[Reset]>,
    /// How a symmetry renames its target.
    turn: Box<Turn>,
}

#[derive(Default)]
pub(super) struct Trail {
    /// By node.
    pub(super) links: Vec<Link>,
    /// That of the steps that are interned from now on.
    pub(super) turn: Vec<SlotId>,
    moves: Vec<Move>,
    table: HashTable<u32>,
}

/// The part of a trail that some paths need. It outlives the search.
#[derive(Default)]
pub(super) struct Paths {
    /// The ends of the paths, then the nodes on them.
    links: Vec<Link>,
    moves: Vec<Move>,
    stays: FxHashMap<FrameId, Stay>,
    actions: Vec<String>,
    pub(super) reduction: Option<Arc<Reduction>>,
}

impl Move {
    fn key(&self) -> (Label, &[EdgeRef], &[Atom], &[Reset], &Turn) {
        (self.label, &self.edges, &self.guard, &self.resets, &self.turn)
    }
}

impl Trail {
    pub(super) fn intern(&mut self, step: &Step, guard: &[Atom], meter: &Meter) -> Answer<u32> {
        let Trail { moves, table, turn, .. } = self;
        let key = (step.label, step.edges, guard, step.resets, &turn[..]);
        let hash = FxBuildHasher.hash_one(key);
        if let Some(&id) = table.find(hash, |&id| moves[id as usize].key() == key) {
            return Ok(id);
        }
        meter.memory(
            2 * size_of::<Move>() + size_of_val(step.edges) + size_of_val(guard) + size_of_val(key.4),
        )?;
        let id = moves.len() as u32;
        table.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(moves[id as usize].key()));
        moves.push(Move {
            label: step.label,
            edges: step.edges.into(),
            guard: guard.into(),
            resets: step.resets.into(),
            turn: key.4.into(),
        });
        Ok(id)
    }

    pub(super) fn taken(&self, number: u32) -> &Move {
        &self.moves[number as usize]
    }

    pub(super) fn keep(self, ends: Vec<Link>, actions: &[String], stay: impl Fn(FrameId) -> Stay) -> Paths {
        let (mut links, mut stays) = (ends, FxHashMap::default());
        let mut renumbered: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        let mut next = 0;
        while let Some(&Link { from, frame }) = links.get(next) {
            if let Some((node, taken)) = from {
                let kept = renumbered.entry(node).or_insert_with(|| {
                    links.push(self.links[node as usize]);
                    links.len() as NodeId - 1
                });
                links[next].from = Some((*kept, taken));
            }
            if let Some(frame) = frame {
                stays.entry(frame).or_insert_with(|| stay(frame));
            }
            next += 1;
        }
        Paths { links, moves: self.moves, stays, actions: actions.to_vec(), reduction: None }
    }
}

impl Paths {
    fn path(&self, end: usize) -> Vec<Link> {
        let backwards =
            std::iter::successors(Some(self.links[end]), |link| Some(self.links[link.from?.0 as usize]));
        let mut links: Vec<Link> = backwards.collect();
        links.reverse();
        links
    }

    fn step(&self, taken: &Move, time: Time) -> RunStep {
        let action = taken.label.map(|action| self.actions[action.index()].clone());
        RunStep { action, time, edges: taken.edges.to_vec() }
    }

    /// The path that `ends[end]` closes, for a reduction to make a run of.
    pub(super) fn stations(&self, end: usize) -> Vec<Station> {
        let station = |link: Link| {
            let stay = link.frame.map(|frame| self.stays[&frame].clone()).unwrap_or_default();
            let Some((_, taken)) = link.from else { return Station { stay, ..Station::default() } };
            let taken @ Move { guard, resets, turn, .. } = &self.moves[taken as usize];
            let step = Some(self.step(taken, Time::ZERO));
            Station { step, guard: guard.to_vec(), resets: resets.to_vec(), turn: turn.clone(), stay }
        };
        self.path(end).into_iter().map(station).collect()
    }

    /// A run along the path that `ends[end]` closes, after which a delay makes `goal` hold.
    pub(super) fn run(&self, end: usize, goal: &[Atom], meter: &Meter) -> Answer<Run> {
        if let Some(reduction) = &self.reduction {
            return reduction.run(self.stations(end), Ending::State(goal), meter);
        }
        let links = self.path(end);
        let taken = |link: &Link| link.from.map(|(_, taken)| &self.moves[taken as usize]);
        let leg = |link| {
            let (guard, resets) =
                taken(link).map_or((&[][..], &[][..]), |taken| (&taken.guard, &taken.resets));
            Leg { guard, resets, stay: link.frame.map(|frame| &self.stays[&frame]) }
        };
        let times = schedule(&links.iter().map(leg).collect::<Vec<_>>(), goal, meter)?;
        let steps = links.iter().zip(&times).filter_map(|(link, &time)| Some(self.step(taken(link)?, time)));
        Ok(Run { steps: steps.collect(), end: times[links.len()] })
    }
}
