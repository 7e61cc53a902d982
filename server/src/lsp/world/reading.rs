//! What the world takes from the disk, and how it notices that this has changed.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tower_lsp::lsp_types::Url;

use super::World;
use crate::files;
use crate::lsp::document::{Document, Status};
use crate::lsp::places::file_path;
use crate::lsp::source::Source;
use crate::lsp::{disk, lock};

/// How often a file is read again because something changed meanwhile.
const MAX_READS: usize = 100;

impl World {
    /// The client says that something has changed under this path.
    pub(in crate::lsp) fn reported_on_disk(&self, path: &Path) {
        self.changed_on_disk(&files::identity(path));
    }

    /// Finds the changes that no client reports. For workers only.
    pub(in crate::lsp) fn look_at_disk(&self) {
        let (known, routes) = {
            let state = lock(&self.state);
            (state.on_disk.clone(), state.routes.clone())
        };
        for (path, fingerprint) in known {
            if disk::fingerprint(&path) != fingerprint {
                self.changed_on_disk(&path);
            }
        }
        for (route, file) in routes {
            if files::identity(&route) != file {
                let mut state = lock(&self.state);
                state.routes.remove(&route);
                state.has_lost_route = true;
                // This wakes the importers, which know the file by its former key.
                self.record(&mut state, &file);
            }
        }
    }

    /// A file that is not open, as it is on disk now; `None` if there is none. The error is a sentence.
    /// For workers only.
    pub(in crate::lsp) fn read_closed(&self, uri: &Url) -> Result<Option<Arc<Document>>, String> {
        let Some(given) = file_path(uri) else { return Ok(None) };
        for _ in 0..MAX_READS {
            self.look_at_disk();
            if given.try_exists().is_ok_and(|exists| !exists) {
                return Ok(None);
            }
            let text = files::read_regular(&given)
                .map_err(|cause| format!("Cannot read {}: {cause}.", given.display()))?;
            let file = files::identity(&given);
            let snapshot = self.snapshot_with(vec![file.clone()]);
            let Ok(known) = snapshot.source(&file) else { continue };

            let mut state = lock(&self.state);
            if let Some(opened_meanwhile) = state.documents.open(uri) {
                return Ok(Some(Arc::clone(opened_meanwhile)));
            }
            match known {
                _ if state.has_changed(&file, snapshot.taken_at) => {}
                Some(known) if files::same_lines(&String::from(known.text.rope()), &text) => {
                    if let Some(document) = state.documents.closed(uri).filter(|it| it.source.path == file) {
                        return Ok(Some(Arc::clone(document)));
                    }
                    let source = Source { uri: uri.clone(), version: None, ..known };
                    let document = Arc::new(Document::new(source, self.tick(), Arc::default()));
                    document.set_status(Status::Checked);
                    state.documents.insert_closed(&document);
                    return Ok(Some(document));
                }
                Some(known) if known.version.is_some() => return Err(known.open_twice()),
                _ => _ = self.record(&mut state, &file),
            }
        }
        Err(format!("Cannot read {}: it keeps changing.", given.display()))
    }

    /// The key of the file that an import leads to.
    pub(super) fn locate(&self, route: &Path) -> PathBuf {
        if let Some(file) = lock(&self.state).routes.get(route) {
            return file.clone();
        }
        let file = self.identify(route);
        lock(&self.state).routes.insert(route.to_owned(), file.clone());
        file
    }

    /// The key of a file. The route is kept as a name for it that the client may know.
    pub(super) fn identify(&self, route: &Path) -> PathBuf {
        let (file, route) = (files::identity(route), files::tidied(route));
        let mut state = lock(&self.state);
        if route != file && state.places.lacks_route(&file) {
            Arc::make_mut(&mut state.places).add_route(file.clone(), route);
        }
        file
    }

    pub(super) fn read(&self, path: &Path) -> Result<String, String> {
        let fingerprint = disk::fingerprint(path);
        lock(&self.state).on_disk.insert(path.to_owned(), fingerprint);
        files::read_regular(path)
    }

    /// The file is read again when it is next needed. An open document keeps its own text.
    fn changed_on_disk(&self, path: &Path) {
        let mut state = lock(&self.state);
        if state.on_disk.contains_key(path) && !state.documents.holders().contains_key(path) {
            self.record(&mut state, path);
        }
    }
}
