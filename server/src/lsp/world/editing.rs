//! The life of an open document. Each step returns the new versions, which are yet to be checked.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tower_lsp::lsp_types::{TextDocumentItem, Url};

use super::{State, World};
use crate::files;
use crate::lsp::document::{Document, Status};
use crate::lsp::lock;
use crate::lsp::places::file_path;
use crate::lsp::source::{Source, name_for};
use crate::lsp::text::Text;

type Versions = Vec<Arc<Document>>;

impl World {
    /// Opening a file a second time hides no unsaved edit of the first.
    pub(in crate::lsp) fn open(&self, item: TextDocumentItem) -> Versions {
        let file = self.file_of(&item.uri);
        let mut state = lock(&self.state);
        let text = Text::new(&item.text, state.encoding);
        let holder = state.documents.holders().get(&file).filter(|holder| holder.source.uri != item.uri);
        let file_text = holder.map_or(&text, |holder| &holder.source.text).clone();
        let source = Source { uri: item.uri, path: file.clone(), file, version: Some(item.version), text };
        self.put(&mut state, source, &file_text)
    }

    pub(in crate::lsp) fn edit(&self, source: Source) -> Versions {
        let text = source.text.clone();
        self.put(&mut lock(&self.state), source, &text)
    }

    /// Renews a document whose check was stopped, that was apart, or whose path now leads to another file.
    pub(in crate::lsp) fn save(&self, uri: &Url) -> Versions {
        let Some(document) = self.open_document(uri) else { return Vec::new() };
        let (source, file) = (&document.source, self.file_of(uri));
        if document.status() != Status::Stopped && source.path == file {
            return Vec::new();
        }
        let mut versions = self.edit(Source { file, ..source.clone() });
        versions.extend(self.hand_over(&mut lock(&self.state), &source.file));
        versions
    }

    /// `None` unless it was open.
    pub(in crate::lsp) fn close(&self, uri: &Url) -> Option<Versions> {
        let mut state = lock(&self.state);
        let document = state.documents.remove(uri)?;
        self.record(&mut state, &document.source.path);
        Some(self.hand_over(&mut state, &document.source.file))
    }

    /// A document that is no file, such as an untitled one, imports from the first workspace folder.
    fn file_of(&self, uri: &Url) -> PathBuf {
        match file_path(uri) {
            Some(path) => files::identity(&path),
            None => {
                lock(&self.state).places.roots().into_iter().next().unwrap_or_default().join(name_for(uri))
            }
        }
    }

    /// If only documents apart are left of a file, it takes the text of one of them.
    fn hand_over(&self, state: &mut State, file: &Path) -> Versions {
        let heir = state.documents.of(file).next().filter(|_| !state.documents.holders().contains_key(file));
        heir.cloned().map_or_else(Vec::new, |heir| self.put(state, heir.clone(), &heir.text))
    }

    /// Makes `source` its document's present version, and `file_text` the text of its file.
    fn put(&self, state: &mut State, source: Source, file_text: &Text) -> Versions {
        let file = source.file.clone();
        let mut versions = vec![self.supersede(state, source.placed_beside(file_text))];
        let displaced = state.documents.displaced(&file, file_text);
        versions.extend(displaced.into_iter().map(|source| self.supersede(state, source)));
        versions
    }

    fn supersede(&self, state: &mut State, source: Source) -> Arc<Document> {
        let previous = state.documents.remove(&source.uri);
        if let Some(previous) = previous.as_ref().filter(|previous| previous.source.path != source.path) {
            self.record(state, &previous.source.path);
        }
        let history = previous.map(|previous| Arc::clone(&previous.history)).unwrap_or_default();
        let stamp = self.record(state, &source.path);
        let document = Arc::new(Document::new(source, stamp, history));
        state.documents.insert(&document);
        document
    }
}
