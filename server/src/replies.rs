//! The answer to one question of a file, as `irta verify` and a client's test run both report it.

use std::path::Path;

use irta_analysis::{
    Analysis, Answer, Blame, Cancellable, Failure, Figure, NoTrace, Outcome, Trace, Witness,
};
use serde::{Deserialize, Serialize};

/// A longer trace is replaced by its length.
const MAX_TRACE_STEPS: usize = 100_000;
/// Of a longer trace, a person is shown the start and the end.
const MAX_SHOWN_STEPS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Holds,
    Fails,
    Measured,
    Undecided,
    Skipped,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Verdict::Holds => "holds",
            Verdict::Fails => "fails",
            Verdict::Measured => "measured",
            Verdict::Undecided => "undecided",
            Verdict::Skipped => "skipped",
        }
    }
}

pub(crate) struct Reply {
    pub(crate) verdict: Verdict,
    pub(crate) figure: Option<Figure>,
    /// Why it is undecided or skipped.
    pub(crate) reason: Option<String>,
    pub(crate) is_out_of_budget: bool,
    pub(crate) blame: Option<Blame>,
    /// Why it holds or fails, or what the figure means.
    pub(crate) explanation: Option<String>,
    pub(crate) warning: Option<String>,
    pub(crate) witness: Option<Witness>,
}

/// The fields that every report in JSON has.
#[derive(Serialize, Deserialize)]
pub(crate) struct ReplyJson {
    verdict: Verdict,
    reason: Option<String>,
    explanation: Option<String>,
    warning: Option<String>,
    /// With `strict`, the bound of a measure. An assertion has none.
    value: Option<String>,
    strict: Option<bool>,
}

pub(crate) struct Traced {
    pub(crate) automaton: String,
    pub(crate) word: String,
    pub(crate) run: Result<Trace, NoTrace>,
}

impl Reply {
    /// `assertion` is the index of the question's assertion, or why it has none. `gap` is the warning, if the
    /// model lacks edges, for an answer that these could change.
    pub(crate) fn ask(
        analysis: &Analysis,
        path: &Path,
        assertion: &Result<usize, String>,
        gap: Option<&str>,
    ) -> Cancellable<Reply> {
        let mut reply = Reply::from(match assertion {
            Ok(index) => analysis.answer(path, *index)?.expect("each question has its assertion"),
            Err(reason) => Outcome::Skipped(reason.clone()).into(),
        });
        if reply.warning.is_none() && reply.rests_on_no_run() {
            reply.warning = gap.map(str::to_owned);
        }
        if let (None, Ok(index), Verdict::Holds) = (&reply.warning, assertion, reply.verdict) {
            reply.warning = analysis.timelock_behind(path, *index)?;
        }
        Ok(reply)
    }

    /// A run to a state does not rest on the edges that are missing, as a deadlock or a bound does.
    fn rests_on_no_run(&self) -> bool {
        match self.verdict {
            Verdict::Measured => true,
            Verdict::Holds | Verdict::Fails => self.witness.as_ref().is_none_or(Witness::ends_in_deadlock),
            Verdict::Undecided | Verdict::Skipped => false,
        }
    }

    /// Adds to the reason where the error that is to blame lies, such as `pump.irta:12`.
    pub(crate) fn name_place(&mut self, place: &str) {
        if let Some(reason) = &mut self.reason {
            *reason += &format!(" ({place})");
        }
    }

    /// `None` where it has no witness.
    pub(crate) fn trace(&self, analysis: &Analysis, path: &Path) -> Cancellable<Option<Traced>> {
        let Some(witness) = &self.witness else { return Ok(None) };
        let run = analysis.trace(path, witness, MAX_TRACE_STEPS)?;
        Ok(Some(Traced { automaton: witness.automaton.clone(), word: witness.word.clone(), run }))
    }

    /// What there is to say beyond the verdict.
    pub(crate) fn detail(&self) -> Option<&str> {
        self.reason.as_deref().or(self.explanation.as_deref())
    }
}

impl From<Answer> for Reply {
    fn from(Answer { outcome, explanation, warning, witness }: Answer) -> Reply {
        let is_out_of_budget = matches!(outcome, Outcome::Undecided(Failure::OutOfBudget(_), _));
        let (verdict, figure, reason, blame) = match outcome {
            Outcome::Measured(figure) => (Verdict::Measured, Some(figure), None, None),
            Outcome::Holds => (Verdict::Holds, None, None, None),
            Outcome::Fails => (Verdict::Fails, None, None, None),
            Outcome::Skipped(reason) => (Verdict::Skipped, None, Some(reason), None),
            Outcome::Undecided(failure, blame) => {
                (Verdict::Undecided, None, Some(failure.to_string()), blame)
            }
        };
        Reply { verdict, figure, reason, is_out_of_budget, blame, explanation, warning, witness }
    }
}

impl From<Reply> for ReplyJson {
    fn from(Reply { verdict, figure, reason, explanation, warning, .. }: Reply) -> ReplyJson {
        let (value, strict) = figure.map(Figure::parts).unwrap_or_default();
        ReplyJson { verdict, reason, explanation, warning, value, strict }
    }
}

impl Traced {
    pub(crate) fn lines(&self) -> Vec<String> {
        match &self.run {
            Ok(trace) => trace.lines(MAX_SHOWN_STEPS),
            Err(reason) => vec![format!("no trace is shown, because {reason}")],
        }
    }
}
