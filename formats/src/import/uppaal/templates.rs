//! From a template to a process.

use std::rc::Rc;

use irta_program::tree::{
    self, Action, Comments, Direction, Edge, ExprKind, Item, ItemKind, Line, Locations, Process, ProcessBody,
    Variable,
};

use super::document::{Location, Part, Template, Transition};
use super::instances::{Definition, Formal};
use super::meta::EdgeAccess;
use super::system::{Reader, remark};
use crate::import::report::span;
use crate::import::syntax::ast::{Declaration, Node};
use crate::import::translate::effects::Effects;
use crate::import::translate::symbols::{Role, Sort, Storage, SymbolId};
use crate::import::translate::{Level, Nesting, build, is_missing, spread};

/// The letters of names that one `location` line lists.
const MAX_LISTED_LETTERS: usize = 60;

impl<'d> Reader<'d, '_> {
    pub(super) fn template(&mut self, template: &'d Template) -> Definition<'d> {
        let is_unreadable = |line: &Line<Part>| matches!(line.kind, Part::Unreadable);
        self.translator.is_incomplete |=
            template.is_unfinished || template.declarations.iter().any(is_unreadable);
        self.translator.scopes.enter(Nesting::Kept);
        let (formals, mut parameters) = self.parameters(&template.name, &template.parameters);
        let mut items = Vec::new();
        template.declarations.iter().for_each(|line| self.local(line, &mut items));

        // A location without a name is called by its id, which must not hide a variable from queries.
        let name_of = |location: &Location| {
            let is_hiding = location.is_unnamed && self.translator.scopes.is_taken(&location.name);
            let name =
                if is_hiding { self.translator.scopes.fresh(&location.name) } else { location.name.clone() };
            self.translator.symbol(&name, location.at, Role::Location, Sort::Bool)
        };
        let ids: Vec<SymbolId> = template.locations.iter().map(name_of).collect();
        let (mut locations, mut edges) = (Vec::new(), Vec::new());
        for (index, (location, &id)) in template.locations.iter().zip(&ids).enumerate() {
            self.location(location, id, index == template.initial, &mut locations);
        }
        for transition in template.transitions.iter().filter(|_| !template.is_unfinished) {
            edges.push(self.edge(transition, &ids, &mut items));
        }
        let copies: Vec<Item> =
            formals.iter().zip(&mut parameters).filter_map(|(formal, it)| self.copy(formal, it)).collect();
        items.splice(..0, copies);
        items.extend(locations.into_iter().chain(edges));

        let mut members = self.translator.scopes.leave();
        members.extend(ids.iter().map(|&id| (self.translator[id].name.text.to_string(), id)));
        let name = self.translator.declared_name(&self.name_of(&template.name), template.at);
        let process = Process { name, accepting: false, parameters, body: ProcessBody::Items(items) };
        let comments = Comments { above: template.comments.clone(), ..Comments::default() };
        let items = vec![build::commented(ItemKind::Process(process), template.at, comments)];
        Definition { items, parameters: formals, instantiates: None, members: Rc::new(members) }
    }

    fn local(&mut self, line: &Line<Part>, items: &mut Vec<Item>) {
        let at = line.span.start as usize;
        match &line.kind {
            Part::Declaration(Declaration::Comment) => items.extend(remark(line)),
            Part::Declaration(declaration) => {
                let first = items.len();
                items.extend(
                    self.translator.items(declaration, Level::Template).into_iter().map(|(_, item)| item),
                );
                spread(line.comments.as_deref(), &mut items[first..]);
            }
            Part::Template(_) | Part::Instance(_) => {
                self.translator.obstruct(at, "a template cannot instantiate another")
            }
            Part::System { .. } => self.translator.obstruct(at, "a template cannot hold the `system` line"),
            Part::Unreadable => {}
        }
    }

    /// A parameter of the result is constant, so one that the template assigns becomes a variable's initial value.
    fn copy(&mut self, formal: &Formal, parameter: &mut tree::Parameter) -> Option<Item> {
        let (symbol, at) = (&self.translator[formal.id], formal.written.declarator.at);
        if !symbol.is_assigned || !matches!(symbol.role, Role::Variable(Storage::State)) {
            return None;
        }
        let wanted = format!("initial_{}", symbol.name.text);
        let (declarator, name) = (parameter.declarator.clone(), self.translator.scopes.fresh(&wanted));
        parameter.declarator.shaped.name = self.translator.declared_name(&name, at);
        let variable = Variable { declarator, initial: Some(build::named(&name, at)), is_int: false };
        Some(Line::new(ItemKind::Variable(variable), span(at)))
    }

    fn location(&mut self, location: &Location, id: SymbolId, initial: bool, items: &mut Vec<Item>) {
        let Location { urgent, committed, at, .. } = *location;
        let (name, mut stops) = (self.translator[id].name.clone(), Vec::new());
        let parts = location.invariant.iter().filter_map(|part| self.invariant(part, &mut stops));
        let invariant = build::joined(true, Vec::from_iter(parts));
        let own =
            Locations { names: vec![name], initial, accepting: false, urgent, committed, invariant, stops };
        let is_bare = |line: &Locations| line.invariant.is_none() && line.stops.is_empty() && !line.initial;
        if let Some(Line { kind: ItemKind::Locations(earlier), comments: None, .. }) = items.last_mut()
            && is_bare(earlier)
            && is_bare(&own)
            && location.comments == Comments::default()
            && (earlier.urgent, earlier.committed) == (urgent, committed)
            && earlier.names.iter().chain(&own.names).map(|name| name.text.len() + 2).sum::<usize>()
                <= MAX_LISTED_LETTERS
        {
            return earlier.names.extend(own.names);
        }
        items.push(build::commented(ItemKind::Locations(own), at, location.comments.clone()));
    }

    fn edge(&mut self, transition: &Transition, locations: &[SymbolId], functions: &mut Vec<Item>) -> Item {
        let (at, depth) = (transition.at, self.translator.scopes.depth());
        let end = |index: usize| Some(build::name(&self.translator[*locations.get(index)?].name.text, at));
        let ends = [transition.source, transition.target].map(end);
        let mut edge = Edge { ends, actions_clause: span(at), ..Edge::default() };
        self.translator.scopes.enter(Nesting::Kept);
        for binder in &transition.selections {
            edge.binders.push(self.translator.binder(binder, |domain| Role::Selected(domain.clone())));
        }
        edge.guard = self.translator.condition(&transition.guard, &mut self.accesses.tested);
        let (action, channel) = match &transition.channel {
            Some((channel, direction)) => self.action(channel, *direction),
            None => (Some(Action { span: span(at), ..Action::default() }), None),
        };
        edge.actions.extend(action);
        let effects: Effects = self
            .translator
            .updates(&mut edge, (functions, depth), |it, steps| it.assignments(&transition.updates, steps));
        self.translator.scopes.leave();
        self.accesses.edges.push(EdgeAccess { channel, effects });
        let broken = edge.actions.is_empty() || transition.touches_branchpoint();
        Line { broken, ..build::commented(ItemKind::Edge(edge), at, transition.comments.clone()) }
    }

    fn action(
        &mut self,
        channel: &Node,
        direction: Direction,
    ) -> (Option<Action>, Option<(SymbolId, Direction)>) {
        let value = self.translator.pure(channel);
        self.accesses.tested.then(&value.effects);
        let (mut array, mut indices) = (&value.expr, Vec::new());
        while let ExprKind::Index(pair) = &array.kind {
            indices.insert(0, pair[1].clone());
            array = &pair[0];
        }
        if let (ExprKind::Name(name), Sort::Channel(_), Some(place)) =
            (&array.kind, &value.sort, &value.place)
        {
            let action = Action {
                name: Some(name.clone()),
                indices,
                direction: Some(direction),
                span: span(channel.at),
            };
            return (Some(action), Some((place.root, direction)));
        }
        if !is_missing(array) {
            self.translator.obstruct(channel.at, "expected a channel");
        }
        (None, None)
    }
}
