//! A search with covering, which shows each of its nodes to a visitor.

use super::subject::Meeting;
use super::watch::{AtAFault, Watch, inner};
use crate::budget::Meter;
use crate::network::{Atom, Formula, Guard};
use crate::zones::bound::{Bound, with_narrowest};
use crate::zones::build::SystemGraph;
use crate::zones::frame::Frame;
use crate::zones::graph::Stay;
use crate::zones::search::{Event, Order, ZoneSearch};
use crate::zones::zone::Zone;
use crate::{Answer, ClockId, ClockRange, Course, CourseEnding, Expr, Limit, NoAnswer, Run};

/// A node's zone, whatever the width of its entries.
pub(super) trait Sight {
    fn stay(&self) -> &Stay;

    /// The convex parts of the zone that meet the formula: the atoms that select each, and the range of
    /// `clock` in it. Without a clock the range is that of the constant 0.
    fn parts(&self, formula: Formula, clock: Option<ClockId>) -> Answer<Vec<(Vec<Atom>, ClockRange)>>;
}

impl dyn Sight + '_ {
    pub(super) fn part(&self, formula: Formula) -> Answer<Option<Vec<Atom>>> {
        Ok(self.parts(formula, None)?.into_iter().next().map(|(atoms, _)| atoms))
    }

    /// Where the condition holds; an error if it has no value somewhere in the zone.
    pub(super) fn resolve(&self, watch: &Watch, condition: &Expr, state: &[i32]) -> Answer<Formula> {
        let Meeting { holds, fault } = watch.subject.meeting(condition, inner(state))?;
        match fault {
            Some((when, reason)) => self.part(when)?.map_or(Ok(holds), |_| Err(reason)),
            None => Ok(holds),
        }
    }
}

pub(super) struct ZoneSight<'z, B> {
    pub(super) frame: &'z Frame<B>,
    pub(super) zone: &'z Zone<B>,
    pub(super) graph: &'z SystemGraph<'z>,
}

impl<B: Bound> Sight for ZoneSight<'_, B> {
    fn stay(&self) -> &Stay {
        &self.frame.setting.stay
    }

    fn parts(&self, formula: Formula, clock: Option<ClockId>) -> Answer<Vec<(Vec<Atom>, ClockRange)>> {
        let Some(guard) = Guard::of(formula) else { return Ok(Vec::new()) };
        let position = clock.map_or(0, |clock| self.frame.position(clock));
        let unit = self.graph.extent.divisor.max(1);
        let limit = |bound: B, sign: i64| Limit {
            value: (bound.constant() as i64).saturating_mul(sign * unit),
            reached: !bound.is_strict(),
        };
        let range = |zone: &Zone<B>| ClockRange {
            least: limit(zone.get(0, position), -1),
            most: Some(zone.get(position, 0)).filter(|&most| most != B::INFINITE).map(|most| limit(most, 1)),
        };
        let pieces = self.frame.pieces(self.zone, &guard, &self.graph.meter)?;
        Ok(pieces.into_iter().map(|piece| (piece.atoms, range(&piece.zone))).collect())
    }
}

/// What a visitor makes of a node. The atoms say where in its zone the course is to end.
pub(super) enum Visited {
    Pass,
    /// The best so far.
    Note(Vec<Atom>),
    Stop(Vec<Atom>, CourseEnding),
    /// Ends the search without a result.
    Abandon,
}

pub(super) type Visitor<'v> = dyn FnMut(&[i32], &dyn Sight) -> Answer<Visited> + 'v;

/// Gives the course to where the visitor stopped, or else to what it noted last. Unless it stopped or abandoned
/// the search, a fault on any run is an error, where the plan says that what lies beyond that is in doubt.
pub(super) fn scan(watch: &Watch, graph: &SystemGraph, visit: &mut Visitor) -> Answer<Option<Course>> {
    with_narrowest!(graph.extent, scan_with(watch, graph, visit))
}

fn scan_with<B: Bound>(watch: &Watch, graph: &SystemGraph, visit: &mut Visitor) -> Answer<Option<Course>> {
    let subject = watch.subject;
    let mut search = ZoneSearch::<B>::new(graph, Order::ShortestWhileCheap);
    let (mut doubt, mut found): (Option<NoAnswer>, _) = (None, None);
    let note = |doubt: &mut Option<NoAnswer>, event: &mut Event| {
        if let (Err(fault), None) = (event.outcome, &doubt) {
            *doubt = Some(subject.went_wrong(fault));
        }
        Ok(())
    };
    search.start(|event| note(&mut doubt, event))?;
    doubt = doubt
        .or(subject.offsets.as_ref().and_then(|offsets| Some(subject.went_wrong(offsets.initial_fault()?))));
    while let Some(node) = search.advance()? {
        let (state, frame, zone) = search.zone()?;
        let sight: &dyn Sight = &ZoneSight { frame, zone, graph };
        if let Some(condition) = watch.condition_at_risk(state) {
            sight.resolve(watch, condition, state)?;
        }
        match visit(state, sight)? {
            Visited::Pass => {}
            Visited::Note(atoms) => found = Some((node, atoms, CourseEnding::State)),
            Visited::Stop(atoms, ending) => {
                (found, doubt) = (Some((node, atoms, ending)), None);
                break;
            }
            Visited::Abandon => return Ok(None),
        }
        search.expand(node, |event| note(&mut doubt, event))?;
    }
    doubt.filter(|_| watch.plan.at_a_fault == AtAFault::Doubt).map_or(Ok(()), Err)?;
    let Some((node, atoms, ending)) = found else { return Ok(None) };
    let root = std::iter::successors(Some(node), |&node| Some(search.link(node).from?.0)).last();
    let (end, mut start) = (search.link(node), Vec::new());
    search.unpack(root.unwrap_or(node), &mut start);
    let meter: &Meter = &graph.meter;
    let run = search.into_paths(vec![end]).run(0, &atoms, meter)?;
    Ok(Some(course(watch, &start, run, ending)))
}

/// Takes the observer's step out of a run of the watch. A loop's index counts it, and it lies before the loop.
pub(super) fn course(watch: &Watch, start: &[i32], mut run: Run, ending: CourseEnding) -> Course {
    let index = run.steps.iter().position(|step| step.edges.is_empty());
    let trigger = index.map(|index| (index, run.steps.remove(index).time));
    let ending = match ending {
        CourseEnding::Loop(from) => CourseEnding::Loop(from - 1),
        CourseEnding::Zeno(from) => CourseEnding::Zeno(from - 1),
        other => other,
    };
    let trigger = trigger.filter(|_| watch.plan.trigger.is_some());
    Course { start: watch.subject.places(inner(start)), run, trigger, ending }
}
