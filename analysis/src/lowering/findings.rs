//! What lowering notices besides the model.

use irta_automata::routines::Predeclared;
use irta_program::{Problem, ProblemKind, Speller};
use irta_syntax::ast::Name;
use rowan::{TextRange, TextSize};

use super::Comparisons;
use super::constants::Homes;
use super::translate::range;
use crate::inputs::items::{Assertion, Definition};
use crate::lowering::symbol::{Occurrence, Role, Symbol};
use crate::{Code, Diagnostic, Severity, TextEdit};

#[derive(Clone, Debug, Default, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Findings<'db> {
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// In the order of the text.
    pub(crate) occurrences: Vec<Occurrence<'db>>,
    /// The comparisons that involve a clock.
    pub(crate) clock_comparisons: Vec<TextRange>,
    /// The values that clocks are set to, or that follow `within`.
    pub(crate) clock_values: Vec<TextRange>,
    /// Where `time`, `deadlock` or `timelock` has its predeclared meaning.
    pub(crate) predeclared: Vec<(TextRange, Predeclared)>,
    /// Filled when bounds are to stay as they are [spelled](super::spelled).
    pub(super) spelled: Comparisons,
    /// Something is wrong, though its diagnostic may stand elsewhere.
    pub(crate) failed: bool,
    /// The present item has a syntax error, which is enough to say about it.
    pub(crate) muted: bool,
    speller: Speller,
}

/// The item that was checked, and the automaton whose names it could use.
#[derive(Clone, Copy, Default)]
pub(super) struct Part<'db> {
    pub(super) automaton: Option<Definition<'db>>,
    pub(super) assertion: Option<Assertion<'db>>,
}

impl<'db> Part<'db> {
    fn symbol(self, symbol: &irta_program::Symbol, homes: &impl Homes) -> Option<Symbol<'db>> {
        use irta_program::Symbol as Written;
        Some(match symbol {
            Written::Global(name) => Symbol::Constant(homes.home(name)?, name.to_string()),
            Written::Declared(id) => Symbol::Declared(self.automaton?, *id),
            Written::Bound(name) => Symbol::Bound(homes.file(), self.assertion, range(*name)),
            Written::Field(owner, name) => {
                Symbol::Field(Box::new(self.symbol(owner, homes)?), name.to_string())
            }
            Written::Action(name) => Symbol::Action(name.to_string()),
        })
    }
}

fn diagnostic(Problem { kind, span, message, related, fix }: Problem) -> Diagnostic {
    let code = match kind {
        ProblemKind::Type => Code::Type,
        ProblemKind::UnknownName => Code::UnknownName,
        ProblemKind::DuplicateName => Code::DuplicateName,
        ProblemKind::OutOfRange => Code::OutOfRange,
        ProblemKind::Limit => Code::Limit,
        ProblemKind::Unsupported => Code::Unsupported,
        ProblemKind::StopwatchDiagonal => Code::StopwatchDiagonal,
        ProblemKind::NoInitialLocation => Code::NoInitialLocation,
        ProblemKind::ZeroedClock => Code::Syntax,
        ProblemKind::DeadEdge => Code::DeadEdge,
    };
    let mut diagnostic = Diagnostic::new(code, range(span), message);
    if let Some((span, message)) = related {
        diagnostic = diagnostic.with_related(range(span), message);
    }
    match fix {
        Some(fix) => {
            diagnostic.with_fix(fix.title, vec![TextEdit::replace(range(fix.span), fix.replacement)])
        }
        None => diagnostic,
    }
}

impl<'db> Findings<'db> {
    /// Takes over what checking the model as written has found.
    pub(super) fn absorb(&mut self, found: irta_program::Findings, homes: &impl Homes, part: Part<'db>) {
        self.failed |= found.failed;
        found.problems.into_iter().for_each(|problem| self.report(diagnostic(problem)));
        self.occurrences.extend(found.occurrences.iter().filter_map(|it| {
            Some(Occurrence { range: range(it.span), symbol: part.symbol(&it.symbol, homes)?, role: it.role })
        }));
        self.clock_comparisons.extend(found.clock_comparisons.into_iter().map(range));
        self.clock_values.extend(found.clock_values.into_iter().map(range));
        self.predeclared.extend(found.predeclared.into_iter().map(|(span, name)| (range(span), name)));
        self.spelled.extend(found.spelled.into_iter().map(|(span, test)| (range(span), test)));
    }

    pub(crate) fn finish(mut self) -> Self {
        self.occurrences.sort_by_key(|occurrence| occurrence.range.start());
        self
    }

    pub(crate) fn occurs(&mut self, name: &Name, symbol: Symbol<'db>, role: Role) {
        self.occurrences.push(Occurrence { range: name.range(), symbol, role });
    }

    pub(crate) fn occurrence_at(&self, offset: TextSize) -> Option<&Occurrence<'db>> {
        let after = self.occurrences.partition_point(|occurrence| occurrence.range.start() <= offset);
        self.occurrences[..after].last().filter(|occurrence| offset <= occurrence.range.end())
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        self.failed |= diagnostic.severity() == Severity::Error;
        if !self.muted {
            self.diagnostics.push(diagnostic);
        }
    }

    pub(crate) fn error(&mut self, code: Code, range: TextRange, message: impl Into<String>) {
        self.report(Diagnostic::new(code, range, message));
    }

    /// Reports an error, and gives the absent result that goes with it.
    pub(super) fn refuse<T>(
        &mut self,
        code: Code,
        range: TextRange,
        message: impl Into<String>,
    ) -> Option<T> {
        self.error(code, range, message);
        None
    }

    /// Gives up because of an error that is reported elsewhere.
    pub(super) fn give_up<T>(&mut self) -> Option<T> {
        self.failed = true;
        None
    }

    /// Reports that there is no `what` of this name, and suggests the candidate that is most like it.
    pub(super) fn unknown<'a, T>(
        &mut self,
        what: &str,
        (name, range): (&str, TextRange),
        candidates: impl Iterator<Item = &'a str>,
    ) -> Option<T> {
        let mut diagnostic = Diagnostic::new(Code::UnknownName, range, format!("unknown {what} `{name}`"));
        if !self.muted
            && let Some(suggestion) = self.speller.suggest(name, candidates)
        {
            diagnostic.message += &suggestion.question;
            diagnostic =
                diagnostic.with_fix(suggestion.title, vec![TextEdit::replace(range, suggestion.replacement)]);
        }
        self.report(diagnostic);
        None
    }
}
