//! Finding the states behind a witness or a timed word.
//!
//! The search keeps, for each prefix of the word, the states that it can lead to. A silent step that
//! only changes the discrete state is taken as early as possible, which loses nothing. One that resets
//! a clock or stops time matters at every instant of its window: under integer resets that is a single
//! instant, and the search is complete. Otherwise it tries a few, and reports a failure as undecided.

use std::collections::BTreeSet;
use std::ops::Bound;

use rustc_hash::FxHashSet;

use super::state::subtract;
use super::{Goal, Offer, Replay, ReplayStep, Simulator, State, Stuck, StuckReason, Transition, Window};
use crate::{Answer, ClockId, NoAnswer, Run, RunStep, Time};

/// Silent steps at freely chosen instants that one replay may try.
const MAX_GUESSES: usize = 20_000;

impl Simulator<'_> {
    /// Follows the edges of the steps that name theirs. For the others it searches by action and time,
    /// with silent steps of its own choice in between.
    pub fn replay(&self, run: &Run, goal: Goal<'_>) -> Answer<Replay> {
        self.replay_from(self.initial_states()?, run, goal)
    }

    /// Like [`replay`](Self::replay), from some of the initial states.
    #[doc(hidden)]
    pub fn replay_from(&self, starts: Vec<State>, run: &Run, goal: Goal<'_>) -> Answer<Replay> {
        let mut search = ReplaySearch::new(self, run, goal);
        search.add_starts(starts)?;
        if search.nodes.is_empty() {
            return Err(NoAnswer::Unsupported("no initial location meets its invariant".to_owned()));
        }
        let ending = search.read().unwrap_or_else(|reason| search.stuck(StuckReason::Undecided(reason)));
        Ok(search.into_replay(ending))
    }

    /// The states at `end` that silent steps and delays lead to, and whether those stand for all there are.
    pub(super) fn after_silence(&self, from: Vec<State>, end: Time) -> Answer<(Vec<State>, bool)> {
        let silence = Run { steps: Vec::new(), end };
        let (mut search, mut states, mut node) =
            (ReplaySearch::new(self, &silence, Goal::End), Vec::new(), 0);
        search.add_starts(from)?;
        while node < search.nodes.len() {
            states.extend(self.wait_until(search.state(node), end)?);
            search.add_silent_steps(node)?;
            node += 1;
        }
        Ok((states, search.guesses == 0))
    }
}

/// The node in which a replay ends, with its state after the final delay.
struct Ending {
    node: usize,
    state: State,
    reason: Option<StuckReason>,
}

struct ReplaySearch<'s> {
    simulator: &'s Simulator<'s>,
    run: &'s Run,
    goal: Goal<'s>,
    /// Each node has the index of the one before it, and the step from there.
    nodes: Vec<(Option<usize>, ReplayStep)>,
    /// The index of the step being read, and the first node that has shown all steps before it.
    position: usize,
    layer: usize,
    seen: FxHashSet<(Vec<i32>, Vec<Time>)>,
    /// For each clock, a value that no condition tells from the larger ones.
    caps: Vec<Time>,
    differences: BTreeSet<(ClockId, ClockId)>,
    guesses: usize,
}

impl<'s> ReplaySearch<'s> {
    fn new(simulator: &'s Simulator<'s>, run: &'s Run, goal: Goal<'s>) -> Self {
        let model = simulator.network.layout.model;
        let asked = if let Goal::Meeting(condition) = goal { std::slice::from_ref(condition) } else { &[] };
        let cap =
            |ceiling: Option<i64>| Time::integer(ceiling.map_or(0, |it| u128::from(it.unsigned_abs()) + 1));
        let caps = model.ceilings_with(asked).into_iter().map(cap).collect();
        let mut differences = BTreeSet::new();
        for condition in model.conditions().chain(asked) {
            condition.for_each_clock_test(&mut |test| {
                differences.extend(test.minus.map(|minus| (test.clock, minus)))
            });
        }
        let (nodes, seen) = Default::default();
        ReplaySearch {
            simulator,
            run,
            goal,
            nodes,
            position: 0,
            layer: 0,
            seen,
            caps,
            differences,
            guesses: 0,
        }
    }

    fn state(&self, node: usize) -> &State {
        &self.nodes[node].1.after
    }

    fn add_starts(&mut self, starts: Vec<State>) -> Answer<()> {
        let start = |after| ReplayStep { label: None, edges: Vec::new(), after, resets: Vec::new() };
        starts.into_iter().try_for_each(|state| self.add(None, start(state)))
    }

    /// Adds a node, unless this layer has one with the same future.
    fn add(&mut self, parent: Option<usize>, step: ReplayStep) -> Answer<()> {
        let state = &step.after;
        let mut values: Vec<Time> =
            state.clocks.iter().zip(&self.caps).map(|(&x, &cap)| x.min(cap)).collect();
        for &(first, second) in self.differences.iter() {
            let least = state.clock(first).min(state.clock(second));
            for clock in [first, second] {
                values.push(subtract(state.clock(clock), least)?.min(self.caps[clock.index()]));
            }
        }
        values.extend(self.horizon().map(|_| state.time()));
        if self.seen.insert((state.discrete.clone(), values)) {
            self.simulator.meter.state(2 * state.bytes() + 2 * size_of::<Time>() * self.differences.len())?;
            self.nodes.push((parent, step));
        }
        Ok(())
    }

    /// The time that the states of this layer must last until, if there is one.
    fn horizon(&self) -> Option<Time> {
        match self.run.steps.get(self.position) {
            Some(step) => Some(step.time),
            None => (!matches!(self.goal, Goal::Accepting)).then_some(self.run.end),
        }
    }

    /// Moves past silent steps that name no edges, which only explain a word.
    fn enter(&mut self, position: usize) {
        let explains = |step: &&RunStep| step.action.is_none() && step.edges.is_empty();
        self.position = position + self.run.steps[position..].iter().take_while(explains).count();
        self.seen.clear();
    }

    fn read(&mut self) -> Answer<Ending> {
        self.enter(0);
        while let Some(wanted) = self.run.steps.get(self.position) {
            let mut taken = Vec::new();
            let mut failure = self.stuck(StuckReason::CannotWait);
            let mut node = self.layer;
            while node < self.nodes.len() {
                self.try_step(node, wanted, &mut taken, &mut failure)?;
                if wanted.edges.is_empty() {
                    self.add_silent_steps(node)?;
                }
                node += 1;
            }
            if taken.is_empty() {
                return Ok(self.doubted(failure));
            }
            let layer = self.nodes.len();
            self.enter(self.position + 1);
            for (parent, step) in taken {
                self.add(Some(parent), step)?;
                self.layer = layer;
            }
        }
        self.finish()
    }

    /// Collects the ways of taking `wanted` from a node, and keeps the most telling reason for failing.
    fn try_step(
        &self,
        node: usize,
        wanted: &RunStep,
        taken: &mut Vec<(usize, ReplayStep)>,
        failure: &mut Ending,
    ) -> Answer<()> {
        let waiting = failure.reason == Some(StuckReason::CannotWait);
        let Some(state) = self.simulator.wait_until(self.state(node), wanted.time)? else {
            if waiting && failure.state.time() < self.state(node).time() {
                (failure.node, failure.state) = (node, self.state(node).clone());
            }
            return Ok(());
        };
        let mut reason = waiting.then_some(StuckReason::NotEnabled);
        let actions = &self.simulator.network.model.actions;
        // Two syncs can fire the same edges, under other names or with their updates in another order.
        let likeness = |step: &Transition| {
            let shown = step.label.map(|action| &actions[action.index()]) == wanted.action.as_ref();
            let same_edges = step.edges.len() == wanted.edges.len()
                && step.edges.iter().all(|edge| wanted.edges.contains(edge));
            // A hidden action is silent in the run, but not in the automaton.
            let matches = if wanted.edges.is_empty() {
                shown
            } else {
                same_edges && (shown || wanted.action.is_none())
            };
            matches.then_some((step.edges == wanted.edges, shown))
        };
        let enabled = self.simulator.enabled(&state)?;
        let best = enabled.iter().filter_map(likeness).max();
        for step in enabled.into_iter().filter(|step| best.is_some() && likeness(step) == best) {
            match step.target {
                Ok(after) => taken.push((
                    node,
                    ReplayStep { label: step.label, edges: step.edges, after, resets: step.resets },
                )),
                Err(fault) => reason = Some(StuckReason::Fault(fault)),
            }
        }
        if reason.is_some() {
            *failure = Ending { node, state, reason };
        }
        Ok(())
    }

    fn finish(&mut self) -> Answer<Ending> {
        let mut node = self.layer;
        while node < self.nodes.len() {
            let waited =
                self.simulator.wait_until(self.state(node), self.run.end.max(self.state(node).time()))?;
            let reached = match (self.goal, waited) {
                (Goal::Accepting, waited) if self.simulator.is_accepting(self.state(node)) => {
                    Some(waited.unwrap_or_else(|| self.state(node).clone()))
                }
                (Goal::Meeting(condition), Some(state)) => {
                    self.simulator.meets(&state, condition)?.then_some(state)
                }
                (Goal::End, waited) => waited,
                _ => None,
            };
            if let Some(state) = reached {
                return Ok(Ending { node, state, reason: None });
            }
            self.add_silent_steps(node)?;
            node += 1;
        }
        let reason =
            if matches!(self.goal, Goal::End) { StuckReason::CannotWait } else { StuckReason::GoalMissed };
        Ok(self.doubted(self.stuck(reason)))
    }

    fn add_silent_steps(&mut self, node: usize) -> Answer<()> {
        let (simulator, state) = (self.simulator, self.state(node).clone());
        let mut longest = simulator.longest_delay(&state)?;
        if let Some(horizon) = self.horizon() {
            let left = subtract(horizon.max(state.time()), state.time())?;
            if Window::up_to(longest).contains(left) {
                longest = Bound::Included(left);
            }
        }
        for offer in simulator.offers(&state)?.into_iter().filter(|offer| offer.label.is_none()) {
            let Ok(target) = &offer.target else { continue };
            for window in simulator.windows(&state, &offer.condition, longest)? {
                for delay in self.delays_to_try(&state, &offer, target, window)? {
                    let after = simulator.advance(&state, delay)?.jump(target.clone(), &offer.resets);
                    let (edges, resets) = (offer.edges.clone(), offer.reset_clocks());
                    self.add(Some(node), ReplayStep { label: None, edges, after, resets })?;
                }
            }
        }
        Ok(())
    }

    fn delays_to_try(
        &mut self,
        state: &State,
        offer: &Offer,
        target: &[i32],
        window: Window,
    ) -> Answer<Vec<Time>> {
        let network = &self.simulator.network;
        let stopped = |discrete| network.stopped(discrete).collect::<BTreeSet<_>>();
        let instant_matters = !offer.resets.is_empty()
            || network.is_urgent(target)
            || stopped(&state.discrete) != stopped(target);
        // Past an open bound, "as early as possible" is exact only while all fractions agree.
        let has_earliest =
            matches!(window.from, Bound::Included(_)) || state.has_one_fraction(&stopped(target));
        if window.is_point() || !instant_matters && has_earliest {
            return Ok(vec![window.earliest(state.time())?]);
        }
        self.guesses += 1;
        if self.guesses > MAX_GUESSES {
            return Ok(Vec::new());
        }
        // The silent steps that the word itself lists just before this point are good guesses.
        let listed = self.run.steps[..self.position].iter().rev().take_while(|step| step.action.is_none());
        let listed = listed.filter_map(|step| step.time.checked_sub(state.time()));
        let guesses = listed.chain(window.ends()).chain(window.earliest(state.time()).ok());
        Ok(guesses.filter(|&delay| window.contains(delay)).collect())
    }

    fn stuck(&self, reason: StuckReason) -> Ending {
        Ending { node: self.layer, state: self.state(self.layer).clone(), reason: Some(reason) }
    }

    fn doubted(&self, mut failure: Ending) -> Ending {
        if self.guesses > 0 {
            let doubt = "the timing of the `tau` steps leaves too many runs to try".to_owned();
            failure.reason = Some(StuckReason::Undecided(NoAnswer::Unsupported(doubt)));
        }
        failure
    }

    fn into_replay(self, ending: Ending) -> Replay {
        let mut steps = Vec::new();
        let mut node = ending.node;
        while let (Some(parent), step) = &self.nodes[node] {
            steps.push(step.clone());
            node = *parent;
        }
        steps.reverse();
        let stuck = ending.reason.map(|reason| Stuck { step: self.position, reason });
        Replay { start: self.state(node).clone(), steps, end: ending.state, stuck }
    }
}
