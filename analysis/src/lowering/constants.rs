//! The constants and types of a file, which may be declared in any order.

use std::cell::RefCell;

use irta_program::tree::SmolStr;
use irta_program::{Global, Globals, evaluate_globals};
use irta_syntax::ast;
use irta_syntax::{Parse, SyntaxKind};
use rustc_hash::FxHashMap;

use super::findings::Part;
use super::{Declared, Findings, translate};
use crate::inputs::db::{Db, File, parse};
use crate::inputs::imports::{lacks_import, visible_files};
use crate::inputs::items::of_kinds;

/// The constants and types that a file can name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Constants {
    file: File,
    /// Each with the file that declares it.
    by_name: FxHashMap<SmolStr, (File, Global)>,
    /// An import failed, so there may be more.
    incomplete: bool,
}

impl Constants {
    /// Of a constant that is a number, and has no error.
    pub(crate) fn value(&self, name: &str) -> Option<i64> {
        if let Global::Number(value) = self.by_name.get(name)?.1 { Some(value) } else { None }
    }

    /// The file that declares it.
    pub(crate) fn source(&self, name: &str) -> Option<File> {
        Some(self.by_name.get(name)?.0)
    }

    /// In no particular order.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(SmolStr::as_str)
    }
}

impl Globals for Constants {
    fn get(&self, name: &str) -> Option<Global> {
        Some(self.by_name.get(name)?.1.clone())
    }

    fn names(&self) -> Vec<&str> {
        self.names().collect()
    }

    fn is_incomplete(&self) -> bool {
        self.incomplete
    }
}

/// Says which file declares a constant or a type.
pub(super) trait Homes {
    fn file(&self) -> File;
    fn home(&self, name: &str) -> Option<File>;
}

impl Homes for Constants {
    fn file(&self) -> File {
        self.file
    }

    fn home(&self, name: &str) -> Option<File> {
        self.source(name)
    }
}

/// A file's constants and types, such that a query depends only on those that it names.
pub(super) struct FileScope<'db> {
    db: &'db Db,
    file: File,
    seen: RefCell<FxHashMap<SmolStr, &'db Option<(File, Global)>>>,
}

impl<'db> FileScope<'db> {
    pub(super) fn new(db: &'db Db, file: File) -> Self {
        FileScope { db, file, seen: RefCell::default() }
    }

    fn find(&self, name: &str) -> Option<&'db (File, Global)> {
        let mut seen = self.seen.borrow_mut();
        seen.entry(name.into()).or_insert_with(|| constant(self.db, self.file, name.to_owned())).as_ref()
    }
}

impl Globals for FileScope<'_> {
    fn get(&self, name: &str) -> Option<Global> {
        Some(self.find(name)?.1.clone())
    }

    fn names(&self) -> Vec<&str> {
        constants(self.db, self.file).names().collect()
    }

    fn is_incomplete(&self) -> bool {
        constants(self.db, self.file).incomplete
    }

    fn check_cancelled(&self) {
        self.db.unwind_if_revision_cancelled();
    }
}

impl Homes for FileScope<'_> {
    fn file(&self) -> File {
        self.file
    }

    fn home(&self, name: &str) -> Option<File> {
        Some(self.find(name)?.0)
    }
}

/// A query for each name, so that a new value lowers again only the automata that use it.
#[salsa::tracked]
fn constant(db: &dyn salsa::Database, file: File, name: String) -> Option<(File, Global)> {
    constants(db, file).by_name.get(name.as_str()).cloned()
}

#[derive(Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Evaluated<'db> {
    constants: Constants,
    /// With ranges that count from the start of the file.
    pub(crate) findings: Findings<'db>,
}

/// Holds no ranges, so it stays equal while the rest of the file changes.
#[salsa::tracked]
pub(crate) fn constants(db: &dyn salsa::Database, file: File) -> Constants {
    evaluated(db, file).constants.clone()
}

#[salsa::tracked]
pub(crate) fn evaluated<'db>(db: &'db dyn salsa::Database, file: File) -> Evaluated<'db> {
    let mut known = Constants { file, by_name: FxHashMap::default(), incomplete: lacks_import(db, file) };
    for &source in visible_files(db, file) {
        for (name, declared) in constants(db, source).by_name.iter().filter(|(_, it)| it.0 == source) {
            known.by_name.entry(name.clone()).or_insert_with(|| declared.clone());
        }
    }
    let mut findings = Findings::default();
    let written = translate::globals(parse(db, file), &mut findings.diagnostics);
    let (own, found) = evaluate_globals(&written, &known);
    known.by_name.extend(own.into_iter().map(|(name, global)| (name, (file, global))));
    findings.absorb(found, &known, Part::default());
    Evaluated { constants: known, findings: findings.finish() }
}

pub(crate) fn declarations(tree: &ast::SourceFile) -> Vec<(ast::Name, ast::Constant)> {
    let constant = |item| match item {
        ast::Item::Constant(constant) => Some((constant.name()?, constant)),
        _ => None,
    };
    tree.items().filter_map(constant).collect()
}

/// Each constant and type that the file declares, with the word for its kind.
pub(crate) fn declared_globals(parse: &Parse) -> impl Iterator<Item = (ast::Name, &'static str, Declared)> {
    of_kinds(parse, &[SyntaxKind::Constant, SyntaxKind::TypeAlias]).filter_map(|item| {
        let kind = if item.kind() == SyntaxKind::Constant { "constant" } else { "type" };
        let name = ast::declared_names(&item).next()?;
        let declared = Declared { name: name.range(), declaration: item.text_range() };
        Some((name, kind, declared))
    })
}
