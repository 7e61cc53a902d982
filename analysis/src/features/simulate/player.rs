//! Plays moves on the concrete simulator.

use std::ops::Bound;

use irta_automata::routines::FlatModel;
use irta_automata::{
    Answer, Budget, CourseEnding, Fault, LocationRef, NoAnswer, RandomWalk, Run, RunStep, Simulator, State,
    Time, Transition,
};

use super::choices::delay_choice;
use super::moves::Move;
use super::names::Names;
use super::{Choice, Finding, Lane, Played, Sequel, Simulation, WrittenRun};
use crate::facts::courses::outlook;
use crate::facts::witness::Evidence;
use crate::features::trace::{Ending, Recorder, TraceState, TraceStep};
use crate::results::prose::action_name;

/// A list of choices is cut off after this many.
const MAX_SHOWN: usize = 200;
const MAX_WALK_STEPS: usize = 10_000;

/// Why the script could not go on.
pub(super) struct Stop(String);

impl From<NoAnswer> for Stop {
    fn from(reason: NoAnswer) -> Stop {
        Stop(reason.to_string())
    }
}

/// A move that was played.
#[derive(Clone, Copy)]
pub(super) struct Footprint {
    pub(super) time: Time,
    /// Of a step: its index among those that were enabled.
    step: Option<usize>,
}

pub(super) struct Player<'a> {
    pub(super) names: &'a Names,
    pub(super) simulator: Simulator<'a>,
    pub(super) state: State,
    pub(super) timeline: Vec<Played>,
    /// One for each move, also where the timeline is left empty.
    pub(super) footprints: Vec<Footprint>,
    pub(super) run: Run,
    /// How a witness or a walk says that the run goes on.
    pub(super) ending: CourseEnding,
    starts: Vec<State>,
    start: State,
    is_brief: bool,
}

impl<'a> Player<'a> {
    pub(super) fn new(names: &'a Names, budget: &Budget<'a>, is_brief: bool) -> Answer<Player<'a>> {
        let simulator = Simulator::of(&names.flat, budget);
        let starts = simulator.initial_states()?;
        let no_start =
            || NoAnswer::Unsupported("there is no initial location whose invariant holds".to_owned());
        let start = starts.first().cloned().ok_or_else(no_start)?;
        let ((timeline, footprints, run), state, ending) =
            (Default::default(), start.clone(), CourseEnding::State);
        Ok(Player { names, simulator, state, timeline, footprints, run, ending, starts, start, is_brief })
    }

    pub(super) fn play_moves(&mut self, codes: &[String]) -> Result<(), Stop> {
        for code in codes {
            match Move::read(code) {
                Some(Move::Delay(text)) => self.wait_as_typed(text)?,
                Some(Move::Start(_)) if self.footprints.is_empty() => {
                    let start = self.starts.iter().find(|start| self.start_choice(start).code == *code);
                    self.start(start.cloned().ok_or_else(|| Stop(format!("it cannot {code}")))?);
                }
                Some(Move::Step(wanted)) => self.step(wanted, |names, enabled| {
                    names.step_names(enabled).position(|name| name == wanted)
                })?,
                Some(Move::Start(_)) | None => return Err(self.impossible(code)),
            }
        }
        Ok(())
    }

    pub(super) fn play_witness(&mut self, evidence: &Evidence) -> Result<(), Stop> {
        let replay = evidence.replay(&self.simulator)?;
        if self.starts.len() > 1 {
            self.start(replay.start);
        }
        for step in &replay.steps {
            self.wait_until(step.after.time())?;
            let is_same = |it: &Transition| (it.label, &it.edges) == (step.label, &step.edges);
            self.step(action_name(&self.names.flat, step.label), |_, enabled| {
                enabled.iter().position(is_same)
            })?;
        }
        self.wait_until(replay.end.time())?;
        match replay.stuck {
            Some(stuck) => return Err(Stop(evidence.obstacle(&self.names.flat, &stuck))),
            None => self.ending = evidence.ending,
        }
        Ok(())
    }

    pub(super) fn play_sequel(&mut self, sequel: &Sequel) -> Result<(), Stop> {
        self.ending = CourseEnding::State;
        match *sequel {
            Sequel::Delay(ref text) => self.wait_as_typed(text),
            Sequel::Walk { seed, steps } => self.walk(RandomWalk::new(seed), steps.min(MAX_WALK_STEPS)),
        }
    }

    fn walk(&mut self, mut walk: RandomWalk, steps: usize) -> Result<(), Stop> {
        for _ in 0..steps {
            let Some((delay, index)) = walk.choose(&self.simulator, &self.state)? else { break };
            self.wait(delay)?;
            self.take(&self.simulator.enabled(&self.state)?, index)?;
        }
        self.ending = self.simulator.lock(&self.state)?.unwrap_or(CourseEnding::State);
        Ok(())
    }

    fn start(&mut self, state: State) {
        self.start = state.clone();
        self.arrive(None, state, |player, state| (player.start_choice(state), None));
    }

    fn wait_as_typed(&mut self, text: &str) -> Result<(), Stop> {
        let text = text.trim();
        let unreadable = || Stop(format!("`{text}` is not a time: write it as 2, 0.5 or 1/3"));
        self.wait(Time::parse(text).ok_or_else(unreadable)?)
    }

    fn wait_until(&mut self, time: Time) -> Result<(), Stop> {
        time.checked_sub(self.state.time()).map_or(Ok(()), |delay| self.wait(delay))
    }

    fn wait(&mut self, delay: Time) -> Result<(), Stop> {
        if delay == Time::ZERO {
            return Ok(());
        }
        let Some(later) = self.simulator.delay(&self.state, delay)? else {
            return Err(Stop(match self.simulator.longest_delay(&self.state)? {
                Bound::Included(most) if most > Time::ZERO => {
                    format!("an invariant allows a wait of at most {most}")
                }
                Bound::Excluded(most) => format!("an invariant allows only a wait of less than {most}"),
                _ => "no time can pass here".to_owned(),
            }));
        };
        self.arrive(None, later, |_, _| (delay_choice(delay), None));
        Ok(())
    }

    fn step(
        &mut self,
        name: &str,
        find: impl Fn(&Names, &[Transition]) -> Option<usize>,
    ) -> Result<(), Stop> {
        let enabled = self.simulator.enabled(&self.state)?;
        let index = find(self.names, &enabled).ok_or_else(|| self.impossible(name))?;
        self.take(&enabled, index)
    }

    fn impossible(&self, name: &str) -> Stop {
        Stop(format!("`{name}` is not possible at time {}", self.state.time()))
    }

    fn take(&mut self, enabled: &[Transition], index: usize) -> Result<(), Stop> {
        let (names, model, step) = (self.names, &self.names.flat, &enabled[index]);
        let name = || names.step_names(enabled).nth(index).unwrap_or_default();
        let goes_wrong =
            |fault: Fault| Stop(format!("`{}` goes wrong: {}", name(), fault.describe_in(model)));
        let after = step.target.clone().map_err(goes_wrong)?;
        let action = step.label.map(|action| model.actions[action.index()].clone());
        self.run.steps.push(RunStep { action, time: after.time(), edges: step.edges.clone() });
        self.arrive(Some(index), after, |player, after| {
            let record = |model| {
                player.recorder(model).step(step.label, &step.edges, &step.resets, [&player.state, after])
            };
            (names.step_choice(&name(), step), Some((record(model), record(&names.written))))
        });
        Ok(())
    }

    /// `describe` gives the move and, of a step, what it does under both sets of names.
    fn arrive(
        &mut self,
        index: Option<usize>,
        after: State,
        describe: impl FnOnce(&Self, &State) -> (Choice, Option<(TraceStep, TraceStep)>),
    ) {
        let time = after.time();
        if !self.is_brief {
            let (choice, records) = describe(self, &after);
            let (step, written) = records.unzip();
            self.timeline.push(Played { choice, time: time.to_string(), step, written });
        }
        self.footprints.push(Footprint { time, step: index });
        (self.state, self.run.end) = (after, time);
    }

    /// For each step of the run, how many moves lead to the state after it.
    pub(super) fn step_positions(&self) -> impl Iterator<Item = usize> {
        (1..).zip(&self.footprints).filter(|(_, it)| it.step.is_some()).map(|(position, _)| position)
    }

    /// The state after so many moves. None but the last is kept, since a run can be long and its states large.
    pub(super) fn state_at(&self, position: usize) -> Option<State> {
        if position == self.footprints.len() {
            return Some(self.state.clone());
        }
        self.footprints.get(..position)?.iter().try_fold(self.start.clone(), |state, it| match it.step {
            Some(index) => self.simulator.enabled(&state).ok()?.swap_remove(index).target.ok(),
            None => self.simulator.delay(&state, it.time.checked_sub(state.time())?).ok()?,
        })
    }

    fn start_choice(&self, state: &State) -> Choice {
        self.names.start_choice(&self.simulator.locations(state))
    }

    pub(super) fn recorder<'r>(&'r self, model: &'r FlatModel) -> Recorder<'r> {
        Recorder { model, simulator: &self.simulator }
    }

    fn lanes(&self) -> Vec<Lane> {
        let model = &self.names.written;
        let lane = |at: LocationRef| Lane {
            title: model.processes[at.process.index()].name.clone().unwrap_or_else(|| model.name.clone()),
            start: model.location(at).name.clone(),
        };
        self.simulator.locations(&self.start).into_iter().map(lane).collect()
    }

    /// Without a witness that still shows how the run goes on, only a deadlock is known.
    fn known_ending(&self, finding: Option<&Finding>) -> Answer<CourseEnding> {
        match finding.and_then(|finding| finding.ending) {
            Some(ending) => Ok(ending),
            None => Ok(self.simulator.lock(&self.state)?.unwrap_or(CourseEnding::State)),
        }
    }

    pub(super) fn finish(self, stop: Option<Stop>, finding: Option<Finding>) -> Answer<Simulation> {
        let (names, enabled) = (self.names, self.simulator.enabled(&self.state)?);
        let named = names.step_names(&enabled).zip(&enabled);
        let others = self.starts.iter().skip(1).filter(|_| self.footprints.is_empty());
        let steps = named.map(|(name, it)| names.step_choice(&name, it));
        let mut steps =
            Vec::from_iter(steps.chain(others.map(|it| self.start_choice(it))).take(MAX_SHOWN + 1));
        let cut = (steps.len() > MAX_SHOWN).then(|| format!("only the first {MAX_SHOWN} steps are listed"));
        steps.truncate(MAX_SHOWN);

        let ending = self.known_ending(finding.as_ref())?;
        let is_told = finding.is_none() || ending == self.ending;
        let sequel = is_told.then(|| outlook(&self.run, self.ending)).flatten();
        let index = |step: usize| self.step_positions().nth(step).map_or(0, |position| position - 1);
        let TraceState { locations, values } = self.recorder(&names.flat).state(&self.state);
        Ok(Simulation {
            word: self.run.word().to_string(),
            now: self.state.time().to_string(),
            accepting: self.simulator.is_accepting(&self.state),
            locations,
            values,
            steps,
            delays: names.delay_choices(&self.simulator, &self.state)?,
            note: stop.map(|Stop(reason)| reason).or(sequel).or(cut).map(|note| names.retitled(&note)),
            actions: names.flat.actions.clone(),
            ending: match ending.into() {
                Ending::Loop(first) => Ending::Loop(index(first)),
                Ending::Zeno(first) => Ending::Zeno(index(first)),
                other @ (Ending::State | Ending::Deadlock | Ending::Timelock | Ending::Idle) => other,
            },
            written: WrittenRun {
                word: names.word(&self.run),
                lanes: self.lanes(),
                state: self.recorder(&names.written).state(&self.state),
            },
            finding,
            timeline: self.timeline,
            run: self.run,
        })
    }
}
