//! Ways in which evaluating a step can go wrong.

use crate::{Arithmetic, Automaton, EdgeRef, Expr, IntId, LocationRef, MAX_CLOCK_CONSTANT, NoAnswer, Update};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fault {
    pub place: FaultPlace,
    pub(crate) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FaultPlace {
    Guard(EdgeRef),
    /// The edge, and the index of the update in it.
    Update(EdgeRef, u32),
    Invariant(LocationRef),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cause {
    Value {
        variable: IntId,
        value: i64,
    },
    Index {
        variable: IntId,
        index: i64,
    },
    DivisionByZero,
    Overflow,
    ClockBound(i64),
    /// The model breaks one of the invariants of [`Automaton`].
    MisplacedClock,
}

impl Fault {
    /// A clause such as "`count` becomes 4, outside 0..3".
    pub fn describe(&self, model: &Automaton) -> String {
        self.cause.describe(model)
    }
}

impl Cause {
    /// Why a question has no answer, where evaluating its condition goes wrong like this.
    pub(crate) fn in_condition(self, model: &Automaton) -> NoAnswer {
        NoAnswer::Unsupported(format!("the condition cannot be evaluated: {}", self.describe(model)))
    }

    pub(crate) fn describe(self, model: &Automaton) -> String {
        match self {
            Cause::Value { variable, value } => {
                let variable = &model.ints[variable.index()];
                let name = model.qualified(variable.owner, &variable.name);
                format!("`{name}` becomes {value}, outside {}..{}", variable.min, variable.max)
            }
            Cause::Index { variable, index } => {
                let variable = &model.ints[variable.index()];
                let name = model.qualified(variable.owner, &variable.name);
                format!(
                    "`{name}` is indexed with {index}, outside 0..{}",
                    variable.initial.len().saturating_sub(1)
                )
            }
            Cause::DivisionByZero => "a number is divided by zero".to_owned(),
            Cause::MisplacedClock => "a clock is tested where it may not be".to_owned(),
            Cause::Overflow => "a result does not fit in 64 bits".to_owned(),
            Cause::ClockBound(bound) => {
                format!("a clock is compared with {bound}, beyond the limit of {MAX_CLOCK_CONSTANT}")
            }
        }
    }
}

impl Automaton {
    /// False only if the declared ranges alone show that no step can go wrong.
    pub fn can_fault(&self) -> bool {
        let mut updates = self.edges().flat_map(|(_, edge)| &edge.updates);
        !(self.conditions().all(|condition| self.is_safe(condition))
            && updates.all(|update| self.is_safe_update(update)))
    }

    fn is_safe_update(&self, Update { variable, index, value }: &Update) -> bool {
        let declared = &self.ints[variable.index()];
        index.iter().all(|index| self.is_safe_index(*variable, index))
            && self.stays_within(value, declared.min.into(), declared.max.into())
    }

    fn is_safe_index(&self, array: IntId, index: &Expr) -> bool {
        self.stays_within(index, 0, self.ints[array.index()].initial.len() as i64 - 1)
    }

    fn stays_within(&self, expr: &Expr, min: i64, max: i64) -> bool {
        let (low, high) = expr.range(self);
        min <= low && high <= max && self.is_safe(expr)
    }

    fn is_safe(&self, expr: &Expr) -> bool {
        // No operator overflows on such operands.
        let is_small = |operand: &Expr| self.stays_within(operand, i32::MIN.into(), i32::MAX.into());
        match expr {
            Expr::Bool(_) | Expr::Int(_) | Expr::Constant { .. } | Expr::Variable(_) | Expr::At(_) => true,
            Expr::Element(array, index) => self.is_safe_index(*array, index),
            Expr::Clock(test) => self.stays_within(&test.bound, -MAX_CLOCK_CONSTANT, MAX_CLOCK_CONSTANT),
            Expr::Negate(operand) => is_small(operand),
            Expr::Arithmetic(operator, left, right) => {
                let (low, high) = right.range(self);
                let divides = matches!(operator, Arithmetic::Divide | Arithmetic::Remainder);
                !(divides && low <= 0 && 0 <= high) && is_small(left) && is_small(right)
            }
            Expr::Compare(_, left, right) => self.is_safe(left) && self.is_safe(right),
            Expr::Not(inner) => self.is_safe(inner),
            Expr::And(parts) | Expr::Or(parts) => parts.iter().all(|part| self.is_safe(part)),
        }
    }
}
