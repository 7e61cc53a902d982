//! Edges. A branch among the updates splits the edge, with its condition moved into the guards.
//!
//! Where that would give many edges, or the condition cannot be told before the step, each write is made to
//! depend on the condition instead. A reset of a clock has no such way.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::control::{Flow, Machine, Stop};
use super::target::Target;
use super::text::negated;
use super::values::Value;
use super::{Obstacle, ObstaclePlace, plain};
use crate::model::routines::{Place, Term};
use crate::model::{ClockId, Comparison, Edge, EdgeRef, Expr, IntId, Label, LocationId, ProcessId, Update};

/// The most edges that one is split into for the sake of plain writes, and for that of resets.
const MAX_EDGES: [usize; 2] = [64, 1024];

/// Plain writes are not worth more work than this for one edge.
const MAX_OPTIONAL_WORK: usize = 20_000;

/// One of the edges that an edge becomes.
pub(super) struct Case<'a> {
    /// They hold before the step.
    conditions: Vec<Expr>,
    /// What earlier participants may assign between the guard and the updates.
    pub(super) assigned_by_partners: &'a BTreeSet<IntId>,
    splits_for_writes: bool,
}

/// A partner's writes are known only once it is written out, so this repeats until they stay the same.
pub(super) fn of_each_process(target: &mut Target) -> Result<Vec<Vec<Edge>>, Obstacle> {
    let source = target.source;
    let mut assigned_first: FxHashMap<(ProcessId, Label), BTreeSet<IntId>> = FxHashMap::default();
    let mut written: Vec<(Option<usize>, Vec<Edge>)> = vec![(None, Vec::new()); source.edges().count()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        let mut assigned: FxHashMap<(ProcessId, Label), BTreeSet<IntId>> = FxHashMap::default();
        for ((at, edge), (known, edges)) in source.edges().zip(&mut written) {
            let by_partners = assigned_first.entry((at.process, edge.label)).or_default();
            if known.is_none_or(|count| count < by_partners.len() && has_routines(target, edge)) {
                *edges = written_out(target, at, by_partners).map_err(|it| it.at(ObstaclePlace::Edge(at)))?;
                (*known, has_changed) = (Some(by_partners.len()), true);
            }
            let updates = edges.iter().flat_map(|edge| &edge.updates);
            assigned.entry((at.process, edge.label)).or_default().extend(updates.map(|it| it.variable));
        }
        for sync in &source.syncs {
            let mut earlier = BTreeSet::new();
            for role in sync.participants.iter().map(|it| (it.process, Some(it.action))) {
                assigned_first.entry(role).or_default().extend(&earlier);
                earlier.extend(assigned.get(&role).into_iter().flatten());
            }
        }
    }
    let mut processes = vec![Vec::new(); source.processes.len()];
    source.edges().zip(written).for_each(|((at, _), (_, edges))| processes[at.process.index()].extend(edges));
    Ok(processes)
}

fn has_routines(target: &Target, edge: &Edge) -> bool {
    let is_computed = |variable| target.source.routines.computed.contains_key(variable);
    let mut found = edge.updates.iter().any(|update| is_computed(&update.variable));
    for expr in edge.updates.iter().flat_map(|update| update.index.iter().chain([&update.value])) {
        expr.walk(&mut |part| found |= matches!(part, Expr::Variable(variable) if is_computed(variable)));
    }
    found
}

fn written_out(
    target: &mut Target,
    at: EdgeRef,
    by_partners: &BTreeSet<IntId>,
) -> Result<Vec<Edge>, Obstacle> {
    let edge = target.source.edge(at);
    let bare = Edge {
        guard: plain(target, &edge.guard)?,
        resets: edge.resets.clone(),
        updates: Vec::new(),
        ..*edge
    };
    if !has_routines(target, edge) {
        let updates = edge.updates.iter().map(|update| {
            let index = update.index.as_ref().map(|index| plain(target, index)).transpose()?;
            Ok(Update {
                variable: target.renumbered(update.variable),
                index,
                value: plain(target, &update.value)?,
            })
        });
        return Ok(vec![Edge { updates: updates.collect::<Result<_, _>>()?, ..bare }]);
    }
    for (splits_for_writes, most) in [true, false].into_iter().zip(MAX_EDGES) {
        let (mut pending, mut edges) = (vec![Vec::new()], Vec::new());
        let last_work =
            if splits_for_writes { target.work_left.saturating_sub(MAX_OPTIONAL_WORK) } else { 0 };
        while let Some(conditions) = pending.pop_if(|_| edges.len() < most && target.work_left >= last_work) {
            let case = Case { conditions, assigned_by_partners: by_partners, splits_for_writes };
            match Machine::new(target, Some(&case)).fire(at, &bare) {
                Ok(edge) => edges.push(edge),
                Err(Stop::Split(cases)) if edges.len() + pending.len() + cases.len() <= most => {
                    pending
                        .extend(cases.into_iter().rev().map(|last| [&case.conditions[..], &[last]].concat()));
                }
                Err(Stop::Split(_)) => {
                    pending.push(case.conditions);
                    break;
                }
                Err(Stop::Obstacle(obstacle)) => return Err(obstacle),
                Err(Stop::TooLarge | Stop::Returned) => {
                    let edge = target.source.edge(at);
                    let location = |id: LocationId| {
                        &target.source.processes[at.process.index()].locations[id.index()].name
                    };
                    let (from, to) = (location(edge.source), location(edge.target));
                    let construct =
                        format!("the updates of `{from} -> {to}`, which are too large when written out");
                    return Err(Obstacle::new(construct));
                }
            }
        }
        if pending.is_empty() {
            return Ok(edges);
        }
    }
    Err(Obstacle::new(format!("resets that split one edge into more than {}", MAX_EDGES[1])))
}

impl<'m> Machine<'_, 'm> {
    fn fire(mut self, at: EdgeRef, bare: &Edge) -> Flow<Edge> {
        let source = self.target.source;
        self.resets = bare.resets.clone();
        for update in &source.edge(at).updates {
            if let Some(term) = source.routines.computed.get(&update.variable) {
                self.body(term)?;
                continue;
            }
            let index = self.expr(update.index.as_ref().unwrap_or(&Expr::Int(0)))?;
            let value = self.expr(&update.value)?;
            self.write(self.target.region_of(update.variable), index, value)?;
        }
        let conditions = self.case.iter().flat_map(|case| case.conditions.iter().cloned());
        let guard = Expr::all(std::iter::once(bare.guard.clone()).chain(conditions));
        let mut size = 0;
        guard.walk(&mut |_| size += 1);
        self.spend(size)?;
        Ok(Edge { guard, updates: self.updates(at.process)?, resets: self.resets, ..*bare })
    }

    /// The truth of the test, as a constant if the edge's own conditions decide it.
    pub(super) fn settled(&mut self, test: Value) -> Flow<Value> {
        let test = self.graph.truth(test);
        let Some(case) = self.case.filter(|it| !it.conditions.is_empty() && test.constant().is_none()) else {
            return Ok(test);
        };
        self.spend(case.conditions.len())?;
        let Ok((condition, paid)) = self.before_the_step(test) else { return Ok(test) };
        let holds = case.conditions.contains(&condition);
        if !holds && !case.conditions.contains(&negated(condition)) {
            return Ok(test);
        }
        self.pay(paid);
        Ok(self.graph.number(holds.into()))
    }

    pub(super) fn split_before_write(&mut self) -> Flow<()> {
        if self.case.is_some_and(|case| case.splits_for_writes)
            && let Some(&test) = self.branch.path.first()
            && let Ok((condition, _)) = self.before_the_step(test)
            && !self.was_split_on(&condition)
        {
            return Err(Stop::Split(vec![condition.clone(), negated(condition)]));
        }
        Ok(())
    }

    /// A condition that is no branch of the source, such as which variable an address lies in, can come again.
    fn was_split_on(&self, condition: &Expr) -> bool {
        let conditions = self.case.map_or(&[][..], |case| &case.conditions);
        conditions.contains(condition) || conditions.contains(&negated(condition.clone()))
    }

    pub(super) fn set_clock(&mut self, clock: &'m Place, value: &'m Term) -> Flow<()> {
        let address = self.pointer(clock).and_then(|pointer| self.address(pointer))?;
        let clocks = self.cells_at(address);
        let name = &self.target.source.clocks[clocks[0] as usize].name;
        if self.term(value)?.constant() != Some(0) {
            return Err(self.obstacle(&format!("setting `{name}` to a value"), ""));
        }
        for test in self.branch.path.clone() {
            match self.settled(test)?.constant() {
                Some(0) => return Ok(()),
                Some(_) => {}
                None => {
                    let condition = self.condition_of_reset(test, name)?;
                    return Err(Stop::Split(vec![condition.clone(), negated(condition)]));
                }
            }
        }
        let mut cases = Vec::new();
        for (position, &clock) in clocks.iter().enumerate() {
            // An invalid address must fall in some case too, where it then goes wrong.
            let (least, most) = self.graph.widest(address.node);
            let low = position.checked_sub(1).map_or(least, |earlier| clocks[earlier] + 1);
            let high = if position + 1 == clocks.len() { most } else { clock };
            let test = match clocks.len() {
                1 => self.graph.number(1),
                _ if low == high => self.graph.is(self.graph.anywhere(address.node), Comparison::Equal, low),
                _ => self.graph.lies_in(self.graph.anywhere(address.node), (low, high)),
            };
            match self.settled(test)?.constant() {
                Some(0) => {}
                Some(_) => {
                    let clock = ClockId::new(clock as usize);
                    self.resets.extend((!self.resets.contains(&clock)).then_some(clock));
                    return Ok(());
                }
                None => cases.push(self.condition_of_reset(test, name)?),
            }
        }
        Err(Stop::Split(cases))
    }

    fn condition_of_reset(&mut self, test: Value, clock: &str) -> Flow<Expr> {
        self.before_the_step(test).map(|(condition, _)| condition).map_err(|cause| {
            self.obstacle(&format!("the reset of `{clock}`"), &format!(", which depends on {cause}"))
        })
    }
}
