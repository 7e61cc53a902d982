//! The duties that an edge's updates give it: they may set a clock, or change what a stop condition reads.

use std::ops::Range;

use super::Duty;
use crate::model::routines::{Base, ModelRef, Place, Term, first_cells};
use crate::{ClockId, Edge, Expr};

pub(super) struct Effects<'m> {
    model: ModelRef<'m>,
    /// The first cell of each variable.
    starts: Vec<u32>,
    /// By variable, a stopwatch whose stop condition may read it.
    readers: Vec<Option<ClockId>>,
    functions: Vec<Effect>,
}

#[derive(Clone, Copy, Default)]
struct Effect {
    sets: Option<ClockId>,
    toggles: Option<ClockId>,
}

impl Effect {
    fn add(&mut self, other: Effect) {
        *self = Effect { sets: self.sets.or(other.sets), toggles: self.toggles.or(other.toggles) };
    }
}

impl<'m> Effects<'m> {
    pub(super) fn new(model: ModelRef<'m>) -> Self {
        let readers = vec![None; model.ints.len()];
        let mut effects = Effects { model, starts: first_cells(&model.ints), readers, functions: Vec::new() };
        let mut is_read = vec![false; model.routines.functions.len()];
        for (&(_, stopwatch), condition) in &model.routines.stop_conditions {
            effects.note_reads(condition, stopwatch, &mut is_read);
        }
        for function in &model.routines.functions {
            effects.functions.push(effects.of(&function.body));
        }
        effects
    }

    pub(super) fn duty(&self, edge: &Edge) -> Option<Duty> {
        let mut effect = Effect::default();
        for update in &edge.updates {
            effect.add(match self.model.routines.computed.get(&update.variable) {
                Some(term) => self.of(term),
                None => Effect { sets: None, toggles: self.readers[update.variable.index()] },
            });
        }
        effect.sets.map(Duty::Reset).or(effect.toggles.map(Duty::Stops))
    }

    /// Holds every variable that an access to so many cells at the place can touch.
    fn variables(&self, place: &Place, cells: u32) -> Range<usize> {
        match place.base {
            Base::State => place.variables(cells, &self.starts),
            Base::Local | Base::Zero => 0..0,
            Base::At(_) => 0..self.starts.len(),
        }
    }

    /// `is_read` marks the functions whose reads are noted already.
    fn note_reads(&mut self, condition: &Expr, stopwatch: ClockId, is_read: &mut [bool]) {
        let routines = self.model.routines;
        let named = |expr: &Expr, read: &mut Vec<Range<usize>>| {
            expr.walk(&mut |part| {
                if let Expr::Variable(id) | Expr::Element(id, _) = part {
                    read.push(id.index()..id.index() + 1);
                }
            });
        };
        let mut read = Vec::new();
        named(condition, &mut read);
        let computed = read.iter().filter_map(|it| routines.computed.get(&crate::IntId::new(it.start)));
        let mut pending: Vec<&Term> = computed.collect();
        while let Some(body) = pending.pop() {
            body.walk(&mut |term| match term {
                Term::Flat(expr) => named(expr, &mut read),
                Term::Load(place) | Term::Modify(place, ..) => read.push(self.variables(place, 1)),
                Term::Same(places, cells) => read.extend(places.iter().map(|it| self.variables(it, *cells))),
                Term::Copy(places, cells) => read.push(self.variables(&places[1], *cells)),
                &Term::Call(index, _) => {
                    if !std::mem::replace(&mut is_read[index as usize], true) {
                        pending.push(&routines.functions[index as usize].body);
                    }
                }
                Term::Address(_)
                | Term::Binary(..)
                | Term::Choose(_)
                | Term::Store(..)
                | Term::Clear { .. } => {}
                Term::SetClock { .. } | Term::Sequence(_) | Term::While(_) | Term::Return(_) => {}
                Term::NoResult | Term::Sited(..) => {}
            });
        }
        read.into_iter().flatten().for_each(|variable| _ = self.readers[variable].get_or_insert(stopwatch));
    }

    fn of(&self, body: &Term) -> Effect {
        let writes = |place: &Place, cells: u32| match self.model.routines.stop_conditions.is_empty() {
            true => Effect::default(),
            false => Effect {
                sets: None,
                toggles: self.readers[self.variables(place, cells)].iter().find_map(|it| *it),
            },
        };
        let mut effect = Effect::default();
        body.walk(&mut |term| match term {
            Term::Store(place, _) | Term::Modify(place, ..) => effect.add(writes(place, 1)),
            Term::Copy(places, cells) => effect.add(writes(&places[0], *cells)),
            Term::SetClock { clock, .. } => {
                effect.add(Effect {
                    sets: clock.clocks(self.model.clocks.len()).next().map(ClockId::new),
                    toggles: None,
                });
            }
            Term::Call(index, _) => effect.add(self.functions[*index as usize]),
            Term::Flat(_)
            | Term::Load(_)
            | Term::Address(_)
            | Term::Binary(..)
            | Term::Choose(_)
            | Term::Same(..) => {}
            Term::Clear { .. }
            | Term::Sequence(_)
            | Term::While(_)
            | Term::Return(_)
            | Term::NoResult
            | Term::Sited(..) => {}
        });
        effect
    }
}
