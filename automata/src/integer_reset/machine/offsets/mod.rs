//! An automaton as a machine: clock reduction, section 3.1 of the paper.
//!
//! A state is a discrete state with each clock's value at the last *rebasing* step: one that resets
//! a variable, starts or stops a stopwatch, or enters urgency. Those values are integers because the
//! automaton keeps its promise. A running variable is then its offset plus `n`.

mod describe;
mod steps;
mod valuation;

use std::rc::Rc;

use valuation::{Difference, Valuation};

pub(crate) use steps::{IllegalStep, Offence, Violation};

use super::{Action, Description, Half, Machine, Move, Span, Spans, State, StepId, TAU, Timeline};
use crate::budget::Meter;
use crate::interner::Interner;
use crate::model::routines::ModelRef;
use crate::network::{Atom, Bounds, ClockBounds, Formula, Network, Scratch};
use crate::{Answer, ClockId, EdgeRef, Expr, Fault, LocationRef};

/// How far offsets are told apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ceilings {
    /// Up to the largest constant that each clock can still meet. A dead clock is forgotten.
    Tight,
    /// Likewise, but a clock that was just reset is always told from one with another value.
    Positive,
    /// Up to the model's largest constant, for every clock, as in the paper.
    Uniform,
}

/// A clock in one state.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub(crate) offset: i64,
    pub(crate) stopped: bool,
}

pub(crate) struct Offsets<'a> {
    pub(crate) network: Network<'a>,
    /// What each of the model's actions is seen as.
    labels: Vec<Action>,
    bounds: ClockBounds,
    /// No ceiling is below this.
    least_ceiling: i64,
    is_literal: bool,
    max_constant: i64,
    differences: Vec<Difference>,
    /// How many integer instants to try for a rebasing step whose guard allows several.
    pub(crate) instants_to_try: usize,
    tables: Tables,
    /// The steps that went wrong in the rows since this was last emptied.
    pub(crate) illegal_steps: Vec<IllegalStep>,
    /// Whether to collect `illegal_steps` at all.
    pub(crate) reports_illegal_steps: bool,
    pub(crate) initial_faults: Vec<Fault>,
    buffers: Option<Box<(Scratch, Place, Place)>>,
    meter: Rc<Meter<'a>>,
}

#[derive(Default)]
struct Tables {
    discrete: Interner<i32>,
    /// The offsets, the differences, and then the number of the discrete state.
    states: Interner<i64>,
    steps: Interner<EdgeRef>,
    key: Vec<i64>,
}

/// What a discrete state says about time.
#[derive(Default)]
struct Place {
    bounds: Vec<Bounds>,
    stopped: Vec<bool>,
    invariant: Vec<Atom>,
    urgent: bool,
}

impl<'a> Offsets<'a> {
    /// `watched` are the conditions that [`Machine::meeting`] will be asked about.
    pub(crate) fn new(
        model: ModelRef<'a>,
        labels: Vec<Action>,
        ceilings: Ceilings,
        watched: &[Expr],
        meter: &Rc<Meter<'a>>,
    ) -> Answer<Self> {
        model.require_routines()?;
        let max_constant = model.max_constant();
        let mut bounds = ClockBounds::new(model, watched, meter)?;
        if ceilings == Ceilings::Positive {
            bounds.include(&model.set_values());
        }
        Ok(Offsets {
            network: Network::new(model),
            labels,
            bounds,
            least_ceiling: match ceilings {
                Ceilings::Tight => -1,
                Ceilings::Positive => 0,
                Ceilings::Uniform => max_constant,
            },
            is_literal: ceilings == Ceilings::Uniform,
            max_constant,
            differences: Difference::all_in(&model, watched)?,
            instants_to_try: 1,
            tables: Tables::default(),
            illegal_steps: Vec::new(),
            reports_illegal_steps: false,
            initial_faults: Vec::new(),
            buffers: None,
            meter: meter.clone(),
        })
    }

    /// With every action seen as itself, so that `model.actions` names them.
    pub(crate) fn plain(model: ModelRef<'a>, ceilings: Ceilings, meter: &Rc<Meter<'a>>) -> Answer<Self> {
        Offsets::new(model, (0..model.actions.len() as Action).collect(), ceilings, &[], meter)
    }

    /// A number for the discrete state, and the state itself.
    pub(crate) fn discrete(&self, state: State) -> (u32, &[i32]) {
        let key = self.tables.states.get(state);
        let number = key[key.len() - 1] as u32;
        (number, self.tables.discrete.get(number))
    }

    pub(crate) fn places(&self, state: State) -> impl Iterator<Item = LocationRef> {
        self.network.places(self.discrete(state).1)
    }

    /// Whether the state's offsets decide each test of the formula, leaving those of plain clocks
    /// aside if `stopwatches_only`. They do not where a clock is past its ceiling and the test's bound too.
    pub(crate) fn decides(&self, state: State, formula: &Formula, stopwatches_only: bool) -> bool {
        let (place, offsets) = (self.place_of(state), self.tables.states.get(state));
        let is_exact = |clock: ClockId| offsets[clock.index()] <= self.ceiling(&place, clock.index());
        formula.all_atoms(&|&Atom { clock, minus, bound, .. }| match minus {
            _ if stopwatches_only && !self.network.model.clocks[clock.index()].stopwatch => true,
            None => is_exact(clock) || bound <= self.ceiling(&place, clock.index()),
            Some(minus) => match Difference::position(&self.differences, clock, minus) {
                Some(index) => {
                    let ceiling = self.differences[index].ceiling;
                    bound.abs() <= ceiling || offsets[place.bounds.len() + index].abs() <= ceiling
                }
                None => is_exact(clock) && is_exact(minus),
            },
        })
    }

    pub(crate) fn offset(&self, state: State, clock: ClockId) -> i64 {
        self.tables.states.get(state)[clock.index()]
    }

    /// The state with other offsets and cells. No test of its invariant may tell them from its own.
    pub(crate) fn altered(
        &mut self,
        state: State,
        clocks: &[(ClockId, i64)],
        cells: &[(usize, i32)],
    ) -> Answer<State> {
        let (mut offsets, mut discrete) =
            (self.tables.states.get(state).to_vec(), self.discrete(state).1.to_vec());
        clocks.iter().for_each(|&(clock, offset)| offsets[clock.index()] = offset);
        cells.iter().for_each(|&(cell, value)| discrete[cell] = value);
        let place = self.place_of(state);
        self.with_tables(|this, tables| {
            this.number(tables, (&discrete, &place), &this.valuation(&offsets, &place), 0)
        })
    }

    /// The edges behind each step id.
    pub(crate) fn into_steps(self) -> Interner<EdgeRef> {
        self.tables.steps
    }

    /// Fills `place`. Returns false if the integers break the invariant.
    fn inspect(&self, discrete: &[i32], place: &mut Place) -> Result<bool, Fault> {
        self.bounds.in_state(discrete, &mut place.bounds);
        place.stopped.clear();
        place.stopped.resize(place.bounds.len(), false);
        self.network.stopped(discrete).for_each(|clock| place.stopped[clock.index()] = true);
        place.urgent = self.network.is_urgent(discrete);
        self.network.invariant(discrete, &mut place.invariant)
    }

    fn place_of(&self, state: State) -> Place {
        let mut place = Place::default();
        // A state is only ever numbered after its invariant has held.
        let _ = self.inspect(self.discrete(state).1, &mut place);
        place
    }

    fn ceiling(&self, place: &Place, clock: usize) -> i64 {
        place.bounds[clock].ceiling().max(self.least_ceiling)
    }

    fn valuation<'v>(&'v self, offsets: &'v [i64], place: &'v Place) -> Valuation<'v> {
        Valuation { offsets, stopped: &place.stopped, differences: &self.differences, resets: &[] }
    }

    /// The first span from `entry` on in which the state meets a formula over watched conditions.
    pub(crate) fn first_meeting(&self, state: State, entry: Half, formula: &Formula) -> Option<Span> {
        if *formula == Formula::Constant(false) {
            return None;
        }
        let place = self.place_of(state);
        let clocks = self.valuation(self.tables.states.get(state), &place);
        let stay = Offsets::stay(&clocks, &place).not_before(entry)?;
        clocks.formula(formula).as_slice().iter().find_map(|span| span.meet(stay))
    }

    /// The values of `n` that meet a watched test.
    pub(crate) fn span_of(&self, state: State, atom: &Atom) -> Option<Span> {
        self.valuation(self.tables.states.get(state), &self.place_of(state)).atom(atom)
    }

    /// The last `n` at which one can be in the state.
    pub(crate) fn limit(&self, state: State) -> Half {
        let place = self.place_of(state);
        Offsets::stay(&self.valuation(self.tables.states.get(state), &place), &place).last
    }

    /// The values of `n` at which one can be in the state.
    fn stay(clocks: &Valuation, place: &Place) -> Span {
        let allowed = if place.urgent { Span::at(0) } else { Span::ALWAYS };
        clocks.atoms(&place.invariant, allowed).unwrap_or(Span::at(0))
    }

    /// The state in `discrete` whose offsets are the clocks' values at `n = elapsed`.
    fn number(
        &self,
        tables: &mut Tables,
        (discrete, place): (&[i32], &Place),
        clocks: &Valuation,
        elapsed: Half,
    ) -> Answer<State> {
        let value = |(start, slope): (i64, i64)| start + slope * (elapsed / 2) as i64;
        let (number, is_new) = tables.discrete.intern(discrete);
        if is_new {
            self.meter.memory(Interner::bytes(discrete))?;
        }
        let key = &mut tables.key;
        key.clear();
        for clock in 0..place.bounds.len() {
            key.push(value(clocks.clock(ClockId::new(clock))).min(self.ceiling(place, clock) + 1));
        }
        for &Difference { clocks: (clock, minus), ceiling } in &self.differences {
            key.push(value(clocks.difference(clock, minus)).clamp(-ceiling - 1, ceiling + 1));
        }
        key.push(number.into());
        self.meter.work((key.len() + discrete.len()) / 8)?;
        let (state, is_new) = tables.states.intern(key);
        if is_new {
            self.meter.state(Interner::bytes(key))?;
        }
        Ok(state)
    }

    /// Lends the tables out, so that the rest of the machine can be read while they are written.
    fn with_tables<T>(&mut self, work: impl FnOnce(&Self, &mut Tables) -> T) -> T {
        let mut tables = std::mem::take(&mut self.tables);
        let result = work(self, &mut tables);
        self.tables = tables;
        result
    }
}

impl Machine for Offsets<'_> {
    fn initial(&mut self) -> Answer<Vec<State>> {
        let zeros = vec![0; self.network.model.clocks.len() + self.differences.len()];
        let (mut initial, mut place) = (Vec::new(), Place::default());
        for discrete in self.network.initial_states(&self.meter)? {
            self.network.charge(&self.meter)?;
            match self.inspect(&discrete, &mut place) {
                Ok(true) if self.valuation(&zeros, &place).atoms(&place.invariant, Span::at(0)).is_some() => {
                    initial.push(self.with_tables(|this, tables| {
                        this.number(tables, (&discrete, &place), &this.valuation(&zeros, &place), 0)
                    })?);
                }
                Err(fault) if !self.initial_faults.contains(&fault) => self.initial_faults.push(fault),
                _ => {}
            }
        }
        Ok(initial)
    }

    fn row(&mut self, state: State, moves: &mut Vec<Move>) -> Answer<Half> {
        self.for_each_move(state, |_, step| moves.push(step))
    }

    fn is_accepting(&self, state: State) -> bool {
        self.network.is_accepting(self.discrete(state).1)
    }

    fn rebase(&mut self, state: State, at: Half) -> Answer<State> {
        let (place, offsets) = (self.place_of(state), self.tables.states.get(state).to_vec());
        let discrete = self.discrete(state).1.to_vec();
        self.with_tables(|this, tables| {
            this.number(tables, (&discrete, &place), &this.valuation(&offsets, &place), at)
        })
    }

    fn has_tau(&self) -> bool {
        let model = self.network.model;
        let labels =
            model.edges().map(|(_, edge)| edge.label).chain(model.syncs.iter().map(|sync| sync.label));
        labels.into_iter().any(|label| label.is_none_or(|action| self.labels[action.index()] == TAU))
    }

    fn edges(&self, step: StepId) -> &[EdgeRef] {
        self.tables.steps.get(step)
    }

    fn describe(&self, state: State, clock: &str) -> Description {
        self.description(state, clock, false)
    }

    fn origins(&self, state: State, origins: &mut Vec<LocationRef>) {
        origins.extend(self.places(state));
    }

    fn readings(&self, state: State) -> Vec<Reading> {
        let offsets = &self.tables.states.get(state)[..self.network.model.clocks.len()];
        let mut readings: Vec<Reading> =
            offsets.iter().map(|&offset| Reading { offset, stopped: false }).collect();
        self.network.stopped(self.discrete(state).1).for_each(|clock| readings[clock.index()].stopped = true);
        readings
    }

    fn meeting(&mut self, state: State, condition: &Expr) -> Answer<Option<Spans>> {
        let resolved = self.network.layout.resolve(condition, self.discrete(state).1);
        if let Some((_, cause)) = resolved.fault {
            return Err(cause.in_condition(self.network.layout.model));
        }
        if resolved.holds == Formula::Constant(false) {
            return Ok(Some(Spans::default()));
        }
        let place = self.place_of(state);
        let clocks = self.valuation(self.tables.states.get(state), &place);
        Ok(self.decides(state, &resolved.holds, false).then(|| clocks.formula(&resolved.holds)))
    }
}
