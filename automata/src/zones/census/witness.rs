//! What a finished exploration with diagrams shows, with a run for each finding.

use std::rc::Rc;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::diagram::{KEEP, RelationId, SetId};
use super::leaves::ZoneId;
use super::rules::Rule;
use super::{Application, Explorer};
use crate::network::Atom;
use crate::survey::{WitnessId, Witnesses};
use crate::zones::bound::Bound;
use crate::zones::schedule::{Leg, schedule};
use crate::zones::states::StateId;
use crate::{Answer, EdgeRef, LocationRef, NoAnswer, Run, RunStep, Survey};

/// The ids of a census's witnesses start here, far from those of any search.
const FIRST_ID: WitnessId = 1 << 31;

pub(in crate::zones) struct Census {
    discrete_states: BigUint,
    /// Each with the number of its run.
    locations: FxHashMap<LocationRef, usize>,
    edges: Vec<(EdgeRef, usize)>,
    accepting: Option<usize>,
    runs: Vec<Run>,
}

struct Supplemented {
    searched: Arc<dyn Witnesses>,
    runs: Vec<Run>,
}

impl Supplemented {
    fn own(&self, id: WitnessId) -> Option<&Run> {
        self.runs.get(id.checked_sub(FIRST_ID)? as usize)
    }
}

impl Witnesses for Supplemented {
    fn run(&self, id: WitnessId) -> Answer<Run> {
        self.own(id).map_or_else(|| self.searched.run(id), |run| Ok(run.clone()))
    }

    fn is_shortest(&self, id: WitnessId) -> bool {
        self.own(id).is_none() && self.searched.is_shortest(id)
    }
}

impl Census {
    /// Completes the survey of a search that has stopped early. Its own witnesses stay, since they are shorter.
    pub(in crate::zones) fn complete(self, survey: &mut Survey) {
        let id = |run: usize| FIRST_ID + run as WitnessId;
        for (at, run) in self.locations {
            survey.locations[at.process.index()][at.location.index()].get_or_insert(id(run));
        }
        for (at, run) in self.edges {
            survey.edges[at.process.index()][at.index as usize].get_or_insert(id(run));
        }
        survey.accepting = survey.accepting.or(self.accepting.map(id));
        survey.discrete_states = self.discrete_states;
        survey.witnesses = Arc::new(Supplemented { searched: survey.witnesses.clone(), runs: self.runs });
    }
}

/// The values of the levels, and a zone.
type Point = (Vec<i32>, ZoneId);

fn lost() -> NoAnswer {
    NoAnswer::Unsupported("a state of a diagram has no predecessor".to_owned())
}

impl<B: Bound> Explorer<'_, '_, B> {
    pub(super) fn census(&mut self, hidden: &[String]) -> Answer<Census> {
        let (mut locations, mut accepting, mut runs) = (FxHashMap::default(), None, Vec::new());
        let (mut discrete_states, mut counts, mut state) = (BigUint::ZERO, FxHashMap::default(), Vec::new());
        for place in 0..self.places.len() as StateId {
            let history = &self.places[place as usize].history;
            let Some(((first, cause), (last, _))) = history.first().cloned().zip(history.last()) else {
                continue;
            };
            discrete_states += self.diagrams.count_states(*last, &mut counts);
            self.diagrams.leaves.space.states.unpack(place, &mut state);
            let mut is_new = accepting.is_none() && self.rules.network.is_accepting(&state);
            accepting = accepting.or(is_new.then_some(runs.len()));
            for at in self.rules.network.places(&state) {
                is_new |= *locations.entry(at).or_insert(runs.len()) == runs.len();
            }
            if is_new {
                runs.push(self.run(cause, place, first, hidden)?);
            }
        }
        let mut edges = Vec::new();
        for (edge, (application, to, image)) in std::mem::take(&mut self.firings) {
            edges.push((edge, runs.len()));
            runs.push(self.run(Some(application), to.0, image, hidden)?);
        }
        Ok(Census { discrete_states, locations, edges, accepting, runs })
    }

    /// A run into `set`, which `cause` gave to the place. It goes back through ever earlier sets.
    fn run(
        &mut self,
        mut cause: Option<Application>,
        mut place: StateId,
        set: SetId,
        hidden: &[String],
    ) -> Answer<Run> {
        let mut point = self.diagrams.any(set);
        let mut steps: Vec<(Rc<Rule>, Vec<Atom>, StateId)> = Vec::new();
        while let Some(application) = cause {
            self.subject.meter.memory(2 * size_of::<RunStep>())?;
            self.subject.meter.work(64 * point.0.len())?;
            let (earlier, guard) =
                self.predecessor(&application, application.rule.relation, point)?.ok_or_else(lost)?;
            steps.push((application.rule, guard, place));
            (place, point) = (application.from.0, earlier);
            let history = &self.places[place as usize].history;
            let lacks = |&(set, _): &(SetId, _)| {
                let mut zones = self.diagrams.zones_at(set, &point.0).into_iter();
                !zones.any(|zone| self.diagrams.leaves.compare(point.1, zone).0)
            };
            cause = history.get(history.partition_point(lacks)).ok_or_else(lost)?.1.clone();
        }
        steps.reverse();
        let stay = |place| Some(&self.diagrams.leaves.space.frame(place).setting.stay);
        let mut legs = vec![Leg { guard: &[], resets: &[], stay: stay(place) }];
        for (rule, guard, place) in &steps {
            legs.push(Leg { guard, resets: &rule.kind.timing.resets, stay: stay(*place) });
        }
        let times = schedule(&legs, &[], self.meter())?;
        let steps = steps.iter().zip(&times[1..]).map(|((rule, ..), &time)| {
            let action = rule.kind.label.map(|action| &self.rules.network.model.actions[action.index()]);
            RunStep {
                action: action.filter(|name| !hidden.contains(name)).cloned(),
                time,
                edges: rule.kind.edges.clone(),
            }
        });
        Ok(Run { steps: steps.collect(), end: times[legs.len()] })
    }

    /// A point of the application's set whose successor covers `point`, and the guard between them. The levels above
    /// `relation` have their old values already.
    fn predecessor(
        &mut self,
        application: &Application,
        relation: RelationId,
        (mut values, zone): Point,
    ) -> Answer<Option<(Point, Vec<Atom>)>> {
        if relation == KEEP {
            for earlier in self.diagrams.zones_at(application.set, &values) {
                let successors =
                    self.diagrams.leaves.cross(application.passage, earlier, &self.subject.meter)?;
                if let Some((guard, _)) =
                    successors.into_iter().find(|it| self.diagrams.leaves.compare(zone, it.1).0)
                {
                    return Ok(Some(((values, earlier), guard)));
                }
            }
            return Ok(None);
        }
        let mut changes = self.diagrams.relations.get(relation).to_vec();
        changes.retain(|change| change.new == values[change.level as usize]);
        for change in changes {
            values[change.level as usize] = change.old;
            if let found @ Some(_) = self.predecessor(application, change.rest, (values.clone(), zone))? {
                return Ok(found);
            }
        }
        Ok(None)
    }
}
