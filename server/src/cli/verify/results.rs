//! A question with its answer, as all three kinds of output show it.

use super::questions::{Question, Questions};
use crate::cli::outcome::{Failure, Status};
use crate::replies::{Reply, Traced, Verdict};

const UNANSWERED: &str = "this answer leaves out the edges on channels that no other process answers; \
                          if the model is one part of a system, pass --open";

pub(super) struct Answered<'q> {
    pub(super) question: &'q Question,
    pub(super) reply: Reply,
    /// `None` where it has no witness, or no trace was asked for.
    pub(super) trace: Option<Traced>,
}

impl<'q> Answered<'q> {
    pub(super) fn new(
        questions: &Questions,
        question: &'q Question,
        traces_all: bool,
    ) -> Result<Self, Failure> {
        let (analysis, path) = (&questions.project.analysis, &questions.project.path);
        let gap = questions.has_unanswered_edges().then_some(UNANSWERED);
        let mut reply = Reply::ask(analysis, path, &question.assertion, gap)?;
        if let Some(place) = reply.blame.as_ref().and_then(|blame| questions.locate(blame)) {
            reply.name_place(&place);
        }
        let is_traced = traces_all || reply.verdict == Verdict::Fails;
        let trace = if is_traced { reply.trace(analysis, path)? } else { None };
        Ok(Answered { question, reply, trace })
    }

    pub(super) fn status(&self) -> Status {
        match self.reply.verdict {
            Verdict::Holds | Verdict::Measured => Status::Fine,
            Verdict::Fails => Status::Faulty,
            Verdict::Undecided | Verdict::Skipped => Status::Undecided,
        }
    }
}
