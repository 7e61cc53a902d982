//! Locations, with their invariants and the stopwatches that they stop.

use std::collections::BTreeMap;

use irta_automata::{ClockId, Expr, Location, LocationId, LocationRef, ProcessId};

use super::invariant::convex;
use super::limits::ITEM_COST;
use super::processes::Body;
use super::scope::Extent;
use super::{Builder, start_of};
use crate::findings::{Problem, ProblemKind};
use crate::number;
use crate::origins::{DeclarationKind, LocationOrigin, Part};
use crate::symbol::{Role, Symbol};
use crate::tree::{ItemKind, Locations, Span, Stop};

/// Each stopwatch with the conditions under which it stands still, in the order of the text.
type Stops = Vec<(ClockId, Vec<Expr>)>;

impl<'p> Builder<'p> {
    pub(super) fn declare_locations(
        &mut self,
        process: ProcessId,
        written: &Locations,
        extent: Extent,
        accepting: bool,
    ) {
        let &Locations { initial, urgent, committed, .. } = written;
        let marked = Location {
            initial,
            accepting: accepting || written.accepting,
            urgent,
            committed,
            ..Location::default()
        };
        let invariant = written.invariant.as_ref().map(|invariant| invariant.span);
        for name in &written.names {
            if let Some(&(_, first)) = self.names.locations[process.index()].get(&name.text) {
                self.report.duplicate::<()>(&name.text, name.span, self.origins.declaration(first).name_span);
                continue;
            }
            if self.spend_on_repeat(ITEM_COST, name.span).is_none() {
                return;
            }
            let declaration = self.declaration(name, DeclarationKind::Location, extent);
            self.report.occurs(name.span, &Symbol::Declared(declaration), Role::Declaration);
            let locations = &mut self.automaton_mut().processes[process.index()].locations;
            let location = LocationId::new(locations.len());
            locations.push(Location { name: name.text.to_string(), ..marked.clone() });
            self.names.to_mut().locations[process.index()].insert(name.text.clone(), (location, declaration));
            self.origins.processes[process.index()].locations.push(LocationOrigin { declaration, invariant });
            self.describe(name, None, [Part::Location(LocationRef { process, location })]);
        }
    }

    pub(super) fn define_locations(&mut self, body: &Body<'p>) {
        for item in body.items {
            let ItemKind::Locations(written) = &item.kind else { continue };
            if written.invariant.is_none() && written.stops.is_empty() {
                continue;
            }
            let is_intact = self.enter(item);
            let declared = written.names.iter().filter_map(|name| {
                let &(location, declaration) = self.names.locations[body.process.index()].get(&name.text)?;
                (self.declaration_of(name) == Some(declaration)).then_some(location)
            });
            let ids: Vec<LocationId> = declared.collect();
            let invariant = written.invariant.as_ref().and_then(|written| {
                let checked = convex(self.condition(written)?);
                let checked = checked.map_err(|why| self.report.error(ProblemKind::Type, written.span, why));
                checked.ok().filter(|it| is_intact && self.may_copy_to(it, written.span, ids.len()))
            });
            let stops = self.stops(&written.stops, item.span, ids.len());
            for location in ids {
                let at = LocationRef { process: body.process, location };
                let defined =
                    &mut self.automaton_mut().processes[at.process.index()].locations[location.index()];
                defined.invariant = invariant.clone().unwrap_or_default();
                defined.stops = stops.iter().map(|stop| stop.0).collect();
                for (clock, when) in stops.iter().filter(|stop| stop.1 != Expr::Bool(true)) {
                    self.routines_mut().stop_conditions.insert((at, *clock), when.clone());
                }
            }
        }
    }

    /// Whether the model may hold the condition once for each of `count` names.
    pub(super) fn may_copy_to(&mut self, condition: &Expr, span: Span, count: usize) -> bool {
        let mut size = 0_u64;
        if count > 1 {
            condition.walk(&mut |_| size += 1);
        }
        // What a quantifier adds is beyond the size of the text.
        let unrolled = size.saturating_sub(span.end.saturating_sub(span.start).into());
        self.spend(unrolled * count as u64, span).is_some() && self.may_copy(span, count)
    }

    fn stops(&mut self, written: &'p [Stop], span: Span, copies: usize) -> Vec<(ClockId, Expr)> {
        let (mut stops, mut positions) = (Stops::new(), BTreeMap::new());
        for stop in written {
            self.for_each_binding(&stop.binders, span, &mut |this| {
                for (clock, when) in this.stop(stop, copies).into_iter().flatten() {
                    let position = *positions.entry(clock).or_insert(stops.len());
                    stops.extend((position == stops.len()).then(|| (clock, Vec::new())));
                    stops[position].1.push(when);
                }
            });
        }
        let joined = stops.into_iter().map(|(clock, cases)| (clock, Expr::any(cases)));
        joined.filter(|stop| stop.1 != Expr::Bool(false)).collect()
    }

    fn stop(&mut self, stop: &'p Stop, copies: usize) -> Option<Vec<(ClockId, Expr)>> {
        let (span, object) = (stop.clock.span, self.clock(&stop.clock, "stopwatch"));
        let when = match &stop.condition {
            Some(written) => {
                let number = self.number(written)?.truth(&self.model);
                number::as_truth(self.flatten(number, written)?)
            }
            None => Expr::Bool(true),
        };
        let mut stopped = Vec::new();
        for (selected, clock) in self.selection(object?, span)? {
            let declared = &self.model.clocks[clock as usize];
            if !declared.stopwatch {
                let message = format!("`{}` is a clock: only a `stopwatch` can be stopped", declared.name);
                return self.report.mistyped(span, message);
            }
            let when = Expr::all([when.clone(), selected]);
            self.spend_on_repeat(copies as u64, span)?;
            self.may_copy_to(&when, span, copies).then_some(())?;
            stopped.push((ClockId(clock), when));
        }
        Some(stopped)
    }

    pub(super) fn check_initial_locations(&mut self) {
        for (process, origin) in self.model.processes.iter().zip(&self.origins.processes) {
            if process.locations.iter().any(|location| location.initial) {
                continue;
            }
            let name = origin.title.split('(').next().filter(|_| origin.title.ends_with(')'));
            let message = format!("`{}` has no initial location", name.unwrap_or(&origin.title));
            let mut problem = Problem::new(ProblemKind::NoInitialLocation, origin.name, message);
            let mut items = origin.locations.iter().map(|it| self.origins.declaration(it.declaration).span);
            if let Some(first) = items.next() {
                let name = &process.locations[0].name;
                let title = match items.next() == Some(first) {
                    false => format!("Make `{name}` initial"),
                    true => format!("Make `{name}` and those declared with it initial"),
                };
                problem = problem.with_fix(title, start_of(first), "initial ");
            }
            self.report.report(problem);
        }
    }
}
