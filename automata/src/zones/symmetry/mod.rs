//! Interchangeable processes. `docs/reductions.md` has the argument.
//!
//! A *slot* is a process with the clocks, cells, actions, identities and further processes that belong to it. The
//! slots of a *class* can be permuted at will. [`detect`] finds them in the [`facts`] of a model and a question,
//! and [`orbits`] sorts them in each state.

mod detect;
mod facts;
mod orbits;
mod sorts;
mod structure;
mod terms;

use std::ops::Range;
use std::sync::Arc;

use detect::{Detector, Member};
pub(super) use orbits::Orbits;
use rustc_hash::{FxHashMap, FxHashSet};
use sorts::{Sort, Sorts};
use structure::Part;

use crate::budget::Meter;
use crate::model::routines::FlatModel;
use crate::{Automaton, ClockId, EdgeRef, Expr, ProcessId, RunStep};

/// About 200 MB while it is compared.
const MAX_OUTLINE: usize = 4_000_000;

pub(super) type SlotId = u16;

/// A permutation: for each slot, the one that it becomes.
pub(super) type Turn = [SlotId];

#[derive(Default)]
struct Slot {
    /// The first slot of its class.
    leader: SlotId,
    processes: Vec<ProcessId>,
    /// Positions in a discrete state: the locations of the processes, then integers.
    cells: Vec<usize>,
    clocks: Vec<ClockId>,
    identities: Vec<i64>,
    /// What exchanging it with its leader does.
    edges: FxHashMap<EdgeRef, EdgeRef>,
    actions: FxHashMap<String, String>,
}

/// A slot, and a position in one of its lists.
type Owner = (SlotId, usize);

/// A cell that can hold the identity of a slot.
struct Pointer {
    cell: usize,
    sort: Sort,
    owner: Option<Owner>,
}

#[derive(Default)]
pub(super) struct Symmetry {
    model: Arc<Automaton>,
    slots: Vec<Slot>,
    classes: Vec<Range<usize>>,
    /// By process, and by clock.
    processes: Vec<Option<Owner>>,
    clocks: Vec<Option<Owner>>,
    identities: FxHashMap<(Sort, i64), Owner>,
    pointers: Vec<Pointer>,
    loose: facts::Loose,
}

impl Symmetry {
    /// False only if there is none. It costs next to nothing.
    pub(super) fn is_conceivable(model: &Automaton) -> bool {
        let mut sizes = FxHashSet::default();
        model.processes.iter().any(|process| !sizes.insert((process.locations.len(), process.edges.len())))
    }

    /// One that keeps each of `asked`, as far as `allowance` steps of work find it.
    pub(super) fn find(
        model: &FlatModel,
        hidden: &[String],
        asked: &[Expr],
        allowance: usize,
        meter: &Meter,
    ) -> Option<Symmetry> {
        let loose = facts::loose_members(model.view());
        let mut structure =
            facts::structure(model.view(), hidden, asked, &loose, MAX_OUTLINE.min(allowance / 16))?;
        let classes = Detector { structure: &mut structure, allowance, meter }.classes()?;
        let mut symmetry = Symmetry {
            model: model.automaton.clone(),
            processes: vec![None; model.processes.len()],
            clocks: vec![None; model.clocks.len()],
            loose,
            ..Symmetry::default()
        };
        let cells = model.ints.iter().map(|variable| variable.initial.len() as u32).sum();
        classes.into_iter().for_each(|members| symmetry.add_class(members, cells));
        symmetry.find_pointers(&mut structure.sorts, cells);
        (!symmetry.slots.is_empty()).then_some(symmetry)
    }

    fn add_class(&mut self, members: Vec<Member>, cells: u32) {
        let (leader, leading) = (self.slots.len(), members[0].parts.clone());
        self.classes.push(leader..leader + members.len());
        for Member { parts, edges } in members {
            let id = self.slots.len() as SlotId;
            let mut slot = Slot { leader: leader as SlotId, edges, ..Slot::default() };
            for (&part, &counterpart) in parts.iter().zip(&leading) {
                match (part, counterpart) {
                    (Part::Process(process), _) => {
                        self.processes[process as usize] = Some((id, slot.processes.len()));
                        slot.processes.push(ProcessId(process));
                        slot.cells.push(process as usize);
                    }
                    (Part::Cell(cell), _) => {
                        slot.cells.extend((cell < cells).then_some(self.processes.len() + cell as usize));
                    }
                    (Part::Clock(clock), _) => {
                        self.clocks[clock as usize] = Some((id, slot.clocks.len()));
                        slot.clocks.push(ClockId(clock));
                    }
                    (Part::Value { sort, value, .. }, _) => {
                        self.identities.insert((sort, value), (id, slot.identities.len()));
                        slot.identities.push(value);
                    }
                    (Part::Action(own), Part::Action(other)) => {
                        let [own, other] = [own, other].map(|action| &self.model.actions[action as usize]);
                        slot.actions.extend([(own.clone(), other.clone()), (other.clone(), own.clone())]);
                    }
                    (Part::Action(_), _) => {
                        unreachable!("the members of a class have parts of the same kinds")
                    }
                }
            }
            self.slots.push(slot);
        }
    }

    fn find_pointers(&mut self, sorts: &mut Sorts, cells: u32) {
        let moving: FxHashSet<Sort> = self.identities.keys().map(|&(sort, _)| sort).collect();
        let mut owners = FxHashMap::default();
        for (id, slot) in (0..).zip(&self.slots) {
            owners.extend(slot.cells.iter().enumerate().map(|(position, &cell)| (cell, (id, position))));
        }
        for cell in 0..cells {
            let (sort, cell) = (sorts.root(Sorts::of_cell(cell)), self.processes.len() + cell as usize);
            if moving.contains(&sort) {
                self.pointers.push(Pointer { cell, sort, owner: owners.get(&cell).copied() });
            }
        }
    }

    /// Whether [`Orbits`] gives each orbit one representative. It may give several once slots can point at slots.
    pub(super) fn is_canonical(&self) -> bool {
        self.pointers.iter().all(|pointer| pointer.owner.is_none())
    }

    /// The first process of each slot, class by class.
    pub(super) fn classes(&self) -> Vec<Vec<ProcessId>> {
        let firsts =
            |class: &Range<usize>| self.slots[class.clone()].iter().map(|it| it.processes[0]).collect();
        self.classes.iter().map(firsts).collect()
    }

    pub(super) fn identity(&self) -> Vec<SlotId> {
        (0..self.slots.len() as SlotId).collect()
    }

    pub(super) fn clock(&self, turn: &Turn, clock: ClockId) -> ClockId {
        let owner = self.clocks.get(clock.index()).copied().flatten();
        owner.map_or(clock, |(slot, position)| self.slots[turn[slot as usize] as usize].clocks[position])
    }

    pub(super) fn process(&self, turn: &Turn, process: ProcessId) -> ProcessId {
        let owner = self.processes[process.index()];
        owner.map_or(process, |(slot, position)| self.slots[turn[slot as usize] as usize].processes[position])
    }

    /// The turn that exchanges a slot with its leader. These generate all turns.
    pub(super) fn exchange(&self, slot: SlotId) -> Vec<SlotId> {
        let mut turn = self.identity();
        turn.swap(slot as usize, self.slots[slot as usize].leader as usize);
        turn
    }

    /// Whether every turn keeps the members of a group together, given the group of each process and clock.
    pub(super) fn keeps_groups(
        &self,
        of_process: impl Fn(ProcessId) -> usize,
        of_clock: impl Fn(ClockId) -> usize,
    ) -> bool {
        (0..self.slots.len() as SlotId).map(|slot| self.exchange(slot)).all(|turn| {
            let processes = (0..self.processes.len()).map(ProcessId::new);
            let processes = processes.map(|it| (of_process(it), of_process(self.process(&turn, it))));
            let clocks = (0..self.clocks.len()).map(ClockId::new);
            let clocks = clocks.map(|it| (of_clock(it), of_clock(self.clock(&turn, it))));
            let mut images = FxHashMap::default();
            processes.chain(clocks).all(|(group, image)| *images.entry(group).or_insert(image) == image)
        })
    }

    /// The edges that an [`exchange`](Self::exchange) moves, each with the one that it becomes.
    pub(super) fn exchanged_edges(&self, slot: SlotId) -> &FxHashMap<EdgeRef, EdgeRef> {
        &self.slots[slot as usize].edges
    }

    /// Slots whose exchanges, in this order, make up the turn.
    pub(super) fn exchanges(&self, turn: &Turn) -> Vec<SlotId> {
        let (mut rest, mut exchanges) = (turn.to_vec(), Vec::new());
        for (index, slot) in self.slots.iter().enumerate() {
            let leader = slot.leader as usize;
            // Sends what the leader holds to where it belongs, or else fetches what is still misplaced.
            while rest[index] as usize != index || rest[leader] as usize != leader {
                let other = if rest[leader] as usize == leader { index } else { rest[leader] as usize };
                rest.swap(leader, other);
                exchanges.push(other as SlotId);
            }
        }
        exchanges
    }

    /// Makes it the step that the exchanges lead to.
    pub(super) fn rename(&self, exchanges: &[SlotId], step: &mut RunStep) {
        for slot in exchanges.iter().map(|&slot| &self.slots[slot as usize]) {
            step.edges.iter_mut().for_each(|edge| *edge = *slot.edges.get(edge).unwrap_or(edge));
            if let Some(renamed) = step.action.as_ref().and_then(|action| slot.actions.get(action)) {
                step.action = Some(renamed.clone());
            }
        }
        let is_loose = |at: &EdgeRef| {
            self.model.edge(*at).label.is_some_and(|it| self.loose.contains(&(at.process, it)))
        };
        let ordered = step.edges.iter().take_while(|at| !is_loose(at)).count();
        step.edges[ordered..].sort_unstable();
    }
}
