//! Random networks of processes that are alike, or nearly so, and that share much or little.

use fastrand::Rng;
use irta_automata::Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
use irta_automata::*;

/// Holds 0 or the identity of a member, which counts from 1.
pub(crate) const OWNER: IntId = IntId(0);
/// Indexed by identities.
pub(crate) const FLAGS: IntId = IntId(1);
const COUNTER: IntId = IntId(2);
/// Each member has one more variable, from this one on.
const FIRST_OWN: usize = 3;
const ACTIONS: [&str; 5] = ["work", "send", "receive", "shout", "meet"];
const LOCATIONS: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct Crowd {
    pub(crate) members: usize,
    /// Without it, each member is drawn on its own.
    alike: bool,
    shares: bool,
    /// A member's own variable holds an identity.
    remembers: bool,
    urgency: bool,
    faults: bool,
    /// Which of `send` and `receive`, `shout`, `meet` and the hub's channels are in use.
    syncs: [bool; 4],
}

fn compare(comparison: Comparison, left: Expr, right: Expr) -> Expr {
    Expr::Compare(comparison, left.into(), right.into())
}

fn number(value: usize) -> Expr {
    Expr::Int(value as i64)
}

fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

impl Crowd {
    pub(crate) fn symmetric(rng: &mut Rng) -> Crowd {
        Crowd { alike: true, shares: rng.u8(..4) > 0, ..Crowd::independent(rng) }
    }

    pub(crate) fn independent(rng: &mut Rng) -> Crowd {
        Crowd {
            members: pick(rng, &[2, 2, 3, 3, 4]),
            alike: rng.u8(..3) == 0,
            shares: rng.u8(..8) == 0,
            remembers: rng.u8(..4) == 0,
            urgency: rng.u8(..3) == 0,
            faults: rng.u8(..8) == 0,
            syncs: [3, 5, 4, 2].map(|odds| rng.u8(..odds) == 0),
        }
    }

    pub(crate) fn network(self, rng: &mut Rng) -> Automaton {
        let int = |name: &str, max: usize, cells| IntVariable {
            name: name.to_owned(),
            is_array: cells > 1,
            max: max as i32,
            initial: vec![0; cells],
            ..IntVariable::default()
        };
        let (ids, own) = (1..=self.members, if self.remembers && self.shares { self.members } else { 1 });
        let mut ints =
            vec![int("owner", self.members, 1), int("flags", 1, self.members + 1), int("counter", 1, 1)];
        ints.extend(ids.clone().map(|id| int(&format!("own{id}"), own, 1)));
        let seed = rng.u64(..);
        let member =
            |id| self.member(id, &mut Rng::with_seed(if self.alike { seed } else { seed ^ id as u64 }));
        let mut processes = Vec::from_iter(ids.clone().map(member));
        processes.extend(self.syncs[3].then(|| self.hub(rng)));
        let clock = |id| Clock { name: format!("x{id}"), ..Clock::default() };
        Automaton {
            name: "Crowd".to_owned(),
            timed: true,
            clocks: (0..=self.members).map(clock).collect(),
            ints,
            actions: ACTIONS
                .map(str::to_owned)
                .into_iter()
                .chain(ids.map(|id| format!("call{id}")))
                .collect(),
            processes,
            syncs: self.syncs(rng),
            ..Automaton::default()
        }
    }

    fn call(id: usize) -> usize {
        ACTIONS.len() + id - 1
    }

    fn syncs(self, rng: &mut Rng) -> Vec<Synchronisation> {
        let member = |id: usize, action, optional| Participant {
            process: ProcessId::new(id - 1),
            action: ActionId::new(action),
            optional,
        };
        let (mut syncs, is_silent) = (Vec::new(), rng.u8(..4) == 0);
        let mut add = |kind: usize, label, participants| {
            let label = (!is_silent).then_some(ActionId::new(label));
            syncs.extend(self.syncs[kind].then_some(Synchronisation { label, urgent: false, participants }));
        };
        for id in 1..=self.members {
            let others = || (1..=self.members).filter(move |&other| other != id);
            others().for_each(|other| add(0, 1, vec![member(id, 1, false), member(other, 2, false)]));
            add(
                1,
                3,
                [member(id, 3, false)].into_iter().chain(others().map(|it| member(it, 2, true))).collect(),
            );
            let call = Crowd::call(id);
            add(3, call, vec![member(id, call, false), member(self.members + 1, call, false)]);
        }
        add(2, 4, (1..=self.members).map(|id| member(id, 4, false)).collect());
        syncs
    }

    fn location(self, index: usize, clock: ClockId, rng: &mut Rng) -> Location {
        let (hurried, committed) =
            (self.urgency && rng.u8(..if index == 0 { 12 } else { 3 }) == 0, rng.bool());
        let limit = Expr::clock(clock, pick(rng, &[AtMost, AtMost, AtMost, Less]), rng.i64(1..=2));
        Location {
            name: format!("L{index}"),
            initial: index == 0 || rng.u8(..12) == 0,
            accepting: rng.bool(),
            urgent: hurried && !committed,
            committed: hurried && committed,
            invariant: if rng.u8(..5) < 2 { limit } else { Expr::Bool(true) },
            ..Location::default()
        }
    }

    fn bare_edge(index: usize, clock: ClockId, rng: &mut Rng) -> Edge {
        let [source, target] =
            if index < LOCATIONS { [index, index + 1] } else { [rng.usize(..3), rng.usize(..3)] };
        let test =
            Expr::clock(clock, pick(rng, &[Less, AtMost, Equal, AtLeast, AtLeast, Greater]), rng.i64(1..=2));
        Edge {
            source: LocationId::new(source),
            target: LocationId::new(target % LOCATIONS),
            guard: if rng.bool() { test } else { Expr::Bool(true) },
            resets: Vec::from_iter(rng.bool().then_some(clock)),
            ..Edge::default()
        }
    }

    fn member(self, id: usize, rng: &mut Rng) -> Process {
        let locations = (0..LOCATIONS).map(|index| self.location(index, ClockId::new(id), rng)).collect();
        let mut actions = vec![None, Some(0), Some(0)];
        let synchronised =
            [(0, 1), (0, 2), (1, 2), (1, 3), (2, 4), (3, Crowd::call(id)), (3, Crowd::call(id))];
        actions.extend(synchronised.into_iter().filter(|it| self.syncs[it.0]).map(|it| Some(it.1)));
        let edge = |index| {
            let mut edge = Crowd::bare_edge(index, ClockId::new(id), rng);
            edge.label = pick(rng, &actions).map(ActionId::new);
            let test = (rng.u8(..3) == 0).then(|| self.test(id, rng));
            edge.guard = Expr::all([edge.guard].into_iter().chain(test));
            edge.updates.extend(rng.bool().then(|| self.update(id, rng)));
            edge
        };
        let edges = (0..LOCATIONS + 2).map(edge).collect();
        Process { name: Some(format!("P{id}")), locations, edges }
    }

    fn hub(self, rng: &mut Rng) -> Process {
        let locations = (0..LOCATIONS).map(|index| self.location(index, ClockId(0), rng)).collect();
        let mut edges = Vec::new();
        for index in 0..LOCATIONS {
            let (bare, kind) = (Crowd::bare_edge(index, ClockId(0), rng), rng.u8(..4));
            edges.extend((1..=if kind == 0 { 1 } else { self.members }).map(|id| {
                let mut edge =
                    Edge { label: (kind > 0).then(|| ActionId::new(Crowd::call(id))), ..bare.clone() };
                let claim = Update { variable: OWNER, index: None, value: number(id) };
                edge.updates.extend((kind == 1 && self.shares).then_some(claim));
                edge
            }));
        }
        Process { name: Some("Hub".to_owned()), locations, edges }
    }

    /// A condition on integers, as the member with this identity writes it.
    fn test(self, id: usize, rng: &mut Rng) -> Expr {
        let (own, owner) = (Expr::Variable(IntId::new(FIRST_OWN + id - 1)), Expr::Variable(OWNER));
        let (sign, flag) =
            (pick(rng, &[Equal, Equal, NotEqual]), |index: Expr| Expr::Element(FLAGS, index.into()));
        let others = (1..=self.members).filter(|&other| other != id);
        match rng.u8(..if self.shares { 16 } else { 1 }) {
            0 | 1 => compare(sign, own, number(0)),
            2..=4 => compare(sign, owner, number(id)),
            5 | 6 => compare(sign, owner, number(0)),
            7 | 8 => compare(sign, flag(owner), number(0)),
            9 | 10 => Expr::all(others.map(|other| compare(Equal, flag(number(other)), number(0)))),
            11 => compare(sign, Expr::Variable(COUNTER), number(0)),
            12 => Expr::clock(ClockId(0), AtLeast, 1),
            13 if self.remembers => compare(sign, own, owner),
            13 => {
                let (clock, bound) = (ClockId::new(id), Box::new(number(0)));
                Expr::Clock(ClockTest { clock, minus: Some(ClockId(0)), comparison: Less, bound })
            }
            // These two look the same in each member, and yet tell them apart.
            14 => compare(Less, owner, number(id)),
            _ => compare(Equal, flag(number(id % self.members + 1)), number(0)),
        }
    }

    fn update(self, id: usize, rng: &mut Rng) -> Update {
        let (own, set) =
            (IntId::new(FIRST_OWN + id - 1), |variable, value| Update { variable, index: None, value });
        let flip = |variable| match self.faults {
            true => Expr::Arithmetic(Arithmetic::Add, Expr::Variable(variable).into(), number(1).into()),
            false => Expr::Not(Expr::Variable(variable).into()),
        };
        match rng.u8(..if self.shares { 9 } else { 1 }) {
            0 | 1 if self.remembers && self.shares => set(own, Expr::Variable(OWNER)),
            0 | 1 => set(own, flip(own)),
            2..=4 => set(OWNER, number(id)),
            5 => set(OWNER, number(0)),
            6 => Update { variable: FLAGS, index: Some(number(id)), value: number(rng.usize(..2)) },
            7 => {
                Update { variable: FLAGS, index: Some(Expr::Variable(OWNER)), value: number(rng.usize(..2)) }
            }
            _ => set(COUNTER, flip(COUNTER)),
        }
    }

    /// Makes one member differ from the others in one detail.
    pub(crate) fn spoil(self, model: &mut Automaton, rng: &mut Rng) {
        let id = rng.usize(1..=self.members);
        let Process { locations, edges, .. } = &mut model.processes[id - 1];
        let (location, edge) = (&mut locations[rng.usize(..LOCATIONS)], &mut edges[rng.usize(..LOCATIONS)]);
        match rng.u8(..10) {
            0 => location.accepting ^= true,
            1 => location.urgent ^= true,
            2 => location.invariant = Expr::clock(ClockId::new(id), AtMost, 1),
            3 => edge.resets = vec![ClockId::new(id - 1)],
            4 => edge.guard = self.test(id, rng),
            5 => edge.updates = vec![self.update(id, rng)],
            6 => edge.label = None,
            7 => model.ints[OWNER.index()].initial = vec![id as i32],
            8 => model.ints[OWNER.index()].max -= 1,
            _ => model.ints[FLAGS.index()].initial[id] = 1,
        }
    }

    /// About any members, or about certain ones.
    pub(crate) fn condition(self, rng: &mut Rng) -> Expr {
        let (seed, kind) = (rng.u64(..), rng.u8(..5));
        let about = |id: usize, role: u64| {
            let rng = &mut Rng::with_seed(seed ^ role);
            let mut parts = vec![Expr::At(LocationRef::new(id - 1, rng.usize(..LOCATIONS)))];
            let test = Expr::clock(ClockId::new(id), pick(rng, &[Less, Equal, Greater]), rng.i64(1..=2));
            parts.extend(rng.bool().then_some(test));
            parts.extend((rng.u8(..4) == 0).then(|| self.test(id, rng)));
            Expr::all(parts)
        };
        let ids = || 1..=self.members;
        let pairs =
            ids().flat_map(|id| ids().filter(move |&other| other != id).map(move |other| (id, other)));
        match kind {
            0 => about(1, 0),
            1 => Expr::all([about(1, 0), about(2, 1)]),
            2 => Expr::all(ids().map(|id| about(id, 0))),
            _ => Expr::any(pairs.map(|(id, other)| Expr::all([about(id, 0), about(other, 1)]))),
        }
    }
}
