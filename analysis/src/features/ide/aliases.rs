//! An edge on `ask_1` has the same action as one on `ask[1]`, so it counts as a use of `ask`.

use std::borrow::Cow;

use rowan::TextRange;
use rustc_hash::FxHashMap;

use crate::inputs::db::{Db, File};
use crate::lowering::symbol::{Role, Symbol, occurrences};
use crate::lowering::vocabulary;

pub(super) struct Aliases<'db> {
    db: &'db Db,
    arrays: FxHashMap<&'db str, &'db str>,
}

impl<'db> Aliases<'db> {
    pub(super) fn of(db: &'db Db, files: &[File]) -> Self {
        let cells = files.iter().flat_map(|&file| &vocabulary(db, file).indexed);
        Aliases { db, arrays: cells.map(|(cell, array)| (cell.as_str(), array.as_str())).collect() }
    }

    pub(super) fn resolve<'a>(&self, symbol: &'a Symbol<'db>) -> Cow<'a, Symbol<'db>> {
        let array = if let Symbol::Action(name) = symbol { self.arrays.get(name.as_str()) } else { None };
        array.map_or(Cow::Borrowed(symbol), |&array| Cow::Owned(Symbol::Action(array.to_owned())))
    }

    /// In the order of the text.
    pub(super) fn mentions(&self, file: File, symbol: &Symbol<'db>) -> Vec<(TextRange, Role)> {
        let symbol = self.resolve(symbol);
        let same = occurrences(self.db, file).filter(|&(_, other, _)| self.resolve(other) == symbol);
        let mut mentions: Vec<_> = same.map(|(range, _, role)| (range, role)).collect();
        mentions.sort_by_key(|(range, _)| range.start());
        mentions
    }
}
