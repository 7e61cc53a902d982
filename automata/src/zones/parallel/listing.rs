//! The steps that leave some discrete states, written down for another thread to read.

use std::ops::Range;

use crate::budget::Meter;
use crate::network::{Atom, Formula, Guard, Reset, Step};
use crate::zones::graph::Graph;
use crate::zones::states::States;
use crate::{Answer, EdgeRef, Fault, Label};

/// A stretch of one of a chunk's lists, which its budget keeps short.
#[derive(Clone, Copy)]
pub(super) struct Slice(u32, u32);

impl Slice {
    /// What `list` has gained since it had `start` items.
    pub(super) fn since<T>(start: usize, list: &[T]) -> Slice {
        Slice(start as u32, list.len() as u32)
    }

    #[inline]
    pub(super) fn append<T: Clone>(list: &mut Vec<T>, items: &[T]) -> Slice {
        let start = list.len();
        // Most have one item or none, for which a call to copy memory is dear.
        match items {
            [] => {}
            [only] => list.push(only.clone()),
            _ => list.extend_from_slice(items),
        }
        Slice::since(start, list)
    }

    #[inline]
    pub(super) fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

/// The parts of all steps lie back to back, so that reading them is a few sweeps over memory.
#[derive(Default)]
pub(super) struct Listing {
    /// By state, as far as the listing got.
    pub(super) by_state: Vec<Slice>,
    /// By step: its target, packed.
    pub(super) keys: Vec<u64>,
    steps: Vec<Listed>,
    edges: Vec<EdgeRef>,
    atoms: Vec<Atom>,
    choices: Vec<Formula>,
    resets: Vec<Reset>,
    targets: Vec<i32>,
    faults: Vec<Fault>,
}

struct Listed {
    label: Label,
    edges: Slice,
    atoms: Slice,
    choices: Slice,
    resets: Slice,
    /// The error is an index into `faults`.
    target: Result<Slice, u32>,
}

impl Listing {
    pub(super) fn clear(&mut self) {
        let Listing { by_state, keys, steps, edges, atoms, choices, resets, targets, faults } = self;
        by_state.clear();
        keys.clear();
        steps.clear();
        edges.clear();
        atoms.clear();
        choices.clear();
        resets.clear();
        targets.clear();
        faults.clear();
    }

    pub(super) fn add(
        &mut self,
        graph: &dyn Graph,
        state: &[i32],
        packer: &mut States,
        meter: &Meter,
    ) -> Answer<()> {
        let start = self.steps.len();
        graph.successors(state, None, meter, &mut |step| {
            let target = step.target.map(|cells| Slice::append(&mut self.targets, cells)).map_err(|fault| {
                self.faults.push(fault);
                self.faults.len() as u32 - 1
            });
            packer.append_key(step.target.ok(), &mut self.keys);
            self.steps.push(Listed {
                label: step.label,
                edges: Slice::append(&mut self.edges, step.edges),
                atoms: Slice::append(&mut self.atoms, &step.guard.atoms),
                choices: Slice::append(&mut self.choices, &step.guard.choices),
                resets: Slice::append(&mut self.resets, step.resets),
                target,
            });
            let parts = step.edges.len() + step.guard.atoms.len() + step.resets.len();
            meter.memory(
                size_of::<Listed>() + size_of_val(state) + 16 * parts + 256 * step.guard.choices.len(),
            )
        })?;
        self.by_state.push(Slice::since(start, &self.steps));
        Ok(())
    }

    /// The step with this number. Its guard is written to `guard`.
    #[inline]
    pub(super) fn step<'s>(&'s self, number: usize, guard: &'s mut Guard) -> Step<'s> {
        let listed = &self.steps[number];
        guard.clear();
        Slice::append(&mut guard.atoms, &self.atoms[listed.atoms.range()]);
        Slice::append(&mut guard.choices, &self.choices[listed.choices.range()]);
        Step {
            label: listed.label,
            edges: &self.edges[listed.edges.range()],
            guard,
            resets: &self.resets[listed.resets.range()],
            target: match listed.target {
                Ok(cells) => Ok(&self.targets[cells.range()]),
                Err(fault) => Err(self.faults[fault as usize]),
            },
        }
    }
}
