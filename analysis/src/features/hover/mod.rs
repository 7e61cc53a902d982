//! What is known about the thing under the cursor, written for a person.

mod assertion;
mod automaton;
mod edge;
mod location;
mod markup;
mod variables;

use std::fmt::Display;
use std::path::Path;

use irta_automata::routines::FlatModel;
use irta_automata::{Run, Survey};
use irta_program::Part;
use markup::Style;

use crate::inputs::db::{Db, File};
use crate::inputs::items::{Definition, assertion_at, definition_at};
use crate::lowering::operations::automaton_named;
use crate::lowering::symbol::{Symbol, symbol_at};
use crate::lowering::{has_errors, source_map};
use crate::results::prose::abridged;
use crate::{Analysis, Cancellable, Failure, TextRange, TextSize, facts};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hover {
    pub range: TextRange,
    pub markdown: String,
}

impl Analysis {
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
    let symbol = symbol_at(db, file, offset);
    if let Some((range, symbol)) = &symbol
        && let Some(page) = symbol_page(db, symbol)
    {
        return Some(Hover { range: *range, markdown: page.markdown(symbol.documentation(db)) });
    }
    if let Some(assertion) = assertion_at(db, file, offset) {
        return Some(Hover {
            range: assertion.range(db),
            markdown: assertion::page(db, assertion)?.markdown(None),
        });
    }
    let definition = definition_at(db, file, offset)?;
    let header = TextRange::new(definition.range(db).start(), definition.name_range(db).end());
    if header.contains(offset) {
        let documentation = Symbol::Automaton(definition).documentation(db);
        let markdown = automaton::page(db, definition, Style::Markdown).markdown(documentation);
        return Some(Hover { range: header, markdown });
    }
    let map = source_map(db, definition);
    let mut edges = map.edges_at(offset);
    let mut range = map.edge(*edges.first()?).whole;
    if let Some(&only) = edges.iter().find(|&&edge| map.edge(edge).action.contains_inclusive(offset)) {
        (edges, range) = (vec![only], map.edge(only).action);
    }
    Some(Hover { range, markdown: edge::page(Subject::of(db, definition)?, &edges).markdown(None) })
}

fn symbol_page<'db>(db: &'db Db, symbol: &Symbol<'db>) -> Option<Page> {
    Some(match *symbol {
        Symbol::Action(_) => return None,
        Symbol::Constant(file, ref name) => variables::constant(db, file, name)?,
        Symbol::Automaton(definition) => automaton::page(db, definition, Style::Markdown),
        Symbol::Bound(..) | Symbol::Field(..) => return None,
        Symbol::Declared(definition, _) => {
            let subject = Subject::of(db, definition)?;
            match *symbol.details(db)?.1.parts.first()? {
                Part::Location(at) => location::page(subject, at),
                Part::Process(id) => automaton::process(subject, id),
                Part::Clock(id) => variables::clock(subject, id),
                Part::Int(id) => variables::int(subject, id),
                Part::Action(_) | Part::Value(_) => return None,
            }
        }
    })
}

/// An automaton with a body.
#[derive(Clone, Copy)]
struct Subject<'db> {
    db: &'db Db,
    definition: Definition<'db>,
    model: &'db FlatModel,
}

impl<'db> Subject<'db> {
    fn of(db: &'db Db, definition: Definition<'db>) -> Option<Subject<'db>> {
        Some(Subject { db, definition, model: facts::model(db, definition)? })
    }

    /// The survey. The page is told what it lacks, or why there is none.
    fn survey(self, page: &mut Page) -> Option<&'db Survey> {
        page.warn_of_errors(self.db, self.definition);
        let survey = facts::survey(self.db, self.definition).as_ref();
        let survey = survey.inspect_err(|reason| page.undecided("Reachability", reason)).ok()?;
        if survey.faults().next().is_some() {
            page.fact("Incomplete", "a run goes out of range, and what would follow that step is left out");
        }
        Some(survey)
    }

    fn is_integer_reset(self) -> bool {
        facts::promise(self.db, self.definition).is_some_and(|promise| promise.kept == Ok(true))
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
