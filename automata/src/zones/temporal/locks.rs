//! The clock values at which a discrete state is a deadlock.
//!
//! A step is possible after some delay if its upper bounds and differences hold now, and each of its lower
//! bounds comes true before any upper bound, the invariant's too, has become false. That last test compares two
//! clocks. It always stands beside its upper bound, and the two together hold for all bisimilar valuations
//! or for none. So the search needs no cuts for it.

use super::convex::{Sides, conjunction, in_time, negated};
use super::subject::Subject;
use crate::model::routines::Predeclared;
use crate::network::{Atom, Formula, Guard, Step};
use crate::zones::graph::{Setting, Stay};
use crate::{Answer, CourseEnding};

/// One convex way of getting to take a step.
struct Prospect {
    /// What must hold now.
    now: Vec<Atom>,
    /// Each upper bound, with the test that some lower bound is met before it fails.
    races: Vec<(Atom, Formula)>,
}

impl Subject<'_> {
    /// The step's guard with its target's invariant, unless that is plainly false. A step that goes wrong
    /// is possible, so that a fault is never taken for a deadlock.
    pub(super) fn enabling(&self, step: &Step, setting: &mut Setting) -> Answer<Option<Guard>> {
        let Ok(target) = step.target else { return Ok(Some(step.guard.clone())) };
        Ok(match self.inspect(target, setting)? {
            Ok(true) => setting.stay.entering_by(step),
            Ok(false) => None,
            Err(_) => Some(step.guard.clone()),
        })
    }

    /// How a run that is in a deadlock here ends.
    pub(super) fn kind_of_deadlock(&self, state: &[i32]) -> Answer<CourseEnding> {
        let mut setting = Setting::default();
        let _ = self.inspect(state, &mut setting)?;
        Ok(if setting.stay.can_last_for_ever() { CourseEnding::Deadlock } else { CourseEnding::Timelock })
    }

    /// The values at which the state is such a lock, or is not. It may be anything outside the invariant.
    pub(super) fn locked(&self, state: &[i32], lock: Predeclared, wanted: bool) -> Answer<Formula> {
        let mut setting = Setting::default();
        let is_legal = self.inspect(state, &mut setting)? == Ok(true);
        let stay = setting.stay;
        if !is_legal || lock == Predeclared::Timelock && stay.can_last_for_ever() {
            return Ok(Formula::Constant(!wanted));
        }
        let Some(prospects) = self.prospects(state, &stay)? else { return Ok(Formula::Constant(!wanted)) };
        if prospects.is_empty() {
            return Ok(Formula::Constant(wanted));
        }
        let stuck = prospects.iter().map(Prospect::missed).fold(Formula::Constant(true), Formula::and);
        let possible = conjunction(stay.invariant).and(stuck.clone());
        if !self.splitter.is_satisfiable(&possible, &self.meter)? {
            return Ok(Formula::Constant(!wanted));
        }
        self.insist_on(&[])?;
        let free = || prospects.iter().map(Prospect::open).fold(Formula::Constant(false), Formula::or);
        Ok(if wanted { stuck } else { free() })
    }

    /// `None` if some step can be taken, sooner or later, from every value within the invariant.
    fn prospects(&self, state: &[i32], stay: &Stay) -> Answer<Option<Vec<Prospect>>> {
        let Some(invariant) = Sides::of(&stay.invariant) else { return Ok(None) };
        let (mut found, mut setting) = (Some(Vec::new()), Setting::default());
        self.graph.successors(state, None, &self.meter, &mut |step| {
            let Some(prospects) = &mut found else { return Ok(()) };
            let Some(guard) = self.enabling(&step, &mut setting)? else { return Ok(()) };
            let (known, new) =
                (prospects.len(), |atoms: &Vec<Atom>| Prospect::new(atoms, &invariant, stay.urgent));
            match guard.choices.as_slice() {
                [] => prospects.extend(new(&guard.atoms)),
                _ => prospects
                    .extend(self.splitter.parts(&guard.to_formula(), &self.meter)?.iter().filter_map(new)),
            }
            self.meter.work(prospects[known..].iter().map(|prospect| 4 + prospect.races.len()).sum())?;
            if prospects[known..].iter().any(|prospect| prospect.now.is_empty() && prospect.races.is_empty())
            {
                found = None;
            }
            Ok(())
        })?;
        Ok(found)
    }
}

impl Prospect {
    /// `None` if the guard plainly cannot be met.
    fn new(guard: &[Atom], invariant: &Sides, urgent: bool) -> Option<Prospect> {
        let Sides { mut lower, mut upper, mut differences } = Sides::of(guard)?;
        for atoms in [&mut lower, &mut upper, &mut differences] {
            atoms.retain(|atom| !invariant.implies(atom));
        }
        if urgent {
            return Some(Prospect { now: [lower, upper, differences].concat(), races: Vec::new() });
        }
        let mut races = Vec::new();
        for (awaited, limit) in
            lower.iter().flat_map(|atom| upper.iter().chain(&invariant.upper).map(move |limit| (atom, limit)))
        {
            match in_time(awaited, limit) {
                Formula::Constant(true) => {}
                Formula::Constant(false) => return None,
                race => races.push((*limit, race)),
            }
        }
        Some(Prospect { now: [upper, differences].concat(), races })
    }

    fn open(&self) -> Formula {
        self.races.iter().map(|(_, race)| race.clone()).fold(conjunction(self.now.clone()), Formula::and)
    }

    fn missed(&self) -> Formula {
        let failed = self.now.iter().map(|atom| Formula::Atom(negated(atom)));
        let lost = self.races.iter().map(|(limit, race)| Formula::Atom(*limit).and(race.negated()));
        failed.chain(lost).fold(Formula::Constant(false), Formula::or)
    }
}
