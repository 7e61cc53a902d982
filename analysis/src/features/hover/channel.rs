//! Hover on a channel.

use irta_automata::ProcessId;
use irta_program::tree::{ChannelKind, Direction};
use irta_program::{DeclarationId, DeclarationKind};
use rustc_hash::FxHashSet;

use super::{Page, Subject};
use crate::TextSize;
use crate::inputs::db::{Db, File};
use crate::inputs::items::{assertion_at, definition_at};
use crate::lowering::symbol::Symbol;
use crate::lowering::{claim, source_map};
use crate::results::prose::listed;

/// The channel that an action's name stands for at the offset, if it is one.
pub(super) fn declared<'db>(db: &'db Db, file: File, offset: TextSize, name: &str) -> Option<Symbol<'db>> {
    let asserted = || claim(db, assertion_at(db, file, offset)?).as_ref()?.subject.automaton(db);
    let around = definition_at(db, file, offset);
    let definition = around.or_else(asserted)?;
    let map = source_map(db, definition);
    let channels = (0..).map(DeclarationId).zip(&map.origins().declarations).filter(|(_, it)| {
        let is_visible = around.is_none() || map.range(it.visible).contains_inclusive(offset);
        it.kind == DeclarationKind::Channel && it.name == name && is_visible
    });
    Some(Symbol::Declared(definition, channels.max_by_key(|(_, it)| it.visible.start)?.0))
}

pub(super) fn page(subject: Subject, id: DeclarationId) -> Option<Page> {
    let origins = subject.origins;
    let ChannelKind { open, urgent, broadcast } =
        origins.channels.iter().find(|it| it.declaration == id)?.kind;
    let keywords = [("open ", open), ("urgent ", urgent), ("broadcast ", broadcast)];
    let keywords: String = keywords.into_iter().filter_map(|(word, given)| given.then_some(word)).collect();
    let mut page = Page::quoting(&format!("{keywords}channel {}", subject.shaped(origins.declaration(id))));
    let meanings = [
        (!broadcast, "a sender and one receiver move together"),
        (broadcast, "a sender never waits, and every process that can receive moves with it"),
        (urgent, "no time passes while it can fire"),
        (open, "an edge that no other process answers fires alone"),
    ];
    let meanings: Vec<&str> =
        meanings.into_iter().filter_map(|(given, meaning)| given.then_some(meaning)).collect();
    page.fact("Kind", meanings.join("; "));
    for (label, direction) in [("Sent by", Direction::Send), ("Received by", Direction::Receive)] {
        let takes_part = |process: &ProcessId| {
            let mut uses = origins.processes[process.index()].edges.iter().filter_map(|edge| edge.channel);
            uses.any(|it| it.direction == direction && origins.channels[it.cell as usize].declaration == id)
        };
        let processes: Vec<ProcessId> =
            (0..origins.processes.len()).map(ProcessId::new).filter(takes_part).collect();
        page.fact(
            label,
            if processes.is_empty() {
                "no process".to_owned()
            } else {
                by_family(&page, subject, &processes)
            },
        );
    }
    let unanswered: FxHashSet<&String> = origins.unanswered.iter().map(|it| &it.channel).collect();
    let cells = origins.channels.iter().filter(|it| it.declaration == id && unanswered.contains(&it.flat));
    let cells = listed(cells.map(|it| page.code(&it.title)), "and");
    if !cells.is_empty() {
        page.fact(
            "Unanswered",
            format!("an edge on {cells} has no partner in another process, and never fires"),
        );
    }
    Some(page)
}

/// "every `Worker` and `Lathe`"
fn by_family(page: &Page, subject: Subject, processes: &[ProcessId]) -> String {
    let body = |process: &ProcessId| subject.origins.processes[process.index()].declaration;
    let mut processes = processes.to_vec();
    processes.sort_by_key(body);
    let families = processes.chunk_by(|first, second| body(first) == body(second));
    listed(families.map(|some| page.text(subject.family(some[0]).naming(some, "every"))), "and")
}
