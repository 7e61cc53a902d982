//! Document and workspace symbols.

use std::path::Path;

use irta_syntax::ast::{self, AstNode, Item, Member, Name};
use rowan::TextRange;

use super::{FileRange, SymbolKind};
use crate::inputs::db::{Db, File, files, parse};
use crate::results::prose::shortened;
use crate::{Analysis, Cancellable};

const MAX_WORKSPACE_SYMBOLS: usize = 1000;
const MAX_LABEL_CHARACTERS: usize = 80;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OutlineItem {
    /// Never blank.
    pub name: String,
    pub kind: SymbolKind,
    pub detail: Option<String>,
    pub range: TextRange,
    pub name_range: TextRange,
    pub children: Vec<OutlineItem>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorkspaceSymbol {
    pub name: String,
    pub kind: SymbolKind,
    /// The automaton, or `Automaton.Process`, that declares it.
    pub container: Option<String>,
    pub place: FileRange,
}

impl Analysis {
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
    for OutlineItem { name, kind, name_range, children, .. } in items {
        let mut letters = name.chars().flat_map(char::to_lowercase);
        if kind != SymbolKind::Assertion && query.chars().all(|wanted| letters.any(|letter| letter == wanted))
        {
            let (container, place) = (container.map(str::to_owned), FileRange::new(db, file, name_range));
            found.push(WorkspaceSymbol { name: name.clone(), kind, container, place });
        }
        if !children.is_empty() {
            let inner = container.map_or(name.clone(), |outer| format!("{outer}.{name}"));
            search(db, file, query, children, Some(&inner), found);
        }
    }
}

fn outline(db: &Db, file: File) -> Vec<OutlineItem> {
    parse(db, file).tree().items().filter_map(|item| file_item(&item)).collect()
}

fn file_item(item: &Item) -> Option<OutlineItem> {
    let range = item.range();
    Some(match item {
        Item::Import(_) => return None,
        Item::Constant(constant) => {
            let detail = constant.value().map(|value| one_line(&value));
            OutlineItem { detail, ..leaf(&constant.name()?, SymbolKind::Constant, range) }
        }
        Item::Automaton(automaton) => OutlineItem {
            detail: automaton
                .operation()
                .map(|it| one_line(&it))
                .or(automaton.timed().map(|it| it.to_string())),
            children: members(automaton.block()),
            ..leaf(&automaton.name()?, SymbolKind::Automaton, range)
        },
        Item::Assertion(assertion) => OutlineItem {
            name: one_line(assertion),
            kind: SymbolKind::Assertion,
            detail: None,
            range,
            name_range: assertion.syntax().first_token()?.text_range(),
            children: Vec::new(),
        },
    })
}

fn members(block: Option<ast::Block>) -> Vec<OutlineItem> {
    let mut items = Vec::new();
    for member in block.iter().flat_map(ast::Block::members) {
        let range = member.range();
        let (kind, names) = match &member {
            Member::Process(process) => {
                let item = process.name().map(|name| leaf(&name, SymbolKind::Process, range));
                items.extend(item.map(|item| OutlineItem { children: members(process.block()), ..item }));
                continue;
            }
            Member::Clocks(clocks) => {
                (SymbolKind::of_clock(clocks.stopwatch().is_some()), clocks.names().collect())
            }
            Member::Alphabet(alphabet) => (SymbolKind::Action, alphabet.names().collect()),
            Member::Int(int) => (SymbolKind::Integer, Vec::from_iter(int.name())),
            Member::Locations(locations) => (SymbolKind::Location, locations.names().collect()),
            Member::Sync(sync) => (SymbolKind::Action, Vec::from_iter(sync.name())),
            Member::Edge(_) => continue,
        };
        // Siblings with one range would look nested to an editor.
        let alone = names.len() == 1;
        items.extend(names.iter().map(|name| leaf(name, kind, if alone { range } else { name.range() })));
    }
    items
}

fn leaf(name: &Name, kind: SymbolKind, range: TextRange) -> OutlineItem {
    let text =
        if name.text().trim().is_empty() { format!("`{}`", name.text()) } else { name.text().to_owned() };
    OutlineItem { name: text, kind, detail: None, range, name_range: name.range(), children: Vec::new() }
}

fn one_line(node: &impl AstNode) -> String {
    let text = node.syntax().to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    shortened(&text, MAX_LABEL_CHARACTERS)
}
