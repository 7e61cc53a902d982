//! What a flat model cannot say in an [`Expr`]: functions, loops, records and further operators.
//!
//! The automaton refers to such a [`Term`] through a *computed variable*: an [`IntVariable`] without cells,
//! whose range bounds the term's value and whose name is the term as it was written. Whatever reasons from
//! ranges therefore stays sound. An [`Update`](super::Update) of a computed variable runs the term for its
//! effects. The terms of guards, invariants and conditions change nothing but locals.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;

pub use super::predeclared::Predeclared;
pub use super::view::ModelRef;
use super::{Arithmetic, Automaton, ClockId, Comparison, Expr, IntId, IntVariable, LocationRef};

/// The most calls and rounds of loops in one evaluation of a computed variable.
pub const MAX_ROUNDS: u32 = 1_000_000;
/// The most instructions run and cells copied in one evaluation, which bounds the time of long rounds.
pub const MAX_OPERATIONS: usize = 100_000_000;

/// An automaton with its routines. Cheap to clone.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct FlatModel {
    pub automaton: Arc<Automaton>,
    pub routines: Arc<Routines>,
}

impl From<Automaton> for FlatModel {
    fn from(automaton: Automaton) -> FlatModel {
        FlatModel { automaton: Arc::new(automaton), routines: Arc::default() }
    }
}

impl From<Arc<Automaton>> for FlatModel {
    fn from(automaton: Arc<Automaton>) -> FlatModel {
        FlatModel { automaton, routines: Arc::default() }
    }
}

impl Deref for FlatModel {
    type Target = Automaton;

    fn deref(&self) -> &Automaton {
        &self.automaton
    }
}

#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Routines {
    pub computed: BTreeMap<IntId, Term>,
    /// Each calls only earlier ones.
    pub functions: Vec<Function>,
    /// Parameters, local variables, temporaries and constant tables. Without recursion, each needs only one
    /// place. A table keeps its initial values, and any other cell is written before it is read.
    pub locals: Vec<IntVariable>,
    /// The first cell of each local, as [`Routines::add_local`] notes it.
    pub local_starts: Vec<u32>,
    /// The entries of a location's `stops` that apply only while a condition without clocks holds.
    pub stop_conditions: BTreeMap<(LocationRef, ClockId), Expr>,
    /// The first and last index at each depth, for the arrays that are not indexed once and from 0.
    pub dimensions: BTreeMap<Storage, Vec<(i32, i32)>>,
    /// The clocks that were added for a question.
    pub predeclared: BTreeMap<Predeclared, ClockId>,
}

impl Routines {
    /// Gives the variable's first cell.
    pub fn add_local(&mut self, variable: IntVariable) -> u32 {
        let last = self.first_local_cells().last().copied().zip(self.locals.last());
        let first = last.map_or(0, |(start, local)| start + local.initial.len() as u32);
        self.local_starts.push(first);
        self.locals.push(variable);
        first
    }

    pub(crate) fn first_local_cells(&self) -> Cow<'_, [u32]> {
        if self.local_starts.len() == self.locals.len() {
            return Cow::Borrowed(&self.local_starts);
        }
        Cow::Owned(first_cells(&self.locals))
    }
}

/// Where each variable starts, when their cells follow each other.
pub(crate) fn first_cells(variables: &[IntVariable]) -> Vec<u32> {
    let lengths = variables.iter().map(|variable| variable.initial.len() as u32);
    lengths.scan(0, |next, length| Some(std::mem::replace(next, *next + length))).collect()
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Storage {
    State(IntId),
    /// An index into [`Routines::locals`].
    Local(u32),
}

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    pub name: String,
    /// The local cells in which a call stores its arguments, once it has evaluated all of them.
    pub parameters: Vec<u32>,
    pub body: Term,
}

/// A statement of the source. Whoever made the routines knows where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site(pub u32);

/// An expression or a statement. Its parts are evaluated from left to right, in 64 bits. A statement's value is 0.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// Holds no clock test and no computed variable.
    Flat(Expr),
    Load(Place),
    /// What [`Base::At`] takes, which fits in 32 bits. For [`Base::Zero`], the number of the cell.
    Address(Place),
    Binary(Operator, Box<[Term; 2]>),
    /// The second if the first is not 0, and otherwise the third.
    Choose(Box<[Term; 3]>),
    /// Whether so many cells from each place on are equal.
    Same(Box<[Place; 2]>, u32),
    /// An index into [`Routines::functions`], and the arguments.
    Call(u32, Vec<Term>),
    /// Checks the value against the range of the cell's own variable, as every write does, and gives it.
    Store(Place, Box<Term>),
    /// Like `Store` of the cell's old value, the operator and the term, with the place evaluated once.
    Modify(Place, Operator, Box<Term>),
    /// Writes so many cells from the second place to the first.
    Copy(Box<[Place; 2]>, u32),
    /// Gives a range of local cells their initial values.
    Clear {
        first: u32,
        cells: u32,
    },
    /// Sets the clock whose id is the place's address, after the edge's own `resets`. The value must lie in
    /// `0..=largest`; one above `largest` cannot occur unless that is [`MAX_CLOCK_CONSTANT`](super::MAX_CLOCK_CONSTANT).
    SetClock {
        clock: Place,
        value: Box<Term>,
        largest: i64,
    },
    /// Has the value of its last part.
    Sequence(Vec<Term>),
    /// Runs the second while the first is not 0.
    While(Box<[Term; 2]>),
    /// Ends the present call with this value.
    Return(Box<Term>),
    /// A fault: the function has come to its end without the result that it declares.
    NoResult,
    /// A fault in the term belongs to this site, unless it belongs to one further in.
    Sited(Site, Box<Term>),
}

/// The cell at `base + offset + Σ (index - first) * stride`.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub base: Base,
    pub offset: u32,
    pub subscripts: Vec<Subscript>,
}

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    /// The first of the cells of all the automaton's integers, which follow each other in order.
    State,
    /// Likewise for [`Routines::locals`].
    Local,
    /// Address 0, for clocks and channels, which have numbers but no cells.
    Zero,
    /// The value of a term, which comes from a [`Term::Address`].
    At(Box<Term>),
}

/// An index outside `first..=last` is a fault.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Subscript {
    /// As it was written, for the fault's message.
    pub array: String,
    pub index: Term,
    pub first: i32,
    pub last: i32,
    pub stride: u32,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Arithmetic(Arithmetic),
    Compare(Comparison),
    Power,
    Minimum,
    Maximum,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
}

/// Why an operator has no result.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Undefined {
    DivisionByZero,
    Overflow,
    /// Of a power or a shift.
    NegativeCount,
}

#[doc(hidden)]
impl Operator {
    #[inline]
    pub fn apply(self, left: i64, right: i64) -> Result<i64, Undefined> {
        let count = || u32::try_from(right.min(u32::MAX.into())).map_err(|_| Undefined::NegativeCount);
        let result = match self {
            Operator::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder) if right == 0 => {
                return Err(Undefined::DivisionByZero);
            }
            Operator::Arithmetic(operator) => operator.apply(left, right),
            Operator::Compare(comparison) => Some(comparison.holds(left, right).into()),
            Operator::Power if left == -1 => count().map(|_| Some(1 - 2 * (right % 2)))?,
            Operator::Power => left.checked_pow(count()?),
            Operator::Minimum => Some(left.min(right)),
            Operator::Maximum => Some(left.max(right)),
            Operator::ShiftLeft => i64::try_from(i128::from(left) << count()?.min(64)).ok(),
            Operator::ShiftRight => Some(left >> count()?.min(63)),
            Operator::BitAnd => Some(left & right),
            Operator::BitOr => Some(left | right),
            Operator::BitXor => Some(left ^ right),
        };
        result.ok_or(Undefined::Overflow)
    }

    /// Bounds on every result that operands within these bounds have.
    pub fn range(self, left: (i64, i64), right: (i64, i64)) -> (i64, i64) {
        let size = left.0.saturating_abs().max(left.1.saturating_abs());
        let grown = |most: i64| (if left.0 < 0 { -most - i64::from(most == i64::MAX) } else { 0 }, most);
        match self {
            Operator::Arithmetic(operator) => operator.range(left, right),
            Operator::Compare(_) => (0, 1),
            Operator::Minimum => (left.0.min(right.0), left.1.min(right.1)),
            Operator::Maximum => (left.0.max(right.0), left.1.max(right.1)),
            Operator::Power | Operator::ShiftLeft => {
                grown(self.apply(size.max(1), right.1.max(0)).unwrap_or(i64::MAX))
            }
            Operator::ShiftRight => (left.0.min(0), left.1.max(0)),
            Operator::BitAnd if left.0 >= 0 || right.0 >= 0 => {
                let masks = [left, right].into_iter().filter(|operand| operand.0 >= 0);
                (0, masks.map(|operand| operand.1).min().unwrap_or(0))
            }
            Operator::BitAnd | Operator::BitOr | Operator::BitXor => {
                let widest = [!left.0, left.1, !right.0, right.1].into_iter().fold(0, i64::max);
                let ones = (u64::MAX.checked_shr(widest.leading_zeros()).unwrap_or(0)) as i64;
                (if left.0 < 0 || right.0 < 0 { !ones } else { 0 }, ones)
            }
        }
    }
}
