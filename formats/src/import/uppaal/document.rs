//! The parts of a model with their texts parsed, whether the file is XML or text.

use irta_program::tree::{Comments, Direction, Line};

use super::xml::Snippet;
use super::{elements, text};
use crate::import::report::{Notes, Result};
use crate::import::syntax::ast::{Binder, Declaration, Node, Parameter};

pub(super) const UNCONTROLLABLE: &str = "`controllable` is left out: the edge is an ordinary one";

#[derive(Default)]
pub(super) struct Document {
    /// The global declarations and the templates, each of which sees those before it.
    pub(super) parts: Vec<Line<Part>>,
    /// The `<system>` element.
    pub(super) system: Vec<Line<Part>>,
    /// Each formula with its comment.
    pub(super) queries: Vec<(Snippet, String)>,
    pub(super) at: usize,
}

pub(super) enum Part {
    Declaration(Declaration),
    Template(Box<Template>),
    Instance(Instance),
    /// The names on the `system` line with their places, and the place of its first `<`.
    System {
        names: Vec<(String, usize)>,
        priorities: Option<usize>,
    },
    /// Its obstacle is noted, and what it declares is unknown.
    Unreadable,
}

/// `name(parameters) = template(arguments);`
pub(super) struct Instance {
    pub(super) name: String,
    pub(super) parameters: Vec<Parameter>,
    pub(super) template: String,
    pub(super) arguments: Vec<Node>,
    pub(super) at: usize,
}

#[derive(Default)]
pub(super) struct Template {
    pub(super) name: String,
    pub(super) parameters: Vec<Parameter>,
    /// Those among its parameters.
    pub(super) comments: Vec<String>,
    pub(super) declarations: Vec<Line<Part>>,
    pub(super) locations: Vec<Location>,
    pub(super) initial: usize,
    pub(super) transitions: Vec<Transition>,
    /// Reading it ended at an obstacle.
    pub(super) is_unfinished: bool,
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
    pub(super) comments: Comments,
    pub(super) at: usize,
}

#[derive(Default)]
pub(super) struct Transition {
    pub(super) source: usize,
    pub(super) target: usize,
    pub(super) selections: Vec<Binder>,
    pub(super) guard: Vec<Node>,
    pub(super) channel: Option<(Node, Direction)>,
    pub(super) updates: Vec<Node>,
    pub(super) comments: Comments,
    pub(super) at: usize,
}

/// In place of the index of a location.
pub(super) const BRANCHPOINT: usize = usize::MAX;

impl Transition {
    pub(super) fn touches_branchpoint(&self) -> bool {
        self.source == BRANCHPOINT || self.target == BRANCHPOINT
    }
}

impl Template {
    /// Fills in the template at `at`, and keeps what `read` adds to `notes` apart.
    pub(super) fn read(at: usize, notes: &Notes, read: impl FnOnce(&mut Template) -> Result<()>) -> Template {
        let (mut template, outer) = (Template { at, ..Template::default() }, notes.replace(Notes::default()));
        template.is_unfinished = notes.defer(read(&mut template)).is_none();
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
    let is_blank = |formula: &Snippet| formula.parser(&notes).is_ok_and(|parser| parser.is_done());
    parse(text.trim_start_matches('\u{feff}'), &notes)
        .is_ok_and(|document| document.queries.iter().any(|(formula, _)| !is_blank(formula)))
}
