//! The parts of a model with their texts parsed, whether the file is XML or text.

use super::syntax::{Declaration, Parameter};
use super::xml::Snippet;
use super::{elements, text};
use crate::import::ast::{Node, Type};
use crate::import::report::{Notes, Result};

pub(super) const UNCONTROLLABLE: &str = "`controllable` is left out: the edge is an ordinary one";

#[derive(Default)]
pub(super) struct Document {
    pub(super) declarations: Vec<Declaration>,
    pub(super) templates: Vec<Template>,
    pub(super) system: Vec<Declaration>,
    /// Each formula with its comment.
    pub(super) queries: Vec<(Snippet, String)>,
    pub(super) at: usize,
}

#[derive(Default)]
pub(super) struct Template {
    pub(super) name: String,
    pub(super) parameters: Vec<Parameter>,
    pub(super) declarations: Vec<Declaration>,
    pub(super) locations: Vec<Location>,
    pub(super) initial: usize,
    pub(super) transitions: Vec<Transition>,
    /// Its warnings and obstacles, which count only if the system uses it.
    pub(super) notes: Notes,
    pub(super) at: usize,
}

#[derive(Default)]
pub(super) struct Location {
    pub(super) name: String,
    /// The file gives no name, so `name` comes from the id.
    pub(super) is_unnamed: bool,
    pub(super) urgent: bool,
    pub(super) committed: bool,
    pub(super) invariant: Vec<Node>,
    pub(super) comment: Option<String>,
    pub(super) at: usize,
}

#[derive(Default)]
pub(super) struct Transition {
    pub(super) source: usize,
    pub(super) target: usize,
    pub(super) selections: Vec<(String, Type)>,
    pub(super) guard: Vec<Node>,
    /// The channel, and whether the edge sends on it.
    pub(super) channel: Option<(Node, bool)>,
    pub(super) updates: Vec<Node>,
    pub(super) at: usize,
}

impl Template {
    /// Fills in the template at `at`, and keeps what `read` adds to `notes` apart.
    pub(super) fn read(at: usize, notes: &Notes, read: impl FnOnce(&mut Template) -> Result<()>) -> Template {
        let (mut template, outer) = (Template { at, ..Template::default() }, notes.replace(Notes::default()));
        notes.defer(read(&mut template));
        Template { notes: notes.replace(outer), ..template }
    }
}

fn is_xml(file: &str) -> bool {
    file.trim_start().starts_with('<')
}

pub(super) fn parse(file: &str, notes: &Notes) -> Result<Document> {
    if is_xml(file) { elements::parse(file, notes) } else { text::parse(file, notes) }
}

/// Whether the text is an UPPAAL model with a query of its own. A blank formula is none.
#[doc(hidden)]
pub fn has_queries(text: &str) -> bool {
    let notes = Notes::default();
    let is_blank = |formula: &Snippet| matches!(formula.parse(&notes, |_| Ok(())), Ok(None));
    parse(text.trim_start_matches('\u{feff}'), &notes)
        .is_ok_and(|document| document.queries.iter().any(|(formula, _)| !is_blank(formula)))
}
