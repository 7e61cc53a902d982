//! Symbolic values as plain expressions and updates.

use rustc_hash::FxHashMap;

use super::control::{Flow, Machine, Stop};
use super::values::{Node, Operation, Value, covers};
use crate::model::{Arithmetic, Expr, IntId, ProcessId, Update};

/// Operators in one expression, and in the condition of a split.
const MAX_SIZE: usize = 200_000;
const MAX_SPLIT_SIZE: usize = 1_000;
/// Within what the language can read back.
const MAX_DEPTH: usize = 96;

#[derive(Clone, Copy)]
enum Moment {
    /// In the guard.
    BeforeTheStep,
    /// After so many of the edge's writes.
    After(usize),
}

enum Failure {
    TooLarge,
    AssignedByPartner(IntId),
    AssignedFirst(IntId),
}

struct Writer<'a, 't, 'm> {
    machine: &'a mut Machine<'t, 'm>,
    /// The earlier operands of each `&&` around the present place.
    assumed: Vec<Node>,
    /// The debts that the text so far pays.
    paid: Vec<usize>,
    size_left: usize,
    depth: usize,
    process: ProcessId,
    /// The variables that keep what a later write replaces.
    kept: FxHashMap<Node, IntId>,
    /// Updates of those, each with the write that it precedes.
    keeping: Vec<(usize, Update)>,
}

impl<'t, 'm> Machine<'t, 'm> {
    fn writer(&mut self, process: ProcessId, size_left: usize) -> Writer<'_, 't, 'm> {
        let (assumed, paid, kept, keeping) = Default::default();
        Writer { machine: self, assumed, paid, size_left, depth: 0, process, kept, keeping }
    }

    pub(super) fn pay(&mut self, debts: Vec<usize>) {
        for debt in debts {
            self.owed.entry(self.debts[debt].node).or_default().retain(|&other| other != debt);
        }
    }

    /// The value in terms of the state before the step, and the debts that it pays; or what prevents that.
    pub(super) fn before_the_step(&mut self, value: Value) -> Result<(Expr, Vec<usize>), String> {
        let mut writer = self.writer(ProcessId::default(), MAX_SPLIT_SIZE);
        let outcome = writer.expr(value.node, Moment::BeforeTheStep);
        let Writer { paid, size_left, .. } = writer;
        self.target.work_left = self.target.work_left.saturating_sub(MAX_SPLIT_SIZE - size_left);
        let name = |variable: IntId| &self.target.ints[variable.index()].name;
        outcome.map(|condition| (condition, paid)).map_err(|failure| match failure {
            Failure::TooLarge => "a large term".to_owned(),
            Failure::AssignedByPartner(it) => {
                format!("`{}` after a partner has assigned it in the same step", name(it))
            }
            Failure::AssignedFirst(it) => format!("the array `{}` after the edge has assigned it", name(it)),
        })
    }

    /// For an expression without effects.
    pub(super) fn value_of(mut self, expr: &Expr) -> Flow<Expr> {
        let value = self.expr(expr)?;
        let mut writer = self.writer(ProcessId::default(), 0);
        let mut terms = vec![writer.whole(value.node, 0)?];
        terms.extend(writer.unpaid()?.into_iter().map(|(_, zero)| zero));
        Ok(sum(terms))
    }

    pub(super) fn updates(&mut self, process: ProcessId) -> Flow<Vec<Update>> {
        let writes = self.writes.list.clone();
        let (mut writer, mut updates) = (self.writer(process, 0), Vec::new());
        for (time, write) in writes.into_iter().enumerate() {
            let index = write.index.map(|index| writer.whole(index, time)).transpose()?;
            updates.push((
                time,
                Update { variable: write.variable, index, value: writer.whole(write.value, time)? },
            ));
        }
        let unpaid = writer.unpaid()?;
        let Writer { kept, mut keeping, .. } = writer;
        for (time, value) in unpaid {
            let variable = self.target.scratch(process, kept.len(), (0, 0));
            keeping.push((time, Update { variable, index: None, value }));
        }
        keeping.extend(updates);
        keeping.sort_by_key(|(time, _)| *time);
        let cleared = (0..kept.len()).map(|number| self.target.scratch(process, number, (0, 0)));
        let clearing = cleared.map(|variable| Update { variable, index: None, value: Expr::Int(0) });
        Ok(keeping.into_iter().map(|(_, update)| update).chain(clearing).collect())
    }
}

impl Writer<'_, '_, '_> {
    fn whole(&mut self, node: Node, time: usize) -> Flow<Expr> {
        self.size_left = MAX_SIZE;
        let expr = self.expr(node, Moment::After(time)).map_err(|_| Stop::TooLarge)?;
        self.machine.spend(MAX_SIZE - self.size_left)?;
        self.machine.pay(std::mem::take(&mut self.paid));
        Ok(expr)
    }

    /// For each debt that is left, its time and an expression that is 0 unless it goes wrong.
    fn unpaid(&mut self) -> Flow<Vec<(usize, Expr)>> {
        let mut zeros = Vec::new();
        for index in (0..self.machine.debts.len()).rev() {
            let (node, time) = (self.machine.debts[index].node, self.machine.debts[index].time);
            if self.machine.owed[&node].contains(&index) {
                let (expr, is_zero) = (self.whole(node, time)?, self.machine.graph.widest(node) == (0, 0));
                zeros.push((time, if is_zero { expr } else { Arithmetic::Multiply.of(Expr::Int(0), expr) }));
            }
        }
        Ok(zeros)
    }

    fn expr(&mut self, node: Node, moment: Moment) -> Result<Expr, Failure> {
        if self.assumed.contains(&node) {
            return Ok(Expr::Bool(true));
        }
        self.size_left =
            self.size_left.checked_sub(1).filter(|_| self.depth < MAX_DEPTH).ok_or(Failure::TooLarge)?;
        for &debt in self.machine.owed.get(&node).into_iter().flatten() {
            let path = self.machine.graph.conjuncts(&self.machine.debts[debt].path);
            self.paid.extend(self.assumed.iter().all(|it| path.contains(it)).then_some(debt));
        }
        self.depth += 1;
        let expr = match self.machine.graph.operation(node).clone() {
            Operation::Leaf(expr) => expr,
            Operation::Read { variable, index, version } => {
                self.read(node, variable, index, version, moment)?
            }
            Operation::Arithmetic(Arithmetic::Add, left, right) => self.terms(left, right, moment)?,
            Operation::Arithmetic(operator, left, right) => {
                match (operator, self.expr(left, moment)?, self.expr(right, moment)?) {
                    (Arithmetic::Multiply, Expr::Bool(true), kept) => kept,
                    (Arithmetic::Subtract, Expr::Int(0), right) => Expr::Negate(Box::new(right)),
                    (_, left, right) => operator.of(left, right),
                }
            }
            Operation::Compare(comparison, left, right) => {
                comparison.of(self.expr(left, moment)?, self.expr(right, moment)?)
            }
            Operation::Not(inner) => negated(self.expr(inner, moment)?),
            Operation::All(parts) => self.conjunction(&parts, moment)?,
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn conjunction(&mut self, parts: &[Node], moment: Moment) -> Result<Expr, Failure> {
        let (outer, mut kept) = (self.assumed.len(), Vec::new());
        for &part in parts {
            kept.extend(Some(self.expr(part, moment)?).filter(|it| *it != Expr::Bool(true)));
            self.assumed.push(part);
        }
        self.assumed.truncate(outer);
        Ok(if kept.len() > 1 { Expr::And(kept) } else { kept.pop().unwrap_or_default() })
    }

    /// Terms too small to overflow may be grouped in any way.
    fn terms(&mut self, mut first: Node, last: Node, moment: Moment) -> Result<Expr, Failure> {
        let is_small = |node| covers((-1 << 40, 1 << 40), self.machine.graph.widest(node));
        let mut terms = vec![last];
        while let &Operation::Arithmetic(Arithmetic::Add, left, right) = self.machine.graph.operation(first)
            && [left, right, last].into_iter().all(is_small)
        {
            terms.push(right);
            first = left;
        }
        terms.push(first);
        Ok(sum(terms.into_iter().rev().map(|term| self.expr(term, moment)).collect::<Result<_, _>>()?))
    }

    fn read(
        &mut self,
        node: Node,
        variable: IntId,
        index: Option<Node>,
        version: usize,
        moment: Moment,
    ) -> Result<Expr, Failure> {
        let (machine, cell) = (&*self.machine, self.machine.fixed_cell(index));
        let later =
            machine.writes.to(variable, cell).filter_map(|it| it.get(it.partition_point(|&at| at < version)));
        match (moment, later.min().copied()) {
            (Moment::BeforeTheStep, _) if version > 0 => {
                let write = machine.writes.list[version - 1];
                let is_same_cell = cell.is_some() && cell == machine.fixed_cell(write.index);
                let is_valid = cell
                    .is_some_and(|it| (it as usize) < machine.target.ints[variable.index()].initial.len());
                if is_same_cell && is_valid {
                    self.expr(write.value, moment)
                } else {
                    Err(Failure::AssignedFirst(variable))
                }
            }
            (Moment::BeforeTheStep, _)
                if machine.case.is_some_and(|it| it.assigned_by_partners.contains(&variable)) =>
            {
                Err(Failure::AssignedByPartner(variable))
            }
            (Moment::After(now), Some(replaced)) if replaced < now => self.keep(node, variable, replaced),
            _ => Ok(match index {
                Some(index) => Expr::Element(variable, Box::new(self.expr(index, moment)?)),
                None => Expr::Variable(variable),
            }),
        }
    }

    fn keep(&mut self, node: Node, source: IntId, time: usize) -> Result<Expr, Failure> {
        if let Some(variable) = self.kept.get(&node) {
            return Ok(Expr::Variable(*variable));
        }
        let assumed = std::mem::take(&mut self.assumed);
        let value = self.expr(node, Moment::After(time))?;
        self.assumed = assumed;
        let declared = &self.machine.target.ints[source.index()];
        let variable =
            self.machine.target.scratch(self.process, self.kept.len(), (declared.min, declared.max));
        self.kept.insert(node, variable);
        self.keeping.push((time, Update { variable, index: None, value }));
        Ok(Expr::Variable(variable))
    }
}

/// The opposite of a value that is 0 or 1. No operand is dropped, since any may go wrong.
pub(super) fn negated(truth: Expr) -> Expr {
    match truth {
        Expr::Bool(holds) => Expr::Bool(!holds),
        Expr::Not(inner) => *inner,
        Expr::And(parts) => Expr::Or(parts.into_iter().map(negated).collect()),
        Expr::Or(parts) => Expr::And(parts.into_iter().map(negated).collect()),
        Expr::Compare(comparison, left, right) => Expr::Compare(comparison.negated(), left, right),
        Expr::Int(_)
        | Expr::Constant { .. }
        | Expr::Variable(_)
        | Expr::Element(..)
        | Expr::At(_)
        | Expr::Clock(_)
        | Expr::Negate(_)
        | Expr::Arithmetic(..) => Expr::Not(Box::new(truth)),
    }
}

fn sum(terms: Vec<Expr>) -> Expr {
    Expr::sum(terms, |total, term| Arithmetic::Add.of(total, term))
}
