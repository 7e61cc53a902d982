//! Whole runs, put into words.

use irta_automata::{CourseEnding, Run, RunStep};
use irta_program::question::Quoted;

use crate::results::prose::{abridged, counted, moment, shortened};

const MAX_QUOTED_CHARS: usize = 60;

/// A part of a question between backticks, for a message.
pub(crate) fn quoted<Flat>(part: &Quoted<Flat>) -> String {
    format!("`{}`", shortened(&part.text.replace('`', "'"), MAX_QUOTED_CHARS))
}

/// How a run ends, as a clause that can follow "it".
pub(crate) fn sequel(run: &Run, ending: CourseEnding) -> String {
    let word = |steps: &[RunStep]| abridged(&Run { steps: steps.to_vec(), end: run.end });
    let after = |steps: &[RunStep]| {
        if steps.is_empty() { "from the start".to_owned() } else { format!("after {}", word(steps)) }
    };
    let repeating = |first: usize| {
        let (stem, round) = run.steps.split_at(first);
        format!("{}, repeating {} for ever", after(stem), word(round))
    };
    let end = || moment(run, &abridged(run));
    match ending {
        CourseEnding::State => format!("is still waiting {}", end()),
        CourseEnding::Deadlock => format!("deadlocks {}", end()),
        CourseEnding::Timelock => format!("deadlocks {}, and time stops", end()),
        CourseEnding::Idle => format!("waits for ever {}", after(&run.steps)),
        CourseEnding::Loop(first) => format!("loops {}", repeating(first)),
        CourseEnding::Zeno(first) => format!("loops in bounded time {}", repeating(first)),
    }
}

/// What follows a run, for someone who stands at its end.
pub(crate) fn outlook(run: &Run, ending: CourseEnding) -> Option<String> {
    let repeating = |first: usize| {
        let round = Run { steps: run.steps[first..].to_vec(), end: run.end };
        let last =
            if round.steps.len() == 1 { "step".to_owned() } else { counted(round.steps.len(), "step") };
        format!("from here, the run repeats its last {last}, {}, for ever", abridged(&round))
    };
    Some(match ending {
        CourseEnding::State => return None,
        CourseEnding::Deadlock => "this is a deadlock: no step is possible, now or later".to_owned(),
        CourseEnding::Timelock => {
            "this is a timelock: no step is possible, now or later, and time stops".to_owned()
        }
        CourseEnding::Idle => "from here, the run waits for ever".to_owned(),
        CourseEnding::Loop(first) => repeating(first),
        CourseEnding::Zeno(first) => repeating(first) + ", in bounded time",
    })
}

/// How it ends in a word or a few, where the run is shown beside it.
pub(crate) fn brief_sequel(ending: CourseEnding) -> Option<&'static str> {
    Some(match ending {
        CourseEnding::State => return None,
        CourseEnding::Deadlock => "deadlocks",
        CourseEnding::Timelock => "deadlocks, and time stops",
        CourseEnding::Idle => "waits for ever",
        CourseEnding::Loop(_) => "loops",
        CourseEnding::Zeno(_) => "loops in bounded time",
    })
}
