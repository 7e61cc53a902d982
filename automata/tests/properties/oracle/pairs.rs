//! Inclusion by regions: one configuration of a subject beside all that a specification can be in.
//!
//! Silent steps are taken at one instant of each region only. That misses no run of a specification that is
//! deterministic, integer-reset, or without silent steps.

use std::collections::{BTreeSet, VecDeque};

use irta_automata::*;
use rustc_hash::FxHashSet;

use super::{Config, Machine, ticks};

/// Ticks in a unit of time, which leaves room for seven fractional parts.
const UNIT: i64 = 16;
const MAX_PAIRS: usize = 1_200;
const MAX_MEMBERS: usize = 6;

type Set = BTreeSet<Config>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Meaning {
    Refines,
    Satisfies,
}

fn name<'m>(machine: &Machine<'m>, label: Label) -> Option<&'m str> {
    label.map(|action| machine.model.actions[action.index()].as_str())
}

fn after(machine: &Machine, set: &Set, action: Option<&str>) -> Vec<Config> {
    let moves = set.iter().flat_map(|at| machine.moves(at));
    moves.filter(|step| name(machine, step.label) == action).filter_map(|step| step.target.ok()).collect()
}

fn closed(machine: &Machine, configs: impl IntoIterator<Item = Config>) -> Set {
    let mut set = Set::from_iter(configs);
    loop {
        let size = set.len();
        set.extend(after(machine, &set, None));
        if set.len() == size {
            return set;
        }
    }
}

fn waited(machine: &Machine, set: &Set, delay: i64) -> Set {
    closed(machine, set.iter().filter_map(|at| machine.wait(at, delay)))
}

fn read(machine: &Machine, set: &Set, action: &str, meaning: Meaning) -> Set {
    let knows = machine.model.alphabet().into_iter().any(|known| name(machine, Some(known)) == Some(action));
    if knows || meaning == Meaning::Refines {
        closed(machine, after(machine, set, Some(action)))
    } else {
        set.clone()
    }
}

/// Whether waiting and silent steps lead to acceptance; `None` if that takes too long to tell.
fn accepts_in_silence(machine: &Machine, set: Set) -> Option<bool> {
    let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(set));
    while let Some(at) = pending.pop() {
        if machine.is_accepting(&at) {
            return Some(true);
        }
        if seen.insert(at.clone()) {
            pending.extend(machine.wait(&at, 1).into_iter().chain(after(machine, &[at].into(), None)));
        }
        if seen.len() > MAX_PAIRS {
            return None;
        }
    }
    Some(false)
}

/// Whether the specification accepts the run's word or, for `Satisfies`, lasts as long with it.
pub(crate) fn allows(specification: &Automaton, run: &Run, meaning: Meaning) -> Option<bool> {
    let times = run.steps.iter().map(|step| step.time).chain([run.end]);
    let unit = 2 * times.fold(1, |unit, time| num_integer::lcm(unit, time.parts().1 as i64));
    let machine = Machine::new(specification, unit, &[]);
    let (mut set, mut now) = (closed(&machine, machine.initial()), 0);
    let visible = run.steps.iter().filter(|step| step.action.is_some());
    let end = (meaning == Meaning::Satisfies).then_some((None, run.end));
    for (action, time) in visible.map(|step| (step.action.as_deref(), step.time)).chain(end) {
        set = (now..ticks(time, unit)).fold(set, |set, _| waited(&machine, &set, 1));
        set = action.map_or(set.clone(), |action| read(&machine, &set, action, meaning));
        now = ticks(time, unit);
    }
    if meaning == Meaning::Satisfies { Some(!set.is_empty()) } else { accepts_in_silence(&machine, set) }
}

/// Whether the subject does something that the specification does not; `None` if there are too many pairs.
pub(crate) fn exceeds(subject: &Automaton, specification: &Automaton, meaning: Meaning) -> Option<bool> {
    let (left, right) = (Machine::new(subject, UNIT, &[]), Machine::new(specification, UNIT, &[]));
    let start = closed(&right, right.initial());
    // The flag says that a word ends here.
    let mut pending = VecDeque::from_iter(left.initial().into_iter().map(|at| (at, start.clone(), true)));
    let (mut seen, mut is_whole) = (FxHashSet::default(), true);
    while let Some((at, set, ends_a_word)) = pending.pop_front() {
        let exact = |machine: &Machine, at: &Config| {
            Vec::from_iter(at.clocks.iter().copied().filter(|&value| value < machine.beyond()))
        };
        let values = exact(&left, &at).into_iter().chain(set.iter().flat_map(|at| exact(&right, at)));
        let fractions = BTreeSet::from_iter(values.chain([at.phase]).map(|value| value % UNIT));
        let rank =
            |value: i64| fractions.iter().filter(|&&other| 0 < other && other <= value % UNIT).count() as i64;
        let last = 2 * rank(UNIT - 1);
        if last >= UNIT || set.len() > MAX_MEMBERS {
            is_whole = false;
            continue;
        }
        let spread = |machine: &Machine, mut at: Config| {
            let exact = at.clocks.iter_mut().filter(|value| **value < machine.beyond());
            exact.chain([&mut at.phase]).for_each(|value| *value = *value / UNIT * UNIT + 2 * rank(*value));
            at
        };
        let (at, set) = (spread(&left, at), Set::from_iter(set.into_iter().map(|at| spread(&right, at))));
        if !seen.insert((at.clone(), set.clone(), ends_a_word)) {
            continue;
        }
        let is_excess = match meaning {
            Meaning::Satisfies => set.is_empty(),
            Meaning::Refines => {
                ends_a_word
                    && !accepts_in_silence(&right, set.clone())?
                    && accepts_in_silence(&left, [at.clone()].into())?
            }
        };
        if is_excess || seen.len() > MAX_PAIRS {
            return is_excess.then_some(true);
        }
        for step in left.moves(&at) {
            let action = name(&left, step.label);
            let set = action.map_or(set.clone(), |action| read(&right, &set, action, meaning));
            pending.extend(step.target.ok().map(|target| (target, set, action.is_some())));
        }
        let delay = if fractions.contains(&0) { 1 } else { UNIT - last };
        pending.extend(left.wait(&at, delay).map(|later| (later, waited(&right, &set, delay), false)));
    }
    is_whole.then_some(false)
}
