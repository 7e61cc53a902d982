//! A `satisfies` reads deadlines and ignores acceptance, so a rewrite that keeps the words can change its verdict.

use rustc_hash::FxHashSet;

use super::{Changes, Rewriter};
use crate::TextEdit;
use crate::inputs::imports::linked_files;
use crate::inputs::items::{Definition, assertions};
use crate::lowering::symbol::Symbol;
use crate::lowering::{Body, Operation, Property, assertion_findings, body, claim};

impl<'a> Rewriter<'a> {
    /// Makes each `satisfies` that names the automaton name `copy`, and gives their number.
    pub(super) fn move_requirements(&self, copy: &str, changes: &mut Changes) -> usize {
        let (db, mut moved) = (self.db, 0);
        let files = linked_files(db, self.file).into_iter().filter(|_| !self.request.add_below);
        for &assertion in files.flat_map(|file| assertions(db, file)) {
            let Some(claim) = claim(db, assertion).as_ref() else { continue };
            let Property::Satisfies(_) = claim.property else { continue };
            let named: Vec<Definition> = claim.sides().flat_map(Operation::named).collect();
            moved += usize::from(named.contains(&self.definition));
            for occurrence in &assertion_findings(db, assertion).occurrences {
                if occurrence.symbol == Symbol::Automaton(self.definition) {
                    let range = occurrence.range + assertion.range(db).start();
                    changes.edit(assertion.file(db), TextEdit::replace(range, copy));
                }
            }
            if let Some(user) = named.into_iter().find(|&it| self.is_operand_of(it)) {
                changes.notes.push(format!(
                    "the `satisfies` on `{}` now reads the result, whose deadlines can differ from the original's",
                    user.name(db)
                ));
            }
        }
        moved
    }

    fn is_operand_of(&self, operation: Definition<'a>) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![operation]);
        while let Some(next) = pending.pop() {
            if let Body::Operation(operation) = body(self.db, next) {
                pending.extend(operation.named().into_iter().filter(|&operand| seen.insert(operand)));
            }
        }
        seen.contains(&self.definition)
    }
}
