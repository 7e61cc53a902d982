//! From channels to `sync` lines: one for each sender and receiver, or for each sender of a broadcast.

use irta_automata::{ActionId, Expr, Participant, ProcessId, Synchronisation, UniqueNames};
use rustc_hash::FxHashSet;

use super::Builder;
use super::expression::Value;
use super::limits::ITEM_COST;
use super::objects::{Object, Root, Selection};
use super::scope::Binding;
use crate::findings::{Problem, ProblemKind};
use crate::origins::{ChannelOrigin, Part, Unanswered};
use crate::spelling::element_name;
use crate::symbol::Role;
use crate::tree::{Action, ChannelKind, Direction, Name, Shaped, Span};
use crate::types::{Domain, Shape, Type, indexed};

#[derive(Default)]
pub(super) struct Channels {
    cells: Vec<Channel>,
    /// The flat names of the cells.
    pub(super) names: UniqueNames,
}

struct Channel {
    name: String,
    kind: ChannelKind,
    /// In the order of the processes.
    uses: Vec<Use>,
}

/// An edge that sends or receives.
struct Use {
    process: ProcessId,
    edge: usize,
    direction: Direction,
    span: Span,
}

impl<'p> Builder<'p> {
    pub(super) fn declare_channel(&mut self, shaped: &'p Shaped, kind: ChannelKind) -> Option<Object> {
        let (name, ty) = (&shaped.name, self.shaped(shaped, Some(Type::new(Shape::Channel)))?);
        if self.names.action_parameters.contains_key(&name.text) {
            let message = format!("`{}` is already declared, as a parameter", name.text);
            return self.report.refuse(ProblemKind::DuplicateName, name.span, message);
        }
        self.spend_on_names(ty.cells().into(), 4 * name.text.len() as u64, name.span)?;
        self.spend(u64::from(ty.cells()) * ITEM_COST / 2, name.span)?;
        let (first, declaration) = (self.channels.cells.len() as u32, self.declaration_of(name)?);
        for indices in Domain::combinations(&ty.runs("")[0].dimensions) {
            let wanted = element_name(&name.text, &indices);
            let flat = self.channels.names.fresh(&wanted);
            self.origins.ambiguous_actions.extend((flat != wanted && self.here.scope == 0).then_some(wanted));
            self.describe(name, Some(&ty), [Part::Action(flat.clone())]);
            self.origins
                .indexed_actions
                .extend((!indices.is_empty()).then(|| (name.text.clone(), flat.clone())));
            let title = indexed(&name.text, &indices);
            self.origins.channels.push(ChannelOrigin { declaration, title, flat: flat.clone(), kind });
            self.channels.cells.push(Channel { name: flat, kind, uses: Vec::new() });
        }
        Some(Object::new(&name.text, ty, Root::Numbered, first))
    }

    /// The channel, or array of them, that has this name here.
    pub(super) fn channel_named(&mut self, name: &Name) -> Option<Object> {
        // Without a channel, a name after `on` is an action, and nothing else is looked at.
        let is_declared = |scope| self.names.scope(scope).entries.contains_key(&name.text);
        if !is_declared(self.here.scope) && !is_declared(0) {
            return None;
        }
        let (symbol, Some(Binding::Object(object))) = self.look_up(name)? else { return None };
        let is_channel = *object.ty.element().shape() == Shape::Channel;
        is_channel.then(|| self.report.occurs(name.span, &symbol, Role::Read)).map(|()| object)
    }

    pub(super) fn indexed_channel(
        &mut self,
        object: Option<Object>,
        action: &'p Action,
        name: &Name,
    ) -> Option<Object> {
        action.indices.iter().fold(object, |array, index| {
            self.element(array.map(Value::Object), index, action.span, || name.text.to_string())
        })
    }

    /// The flat names of all the cells of a channel whose indices are constant.
    pub(super) fn channel_cells(&self, object: &Object) -> Vec<String> {
        let cells = &self.channels.cells[object.offset as usize..][..object.ty.cells() as usize];
        cells.iter().map(|channel| channel.name.clone()).collect()
    }

    /// The cells that `name[indices]!` or `?` can mean.
    pub(super) fn channel(&mut self, action: &'p Action) -> Option<Selection> {
        let Some(name) = &action.name else {
            return self.report.mistyped(action.span, "`tau` is not a channel");
        };
        let object = self.channel_named(name).or_else(|| match self.look_up(name) {
            Some((symbol, binding)) => {
                self.report.occurs(name.span, &symbol, Role::Read);
                self.report.mistyped(name.span, format!("`{}` is {}, not a channel", name.text, binding?.what()))
            }
            None if self.misplaced_action(name, "a channel") => None,
            None => {
                let is_channel = |binding: &Binding| {
                    matches!(binding, Binding::Object(object) if *object.ty.element().shape() == Shape::Channel)
                };
                self.unknown("channel", name, is_channel, &[])
            }
        });
        let object = self.indexed_channel(object, action, name)?;
        if let Shape::Array(domain, _) = object.ty.shape() {
            let message =
                format!("`{0}` is an array: name a channel, as in `{0}[{1}]`", name.text, domain.first);
            return self.report.mistyped(action.span, message);
        }
        self.selection(object, action.span)
    }

    /// Notes that the process's next edge uses the cell. `timed_guard` is its guard, if that tests a clock.
    pub(super) fn use_channel(
        &mut self,
        cell: u32,
        process: ProcessId,
        direction: Direction,
        action: &'p Action,
        timed_guard: Option<Span>,
    ) -> Option<()> {
        let channel = &mut self.channels.cells[cell as usize];
        if let Some(guard) = timed_guard.filter(|_| channel.kind.urgent) {
            let problem = Problem::new(
                ProblemKind::Type,
                action.span,
                "an edge on an `urgent channel` cannot test clocks",
            );
            self.report.report(problem.with_related(guard, "this guard tests a clock"));
            return None;
        }
        let edge = self.model.processes[process.index()].edges.len();
        channel.uses.push(Use { process, edge, direction, span: action.span });
        if self.actions.has_alphabet() {
            let name = channel.name.clone();
            let id = self.action_id(&name);
            self.actions.note_visible(Some(id), action);
        }
        Some(())
    }

    pub(super) fn connect_channels(&mut self) {
        let mut names = std::mem::take(&mut self.channels.names);
        let channels = std::mem::take(&mut self.channels.cells);
        if !channels.is_empty() {
            self.model.actions.iter().for_each(|action| names.reserve(action));
        }
        for channel in channels.iter().filter(|channel| !channel.uses.is_empty()) {
            self.globals.check_cancelled();
            self.connect(channel, &mut names);
        }
    }

    fn connect(&mut self, channel: &Channel, names: &mut UniqueNames) -> Option<()> {
        let (ChannelKind { open, urgent, broadcast }, action) = (channel.kind, self.action_id(&channel.name));
        let (senders, receivers) = self.label_edges(channel, action, names);
        let (label, per_receiver) = (Some(action), if broadcast { 1 } else { ITEM_COST / 2 });
        self.spend((senders.len() * receivers.len()) as u64 * per_receiver, channel.uses[0].span)?;
        for sender in &senders {
            let others = receivers.iter().copied().filter(|receiver| receiver.process != sender.process);
            let syncs = &mut self.automaton_mut().syncs;
            let mut add = |participants| syncs.push(Synchronisation { label, urgent, participants });
            if !broadcast {
                others.for_each(|receiver| add(vec![*sender, receiver]));
            } else if !receivers.is_empty() || urgent {
                add([*sender].into_iter().chain(others).collect());
            }
        }
        let is_answered = |used: &&Use| {
            let sends = used.direction == Direction::Send;
            let partners = if sends { &receivers } else { &senders };
            (sends && broadcast) || partners.iter().any(|partner| partner.process != used.process)
        };
        let unanswered: Vec<&Use> = channel.uses.iter().filter(|used| !is_answered(used)).collect();
        if open && broadcast && receivers.len() > 1 && !unanswered.is_empty() {
            // A broadcast from outside moves all its receivers at once.
            self.automaton_mut().syncs.push(Synchronisation {
                label,
                urgent: false,
                participants: receivers,
            });
            return Some(());
        }
        let mut noted = FxHashSet::default();
        for &Use { process, edge, direction, span } in unanswered {
            // No `sync` names such an edge, so it fires alone.
            let edge = &mut self.automaton_mut().processes[process.index()].edges[edge];
            edge.label = label;
            if !open {
                edge.guard = disabled(std::mem::take(&mut edge.guard));
                let unanswered = Unanswered { process, span, channel: channel.name.clone(), direction };
                self.origins.unanswered.extend(noted.insert((process, span)).then_some(unanswered));
            }
        }
        Some(())
    }

    /// Gives each edge its action, and returns the senders and the receivers. The action is the channel's
    /// own, unless the process uses the channel in both directions.
    fn label_edges(
        &mut self,
        channel: &Channel,
        own: ActionId,
        names: &mut UniqueNames,
    ) -> (Vec<Participant>, Vec<Participant>) {
        let (mut senders, mut receivers) = (Vec::new(), Vec::new());
        let mut directed = None;
        for uses in channel.uses.chunk_by(|first, second| first.process == second.process) {
            let has = |direction| uses.iter().any(|used| used.direction == direction);
            let (process, sends, receives) = (uses[0].process, has(Direction::Send), has(Direction::Receive));
            let [sending, receiving] = if sends && receives {
                let action = |suffix| self.action_id(&names.fresh(&format!("{}_{suffix}", channel.name)));
                *directed.get_or_insert_with(|| ["send", "receive"].map(action))
            } else {
                [own; 2]
            };
            let edges = &mut self.automaton_mut().processes[process.index()].edges;
            for used in uses {
                edges[used.edge].label =
                    Some(if used.direction == Direction::Send { sending } else { receiving });
            }
            senders.extend(sends.then_some(Participant { process, action: sending, optional: false }));
            let optional = channel.kind.broadcast;
            receivers.extend(receives.then_some(Participant { process, action: receiving, optional }));
        }
        (senders, receivers)
    }
}

/// `false && guard`, which still shows what the guard was.
fn disabled(guard: Expr) -> Expr {
    match guard {
        Expr::Bool(_) => Expr::Bool(false),
        Expr::And(parts) => Expr::And([Expr::Bool(false)].into_iter().chain(parts).collect()),
        other => Expr::And(vec![Expr::Bool(false), other]),
    }
}
