//! Machines side by side.

use std::rc::Rc;

use super::{AnyMachine, Description, Half, Machine, Move, State, slot};
use crate::Answer;
use crate::budget::Meter;

pub(crate) struct Union<'a> {
    /// Each with its name, which may be empty.
    operands: Vec<(String, AnyMachine<'a>)>,
    /// The operand, and its state, behind each state.
    states: Vec<(usize, State)>,
    /// The other way round.
    numbers: Vec<Vec<Option<State>>>,
    meter: Rc<Meter<'a>>,
}

impl<'a> Union<'a> {
    pub(crate) fn new(operands: Vec<(String, AnyMachine<'a>)>, meter: &Rc<Meter<'a>>) -> Self {
        Union {
            numbers: vec![Vec::new(); operands.len()],
            operands,
            states: Vec::new(),
            meter: meter.clone(),
        }
    }

    fn number(&mut self, operand: usize, state: State) -> Answer<State> {
        let number = slot(&mut self.numbers[operand], state, None);
        if number.is_none() {
            self.meter.memory(32)?;
            self.states.push((operand, state));
        }
        Ok(*number.get_or_insert(self.states.len() as State - 1))
    }
}

impl Machine for Union<'_> {
    fn initial(&mut self) -> Answer<Vec<State>> {
        let mut initial = Vec::new();
        for operand in 0..self.operands.len() {
            for state in self.operands[operand].1.initial()? {
                initial.push(self.number(operand, state)?);
            }
        }
        Ok(initial)
    }

    fn row(&mut self, state: State, moves: &mut Vec<Move>) -> Answer<Half> {
        let (operand, state) = self.states[state as usize];
        let start = moves.len();
        let limit = self.operands[operand].1.row(state, moves)?;
        for step in &mut moves[start..] {
            step.target = self.number(operand, step.target)?;
        }
        Ok(limit)
    }

    fn is_accepting(&self, state: State) -> bool {
        let (operand, state) = self.states[state as usize];
        self.operands[operand].1.is_accepting(state)
    }

    fn rebase(&mut self, state: State, at: Half) -> Answer<State> {
        let (operand, state) = self.states[state as usize];
        let rebased = self.operands[operand].1.rebase(state, at)?;
        self.number(operand, rebased)
    }

    fn has_tau(&self) -> bool {
        self.operands.iter().any(|(_, operand)| operand.has_tau())
    }

    fn describe(&self, state: State, clock: &str) -> Description {
        let (operand, state) = self.states[state as usize];
        let (name, machine) = &self.operands[operand];
        let mut description = machine.describe(state, clock);
        if !name.is_empty() {
            description.stem = format!("{name}_{}", description.stem);
            description.sentence = format!("{name} in {}", description.sentence);
        }
        description
    }
}
