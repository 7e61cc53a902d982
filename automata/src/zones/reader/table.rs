//! The steps of each discrete state that a word has led to, compiled for exact clock values.
//!
//! A valuation is a slice of *origins*: first the present, then for each clock the instant at which it
//! was 0. So a delay writes one number, and a test is one subtraction.

use std::ops::Range;

use super::tracker::Ticks;
use crate::Answer;
use crate::budget::Meter;
use crate::network::{Atom, Formula, Guard, Step};
use crate::zones::bound::Bound;
use crate::zones::frame::{Unit, constraints};
use crate::zones::graph::{Graph, Setting};
use crate::zones::states::{StateId, States};
use crate::zones::zone::Constraint;

/// The action of a silent move. It sorts last.
const SILENT: u32 = u32::MAX;

/// The last half step of a stay without an end.
pub(super) const ENDLESS: Ticks = Ticks::MAX;

pub(super) struct Table {
    pub(super) states: States,
    /// Ticks in a time unit.
    parts: Ticks,
    /// Each clock's place in a valuation.
    positions: Box<[u32]>,
    rows: Vec<Option<Row>>,
    moves: Vec<Move>,
    tests: Vec<Constraint<Ticks>>,
    choices: Vec<Formula>,
    /// Each a position and its new value.
    resets: Vec<(usize, Ticks)>,
    sights: Vec<Sight>,
    setting: Setting,
    cells: Vec<i32>,
}

/// A part of one of the table's lists.
#[derive(Clone, Copy, Default)]
struct Part(u32, u32);

impl Part {
    fn new(range: Range<usize>) -> Part {
        Part(range.start as u32, range.end as u32)
    }

    #[inline]
    fn of<T>(self, list: &[T]) -> &[T] {
        &list[self.0 as usize..self.1 as usize]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Row {
    urgent: bool,
    /// The invariant's upper bounds on single clocks. Delays keep the rest of it.
    limits: Part,
    /// Sorted by action.
    visible: Part,
    silent: Part,
    /// Only where there are silent moves.
    sights: Part,
}

impl Row {
    pub(super) fn has_silent_moves(&self) -> bool {
        self.silent.0 < self.silent.1
    }
}

/// Its guard includes the target's invariant.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) action: u32,
    /// `None` if it goes out of range.
    pub(super) target: Option<StateId>,
    tests: Part,
    choices: Part,
    resets: Part,
}

/// No test from a state on tells values of `x[row] - x[column]` beyond this magnitude apart.
struct Sight {
    row: usize,
    column: usize,
    magnitude: Ticks,
}

impl Table {
    pub(super) fn new(graph: &dyn Graph, clocks: usize, parts: Ticks) -> Table {
        let (states, positions) = (States::new(&graph.cells()), (1..=clocks as u32).collect());
        let (rows, moves, tests, choices, resets, sights, setting, cells) = Default::default();
        Table { states, parts, positions, rows, moves, tests, choices, resets, sights, setting, cells }
    }

    /// What it holds, in states and in moves.
    pub(super) fn size(&self) -> usize {
        self.states.len() + self.moves.len() / 16
    }

    /// Whether a run can start in the state.
    pub(super) fn admits(&mut self, graph: &dyn Graph, cells: &[i32], meter: &Meter) -> Answer<bool> {
        self.setting.clear(self.positions.len());
        let holds_at_zero = |atom: &Atom| atom.comparison.holds(0, atom.bound);
        Ok(graph.describe(cells, &mut self.setting, meter)? == Ok(true)
            && self.setting.stay.invariant.iter().all(holds_at_zero))
    }

    #[inline]
    pub(super) fn known_row(&self, state: StateId) -> Option<&Row> {
        self.rows.get(state as usize)?.as_ref()
    }

    #[cold]
    pub(super) fn compile(&mut self, graph: &dyn Graph, state: StateId, meter: &Meter) -> Answer<Row> {
        let (mut cells, first) = (std::mem::take(&mut self.cells), self.moves.len());
        self.states.unpack(state, &mut cells);
        graph.successors(&cells, None, meter, &mut |step| self.add_move(graph, &step, meter))?;
        self.moves[first..].sort_by_key(|step| step.action);
        let middle = first + self.moves[first..].partition_point(|step| step.action != SILENT);

        self.setting.clear(self.positions.len());
        // Only a state that can be entered gets a row.
        let _ = graph.describe(&cells, &mut self.setting, meter)?;
        let (first_limit, first_sight) = (self.tests.len(), self.sights.len());
        for atom in &self.setting.stay.invariant {
            let tests = constraints(atom, &self.positions, Unit::Finer(self.parts));
            self.tests.extend(tests.filter(|test| test.column == 0));
        }
        if middle < self.moves.len() {
            self.add_sights();
        }
        let row = Row {
            urgent: self.setting.stay.urgent,
            limits: Part::new(first_limit..self.tests.len()),
            visible: Part::new(first..middle),
            silent: Part::new(middle..self.moves.len()),
            sights: Part::new(first_sight..self.sights.len()),
        };
        self.rows.resize(self.states.len(), None);
        (self.rows[state as usize], self.cells) = (Some(row), cells);
        meter.memory(self.states.bytes_each() + size_of_val(&self.sights[first_sight..])).map(|()| row)
    }

    fn add_move(&mut self, graph: &dyn Graph, step: &Step, meter: &Meter) -> Answer<()> {
        let (mut entry, mut target) = (Guard::default(), None);
        if let Ok(cells) = step.target {
            self.setting.clear(self.positions.len());
            if let Ok(can_enter) = graph.describe(cells, &mut self.setting, meter)? {
                let mut invariant = self.setting.stay.invariant.iter();
                if !(can_enter && invariant.all(|atom| entry.require(atom.before(step.resets)))) {
                    return Ok(());
                }
                target = Some(self.states.intern(cells));
            }
        }
        let (tests, choices, resets) = (self.tests.len(), self.choices.len(), self.resets.len());
        for atom in step.guard.atoms.iter().chain(&entry.atoms) {
            self.tests.extend(constraints(atom, &self.positions, Unit::Finer(self.parts)));
        }
        self.choices.extend_from_slice(&step.guard.choices);
        self.resets
            .extend(step.resets.iter().map(|it| (it.clock.index() + 1, Ticks::from(it.value) * self.parts)));
        self.moves.push(Move {
            action: step.label.map_or(SILENT, |action| action.0),
            target,
            tests: Part::new(tests..self.tests.len()),
            choices: Part::new(choices..self.choices.len()),
            resets: Part::new(resets..self.resets.len()),
        });
        meter.memory(2 * (size_of::<Move>() + size_of_val(&self.tests[tests..])))
    }

    fn add_sights(&mut self) {
        let sight =
            |row, column, constant: i64| Sight { row, column, magnitude: Ticks::from(constant) * self.parts };
        let alive = (1..).zip(&self.setting.bounds).filter(|(_, bounds)| bounds.ceiling() >= 0);
        self.sights.extend(alive.map(|(position, bounds)| sight(position, 0, bounds.ceiling())));
        self.sights.extend(self.setting.cuts.iter().map(|cuts| {
            sight(cuts.clock.index() + 1, cuts.minus.index() + 1, cuts.first.abs().max(cuts.last.abs()))
        }));
    }

    /// The last half step until which the valuation can stay.
    #[inline]
    pub(super) fn last_instant(&self, row: &Row, origins: &[Ticks]) -> Ticks {
        if row.urgent {
            return 2 * origins[0];
        }
        let ends = row.limits.of(&self.tests).iter().map(|limit| 2 * origins[limit.row] + limit.bound - 1);
        ends.fold(ENDLESS, Ticks::min)
    }

    #[inline]
    pub(super) fn moves_on(&self, row: &Row, action: u32) -> impl Iterator<Item = &Move> {
        let moves = row.visible.of(&self.moves);
        let own = &moves[moves.partition_point(|step| step.action < action)..];
        own.iter().take_while(move |step| step.action == action)
    }

    /// All the moves, if none is silent and each one's [`window`](Self::window) is exact.
    pub(super) fn plain_moves(&self, row: &Row) -> Option<&[Move]> {
        let is_convex = |step: &Move| step.choices.0 == step.choices.1;
        Some(row.visible.of(&self.moves))
            .filter(|moves| !row.has_silent_moves() && moves.iter().all(is_convex))
    }

    pub(super) fn silent_moves(&self, row: &Row) -> &[Move] {
        row.silent.of(&self.moves)
    }

    #[inline]
    pub(super) fn is_enabled(&self, step: &Move, origins: &[Ticks]) -> bool {
        step.tests.of(&self.tests).iter().all(|test| passes(test, origins))
            && step.choices.of(&self.choices).iter().all(|choice| self.holds(choice, origins))
    }

    fn holds(&self, formula: &Formula, origins: &[Ticks]) -> bool {
        match formula {
            Formula::Constant(value) => *value,
            Formula::Atom(atom) => {
                constraints(atom, &self.positions, Unit::Finer(self.parts)).all(|test| passes(&test, origins))
            }
            Formula::All(parts) => parts.iter().all(|part| self.holds(part, origins)),
            Formula::Any(parts) => parts.iter().any(|part| self.holds(part, origins)),
        }
    }

    /// The half steps from the present up to `last` in which the move's guard holds, but for its choices.
    pub(super) fn window(&self, step: &Move, origins: &[Ticks], mut last: Ticks) -> Option<(Ticks, Ticks)> {
        let mut first = 2 * origins[0];
        for test in step.tests.of(&self.tests) {
            match (test.row, test.column) {
                (row, 0) => last = last.min(2 * origins[row] + test.bound - 1),
                (0, column) => first = first.max(2 * origins[column] - test.bound + 1),
                _ if passes(test, origins) => {}
                _ => return None,
            }
        }
        (first <= last).then_some((first, last))
    }

    /// Sets the move's clocks, at the present.
    #[inline]
    pub(super) fn reset(&self, step: &Move, origins: &mut [Ticks]) {
        for &(position, value) in step.resets.of(&self.resets) {
            origins[position] = origins[0] - value;
        }
    }

    pub(super) fn have_one_effect(&self, first: &Move, second: &Move) -> bool {
        first.target == second.target && first.resets.of(&self.resets) == second.resets.of(&self.resets)
    }

    /// Whether two valuations of a state with silent moves have the same future, each from its own present.
    pub(super) fn look_alike(&self, row: &Row, first: &[Ticks], second: &[Ticks]) -> bool {
        row.sights.of(&self.sights).iter().all(|&Sight { row, column, magnitude }| {
            let seen =
                |origins: &[Ticks]| (origins[column] - origins[row]).clamp(-magnitude - 1, magnitude + 1);
            seen(first) == seen(second)
        })
    }
}

#[inline]
fn passes(test: &Constraint<Ticks>, origins: &[Ticks]) -> bool {
    Ticks::new(origins[test.column] - origins[test.row], false) <= test.bound
}
