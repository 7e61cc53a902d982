//! Leading moves to other locations that have the same future at the `n` they arrive with, with or
//! without a reset. A location goes when all its incoming moves can go elsewhere.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::futures::Futures;
use crate::Answer;
use crate::budget::Meter;
use crate::integer_reset::machine::{FOREVER, Move, Span, State, TAU, Trail};

/// How many locations are tried as the one heir of another.
const MAX_HEIRS_TRIED: usize = 64;

/// A class of futures, and the verdict on the word so far.
type Outlook = (u32, bool);

pub(super) struct Merger<'m> {
    pub(super) draft: Draft,
    futures: Futures,
    /// The locations, those entered earliest first.
    order: Vec<usize>,
    /// The locations that have an outlook at some time, in `order`.
    candidates: FxHashMap<Outlook, Vec<usize>>,
    /// How many of the first candidates are known not to serve for an arrival.
    ruled_out: FxHashMap<(Outlook, Span), usize>,
    meter: &'m Meter<'m>,
}

impl<'m> Merger<'m> {
    pub(super) fn new(draft: Draft, futures: Futures, meter: &'m Meter<'m>) -> Answer<Self> {
        let mut order: Vec<usize> = (0..draft.vertices.len()).collect();
        order.sort_by_key(|&vertex| draft.vertices[vertex].stay.first);
        let mut candidates: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for &vertex in &order {
            meter.work(futures.all_of(vertex).len())?;
            for &class in futures.all_of(vertex) {
                let known = candidates.entry((class, draft.vertices[vertex].accepting)).or_default();
                if known.last() != Some(&vertex) {
                    known.push(vertex);
                }
            }
        }
        Ok(Merger { draft, futures, order, candidates, ruled_out: FxHashMap::default(), meter })
    }

    /// Drops the locations whose incoming moves can all go to one other.
    pub(super) fn merge_locations(&mut self) -> Answer<bool> {
        self.drop_each(|this, arrivals| {
            let Some(&first) = arrivals.first() else { return Ok(None) };
            let is_other = |&&heir: &&usize| heir != first.target as usize;
            for &heir in this.candidates[&this.outlook(first)].iter().filter(is_other).take(MAX_HEIRS_TRIED) {
                this.meter.work(arrivals.len())?;
                let divert = |&step: &Move| {
                    let resets = ways_to_fire(step).find(|&resets| this.serves(heir, step, resets))?;
                    Some(Move { target: heir as State, resets, ..step })
                };
                if let Some(diverted) = arrivals.iter().map(divert).collect() {
                    return Ok(Some(diverted));
                }
            }
            Ok(None)
        })
    }

    /// Drops the locations whose incoming moves can each go to some other.
    pub(super) fn drop_locations(&mut self) -> Answer<bool> {
        self.drop_each(|this, arrivals| {
            let divert = |&step: &Move| {
                let banned = Some(step.target as usize);
                ways_to_fire(step).find_map(|resets| this.redirect(step, resets, banned).transpose())
            };
            arrivals.iter().map(divert).collect::<Option<Answer<_>>>().transpose()
        })
    }

    /// Drops the resets for which some location has the right future without them.
    pub(super) fn drop_resets(&mut self) -> Answer<bool> {
        let mut changed = false;
        for source in 0..self.draft.rows.len() {
            for index in 0..self.draft.rows[source].len() {
                let step = self.draft.rows[source][index];
                if step.resets
                    && step.action != TAU
                    && self.draft.heirs[source].is_none()
                    && let Some(plain) = self.redirect(step, false, None)?
                {
                    self.draft.rows[source][index] = plain;
                    changed = true;
                }
            }
        }
        Ok(changed)
    }

    /// `divert` gives new moves for all those into one location, if it can.
    fn drop_each(
        &mut self,
        divert: impl Fn(&mut Self, &[Move]) -> Answer<Option<Vec<Move>>>,
    ) -> Answer<bool> {
        // The start is treated as one more row, with the one move into the initial location.
        let start = self.draft.rows.len();
        self.draft.rows.push(vec![Trail::start(self.draft.start)]);
        let mut incoming = vec![Vec::new(); start];
        for (source, row) in self.draft.rows.iter().enumerate() {
            row.iter()
                .enumerate()
                .for_each(|(index, step)| incoming[step.target as usize].push((source, index)));
        }
        for location in self.order.clone().into_iter().rev() {
            let mut arrivals = std::mem::take(&mut incoming[location]);
            arrivals.retain(|&(source, _)| {
                source == start || source != location && self.draft.heirs[source].is_none()
            });
            let moves: Vec<Move> =
                arrivals.iter().map(|&(source, index)| self.draft.rows[source][index]).collect();
            let Some(diverted) = divert(self, &moves)? else { continue };
            self.draft.heirs[location] = diverted.first().map(|step| step.target as usize);
            for ((source, index), step) in arrivals.into_iter().zip(diverted) {
                self.draft.replace(source, index, step);
                incoming[step.target as usize].push((source, index));
            }
        }
        self.draft.start = self.draft.rows.swap_remove(start)[0].target;
        Ok(self.draft.heirs.iter().any(Option::is_some))
    }

    fn outlook(&self, step: Move) -> Outlook {
        let target = step.target as usize;
        (self.futures.at(target, step.entry()), self.draft.vertices[target].accepting)
    }

    /// Whether the move may go to `other` instead, with the given reset.
    fn serves(&self, other: usize, step: Move, resets: bool) -> bool {
        let (arrival, vertex) = (arrival(step, resets), self.draft.vertices[other]);
        let has_room = vertex.stay.first <= arrival.first
            && (vertex.stay.last == FOREVER || arrival.last < vertex.stay.last);
        has_room
            && self.draft.heirs[other].is_none()
            && (self.futures.at(other, arrival.first), vertex.accepting) == self.outlook(step)
    }

    /// The same move with the given reset, to a location other than `banned` that serves as well.
    fn redirect(&mut self, step: Move, resets: bool, banned: Option<usize>) -> Answer<Option<Move>> {
        let key = (self.outlook(step), arrival(step, resets));
        let known = self.ruled_out.get(&key).copied().unwrap_or(0);
        let rest = &self.candidates[&key.0][known..];
        let skipped = rest.iter().take_while(|&&other| !self.serves(other, step, resets)).count();
        let found = rest[skipped..]
            .iter()
            .position(|&other| Some(other) != banned && self.serves(other, step, resets))
            .map(|index| skipped + index);
        self.meter.work(1 + found.unwrap_or(rest.len()))?;
        if skipped > 1 {
            self.ruled_out.insert(key, known + skipped);
        }
        Ok(found.map(|index| Move { target: rest[index] as State, resets, ..step }))
    }
}

fn arrival(step: Move, resets: bool) -> Span {
    if resets { Span::at(0) } else { step.span }
}

/// Whether a move resets, for each way in which it can fire. Doing without comes first.
fn ways_to_fire(step: Move) -> impl Iterator<Item = bool> {
    let is_tick = step.action == TAU && step.resets;
    let can_reset = step.span.is_integer() && step.span.first > 0;
    (!is_tick).then_some(false).into_iter().chain(can_reset.then_some(true))
}
