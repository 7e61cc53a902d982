//! Edges and syncs: a function for each action, which takes the step that is enabled.
//!
//! The model is deterministic, so the first step that leads to a state is as good as any.

use std::collections::BTreeMap;
use std::ops::Range;

use irta_automata::{ActionId, EdgeRef, Expr, Label, LocationId, LocationRef, ProcessId, Synchronisation};

use super::body::{Body, Unit};
use super::text::{indented, string};

const MONITOR: &str = "$_monitor *m";

pub(super) struct Steps<'u> {
    unit: &'u Unit<'u>,
    /// The edges that fire alone.
    alone: BTreeMap<Label, BTreeMap<ProcessId, BTreeMap<LocationId, Vec<EdgeRef>>>>,
    syncs: BTreeMap<Label, Vec<&'u Synchronisation>>,
    /// The other edges, as C numbers them, and the numbers of those that a participant has.
    synchronised: Vec<EdgeRef>,
    numbers: BTreeMap<(ProcessId, ActionId), Range<usize>>,
    has_invariants: bool,
    pub(super) has_committed: bool,
}

impl<'u> Steps<'u> {
    pub(super) fn new(unit: &'u Unit<'u>) -> Self {
        let model = unit.model;
        let mut steps = Steps {
            unit,
            alone: BTreeMap::new(),
            syncs: BTreeMap::new(),
            synchronised: Vec::new(),
            numbers: BTreeMap::new(),
            has_invariants: model.locations().any(|(_, it)| it.invariant != Expr::Bool(true)),
            has_committed: model.is_network() && model.locations().any(|(_, it)| it.committed),
        };
        let mut roles = BTreeMap::new();
        for sync in &model.syncs {
            steps.syncs.entry(sync.label).or_default().push(sync);
            roles.extend(sync.participants.iter().map(|it| ((it.process, it.action), Vec::new())));
        }
        for (at, edge) in model.edges() {
            match edge.label.and_then(|action| roles.get_mut(&(at.process, action))) {
                Some(edges) => edges.push(at),
                None => {
                    let of_process =
                        steps.alone.entry(edge.label).or_default().entry(at.process).or_default();
                    of_process.entry(edge.source).or_default().push(at);
                }
            }
        }
        for (role, edges) in roles {
            let first = steps.synchronised.len();
            steps.synchronised.extend(edges);
            steps.numbers.insert(role, first..steps.synchronised.len());
        }
        steps
    }

    pub(super) fn has_silent(&self) -> bool {
        self.alone.contains_key(&None) || self.syncs.contains_key(&None)
    }

    /// The function of each action, that of the silent steps, and the one that chooses among the former.
    pub(super) fn functions(&self) -> String {
        let actions = &self.unit.names.actions;
        let take = |(&action, name)| self.function(Some(action), &format!("bool $_take_{name}_"));
        let mut functions = Vec::from_iter(actions.iter().map(take));
        functions.push(self.function(None, "bool $_silent_step_"));
        let mut body = Body::new(self.unit);
        let cases = actions.values().map(|name| (format!("$_on_{name}"), name));
        body.switch("(int)action", cases, |body, name| body.line(format!("return $_take_{name}_(m);")));
        body.line("return true;");
        let about = "Takes the action, if it is allowed now.";
        functions.push(body.finish(about, "bool $_act_", &[MONITOR, "$_action action"]));
        functions.join("\n\n")
    }

    fn function(&self, label: Label, head: &str) -> String {
        let (mut body, names) = (Body::new(self.unit), &self.unit.names);
        for (&process, sources) in self.alone.get(&label).into_iter().flatten() {
            let cases = sources.iter().map(|(&location, edges)| {
                let at = LocationRef { process, location };
                (names.locations[&at].clone(), (at, edges))
            });
            body.switch(&format!("(int){}", names.whereabouts(process)), cases, |body, (at, edges)| {
                if self.has_committed && !self.unit.model.location(at).committed {
                    body.line("if ($_is_held_(m)) break;");
                }
                edges.iter().for_each(|&edge| self.attempt(body, edge));
            });
        }
        for sync in self.syncs.get(&label).into_iter().flatten() {
            self.ask(&mut body, "synchronise", sync);
        }
        body.line("return false;");
        body.finish("", head, &[MONITOR])
    }

    fn attempt(&self, body: &mut Body, at: EdgeRef) {
        let (model, edge) = (self.unit.model, self.unit.model.edge(at));
        if body.has_returned() {
            return;
        }
        let target = model.location(LocationRef { process: at.process, location: edge.target });
        let changes_variables = !edge.resets.is_empty() || !edge.updates.is_empty();
        let may_break_own =
            target.invariant != Expr::Bool(true) && (changes_variables || edge.source != edge.target);
        let may_break_others = model.is_network() && self.has_invariants && changes_variables;
        body.comment(model.display_edge(at));
        let guard = body.condition(&edge.guard);
        body.when(guard, |body| {
            self.effect(body, at);
            let is_checked = may_break_own || may_break_others;
            body.line(if is_checked { "if ($_enter_(m, &before)) return true;" } else { "return true;" });
        });
    }

    fn effect(&self, body: &mut Body, at: EdgeRef) {
        let (names, edge) = (&self.unit.names, self.unit.model.edge(at));
        if edge.source != edge.target {
            let target = &names.locations[&LocationRef { process: at.process, location: edge.target }];
            body.line(format!("{} = {target};", names.whereabouts(at.process)));
        }
        for clock in &edge.resets {
            body.line(format!("$_set_clock_(m, {}, 0);", names.clocks[clock.index()]));
        }
        for update in &edge.updates {
            if self.unit.model.ints[update.variable.index()].is_computed() {
                let value = body.computed(update.variable);
                body.discard(value);
            } else {
                let cell = body.element(update.variable, update.index.as_ref());
                body.store(cell, |body| body.expr(&update.value));
            }
        }
    }

    /// Returns true if the C function does for this sync.
    fn ask(&self, body: &mut Body, function: &str, sync: &Synchronisation) {
        let party = body.temporary("party");
        body.comment(self.unit.model.display_sync(sync));
        body.line(format!("static const $_participant_ {party}[] = {{"));
        body.lines(Vec::from_iter(indented(sync.participants.iter().map(|it| {
            let Range { start, end } = &self.numbers[&(it.process, it.action)];
            format!("{{{}, {start}, {end}, {}}},", self.unit.names.processes[it.process.index()], it.optional)
        }))));
        body.line("};");
        body.line(format!("if ($_{function}_(m, {party}, {})) return true;", sync.participants.len()));
    }

    pub(super) fn is_urgent(&self) -> String {
        let mut body = Body::new(self.unit);
        let urgent = self.unit.model.syncs.iter().filter(|sync| sync.urgent);
        urgent.for_each(|sync| self.ask(&mut body, "is_ready", sync));
        body.line("return false;");
        body.finish("", "bool $_is_urgent_", &[MONITOR])
    }

    fn by_edge(&self, body: &mut Body, write: impl Fn(&mut Body, EdgeRef)) {
        let model = self.unit.model;
        let cases = self.synchronised.iter().enumerate().map(|(number, &at)| (number.to_string(), at));
        body.switch("edge", cases, |body, at| {
            let process = model.processes[at.process.index()].name.as_deref().unwrap_or_default();
            body.comment(format!("{process}: {}", model.display_edge(at)));
            write(body, at);
        });
    }

    pub(super) fn sync_guard(&self) -> String {
        let mut body = Body::new(self.unit);
        self.by_edge(&mut body, |body, at| {
            let edge = self.unit.model.edge(at);
            let source = Expr::At(LocationRef { process: at.process, location: edge.source });
            let holds = body.condition(&Expr::all([source, edge.guard.clone()]));
            body.line(format!("return {};", holds.text));
        });
        body.line("return false;");
        body.finish("Whether an edge of a sync is enabled.", "bool $_guard_", &[MONITOR, "int32_t edge"])
    }

    pub(super) fn sync_effect(&self) -> String {
        let mut body = Body::new(self.unit);
        self.by_edge(&mut body, |body, at| self.effect(body, at));
        body.finish("What an edge of a sync does.", "void $_fire_", &[MONITOR, "int32_t edge"])
    }
}

pub(super) fn action_name(unit: &Unit) -> String {
    let mut body = Body::new(unit);
    let cases = unit.names.actions.iter().map(|(action, name)| (format!("$_on_{name}"), action.index()));
    body.switch("(int)action", cases, |body, action| {
        body.line(format!("return {};", string(&unit.model.actions[action])));
    });
    body.line("return \"\";");
    body.finish("", "const char *$_action_name", &["$_action action"])
}
