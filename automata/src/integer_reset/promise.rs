//! The integer-reset promise, decided exactly.
//!
//! The steps before an offence keep the promise, so a search of such steps alone arrives at one.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::survey::IllegalSteps;
use crate::budget::Meter;
use crate::integer_reset::machine::{
    Cached, Ceilings, Machine, Move, NodeId, Offence, Offsets, Pruning, Search, Span, Violation,
};
use crate::model::routines::{FlatModel, ModelRef};
use crate::pinning::unpinned_in;
use crate::{Answer, Automaton, Budget, Duty, EdgeRef, LocationRef, Run};

/// Once the promise is known to be broken, further witnesses are a courtesy. These bound its cost:
/// the integer instants tried for an offending edge, and the arrivals after the first offence.
const INSTANTS_AFTER_OFFENCE: usize = 256;
const ARRIVALS_AFTER_OFFENCE: NodeId = 20_000;

/// Whether an automaton resets, starts, stops and becomes urgent at integer instants only.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Promise {
    /// Whether every run keeps the promise.
    pub kept: Answer<bool>,
    /// The edges whose guard and source invariant do not show it, in order.
    pub edges: Vec<UnpinnedEdge>,
}

/// An edge that must fire at integer instants, although its guard and source invariant allow other times.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnpinnedEdge {
    /// Which edge it is.
    pub edge: EdgeRef,
    /// Why it must fire at integer instants.
    pub duty: Duty,
    /// Whether it does.
    pub finding: Finding,
}

/// What a search shows about an [`UnpinnedEdge`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// This run breaks the promise here first; it ends with this step.
    Breaks(Run),
    /// It lies beyond an edge that breaks the promise.
    Beyond,
    /// It fires at integer instants only, for this reason.
    Implicit(Implicit),
    /// The search ended before it showed either.
    Undecided,
}

/// Why an [`UnpinnedEdge`] keeps the promise all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Implicit {
    /// No run takes it.
    NeverFires,
    /// No time passes in its source, which is entered at an integer instant.
    UrgentSource,
    /// Each step that it is part of has another edge whose guard fixes an integer instant.
    PinnedByPartner,
    /// No run enables it at any other time.
    ReachedAtIntegersOnly,
}

impl Promise {
    /// Checks the promise over all runs. It needs no search if the guards and invariants show it.
    pub fn check(model: &Automaton, budget: &Budget) -> Promise {
        Promise::of(model, budget)
    }

    /// Like [`check`](Self::check), for a model that may have routines.
    #[doc(hidden)]
    pub fn of<'m>(model: impl Into<ModelRef<'m>>, budget: &Budget) -> Promise {
        let model = model.into();
        let mut audit = Audit::new(model);
        let mut outcome = audit.search(budget, false);
        if audit.is_broken() {
            outcome = audit.search(budget, true);
        }
        let complete = outcome == Ok(true);
        let kept = if audit.is_broken() { Ok(false) } else { outcome };
        let beyond = audit.locations_beyond();
        let finding = |(&edge, suspect): (&EdgeRef, &Suspect)| {
            let source = LocationRef { process: edge.process, location: model.edge(edge).source };
            let location = model.location(source);
            let finding = match &suspect.offence {
                Some(run) => Finding::Breaks(run.clone()),
                None if beyond.contains(&source) => Finding::Beyond,
                // At those instants its routines reset nothing, and it changes no rate.
                None if suspect.fires_between_integers => return None,
                None if !complete => Finding::Undecided,
                None if !suspect.fires => Finding::Implicit(Implicit::NeverFires),
                None if location.urgent || location.committed => Finding::Implicit(Implicit::UrgentSource),
                None if suspect.fires_unaided => Finding::Implicit(Implicit::ReachedAtIntegersOnly),
                None => Finding::Implicit(Implicit::PinnedByPartner),
            };
            Some(UnpinnedEdge { edge, duty: suspect.duty, finding })
        };
        Promise { kept, edges: audit.suspects.iter().filter_map(finding).collect() }
    }
}

/// [`Promise::kept`] alone, which stops at the first offence.
pub fn keeps_promise(model: &Automaton, budget: &Budget) -> Answer<bool> {
    Audit::new(model.into()).decide(budget)
}

impl FlatModel {
    #[doc(hidden)]
    pub fn keeps_promise(&self, budget: &Budget) -> Answer<bool> {
        Audit::new(self.into()).decide(budget)
    }
}

struct Suspect {
    duty: Duty,
    offence: Option<Run>,
    fires: bool,
    fires_between_integers: bool,
    /// Whether it ever fires without a partner's clock guard fixing the instant.
    fires_unaided: bool,
}

impl Suspect {
    fn new(duty: Duty) -> Suspect {
        Suspect { duty, offence: None, fires: false, fires_between_integers: false, fires_unaided: false }
    }
}

struct Audit<'m> {
    model: ModelRef<'m>,
    suspects: BTreeMap<EdgeRef, Suspect>,
    convicted: usize,
    /// Where the processes are just after an offence.
    after_offences: FxHashSet<LocationRef>,
}

impl<'m> Audit<'m> {
    fn new(model: ModelRef<'m>) -> Self {
        let suspects =
            unpinned_in(model).into_iter().map(|(edge, duty)| (edge, Suspect::new(duty))).collect();
        Audit { model, suspects, convicted: 0, after_offences: FxHashSet::default() }
    }

    fn decide(mut self, budget: &Budget) -> Answer<bool> {
        self.search(budget, false).map(|_| !self.is_broken())
    }

    fn is_broken(&self) -> bool {
        self.convicted > 0
    }

    /// Explores the runs that keep the promise: up to the first offence, or on if `thorough`.
    /// Returns whether it got to the end.
    fn search(&mut self, budget: &Budget, thorough: bool) -> Answer<bool> {
        self.model.require_routines()?;
        // Any step can enable an urgent sync, so with one of those the text alone shows nothing.
        let has_urgent_sync = self.model.syncs.iter().any(|sync| sync.urgent);
        if self.suspects.is_empty() && !has_urgent_sync {
            return Ok(true);
        }
        let meter = Rc::new(Meter::new(budget));
        let mut machine = Offsets::plain(self.model, Ceilings::Tight, &meter)?;
        machine.reports_illegal_steps = true;
        machine.instants_to_try = if thorough { INSTANTS_AFTER_OFFENCE } else { 1 };
        let mut system = Cached::new(Box::new(machine), &meter);
        let mut search = Search::new(&mut system, Pruning::Later)?;
        let (mut illegal_steps, mut first_offence) = (IllegalSteps::default(), None);
        while let Some(node) = search.next(&mut system)? {
            for illegal_step in illegal_steps.after(&mut system, &search, node)? {
                let Violation::Offence(offence) = illegal_step.violation else { continue };
                let edges = system.machine.edges(illegal_step.step.step);
                match illegal_step.step.span.first_fraction() {
                    Some(instant) => {
                        first_offence.get_or_insert(search.trail.len());
                        self.note(edges, |suspect| suspect.fires_between_integers = true);
                        let step = Move { span: Span::at(instant), ..illegal_step.step };
                        self.convict(&system, &search, node, step, offence)?;
                    }
                    None => self.note(edges, |suspect| suspect.fires_unaided = true),
                }
            }
            self.note_moves(&mut system, &search, node)?;
            let all_convicted = self.convicted == self.suspects.len() && !has_urgent_sync;
            if first_offence
                .is_some_and(|first| !thorough || all_convicted || node > first + ARRIVALS_AFTER_OFFENCE)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn note(&mut self, edges: &[EdgeRef], mut mark: impl FnMut(&mut Suspect)) {
        edges.iter().for_each(|edge| self.suspects.get_mut(edge).into_iter().for_each(&mut mark));
    }

    fn note_moves(&mut self, system: &mut Cached<Offsets>, search: &Search, node: NodeId) -> Answer<()> {
        let (state, entry) = search.trail.arrival(node);
        let moves: Vec<Move> =
            system.row(state)?.moves.iter().filter_map(|step| step.not_before(entry)).collect();
        for step in moves {
            let edges = system.machine.edges(step.step);
            for edge in edges {
                let aided =
                    edges.iter().any(|other| other != edge && self.model.edge(*other).guard.has_clocks());
                self.note(&[*edge], |suspect| {
                    suspect.fires = true;
                    suspect.fires_between_integers |= !step.span.is_integer();
                    suspect.fires_unaided |= !aided;
                });
            }
        }
        Ok(())
    }

    /// Blames the edges of an offending step that are the reason for it.
    fn convict(
        &mut self,
        system: &Cached<Offsets>,
        search: &Search,
        node: NodeId,
        step: Move,
        offence: Offence,
    ) -> Answer<()> {
        let machine = &system.machine;
        let edges = machine.edges(step.step);
        for mut at in machine.places(search.trail.arrival(node).0) {
            if let Some(&edge) = edges.iter().find(|edge| edge.process == at.process) {
                at.location = self.model.edge(edge).target;
            }
            self.after_offences.insert(at);
        }
        // Only a listed reset and an urgent target are certain. For any other duty, the step tells what happened.
        let model = self.model;
        let charge = |at: EdgeRef| {
            let (duty, edge) = (self.suspects.get(&at)?.duty, model.edge(at));
            let runs_routines = edge.updates.iter().any(|it| model.ints[it.variable.index()].is_computed());
            match duty {
                _ if duty == Duty::Urgency || !edge.resets.is_empty() => Some(duty),
                _ if runs_routines && offence.unlisted_reset.is_some() => {
                    offence.unlisted_reset.map(Duty::Reset)
                }
                _ if model.routines.stop_conditions.is_empty() && !matches!(duty, Duty::Reset(_)) => {
                    offence.rate_change.and(Some(duty))
                }
                _ => offence.rate_change,
            }
        };
        let mut culprits = Vec::from_iter(edges.iter().filter_map(|&edge| Some((edge, charge(edge)?))));
        if culprits.is_empty() {
            culprits.push((edges[0], Duty::Urgency));
            self.suspects.entry(edges[0]).or_insert(Suspect::new(Duty::Urgency)).duty = Duty::Urgency;
        }
        for (culprit, duty) in culprits {
            if let Some(suspect) = self.suspects.get_mut(&culprit).filter(|suspect| suspect.offence.is_none())
            {
                let run = search.trail.run(node, Some(step), &self.model.actions, |step| machine.edges(step));
                self.convicted += 1;
                let bytes = 256 * run.steps.len();
                (suspect.duty, suspect.offence) = (duty, Some(run));
                system.meter.memory(bytes)?;
            }
        }
        Ok(())
    }

    /// The locations that edges lead to from where an offence ends, whatever their guards.
    fn locations_beyond(&self) -> FxHashSet<LocationRef> {
        let ends = |(at, edge): (EdgeRef, &crate::Edge)| {
            [edge.source, edge.target].map(|location| LocationRef { process: at.process, location })
        };
        let mut arrows: Vec<[LocationRef; 2]> = self.model.edges().map(ends).collect();
        arrows.sort_unstable();
        let mut beyond = self.after_offences.clone();
        let mut stack: Vec<LocationRef> = beyond.iter().copied().collect();
        while let Some(source) = stack.pop() {
            let outgoing = arrows[arrows.partition_point(|arrow| arrow[0] < source)..].iter();
            let targets = outgoing.take_while(|arrow| arrow[0] == source).map(|arrow| arrow[1]);
            stack.extend(targets.filter(|&target| beyond.insert(target)));
        }
        beyond
    }
}
