//! Updates, run symbolically. A branch, or a reset of a clock that a variable selects, splits the edge.
//!
//! The condition of a split moves into the guard, so it is rewritten over the values before the step.

use irta_automata::{ClockId, Comparison, Edge, EdgeRef, Expr, IntId, ProcessId, Update};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Kind, Node, Operator};
use super::builder::Builder;
use super::report::{Result, refuse};
use super::scope::{Scope, Storage};
use crate::expr::{arithmetic, compare, constant, may_fault, negated, variables, walk};

/// The most edges that one edge's updates are split into.
const MAX_BRANCHES: usize = 1024;
/// A value with more operators than this is no longer followed.
const MAX_FOLLOWED_SIZE: usize = 64;

/// One way through the updates of an edge.
#[derive(Clone, Default)]
pub(crate) struct Branch {
    /// Over the values before the step, each with the place that it comes from.
    conditions: Vec<(Expr, usize)>,
    resets: Vec<ClockId>,
    updates: Vec<Update>,
    /// The variables written so far, with their values in terms of the old ones where that is known.
    written: FxHashMap<IntId, Option<Expr>>,
}

/// A variable that the source reads among its updates, and the result reads in the guard.
pub(super) struct EarlyRead {
    edge: EdgeRef,
    variable: IntId,
    at: usize,
}

/// What an assignment leaves for the one around it, as in `a = b = c`.
struct Stored {
    /// In terms of the variables after the assignment, where they can still express it.
    value: Option<Expr>,
    written: Vec<IntId>,
}

impl Builder<'_> {
    /// Runs an update on every branch.
    pub(crate) fn assign(&mut self, node: &Node, scope: &Scope, branches: &mut Vec<Branch>) -> Result<()> {
        if let Kind::Assign(operator, target, source) = &node.kind {
            self.store(*operator, target, source, scope, branches)?;
        } else {
            self.value(node, scope)?;
            self.notes.add(node.at, "this update assigns nothing, and is left out");
        }
        Ok(())
    }

    fn store(
        &mut self,
        operator: Option<Operator>,
        target: &Node,
        source: &Node,
        scope: &Scope,
        branches: &mut Vec<Branch>,
    ) -> Result<Stored> {
        let (at, access) = (target.at, self.access(target, scope)?);
        let (value, mut written) = match &source.kind {
            Kind::Assign(None, inner, rest) => {
                let Stored { value, written } = self.store(None, inner, rest, scope, branches)?;
                let Some(value) = value else {
                    refuse!(
                        inner.at,
                        "a chained assignment whose index and value both read the assigned array is not supported"
                    );
                };
                (Ok(value), written)
            }
            _ => (self.value(source, scope), Vec::new()),
        };
        let mut read_by_target = access.index_variables();
        if let (Some(_), Storage::Int(variable) | Storage::Bool(variable)) = (operator, access.object.storage)
        {
            read_by_target.push(variable);
        }
        // The result would depend on which side is evaluated first.
        if let Some(variable) = read_by_target.iter().find(|variable| written.contains(variable)) {
            let name = &self.model.ints[variable.index()].name;
            refuse!(
                at,
                "a chained assignment whose left side reads `{name}`, which its right side assigns, is not supported"
            );
        }
        let variable = match access.object.storage {
            Storage::Int(variable) | Storage::Bool(variable) => variable,
            Storage::Clock => {
                if operator.is_some() || !value.is_ok_and(|value| constant(&value) == Some(0)) {
                    refuse!(at, "assigning a clock anything but 0 is not supported");
                }
                let cells = self.cells(&access, &Expr::Bool(true))?;
                self.reset(&cells, at, branches)?;
                return Ok(Stored { value: Some(Expr::Int(0)), written });
            }
            _ => refuse!(at, "only a variable or a clock can be assigned"),
        };
        let mut value = value?;
        if let Some(operator) = operator {
            let old = self.read(&access)?;
            value = self.operate(operator, old, value, at)?;
        }
        if access.object.storage == Storage::Bool(variable) && !matches!(constant(&value), Some(0 | 1)) {
            value = self.truth(value);
        }
        let update = Update { variable, index: self.flat_index(&access, variable)?, value };
        self.update(&update, at, branches)?;
        written.push(variable);
        let value = if constant(&update.value).is_some() || access.index_variables().contains(&variable) {
            // An index that reads its own array may now select another cell.
            Some(update.value).filter(|value| !variables(value).contains(&variable))
        } else {
            Some(
                update
                    .index
                    .map_or(Expr::Variable(variable), |index| Expr::Element(variable, Box::new(index))),
            )
        };
        Ok(Stored { value, written })
    }

    pub(crate) fn update(&mut self, update: &Update, at: usize, branches: &mut [Branch]) -> Result<()> {
        for branch in branches {
            let index = update.index.as_ref().map(|index| self.copy(index, at)).transpose()?;
            let value = self.copy(&update.value, at)?;
            let followed = self.before(&value, branch).filter(|value| {
                let mut size = 0;
                walk(value, &mut |_, _| size += 1);
                index.is_none() && size <= MAX_FOLLOWED_SIZE
            });
            branch.written.insert(update.variable, followed);
            branch.updates.push(Update { variable: update.variable, index, value });
        }
        Ok(())
    }

    fn reset(&mut self, cells: &[(Expr, usize)], at: usize, branches: &mut Vec<Branch>) -> Result<()> {
        if !matches!(cells, [(Expr::Bool(true), _)]) {
            let whole = std::mem::take(branches);
            for (selected, clock) in cells {
                let mut selecting = self.restrict(&whole, selected, at)?;
                self.reset(&[(Expr::Bool(true), *clock)], at, &mut selecting)?;
                gather(branches, selecting, at)?;
            }
            return Ok(());
        }
        let clock = ClockId::new(cells[0].1);
        self.spend(branches.len(), at)?;
        branches.iter_mut().for_each(|branch| branch.resets.push(clock));
        Ok(())
    }

    /// The branches on which `condition` can hold at this point, each with that condition added.
    pub(crate) fn restrict(
        &mut self,
        branches: &[Branch],
        condition: &Expr,
        at: usize,
    ) -> Result<Vec<Branch>> {
        let mut kept = Vec::new();
        for branch in branches {
            let Some(condition) = self.before(condition, branch) else {
                refuse!(
                    at,
                    "this depends on an array or a large term that the edge assigns first, which is not supported"
                );
            };
            if condition != Expr::Bool(false) {
                self.spend(branch.updates.len() + branch.resets.len() + branch.conditions.len(), at)?;
                let mut branch = branch.clone();
                branch.conditions.push((self.copy(&condition, at)?, at));
                kept.push(branch);
            }
        }
        Ok(kept)
    }

    /// The expression in terms of the values before the step, with what their ranges decide worked out.
    fn before(&self, expr: &Expr, branch: &Branch) -> Option<Expr> {
        let each =
            |parts: &[Expr]| parts.iter().map(|part| self.before(part, branch)).collect::<Option<Vec<_>>>();
        let as_condition = |part| self.truth(part);
        Some(match expr {
            Expr::Variable(variable) => {
                branch.written.get(variable).map_or(Some(expr.clone()), Clone::clone)?
            }
            Expr::Element(array, _) if branch.written.contains_key(array) => return None,
            Expr::Element(array, index) => Expr::Element(*array, Box::new(self.before(index, branch)?)),
            Expr::Negate(inner) => Expr::Negate(Box::new(self.before(inner, branch)?)),
            Expr::Not(inner) => negated(as_condition(self.before(inner, branch)?)),
            Expr::Arithmetic(operator, left, right) => {
                arithmetic(*operator, self.before(left, branch)?, self.before(right, branch)?)
            }
            Expr::Compare(comparison, left, right) => {
                self.compare_ranges(*comparison, self.before(left, branch)?, self.before(right, branch)?)
            }
            Expr::And(parts) => Expr::all(each(parts)?.into_iter().map(as_condition)),
            Expr::Or(parts) => Expr::any(each(parts)?.into_iter().map(as_condition)),
            _ => expr.clone(),
        })
    }

    fn compare_ranges(&self, comparison: Comparison, left: Expr, right: Expr) -> Expr {
        let (first, second) = (left.range(&self.model), right.range(&self.model));
        let extremes = (first.0.cmp(&second.1), first.1.cmp(&second.0));
        let is_ordering = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let outcome = comparison.holds(first.0, second.1);
        let is_decided =
            extremes.0 == extremes.1 || is_ordering && outcome == comparison.holds(first.1, second.0);
        if is_decided && !may_fault(&left, &self.model) && !may_fault(&right, &self.model) {
            return Expr::Bool(outcome);
        }
        compare(comparison, left, right)
    }

    /// Adds one edge like `edge` for each branch.
    pub(crate) fn add_edges(
        &mut self,
        process: ProcessId,
        edge: &Edge,
        branches: &[Branch],
        at: usize,
    ) -> Result<()> {
        for branch in branches {
            self.spend(8 + branch.updates.len() + branch.resets.len(), at)?;
            let place = EdgeRef::new(process.index(), self.model.processes[process.index()].edges.len());
            let mut guard = vec![self.copy(&edge.guard, at)?];
            for &(ref condition, at) in &branch.conditions {
                let reads =
                    variables(condition).into_iter().map(|variable| EarlyRead { edge: place, variable, at });
                self.early_reads.extend(reads);
                guard.push(self.copy(condition, at)?);
            }
            let mut seen = FxHashSet::default();
            let resets = branch.resets.iter().copied().filter(|clock| seen.insert(*clock)).collect();
            let updates = branch.updates.clone();
            self.model.processes[process.index()].edges.push(Edge {
                guard: Expr::all(guard),
                resets,
                updates,
                ..*edge
            });
            self.origins[process.index()].edges.push(at);
        }
        Ok(())
    }

    /// Refuses a split on a variable that an earlier participant of the same step can assign.
    pub(super) fn check_early_reads(&self) -> Result<()> {
        let (mut reads, mut writes) =
            (FxHashMap::<_, FxHashMap<IntId, usize>>::default(), FxHashSet::default());
        for read in &self.early_reads {
            let role = (read.edge.process, self.model.edge(read.edge).label);
            reads.entry(role).or_default().entry(read.variable).or_insert(read.at);
        }
        for (at, edge) in self.model.edges() {
            writes.extend(edge.updates.iter().map(|update| (at.process, edge.label, update.variable)));
        }
        for sync in &self.model.syncs {
            for (position, reader) in sync.participants.iter().enumerate() {
                for (&variable, &at) in
                    reads.get(&(reader.process, Some(reader.action))).into_iter().flatten()
                {
                    let mut earlier = sync.participants[..position].iter();
                    if earlier.any(|writer| writes.contains(&(writer.process, Some(writer.action), variable)))
                    {
                        let name = &self.model.ints[variable.index()].name;
                        refuse!(
                            at,
                            "this depends on `{name}`, which a partner assigns in the same step; that is not supported"
                        );
                    }
                }
            }
        }
        Ok(())
    }
}

/// Adds `more` to `branches`, within the limit.
pub(crate) fn gather(branches: &mut Vec<Branch>, more: Vec<Branch>, at: usize) -> Result<()> {
    branches.extend(more);
    if branches.len() > MAX_BRANCHES {
        refuse!(at, "the updates of this edge split it into more than {MAX_BRANCHES} edges");
    }
    Ok(())
}
