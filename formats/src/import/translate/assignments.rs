//! Assignments, as statements and inside expressions.

use irta_automata::routines::Operator;
use irta_program::tree::{Expr, ExprKind, Reset, StatementKind, Update};

use super::Translator;
use super::build::{self, literal, named_type, negated};
use super::effects::{Effects, Step, effects_of, perhaps};
use super::expressions::{Value, assigns};
use super::symbols::{Role, Sort};
use crate::import::syntax::ast::{Kind, Node};

impl Translator<'_> {
    /// Runs `work` where an `i++` cannot wait for the end of the statement.
    pub(super) fn at_once<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let postponed = self.postponed.take();
        let result = work(self);
        self.postponed = postponed;
        result
    }

    /// An expression whose value is not used. `a[i++] = 0` becomes `a[i] = 0` and `i += 1`.
    pub(super) fn statement_of(&mut self, node: &Node, steps: &mut Vec<Step>) {
        if let Kind::Sequence(parts) = &node.kind {
            return parts.iter().for_each(|part| self.statement_of(part, steps));
        }
        // The second attempt would double the work at each level of statements inside statements.
        let is_simple = !node.any(&|kind| matches!(kind, Kind::Sequence(_)));
        if is_simple && matches!(node.kind, Kind::Assign(..) | Kind::Call(..)) {
            let (outer, mut own) = (self.postponed.replace(Vec::new()), Vec::new());
            self.perform(node, &mut own);
            let postponed = std::mem::replace(&mut self.postponed, outer).unwrap_or_default();
            let mut effects = effects_of(&own);
            let may_wait = |step: &Step| {
                let is_independent = !effects.conflicts_with(&step.effects);
                effects.then(&step.effects);
                is_independent
            };
            if postponed.iter().all(may_wait) {
                return steps.extend(own.into_iter().chain(postponed));
            }
        }
        self.at_once(|this| this.perform(node, steps));
    }

    fn perform(&mut self, node: &Node, steps: &mut Vec<Step>) {
        let at = node.at;
        if let Kind::Assign(operator, pair) = &node.kind {
            let [target, value] = self.sides(*operator, pair, steps);
            steps.push(self.store(target, *operator, value));
        } else if let Kind::Step(operator, target) = &node.kind {
            let target = self.value(target, steps);
            steps.push(self.store(target, Some(*operator), one(at)));
        } else if let Kind::Conditional(parts) = &node.kind {
            let test = self.value(&parts[0], steps);
            self.branch(test, &parts[1], Some(&parts[2]), steps);
        } else if let Kind::All(parts) | Kind::Any(parts) = &node.kind
            && let [first, last] = &parts[..]
            && (assigns(last) || matches!(last.kind, Kind::Call(..)))
        {
            let mut test = self.value(first, steps);
            if matches!(node.kind, Kind::Any(_)) {
                test.expr = negated(test.expr);
            }
            self.branch(test, last, None, steps);
        } else {
            let (before, value) = (steps.len(), self.value(node, steps));
            let is_call =
                matches!(node.kind, Kind::Call(..)) && matches!(value.expr.kind, ExprKind::Call(..));
            if is_call {
                steps.push(Step::new(StatementKind::Update(Update::Call(value.expr)), at, value.effects));
            } else if !value.effects.writes.is_empty() {
                self.temporary("unused", value, steps);
            } else if steps.len() == before
                && literal(&value.expr).is_none()
                && value.expr.kind != ExprKind::Missing
            {
                self.notes.add(at, "this expression assigns nothing, so it is left out");
            }
        }
    }

    fn branch(&mut self, mut test: Value, yes: &Node, no: Option<&Node>, steps: &mut Vec<Step>) {
        let [yes, no] = [Some(yes), no].map(|node| {
            let mut own = Vec::new();
            node.into_iter().for_each(|node| self.statement_of(node, &mut own));
            perhaps(own, &mut test.effects)
        });
        let at = test.expr.span.start as usize;
        steps.push(Step::new(StatementKind::If(vec![(test.expr, yes)], no), at, test.effects));
    }

    /// The target and the value. The old value of a `+=` is read last, as the operator is applied.
    fn sides(
        &mut self,
        operator: Option<Operator>,
        [left, right]: &[Node; 2],
        steps: &mut Vec<Step>,
    ) -> [Value; 2] {
        let before = steps.len();
        let [mut target, mut value] = self.pair([(left, true), (right, false)], steps);
        if operator.is_some() {
            let is_changed_by_call = target.effects.conflicts_with(&value.effects);
            if is_changed_by_call
                || target.effects.conflicts_with(&effects_of(&steps[before..])) && assigns(right)
            {
                self.note_order(right.at);
            }
            if is_changed_by_call {
                self.hold(&mut target, true, steps);
                self.hold(&mut value, false, steps);
            }
        }
        [target, value]
    }

    fn store(&mut self, target: Value, operator: Option<Operator>, value: Value) -> Step {
        let at = target.expr.span.start as usize;
        let cell = target.place.as_ref().and_then(|place| place.cell);
        let mut effects = match target.place {
            Some(place) if operator.is_none() => place.address,
            _ => target.effects,
        };
        effects.then(&value.effects);
        match cell {
            Some(cell) => {
                self[cell.symbol].is_assigned = true;
                effects.writes.insert(cell);
                effects.assigns.extend(is_whole(&target.expr, cell.field.is_some()).then_some(cell));
            }
            None if !is_missing(&target.expr) => {
                self.obstruct(at, "only a variable or a clock can be assigned")
            }
            None => {}
        }
        let kind = match (target.sort, operator) {
            (Sort::Clock, None) => {
                let value = (literal(&value.expr) != Some(0)).then_some(value.expr);
                StatementKind::Reset(vec![Reset { clock: target.expr, value }])
            }
            _ => StatementKind::Update(Update::Assign { target: target.expr, operator, value: value.expr }),
        };
        Step::new(kind, at, effects)
    }

    /// `a = b = 0` becomes `b = 0` and `a = 0`.
    pub(super) fn assigned_value(
        &mut self,
        operator: Option<Operator>,
        pair: &[Node; 2],
        steps: &mut Vec<Step>,
    ) -> Value {
        let [mut target, mut value] = self.sides(operator, pair, steps);
        let mut write = Effects::default();
        write.writes.extend(target.place.as_ref().and_then(|place| place.cell));
        write.then(&Effects { writes: value.effects.writes.clone(), ..Effects::default() });
        let is_stable = |effects: &Effects| effects.writes.is_empty() && !effects.conflicts_with(&write);
        let is_address_stable = target.place.as_ref().is_none_or(|place| is_stable(&place.address));

        let is_stored_as_it_is = !matches!(target.sort, Sort::Bool) || matches!(value.sort, Sort::Bool);
        let is_repeatable = operator.is_none() && is_stable(&value.effects);
        let is_short = literal(&value.expr).is_some() || matches!(value.expr.kind, ExprKind::Name(_));
        let is_clock = matches!(target.sort, Sort::Clock);
        let repeats = is_repeatable
            && (is_short || is_clock || !is_address_stable)
            && (is_stored_as_it_is || matches!(literal(&value.expr), Some(0 | 1)));
        if !repeats && (is_clock || !is_address_stable) {
            self.hold(&mut target, true, steps);
        }
        if !repeats && is_clock {
            self.hold(&mut value, false, steps);
        }
        let result = if repeats || is_clock { value.clone() } else { target.clone() };
        steps.push(self.store(target, operator, value));
        Value { place: None, ..result }
    }

    /// The value of `i++`.
    pub(super) fn stepped_value(&mut self, operator: Operator, node: &Node, steps: &mut Vec<Step>) -> Value {
        let mut target = self.at_once(|this| this.value(node, steps));
        let is_fixed = target.place.as_ref().is_some_and(|place| place.address.writes.is_empty());
        if is_fixed && self.postponed.is_some() {
            let old = Value { effects: Effects::default(), place: None, ..target.clone() };
            let step = self.store(target, Some(operator), one(node.at));
            self.postponed.iter_mut().zip([step]).for_each(|(postponed, step)| postponed.push(step));
            return old;
        }
        if !target.effects.writes.is_empty() {
            self.hold(&mut target, true, steps);
        }
        let old = self.temporary("old", target.clone(), steps);
        steps.push(self.store(target, Some(operator), one(node.at)));
        old
    }

    pub(super) fn note_order(&self, at: usize) {
        self.notes
            .add(at, "the result may depend on the order of evaluation, which is taken as left to right");
    }

    /// Evaluates the value now, or if only its place is wanted, its indices.
    pub(super) fn hold(&mut self, value: &mut Value, is_place: bool, steps: &mut Vec<Step>) {
        match value.place.as_mut().filter(|_| is_place) {
            Some(place) if place.address.is_empty() => {}
            Some(place) => {
                self.hold_indices(&mut value.expr, &std::mem::take(&mut place.address), steps);
                value.effects = Effects { reads: place.cell.into_iter().collect(), ..Effects::default() };
            }
            None if value.effects.is_empty() => {}
            None => *value = self.temporary("earlier", value.clone(), steps),
        }
    }

    fn hold_indices(&mut self, place: &mut Expr, effects: &Effects, steps: &mut Vec<Step>) {
        if let ExprKind::Member(owner, _) = &mut place.kind {
            self.hold_indices(owner, effects, steps);
        } else if let ExprKind::Index(pair) = &mut place.kind {
            self.hold_indices(&mut pair[0], effects, steps);
            if literal(&pair[1]).is_none() {
                let index = Value {
                    expr: pair[1].clone(),
                    sort: Sort::Number,
                    effects: effects.clone(),
                    place: None,
                };
                pair[1] = self.temporary("index", index, steps).expr;
            }
        }
    }

    /// A new local with this value. No other code touches it, so that it has no effects.
    pub(super) fn temporary(&mut self, wanted: &str, value: Value, steps: &mut Vec<Step>) -> Value {
        let at = value.expr.span.start as usize;
        if !value.sort.is_number() {
            return self
                .refused(at, "only a number can be kept while an assignment inside an expression runs");
        }
        let element =
            if matches!(value.sort, Sort::Bool) { named_type("bool", at) } else { self.wide_type(at) };
        let name = self.scopes.fresh(wanted);
        let id = self.symbol(&name, at, Role::Constant(None), value.sort);
        let variable = build::variable(self[id].name.clone(), element, Some(value.expr));
        steps.push(Step::new(StatementKind::Variable(variable), at, value.effects));
        Value { place: None, ..self.value_of(id, at) }
    }
}

/// Whether the place is all of its variable, or with `is_field` all of one of its fields.
fn is_whole(place: &Expr, is_field: bool) -> bool {
    match &place.kind {
        ExprKind::Member(record, _) if is_field => is_whole(record, false),
        kind => matches!(kind, ExprKind::Name(_)),
    }
}

fn one(at: usize) -> Value {
    Value::new(ExprKind::Number(1), at, Sort::Number, Effects::default())
}

/// Whether it is a missing name, or an element or field of one.
pub(crate) fn is_missing(place: &Expr) -> bool {
    if let ExprKind::Member(owner, _) = &place.kind {
        return is_missing(owner);
    }
    if let ExprKind::Index(pair) = &place.kind {
        is_missing(&pair[0])
    } else {
        place.kind == ExprKind::Missing
    }
}
