//! A network as a graph.

use std::cell::{OnceCell, RefCell};
use std::mem::replace;
use std::ops::RangeInclusive;

use super::differences::{Cuts, Differences};
use super::graph::{Entry, Graph, Setting, Visit};
use crate::budget::Meter;
use crate::model::routines::ModelRef;
use crate::network::{Atom, Bounds, ClockBounds, Formula, Guard, Network, Reset, Scratch, Step};
use crate::{ActionId, Answer, ClockId, Expr, Label, Process};

pub(super) struct NetworkGraph<'m> {
    network: Network<'m>,
    bounds: ClockBounds,
    differences: Differences,
    /// The model's actions and clocks among those of the whole system.
    actions: Vec<ActionId>,
    first_clock: u32,
    /// By process, then location.
    ranks: OnceCell<Vec<Vec<u32>>>,
    scratch: RefCell<Scratch>,
    described: RefCell<(Vec<Atom>, Vec<Bounds>)>,
}

impl<'m> NetworkGraph<'m> {
    /// `watched` are conditions that may be evaluated in any state.
    pub(super) fn new(
        model: ModelRef<'m>,
        watched: &[Expr],
        actions: Vec<ActionId>,
        first_clock: usize,
        meter: &Meter,
    ) -> Answer<Self> {
        Ok(NetworkGraph {
            network: Network::new(model),
            bounds: ClockBounds::new(model, watched, meter)?,
            differences: Differences::new(&model, watched, meter)?,
            actions,
            first_clock: first_clock as u32,
            ranks: OnceCell::new(),
            scratch: RefCell::default(),
            described: RefCell::default(),
        })
    }

    fn clock(&self, clock: ClockId) -> ClockId {
        ClockId(self.first_clock + clock.0)
    }

    fn atom(&self, atom: &Atom) -> Atom {
        Atom { clock: self.clock(atom.clock), minus: atom.minus.map(|minus| self.clock(minus)), ..*atom }
    }

    fn formula(&self, formula: &Formula) -> Formula {
        let each = |parts: &[Formula]| parts.iter().map(|part| self.formula(part)).collect();
        match formula {
            Formula::Constant(value) => Formula::Constant(*value),
            Formula::Atom(atom) => Formula::Atom(self.atom(atom)),
            Formula::All(parts) => Formula::All(each(parts)),
            Formula::Any(parts) => Formula::Any(each(parts)),
        }
    }
}

impl Graph for NetworkGraph<'_> {
    fn cells(&self) -> Vec<RangeInclusive<i32>> {
        let model = self.network.model;
        let locations = model.processes.iter().map(|process| 0..=(process.locations.len().max(1) - 1) as i32);
        let ints = model.ints.iter().flat_map(|int| int.initial.iter().map(|_| int.min..=int.max));
        locations.chain(ints).collect()
    }

    fn initial_states(&self, meter: &Meter) -> Answer<Vec<Vec<i32>>> {
        self.network.initial_states(meter)
    }

    fn successors(&self, state: &[i32], only: Option<Label>, meter: &Meter, visit: &mut Visit) -> Answer<()> {
        // A visit may ask for the steps of its target.
        let (mut shared, mut own) = (self.scratch.try_borrow_mut().ok(), None);
        let scratch = shared.as_deref_mut().unwrap_or_else(|| own.insert(Scratch::default()));
        self.network.successors(state, scratch, meter, |step| {
            let label = step.label.map(|action| self.actions[action.index()]);
            if only.is_some_and(|only| only != label) {
                return Ok(());
            }
            if self.first_clock == 0 {
                return visit(Step { label, ..step });
            }
            let guard = &Guard {
                atoms: step.guard.atoms.iter().map(|atom| self.atom(atom)).collect(),
                choices: step.guard.choices.iter().map(|choice| self.formula(choice)).collect(),
            };
            let resets =
                Vec::from_iter(step.resets.iter().map(|&it| Reset { clock: self.clock(it.clock), ..it }));
            visit(Step { label, guard, resets: &resets, ..step })
        })
    }

    fn describe(&self, state: &[i32], setting: &mut Setting, meter: &Meter) -> Answer<Entry> {
        let (invariant, bounds) = &mut *self.described.borrow_mut();
        meter.work(state.len() + self.network.model.clocks.len())?;
        let entry = self.network.invariant(state, invariant);
        if entry == Ok(true) {
            setting.stay.urgent |= self.network.is_urgent(state);
            setting.stay.invariant.extend(invariant.iter().map(|atom| self.atom(atom)));
            self.bounds.in_state(state, bounds);
            setting.bounds[self.first_clock as usize..][..bounds.len()].copy_from_slice(bounds);
            let shifted =
                |cuts: &Cuts| Cuts { clock: self.clock(cuts.clock), minus: self.clock(cuts.minus), ..*cuts };
            setting.cuts.extend(self.differences.in_state(state).map(shifted));
        }
        self.network.charge(meter).map(|()| entry)
    }

    fn is_accepting(&self, state: &[i32]) -> bool {
        self.network.is_accepting(state)
    }

    fn progress(&self, state: &[i32]) -> u64 {
        let ranks = self.ranks.get_or_init(|| self.network.model.processes.iter().map(ranks).collect());
        ranks.iter().zip(state).map(|(ranks, &location)| u64::from(ranks[location as usize])).sum()
    }
}

/// Each location's place in reverse postorder: a topological order, but for the edges that close cycles.
fn ranks(process: &Process) -> Vec<u32> {
    let mut targets = vec![Vec::new(); process.locations.len()];
    process.edges.iter().for_each(|edge| targets[edge.source.index()].push(edge.target.index()));
    let (mut ranks, mut seen) = (vec![0; targets.len()], vec![false; targets.len()]);
    let mut unranked = targets.len() as u32;
    for start in (0..targets.len()).filter(|&start| process.locations[start].initial) {
        let mut path = Vec::from_iter((!replace(&mut seen[start], true)).then_some(start));
        while let Some(&location) = path.last() {
            if let Some(target) = targets[location].pop() {
                path.extend((!replace(&mut seen[target], true)).then_some(target));
            } else {
                unranked -= 1;
                ranks[location] = unranked;
                path.pop();
            }
        }
    }
    ranks
}
