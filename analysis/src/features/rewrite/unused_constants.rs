//! The constants that a rewrite leaves unused. Changing one would change nothing any more, so each
//! becomes a comment that says so.

use irta_automata::{comment_lines, quote_name};
use irta_syntax::ast::AstNode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Changes, Rewriter};
use crate::inputs::db::{File, parse};
use crate::inputs::imports::linked_files;
use crate::lowering::constants::{constants, declarations};
use crate::lowering::symbol::{Role, Symbol, occurrences};
use crate::{TextEdit, TextRange};

impl Rewriter<'_> {
    pub(super) fn retire_constants(&self, changes: &mut Changes) {
        let (db, file) = (self.db, self.file);
        let mut uses: FxHashMap<&str, Vec<(File, TextRange)>> = FxHashMap::default();
        for user in linked_files(db, file) {
            for (range, symbol, role) in occurrences(db, user) {
                if let (Symbol::Constant(owner, name), Role::Read) = (symbol, role)
                    && *owner == file
                {
                    uses.entry(name).or_default().push((user, range));
                }
            }
        }
        let new_code = changes.edits.iter().flat_map(|(_, edit)| edit.text.lines());
        let new_code: Vec<&str> =
            new_code.filter(|line| !uses.is_empty() && !line.trim_start().starts_with("//")).collect();
        let words: FxHashSet<&str> =
            new_code.iter().flat_map(|line| line.split(|it: char| !is_in_a_name(it))).collect();
        uses.retain(|name, _| match name.chars().all(is_in_a_name) {
            true => !words.contains(name),
            false => !new_code.iter().any(|line| line.contains(name)),
        });

        // A constant may have been used only by one that is retired.
        let (mut waiting, text) = (declarations(&parse(db, file).tree()), file.text(db));
        let is_unused = |name: &str, changes: &Changes| {
            uses.get(name).is_some_and(|uses| uses.iter().all(|&(user, range)| changes.replaces(user, range)))
        };
        while let Some(index) = waiting.iter().position(|(name, _)| is_unused(name.text(), changes)) {
            let (name, declaration) = waiting.remove(index);
            let range = declaration.range();
            let value =
                constants(db, file).value(name.text()).map(|value| format!(" = {value}")).unwrap_or_default();
            let fact = format!(
                "{}{value} is built into {}",
                quote_name(name.text()),
                quote_name(&self.request.automaton)
            );
            let rest = text[range.end().into()..].split(['\n', '\r']).next().unwrap_or_default().trim_start();
            let comment = comment_lines(&format!("{fact}."))
                .next()
                .filter(|_| rest.is_empty() || rest.starts_with("//"));
            changes.edit(file, TextEdit::replace(range, comment.unwrap_or_default()));
            changes.notes.push(format!("{fact}, so its `const` is gone"));
        }
    }
}

fn is_in_a_name(character: char) -> bool {
    character == '_' || character.is_alphanumeric()
}
