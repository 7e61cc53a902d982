//! Completion.

use irta_analysis::{Completion, NameKind, Snippet};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::{
    CompletionItem, CompletionItemKind, CompletionItemLabelDetails, CompletionParams, InsertTextFormat,
    TextEdit,
};

use crate::lsp::session::Session;
use crate::lsp::source::Source;
use crate::lsp::workers::Lane;

pub(in crate::lsp) const TRIGGERS: [&str; 5] = [".", ">", "[", "(", " "];

pub(in crate::lsp) async fn complete(
    session: &Session,
    params: CompletionParams,
) -> Result<Vec<CompletionItem>> {
    let (at, abilities) = (params.text_document_position, session.abilities());
    let trigger = params.context.and_then(|context| context.trigger_character?.chars().next());
    loop {
        let items = session.job(Lane::Syntax).on(&at.text_document.uri, move |snapshot, source| {
            let (analysis, offset) = (&snapshot.analysis, source.offset(at.position));
            if matches!(trigger, Some(' ' | '>')) && !analysis.awaits_name(&source.path, offset)? {
                return Ok(Vec::new());
            }
            let snippets =
                if abilities.snippets { analysis.snippets(&source.path, offset)? } else { Vec::new() };
            let snippets = snippets.into_iter().enumerate().map(|(rank, it)| snippet_item(it, rank, source));
            let gap = if trigger == Some('>') { " " } else { "" };
            let words =
                analysis.completions(&source.path, offset)?.into_iter().map(|it| item(it, gap, source));
            let items = snippets.chain(words);
            Ok(items.map(|item| if abilities.label_details { described(item) } else { item }).collect())
        });
        match items.await {
            // Clients do not ask again while the user types on: they filter this answer.
            Err(error) if error.code == ErrorCode::ContentModified => {}
            items => return items,
        }
    }
}

/// VS Code shows `detail` only on the line that is selected.
fn described(item: CompletionItem) -> CompletionItem {
    let details = |description| CompletionItemLabelDetails { detail: None, description: Some(description) };
    CompletionItem { label_details: item.detail.clone().map(details), ..item }
}

fn snippet_item(
    Snippet { prefix, description, edit }: Snippet,
    rank: usize,
    source: &Source,
) -> CompletionItem {
    CompletionItem {
        label: prefix.to_owned(),
        kind: Some(CompletionItemKind::SNIPPET),
        detail: Some(description.to_owned()),
        sort_text: Some(format!("0{rank:02}")),
        insert_text_format: Some(InsertTextFormat::SNIPPET),
        text_edit: source.edits(vec![edit]).pop().map(Into::into),
        ..CompletionItem::default()
    }
}

/// `gap` goes before the text.
fn item(completion: Completion, gap: &str, source: &Source) -> CompletionItem {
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
        // Snippets come first, then names, then keywords.
        sort_text: Some(format!("{}{label}", 1 + u8::from(kind == CompletionItemKind::KEYWORD))),
        // What the user has typed may start with a backtick.
        filter_text: (edit.text != label).then(|| edit.text.clone()),
        text_edit: Some(TextEdit::new(source.range(edit.range), format!("{gap}{}", edit.text)).into()),
        label,
        kind: Some(kind),
        detail,
        ..CompletionItem::default()
    }
}
