//! What the earlier checks of a document say about the next: how long to wait for it, and what to
//! show in the meantime.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use irta_analysis::{Code, Diagnostic, TextRange, Unfinished};
use tokio::task::AbortHandle;
use tokio::time::Instant;

use super::partial::PATIENCE;
use super::source::text_size;
use super::text::Text;

/// A document that was just opened has nothing that could flicker.
const FIRST_PATIENCE: Duration = Duration::from_millis(30);

#[derive(Default)]
pub(super) struct History {
    findings: Option<Arc<Findings>>,
    /// When the oldest of the checks since the last published one began.
    waiting_since: Option<Instant>,
    /// Whether even the results that need no long search were late.
    pub(super) was_slow: bool,
    /// Held from one version to the next, which keeps them running.
    pub(super) searches: Vec<Unfinished>,
    /// The tasks that wait for what the last lenses and the last hints lacked.
    pub(super) watchers: [Option<AbortHandle>; 2],
}

impl History {
    /// Notes that a check begins, and returns until when to wait for it.
    pub(super) fn start(&mut self) -> Instant {
        let since = *self.waiting_since.get_or_insert_with(Instant::now);
        match (&self.findings, self.was_slow) {
            (_, true) => since,
            (None, _) => since + FIRST_PATIENCE,
            _ => since + PATIENCE,
        }
    }

    pub(super) fn note_published(&mut self, text: &Text, mut found: Vec<Diagnostic>) {
        self.waiting_since = None;
        found.retain(|diagnostic| is_from_state_space(diagnostic.code));
        self.findings = Some(Arc::new(Findings { text: text.clone(), found }));
    }

    pub(super) fn findings(&self) -> Option<Arc<Findings>> {
        self.findings.clone()
    }

    pub(super) fn note_stopped(&mut self) {
        (self.findings, self.searches) = (None, Vec::new());
    }
}

/// The diagnostics from the state space of an earlier text.
pub(super) struct Findings {
    text: Text,
    found: Vec<Diagnostic>,
}

impl Findings {
    /// Those whose lines are unchanged in `now` and that `fresh` lacks, at their new places.
    pub(super) fn carried(&self, fresh: &[Diagnostic], now: &Text) -> Vec<Diagnostic> {
        if self.found.is_empty() {
            return Vec::new();
        }
        let change = Change::between(&String::from(self.text.rope()), &String::from(now.rope()));
        let present: HashSet<_> =
            fresh.iter().map(|diagnostic| (diagnostic.code, diagnostic.range)).collect();
        let moved = |earlier: &Diagnostic| {
            let range = change.follow(earlier.range).filter(|&it| !present.contains(&(earlier.code, it)))?;
            let mut moved = earlier.clone();
            moved.range = range;
            moved.related.clear();
            Some(moved)
        };
        self.found.iter().filter_map(moved).collect()
    }
}

fn is_from_state_space(code: Code) -> bool {
    use Code::*;
    matches!(
        code,
        NonIntegerReset
            | NonIntegerRateChange
            | ImplicitIntegerReset
            | OutOfRange
            | AssertionFailed
            | UnreachableLocation
            | DeadEdge
            | EmptyLanguage
            | VacuousRefinement
            | VacuousAssertion
            | Timelock
            | Undecided
    )
}

/// The one replacement of whole lines that turns a text into another.
struct Change {
    start: usize,
    old_end: usize,
    new_end: usize,
}

impl Change {
    fn between(old: &str, new: &str) -> Change {
        fn common<'a>(old: impl Iterator<Item = &'a str>, new: impl Iterator<Item = &'a str>) -> usize {
            old.zip(new).take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
        }
        let lines = |text| str::split_inclusive(text, ['\r', '\n']);
        let start = common(lines(old), lines(new));
        let kept = common(lines(&old[start..]).rev(), lines(&new[start..]).rev());
        Change { start, old_end: old.len() - kept, new_end: new.len() - kept }
    }

    fn follow(&self, range: TextRange) -> Option<TextRange> {
        let (start, end) = (usize::from(range.start()), usize::from(range.end()));
        if end <= self.start {
            return Some(range);
        }
        let after_change = start.checked_sub(self.old_end)?;
        Some(TextRange::at(text_size(self.new_end + after_change), range.len()))
    }
}
