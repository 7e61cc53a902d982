//! The integers and clocks that a part of a model may read and write.

use std::ops::Range;

use crate::model::routines::{Base, ModelRef, Place, Term, first_cells};
use crate::{ClockId, Edge, Expr, IntId};

/// Ranges of addresses: the cells of all integers in order, and then the clocks.
#[derive(Clone, Default)]
pub(super) struct Footprint {
    pub(super) reads: Vec<Range<usize>>,
    pub(super) writes: Vec<Range<usize>>,
}

impl Footprint {
    pub(super) fn add(&mut self, other: &Footprint) {
        self.reads.extend_from_slice(&other.reads);
        self.writes.extend_from_slice(&other.writes);
        self.tidy();
    }

    /// Whether the order of the two can matter.
    pub(super) fn conflicts_with(&self, other: &Footprint) -> bool {
        overlap(&self.writes, &other.writes)
            || overlap(&self.writes, &other.reads)
            || overlap(&self.reads, &other.writes)
    }

    /// Sorts the ranges, and joins those that touch.
    fn tidy(&mut self) {
        for ranges in [&mut self.reads, &mut self.writes] {
            ranges.retain(|range| !range.is_empty());
            ranges.sort_by_key(|range| range.start);
            ranges.dedup_by(|next, kept| {
                let touches = next.start <= kept.end;
                kept.end = kept.end.max(if touches { next.end } else { 0 });
                touches
            });
        }
    }
}

fn overlap(left: &[Range<usize>], right: &[Range<usize>]) -> bool {
    left.iter().any(|range| {
        let next = right.get(right.partition_point(|other| other.end <= range.start));
        next.is_some_and(|other| other.start < range.end)
    })
}

pub(super) struct Footprints<'m> {
    model: ModelRef<'m>,
    starts: Vec<u32>,
    /// The address of the first clock.
    pub(super) cells: usize,
    functions: Vec<Footprint>,
}

impl<'m> Footprints<'m> {
    pub(super) fn new(model: ModelRef<'m>) -> Self {
        let cells = model.ints.iter().map(|variable| variable.initial.len()).sum();
        let mut all = Footprints { model, starts: first_cells(&model.ints), cells, functions: Vec::new() };
        for function in &model.routines.functions {
            let mut found = Footprint::default();
            all.term(&function.body, &mut found);
            found.tidy();
            all.functions.push(found);
        }
        all
    }

    pub(super) fn addresses(&self) -> usize {
        self.cells + self.model.clocks.len()
    }

    pub(super) fn of_conditions<'e>(&self, conditions: impl IntoIterator<Item = &'e Expr>) -> Footprint {
        let mut found = Footprint::default();
        conditions.into_iter().for_each(|condition| self.expr(condition, &mut found));
        found.tidy();
        found
    }

    /// The edges' resets and updates, without their guards.
    pub(super) fn of_effects<'e>(&self, edges: impl IntoIterator<Item = &'e Edge>) -> Footprint {
        let mut found = Footprint::default();
        for edge in edges {
            found.writes.extend(edge.resets.iter().map(|&clock| self.clock(clock)));
            for update in &edge.updates {
                self.computed(update.variable, &mut found);
                found.writes.push(self.cells_of(update.variable, update.index.as_ref()));
                update.index.iter().chain([&update.value]).for_each(|expr| self.expr(expr, &mut found));
            }
        }
        found.tidy();
        found
    }

    fn clock(&self, clock: ClockId) -> Range<usize> {
        self.cells + clock.index()..self.cells + clock.index() + 1
    }

    fn cells_of(&self, variable: IntId, index: Option<&Expr>) -> Range<usize> {
        let length = self.model.ints[variable.index()].initial.len() as i64;
        let (low, high) = index.map_or((0, 0), |index| index.range(&self.model));
        let at = |offset: i64| self.starts[variable.index()] as usize + offset.clamp(0, length) as usize;
        at(low)..at(high.saturating_add(1))
    }

    fn computed(&self, variable: IntId, found: &mut Footprint) {
        self.model.routines.computed.get(&variable).into_iter().for_each(|term| self.term(term, found));
    }

    fn expr(&self, expr: &Expr, found: &mut Footprint) {
        self.flat(expr, found);
        expr.walk(&mut |part| {
            if let Expr::Variable(variable) = part {
                self.computed(*variable, found);
            }
        });
    }

    fn flat(&self, expr: &Expr, found: &mut Footprint) {
        expr.walk(&mut |part| match part {
            Expr::Variable(variable) => found.reads.push(self.cells_of(*variable, None)),
            Expr::Element(variable, index) => found.reads.push(self.cells_of(*variable, Some(index))),
            Expr::Clock(test) => found.reads.extend(test.clocks().map(|clock| self.clock(clock))),
            Expr::Bool(_) | Expr::Int(_) | Expr::Constant { .. } | Expr::At(_) | Expr::Negate(_) => {}
            Expr::Arithmetic(..) | Expr::Compare(..) | Expr::Not(_) | Expr::And(_) | Expr::Or(_) => {}
        });
    }

    fn place(&self, place: &Place, cells: u32) -> Range<usize> {
        match place.base {
            Base::State => place.reach(cells).start..place.reach(cells).end.min(self.cells),
            Base::Local | Base::Zero => 0..0,
            Base::At(_) => 0..self.cells,
        }
    }

    fn term(&self, term: &Term, found: &mut Footprint) {
        term.walk(&mut |part| match part {
            Term::Flat(expr) => self.flat(expr, found),
            Term::Load(place) => found.reads.push(self.place(place, 1)),
            Term::Same(places, cells) => found.reads.extend(places.iter().map(|it| self.place(it, *cells))),
            Term::Store(place, _) => found.writes.push(self.place(place, 1)),
            Term::Modify(place, ..) => {
                found.reads.push(self.place(place, 1));
                found.writes.push(self.place(place, 1));
            }
            Term::Copy(places, cells) => {
                found.writes.push(self.place(&places[0], *cells));
                found.reads.push(self.place(&places[1], *cells));
            }
            Term::SetClock { clock, .. } => {
                let clocks = clock.clocks(self.model.clocks.len());
                found.writes.push(self.cells + clocks.start..self.cells + clocks.end);
            }
            Term::Call(index, _) => {
                self.functions.get(*index as usize).into_iter().for_each(|it| found.add(it))
            }
            Term::Address(_) | Term::Binary(..) | Term::Choose(_) | Term::Clear { .. } => {}
            Term::Sequence(_) | Term::While(_) | Term::Return(_) | Term::NoResult | Term::Sited(..) => {}
        });
    }
}
