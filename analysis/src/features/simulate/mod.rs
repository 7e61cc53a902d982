//! Stepping through an automaton. It keeps no state: every request plays its script from the start.

mod choices;
mod finding;
mod headline;
mod moves;
mod names;
mod player;
mod proposals;
#[cfg(test)]
mod tests;
mod verdict;

use std::path::Path;

use finding::Case;
pub(super) use headline::failure_headline;
use irta_automata::{EdgeRef, Run};
use names::Names;
use player::Player;
pub use proposals::Proposal;
pub use verdict::{Finding, Marks, Specification, Tone};

use crate::facts::witness;
use crate::features::models::written_out;
use crate::inputs::search::{Effort, search};
use crate::lowering::operations::subject;
use crate::{Analysis, Cancellable, Ending, Failure, Place, TraceState, TraceStep, Value};

/// What [`Analysis::simulate`] plays.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Script {
    /// Each is a [`Choice::code`], or `delay ` and a time such as `0.5` or `1/3`.
    Moves(Vec<String>),
    /// A [`Witness::replay`](crate::Witness::replay).
    Witness(String),
    /// A witness, and the moves that it once came out as. Those stand in for it if the model has changed.
    #[doc(hidden)]
    Reopened { witness: String, moves: Vec<String> },
}

impl Script {
    fn witness(&self) -> Option<&str> {
        match self {
            Script::Moves(_) => None,
            Script::Witness(witness) | Script::Reopened { witness, .. } => Some(witness),
        }
    }
}

#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Playback {
    pub sequel: Option<Sequel>,
    /// Leaves the timeline of [`Script::Moves`] empty.
    pub is_brief: bool,
}

/// What follows a script.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sequel {
    /// As the user typed it.
    Delay(String),
    /// At most so many random steps, each after a random delay.
    Walk { seed: u64, steps: usize },
}

/// Where a script leads. Times and values are exact, and ready to show.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Simulation {
    /// The moves that were played. Their codes, or a prefix of them, are a script again.
    pub timeline: Vec<Played>,
    /// The visible actions so far, as a timed word.
    pub word: String,
    /// The time since the start.
    pub now: String,
    /// Whether the present state accepts.
    pub accepting: bool,
    /// One for each process.
    pub locations: Vec<Place>,
    /// Clocks, stopwatches and integers.
    pub values: Vec<Value>,
    /// The steps that are enabled now and, before the first move, the other initial states.
    pub steps: Vec<Choice>,
    /// Delays worth trying, the shortest first.
    pub delays: Vec<Choice>,
    /// Why the script stopped early, how a witness goes on, or that an operation is simulated by its one-clock form.
    pub note: Option<String>,
    /// Every step so far, silent ones too.
    #[doc(hidden)]
    pub run: Run,
    /// Every action of the model.
    #[doc(hidden)]
    pub actions: Vec<String>,
    /// What is known to follow the timeline. A loop starts at an index into that.
    #[doc(hidden)]
    pub ending: Ending,
    #[doc(hidden)]
    pub written: WrittenRun,
    /// What the script's witness shows.
    #[doc(hidden)]
    pub finding: Option<Finding>,
}

/// With `Train(0)` and `appr[0]`, where the rest of a [`Simulation`] has the flat `Train_0` and `appr_0`.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WrittenRun {
    pub word: String,
    pub lanes: Vec<Lane>,
    pub state: TraceState,
}

/// A process, or an automaton that has none.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lane {
    pub title: String,
    /// The location that the run starts in.
    pub start: String,
}

/// The texts of a [`Choice`], with names as they are written.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Wording {
    pub label: String,
    pub detail: Option<String>,
}

/// A move that the user can make: a step, a delay, or the choice of an initial state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The move, for [`Script::Moves`]. It is made of names, so it outlives most edits.
    pub code: String,
    /// Such as `a: S -> T` or `wait 0.5`.
    pub label: String,
    /// Such as "enables a", or the guard and resets of a step.
    pub detail: Option<String>,
    /// The action of a step, `tau` included; `None` for a delay or a start.
    pub action: Option<String>,
    /// The edges that fire, in [`View::Model`](crate::View::Model).
    pub edges: Vec<EdgeRef>,
    #[doc(hidden)]
    pub kind: ChoiceKind,
    #[doc(hidden)]
    pub written: Wording,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChoiceKind {
    /// Picks one of several initial states.
    Start,
    Delay,
    Step,
}

/// A move that has been made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Played {
    /// The move, as it was offered.
    pub choice: Choice,
    /// The time after the move.
    pub time: String,
    /// What a step did, as in a [`Trace`](crate::Trace).
    #[doc(hidden)]
    pub step: Option<TraceStep>,
    /// Likewise, with names as they are written.
    #[doc(hidden)]
    pub written: Option<TraceStep>,
}

impl Analysis {
    /// Plays the script from the start. It stops, with a note, at the first move that is not possible.
    pub fn simulate(
        &self,
        path: &Path,
        automaton: &str,
        script: &Script,
    ) -> Cancellable<Result<Simulation, Failure>> {
        self.simulate_with(path, automaton, script, &Playback::default())
    }

    #[doc(hidden)]
    pub fn simulate_with(
        &self,
        path: &Path,
        automaton: &str,
        script: &Script,
        playback: &Playback,
    ) -> Cancellable<Result<Simulation, Failure>> {
        self.try_with_file(path, |db, file| {
            let operation = subject(db, file, automaton)?;
            let (model, owner) = written_out(db, &operation, Effort::Glance)?;
            let names = Names::new(db, model, owner);
            let evidence = script.witness().map(witness::decode).transpose()?;
            let case = evidence.as_ref().and_then(|it| Case::open(db, file, &operation, it));
            let is_changed = case.as_ref().is_some_and(|case| !case.is_unchanged);
            let mut simulation = search(db, Effort::Full, "Simulating", automaton, |budget| {
                let budget = evidence.as_ref().map_or(*budget, |it| witness::for_replay(budget, &it.run));
                let mut player = Player::new(&names, &budget, playback.is_brief && evidence.is_none())?;
                let played = match (script, &evidence) {
                    (_, Some(it)) if it.to_acceptance && is_changed || owner.is_none() => {
                        player.play_witness(&it.without_edges())
                    }
                    (Script::Reopened { moves, .. }, _) if is_changed => player.play_moves(moves),
                    (Script::Moves(moves), _) => player.play_moves(moves),
                    (Script::Witness(_) | Script::Reopened { .. }, evidence) => {
                        evidence.iter().try_for_each(|it| player.play_witness(it))
                    }
                };
                let Some(sequel) = &playback.sequel else {
                    let finding = case.map(|case| case.judge(&player, played.is_ok(), &budget));
                    return player.finish(played.err(), finding);
                };
                // Where a witness stops, it has still been played as far as it goes.
                let played = played.or_else(|stop| if evidence.is_some() { Ok(()) } else { Err(stop) });
                let stop = played.and_then(|()| player.play_sequel(sequel)).err();
                player.finish(stop, None)
            })?;
            if operation.has_errors(db) {
                simulation
                    .note
                    .get_or_insert("the automaton has an error, and the broken part is left out".to_owned());
            } else if owner.is_none() {
                simulation.note.get_or_insert("an operation is simulated by its one-clock form".to_owned());
            }
            Ok(simulation)
        })
    }

    /// What a witness shows, where its automaton cannot be simulated.
    #[doc(hidden)]
    pub fn unplayed_finding(
        &self,
        path: &Path,
        automaton: &str,
        witness: &str,
    ) -> Cancellable<Option<Finding>> {
        self.with_file(path, |db, file| {
            let (operation, evidence) = (subject(db, file, automaton).ok()?, witness::decode(witness).ok()?);
            Some(Case::open(db, file, &operation, &evidence)?.unplayed())
        })
    }
}
