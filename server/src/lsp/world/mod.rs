//! The open documents, the files on disk and the settings, and the analysis that follows them.
//!
//! The I/O task only records changes, which never blocks. A worker that needs a snapshot first writes
//! what has been recorded since the last one, so a burst of edits costs one write.

mod editing;
mod reading;

use std::collections::{HashMap, HashSet};
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use irta_analysis::{Host, SharedMemory};
use tokio::sync::watch;
use tower_lsp::lsp_types::Url;

use super::disk::{self, Fingerprint};
use super::document::Document;
use super::documents::Documents;
use super::lock;
use super::places::Places;
use super::settings::Settings;
use super::snapshot::Snapshot;
use super::text::Encoding;

pub(super) struct World {
    /// Held for moments only, and never while waiting for `host`.
    state: Mutex<State>,
    host: Mutex<Host>,
    /// The host's.
    pub(super) memory: SharedMemory,
    /// Counts the changes.
    clock: watch::Sender<u64>,
}

impl Default for World {
    fn default() -> World {
        let (host, (state, clock)) = (Host::new().with_lasting_searches(), Default::default());
        World { state, memory: host.memory(), host: Mutex::new(host), clock }
    }
}

#[derive(Default)]
struct State {
    documents: Documents,
    /// The files that the host has read, or tried to, as they were then.
    on_disk: HashMap<PathBuf, Fingerprint>,
    /// The models that the last search of the workspace folders found. They are read again when they change.
    models: Option<HashSet<PathBuf>>,
    /// Where each import led when it was last followed.
    routes: HashMap<PathBuf, PathBuf>,
    /// Whether one of these has led elsewhere since the last snapshot.
    has_lost_route: bool,
    /// The files whose text in the host is out of date.
    unwritten: HashSet<PathBuf>,
    changed_at: HashMap<PathBuf, u64>,
    settings: Settings,
    limits_changed_at: u64,
    places: Arc<Places>,
    encoding: Encoding,
}

impl State {
    fn has_changed(&self, path: &Path, since: u64) -> bool {
        self.changed_at.get(path).is_some_and(|&at| at > since)
    }
}

impl World {
    pub(super) fn set_encoding(&self, encoding: Encoding) {
        lock(&self.state).encoding = encoding;
    }

    pub(super) fn open_document(&self, uri: &Url) -> Option<Arc<Document>> {
        lock(&self.state).documents.open(uri).cloned()
    }

    /// The open document, or else the version of a closed one that an earlier request has read.
    pub(super) fn document(&self, uri: &Url) -> Option<Arc<Document>> {
        let documents = &lock(&self.state).documents;
        documents.open(uri).or_else(|| documents.closed(uri)).cloned()
    }

    pub(super) fn settings(&self) -> Settings {
        lock(&self.state).settings
    }

    pub(super) fn set_settings(&self, settings: Settings) {
        crate::memory::use_threads(settings.threads);
        let mut state = lock(&self.state);
        if mem::replace(&mut state.settings, settings).limits != settings.limits {
            state.limits_changed_at = self.tick();
        }
    }

    pub(super) fn change_roots(&self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        let mut state = lock(&self.state);
        Arc::make_mut(&mut state.places).change_roots(added, removed);
        if !removed.is_empty() {
            state.models = None;
            // Links can lead anywhere from a folder. What is still needed is read again.
            for path in state.on_disk.keys().cloned().collect::<Vec<_>>() {
                self.record(&mut state, &path);
            }
        }
    }

    /// Signals every change.
    pub(super) fn changes(&self) -> watch::Receiver<u64> {
        self.clock.subscribe()
    }

    /// Waits until one of `paths` or a limit has changed since `taken_at`.
    pub(super) async fn change_to(&self, paths: &[PathBuf], taken_at: u64) {
        let mut clock = self.changes();
        let has_changed = || {
            let state = lock(&self.state);
            state.limits_changed_at > taken_at || paths.iter().any(|path| state.has_changed(path, taken_at))
        };
        while !has_changed() && clock.changed().await.is_ok() {}
    }

    /// For workers only: it waits for other snapshots to give up.
    pub(super) fn snapshot(&self) -> Snapshot {
        self.snapshot_with(Vec::new())
    }

    /// A snapshot that also holds every model in the workspace folders, as it is on disk now.
    pub(super) fn workspace_snapshot(&self) -> Snapshot {
        self.look_at_disk();
        let roots = lock(&self.state).places.roots();
        let models: Vec<PathBuf> = disk::models(&roots).iter().map(|route| self.identify(route)).collect();
        lock(&self.state).models = Some(models.iter().cloned().collect());
        self.snapshot_with(models)
    }

    /// The files of the last [`workspace_snapshot`](Self::workspace_snapshot), in no order. Some may be gone.
    pub(super) fn models(&self) -> Vec<PathBuf> {
        lock(&self.state).models.iter().flatten().cloned().collect()
    }

    pub(super) fn has_searched_folders(&self) -> bool {
        lock(&self.state).models.is_some()
    }

    fn snapshot_with(&self, mut wanted: Vec<PathBuf>) -> Snapshot {
        let mut host = lock(&self.host);
        let (unwritten, has_lost_route, documents, settings, encoding, taken_at) = {
            let mut state = lock(&self.state);
            wanted
                .extend(state.models.iter().flat_map(|models| state.unwritten.intersection(models)).cloned());
            wanted.retain(|path| !state.documents.holders().contains_key(path));
            let unwritten = mem::take(&mut state.unwritten);
            for path in &unwritten {
                state.on_disk.remove(path);
            }
            wanted.retain(|path| !state.on_disk.contains_key(path));
            (
                unwritten,
                mem::take(&mut state.has_lost_route),
                Arc::clone(state.documents.holders()),
                state.settings,
                state.encoding,
                *self.clock.borrow(),
            )
        };
        host.set_limits(settings.limits);
        for path in &unwritten {
            match documents.get(path) {
                Some(document) => host.set_file(path, &String::from(document.source.text.rope())),
                None => host.remove_file(path),
            }
        }
        for path in &wanted {
            match self.read(path) {
                Ok(text) => host.set_file(path, &text),
                Err(why) if path.is_file() => host.set_unreadable(path, why),
                Err(_) => {}
            }
        }
        let (locate, read) = (|route: &Path| self.locate(route), |path: &Path| self.read(path));
        // A keystroke must not cost time for each file of the workspace.
        if wanted.is_empty() && !has_lost_route && unwritten.iter().all(|path| documents.contains_key(path)) {
            host.load_imports_of(&unwritten, locate, read);
        } else {
            host.load_imports_through(locate, read);
        }
        let places = Arc::clone(&lock(&self.state).places);
        Snapshot::new(host.snapshot(), settings, taken_at, encoding, documents, places)
    }

    fn record(&self, state: &mut State, path: &Path) -> u64 {
        let now = self.tick();
        state.documents.supersede_closed(path);
        state.unwritten.insert(path.to_owned());
        state.changed_at.insert(path.to_owned(), now);
        now
    }

    /// Call it with the state locked, so that the clock and the state agree.
    fn tick(&self) -> u64 {
        self.clock.send_modify(|now| *now += 1);
        *self.clock.borrow()
    }
}
