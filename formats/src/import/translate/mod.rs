//! From the C-like language of both tools to the tree of a program. Nothing is evaluated on the way.
//!
//! The two languages differ in their names, which the tools resolve in the order of the text, and in their
//! assignments, which the tools allow inside expressions. What has no translation is noted as an obstacle,
//! and becomes a `Missing` node.

mod assignments;
pub(super) mod build;
mod declarations;
mod edges;
pub(super) mod effects;
mod expressions;
mod functions;
mod scopes;
mod statements;
pub(super) mod symbols;
mod types;

use irta_program::tree::{Item, Name, Span};

use super::report::{Notes, Refusal};
use crate::Format;
pub(super) use assignments::is_missing;
pub(super) use declarations::{Level, spread};
use effects::{Effects, Step};
pub(super) use expressions::Value;
pub(super) use scopes::Nesting;
use scopes::Scopes;
use symbols::{Symbol, SymbolId};

pub(crate) struct Translator<'n> {
    pub(super) notes: &'n Notes,
    pub(super) format: Format,
    pub(super) symbols: Vec<Symbol>,
    pub(super) scopes: Scopes,
    /// What the part in hand needs, and what stands in its way.
    pub(super) needs: Needs,
    /// The predefined types and constants that are in use.
    pub(super) prelude: Vec<Item>,
    /// Some declaration could not be read, so a name that is missing may be one of its.
    pub(super) is_incomplete: bool,
    /// A name that is not declared here belongs to a model that will resolve it.
    pub(super) leaves_names_open: bool,
    /// The name of that model, if it has no processes, and so stands for its only one.
    pub(super) sole_process: Option<String>,
    /// Those of `time`, `deadlock` and `timelock` that this process does not declare.
    pub(super) foreign_to_sole_process: Vec<&'static str>,
    pub(super) in_query: bool,
    /// What the queries read.
    pub(super) asked: Effects,
    /// Where `Some`, each `i++` that may wait for the end of its statement.
    postponed: Option<Vec<Step>>,
    /// The nodes translated so far, which measures the size of a type.
    work: usize,
    /// The variables that the calls so far touch, counted for each call.
    touched: usize,
    /// The function in hand has had a `return`.
    may_have_returned: bool,
    names_made: u32,
}

#[derive(Default)]
pub(crate) struct Needs {
    pub(super) symbols: Vec<SymbolId>,
    pub(super) obstacles: Vec<Refusal>,
}

impl<'n> Translator<'n> {
    pub(super) fn new(format: Format, notes: &'n Notes) -> Self {
        Translator {
            notes,
            format,
            symbols: Vec::new(),
            scopes: Scopes::default(),
            needs: Needs::default(),
            prelude: Vec::new(),
            is_incomplete: false,
            leaves_names_open: false,
            sole_process: None,
            foreign_to_sole_process: Vec::new(),
            in_query: false,
            asked: Effects::default(),
            postponed: None,
            work: 0,
            touched: 0,
            may_have_returned: false,
            names_made: 0,
        }
    }

    pub(super) fn obstruct(&mut self, at: usize, message: impl Into<String>) {
        self.needs.obstacles.push(Refusal { at, message: message.into() });
    }

    /// Keeps what `work` needs apart from what the part around it does.
    pub(super) fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Needs) {
        let outer = std::mem::take(&mut self.needs);
        let result = work(self);
        (result, std::mem::replace(&mut self.needs, outer))
    }

    /// A name to declare. Its span starts at its place in the source, and its end makes it distinct.
    pub(super) fn declared_name(&mut self, text: &str, at: usize) -> Name {
        self.names_made += 1;
        Name {
            text: text.into(),
            span: Span { start: at as u32, end: (at as u32).saturating_add(self.names_made) },
        }
    }
}
