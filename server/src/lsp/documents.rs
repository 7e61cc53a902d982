//! The documents that the client has opened or asked about.
//!
//! An editor can hold one file twice, once through a link, and the two texts can differ. The file then
//! has the text that was last edited or saved, and the other is analysed apart.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tower_lsp::lsp_types::Url;

use super::document::{Document, Status};
use super::places::file_path;
use super::source::Source;
use super::text::Text;

/// For each key of the analysis whose text comes from the client, a document with that text.
pub(super) type Holders = HashMap<PathBuf, Arc<Document>>;

#[derive(Default)]
pub(super) struct Documents {
    open: BTreeMap<Url, Arc<Document>>,
    /// Those that a request has named without opening them, until their text changes.
    closed: HashMap<Url, Arc<Document>>,
    holders: Arc<Holders>,
}

impl Documents {
    pub(super) fn open(&self, uri: &Url) -> Option<&Arc<Document>> {
        self.open.get(&respelled(uri))
    }

    pub(super) fn closed(&self, uri: &Url) -> Option<&Arc<Document>> {
        self.closed.get(&respelled(uri))
    }

    pub(super) fn holders(&self) -> &Arc<Holders> {
        &self.holders
    }

    /// The open documents of a file.
    pub(super) fn of<'a>(&'a self, file: &'a Path) -> impl Iterator<Item = &'a Source> {
        self.open.values().map(|document| &document.source).filter(move |source| source.file == file)
    }

    /// Those of a file's documents that need another key once the file has this text, with that key.
    pub(super) fn displaced(&self, file: &Path, text: &Text) -> Vec<Source> {
        let moved =
            |source: &Source| Some(source.clone().placed_beside(text)).filter(|it| it.path != source.path);
        self.of(file).filter_map(moved).collect()
    }

    pub(super) fn insert(&mut self, document: &Arc<Document>) {
        self.open.insert(respelled(&document.source.uri), Arc::clone(document));
        self.find_holder(&document.source.path);
    }

    /// Supersedes the open document, and returns it.
    pub(super) fn remove(&mut self, uri: &Url) -> Option<Arc<Document>> {
        let document = self.open.remove(&respelled(uri))?;
        document.set_status(Status::Superseded);
        self.find_holder(&document.source.path);
        Some(document)
    }

    pub(super) fn insert_closed(&mut self, document: &Arc<Document>) {
        self.closed.insert(respelled(&document.source.uri), Arc::clone(document));
    }

    pub(super) fn supersede_closed(&mut self, path: &Path) {
        let outdated = self.closed.extract_if(|_, document| document.source.path == path);
        outdated.for_each(|(_, document)| document.set_status(Status::Superseded));
    }

    fn find_holder(&mut self, path: &Path) {
        let holders = Arc::make_mut(&mut self.holders);
        match self.open.values().find(|document| document.source.path == path) {
            Some(document) => holders.insert(path.to_owned(), Arc::clone(document)),
            None => holders.remove(path),
        };
    }
}

/// Clients differ in which characters they escape, and not each keeps to one way.
fn respelled(uri: &Url) -> Url {
    file_path(uri).and_then(|path| Url::from_file_path(path).ok()).unwrap_or_else(|| uri.clone())
}
