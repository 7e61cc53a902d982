//! A survey of a network whose states differ mostly in their integers. `docs/reductions.md` has the argument.
//!
//! Each *place*, a location for every process, has one decision [`diagram`] for all its states and their zones.
//! The [`rules`] of its steps are applied to whole diagrams until none grows.

mod diagram;
mod leaves;
mod rules;
mod witness;

use std::collections::VecDeque;
use std::rc::Rc;

use diagram::{Diagrams, EMPTY, SetId};
use leaves::{Leaves, PassageId, Site};
use rules::{Rule, Rules};
use rustc_hash::FxHashMap;
pub(super) use witness::Census;

use super::bound::{Bound, with_narrowest};
use super::build::SystemGraph;
use super::space::Space;
use crate::budget::Meter;
use crate::{Answer, Budget, EdgeRef, NoAnswer, System};

/// The operations recurse on the levels.
const MAX_LEVELS: usize = 256;
/// With fewer combinations of values, a diagram has too little to share.
const LEAST_VALUATIONS: f64 = 1000.0;

/// The work that it may do before it has anything to show, and then for each pair of a state and a zone that it has
/// found. The latter is about half of what such a pair costs in a search.
const ADVANCE: usize = 5_000_000;
const WORK_PER_PAIR: f64 = 30.0;
/// The work of one successor of a zone or of a discrete state.
const SUCCESSOR: usize = 10;

/// A search this large is no longer quick. Up to there, its shorter runs are worth having.
const LARGE_SEARCH: usize = 300_000;

/// Lets a census finish a survey whose search has grown large.
pub(super) struct Relief<'r> {
    system: &'r System,
    budget: &'r Budget<'r>,
    /// The number of nodes at which it is tried.
    due: usize,
}

impl<'r> Relief<'r> {
    pub(super) fn of(system: &'r System, subject: &SystemGraph, budget: &'r Budget<'r>) -> Self {
        // A census would list each member of an orbit.
        let is_symmetric = subject.reduction.as_ref().is_some_and(|reduction| reduction.has_symmetry());
        let due = match system.tuning() {
            tuning if !tuning.diagrams || is_symmetric || system.is_integer_reset() => usize::MAX,
            tuning if tuning.trials => LARGE_SEARCH,
            _ => 0,
        };
        Relief { system, budget, due }
    }

    #[inline]
    pub(super) fn at(&mut self, nodes: usize) -> Option<Census> {
        if nodes < self.due {
            return None;
        }
        self.due = usize::MAX;
        take(self.system, self.budget)
    }
}

/// `None` if the method does not apply or does not pay, or if a step goes wrong.
fn take(system: &System, budget: &Budget) -> Option<Census> {
    let (model, hidden) = system.body().ok()?;
    let valuations =
        model.ints.iter().map(|it| (f64::from(it.max.abs_diff(it.min)) + 1.0).powi(it.initial.len() as i32));
    if system.tuning().trials && valuations.product::<f64>() < LEAST_VALUATIONS {
        return None;
    }
    let rules = Rules::new(model.view()).filter(|rules| rules.cells.len() <= MAX_LEVELS)?;
    // The search that waits for this has its own tables.
    let budget = Budget { max_bytes: budget.max_bytes / 4 * 3, ..*budget };
    let subject = SystemGraph::new(system, None, &[], &budget).ok()?;
    with_narrowest!(subject.extent, explore(&subject, rules, hidden)).ok()
}

fn explore<B: Bound>(subject: &SystemGraph, rules: Rules, hidden: &[String]) -> Answer<Census> {
    let leaves = Leaves::new(Space::<B>::of(subject));
    let mut explorer = Explorer {
        subject,
        diagrams: Diagrams::new(leaves, rules.cells.len(), &subject.meter),
        rules,
        places: Vec::new(),
        waiting: VecDeque::new(),
        firings: FxHashMap::default(),
        pairs: 0.0,
    };
    explorer.start()?;
    while let Some(site) = explorer.waiting.pop_front() {
        explorer.visit(site)?;
    }
    explorer.census(hidden)
}

/// A rule, applied to the set that a place had at the time.
#[derive(Clone)]
struct Application {
    from: Site,
    set: SetId,
    rule: Rc<Rule>,
    passage: PassageId,
}

#[derive(Default)]
struct Place {
    /// Each set that it has had, and what made it grow; nothing for an initial one.
    history: Vec<(SetId, Option<Application>)>,
    is_waiting: bool,
}

struct Explorer<'e, 'm, B> {
    subject: &'e SystemGraph<'e>,
    diagrams: Diagrams<'e, B>,
    rules: Rules<'m>,
    /// By the state of the space that has their locations and the initial integers.
    places: Vec<Place>,
    waiting: VecDeque<Site>,
    /// The first time that each edge fired, and where it led.
    firings: FxHashMap<EdgeRef, (Application, Site, SetId)>,
    pairs: f64,
}

fn goes_wrong() -> NoAnswer {
    NoAnswer::Unsupported("a step goes wrong".to_owned())
}

impl<B: Bound> Explorer<'_, '_, B> {
    fn meter(&self) -> &Meter<'_> {
        &self.subject.meter
    }

    fn set(&self, site: Site) -> SetId {
        self.places[site.0 as usize].history.last().map_or(EMPTY, |last| last.0)
    }

    fn locate(&mut self, state: &[i32]) -> Answer<Option<Site>> {
        let space = &mut self.diagrams.leaves.space;
        let site = space.enter(&*self.subject.graph, state, &self.subject.meter)?;
        self.places.resize_with(space.states.len(), Place::default);
        site.transpose().map_err(|_| goes_wrong())
    }

    fn start(&mut self) -> Answer<()> {
        for state in self.subject.graph.initial_states(self.meter())? {
            let Some(site) = self.locate(&state)? else { continue };
            let zones = self.diagrams.leaves.initial(site.0, &self.subject.meter)?;
            let set = self
                .diagrams
                .single(&Vec::from_iter(self.rules.cells.iter().map(|&it| state[it])), &zones)?;
            self.add(site, set, None)?;
        }
        Ok(())
    }

    fn add(&mut self, site: Site, more: SetId, cause: Option<Application>) -> Answer<()> {
        let old = self.set(site);
        let new = self.diagrams.union(old, more, 0)?;
        if new != old {
            self.subject.meter.state(2 * size_of::<(SetId, Option<Application>)>())?;
            self.pairs += self.diagrams.size(new) - self.diagrams.size(old);
            let place = &mut self.places[site.0 as usize];
            place.history.push((new, cause));
            self.waiting.extend((!std::mem::replace(&mut place.is_waiting, true)).then_some(site));
        }
        Ok(())
    }

    fn visit(&mut self, site: Site) -> Answer<()> {
        let mut state = Vec::new();
        self.diagrams.leaves.space.states.unpack(site.0, &mut state);
        let lessons = self.rules.lessons(&state, &self.subject.meter)?;
        // The steps that leave the place wait until those that stay add nothing.
        let mut before = EMPTY;
        while std::mem::replace(&mut before, self.set(site)) != before {
            self.apply_all(site, &state, &lessons, true)?;
        }
        self.places[site.0 as usize].is_waiting = false;
        self.apply_all(site, &state, &lessons, false)
    }

    fn apply_all(&mut self, site: Site, state: &[i32], lessons: &[usize], staying: bool) -> Answer<()> {
        let model = self.rules.network.model;
        let stays = |rule: &&Rc<Rule>| {
            let mut edges = rule.kind.edges.iter().map(|&at| model.edge(at));
            staying == (!rule.kind.goes_wrong && edges.all(|edge| edge.source == edge.target))
        };
        for &lesson in lessons {
            let Diagrams { values, relations, .. } = &mut self.diagrams;
            for rule in self.rules.rules(lesson, values, relations, &self.subject.meter)?.iter().filter(stays)
            {
                self.apply(site, state, rule)?;
            }
            let work = self.diagrams.work + SUCCESSOR * (self.diagrams.leaves.effort() + self.rules.effort);
            if work as f64 > ADVANCE as f64 + WORK_PER_PAIR * self.pairs {
                return Err(NoAnswer::Unsupported("the states share too little".to_owned()));
            }
        }
        Ok(())
    }

    fn apply(&mut self, from: Site, state: &[i32], rule: &Rc<Rule>) -> Answer<()> {
        let (model, mut target) = (self.rules.network.model, state.to_vec());
        for &at in rule.kind.edges.iter().filter(|_| !rule.kind.goes_wrong) {
            target[at.process.index()] = model.edge(at).target.0 as i32;
        }
        self.diagrams.work += SUCCESSOR;
        let Some(to) = self.locate(&target)? else { return Ok(()) };
        let passage = self.diagrams.leaves.passage(from, &rule.kind.timing, to, &self.subject.meter)?;
        let application = Application { from, set: self.set(from), rule: rule.clone(), passage };
        match self.diagrams.image(application.set, rule.relation, passage, 0)? {
            EMPTY => Ok(()),
            _ if rule.kind.goes_wrong => Err(goes_wrong()),
            image => {
                for &edge in &rule.kind.edges {
                    self.firings.entry(edge).or_insert_with(|| (application.clone(), to, image));
                }
                self.add(to, image, Some(application))
            }
        }
    }
}
