//! Terms that read no state, evaluated while a model is being made.

use std::borrow::Cow;
use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::memory::fitting;
use super::{Compiler, LOCALS, Memory, Reset, Stacks};
use crate::IntVariable;
use crate::fault::{Problem, Routine};
use crate::model::routines::{FlatModel, Routines, Term};

/// What compiling an instruction costs, and preparing a run, in the machine's operations.
const COMPILING: u64 = 4;
const PREPARING: u64 = 1000;

/// The value, or a clause such as "a number is divided by zero". Adds the operations that it took to `cost`:
/// those of the term and the functions that it calls, provided that [`Routines::add_local`] made the locals.
pub fn constant_value(model: &FlatModel, term: &Term, cost: &mut u64) -> Result<i64, String> {
    evaluate(model, term, cost, |value, _| Ok(value))
}

/// Like [`constant_value`], for so many cells from the address that the term gives.
pub fn constant_cells(
    model: &FlatModel,
    address: &Term,
    cells: u32,
    cost: &mut u64,
) -> Result<Vec<i64>, String> {
    evaluate(model, address, cost, |first, memory| {
        (0..cells).map(|cell| memory.load(first as u32 + cell)).collect()
    })
}

fn evaluate<T>(
    model: &FlatModel,
    term: &Term,
    cost: &mut u64,
    read: impl FnOnce(i64, &mut Touched) -> Result<T, Problem>,
) -> Result<T, String> {
    let mut compiler = Compiler::without_cells(model.into());
    let entry = compiler.routine(Routine::Constant, term);
    let mut memory =
        Touched { routines: &model.routines, starts: OnceCell::new(), written: FxHashMap::default() };
    let (code, mut stacks) = (compiler.finish(), Stacks::default());
    let outcome = code.run(entry, &mut memory, &mut stacks).and_then(|value| Ok(read(value, &mut memory)?));
    *cost += PREPARING + COMPILING * code.instructions.len() as u64 + stacks.operations as u64;
    outcome.map_err(|cause| cause.describe_within(model.into(), Some(term)))
}

/// Stores only the local cells that are written.
struct Touched<'r> {
    routines: &'r Routines,
    starts: OnceCell<Cow<'r, [u32]>>,
    written: FxHashMap<u32, i32>,
}

impl Touched<'_> {
    /// The variable that a local cell belongs to, and the cell's initial value.
    fn owner(&self, cell: u32) -> Result<(&IntVariable, i32), Problem> {
        let starts = self.starts.get_or_init(|| self.routines.first_local_cells());
        let index =
            starts.partition_point(|&start| start <= cell).checked_sub(1).ok_or(Problem::Malformed)?;
        let variable = &self.routines.locals[index];
        Ok((variable, *variable.initial.get((cell - starts[index]) as usize).ok_or(Problem::Malformed)?))
    }
}

fn local(address: u32) -> Result<u32, Problem> {
    address.checked_sub(LOCALS).ok_or(Problem::NotConstant)
}

impl Memory for Touched<'_> {
    fn load(&mut self, address: u32) -> Result<i64, Problem> {
        let cell = local(address)?;
        Ok(match self.written.get(&cell) {
            Some(&value) => value.into(),
            None => self.owner(cell)?.1.into(),
        })
    }

    fn store(&mut self, address: u32, value: i64) -> Result<(), Problem> {
        let cell = local(address)?;
        let (variable, _) = self.owner(cell)?;
        let value =
            fitting(value, (variable.min, variable.max)).ok_or(Problem::LocalValue { cell, value })?;
        self.written.insert(cell, value);
        Ok(())
    }

    fn clear(&mut self, first: u32, cells: u32) -> Result<(), Problem> {
        (first..first + cells).for_each(|cell| _ = self.written.remove(&cell));
        Ok(())
    }

    fn set_clock(&mut self, _: Reset) -> Result<(), Problem> {
        Err(Problem::NotConstant)
    }
}
