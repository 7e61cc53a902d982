//! Integer expressions, updates and routines as code for a small machine.
//!
//! The machine has an accumulator, a stack of numbers and a stack of calls, so a chain of calls needs no
//! recursion. [`Code`] never changes once it is compiled; all that a run writes is in its [`Memory`] and
//! [`Stacks`].

mod compile;
mod constant;
mod memory;
mod run;

pub(crate) use compile::Compiler;
pub use constant::{constant_cells, constant_value};
use memory::Memory;
pub(crate) use memory::{Access, Cells, Reset, set_clock};
pub(crate) use run::Stacks;

use crate::IntId;
use crate::fault::{Origin, Problem};
use crate::model::routines::Operator;

/// The address of the first local cell. The cells of a discrete state come before it.
const LOCALS: u32 = 1 << 30;

/// The index of an instruction.
pub(crate) type Entry = u32;

#[derive(Default)]
pub(crate) struct Code {
    instructions: Vec<Instruction>,
    indices: Vec<Index>,
    routines: Vec<Compiled>,
    /// Where the instructions from each entry on come from, in ascending order.
    origins: Vec<(Entry, Option<Origin>)>,
    /// By variable, where it lies in a discrete state, and then the length of a state.
    pub(crate) first_cells: Vec<usize>,
    /// By variable, the entry that reads a computed one. Empty without routines.
    pub(crate) readers: Vec<Option<Entry>>,
    /// The least and the greatest value of each cell of a state, and of each local one.
    state_ranges: Vec<(i32, i32)>,
    local_ranges: Vec<(i32, i32)>,
    pub(crate) initial_locals: Vec<i32>,
    processes: usize,
    clocks: usize,
}

#[derive(Default)]
struct Compiled {
    entry: Entry,
    /// Addresses.
    parameters: Vec<u32>,
}

/// Turns an index into `base + (index - first) * stride`.
struct Index {
    first: i64,
    last: i64,
    stride: i64,
    base: i64,
    array: Array,
}

#[derive(Clone, Copy)]
enum Array {
    Variable(IntId),
    /// Its number among the subscripts of its routine.
    Subscript(u32),
}

#[derive(Clone, Copy)]
enum Operand {
    Number(i64),
    Cell(u32),
}

/// Each leaves its result in the accumulator, which is also its last operand unless it names one.
#[derive(Clone, Copy)]
enum Instruction {
    Get(Operand),
    Push,
    /// The accumulator is the left operand.
    With(Operator, Operand),
    /// The left operand is on the stack.
    WithPopped(Operator),
    Negate,
    Not,
    Truth,
    Index(u32),
    Load,
    Store(u32),
    /// The address is on the stack, as for the next three.
    StorePopped,
    Copy(u32),
    Same(u32),
    SetClock {
        largest: i64,
    },
    Clear {
        first: u32,
        cells: u32,
    },
    Jump(Entry),
    JumpIfZero(Entry),
    JumpUnlessZero(Entry),
    /// A round of a loop starts.
    Round,
    /// The arguments are on the stack.
    Call(u32),
    /// Calls the term of a computed variable, with a new allowance of rounds.
    Compute(u32),
    /// Ranges bound the clocks, so a computed value is held to its variable's.
    Within {
        variable: IntId,
        min: i32,
        max: i32,
    },
    Return,
    Fail(Problem),
}
