//! A run as a person reads it. The command line, its JSON, hover and the simulator all show this.

mod record;
mod state;
mod table;
#[cfg(test)]
mod tests;

use std::fmt;
use std::path::Path;

use irta_automata::{CourseEnding, Run, Simulator, StuckReason, Time};
pub(crate) use record::Recorder;
pub use state::{Place, Value, ValueKind};

use crate::facts::witness::{Evidence, decode, for_replay};
use crate::features::models::written_out;
use crate::inputs::db::Db;
use crate::inputs::search::{Effort, search};
use crate::lowering::Operation;
use crate::lowering::operations::subject;
use crate::{Analysis, Cancellable, Failure, Witness, facts};

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// Silent ones too.
    pub steps: Vec<TraceStep>,
    pub end_time: Time,
    /// The state at `end_time`. An operation has none, and its trace is a word without moves.
    pub end: Option<TraceState>,
    pub ending: Ending,
    /// For `after` and `delay from`: how many steps lie before the state that starts the wait, and its time.
    pub trigger: Option<(usize, Time)>,
    /// Why it shows only a part of its witness: a word is rejected, or a step goes out of range.
    pub obstacle: Option<String>,
}

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceStep {
    pub time: Time,
    /// `tau` for a silent step.
    pub action: String,
    /// In the order in which their updates run.
    pub moves: Vec<TraceMove>,
    /// Each integer or cell of an array that has a new value, such as `P.n` or `v[1]`.
    pub changes: Vec<(String, i32)>,
    /// The clocks that are set to 0.
    pub resets: Vec<String>,
    /// The clocks that are set to another value.
    pub sets: Vec<(String, Time)>,
}

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceMove {
    /// `None` in an automaton without processes.
    pub process: Option<String>,
    pub from: String,
    pub to: String,
}

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceState {
    /// One for each process.
    pub locations: Vec<Place>,
    /// Clocks, stopwatches and integers.
    pub values: Vec<Value>,
}

/// What follows the last step. Reachability and words end in a `State`; the others end maximal runs.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    State,
    Deadlock,
    Timelock,
    /// Time passes for ever without a step.
    Idle,
    /// The steps from this index on repeat for ever.
    Loop(usize),
    /// Likewise, but in bounded time.
    Zeno(usize),
}

impl From<CourseEnding> for Ending {
    fn from(ending: CourseEnding) -> Ending {
        match ending {
            CourseEnding::State => Ending::State,
            CourseEnding::Deadlock => Ending::Deadlock,
            CourseEnding::Timelock => Ending::Timelock,
            CourseEnding::Idle => Ending::Idle,
            CourseEnding::Loop(first) => Ending::Loop(first),
            CourseEnding::Zeno(first) => Ending::Zeno(first),
        }
    }
}

impl Ending {
    pub fn name(self) -> &'static str {
        match self {
            Ending::State => "state",
            Ending::Deadlock => "deadlock",
            Ending::Timelock => "timelock",
            Ending::Idle => "idle",
            Ending::Loop(_) => "loop",
            Ending::Zeno(_) => "zeno",
        }
    }

    /// The index of the first step of a loop.
    pub fn loop_from(self) -> Option<usize> {
        match self {
            Ending::Loop(first) | Ending::Zeno(first) => Some(first),
            Ending::State | Ending::Deadlock | Ending::Timelock | Ending::Idle => None,
        }
    }
}

/// Why a witness has no trace. It prints as a clause that can follow "no trace, because".
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoTrace {
    /// It has this many steps.
    TooLong(usize),
    Failed(Failure),
}

impl fmt::Display for NoTrace {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            NoTrace::TooLong(steps) => write!(out, "the run has {steps} steps"),
            NoTrace::Failed(failure) => failure.fmt(out),
        }
    }
}

impl Analysis {
    /// The run behind a witness of this file. Where a word is rejected or a step goes out of range, it is
    /// the run up to there.
    #[doc(hidden)]
    pub fn trace(
        &self,
        path: &Path,
        witness: &Witness,
        max_steps: usize,
    ) -> Cancellable<Result<Trace, NoTrace>> {
        let traced = self.try_with_file(path, |db, file| {
            Ok(trace(db, &subject(db, file, &witness.automaton)?, witness, max_steps))
        })?;
        Ok(traced.map_err(NoTrace::Failed).flatten())
    }
}

pub(crate) fn trace<'db>(
    db: &'db Db,
    operation: &Operation<'db>,
    witness: &Witness,
    max_steps: usize,
) -> Result<Trace, NoTrace> {
    let within_limit = |steps: usize| if steps > max_steps { Err(NoTrace::TooLong(steps)) } else { Ok(()) };
    let evidence = decode(&witness.replay).map_err(NoTrace::Failed)?;
    within_limit(usize::try_from(evidence.step_count()).unwrap_or(usize::MAX))?;
    let trace = follow(db, operation, &evidence).map_err(NoTrace::Failed)?;
    within_limit(trace.steps.len()).map(|()| trace)
}

fn follow<'db>(db: &'db Db, operation: &Operation<'db>, evidence: &Evidence) -> Result<Trace, Failure> {
    if operation.automaton(db).is_none() && facts::system(db, operation)?.automaton().is_none() {
        return Ok(Trace { end_time: evidence.run.end, ..of_word(&evidence.run.word()) });
    }
    let (model, _) = written_out(db, operation, Effort::Glance)?;
    search(db, Effort::Full, "Tracing a run of", &model.name, |budget| {
        let simulator = Simulator::of(&model, &for_replay(budget, &evidence.run));
        let replay = evidence.replay(&simulator)?;
        if let Some(StuckReason::Undecided(reason)) = replay.stuck.as_ref().map(|stuck| &stuck.reason) {
            return Err(reason.clone().into());
        }
        let obstacle = replay.stuck.as_ref().map(|stuck| evidence.obstacle(&model, stuck));
        let trace = Recorder { model: &model, simulator: &simulator }.trace(&replay, obstacle);
        let ending = if replay.stuck.is_none() { evidence.ending.into() } else { Ending::State };
        Ok(Trace { ending, trigger: evidence.trigger, ..trace })
    })
}

fn of_word(word: &Run) -> Trace {
    let steps = word.steps.iter().map(|step| TraceStep {
        time: step.time,
        action: step.action.clone().unwrap_or_default(),
        moves: Vec::new(),
        changes: Vec::new(),
        resets: Vec::new(),
        sets: Vec::new(),
    });
    Trace {
        steps: steps.collect(),
        end_time: word.end,
        end: None,
        ending: Ending::State,
        trigger: None,
        obstacle: None,
    }
}
