//! Locations and edges.

use irta_program::element_indices;
use irta_program::tree::{
    Action, Direction, Edge, Expr, ExprKind, Item, ItemKind, Locations, Name, Quantifier, Stop,
};

use super::conditions::{Case, Condition, quantified};
use super::scopes::Scope;
use super::scopes::Translator;
use super::types::Shape;
use super::{Result, comments, unmatched};
use crate::export::uppaal::dialect::{
    Text, choice, conjunction_text, expr, indexed, named, number, rate, text, updates_text,
};
use crate::export::uppaal::document::{Location, Template, Transition};

impl Translator<'_> {
    /// Adds the locations and edges of the present scope.
    pub(super) fn graph(&mut self, template: &mut Template, all_accept: bool) -> Result<()> {
        let (scope, mut initial) = (self.here.scope, Vec::new());
        for item in self.scopes[scope].items {
            if let ItemKind::Locations(locations) = &item.kind {
                let invariant = self.within(scope, |this| this.invariant(locations))?;
                for name in &locations.names {
                    initial.extend(locations.initial.then_some(template.locations.len()));
                    template.locations.push(Location {
                        name: self.scopes[scope].locations[&name.text].1.clone(),
                        invariant: invariant.clone(),
                        comments: comments(item),
                        accepting: locations.accepting && !all_accept,
                        urgent: locations.urgent,
                        committed: locations.committed,
                    });
                }
            } else if let ItemKind::Edge(edge) = &item.kind {
                template.transitions.extend(self.within(scope, |this| this.transitions(item, edge))?);
            }
        }
        let [only] = initial[..] else { unmatched!("the several initial locations of `{}`", template.name) };
        template.initial = only;
        Ok(())
    }

    fn invariant(&mut self, locations: &Locations) -> Result<String> {
        let mut parts = Vec::new();
        if let Some(written) = &locations.invariant {
            parts.push(self.condition(written)?.invariant()?);
        }
        for (position, stop) in locations.stops.iter().enumerate() {
            if let Some(other) = locations.stops[..position]
                .iter()
                .find(|other| may_contradict(stop, other, &self.scopes[self.here.scope]))
            {
                unmatched!("stopping both `{}` and `{}` under conditions", other.clock, stop.clock);
            }
            let outer = self.here.locals.len();
            let (binders, clock) = (self.binders(&stop.binders)?, self.value(&stop.clock)?);
            let Some(Shape::Clock) = clock.shape() else { unmatched!("stopping all of `{}`", stop.clock) };
            let mut speed = number(0);
            if let Some(condition) = &stop.condition {
                let indices = index_list(&stop.clock);
                let is_index = |name: &Name| {
                    indices.iter().any(|it| matches!(&it.kind, ExprKind::Name(it) if it.text == name.text))
                };
                if !stop.binders.iter().all(|binder| is_index(&binder.name)) {
                    unmatched!("stopping `{}` under several conditions", stop.clock);
                }
                speed = choice(self.number(condition)?.expr, number(0), number(1));
            }
            parts.push(quantified(Quantifier::Forall, binders, rate(&clock.expr, speed)));
            self.here.locals.truncate(outer);
        }
        Ok(conjunction_text(parts))
    }

    fn transitions(&mut self, item: &Item, edge: &Edge) -> Result<Vec<Transition>> {
        let locations = &self.scopes[self.here.scope].locations;
        let [Some(source), Some(target)] =
            edge.ends.each_ref().map(|end| Some(locations.get(&end.as_ref()?.text)?.0))
        else {
            unmatched!("an edge with an error");
        };
        let selected = self.binders(&edge.binders)?;
        self.note_restriction(0);
        let guard = edge.guard.as_ref().map(|guard| self.condition(guard)).transpose()?;
        let cases = guard.unwrap_or(Condition::Plain(expr(ExprKind::Bool(true)))).cases()?;
        let mut updates = edge.resets.iter().map(|reset| self.reset(reset)).collect::<Result<Vec<_>>>()?;
        for update in &edge.updates {
            updates.extend(self.update(update)?);
        }
        let mut transitions = Vec::new();
        for action in &edge.actions {
            let synchronisation = self.synchronisation(action)?;
            transitions.extend(cases.iter().map(|Case { binders, parts }| Transition {
                source,
                target,
                select: Text::one_line(|page| page.binders(&[&selected[..], binders].concat())),
                guard: conjunction_text(parts.clone()),
                synchronisation: synchronisation.clone(),
                assignment: updates_text(&updates),
                comments: comments(item),
            }));
        }
        Ok(transitions)
    }

    fn synchronisation(&mut self, action: &Action) -> Result<String> {
        let Some(name) = &action.name else { return Ok(String::new()) };
        let (channel, sends) = match action.direction {
            Some(direction) => {
                (self.value(&expr(ExprKind::Name(name.clone())))?.expr, direction == Direction::Send)
            }
            None => (named(&self.channel_for(name, action.indices.len())), !self.observer),
        };
        let cell = action
            .indices
            .iter()
            .try_fold(channel, |array, index| Ok(indexed(array, self.number(index)?.expr)))?;
        Ok(text(&cell) + if sends { "!" } else { "?" })
    }

    /// A channel for an action that fires alone. An array of them spans the indices in use.
    fn channel_for(&mut self, action: &Name, depth: usize) -> String {
        let key = (action.text.clone(), depth);
        if !self.actions.contains_key(&key) {
            let used = self.model.actions.iter().filter_map(|flat| element_indices(flat, &action.text));
            let used = Vec::from_iter(used.filter(|indices| indices.len() == depth));
            let dimension = |level: usize| {
                let indices = || used.iter().map(|indices| indices[level]);
                match (indices().min().unwrap_or(0), indices().max().unwrap_or(0)) {
                    (0, last) => format!("[{}]", last + 1),
                    (first, last) => format!("[int[{first},{last}]]"),
                }
            };
            let dimensions: String = (0..depth).map(dimension).collect();
            let (kind, channel) = (if self.observer { "" } else { "broadcast " }, self.unique(&action.text));
            let declaration = format!("{kind}chan {channel}{dimensions};\n");
            self.actions.insert(key.clone(), (channel, declaration));
        }
        self.actions[&key].0.clone()
    }
}

fn index_list(mut cell: &Expr) -> Vec<&Expr> {
    let mut indices = Vec::new();
    while let ExprKind::Index(parts) = &cell.bare().kind {
        indices.push(parts[1].bare());
        cell = &parts[0];
    }
    indices.push(cell.bare());
    indices
}

/// Whether one could give a clock the rate 1 while the other gives it 0.
fn may_contradict(first: &Stop, second: &Stop, scope: &Scope<'_>) -> bool {
    let (own, other) = (index_list(&first.clock), index_list(&second.clock));
    let differ = |(own, other): (&&Expr, &&Expr)| matches!((&own.kind, &other.kind), (ExprKind::Number(own), ExprKind::Number(other)) if own != other);
    let is_same_array = own.last().map(ToString::to_string) == other.last().map(ToString::to_string);
    // A parameter may stand for any clock.
    let is_parameter =
        |array: &&Expr| matches!(&array.kind, ExprKind::Name(name) if scope.has_parameter(&name.text));
    let may_be_same = match is_same_array {
        true => !own.iter().zip(&other).any(differ),
        false => own.last().into_iter().chain(other.last()).any(is_parameter),
    };
    (first.condition.is_some() || second.condition.is_some()) && may_be_same
}
