//! The salsa database and its inputs: one for each file.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use irta_syntax::Parse;
use salsa::Setter;

use crate::inputs::library::{PATTERNS, PATTERNS_TEXT};

pub(crate) type Db = dyn salsa::Database;

#[salsa::db]
#[derive(Clone)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Text(Arc<str>),
    /// Why it could not be read.
    Unreadable(String),
    /// The path is a route through a symbolic link, and the file has this other key.
    Link(PathBuf),
    /// It was removed. Salsa never frees an input, so this one waits to be used again.
    Absent,
}

#[salsa::input(debug)]
pub(crate) struct File {
    pub(crate) path: PathBuf,
    pub(crate) content: Content,
    /// The text last parsed, and its tree. It only saves time: no result depends on it.
    last_parse: Mutex<Option<(Arc<str>, Parse)>>,
}

#[salsa::input(singleton)]
struct Workspace {
    files: BTreeMap<PathBuf, File>,
}

impl File {
    /// Empty where there is none.
    pub(crate) fn text(self, db: &Db) -> &str {
        match self.content(db) {
            Content::Text(text) => text,
            Content::Unreadable(_) | Content::Link(_) | Content::Absent => "",
        }
    }
}

impl Default for Database {
    fn default() -> Database {
        Database::over(salsa::Storage::default())
    }
}

impl Database {
    /// Reports what salsa does, so that a test can count what is computed again.
    #[cfg(test)]
    pub(crate) fn with_events(report: Box<dyn Fn(salsa::Event) + Send + Sync>) -> Database {
        Database::over(salsa::Storage::new(Some(report)))
    }

    fn over(storage: salsa::Storage<Self>) -> Database {
        let db = Database { storage };
        let patterns = File::new(&db, PATTERNS.into(), Content::Text(PATTERNS_TEXT.into()), Mutex::default());
        Workspace::new(&db, BTreeMap::from([(PATTERNS.into(), patterns)]));
        db
    }

    /// Setting the same content again changes nothing, and cancels nothing.
    pub(crate) fn set_file(&mut self, path: &Path, content: Content) -> File {
        // Behind a link, `..` is not the folder before it.
        let path = if matches!(content, Content::Link(_)) { path.to_owned() } else { normalized(path) };
        self.set_entry(path, content)
    }

    /// Sets what is stored under exactly this path.
    pub(crate) fn set_entry(&mut self, path: PathBuf, content: Content) -> File {
        let workspace = Workspace::get(self);
        if let Some(&file) = workspace.files(self).get(&path) {
            if *file.content(self) != content {
                file.set_content(self).to(content);
            }
            return file;
        }
        let file = File::new(self, path.clone(), content, Mutex::default());
        let mut files = workspace.set_files(self).to(BTreeMap::new());
        files.insert(path, file);
        workspace.set_files(self).to(files);
        file
    }
}

/// The file that this path leads to, unless it was never set or has been removed.
pub(crate) fn file_at(db: &Db, path: &Path) -> Option<File> {
    entry(db, &destination(db, path)).filter(|&file| is_present(db, file))
}

/// The key of the file that this path leads to.
pub(crate) fn destination(db: &Db, path: &Path) -> PathBuf {
    link_at(db, path).and_then(|link| link_target(db, link).clone()).unwrap_or_else(|| normalized(path))
}

pub(crate) fn link_at(db: &Db, route: &Path) -> Option<File> {
    entry(db, route).filter(|&entry| link_target(db, entry).is_some())
}

/// What is stored under exactly this path.
pub(crate) fn entry(db: &Db, path: &Path) -> Option<File> {
    Workspace::get(db).files(db).get(path).copied()
}

/// Every file that has been set and not removed, ordered by path.
pub(crate) fn files(db: &Db) -> Vec<File> {
    Workspace::get(db)
        .files(db)
        .values()
        .copied()
        .filter(|&file| is_present(db, file) && !file.is_built_in(db))
        .collect()
}

/// A query, so that its callers do not depend on the text.
#[salsa::tracked(returns(copy))]
fn is_present(db: &dyn salsa::Database, file: File) -> bool {
    matches!(file.content(db), Content::Text(_) | Content::Unreadable(_))
}

#[salsa::tracked]
fn link_target(db: &dyn salsa::Database, file: File) -> Option<PathBuf> {
    match file.content(db) {
        Content::Link(target) => Some(target.clone()),
        Content::Text(_) | Content::Unreadable(_) | Content::Absent => None,
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn parse(db: &dyn salsa::Database, file: File) -> Parse {
    let content = file.content(db);
    let mut last = file.last_parse(db).lock().unwrap_or_else(PoisonError::into_inner);
    let (text, parse) = match (content, last.take()) {
        (Content::Text(text), Some((old_text, old))) => (text, irta_syntax::reparse(text, &old_text, &old)),
        (Content::Text(text), None) => (text, irta_syntax::parse(text)),
        _ => return irta_syntax::parse(""),
    };
    *last = Some((text.clone(), parse.clone()));
    parse
}

/// Without `.` and, where possible, `..`, so that two ways to one file give one key.
pub(crate) fn normalized(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match (component, result.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = result.pop(),
            _ => result.push(component),
        }
    }
    result
}
