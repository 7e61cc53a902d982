//! Puts what is built into the program where any editor can open it: in the user's cache.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

use irta_analysis::PATTERNS_TEXT;
use tempfile::NamedTempFile;

static TEMPORARY: LazyLock<Option<PathBuf>> =
    LazyLock::new(|| Some(tempfile::Builder::new().prefix("irta-").tempdir().ok()?.keep()));

/// Has `fill` write to a folder of this name in the cache, or else in a temporary one.
pub(super) fn in_folder<T>(name: &str, fill: impl Fn(&Path) -> io::Result<T>) -> Option<T> {
    let attempt = |root: &Path| {
        let folder = root.join("irta").join(env!("CARGO_PKG_VERSION")).join(name);
        fs::create_dir_all(&folder).and_then(|()| fill(&folder)).ok()
    };
    cache_folder().and_then(|cache| attempt(&cache)).or_else(|| attempt(TEMPORARY.as_ref()?))
}

/// Leaves a file that has the text already as it is.
pub(super) fn write(path: &Path, text: &str) -> io::Result<()> {
    if fs::read_to_string(path).ok().as_deref() != Some(text) {
        // Another server may be reading or writing the same file.
        let mut file = NamedTempFile::new_in(path.parent().unwrap_or(path))?;
        file.write_all(text.as_bytes())?;
        file.persist(path)?;
    }
    Ok(())
}

/// A read-only copy of `std:patterns`. To the analysis it is a file like any other, which no import reads.
pub(super) fn patterns() -> Option<PathBuf> {
    in_folder("std", |folder| {
        let path = folder.join("patterns.irta");
        write(&path, PATTERNS_TEXT)?;
        let mut permissions = fs::metadata(&path)?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).map(|()| path)
    })
}

fn cache_folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    variable("XDG_CACHE_HOME").or_else(|| match env::consts::OS {
        "windows" => variable("LOCALAPPDATA"),
        "macos" => Some(env::home_dir()?.join("Library/Caches")),
        _ => Some(env::home_dir()?.join(".cache")),
    })
}
