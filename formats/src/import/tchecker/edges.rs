//! Edges and `sync` lines.

use irta_program::tree::{Action, Comments, Edge, ExprKind, ItemKind, Locations, Participant, Sync};
use rustc_hash::FxHashSet;

use super::declarations::{Declaration, Field};
use super::read::Reader;
use super::statements::sequence;
use crate::import::constants::truth;
use crate::import::report::{Result, refuse, span};
use crate::import::translate::Nesting;
use crate::import::translate::build::{self, commented};
use crate::import::translate::effects::Effects;

fn action(name: Option<&str>, at: usize) -> Action {
    Action { name: name.map(|name| build::name(name, at)), span: span(at), ..Action::default() }
}

impl<'a> Reader<'a, '_> {
    /// It is seen as the event of its first participant that is not `tau`.
    pub(super) fn sync(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        let (mut label, mut participants, mut named) = (None, Vec::new(), FxHashSet::default());
        for field in &declaration.fields {
            let [owner, mut event] = field.split('@').collect::<Vec<_>>()[..] else {
                refuse!(field.at, "expected `PROCESS@EVENT`");
            };
            let optional = event.text.ends_with('?');
            event.text = event.text.strip_suffix('?').unwrap_or(event.text).trim_end();
            let (index, visible) = (self.process(owner)?, self.event(event)?);
            if !named.insert(index) {
                refuse!(field.at, "a `sync` can name a process only once");
            }
            let process = &mut self.processes[index];
            process.synchronises_tau |= visible.is_none();
            process.weak.extend(optional.then_some(event.text));
            label = label.or(visible);
            let name = visible.unwrap_or_else(|| {
                self.synchronised_tau.get_or_insert_with(|| self.events.fresh("tau_sync"))
            });
            participants.push(Participant {
                process: build::name(owner.text, owner.at),
                arguments: Vec::new(),
                action: action(Some(name), event.at),
                optional,
                span: span(field.at),
            });
        }
        let at = declaration.keyword.at;
        if participants.is_empty() {
            refuse!(at, "expected `sync:PROCESS@EVENT:PROCESS@EVENT`");
        }
        let sync = Sync { urgent: false, action: action(label, at), participants };
        self.syncs.push(commented(ItemKind::Sync(sync), at, declaration.comments.clone()));
        Ok(())
    }

    pub(super) fn edge(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        let [owner, source, target, event] = declaration.exactly("PROCESS:SOURCE:TARGET:EVENT")?;
        let (index, at) = (self.process(owner)?, declaration.keyword.at);
        for end in [source, target] {
            if !self.processes[index].places.contains_key(end.name()?) {
                refuse!(end.at, "the location `{}` is not declared in this process", end.text);
            }
        }
        let visible = self.event(event)?;
        let label =
            visible.or(self.synchronised_tau.as_deref().filter(|_| self.processes[index].synchronises_tau));
        let (parts, blocks) =
            (self.conditions(declaration, "provided")?, self.parse(declaration, "do", sequence)?);
        let mut edge = Edge {
            ends: [source, target].map(|end| Some(build::name(end.text, end.at))),
            actions: vec![action(label, event.at)],
            actions_clause: span(event.at),
            guard: self.translator.condition(&parts, &mut Effects::default()),
            ..Edge::default()
        };
        let mut is_blocking = false;
        if let Some(guard) = edge.guard.as_ref().filter(|_| self.processes[index].weak.contains(event.text)) {
            match truth(guard) {
                Some(truth) => is_blocking = !truth,
                None => self.translator.notes.add(
                    at,
                    "TChecker refuses a guard on a weakly synchronised event; here the process stays out where it is false",
                ),
            }
        }
        if is_blocking {
            // TChecker makes a weak participant join wherever it has an edge, so a false guard blocks the whole
            // step. Here it would only keep the participant out.
            (edge.guard, edge.ends[1]) = (None, Some(build::name(&self.dead_end(index, at), at)));
        } else {
            self.translator.updates(
                &mut edge,
                (&mut self.processes[index].functions, 0),
                |translator, steps| {
                    blocks.iter().for_each(|block| {
                        translator.scoped(Nesting::Merged, |it| it.statements(block, steps))
                    });
                },
            );
        }
        self.processes[index].edges.push(commented(ItemKind::Edge(edge), at, declaration.comments.clone()));
        Ok(())
    }

    fn dead_end(&mut self, index: usize, at: usize) -> String {
        let process = &mut self.processes[index];
        let name = process.dead_end.get_or_insert_with(|| {
            let name = process.places.keys().collect::<irta_automata::UniqueNames>().fresh("blocked");
            let (names, invariant) = (
                vec![self.translator.declared_name(&name, at)],
                Some(build::expr(ExprKind::Bool(false), at)),
            );
            let line = Locations { names, accepting: true, invariant, ..Locations::default() };
            let above = vec!["Never entered: an edge to here blocks its sync.".into()];
            process.locations.push(commented(
                ItemKind::Locations(line),
                at,
                Comments { above, ..Comments::default() },
            ));
            name
        });
        name.clone()
    }

    /// `None` for `tau`.
    fn event(&mut self, field: Field<'a>) -> Result<Option<&'a str>> {
        if !self.events.contains(field.name()?) {
            refuse!(field.at, "the event `{}` is not declared", field.text);
        }
        self.used_events.insert(field.text);
        Ok((field.text != "tau").then_some(field.text))
    }
}
