//! Symbolic values, as a graph in which equal operations are one node.

use rustc_hash::FxHashMap;

use crate::model::{Arithmetic, Comparison, Expr, IntId};

pub(super) type Range = (i64, i64);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Node(usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Leaf(Expr),
    /// What the cell holds after the first `version` writes of the step.
    Read {
        variable: IntId,
        index: Option<Node>,
        version: usize,
    },
    Arithmetic(Arithmetic, Node, Node),
    Compare(Comparison, Node, Node),
    /// Its operand is 0 or 1, as are those of `All`.
    Not(Node),
    All(Vec<Node>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Value {
    pub(super) node: Node,
    /// Holds where the source computes the value, and has not gone wrong. The result computes it elsewhere too.
    pub(super) range: Range,
}

impl Value {
    pub(super) fn constant(self) -> Option<i64> {
        (self.range.0 == self.range.1).then_some(self.range.0)
    }

    pub(super) fn is_within(self, range: Range) -> bool {
        covers(range, self.range)
    }
}

pub(super) fn covers(outer: Range, inner: Range) -> bool {
    outer.0 <= inner.0 && inner.1 <= outer.1
}

pub(super) fn hull(first: Range, second: Range) -> Range {
    (first.0.min(second.0), first.1.max(second.1))
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<(Operation, Range)>,
    known: FxHashMap<Operation, Node>,
}

impl Graph {
    pub(super) fn operation(&self, node: Node) -> &Operation {
        &self.nodes[node.0].0
    }

    /// Bounds that hold in every state.
    pub(super) fn widest(&self, node: Node) -> Range {
        self.nodes[node.0].1
    }

    pub(super) fn add(&mut self, operation: Operation, widest: Range) -> Value {
        let node = *self.known.entry(operation).or_insert_with_key(|operation| {
            self.nodes.push((operation.clone(), widest));
            Node(self.nodes.len() - 1)
        });
        self.anywhere(node)
    }

    pub(super) fn anywhere(&self, node: Node) -> Value {
        Value { node, range: self.widest(node) }
    }

    pub(super) fn number(&mut self, value: i64) -> Value {
        self.add(Operation::Leaf(Expr::Int(value)), (value, value))
    }

    /// The value, given that it lies in this range.
    pub(super) fn within(&mut self, value: Value, (low, high): Range) -> Value {
        let range = (value.range.0.clamp(low, high), value.range.1.clamp(low, high));
        let is_named = matches!(self.operation(value.node), Operation::Leaf(_)) && range == value.range;
        if range.0 == range.1 && !is_named { self.number(range.0) } else { Value { range, ..value } }
    }

    /// For operands with which it cannot go wrong, or whose going wrong is seen to.
    pub(super) fn arithmetic(&mut self, operator: Arithmetic, left: Value, right: Value) -> Value {
        use Arithmetic::{Add, Divide, Multiply, Subtract};
        match (operator, left.constant(), right.constant()) {
            (Add | Subtract, _, Some(0)) | (Multiply | Divide, _, Some(1)) => left,
            (Add, Some(0), _) | (Multiply, Some(1), _) => right,
            (Add, _, Some(amount @ -0xffff_ffff..0)) => {
                let amount = self.number(-amount);
                self.arithmetic(Subtract, left, amount)
            }
            _ => {
                let whole = self.unfolded(operator, left.node, right.node);
                self.within(whole, operator.range(left.range, right.range))
            }
        }
    }

    pub(super) fn unfolded(&mut self, operator: Arithmetic, left: Node, right: Node) -> Value {
        let widest = operator.range(self.widest(left), self.widest(right));
        self.add(Operation::Arithmetic(operator, left, right), widest)
    }

    pub(super) fn by(&mut self, operator: Arithmetic, left: Value, right: i64) -> Value {
        let right = self.number(right);
        self.arithmetic(operator, left, right)
    }

    pub(super) fn compare(&mut self, comparison: Comparison, left: Value, right: Value) -> Value {
        let (first, second) = (left.range, right.range);
        let outcome = comparison.holds(first.0, second.1);
        let is_ordering = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        if first.0.cmp(&second.1) == first.1.cmp(&second.0)
            || (is_ordering && outcome == comparison.holds(first.1, second.0))
        {
            return self.number(outcome.into());
        }
        self.add(Operation::Compare(comparison, left.node, right.node), (0, 1))
    }

    pub(super) fn is(&mut self, left: Value, comparison: Comparison, right: i64) -> Value {
        let right = self.number(right);
        self.compare(comparison, left, right)
    }

    pub(super) fn lies_in(&mut self, value: Value, (low, high): Range) -> Value {
        if low == high {
            return self.is(value, Comparison::Equal, low);
        }
        let ends = [self.is(value, Comparison::AtLeast, low), self.is(value, Comparison::AtMost, high)];
        self.all(ends)
    }

    /// 1 where the value is not 0.
    pub(super) fn truth(&mut self, value: Value) -> Value {
        let is_truth = value.constant().is_none() && covers((0, 1), self.widest(value.node));
        if is_truth { value } else { self.is(value, Comparison::NotEqual, 0) }
    }

    pub(super) fn not(&mut self, value: Value) -> Value {
        let truth = self.truth(value);
        match (truth.constant(), self.operation(truth.node)) {
            (Some(holds), _) => self.number(1 - holds),
            (None, &Operation::Not(inner)) => self.anywhere(inner),
            (None, &Operation::Compare(comparison, left, right)) => {
                self.add(Operation::Compare(comparison.negated(), left, right), (0, 1))
            }
            (None, _) => self.add(Operation::Not(truth.node), (0, 1)),
        }
    }

    pub(super) fn conjuncts<'g>(&'g self, node: &'g Node) -> &'g [Node] {
        match self.operation(*node) {
            Operation::All(parts) => parts,
            _ => std::slice::from_ref(node),
        }
    }

    pub(super) fn all(&mut self, parts: impl IntoIterator<Item = Value>) -> Value {
        let mut kept = Vec::new();
        for part in parts {
            let truth = self.truth(part);
            match truth.constant() {
                Some(0) => return truth,
                Some(_) => {}
                None => kept.extend(self.conjuncts(&truth.node)),
            }
        }
        match kept[..] {
            [] => self.number(1),
            [only] => self.anywhere(only),
            _ => self.add(Operation::All(kept), (0, 1)),
        }
    }

    pub(super) fn any(&mut self, parts: impl IntoIterator<Item = Value>) -> Value {
        let opposites = Vec::from_iter(parts.into_iter().map(|part| self.not(part)));
        let none = self.all(opposites);
        self.not(none)
    }

    /// `test ? then : otherwise`
    pub(super) fn choose(&mut self, test: Value, then: Value, otherwise: Value) -> Value {
        let (test, opposite) = (self.truth(test), self.not(test));
        let range = hull(then.range, otherwise.range);
        let widest = hull(self.widest(then.node), self.widest(otherwise.node));
        match (test.constant(), covers((0, 1), widest), then.constant(), otherwise.constant()) {
            (Some(0), ..) => otherwise,
            (Some(_), ..) => then,
            _ if then.node == otherwise.node => Value { range, ..then },
            (_, true, _, Some(0)) => self.all([test, then]),
            (_, true, Some(0), _) => self.all([opposite, otherwise]),
            (_, true, Some(_), _) => self.any([test, otherwise]),
            (_, true, _, Some(_)) => self.any([opposite, then]),
            _ => self.weighted(&[(test, then), (opposite, otherwise)], widest),
        }
    }

    /// The value of the case that holds. No two ever hold at once, and where the source gets here, one does.
    pub(super) fn select(&mut self, cases: &[(Value, Value)]) -> Value {
        let widest = cases.iter().map(|case| self.widest(case.1.node)).fold((0, 0), hull);
        match *cases {
            [(_, only)] => only,
            [(test, then), (_, otherwise)] => self.choose(test, then, otherwise),
            [(_, first), ..] if cases.iter().all(|case| case.1 == first) => first,
            _ => self.weighted(cases, widest),
        }
    }

    fn weighted(&mut self, cases: &[(Value, Value)], widest: Range) -> Value {
        let mut total = self.number(0);
        for &(test, value) in cases {
            let term = self.arithmetic(Arithmetic::Multiply, test, value);
            total = self.arithmetic(Arithmetic::Add, total, term);
        }
        let known = &mut self.nodes[total.node.0].1;
        *known = (known.0.max(widest.0), known.1.min(widest.1));
        let range = cases.iter().map(|case| case.1.range).reduce(hull).unwrap_or((0, 0));
        self.within(total, range)
    }
}
