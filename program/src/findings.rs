//! What checking notices besides the model.

use std::collections::hash_map::Entry;

use irta_automata::Expr;
use irta_automata::routines::Predeclared;
use rustc_hash::FxHashMap;

use crate::spelling::listed;
use crate::suggestions::Speller;
use crate::symbol::{Occurrence, Role, Symbol};
use crate::tree::{Name, SmolStr, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ProblemKind {
    Type,
    UnknownName,
    DuplicateName,
    OutOfRange,
    Limit,
    Unsupported,
    StopwatchDiagonal,
    NoInitialLocation,
    /// `x = 0` for a clock, which belongs after `reset`.
    ZeroedClock,
    /// The only kind that is no error.
    DeadEdge,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub kind: ProblemKind,
    pub span: Span,
    /// Plain text, with names between backticks.
    pub message: String,
    pub related: Option<(Span, &'static str)>,
    pub fix: Option<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub span: Span,
    pub replacement: String,
}

impl Problem {
    pub(crate) fn new(kind: ProblemKind, span: Span, message: impl Into<String>) -> Problem {
        Problem { kind, span, message: message.into(), related: None, fix: None }
    }

    pub(crate) fn with_related(self, span: Span, message: &'static str) -> Problem {
        Problem { related: Some((span, message)), ..self }
    }

    pub(crate) fn with_fix(self, title: String, span: Span, replacement: impl Into<String>) -> Problem {
        Problem { fix: Some(Fix { title, span, replacement: replacement.into() }), ..self }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Findings {
    /// One for each place and kind, however often its text is instantiated.
    pub problems: Vec<Problem>,
    /// In the order of the text.
    pub occurrences: Vec<Occurrence>,
    /// The comparisons that involve a clock, and the values that clocks are set to or that follow `within`.
    pub clock_comparisons: Vec<Span>,
    pub clock_values: Vec<Span>,
    /// Where a question uses `time`, `deadlock` or `timelock` in its predeclared meaning.
    pub predeclared: Vec<(Span, Predeclared)>,
    /// With [`Bounds::Spelled`](crate::Bounds::Spelled), each comparison of a clock and what it became.
    pub spelled: Vec<(Span, Expr)>,
    /// Something is wrong, though its problem may stand elsewhere.
    pub failed: bool,
}

/// One process of a template.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    /// As in `Worker(1)`.
    pub(crate) title: SmolStr,
    /// Identifies the template.
    pub(crate) template: Span,
}

/// How the text being checked is reported on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Voice {
    /// The text has a syntax error, which is enough to say about it.
    pub(crate) muted: bool,
    /// The text has been checked before, with other values.
    pub(crate) repeats: bool,
    pub(crate) instance: Option<Instance>,
}

/// The instances that have one problem.
struct Spread {
    problem: usize,
    template: Option<Span>,
    titles: Vec<SmolStr>,
    /// Their messages differ, as where each has another value.
    varies: bool,
}

#[derive(Default)]
pub(crate) struct Reporter {
    pub(crate) findings: Findings,
    pub(crate) voice: Voice,
    spreads: FxHashMap<(Span, ProblemKind), Spread>,
    pub(crate) instance_counts: FxHashMap<Span, usize>,
    /// A limit was passed, so names are missing through no fault of those who use them.
    pub(crate) exhausted: bool,
    speller: Speller,
}

impl Reporter {
    pub(crate) fn finish(self) -> Findings {
        let mut findings = self.findings;
        for Spread { problem, template, titles, varies } in self.spreads.into_values() {
            let all = template.and_then(|template| self.instance_counts.get(&template)).copied().unwrap_or(0);
            let message = &mut findings.problems[problem].message;
            match titles.as_slice() {
                [first, others @ ..] if varies && !others.is_empty() => {
                    *message += &format!(" (in `{first}`, and likewise in {})", listed(others));
                }
                [_, ..] if titles.len() < all => *message += &format!(" (in {})", listed(&titles)),
                _ => {}
            }
        }
        findings.occurrences.sort_by_key(|occurrence| occurrence.span);
        findings.occurrences.dedup_by_key(|occurrence| occurrence.span);
        findings.spelled.sort_by_key(|(span, _)| span.start);
        findings
    }

    pub(crate) fn occurs(&mut self, span: Span, symbol: &Symbol, role: Role) {
        if !self.voice.repeats {
            self.findings.occurrences.push(Occurrence { span, symbol: symbol.clone(), role });
        }
    }

    pub(crate) fn report(&mut self, problem: Problem) {
        self.findings.failed |= problem.kind != ProblemKind::DeadEdge;
        if self.exhausted || (self.voice.muted && problem.kind != ProblemKind::ZeroedClock) {
            return;
        }
        let (problems, instance) = (&mut self.findings.problems, self.voice.instance.as_ref());
        let spread = match self.spreads.entry((problem.span, problem.kind)) {
            Entry::Occupied(known) => {
                let spread = known.into_mut();
                let is_new = instance.is_some_and(|instance| spread.titles.last() != Some(&instance.title));
                // A suggestion is made only once.
                spread.varies |= is_new && !problems[spread.problem].message.starts_with(&problem.message);
                spread
            }
            Entry::Vacant(free) => {
                problems.push(problem);
                let template = instance.map(|instance| instance.template);
                free.insert(Spread {
                    problem: problems.len() - 1,
                    template,
                    titles: Vec::new(),
                    varies: false,
                })
            }
        };
        if let Some(Instance { title, .. }) = instance.filter(|it| !spread.titles.contains(&it.title)) {
            spread.titles.push(title.clone());
        }
    }

    pub(crate) fn error(&mut self, kind: ProblemKind, span: Span, message: impl Into<String>) {
        self.report(Problem::new(kind, span, message));
    }

    /// Reports an error, and gives the absent result that goes with it.
    pub(crate) fn refuse<T>(
        &mut self,
        kind: ProblemKind,
        span: Span,
        message: impl Into<String>,
    ) -> Option<T> {
        self.error(kind, span, message);
        None
    }

    pub(crate) fn mistyped<T>(&mut self, span: Span, message: impl Into<String>) -> Option<T> {
        self.refuse(ProblemKind::Type, span, message)
    }

    /// Gives up because of an error that is reported elsewhere.
    pub(crate) fn give_up<T>(&mut self) -> Option<T> {
        self.findings.failed = true;
        None
    }

    pub(crate) fn exhaust<T>(&mut self, span: Span, message: String) -> Option<T> {
        (self.voice.muted, self.voice.instance) = (false, None);
        self.error(ProblemKind::Limit, span, message);
        self.exhausted = true;
        None
    }

    pub(crate) fn duplicate<T>(&mut self, name: &str, span: Span, first: Span) -> Option<T> {
        let problem = Problem::new(ProblemKind::DuplicateName, span, format!("`{name}` is already declared"));
        self.report(problem.with_related(first, "first declared here"));
        None
    }

    /// Reports that there is no `what` of this name.
    pub(crate) fn unknown<'a, T>(
        &mut self,
        what: &str,
        name: &Name,
        candidates: impl Iterator<Item = &'a str>,
    ) -> Option<T> {
        self.misspelled(
            ProblemKind::UnknownName,
            format!("unknown {what} `{}`", name.text),
            name,
            candidates,
        );
        None
    }

    /// Reports a name, and suggests the candidate that is most like it.
    pub(crate) fn misspelled<'a>(
        &mut self,
        kind: ProblemKind,
        message: String,
        name: &Name,
        candidates: impl Iterator<Item = &'a str>,
    ) {
        let mut problem = Problem::new(kind, name.span, message);
        let is_news = !self.voice.muted && !self.spreads.contains_key(&(name.span, kind));
        if is_news && let Some(suggestion) = self.speller.suggest(&name.text, candidates) {
            problem.message += &suggestion.question;
            problem = problem.with_fix(suggestion.title, name.span, suggestion.replacement);
        }
        self.report(problem);
    }
}
