//! Runs of ticks as ranges of offsets, for an integer-reset automaton.
//!
//! A clock or counter that spans many ticks is an *axis*. Between the constants that it is compared with lie
//! *stretches* of values that no step tells apart. A node is one state of [`Offsets`], which stands for a stretch
//! of each axis, with the set of values that runs have there. A cycle that only adds to some axes is repeated to the
//! end of their stretches at once. `docs/reductions.md` has the argument.

mod counters;
mod cycles;
mod plan;
mod points;
mod search;
mod tree;

use std::sync::Arc;

use plan::Plan;
use rustc_hash::FxHashSet;
use search::{Next, RangeSearch, Visit};
use tree::{NodeId, Tree};

use crate::budget::Meter;
use crate::goals::{Goals, Halt, Pace};
use crate::integer_reset::machine::{Machine, Move, Offsets, Trail, Violation};
use crate::integer_reset::machines::Machines;
use crate::integer_reset::reach::first_meeting;
use crate::interner::Interner;
use crate::survey::{WitnessId, Witnesses};
use crate::{
    Answer, Budget, EdgeRef, Expr, MAX_CLOCK_CONSTANT, Means, Meetings, Outline, Run, Survey, System,
};

/// How often a search starts again with longer strides, because a cycle took several.
const MAX_RESTARTS: usize = 3;

/// Whether the model has a tick, beside a clock or a counter that spans many.
pub(crate) fn applies(system: &System, budget: &Budget) -> bool {
    system
        .model()
        .is_some_and(|model| matches!(Plan::new(model.view(), &[], &Meter::new(budget)), Ok(Some(_))))
}

/// Like [`integer_reset::reach::meet`](crate::integer_reset::reach::meet), but a run need not be a shortest one.
pub(crate) fn meet(
    system: &System,
    goals: Goals,
    found: &mut Meetings,
    pace: Pace,
    budget: &Budget,
) -> Answer<Halt> {
    let mut met_fault = false;
    let explored = explore(system, goals.conditions, budget, |search, visit, names| {
        let machine = &search.machine;
        found.means = means(search);
        let is_done = found.try_each(|index| {
            let end = first_meeting(machine, visit.state, visit.stay, goals, index)?;
            let wait = |span| (visit.node, Some(Move { span, ..Trail::start(0) }));
            Some(
                end.map(|end| search.tree.outline(wait(end), names, |it| machine.edges(it), goals.max_steps)),
            )
        });
        met_fault |= visit.illegal_steps.iter().any(|it| matches!(it.violation, Violation::Fault(_)));
        Ok(!is_done && pace(search.tree.nodes.len())?)
    })?;
    Ok(match explored {
        Ok((_, machine, _)) => found.exhaust(met_fault || !machine.initial_faults.is_empty()),
        Err(halt) => halt,
    })
}

/// A survey without the count of discrete states, or what can accept. `None` unless ranges get to its end.
pub(crate) fn coverage(system: &System, budget: &Budget) -> Option<Survey> {
    let blank = Survey::blank(system.model()?, Arc::new(Runs::default()));
    let (mut survey, mut ends, mut faulty) = (blank.clone(), Vec::new(), FxHashSet::default());
    let explored = explore(system, &[], budget, |search, visit, _| {
        if visit.node == 0 {
            (survey, ends, faulty) = (blank.clone(), Vec::new(), FxHashSet::default());
        }
        let machine = &search.machine;
        survey.means = means(search);
        let mut witness = |last| {
            ends.push((visit.node, last));
            ends.len() as WitnessId - 1
        };
        for at in machine.places(visit.state) {
            survey.locations[at.process.index()][at.location.index()].get_or_insert_with(|| witness(None));
        }
        if machine.is_accepting(visit.state) {
            survey.accepting.get_or_insert_with(|| witness(None));
        }
        let mut steps = visit.moves.clone();
        for illegal in &visit.illegal_steps {
            if let Violation::Fault(fault) = illegal.violation {
                steps.push(illegal.step);
                survey
                    .faults
                    .extend(faulty.insert(fault.place).then(|| (fault, witness(Some(illegal.step)))));
            }
        }
        for step in steps {
            for edge in machine.edges(step.step) {
                survey.edges[edge.process.index()][edge.index as usize]
                    .get_or_insert_with(|| witness(Some(step)));
            }
        }
        Ok(true)
    });
    let (tree, machine, names) =
        explored.ok()?.ok().filter(|(_, machine, _)| machine.initial_faults.is_empty())?;
    survey.is_counted = false;
    survey.witnesses = Arc::new(Runs { tree, ends, names, steps: machine.into_steps() });
    Some(survey)
}

fn means(search: &RangeSearch) -> Means {
    if search.leaps > 0 { Means::Ranges } else { Means::Offsets }
}

/// What the runs to the nodes of a finished search need, with the names of the actions.
type Explored<'a> = (Tree, Offsets<'a>, Vec<String>);

/// Shows each node to `visit` while that returns true. After a restart it sees node 0 again.
fn explore<'a>(
    system: &'a System,
    watched: &[Expr],
    budget: &Budget<'a>,
    mut visit: impl FnMut(&RangeSearch, &Visit, &[String]) -> Answer<bool>,
) -> Answer<Result<Explored<'a>, Halt>> {
    let Some(mut plan) = Plan::new(system.body()?.0.view(), watched, &Meter::new(budget))? else {
        return Ok(Err(Halt::Unfit));
    };
    let mut restarts = 0;
    loop {
        let mut machines = Machines::for_a_question_on(system, budget);
        machines.watched = watched.to_vec();
        let mut search = RangeSearch::new(machines.presumed_automaton(system)?, &plan, &machines.meter);
        search.start()?;
        let factors = loop {
            let next = match search.next()? {
                Next::Node(next) => next,
                Next::Exhausted => return Ok(Ok((search.tree, search.machine, machines.names))),
                Next::Unfit => return Ok(Err(Halt::Unfit)),
            };
            if !visit(&search, &next, &machines.names)? {
                return Ok(Err(Halt::Stopped));
            }
            if next.illegal_steps.iter().any(|it| it.is_offence()) {
                return Ok(Err(Halt::Offence));
            }
            if let Some(factors) = search.missed.take().filter(|_| restarts < MAX_RESTARTS) {
                break factors;
            }
        };
        restarts += 1;
        for (axis, factor) in plan.axes.iter_mut().zip(factors) {
            axis.stride = axis.stride.saturating_mul(factor.max(1)).min(MAX_CLOCK_CONSTANT);
        }
    }
}

#[derive(Default)]
struct Runs {
    tree: Tree,
    /// By witness, its node and a last move.
    ends: Vec<(NodeId, Option<Move>)>,
    names: Vec<String>,
    steps: Interner<EdgeRef>,
}

impl Witnesses for Runs {
    fn run(&self, id: WitnessId) -> Answer<Run> {
        self.outline(id, Outline::most_steps(&Budget::default()))?.into_whole(&Budget::default())
    }

    fn outline(&self, id: WitnessId, max_steps: u64) -> Answer<Outline> {
        Ok(self.tree.outline(self.ends[id as usize], &self.names, |step| self.steps.get(step), max_steps))
    }

    fn is_shortest(&self, _id: WitnessId) -> bool {
        false
    }
}
