//! The symbolic steps of a graph: from a discrete state and a zone to the next ones.

mod annex;

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

pub(super) use annex::Annex;

use super::bound::Bound;
use super::build::SystemGraph;
use super::frame::{Frame, Unit};
use super::graph::{Graph, Setting};
use super::states::{StateId, States};
use super::zone::Zone;
use crate::budget::Meter;
use crate::network::{Atom, Guard, Step};
use crate::{Answer, Fault, Label};

pub(super) type FrameId = u32;

/// In place of a frame: the state's integers break its invariant, or evaluating it goes wrong.
const BLOCKED: FrameId = FrameId::MAX;
const FAULTY: FrameId = FrameId::MAX - 1;

/// Set in the numbers that a space with a base gives to its own states and frames.
const OWN: u32 = 1 << 31;

/// The discrete states met so far. Those with the same [`Setting`] share a frame.
pub(super) struct Space<B> {
    pub(super) states: States,
    frame_ids: Vec<FrameId>,
    pub(super) frames: Vec<Frame<B>>,
    /// Each with its hash, so that the table grows without reading the frames.
    by_setting: HashTable<(FrameId, u32)>,
    clocks: usize,
    largest_matrix: usize,
    unit: Unit,
    with_elapsed: bool,
    setting: Setting,
    sources: Vec<usize>,
    entered: Zone<B>,
    /// Lent out while the steps of a state are visited.
    guarded: Option<Zone<B>>,
    /// Another thread's space. This one then holds only what that one lacks.
    base: Option<Arc<Space<B>>>,
}

/// A discrete state, whether or not it can be entered.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) state: StateId,
    pub(super) frame_id: FrameId,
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
            base: None,
        }
    }

    /// The space for a search of `subject`.
    pub(super) fn of(subject: &SystemGraph) -> Self {
        Space::new(
            &*subject.graph,
            subject.extent.clocks,
            Unit::Coarser(subject.extent.divisor.max(1)),
            false,
        )
    }

    /// The frame of a state that was landed in.
    pub(super) fn frame(&self, state: StateId) -> &Frame<B> {
        frame_in(&self.frames, &self.base, self.frame_id(state))
    }

    /// The frame of a state that may be impossible to enter, in a space without a base.
    #[inline]
    pub(super) fn any_frame(&self, state: StateId) -> Option<&Frame<B>> {
        self.frames.get(self.frame_ids[state as usize] as usize)
    }

    /// Of a state of the base, if there is one.
    #[inline]
    pub(super) fn frame_id(&self, state: StateId) -> FrameId {
        self.base.as_deref().unwrap_or(self).frame_ids[state as usize]
    }

    /// The state and its frame, if its integers let it be entered.
    pub(super) fn enter(
        &mut self,
        graph: &dyn Graph,
        cells: &[i32],
        meter: &Meter,
    ) -> Answer<Option<Result<(StateId, FrameId), Fault>>> {
        let Place { state, frame_id } = self.place(graph, cells, meter)?;
        Ok(match frame_id {
            BLOCKED => None,
            FAULTY => graph.describe(cells, &mut self.setting, meter)?.err().map(Err),
            _ => Some(Ok((state, frame_id))),
        })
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
            let place = self.place(graph, &cells, meter)?;
            if let Some(arrival) = self.land(graph, (place, &cells), None, &origin, meter)? {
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
        let from = self.frame_id(state);
        graph.successors(cells, only, meter, &mut |step| {
            self.enabled_parts(from, zone, step.guard, meter, |space, atoms, zone| {
                let arrival = match step.target {
                    Ok(target) => {
                        let place = space.place(graph, target, meter)?;
                        space.land(graph, (place, target), Some((from, &step)), zone, meter)?
                    }
                    Err(fault) => Some(Err(fault)),
                };
                arrival.map_or(Ok(()), |arrival| visit(&step, atoms, arrival))
            })
        })
    }

    /// Visits each convex part of `zone` that meets `guard`, with the atoms that select it.
    #[inline]
    pub(super) fn enabled_parts(
        &mut self,
        frame_id: FrameId,
        zone: &Zone<B>,
        guard: &Guard,
        meter: &Meter,
        mut visit: impl FnMut(&mut Self, &[Atom], &Zone<B>) -> Answer<()>,
    ) -> Answer<()> {
        meter.work(zone.cost() * (1 + guard.atoms.len()))?;
        let frame = frame_in(&self.frames, &self.base, frame_id);
        if !guard.choices.is_empty() {
            let pieces = frame.pieces(zone, guard, meter)?;
            return pieces.iter().try_for_each(|piece| visit(self, &piece.atoms, &piece.zone));
        }
        if guard.atoms.is_empty() {
            return visit(self, &[], zone);
        }
        let mut guarded = self.guarded.take().unwrap_or_else(Zone::new);
        guarded.copy_from(zone);
        if frame.constrain(&mut guarded, &guard.atoms) {
            visit(self, &guard.atoms, &guarded)?;
        }
        self.guarded = Some(guarded);
        Ok(())
    }

    /// `by` is the step, and the frame that it leaves.
    pub(super) fn land<'a>(
        &'a mut self,
        graph: &dyn Graph,
        (Place { state, frame_id }, cells): (Place, &'a [i32]),
        by: Option<(FrameId, &Step)>,
        zone: &Zone<B>,
        meter: &Meter,
    ) -> Answer<Option<Arrival<'a, B>>> {
        let frame_of = |id| frame_in(&self.frames, &self.base, id);
        let frame = match frame_id {
            BLOCKED => return Ok(None),
            FAULTY => return Ok(graph.describe(cells, &mut self.setting, meter)?.err().map(Err)),
            _ => frame_of(frame_id),
        };
        let (from, resets) = by.map_or((None, &[][..]), |(from, step)| (Some(frame_of(from)), step.resets));
        frame.sources(from, resets, &mut self.sources);
        self.entered.gather(zone, &self.sources);
        frame.set_values(&mut self.entered, resets);
        Ok(Some(Ok(Landing { state, cells, frame_id, frame, zone: &mut self.entered })))
    }

    pub(super) fn locate(&mut self, graph: &dyn Graph, cells: &[i32], meter: &Meter) -> Answer<StateId> {
        Ok(self.place(graph, cells, meter)?.state)
    }

    #[inline]
    pub(super) fn place(&mut self, graph: &dyn Graph, cells: &[i32], meter: &Meter) -> Answer<Place> {
        let (state, mark) = match &self.base {
            None => (self.states.intern(cells), 0),
            Some(base) => match self.states.intern_unless_in(&base.states, cells) {
                Ok(state) => return Ok(Place { state, frame_id: base.frame_ids[state as usize] }),
                Err(own) => (own, OWN),
            },
        };
        if state as usize == self.frame_ids.len() {
            self.setting.clear(self.clocks);
            let frame_id = match graph.describe(cells, &mut self.setting, meter)? {
                Ok(true) => self.intern_setting(meter)?,
                Ok(false) => BLOCKED,
                Err(_) => FAULTY,
            };
            self.add_state(frame_id, meter)?;
        }
        Ok(Place { state: state | mark, frame_id: self.frame_ids[state as usize] })
    }

    fn add_state(&mut self, frame_id: FrameId, meter: &Meter) -> Answer<()> {
        self.frame_ids.push(frame_id);
        meter.memory(self.states.bytes_each() + 12)
    }

    fn intern_setting(&mut self, meter: &Meter) -> Answer<FrameId> {
        self.setting.cuts.sort_unstable();
        self.setting.cuts.dedup();
        let hash = FxBuildHasher.hash_one(&self.setting) as u32;
        if let Some(id) = self.base.as_ref().and_then(|base| base.find_frame(hash, &self.setting)) {
            return Ok(id);
        }
        let id = match self.find_frame(hash, &self.setting) {
            Some(id) => id,
            None => {
                self.add_frame(hash, Frame::new(self.setting.clone(), self.unit, self.with_elapsed), meter)?
            }
        };
        Ok(if self.base.is_some() { id | OWN } else { id })
    }

    fn find_frame(&self, hash: u32, setting: &Setting) -> Option<FrameId> {
        let matches = |&(id, _): &(FrameId, u32)| self.frames[id as usize].setting == *setting;
        self.by_setting.find(spread(hash), matches).map(|&(id, _)| id)
    }

    fn add_frame(&mut self, hash: u32, frame: Frame<B>, meter: &Meter) -> Answer<FrameId> {
        let setting = &frame.setting;
        let lists = 32 * setting.bounds.len() + 56 * setting.stay.invariant.len() + 112 * setting.cuts.len();
        meter.memory(2 * size_of::<Frame<B>>() + lists)?;
        // The few working matrices grow to the largest frame.
        let matrix = frame.dimension().pow(2) * size_of::<B>();
        meter.memory(4 * matrix.saturating_sub(self.largest_matrix))?;
        self.largest_matrix = self.largest_matrix.max(matrix);
        let id = self.frames.len() as FrameId;
        self.by_setting.insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        self.frames.push(frame);
        Ok(id)
    }
}

/// The table reads both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[inline]
fn frame_in<'s, B>(own: &'s [Frame<B>], base: &'s Option<Arc<Space<B>>>, id: FrameId) -> &'s Frame<B> {
    match base {
        Some(base) if id & OWN == 0 => &base.frames[id as usize],
        _ => &own[(id & !OWN) as usize],
    }
}
