//! Reading and writing cells, also where variables select them.

use rustc_hash::FxHashMap;

use super::control::{Flow, Machine};
use super::target::Region;
use super::values::{Node, Operation, Range, Value, covers};
use crate::model::routines::{Base, Operator, Place, Term};
use crate::model::{Arithmetic, Comparison, IntId};

use Arithmetic::{Add, Multiply, Subtract};

/// The writes of a step to the state, in order.
#[derive(Default)]
pub(super) struct Writes {
    pub(super) list: Vec<Write>,
    /// Positions in the list, for a variable and a cell, or any that a variable selects.
    by_cell: FxHashMap<(IntId, Option<i64>), Vec<usize>>,
    by_variable: FxHashMap<IntId, Vec<usize>>,
}

#[derive(Clone, Copy)]
pub(super) struct Write {
    pub(super) variable: IntId,
    pub(super) index: Option<Node>,
    pub(super) value: Node,
}

impl Writes {
    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    /// Sorted lists of the writes that may change the cell, or any cell.
    pub(super) fn to(&self, variable: IntId, cell: Option<i64>) -> impl Iterator<Item = &Vec<usize>> {
        let lists = match cell {
            Some(_) => [self.by_cell.get(&(variable, cell)), self.by_cell.get(&(variable, None))],
            None => [self.by_variable.get(&variable), None],
        };
        lists.into_iter().flatten()
    }
}

/// A place whose subscripts are evaluated, but not checked.
#[derive(Clone)]
pub(super) struct Pointer {
    base: Value,
    offset: i64,
    subscripts: Vec<(Value, Range, i64)>,
    is_memory: bool,
}

fn declared_range(region: Region) -> Range {
    (region.declared.min.into(), region.declared.max.into())
}

impl<'m> Machine<'_, 'm> {
    pub(super) fn pointer(&mut self, place: &'m Place) -> Flow<Pointer> {
        let base = match &place.base {
            Base::State | Base::Zero => self.graph.number(0),
            Base::Local => self.graph.number(self.target.first_local),
            Base::At(address) => self.term(address)?,
        };
        let mut subscripts = Vec::new();
        for it in &place.subscripts {
            let (index, range) = (self.term(&it.index)?, (it.first.into(), it.last.into()));
            self.unchecked.push((index, range));
            subscripts.push((index, range, it.stride.into()));
        }
        Ok(Pointer { base, offset: place.offset.into(), subscripts, is_memory: place.base != Base::Zero })
    }

    pub(super) fn address(&mut self, pointer: Pointer) -> Flow<Value> {
        let mut cells = Vec::from_iter(self.cells_at(pointer.base).iter().map(|cell| cell + pointer.offset));
        let mut address = self.graph.by(Add, pointer.base, pointer.offset);
        for (index, range, stride) in pointer.subscripts {
            let index = self.checked(index, range);
            let position = self.plus(index, -range.0);
            let distance = self.times(position, stride);
            address = self.arithmetic(Add, address, distance);
            let (low, high) = position.range;
            self.spend(cells.len().saturating_mul((high - low + 1) as usize))?;
            cells =
                cells.iter().flat_map(|cell| (low..=high).map(move |step| cell + step * stride)).collect();
        }
        if address.constant().is_none() {
            // An equal address in another branch may have other cells.
            let known = self.cells.entry(address.node).or_default();
            known.extend(cells);
            known.sort_unstable();
            known.dedup();
        }
        Ok(address)
    }

    pub(super) fn cells_at(&self, address: Value) -> Vec<i64> {
        let range = address.range.0..=address.range.1;
        match self.cells.get(&address.node) {
            Some(cells) => cells.iter().copied().filter(|cell| range.contains(cell)).collect(),
            None => range.collect(),
        }
    }

    fn plus(&mut self, value: Value, amount: i64) -> Value {
        let (operator, amount) = (if amount < 0 { Subtract } else { Add }, self.graph.number(amount.abs()));
        if amount.range.0 == 0 { value } else { self.arithmetic(operator, value, amount) }
    }

    fn times(&mut self, value: Value, factor: i64) -> Value {
        let factor = self.graph.number(factor);
        if factor.range.0 == 1 { value } else { self.arithmetic(Multiply, value, factor) }
    }

    /// The one array that the pointer stays in, and an index that is invalid exactly when a subscript is.
    fn element(&mut self, pointer: &Pointer) -> Option<(Region<'m>, Value)> {
        let first = pointer.base.constant().filter(|_| pointer.is_memory)? + pointer.offset;
        let region = self.target.region_at(first);
        let extent = |&(_, (low, high), stride): &(Value, Range, i64)| (high - low) * stride;
        let last = first + pointer.subscripts.iter().map(extent).sum::<i64>();
        let is_small = pointer.subscripts.iter().all(|it| it.0.is_within((i32::MIN.into(), i32::MAX.into())));
        if last > region.last || !region.declared.is_array || !is_small || !self.is_one_variable(region) {
            return None;
        }
        let (mut index, mut checks) = (self.graph.number(first - region.first), Vec::new());
        for &(value, range, stride) in &pointer.subscripts {
            // An invalid subscript that spans the array leaves it. Any other could land in the next row.
            if (range.1 - range.0 + 1) * stride <= region.last - region.first || !checks.is_empty() {
                checks.push(self.graph.lies_in(value, range));
            } else {
                checks.push(self.graph.number(1));
            }
            let position = self.plus(value, -range.0);
            let distance = self.times(position, stride);
            index = self.arithmetic(Add, index, distance);
        }
        let (is_valid, invalid) = (self.graph.all(checks), self.graph.number(-1));
        Some((region, self.graph.choose(is_valid, index, invalid)))
    }

    /// A local counts while it is as good as a constant table.
    fn is_one_variable(&self, region: Region) -> bool {
        region.state.is_some() || self.branch.locals.range(region.first..=region.last).next().is_none()
    }

    pub(super) fn initial(&mut self, cell: i64) -> Value {
        let region = self.target.region_at(cell);
        self.graph.number(region.declared.initial[(cell - region.first) as usize].into())
    }

    /// The index as the result may use it anywhere, and the cell if it is a fixed one.
    fn safe_index(&mut self, region: Region, index: Value) -> (Option<Node>, Option<i64>) {
        let valid = (0, region.last - region.first);
        let index = if covers(valid, self.graph.widest(index.node)) { index } else { self.here_or(index, 0) };
        (region.declared.is_array.then_some(index.node), self.fixed_cell(Some(index.node)))
    }

    pub(super) fn fixed_cell(&self, index: Option<Node>) -> Option<i64> {
        index.map_or(Some(0), |index| self.graph.anywhere(index).constant())
    }

    fn contents(&mut self, variable: IntId, (index, cell): (Option<Node>, Option<i64>)) -> Value {
        let version =
            self.writes.to(variable, cell).filter_map(|list| list.last()).max().map_or(0, |at| at + 1);
        let declared = &self.target.ints[variable.index()];
        self.graph
            .add(Operation::Read { variable, index, version }, (declared.min.into(), declared.max.into()))
    }

    /// From a variable of the state, or a table.
    pub(super) fn read(&mut self, region: Region, index: Value) -> Value {
        let is_valid = index.is_within((0, region.last - region.first));
        let cell = index.constant().filter(|_| is_valid).map(|index| region.first + index);
        let variable = match (region.state, cell) {
            (Some(variable), _) => variable,
            (None, Some(cell)) => return self.initial(cell),
            (None, None) => self.target.table(region),
        };
        let index = self.safe_index(region, index);
        let value = self.contents(variable, index);
        if !is_valid {
            self.owe(value);
        }
        let known = cell.and_then(|cell| self.branch.written.get(&cell));
        self.graph.within(value, known.copied().unwrap_or(value.range))
    }

    pub(super) fn write(&mut self, region: Region, index: Value, value: Value) -> Flow<Value> {
        let Some(variable) = region.state.filter(|_| self.case.is_some()) else {
            return Err(self.obstacle("a side effect in a condition", ""));
        };
        self.split_before_write()?;
        let (here, safe) = (self.path(), self.safe_index(region, index));
        let old = self.contents(variable, safe);
        let new = self.graph.choose(here, value, old);
        self.writes.by_cell.entry((variable, safe.1)).or_default().push(self.writes.list.len());
        self.writes.by_variable.entry(variable).or_default().push(self.writes.list.len());
        self.writes.list.push(Write { variable, index: safe.0, value: new.node });

        let value = self.graph.within(value, declared_range(region));
        match index.constant().filter(|index| (0..=region.last - region.first).contains(index)) {
            Some(index) => _ = self.branch.written.insert(region.first + index, value.range),
            None => self.branch.written.retain(|cell, _| !(region.first..=region.last).contains(cell)),
        }
        Ok(value)
    }

    pub(super) fn store_local(&mut self, cell: i64, value: Value) -> Value {
        let value = self.checked(value, declared_range(self.target.region_at(cell)));
        self.branch.locals.insert(cell, value);
        value
    }

    /// Visits each variable or local cell that the address may lie in, on the path on which it does.
    fn for_each_part(
        &mut self,
        address: Value,
        is_whole: impl Fn(&Self, Region) -> bool,
        mut visit: impl FnMut(&mut Self, Region<'m>, Value, Value) -> Flow<Value>,
    ) -> Flow<Value> {
        let (cells, mut cases) = (self.cells_at(address), Vec::new());
        let mut rest = cells.as_slice();
        while let Some(&first) = rest.first() {
            self.spend(4 + self.branch.path.len())?;
            let region = self.target.region_at(first);
            let count =
                if is_whole(self, region) { rest.partition_point(|&it| it <= region.last) } else { 1 };
            let span = (first, rest[count - 1]);
            rest = &rest[count..];
            let is_selected = self.graph.lies_in(address, span);
            let is_open = is_selected.constant().is_none();
            self.branch.path.extend(is_open.then_some(is_selected));
            let selected = self.graph.within(address, span);
            let index = self.plus(selected, -region.first);
            cases.push((is_selected, visit(self, region, index, is_selected)?));
            self.branch.path.pop_if(|_| is_open);
        }
        Ok(self.graph.select(&cases))
    }

    pub(super) fn load(&mut self, pointer: Pointer) -> Flow<Value> {
        if let Some((region, index)) = self.element(&pointer) {
            return Ok(self.read(region, index));
        }
        let address = self.address(pointer)?;
        self.for_each_part(address, Self::is_one_variable, |machine, region, index, _| {
            let local = index.constant().and_then(|index| machine.branch.locals.get(&(region.first + index)));
            Ok(local.copied().unwrap_or_else(|| machine.read(region, index)))
        })
    }

    fn store(&mut self, pointer: Pointer, value: Value) -> Flow<Value> {
        if let Some((region, index)) = self.element(&pointer).filter(|it| it.0.state.is_some()) {
            return self.write(region, index, value);
        }
        let address = self.address(pointer)?;
        let is_state = |_: &Self, region: Region| region.state.is_some();
        self.for_each_part(address, is_state, |machine, region, index, is_selected| {
            if region.state.is_some() {
                let stored = machine.write(region, index, value)?;
                if is_selected.constant().is_none() {
                    machine.branch.written.remove(&(region.first + index.range.0));
                }
                return Ok(stored);
            }
            let cell = region.first + index.range.0;
            let old = machine.branch.locals.get(&cell).copied().unwrap_or_else(|| machine.initial(cell));
            let stored = machine.store_local(cell, value);
            machine.branch.locals.insert(cell, machine.graph.choose(is_selected, stored, old));
            Ok(stored)
        })
    }

    pub(super) fn assign(
        &mut self,
        place: &'m Place,
        operator: Option<Operator>,
        value: &'m Term,
    ) -> Flow<Value> {
        let pointer = self.pointer(place)?;
        let old = operator.map(|_| self.load(pointer.clone())).transpose()?;
        let mut value = self.term(value)?;
        if let Some((operator, old)) = operator.zip(old) {
            value = self.operate(operator, old, value)?;
        }
        self.store(pointer, value)
    }

    fn load_all(&mut self, pointer: &Pointer, cells: u32) -> Flow<Vec<Value>> {
        self.spend(cells as usize)?;
        (0..cells).map(|cell| self.load(pointer.further(cell))).collect()
    }

    pub(super) fn same(&mut self, places: &'m [Place; 2], cells: u32) -> Flow<Value> {
        let (left, right) = (self.pointer(&places[0])?, self.pointer(&places[1])?);
        let pairs = self.load_all(&left, cells)?.into_iter().zip(self.load_all(&right, cells)?);
        let tests = Vec::from_iter(pairs.map(|it| self.graph.compare(Comparison::Equal, it.0, it.1)));
        Ok(self.graph.all(tests))
    }

    pub(super) fn copy(&mut self, places: &'m [Place; 2], cells: u32) -> Flow<()> {
        let (target, source) = (self.pointer(&places[0])?, self.pointer(&places[1])?);
        for (cell, value) in (0..).zip(self.load_all(&source, cells)?) {
            self.store(target.further(cell), value)?;
        }
        Ok(())
    }
}

impl Pointer {
    fn further(&self, cells: u32) -> Pointer {
        Pointer { offset: self.offset + i64::from(cells), ..self.clone() }
    }
}
