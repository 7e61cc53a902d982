//! Guards, invariants, conditions and integer expressions.

use super::{Automaton, ClockId, IntId, LocationRef, MAX_CLOCK_CONSTANT};

/// As in C, a truth value is 0 or 1, any integer but 0 is true, and `&&` and `||` stop early.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Int(i64),
    /// A number that is printed by its name.
    Constant {
        /// What is printed.
        name: String,
        /// What is evaluated.
        value: i64,
    },
    /// The value of an integer that is no array.
    Variable(IntId),
    /// `array[index]`, counted from 0.
    Element(IntId, Box<Expr>),
    /// The process is in this location. It is for the conditions of questions, such as `reaches`.
    At(LocationRef),
    /// A comparison of a clock, or of a difference of two.
    Clock(ClockTest),
    /// `-operand`
    Negate(Box<Expr>),
    /// The operator, and its left and right operands.
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    /// A comparison of two integers, the left one first.
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// `!operand`
    Not(Box<Expr>),
    /// `a && b && ...`, which is true without operands.
    And(Vec<Expr>),
    /// `a || b || ...`, which is false without operands.
    Or(Vec<Expr>),
}

/// `clock - minus ~ bound`, where `bound` holds no clock.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ClockTest {
    /// The clock or stopwatch on the left.
    pub clock: ClockId,
    /// The clock that is subtracted, in a diagonal constraint.
    pub minus: Option<ClockId>,
    /// How the left side compares with the bound.
    pub comparison: Comparison,
    /// The right side, which may read integers.
    pub bound: Box<Expr>,
}

/// An operator on two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`, which rounds towards zero.
    Divide,
    /// `%`, whose result has the sign of the left operand.
    Remainder,
}

/// A relation between two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

impl Default for Expr {
    /// The guard of an edge without `when`.
    fn default() -> Self {
        Expr::Bool(true)
    }
}

impl Expr {
    /// `clock ~ bound`.
    pub fn clock(clock: ClockId, comparison: Comparison, bound: i64) -> Expr {
        Expr::Clock(ClockTest { clock, minus: None, comparison, bound: Box::new(Expr::Int(bound)) })
    }

    /// The sum, with `amount` worked into a number that this is or ends in.
    pub(crate) fn plus(self, amount: i64) -> Expr {
        let (rest, amount) = match self {
            _ if amount == 0 => return self,
            Expr::Int(value) => return Expr::Int(value.saturating_add(amount)),
            Expr::Arithmetic(operator, left, right) => match (operator, &*right) {
                (Arithmetic::Add, &Expr::Int(value)) => (*left, amount.saturating_add(value)),
                (Arithmetic::Subtract, &Expr::Int(value)) => (*left, amount.saturating_sub(value)),
                _ => (Expr::Arithmetic(operator, left, right), amount),
            },
            other => (other, amount),
        };
        match amount {
            0 => rest,
            1.. => Arithmetic::Add.of(rest, Expr::Int(amount)),
            _ => Arithmetic::Subtract.of(rest, Expr::Int(amount.saturating_neg())),
        }
    }

    /// The conjunction, flattened and without `true` and `false` inside.
    pub fn all(parts: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::join(parts, true)
    }

    /// The disjunction, flattened and without `true` and `false` inside.
    pub fn any(parts: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::join(parts, false)
    }

    fn join(parts: impl IntoIterator<Item = Expr>, conjunction: bool) -> Expr {
        let mut kept = Vec::new();
        for part in parts {
            match part {
                Expr::Bool(value) if value == conjunction => {}
                Expr::Bool(value) => return Expr::Bool(value),
                Expr::And(inner) if conjunction => kept.extend(inner),
                Expr::Or(inner) if !conjunction => kept.extend(inner),
                other => kept.push(other),
            }
        }
        match kept.len() {
            0 => Expr::Bool(conjunction),
            1 => kept.remove(0),
            _ if conjunction => Expr::And(kept),
            _ => Expr::Or(kept),
        }
    }

    /// Visits the clock tests from left to right. They stand only under `&&`, `||` and `!`.
    pub fn for_each_clock_test<'a>(&'a self, visit: &mut impl FnMut(&'a ClockTest)) {
        match self {
            Expr::Clock(test) => visit(test),
            Expr::Not(inner) => inner.for_each_clock_test(visit),
            Expr::And(parts) | Expr::Or(parts) => {
                parts.iter().for_each(|part| part.for_each_clock_test(visit));
            }
            _ => {}
        }
    }

    /// Whether it holds a clock test.
    pub fn has_clocks(&self) -> bool {
        let mut found = false;
        self.for_each_clock_test(&mut |_| found = true);
        found
    }

    /// Visits this and every expression inside it.
    #[doc(hidden)]
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        match self {
            Expr::Bool(_) | Expr::Int(_) | Expr::Constant { .. } | Expr::Variable(_) | Expr::At(_) => {}
            Expr::Element(_, inner) | Expr::Negate(inner) | Expr::Not(inner) => inner.walk(visit),
            Expr::Clock(test) => test.bound.walk(visit),
            Expr::Arithmetic(_, left, right) | Expr::Compare(_, left, right) => {
                left.walk(visit);
                right.walk(visit);
            }
            Expr::And(parts) | Expr::Or(parts) => parts.iter().for_each(|part| part.walk(visit)),
        }
    }

    /// Like [`walk`](Self::walk). It goes on into what `visit` leaves.
    #[doc(hidden)]
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        visit(self);
        match self {
            Expr::Bool(_) | Expr::Int(_) | Expr::Constant { .. } | Expr::Variable(_) | Expr::At(_) => {}
            Expr::Element(_, inner) | Expr::Negate(inner) | Expr::Not(inner) => inner.walk_mut(visit),
            Expr::Clock(test) => test.bound.walk_mut(visit),
            Expr::Arithmetic(_, left, right) | Expr::Compare(_, left, right) => {
                left.walk_mut(visit);
                right.walk_mut(visit);
            }
            Expr::And(parts) | Expr::Or(parts) => parts.iter_mut().for_each(|part| part.walk_mut(visit)),
        }
    }

    /// Whether it names a variable or a location.
    pub(crate) fn reads_state(&self) -> bool {
        let mut found = false;
        self.walk(&mut |part| {
            found |= matches!(part, Expr::Variable(_) | Expr::Element(..) | Expr::At(_) | Expr::Clock(_));
        });
        found
    }

    /// The condition with each clock test replaced. `replace` also learns whether the test stands
    /// under an even number of negations, given that this does if `positive`.
    pub(crate) fn map_clock_tests(
        &self,
        positive: bool,
        replace: &mut impl FnMut(&ClockTest, bool) -> Expr,
    ) -> Expr {
        let mut each =
            |parts: &[Expr]| Vec::from_iter(parts.iter().map(|part| part.map_clock_tests(positive, replace)));
        match self {
            Expr::Clock(test) => replace(test, positive),
            timeless if !timeless.has_clocks() => timeless.clone(),
            Expr::And(parts) => Expr::all(each(parts)),
            Expr::Or(parts) => Expr::any(each(parts)),
            Expr::Not(inner) => Expr::Not(Box::new(inner.map_clock_tests(!positive, replace))),
            other => other.clone(),
        }
    }

    /// Bounds on the value, whatever the variables hold within their ranges.
    pub fn range(&self, model: &Automaton) -> (i64, i64) {
        match self {
            Expr::Int(value) | Expr::Constant { value, .. } => (*value, *value),
            Expr::Variable(id) | Expr::Element(id, _) => {
                let variable = &model.ints[id.index()];
                (variable.min.into(), variable.max.into())
            }
            Expr::Negate(inner) => {
                let (low, high) = inner.range(model);
                (high.saturating_neg(), low.saturating_neg())
            }
            Expr::Arithmetic(operator, left, right) => operator.range(left.range(model), right.range(model)),
            Expr::Bool(_)
            | Expr::At(_)
            | Expr::Clock(_)
            | Expr::Compare(..)
            | Expr::Not(_)
            | Expr::And(_)
            | Expr::Or(_) => (0, 1),
        }
    }

    /// A number that divides every value that this can have.
    pub(crate) fn divisor(&self, model: &Automaton) -> u64 {
        match (self.range(model), self) {
            ((low, high), _) if low == high => low.unsigned_abs(),
            (_, Expr::Arithmetic(Arithmetic::Multiply, left, right)) => {
                left.divisor(model).checked_mul(right.divisor(model)).unwrap_or(1)
            }
            (_, Expr::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, left, right)) => {
                num_integer::gcd(left.divisor(model), right.divisor(model))
            }
            _ => 1,
        }
    }
}

impl ClockTest {
    /// The clock, and then the one that is subtracted, if any.
    pub fn clocks(&self) -> impl Iterator<Item = ClockId> + use<> {
        std::iter::once(self.clock).chain(self.minus)
    }

    /// The value past which a clock's size cannot change the outcome of this test.
    pub(crate) fn magnitude(&self, model: &Automaton) -> i64 {
        let (low, high) = self.bound.range(model);
        let largest = if self.minus.is_some() { high.max(low.saturating_neg()) } else { high };
        largest.clamp(0, MAX_CLOCK_CONSTANT)
    }
}

impl Arithmetic {
    pub(crate) fn of(self, left: Expr, right: Expr) -> Expr {
        Expr::Arithmetic(self, Box::new(left), Box::new(right))
    }

    /// `None` on overflow or division by zero. Division truncates, as in C.
    pub fn apply(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Arithmetic::Add => left.checked_add(right),
            Arithmetic::Subtract => left.checked_sub(right),
            Arithmetic::Multiply => left.checked_mul(right),
            Arithmetic::Divide => left.checked_div(right),
            Arithmetic::Remainder => left.checked_rem(right),
        }
    }

    pub(crate) fn range(self, left: (i64, i64), right: (i64, i64)) -> (i64, i64) {
        let corners = |combine: fn(i64, i64) -> i64| {
            let values = [left.0, left.1].map(|a| [right.0, right.1].map(|b| combine(a, b)));
            let values = values.into_iter().flatten();
            values.fold((i64::MAX, i64::MIN), |(low, high), value| (low.min(value), high.max(value)))
        };
        let size = |(low, high): (i64, i64)| low.saturating_abs().max(high.saturating_abs());
        match self {
            Arithmetic::Add => corners(i64::saturating_add),
            Arithmetic::Subtract => corners(i64::saturating_sub),
            Arithmetic::Multiply => corners(i64::saturating_mul),
            Arithmetic::Divide if right.0 > 0 || right.1 < 0 => corners(i64::saturating_div),
            Arithmetic::Divide => (-size(left), size(left)),
            Arithmetic::Remainder if left.0 == left.1 && right.0 == right.1 => {
                let value = self.apply(left.0, right.0).unwrap_or(0);
                (value, value)
            }
            Arithmetic::Remainder => {
                let most = size(left).min(size(right) - 1).max(0);
                (if left.0 < 0 { -most } else { 0 }, if left.1 > 0 { most } else { 0 })
            }
        }
    }
}

impl Comparison {
    pub(crate) fn of(self, left: Expr, right: Expr) -> Expr {
        Expr::Compare(self, Box::new(left), Box::new(right))
    }

    /// Whether `left` stands in this relation to `right`.
    pub fn holds<T: Ord>(self, left: T, right: T) -> bool {
        match self {
            Comparison::Less => left < right,
            Comparison::AtMost => left <= right,
            Comparison::Equal => left == right,
            Comparison::NotEqual => left != right,
            Comparison::AtLeast => left >= right,
            Comparison::Greater => left > right,
        }
    }

    /// The comparison that holds exactly when this one does not.
    pub fn negated(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::AtLeast,
            Comparison::AtMost => Comparison::Greater,
            Comparison::Equal => Comparison::NotEqual,
            Comparison::NotEqual => Comparison::Equal,
            Comparison::AtLeast => Comparison::Less,
            Comparison::Greater => Comparison::AtMost,
        }
    }

    /// The same comparison with its sides exchanged.
    pub fn mirrored(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::Greater,
            Comparison::AtMost => Comparison::AtLeast,
            Comparison::AtLeast => Comparison::AtMost,
            Comparison::Greater => Comparison::Less,
            symmetric => symmetric,
        }
    }
}
