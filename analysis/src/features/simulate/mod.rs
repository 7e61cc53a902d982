//! Stepping through an automaton. It keeps no state: every request plays its script from the start.

mod player;
#[cfg(test)]
mod tests;

use std::path::Path;

use irta_automata::{EdgeRef, LocationRef};
use player::Player;

use crate::facts::witness;
use crate::features::models::written_out;
use crate::inputs::search::{Effort, search};
use crate::lowering::operations::subject;
use crate::{Analysis, Cancellable, Failure, TraceStep};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Script {
    /// Each is a [`Choice::code`], or `delay ` and a time such as `0.5` or `1/3`.
    Moves(Vec<String>),
    /// A [`Witness::replay`](crate::Witness::replay).
    Witness(String),
}

/// Where a script leads. Times and values are exact, and ready to show.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Simulation {
    /// The moves that were played. Their codes, or a prefix of them, are a script again.
    pub timeline: Vec<Played>,
    /// The visible actions so far, as a timed word.
    pub word: String,
    pub now: String,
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
}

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
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChoiceKind {
    /// Picks one of several initial states.
    Start,
    Delay,
    Step,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Played {
    pub choice: Choice,
    /// The time after the move.
    pub time: String,
    /// What a step did, as in a [`Trace`](crate::Trace).
    #[doc(hidden)]
    pub step: Option<TraceStep>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    pub name: String,
    /// In [`View::Model`](crate::View::Model).
    pub location: LocationRef,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Value {
    pub name: String,
    pub value: String,
    pub kind: ValueKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    Clock,
    RunningStopwatch,
    StoppedStopwatch,
    Integer,
}

impl Analysis {
    /// Plays the script from the start. It stops, with a note, at the first move that is not possible.
    pub fn simulate(
        &self,
        path: &Path,
        automaton: &str,
        script: &Script,
    ) -> Cancellable<Result<Simulation, Failure>> {
        self.try_with_file(path, |db, file| {
            let operation = subject(db, file, automaton)?;
            let (model, owner) = written_out(db, &operation, Effort::Glance)?;
            let mut simulation = search(db, Effort::Full, "Simulating", automaton, |budget| {
                let mut player = Player::new(&model, budget)?;
                let stopped = match script {
                    Script::Moves(moves) => player.play_moves(moves),
                    Script::Witness(text) => {
                        let mut evidence = witness::decode(text)?;
                        if owner.is_none() {
                            evidence.run.steps.iter_mut().for_each(|step| step.edges.clear());
                        }
                        player.play_witness(&evidence)
                    }
                };
                Ok::<_, Failure>(player.finish(stopped.err())?)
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
}
