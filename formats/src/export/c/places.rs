//! Reading and writing cells.

use irta_automata::routines::{Base, Operator, Place};
use irta_automata::{Arithmetic, Expr, IntId};

use super::body::Body;
use super::layout::Home;
use super::values::{ANY_CELL, Range, Value, Width, hull, number};

/// A cell whose indices are evaluated and checked.
#[derive(Clone)]
pub(super) struct Cell {
    kind: Kind,
    /// The position in `m->var` or in the table, or an address.
    pub(super) index: Value,
}

#[derive(Clone, Copy)]
enum Kind {
    /// In this variable of the layout.
    Of(usize),
    /// In one of several variables of `m->var`, which together have this range.
    Among(Range),
    Anywhere,
}

impl Body<'_> {
    fn start_of(&self, id: usize) -> Value {
        let variable = &self.unit.layout.variables[id];
        // A range of two values keeps the name from being folded into a number.
        let index = variable.index as i64;
        Value::atom(variable.name.clone(), Width::Int, (index, index + 1))
    }

    pub(super) fn element(&mut self, variable: IntId, index: Option<&Expr>) -> Cell {
        let (id, start) = (variable.index(), self.start_of(variable.index()));
        let last = self.unit.layout.variables[id].cells() as i64 - 1;
        let index = index.map_or(Value::number(0), |index| self.expr(index).within((0, last)));
        Cell { kind: Kind::Of(id), index: start.plus(index) }
    }

    pub(super) fn cell(&mut self, place: &Place) -> Cell {
        let (layout, offset) = (&self.unit.layout, Value::number(place.offset.into()));
        let (kind, mut index) = match &place.base {
            Base::State | Base::Local => {
                let reached = layout.reached(place, 1);
                let ranges = layout.variables[reached.clone()].iter().map(|it| it.range());
                let kind = match reached.len() {
                    1 => Kind::Of(reached.start),
                    _ => Kind::Among(ranges.reduce(hull).unwrap_or(ANY_CELL)),
                };
                (kind, self.start_of(reached.start).plus(Value::number(layout.offset(place))))
            }
            Base::Zero => (Kind::Anywhere, offset),
            Base::At(pointer) => {
                // An address is valid even after a fault, and far from overflowing.
                let pointer = self.term(pointer);
                (Kind::Anywhere, Value { range: (0, ANY_CELL.1 / 2), ..pointer }.plus(offset))
            }
        };
        for subscript in &place.subscripts {
            let (start, position) = self.pair(index, |this| this.term(&subscript.index));
            let position = position
                .within((subscript.first.into(), subscript.last.into()))
                .with(Operator::Arithmetic(Arithmetic::Subtract), Value::number(subscript.first.into()))
                .with(Operator::Arithmetic(Arithmetic::Multiply), Value::number(subscript.stride.into()));
            index = start.plus(position);
        }
        Cell { kind, index }
    }

    /// What a reference to the place holds.
    pub(super) fn address(&mut self, place: &Place) -> Value {
        let (Cell { kind, mut index }, layout) = (self.cell(place), &self.unit.layout);
        let is_constant = matches!(kind, Kind::Of(id) if layout.variables[id].home == Home::Table);
        if is_constant && self.unit.has_cells() {
            index = Value::atom("$_CELLS".to_owned(), Width::Bits32, (0, ANY_CELL.1 / 2)).plus(index);
        }
        index.within(ANY_CELL)
    }

    pub(super) fn load(&mut self, Cell { kind, index }: Cell) -> Value {
        let (text, range) = match kind {
            Kind::Of(id) => match &self.unit.layout.variables[id] {
                variable if variable.home == Home::Stack => {
                    let local = self.local(id);
                    local.is_read = true;
                    return Value::atom(local.name.clone(), Width::Bits32, variable.range()).staying();
                }
                variable if variable.home == Home::Table => {
                    (format!("$_table_[{}]", index.text), variable.range())
                }
                variable => (format!("m->var[{}]", index.text), variable.range()),
            },
            Kind::Among(range) => (format!("m->var[{}]", index.text), range),
            Kind::Anywhere => (format!("$_load_(m, {})", index.clone().within(ANY_CELL).text), ANY_CELL),
        };
        Value { must_stay: index.must_stay, ..Value::atom(text, Width::Bits32, range) }
    }

    /// Evaluates the cell's index before the statements of the value, and gives the cell.
    pub(super) fn store(&mut self, cell: Cell, value: impl FnOnce(&mut Self) -> Value) -> Cell {
        let is_fixed = !cell.index.must_stay && !cell.index.text.contains(['(', '>']);
        let (index, value) = if is_fixed { (cell.index, value(self)) } else { self.pair(cell.index, value) };
        let line = match cell.kind {
            Kind::Of(id) => {
                let variable = &self.unit.layout.variables[id];
                let value = value.within(variable.range()).text;
                if variable.home == Home::Stack {
                    let line = format!("{} = {value};", self.local(id).name);
                    self.line(line);
                    return Cell { index, ..cell };
                }
                format!("m->var[{}] = {value};", index.text)
            }
            Kind::Among(_) | Kind::Anywhere => {
                format!("$_store_(m, {}, {});", index.clone().within(ANY_CELL).text, value.text)
            }
        };
        self.signature.writes = true;
        self.line(line);
        Cell { index, ..cell }
    }

    /// The cell with an index that can be used twice, whatever is written in between.
    pub(super) fn settled(&mut self, place: &Place) -> Cell {
        let cell = self.cell(place);
        if place.subscripts.is_empty() && !matches!(place.base, Base::At(_)) {
            return cell;
        }
        Cell { index: self.keep(cell.index), ..cell }
    }

    /// Gives a variable of the layout its initial values.
    pub(super) fn initialise(&mut self, id: usize) {
        let (start, initial) = (self.start_of(id), &self.unit.layout.variables[id].declared.initial);
        let mut position = 0;
        for run in initial.chunk_by(|first, second| first == second) {
            let (index, value) = (start.clone().plus(Value::number(position)), i64::from(run[0]));
            if run.len() == 1 {
                self.store(Cell { kind: Kind::Of(id), index }, |_| Value::number(value));
            } else {
                let (cells, index, value) = (run.len(), index.text, number(value));
                self.line(format!("for (int32_t i = 0; i < {cells}; i++) m->var[{index} + i] = {value};"));
                self.signature.writes = true;
            }
            position += run.len() as i64;
        }
    }
}
