//! A machine's configurations as a finite automaton without silent moves.
//!
//! All constants are multiples of a unit, so time passes in cells: an instant, then the open stretch
//! up to the next unit. Rebasing at each unit leaves two nodes for each state, one for each kind of cell.

use rustc_hash::FxHashMap;

use super::{Fuel, Keeps};
use crate::Answer;
use crate::integer_reset::machine::{Cached, Half, Span, State, TAU};

pub(super) type Node = u32;

/// What an arc reads: the end of a cell, or an action.
pub(super) type Letter = u32;

/// Has no arcs. An action after which the machine accepts has an extra arc here, with a letter of
/// its own, so that nodes are compared by their arcs alone.
pub(super) const SINK: Node = 0;

pub(super) struct Configurations {
    /// The node of each state at `n = 0`. The next node is the stretch after it.
    pub(super) instants: FxHashMap<State, Node>,
    /// Where waiting alone leads, or the sink.
    pub(super) later: Vec<Node>,
    /// Whether delays and silent moves lead to acceptance.
    pub(super) accepts: Vec<bool>,
    /// Sorted. Silent moves may come first, and no arc leads to a node that adds nothing to what is kept.
    pub(super) arcs: Vec<Vec<(Letter, Node)>>,
}

impl Configurations {
    /// `None` if the fuel runs out, or a move does not fit the unit, which is in half steps.
    pub(super) fn of(
        machine: &mut Cached,
        unit: Half,
        keeps: Keeps,
        fuel: &mut Fuel,
    ) -> Answer<Option<Configurations>> {
        let mut steps = Steps::new();
        for state in machine.machine.initial()? {
            steps.instant(state);
        }
        let mut expanded = 0;
        while let Some(&state) = steps.states.get(expanded) {
            expanded += 1;
            if !steps.expand(machine, state, unit, fuel)? {
                return Ok(None);
            }
        }
        steps.without_silence(keeps, fuel)
    }
}

/// The single steps between nodes.
struct Steps {
    states: Vec<State>,
    instants: FxHashMap<State, Node>,
    later: Vec<Node>,
    accepting: Vec<bool>,
    /// By action, which may be silent.
    moves: Vec<Vec<(u32, Node)>>,
}

/// What a node costs in fuel, mostly for computing its state's row.
const NODE_COST: usize = 1000;

impl Steps {
    fn new() -> Steps {
        let (states, instants) = Default::default();
        Steps { states, instants, later: vec![SINK], accepting: vec![false], moves: vec![Vec::new()] }
    }

    fn instant(&mut self, state: State) -> Node {
        *self.instants.entry(state).or_insert_with(|| {
            self.states.push(state);
            2 * self.states.len() as Node - 1
        })
    }

    fn expand(&mut self, machine: &mut Cached, state: State, unit: Half, fuel: &mut Fuel) -> Answer<bool> {
        let (instant, accepting) = (self.instant(state), machine.is_accepting(state));
        let row = machine.row(state)?;
        let (limit, cost) = (row.limit, 2 * NODE_COST + 64 * row.moves.len());
        let stretch = Span { first: 1, last: unit - 1 };
        let splits_the_stretch = |span: Span| span.meet(stretch).is_some_and(|part| part != stretch);
        if splits_the_stretch(Span::until(limit))
            || row.moves.iter().any(|step| splits_the_stretch(step.span))
        {
            return Ok(false);
        }
        for cell in 0..2 {
            let enabled = row.moves.iter().filter(|step| step.span.contains(cell.into()));
            let moves = enabled.map(|step| (step.action, self.instant(step.target) + cell)).collect();
            self.moves.push(moves);
            self.accepting.push(accepting);
        }
        self.later.push(if limit > 0 { instant + 1 } else { SINK });
        let next = if limit >= unit { self.instant(machine.machine.rebase(state, unit)?) } else { SINK };
        self.later.push(next);
        fuel.spend(cost)
    }

    fn without_silence(self, keeps: Keeps, fuel: &mut Fuel) -> Answer<Option<Configurations>> {
        let mut accepts = self.accepting.clone();
        self.mark_sources(&mut accepts, |action| action == TAU);
        let accepts_after_action = |moves: &Vec<(u32, Node)>| {
            moves.iter().any(|&(action, target)| action != TAU && accepts[target as usize])
        };
        let mut reads: Vec<bool> = self.moves.iter().map(accepts_after_action).collect();
        match keeps {
            Keeps::Language => self.mark_sources(&mut reads, |_| true),
            Keeps::Runs => reads[SINK as usize + 1..].fill(true),
        }

        let (mut arcs, mut visitor) = (Vec::new(), vec![usize::MAX; reads.len()]);
        for node in 0..reads.len() {
            let (mut own, mut stack, mut work) = (Vec::new(), vec![node], 0);
            // Nodes are only compared within one kind of cell, which this letter tells apart.
            let wait = node as Letter % 2;
            while let Some(source) = stack.pop() {
                if !reads[source] || std::mem::replace(&mut visitor[source], node) == node {
                    continue;
                }
                work += 1 + self.moves[source].len();
                let useful = |letter, target: Node| reads[target as usize].then_some((letter, target));
                own.extend(useful(wait, self.later[source]));
                for &(action, target) in &self.moves[source] {
                    if action == TAU {
                        stack.push(target as usize);
                    } else {
                        own.extend(useful(2 + 2 * action, target));
                        own.extend(accepts[target as usize].then_some((3 + 2 * action, SINK)));
                    }
                }
            }
            own.sort_unstable();
            own.dedup();
            own.shrink_to_fit();
            arcs.push(own);
            if !fuel.spend(16 * work)? {
                return Ok(None);
            }
        }
        Ok(Some(Configurations { instants: self.instants, later: self.later, accepts, arcs }))
    }

    /// Also marks the nodes from which waiting and the chosen actions lead to a marked one.
    fn mark_sources(&self, marked: &mut [bool], is_chosen: impl Fn(u32) -> bool) {
        let mut sources = vec![Vec::new(); marked.len()];
        for (source, moves) in self.moves.iter().enumerate() {
            let targets = moves.iter().filter(|step| is_chosen(step.0)).map(|step| step.1);
            targets.chain([self.later[source]]).for_each(|target| sources[target as usize].push(source));
        }
        let mut stack: Vec<usize> = (0..marked.len()).filter(|&node| marked[node]).collect();
        while let Some(node) = stack.pop() {
            stack.extend(
                sources[node].iter().filter(|&&source| !std::mem::replace(&mut marked[source], true)),
            );
        }
    }
}
