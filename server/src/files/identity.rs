//! One path for each file, whichever links lead to it.

use std::path::{Component, Path, PathBuf};

use super::read_regular;

/// As many as Linux follows. Past them the path stays as it is, and reading it reports the loop.
const MAX_LINKS: usize = 40;

/// The path that all routes to a file share. The file need not exist.
///
/// Imports start from the folder that holds a file's name. So a link to a file in another folder
/// counts as a file of its own if it would import other files than its target does.
pub(crate) fn identity(path: &Path) -> PathBuf {
    let named = in_real_folder(path);
    if !named.is_symlink() {
        return named;
    }
    let target = resolved(&named);
    if target.parent() == named.parent() || imports_alike(&named, &target) { target } else { named }
}

/// Without links, `.` or `..`. Unlike `canonicalize`, it takes a path whose end does not exist yet.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    follow(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()), &mut { MAX_LINKS })
}

/// Without `.` or `..`, but with its links. It may no longer lead to the same file.
pub(crate) fn tidied(path: &Path) -> PathBuf {
    follow(path, &mut 0)
}

fn follow(path: &Path, links_left: &mut usize) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = result.pop(),
            Component::Prefix(_) | Component::RootDir => result.push(component),
            Component::Normal(name) => {
                result.push(name);
                if *links_left > 0
                    && let Ok(target) = result.read_link()
                {
                    *links_left -= 1;
                    result.pop();
                    result = follow(&result.join(target), links_left);
                }
            }
        }
    }
    result
}

fn in_real_folder(path: &Path) -> PathBuf {
    match path.parent().zip(path.file_name()) {
        Some((folder, name)) => resolved(&Path::new(".").join(folder)).join(name),
        None => resolved(path),
    }
}

fn imports_alike(link: &Path, target: &Path) -> bool {
    let from = |importer: &Path, written: &str| in_real_folder(&importer.with_file_name(written));
    let imports = irta_analysis::written_imports(&read_regular(target).unwrap_or_default());
    imports.iter().all(|written| from(link, written) == from(target, written))
}
