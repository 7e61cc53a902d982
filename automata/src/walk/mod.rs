//! Looking for a condition along single runs, beside a search of all states.
//!
//! A walk follows one run with exact clock values and never enters a state twice. What it finds is a run of the
//! model, whether or not that keeps the promise; that it finds nothing shows nothing. The first walk is greedy:
//! of the steps that lead no further from the goal, it takes the earliest, and so misses no deadline of any process.
//! Later walks choose at random, from a fixed seed.

mod distance;
mod position;

use std::hash::BuildHasher;

use distance::Distance;
use fastrand::Rng;
use position::{Options, Position};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::budget::Meter;
use crate::integer_reset::machine::{Half, Span};
use crate::interner::Interner;
use crate::model::routines::ModelRef;
use crate::network::Network;
use crate::outline::Outliner;
use crate::{Answer, Budget, EdgeRef, Expr, Label, Outline};

/// The lengths of random walks are this times 1, 2, 1, 4, 1, 2, 1, 8 and so on.
const SHORTEST_WALK: usize = 128;
/// A step of the path and its fingerprint, while their tables grow.
const STEP_BYTES: usize = 48;

/// Three keys, of which less is better, and the index of an option.
type Rank = (u64, u64, u64, usize);

pub(crate) struct Walker<'w> {
    network: Network<'w>,
    condition: &'w Expr,
    /// By action: its name, unless it is hidden.
    names: Vec<Option<&'w String>>,
    distance: Distance<'w>,
    /// By clock, the value in half steps past which no test tells two apart.
    ceilings: Vec<i64>,
    starts: Vec<Vec<i32>>,
    meter: Meter<'w>,
    rng: Rng,
    walks: usize,
    style: Style,
    has_dodged: bool,
    /// `None` between two walks.
    position: Option<Position>,
    /// Each step's time, action and edges.
    path: Vec<(Half, Label, u32)>,
    steps: Interner<EdgeRef>,
    /// Fingerprints of the path's states. Two that collide only cost the walk a choice.
    visited: FxHashSet<u64>,
    buffers: (Options, Position, Vec<Rank>),
}

#[derive(Clone, Copy)]
struct Style {
    /// Of sixteen steps, how many ignore the distance to the goal, and how many wait longer than they must.
    aimless: u8,
    late: u8,
    max_steps: usize,
}

impl<'w> Walker<'w> {
    /// `hidden` is sorted. Each step counts as a state of the budget.
    pub(crate) fn new(
        model: ModelRef<'w>,
        hidden: &[String],
        condition: &'w Expr,
        budget: &Budget<'w>,
    ) -> Answer<Self> {
        let (network, meter) = (Network::new(model), Meter::new(budget));
        let ceilings = model.ceilings_with(std::slice::from_ref(condition));
        let visible = |name| hidden.binary_search(name).is_err().then_some(name);
        Ok(Walker {
            condition,
            names: model.automaton.actions.iter().map(visible).collect(),
            distance: Distance::new(&model, condition, &meter)?,
            ceilings: ceilings.iter().map(|ceiling| ceiling.map_or(0, |ceiling| 2 * ceiling + 1)).collect(),
            starts: network.initial_states(&meter)?,
            network,
            meter,
            rng: Rng::with_seed(0),
            walks: 0,
            style: Style { aimless: 0, late: 0, max_steps: usize::MAX },
            has_dodged: false,
            position: None,
            path: Vec::new(),
            steps: Interner::default(),
            visited: FxHashSet::default(),
            buffers: Default::default(),
        })
    }

    /// Whether the first walk is still under way, and its best step has always led to a new state.
    pub(crate) fn is_on_course(&self) -> bool {
        self.walks <= 1 && !self.has_dodged
    }

    /// Takes one step, and returns the run if it meets the condition.
    pub(crate) fn advance(&mut self, max_steps: u64) -> Answer<Option<Outline>> {
        self.meter.state(0)?;
        let Some(mut position) = self.position.take().or_else(|| self.start()) else { return Ok(None) };
        let holds = self.network.layout.resolve(self.condition, &position.discrete).holds;
        if let Some(delays) = position.meeting(&holds) {
            return Ok(Some(self.outline(position.now + position.earliest(delays), max_steps)));
        }
        if self.path.len() < self.style.max_steps && self.step(&mut position)? {
            self.position = Some(position);
        } else {
            self.has_dodged = true;
        }
        Ok(None)
    }

    fn start(&mut self) -> Option<Position> {
        if self.walks > 0 {
            let mut odds = || [0, 1, 4, 16][self.rng.usize(..4)];
            let max_steps = SHORTEST_WALK << self.walks.trailing_zeros().min(12);
            self.style = Style { aimless: odds(), late: odds(), max_steps };
        }
        self.meter.release(STEP_BYTES * self.path.len());
        (self.path, self.visited) = Default::default();
        self.walks += 1;
        Position::start(&self.network, self.starts.get((self.walks - 1).checked_rem(self.starts.len())?)?)
    }

    /// Moves the position on by its best step to a new state. Returns false if there is none.
    fn step(&mut self, position: &mut Position) -> Answer<bool> {
        let Walker { network, distance, ceilings, meter, rng, style, buffers, .. } = self;
        let (options, next, ranking) = buffers;
        position.options(network, options, meter)?;
        meter.work((1 + options.list.len()) * distance.cost)?;
        let (is_greedy, is_aimless, is_late) =
            (self.walks == 1, rng.u8(..16) < style.aimless, rng.u8(..16) < style.late);
        let here = distance.from(&position.discrete, &network.layout);
        ranking.clear();
        for (index, choice) in options.list.iter().enumerate() {
            let target = options.target(choice);
            let there = if is_aimless || *target == position.discrete {
                here
            } else {
                distance.from(target, &network.layout)
            };
            ranking.push(match is_greedy {
                true => (u64::from(there > here), choice.delays.first, there, index),
                false => (there, rng.u64(..), 0, index),
            });
        }
        while let Some(best) = (0..ranking.len()).min_by_key(|&rank| ranking[rank]) {
            meter.work(1 + (ranking.len() + ceilings.len()) / 8)?;
            let choice = &options.list[ranking.swap_remove(best).3];
            let pick = |delays: Span| {
                let longest = ceilings.iter().max().map_or(0, |&ceiling| ceiling as Half);
                let last = delays.last.min(delays.first + longest);
                match is_late {
                    true if rng.bool() => last,
                    true => position.earliest(Span { first: rng.u64(delays.first..=last), last }),
                    false => position.earliest(delays),
                }
            };
            if !position.step(network, (options, choice), pick, next) {
                continue;
            }
            if !self.visited.insert(fingerprint(next, ceilings)) {
                self.has_dodged = true;
                continue;
            }
            let (edges, is_new) = self.steps.intern(options.edges(choice));
            meter.memory(STEP_BYTES + if is_new { Interner::bytes(options.edges(choice)) } else { 0 })?;
            self.path.push((next.now, choice.label, edges));
            std::mem::swap(position, next);
            return Ok(true);
        }
        Ok(false)
    }

    fn outline(&self, end: Half, max_steps: u64) -> Outline {
        let name = |label: Label| self.names[label?.index()];
        let visible = self.path.iter().filter(|step| name(step.1).is_some()).count();
        let mut outliner = Outliner::new(self.path.len() as u64, visible as u64, max_steps);
        for &(time, label, edges) in &self.path {
            outliner.push(time.into(), name(label), self.steps.get(edges));
        }
        outliner.finish(end.into())
    }
}

fn fingerprint(position: &Position, ceilings: &[i64]) -> u64 {
    let clipped = position.clocks.iter().zip(ceilings).map(|(value, ceiling)| *value.min(ceiling) as u64);
    clipped
        .fold(FxBuildHasher.hash_one(&position.discrete), |hash, value| FxBuildHasher.hash_one(hash ^ value))
}
