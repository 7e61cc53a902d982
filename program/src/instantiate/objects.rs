//! Variables, constants, clocks and channels, and the parts of them that indices and fields select.

use std::sync::Arc;

use irta_automata::routines::{Base, Operator, Place, Subscript, Term};
use irta_automata::{Arithmetic, Comparison, Expr, IntId};

use super::Builder;
use crate::globals::Table;
use crate::number::{self, Number, Range};
use crate::tree::{SmolStr, Span};
use crate::types::{Domain, Shape, Type};

/// A table's cells are looked at one by one, for bounds on what an index selects, up to this many.
const MAX_SCANNED_CELLS: u64 = 4096;

#[derive(Clone, Debug)]
pub(super) struct Object {
    /// Its path without indices, for messages.
    pub(super) name: SmolStr,
    pub(super) ty: Type,
    pub(super) root: Root,
    /// In cells from the root, before the indices.
    pub(super) offset: u32,
    pub(super) indices: Vec<Index>,
}

#[derive(Clone, Debug)]
pub(super) enum Root {
    State,
    Local {
        is_writable: bool,
    },
    Table(Arc<Table>),
    /// A function's `ref` parameter: the local cell that holds its address, and its position.
    Reference {
        cell: u32,
        position: usize,
    },
    /// The result of a call, a list or a choice: a term that gives its address.
    Temporary(Box<Term>),
    /// Clocks or channels.
    Numbered,
}

#[derive(Clone, Debug)]
pub(super) struct Index {
    pub(super) value: Number,
    pub(super) array: SmolStr,
    pub(super) domain: Domain,
    pub(super) stride: u32,
    /// As it is written, where it selects a clock or a channel while the model runs.
    pub(super) text: String,
}

/// The clocks or channels that an object can be, each with the condition under which it is that one.
pub(super) type Selection = Vec<(Expr, u32)>;

impl Index {
    /// How many cells it moves on, if it is constant and within the array.
    pub(super) fn fixed(&self) -> Option<u32> {
        let value = self.value.value().filter(|&value| self.domain.covers((value, value)))?;
        Some(self.step(value))
    }

    fn step(&self, value: i64) -> u32 {
        (value - i64::from(self.domain.first)) as u32 * self.stride
    }

    fn subscript(self) -> Subscript {
        let Index { value, array, domain, stride, .. } = self;
        Subscript { array: array.into(), index: value.into(), first: domain.first, last: domain.last, stride }
    }
}

impl Object {
    pub(super) fn new(name: &str, ty: Type, root: Root, offset: u32) -> Object {
        Object { name: name.into(), ty, root, offset, indices: Vec::new() }
    }

    pub(super) fn of_table(table: Arc<Table>) -> Object {
        Object::new(&table.name.clone(), table.ty.clone(), Root::Table(table), 0)
    }

    pub(super) fn part(&self, ty: &Type, offset: u32) -> Object {
        Object { ty: ty.clone(), offset: self.offset + offset, ..self.clone() }
    }

    /// Its type, with ranges that hold all its cells: the `int` of a constant may be wider than a variable's.
    pub(super) fn held_type(&self) -> Type {
        let Root::Table(table) = &self.root else { return self.ty.clone() };
        let values = Type::new(Shape::Range(table.values));
        self.ty.zip(&self.ty, &|own, _| if *own.shape() == Shape::Int { values.clone() } else { own.clone() })
    }

    /// The same object, with only the indices that are not fixed.
    pub(super) fn settled(mut self) -> Object {
        self.offset += self.indices.iter().filter_map(Index::fixed).sum::<u32>();
        self.indices.retain(|index| index.fixed().is_none());
        self
    }

    pub(super) fn is_writable(&self) -> bool {
        matches!(self.root, Root::State | Root::Local { is_writable: true } | Root::Reference { .. })
    }
}

impl Builder<'_> {
    pub(super) fn place(&mut self, object: Object, span: Span) -> Option<Place> {
        let Object { root, mut offset, indices, .. } = object.settled();
        let base = match root {
            Root::State => Base::State,
            Root::Local { .. } => Base::Local,
            Root::Numbered => Base::Zero,
            Root::Temporary(address) => Base::At(address),
            Root::Reference { cell, .. } => Base::At(Box::new(Term::Load(Place {
                base: Base::Local,
                offset: cell,
                subscripts: Vec::new(),
            }))),
            Root::Table(table) => {
                offset += self.table_cells(&table, span)?;
                Base::Local
            }
        };
        Some(Place { base, offset, subscripts: indices.into_iter().map(Index::subscript).collect() })
    }

    pub(super) fn address(&mut self, object: Object, span: Span) -> Option<Term> {
        self.place(object, span).map(Term::Address)
    }

    /// The value of an object that is a number.
    pub(super) fn load(&mut self, object: Object, span: Span) -> Option<Number> {
        if let Some((variable, index)) = self.flat_cell(&object) {
            return Some(Number::Flat(flat_read(variable, index)));
        }
        let object = object.settled();
        let range = match &object.root {
            Root::Table(table) if object.indices.is_empty() => {
                return Some(i64::from(table.cells[object.offset as usize]).into());
            }
            Root::Table(table) => self.table_range(table, &object, span)?,
            _ => object.ty.range()?.bounds(),
        };
        Some(Number::Term(Term::Load(self.place(object, span)?), range))
    }

    fn table_range(&mut self, table: &Table, object: &Object, span: Span) -> Option<Range> {
        let domains = self.reachable_indices(object);
        let count = Domain::count(&domains);
        if count > MAX_SCANNED_CELLS {
            return Some(table.values.bounds());
        }
        self.spend(count / 8, span)?;
        let selected = Domain::combinations(&domains).map(|it| table.cells[cell_at(object, &it) as usize]);
        Domain::around(selected).map(Domain::bounds)
    }

    fn reachable_indices(&self, object: &Object) -> Vec<Domain> {
        object.indices.iter().map(|index| index.domain.narrowed(index.value.range(&self.model))).collect()
    }

    /// The variable and index by which the flat model can name a number of the state.
    pub(super) fn flat_cell(&self, object: &Object) -> Option<(IntId, Option<Expr>)> {
        let Root::State = object.root else { return None };
        let (last, outer) = object.indices.split_last().map_or((None, &[][..]), |it| (Some(it.0), it.1));
        let start = outer.iter().try_fold(object.offset, |offset, index| Some(offset + index.fixed()?))?;
        let (variable, position) = self.names.cells.variable_at(start);
        let declared = &self.model.ints[variable.index()];
        if let Some(Index { value: Number::Flat(index), domain, stride: 1, .. }) = last
            && declared.is_array
            && (position, domain.first, domain.size()) == (0, 0, declared.initial.len() as u64)
        {
            return Some((variable, Some(index.clone())));
        }
        let (variable, position) = self.names.cells.variable_at(start + last.map_or(Some(0), Index::fixed)?);
        Some((variable, self.model.ints[variable.index()].is_array.then_some(Expr::Int(position.into()))))
    }

    /// Exactly one of the conditions holds, unless an index is outside its array: then they are a fault.
    pub(super) fn selection(&mut self, object: Object, span: Span) -> Option<Selection> {
        let object = object.settled();
        if object.indices.is_empty() {
            return Some(vec![(Expr::Bool(true), object.offset)]);
        }
        let domains = self.reachable_indices(&object);
        let checked = object.indices.iter().map(|index| self.checked_index(index, span));
        let checked: Vec<Expr> = checked.collect::<Option<_>>()?;
        let mut size = 0;
        checked.iter().for_each(|index| index.walk(&mut |_| size += 3));
        self.spend(Domain::count(&domains).saturating_mul(size), span)?;
        let choice = |values: Vec<i64>| {
            let is = |(index, &value): (&Expr, &i64)| {
                number::compare(Comparison::Equal, index.clone(), Expr::Int(value))
            };
            (Expr::all(checked.iter().zip(&values).map(is)), cell_at(&object, &values))
        };
        Some(Domain::combinations(&domains).map(choice).collect())
    }

    fn checked_index(&mut self, index: &Index, span: Span) -> Option<Expr> {
        let mut number = index.value.clone();
        if !index.domain.covers(number.range(&self.model)) {
            let subscripts = vec![Subscript { stride: 1, ..index.clone().subscript() }];
            let position = Term::Address(Place { base: Base::Zero, offset: 0, subscripts });
            number = Number::Term(position, (0, index.domain.size() as i64 - 1));
            if index.domain.first != 0 {
                let (add, first) = (Operator::Arithmetic(Arithmetic::Add), i64::from(index.domain.first));
                number = Number::binary(add, number, first.into(), &self.model);
            }
        }
        self.flatten_as(number, span, || index.text.clone())
    }

    /// The object as it is now, whatever later calls do.
    pub(super) fn keep(&mut self, object: Object, span: Span) -> Option<Object> {
        let ty = object.ty.clone();
        if let Root::Table(_) = object.root { Some(object) } else { self.snapshot(object, &ty, span) }
    }

    /// A copy, with its cells checked against the ranges of `ty`.
    pub(super) fn snapshot(&mut self, object: Object, ty: &Type, span: Span) -> Option<Object> {
        let copy = self.add_cells(&object.name, ty.clone(), &[], span)?;
        let places = [self.place(copy.clone(), span)?, self.place(object, span)?];
        self.prepared(copy, vec![Term::Copy(Box::new(places), ty.cells())], span)
    }

    /// The cells of `object` once the steps have filled them.
    pub(super) fn prepared(&mut self, object: Object, mut steps: Vec<Term>, span: Span) -> Option<Object> {
        let (name, ty) = (object.name.clone(), object.ty.clone());
        steps.push(self.address(object, span)?);
        Some(Object::new(&name, ty, Root::Temporary(Box::new(Term::Sequence(steps))), 0))
    }
}

fn cell_at(object: &Object, values: &[i64]) -> u32 {
    object.offset + object.indices.iter().zip(values).map(|(index, &value)| index.step(value)).sum::<u32>()
}

pub(super) fn flat_read(variable: IntId, index: Option<Expr>) -> Expr {
    index.map_or(Expr::Variable(variable), |index| Expr::Element(variable, Box::new(index)))
}
