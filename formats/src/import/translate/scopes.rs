//! Resolves names in the order of the text, and renames a declaration that would capture another's uses.
//!
//! In the result a declaration is visible in all of its scope, and a block's variables belong to the scope
//! around it. So a declaration keeps its name unless its scope has already used that name for something else.

use irta_automata::UniqueNames;
use irta_program::tree::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Translator;
use super::symbols::{Role, Sort, SymbolId};
use crate::import::report::span;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Nesting {
    /// The result has a scope for it too.
    Kept,
    /// In the result its declarations stand in the scope around it.
    Merged,
}

/// A scope of the result.
#[derive(Default)]
struct Target {
    /// The names that it declares, and those of outer scopes that it uses.
    taken: UniqueNames,
    /// The result uses these where the source does not, so no inner scope may hide them.
    protected: FxHashSet<String>,
}

struct Source {
    names: FxHashMap<String, SymbolId>,
    /// An index into the targets.
    target: usize,
    nesting: Nesting,
}

/// Each list has the outermost scope first.
pub(crate) struct Scopes {
    sources: Vec<Source>,
    targets: Vec<Target>,
    /// Below all the scopes of the source.
    pub(super) predefined: FxHashMap<String, SymbolId>,
}

impl Default for Scopes {
    fn default() -> Scopes {
        let mut scopes =
            Scopes { sources: Vec::new(), targets: Vec::new(), predefined: FxHashMap::default() };
        scopes.enter(Nesting::Kept);
        scopes
    }
}

impl Scopes {
    pub(crate) fn enter(&mut self, nesting: Nesting) {
        self.targets.extend((nesting == Nesting::Kept).then(Target::default));
        self.sources.push(Source { names: FxHashMap::default(), target: self.targets.len() - 1, nesting });
    }

    /// Gives the names of the scope that ends.
    pub(crate) fn leave(&mut self) -> FxHashMap<String, SymbolId> {
        let source = self.sources.pop().expect("each scope is entered before it is left");
        self.targets.truncate(source.target + usize::from(source.nesting == Nesting::Merged));
        source.names
    }

    fn find(&self, name: &str) -> Option<(SymbolId, usize)> {
        self.sources.iter().rev().find_map(|source| Some((*source.names.get(name)?, source.target)))
    }

    pub(crate) fn get(&self, name: &str) -> Option<SymbolId> {
        self.find(name).map(|(id, _)| id)
    }

    /// Lets `name` lead to a symbol, and tells whether the innermost scope did not have it yet.
    pub(crate) fn bind(&mut self, name: &str, id: SymbolId) -> bool {
        self.sources.last_mut().expect("the global scope stays").names.insert(name.to_owned(), id).is_none()
    }

    pub(crate) fn is_taken(&self, name: &str) -> bool {
        self.targets.iter().any(|target| target.taken.contains(name))
    }

    /// A protected name that hides nothing, in the scope of the result at this depth.
    pub(crate) fn fresh_at(&mut self, depth: usize, wanted: &str) -> String {
        let mut taken = std::mem::take(&mut self.targets[depth].taken);
        let is_protected = |name: &str| self.targets.iter().any(|target| target.protected.contains(name));
        let name = taken.fresh_beside(wanted, |name| self.is_taken(name) || is_protected(name));
        self.targets[depth].taken = taken;
        self.targets[depth].protected.insert(name.clone());
        name
    }

    pub(crate) fn depth(&self) -> usize {
        self.targets.len() - 1
    }

    pub(crate) fn fresh(&mut self, wanted: &str) -> String {
        self.fresh_at(self.depth(), wanted)
    }

    /// Renames whatever is declared with this name from now on, until the innermost scope ends.
    pub(crate) fn protect(&mut self, name: &str) {
        let depth = self.depth();
        self.targets[depth].protected.insert(name.to_owned());
    }

    fn name_for(&mut self, wanted: &str) -> String {
        let depth = self.depth();
        let outlives_block = self.sources.last().is_some_and(|source| source.nesting == Nesting::Merged);
        if self.targets[depth].taken.contains(wanted)
            || outlives_block && self.is_taken(wanted)
            || self.targets.iter().any(|target| target.protected.contains(wanted))
        {
            return self.fresh(wanted);
        }
        self.targets[depth].taken.fresh(wanted)
    }
}

impl Translator<'_> {
    pub(crate) fn scoped<T>(&mut self, nesting: Nesting, work: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.enter(nesting);
        let result = work(self);
        self.scopes.leave();
        result
    }

    pub(crate) fn declare(&mut self, wanted: &str, at: usize, role: Role, sort: Sort) -> SymbolId {
        // A type called `record` would take the braces of a function's body for its fields.
        let is_keyword = wanted == "record" && matches!(role, Role::Type { .. });
        let name = if is_keyword { self.scopes.fresh("record_t") } else { self.scopes.name_for(wanted) };
        let id = self.symbol(&name, at, role, sort);
        self.bind(wanted, at, id);
        id
    }

    pub(crate) fn bind(&mut self, name: &str, at: usize, id: SymbolId) {
        if !self.scopes.bind(name, id) {
            self.obstruct(at, format!("`{name}` is declared twice"));
        }
    }

    /// Notes that the part in hand needs the symbol.
    pub(crate) fn resolve(&mut self, name: &str, at: usize) -> Option<SymbolId> {
        let Some((id, target)) = self.scopes.find(name) else { return self.predefined(name, at) };
        let written = self[id].name.text.clone();
        self.scopes.targets[target + 1..].iter_mut().for_each(|inner| inner.taken.reserve(&written));
        self.needs.symbols.push(id);
        Some(id)
    }

    /// Keeps inner scopes from hiding the latest of the symbols needed, whose uses will be repeated there.
    pub(crate) fn protect_needed_since(&mut self, first: usize) {
        for id in &self.needs.symbols[first..] {
            self.scopes.protect(&self.symbols[id.0 as usize].name.text);
        }
    }

    /// A use of the symbol, unless an obstacle keeps its declaration out of the result.
    pub(crate) fn mention(&self, id: SymbolId, at: usize) -> Option<Name> {
        self[id].blocked_by.is_none().then(|| Name { text: self[id].name.text.clone(), span: span(at) })
    }
}
