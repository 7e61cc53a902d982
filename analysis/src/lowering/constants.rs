//! The values of a file's constants, which may be declared in any order.

use irta_syntax::ast::{self, AstNode};
use rustc_hash::FxHashMap;

use crate::Code;
use crate::inputs::db::{Db, File, parse};
use crate::inputs::imports::{lacks_import, visible_files};
use crate::inputs::items::Fragment;
use crate::lowering::symbol::{Role, Symbol};
use crate::lowering::{Findings, Scope};

/// The constants that a file can name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Constants {
    by_name: FxHashMap<String, Constant>,
    /// The names that the file itself declares.
    own: Vec<String>,
    /// An import failed, so there may be more.
    pub(crate) incomplete: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Constant {
    pub(crate) file: File,
    /// `None` if its declaration has an error.
    pub(crate) value: Option<i64>,
}

impl Constants {
    fn get(&self, name: &str) -> Option<Constant> {
        self.by_name.get(name).copied()
    }

    pub(crate) fn value(&self, name: &str) -> Option<i64> {
        self.get(name)?.value
    }

    /// In no particular order.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(String::as_str)
    }
}

/// Where an expression finds its constants.
#[derive(Clone, Copy)]
pub(crate) enum Lookup<'a> {
    /// Those of the file that have been evaluated so far.
    Partial(&'a Constants),
    File(&'a Db, File),
}

impl<'a> Lookup<'a> {
    pub(crate) fn get(self, name: &str) -> Option<Constant> {
        match self {
            Lookup::Partial(constants) => constants.get(name),
            Lookup::File(db, file) => constant(db, file, name.to_owned()),
        }
    }

    pub(crate) fn all(self) -> &'a Constants {
        match self {
            Lookup::Partial(constants) => constants,
            Lookup::File(db, file) => constants(db, file),
        }
    }
}

/// A query for each name, so that a new value lowers again only the automata that use it.
#[salsa::tracked(returns(copy))]
fn constant(db: &dyn salsa::Database, file: File, name: String) -> Option<Constant> {
    constants(db, file).get(&name)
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
    let mut known = Constants { incomplete: lacks_import(db, file), ..Constants::default() };
    for &source in visible_files(db, file) {
        let imported = constants(db, source);
        for name in &imported.own {
            known.by_name.entry(name.clone()).or_insert(imported.by_name[name]);
        }
    }
    let parse = parse(db, file);
    let declarations = declarations(&parse.tree());
    let mut first_of_name = FxHashMap::default();
    let mut findings = Findings::default();
    for (index, (name, _)) in declarations.iter().enumerate() {
        first_of_name.entry(name.text()).or_insert(index);
        known.own.push(name.text().to_owned());
        known.by_name.insert(name.text().to_owned(), Constant { file, value: None });
        findings.occurs(name, Symbol::Constant(file, name.text().to_owned()), Role::Declaration);
    }
    let uses: Vec<Vec<usize>> = declarations
        .iter()
        .map(|(_, constant)| {
            mentions(constant).filter_map(|name| first_of_name.get(name.text()).copied()).collect()
        })
        .collect();
    for (index, cyclic) in evaluation_order(&uses) {
        let (name, constant) = &declarations[index];
        let broken = Fragment::new(parse, constant.syntax()).has_errors();
        findings.muted = broken;
        if cyclic {
            findings.error(
                Code::Type,
                name.range(),
                format!("`{}` is defined in terms of itself", name.text()),
            );
        }
        let value = constant
            .value()
            .and_then(|value| Scope::of_file(Lookup::Partial(&known), &mut findings).constant(&value));
        if first_of_name[name.text()] == index && !broken {
            known.by_name.insert(name.text().to_owned(), Constant { file, value });
        }
    }
    Evaluated { constants: known, findings: findings.finish() }
}

pub(crate) fn declarations(tree: &ast::SourceFile) -> Vec<(ast::Name, ast::Constant)> {
    let constant = |item| match item {
        ast::Item::Constant(constant) => Some((constant.name()?, constant)),
        _ => None,
    };
    tree.items().filter_map(constant).collect()
}

fn mentions(constant: &ast::Constant) -> impl Iterator<Item = ast::Name> {
    constant
        .syntax()
        .descendants()
        .filter_map(ast::Reference::cast)
        .filter_map(|reference| reference.path().1)
}

/// Each constant after those that it uses, and whether it closes a cycle.
fn evaluation_order(uses: &[Vec<usize>]) -> Vec<(usize, bool)> {
    let (mut entered, mut done) = (vec![false; uses.len()], vec![false; uses.len()]);
    let mut order = Vec::with_capacity(uses.len());
    for root in 0..uses.len() {
        if std::mem::replace(&mut entered[root], true) {
            continue;
        }
        let mut stack = vec![(root, uses[root].iter())];
        while let Some((index, pending)) = stack.last_mut() {
            if let Some(&used) = pending.find(|&&used| !entered[used]) {
                entered[used] = true;
                stack.push((used, uses[used].iter()));
            } else {
                order.push((*index, uses[*index].iter().any(|&used| !done[used])));
                done[*index] = true;
                stack.pop();
            }
        }
    }
    order
}
