//! Completion.

use irta_analysis::{Completion, NameKind};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::{CompletionItem, CompletionItemKind, CompletionParams, TextEdit};

use crate::lsp::session::Session;
use crate::lsp::source::Source;
use crate::lsp::workers::Lane;

pub(in crate::lsp) const TRIGGERS: [&str; 4] = [".", ">", "[", "("];

pub(in crate::lsp) async fn complete(
    session: &Session,
    params: CompletionParams,
) -> Result<Vec<CompletionItem>> {
    let at = params.text_document_position;
    loop {
        let items = session.job(Lane::Syntax).on(&at.text_document.uri, move |snapshot, source| {
            let found = snapshot.analysis.completions(&source.path, source.offset(at.position))?;
            Ok(found.into_iter().map(|completion| item(completion, source)).collect())
        });
        match items.await {
            // Clients do not ask again while the user types on: they filter this answer.
            Err(error) if error.code == ErrorCode::ContentModified => {}
            items => return items,
        }
    }
}

fn item(completion: Completion, source: &Source) -> CompletionItem {
    let kind = match completion.name_kind {
        None | Some(NameKind::Assertion) => CompletionItemKind::KEYWORD,
        Some(NameKind::Automaton) => CompletionItemKind::CLASS,
        Some(NameKind::Process) => CompletionItemKind::MODULE,
        Some(NameKind::Location) => CompletionItemKind::ENUM_MEMBER,
        Some(NameKind::Clock | NameKind::Stopwatch | NameKind::Local | NameKind::Parameter) => {
            CompletionItemKind::VARIABLE
        }
        Some(NameKind::Variable | NameKind::Field) => CompletionItemKind::PROPERTY,
        Some(NameKind::Constant) => CompletionItemKind::CONSTANT,
        Some(NameKind::Action) => CompletionItemKind::FUNCTION,
        Some(NameKind::Function) => CompletionItemKind::METHOD,
        Some(NameKind::Type) => CompletionItemKind::STRUCT,
    };
    let Completion { label, edit, detail, .. } = completion;
    CompletionItem {
        // Names come before keywords.
        sort_text: Some(format!("{}{label}", u8::from(kind == CompletionItemKind::KEYWORD))),
        // What the user has typed may start with a backtick.
        filter_text: (edit.text != label).then(|| edit.text.clone()),
        text_edit: Some(TextEdit::new(source.range(edit.range), edit.text).into()),
        label,
        kind: Some(kind),
        detail,
        ..CompletionItem::default()
    }
}
