//! The results, for a program.

use irta_analysis::NoTrace;
use serde::Serialize;

use super::results::Answered;
use crate::replies::ReplyJson;
use crate::trace_json::TraceJson;

#[derive(Serialize)]
pub(super) struct Report<'q> {
    results: Vec<Entry<'q>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    warnings: &'q [String],
}

#[derive(Serialize)]
struct Entry<'q> {
    file: &'q str,
    line: usize,
    text: &'q str,
    #[serde(flatten)]
    reply: ReplyJson,
    #[serde(flatten)]
    evidence: Evidence,
}

#[derive(Default, Serialize)]
struct Evidence {
    automaton: Option<String>,
    witness: Option<String>,
    trace: Option<TraceJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace_steps: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace_error: Option<String>,
}

pub(super) fn report<'q>(results: Vec<Answered<'q>>, warnings: &'q [String]) -> Report<'q> {
    Report { results: results.into_iter().map(entry).collect(), warnings }
}

fn entry(answered: Answered<'_>) -> Entry<'_> {
    let evidence = answered.trace.map(|traced| {
        let named = Evidence { automaton: Some(traced.automaton), ..Evidence::default() };
        let witness = Some(traced.word);
        match traced.run {
            Ok(trace) => Evidence { witness, trace: Some(trace.into()), ..named },
            Err(NoTrace::TooLong(steps)) => Evidence { trace_steps: Some(steps), ..named },
            Err(NoTrace::Failed(failure)) => {
                Evidence { witness, trace_error: Some(failure.to_string()), ..named }
            }
        }
    });
    Entry {
        file: &answered.question.file,
        line: answered.question.line,
        text: &answered.question.text,
        reply: answered.reply.into(),
        evidence: evidence.unwrap_or_default(),
    }
}
