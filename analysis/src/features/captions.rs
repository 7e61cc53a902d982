//! The labels of a diagram in the model's own text.

use irta_automata::routines::FlatModel;
use irta_automata::{Edge, EdgeRef, ProcessId};
use irta_program::tree::Span;
use irta_program::{
    Arrow, Captions, DeclarationKind, EdgeOrigin, Origins, Part, ProcessCaptions, ProcessOrigin, Titled,
};
use irta_syntax::SyntaxKind;
use irta_syntax::ast::declared_names;

use super::written::{Text, node_at};
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::lowering::{lowered, translate};

/// One of the flat edges that a written one becomes.
struct EdgeCopy<'a> {
    origin: &'a EdgeOrigin,
    edge: &'a Edge,
    stands_apart: bool,
}

/// `drawn` is the owner's model, perhaps with actions hidden. The copies of a written edge share an arrow,
/// except that one which `stands_apart` from the copy before it starts another.
pub(super) fn captions<'db>(
    db: &'db Db,
    owner: Definition<'db>,
    drawn: &FlatModel,
    stands_apart: &dyn Fn(EdgeRef) -> bool,
) -> Option<Captions> {
    let origins = &lowered(db, owner).as_ref()?.origins;
    let text = Text::of(db, owner);
    let process = |index: usize| {
        let origin = &origins.processes[index];
        let locations = origin.locations.iter().map(|it| origins.declaration(it.declaration).span);
        let copies = origin.edges.iter().zip(&drawn.processes[index].edges).enumerate();
        let copies = Vec::from_iter(copies.map(|(at, (origin, edge))| EdgeCopy {
            origin,
            edge,
            stands_apart: stands_apart(EdgeRef::new(index, at)),
        }));
        let arrows = copies
            .chunk_by(|first, second| first.origin.whole == second.origin.whole && !second.stands_apart)
            .map(|copies| arrow(&text, copies));
        ProcessCaptions {
            name: origin.title.to_string(),
            template: origin.template.to_string(),
            title: title(&text, origins, ProcessId::new(index)),
            locations: locations.map(|item| location(&text, item)).collect(),
            arrows: arrows.collect(),
            heading: heading(&text, origin),
        }
    };
    let of_kind = |kind| text.root.descendants().filter(move |node| node.kind() == kind);
    let channels = of_kind(SyntaxKind::Channels).map(|item| text.one_line(item.text_range()));
    // The sync lines that channels become follow those that are written.
    let titled = Titled::new(drawn, origins);
    let syncs = titled.syncs.iter().take(of_kind(SyntaxKind::Sync).count());
    Some(Captions {
        processes: (0..origins.processes.len()).map(process).collect(),
        legend: channels.chain(syncs.map(|sync| titled.text(titled.display_sync(sync)))).collect(),
    })
}

/// `Worker(1)`, or `Fast = Worker(2)`.
fn title(text: &Text, origins: &Origins, process: ProcessId) -> String {
    let declarations = origins.declarations.iter().filter(|it| it.kind == DeclarationKind::Process);
    let title = &origins.processes[process.index()].title;
    let mut own =
        declarations.filter(|it| title.starts_with(&*it.name) && it.parts.contains(&Part::Process(process)));
    let arguments = own.find_map(|it| clauses(text, it.span).find(|it| it.0 == SyntaxKind::Instance));
    arguments.map_or_else(|| title.to_string(), |(_, text)| format!("{title} {text}"))
}

/// `Worker(id)`, or `Gate` where there are no parameters.
fn heading(text: &Text, origin: &ProcessOrigin) -> String {
    let name = node_at(&text.root, translate::range(origin.name));
    let process = name.ancestors().find(|it| it.kind() == SyntaxKind::Process);
    let list = process.and_then(|it| it.children().find(|it| it.kind() == SyntaxKind::Parameters));
    let parameters = list.iter().flat_map(|list| list.children());
    let names = parameters.flat_map(|parameter| declared_names(&parameter).take(1));
    let names = Vec::from_iter(names.map(|name| name.text().to_owned()));
    let template = &origin.template;
    if names.is_empty() { template.to_string() } else { format!("{template}({})", names.join(", ")) }
}

fn clauses(text: &Text, item: Span) -> impl Iterator<Item = (SyntaxKind, String)> {
    let parts =
        node_at(&text.root, translate::range(item)).children().filter(|it| it.kind() != SyntaxKind::Block);
    parts.map(|clause| (clause.kind(), text.one_line(clause.text_range())))
}

fn location(text: &Text, item: Span) -> Vec<String> {
    let line =
        |(_, text): (_, String)| text.strip_prefix("invariant").unwrap_or(&text).trim_start().to_owned();
    clauses(text, item).map(line).collect()
}

fn arrow(text: &Text, copies: &[EdgeCopy]) -> Arrow {
    let mut actions: Vec<(Span, bool)> =
        copies.iter().map(|it| (it.origin.action, it.edge.label.is_none())).collect();
    actions.sort_unstable();
    actions.dedup_by(|later, earlier| later.0 == earlier.0 || later.1 && earlier.1);
    let action = |&(span, is_silent): &(Span, bool)| {
        if is_silent { "tau".to_owned() } else { text.one_line(translate::range(span)) }
    };
    let line = |(kind, text)| match kind {
        SyntaxKind::Actions => actions.iter().map(action).collect::<Vec<_>>().join(", "),
        _ => text,
    };
    Arrow {
        edges: copies.len(),
        label: clauses(text, copies[0].origin.whole).map(line).collect::<Vec<_>>().join("\n"),
    }
}
