//! Choosing steps at random.

use fastrand::Rng;

use super::state::{add, subtract};
use super::{Simulator, State, Window};
use crate::{Answer, Time};

/// A window without an end is taken to last this long, or as long again as the wait for it.
const LEAST_SPAN: u128 = 4;

/// The same seed gives the same walk.
#[doc(hidden)]
pub struct RandomWalk(Rng);

impl RandomWalk {
    pub fn new(seed: u64) -> RandomWalk {
        RandomWalk(Rng::with_seed(seed))
    }

    /// A delay, and an index into the steps that are [enabled](Simulator::enabled) after it. Each step that is
    /// possible now or later is equally likely. `None` in a deadlock.
    pub fn choose(&mut self, simulator: &Simulator, state: &State) -> Answer<Option<(Time, usize)>> {
        let (longest, offers) = (simulator.longest_delay(state)?, simulator.offers(state)?);
        let mut order = Vec::from_iter(0..offers.len());
        self.0.shuffle(&mut order);
        for chosen in order {
            let windows = simulator.windows(state, &offers[chosen].condition, longest)?;
            let Some(window) = self.0.choice(windows) else { continue };
            let delay = self.delay_within(window, state.time())?;
            let (later, mut index) = (simulator.advance(state, delay)?, 0);
            for earlier in &offers[..chosen] {
                index += usize::from(later.meets(&earlier.condition)?);
            }
            return Ok(Some((delay, index)));
        }
        Ok(None)
    }

    /// It ends at a whole or half instant where it can, which keeps times short.
    fn delay_within(&mut self, window: Window, now: Time) -> Answer<Time> {
        let mut ends = window.ends();
        let from = ends.next().unwrap_or_default();
        let until = ends.next().map_or_else(|| add(from, from.max(Time::integer(LEAST_SPAN))), Ok)?;
        let halves =
            |delay| Answer::Ok(add(now, delay)?.parts()).map(|(up, down)| up.saturating_mul(2) / down);
        let instant = Time::from_half_steps(self.0.u128(halves(from)?..=halves(until)?));
        let delay = subtract(instant.max(now), now)?;
        if window.contains(delay) { Ok(delay) } else { window.early(now) }
    }
}
