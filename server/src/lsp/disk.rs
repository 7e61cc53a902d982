//! The files on disk: which there are, and whether one has changed.

use std::collections::{HashSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use walkdir::{DirEntry, WalkDir};

use crate::files;

/// Bounds the search of a workspace such as a home directory.
const MAX_ENTRIES: usize = 200_000;

/// Changes when the file does. `None` where there is no such file.
pub(super) type Fingerprint = Option<(Option<SystemTime>, u64)>;

pub(super) fn fingerprint(path: &Path) -> Fingerprint {
    fs::metadata(path).ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}

/// The `.irta` files below the roots, except in hidden folders and those of build tools.
pub(super) fn models(roots: &[PathBuf]) -> Vec<PathBuf> {
    let mut searched = HashSet::new();
    roots.iter().flat_map(|root| models_below(root, &mut searched)).collect()
}

/// Linked folders come last, so that one which leads to a large tree cannot crowd out the root's own files.
fn models_below(root: &Path, searched: &mut HashSet<PathBuf>) -> Vec<PathBuf> {
    let (mut models, mut folders) = (Vec::new(), VecDeque::from([root.to_owned()]));
    let mut entries_left = MAX_ENTRIES;
    while let Some(folder) = folders.pop_front() {
        let is_searched = |entry: &DirEntry| match entry.depth() {
            1.. if is_left_out(entry) => false,
            1.. if !entry.file_type().is_dir() => true,
            _ => searched.insert(files::resolved(entry.path())),
        };
        let entries = WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_searched);
        for entry in entries.take(entries_left).flatten() {
            entries_left -= 1;
            let path = entry.path();
            if entry.depth() > 0 && entry.path_is_symlink() && path.is_dir() {
                folders.push_back(entry.into_path());
            } else if path.extension().is_some_and(|extension| extension == "irta") && path.is_file() {
                models.push(entry.into_path());
            }
        }
    }
    models
}

fn is_left_out(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    name.starts_with('.') || name == "node_modules" || name == "target"
}
