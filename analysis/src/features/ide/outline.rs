//! Document and workspace symbols.

use std::path::Path;

use irta_syntax::ast::{self, AstNode, Name};
use irta_syntax::{SyntaxKind as K, SyntaxNode};
use rowan::TextRange;

use super::signature::after_name;
use super::{FileRange, NameKind, SymbolKind};
use crate::inputs::db::{Db, File, files, parse};
use crate::results::prose::shortened;
use crate::{Analysis, Cancellable};

const MAX_WORKSPACE_SYMBOLS: usize = 1000;
const MAX_LABEL_CHARACTERS: usize = 80;

/// An entry in the tree of a file's declarations and assertions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OutlineItem {
    /// Never blank.
    pub name: String,
    /// What it declares.
    pub kind: SymbolKind,
    #[doc(hidden)]
    pub name_kind: NameKind,
    /// A few words to show beside the name.
    pub detail: Option<String>,
    /// The whole item.
    pub range: TextRange,
    /// The part of `range` to select when the entry is chosen.
    pub name_range: TextRange,
    /// What is declared inside it.
    pub children: Vec<OutlineItem>,
}

/// A declaration that a search through all files has found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorkspaceSymbol {
    /// Without the name of its container.
    pub name: String,
    /// What it declares.
    pub kind: SymbolKind,
    #[doc(hidden)]
    pub name_kind: NameKind,
    /// The automaton, `Automaton.Process` or record type that declares it.
    pub container: Option<String>,
    /// Where it is declared.
    pub place: FileRange,
}

impl Analysis {
    /// The file's declarations and assertions, as a tree. It starts no search.
    pub fn outline(&self, path: &Path) -> Cancellable<Vec<OutlineItem>> {
        self.with_file(path, outline)
    }

    /// The declarations whose names hold the letters of the query in order, in either case; shortest first.
    pub fn workspace_symbols(&self, query: &str) -> Cancellable<Vec<WorkspaceSymbol>> {
        self.with_db(|db| {
            let query = query.to_lowercase();
            let mut found = Vec::new();
            for file in files(db) {
                search(db, file, &query, outline(db, file), None, &mut found);
            }
            found.sort_by_key(|symbol| symbol.name.len());
            found.truncate(MAX_WORKSPACE_SYMBOLS);
            found
        })
    }
}

fn search(
    db: &Db,
    file: File,
    query: &str,
    items: Vec<OutlineItem>,
    container: Option<&str>,
    found: &mut Vec<WorkspaceSymbol>,
) {
    for OutlineItem { name, kind, name_kind, name_range, children, .. } in items {
        let mut letters = name.chars().flat_map(char::to_lowercase);
        if kind != SymbolKind::Assertion && query.chars().all(|wanted| letters.any(|letter| letter == wanted))
        {
            let (container, place) = (container.map(str::to_owned), FileRange::new(db, file, name_range));
            found.push(WorkspaceSymbol { name: name.clone(), kind, name_kind, container, place });
        }
        if !children.is_empty() {
            let inner = container.map_or(name.clone(), |outer| format!("{outer}.{name}"));
            search(db, file, query, children, Some(&inner), found);
        }
    }
}

fn outline(db: &Db, file: File) -> Vec<OutlineItem> {
    items_in(parse(db, file).tree().syntax())
}

fn items_in(container: &SyntaxNode) -> Vec<OutlineItem> {
    let mut items = Vec::new();
    for node in container.children() {
        let Some(kind) = kind_of(&node) else { continue };
        let range = node.text_range();
        if kind == NameKind::Assertion {
            items.extend(node.first_token().map(|word| leaf(label(&node), kind, range, word.text_range())));
            continue;
        }
        let names: Vec<Name> = ast::declared_names(&node).collect();
        if let [name] = names.as_slice() {
            let inner = node.children().find(|child| matches!(child.kind(), K::Block | K::RecordType));
            let children = inner.map(|inner| items_in(&inner)).unwrap_or_default();
            items.push(OutlineItem {
                detail: detail(&node),
                children,
                ..leaf(visible(name), kind, range, name.range())
            });
        } else {
            // Siblings with one range would look nested to an editor.
            items.extend(names.iter().map(|name| leaf(visible(name), kind, name.range(), name.range())));
        }
    }
    items
}

fn kind_of(node: &SyntaxNode) -> Option<NameKind> {
    Some(match node.kind() {
        K::Automaton => NameKind::Automaton,
        K::Assertion => NameKind::Assertion,
        K::Constant => NameKind::Constant,
        K::TypeAlias => NameKind::Type,
        K::Field => NameKind::Field,
        K::Int | K::Variable => NameKind::Variable,
        K::Clocks if node.first_token()?.text() == "stopwatch" => NameKind::Stopwatch,
        K::Clocks => NameKind::Clock,
        K::Alphabet | K::Sync | K::Channels => NameKind::Action,
        K::Function => NameKind::Function,
        K::Process => NameKind::Process,
        K::Locations => NameKind::Location,
        _ => return None,
    })
}

fn detail(node: &SyntaxNode) -> Option<String> {
    let child =
        |fits: fn(K) -> bool| node.children().find(|child| fits(child.kind())).map(|child| label(&child));
    match node.kind() {
        K::Automaton => child(|kind| kind == K::Operation)
            .or_else(|| after_name(node.clone()))
            .or_else(|| Some(ast::Automaton::cast(node.clone())?.timed()?.to_string())),
        K::Constant => child(K::is_expression),
        K::Function | K::Process => child(|kind| kind == K::Instance).or_else(|| after_name(node.clone())),
        _ => child(|kind| matches!(kind, K::NamedType | K::RangeType)),
    }
}

fn leaf(name: String, name_kind: NameKind, range: TextRange, name_range: TextRange) -> OutlineItem {
    OutlineItem {
        name,
        kind: name_kind.into(),
        name_kind,
        detail: None,
        range,
        name_range,
        children: Vec::new(),
    }
}

fn visible(name: &Name) -> String {
    if name.text().trim().is_empty() { format!("`{}`", name.text()) } else { name.text().to_owned() }
}

fn label(node: &SyntaxNode) -> String {
    shortened(&ast::one_line(node), MAX_LABEL_CHARACTERS)
}
