//! The visible moves of a set's members, in groups of one action and one start, in the order of those.
//!
//! Most machines have few such pairs. Each then gets a bucket, and a set's moves are dealt out and not sorted.

use crate::Answer;
use crate::integer_reset::machine::{Action, Cached, Half, Move, Span, State, slot};

/// With more pairs than fit, moves are sorted. The buckets in use are the bits of an integer.
type Used = u128;

const UNSEEN: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Agenda {
    /// Sorted, and each with its bucket at the same index.
    pairs: Vec<(Action, Half)>,
    overflowed: bool,
    /// By inner state: where in `homes` the buckets of its visible moves start.
    starts: Vec<u32>,
    homes: Vec<u8>,
    buckets: Vec<Bucket>,
    /// The present set's moves are in these buckets, or else in `sorted`.
    used: Used,
    sorted: Vec<Move>,
}

struct Bucket {
    /// Shifting for it would cost as much as the rest of dealing.
    bit: Used,
    moves: Vec<Move>,
}

pub(super) struct Groups<'g> {
    buckets: &'g [Bucket],
    used: Used,
    sorted: &'g [Move],
}

fn pair(step: &Move) -> (Action, Half) {
    (step.action, step.span.first)
}

impl Agenda {
    /// The moves of the members, as far as they lie in `window`.
    #[inline]
    pub(super) fn of(&mut self, inner: &mut Cached, members: &[State], window: Span) -> Answer<Groups<'_>> {
        while self.used != 0 {
            self.buckets[self.used.trailing_zeros() as usize].moves.clear();
            self.used &= self.used - 1;
        }
        self.sorted.clear();
        let deals = members.len() > 1 && window == Span::ALWAYS && self.has_buckets_for(inner, members)?;
        let mut work = members.len();
        for &member in members {
            let moves = inner.row(member)?.visible();
            work += moves.len();
            if deals {
                let (mut used, buckets) = (self.used, &mut self.buckets[..]);
                for (step, &home) in moves.iter().zip(&self.homes[self.starts[member as usize] as usize..]) {
                    let bucket = &mut buckets[home as usize];
                    bucket.moves.extend_from_slice(std::slice::from_ref(step));
                    used |= bucket.bit;
                }
                self.used = used;
            } else {
                let within = |step: &Move| Some(Move { span: step.span.meet(window)?, ..*step });
                self.sorted.extend(moves.iter().filter_map(within));
            }
        }
        inner.meter.work(work)?;
        self.sorted
            .sort_unstable_by_key(|step| u128::from(step.action) << Half::BITS | u128::from(step.span.first));
        Ok(Groups { buckets: &self.buckets, used: self.used, sorted: &self.sorted })
    }

    #[inline]
    fn has_buckets_for(&mut self, inner: &mut Cached, members: &[State]) -> Answer<bool> {
        for &member in members {
            if !self.overflowed && *slot(&mut self.starts, member, UNSEEN) == UNSEEN {
                self.admit(inner, member)?;
            }
        }
        Ok(!self.overflowed)
    }

    #[cold]
    fn admit(&mut self, inner: &mut Cached, member: State) -> Answer<()> {
        let moves = inner.row(member)?.visible();
        let start = self.homes.len();
        for step in moves {
            let found = self.pairs.binary_search(&pair(step));
            if found.is_err() && self.pairs.len() == Used::BITS as usize
                || self.homes.len() == UNSEEN as usize
            {
                self.overflowed = true;
                return Ok(());
            }
            let home = found.unwrap_or_else(|home| {
                self.homes.iter_mut().for_each(|other| *other += u8::from(*other as usize >= home));
                self.pairs.insert(home, pair(step));
                self.buckets.push(Bucket { bit: 1 << self.buckets.len(), moves: Vec::new() });
                home
            });
            self.homes.push(home as u8);
        }
        self.starts[member as usize] = start as u32;
        Ok(())
    }
}

impl<'g> Iterator for Groups<'g> {
    type Item = &'g [Move];

    #[inline]
    fn next(&mut self) -> Option<&'g [Move]> {
        if self.used != 0 {
            let bucket = &self.buckets[self.used.trailing_zeros() as usize];
            self.used &= self.used - 1;
            return Some(&bucket.moves);
        }
        let first = pair(self.sorted.first()?);
        self.sorted.split_off(..self.sorted.iter().take_while(|step| pair(step) == first).count())
    }
}
