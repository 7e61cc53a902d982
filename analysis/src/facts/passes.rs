//! The searches behind `reaches` and `avoids`, which several assertions of a file may share.
//!
//! A pass is led by one assertion, ends with that one's answer, and notes those of the later ones on its way. So no
//! answer comes later than it would alone, and one search of all states serves every assertion that needs it.
//! In an editor each assertion is alone, so that editing one repeats no search of another.

use irta_automata::{Answer, ClockId, Expr, Meetings, Outline};
use rustc_hash::FxHashMap;

use super::systems::unproven_system;
use super::witness::MAX_WHOLE_STEPS;
use crate::inputs::db::{Db, File};
use crate::inputs::items::{Assertion, assertions};
use crate::inputs::search::{Effort, Settings, lasting};
use crate::lowering::{Condition, Operation, Property, claim};

/// Every state is tested against each condition of a pass, which must not slow the leader down by much.
const MAX_GROUP: usize = 64;

/// What a pass has found out for one assertion.
pub(super) struct Meeting<'db> {
    pub(super) run: &'db Answer<Option<Outline>>,
    /// No run of the subject goes out of range.
    pub(super) is_faultless: bool,
}

/// `None` unless the assertion asks for no more than which states are reachable.
pub(super) fn meeting<'db>(db: &'db Db, assertion: Assertion<'db>) -> Option<Meeting<'db>> {
    let group = question(db, assertion).map(|_| group(db, assertion))?;
    let own = group.iter().position(|&member| member == assertion)?;
    let mut is_answered = vec![false; group.len()];
    (0..=own).find_map(|leader| {
        let found = (!is_answered[leader]).then(|| pass(db, group[leader]))??;
        is_answered[leader..].iter_mut().zip(&found.answers).for_each(|(known, it)| *known |= it.is_some());
        Some(Meeting { run: found.answers[own - leader].as_ref()?, is_faultless: found.is_faultless })
    })
}

/// Its conditions are those of the leader and the later members of its group.
#[salsa::tracked(returns(as_ref))]
fn pass<'db>(db: &'db dyn salsa::Database, leader: Assertion<'db>) -> Option<Meetings> {
    let (subject, Condition { model, .. }) = question(db, leader)?;
    let (system, promise) = unproven_system(db, subject)?;
    let members = group(db, leader).into_iter().skip_while(|&member| member != leader);
    let conditions: Vec<Expr> =
        members.map(|it| Some(question(db, it)?.1.expr.clone())).collect::<Option<_>>()?;
    let (task, input) = (
        ("Checking an assertion on", &*subject.title(db), &*subject.named()),
        (system.over(model), conditions, promise),
    );
    Some(lasting(db, Effort::Full, task, input, |(system, conditions, promise), budget| {
        system.meet(conditions, *promise, MAX_WHOLE_STEPS, budget)
    }))
}

fn question<'db>(db: &'db Db, assertion: Assertion<'db>) -> Option<(&'db Operation<'db>, &'db Condition)> {
    let claim = claim(db, assertion).as_ref().filter(|claim| !claim.property.is_temporal())?;
    let (Property::Reaches(condition) | Property::Avoids(condition)) = &claim.property else { return None };
    Some((&claim.subject, condition))
}

fn group<'db>(db: &'db Db, assertion: Assertion<'db>) -> Vec<Assertion<'db>> {
    let is_shared = Settings::get(db).limits(db).shares_searches;
    let shared = is_shared.then(|| groups(db, assertion.file(db)).get(&assertion).cloned());
    shared.flatten().unwrap_or_else(|| vec![assertion])
}

/// Assertions go together if each alone would explore the same states: they have one subject, add nothing different
/// to its model, and compare the same clocks with the same bounds.
#[salsa::tracked]
fn groups<'db>(db: &'db dyn salsa::Database, file: File) -> FxHashMap<Assertion<'db>, Vec<Assertion<'db>>> {
    let (mut groups, mut open) = (Vec::<(&Condition, Vec<Assertion>)>::new(), FxHashMap::default());
    for &assertion in assertions(db, file) {
        let Some((subject, condition)) = question(db, assertion) else { continue };
        let key = (subject, condition.model.ints.len(), clock_tests(&condition.expr));
        let fits =
            |&index: &usize| groups[index].1.len() < MAX_GROUP && groups[index].0.model == condition.model;
        match open.get(&key).copied().filter(fits) {
            Some(index) => groups[index].1.push(assertion),
            None => {
                open.insert(key, groups.len());
                groups.push((condition, vec![assertion]));
            }
        }
    }
    groups.iter().flat_map(|(_, members)| members.iter().map(|&member| (member, members.clone()))).collect()
}

fn clock_tests(condition: &Expr) -> Vec<(ClockId, Option<ClockId>, &Expr)> {
    let mut tests = Vec::new();
    condition.for_each_clock_test(&mut |test| tests.push((test.clock, test.minus, &*test.bound)));
    tests
}
