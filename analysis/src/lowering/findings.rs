//! What lowering notices besides the model.

use irta_automata::quote_name;
use irta_syntax::ast::Name;
use rowan::{TextRange, TextSize};

use super::Comparisons;
use crate::lowering::symbol::{Occurrence, Role, Symbol};
use crate::{Code, Diagnostic, Severity, TextEdit};

/// Each suggestion looks at every candidate, so only the first few unknown names get one.
const MAX_SUGGESTIONS: usize = 32;

#[derive(Clone, Debug, Default, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Findings<'db> {
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// In the order of the text.
    pub(crate) occurrences: Vec<Occurrence<'db>>,
    /// The comparisons that involve a clock.
    pub(crate) clock_comparisons: Vec<TextRange>,
    /// Present when bounds are to stay as they are [spelled](super::spelled).
    pub(super) spelled: Option<Comparisons>,
    /// Something is wrong, though its diagnostic may stand elsewhere.
    pub(crate) failed: bool,
    /// The present item has a syntax error, which is enough to say about it.
    pub(crate) muted: bool,
    /// A limit was passed, so names are missing through no fault of those who use them.
    exhausted: bool,
    suggestions: usize,
}

impl<'db> Findings<'db> {
    pub(super) fn spelling() -> Self {
        Findings { spelled: Some(Vec::new()), ..Findings::default() }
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
        if !self.muted && !self.exhausted {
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

    pub(super) fn exhaust(&mut self, range: TextRange, message: String) {
        self.muted = false;
        self.error(Code::Limit, range, message);
        self.exhausted = true;
    }

    pub(super) fn duplicate(&mut self, name: &Name, first: TextRange) {
        let message = format!("`{}` is already declared", name.text());
        let diagnostic = Diagnostic::new(Code::DuplicateName, name.range(), message);
        self.report(diagnostic.with_related(first, "first declared here"));
    }

    /// Reports that there is no `what` of this name.
    pub(super) fn unknown<'a, T>(
        &mut self,
        what: &str,
        name: &Name,
        candidates: impl Iterator<Item = &'a str>,
    ) -> Option<T> {
        self.misspelled(Code::UnknownName, format!("unknown {what} `{}`", name.text()), name, candidates);
        None
    }

    /// Reports a name, and suggests the candidate that is most like it.
    pub(super) fn misspelled<'a>(
        &mut self,
        code: Code,
        message: String,
        name: &Name,
        candidates: impl Iterator<Item = &'a str>,
    ) {
        let mut diagnostic = Diagnostic::new(code, name.range(), message);
        if !self.muted && self.suggestions < MAX_SUGGESTIONS {
            self.suggestions += 1;
            if let Some(meant) = closest(name.text(), candidates) {
                diagnostic.message += &format!("; did you mean `{meant}`?");
                let edit = TextEdit::replace(name.range(), quote_name(meant));
                diagnostic = diagnostic.with_fix(format!("Change to `{meant}`"), vec![edit]);
            }
        }
        self.report(diagnostic);
    }
}

/// A candidate that differs in letter case, or in at most a third of its letters.
fn closest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    // An edit distance costs the product of the lengths.
    if length > 100 {
        return None;
    }
    let (name, tolerance) = (name.to_lowercase(), (length / 3).max(1));
    let near = candidates.filter(|candidate| candidate.chars().count().abs_diff(length) <= tolerance);
    let ranked = near.map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate));
    ranked.filter(|&(distance, _)| distance <= tolerance).min().map(|(_, candidate)| candidate)
}
