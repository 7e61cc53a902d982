//! Document symbols, workspace symbols and folding.

// The protocol's symbols have a deprecated field that must be given.
#![allow(deprecated)]

use irta_analysis::{Analysis, Cancellable, FoldKind, NameKind, OutlineItem};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    self as lsp, DocumentSymbol, DocumentSymbolResponse, FoldingRange, FoldingRangeKind, Location, Range,
    SymbolInformation, Url,
};

use crate::lsp::session::Session;
use crate::lsp::source::Source;
use crate::lsp::workers::Lane;

pub(in crate::lsp) async fn document_symbols(
    session: &Session,
    uri: &Url,
) -> Result<Option<DocumentSymbolResponse>> {
    let is_nested = session.abilities().nested_symbols;
    let job = session.job(Lane::Syntax);
    job.on(uri, move |snapshot, source| {
        let outline = snapshot.analysis.outline(&source.path)?;
        Ok(Some(if is_nested { nested(outline, source).into() } else { flat(&outline, None, source).into() }))
    })
    .await
}

pub(in crate::lsp) async fn workspace_symbols(
    session: &Session,
    query: String,
) -> Result<Vec<SymbolInformation>> {
    let job = session.job(Lane::Workspace).titled("Finding symbols");
    job.run(move |snapshot| {
        let mut symbols = Vec::new();
        for found in snapshot.analysis.workspace_symbols(&query)? {
            let location = snapshot.location(&found.place.path, found.place.range)?;
            symbols.extend(
                location.map(|location| information(found.name, found.name_kind, location, found.container)),
            );
        }
        Ok(symbols)
    })
    .await
}

pub(in crate::lsp) async fn folding(session: &Session, uri: &Url) -> Result<Vec<FoldingRange>> {
    let job = session.job(Lane::Syntax);
    job.on(uri, |snapshot, source| {
        let folds = snapshot.analysis.folds(&source.path)?.into_iter().map(|fold| {
            let Range { start, end } = source.range(fold.range);
            let (kind, end_line) = match fold.kind {
                // The line of the closing brace stays in sight.
                FoldKind::Block => (None, end.line.saturating_sub(1)),
                FoldKind::Comment => (Some(FoldingRangeKind::Comment), end.line),
                FoldKind::Imports => (Some(FoldingRangeKind::Imports), end.line),
            };
            FoldingRange { start_line: start.line, end_line, kind, ..FoldingRange::default() }
        });
        Ok(folds.filter(|fold| fold.start_line < fold.end_line).collect())
    })
    .await
}

/// The name and extent of each automaton in the file.
pub(super) fn automata(analysis: &Analysis, source: &Source) -> Cancellable<Vec<(String, Range)>> {
    let automata =
        analysis.outline(&source.path)?.into_iter().filter(|item| item.name_kind == NameKind::Automaton);
    Ok(automata.map(|item| (item.name, source.range(item.range))).collect())
}

fn nested(items: Vec<OutlineItem>, source: &Source) -> Vec<DocumentSymbol> {
    let symbol = |item: OutlineItem| DocumentSymbol {
        name: visible(item.name),
        detail: item.detail,
        kind: kind(item.name_kind),
        tags: None,
        deprecated: None,
        range: source.range(item.range),
        selection_range: source.range(item.name_range),
        children: (!item.children.is_empty()).then(|| nested(item.children, source)),
    };
    items.into_iter().map(symbol).collect()
}

fn flat(items: &[OutlineItem], container: Option<&String>, source: &Source) -> Vec<SymbolInformation> {
    let mut symbols = Vec::new();
    for item in items {
        symbols.push(information(
            item.name.clone(),
            item.name_kind,
            source.location(item.range),
            container.cloned(),
        ));
        symbols.extend(flat(&item.children, Some(&item.name), source));
    }
    symbols
}

fn information(
    name: String,
    of: NameKind,
    location: Location,
    container_name: Option<String>,
) -> SymbolInformation {
    SymbolInformation {
        name: visible(name),
        kind: kind(of),
        tags: None,
        deprecated: None,
        location,
        container_name,
    }
}

/// The protocol forbids a blank name, and VS Code drops the whole outline for one.
fn visible(name: String) -> String {
    if name.trim().is_empty() { format!("`{name}`") } else { name }
}

fn kind(kind: NameKind) -> lsp::SymbolKind {
    match kind {
        NameKind::Automaton => lsp::SymbolKind::CLASS,
        NameKind::Process => lsp::SymbolKind::MODULE,
        NameKind::Location => lsp::SymbolKind::ENUM_MEMBER,
        NameKind::Clock | NameKind::Stopwatch | NameKind::Local | NameKind::Parameter => {
            lsp::SymbolKind::VARIABLE
        }
        NameKind::Variable | NameKind::Field => lsp::SymbolKind::PROPERTY,
        NameKind::Constant => lsp::SymbolKind::CONSTANT,
        NameKind::Action => lsp::SymbolKind::FUNCTION,
        NameKind::Function => lsp::SymbolKind::METHOD,
        NameKind::Type => lsp::SymbolKind::STRUCT,
        NameKind::Assertion => lsp::SymbolKind::BOOLEAN,
    }
}
