//! The terms of functions and computed variables.

use super::{Dimension, Translator, Typed};
use crate::model::routines::{Base, Operator, Place, Subscript, Term};
use crate::zones::symmetry::sorts::{PLAIN, Sort};
use crate::zones::symmetry::structure::TermId;
use crate::{Arithmetic, Expr, IntId};

const ADD: Operator = Operator::Arithmetic(Arithmetic::Add);

impl Translator<'_> {
    /// As many cells from the place on as there are `sorts`, which become theirs.
    fn place(&mut self, place: &Place, sorts: &[Sort]) -> Option<TermId> {
        let dimension = |it: &Subscript| Some((self.term(&it.index)?, it.first, it.last, it.stride));
        let dimensions: Vec<Dimension> = place.subscripts.iter().map(dimension).collect::<Option<_>>()?;
        self.selection(&place.base, place.offset, &dimensions, sorts)
    }

    fn cell(&mut self, place: &Place) -> Option<Typed> {
        let sort = self.structure.sorts.fresh();
        Some((self.place(place, &[sort])?, sort))
    }

    pub(super) fn computed(&mut self, variable: IntId) -> Option<Typed> {
        if let Some(&known) = self.computed.get(&variable) {
            return Some(known);
        }
        let body = self.model.routines.computed.get(&variable).filter(|_| self.result.is_none())?;
        let value = self.routine(body)?;
        self.computed.insert(variable, value);
        Some(value)
    }

    pub(super) fn routine(&mut self, body: &Term) -> Option<Typed> {
        self.result = Some(self.structure.sorts.fresh());
        let (term, sort) = self.term(body)?;
        let returned = self.result.take()?;
        Some((self.structure.list("routine", &[term]), self.structure.sorts.either(sort, returned)))
    }

    fn term(&mut self, term: &Term) -> Option<Typed> {
        if let Some(Subscript { index, first, last, .. }) = checked_index(term) {
            return self.term(index).map(|index| self.confined(index, *first, *last));
        }
        let (head, parts, sort) = match term {
            Term::Flat(expr) => return self.expr(expr),
            Term::Load(place) => return self.cell(place),
            Term::Sited(_, inner) => return self.term(inner),
            Term::Address(_) => return None,
            Term::Binary(operator, operands) => {
                let (left, right) = (self.term(&operands[0])?, self.term(&operands[1])?);
                return Some(self.binary(*operator, left, right, false));
            }
            Term::Store(place, value) => {
                let (target, value) = (self.cell(place)?, self.term(value)?);
                return Some(self.store(target, value));
            }
            Term::Modify(place, operator, value) => {
                let (target, value) = (self.cell(place)?, self.term(value)?);
                self.plain(target);
                ("modify", vec![self.binary(*operator, target, value, false).0], PLAIN)
            }
            Term::Choose(parts) => {
                let (test, first, second) =
                    (self.term(&parts[0])?, self.term(&parts[1])?, self.term(&parts[2])?);
                (
                    "choose",
                    vec![self.truth(test), first.0, second.0],
                    self.structure.sorts.either(first.1, second.1),
                )
            }
            Term::Same(places, cells) | Term::Copy(places, cells) => {
                let sorts =
                    Vec::from_iter((0..*cells.min(&self.cells[1])).map(|_| self.structure.sorts.fresh()));
                let head = if matches!(term, Term::Same(..)) { "same" } else { "copy" };
                (head, vec![self.place(&places[0], &sorts)?, self.place(&places[1], &sorts)?], PLAIN)
            }
            Term::Call(index, arguments) => {
                let (function, result) = *self.functions.get(*index as usize)?;
                let (mut parts, called) = (vec![function], &self.model.routines.functions[*index as usize]);
                for (position, argument) in arguments.iter().enumerate() {
                    let offset = *called.parameters.get(position)?;
                    let parameter =
                        self.cell(&Place { base: Base::Local, offset, subscripts: Vec::new() })?;
                    parts.push(self.term(argument).map(|argument| self.store(parameter, argument).0)?);
                }
                ("call", parts, result)
            }
            &Term::Clear { first, cells } => {
                let sorts =
                    Vec::from_iter((0..cells.min(self.cells[1])).map(|_| self.structure.sorts.fresh()));
                ("clear", vec![self.table(&Base::Local, first, &[], &sorts)?], PLAIN)
            }
            Term::SetClock { clock, value, largest } => {
                let (clock, value) = (self.place(clock, &[PLAIN])?, self.term(value)?);
                ("set", vec![clock, self.plain(value), self.structure.literal(*largest)], PLAIN)
            }
            Term::Sequence(parts) if parts.is_empty() => return Some(self.constant(0)),
            Term::Sequence(parts) => {
                let parts: Vec<Typed> = parts.iter().map(|part| self.term(part)).collect::<Option<_>>()?;
                ("sequence", parts.iter().map(|part| part.0).collect(), parts[parts.len() - 1].1)
            }
            Term::While(parts) => {
                let (test, body) = (self.term(&parts[0])?, self.term(&parts[1])?);
                ("while", vec![self.truth(test), body.0], PLAIN)
            }
            Term::Return(value) => {
                let (value, sort) = self.term(value)?;
                self.result = Some(self.structure.sorts.either(self.result?, sort));
                ("return", vec![value], self.structure.sorts.fresh())
            }
            Term::NoResult => ("no result", Vec::new(), self.structure.sorts.fresh()),
        };
        Some((self.structure.list(head, &parts), sort))
    }
}

/// The term's value is this index, which must be in range. That is how a channel or a clock is selected.
fn checked_index(term: &Term) -> Option<&Subscript> {
    let (address, start) = if let Term::Binary(ADD, operands) = term
        && let [address, Term::Flat(Expr::Int(start))] = &**operands
    {
        (address, *start)
    } else {
        (term, 0)
    };
    let Term::Address(Place { base: Base::Zero, offset: 0, subscripts }) = address else { return None };
    subscripts
        .first()
        .filter(|only| subscripts.len() == 1 && only.stride == 1 && i64::from(only.first) == start)
}
