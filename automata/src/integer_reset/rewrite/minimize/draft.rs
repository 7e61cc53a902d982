//! A deterministic graph whose moves can be edited.

use std::rc::Rc;

use super::tick_of;
use crate::budget::Meter;
use crate::integer_reset::machine::{
    Cached, Description, FOREVER, Graph, Half, Machine, Move, Pruning, State, Vertex,
};
use crate::{Answer, NoAnswer};

pub(super) struct Draft {
    pub(super) vertices: Vec<Vertex>,
    pub(super) rows: Vec<Vec<Move>>,
    pub(super) start: State,
    /// For a dropped vertex, one that took some of its moves.
    pub(super) heirs: Vec<Option<usize>>,
    /// As in [`Reduced`](super::Reduced).
    pub(super) deadlines: Vec<Half>,
}

impl Draft {
    pub(super) fn of(graph: &Graph, deadlines: Vec<Half>) -> Draft {
        let rows = (0..graph.vertices.len()).map(|vertex| graph.moves(vertex).to_vec()).collect();
        Draft {
            vertices: graph.vertices.clone(),
            rows,
            start: 0,
            heirs: vec![None; deadlines.len()],
            deadlines,
        }
    }

    /// Leads a move elsewhere, where it may then wait as long as it could before.
    pub(super) fn replace(&mut self, source: usize, index: usize, step: Move) {
        let old = std::mem::replace(&mut self.rows[source][index], step);
        let deadline = match self.deadlines[old.target as usize] {
            FOREVER => FOREVER,
            deadline => deadline - old.entry() + step.entry(),
        };
        self.deadlines[step.target as usize] = self.deadlines[step.target as usize].max(deadline);
    }

    /// What is still reachable, and the number there of each of the draft's vertices.
    pub(super) fn finish(self, meter: &Rc<Meter>) -> Answer<(Graph, Vec<Option<usize>>)> {
        let mut system = Cached::new(Box::new(self), meter);
        let mut graph = Graph::explore(&mut system, Pruning::Later)?;
        let mut numbers = vec![None; system.machine.vertices.len()];
        for (number, vertex) in graph.vertices.iter_mut().enumerate() {
            numbers[vertex.state as usize] = Some(number);
            vertex.state = system.machine.vertices[vertex.state as usize].state;
        }
        Ok((graph, numbers))
    }
}

/// Enough of a machine to be explored.
impl Machine for Draft {
    fn initial(&mut self) -> Answer<Vec<State>> {
        Ok(vec![self.start])
    }

    /// Only a tick needs an invariant: no other changes the language.
    fn row(&mut self, state: State, moves: &mut Vec<Move>) -> Answer<Half> {
        let row = &self.rows[state as usize];
        moves.extend_from_slice(row);
        Ok(tick_of(row).map_or(FOREVER, |tick| tick.span.first))
    }

    fn is_accepting(&self, state: State) -> bool {
        self.vertices[state as usize].accepting
    }

    fn rebase(&mut self, _: State, _: Half) -> Answer<State> {
        Err(NoAnswer::Unsupported("a draft is not an operand".into()))
    }

    fn has_tau(&self) -> bool {
        true
    }

    fn describe(&self, _: State, _: &str) -> Description {
        Description::default()
    }
}
