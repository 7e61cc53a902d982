//! The concrete semantics of any automaton, one state at a time and in exact times.

mod course;
mod outcome;
mod random;
mod reachable;
mod reasons;
mod replay;
mod state;
#[cfg(test)]
mod tests;
mod window;

use std::ops::Bound;

pub use outcome::{Goal, Replay, ReplayStep, Stuck, StuckReason};
pub use random::RandomWalk;
pub use reachable::WordRuns;
pub use reasons::Involved;
pub use state::State;
pub use window::Window;

use crate::budget::Meter;
use crate::model::routines::ModelRef;
use crate::network::{Formula, Network, Reset, Scratch};
use crate::{Answer, Automaton, Budget, ClockId, EdgeRef, Fault, IntId, Label, LocationRef, Time};
use state::{add, subtract};

/// Steps through one automaton. All its calls share one budget.
pub struct Simulator<'a> {
    network: Network<'a>,
    meter: Meter<'a>,
}

/// A step that can be taken now.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// What an observer sees.
    pub label: Label,
    /// The edges that fire together.
    pub edges: Vec<EdgeRef>,
    /// The state after the step, or how the step goes wrong.
    pub target: Result<State, Fault>,
    /// The clocks that it resets or sets, in order.
    #[doc(hidden)]
    pub resets: Vec<ClockId>,
}

/// A step that can be taken after waiting, but not now.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Upcoming {
    /// What an observer would see.
    pub label: Label,
    /// The edges that would fire together.
    pub edges: Vec<EdgeRef>,
    /// The first range of delays after which it is enabled.
    pub window: Window,
    /// An early delay within `window` that ends at a simple time.
    pub delay: Time,
}

/// A step that leaves a discrete state, at the clock values that meet `condition`.
struct Offer {
    label: Label,
    edges: Vec<EdgeRef>,
    resets: Vec<Reset>,
    /// The guard, and the target's invariant as it reads before the resets.
    condition: Formula,
    target: Result<Vec<i32>, Fault>,
}

impl Offer {
    fn reset_clocks(&self) -> Vec<ClockId> {
        let mut clocks = Vec::from_iter(self.resets.iter().map(|reset| reset.clock));
        clocks.sort_unstable();
        clocks.dedup();
        clocks
    }
}

impl<'a> Simulator<'a> {
    /// Compiles the model's guards and updates. It need not keep the integer-reset promise.
    pub fn new(model: &'a Automaton, budget: &Budget<'a>) -> Self {
        Simulator::of(model, budget)
    }

    /// Like [`new`](Self::new), for a model that may have routines.
    #[doc(hidden)]
    pub fn of(model: impl Into<ModelRef<'a>>, budget: &Budget<'a>) -> Self {
        Simulator { network: Network::new(model.into()), meter: Meter::new(budget) }
    }

    /// The states at time 0 whose invariants hold.
    pub fn initial_states(&self) -> Answer<Vec<State>> {
        let mut states = Vec::new();
        for discrete in self.network.initial_states(&self.meter)? {
            let state = State::start(discrete, self.network.model.clocks.len());
            self.network.charge(&self.meter)?;
            if state.meets(&self.invariant(&state))? {
                states.push(state);
            }
        }
        Ok(states)
    }

    /// The location that each process is in.
    pub fn locations(&self, state: &State) -> Vec<LocationRef> {
        self.network.places(&state.discrete).collect()
    }

    /// The value of each cell of an integer; a scalar has one.
    pub fn cells<'s>(&self, state: &'s State, variable: IntId) -> &'s [i32] {
        let length = self.network.model.ints[variable.index()].initial.len();
        &state.discrete[self.network.layout.first_cell(variable)..][..length]
    }

    /// Whether the clock is a stopwatch that stands still in the state.
    pub fn is_stopped(&self, state: &State, clock: ClockId) -> bool {
        self.network.stopped(&state.discrete).any(|stopped| stopped == clock)
    }

    /// Whether every process is in an accepting location.
    pub fn is_accepting(&self, state: &State) -> bool {
        self.network.is_accepting(&state.discrete)
    }

    /// How long the state can last: `Included(0)` where no time passes.
    pub fn longest_delay(&self, state: &State) -> Answer<Bound<Time>> {
        let stays = if self.network.is_urgent(&state.discrete) {
            Vec::new()
        } else {
            self.windows(state, &self.invariant(state), Bound::Unbounded)?
        };
        Ok(stays.first().map_or(Bound::Included(Time::ZERO), |stay| stay.until))
    }

    /// The state after waiting, or `None` if an invariant or urgency forbids that.
    pub fn delay(&self, state: &State, delay: Time) -> Answer<Option<State>> {
        let allowed = Window::up_to(self.longest_delay(state)?).contains(delay);
        allowed.then(|| self.advance(state, delay)).transpose()
    }

    /// A few allowed, positive delays in ascending order: to a simple time before anything changes, to
    /// the next instant at which something does, and into a window that opens just after that instant.
    pub fn next_delays(&self, state: &State) -> Answer<Vec<Time>> {
        let stay = Window::up_to(self.longest_delay(state)?);
        let mut windows = vec![stay];
        for offer in self.offers(state)? {
            windows.extend(self.windows(state, &offer.condition, stay.until)?);
        }
        let mut changes: Vec<Time> = windows.iter().flat_map(Window::ends).collect();
        changes.sort_unstable();
        changes.dedup();
        let mut delays = vec![Window::open(Time::ZERO, changes.get(1).copied()).early(state.time())?];
        if let Some(&next) = changes.get(1) {
            delays.push(next);
            if windows.iter().any(|window| window.from == Bound::Excluded(next)) {
                delays.push(Window::open(next, changes.get(2).copied()).early(state.time())?);
            }
        }
        delays.retain(|&delay| stay.contains(delay));
        Ok(delays)
    }

    /// The steps that can be taken now, in a fixed order.
    pub fn enabled(&self, state: &State) -> Answer<Vec<Transition>> {
        let mut enabled = Vec::new();
        for offer in self.offers(state)? {
            if state.meets(&offer.condition)? {
                let resets = offer.reset_clocks();
                let target = offer.target.map(|discrete| state.jump(discrete, &offer.resets));
                enabled.push(Transition { label: offer.label, edges: offer.edges, target, resets });
            }
        }
        Ok(enabled)
    }

    /// The steps that waiting enables, the earliest first.
    pub fn upcoming(&self, state: &State) -> Answer<Vec<Upcoming>> {
        let longest = self.longest_delay(state)?;
        let mut upcoming = Vec::new();
        for Offer { label, edges, condition, .. } in self.offers(state)? {
            if let Some(&window) = self.windows(state, &condition, longest)?.first()
                && !window.contains(Time::ZERO)
            {
                upcoming.push(Upcoming { label, edges, window, delay: window.early(state.time())? });
            }
        }
        upcoming.sort_by_key(|step| step.delay);
        Ok(upcoming)
    }

    fn invariant(&self, state: &State) -> Formula {
        self.invariant_before(&state.discrete, &[]).unwrap_or(Formula::Constant(false))
    }

    /// What the clocks must meet so that the invariant holds once `resets` are done.
    fn invariant_before(&self, discrete: &[i32], resets: &[Reset]) -> Result<Formula, Fault> {
        let mut atoms = Vec::new();
        let possible = self.network.invariant(discrete, &mut atoms)?;
        let atoms = atoms.into_iter().map(|atom| atom.before(resets));
        Ok(atoms.fold(Formula::Constant(possible), Formula::and))
    }

    fn offers(&self, state: &State) -> Answer<Vec<Offer>> {
        let mut offers = Vec::new();
        self.network.successors(&state.discrete, &mut Scratch::default(), &self.meter, |step| {
            let entered = step.target.and_then(|to| Ok((to, self.invariant_before(to, step.resets)?)));
            let (target, entry) = match entered {
                Ok((target, entry)) => (Ok(target.to_vec()), entry),
                Err(fault) => (Err(fault), Formula::Constant(true)),
            };
            let condition = step.guard.to_formula().and(entry);
            let (edges, resets) = (step.edges.to_vec(), step.resets.to_vec());
            offers.push(Offer { label: step.label, edges, resets, condition, target });
            // A sync of many processes can have more combinations than fit in memory.
            let unusual = offers.len() > FREE_OFFERS;
            if unusual { self.meter.state(256 + state.bytes()) } else { self.meter.work(1) }
        })?;
        Ok(offers)
    }

    /// The state after a delay, whether or not it is allowed.
    fn advance(&self, state: &State, delay: Time) -> Answer<State> {
        self.network.charge(&self.meter)?;
        let mut later = state.clone();
        later.time = add(state.time, delay)?;
        for value in &mut later.clocks {
            *value = add(*value, delay)?;
        }
        for clock in self.network.stopped(&state.discrete) {
            later.clocks[clock.index()] = state.clock(clock);
        }
        Ok(later)
    }

    /// The state at a later instant, or `None` if it cannot last until then.
    fn wait_until(&self, state: &State, time: Time) -> Answer<Option<State>> {
        if time < state.time() { Ok(None) } else { self.delay(state, subtract(time, state.time())?) }
    }
}

/// So many steps of one state are not charged to the budget, since they are soon dropped again.
const FREE_OFFERS: usize = 1024;
