//! From trees to instructions, in time linear in the trees and the functions that they call.

use rustc_hash::FxHashMap;

use super::{Array, Code, Compiled, Entry, Index, Instruction, LOCALS, Operand};
use crate::fault::{Origin, Problem, Routine};
use crate::model::routines::{Base, ModelRef, Operator, Place, Term};
use crate::{Arithmetic, Comparison, Expr, IntId, IntVariable, Update};

const ADD: Operator = Operator::Arithmetic(Arithmetic::Add);

pub(crate) struct Compiler<'m> {
    model: ModelRef<'m>,
    code: Code,
    numbers: FxHashMap<Routine, u32>,
    /// The routines that are called but not yet compiled.
    pending: Vec<(Routine, &'m Term)>,
    origin: Option<Origin>,
    /// How many the present routine has had, in the order of [`Term::subscripts`].
    subscripts: u32,
}

impl<'m> Compiler<'m> {
    pub(crate) fn new(model: ModelRef<'m>) -> Self {
        let ranges = |variable: &IntVariable| {
            std::iter::repeat_n((variable.min, variable.max), variable.initial.len())
        };
        let mut compiler = Compiler::without_cells(model);
        let code = &mut compiler.code;
        code.state_ranges = vec![(0, 0); model.processes.len()];
        for variable in &model.ints {
            code.first_cells.push(code.state_ranges.len());
            code.state_ranges.extend(ranges(variable));
        }
        code.first_cells.push(code.state_ranges.len());
        code.local_ranges = model.routines.locals.iter().flat_map(ranges).collect();
        code.initial_locals =
            model.routines.locals.iter().flat_map(|local| &local.initial).copied().collect();
        if !model.routines.computed.is_empty() {
            let reader = |id: IntId| {
                model.ints[id.index()].is_computed().then(|| compiler.expression(&Expr::Variable(id)))
            };
            compiler.code.readers = (0..model.ints.len()).map(IntId::new).map(reader).collect();
        }
        compiler
    }

    /// For code that reads no state. It costs nothing, whatever the size of the model.
    pub(super) fn without_cells(model: ModelRef<'m>) -> Self {
        let code = Code { processes: model.processes.len(), clocks: model.clocks.len(), ..Code::default() };
        Compiler {
            model,
            code,
            numbers: FxHashMap::default(),
            pending: Vec::new(),
            origin: None,
            subscripts: 0,
        }
    }

    pub(crate) fn model(&self) -> ModelRef<'m> {
        self.model
    }

    pub(crate) fn first_cell(&self, variable: IntId) -> u32 {
        self.code.first_cells.get(variable.index()).map_or(0, |&cell| cell as u32)
    }

    /// `expr` holds no clock.
    pub(crate) fn expression(&mut self, expr: &Expr) -> Entry {
        self.entry(|compiler| compiler.expr(expr))
    }

    pub(crate) fn update(&mut self, Update { variable, index, value }: &Update) -> Entry {
        self.entry(|compiler| match index {
            _ if compiler.model.ints[variable.index()].is_computed() => compiler.compute(*variable),
            Some(index) => {
                compiler.element(*variable, index);
                compiler.emit(Instruction::Push);
                compiler.expr(value);
                compiler.emit(Instruction::StorePopped);
            }
            None => {
                compiler.expr(value);
                compiler.emit(Instruction::Store(compiler.first_cell(*variable)));
            }
        })
    }

    pub(super) fn routine(&mut self, routine: Routine, body: &'m Term) -> Entry {
        self.subscripts = 0;
        self.come_from(Some(Origin { routine, site: None }));
        self.entry(|compiler| compiler.term(body))
    }

    pub(crate) fn finish(mut self) -> Code {
        while let Some((routine, body)) = self.pending.pop() {
            let entry = self.routine(routine, body);
            self.code.routines[self.numbers[&routine] as usize].entry = entry;
        }
        self.code
    }

    fn entry(&mut self, body: impl FnOnce(&mut Self)) -> Entry {
        let entry = self.here();
        body(self);
        self.emit(Instruction::Return);
        entry
    }

    fn here(&self) -> Entry {
        self.code.instructions.len() as Entry
    }

    fn emit(&mut self, instruction: Instruction) {
        self.code.instructions.push(instruction);
    }

    fn come_from(&mut self, origin: Option<Origin>) {
        self.origin = origin;
        self.code.origins.push((self.here(), origin));
    }

    /// Emits a jump over what `skipped` emits.
    fn skip(&mut self, jump: fn(Entry) -> Instruction, skipped: impl FnOnce(&mut Self)) {
        let from = self.placeholder();
        skipped(self);
        self.land(from, jump);
    }

    fn placeholder(&mut self) -> Entry {
        self.emit(Instruction::Fail(Problem::Malformed));
        self.here() - 1
    }

    fn land(&mut self, from: Entry, jump: fn(Entry) -> Instruction) {
        self.code.instructions[from as usize] = jump(self.here());
    }

    fn number(&mut self, routine: Routine, body: &'m Term, parameters: &[u32]) -> u32 {
        *self.numbers.entry(routine).or_insert_with(|| {
            let parameters = parameters.iter().map(|cell| LOCALS + cell).collect();
            self.code.routines.push(Compiled { entry: 0, parameters });
            self.pending.push((routine, body));
            self.code.routines.len() as u32 - 1
        })
    }

    fn compute(&mut self, variable: IntId) {
        let instruction = match self.model.routines.computed.get(&variable).filter(|_| self.origin.is_none())
        {
            Some(term) => Instruction::Compute(self.number(Routine::Computed(variable), term, &[])),
            None => Instruction::Fail(Problem::NoRoutine(variable)),
        };
        self.emit(instruction);
    }

    /// Applies the operator to the accumulator and what `right` emits.
    fn with(&mut self, operator: Operator, right: impl FnOnce(&mut Self)) {
        let push = self.code.instructions.len();
        self.emit(Instruction::Push);
        right(self);
        let is_sited = self.code.origins.last().is_some_and(|&(from, _)| from as usize > push);
        match self.code.instructions[push + 1..] {
            [Instruction::Get(operand)] if !is_sited => {
                self.code.instructions.truncate(push);
                self.emit(Instruction::With(operator, operand));
            }
            _ => self.emit(Instruction::WithPopped(operator)),
        }
    }

    fn get(&mut self, number: i64) {
        self.emit(Instruction::Get(Operand::Number(number)));
    }

    fn index(&mut self, index: Index) {
        self.emit(Instruction::Index(self.code.indices.len() as u32));
        self.code.indices.push(index);
    }

    fn element(&mut self, variable: IntId, index: &Expr) {
        self.expr(index);
        let (last, base) =
            (self.model.ints[variable.index()].initial.len() as i64 - 1, self.first_cell(variable));
        self.index(Index { first: 0, last, stride: 1, base: base.into(), array: Array::Variable(variable) });
    }

    fn expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Bool(value) => self.get((*value).into()),
            Expr::Int(value) | Expr::Constant { value, .. } => self.get(*value),
            &Expr::Variable(variable) => match self.model.ints[variable.index()] {
                ref computed @ IntVariable { min, max, .. } if computed.is_computed() => {
                    self.compute(variable);
                    self.emit(Instruction::Within { variable, min, max });
                }
                _ => self.emit(Instruction::Get(Operand::Cell(self.first_cell(variable)))),
            },
            Expr::Element(variable, index) => {
                self.element(*variable, index);
                self.emit(Instruction::Load);
            }
            Expr::At(at) => {
                self.emit(Instruction::Get(Operand::Cell(at.process.0)));
                self.with(Operator::Compare(Comparison::Equal), |this| this.get(at.location.0.into()));
            }
            Expr::Clock(_) => self.emit(Instruction::Fail(Problem::MisplacedClock)),
            Expr::Negate(inner) => {
                self.expr(inner);
                self.emit(Instruction::Negate);
            }
            Expr::Not(inner) => {
                self.expr(inner);
                self.emit(Instruction::Not);
            }
            Expr::Arithmetic(operator, left, right) => {
                self.expr(left);
                self.with(Operator::Arithmetic(*operator), |this| this.expr(right));
            }
            Expr::Compare(comparison, left, right) => {
                self.expr(left);
                self.with(Operator::Compare(*comparison), |this| this.expr(right));
            }
            Expr::And(parts) => self.junction(parts, 1, Instruction::JumpIfZero),
            Expr::Or(parts) => self.junction(parts, 0, Instruction::JumpUnlessZero),
        }
    }

    fn junction(&mut self, parts: &[Expr], neutral: i64, leave: fn(Entry) -> Instruction) {
        let Some((last, earlier)) = parts.split_last() else { return self.get(neutral) };
        let mut exits = Vec::new();
        for part in earlier {
            self.expr(part);
            exits.push(self.placeholder());
        }
        self.expr(last);
        exits.into_iter().for_each(|exit| self.land(exit, leave));
        self.emit(Instruction::Truth);
    }

    /// The address of the place's base and offset, where no run is needed to know it.
    fn fixed_start(&self, place: &Place) -> Option<u32> {
        match place.base {
            Base::State => Some(self.code.processes as u32 + place.offset),
            Base::Local => Some(LOCALS + place.offset),
            Base::Zero => Some(place.offset),
            Base::At(_) => None,
        }
    }

    fn fixed_address(&self, place: &Place) -> Option<u32> {
        self.fixed_start(place).filter(|_| place.subscripts.is_empty())
    }

    fn address(&mut self, place: &'m Place) {
        // The first subscript adds a start that is fixed, and the others add to the accumulator.
        let mut start = self.fixed_start(place);
        if let Base::At(pointer) = &place.base {
            self.term(pointer);
            if place.offset > 0 {
                self.with(ADD, |this| this.get(place.offset.into()));
            }
        }
        for subscript in &place.subscripts {
            let (first, last, stride) =
                (subscript.first.into(), subscript.last.into(), subscript.stride.into());
            let array = Array::Subscript(self.subscripts);
            self.subscripts += 1;
            let scaled = |this: &mut Self, base: u32| {
                this.term(&subscript.index);
                this.index(Index { first, last, stride, base: base.into(), array });
            };
            match start.take() {
                Some(base) => scaled(self, base),
                None => self.with(ADD, |this| scaled(this, 0)),
            }
        }
        start.into_iter().for_each(|address| self.get(address.into()));
    }

    /// Emits `last` with the place's address on the stack, and in the accumulator when `operand` starts.
    fn at(&mut self, place: &'m Place, operand: impl FnOnce(&mut Self), last: Instruction) {
        self.address(place);
        self.emit(Instruction::Push);
        operand(self);
        self.emit(last);
    }

    fn store(&mut self, place: &'m Place, value: impl FnOnce(&mut Self)) {
        let Some(address) = self.fixed_address(place) else {
            return self.at(place, value, Instruction::StorePopped);
        };
        value(self);
        self.emit(Instruction::Store(address));
    }

    fn term(&mut self, term: &'m Term) {
        match term {
            Term::Flat(expr) => self.expr(expr),
            Term::Load(place) => match self.fixed_address(place) {
                Some(address) => self.emit(Instruction::Get(Operand::Cell(address))),
                None => {
                    self.address(place);
                    self.emit(Instruction::Load);
                }
            },
            Term::Address(place) => self.address(place),
            Term::Binary(operator, operands) => {
                self.term(&operands[0]);
                self.with(*operator, |this| this.term(&operands[1]));
            }
            Term::Choose(parts) => {
                self.term(&parts[0]);
                let otherwise = self.placeholder();
                self.term(&parts[1]);
                self.skip(Instruction::Jump, |this| {
                    this.land(otherwise, Instruction::JumpIfZero);
                    this.term(&parts[2]);
                });
            }
            Term::Same(places, cells) => {
                self.at(&places[0], |this| this.address(&places[1]), Instruction::Same(*cells))
            }
            Term::Copy(places, cells) => {
                self.at(&places[0], |this| this.address(&places[1]), Instruction::Copy(*cells))
            }
            Term::Call(index, arguments) => {
                for argument in arguments {
                    self.term(argument);
                    self.emit(Instruction::Push);
                }
                let function = &self.model.routines.functions[*index as usize];
                let number = self.number(Routine::Function(*index), &function.body, &function.parameters);
                let fits = arguments.len() == function.parameters.len();
                self.emit(if fits {
                    Instruction::Call(number)
                } else {
                    Instruction::Fail(Problem::Malformed)
                });
            }
            Term::Store(place, value) => self.store(place, |this| this.term(value)),
            Term::Modify(place, operator, value) => {
                let cell = self.fixed_address(place).map(Operand::Cell);
                self.store(place, |this| {
                    this.emit(cell.map_or(Instruction::Load, Instruction::Get));
                    this.with(*operator, |this| this.term(value));
                });
            }
            &Term::Clear { first, cells } => self.emit(Instruction::Clear { first, cells }),
            Term::SetClock { clock, value, largest } => {
                self.at(clock, |this| this.term(value), Instruction::SetClock { largest: *largest });
            }
            Term::Sequence(parts) if parts.is_empty() => self.get(0),
            Term::Sequence(parts) => parts.iter().for_each(|part| self.term(part)),
            Term::While(parts) => {
                let start = self.here();
                self.term(&parts[0]);
                self.skip(Instruction::JumpIfZero, |this| {
                    this.emit(Instruction::Round);
                    this.term(&parts[1]);
                    this.emit(Instruction::Jump(start));
                });
            }
            Term::Return(value) => {
                self.term(value);
                self.emit(Instruction::Return);
            }
            Term::NoResult => self.emit(Instruction::Fail(Problem::NoResult)),
            Term::Sited(site, inner) => {
                let outer = self.origin;
                self.come_from(outer.map(|origin| Origin { site: Some(*site), ..origin }));
                self.term(inner);
                self.come_from(outer);
            }
        }
    }
}
