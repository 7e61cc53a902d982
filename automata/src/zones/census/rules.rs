//! The steps of an edge or a sync as relations on the few cells that they use.
//!
//! They are learnt from the successor function, on every combination of the values that those cells have had.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::diagram::{Change, KEEP, RelationId};
use super::leaves::Timing;
use crate::budget::Meter;
use crate::interner::Interner;
use crate::model::routines::ModelRef;
use crate::network::{Formula, Network, Scratch, Source};
use crate::zones::footprint::Footprints;
use crate::{Answer, Edge, EdgeRef, Label, NoAnswer};

/// The most combinations of values that one source is tried on.
const MAX_COMBINATIONS: usize = 1 << 14;

/// For each level that a step uses, its old and its new value.
type Row = Vec<(i32, i32)>;

/// What some steps have in common: all but the values of the integers.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Kind {
    pub(super) label: Label,
    pub(super) edges: Vec<EdgeRef>,
    pub(super) timing: Timing,
    pub(super) goes_wrong: bool,
}

pub(super) struct Rule {
    pub(super) kind: Kind,
    pub(super) relation: RelationId,
}

/// A source, with its processes in certain locations.
struct Lesson {
    source: Source,
    /// A discrete state in which they are.
    state: Vec<i32>,
    levels: Vec<usize>,
    combinations: usize,
    rules: Rc<[Rc<Rule>]>,
}

pub(super) struct Rules<'m> {
    pub(super) network: Network<'m>,
    /// By level, its position in a discrete state. Cells that nothing writes have no level.
    pub(super) cells: Vec<usize>,
    /// How many states the successor function has been asked about.
    pub(super) effort: usize,
    footprints: Footprints<'m>,
    lessons: Vec<Lesson>,
    /// By source, the locations of its processes, and whether any process is committed.
    numbers: FxHashMap<(Source, Vec<i32>, bool), usize>,
}

impl<'m> Rules<'m> {
    /// `None` if integers decide how time may pass.
    pub(super) fn new(model: ModelRef<'m>) -> Option<Self> {
        let footprints = Footprints::new(model);
        let written = footprints.of_effects(model.edges().map(|(_, edge)| edge));
        let invariants = footprints.of_conditions(model.locations().map(|(_, location)| &location.invariant));
        let cells = written.writes.into_iter().flatten().filter(|&address| address < footprints.cells);
        let cells = Vec::from_iter(cells);
        let is_timely = invariants.reads.into_iter().flatten().any(|it| cells.binary_search(&it).is_ok());
        (!is_timely && model.syncs.iter().all(|sync| !sync.urgent)).then(|| Rules {
            network: Network::new(model),
            cells: cells.into_iter().map(|cell| model.processes.len() + cell).collect(),
            effort: 0,
            footprints,
            lessons: Vec::new(),
            numbers: FxHashMap::default(),
        })
    }

    /// The lessons for the sources in these locations.
    pub(super) fn lessons(&mut self, state: &[i32], meter: &Meter) -> Answer<Vec<usize>> {
        let model = self.network.model;
        let is_committed = self.network.places(state).any(|at| model.location(at).committed);
        let mut found = Vec::new();
        for source in self.network.sources(state) {
            let locations = match source {
                Source::Edge(_) => Vec::new(),
                Source::Sync(sync) => model.syncs[sync as usize]
                    .participants
                    .iter()
                    .map(|it| state[it.process.index()])
                    .collect(),
            };
            let fresh = self.lessons.len();
            found.push(*self.numbers.entry((source, locations, is_committed)).or_insert(fresh));
            if found.last() == Some(&fresh) {
                meter.memory(256 + 2 * size_of_val(state))?;
                let (state, levels) = (state.to_vec(), self.levels(source, state));
                self.lessons.push(Lesson { source, state, levels, combinations: 0, rules: Rc::new([]) });
            }
        }
        Ok(found)
    }

    fn levels(&self, source: Source, state: &[i32]) -> Vec<usize> {
        let model = self.network.model;
        let edges: Vec<&Edge> =
            self.network.edges_behind(source, state).into_iter().map(|at| model.edge(at)).collect();
        let mut used = self.footprints.of_conditions(edges.iter().map(|edge| &edge.guard));
        used.add(&self.footprints.of_effects(edges));
        let is_used = |&level: &usize| {
            let address = self.cells[level] - model.processes.len();
            used.reads.iter().chain(&used.writes).any(|range| range.contains(&address))
        };
        (0..self.cells.len()).filter(is_used).collect()
    }

    /// The rules of a lesson, which hold for all of `values`.
    pub(super) fn rules(
        &mut self,
        lesson: usize,
        values: &[Vec<i32>],
        relations: &mut Interner<Change>,
        meter: &Meter,
    ) -> Answer<Rc<[Rc<Rule>]>> {
        let Lesson { source, state, levels, combinations, rules } = &mut self.lessons[lesson];
        let count = levels.iter().fold(1, |count: usize, &level| count.saturating_mul(values[level].len()));
        if std::mem::replace(combinations, count) == count {
            return Ok(rules.clone());
        } else if count > MAX_COMBINATIONS {
            return Err(NoAnswer::Unsupported("a step depends on too many values".to_owned()));
        }
        self.effort += count;
        let (mut scratch, mut numbers) = (Scratch::default(), FxHashMap::default());
        let mut found: Vec<(Kind, Vec<Row>)> = Vec::new();
        for mut combination in 0..count {
            for &level in &*levels {
                state[self.cells[level]] = values[level][combination % values[level].len()];
                combination /= values[level].len();
            }
            self.network.steps_from(*source, state, &mut scratch, meter, |step| {
                let guard = Some(step.guard.to_formula()).filter(|guard| *guard != Formula::Constant(true));
                let resets = if step.target.is_ok() { step.resets.to_vec() } else { Vec::new() };
                let (timing, goes_wrong) = (Timing { guard, resets }, step.target.is_err());
                let kind = Kind { label: step.label, edges: step.edges.to_vec(), timing, goes_wrong };
                let number = *numbers.entry(kind.clone()).or_insert(found.len());
                found.extend((number == found.len()).then_some((kind, Vec::new())));
                let (cells, target) =
                    (levels.iter().map(|&level| self.cells[level]), step.target.unwrap_or(state));
                found[number].1.push(cells.map(|cell| (state[cell], target[cell])).collect());
                meter.memory(size_of::<Change>())
            })?;
        }
        let rule = |(kind, mut rows): (Kind, Vec<_>)| {
            rows.sort_unstable();
            Rc::new(Rule { kind, relation: relation(&rows, levels, 0, relations) })
        };
        *rules = found.into_iter().map(rule).collect();
        Ok(rules.clone())
    }
}

/// `rows` are sorted, and agree before `column`.
fn relation(rows: &[Row], levels: &[usize], column: usize, relations: &mut Interner<Change>) -> RelationId {
    let Some(&level) = levels.get(column) else { return KEEP };
    let change = |alike: &[Row]| {
        let (old, new) = alike[0][column];
        Change { level: level as u32, old, new, rest: relation(alike, levels, column + 1, relations) }
    };
    let changes = Vec::from_iter(rows.chunk_by(|left, right| left[column] == right[column]).map(change));
    relations.intern(&changes).0
}
