//! `dead-edge`, with its cause where the text shows one.

use irta_automata::{EdgeRef, ProcessId};
use irta_program::tree::{Direction, Span};
use irta_program::{ChannelOrigin, DeclarationId, Origins};
use rustc_hash::FxHashSet;

use super::coverage::UnmetEdge;
use crate::features::instances::Family;
use crate::features::written::{Entry, edge_origin, quoted};
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::lowering::{source_map, translate};
use crate::results::layout::insert_after;
use crate::results::prose::listed;
use crate::{Code, Diagnostic, Fix, TextEdit, TextRange};

/// An edge that no process answers is dead whether or not the survey `is_complete`.
pub(super) fn diagnostics<'db>(
    db: &'db Db,
    definition: Definition<'db>,
    unmet: &[UnmetEdge],
    is_complete: bool,
) -> Vec<Diagnostic> {
    let map = source_map(db, definition);
    let origins = map.origins();
    let unanswered: FxHashSet<_> =
        origins.unanswered.iter().map(|it| (it.process, it.span, &*it.channel)).collect();
    let diagnostic = |edge: &UnmetEdge| {
        let silence = Silence::of(origins, &unanswered, &edge.copies);
        if !is_complete && silence.is_none() {
            return None;
        }
        let family = Family::of(origins, edge.processes[0]);
        let mut message = "no run takes this edge".to_owned();
        if let Some(action) = edge.action {
            message += &format!(" on `{}`", quoted(db, definition, action).replace('`', ""));
        }
        message += &family.within(&edge.processes, "any");
        let mut fixes = Vec::new();
        let is_dropped =
            || origins.processes[edge.processes[0].index()].dropped.iter().any(|it| it.0 == edge.whole);
        if let Some(silence) = silence {
            message += &format!(": {}", silence.describe(origins));
            fixes.extend(
                silence.channels().into_iter().filter_map(|channel| opening(db, definition, channel)),
            );
        } else if edge.copies.is_empty() && is_dropped() {
            message += ": its guard is false for every value of `for`";
        }
        let range = map.range(edge.action.unwrap_or(edge.whole));
        Some(Diagnostic {
            fixes,
            is_partial: edge.is_met_elsewhere,
            ..Diagnostic::new(Code::DeadEdge, range, message)
        })
    };
    unmet.iter().filter_map(diagnostic).collect()
}

/// Whether a dead edge there can have a fix.
pub(super) fn has_unanswered_at<'db>(db: &'db Db, definition: Definition<'db>, range: TextRange) -> bool {
    let map = source_map(db, definition);
    let actions: FxHashSet<Span> = map.origins().unanswered.iter().map(|it| it.span).collect();
    let mut edges = map.origins().processes.iter().flat_map(|process| &process.edges);
    !actions.is_empty()
        && edges.any(|it| actions.contains(&it.action) && map.range(it.whole).intersect(range).is_some())
}

/// The cells that an edge sends on and nobody receives, and the reverse.
struct Silence<'o> {
    sent: Vec<&'o ChannelOrigin>,
    awaited: Vec<&'o ChannelOrigin>,
}

impl<'o> Silence<'o> {
    /// `None` unless that is the matter with every copy.
    fn of(
        origins: &'o Origins,
        unanswered: &FxHashSet<(ProcessId, Span, &str)>,
        copies: &[EdgeRef],
    ) -> Option<Silence<'o>> {
        let (mut silence, mut seen) =
            (Silence { sent: Vec::new(), awaited: Vec::new() }, FxHashSet::default());
        for &at in copies {
            let origin = edge_origin(origins, at);
            let used = origin.channel?;
            let cell = &origins.channels[used.cell as usize];
            unanswered.contains(&(at.process, origin.action, &cell.flat)).then_some(())?;
            let cells =
                if used.direction == Direction::Send { &mut silence.sent } else { &mut silence.awaited };
            cells.extend(seen.insert((used.cell, used.direction)).then_some(cell));
        }
        (!copies.is_empty()).then_some(silence)
    }

    fn describe(&self, origins: &Origins) -> String {
        let clause = |(verb, cells): (&str, &[&ChannelOrigin])| {
            let first = cells.first()?.declaration;
            let declared = origins.declaration(first);
            let is_all =
                cells.len() == declared.parts.len() && cells.iter().all(|it| it.declaration == first);
            let titles = listed(cells.iter().map(|it| format!("`{}`", it.title)), "or");
            let names = if is_all && cells.len() > 1 { format!("`{}`", declared.name) } else { titles };
            Some(format!("{verb} on {names}"))
        };
        let clauses = [("receives", &*self.sent), ("sends", &*self.awaited)].into_iter().filter_map(clause);
        format!("no other process {}", clauses.collect::<Vec<_>>().join(", or "))
    }

    fn channels(&self) -> Vec<DeclarationId> {
        let mut channels: Vec<_> = self.sent.iter().chain(&self.awaited).map(|it| it.declaration).collect();
        channels.sort_unstable();
        channels.dedup();
        channels
    }
}

/// A channel that shares its declaration moves to one of its own.
fn opening<'db>(db: &'db Db, definition: Definition<'db>, channel: DeclarationId) -> Option<Fix> {
    let (map, text) = (source_map(db, definition), definition.file(db).text(db));
    let declared = map.origins().declaration(channel);
    let entry = Entry::at(&definition.fragment(db).root(), translate::range(declared.name_span))?;
    let (item, offset) = (map.range(declared.span), definition.range(db).start());
    let edits = if entry.is_alone() {
        vec![TextEdit::insert(item.start(), "open ")]
    } else {
        let kind = map.origins().channels.iter().find(|it| it.declaration == channel)?.kind;
        let line = text[..item.start().into()].rsplit(['\n', '\r']).next()?;
        let indent = &line[..line.len() - line.trim_start().len()];
        let (urgent, broadcast) =
            (if kind.urgent { "urgent " } else { "" }, if kind.broadcast { "broadcast " } else { "" });
        let own = format!("\n{indent}open {urgent}{broadcast}channel {}", &text[entry.range + offset]);
        vec![TextEdit::delete(entry.removal() + offset), insert_after(text, item.end(), &own)]
    };
    Some(Fix::new(
        format!("Make `{}` an open channel (an edge that nobody answers fires alone)", declared.name),
        edits,
    ))
}
