//! C expressions with bounds on their values, which say how wide an operation must be and whether to check it.
//!
//! The bounds hold after a fault too, since a check that fails gives a value within them.

use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, Comparison};

use super::text::LINE_WIDTH;

pub(super) type Range = (i64, i64);

pub(super) const ANY_CELL: Range = (i32::MIN as i64, i32::MAX as i64);

/// How tightly an expression binds. `!` ranks low because compilers warn of `!a == b`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Choice,
    Junction,
    Comparison,
    Not,
    Sum,
    Product,
    Prefix,
    Atom,
}

/// The least that its C type holds on any target. An `int` may have 16 bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Width {
    Truth,
    Int,
    Bits32,
    Bits64,
}

/// Evaluating one changes nothing but the fault flag and the count of rounds, so C may do so in any order.
#[derive(Clone)]
pub(super) struct Value {
    pub(super) text: String,
    pub(super) level: Level,
    pub(super) width: Width,
    pub(super) range: Range,
    /// It may go out of range, or it names a C variable that would otherwise be unused.
    pub(super) must_stay: bool,
}

impl Width {
    fn holding((low, high): Range) -> Width {
        match low.saturating_abs().max(high.saturating_abs()) {
            ..=0x7fff => Width::Int,
            _ if covers(ANY_CELL, (low, high)) => Width::Bits32,
            _ => Width::Bits64,
        }
    }

    pub(super) fn c_type(self) -> &'static str {
        match self {
            Width::Truth => "bool",
            Width::Int | Width::Bits32 => "int32_t",
            Width::Bits64 => "int64_t",
        }
    }
}

pub(super) fn covers(outer: Range, inner: Range) -> bool {
    outer.0 <= inner.0 && inner.1 <= outer.1
}

pub(super) fn hull(first: Range, second: Range) -> Range {
    (first.0.min(second.0), first.1.max(second.1))
}

pub(super) fn number(value: i64) -> String {
    match value {
        i64::MIN => "INT64_MIN".to_owned(),
        -0x8000_0000 => "INT32_MIN".to_owned(),
        0x7fff_ffff => "INT32_MAX".to_owned(),
        _ => value.to_string(),
    }
}

impl Value {
    pub(super) fn atom(text: String, width: Width, range: Range) -> Value {
        Value { text, level: Level::Atom, width, range, must_stay: false }
    }

    pub(super) fn number(value: i64) -> Value {
        let level = if value < 0 { Level::Prefix } else { Level::Atom };
        Value { level, ..Value::atom(number(value), Width::holding((value, value)), (value, value)) }
    }

    pub(super) fn boolean(value: bool) -> Value {
        Value::atom(value.to_string(), Width::Truth, (value.into(), value.into()))
    }

    pub(super) fn test(text: String, level: Level, must_stay: bool) -> Value {
        Value { text, level, width: Width::Truth, range: (0, 1), must_stay }
    }

    pub(super) fn staying(self) -> Value {
        Value { must_stay: true, ..self }
    }

    pub(super) fn constant(&self) -> Option<i64> {
        (self.range.0 == self.range.1 && !self.must_stay).then_some(self.range.0)
    }

    pub(super) fn at(&self, least: Level) -> String {
        if self.level >= least { self.text.clone() } else { format!("({})", self.text) }
    }

    fn cast(self, width: Width) -> Value {
        let text = format!("({}){}", width.c_type(), self.at(Level::Prefix));
        Value { text, level: Level::Prefix, width, ..self }
    }

    pub(super) fn truth(self) -> Value {
        match self.constant() {
            Some(value) => Value::boolean(value != 0),
            None if self.width == Width::Truth => self,
            None => Value::test(format!("{} != 0", self.at(Level::Sum)), Level::Comparison, self.must_stay),
        }
    }

    pub(super) fn negation(self) -> Value {
        match self.constant() {
            Some(value) => Value::boolean(value == 0),
            None if self.width == Width::Truth => {
                Value::test(format!("!{}", self.at(Level::Prefix)), Level::Not, self.must_stay)
            }
            None => Value::test(format!("{} == 0", self.at(Level::Sum)), Level::Comparison, self.must_stay),
        }
    }

    /// Truth values, joined by `&&` or else by `||`.
    pub(super) fn junction(is_conjunction: bool, mut parts: Vec<Value>) -> Value {
        if parts.len() < 2 {
            return parts.pop().unwrap_or(Value::boolean(is_conjunction));
        }
        let texts = Vec::from_iter(parts.iter().map(|part| part.at(Level::Comparison)));
        let is_long = texts.iter().map(|text| text.len() + 4).sum::<usize>() > LINE_WIDTH;
        let separator = [if is_long { "\n    " } else { " " }, if is_conjunction { "&& " } else { "|| " }];
        let texts = Vec::from_iter(texts.iter().map(|text| text.replace('\n', "\n    ")));
        Value::test(texts.join(&separator.concat()), Level::Junction, parts.iter().any(|part| part.must_stay))
    }

    pub(super) fn choice(test: Value, then: Value, otherwise: Value) -> Value {
        let [first, second, third] = [&test, &then, &otherwise].map(|it| it.at(Level::Comparison));
        Value {
            text: format!("{first} ? {second} : {third}"),
            level: Level::Choice,
            width: then.width.max(otherwise.width),
            range: hull(then.range, otherwise.range),
            must_stay: test.must_stay || then.must_stay || otherwise.must_stay,
        }
    }

    /// The value as an `int32_t` in this range. One outside is a fault.
    pub(super) fn within(self, (low, high): Range) -> Value {
        if covers((low, high), self.range) {
            return if self.width == Width::Bits64 { self.cast(Width::Bits32) } else { self };
        }
        let text = format!("$_within_(m, {}, {}, {})", self.text, number(low), number(high));
        Value::atom(text, Width::Bits32, (low, self.range.1.clamp(low, high))).staying()
    }

    /// Like [`within`](Self::within) for `0..=high`, which may need 64 bits.
    pub(super) fn up_to(self, high: i64) -> Value {
        if covers((0, high), self.range) {
            return self;
        }
        let text = format!("$_up_to_(m, {}, {})", self.text, number(high));
        Value::atom(text, Width::Bits64, (0, self.range.1.clamp(0, high))).staying()
    }

    /// The outcome of a comparison that cannot vary. Compilers warn of those.
    pub(super) fn foregone(&self, comparison: Comparison, right: &Value) -> Option<bool> {
        if self.text == right.text {
            return Some(comparison.holds(0, 0));
        }
        let ((low, high), (least, most)) = (self.range, right.range);
        let outcome = comparison.holds(low, most);
        let is_ordering = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        (low.cmp(&most) == high.cmp(&least) || is_ordering && outcome == comparison.holds(high, least))
            .then_some(outcome)
    }

    pub(super) fn with(self, operator: Operator, right: Value) -> Value {
        let constants = self.constant().zip(right.constant());
        if let Some(Ok(value)) = constants.map(|(left, right)| operator.apply(left, right)) {
            return Value::number(value);
        }
        let (range, must_stay) = (operator.range(self.range, right.range), self.must_stay || right.must_stay);
        let (function, can_fail) = match operator {
            Operator::Compare(comparison) => {
                let text = format!("{} {comparison} {}", self.at(Level::Sum), right.at(Level::Sum));
                return Value::test(text, Level::Comparison, must_stay);
            }
            Operator::Arithmetic(arithmetic) => match self.unchecked(arithmetic, &right) {
                Some(value) => return value,
                None => (checked_name(arithmetic), true),
            },
            Operator::Power => ("power", true),
            Operator::ShiftLeft => ("shift_left", true),
            Operator::ShiftRight => ("shift_right", true),
            Operator::Minimum => ("min", false),
            Operator::Maximum => ("max", false),
            Operator::BitAnd => ("and", false),
            Operator::BitOr => ("or", false),
            Operator::BitXor => ("xor", false),
        };
        let (monitor, range) = if can_fail { ("m, ", hull(range, (0, 0))) } else { ("", range) };
        let text = format!("$_{function}_({monitor}{}, {})", self.text, right.text);
        Value { must_stay: must_stay || can_fail, ..Value::atom(text, Width::Bits64, range) }
    }

    /// With C's own operator, if no operands within the bounds make that undefined.
    fn unchecked(&self, operator: Arithmetic, right: &Value) -> Option<Value> {
        use Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
        match (operator, self.constant(), right.constant()) {
            (Add | Subtract, _, Some(0)) | (Multiply, _, Some(1)) => return Some(self.clone()),
            (Add, Some(0), _) => return Some(right.clone()),
            (Divide | Remainder, ..) if covers(right.range, (0, 0)) => return None,
            _ => {}
        }
        let range = |operator| Operator::Arithmetic(operator).range(self.range, right.range);
        // A remainder is undefined where its quotient overflows.
        let reach = range(if operator == Remainder { Divide } else { operator });
        if !covers((i64::MIN + 2, i64::MAX - 1), reach) {
            return None;
        }
        let (given, needed) = (self.width.max(right.width).max(Width::Int), Width::holding(reach));
        let left = if needed > given { self.clone().cast(needed) } else { self.clone() };
        let (level, tighter) = if matches!(operator, Add | Subtract) {
            (Level::Sum, Level::Product)
        } else {
            (Level::Product, Level::Prefix)
        };
        Some(Value {
            text: format!("{} {operator} {}", left.at(level), right.at(tighter)),
            level,
            width: given.max(needed),
            range: range(operator),
            must_stay: self.must_stay || right.must_stay,
        })
    }

    pub(super) fn plus(self, other: Value) -> Value {
        self.with(Operator::Arithmetic(Arithmetic::Add), other)
    }
}

fn checked_name(operator: Arithmetic) -> &'static str {
    match operator {
        Arithmetic::Add => "add",
        Arithmetic::Subtract => "subtract",
        Arithmetic::Multiply => "multiply",
        Arithmetic::Divide => "divide",
        Arithmetic::Remainder => "remainder",
    }
}
