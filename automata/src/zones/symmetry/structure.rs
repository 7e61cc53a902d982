//! A model and its question as a set of facts: terms whose leaves are the parts that a symmetry may exchange.
//!
//! Names play no role. A permutation of the parts that maps the facts onto themselves maps runs to runs.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::sorts::{Sort, Sorts};
use crate::EdgeRef;
use crate::interner::Interner;
use crate::model::routines::Operator;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Process(u32),
    /// Counted through all the automaton's integers, and then through the locals of its routines.
    Cell(u32),
    Clock(u32),
    Action(u32),
    /// A number that is a mere name.
    Value {
        sort: Sort,
        band: u32,
        value: i64,
    },
}

impl Part {
    /// Only parts of one kind can be exchanged.
    pub(super) fn kind(self) -> (u8, u32, Sort) {
        match self {
            Part::Process(_) => (0, 0, 0),
            Part::Cell(_) => (1, 0, 0),
            Part::Clock(_) => (2, 0, 0),
            Part::Action(_) => (3, 0, 0),
            Part::Value { sort, band, .. } => (4, band, sort),
        }
    }
}

pub(super) type PartId = usize;
/// A term comes after those inside it.
pub(super) type TermId = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Head {
    Word(&'static str),
    Operator(Operator),
}

impl From<&'static str> for Head {
    fn from(word: &'static str) -> Head {
        Head::Word(word)
    }
}

pub(super) enum Node {
    Part(PartId),
    Literal(i64),
    Branch { head: u32, is_ordered: bool, children: Range<u32> },
}

pub(super) struct Structure {
    pub(super) parts: Vec<Part>,
    pub(super) nodes: Vec<Node>,
    pub(super) facts: Vec<TermId>,
    /// The facts that are edges.
    pub(super) edges: Vec<(EdgeRef, TermId)>,
    pub(super) sorts: Sorts,
    children: Vec<TermId>,
    numbers: Vec<(TermId, Sort, i64)>,
    part_ids: FxHashMap<Part, PartId>,
    heads: FxHashMap<(Head, bool), u32>,
}

impl Structure {
    pub(super) fn new(cells: u32) -> Self {
        Structure {
            parts: Vec::new(),
            nodes: Vec::new(),
            facts: Vec::new(),
            edges: Vec::new(),
            sorts: Sorts::new(cells),
            children: Vec::new(),
            numbers: Vec::new(),
            part_ids: FxHashMap::default(),
            heads: FxHashMap::default(),
        }
    }

    /// The work of one pass.
    pub(super) fn size(&self) -> usize {
        self.nodes.len() + self.children.len()
    }

    pub(super) fn children(&self, range: &Range<u32>) -> &[TermId] {
        &self.children[range.start as usize..range.end as usize]
    }

    fn push(&mut self, node: Node) -> TermId {
        self.nodes.push(node);
        self.nodes.len() as TermId - 1
    }

    fn part_id(&mut self, part: Part) -> PartId {
        *self.part_ids.entry(part).or_insert_with(|| {
            self.parts.push(part);
            self.parts.len() - 1
        })
    }

    pub(super) fn part(&mut self, part: Part) -> TermId {
        let id = self.part_id(part);
        self.push(Node::Part(id))
    }

    pub(super) fn literal(&mut self, value: impl Into<i64>) -> TermId {
        self.push(Node::Literal(value.into()))
    }

    /// A literal, unless [`name_values`](Self::name_values) makes it a part.
    pub(super) fn number(&mut self, sort: Sort, value: i64) -> TermId {
        let term = self.literal(value);
        self.numbers.push((term, sort, value));
        term
    }

    pub(super) fn branch(&mut self, head: impl Into<Head>, is_ordered: bool, children: &[TermId]) -> TermId {
        let (fresh, first) = (self.heads.len() as u32, self.children.len() as u32);
        let head = *self.heads.entry((head.into(), is_ordered)).or_insert(fresh);
        self.children.extend_from_slice(children);
        self.push(Node::Branch { head, is_ordered, children: first..self.children.len() as u32 })
    }

    pub(super) fn list(&mut self, head: impl Into<Head>, children: &[TermId]) -> TermId {
        self.branch(head, true, children)
    }

    pub(super) fn fact(&mut self, head: &'static str, children: &[TermId]) -> TermId {
        let term = self.list(head, children);
        self.facts.push(term);
        term
    }

    /// Makes parts of the numbers of the nominal sorts that are wanted, and literals of all others.
    pub(super) fn name_values(&mut self, is_wanted: impl Fn(Sort) -> bool) {
        self.sorts.close();
        self.parts.retain(|part| !matches!(part, Part::Value { .. }));
        self.part_ids.retain(|part, _| !matches!(part, Part::Value { .. }));
        for index in 0..self.numbers.len() {
            let (term, sort, value) = self.numbers[index];
            let sort = self.sorts.root(sort);
            self.nodes[term as usize] = match self.sorts.is_nominal(sort) && is_wanted(sort) {
                true => {
                    Node::Part(self.part_id(Part::Value { sort, band: self.sorts.band(sort, value), value }))
                }
                false => Node::Literal(value),
            };
        }
    }

    /// For each term, once its parts are renamed, a number that exactly the equal terms share.
    pub(super) fn identities(
        &self,
        rename: impl Fn(PartId) -> PartId,
        known: &mut Interner<i64>,
    ) -> Vec<u32> {
        let (mut identities, mut key) = (Vec::<u32>::with_capacity(self.nodes.len()), Vec::new());
        for node in &self.nodes {
            key.clear();
            match node {
                Node::Part(part) => key.extend([-1, rename(*part) as i64]),
                Node::Literal(value) => key.extend([-2, *value]),
                Node::Branch { head, is_ordered, children } => {
                    key.push((*head).into());
                    key.extend(self.children(children).iter().map(|&it| i64::from(identities[it as usize])));
                    if !is_ordered {
                        key[1..].sort_unstable();
                    }
                }
            }
            identities.push(known.intern(&key).0);
        }
        identities
    }
}
