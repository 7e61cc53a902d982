//! What one pass over an automaton's state space finds, whichever engine made it.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::{Answer, Automaton, EdgeRef, Fault, LocationRef, Means, NoAnswer, Outline, Run};

/// Reachability of locations and edges. A search that was cut off still reports what it reached.
#[derive(Clone)]
pub struct Survey {
    pub(crate) cut_off: Option<NoAnswer>,
    pub(crate) discrete_states: BigUint,
    /// Ranges of ticks leave the discrete states uncounted.
    pub(crate) is_counted: bool,
    pub(crate) means: Means,
    /// By process, then location: the first witness found.
    pub(crate) locations: Vec<Vec<Option<WitnessId>>>,
    /// By process, then edge: a witness that ends with the edge.
    pub(crate) edges: Vec<Vec<Option<WitnessId>>>,
    /// By process, then location; `None` where the engine did not decide it.
    pub(crate) can_accept: Vec<Vec<Option<bool>>>,
    pub(crate) accepting: Option<WitnessId>,
    /// At most one for each place in the model.
    pub(crate) faults: Vec<(Fault, WitnessId)>,
    pub(crate) witnesses: Arc<dyn Witnesses>,
}

pub(crate) type WitnessId = u32;

/// Builds runs on demand, because all of them together can be quadratic in the model.
pub(crate) trait Witnesses: Send + Sync {
    fn run(&self, id: WitnessId) -> Answer<Run>;

    /// Need not build all of a run that is longer than `max_steps`.
    fn outline(&self, id: WitnessId, _max_steps: u64) -> Answer<Outline> {
        self.run(id).map(Outline::from)
    }

    /// Whether the run is known to have the fewest visible actions.
    fn is_shortest(&self, _id: WitnessId) -> bool {
        true
    }
}

impl Survey {
    /// A survey in which nothing is reached yet.
    pub(crate) fn blank(model: &Automaton, witnesses: Arc<dyn Witnesses>) -> Survey {
        let processes = || model.processes.iter();
        Survey {
            cut_off: None,
            discrete_states: BigUint::ZERO,
            is_counted: true,
            means: Means::Offsets,
            locations: processes().map(|process| vec![None; process.locations.len()]).collect(),
            edges: processes().map(|process| vec![None; process.edges.len()]).collect(),
            can_accept: processes().map(|process| vec![None; process.locations.len()]).collect(),
            accepting: None,
            faults: Vec::new(),
            witnesses,
        }
    }

    /// Why the search stopped early, if it did.
    pub fn cut_off(&self) -> Option<&NoAnswer> {
        self.cut_off.as_ref()
    }

    /// How many states are reachable if clocks are ignored.
    pub fn discrete_states(&self) -> Answer<usize> {
        self.counted()?;
        let too_many =
            |_| NoAnswer::Unsupported(format!("there are {} discrete states", self.discrete_states));
        usize::try_from(&self.discrete_states).map_err(too_many)
    }

    /// The same number in digits. With interchangeable processes it can be too large for a `usize`.
    #[doc(hidden)]
    pub fn discrete_states_text(&self) -> Answer<String> {
        self.counted().map(|()| self.discrete_states.to_string())
    }

    fn counted(&self) -> Answer<()> {
        let uncounted = || NoAnswer::Unsupported("the discrete states were not counted".into());
        if self.is_counted { self.complete() } else { Err(uncounted()) }
    }

    #[doc(hidden)]
    pub fn means(&self) -> Means {
        self.means
    }

    /// Whether some run enters the location. A search that was cut off can only say yes.
    pub fn is_reachable(&self, at: LocationRef) -> Answer<bool> {
        self.found(self.locations[at.process.index()][at.location.index()])
    }

    /// Whether some run takes the edge. A search that was cut off can only say yes.
    pub fn can_fire(&self, at: EdgeRef) -> Answer<bool> {
        self.found(self.edges[at.process.index()][at.index as usize])
    }

    /// Whether some run through the location is accepted later, where that was decided.
    pub fn can_accept(&self, at: LocationRef) -> Option<bool> {
        self.can_accept[at.process.index()][at.location.index()]
    }

    /// Whether no word is accepted. A search that was cut off can only say no.
    pub fn is_empty(&self) -> Answer<bool> {
        self.found(self.accepting).map(|found| !found)
    }

    /// A run that ends in the location, if one was found and can be written out.
    pub fn run_to_location(&self, at: LocationRef) -> Option<Run> {
        self.run(self.locations[at.process.index()][at.location.index()])
    }

    /// Whether [`run_to_location`](Self::run_to_location) gives a run that is known to have the fewest
    /// visible actions. On a large timed automaton the search may have given that up for speed.
    pub fn has_shortest_run_to(&self, at: LocationRef) -> bool {
        self.locations[at.process.index()][at.location.index()]
            .is_some_and(|id| self.witnesses.is_shortest(id))
    }

    /// Likewise for the [`accepted_run`](Self::accepted_run).
    #[doc(hidden)]
    pub fn has_shortest_accepted_run(&self) -> bool {
        self.accepting.is_some_and(|id| self.witnesses.is_shortest(id))
    }

    /// A run whose last step takes the edge, if one was found and can be written out. There may be shorter ones.
    pub fn run_through_edge(&self, at: EdgeRef) -> Option<Run> {
        self.run(self.edges[at.process.index()][at.index as usize])
    }

    /// A run to an accepting state, if one was found and can be written out. There may be shorter ones.
    pub fn accepted_run(&self) -> Option<Run> {
        self.run(self.accepting)
    }

    /// Steps that go wrong, each with a run that ends in it. Such a step has no successor.
    pub fn faults(&self) -> impl Iterator<Item = (&Fault, Option<Run>)> {
        self.faults.iter().map(|(fault, id)| (fault, self.run(Some(*id))))
    }

    /// The [`faults`](Self::faults), each with a way to build its run only if that is wanted. A run of more steps
    /// than that is given may come in outline.
    #[doc(hidden)]
    pub fn lazy_faults(&self) -> impl Iterator<Item = (&Fault, impl Fn(u64) -> Option<Outline>)> {
        self.faults.iter().map(|(fault, id)| (fault, |max_steps| self.witnesses.outline(*id, max_steps).ok()))
    }

    fn run(&self, id: Option<WitnessId>) -> Option<Run> {
        self.witnesses.run(id?).ok()
    }

    fn complete(&self) -> Answer<()> {
        self.cut_off.clone().map_or(Ok(()), Err)
    }

    fn found(&self, witness: Option<WitnessId>) -> Answer<bool> {
        if witness.is_some() { Ok(true) } else { self.complete().map(|()| false) }
    }
}

impl fmt::Debug for Survey {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Survey").field("cut_off", &self.cut_off).finish_non_exhaustive()
    }
}
