//! Which files a file sees. Imports are transitive, and one that is part of a cycle brings in nothing.

use std::path::{Path, PathBuf};

use irta_syntax::Parse;
use irta_syntax::ast::{self, AstNode};
use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::inputs::db::{Content, Db, File, destination, file_at, files, link_at, parse};
use crate::inputs::library::PATTERNS;

/// How many files one import may bring in.
pub(crate) const MAX_IMPORTED_FILES: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Import {
    pub(crate) range: TextRange,
    pub(crate) written: String,
    /// From the importer's folder, with any `..` left in.
    pub(crate) path: PathBuf,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    NotLoaded,
    Unreadable(String),
    Cycle,
    TooManyFiles,
}

#[salsa::tracked(returns(deref))]
pub(crate) fn imports(db: &dyn salsa::Database, file: File) -> Vec<Import> {
    // Reading every import does not need the tree of a file that has none.
    if !file.text(db).contains("import") {
        return Vec::new();
    }
    let folder = file.path(db).parent().unwrap_or(Path::new(""));
    let read = |(range, written): (TextRange, String)| {
        let path = if written == PATTERNS { PATTERNS.into() } else { folder.join(&written) };
        Import { range, path, written }
    };
    import_lines(parse(db, file)).map(read).collect()
}

/// The paths of files on the `import` lines of a text.
#[doc(hidden)]
pub fn written_imports(text: &str) -> Vec<String> {
    import_lines(&irta_syntax::parse(text)).map(|(_, written)| written).filter(|it| it != PATTERNS).collect()
}

fn import_lines(parse: &Parse) -> impl Iterator<Item = (TextRange, String)> {
    parse.tree().items().filter_map(|item| {
        let ast::Item::Import(import) = item else { return None };
        Some((import.range(), import.path()?))
    })
}

/// The imports without their ranges.
#[salsa::tracked(returns(deref))]
pub(crate) fn imported_paths(db: &dyn salsa::Database, file: File) -> Vec<PathBuf> {
    imports(db, file).iter().map(|import| import.path.clone()).collect()
}

/// The paths that these files import, and that have not been set.
pub(crate) fn unloaded(db: &Db, importers: &[File]) -> Vec<PathBuf> {
    let imported = importers.iter().flat_map(|&file| imported_paths(db, file));
    let missing = imported.filter(|path| file_at(db, path).is_none());
    let mut paths: Vec<PathBuf> = missing.map(|path| destination(db, path)).collect();
    paths.sort();
    paths.dedup();
    paths
}

#[salsa::tracked(returns(deref))]
fn named_files(db: &dyn salsa::Database, file: File) -> Vec<File> {
    imported_paths(db, file).iter().filter_map(|path| file_at(db, path)).collect()
}

#[salsa::tracked]
fn read_failure(db: &dyn salsa::Database, file: File) -> Option<String> {
    match file.content(db) {
        Content::Unreadable(why) => Some(why.clone()),
        Content::Text(_) | Content::Link(_) | Content::Absent => None,
    }
}

/// The file that `importer` gets by importing `path`.
pub(crate) fn resolve(db: &Db, importer: File, path: &Path) -> Result<File, Flaw> {
    let file = file_at(db, path).ok_or(Flaw::NotLoaded)?;
    if let Some(why) = read_failure(db, file) {
        return Err(Flaw::Unreadable(why.clone()));
    }
    match reachable(db, file) {
        None => Err(Flaw::TooManyFiles),
        Some(files) if files.contains(&importer) => Err(Flaw::Cycle),
        Some(_) => Ok(file),
    }
}

/// The file and all that it leads to, cycles included; `None` past the limit.
#[salsa::tracked]
fn reachable(db: &dyn salsa::Database, file: File) -> Option<Vec<File>> {
    post_order(file, MAX_IMPORTED_FILES, |file| named_files(db, file))
}

#[salsa::tracked(returns(deref))]
fn resolved_files(db: &dyn salsa::Database, file: File) -> Vec<File> {
    imported_paths(db, file).iter().filter_map(|path| resolve(db, file, path).ok()).collect()
}

/// The other files whose names this one sees. Each comes after those that it imports, so a query
/// that asks about them in this order never recurses deeply.
#[salsa::tracked(returns(deref))]
pub(crate) fn visible_files(db: &dyn salsa::Database, file: File) -> Vec<File> {
    let mut files = post_order(file, usize::MAX, |file| resolved_files(db, file)).unwrap_or_default();
    files.pop();
    files
}

/// Whether an import failed, so that an unknown name may be one that it would have brought.
#[salsa::tracked(returns(copy))]
pub(crate) fn lacks_import(db: &dyn salsa::Database, file: File) -> bool {
    let lacks = |&file: &File| resolved_files(db, file).len() < imported_paths(db, file).len();
    visible_files(db, file).iter().chain([&file]).any(lacks)
}

/// The files that are linked with this one by imports in either direction, ordered by path.
/// The symbolic links on the way are among them, so that a copy of the list has the same imports.
pub(crate) fn linked_files(db: &Db, file: File) -> Vec<File> {
    let mut neighbours: FxHashMap<File, Vec<File>> = FxHashMap::default();
    for importer in files(db) {
        for &imported in named_files(db, importer) {
            neighbours.entry(importer).or_default().push(imported);
            // Two files have nothing to do with each other for sharing the patterns.
            if !imported.is_built_in(db) {
                neighbours.entry(imported).or_default().push(importer);
            }
        }
    }
    let next = |file| neighbours.get(&file).map_or(&[][..], Vec::as_slice);
    let mut linked = post_order(file, usize::MAX, next).unwrap_or_default();
    let routes = linked.iter().flat_map(|&file| imported_paths(db, file));
    linked.extend(routes.filter_map(|route| link_at(db, route)).collect::<FxHashSet<File>>());
    linked.sort_by_key(|file| file.path(db));
    linked
}

fn post_order<'a>(root: File, limit: usize, next: impl Fn(File) -> &'a [File]) -> Option<Vec<File>> {
    let mut seen = FxHashSet::from_iter([root]);
    let mut stack = vec![(root, next(root).iter())];
    let mut order = Vec::new();
    while let Some((file, successors)) = stack.last_mut() {
        match successors.find(|&&successor| seen.insert(successor)) {
            Some(_) if seen.len() > limit => return None,
            Some(&successor) => stack.push((successor, next(successor).iter())),
            None => {
                order.push(*file);
                stack.pop();
            }
        }
    }
    Some(order)
}
