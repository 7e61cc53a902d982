//! Hover on an automaton with parameters, and on its names. What it does depends on its arguments, so
//! these pages only quote.

use irta_automata::quote_name;
use irta_program::{DeclarationId, DeclarationKind};

use super::{Page, Subject};
use crate::TextSize;
use crate::features::written::arguments;
use crate::inputs::db::{Db, File};
use crate::inputs::items::Definition;
use crate::lowering::calls::instance_at;
use crate::lowering::symbol::Symbol;
use crate::lowering::translate;
use crate::results::prose::listed;

/// `None` unless the symbol is such an automaton, or one of its names.
pub(super) fn page<'db>(db: &'db Db, symbol: &Symbol<'db>, file: File, offset: TextSize) -> Option<Page> {
    match *symbol {
        Symbol::Automaton(template) if template.is_template(db) => {
            Some(heading(Subject::of(db, template)?, instance_at(db, file, offset)))
        }
        Symbol::Declared(template, id) if template.is_template(db) => {
            Some(declared(Subject::of(db, template)?, id))
        }
        _ => None,
    }
}

/// `instance` is what the call under the cursor makes.
fn heading<'db>(subject: Subject<'db>, instance: Option<Definition<'db>>) -> Page {
    let whole = subject.definition.fragment(subject.db).root().text_range();
    let mut page = Page::quoting(&subject.heading(translate::span(whole)));
    match instance {
        Some(instance) => {
            let value = |(name, argument)| format!("{} is {}", page.code(name), page.code(argument));
            let values = arguments(subject.db, instance).map(|(it, argument)| value((&it.name, argument)));
            page.fact("Here", listed(values.collect::<Vec<_>>(), "and"));
        }
        None => page.fact("Parameters", "each call makes an instance, which is checked with its own values"),
    }
    page
}

fn declared(subject: Subject, id: DeclarationId) -> Page {
    let declared = subject.origins.declaration(id);
    let mut page = Page::quoting(&subject.heading(declared.span));
    let owner = page.code(quote_name(subject.definition.name(subject.db)));
    match declared.kind {
        DeclarationKind::Parameter => page.fact("Parameter", format!("in {owner}")),
        _ => page.fact("Not analysed", format!("it depends on the arguments of {owner}")),
    }
    page
}
