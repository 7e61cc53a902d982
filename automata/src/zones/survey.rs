//! One pass over the zone graph that fills a [`Survey`].

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::bound::{Bound, with_narrowest};
use super::build::SystemGraph;
use super::census::{Census, Relief};
use super::reach::Tenure;
use super::search::{Event, ZoneSearch};
use super::spread::Spread;
use super::store::NodeId;
use super::trail::{Link, Paths};
use crate::budget::Meter;
use crate::survey::{WitnessId, Witnesses};
use crate::{Answer, Automaton, Budget, FaultPlace, Means, NoAnswer, Run, Survey};

/// `subject` is `model`, perhaps with actions hidden. A survey whose tenure ends is cut off as unsupported.
pub(super) fn survey(
    subject: &SystemGraph,
    model: &Automaton,
    relief: Relief,
    tenure: Tenure,
) -> Answer<Survey> {
    with_narrowest!(subject.extent, survey_with(subject, model, relief, tenure))
}

#[derive(Default)]
struct Runs {
    paths: Paths,
    /// The witnesses before this one were found in the order of their length.
    shortest: usize,
}

impl Witnesses for Runs {
    fn run(&self, id: WitnessId) -> Answer<Run> {
        self.paths.run(id as usize, &[], &Meter::new(&Budget::default()))
    }

    fn is_shortest(&self, id: WitnessId) -> bool {
        (id as usize) < self.shortest
    }
}

struct Findings {
    survey: Survey,
    tenure: Tenure,
    ends: Vec<Link>,
    shortest: usize,
    faulty_places: FxHashSet<FaultPlace>,
    /// By node: it is accepting, or a step from it enters an accepting state.
    coreachable: Vec<bool>,
}

fn survey_with<B: Bound>(
    subject: &SystemGraph,
    model: &Automaton,
    relief: Relief,
    tenure: Tenure,
) -> Answer<Survey> {
    let mut search = ZoneSearch::<B>::new(subject, tenure.order());
    let mut findings = Findings {
        survey: Survey { means: Means::Zones, ..Survey::blank(model, Arc::new(Runs::default())) },
        tenure,
        ends: Vec::new(),
        shortest: 0,
        faulty_places: FxHashSet::default(),
        coreachable: Vec::new(),
    };
    let census = findings.explore(subject, &mut search, relief).unwrap_or_else(|reason| {
        findings.survey.cut_off = Some(reason);
        None
    });
    findings.mark_coreachable(&search);
    let Findings { mut survey, ends, shortest, .. } = findings;
    survey.discrete_states = search.represented_states();
    let paths = search.into_paths(ends);
    survey.witnesses = match &subject.reduction {
        Some(reduction) => Arc::new(Spread::new(&mut survey, reduction, paths, shortest)),
        None => Arc::new(Runs { paths, shortest }),
    };
    if let Some(census) = census {
        census.complete(&mut survey);
    }
    if survey.cut_off.is_none() {
        mark_dead(&mut survey, model);
    }
    Ok(survey)
}

impl Findings {
    fn explore<B: Bound>(
        &mut self,
        subject: &SystemGraph,
        search: &mut ZoneSearch<B>,
        mut relief: Relief,
    ) -> Answer<Option<Census>> {
        search.start(|event| self.note(event, subject))?;
        while let Some(node) = search.advance()? {
            if let Some(census) = relief.at(search.nodes()) {
                return Ok(Some(census));
            }
            let Findings { survey, ends, .. } = self;
            let mut witness = || {
                ends.push(search.link(node));
                ends.len() as WitnessId - 1
            };
            let mut coreachable = subject.graph.is_accepting(search.cells());
            if coreachable {
                survey.accepting.get_or_insert_with(&mut witness);
            }
            for (locations, &location) in survey.locations.iter_mut().zip(search.cells()) {
                locations[location as usize].get_or_insert_with(&mut witness);
            }
            if search.is_shortest() {
                self.shortest = self.ends.len();
            }
            let expanded = search.expand(node, |event| {
                coreachable =
                    coreachable || event.outcome.is_ok_and(|target| subject.graph.is_accepting(target));
                self.note(event, subject)
            });
            self.coreachable.resize(search.nodes(), false);
            self.coreachable[node as usize] = coreachable;
            expanded?;
            if self.tenure.is_over(search) {
                return Err(NoAnswer::Unsupported("zones do not suit this model".into()));
            }
        }
        Ok(None)
    }

    #[inline]
    fn note(&mut self, event: &mut Event, subject: &SystemGraph) -> Answer<()> {
        // A fault names its own cells and values, and in local time no run need have it.
        if let (Err(_), Some(reduction)) = (event.outcome, &subject.reduction) {
            return Err(reduction.abandon());
        }
        let edges = event.step().map_or(&[][..], |step| step.edges);
        let fires_first =
            edges.iter().any(|edge| self.survey.edges[edge.process.index()][edge.index as usize].is_none());
        let fault = event.outcome.err().filter(|fault| self.faulty_places.insert(fault.place));
        if fires_first || fault.is_some() {
            let witness = self.ends.len() as WitnessId;
            self.ends.push(event.link(&subject.meter)?);
            for edge in event.step().map_or(&[][..], |step| step.edges) {
                self.survey.edges[edge.process.index()][edge.index as usize].get_or_insert(witness);
            }
            self.survey.faults.extend(fault.map(|fault| (fault, witness)));
        }
        Ok(())
    }

    /// Every path of the search tree is a run, so the locations on one to acceptance can accept.
    fn mark_coreachable<B: Bound>(&mut self, search: &ZoneSearch<B>) {
        let mut unmarked = self.survey.locations.iter().flatten().flatten().count();
        let mut cells = Vec::new();
        for node in (0..self.coreachable.len()).rev() {
            if self.coreachable[node] && unmarked > 0 {
                if let Some((parent, _)) = search.link(node as NodeId).from {
                    self.coreachable[parent as usize] = true;
                }
                search.unpack(node as NodeId, &mut cells);
                for (can_accept, &location) in self.survey.can_accept.iter_mut().zip(&cells) {
                    unmarked -= usize::from(can_accept[location as usize].replace(true).is_none());
                }
            }
        }
    }
}

/// A location cannot accept if the edges that fire lead its process to no accepting location.
fn mark_dead(survey: &mut Survey, model: &Automaton) {
    for (index, process) in model.processes.iter().enumerate() {
        let mut sources = vec![Vec::new(); process.locations.len()];
        for (edge, _) in process.edges.iter().zip(&survey.edges[index]).filter(|(_, fires)| fires.is_some()) {
            sources[edge.target.index()].push(edge.source.index());
        }
        let reached = &survey.locations[index];
        let accepts =
            |&location: &usize| process.locations[location].accepting && reached[location].is_some();
        let mut stack: Vec<usize> = (0..reached.len()).filter(accepts).collect();
        let mut leads_there = vec![false; reached.len()];
        while let Some(location) = stack.pop().filter(|_| survey.accepting.is_some()) {
            leads_there[location] = true;
            stack.append(&mut sources[location]);
        }
        for (can_accept, _) in
            survey.can_accept[index].iter_mut().zip(leads_there).filter(|(_, leads)| !leads)
        {
            *can_accept = Some(false);
        }
    }
}
