//! The parts of a state that decide a condition, or that a fault involves.

use std::collections::BTreeSet;

use super::{Simulator, State};
use crate::model::routines::{Base, ModelRef, Place, Term};
use crate::{Answer, ClockId, Expr, Fault, FaultPlace, IntId, LocationRef, ProcessId};

#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Involved {
    pub processes: BTreeSet<ProcessId>,
    pub clocks: BTreeSet<ClockId>,
    pub ints: BTreeSet<IntId>,
}

/// The simulator's model may be a question's, which has more names than the one that the state comes from.
#[doc(hidden)]
impl Simulator<'_> {
    pub fn holds(&self, state: &State, condition: &Expr) -> Answer<bool> {
        self.meets(&self.with_predeclared(state), condition)
    }

    /// How evaluating the condition goes wrong, if it does.
    pub fn condition_fault(&self, state: &State, condition: &Expr) -> Answer<Option<String>> {
        let layout = &self.network.layout;
        let Some((when, cause)) = layout.resolve(condition, &state.discrete).fault else { return Ok(None) };
        Ok(self.with_predeclared(state).meets(&when)?.then(|| cause.describe_within(layout.model, None)))
    }

    /// What gives the condition its value. Of an `&&` or `||`, only the operands that have its value count.
    pub fn reasons(&self, state: &State, condition: &Expr) -> Answer<Involved> {
        let (state, mut involved, mut open) =
            (&self.with_predeclared(state), Involved::default(), vec![condition]);
        while let Some(part) = open.pop() {
            match part {
                Expr::Not(inner) => open.push(inner),
                Expr::And(operands) | Expr::Or(operands) => {
                    let value = self.meets(state, part)?;
                    for operand in operands {
                        open.extend((self.meets(state, operand)? == value).then_some(operand));
                    }
                }
                Expr::Bool(_)
                | Expr::Int(_)
                | Expr::Constant { .. }
                | Expr::Variable(_)
                | Expr::Element(..)
                | Expr::At(_)
                | Expr::Clock(_)
                | Expr::Negate(_)
                | Expr::Arithmetic(..)
                | Expr::Compare(..) => self.add_mentions(state, [part], &mut involved),
            }
        }
        Ok(involved)
    }

    /// The variable that leaves its range, or else all that the faulty expression names.
    pub fn involved_in(&self, state: &State, fault: &Fault) -> Involved {
        let (model, mut involved) = (self.network.layout.model, Involved::default());
        let target;
        let (process, parts) = match fault.place {
            FaultPlace::Guard(edge) => (edge.process, vec![&model.edge(edge).guard]),
            FaultPlace::Invariant(at) => (at.process, vec![&model.location(at).invariant]),
            FaultPlace::Update(edge, index) => {
                let update = model.edge(edge).updates.get(index as usize);
                target = update.map(|it| Expr::Variable(it.variable));
                let read = update.into_iter().flat_map(|it| it.index.iter().chain([&it.value]));
                (edge.process, target.iter().chain(read).collect())
            }
        };
        match fault.overflowing_cell().and_then(|cell| owner_of(model, cell)) {
            Some(variable) => involved.ints = [variable].into(),
            None => self.add_mentions(state, parts, &mut involved),
        }
        Involved { processes: [process].into(), ..involved }
    }

    /// No predeclared clock is ever reset.
    fn with_predeclared(&self, state: &State) -> State {
        let mut extended = state.clone();
        extended.clocks.resize(self.network.model.clocks.len(), state.time);
        extended
    }

    fn add_mentions<'e>(
        &'e self,
        state: &State,
        parts: impl IntoIterator<Item = &'e Expr>,
        to: &mut Involved,
    ) {
        let model = self.network.layout.model;
        let mut mentions = Mentions { model, involved: to, locations: Vec::new(), called: BTreeSet::new() };
        parts.into_iter().for_each(|part| mentions.in_expr(part));
        // In a count such as `P.cs + Q.cs + R.cs > 1`, those that are there matter.
        let (named, places) = (mentions.locations, self.locations(state));
        let is_occupied = |at: &LocationRef| places[at.process.index()] == *at;
        let none_is = !named.iter().any(is_occupied);
        to.processes.extend(named.iter().filter(|at| none_is || is_occupied(at)).map(|at| at.process));
    }
}

struct Mentions<'m, 'i> {
    model: ModelRef<'m>,
    involved: &'i mut Involved,
    locations: Vec<LocationRef>,
    called: BTreeSet<u32>,
}

impl Mentions<'_, '_> {
    fn in_expr(&mut self, expr: &Expr) {
        let routines = self.model.routines;
        expr.walk(&mut |part| match part {
            Expr::At(at) => self.locations.push(*at),
            Expr::Variable(id) | Expr::Element(id, _) => match routines.computed.get(id) {
                Some(term) => self.in_routine(term),
                None => _ = self.involved.ints.insert(*id),
            },
            Expr::Clock(test) if routines.lock_behind(test.clock).is_some() => {
                self.involved.processes.extend((0..self.model.processes.len()).map(ProcessId::new));
            }
            Expr::Clock(test) => {
                let is_declared = |clock: &ClockId| !routines.predeclared.values().any(|it| it == clock);
                self.involved.clocks.extend(test.clocks().filter(is_declared));
            }
            Expr::Bool(_)
            | Expr::Int(_)
            | Expr::Constant { .. }
            | Expr::Negate(_)
            | Expr::Arithmetic(..)
            | Expr::Compare(..)
            | Expr::Not(_)
            | Expr::And(_)
            | Expr::Or(_) => {}
        });
    }

    /// Also in the functions that it calls, whose chain can be too long for recursion.
    fn in_routine(&mut self, routine: &Term) {
        let (functions, mut open) = (&self.model.routines.functions, vec![routine]);
        while let Some(term) = open.pop() {
            term.walk(&mut |part| match part {
                Term::Flat(expr) => self.in_expr(expr),
                Term::Load(place)
                | Term::Address(place)
                | Term::Store(place, _)
                | Term::Modify(place, ..) => {
                    self.in_place(place);
                }
                Term::Same(places, _) | Term::Copy(places, _) => {
                    places.iter().for_each(|it| self.in_place(it))
                }
                Term::Call(index, _) => {
                    let function = functions.get(*index as usize).filter(|_| self.called.insert(*index));
                    open.extend(function.map(|it| &it.body));
                }
                Term::Binary(..)
                | Term::Choose(_)
                | Term::Clear { .. }
                | Term::SetClock { .. }
                | Term::Sequence(_)
                | Term::While(_)
                | Term::Return(_)
                | Term::NoResult
                | Term::Sited(..) => {}
            });
        }
    }

    fn in_place(&mut self, place: &Place) {
        if place.base == Base::State {
            self.involved.ints.extend(owner_of(self.model, place.offset));
        }
    }
}

/// `cell` counts through all the automaton's integers.
fn owner_of(model: ModelRef, cell: u32) -> Option<IntId> {
    let mut end = 0;
    let owner = model.ints.iter().position(|variable| {
        end += variable.initial.len();
        (cell as usize) < end
    });
    owner.map(IntId::new)
}
