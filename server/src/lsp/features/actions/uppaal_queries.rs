//! The fix for a query in UPPAAL's notation. The importer writes it, so it means what `verify --queries` asks.

use std::collections::HashMap;
use std::sync::Arc;

use irta_analysis::{Cancellable, TextEdit, TextRange, TextSize, UppaalQuery};
use irta_automata::Automaton;
use irta_formats::QueryFile;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, Range};

use crate::lsp::diagnostics;
use crate::lsp::document::Document;
use crate::lsp::features::workspace_edit::workspace_edit;
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::source::Source;
use crate::lsp::workers::Lane;

/// The rest of a long assertion would not fit in a menu.
const MAX_TITLE_CHARS: usize = 70;
/// The fix for all queries is built whenever the cursor is on one.
const MAX_QUERIES_AT_ONCE: usize = 200;

/// For the first query that touches the range.
pub(super) async fn list(
    session: &Session,
    document: &Arc<Document>,
    range: Range,
) -> Result<Vec<CodeAction>> {
    let (abilities, range) = (session.abilities(), document.source.text_range(range));
    let actions = move |snapshot: &Snapshot, source: &Source| {
        let Some(query) = snapshot.analysis.uppaal_queries(&source.path, range)?.into_iter().next() else {
            return Ok(Vec::new());
        };
        let mut errors = snapshot.quick_diagnostics(source)?;
        errors.retain(|error| error.range == query.range);
        let errors = diagnostics::to_lsp(snapshot, source, &errors)?;
        let action = |(title, edits)| CodeAction {
            title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(errors.clone()),
            edit: Some(workspace_edit(abilities, [(source.clone(), edits)])),
            ..CodeAction::default()
        };
        Ok(fixes(snapshot, source, &query)?.into_iter().map(action).collect())
    };
    session.job(Lane::Syntax).on_version(document, actions).await
}

/// The title and the edits of each.
fn fixes(
    snapshot: &Snapshot,
    source: &Source,
    query: &UppaalQuery,
) -> Cancellable<Vec<(String, Vec<TextEdit>)>> {
    let text = snapshot.analysis.text(&source.path)?.unwrap_or_default();
    let mut translator = Translator { snapshot, source, text: &text, models: HashMap::new() };
    let mut fixes = Vec::new();
    for subject in &query.subjects {
        fixes.extend(translator.translate(query, subject)?.map(|it| (it.title(), vec![it.edit])));
    }
    let all = snapshot.analysis.uppaal_queries(&source.path, TextRange::up_to(TextSize::of(&*text)))?;
    if !fixes.is_empty() && all.len() <= MAX_QUERIES_AT_ONCE {
        let mut edits = Vec::new();
        for query in &all {
            if let [subject] = query.subjects.as_slice() {
                let translated = translator.translate(query, subject)?;
                edits.extend(translated.filter(|it| !it.depends_on_version).map(|it| it.edit));
            }
        }
        if edits.len() > 1 && edits.iter().any(|edit| edit.range == query.range) {
            let amount =
                if edits.len() == all.len() { "all".to_owned() } else { format!("{} of the", edits.len()) };
            fixes.push((format!("Rewrite {amount} {} UPPAAL queries", all.len()), edits));
        }
    }
    Ok(fixes)
}

struct Translator<'a> {
    snapshot: &'a Snapshot,
    source: &'a Source,
    text: &'a str,
    models: HashMap<String, Option<Automaton>>,
}

struct Translated {
    /// One, or one for each quantity of a `sup` or `inf`.
    assertions: Vec<String>,
    edit: TextEdit,
    /// UPPAAL 4 gives its `not`, `and` or `or` another reach.
    depends_on_version: bool,
}

impl Translator<'_> {
    fn translate(&mut self, query: &UppaalQuery, subject: &str) -> Cancellable<Option<Translated>> {
        if !self.models.contains_key(subject) {
            self.models.insert(
                subject.to_owned(),
                self.snapshot.analysis.queried_model(&self.source.path, subject)?,
            );
        }
        let (Some(model), Ok(file)) = (&self.models[subject], QueryFile::parse(&query.formula)) else {
            return Ok(None);
        };
        let (written, warnings) = file.about(model, self.text);
        let assertions =
            written.iter().map(|it| Some(it.assertion.as_ref().ok()?.display(subject).to_string()));
        Ok(assertions.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty()).map(|assertions| {
            let text = [query.comments.as_slice(), &assertions].concat().join("\n");
            let edit = TextEdit { range: query.range, text };
            Translated { assertions, edit, depends_on_version: !warnings.is_empty() }
        }))
    }
}

impl Translated {
    fn title(&self) -> String {
        let mut first = self.assertions[0].clone();
        if let Some((end, _)) = first.char_indices().nth(MAX_TITLE_CHARS) {
            first.replace_range(end.., "…");
        }
        let more = match self.assertions.len() - 1 {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        format!(
            "Write `{first}`{more}{}",
            if self.depends_on_version { ", as UPPAAL 5 reads it" } else { "" }
        )
    }
}
