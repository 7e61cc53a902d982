//! The reachable regions of an integer-reset automaton, kept and counted as ranges.

mod graph;
mod line;

pub(crate) use graph::region_graph;
use line::{Course, Line, for_each_line};
use rustc_hash::FxHashMap;

use crate::budget::Meter;
use crate::integer_reset::machine::{Cached, Ceilings, Graph, Machine, Offsets, Pruning, Span, Spans};
use crate::integer_reset::machines::Machines;
use crate::interner::Interner;
use crate::{Answer, Budget, ClockId, EdgeRef, Expr, LocationRef, Survey, System};

/// A vector, the least that it allocates, and the set that it becomes.
const FIRST_SPAN_BYTES: usize = size_of::<Vec<Span>>() + 4 * size_of::<Span>() + size_of::<Spans>();

/// Lines as the number of their courses and their span.
type Lines = Vec<(u32, Span)>;

/// The integer-reset regions that an automaton reaches, counted without listing them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Regions {
    max_constant: i64,
    clocks: usize,
    /// The courses of each line, back to back.
    courses: Vec<Course>,
    locations: FxHashMap<LocationRef, (u128, Lines)>,
    /// For each edge that fires, the values of each clock when it does.
    windows: FxHashMap<EdgeRef, Vec<Spans>>,
    reachable: u128,
}

pub(crate) fn regions(subject: &System, budget: &Budget) -> Answer<Regions> {
    let (system, graph) = explore_regions(subject, budget)?;
    let (machine, meter) = (&system.machine, &system.meter);
    let model = machine.network.layout.model;
    let max_constant = model.max_constant();
    let mut courses = Interner::default();
    let mut everywhere = Lines::new();
    let mut by_location: FxHashMap<LocationRef, Lines> = FxHashMap::default();
    for vertex in &graph.vertices {
        let start = everywhere.len();
        for_each_line(&machine.readings(vertex.state), vertex.stay, max_constant, |line| {
            everywhere.push((courses.intern(line.courses).0, line.span));
        });
        let lines = &everywhere[start..];
        meter.memory(lines.len() * (32 * model.clocks.len() + 56))?;
        for at in machine.places(vertex.state) {
            add_lines(by_location.entry(at).or_default(), lines, meter)?;
        }
    }
    let mut regions = Regions {
        max_constant,
        clocks: model.clocks.len(),
        courses: (0..courses.len() as u32).flat_map(|id| courses.get(id)).copied().collect(),
        locations: FxHashMap::default(),
        windows: windows(machine, &graph, max_constant, meter)?,
        reachable: 0,
    };
    regions.reachable = regions.tally(everywhere, meter)?.0;
    for (at, lines) in by_location {
        let tally = regions.tally(lines, meter)?;
        regions.locations.insert(at, tally);
    }
    Ok(regions)
}

/// In a network most lines recur in a location, so those are dropped before the list grows.
fn add_lines(known: &mut Lines, lines: &[(u32, Span)], meter: &Meter) -> Answer<()> {
    let capacity = known.capacity();
    if known.len() + lines.len() > capacity {
        meter.work(known.len())?;
        known.sort_unstable();
        known.dedup();
        known.reserve_exact(known.len() + lines.len());
    }
    known.extend(lines);
    meter.memory((known.capacity() - capacity) * size_of::<(u32, Span)>())
}

/// Without clocks there is one region, so a complete survey tells all. It also counts an edge that only goes wrong.
pub(crate) fn without_clocks(subject: &System, survey: &Survey) -> Option<Regions> {
    let is_evident = survey.cut_off().is_none() && survey.faults.is_empty() && subject.tuning().shortcuts;
    let model =
        subject.model().filter(|it| is_evident && subject.is_integer_reset() && it.clocks.is_empty())?;
    let reached = model.locations().filter(|&(at, _)| survey.is_reachable(at) == Ok(true));
    let locations: FxHashMap<_, _> = reached.map(|(at, _)| (at, (1, vec![(0, Span::at(0))]))).collect();
    let fired = model.edges().filter(|&(at, _)| survey.can_fire(at) == Ok(true));
    Some(Regions {
        max_constant: 0,
        clocks: 0,
        courses: Vec::new(),
        reachable: u128::from(!locations.is_empty()),
        locations,
        windows: fired.map(|(at, _)| (at, Vec::new())).collect(),
    })
}

fn explore_regions<'a>(subject: &'a System, budget: &Budget<'a>) -> Answer<(Cached<'a, Offsets<'a>>, Graph)> {
    let mut machines = Machines::for_a_question_on(subject, budget);
    machines.ceilings = Ceilings::Uniform;
    let mut system = Cached::new(Box::new(machines.automaton(subject)?), &machines.meter);
    let graph = Graph::explore(&mut system, Pruning::Later)?;
    Ok((system, graph))
}

impl Regions {
    /// The distinct regions over all locations.
    pub fn reachable(&self) -> u128 {
        self.reachable
    }

    /// How many regions are reached in the location; 0 if it is unreachable.
    pub fn count(&self, at: LocationRef) -> u128 {
        self.locations.get(&at).map_or(0, |(count, _)| *count)
    }

    /// The first `limit` ranges of regions, each a condition on clocks with its number of regions,
    /// and how many ranges there are.
    pub fn ranges(&self, at: LocationRef, limit: usize) -> (Vec<(Expr, u128)>, usize) {
        let lines = self.locations.get(&at).map_or(&[][..], |(_, lines)| lines);
        let shown = lines.iter().take(limit).map(|&stored| self.line(stored));
        (shown.map(|line| (line.condition(self.max_constant), line.len())).collect(), lines.len())
    }

    /// The values that each clock can have when the edge fires, as one condition.
    pub fn window(&self, edge: EdgeRef) -> Expr {
        let Some(windows) = self.windows.get(&edge) else { return Expr::Bool(false) };
        Expr::all(
            windows
                .iter()
                .enumerate()
                .map(|(clock, spans)| spans.condition(ClockId::new(clock), Span::ALWAYS)),
        )
    }

    fn line(&self, (courses, span): (u32, Span)) -> Line<'_> {
        Line { courses: &self.courses[courses as usize * self.clocks..][..self.clocks], span }
    }

    /// Merges the lines that overlap, and counts their regions.
    fn tally(&self, mut lines: Lines, meter: &Meter) -> Answer<(u128, Lines)> {
        meter.work(lines.len())?;
        lines.sort_unstable();
        let mut merged = Lines::new();
        for same_courses in lines.chunk_by(|a, b| a.0 == b.0) {
            let spans: Spans = same_courses.iter().map(|line| line.1).collect();
            merged.extend(spans.as_slice().iter().map(|&span| (same_courses[0].0, span)));
        }
        let lines: Vec<Line> = merged.iter().map(|&stored| self.line(stored)).collect();
        Ok((line::count(&lines, meter)?, merged))
    }
}

fn windows(
    machine: &Offsets,
    graph: &Graph,
    max_constant: i64,
    meter: &Meter,
) -> Answer<FxHashMap<EdgeRef, Vec<Spans>>> {
    let clocks = machine.network.model.clocks.len();
    let mut windows: FxHashMap<EdgeRef, Vec<Vec<Span>>> = FxHashMap::default();
    for (index, vertex) in graph.vertices.iter().enumerate() {
        let readings = machine.readings(vertex.state);
        for step in graph.moves(index) {
            for &edge in machine.edges(step.step) {
                let known = windows.entry(edge).or_insert_with(|| vec![Vec::new(); clocks]);
                let mut bytes = 0;
                for_each_line(&readings, step.span, max_constant, |line| {
                    for (clock, spans) in known.iter_mut().enumerate() {
                        let values = line.values(clock, max_constant);
                        if spans.last() != Some(&values) {
                            bytes += if spans.is_empty() { FIRST_SPAN_BYTES } else { size_of::<Span>() };
                            spans.push(values);
                        }
                    }
                });
                meter.memory(bytes)?;
                meter.work(clocks)?;
            }
        }
    }
    Ok(windows
        .into_iter()
        .map(|(edge, clocks)| (edge, clocks.into_iter().map(Spans::from_iter).collect()))
        .collect())
}
