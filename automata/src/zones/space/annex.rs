//! Taking steps beside another thread's space, and handing it the states and frames that it lacked.

use std::sync::Arc;

use super::{BLOCKED, FAULTY, FrameId, OWN, Place, Space};
use crate::Answer;
use crate::budget::Meter;
use crate::zones::bound::Bound;
use crate::zones::frame::Frame;

/// What a space had beyond its base, by its own numbers.
pub(in crate::zones) struct Annex<B> {
    /// What each is in the base, once that has adopted it.
    states: Vec<Option<Place>>,
    frames: Vec<Annexed<B>>,
}

struct Annexed<B> {
    hash: u32,
    /// It stays here if the base has got an equal one meanwhile.
    frame: Option<Frame<B>>,
    adopted: Option<FrameId>,
}

impl<B> Annex<B> {
    pub(in crate::zones) fn new() -> Self {
        Annex { states: Vec::new(), frames: Vec::new() }
    }
}

impl<B: Bound> Space<B> {
    /// This space must be empty, and of the same graph.
    pub(in crate::zones) fn build_on(&mut self, base: Arc<Space<B>>) {
        self.largest_matrix = base.largest_matrix;
        self.base = Some(base);
    }

    /// Lets go of the base, and empties this space into `annex`.
    pub(in crate::zones) fn detach(&mut self, annex: &mut Annex<B>) {
        self.base = None;
        annex.states.clear();
        annex.states.resize(self.frame_ids.len(), None);
        annex.frames.clear();
        annex.frames.extend(self.frames.drain(..).map(|it| Annexed {
            hash: 0,
            frame: Some(it),
            adopted: None,
        }));
        self.by_setting.drain().for_each(|(id, hash)| annex.frames[id as usize].hash = hash);
        self.states.clear();
        self.frame_ids.clear();
    }

    /// Has the result and the effects of [`Space::place`], given what that returned in a space built on this one.
    #[inline]
    pub(in crate::zones) fn adopt(
        &mut self,
        cells: &[i32],
        found: Place,
        annex: &mut Annex<B>,
        meter: &Meter,
    ) -> Answer<Place> {
        if found.state & OWN == 0 {
            return Ok(found);
        }
        let adopted = &mut annex.states[(found.state & !OWN) as usize];
        if let Some(place) = *adopted {
            return Ok(place);
        }
        let state = self.states.intern(cells);
        if state as usize == self.frame_ids.len() {
            let frame_id = match found.frame_id {
                id @ (BLOCKED | FAULTY | ..OWN) => id,
                own => self.adopt_frame(&mut annex.frames[(own & !OWN) as usize], meter)?,
            };
            self.add_state(frame_id, meter)?;
        }
        Ok(*adopted.insert(Place { state, frame_id: self.frame_ids[state as usize] }))
    }

    fn adopt_frame(&mut self, annexed: &mut Annexed<B>, meter: &Meter) -> Answer<FrameId> {
        let Annexed { hash, frame, adopted } = annexed;
        *adopted = adopted.or_else(|| self.find_frame(*hash, &frame.as_ref()?.setting));
        if let Some(frame) = frame.take_if(|_| adopted.is_none()) {
            *adopted = Some(self.add_frame(*hash, frame, meter)?);
        }
        Ok(adopted.expect("a frame leaves only when it is adopted"))
    }
}
