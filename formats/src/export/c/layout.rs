//! Where each integer lives in C.
//!
//! The state comes first in `m->var`, and then the locals that need an address. Constant tables have the
//! addresses after those, and stay in read-only memory. Any other local is a variable of its C function.

use std::ops::Range;

use irta_automata::routines::{Base, FlatModel, Place, Term};
use irta_automata::{IntId, IntVariable};

use super::names::distinct;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Home {
    State,
    Scratch,
    Table,
    Stack,
}

pub(super) struct Variable<'m> {
    pub(super) declared: &'m IntVariable,
    pub(super) home: Home,
    /// The constant for its first index in `m->var` or in the table.
    pub(super) name: String,
    /// That index.
    pub(super) index: usize,
    /// Its first cell as the routines count, from the start of the state or of the locals.
    first_cell: usize,
}

pub(super) struct Layout<'m> {
    /// The automaton's integers by their ids, with the computed ones, and then the locals.
    pub(super) variables: Vec<Variable<'m>>,
    first_local: usize,
}

impl Variable<'_> {
    pub(super) fn cells(&self) -> usize {
        self.declared.initial.len()
    }

    pub(super) fn range(&self) -> (i64, i64) {
        (self.declared.min.into(), self.declared.max.into())
    }
}

impl<'m> Layout<'m> {
    pub(super) fn of(model: &'m FlatModel) -> Self {
        let mut layout = Layout { variables: Vec::new(), first_local: model.ints.len() };
        for (declared, home) in [(&model.ints, Home::State), (&model.routines.locals, Home::Stack)] {
            let mut first_cell = 0;
            for declared in declared {
                layout.variables.push(Variable { declared, home, name: String::new(), index: 0, first_cell });
                first_cell += declared.initial.len();
            }
        }
        layout.house_locals(model);
        let spelled = |(id, it): (usize, &Variable)| match it.home {
            Home::State if it.declared.is_computed() => String::new(),
            Home::State => model.int_name(IntId::new(id)),
            Home::Scratch => format!("local {}", it.declared.name),
            Home::Table => format!("const {}", it.declared.name),
            Home::Stack => String::new(),
        };
        let names = distinct("$_var_", layout.variables.iter().enumerate().map(spelled));
        let (mut in_memory, mut in_table) = (0, 0);
        for (variable, name) in layout.variables.iter_mut().zip(names) {
            let next = match variable.home {
                Home::State | Home::Scratch => &mut in_memory,
                Home::Table => &mut in_table,
                Home::Stack => continue,
            };
            (variable.name, variable.index) = (name, *next);
            *next += variable.cells();
        }
        layout
    }

    fn house_locals(&mut self, model: &FlatModel) {
        let (mut written, mut addressed) =
            (vec![false; self.variables.len()], vec![false; self.variables.len()]);
        let mark = |marks: &mut [bool], place: &Place, cells| {
            if place.base == Base::Local {
                marks[self.reached(place, cells)].fill(true);
            }
        };
        model.routines.walk(&mut |term| {
            if let Term::Store(place, _) | Term::Modify(place, ..) = term {
                mark(&mut written, place, 1);
            } else if let Term::Address(place) = term {
                mark(&mut addressed, place, 1);
            } else if let Term::Same(places, cells) | Term::Copy(places, cells) = term {
                places.iter().for_each(|place| mark(&mut addressed, place, *cells));
                if let Term::Copy(..) = term {
                    mark(&mut written, &places[0], *cells);
                }
            } else if let &Term::Clear { first, cells } = term {
                mark(&mut written, &local(first), cells);
            }
        });
        for (id, variable) in self.variables.iter_mut().enumerate().skip(self.first_local) {
            // An address names only the first field of a record, whose others must stay beside it.
            let is_field = variable.declared.name.contains('.');
            variable.home = match variable.declared.is_array {
                true if !written[id] && !is_field => Home::Table,
                false if !addressed[id] && !is_field => Home::Stack,
                _ => Home::Scratch,
            };
        }
    }

    /// The variables that an access to so many cells can touch, for a place in the state or among the locals.
    pub(super) fn reached(&self, place: &Place, cells: u32) -> Range<usize> {
        let (skipped, variables) = match place.base {
            Base::Local => (self.first_local, &self.variables[self.first_local..]),
            Base::State | Base::Zero | Base::At(_) => (0, &self.variables[..self.first_local]),
        };
        let reach = place.reach(cells);
        let first = variables.partition_point(|it| it.first_cell + it.cells() <= reach.start);
        skipped + first..skipped + variables.partition_point(|it| it.first_cell < reach.end).max(first)
    }

    /// How far into its first variable the place starts.
    pub(super) fn offset(&self, place: &Place) -> i64 {
        (place.offset as usize - self.variables[self.reached(place, 1).start].first_cell) as i64
    }

    pub(super) fn living_in(&self, homes: &[Home]) -> impl Iterator<Item = &Variable<'m>> {
        self.variables.iter().filter(|it| homes.contains(&it.home) && it.cells() > 0)
    }

    pub(super) fn cells_in(&self, homes: &[Home]) -> usize {
        self.living_in(homes).map(Variable::cells).sum()
    }
}

pub(super) const WRITABLE: &[Home] = &[Home::State, Home::Scratch];

pub(super) fn local(cell: u32) -> Place {
    Place { base: Base::Local, offset: cell, subscripts: Vec::new() }
}
