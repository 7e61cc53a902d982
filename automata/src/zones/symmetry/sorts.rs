//! Which numbers are mere names.
//!
//! Numbers that are assigned to or compared with each other, or that index one dimension of an array, have one
//! *sort*. Arithmetic or an order on any of them makes the sort [`PLAIN`]. The values of any other sort can be
//! renamed, if its constants and the cells that it indexes are renamed alike and no value crosses the end of a range.

use rustc_hash::FxHashMap;

pub(super) type Sort = u32;

pub(super) const PLAIN: Sort = 0;

/// A union-find structure in which each set is named by its least member.
pub(super) struct Sorts {
    parents: Vec<Sort>,
    /// The sorts of the branches of a term, which become one only if its value is used.
    branches: FxHashMap<Sort, [Sort; 2]>,
    /// The first value inside or beyond a range that a number of the sort is checked against.
    borders: Vec<(Sort, i64)>,
    cells: u32,
}

impl Sorts {
    pub(super) fn new(cells: u32) -> Self {
        Sorts { parents: (0..=cells).collect(), branches: FxHashMap::default(), borders: Vec::new(), cells }
    }

    pub(super) fn of_cell(cell: u32) -> Sort {
        cell + 1
    }

    pub(super) fn fresh(&mut self) -> Sort {
        self.parents.push(self.parents.len() as Sort);
        self.parents.len() as Sort - 1
    }

    pub(super) fn either(&mut self, first: Sort, second: Sort) -> Sort {
        let sort = self.fresh();
        self.branches.insert(sort, [first, second]);
        sort
    }

    pub(super) fn unite(&mut self, first: Sort, second: Sort) {
        let mut pending = vec![first, second];
        while let Some(sort) = pending.pop() {
            pending.extend(self.branches.remove(&sort).into_iter().flatten());
            let (left, right) = (self.root(first), self.root(sort));
            self.parents[left.max(right) as usize] = left.min(right);
        }
    }

    pub(super) fn confine(&mut self, sort: Sort, first: i32, last: i32) {
        self.unite(sort, sort);
        self.borders.extend([(sort, first.into()), (sort, i64::from(last) + 1)]);
    }

    pub(super) fn root(&mut self, mut sort: Sort) -> Sort {
        while self.parents[sort as usize] != sort {
            self.parents[sort as usize] = self.parents[self.parents[sort as usize] as usize];
            sort = self.parents[sort as usize];
        }
        sort
    }

    /// Whether a root's values are names that some cell holds.
    pub(super) fn is_nominal(&self, root: Sort) -> bool {
        (1..=self.cells).contains(&root)
    }

    /// Ends the uniting.
    pub(super) fn close(&mut self) {
        for index in 0..self.borders.len() {
            self.borders[index].0 = self.root(self.borders[index].0);
        }
        self.borders.sort_unstable();
        self.borders.dedup();
    }

    /// Two values of a root with the same band lie in the same ranges.
    pub(super) fn band(&self, root: Sort, value: i64) -> u32 {
        let up_to = |value| self.borders.partition_point(|&border| border <= (root, value));
        (up_to(value) - up_to(i64::MIN)) as u32
    }
}
