//! Keeping sets small by a simulation, whose cost is held in proportion to the sets made so far.

use rustc_hash::FxHashMap;

use super::closure::settle;
use super::{Purpose, Subsets, TRAILER};
use crate::Answer;
use crate::integer_reset::machine::preorder::{Keeps, Profile, Simulation};
use crate::integer_reset::machine::{Half, Span, State};

/// The first attempt comes with the first set of several members, and has the fuel of this many. Each
/// further one has eight times the fuel, and comes when the sets have earned that.
const CREDITED_SETS: usize = 32;
const FUEL_PER_SET: usize = 100_000;
const MAX_FUEL: usize = 2_000_000_000;

pub(super) struct Thinning {
    /// It divides every constant of the inner machine.
    unit: u64,
    wide_sets: usize,
    next_attempt: Option<usize>,
    simulation: Option<Simulation>,
    pub(super) profiles: FxHashMap<(State, Half), Option<Profile>>,
}

impl Thinning {
    /// Without a unit, sets stay whole.
    pub(super) fn new(unit: Option<u64>) -> Thinning {
        let (next_attempt, unit) = (unit.map(|_| 1), unit.unwrap_or(1));
        Thinning { unit, wide_sets: 0, next_attempt, simulation: None, profiles: FxHashMap::default() }
    }
}

impl Subsets<'_> {
    /// Whether the sets that are made from now on leave out the members that others simulate.
    #[inline]
    pub(crate) fn is_thinning(&self) -> bool {
        self.thinning.simulation.is_some()
    }

    /// Notes one more set of several members.
    pub(super) fn count_wide_set(&mut self) -> Answer<()> {
        let thinning = &mut self.thinning;
        thinning.wide_sets += 1;
        if thinning.next_attempt == Some(thinning.wide_sets) {
            let sets = thinning.wide_sets.max(CREDITED_SETS);
            let fuel = FUEL_PER_SET.saturating_mul(sets).min(MAX_FUEL);
            // A reader of logs also tells how long the model can wait.
            let is_reader = matches!(self.purpose, Purpose::Observe { negated: false, .. });
            let keeps = if is_reader { Keeps::Runs } else { Keeps::Language };
            thinning.simulation = Simulation::of(&mut self.inner, thinning.unit, keeps, fuel)?;
            let may_yet_succeed = thinning.simulation.is_none() && fuel < MAX_FUEL;
            thinning.next_attempt = may_yet_succeed.then_some(8 * sets);
        }
        Ok(())
    }

    /// The set is entered during `entry`, and is closed under silent moves afterwards.
    #[inline]
    pub(super) fn thin(&mut self, members: &mut Vec<State>, entry: Span) -> Answer<()> {
        let Some(simulation) = &mut self.thinning.simulation else { return Ok(()) };
        simulation.thin(&mut self.inner, members, entry)
    }

    /// Thins a closed set at `n = 0` and closes it again. Returns its next growth.
    pub(super) fn thin_after_reset(&mut self, members: &mut Vec<State>, growth: Half) -> Answer<Half> {
        if !self.is_thinning() {
            return Ok(growth);
        }
        self.thin(members, Span::at(0))?;
        Ok(settle(&mut self.inner, members, 0, false)?.growth)
    }

    /// True only if `many` reads on to acceptance wherever `few` does, from `n = at`. Neither set may
    /// have grown by then.
    pub(super) fn is_simulated(&mut self, few: State, many: State, at: Half) -> Answer<bool> {
        let Thinning { simulation, profiles, .. } = &mut self.thinning;
        let Some(simulation) = simulation.as_mut().filter(|it| it.has_helped) else { return Ok(false) };
        for set in [few, many] {
            if let std::collections::hash_map::Entry::Vacant(entry) = profiles.entry((set, at)) {
                let key = self.keys.get(set);
                self.meter.memory(64 + size_of_val(key))?;
                entry.insert(simulation.profile(&mut self.inner, &key[..key.len() - TRAILER], at)?);
            }
        }
        let both = profiles[&(few, at)].as_ref().zip(profiles[&(many, at)].as_ref());
        Ok(both.is_some_and(|(few, many)| simulation.is_within(few, many)))
    }
}
