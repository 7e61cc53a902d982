//! The symbolic steps of a graph: from a discrete state and a zone to the next ones.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::bound::Bound;
use super::frame::{Frame, Unit};
use super::graph::{Graph, Setting};
use super::states::{StateId, States};
use super::zone::Zone;
use crate::budget::Meter;
use crate::network::{Atom, Step};
use crate::{Answer, Fault, Label};

pub(super) type FrameId = u32;

/// In place of a frame: the state's integers break its invariant, or evaluating it goes wrong.
const BLOCKED: FrameId = FrameId::MAX;
const FAULTY: FrameId = FrameId::MAX - 1;

/// The discrete states met so far. Those with the same [`Setting`] share a frame.
pub(super) struct Space<B> {
    pub(super) states: States,
    frame_ids: Vec<FrameId>,
    pub(super) frames: Vec<Frame<B>>,
    by_setting: HashTable<FrameId>,
    clocks: usize,
    largest_matrix: usize,
    unit: Unit,
    with_elapsed: bool,
    setting: Setting,
    sources: Vec<usize>,
    entered: Zone<B>,
    /// Lent out while the steps of a state are visited.
    guarded: Option<Zone<B>>,
}

/// A state with the clock values just after the resets, before its invariant is applied.
pub(super) struct Landing<'a, B> {
    pub(super) state: StateId,
    pub(super) cells: &'a [i32],
    pub(super) frame_id: FrameId,
    pub(super) frame: &'a Frame<B>,
    pub(super) zone: &'a mut Zone<B>,
}

pub(super) type Arrival<'a, B> = Result<Landing<'a, B>, Fault>;

impl<B: Bound> Space<B> {
    pub(super) fn new(graph: &dyn Graph, clocks: usize, unit: Unit, with_elapsed: bool) -> Self {
        Space {
            states: States::new(&graph.cells()),
            frame_ids: Vec::new(),
            frames: Vec::new(),
            by_setting: HashTable::new(),
            clocks,
            largest_matrix: 0,
            unit,
            with_elapsed,
            setting: Setting::default(),
            sources: Vec::new(),
            entered: Zone::new(),
            guarded: None,
        }
    }

    /// The frame of a state that was landed in.
    pub(super) fn frame(&self, state: StateId) -> &Frame<B> {
        &self.frames[self.frame_ids[state as usize] as usize]
    }

    /// Visits the initial states, with every clock at 0.
    pub(super) fn start(
        &mut self,
        graph: &dyn Graph,
        meter: &Meter,
        mut visit: impl FnMut(Arrival<'_, B>) -> Answer<()>,
    ) -> Answer<()> {
        let origin = Zone::new();
        for cells in graph.initial_states(meter)? {
            if let Some(arrival) = self.land(graph, &cells, None, &origin, meter)? {
                visit(arrival)?;
            }
        }
        Ok(())
    }

    /// Visits each step that some values in `zone` enable, once for each convex part of its guard,
    /// with the atoms of that part.
    #[inline]
    pub(super) fn steps(
        &mut self,
        graph: &dyn Graph,
        (state, cells, zone): (StateId, &[i32], &Zone<B>),
        only: Option<Label>,
        meter: &Meter,
        mut visit: impl FnMut(&Step, &[Atom], Arrival<'_, B>) -> Answer<()>,
    ) -> Answer<()> {
        let mut guarded = self.guarded.take().unwrap_or_else(Zone::new);
        let from = self.frame_ids[state as usize] as usize;
        graph.successors(cells, only, meter, &mut |step| {
            meter.work(zone.cost() * (1 + step.guard.atoms.len()))?;
            let mut take = |space: &mut Self, atoms: &[Atom], zone: &Zone<B>| {
                let arrival = match step.target {
                    Ok(target) => space.land(graph, target, Some((from, &step)), zone, meter)?,
                    Err(fault) => Some(Err(fault)),
                };
                arrival.map_or(Ok(()), |arrival| visit(&step, atoms, arrival))
            };
            if !step.guard.choices.is_empty() {
                let pieces = self.frames[from].pieces(zone, step.guard, meter)?;
                return pieces.iter().try_for_each(|piece| take(self, &piece.atoms, &piece.zone));
            }
            let mut enabled = zone;
            if !step.guard.atoms.is_empty() {
                guarded.copy_from(zone);
                if !self.frames[from].constrain(&mut guarded, &step.guard.atoms) {
                    return Ok(());
                }
                enabled = &guarded;
            }
            take(self, &step.guard.atoms, enabled)
        })?;
        self.guarded = Some(guarded);
        Ok(())
    }

    fn land<'a>(
        &'a mut self,
        graph: &dyn Graph,
        cells: &'a [i32],
        by: Option<(usize, &Step)>,
        zone: &Zone<B>,
        meter: &Meter,
    ) -> Answer<Option<Arrival<'a, B>>> {
        let state = self.locate(graph, cells, meter)?;
        let frame_id = match self.frame_ids[state as usize] {
            BLOCKED => return Ok(None),
            FAULTY => return Ok(graph.describe(cells, &mut self.setting, meter)?.err().map(Err)),
            frame_id => frame_id,
        };
        let frame = &self.frames[frame_id as usize];
        let (from, resets) =
            by.map_or((None, &[][..]), |(from, step)| (Some(&self.frames[from]), step.resets));
        frame.sources(from, resets, &mut self.sources);
        self.entered.gather(zone, &self.sources);
        frame.set_values(&mut self.entered, resets);
        Ok(Some(Ok(Landing { state, cells, frame_id, frame, zone: &mut self.entered })))
    }

    #[inline]
    pub(super) fn locate(&mut self, graph: &dyn Graph, cells: &[i32], meter: &Meter) -> Answer<StateId> {
        let state = self.states.intern(cells);
        if state as usize == self.frame_ids.len() {
            self.setting.clear(self.clocks);
            let frame_id = match graph.describe(cells, &mut self.setting, meter)? {
                Ok(true) => self.intern_setting(meter)?,
                Ok(false) => BLOCKED,
                Err(_) => FAULTY,
            };
            self.frame_ids.push(frame_id);
            meter.memory(self.states.bytes_each() + 12)?;
        }
        Ok(state)
    }

    fn intern_setting(&mut self, meter: &Meter) -> Answer<FrameId> {
        let Space { frames, by_setting, setting, .. } = self;
        setting.cuts.sort_unstable();
        setting.cuts.dedup();
        let hash = FxBuildHasher.hash_one(&*setting);
        if let Some(&id) = by_setting.find(hash, |&id| frames[id as usize].setting == *setting) {
            return Ok(id);
        }
        let frame = Frame::new(setting.clone(), self.unit, self.with_elapsed);
        let lists = 32 * setting.bounds.len() + 56 * setting.stay.invariant.len() + 112 * setting.cuts.len();
        meter.memory(2 * size_of::<Frame<B>>() + lists)?;
        // The few working matrices grow to the largest frame.
        let matrix = |frame: &Frame<B>| frame.dimension().pow(2) * size_of::<B>();
        meter.memory(4 * matrix(&frame).saturating_sub(self.largest_matrix))?;
        self.largest_matrix = self.largest_matrix.max(matrix(&frame));
        let id = frames.len() as FrameId;
        by_setting.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(&frames[id as usize].setting));
        frames.push(frame);
        Ok(id)
    }
}
