//! Reading other tools' models.
//!
//! A reader parses its format and translates it into a [`draft`] of a program. Instantiation then checks
//! that, as it checks `.irta` text. A construct is translated exactly, or refused, or named in a warning.

mod check;
mod constants;
mod detect;
mod draft;
mod options;
mod questions;
mod released;
mod report;
mod syntax;
mod tchecker;
mod translate;
mod uppaal;

use std::fmt;

use irta_automata::routines::Site;
use irta_automata::{Budget, FaultPlace};
use irta_program::tree::{Assertion, Comments, ItemKind, Line, Program};
use irta_program::{GlobalTable, Instance};

use crate::Format;
use draft::Question;
pub use options::ImportOptions;
pub use questions::{Labels, WrittenQuery};
pub use released::{Imported, import};
pub use report::ImportError;
use report::{Notes, Refusal};
use translate::build::commented;
pub use uppaal::{QueryFile, has_queries};

/// Places in the source have 32 bits.
const MAX_FILE_BYTES: usize = 1 << 30;

/// A model with its templates, functions, types and comments. It prints as a whole `.irta` file.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Translation {
    pub program: Program,
    /// What was left out or means something slightly different, each as `line:column: message`.
    pub warnings: Vec<String>,
    /// Like `warnings`, with places in the `.q` file.
    pub query_file_warnings: Vec<String>,
    /// Every query, in order. Those that can be asked are the program's assertions.
    pub queries: Vec<WrittenQuery>,
    pub labels: Labels,
    /// Whether opening the model would change it.
    pub has_unanswered_edges: bool,
    /// Its spans start at byte offsets into the source.
    pub instance: Instance,
    pub globals: GlobalTable,
}

impl Translation {
    /// The byte offset in the source of a fault's statement, or else of its edge or location.
    pub fn origin(&self, place: FaultPlace, site: Option<Site>) -> Option<usize> {
        let origins = &self.instance.origins;
        let statement = site.and_then(|site| origins.site(site)).map(|span| span.start as usize);
        statement.or_else(|| check::origin(origins, place))
    }

    /// Adds an assertion after the others.
    pub fn ask(&mut self, query: &WrittenQuery) {
        let comments = Comments { starts_paragraph: true, above: vec![query.text.clone()], beside: None };
        self.program.assertions.extend(query.assertion.clone().map(|it| commented(it, query.at, comments)));
    }
}

impl fmt::Display for Translation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.program.fmt(out)
    }
}

/// Converts a model. It is called `name` unless it has a name of its own.
///
/// The result is `timed` unless a short search within `budget` shows that it keeps the promise.
#[doc(hidden)]
pub fn import_with(
    text: &str,
    format: Format,
    name: &str,
    options: &ImportOptions,
    budget: &Budget,
) -> Result<Translation, ImportError> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let notes = Notes::default();
    let refused = |refusal| notes.error(refusal, text);
    let read = match format {
        _ if text.len() > MAX_FILE_BYTES => {
            Err(Refusal { at: 0, message: "the file is larger than 1 GiB".into() })
        }
        Format::TChecker => tchecker::read(text, options, &notes),
        Format::Uppaal => {
            uppaal::read(text, options.template.as_deref(), options.open, options.queries.as_ref(), &notes)
        }
    };
    let mut draft = read.map_err(refused)?;
    let checked = check::check(&mut draft, name, &notes, budget).map_err(refused)?;
    let check::Checked { mut program, instance, globals } = checked;

    let questions = &draft.questions;
    let query_notes = questions.file.as_ref().map_or(&notes, |(_, notes)| notes);
    for question in questions.list.iter().filter(|_| !options.reports_unchecked_queries) {
        if let Err(Refusal { at, message }) = &question.assertion {
            query_notes.add(*at, format!("this query stays as a comment: {message}"));
        }
    }
    program.assertions.extend(questions.list.iter().filter_map(assertion_line));
    program.assertions.extend(draft.remark.map(|remark| paragraph(Assertion::Comment, 0, vec![remark])));

    let warnings = notes.locate(text);
    let query_file_warnings =
        questions.file.as_ref().map(|(text, notes)| notes.locate(text)).unwrap_or_default();
    let mut header = vec![format!("Imported from {format}.")];
    header.extend(warnings.iter().map(|warning| format!("Warning at {warning}")));
    header.extend(query_file_warnings.iter().map(|warning| format!("Warning in the queries at {warning}")));
    if let Some(first) = program.globals.first_mut() {
        first.comments.get_or_insert_default().starts_paragraph = true;
    }
    program.globals.insert(0, paragraph(ItemKind::Comment, 0, header));
    Ok(Translation {
        program,
        warnings,
        query_file_warnings,
        queries: questions.list.iter().filter_map(Question::written).collect(),
        labels: draft.labels,
        has_unanswered_edges: !draft.is_open && !instance.origins.unanswered.is_empty(),
        instance,
        globals,
    })
}

fn paragraph<K>(kind: K, at: usize, above: Vec<String>) -> Line<K> {
    commented(kind, at, Comments { starts_paragraph: true, above, beside: None })
}

/// The query as it was written stands above its assertion, or above the reason why it has none.
fn assertion_line(question: &Question) -> Option<Line<Assertion>> {
    let mut above = question.comments.clone();
    above.extend((!question.text.is_empty()).then(|| question.text.clone()));
    let assertion = question.assertion.clone().unwrap_or_else(|refusal| {
        // The diagnostic `unchecked-query` looks for this line.
        above.push(format!("Not checked: {}.", refusal.message));
        Assertion::Comment
    });
    (!above.is_empty()).then(|| paragraph(assertion, question.at, above))
}
