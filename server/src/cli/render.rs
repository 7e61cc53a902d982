//! Diagnostics in the style of rustc.

use std::collections::HashMap;
use std::path::PathBuf;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet, Title};
use irta_analysis::{Code, Diagnostic, Severity, TextRange};

use super::output::plain;
use super::positions::Positions;
use super::project::Project;

/// The renderer's cost grows with the text it is given, so it gets no more of a line than this many
/// bytes on each side of where a diagnostic starts.
const CONTEXT: usize = 160;
const MAX_FIXES: usize = 4;
/// `irta verify` shows longer traces.
const MAX_REPLAYED_STEPS: usize = 1_000;
const MAX_SHOWN_STEPS: usize = 20;

pub(super) struct DiagnosticPrinter<'a> {
    project: &'a Project,
    renderer: Renderer,
    own: Source,
    imported: HashMap<PathBuf, Option<Source>>,
}

struct Source {
    name: String,
    positions: Positions,
}

impl<'a> DiagnosticPrinter<'a> {
    pub(super) fn new(project: &'a Project, styled: bool) -> DiagnosticPrinter<'a> {
        let renderer = if styled { Renderer::styled() } else { Renderer::plain() };
        let own = Source { name: project.input.name.clone(), positions: project.positions() };
        DiagnosticPrinter { project, renderer, own, imported: HashMap::new() }
    }

    /// Ends with a blank line.
    pub(super) fn render(&mut self, diagnostic: &Diagnostic) -> String {
        for path in diagnostic.related.iter().filter_map(|related| related.path.as_ref()) {
            let read = || self.project.imported(path).map(|(name, positions)| Source { name, positions });
            self.imported.entry(path.clone()).or_insert_with(read);
        }
        let level = match diagnostic.severity() {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Hint => Level::NOTE.with_name("hint"),
        };
        let mut groups = Vec::new();
        let title = level.clone().primary_title(&diagnostic.message).id(diagnostic.code.name());
        let fixes = diagnostic.fixes.iter().take(MAX_FIXES).map(|fix| Level::HELP.message(plain(&fix.title)));
        let main = self.own.excerpt(title, level, diagnostic.range, &mut groups);
        groups.push(
            main.elements(self.trace(diagnostic).map(|text| Level::NOTE.message(text))).elements(fixes),
        );
        for related in &diagnostic.related {
            let source = related.path.as_ref().map_or(Some(&self.own), |path| self.imported[path].as_ref());
            if let Some(source) = source {
                let title = Level::NOTE.secondary_title(plain(&related.message));
                let note = source.excerpt(title, Level::NOTE, related.range, &mut groups);
                groups.push(note);
            }
        }
        self.renderer.render(&groups) + "\n\n"
    }

    /// The steps that break an assertion or a range, or stop time. An operation has no more than the message's word.
    fn trace(&self, diagnostic: &Diagnostic) -> Option<String> {
        let is_traced = matches!(diagnostic.code, Code::AssertionFailed | Code::OutOfRange | Code::Timelock);
        let witness = diagnostic.witness.as_ref().filter(|_| is_traced)?;
        let trace =
            self.project.analysis.trace(&self.project.path, witness, MAX_REPLAYED_STEPS).ok()?.ok()?;
        let lines = trace.end.is_some().then(|| trace.lines(MAX_SHOWN_STEPS))?;
        Some(format!("the run of `{}`:\n{}", plain(&witness.automaton), lines.join("\n")))
    }
}

impl Source {
    /// The group that shows the line on which the range starts. One to go before it is added to `earlier`.
    fn excerpt<'s>(
        &'s self,
        title: Title<'s>,
        level: Level<'s>,
        range: TextRange,
        earlier: &mut Vec<Group<'s>>,
    ) -> Group<'s> {
        let (text, start) = (&*self.positions.text, usize::from(range.start()));
        let (number, column) = self.positions.line_and_column(start);
        let line = self.positions.line(number);
        let from = text.floor_char_boundary(start.saturating_sub(CONTEXT)).max(line.start);
        let to = text.ceil_char_boundary(start + CONTEXT).min(line.end);
        let span = start - from..usize::from(range.end()).min(to) - from;
        let snippet = Snippet::source(&text[from..to])
            .line_start(number)
            .annotation(AnnotationKind::Primary.span(span));
        if from == line.start {
            return title.element(snippet.path(&self.name));
        }
        // The renderer would count the column from the cut.
        earlier.push(title.element(Origin::path(&self.name).line(number).char_column(column)));
        Group::with_level(level).element(snippet)
    }
}
