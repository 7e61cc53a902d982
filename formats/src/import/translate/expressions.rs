//! Expressions. The assignments inside one become steps that run before it.

use irta_automata::routines::Operator;
use irta_program::tree::{Expr, ExprKind, Quantifier, StatementKind, Unary};

use super::build::{self, assignment, expr, joined, negated};
use super::effects::{Cell, Effects, Step, effects_of, perhaps};
use super::symbols::{Role, Sort, SymbolId};
use super::{Nesting, Translator};
use crate::Format;
use crate::import::syntax::ast::{Binder, Kind, Node};

#[derive(Clone)]
pub(crate) struct Value {
    pub(crate) expr: Expr,
    pub(crate) sort: Sort,
    /// Of evaluating `expr`.
    pub(crate) effects: Effects,
    /// If it is a name, or an element or field of one.
    pub(crate) place: Option<Place>,
}

#[derive(Clone)]
pub(crate) struct Place {
    pub(crate) root: SymbolId,
    /// If it is a variable or a clock.
    pub(crate) cell: Option<Cell>,
    /// Of evaluating its indices.
    pub(crate) address: Effects,
}

impl Value {
    pub(super) fn new(kind: ExprKind, at: usize, sort: Sort, effects: Effects) -> Value {
        Value { expr: expr(kind, at), sort, effects, place: None }
    }

    pub(super) fn missing(at: usize) -> Value {
        Value::new(ExprKind::Missing, at, Sort::Unknown, Effects::default())
    }
}

/// The expressions of values that are evaluated in this order, and the effects of that.
pub(super) fn split(values: Vec<Value>) -> (Vec<Expr>, Effects) {
    let mut effects = Effects::default();
    values.iter().for_each(|value| effects.then(&value.effects));
    (values.into_iter().map(|value| value.expr).collect(), effects)
}

pub(super) fn assigns(node: &Node) -> bool {
    node.any(&|kind| matches!(kind, Kind::Assign(..) | Kind::Step(..) | Kind::Sequence(_)))
}

impl Translator<'_> {
    /// An expression where no statement can stand.
    pub(crate) fn pure(&mut self, node: &Node) -> Value {
        let mut steps = Vec::new();
        let value = self.at_once(|this| this.value(node, &mut steps));
        if steps.is_empty() { value } else { self.refused(node.at, "an assignment is not allowed here") }
    }

    pub(super) fn refused(&mut self, at: usize, message: impl Into<String>) -> Value {
        self.obstruct(at, message);
        Value::missing(at)
    }

    pub(super) fn value(&mut self, node: &Node, steps: &mut Vec<Step>) -> Value {
        let at = node.at;
        self.work += 1;
        match &node.kind {
            Kind::Number(value) => Value::new(ExprKind::Number(*value), at, Sort::Number, Effects::default()),
            Kind::Bool(truth) => Value::new(ExprKind::Bool(*truth), at, Sort::Bool, Effects::default()),
            Kind::Name(name) => self.name(name, at),
            Kind::Index(pair) => self.element(pair, steps),
            Kind::Member(owner, name) => self.member(owner, name, steps),
            Kind::Call(name, arguments) => self.call(name, arguments, at, steps),
            Kind::MemberCall(owner, name, arguments) => self.member_call(owner, name, arguments, steps),
            Kind::Rate(_) => self.refused(at, "a rate is supported only as `x' == e`, in an invariant"),
            Kind::Unary(operator, operand) => self.unary(*operator, operand, at, steps),
            Kind::Operations(..) | Kind::Comparisons(..) | Kind::List(_) => self.strict(node, steps),
            Kind::All(_) | Kind::Any(_) | Kind::Imply(_) => self.short_circuit(node, steps),
            Kind::Conditional(parts) => self.conditional(parts, steps),
            Kind::Assign(operator, pair) => self.assigned_value(*operator, pair, steps),
            Kind::Step(operator, target) => self.stepped_value(*operator, target, steps),
            Kind::Sequence(parts) => self.at_once(|this| {
                let (last, earlier) = parts.split_last().expect("two or more");
                earlier.iter().for_each(|part| this.statement_of(part, steps));
                this.value(last, steps)
            }),
            Kind::Quantified(quantifier, binder, body) => self.quantified(*quantifier, binder, body, at),
            Kind::Unsupported(message) => self.refused(at, message),
        }
    }

    fn name(&mut self, name: &str, at: usize) -> Value {
        match self.resolve(name, at) {
            Some(id) if matches!(self[id].role, Role::Type { .. }) => {
                self.refused(at, format!("`{name}` is a type"))
            }
            Some(id) => self.value_of(id, at),
            None if self.leaves_names_open || self.in_query && name == "deadlock" => {
                Value { expr: build::named(name, at), ..Value::missing(at) }
            }
            None => self.undeclared(name, at),
        }
    }

    pub(super) fn undeclared(&mut self, name: &str, at: usize) -> Value {
        if self.is_incomplete {
            Value::missing(at)
        } else {
            self.refused(at, format!("`{name}` is not declared"))
        }
    }

    pub(crate) fn value_of(&self, id: SymbolId, at: usize) -> Value {
        let Some(name) = self.mention(id, at) else { return Value::missing(at) };
        let effects = Effects { reads: self.cell(id).into_iter().collect(), ..Effects::default() };
        let place = Some(Place { root: id, cell: self.cell(id), address: Effects::default() });
        Value { place, ..Value::new(ExprKind::Name(name), at, self[id].sort.clone(), effects) }
    }

    fn element(&mut self, [array, index]: &[Node; 2], steps: &mut Vec<Step>) -> Value {
        let [mut whole, position] = self.pair([(array, true), (index, false)], steps);
        // TChecker has only arrays, and those of one cell need no index.
        let is_single = self.format == Format::TChecker && !matches!(whole.sort, Sort::Array(_));
        if is_single && build::literal(&position.expr) == Some(0) {
            return whole;
        }
        whole.effects.then(&position.effects);
        whole.place.iter_mut().for_each(|place| place.address.then(&position.effects));
        let sort = if let Sort::Array(element) = &whole.sort { Sort::clone(element) } else { Sort::Unknown };
        Value { expr: expr(ExprKind::Index(Box::new([whole.expr, position.expr])), array.at), sort, ..whole }
    }

    fn member(&mut self, owner: &Node, name: &str, steps: &mut Vec<Step>) -> Value {
        if matches!(&owner.kind, Kind::Name(process) if Some(process) == self.sole_process.as_ref()) {
            if self.foreign_to_sole_process.contains(&name) {
                return self.refused(owner.at, format!("`{}` has no `{name}`", process_name(owner)));
            }
            return self.name(name, owner.at);
        }
        let (at, mut whole) = (owner.at, self.value(owner, steps));
        let member = |name| expr(ExprKind::Member(Box::new(whole.expr.clone()), name), at);
        if let Some(Role::Process(members)) = whole.place.as_ref().map(|place| &self[place.root].role) {
            let Some(&id) = members.get(name) else {
                return self.refused(at, format!("`{}` has no `{name}`", process_name(owner)));
            };
            self.needs.symbols.push(id);
            return Value { expr: member(build::name(&self[id].name.text, at)), ..self.value_of(id, at) };
        }
        let fields = if let Sort::Record(fields) = &whole.sort { &**fields } else { &[] };
        let field = fields.iter().position(|(field, _)| field == name);
        let sort = field.map(|field| fields[field].1.clone()).unwrap_or_default();
        if let Some(Place { cell: Some(cell @ Cell { field: None, .. }), address, .. }) = &mut whole.place {
            cell.field = field;
            whole.effects = address.clone();
            whole.effects.reads.insert(*cell);
        }
        Value { expr: member(build::name(name, at)), sort, ..whole }
    }

    /// Only a query can name a process, so the call changes nothing.
    fn member_call(&mut self, owner: &Node, name: &str, arguments: &[Node], steps: &mut Vec<Step>) -> Value {
        if matches!(&owner.kind, Kind::Name(process) if Some(process) == self.sole_process.as_ref()) {
            return self.call(name, arguments, owner.at, steps);
        }
        let (at, process) = (owner.at, self.value(owner, steps));
        let (arguments, mut effects) = split(self.operands(arguments.iter().map(|it| (it, false)), steps));
        let (mut written, mut sort) = (build::name(name, at), Sort::Unknown);
        if let Some(Role::Process(members)) = process.place.as_ref().map(|place| &self[place.root].role) {
            let Some(&id) = members.get(name) else {
                return self.refused(at, format!("`{}` has no `{name}`", process_name(owner)));
            };
            self.needs.symbols.push(id);
            (written, sort) = (build::name(&self[id].name.text, at), self[id].sort.clone());
            if let Role::Function(signature) = &self[id].role {
                effects.then(&signature.effects);
            }
        }
        Value::new(ExprKind::MemberCall(Box::new(process.expr), written, arguments), at, sort, effects)
    }

    fn unary(&mut self, operator: Unary, operand: &Node, at: usize, steps: &mut Vec<Step>) -> Value {
        let Value { expr, effects, .. } = self.value(operand, steps);
        let is_comparison = matches!(&expr.kind, ExprKind::Comparisons(_, rest) if rest.len() == 1);
        match operator {
            Unary::Not if is_comparison => Value::new(negated(expr).kind, at, Sort::Bool, effects),
            Unary::Not => Value::new(ExprKind::Unary(operator, Box::new(expr)), at, Sort::Bool, effects),
            Unary::Negate | Unary::Complement => {
                Value::new(ExprKind::Unary(operator, Box::new(expr)), at, Sort::Number, effects)
            }
        }
    }

    /// An operation that evaluates all its operands.
    fn strict(&mut self, node: &Node, steps: &mut Vec<Step>) -> Value {
        let operands = node.children().into_iter().map(|operand| (operand, false));
        let (mut operands, effects) = split(self.operands(operands, steps));
        let (kind, sort) = if let Kind::Comparisons(_, rest) = &node.kind {
            let first = Box::new(operands.remove(0));
            (ExprKind::Comparisons(first, rest.iter().map(|part| part.0).zip(operands).collect()), Sort::Bool)
        } else if let Kind::Operations(_, rest) = &node.kind {
            (self.operations(rest.iter().map(|part| part.0).collect(), operands, node.at), Sort::Number)
        } else {
            (ExprKind::List(operands), Sort::Unknown)
        };
        Value::new(kind, node.at, sort, effects)
    }

    fn operations(&mut self, operators: Vec<Operator>, mut operands: Vec<Expr>, at: usize) -> ExprKind {
        if let Operator::Minimum | Operator::Maximum = operators[0] {
            let name = if operators[0] == Operator::Minimum { "min" } else { "max" };
            if self.scopes.get(name).is_some_and(|id| self[id].name.text == name) {
                self.obstruct(
                    at,
                    format!("this needs the built-in `{name}`, which the model's own `{name}` hides"),
                );
            }
            self.scopes.protect(name);
            return ExprKind::Call(build::name(name, at), operands);
        }
        if !matches!(operators[0], Operator::Arithmetic(_)) {
            // Few readers know how tightly these bind.
            for operand in
                operands.iter_mut().filter(|operand| matches!(operand.kind, ExprKind::Operations(..)))
            {
                *operand =
                    expr(ExprKind::Group(Box::new(std::mem::replace(operand, Value::missing(at).expr))), at);
            }
        }
        ExprKind::Operations(Box::new(operands.remove(0)), operators.into_iter().zip(operands).collect())
    }

    /// `&&`, `||` or `imply`. An operand's steps run only if those before it leave the result open.
    fn short_circuit(&mut self, node: &Node, steps: &mut Vec<Step>) -> Value {
        let (at, is_all, operands) = (node.at, matches!(node.kind, Kind::All(_)), node.children());
        let mut first = self.value(operands[0], steps);
        if matches!(node.kind, Kind::Imply(_)) {
            first.expr = negated(first.expr);
        }
        let (mut parts, mut effects, mut result) = (vec![first.expr], first.effects, None);
        let so_far = |parts: Vec<Expr>, effects| Value {
            expr: joined(is_all, parts).expect("one or more"),
            sort: Sort::Bool,
            effects,
            place: None,
        };
        for operand in &operands[1..] {
            let mut own = Vec::new();
            let next = self.at_once(|this| this.value(operand, &mut own));
            if own.is_empty() {
                parts.push(next.expr);
                effects.then_perhaps(&next.effects);
                continue;
            }
            let earlier = so_far(std::mem::take(&mut parts), std::mem::take(&mut effects));
            let held: &Value = result.insert(self.temporary("result", earlier, steps));
            let test = if is_all { held.expr.clone() } else { negated(held.expr.clone()) };
            own.push(Step::new(assignment(held.expr.clone(), next.expr), at, next.effects));
            let mut all = Effects::default();
            let branch = (test, perhaps(own, &mut all));
            steps.push(Step::new(StatementKind::If(vec![branch], Vec::new()), at, all));
            parts.push(held.expr.clone());
        }
        so_far(parts, effects)
    }

    fn conditional(&mut self, [test, yes, no]: &[Node; 3], steps: &mut Vec<Step>) -> Value {
        let (at, Value { expr: test, mut effects, .. }) = (test.at, self.value(test, steps));
        let [(yes, mut if_yes), (no, mut if_no)] = [yes, no].map(|branch| {
            let mut own = Vec::new();
            (self.at_once(|this| this.value(branch, &mut own)), own)
        });
        let is_bit = |value: &Value| {
            matches!(value.sort, Sort::Bool | Sort::Bit) || matches!(build::literal(&value.expr), Some(0 | 1))
        };
        let sort = match &yes.sort {
            _ if is_bit(&yes) && is_bit(&no) => Sort::Bit,
            sort if sort.is_number() => Sort::Number,
            sort => sort.clone(),
        };
        if if_yes.is_empty() && if_no.is_empty() {
            [&yes, &no].iter().for_each(|branch| effects.then_perhaps(&branch.effects));
            return Value::new(ExprKind::Conditional(Box::new([test, yes.expr, no.expr])), at, sort, effects);
        }
        let zero = Value::new(ExprKind::Number(0), at, sort, Effects::default());
        let result = self.temporary("result", zero, steps);
        for (value, own) in [(yes, &mut if_yes), (no, &mut if_no)] {
            own.push(Step::new(assignment(result.expr.clone(), value.expr), at, value.effects));
        }
        let branch = (test, perhaps(if_yes, &mut effects));
        let kind = StatementKind::If(vec![branch], perhaps(if_no, &mut effects));
        steps.push(Step::new(kind, at, effects));
        result
    }

    fn quantified(&mut self, quantifier: Quantifier, binder: &Binder, body: &Node, at: usize) -> Value {
        let (binder, body) = self
            .scoped(Nesting::Kept, |this| (this.binder(binder, |_| Role::Constant(None)), this.pure(body)));
        let sort = if quantifier == Quantifier::Sum { Sort::Number } else { Sort::Bool };
        Value::new(build::quantified(quantifier, binder, body.expr), at, sort, body.effects)
    }

    /// Operands in the order of their evaluation. Of one that is marked, only the place is wanted.
    pub(super) fn operands<'a>(
        &mut self,
        nodes: impl IntoIterator<Item = (&'a Node, bool)>,
        steps: &mut Vec<Step>,
    ) -> Vec<Value> {
        // The first `held` no longer depend on when they are evaluated, and `pending` has the others' effects.
        let (mut values, mut held, mut pending) = (Vec::<(Value, bool)>::new(), 0, Effects::default());
        for (node, is_place) in nodes {
            let mut own = Vec::new();
            let value = self.value(node, &mut own);
            if !own.is_empty() && pending.conflicts_with(&effects_of(&own)) {
                self.note_order(node.at);
                for (earlier, is_place) in &mut values[held..] {
                    self.hold(earlier, *is_place, steps);
                }
                (held, pending) = (values.len(), Effects::default());
            }
            steps.append(&mut own);
            pending.then(
                value.place.as_ref().filter(|_| is_place).map_or(&value.effects, |place| &place.address),
            );
            values.push((value, is_place));
        }
        values.into_iter().map(|(value, _)| value).collect()
    }

    pub(super) fn pair(&mut self, nodes: [(&Node, bool); 2], steps: &mut Vec<Step>) -> [Value; 2] {
        let mut values = self.operands(nodes, steps).into_iter();
        [(); 2].map(|()| values.next().expect("one for each node"))
    }
}

/// `P` for `P` and `P(1)`.
fn process_name(node: &Node) -> &str {
    if let Kind::Call(name, _) = &node.kind { name } else { node.root().unwrap_or_default() }
}
