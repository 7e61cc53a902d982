//! Ways in which evaluating a step can go wrong.

use crate::model::routines::{
    FlatModel, MAX_OPERATIONS, MAX_ROUNDS, ModelRef, Site, Storage, Term, Undefined,
};
use crate::{
    Answer, Automaton, ClockId, EdgeRef, IntId, IntVariable, LocationRef, MAX_CLOCK_CONSTANT, NoAnswer,
};

/// An evaluation without a result, such as a value or an index out of range, or a division by zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fault {
    /// What was being evaluated.
    pub place: FaultPlace,
    pub(crate) cause: Cause,
}

/// The part of a model whose evaluation is a [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FaultPlace {
    /// The guard of this edge.
    Guard(EdgeRef),
    /// The edge, and the index of the update in it.
    Update(EdgeRef, u32),
    /// The invariant of this location.
    Invariant(LocationRef),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cause {
    pub(crate) problem: Problem,
    /// `None` outside the routines.
    pub(crate) origin: Option<Origin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Origin {
    pub(crate) routine: Routine,
    pub(crate) site: Option<Site>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Routine {
    Computed(IntId),
    Function(u32),
    /// A term that is no part of the model.
    Constant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Problem {
    /// `cell` counts through all the automaton's integers.
    Value {
        cell: u32,
        value: i64,
    },
    LocalValue {
        cell: u32,
        value: i64,
    },
    ComputedValue {
        variable: IntId,
        value: i64,
    },
    ClockValue {
        clock: ClockId,
        value: i64,
    },
    Index {
        variable: IntId,
        index: i64,
    },
    /// `number` counts through the routine's [`Term::subscripts`].
    Subscript {
        number: u32,
        index: i64,
    },
    DivisionByZero,
    Overflow,
    NegativeCount,
    ClockBound(i64),
    EndlessLoop,
    TooManyCalls,
    TooManyOperations,
    NoResult,
    NotConstant,
    /// The automaton was given without its routines.
    NoRoutine(IntId),
    /// With the next two: the model breaks one of the invariants of [`Automaton`] or its routines.
    MisplacedClock,
    SideEffect,
    Malformed,
}

impl From<Undefined> for Problem {
    fn from(reason: Undefined) -> Problem {
        match reason {
            Undefined::DivisionByZero => Problem::DivisionByZero,
            Undefined::Overflow => Problem::Overflow,
            Undefined::NegativeCount => Problem::NegativeCount,
        }
    }
}

impl From<Problem> for Cause {
    fn from(problem: Problem) -> Cause {
        Cause { problem, origin: None }
    }
}

impl Fault {
    /// A clause such as "`count` becomes 4, outside 0..3".
    pub fn describe(&self, model: &Automaton) -> String {
        self.cause.describe_within(model.into(), None)
    }

    /// Like [`describe`](Self::describe), with the names that only the routines have.
    #[doc(hidden)]
    pub fn describe_in(&self, model: &FlatModel) -> String {
        self.cause.describe_within(model.into(), None)
    }

    /// The statement that goes wrong, where a routine names one.
    #[doc(hidden)]
    pub fn site(&self) -> Option<Site> {
        self.cause.origin?.site
    }

    /// The cell that would leave its range, counted through all the automaton's integers.
    pub(crate) fn overflowing_cell(&self) -> Option<u32> {
        if let Problem::Value { cell, .. } = self.cause.problem { Some(cell) } else { None }
    }
}

impl ModelRef<'_> {
    /// Refuses an automaton that was parted from its routines.
    pub(crate) fn require_routines(self) -> Answer<()> {
        let is_missing =
            |id: &IntId| self.ints[id.index()].is_computed() && !self.routines.computed.contains_key(id);
        let missing = (0..self.ints.len()).map(IntId::new).find(is_missing);
        missing.map_or(Ok(()), |id| Err(NoAnswer::Unsupported(Problem::NoRoutine(id).describe(self, None))))
    }
}

impl Cause {
    /// Why a question has no answer, where evaluating its condition goes wrong like this.
    pub(crate) fn in_condition(self, model: ModelRef) -> NoAnswer {
        let cause = self.describe_within(model, None);
        NoAnswer::Unsupported(format!("the condition cannot be evaluated: {cause}"))
    }

    /// `constant` is the term of [`Routine::Constant`].
    pub(crate) fn describe_within(self, model: ModelRef, constant: Option<&Term>) -> String {
        let (function, term) = match self.origin.map(|origin| origin.routine) {
            Some(Routine::Function(index)) => {
                let function = model.routines.functions.get(index as usize);
                (function.map(|function| &function.name), function.map(|function| &function.body))
            }
            Some(Routine::Computed(variable)) => (None, model.routines.computed.get(&variable)),
            Some(Routine::Constant) | None => (None, constant),
        };
        let clause = self.problem.describe(model, term);
        match function {
            Some(name) if self.problem == Problem::NoResult => format!("`{name}` ends without a result"),
            Some(name) => format!("{clause}, in `{name}`"),
            None => clause,
        }
    }
}

impl Problem {
    /// `term` is the routine that it arose in.
    fn describe(self, model: ModelRef, term: Option<&Term>) -> String {
        let becomes = |variables: &[IntVariable], storage: fn(usize) -> Storage, cell: u32, value: i64| {
            let mut cell = cell as usize;
            for (index, IntVariable { initial, min, max, .. }) in variables.iter().enumerate() {
                if cell < initial.len() {
                    let name = model.cell_name(storage(index), cell);
                    return format!("`{name}` becomes {value}, outside {min}..{max}");
                }
                cell -= initial.len();
            }
            format!("a variable becomes {value}, outside its range")
        };
        match self {
            Problem::Value { cell, value } => {
                becomes(&model.ints, |index| Storage::State(IntId::new(index)), cell, value)
            }
            Problem::LocalValue { cell, value } => {
                becomes(&model.routines.locals, |index| Storage::Local(index as u32), cell, value)
            }
            Problem::ComputedValue { variable, value } => {
                let IntVariable { name, min, max, .. } = &model.ints[variable.index()];
                format!("`{name}` is {value}, outside {min}..{max}")
            }
            Problem::ClockValue { clock, value } => {
                let limit = if value < 0 { "below 0" } else { "beyond its limit" };
                format!("`{}` is set to {value}, {limit}", model.clock_name(clock))
            }
            Problem::Index { variable, index } => {
                let last = model.ints[variable.index()].initial.len().saturating_sub(1);
                format!("`{}` is indexed with {index}, outside 0..{last}", model.int_name(variable))
            }
            Problem::Subscript { number, index } => {
                match term.and_then(|term| term.subscripts().get(number as usize).copied()) {
                    Some(it) => {
                        format!("`{}` is indexed with {index}, outside {}..{}", it.array, it.first, it.last)
                    }
                    None => format!("an array is indexed with {index}, outside its range"),
                }
            }
            Problem::DivisionByZero => "a number is divided by zero".to_owned(),
            Problem::Overflow => "a result does not fit in 64 bits".to_owned(),
            Problem::NegativeCount => "a power or a shift has a negative count".to_owned(),
            Problem::ClockBound(bound) => {
                format!("a clock is compared with {bound}, beyond the limit of {MAX_CLOCK_CONSTANT}")
            }
            Problem::EndlessLoop => format!("a loop does not end within {MAX_ROUNDS} rounds"),
            Problem::TooManyCalls => {
                format!("an evaluation does not end within {MAX_ROUNDS} calls and rounds")
            }
            Problem::TooManyOperations => {
                format!("an evaluation does not end within {MAX_OPERATIONS} operations")
            }
            Problem::NoResult => "a function ends without a result".to_owned(),
            Problem::NotConstant => "a variable or a clock is used where only constants may be".to_owned(),
            Problem::NoRoutine(variable) => {
                format!(
                    "`{}` cannot be computed without the model's functions",
                    model.ints[variable.index()].name
                )
            }
            Problem::MisplacedClock => "a clock is tested where it may not be".to_owned(),
            Problem::SideEffect => "a condition changes a variable or a clock".to_owned(),
            Problem::Malformed => "a routine refers to a cell that the model does not have".to_owned(),
        }
    }
}
