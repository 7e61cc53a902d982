//! Whether a system is deterministic, and if not, where.

use rustc_hash::FxHashSet;

use crate::integer_reset::machine::{BOOKKEEPING, Cached, Ceilings, Half, Move, Pruning, Search, Span, TAU};
use crate::integer_reset::machines::Machines;
use crate::{Answer, Automaton, Budget, EdgeRef, Run, System};

/// Why a system is not deterministic. An operation has no edges to name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Clash {
    /// There is more than one initial state.
    SeveralInitial,
    /// After `run`, at `run.end`, two steps on `action` lead to different states.
    Choice {
        /// It leads to the state that has the choice.
        run: Run,
        /// The action of both steps.
        action: String,
        /// The edges of one step.
        first: Vec<EdgeRef>,
        /// The edges of the other.
        second: Vec<EdgeRef>,
    },
    /// After `run`, at `run.end`, a silent step is possible but not forced.
    UnforcedTau {
        /// It leads to the state that has the silent step.
        run: Run,
        /// The edges of that step.
        edges: Vec<EdgeRef>,
    },
}

pub(crate) fn clash(subject: &System, budget: &Budget) -> Answer<Option<Clash>> {
    let mut machines = Machines::for_a_question_on(subject, budget);
    // Two edges that differ only in resetting a dead clock still lead to different states.
    machines.ceilings = Ceilings::Positive;
    let mut system = Cached::new(machines.machine(subject)?, &machines.meter);
    if subject.automaton().is_some_and(|model| declares_several_initial(model))
        || system.machine.initial()?.len() > 1
    {
        return Ok(Some(Clash::SeveralInitial));
    }
    if subject.tuning().shortcuts
        && subject.body().is_ok_and(|(model, hidden)| hidden.is_empty() && has_one_step_each(model))
    {
        return Ok(None);
    }
    let mut search = Search::new(&mut system, Pruning::Later)?;
    while let Some(node) = search.next(&mut system)? {
        let (state, entry) = search.trail.arrival(node);
        let row = system.row(state)?;
        let limit = row.limit;
        let moves: Vec<Move> = row.moves.iter().filter_map(|step| step.not_before(entry)).collect();
        let Some((first, second, when)) = first_conflict(&mut system, &moves, limit)? else { continue };
        let run = search.run(&*system.machine, node, when, &machines.names);
        let edges = |step: Move| match step.step {
            BOOKKEEPING => Vec::new(),
            step => system.machine.edges(step).to_vec(),
        };
        return Ok(Some(match first.action {
            TAU => Clash::UnforcedTau { run, edges: edges(first) },
            action => {
                let action = machines.names[action as usize].clone();
                Clash::Choice { run, action, first: edges(first), second: edges(second) }
            }
        }));
    }
    Ok(None)
}

/// A declared initial location counts even if its invariant keeps any run from starting there.
pub(crate) fn declares_several_initial(model: &Automaton) -> bool {
    model.processes.iter().any(|process| process.locations.iter().filter(|at| at.initial).count() > 1)
}

/// Whether no step is silent, and no state has two on one action, whatever the guards: each action comes from one
/// sync or one process, and no location has two edges on it.
fn has_one_step_each(model: &Automaton) -> bool {
    let members = model.syncs.iter().flat_map(|sync| &sync.participants);
    let synchronised: FxHashSet<_> = members.map(|member| (member.process, Some(member.action))).collect();
    let lone =
        model.edges().map(|(at, edge)| (at.process, edge.label)).filter(|it| !synchronised.contains(it));
    let lone: FxHashSet<_> = lone.collect();
    let (mut labels, mut exits) = (FxHashSet::default(), FxHashSet::default());
    let mut sources = lone.iter().map(|it| it.1).chain(model.syncs.iter().map(|sync| sync.label));
    sources.all(|label| label.is_some() && labels.insert(label))
        && model.edges().all(|(at, edge)| exits.insert((at.process, edge.source, edge.label)))
}

/// Two moves that clash and when, or a silent move twice if it is not forced.
fn first_conflict(system: &mut Cached, moves: &[Move], limit: Half) -> Answer<Option<(Move, Move, Span)>> {
    for same_action in moves.chunk_by(|a, b| a.action == b.action) {
        let mut open: Vec<Move> = Vec::new();
        for &step in same_action {
            open.retain(|earlier| earlier.span.last >= step.span.first);
            system.meter.work(1 + open.len())?;
            for &earlier in &open {
                if let Some(when) = earlier.span.meet(step.span)
                    && !have_one_successor(system, earlier, step)?
                {
                    return Ok(Some((earlier, step, when)));
                }
            }
            // Of two moves with one outcome, the one that lasts longer meets every later rival.
            match open
                .iter_mut()
                .find(|earlier| (earlier.target, earlier.resets) == (step.target, step.resets))
            {
                Some(twin) if twin.span.last < step.span.last => *twin = step,
                Some(_) => {}
                None => open.push(step),
            }
        }
    }
    let has_rival = moves.iter().any(|step| step.action != TAU && step.span.contains(limit));
    for &step in moves.iter().filter(|step| step.action == TAU) {
        let can_wait = Span::until(limit.saturating_sub(Half::from(limit.is_multiple_of(2))));
        match step.span.meet(can_wait).filter(|_| limit > 0) {
            Some(when) => return Ok(Some((step, step, when))),
            None if has_rival => return Ok(Some((step, step, step.span))),
            None => {}
        }
    }
    Ok(None)
}

fn have_one_successor(system: &mut Cached, first: Move, second: Move) -> Answer<bool> {
    match (first.resets, second.resets) {
        (true, false) => Ok(first.target == system.machine.rebase(second.target, first.span.first)?),
        (false, true) => have_one_successor(system, second, first),
        _ => Ok(first.target == second.target),
    }
}
