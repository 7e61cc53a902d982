//! Runs as text that a client can hand back to the simulator.
//!
//! Backticks separate the parts, since no name holds one. The first part is the aim or the ending, the end time
//! and, where that matters, each process's first location. A trigger follows the ending, as in `loop:2@1@0.5`.
//! Each further part is a step: its time, its edges and, unless it is silent, `=` and its action.
//! An outline has the numbers of silent and visible steps that it leaves out after its aim, as in `end+3599999+0`.
//! A [`Provenance`] may come before all that, as a part of its own.

use std::fmt::Write;

use irta_automata::routines::FlatModel;
use irta_automata::{
    Answer, Budget, Course, CourseEnding, EdgeRef, Goal, LocationRef, NoAnswer, Outline, Replay, Run,
    RunStep, Simulator, Stuck, StuckReason, Time,
};

use super::provenance::Provenance;
use crate::results::prose::abridged_outline;
use crate::{Failure, Witness};

/// No trace shows a longer run, so a search need not write one out.
pub(crate) const MAX_WHOLE_STEPS: u64 = 100_000;

/// A search that fitted in a small budget can still have a run whose states do not.
const LEAST_REPLAY_BYTES: usize = 256 << 20;
/// What a replay may spend on several starts, and on finding silent steps of its own.
const SPARE_REPLAY_STATES: usize = 200_000;

impl Witness {
    /// A run that matters for where it ends. Its silent steps are shown.
    pub(crate) fn of_run(automaton: &str, run: &Run) -> Witness {
        Witness { word: run.to_string(), automaton: automaton.to_owned(), replay: encode("end", &[], run) }
    }

    /// Likewise, from these initial locations if any are given. Where steps are left out, the word has no silent
    /// one, and is abridged if it lacks visible ones too.
    pub(crate) fn of_outline(automaton: &str, start: &[LocationRef], outline: &Outline) -> Witness {
        let Outline { kept, silent_left_out: silent, visible_left_out: visible } = outline;
        let (word, aim) = match (silent, visible) {
            (0, 0) => (kept.to_string(), "end".to_owned()),
            (_, 0) => (kept.word().to_string(), format!("end+{silent}+0")),
            _ => (abridged_outline(outline), format!("end+{silent}+{visible}")),
        };
        Witness { word, automaton: automaton.to_owned(), replay: encode(&aim, start, kept) }
    }

    /// A run that matters for how it goes on.
    pub(crate) fn of_course(automaton: &str, course: &Course) -> Witness {
        let mut aim = match course.ending {
            CourseEnding::State => "end".to_owned(),
            CourseEnding::Deadlock => "deadlock".to_owned(),
            CourseEnding::Timelock => "timelock".to_owned(),
            CourseEnding::Idle => "idle".to_owned(),
            CourseEnding::Loop(first) => format!("loop:{first}"),
            CourseEnding::Zeno(first) => format!("zeno:{first}"),
        };
        aim.extend(course.trigger.map(|(steps, time)| format!("@{steps}@{time}")));
        let replay = encode(&aim, &course.start, &course.run);
        Witness { word: course.run.to_string(), automaton: automaton.to_owned(), replay }
    }

    #[doc(hidden)]
    pub fn ends_in_deadlock(&self) -> bool {
        decode(&self.replay)
            .is_ok_and(|it| matches!(it.ending, CourseEnding::Deadlock | CourseEnding::Timelock))
    }

    /// Its word, unless that is too long to be written out, and so is abridged.
    #[doc(hidden)]
    pub fn timed_word(&self) -> Option<String> {
        // Only a word that is abridged has an ellipsis outside a name.
        let is_abridged = self.word.contains('…') && decode(&self.replay).is_ok_and(|it| it.left_out.1 > 0);
        (!is_abridged).then(|| self.word.clone())
    }

    /// A word that matters for whether it is accepted.
    pub(crate) fn of_word(automaton: &str, run: &Run) -> Witness {
        Witness {
            word: run.word().to_string(),
            automaton: automaton.to_owned(),
            replay: encode("accept", &[], run),
        }
    }
}

fn encode(aim: &str, start: &[LocationRef], run: &Run) -> String {
    let mut text = format!("{aim} {}", run.end);
    start.iter().for_each(|at| _ = write!(text, " {}", at.location.0));
    for step in &run.steps {
        _ = write!(text, "`{}", step.time);
        text.extend(step.edges.iter().map(|&edge| encode_edge(edge)));
        if let Some(action) = &step.action {
            _ = write!(text, "={action}");
        }
    }
    text
}

/// With a space before it.
pub(super) fn encode_edge(edge: EdgeRef) -> String {
    format!(" {}:{}", edge.process.0, edge.index)
}

/// A witness, read back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Evidence {
    pub(crate) provenance: Option<Provenance>,
    pub(crate) run: Run,
    pub(crate) ending: CourseEnding,
    /// As in a [`Course`].
    pub(crate) trigger: Option<(usize, Time)>,
    /// The silent and the visible steps that `run` lacks.
    left_out: (u64, u64),
    /// Only its word matters.
    pub(crate) to_acceptance: bool,
    /// Empty where any start will do.
    start: Vec<LocationRef>,
}

impl Evidence {
    pub(crate) fn step_count(&self) -> u64 {
        (self.run.steps.len() as u64).saturating_add(self.left_out.0).saturating_add(self.left_out.1)
    }

    /// For a model whose edges are not those of the search.
    pub(crate) fn without_edges(&self) -> Evidence {
        let mut word = self.clone();
        word.run.steps.iter_mut().for_each(|step| step.edges.clear());
        word
    }

    pub(crate) fn into_outline(self) -> Outline {
        Outline { kept: self.run, silent_left_out: self.left_out.0, visible_left_out: self.left_out.1 }
    }

    /// Follows the run as far as any run of the automaton does.
    pub(crate) fn replay(&self, simulator: &Simulator) -> Answer<Replay> {
        if self.left_out != (0, 0) {
            return Err(NoAnswer::Unsupported(format!(
                "the run has {} steps, too many to replay",
                self.step_count()
            )));
        }
        let mut starts = simulator.initial_states()?;
        if let Some(index) = starts.iter().position(|start| simulator.locations(start) == self.start) {
            starts = vec![starts.swap_remove(index)];
        }
        simulator.replay_from(starts, &self.run, if self.to_acceptance { Goal::Accepting } else { Goal::End })
    }

    /// Why a replay went no further.
    pub(crate) fn obstacle(&self, model: &FlatModel, stuck: &Stuck) -> String {
        let step = self.run.steps.get(stuck.step);
        let time = step.map_or(self.run.end, |step| step.time);
        let action = step.and_then(|step| step.action.as_deref()).unwrap_or("tau");
        match &stuck.reason {
            StuckReason::CannotWait => format!("time cannot pass until {time}"),
            StuckReason::NotEnabled => format!("`{action}` is not possible at time {time}"),
            StuckReason::Fault(fault) => format!("`{action}` goes wrong: {}", fault.describe_in(model)),
            StuckReason::GoalMissed => "no run of this word ends in an accepting location".to_owned(),
            StuckReason::Undecided(reason) => {
                format!("the word could not be followed further, because {reason}")
            }
        }
    }
}

/// The budget for replaying what a search found within `budget`.
pub(crate) fn for_replay<'b>(budget: &Budget<'b>, run: &Run) -> Budget<'b> {
    // Following edges takes no search, so an answer that came just in time keeps its trace.
    let names_edges = run.steps.iter().all(|step| !step.edges.is_empty());
    Budget {
        max_states: SPARE_REPLAY_STATES + 4 * run.steps.len(),
        max_bytes: budget.max_bytes.max(LEAST_REPLAY_BYTES),
        deadline: budget.deadline.filter(|_| !names_edges),
        ..*budget
    }
}

pub(crate) fn decode(text: &str) -> Result<Evidence, Failure> {
    let read = || {
        let mut parts = text.split('`').peekable();
        let provenance = Provenance::decode(parts.peek()?);
        parts.next_if(|_| provenance.is_some());
        let mut head = parts.next()?.split(' ');
        let (mut aims, end) = (head.next()?.split('@'), Time::parse(head.next()?)?);
        let mut counts = aims.next()?.split('+');
        let aim = counts.next()?;
        let mut count = || counts.next().map_or(Some(0), |count| count.parse().ok());
        let left_out = (count()?, count()?);
        let trigger = match aims.next() {
            Some(steps) => Some((steps.parse().ok()?, Time::parse(aims.next()?)?)),
            None => None,
        };
        let place =
            |(process, location): (usize, &str)| Some(LocationRef::new(process, location.parse().ok()?));
        let start = head.enumerate().map(place).collect::<Option<_>>()?;
        let run = Run { steps: parts.map(decode_step).collect::<Option<_>>()?, end };
        let ending = decode_ending(aim, run.steps.len())?;
        Some(Evidence { provenance, run, ending, trigger, left_out, to_acceptance: aim == "accept", start })
    };
    read().ok_or_else(|| Failure::Unsupported("the witness cannot be read".to_owned()))
}

fn decode_ending(aim: &str, steps: usize) -> Option<CourseEnding> {
    let step = |index: &str| index.parse().ok().filter(|&index| index < steps);
    Some(match aim.split_once(':').unwrap_or((aim, "")) {
        ("deadlock", _) => CourseEnding::Deadlock,
        ("timelock", _) => CourseEnding::Timelock,
        ("idle", _) => CourseEnding::Idle,
        ("loop", first) => CourseEnding::Loop(step(first)?),
        ("zeno", first) => CourseEnding::Zeno(step(first)?),
        _ => CourseEnding::State,
    })
}

fn decode_step(text: &str) -> Option<RunStep> {
    let (head, action) =
        text.split_once('=').map_or((text, None), |(head, name)| (head, Some(name.to_owned())));
    let mut fields = head.split(' ');
    let time = Time::parse(fields.next()?)?;
    Some(RunStep { action, time, edges: fields.map(decode_edge).collect::<Option<_>>()? })
}

pub(super) fn decode_edge(field: &str) -> Option<EdgeRef> {
    let (process, index) = field.split_once(':')?;
    Some(EdgeRef::new(process.parse().ok()?, index.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_survives_the_round_trip_whatever_its_names() {
        let time = Time::parse("1/3").unwrap();
        let step = |action: Option<&str>, edges| RunStep { action: action.map(str::to_owned), time, edges };
        let steps =
            vec![step(Some("a = b 1:2"), vec![EdgeRef::new(0, 3), EdgeRef::new(2, 1)]), step(None, vec![])];
        let run = Run { steps, end: Time::integer(2) };
        let start = vec![LocationRef::new(0, 2), LocationRef::new(1, 0)];
        let (ending, trigger) = (CourseEnding::State, None);
        let reaching = Evidence {
            provenance: None,
            run: run.clone(),
            ending,
            trigger,
            left_out: (0, 0),
            to_acceptance: false,
            start: Vec::new(),
        };
        assert_eq!(decode(&Witness::of_run("A", &run).replay), Ok(reaching));
        let accepting = Evidence {
            provenance: None,
            run: run.clone(),
            ending,
            trigger,
            left_out: (0, 0),
            to_acceptance: true,
            start: Vec::new(),
        };
        assert_eq!(decode(&Witness::of_word("A", &run).replay), Ok(accepting));
        let (ending, trigger) = (CourseEnding::Zeno(1), Some((1, time)));
        let looping =
            Witness::of_course("A", &Course { start: start.clone(), run: run.clone(), trigger, ending });
        assert_eq!(
            decode(&looping.replay),
            Ok(Evidence {
                provenance: None,
                run,
                ending,
                trigger,
                left_out: (0, 0),
                to_acceptance: false,
                start
            })
        );
        assert!(decode("end 1`x").is_err() && decode("loop:1 1`0=a").is_err());
    }
}
