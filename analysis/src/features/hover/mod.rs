//! What is known about the thing under the cursor, written for a person.

mod assertion;
mod automaton;
mod channel;
mod edge;
mod function;
mod location;
mod markup;
mod process;
mod subject;
mod template;
mod timing;
mod values;
mod variables;

use std::fmt::Display;
use std::path::Path;

use irta_automata::Run;
use irta_program::DeclarationKind;
use markup::Style;
use subject::Subject;

use crate::inputs::db::{Db, File};
use crate::inputs::items::{Definition, assertion_at, definition_at};
use crate::lowering::operations::automaton_named;
use crate::lowering::symbol::{Symbol, symbol_at};
use crate::lowering::{has_errors, source_map};
use crate::results::prose::{abridged, shortened};
use crate::{Analysis, Cancellable, Failure, TextRange, TextSize};

/// A declaration that is quoted from the text is cut short here.
const MAX_QUOTED_CHARS: usize = 300;

/// What is known about the text under the pointer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hover {
    /// The text that it is about.
    pub range: TextRange,
    /// What to show. Names from the model are escaped.
    pub markdown: String,
}

impl Analysis {
    /// Explains what is at the offset, if anything. It may start searches.
    pub fn hover(&self, path: &Path, offset: TextSize) -> Cancellable<Option<Hover>> {
        self.with_file(path, |db, file| hover(db, file, offset))
    }

    /// What the automaton's hover says, as lines of plain text.
    pub fn summary(&self, path: &Path, automaton: &str) -> Cancellable<Result<Vec<String>, Failure>> {
        self.try_with_file(path, |db, file| {
            Ok(automaton::page(db, automaton_named(db, file, automaton)?, Style::Plain).lines)
        })
    }
}

fn hover(db: &Db, file: File, offset: TextSize) -> Option<Hover> {
    if let Some((range, mut symbol)) = symbol_at(db, file, offset) {
        if let Symbol::Action(name) = &symbol {
            symbol = channel::declared(db, file, offset, name).unwrap_or(symbol);
        }
        if let Some(page) = template::page(db, &symbol, file, offset).or_else(|| symbol_page(db, &symbol)) {
            return Some(Hover { range, markdown: page.markdown(symbol.documentation(db)) });
        }
    }
    if let Some(assertion) = assertion_at(db, file, offset) {
        if let Some((range, page)) = assertion::predeclared_page(db, assertion, offset) {
            return Some(Hover { range, markdown: page.markdown(None) });
        }
        return Some(Hover {
            range: assertion.range(db),
            markdown: assertion::page(db, assertion)?.markdown(None),
        });
    }
    let definition = definition_at(db, file, offset).filter(|it| !it.is_template(db))?;
    let header = TextRange::new(definition.range(db).start(), definition.name_range(db).end());
    if header.contains(offset) {
        let documentation = Symbol::Automaton(definition).documentation(db);
        let markdown = automaton::page(db, definition, Style::Markdown).markdown(documentation);
        return Some(Hover { range: header, markdown });
    }
    let map = source_map(db, definition);
    let mut edges = map.edges_at(offset);
    let mut range = map.edge(*edges.first()?).whole;
    edges.retain(|&edge| map.edge(edge).whole == range);
    let mut actions = edges.iter().map(|&edge| map.edge(edge).action);
    if let Some(action) = actions.find(|action| action.contains_inclusive(offset)) {
        range = action;
        edges.retain(|&edge| map.edge(edge).action == action);
    }
    Some(Hover { range, markdown: edge::page(Subject::of(db, definition)?, &edges).markdown(None) })
}

fn symbol_page<'db>(db: &'db Db, symbol: &Symbol<'db>) -> Option<Page> {
    match *symbol {
        Symbol::Action(_) => None,
        Symbol::Constant(file, ref name) => values::global(db, file, name),
        Symbol::Automaton(definition) => Some(automaton::page(db, definition, Style::Markdown)),
        Symbol::Bound(..) => values::bound(db, symbol),
        Symbol::Field(ref owner, ref name) => values::field(db, owner, name),
        Symbol::Declared(definition, id) => {
            let subject = Subject::of(db, definition)?;
            let declared = subject.origins.declaration(id);
            match declared.kind {
                DeclarationKind::Location => location::page(subject, declared),
                DeclarationKind::Process => process::page(subject, declared),
                DeclarationKind::Clock | DeclarationKind::Stopwatch => variables::clock(subject, id),
                DeclarationKind::Variable => variables::variable(subject, id),
                DeclarationKind::Channel => channel::page(subject, id),
                DeclarationKind::Function => Some(function::page(subject, id)),
                DeclarationKind::Constant
                | DeclarationKind::Type
                | DeclarationKind::Parameter
                | DeclarationKind::Local
                | DeclarationKind::Binder => Some(values::declared(subject, declared)),
            }
        }
    }
}

/// A declaration, and a list of facts about it.
struct Page {
    style: Style,
    heading: String,
    lines: Vec<String>,
}

impl Page {
    fn new(style: Style, heading: String) -> Page {
        Page { style, heading, lines: Vec::new() }
    }

    /// For a heading whose length the text decides.
    fn quoting(heading: &str) -> Page {
        Page::new(Style::Markdown, shortened(heading, MAX_QUOTED_CHARS))
    }

    /// `detail` must be marked up already.
    fn fact(&mut self, label: &str, detail: impl Display) {
        let strong = if self.style == Style::Markdown { "**" } else { "" };
        self.lines.push(format!("{strong}{label}{strong}: {detail}."));
    }

    fn undecided(&mut self, label: &str, reason: impl Display) {
        self.fact(label, format!("undecided, because {}", self.style.text(reason)));
    }

    fn warn_of_errors<'db>(&mut self, db: &'db Db, definition: Definition<'db>) {
        if has_errors(db, definition) {
            self.fact(
                "Incomplete",
                "the automaton has an error, and what follows leaves out the broken part",
            );
        }
    }

    fn code(&self, code: impl Display) -> String {
        self.style.code(code)
    }

    /// Text in which backticks mark names.
    fn text(&self, text: impl Display) -> String {
        self.style.text(text)
    }

    fn word(&self, run: &Run) -> String {
        self.code(abridged(run))
    }

    fn markdown(self, documentation: Option<String>) -> String {
        let facts: Vec<String> = self.lines.iter().map(|line| format!("- {line}")).collect();
        let heading = (!self.heading.is_empty()).then(|| markup::code_block(&self.heading));
        let parts = [heading, documentation.as_deref().map(markup::paragraph), Some(facts.join("\n"))];
        parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
    }
}
