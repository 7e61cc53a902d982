//! Moving the computed variables of several conditions into one model.

use std::sync::Arc;

use super::routines::{Base, FlatModel, Place, Storage, Term};
use super::{Expr, IntId};

/// Whatever is numbered from the first on moves up by the second.
#[derive(Clone, Copy)]
struct Shift(usize, usize);

impl Shift {
    fn of(self, number: u32) -> u32 {
        if number as usize >= self.0 { number + self.1 as u32 } else { number }
    }
}

struct Shifts {
    ints: Shift,
    functions: Shift,
    cells: Shift,
}

impl FlatModel {
    /// Whether a condition over either means the same over the other, given that both have the same source.
    pub fn has_the_numbering_of(&self, other: &FlatModel) -> bool {
        (&self.ints, &self.routines.locals, self.routines.functions.len())
            == (&other.ints, &other.routines.locals, other.routines.functions.len())
    }

    /// This model with what each condition needs, and the conditions over it. The model of a condition is
    /// this one, perhaps with further computed variables, functions and locals at the end.
    pub fn with_conditions<'c>(
        &self,
        conditions: impl IntoIterator<Item = (&'c FlatModel, &'c Expr)>,
    ) -> (FlatModel, Vec<Expr>) {
        let mut joined = self.clone();
        let conditions =
            conditions.into_iter().map(|(model, condition)| joined.absorb(self, model, condition)).collect();
        (joined, conditions)
    }

    fn absorb(&mut self, base: &FlatModel, extended: &FlatModel, condition: &Expr) -> Expr {
        let mut condition = condition.clone();
        if extended.ints.len() == base.ints.len() {
            return condition;
        }
        let shift = |size: fn(&FlatModel) -> usize| Shift(size(base), size(self) - size(base));
        let locals = shift(|model| model.routines.locals.len());
        let shifts = Shifts {
            ints: shift(|model| model.ints.len()),
            functions: shift(|model| model.routines.functions.len()),
            cells: shift(|model| model.routines.locals.iter().map(|local| local.initial.len()).sum()),
        };
        Arc::make_mut(&mut self.automaton).ints.extend_from_slice(&extended.ints[shifts.ints.0..]);
        let (routines, added) = (Arc::make_mut(&mut self.routines), &extended.routines);
        for (index, local) in (0..).zip(&added.locals).skip(locals.0) {
            routines.add_local(local.clone());
            let dimensions = added.dimensions.get(&Storage::Local(index)).cloned();
            routines.dimensions.extend(dimensions.map(|it| (Storage::Local(locals.of(index)), it)));
        }
        for mut function in added.functions[shifts.functions.0..].iter().cloned() {
            function.parameters.iter_mut().for_each(|cell| *cell = shifts.cells.of(*cell));
            shifts.term(&mut function.body);
            routines.functions.push(function);
        }
        for (variable, term) in added.computed.range(IntId::new(shifts.ints.0)..) {
            let mut term = term.clone();
            shifts.term(&mut term);
            routines.computed.insert(IntId(shifts.ints.of(variable.0)), term);
        }
        condition.walk_mut(&mut |part| {
            if let Expr::Variable(variable) = part {
                variable.0 = shifts.ints.of(variable.0);
            }
        });
        condition
    }
}

impl Shifts {
    fn term(&self, term: &mut Term) {
        use std::slice::from_mut;
        let (places, terms): (&mut [Place], &mut [Term]) = match term {
            Term::Flat(_) | Term::NoResult => return,
            Term::Clear { first, .. } => return *first = self.cells.of(*first),
            Term::Call(function, arguments) => {
                *function = self.functions.of(*function);
                (&mut [], arguments)
            }
            Term::Load(place) | Term::Address(place) => (from_mut(place), &mut []),
            Term::Binary(_, terms) | Term::While(terms) => (&mut [], &mut terms[..]),
            Term::Choose(terms) => (&mut [], &mut terms[..]),
            Term::Same(places, _) | Term::Copy(places, _) => (&mut places[..], &mut []),
            Term::Sequence(terms) => (&mut [], terms),
            Term::Store(place, value)
            | Term::Modify(place, _, value)
            | Term::SetClock { clock: place, value, .. } => (from_mut(place), from_mut(value)),
            Term::Return(inner) | Term::Sited(_, inner) => (&mut [], from_mut(inner)),
        };
        for place in places {
            match &mut place.base {
                Base::Local => place.offset = self.cells.of(place.offset),
                Base::At(pointer) => self.term(pointer),
                Base::State | Base::Zero => {}
            }
            place.subscripts.iter_mut().for_each(|subscript| self.term(&mut subscript.index));
        }
        terms.iter_mut().for_each(|term| self.term(term));
    }
}
