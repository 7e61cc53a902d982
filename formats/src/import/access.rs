//! Names and indexing. Arrays become flat and start at 0; clocks and channels become one name a cell.

use irta_automata::{Arithmetic, Comparison, Expr, IntId, IntVariable};

use super::ast::{Base, Kind, Node, Type};
use super::builder::Builder;
use super::report::{Result, refuse};
use super::scope::{Binding, Domain, Object, Scope, Shape, Sort, Storage, cell_count, size};
use crate::expr::{arithmetic, compare, conjuncts, constant, variables};
use crate::names::element_name;

/// A cell of a clock or channel array, and the condition under which the indices select it.
pub(crate) type Cell = (Expr, usize);

/// An object, and the indices written after it.
pub(crate) struct Access {
    pub(crate) object: Object,
    indices: Vec<Expr>,
    at: usize,
}

impl Builder<'_> {
    /// What a name, or a query's `Process.name`, stands for.
    pub(crate) fn binding(&mut self, node: &Node, scope: &Scope) -> Result<Option<Binding>> {
        let (found, name) = match &node.kind {
            Kind::Name(name) => (scope.get(name), name),
            Kind::Member(process, name) => {
                let (template, arguments) = match &process.kind {
                    Kind::Name(template) => (template, [].as_slice()),
                    Kind::Call(template, arguments) => (template, arguments.as_slice()),
                    _ => refuse!(node.at, "`struct` is not supported"),
                };
                let arguments = arguments.iter().map(|argument| self.number(argument, scope));
                let key: (String, Vec<i64>) = (template.clone(), arguments.collect::<Result<_>>()?);
                // A model that is written out has `P_1` for `P(1)`.
                let written_out = || self.members.get(&(element_name(template, &key.1), Vec::new()));
                let Some(members) =
                    self.members.get(&key).or_else(|| written_out().filter(|_| self.is_written_out))
                else {
                    refuse!(node.at, "there is no such process `{template}` here");
                };
                (members.get(name), name)
            }
            _ => return Ok(None),
        };
        match found {
            Some(binding) => Ok(Some(binding.clone())),
            None => refuse!(node.at, "`{name}` is not declared"),
        }
    }

    pub(crate) fn is_clock(&mut self, node: &Node, scope: &Scope) -> Result<bool> {
        let binding = self.binding(node.without_indices(), scope)?;
        Ok(matches!(binding, Some(Binding::Object(Object { storage: Storage::Clock, .. }))))
    }

    fn partial_access(&mut self, node: &Node, scope: &Scope) -> Result<Access> {
        let Kind::Index(array, index) = &node.kind else {
            let Some(Binding::Object(object)) = self.binding(node, scope)? else {
                refuse!(node.at, "expected a variable, a clock or a channel");
            };
            return Ok(Access { object, indices: Vec::new(), at: node.at });
        };
        let mut access = self.partial_access(array, scope)?;
        let value = self.value(index, scope)?;
        if access.indices.len() < access.object.dimensions.len() {
            access.indices.push(value);
        } else if value.range(&self.model) != (0, 0) {
            // To TChecker, a scalar is an array of one cell.
            refuse!(index.at, "this is one index too many");
        }
        Ok(access)
    }

    /// One cell.
    pub(crate) fn access(&mut self, node: &Node, scope: &Scope) -> Result<Access> {
        let access = self.partial_access(node, scope)?;
        if access.indices.len() < access.object.dimensions.len() {
            refuse!(node.at, "using a whole array as a value is not supported");
        }
        Ok(access)
    }

    /// The argument for a reference parameter: an object, or the part of it that constant indices select.
    pub(crate) fn reference(&mut self, node: &Node, scope: &Scope) -> Result<Object> {
        let access = self.partial_access(node, scope)?;
        let Some(first) = access.fixed_cell() else {
            refuse!(node.at, "the indices of an argument must be constant and within the array");
        };
        Ok(Object {
            first,
            dimensions: access.object.dimensions[access.indices.len()..].to_vec(),
            ..access.object
        })
    }

    /// The value of the cell.
    pub(super) fn read(&mut self, access: &Access) -> Result<Expr> {
        let variable = match access.object.storage {
            Storage::Int(variable) | Storage::Bool(variable) => variable,
            Storage::Table(table) => match access.fixed_cell() {
                Some(cell) => return Ok(self.tables[table].cells[cell].clone()),
                None => self.table_variable(table, access.at)?,
            },
            Storage::Clock => {
                refuse!(access.at, "a clock, or a difference of two, can only be compared with an integer")
            }
            Storage::Channel { .. } => refuse!(access.at, "a channel has no value"),
        };
        if self.transient.contains(&variable) {
            refuse!(access.at, "{}", self.stale_read(variable));
        }
        Ok(match self.flat_index(access, variable)? {
            Some(index) => Expr::Element(variable, Box::new(index)),
            None => Expr::Variable(variable),
        })
    }

    fn table_variable(&mut self, index: usize, at: usize) -> Result<IntId> {
        let table = &self.tables[index];
        if let Some(variable) = table.variable {
            return Ok(variable);
        }
        let initial: Vec<i32> = table.cells.iter().filter_map(constant).map(|value| value as i32).collect();
        let (min, max) = initial.iter().fold((i32::MAX, i32::MIN), |(min, max), &v| (min.min(v), max.max(v)));
        let declared =
            IntVariable { name: table.name.clone(), owner: None, is_array: true, min, max, initial };
        let variable = self.add_int(declared, at)?;
        self.tables[index].variable = Some(variable);
        Ok(variable)
    }

    /// The index into the flat array. It is invalid exactly when one of the source's indices is.
    pub(super) fn flat_index(&mut self, access: &Access, variable: IntId) -> Result<Option<Expr>> {
        let declared = &self.model.ints[variable.index()];
        if !declared.is_array {
            return Ok(None);
        }
        let dimensions = &access.object.dimensions;
        let is_whole = cell_count(dimensions) == declared.initial.len();
        let (mut flat, mut checks) = (Expr::Int(0), Vec::new());
        for (position, (index, domain)) in access.indices.iter().zip(dimensions).enumerate() {
            // An invalid first index leaves the flat array by itself. Any other could land in the next row.
            if (position > 0 || !is_whole) && !covers(domain, index.range(&self.model)) {
                checks.push(self.within(index, domain, access.at)?);
            }
            let row = arithmetic(Arithmetic::Multiply, flat, Expr::Int(size(domain) as i64));
            flat = arithmetic(Arithmetic::Add, row, shifted(self.copy(index, access.at)?, -domain.start()));
        }
        flat = shifted(flat, access.object.first as i64);
        if !checks.is_empty() {
            flat = shifted(arithmetic(Arithmetic::Multiply, Expr::all(checks), shifted(flat, 1)), -1);
        }
        Ok(Some(flat))
    }

    fn within(&mut self, index: &Expr, domain: &Domain, at: usize) -> Result<Expr> {
        let from = compare(Comparison::AtLeast, self.copy(index, at)?, Expr::Int(*domain.start()));
        Ok(Expr::all([from, compare(Comparison::AtMost, self.copy(index, at)?, Expr::Int(*domain.end()))]))
    }

    /// The cells that the access can select while `guard` holds.
    pub(crate) fn cells(&mut self, access: &Access, guard: &Expr) -> Result<Vec<Cell>> {
        let mut cells = vec![(Expr::Bool(true), 0)];
        for (index, domain) in access.indices.iter().zip(&access.object.dimensions) {
            let (low, high) = self.range_under(index, guard);
            if !covers(domain, (low, high)) {
                let message = "if this index leaves its array, the step is disabled here and is no error";
                self.notes.add(access.at, message);
            }
            let mut longer = Vec::new();
            for (condition, cell) in &cells {
                for value in low.max(*domain.start())..=high.min(*domain.end()) {
                    let selected = compare(Comparison::Equal, self.copy(index, access.at)?, Expr::Int(value));
                    let condition = Expr::all([self.copy(condition, access.at)?, selected]);
                    longer.push((condition, cell * size(domain) + (value - domain.start()) as usize));
                }
            }
            cells = longer;
        }
        Ok(cells.into_iter().map(|(condition, cell)| (condition, access.object.first + cell)).collect())
    }

    /// Bounds on `index`, narrowed by the parts of `guard` that compare it with a constant.
    fn range_under(&self, index: &Expr, guard: &Expr) -> (i64, i64) {
        let (mut low, mut high) = index.range(&self.model);
        for part in conjuncts(guard) {
            let (comparison, other) = match part {
                Expr::Compare(comparison, left, right) if **left == *index => (*comparison, right),
                Expr::Compare(comparison, left, right) if **right == *index => (comparison.mirrored(), left),
                _ => continue,
            };
            let Some(bound) = constant(other) else { continue };
            if !comparison.holds(0, 1) {
                low = low.max(bound.saturating_add((comparison == Comparison::Greater).into()));
            }
            if !comparison.holds(1, 0) {
                high = high.min(bound.saturating_sub((comparison == Comparison::Less).into()));
            }
        }
        (low, high)
    }

    pub(crate) fn shape(&mut self, written: &Type, scope: &Scope) -> Result<Shape> {
        let plain = |sort| Shape { sort, constant: false, meta: false, dimensions: Vec::new() };
        let mut shape = match &written.base {
            Base::Int => plain(Sort::Int(None)),
            Base::Range(low, high) => {
                plain(Sort::Int(Some(domain(self.number(low, scope)?, self.number(high, scope)?, low.at)?)))
            }
            Base::Scalar(count) => plain(Sort::Int(Some(self.first_numbers(count, scope)?))),
            Base::Bool => plain(Sort::Bool),
            Base::Clock => plain(Sort::Clock),
            Base::Channel => plain(Sort::Channel { urgent: false, broadcast: false }),
            Base::Named(name) => match scope.get(name) {
                Some(Binding::Type(shape)) => shape.clone(),
                _ => refuse!(written.at, "`{name}` is not a type"),
            },
        };
        shape.constant |= written.constant;
        shape.meta |= written.meta;
        match &mut shape.sort {
            Sort::Clock | Sort::Channel { .. } if shape.meta => {
                refuse!(written.at, "only an integer or a boolean can be `meta`")
            }
            Sort::Channel { urgent, broadcast } => {
                (*urgent, *broadcast) = (*urgent || written.urgent, *broadcast || written.broadcast);
            }
            _ if written.urgent || written.broadcast => {
                refuse!(written.at, "only a channel can be urgent or broadcast")
            }
            _ => {}
        }
        Ok(shape)
    }

    /// `0..=count - 1`.
    pub(crate) fn first_numbers(&mut self, count: &Node, scope: &Scope) -> Result<Domain> {
        domain(0, self.number(count, scope)?.saturating_sub(1), count.at)
    }

    /// The values that a quantifier, a selection or a free parameter runs through.
    pub(crate) fn values_of(&mut self, written: &Type, scope: &Scope) -> Result<Domain> {
        self.shape(written, scope)?.values(written.at)
    }
}

impl Access {
    pub(super) fn index_variables(&self) -> Vec<IntId> {
        self.indices.iter().flat_map(variables).collect()
    }

    /// The first selected cell, if every index is constant and valid.
    pub(crate) fn fixed_cell(&self) -> Option<usize> {
        let dimensions = &self.object.dimensions;
        let mut cell = 0;
        for (index, domain) in self.indices.iter().zip(dimensions) {
            let index = constant(index).filter(|index| domain.contains(index))?;
            cell = cell * size(domain) + (index - domain.start()) as usize;
        }
        Some(self.object.first + cell * cell_count(&dimensions[self.indices.len()..]))
    }
}

pub(crate) fn domain(low: i64, high: i64, at: usize) -> Result<Domain> {
    if low > high {
        refuse!(at, "the range {low}..{high} is empty");
    }
    if i32::try_from(low).is_err() || i32::try_from(high).is_err() {
        refuse!(at, "the range {low}..{high} does not fit in 32 bits");
    }
    Ok(low..=high)
}

fn covers(domain: &Domain, (low, high): (i64, i64)) -> bool {
    *domain.start() <= low && high <= *domain.end()
}

fn shifted(expr: Expr, by: i64) -> Expr {
    arithmetic(if by < 0 { Arithmetic::Subtract } else { Arithmetic::Add }, expr, Expr::Int(by.abs()))
}
