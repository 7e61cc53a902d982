//! Definitions, references and highlights.

use std::path::Path;

use rowan::{TextRange, TextSize};

use super::FileRange;
use super::aliases::Aliases;
use crate::inputs::db::{Db, File, file_at};
use crate::inputs::imports::{imports, linked_files, visible_files};
use crate::inputs::items::definition_at;
use crate::lowering::lowered;
use crate::lowering::symbol::{Role, Symbol, symbol_at};
use crate::{Analysis, Cancellable};

/// One mention of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Highlight {
    /// Where the name is written.
    pub range: TextRange,
    /// A declaration, a reset, a `stop` or the target of an update.
    pub writes: bool,
}

impl Analysis {
    /// Where the name at the offset is declared. An import leads to the start of its file.
    pub fn definitions(&self, path: &Path, offset: TextSize) -> Cancellable<Vec<FileRange>> {
        self.with_file(path, |db, file| match symbol_at(db, file, offset) {
            Some((_, action @ Symbol::Action(_))) => action_definitions(db, file, offset, &action),
            Some((_, symbol)) => {
                Vec::from_iter(symbol.declaration(db).map(|(file, it)| FileRange::new(db, file, it.name)))
            }
            None => {
                let import = imports(db, file).iter().find(|import| import.range.contains_inclusive(offset));
                let imported = import.and_then(|import| file_at(db, &import.path));
                Vec::from_iter(imported.map(|file| FileRange::new(db, file, TextRange::default())))
            }
        })
    }

    /// The uses of the name at the offset, in all the files that imports link with this one.
    pub fn references(
        &self,
        path: &Path,
        offset: TextSize,
        include_declaration: bool,
    ) -> Cancellable<Vec<FileRange>> {
        self.with_file(path, |db, file| {
            let Some((_, symbol)) = symbol_at(db, file, offset) else { return Vec::new() };
            let mut references = Vec::new();
            let files = linked_files(db, file);
            let aliases = Aliases::of(db, &files);
            for file in files {
                let wanted = aliases.mentions(file, &symbol).into_iter();
                let wanted = wanted.filter(|&(_, role)| include_declaration || role != Role::Declaration);
                references.extend(wanted.map(|(range, _)| FileRange::new(db, file, range)));
            }
            references
        })
    }

    /// Every mention in this file of what is named at the offset.
    pub fn highlights(&self, path: &Path, offset: TextSize) -> Cancellable<Vec<Highlight>> {
        self.with_file(path, |db, file| {
            let Some((_, symbol)) = symbol_at(db, file, offset) else { return Vec::new() };
            let highlight = |(range, role)| Highlight { range, writes: role != Role::Read };
            Aliases::of(db, &[file]).mentions(file, &symbol).into_iter().map(highlight).collect()
        })
    }
}

/// An action's `alphabet` or `sync` line, else its first edge: in the automaton at the offset if that has
/// the action, or else in each automaton that does.
fn action_definitions<'db>(
    db: &'db Db,
    file: File,
    offset: TextSize,
    action: &Symbol<'db>,
) -> Vec<FileRange> {
    let here = definition_at(db, file, offset);
    let aliases = Aliases::of(db, &[file]);
    let mut places = Vec::new();
    for &source in [file].iter().chain(visible_files(db, file)) {
        let owner = |range: TextRange| {
            definition_at(db, source, range.start()).filter(|&it| lowered(db, it).is_some())
        };
        for group in aliases.mentions(source, action).chunk_by(|left, right| owner(left.0) == owner(right.0))
        {
            let &(range, _) = group.iter().find(|&&(_, role)| role == Role::Declaration).unwrap_or(&group[0]);
            match owner(range) {
                Some(definition) if Some(definition) == here => {
                    return vec![FileRange::new(db, source, range)];
                }
                Some(_) => places.push(FileRange::new(db, source, range)),
                None => {}
            }
        }
    }
    places
}
