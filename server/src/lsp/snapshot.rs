//! What a worker sees.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use irta_analysis::{Analysis, Cancellable, Diagnostic, TextRange};
use tower_lsp::lsp_types::{Location, Url};

use super::documents::Holders;
use super::places::Places;
use super::settings::Settings;
use super::source::Source;
use super::text::{Encoding, Text};

/// Everything at one moment. While it lives, edits cannot reach the analysis.
pub(super) struct Snapshot {
    pub(super) analysis: Analysis,
    pub(super) settings: Settings,
    /// On the world's clock.
    pub(super) taken_at: u64,
    encoding: Encoding,
    open: Arc<Holders>,
    places: Arc<Places>,
    /// The files that have been asked for.
    sources: RefCell<HashMap<PathBuf, Option<Source>>>,
}

impl Snapshot {
    pub(super) fn new(
        analysis: Analysis,
        settings: Settings,
        taken_at: u64,
        encoding: Encoding,
        open: Arc<Holders>,
        places: Arc<Places>,
    ) -> Snapshot {
        Snapshot { analysis, settings, taken_at, encoding, open, places, sources: RefCell::default() }
    }

    /// Has answers name this file as the request did, among the paths that lead to it.
    pub(super) fn prefer(&self, source: &Source) {
        self.sources.borrow_mut().insert(source.path.clone(), Some(source.clone()));
    }

    /// Any file that the analysis knows, open or not.
    pub(super) fn source(&self, path: &Path) -> Cancellable<Option<Source>> {
        let mut sources = self.sources.borrow_mut();
        if !sources.contains_key(path) {
            let source = match self.open.get(path) {
                Some(document) => Some(document.source.clone()),
                None => self.closed_source(path)?,
            };
            sources.insert(path.to_owned(), source);
        }
        Ok(sources[path].clone())
    }

    /// The keys of the open documents.
    pub(super) fn open_paths(&self) -> impl Iterator<Item = PathBuf> {
        self.open.keys().cloned()
    }

    /// That of the file's [`source`](Self::source), which costs more.
    pub(super) fn uri(&self, path: &Path) -> Option<Url> {
        self.open.get(path).map(|document| document.source.uri.clone()).or_else(|| self.places.uri(path))
    }

    fn closed_source(&self, path: &Path) -> Cancellable<Option<Source>> {
        let text = self.analysis.text(path)?.map(|text| Text::new(&text, self.encoding));
        let source =
            |(uri, text)| Source { uri, file: path.to_owned(), path: path.to_owned(), version: None, text };
        Ok(self.places.uri(path).zip(text).map(source))
    }

    /// Those that are known at once.
    pub(super) fn quick_diagnostics(&self, source: &Source) -> Cancellable<Vec<Diagnostic>> {
        Ok(self.analysis.without_waiting(|| self.analysis.quick_diagnostics(&source.path))?.0)
    }

    pub(super) fn location(&self, path: &Path, range: TextRange) -> Cancellable<Option<Location>> {
        Ok(self.source(path)?.map(|source| source.location(range)))
    }
}
