//! From a template and its arguments to a process.

use irta_automata::{ClockId, Comparison, Edge, Expr, LocationId, ProcessId};
use rustc_hash::FxHashSet;

use super::channels::Use;
use super::document::{Template, Transition};
use super::syntax::Declaration;
use super::system::{Member, Reader};
use crate::expr::constant;
use crate::import::ast::{Kind, Node, Quantifier};
use crate::import::condition::join;
use crate::import::effects::Branch;
use crate::import::report::{Result, refuse};
use crate::import::scope::{Binding, Scope, Storage, cell_count, indices_of};
use crate::names::element_name;

impl Reader<'_, '_> {
    /// `is_only` says that no other process has this template, so that its constants need no prefix.
    pub(super) fn process(&mut self, member: Member, is_only: bool, global: &Scope) -> Result<()> {
        let Member { name, template, arguments } = member;
        let size = template.locations.len() + template.transitions.len() + template.declarations.len();
        self.builder.spend(8 * size, template.at)?;
        let own_name = element_name(&name.0, &name.1);
        let process = self.builder.add_process(&own_name, template.at)?;
        let places: Vec<_> = template
            .locations
            .iter()
            .map(|location| self.builder.add_location(process, &location.name, location.at))
            .collect();

        let mut scope = global.inner();
        let prefix = if is_only { String::new() } else { format!("{own_name}_") };
        for (parameter, mut binding) in template.parameters.iter().zip(arguments) {
            let declarator = &parameter.declarator;
            if let Binding::Constant(value) = binding {
                let shape = self.shape(declarator, &scope)?;
                binding = if !shape.constant && is_assigned(template, &declarator.name) {
                    Binding::Object(self.object(declarator, Some(process), shape, &[value])?)
                } else if name.1.is_empty() && !matches!(value, Expr::Constant { .. }) {
                    Binding::Constant(
                        self.builder.add_constant(&format!("{prefix}{}", declarator.name), value),
                    )
                } else {
                    Binding::Constant(value)
                };
            }
            scope.declare(&declarator.name, binding, declarator.at)?;
        }
        self.declare_locals(template, process, &prefix, &mut scope)?;

        for (index, written) in template.locations.iter().enumerate() {
            self.builder.spend(written.comment.as_ref().map_or(0, String::len), template.at)?;
            let mut stops = Vec::new();
            let invariant =
                join(true, written.invariant.iter().map(|part| self.invariant(part, &scope, &mut stops)));
            let Some(invariant) = self.builder.defer(invariant)? else { continue };
            stops.sort_unstable();
            stops.dedup();
            let location = &mut self.builder.model.processes[process.index()].locations[index];
            (location.invariant, location.stops, location.comment) =
                (invariant, stops, written.comment.clone());
            (location.urgent, location.committed) = (written.urgent, written.committed);
            location.initial = index == template.initial;
        }
        for transition in &template.transitions {
            let added = self.transition(transition, process, &scope);
            self.builder.defer(added)?;
        }

        for (location, at) in template.locations.iter().zip(places) {
            // A location without a name is called by its id, which must not hide a variable from queries.
            if !(location.is_unnamed && scope.names.contains_key(&location.name)) {
                scope.names.insert(location.name.clone(), Binding::Location(at));
            }
        }
        self.builder.members.insert(name, scope.names);
        Ok(())
    }

    /// A constant whose type and value depend on no parameter is declared once, for all processes of the template.
    fn declare_locals(
        &mut self,
        template: &Template,
        process: ProcessId,
        prefix: &str,
        scope: &mut Scope,
    ) -> Result<()> {
        let mut varying: FxHashSet<&str> =
            template.parameters.iter().map(|given| &*given.declarator.name).collect();
        for declaration in &template.declarations {
            let varies = |name: &str| varying.contains(name);
            match declaration {
                Declaration::Variable(declarator, Some(initial))
                    if declarator.written.constant
                        && !declarator.mentions(&varies)
                        && !initial.mentions(&varies) =>
                {
                    if let Some(shared) = self.shared_constants.get(&declarator.at) {
                        scope.declare(&declarator.name, shared.clone(), declarator.at)?;
                        continue;
                    }
                    self.declare(declaration, Some(process), "", scope)?;
                    self.shared_constants.insert(declarator.at, scope.names[&declarator.name].clone());
                }
                Declaration::Typedef(declarator) if !declarator.mentions(&varies) => {
                    self.declare(declaration, Some(process), prefix, scope)?;
                }
                Declaration::Variable(declarator, _) | Declaration::Typedef(declarator) => {
                    varying.insert(&declarator.name);
                    self.declare(declaration, Some(process), prefix, scope)?;
                }
                _ => self.declare(declaration, Some(process), prefix, scope)?,
            }
        }
        Ok(())
    }

    /// The invariant without its rates. A clock whose rate is 0 goes to `stops`.
    fn invariant(&mut self, node: &Node, scope: &Scope, stops: &mut Vec<ClockId>) -> Result<Expr> {
        self.builder.spend(1, node.at)?;
        let (clock, rate) = match &node.kind {
            Kind::All(parts) => {
                return join(true, parts.iter().map(|part| self.invariant(part, scope, stops)));
            }
            Kind::Quantified(Quantifier::Forall, name, domain, body) => {
                let values = self.builder.values_of(domain, scope)?;
                return join(true, values.map(|value| self.invariant(body, &scope.with(name, value), stops)));
            }
            Kind::Compare(Comparison::Equal, left, rate) if let Kind::Rate(clock) = &left.kind => {
                (clock, rate)
            }
            Kind::Compare(Comparison::Equal, rate, right) if let Kind::Rate(clock) = &right.kind => {
                (clock, rate)
            }
            _ => return self.builder.invariant(node, scope),
        };
        let access = self.builder.access(clock, scope)?;
        let (Storage::Clock, Some(cell)) = (access.object.storage, access.fixed_cell()) else {
            refuse!(clock.at, "a rate is supported only for a clock with constant indices");
        };
        match constant(&self.builder.value(rate, scope)?) {
            Some(0) => {
                stops.push(ClockId::new(cell));
                self.builder.model.clocks[cell].stopwatch = true;
                self.builder.first_stop.get_or_insert(node.at);
            }
            Some(1) => {}
            _ => refuse!(rate.at, "a rate other than the constants 0 and 1 is not supported"),
        }
        Ok(Expr::Bool(true))
    }

    fn transition(&mut self, transition: &Transition, process: ProcessId, scope: &Scope) -> Result<()> {
        let domains = transition.selections.iter().map(|(_, written)| self.builder.values_of(written, scope));
        let domains = domains.collect::<Result<Vec<_>>>()?;
        self.builder.spend(cell_count(&domains).saturating_mul(1 + domains.len()), transition.at)?;
        let before = self.edge_count(process);
        for cell in 0..cell_count(&domains) {
            let mut selected = scope.inner();
            for ((name, _), value) in transition.selections.iter().zip(indices_of(&domains, cell)) {
                selected.names.insert(name.clone(), Binding::Constant(Expr::Int(value)));
            }
            self.edges(transition, process, &selected)?;
        }
        if self.edge_count(process) == before {
            let message = "this edge is left out of each process in which constants rule it out";
            self.builder.notes.add(transition.at, message);
        }
        Ok(())
    }

    /// The edges for one selection: one for each channel that the indices can choose.
    fn edges(&mut self, transition: &Transition, process: ProcessId, scope: &Scope) -> Result<()> {
        let guard = join(true, transition.guard.iter().map(|part| self.builder.condition(part, scope)))?;
        if guard == Expr::Bool(false) {
            return Ok(());
        }
        let mut branches = vec![Branch::default()];
        transition.updates.iter().try_for_each(|update| self.builder.assign(update, scope, &mut branches))?;
        let (source, target) = (LocationId::new(transition.source), LocationId::new(transition.target));
        let edge = |guard| Edge { source, target, guard, ..Edge::default() };

        let Some((channel, sends)) = &transition.channel else {
            return self.builder.add_edges(process, &edge(guard), &branches, transition.at);
        };
        let (at, access) = (channel.at, self.builder.access(channel, scope)?);
        match access.object.storage {
            Storage::Channel { urgent: true, .. } if guard.has_clocks() => {
                refuse!(at, "a clock guard on an urgent channel is not supported")
            }
            Storage::Channel { .. } => {}
            _ => refuse!(at, "expected a channel"),
        }
        for (selected, cell) in self.builder.cells(&access, &guard)? {
            let (first, guard) =
                (self.edge_count(process), Expr::all([self.builder.copy(&guard, at)?, selected]));
            self.builder.add_edges(process, &edge(guard), &branches, at)?;
            self.channels
                .add(cell, Use { process, sends: *sends, edges: first..self.edge_count(process), at });
        }
        Ok(())
    }

    fn edge_count(&self, process: ProcessId) -> usize {
        self.builder.model.processes[process.index()].edges.len()
    }
}

fn is_assigned(template: &Template, name: &str) -> bool {
    let is_name = |node: &Node| matches!(&node.without_indices().kind, Kind::Name(found) if found == name);
    let assigns = |node: &Node| matches!(&node.kind, Kind::Assign(_, target, _) if is_name(target));
    template.transitions.iter().flat_map(|transition| &transition.updates).any(|update| update.any(&assigns))
}
