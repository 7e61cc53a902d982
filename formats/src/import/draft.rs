//! A translated model, before instantiation has checked it.

use irta_program::tree::{Assertion, Item, ItemKind, ProcessBody, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::questions::{Labels, WrittenQuery};
use super::report::{Notes, Result};
use super::translate::{Needs, Translator};

#[derive(Default)]
pub(crate) struct Draft {
    /// If the model has one of its own.
    pub(super) name: Option<String>,
    pub(super) accepting: bool,
    pub(super) is_open: bool,
    pub(super) globals: Vec<Item>,
    pub(super) items: Vec<Item>,
    pub(super) questions: Questions,
    pub(super) labels: Labels,
    /// A comment for the end of the file.
    pub(super) remark: Option<String>,
    /// Where a clock is first stopped.
    pub(super) first_stop: Option<usize>,
    /// A part could not be read, so that checking the rest would report what is no fault.
    pub(super) is_incomplete: bool,
    /// For the declarations that the model does not need, by the spans of their items.
    pub(super) spare: FxHashMap<Span, Spare>,
    /// The spans of the items that the source declares in one list with the item before them.
    pub(super) continued: FxHashSet<Span>,
}

/// Who needs a declaration that the model does not.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spare {
    Nothing,
    Query,
}

#[derive(Default)]
pub(crate) struct Questions {
    pub(super) list: Vec<Question>,
    /// The text of the `.q` file that they come from, and its warnings.
    pub(super) file: Option<(String, Notes)>,
}

pub(crate) struct Question {
    pub(super) at: usize,
    /// On one line.
    pub(super) text: String,
    pub(super) comments: Vec<String>,
    /// A blank formula gives a comment.
    pub(super) assertion: Result<Assertion>,
}

impl Question {
    pub(super) fn written(&self) -> Option<WrittenQuery> {
        let assertion = self.assertion.clone().map_err(|refusal| refusal.message);
        let comment = Vec::from_iter(self.comments.iter().chain([&self.text]).map(String::as_str)).join("\n");
        (assertion != Ok(Assertion::Comment)).then(|| WrittenQuery {
            at: self.at,
            text: self.text.clone(),
            comment,
            assertion,
        })
    }
}

impl Draft {
    /// Notes the obstacles of all that the model needs, and settles what the whole text decides.
    pub(super) fn finish(mut self, mut translator: Translator, asked: &Needs) -> Draft {
        let notes = translator.notes;
        let needed = translator.closure(&translator.needs.symbols);
        let asked = translator.closure(&asked.symbols);
        translator
            .needs
            .obstacles
            .iter()
            .for_each(|obstacle| notes.add_obstacle(obstacle.at, &obstacle.message));
        for id in translator.ids() {
            let symbol = &translator[id];
            if needed.contains(&id) {
                symbol
                    .needs
                    .obstacles
                    .iter()
                    .for_each(|obstacle| notes.add_obstacle(obstacle.at, &obstacle.message));
            } else if let Some(obstacle) = &symbol.blocked_by {
                let message = format!(
                    "`{}` is left out, since the model does not use it and {}",
                    symbol.name.text, obstacle.message
                );
                notes.add(symbol.name.span.start as usize, message);
            } else {
                self.spare.insert(
                    symbol.name.span,
                    if asked.contains(&id) { Spare::Query } else { Spare::Nothing },
                );
            }
        }
        let symbols: FxHashMap<Span, _> =
            translator.symbols.iter().map(|symbol| (symbol.name.span, symbol)).collect();
        each_list(&mut self.items, &mut |items| {
            for item in items {
                if let ItemKind::Clocks { stopwatch, .. } = &mut item.kind {
                    *stopwatch = symbols[&item.span].is_stopwatch;
                } else if let ItemKind::Channels(kind, _) = &mut item.kind {
                    kind.open = self.is_open;
                }
            }
        });
        self.continued =
            symbols.values().filter(|symbol| symbol.continues_list).map(|symbol| symbol.name.span).collect();
        let has_prelude = !translator.prelude.is_empty();
        let header = self.globals.iter().take_while(|item| item.kind == ItemKind::Comment).count();
        for first in translator
            .prelude
            .first_mut()
            .into_iter()
            .chain(self.globals.get_mut(header).filter(|_| has_prelude))
        {
            first.comments.get_or_insert_default().starts_paragraph = true;
        }
        self.globals.splice(header..header, std::mem::take(&mut translator.prelude));
        Draft { is_incomplete: translator.is_incomplete, ..self }
    }

    /// The globals and the automaton's items, without these spare declarations.
    pub(super) fn without(&self, left_out: &[Spare]) -> [Vec<Item>; 2] {
        [&self.globals, &self.items].map(|items| {
            let mut items = items.clone();
            each_list(&mut items, &mut |items| {
                items.retain(|item| {
                    item.kind == ItemKind::Comment
                        || self.spare.get(&item.span).is_none_or(|it| !left_out.contains(it))
                });
                items.dedup_by(|next, earlier| self.continued.contains(&next.span) && join(earlier, next));
            });
            items
        })
    }
}

/// Visits the items of the automaton, and those of each process.
fn each_list(items: &mut Vec<Item>, visit: &mut impl FnMut(&mut Vec<Item>)) {
    visit(items);
    for item in items {
        if let ItemKind::Process(process) = &mut item.kind
            && let ProcessBody::Items(items) = &mut process.body
        {
            visit(items);
        }
    }
}

/// Lists clocks or channels of one kind on one line, and tells whether it could.
fn join(earlier: &mut Item, next: &mut Item) -> bool {
    let has_beside = earlier.comments.as_ref().is_some_and(|comments| comments.beside.is_some());
    if has_beside || next.comments.as_ref().is_some_and(|comments| !comments.above.is_empty()) {
        return false;
    }
    let (names, more) = match (&mut earlier.kind, &mut next.kind) {
        (ItemKind::Clocks { stopwatch, names }, ItemKind::Clocks { stopwatch: same, names: more })
            if stopwatch == same =>
        {
            (names, more)
        }
        (ItemKind::Channels(kind, names), ItemKind::Channels(same, more)) if kind == same => (names, more),
        _ => return false,
    };
    names.append(more);
    if let Some(beside) = next.comments.take().and_then(|comments| comments.beside) {
        earlier.comments.get_or_insert_default().beside = Some(beside);
    }
    true
}
