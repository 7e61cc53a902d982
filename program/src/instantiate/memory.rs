//! Cells for variables, locals and constant tables, and the computed variables that stand for terms.

use std::sync::Arc;

use irta_automata::routines::{Storage, Term};
use irta_automata::{ClockId, Expr, IntId, IntVariable, MAX_CELLS};
use rustc_hash::FxHashMap;

use super::Builder;
use super::objects::{Object, Root};
use crate::globals::Table;
use crate::number::Number;
use crate::origins::Part;
use crate::tree::{self, Dimension, ExprKind, Shaped, Span};
use crate::types::{Domain, Run, Shape, Type};

/// The most cells for the locals of all functions, in all instances, and for constant tables.
const MAX_LOCAL_CELLS: usize = 1_000_000;

#[derive(Clone, Debug, Default)]
pub(super) struct Cells {
    /// The first cell of each integer that has any, in order.
    starts: Vec<(u32, IntId)>,
    state: u32,
    locals: u32,
    /// The first local cell of each table that a variable indexes, by the table's address.
    tables: FxHashMap<usize, (Arc<Table>, u32)>,
}

pub(super) type Computed = FxHashMap<(String, Term), IntId>;

impl Cells {
    /// The integer that has this cell of the state, and the cell's position in it.
    pub(super) fn variable_at(&self, cell: u32) -> (IntId, u32) {
        let (start, variable) = self.starts[self.starts.partition_point(|start| start.0 <= cell) - 1];
        (variable, cell - start)
    }
}

impl Builder<'_> {
    /// Without `initial`, a cell starts at 0 if it can and `starts_lowest` is false, and else at its lowest.
    pub(super) fn add_state(
        &mut self,
        Shaped { name, dimensions }: &Shaped,
        ty: Type,
        initial: Option<Vec<i32>>,
        starts_lowest: bool,
    ) -> Option<Object> {
        let (first, owner) = (self.names.cells.state, self.owner());
        let size = if let [Dimension::Size(size)] = &dimensions[..] { size.span } else { name.span };
        let what = "integers, counting each cell of an array";
        self.within_limit(first as usize + ty.cells() as usize, MAX_CELLS, what, size)?;
        let mut initial = initial.into_iter().flatten();
        for run in self.runs(&ty, &name.text, name.span)? {
            let id = IntId::new(self.model.ints.len());
            let cells = &mut self.names.to_mut().cells;
            cells.starts.push((cells.state, id));
            cells.state += run.cells as u32;
            let variable = self.variable_of(run, Storage::State(id), &mut initial, starts_lowest)?;
            self.automaton_mut().ints.push(IntVariable { owner, ..variable });
            self.origins.ints.push(self.declaration_of(name));
            self.describe(name, Some(&ty), [Part::Int(id)]);
        }
        Some(Object::new(&name.text, ty, Root::State, first))
    }

    /// The integers, clocks or channels that an object with constant indices lies in.
    pub(super) fn parts_of(&self, object: &Object) -> Vec<Part> {
        let cells = object.offset..object.offset + object.ty.cells();
        match (&object.root, object.ty.element().shape()) {
            (Root::State, _) if !cells.is_empty() => {
                let [first, last] = [cells.start, cells.end - 1].map(|it| self.names.cells.variable_at(it).0);
                (first.index()..=last.index()).map(|index| Part::Int(IntId::new(index))).collect()
            }
            (Root::Numbered, Shape::Clock) => cells.map(|cell| Part::Clock(ClockId(cell))).collect(),
            (Root::Numbered, _) => self.channel_cells(object).into_iter().map(Part::Action).collect(),
            _ => Vec::new(),
        }
    }

    /// Cells outside the state. `name` is what a fault calls them.
    pub(super) fn add_cells(&mut self, name: &str, ty: Type, initial: &[i32], span: Span) -> Option<Object> {
        let first = self.names.cells.locals;
        let what = "cells in constant tables and in the variables of its functions";
        self.within_limit(first as usize + ty.cells() as usize, MAX_LOCAL_CELLS, what, span)?;
        self.names.to_mut().cells.locals += ty.cells();
        let mut initial = initial.iter().copied();
        for run in self.runs(&ty, name, span)? {
            let storage = Storage::Local(self.model.routines.locals.len() as u32);
            let variable = self.variable_of(run, storage, &mut initial, false)?;
            self.routines_mut().add_local(variable);
        }
        Some(Object::new(name, ty, Root::Local { is_writable: true }, first))
    }

    /// A cell outside the state that holds any 32 bits.
    pub(super) fn add_wide_cell(&mut self, name: &str, span: Span) -> Option<Object> {
        self.add_cells(name, Type::new(Shape::Range(Domain::ANY)), &[], span)
    }

    fn variable_of(
        &mut self,
        run: Run<'_>,
        storage: Storage,
        initial: &mut impl Iterator<Item = i32>,
        starts_lowest: bool,
    ) -> Option<IntVariable> {
        let range = run.element.range()?;
        let default = if starts_lowest || !range.covers((0, 0)) { range.first } else { 0 };
        if !matches!(run.dimensions[..], [] | [Domain { first: 0, .. }]) {
            let dimensions = run.dimensions.iter().map(|domain| (domain.first, domain.last)).collect();
            self.routines_mut().dimensions.insert(storage, dimensions);
        }
        Some(IntVariable {
            name: run.name,
            owner: None,
            is_array: !run.dimensions.is_empty(),
            min: range.first,
            max: range.last,
            initial: (0..run.cells).map(|_| initial.next().unwrap_or(default)).collect(),
        })
    }

    /// The first of the local cells that hold the table.
    pub(super) fn table_cells(&mut self, table: &Arc<Table>, span: Span) -> Option<u32> {
        let key = Arc::as_ptr(table).addr();
        if let Some(&(_, first)) = self.names.cells.tables.get(&key) {
            return Some(first);
        }
        let indices = Domain { first: 0, last: table.cells.len() as i32 - 1 };
        let ty = Type::new(Shape::Array(indices, Type::new(Shape::Range(table.values)).into()));
        let first = self.add_cells(&table.name, ty, &table.cells, span)?.offset;
        self.names.to_mut().cells.tables.insert(key, (table.clone(), first));
        Some(first)
    }

    /// The number as the flat model holds it. It was translated from `written`.
    pub(super) fn flatten(&mut self, number: Number, written: &tree::Expr) -> Option<Expr> {
        self.flatten_as(number, written.span, || operand_text(written))
    }

    pub(super) fn flatten_as(
        &mut self,
        number: Number,
        span: Span,
        text: impl Fn() -> String,
    ) -> Option<Expr> {
        let (mut term, range) = match number {
            Number::Flat(expr) => return Some(expr),
            Number::Term(term, range) => (term, range),
        };
        let text = text();
        if !Domain::ANY.covers(range) {
            // A variable's range has 32 bits, so a larger value must be a fault.
            let cell = self.add_wide_cell(&text, span)?;
            term = Term::Store(self.place(cell, span)?, Box::new(term));
        }
        self.computed(text, term, Domain::ANY.narrowed(range), span).map(Expr::Variable)
    }

    pub(super) fn computed(&mut self, text: String, term: Term, range: Domain, span: Span) -> Option<IntId> {
        self.spend_on_repeat(text.len() as u64 / 8, span)?;
        let key = (text, term);
        if let Some(&known) = self.computed.get(&key) {
            return Some(known);
        }
        let id = IntId::new(self.model.ints.len());
        let variable =
            IntVariable { name: key.0.clone(), min: range.first, max: range.last, ..Default::default() };
        self.automaton_mut().ints.push(variable);
        self.routines_mut().computed.insert(id, key.1.clone());
        self.origins.ints.push(None);
        self.computed.insert(key, id);
        Some(id)
    }
}

/// The expression's text, such that it can stand beside any operator.
pub(super) fn operand_text(expr: &tree::Expr) -> String {
    let is_closed = matches!(
        expr.kind,
        ExprKind::Name(_)
            | ExprKind::Number(_)
            | ExprKind::Group(_)
            | ExprKind::Index(_)
            | ExprKind::Member(..)
            | ExprKind::Call(..)
            | ExprKind::MemberCall(..)
            | ExprKind::Unary(..)
    );
    if is_closed { expr.to_string() } else { format!("({expr})") }
}
