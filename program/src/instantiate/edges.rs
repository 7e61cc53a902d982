//! Edges. One with an error is left out of the model.

use irta_automata::{ClockId, Edge, Expr, Label, ProcessId};
use rustc_hash::FxHashSet;

use super::Builder;
use super::limits::ITEM_COST;
use super::objects::Selection;
use super::processes::Body;
use super::scope::{Binding, State};
use super::updates::Effect;
use crate::origins::{ChannelUse, EdgeOrigin};
use crate::tree::{self, Action, Direction, Item, ItemKind, Reset, Span};

/// What an edge fires on.
enum Trigger {
    Action(Label),
    Channel(Direction, Selection),
}

impl<'p> Builder<'p> {
    pub(super) fn edges(&mut self, body: &Body<'p>) {
        for item in body.items {
            let ItemKind::Edge(edge) = &item.kind else { continue };
            self.globals.check_cancelled();
            self.enter(item);
            self.for_each_binding(&edge.binders, item.span, &mut |this| {
                let added = this
                    .spend_on_repeat(ITEM_COST, item.span)
                    .and_then(|()| this.edge(body.process, item, edge));
                this.report.findings.failed |= added.is_none();
            });
        }
    }

    fn edge(&mut self, process: ProcessId, item: &Item, written: &'p tree::Edge) -> Option<()> {
        let ends = written.ends.each_ref().map(|name| {
            name.as_ref().and_then(|name| Some((self.location(process, name)?.location, name.span)))
        });
        let guard = written.guard.as_ref().map_or(Some(Expr::default()), |guard| self.condition(guard));
        let is_dead = guard == Some(Expr::Bool(false));
        let mut origin = EdgeOrigin {
            whole: item.span,
            actions: written.actions_clause,
            guard: written.guard.as_ref().map(|guard| guard.span),
            reset_clause: written.resets_clause,
            is_ruled_out: is_dead,
            ..EdgeOrigin::default()
        };
        let mut edge = Edge::default();
        let (triggers, effects) = self.unless_dead(is_dead, |this| {
            let triggers: Vec<_> =
                written.actions.iter().map(|action| this.trigger(process, action)).collect();
            (triggers, this.effects(written, &mut edge, &mut origin))
        });

        if let ([Some(source), Some(target)], true) = (ends, self.names.is_open && !item.broken) {
            origin.head = source.1.cover(target.1);
            self.sketch_edge(process, [source.0, target.0], origin, &written.actions);
            return Some(());
        }
        // Giving up comes only now, so that every part has had its errors reported and its names recorded.
        let ([Some(source), Some(target)], Some(()), false) = (ends, effects, item.broken) else {
            return None;
        };
        (edge.source, edge.target, edge.guard) = (source.0, target.0, guard?);
        origin.head = source.1.cover(target.1);
        let triggers: Vec<Trigger> = triggers.into_iter().collect::<Option<_>>()?;
        if is_dead && !written.binders.is_empty() {
            let (dropped, this) =
                (&mut self.origins.processes[process.index()].dropped, (item.span, source.0));
            dropped.extend((dropped.last() != Some(&this)).then_some(this));
            return Some(());
        }
        // An instance is the same without an edge that its arguments rule out, once its alphabet is given.
        if is_dead
            && self.names.has_parameters
            && self.names.families.is_empty()
            && self.actions.has_alphabet()
        {
            return Some(());
        }
        let bound = self.here.locals.iter().filter_map(|(name, entry)| match entry.state {
            State::Known(Binding::Number(value)) => Some((name.clone(), value)),
            _ => None,
        });
        origin.bound = bound.collect();
        self.add_edges(process, edge, origin, triggers, &written.actions)
    }

    fn trigger(&mut self, process: ProcessId, action: &'p Action) -> Option<Trigger> {
        match action.direction {
            Some(direction) => Some(Trigger::Channel(direction, self.channel(action)?)),
            None => self.edge_label(process, action).map(Trigger::Action),
        }
    }

    /// Fills in the resets and updates.
    fn effects(&mut self, written: &'p tree::Edge, edge: &mut Edge, origin: &mut EdgeOrigin) -> Option<()> {
        let (mut is_whole, mut has_selected) = (true, false);
        for reset in &written.resets {
            is_whole &= self.edge_reset(reset, edge, origin, &mut has_selected).is_some();
        }
        self.here.may_write = true;
        for update in &written.updates {
            let flat =
                self.effect(update).and_then(|it| self.flat_update(it, update.span(), || update.to_string()));
            is_whole &= flat.is_some();
            edge.updates.extend(flat);
            origin.updates.push(update.span());
        }
        self.here.may_write = false;
        is_whole.then_some(())
    }

    /// `has_selected` says that an earlier reset was of a clock that a variable selects.
    fn edge_reset(
        &mut self,
        reset: &'p Reset,
        edge: &mut Edge,
        origin: &mut EdgeOrigin,
        has_selected: &mut bool,
    ) -> Option<()> {
        let (clock, value) = self.reset(reset)?;
        let span = reset.value.as_ref().map_or(reset.clock.span, |value| reset.clock.span.cover(value.span));
        let fixed = clock.indices.is_empty().then_some(ClockId(clock.offset));
        let is_new = fixed.is_some_and(|fixed| !edge.resets.contains(&fixed));
        if is_new {
            edge.resets.extend(fixed);
            origin.resets.push(span);
        }
        // The edge's own resets come before its updates, so it takes an update to undo an earlier one.
        let may_undo = *has_selected || (!is_new && !edge.updates.is_empty());
        *has_selected |= fixed.is_none();
        if fixed.is_none() || value.value() != Some(0) || may_undo {
            let effect = Effect::Other(self.set_clock(clock, value, span)?);
            edge.updates.push(self.flat_update(effect, span, || format!("reset {reset}"))?);
            origin.updates.push(span);
        }
        Some(())
    }

    /// One edge for each action, and for each channel that an index can select.
    fn add_edges(
        &mut self,
        process: ProcessId,
        edge: Edge,
        origin: EdgeOrigin,
        triggers: Vec<Trigger>,
        actions: &'p [Action],
    ) -> Option<()> {
        let mut seen = FxHashSet::default();
        let is_single = triggers.len() == 1;
        let mut copies = Vec::new();
        for (trigger, action) in triggers.into_iter().zip(actions) {
            match trigger {
                Trigger::Action(label) if is_single || seen.insert(label) => {
                    copies.push((action, label, None))
                }
                Trigger::Action(_) => {}
                Trigger::Channel(direction, cells) => {
                    copies.extend(
                        cells.into_iter().map(|(when, cell)| (action, None, Some((when, cell, direction)))),
                    );
                }
            }
        }
        let clauses = Span { start: origin.actions.end.min(origin.whole.end), end: origin.whole.end };
        self.may_copy_to(&edge.guard, clauses, copies.len()).then_some(())?;
        let parts = std::iter::repeat_n((edge, origin), copies.len());
        for ((action, label, channel), (mut edge, mut origin)) in copies.into_iter().zip(parts) {
            if let Some((when, cell, direction)) = channel {
                self.spend(ITEM_COST + edge.updates.len() as u64, action.span)?;
                self.use_channel(
                    cell,
                    process,
                    direction,
                    action,
                    origin.guard.filter(|_| edge.guard.has_clocks()),
                )?;
                origin.channel = Some(ChannelUse { cell, direction, is_selected: when != Expr::Bool(true) });
                edge.guard = Expr::all([edge.guard, when]);
            }
            self.automaton_mut().processes[process.index()].edges.push(Edge { label, ..edge });
            self.origins.processes[process.index()].edges.push(EdgeOrigin { action: action.span, ..origin });
        }
        Some(())
    }
}
