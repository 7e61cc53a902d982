//! Timed words.

use irta_automata::{Run, RunStep, Time};
use irta_syntax::ast::{self, AstNode};

use super::{Findings, named_actions};
use crate::{Code, Failure};

/// Reads a timed word such as `[a@0.5, b@1]`.
pub fn parse_word(text: &str) -> Result<Run, Failure> {
    let refuse = |why: &str| Failure::Unsupported(format!("cannot read the word: {why}"));
    let word = irta_syntax::parse_word(text).map_err(|error| refuse(&error.message))?;
    let mut findings = Findings::default();
    let run = lower(&word, &mut findings, named_actions::unchecked);
    run.ok_or_else(|| refuse(findings.diagnostics.first().map_or("", |error| &error.message)))
}

/// `resolve` gives the flat name of an action, or `None` inside for `tau`.
pub(super) fn lower<'db>(
    word: &ast::Word,
    findings: &mut Findings<'db>,
    resolve: impl Fn(&ast::Action, &mut Findings<'db>) -> Option<Option<String>>,
) -> Option<Run> {
    let mut end = Time::ZERO;
    let mut step = |event: ast::Event| {
        let action = resolve(&event.any_action()?, findings);
        end = time(&event.time()?, end, findings)?;
        Some(RunStep { action: action?, time: end, edges: Vec::new() })
    };
    let steps: Vec<_> = word.events().map(&mut step).collect();
    Some(Run { steps: steps.into_iter().collect::<Option<_>>()?, end })
}

fn time(written: &ast::Time, earliest: Time, findings: &mut Findings<'_>) -> Option<Time> {
    let text = written.text();
    let (code, message) = match (Time::parse(&text), text.split_once('/')) {
        (Some(time), _) if time >= earliest => return Some(time),
        (Some(time), _) => {
            (Code::Syntax, format!("times are absolute and never decrease, but {time} follows {earliest}"))
        }
        (None, Some(_)) if text.contains('.') => {
            (Code::Syntax, "a fraction is written with two integers".to_owned())
        }
        (None, Some((_, below))) if below.bytes().all(|digit| digit == b'0') => {
            (Code::Syntax, "a time cannot have the denominator 0".to_owned())
        }
        (None, _) => (Code::Limit, "a time can have at most 38 digits".to_owned()),
    };
    findings.refuse(code, written.range(), message)
}
