//! Walking the terms of routines.

use std::ops::Range;

use super::routines::{Base, Place, Routines, Subscript, Term};

#[derive(Clone, Copy)]
enum Part<'t> {
    Term(&'t Term),
    Subscript(&'t Subscript),
}

impl Term {
    /// Visits this and every term inside it, but not the functions that it calls.
    pub fn walk<'t>(&'t self, visit: &mut impl FnMut(&'t Term)) {
        self.parts(&mut |part| {
            if let Part::Term(term) = part {
                visit(term);
            }
        });
    }

    /// From left to right, each before those in its index.
    pub(crate) fn subscripts(&self) -> Vec<&Subscript> {
        let mut found = Vec::new();
        self.parts(&mut |part| {
            if let Part::Subscript(subscript) = part {
                found.push(subscript);
            }
        });
        found
    }

    fn parts<'t>(&'t self, visit: &mut impl FnMut(Part<'t>)) {
        use std::slice::from_ref;
        visit(Part::Term(self));
        let (places, terms): (&[Place], &[Term]) = match self {
            Term::Flat(_) | Term::Clear { .. } | Term::NoResult => (&[], &[]),
            Term::Load(place) | Term::Address(place) => (from_ref(place), &[]),
            Term::Binary(_, terms) | Term::While(terms) => (&[], &terms[..]),
            Term::Choose(terms) => (&[], &terms[..]),
            Term::Same(places, _) | Term::Copy(places, _) => (&places[..], &[]),
            Term::Call(_, terms) | Term::Sequence(terms) => (&[], terms),
            Term::Store(place, value)
            | Term::Modify(place, _, value)
            | Term::SetClock { clock: place, value, .. } => (from_ref(place), from_ref(value)),
            Term::Return(inner) | Term::Sited(_, inner) => (&[], from_ref(inner)),
        };
        for place in places {
            if let Base::At(pointer) = &place.base {
                pointer.parts(visit);
            }
            for subscript in &place.subscripts {
                visit(Part::Subscript(subscript));
                subscript.index.parts(visit);
            }
        }
        terms.iter().for_each(|term| term.parts(visit));
    }

    /// Like [`walk`](Self::walk), but each term comes after those inside it.
    fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        use std::slice::from_mut;
        let (places, terms): (&mut [Place], &mut [Term]) = match self {
            Term::Flat(_) | Term::Clear { .. } | Term::NoResult => (&mut [], &mut []),
            Term::Load(place) | Term::Address(place) => (from_mut(place), &mut []),
            Term::Binary(_, terms) | Term::While(terms) => (&mut [], &mut terms[..]),
            Term::Choose(terms) => (&mut [], &mut terms[..]),
            Term::Same(places, _) | Term::Copy(places, _) => (&mut places[..], &mut []),
            Term::Call(_, terms) | Term::Sequence(terms) => (&mut [], terms),
            Term::Store(place, value)
            | Term::Modify(place, _, value)
            | Term::SetClock { clock: place, value, .. } => (from_mut(place), from_mut(value)),
            Term::Return(inner) | Term::Sited(_, inner) => (&mut [], from_mut(inner)),
        };
        for place in places {
            if let Base::At(pointer) = &mut place.base {
                pointer.walk_mut(visit);
            }
            place.subscripts.iter_mut().for_each(|subscript| subscript.index.walk_mut(visit));
        }
        terms.iter_mut().for_each(|term| term.walk_mut(visit));
        visit(self);
    }
}

impl Place {
    /// Holds every cell, counted from the base, that an access to so many cells here can touch.
    pub fn reach(&self, cells: u32) -> Range<usize> {
        let span = |it: &Subscript| (it.first.abs_diff(it.last) as usize).saturating_mul(it.stride as usize);
        let first = self.offset as usize;
        first..self.subscripts.iter().map(span).fold(first + cells as usize, usize::saturating_add)
    }

    /// Likewise for variables, given the [`first_cells`](super::routines::first_cells) of those at the base.
    pub(crate) fn variables(&self, cells: u32, starts: &[u32]) -> Range<usize> {
        let reach = self.reach(cells);
        let first = starts.partition_point(|&start| start as usize <= reach.start).saturating_sub(1);
        first..starts.partition_point(|&start| (start as usize) < reach.end).max(first)
    }

    /// Holds every clock that this can be, of so many.
    pub(crate) fn clocks(&self, clocks: usize) -> Range<usize> {
        let reach = if let Base::At(_) = self.base { 0..clocks } else { self.reach(1) };
        reach.start.min(clocks)..reach.end.min(clocks)
    }
}

impl Routines {
    /// Visits every term of every function and computed variable.
    pub fn walk<'t>(&'t self, visit: &mut impl FnMut(&'t Term)) {
        let bodies = self.functions.iter().map(|function| &function.body);
        bodies.chain(self.computed.values()).for_each(|term| term.walk(visit));
    }

    pub(super) fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        let bodies = self.functions.iter_mut().map(|function| &mut function.body);
        bodies.chain(self.computed.values_mut()).for_each(|term| term.walk_mut(visit));
    }
}
