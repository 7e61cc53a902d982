//! A question with its answer, as all three kinds of output show it.

use irta_analysis::{Answer, Figure, NoTrace, Outcome, Trace, Witness};

use super::questions::{Question, Questions};
use crate::cli::outcome::{Failure, Status};

/// A longer trace is replaced by its length.
const MAX_TRACE_STEPS: usize = 100_000;

const UNANSWERED: &str = "this answer leaves out the edges on channels that no other process answers; \
                          if the model is one part of a system, pass --open";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Holds,
    Fails,
    Measured,
    Undecided,
    Skipped,
}

impl Verdict {
    pub(super) fn name(self) -> &'static str {
        match self {
            Verdict::Holds => "holds",
            Verdict::Fails => "fails",
            Verdict::Measured => "measured",
            Verdict::Undecided => "undecided",
            Verdict::Skipped => "skipped",
        }
    }

    pub(super) fn status(self) -> Status {
        match self {
            Verdict::Holds | Verdict::Measured => Status::Fine,
            Verdict::Fails => Status::Faulty,
            Verdict::Undecided | Verdict::Skipped => Status::Undecided,
        }
    }
}

pub(super) struct Answered<'q> {
    pub(super) question: &'q Question,
    pub(super) verdict: Verdict,
    pub(super) figure: Option<Figure>,
    /// Why it is undecided or skipped.
    pub(super) reason: Option<String>,
    pub(super) is_out_of_budget: bool,
    /// Why it holds or fails, or what the figure means.
    pub(super) explanation: Option<String>,
    pub(super) warning: Option<String>,
    /// `None` where it has no witness, or no trace was asked for.
    pub(super) trace: Option<Traced>,
}

pub(super) struct Traced {
    pub(super) automaton: String,
    pub(super) word: String,
    pub(super) run: Result<Trace, NoTrace>,
}

impl<'q> Answered<'q> {
    pub(super) fn new(
        questions: &Questions,
        question: &'q Question,
        traces_all: bool,
    ) -> Result<Self, Failure> {
        let (analysis, path) = (&questions.project.analysis, &questions.project.path);
        let Answer { outcome, explanation, warning, witness } = match &question.assertion {
            Ok(index) => analysis.answer(path, *index)?.expect("each question has its assertion"),
            Err(reason) => Outcome::Skipped(reason.clone()).into(),
        };
        let is_out_of_budget =
            matches!(outcome, Outcome::Undecided(irta_analysis::Failure::OutOfBudget(_), _));
        let figure = if let Outcome::Measured(figure) = outcome { Some(figure) } else { None };
        let (verdict, reason) = match outcome {
            Outcome::Measured(_) => (Verdict::Measured, None),
            Outcome::Holds => (Verdict::Holds, None),
            Outcome::Fails => (Verdict::Fails, None),
            Outcome::Skipped(reason) => (Verdict::Skipped, Some(reason)),
            Outcome::Undecided(failure, blame) => {
                let place =
                    blame.and_then(|blame| questions.locate(&blame)).map(|place| format!(" ({place})"));
                (Verdict::Undecided, Some(format!("{failure}{}", place.unwrap_or_default())))
            }
        };
        // A run to a state does not rest on the edges that are missing, as a deadlock or a bound does.
        let is_stuck = witness.as_ref().is_some_and(Witness::ends_in_deadlock);
        let rests_on_no_run = verdict == Verdict::Measured
            || matches!(verdict, Verdict::Holds | Verdict::Fails) && (witness.is_none() || is_stuck);
        let warning = warning
            .or_else(|| (rests_on_no_run && questions.has_unanswered_edges()).then(|| UNANSWERED.to_owned()));
        let warning = match (warning, &question.assertion) {
            (None, Ok(index)) if verdict == Verdict::Holds => analysis.timelock_behind(path, *index)?,
            (warning, _) => warning,
        };
        let trace = match witness.filter(|_| traces_all || verdict == Verdict::Fails) {
            Some(witness) => {
                let run = analysis.trace(path, &witness, MAX_TRACE_STEPS)?;
                Some(Traced { automaton: witness.automaton, word: witness.word, run })
            }
            None => None,
        };
        Ok(Answered { question, verdict, figure, reason, is_out_of_budget, explanation, warning, trace })
    }

    /// What there is to say beyond the verdict.
    pub(super) fn detail(&self) -> Option<&str> {
        self.reason.as_deref().or(self.explanation.as_deref())
    }
}

impl Traced {
    pub(super) fn lines(&self, max_steps: usize) -> Vec<String> {
        match &self.run {
            Ok(trace) => trace.lines(max_steps),
            Err(reason) => vec![format!("no trace is shown, because {reason}")],
        }
    }
}
