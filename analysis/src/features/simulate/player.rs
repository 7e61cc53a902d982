//! Plays moves on the concrete simulator, and names what can happen next.

use std::collections::BTreeSet;
use std::ops::Bound;

use irta_automata::routines::FlatModel;
use irta_automata::{
    Answer, Budget, EdgeRef, Expr, NoAnswer, Run, RunStep, Simulator, State, Time, Transition,
};
use rustc_hash::FxHashMap;

use super::{Choice, ChoiceKind, Played, Simulation};
use crate::facts::courses::outlook;
use crate::facts::witness::Evidence;
use crate::features::trace::{Recorder, TraceState, TraceStep};
use crate::results::prose::{action_name, arrow, listed};

/// A list of choices is cut off after this many.
const MAX_SHOWN: usize = 200;
const MAX_DELAYS: usize = 8;

/// Why the script could not go on, or how a witness does.
pub(super) struct Stop(String);

impl From<NoAnswer> for Stop {
    fn from(reason: NoAnswer) -> Stop {
        Stop(reason.to_string())
    }
}

pub(super) struct Player<'a> {
    model: &'a FlatModel,
    simulator: Simulator<'a>,
    starts: Vec<State>,
    state: State,
    timeline: Vec<Played>,
    word: Run,
}

impl<'a> Player<'a> {
    pub(super) fn new(model: &'a FlatModel, budget: &Budget<'a>) -> Answer<Player<'a>> {
        let simulator = Simulator::of(model, budget);
        let starts = simulator.initial_states()?;
        let no_start =
            || NoAnswer::Unsupported("there is no initial location whose invariant holds".to_owned());
        let state = starts.first().cloned().ok_or_else(no_start)?;
        Ok(Player { model, simulator, starts, state, timeline: Vec::new(), word: Run::default() })
    }

    pub(super) fn play_moves(&mut self, moves: &[String]) -> Result<(), Stop> {
        for code in moves {
            match code.split_once(' ') {
                Some(("delay", text)) => {
                    let unreadable = || Stop(format!("`{text}` is not a time: write it as 2, 0.5 or 1/3"));
                    self.wait(Time::parse(text.trim()).ok_or_else(unreadable)?)?;
                }
                Some(("start", _)) if self.timeline.is_empty() => {
                    let start = self.starts.iter().find(|start| self.start_choice(start).code == *code);
                    self.start(start.cloned().ok_or_else(|| Stop(format!("it cannot {code}")))?);
                }
                _ => self.step(code.strip_prefix("step ").unwrap_or(code), |choice| choice.code == *code)?,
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
            let action = action_name(self.model, step.label);
            self.step(action, |choice| {
                choice.edges == step.edges && choice.action.as_deref() == Some(action)
            })?;
        }
        self.wait_until(replay.end.time())?;
        let obstacle = replay.stuck.map(|stuck| evidence.obstacle(self.model, &stuck));
        obstacle.or_else(|| outlook(&evidence.run, evidence.ending)).map_or(Ok(()), |note| Err(Stop(note)))
    }

    fn start(&mut self, state: State) {
        self.arrive(self.start_choice(&state), None, state);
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
        self.arrive(delay_choice(delay, None), None, later);
        Ok(())
    }

    fn step(&mut self, name: &str, wanted: impl Fn(&Choice) -> bool) -> Result<(), Stop> {
        let now = self.state.time();
        let found = self.enabled()?.into_iter().find(|(choice, _)| wanted(choice));
        let (choice, transition) =
            found.ok_or_else(|| Stop(format!("`{name}` is not possible at time {now}")))?;
        let goes_wrong = |fault: irta_automata::Fault| {
            Stop(format!("`{name}` goes wrong: {}", fault.describe_in(self.model)))
        };
        let after = transition.target.map_err(goes_wrong)?;
        let step = self.recorder().step(
            transition.label,
            &transition.edges,
            &transition.resets,
            [&self.state, &after],
        );
        self.arrive(choice, Some(step), after);
        if let Some(action) = transition.label {
            let action = Some(self.model.actions[action.index()].clone());
            self.word.steps.push(RunStep { action, time: now, edges: Vec::new() });
        }
        Ok(())
    }

    fn arrive(&mut self, choice: Choice, step: Option<TraceStep>, state: State) {
        self.timeline.push(Played { choice, time: state.time().to_string(), step });
        self.state = state;
    }

    fn enabled(&self) -> Answer<Vec<(Choice, Transition)>> {
        let mut namesakes = FxHashMap::<String, usize>::default();
        let name = |transition: Transition| {
            let action = action_name(self.model, transition.label);
            let arrows: Vec<String> = transition.edges.iter().map(|&edge| arrow(self.model, edge)).collect();
            let label = format!("{action}: {}", arrows.join(", "));
            let number = namesakes.entry(label.clone()).and_modify(|count| *count += 1).or_insert(1);
            let code =
                if *number == 1 { format!("step {label}") } else { format!("step {label} ({number})") };
            let detail = match &transition.target {
                Err(fault) => Some(format!("goes wrong: {}", fault.describe_in(self.model))),
                Ok(_) => self.effects(&transition.edges),
            };
            (
                Choice {
                    code,
                    label,
                    detail,
                    action: Some(action.to_owned()),
                    edges: transition.edges.clone(),
                    kind: ChoiceKind::Step,
                },
                transition,
            )
        };
        Ok(self.simulator.enabled(&self.state)?.into_iter().map(name).collect())
    }

    /// The guards, resets and updates, which tell apart two edges between the same locations.
    fn effects(&self, edges: &[EdgeRef]) -> Option<String> {
        let clauses = edges.iter().filter_map(|&at| {
            let label = self
                .model
                .display_label(at.process, std::slice::from_ref(self.model.edge(at)), "\n")
                .to_string();
            Some(label.split_once('\n')?.1.replace('\n', " "))
        });
        Some(clauses.collect::<Vec<_>>().join("; ")).filter(|text| !text.is_empty())
    }

    fn start_choice(&self, state: &State) -> Choice {
        let places = self.simulator.locations(state);
        let names: Vec<String> =
            places.into_iter().map(|at| Expr::At(at).display(self.model).to_string()).collect();
        let label = format!("start in {}", names.join(", "));
        Choice {
            code: label.clone(),
            label,
            detail: None,
            action: None,
            edges: Vec::new(),
            kind: ChoiceKind::Start,
        }
    }

    fn delays(&self) -> Answer<Vec<Choice>> {
        let upcoming = self.simulator.upcoming(&self.state)?;
        let mut delays = BTreeSet::from_iter(self.simulator.next_delays(&self.state)?);
        delays.extend(upcoming.iter().map(|step| step.delay));
        let describe = |delay: Time| {
            let enabled = upcoming.iter().filter(|step| {
                std::ops::RangeBounds::contains(&(step.window.from, step.window.until), &delay)
            });
            let actions: BTreeSet<&str> = enabled.map(|step| action_name(self.model, step.label)).collect();
            let actions = listed(actions.into_iter().map(str::to_owned), "and");
            delay_choice(delay, (!actions.is_empty()).then(|| format!("enables {actions}")))
        };
        Ok(delays.into_iter().take(MAX_DELAYS).map(describe).collect())
    }

    fn recorder(&self) -> Recorder<'_> {
        Recorder { model: self.model, simulator: &self.simulator }
    }

    pub(super) fn finish(self, stop: Option<Stop>) -> Answer<Simulation> {
        let mut steps: Vec<Choice> = self.enabled()?.into_iter().map(|(choice, _)| choice).collect();
        if self.timeline.is_empty() {
            steps.extend(self.starts.iter().skip(1).take(MAX_SHOWN).map(|start| self.start_choice(start)));
        }
        let cut = (steps.len() > MAX_SHOWN).then(|| format!("only the first {MAX_SHOWN} steps are listed"));
        steps.truncate(MAX_SHOWN);
        let TraceState { locations, values } = self.recorder().state(&self.state);
        Ok(Simulation {
            word: self.word.to_string(),
            now: self.state.time().to_string(),
            accepting: self.simulator.is_accepting(&self.state),
            locations,
            values,
            steps,
            delays: self.delays()?,
            note: stop.map(|Stop(reason)| reason).or(cut),
            timeline: self.timeline,
        })
    }
}

fn delay_choice(delay: Time, detail: Option<String>) -> Choice {
    Choice {
        code: format!("delay {delay}"),
        label: format!("wait {delay}"),
        detail,
        action: None,
        edges: Vec::new(),
        kind: ChoiceKind::Delay,
    }
}
