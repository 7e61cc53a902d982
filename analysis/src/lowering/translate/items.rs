//! Automata, and what they and their processes hold.

use irta_program::tree::{
    Automaton, ChannelKind, Edge, ItemKind, Locations, Parameter, Participant, Process, ProcessBody, Stop,
    Sync,
};
use irta_syntax::SyntaxKind as K;

use super::expressions::{is_action, missing};
use super::{Part, Translator};

/// Whether the word is among the keywords that the node starts with.
fn is_marked(node: Part, word: &str) -> bool {
    node.children().take_while(|part| part.kind == K::Keyword).any(|part| part.text() == word)
}

impl Translator<'_> {
    pub(super) fn automaton(&mut self, node: Part) -> Option<Automaton> {
        let name = node.children().find(|part| part.kind == K::Name)?.name();
        let items = self.lines(node.children().find(|part| part.kind == K::Block)?, Self::item);
        Some(Automaton {
            name,
            timed: is_marked(node, "timed"),
            accepting: is_marked(node, "accepting"),
            parameters: self.heading(node),
            items,
        })
    }

    /// The parameters of an automaton.
    pub(super) fn heading(&mut self, node: Part) -> Vec<Parameter> {
        node.children()
            .find(|part| part.kind == K::Parameters)
            .map(|it| self.parameters(it))
            .unwrap_or_default()
    }

    /// `None` for skipped text, and for a declaration that has no name yet.
    pub(super) fn item(&mut self, node: Part) -> Option<ItemKind> {
        Some(match node.kind {
            K::Edge => ItemKind::Edge(self.edge(node)),
            K::Locations => ItemKind::Locations(self.locations(node)),
            K::Constant => ItemKind::Constant(self.declared(node)?.constant()),
            K::TypeAlias => ItemKind::Type(self.declared(node)?.declarator()),
            K::Variable | K::Int => ItemKind::Variable(self.declared(node)?.variable(node.kind == K::Int)),
            K::Clocks => {
                ItemKind::Clocks { stopwatch: is_marked(node, "stopwatch"), names: self.shaped_names(node) }
            }
            K::Channels => {
                let [open, urgent, broadcast] = ["open", "urgent", "broadcast"].map(|it| is_marked(node, it));
                ItemKind::Channels(ChannelKind { open, urgent, broadcast }, self.shaped_names(node))
            }
            K::Function => ItemKind::Function(self.function(node)?),
            K::Process => ItemKind::Process(self.process(node)?),
            K::Alphabet => ItemKind::Alphabet(self.actions(node)),
            K::Sync => ItemKind::Sync(self.sync(node)?),
            _ => return None,
        })
    }

    fn process(&mut self, node: Part) -> Option<Process> {
        let (mut name, mut parameters, mut body) = (None, Vec::new(), None);
        for part in node.children() {
            match part.kind {
                K::Name => name = Some(part.name()),
                K::Parameters => parameters = self.parameters(part),
                K::Block if name.is_some() => body = Some(ProcessBody::Items(self.lines(part, Self::item))),
                K::Instance => body = self.instance(part),
                _ => {}
            }
        }
        let body = body.unwrap_or(ProcessBody::Items(Vec::new()));
        Some(Process { name: name?, accepting: is_marked(node, "accepting"), parameters, body })
    }

    fn instance(&mut self, node: Part) -> Option<ProcessBody> {
        let mut parts = node.children().skip(1);
        let template = parts.next()?.name();
        Some(ProcessBody::Instance(template, parts.next().map(|it| self.exprs(it)).unwrap_or_default()))
    }

    fn locations(&mut self, node: Part) -> Locations {
        let mut locations = Locations::default();
        for part in node.children() {
            match (part.kind, part.text()) {
                (K::Keyword, "initial") => locations.initial = true,
                (K::Keyword, "accepting") => locations.accepting = true,
                (K::Keyword, "urgent") => locations.urgent = true,
                (K::Keyword, "committed") => locations.committed = true,
                (K::Name, _) => locations.names.push(part.name()),
                (K::Invariant, _) => _ = locations.invariant.get_or_insert_with(|| self.inner(part)),
                (K::Stops, _) => {
                    let stops = part.children().filter(|stop| matches!(stop.kind, K::Name | K::Stop));
                    locations.stops.extend(stops.map(|stop| self.stop(stop)));
                }
                _ => {}
            }
        }
        locations.names.shrink_to_fit();
        locations
    }

    fn stop(&mut self, written: Part) -> Stop {
        let mut stop = Stop { binders: Vec::new(), clock: missing(written.span), condition: None };
        for part in written.children() {
            match part.kind {
                K::Binders => stop.binders = self.binders(part),
                K::Guard => stop.condition = Some(self.inner(part)),
                _ => stop.clock = self.expr(part),
            }
        }
        stop
    }

    fn edge(&mut self, node: Part) -> Edge {
        let mut edge = Edge { actions_clause: node.end(), ..Edge::default() };
        for part in node.children() {
            match part.kind {
                K::Name => edge.ends[usize::from(edge.ends[0].is_some())] = Some(part.name()),
                K::Binders => edge.binders.extend(self.binders(part)),
                K::Actions => (edge.actions, edge.actions_clause) = (self.actions(part), part.span),
                K::Guard => _ = edge.guard.get_or_insert_with(|| self.inner(part)),
                K::Resets => (edge.resets, edge.resets_clause) = (self.resets(part), Some(part.span)),
                K::Updates => {
                    let updates = part.children().filter(|update| update.kind == K::Update);
                    edge.updates.extend(updates.map(|update| self.update(update)));
                }
                _ => {}
            }
        }
        // Most lists have one element, and a vector that grew has room for four.
        edge.actions.shrink_to_fit();
        edge.resets.shrink_to_fit();
        edge.updates.shrink_to_fit();
        edge
    }

    fn sync(&mut self, node: Part) -> Option<Sync> {
        let (mut action, mut participants) = (None, Vec::new());
        for part in node.children() {
            if part.kind == K::Participant {
                participants.extend(self.participant(part));
            } else if is_action(part) {
                action = Some(self.action(part));
            }
        }
        Some(Sync { urgent: is_marked(node, "urgent"), action: action?, participants })
    }

    fn participant(&mut self, node: Part) -> Option<Participant> {
        let mut parts = node.children();
        let process = parts.next()?.name();
        let (mut arguments, mut action, mut optional) = (Vec::new(), None, false);
        for part in parts {
            match part.kind {
                K::Arguments => arguments = self.exprs(part),
                K::Name | K::Action => action = Some(self.action(part)),
                K::Question => optional = true,
                _ => {}
            }
        }
        Some(Participant { process, arguments, action: action?, optional, span: node.span })
    }
}
