//! The machine that runs [`Code`].

use super::memory::fitting;
use super::{Array, Code, Entry, Instruction, Memory, Operand, Reset};
use crate::ClockId;
use crate::fault::{Cause, Origin, Problem};
use crate::model::routines::{MAX_OPERATIONS, MAX_ROUNDS};

#[derive(Default)]
pub(crate) struct Stacks {
    numbers: Vec<i64>,
    /// For each call in progress, the instruction after it and the height of `numbers`.
    calls: Vec<(Entry, u32)>,
    /// The rounds of the latest evaluation.
    rounds: u32,
    /// The instructions run and cells copied since the owner last charged them to a meter.
    pub(crate) operations: usize,
}

impl Stacks {
    fn pop(&mut self) -> i64 {
        self.numbers.pop().unwrap_or_default()
    }
}

impl Code {
    pub(crate) fn run(
        &self,
        entry: Entry,
        memory: &mut impl Memory,
        stacks: &mut Stacks,
    ) -> Result<i64, Cause> {
        let (mut next, mut operations) = (entry, 0);
        let outcome = self.execute(&mut next, &mut operations, memory, stacks);
        stacks.operations += operations;
        stacks.numbers.clear();
        outcome.map_err(|problem| self.blame(problem, next, stacks))
    }

    /// A problem belongs to the routine that it arose in, and to the innermost site around it or a call.
    #[cold]
    fn blame(&self, problem: Problem, next: Entry, stacks: &mut Stacks) -> Cause {
        let origin = |after: Entry| self.origins[..self.origins.partition_point(|it| it.0 < after)].last()?.1;
        let callers = stacks.calls.drain(..).rev().map(|(after, _)| after);
        let site = [next].into_iter().chain(callers).find_map(|after| origin(after)?.site);
        Cause { problem, origin: origin(next).map(|origin| Origin { site, ..origin }) }
    }

    #[inline(always)]
    fn execute<M: Memory>(
        &self,
        next: &mut Entry,
        operations: &mut usize,
        memory: &mut M,
        stacks: &mut Stacks,
    ) -> Result<i64, Problem> {
        let read = |memory: &mut M, operand| match operand {
            Operand::Number(number) => Ok(number),
            Operand::Cell(address) => memory.load(address),
        };
        let (mut value, mut allowed) = (0, MAX_OPERATIONS);
        loop {
            let instruction = &self.instructions[*next as usize];
            *next += 1;
            *operations += 1;
            match *instruction {
                Instruction::Get(operand) => value = read(memory, operand)?,
                Instruction::Push => stacks.numbers.push(value),
                Instruction::With(operator, operand) => {
                    value = operator.apply(value, read(memory, operand)?)?
                }
                Instruction::WithPopped(operator) => value = operator.apply(stacks.pop(), value)?,
                Instruction::Negate => value = value.checked_neg().ok_or(Problem::Overflow)?,
                Instruction::Not => value = (value == 0).into(),
                Instruction::Truth => value = (value != 0).into(),
                Instruction::Index(index) => value = self.locate(index, value)?,
                Instruction::Load => value = memory.load(value as u32)?,
                Instruction::Store(address) => memory.store(address, value)?,
                Instruction::StorePopped => memory.store(stacks.pop() as u32, value)?,
                Instruction::Copy(cells) => {
                    *operations += cells as usize;
                    let target = stacks.pop();
                    for offset in 0..i64::from(cells) {
                        let copied = memory.load((value + offset) as u32)?;
                        memory.store((target + offset) as u32, copied)?;
                    }
                    value = 0;
                }
                Instruction::Same(cells) => {
                    *operations += cells as usize;
                    let (other, mut same) = (stacks.pop(), true);
                    for offset in 0..i64::from(cells) {
                        same &=
                            memory.load((other + offset) as u32)? == memory.load((value + offset) as u32)?;
                    }
                    value = same.into();
                }
                Instruction::SetClock { largest } => {
                    let clock = usize::try_from(stacks.pop()).ok().filter(|&clock| clock < self.clocks);
                    let clock = ClockId::new(clock.ok_or(Problem::Malformed)?);
                    if !(0..=largest).contains(&value) {
                        return Err(Problem::ClockValue { clock, value });
                    }
                    memory.set_clock(Reset { clock, value })?;
                    value = 0;
                }
                Instruction::Clear { first, cells } => {
                    *operations += cells as usize;
                    memory.clear(first, cells)?;
                    value = 0;
                }
                Instruction::Jump(target) => *next = target,
                Instruction::JumpIfZero(target) if value == 0 => *next = target,
                Instruction::JumpUnlessZero(target) if value != 0 => *next = target,
                Instruction::JumpIfZero(_) | Instruction::JumpUnlessZero(_) => {}
                Instruction::Round => count_round(stacks, *operations > allowed, Problem::EndlessLoop)?,
                Instruction::Call(number) => {
                    count_round(stacks, *operations > allowed, Problem::TooManyCalls)?;
                    let routine = &self.routines[number as usize];
                    let height = stacks.numbers.len() - routine.parameters.len();
                    for (&address, argument) in routine.parameters.iter().zip(stacks.numbers.drain(height..))
                    {
                        memory.store(address, argument)?;
                    }
                    stacks.calls.push((*next, height as u32));
                    *next = routine.entry;
                }
                Instruction::Compute(number) => {
                    (stacks.rounds, allowed) = (0, *operations + MAX_OPERATIONS);
                    stacks.calls.push((*next, stacks.numbers.len() as u32));
                    *next = self.routines[number as usize].entry;
                }
                Instruction::Within { variable, min, max } => {
                    fitting(value, (min, max)).ok_or(Problem::ComputedValue { variable, value })?;
                }
                Instruction::Return => {
                    let Some((after, height)) = stacks.calls.pop() else { return Ok(value) };
                    stacks.numbers.truncate(height as usize);
                    *next = after;
                }
                Instruction::Fail(problem) => return Err(problem),
            }
        }
    }

    #[inline]
    fn locate(&self, number: u32, index: i64) -> Result<i64, Problem> {
        let known = &self.indices[number as usize];
        match known.array {
            _ if (known.first..=known.last).contains(&index) => {
                Ok(known.base + (index - known.first) * known.stride)
            }
            Array::Variable(variable) => Err(Problem::Index { variable, index }),
            Array::Subscript(number) => Err(Problem::Subscript { number, index }),
        }
    }
}

#[inline]
fn count_round(stacks: &mut Stacks, is_overworked: bool, too_many: Problem) -> Result<(), Problem> {
    stacks.rounds += 1;
    match stacks.rounds > MAX_ROUNDS {
        true => Err(too_many),
        false if is_overworked => Err(Problem::TooManyOperations),
        false => Ok(()),
    }
}
