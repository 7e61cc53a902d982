//! Answers questions about a copy of one file, each within a time of its own.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use irta_analysis::{Analysis, Cancellable, Host, Limits, Progress, Question, Texts};

use super::listing::revision;
use super::result::{TestResult, settings_to_raise};
use crate::lsp::abilities::Abilities;
use crate::lsp::features::commands;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::source::Source;
use crate::replies::Reply;

pub(super) struct Examination {
    path: PathBuf,
    texts: Texts,
    /// The file and its imports, for positions.
    sources: HashMap<PathBuf, Source>,
    limits: Limits,
    /// It keeps what one question has found for the next.
    host: Option<Host>,
}

impl Examination {
    /// A search that questions share is led by the first of them, so they share only if `asks_all`, in order.
    pub(super) fn new(snapshot: &Snapshot, path: &Path, asks_all: bool) -> Cancellable<Examination> {
        let mut sources = HashMap::new();
        for path in snapshot.analysis.imports(path)?.into_iter().chain([path.to_owned()]) {
            sources.extend(snapshot.source(&path)?.map(|source| (path, source)));
        }
        let mut limits = snapshot.settings.test_limits;
        limits.shares_searches = asks_all;
        let texts = snapshot.analysis.texts(path)?;
        Ok(Examination { path: path.to_owned(), texts, sources, limits, host: None })
    }

    pub(super) fn answer(
        &mut self,
        question: &Question,
        abilities: Abilities,
        is_abandoned: impl Fn() -> bool + Clone + Send + Sync + 'static,
    ) -> Cancellable<TestResult> {
        let start = Instant::now();
        let mut reply =
            self.in_time(is_abandoned.clone(), |analysis, path| match analysis.refusal(path)? {
                Some(refusal) => Ok(refusal.into()),
                None => Reply::ask(analysis, path, &question.assertion, None),
            })?;
        let traced = self.in_time(is_abandoned, |analysis, path| reply.trace(analysis, path))?;

        let cause = reply.blame.take().and_then(|blame| {
            let source = self.sources.get(blame.source.path.as_ref().unwrap_or(&self.path))?;
            let location = source.location(blame.source.range);
            reply.name_place(&format!("{}:{}", source.name(), location.range.start.line + 1));
            Some(location)
        });
        let simulate = (self.sources.get(&self.path).zip(reply.witness.as_ref()))
            .and_then(|(source, witness)| commands::simulate(abilities, "Simulate", source, witness));
        Ok(TestResult {
            revision: revision(&self.texts),
            milliseconds: start.elapsed().as_secs_f64() * 1000.0,
            figure: reply.figure.map(|figure| figure.to_string()),
            raise: settings_to_raise(&reply, self.limits),
            cause,
            trace: traced.map(|traced| traced.lines()),
            simulate,
            reply: reply.into(),
        })
    }

    fn in_time<T>(
        &mut self,
        is_abandoned: impl Fn() -> bool + Send + Sync + 'static,
        work: impl FnOnce(&Analysis, &Path) -> T,
    ) -> T {
        let host = self.host.get_or_insert_with(|| self.texts.host());
        host.set_limits(self.limits);
        let deadline = self.limits.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let analysis = host.snapshot().with_deadline(deadline);
        let canceller = analysis.canceller();
        let watch = move |_: Progress<'_>| {
            if is_abandoned() {
                canceller.cancel();
            }
        };
        let result = work(&analysis.with_progress(watch), &self.path);
        if deadline.is_some_and(|deadline| deadline <= Instant::now()) {
            // The host has cached searches that were cut short, and a shared search would begin with this one again.
            self.host = None;
            self.limits.shares_searches = false;
        }
        result
    }
}
