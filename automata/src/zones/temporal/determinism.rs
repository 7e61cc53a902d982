//! Whether an automaton is deterministic, without the integer-reset promise.

use super::convex::{compared, conjunction};
use super::scan::{Visited, scan};
use super::subject::{Inquiry, Subject};
use super::watch::{AtAFault, Plan, inner};
use crate::integer_reset::determinism::declares_several_initial;
use crate::network::{Atom, Formula, Reset};
use crate::zones::graph::{Setting, Stay};
use crate::{Answer, Clash, ClockId, Comparison, CourseEnding, EdgeRef, Label};

/// A step that does not go wrong.
struct Offer {
    label: Label,
    edges: Vec<EdgeRef>,
    enabled: Formula,
    resets: Vec<Reset>,
    target: Vec<i32>,
}

pub(crate) fn clash(inquiry: &Inquiry, at_a_fault: AtAFault) -> Answer<Option<Clash>> {
    if declares_several_initial(inquiry.system.body()?.0) {
        return Ok(Some(Clash::SeveralInitial));
    }
    inquiry.search(Plan { at_a_fault, ..Plan::default() }, None, |watch| {
        let (subject, mut culprits) = (watch.subject, None);
        let graph = subject.searchable(watch, 0);
        let course = scan(watch, &graph, &mut |state, sight| {
            let offers = offers(subject, inner(state))?;
            for (index, first) in offers.iter().enumerate() {
                subject.meter.work(offers.len())?;
                let is_rival = |&(other, second): &(usize, &Offer)| match first.label {
                    None => true,
                    Some(_) => other > index && second.label == first.label,
                };
                for (other, second) in offers.iter().enumerate().filter(is_rival) {
                    let (conflict, exact) = if other == index {
                        (can_wait(sight.stay()), Vec::new())
                    } else {
                        differ(first, second)
                    };
                    let clash = conflict.and(first.enabled.clone()).and(second.enabled.clone());
                    let possible = conjunction(sight.stay().invariant.clone()).and(clash.clone());
                    if !subject.splitter.is_satisfiable(&possible, &subject.meter)? {
                        continue;
                    }
                    subject.insist_on(&exact)?;
                    if let Some(atoms) = sight.part(clash)? {
                        culprits = Some((first.label, first.edges.clone(), second.edges.clone()));
                        return Ok(Visited::Stop(atoms, CourseEnding::State));
                    }
                }
            }
            Ok(Visited::Pass)
        })?;
        Ok(course.zip(culprits).map(|(course, (label, first, second))| match label {
            None => Clash::UnforcedTau { run: course.run, edges: first },
            Some(action) => Clash::Choice {
                run: course.run,
                action: graph.actions[action.index()].clone(),
                first,
                second,
            },
        }))
    })
}

fn offers(subject: &Subject, state: &[i32]) -> Answer<Vec<Offer>> {
    let (mut offers, mut setting) = (Vec::new(), Setting::default());
    subject.graph.successors(state, None, &subject.meter, &mut |step| {
        if let (Ok(target), Some(guard)) = (step.target, subject.enabling(&step, &mut setting)?) {
            let (edges, resets, target) = (step.edges.to_vec(), step.resets.to_vec(), target.to_vec());
            subject.meter.memory(bytes(state))?;
            offers.push(Offer { label: step.label, edges, enabled: guard.to_formula(), resets, target });
        }
        Ok(())
    })?;
    subject.meter.release(offers.len() * bytes(state));
    Ok(offers)
}

fn bytes(state: &[i32]) -> usize {
    2 * size_of::<Offer>() + size_of_val(state)
}

fn can_wait(stay: &Stay) -> Formula {
    let slack = conjunction(stay.limits().map(|limit| Atom { comparison: Comparison::Less, ..limit }));
    Formula::Constant(!stay.urgent).and(slack)
}

/// Where two steps are told apart by their labels or by their results, and the values that this compares clocks with.
fn differ(first: &Offer, second: &Offer) -> (Formula, Vec<(ClockId, i64)>) {
    let value = |offer: &Offer, clock| Reset::value_of(&offer.resets, clock);
    let mut differs = Formula::Constant(first.label != second.label || first.target != second.target);
    let mut compared_with = Vec::new();
    for &Reset { clock, .. } in first.resets.iter().chain(&second.resets) {
        differs = differs.or(match (value(first, clock), value(second, clock)) {
            (Some(value), None) | (None, Some(value)) => {
                compared_with.push((clock, value));
                Formula::compare(compared(clock, Comparison::NotEqual, value))
            }
            (one, other) => Formula::Constant(one != other),
        });
    }
    if matches!(differs, Formula::Constant(_)) {
        compared_with.clear();
    }
    (differs, compared_with)
}
