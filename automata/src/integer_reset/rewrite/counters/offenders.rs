//! What keeps an automaton from being integer-reset, gathered from checks of its promise.

use std::collections::BTreeSet;

use super::{Side, ends, stops_time};
use crate::{
    Answer, Automaton, ClockId, Duty, EdgeRef, Finding, LocationRef, NoAnswer, Promise, Roles, UnpinnedEdge,
};

#[derive(Clone, Default, PartialEq)]
pub(super) struct Offenders {
    pub(super) clocks: BTreeSet<ClockId>,
    /// Urgent and committed locations that are entered between integers.
    pub(super) locations: BTreeSet<LocationRef>,
    /// Edges that may fire on a tick only.
    pub(super) edges: BTreeSet<EdgeRef>,
    pub(super) urgent_syncs: bool,
}

impl Offenders {
    /// Adds those of an approximation whose promise is broken or cut off. Fails if there are no more to add.
    pub(super) fn add(&mut self, source: &Automaton, promise: &Promise, side: Side) -> Answer<()> {
        let (known, roles) = (self.clone(), Roles::new(source));
        let is_blamed =
            |it: &&UnpinnedEdge| promise.kept.is_err() || matches!(it.finding, Finding::Breaks(_));
        let offences: Vec<&UnpinnedEdge> =
            promise.edges.iter().filter(is_blamed).filter(|it| has_edge(source, it.edge)).collect();
        offences.iter().try_for_each(|offence| self.blame(source, &roles, offence, side))?;
        self.urgent_syncs |= *self == known && side == Side::Over;
        if *self != known {
            return Ok(());
        }
        promise.kept.clone()?;
        let edge = offences.first().map(|it| format!("`{}`", source.display_edge(it.edge)));
        Err(NoAnswer::Unsupported(format!(
            "{} can enable an urgent sync between two ticks, and cannot be made to wait for one, since it is an \
             optional participant or in an urgent sync itself",
            edge.as_deref().unwrap_or("a step")
        )))
    }

    fn blame(&mut self, source: &Automaton, roles: &Roles, offence: &UnpinnedEdge, side: Side) -> Answer<()> {
        let edge = source.edge(offence.edge);
        let run = if let Finding::Breaks(run) = &offence.finding { Some(run) } else { None };
        let stopwatch = match offence.duty {
            Duty::Starts(clock) | Duty::Stops(clock) => Some(clock),
            Duty::Reset(_) => {
                edge.resets.iter().copied().find(|clock| source.clocks[clock.index()].stopwatch)
            }
            Duty::Urgency => None,
        };
        if let Some(stopwatch) = stopwatch {
            let (name, edge) = (source.clock_name(stopwatch), source.display_edge(offence.edge));
            let reason = format!(
                "the stopwatch `{name}` can change between two ticks on `{edge}`, and such errors add up without bound"
            );
            return run.map_or(Ok(()), |_| Err(NoAnswer::Unsupported(reason)));
        }
        // A stricter guard would let an optional participant stay out, which the source does not allow.
        let can_wait = |at: &EdgeRef| {
            let role = has_edge(source, *at).then(|| roles.of(at.process, source.edge(*at).label));
            role.is_some_and(|role| !role.optional && !role.urgent)
        };
        let target = ends(offence.edge, edge)[1];
        match (offence.duty, side) {
            (Duty::Reset(_), _) => self.clocks.extend(&edge.resets),
            (_, Side::Under) if can_wait(&offence.edge) => _ = self.edges.insert(offence.edge),
            _ if stops_time(source.location(target)) && self.locations.insert(target) => {}
            (_, Side::Over) => self.urgent_syncs |= !stops_time(source.location(target)),
            (_, Side::Under) => {
                let partners = run.and_then(|run| run.steps.last()).into_iter().flat_map(|step| &step.edges);
                self.edges.extend(partners.copied().find(can_wait));
            }
        }
        Ok(())
    }
}

/// False for an edge that the approximation has added.
fn has_edge(source: &Automaton, at: EdgeRef) -> bool {
    source.processes.get(at.process.index()).is_some_and(|process| (at.index as usize) < process.edges.len())
}
