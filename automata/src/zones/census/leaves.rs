//! The zones at the bottom of a diagram. Each is stored once, and takes each passage once.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::Answer;
use crate::budget::Meter;
use crate::interner::Interner;
use crate::network::{Atom, Formula, Guard, Reset};
use crate::zones::bound::Bound;
use crate::zones::frame::Frame;
use crate::zones::signature::Scratch;
use crate::zones::space::{FrameId, Space};
use crate::zones::states::StateId;
use crate::zones::zone::Zone;

/// The number of a signature.
pub(super) type ZoneId = u32;
/// What a step does to zones: its guard and resets, between two frames.
pub(super) type PassageId = u32;

/// The passage that changes no zone.
pub(super) const STAY: PassageId = 0;

/// A state of the space, and its frame.
pub(super) type Site = (StateId, FrameId);

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Timing {
    pub(super) guard: Option<Formula>,
    pub(super) resets: Vec<Reset>,
}

#[derive(Default)]
struct Passage {
    ends: [StateId; 2],
    guard: Guard,
    resets: Vec<Reset>,
}

pub(super) struct Leaves<B> {
    pub(super) space: Space<B>,
    signatures: Interner<B>,
    passages: Vec<Passage>,
    passage_ids: FxHashMap<(FrameId, FrameId, Timing), PassageId>,
    /// Where in `results` the successors of a zone are.
    known: FxHashMap<(PassageId, ZoneId), Range<u32>>,
    results: Vec<ZoneId>,
    scratch: Scratch<B>,
}

impl<B: Bound> Leaves<B> {
    pub(super) fn new(space: Space<B>) -> Self {
        Leaves {
            space,
            signatures: Interner::default(),
            passages: vec![Passage::default()],
            passage_ids: FxHashMap::default(),
            known: FxHashMap::default(),
            results: Vec::new(),
            scratch: Scratch::new(),
        }
    }

    pub(super) fn passage(
        &mut self,
        from: Site,
        timing: &Timing,
        to: Site,
        meter: &Meter,
    ) -> Answer<PassageId> {
        if from.1 == to.1 && *timing == Timing::default() {
            return Ok(STAY);
        }
        let fresh = self.passages.len() as PassageId;
        let id = *self.passage_ids.entry((from.1, to.1, timing.clone())).or_insert(fresh);
        if id == fresh {
            let guard = timing.guard.clone().and_then(Guard::of).unwrap_or_default();
            meter.memory(4 * size_of::<Passage>() + 2 * size_of_val(&guard.atoms[..]))?;
            self.passages.push(Passage { ends: [from.0, to.0], guard, resets: timing.resets.clone() });
        }
        Ok(id)
    }

    /// How many successors have been computed.
    pub(super) fn effort(&self) -> usize {
        self.known.len()
    }

    /// Of two zones of one frame: whether the first is covered by the second, and whether it covers it.
    #[inline]
    pub(super) fn compare(&self, first: ZoneId, second: ZoneId) -> (bool, bool) {
        B::compare(self.signatures.get(first), self.signatures.get(second))
    }

    pub(super) fn initial(&mut self, state: StateId, meter: &Meter) -> Answer<Vec<ZoneId>> {
        let Leaves { space, signatures, scratch, .. } = self;
        land(&Zone::new(), None, &[], space.frame(state), (signatures, scratch), meter)
    }

    /// The zones that the passage leads to, each with the convex part of the guard that it takes.
    pub(super) fn cross(
        &mut self,
        passage: PassageId,
        zone: ZoneId,
        meter: &Meter,
    ) -> Answer<Vec<(Vec<Atom>, ZoneId)>> {
        if passage == STAY {
            return Ok(vec![(Vec::new(), zone)]);
        }
        let Leaves { space, signatures, passages, scratch, .. } = self;
        let Passage { ends, guard, resets } = &passages[passage as usize];
        let ([from, to], mut source, mut found) =
            (ends.map(|state| space.frame(state)), Zone::new(), Vec::new());
        from.abstraction.restore(signatures.get(zone), &mut source, scratch);
        meter.work(source.cost() * from.dimension())?;
        for piece in from.pieces(&source, guard, meter)? {
            let zones = land(&piece.zone, Some(from), resets, to, (signatures, scratch), meter)?;
            found.extend(zones.into_iter().map(|zone| (piece.atoms.clone(), zone)));
        }
        Ok(found)
    }

    pub(super) fn successors(
        &mut self,
        passage: PassageId,
        zone: ZoneId,
        meter: &Meter,
    ) -> Answer<&[ZoneId]> {
        let range = match self.known.get(&(passage, zone)) {
            Some(range) => range.clone(),
            None => {
                let (first, found) = (self.results.len() as u32, self.cross(passage, zone, meter)?);
                meter.memory(48 + 8 * found.len())?;
                self.results.extend(found.into_iter().map(|(_, zone)| zone));
                self.known.insert((passage, zone), first..self.results.len() as u32);
                first..self.results.len() as u32
            }
        };
        Ok(&self.results[range.start as usize..range.end as usize])
    }
}

fn land<B: Bound>(
    zone: &Zone<B>,
    from: Option<&Frame<B>>,
    resets: &[Reset],
    to: &Frame<B>,
    (signatures, scratch): (&mut Interner<B>, &mut Scratch<B>),
    meter: &Meter,
) -> Answer<Vec<ZoneId>> {
    let (mut sources, mut entered, mut found) = (Vec::new(), Zone::new(), Vec::new());
    to.sources(from, resets, &mut sources);
    entered.gather(zone, &sources);
    to.set_values(&mut entered, resets);
    if to.settle(&mut entered) {
        to.abstraction.sign(&entered, scratch, meter, |signature| {
            let (id, is_new) = signatures.intern(signature);
            found.push(id);
            meter.memory(if is_new { Interner::bytes(signature) } else { 0 })
        })?;
    }
    Ok(found)
}
