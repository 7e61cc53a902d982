//! The region graph, one node for each region of each discrete state.

use rustc_hash::{FxHashMap, FxHashSet};

use super::explore_regions;
use crate::budget::Meter;
use crate::integer_reset::machine::{FOREVER, Half, Machine, Offsets, Span, State, TAU};
use crate::{
    ActionId, Answer, Automaton, Budget, ClockId, Edge, Expr, Label, Location, LocationId, LocationRef,
    Process, Rewritten, System, UniqueNames,
};

pub(crate) fn region_graph(subject: &System, budget: &Budget) -> Answer<Rewritten> {
    let (system, graph) = explore_regions(subject, budget)?;
    let meter = Meter::new(budget);
    let machine = &*system.machine;
    let mut actions = subject.alphabet();
    let delay = Some(ActionId::new(actions.len()));
    actions.push(UniqueNames::from_iter(&actions).fresh("delay"));
    let mut nodes = Nodes::new(machine, &meter);
    let (mut edges, mut known) = (Vec::new(), FxHashSet::default());
    let mut connect = |source: LocationId, target: LocationId, label: Label| {
        if known.insert((source, target, label)) {
            edges.push(Edge { source, target, label, ..Edge::default() });
        }
    };
    for (index, vertex) in graph.vertices.iter().enumerate() {
        let last = vertex.stay.last.min(vertex.stay.first.max(nodes.saturation));
        let mut previous = None;
        for n in vertex.stay.first..=last {
            let source = nodes.at(vertex.state, n)?;
            nodes.locations[source.index()].initial |= index < graph.initial && n == 0;
            previous
                .filter(|&previous| previous != source)
                .into_iter()
                .for_each(|previous| connect(previous, source, delay));
            for step in graph.moves(index).iter().filter(|step| step.span.contains(n)) {
                let target =
                    nodes.at(graph.vertices[step.target as usize].state, if step.resets { 0 } else { n })?;
                connect(source, target, (step.action != TAU).then_some(ActionId(step.action)));
            }
            // Once a delay changes nothing, every running variable is saturated.
            if previous.replace(source) == Some(source) {
                break;
            }
        }
    }
    edges.sort_by_key(|edge| (edge.source, edge.target, edge.label));
    let process = Process { name: None, locations: nodes.locations, edges };
    let name = machine.network.model.name.clone();
    let automaton = Automaton { name, actions, processes: vec![process], ..Automaton::default() };
    Ok(Rewritten { automaton, conditions: Vec::new(), origins: nodes.origins })
}

struct Nodes<'n, 'a> {
    machine: &'n Offsets<'a>,
    meter: &'n Meter<'a>,
    /// The first value past the largest constant.
    saturation: Half,
    numbers: FxHashMap<(u32, Vec<Half>), LocationId>,
    locations: Vec<Location>,
    origins: Vec<Vec<LocationRef>>,
}

impl<'n, 'a> Nodes<'n, 'a> {
    fn new(machine: &'n Offsets<'a>, meter: &'n Meter<'a>) -> Self {
        let saturation = 2 * machine.network.layout.model.max_constant() as Half + 1;
        Nodes {
            machine,
            meter,
            saturation,
            numbers: FxHashMap::default(),
            locations: Vec::new(),
            origins: Vec::new(),
        }
    }

    fn at(&mut self, state: State, n: Half) -> Answer<LocationId> {
        let readings = self.machine.readings(state).into_iter();
        let values = readings.map(|reading| 2 * reading.offset as Half + if reading.stopped { 0 } else { n });
        let key = (self.machine.discrete(state).0, values.map(|value| value.min(self.saturation)).collect());
        self.meter.work(16)?;
        if let Some(&known) = self.numbers.get(&key) {
            return Ok(known);
        }
        self.meter.state(512)?;
        let span =
            |value: Half| Span { first: value, last: if value == self.saturation { FOREVER } else { value } };
        let parts = key
            .1
            .iter()
            .enumerate()
            .map(|(clock, &value)| span(value).condition(ClockId::new(clock), Span::ALWAYS));
        let mut name = self.machine.discrete_sentence(state);
        if !key.1.is_empty() {
            name += &format!(": {}", Expr::all(parts).display(self.machine.network.model));
        }
        let number = LocationId::new(self.locations.len());
        self.locations.push(Location {
            name,
            accepting: self.machine.is_accepting(state),
            ..Location::default()
        });
        self.origins.push(self.machine.places(state).collect());
        self.numbers.insert(key, number);
        Ok(number)
    }
}
