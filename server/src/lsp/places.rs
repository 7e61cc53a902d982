//! The workspace folders, and the paths by which the client knows files that lie behind links.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use tower_lsp::lsp_types::Url;

use super::cache;
use crate::files;

#[derive(Clone, Default)]
pub(super) struct Places {
    roots: Vec<Root>,
    /// For a file, the first path through a link that was found to lead to it.
    routes: HashMap<PathBuf, PathBuf>,
}

#[derive(Clone)]
struct Root {
    given: PathBuf,
    real: PathBuf,
}

impl Places {
    pub(super) fn change_roots(&mut self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        self.roots.retain(|root| !removed.contains(&root.given));
        self.roots.extend(added.into_iter().map(|given| Root { real: files::resolved(&given), given }));
    }

    /// Without links.
    pub(super) fn roots(&self) -> Vec<PathBuf> {
        self.roots.iter().map(|root| root.real.clone()).collect()
    }

    pub(super) fn lacks_route(&self, file: &Path) -> bool {
        !self.routes.contains_key(file)
    }

    pub(super) fn add_route(&mut self, file: PathBuf, route: PathBuf) {
        self.routes.insert(file, route);
    }

    /// Inside a workspace folder where possible, lest the editor take it for a stranger. For workers only.
    pub(super) fn uri(&self, file: &Path) -> Option<Url> {
        if file.as_os_str() == irta_analysis::PATTERNS {
            return Url::from_file_path(cache::patterns()?).ok();
        }
        let in_workspace = |path: &Path| {
            self.roots.iter().find_map(|root| Some(root.given.join(path.strip_prefix(&root.real).ok()?)))
        };
        let by_route = || self.routes.get(file).map(|route| in_workspace(route).unwrap_or(route.clone()));
        // A link may lead elsewhere by now, and an edit must not follow it there.
        let known =
            in_workspace(file).or_else(by_route).filter(|it| it == file || files::identity(it) == file);
        Url::from_file_path(known.as_deref().unwrap_or(file)).ok()
    }
}

pub(super) fn file_path(uri: &Url) -> Option<PathBuf> {
    (uri.scheme() == "file").then(|| uri.to_file_path().ok())?
}
