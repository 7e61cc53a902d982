//! Names and comments for states.

use super::Offsets;
use crate::integer_reset::machine::{Description, Landmark, Machine, State, TAU};
use crate::names::one_word;
use crate::{Expr, IntId, IntVariable, LocationRef, ProcessId};

/// A network with more processes gets numbered locations.
const JOINED_LOCATIONS: usize = 4;

impl Offsets<'_> {
    /// The locations and integer values.
    pub(crate) fn discrete_sentence(&self, state: State) -> String {
        self.sentence(state, Vec::new())
    }

    /// `n` is the clock's name. With `stopwatches_only`, other clocks go unmentioned.
    pub(crate) fn description(&self, state: State, n: &str, stopwatches_only: bool) -> Description {
        let model = self.network.model;
        let number_tag = |name: String, value: i64| (name, value.to_string().replace('-', "m"));
        let scalars = self.integers(state).filter(|(variable, _)| !variable.is_array);
        let mut tags: Vec<(String, String)> = scalars
            .map(|(variable, cells)| number_tag(self.tag(variable.owner, &variable.name), cells[0].into()))
            .collect();
        let mut facts = Vec::new();
        let (place, offsets) = (self.place_of(state), self.tables.states.get(state));
        let is_past_ceiling = |clock: usize| offsets[clock] > self.ceiling(&place, clock);
        for (index, clock) in model.clocks.iter().enumerate() {
            let (offset, ceiling) = (offsets[index], self.ceiling(&place, index));
            if ceiling < 0 || stopwatches_only && !clock.stopwatch {
                continue;
            }
            let name = model.qualified(clock.owner, &clock.name);
            let saturated = is_past_ceiling(index);
            tags.push(if saturated {
                (self.tag(clock.owner, &clock.name), format!("_over{ceiling}"))
            } else {
                number_tag(self.tag(clock.owner, &clock.name), offset)
            });
            facts.push(match offset {
                _ if saturated => format!("{name} > {ceiling}"),
                _ if place.stopped[index] => format!("{name} = {offset}"),
                0 => format!("{name} = {n}"),
                _ => format!("{name} = {n} + {offset}"),
            });
        }
        for (difference, &value) in self.differences.iter().zip(&offsets[model.clocks.len()..]) {
            let (clock, minus) = difference.clocks;
            if !stopwatches_only && (is_past_ceiling(clock.index()) || is_past_ceiling(minus.index())) {
                let shown = value.clamp(-difference.ceiling, difference.ceiling);
                let relation = ["<", "=", ">"][(value - shown + 1) as usize];
                facts.push(format!(
                    "{} - {} {relation} {shown}",
                    model.clock_name(clock),
                    model.clock_name(minus)
                ));
            }
        }
        let landmarks = if self.is_literal { Vec::new() } else { self.landmarks(state) };
        Description {
            stem: self.stem(state),
            tags,
            sentence: self.sentence(state, facts),
            landmarks,
            is_a_set: false,
        }
    }

    /// The locations, except those of the processes that have no other.
    fn stem(&self, state: State) -> String {
        let model = self.network.model;
        let tells =
            |at: &LocationRef| self.is_literal || model.processes[at.process.index()].locations.len() > 1;
        let mut places: Vec<LocationRef> = self.places(state).filter(tells).collect();
        if places.is_empty() {
            places.extend(self.places(state).next());
        }
        let names: Vec<&str> = places.iter().map(|&at| model.location(at).name.as_str()).collect();
        if names.len() <= JOINED_LOCATIONS { names.join("_") } else { "L".to_owned() }
    }

    /// A variable's name, with its process where another has the same.
    fn tag(&self, owner: Option<ProcessId>, name: &str) -> String {
        let model = self.network.model;
        let names =
            model.clocks.iter().map(|clock| &clock.name).chain(model.ints.iter().map(|int| &int.name));
        let is_shared =
            !self.is_literal && owner.is_some() && names.filter(|&other| other == name).count() > 1;
        if is_shared { one_word(&model.qualified(owner, name)) } else { one_word(name) }
    }

    fn landmarks(&self, state: State) -> Vec<Landmark> {
        let (model, readings) = (self.network.model, self.readings(state));
        let mut landmarks = Vec::new();
        let mut note = |condition: &Expr, action| {
            condition.for_each_clock_test(&mut |test| {
                let ((low, high), reading) = (test.bound.range(model), readings[test.clock.index()]);
                if low == high && test.minus.is_none() && !reading.stopped && !test.bound.reads_state() {
                    let (offset, constant) = (reading.offset, Expr::clone(&test.bound));
                    landmarks.push(Landmark { value: low - offset, action, constant, offset });
                }
            });
        };
        for at in self.places(state) {
            note(&model.location(at).invariant, None);
            for edge in self.network.edges_from(at) {
                note(&edge.guard, Some(edge.label.map_or(TAU, |action| self.labels[action.index()])));
            }
        }
        landmarks
    }

    fn sentence(&self, state: State, clock_facts: Vec<String>) -> String {
        let model = self.network.model;
        let value = |(variable, cells): (&IntVariable, &[i32])| {
            let name = model.qualified(variable.owner, &variable.name);
            if variable.is_array { format!("{name} = {cells:?}") } else { format!("{name} = {}", cells[0]) }
        };
        let facts: Vec<String> = self.integers(state).map(value).chain(clock_facts).collect();
        let locations = self.places(state).map(|at| model.location_name(at)).collect::<Vec<_>>().join(", ");
        if facts.is_empty() { locations } else { format!("{locations} ({})", facts.join(", ")) }
    }

    fn integers(&self, state: State) -> impl Iterator<Item = (&IntVariable, &[i32])> {
        let discrete = self.discrete(state).1;
        let variables = self.network.model.ints.iter().enumerate();
        variables.filter(|(_, variable)| !variable.is_computed()).map(move |(index, variable)| {
            (
                variable,
                &discrete[self.network.layout.first_cell(IntId::new(index))..][..variable.initial.len()],
            )
        })
    }
}
