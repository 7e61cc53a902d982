//! Running a term on symbolic values. Both sides of a branch are run, and then joined.
//!
//! The result has no branches, so it computes every value in every state. Whatever can go wrong is therefore
//! given harmless operands where the source does not get to it, and is *owed* until the result computes it.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use rustc_hash::FxHashMap;

use super::Obstacle;
use super::edges::Case;
use super::memory::Writes;
use super::target::Target;
use super::values::{Graph, Node, Range, Value, hull};
use crate::model::routines::{Site, Term};
use crate::model::{ClockId, Expr, IntId};

/// The most rounds of a loop that may or may not take place.
const MAX_OPEN_ROUNDS: usize = 256;
const MAX_FIXED_ROUNDS: usize = 100_000;
/// Of terms within terms, through calls too.
const MAX_NESTING: usize = 400;

pub(super) enum Stop {
    Returned,
    /// The edge must be run again for each of these conditions, which part the states before the step.
    Split(Vec<Expr>),
    TooLarge,
    Obstacle(Obstacle),
}

pub(super) type Flow<T> = Result<T, Stop>;

/// What is known on one way through the branches.
#[derive(Clone, Default)]
pub(super) struct Branch {
    /// The conditions that lead here.
    pub(super) path: Vec<Value>,
    /// By address. Any other local has its initial value.
    pub(super) locals: BTreeMap<i64, Value>,
    /// The ranges of the values that the step has written to cells of the state.
    pub(super) written: BTreeMap<i64, Range>,
}

/// An operation that can go wrong, which the result must compute wherever `path` holds.
pub(super) struct Debt {
    pub(super) node: Node,
    pub(super) path: Node,
    /// The number of writes before it.
    pub(super) time: usize,
}

pub(super) struct Machine<'t, 'm> {
    pub(super) target: &'t mut Target<'m>,
    /// `None` in a condition.
    pub(super) case: Option<&'t Case<'t>>,
    pub(super) graph: Graph,
    pub(super) branch: Branch,
    pub(super) writes: Writes,
    pub(super) resets: Vec<ClockId>,
    pub(super) debts: Vec<Debt>,
    /// The debts not yet paid, by their node.
    pub(super) owed: FxHashMap<Node, Vec<usize>>,
    /// For an address that may lie in several variables, the cells that it can be.
    pub(super) cells: FxHashMap<Node, Vec<i64>>,
    /// Subscripts whose access is yet to check them. A `return` before that checks them itself.
    pub(super) unchecked: Vec<(Value, Range)>,
    returns: Vec<(Branch, Value)>,
    function: Option<&'m str>,
    site: Option<Site>,
    nesting: usize,
}

impl<'t, 'm> Machine<'t, 'm> {
    pub(super) fn new(target: &'t mut Target<'m>, case: Option<&'t Case<'t>>) -> Self {
        Machine {
            target,
            case,
            graph: Graph::default(),
            branch: Branch::default(),
            writes: Writes::default(),
            resets: Vec::new(),
            debts: Vec::new(),
            owed: FxHashMap::default(),
            cells: FxHashMap::default(),
            unchecked: Vec::new(),
            returns: Vec::new(),
            function: None,
            site: None,
            nesting: 0,
        }
    }

    pub(super) fn obstacle(&self, construct: &str, detail: &str) -> Stop {
        let function = self.function.map(|name| format!(" in `{name}`")).unwrap_or_default();
        Stop::Obstacle(Obstacle {
            site: self.site,
            ..Obstacle::new(format!("{construct}{function}{detail}"))
        })
    }

    pub(super) fn spend(&mut self, work: usize) -> Flow<()> {
        self.target.work_left = self.target.work_left.checked_sub(work).ok_or(Stop::TooLarge)?;
        Ok(())
    }

    pub(super) fn path(&mut self) -> Value {
        self.graph.all(self.branch.path.iter().copied())
    }

    pub(super) fn owe(&mut self, value: Value) {
        let path = self.path().node;
        self.owed.entry(value.node).or_default().push(self.debts.len());
        self.debts.push(Debt { node: value.node, path, time: self.writes.len() });
    }

    pub(super) fn term(&mut self, term: &'m Term) -> Flow<Value> {
        self.spend(1 + self.branch.path.len())?;
        if self.nesting == MAX_NESTING {
            return Err(Stop::TooLarge);
        }
        self.nesting += 1;
        let unchecked = self.unchecked.len();
        let value = self.nested_term(term);
        self.unchecked.truncate(unchecked);
        self.nesting -= 1;
        value
    }

    fn nested_term(&mut self, term: &'m Term) -> Flow<Value> {
        let nothing = self.graph.number(0);
        match term {
            Term::Flat(expr) => self.expr(expr),
            Term::Load(place) => self.pointer(place).and_then(|pointer| self.load(pointer)),
            Term::Address(place) => self.pointer(place).and_then(|pointer| self.address(pointer)),
            Term::Binary(operator, operands) => {
                let (left, right) = (self.term(&operands[0])?, self.term(&operands[1])?);
                self.operate(*operator, left, right)
            }
            Term::Choose(parts) => self.branches(parts),
            Term::Same(places, cells) => self.same(places, *cells),
            Term::Call(function, arguments) => self.call(*function, arguments),
            Term::Store(place, value) => self.assign(place, None, value),
            Term::Modify(place, operator, value) => self.assign(place, Some(*operator), value),
            Term::Copy(places, cells) => self.copy(places, *cells).map(|()| nothing),
            Term::Clear { first, cells } => {
                let first = self.target.first_local + i64::from(*first);
                self.spend(*cells as usize)?;
                (first..first + i64::from(*cells)).for_each(|cell| _ = self.branch.locals.remove(&cell));
                Ok(nothing)
            }
            Term::SetClock { clock, value, .. } => self.set_clock(clock, value).map(|()| nothing),
            Term::Sequence(parts) => parts.iter().try_fold(nothing, |_, part| self.term(part)),
            Term::While(parts) => self.unroll(parts).map(|()| nothing),
            Term::Return(value) => {
                let value = self.term(value)?;
                self.unchecked.clone().into_iter().for_each(|(index, range)| _ = self.checked(index, range));
                self.returns.push((std::mem::take(&mut self.branch), value));
                Err(Stop::Returned)
            }
            Term::NoResult => {
                self.require(nothing);
                Ok(nothing)
            }
            Term::Sited(site, inner) => {
                let outer = self.site.replace(*site);
                let value = self.term(inner);
                self.site = outer;
                value
            }
        }
    }

    /// Goes on where the test holds, and gives the branch on which it does not.
    pub(super) fn fork(&mut self, test: Value) -> Flow<Branch> {
        self.spend(self.branch.locals.len() + self.branch.written.len())?;
        let mut other = self.branch.clone();
        other.path.push(self.graph.not(test));
        self.branch.path.push(test);
        Ok(other)
    }

    /// Adds the present branch to `exits`, unless it has returned.
    fn leave(&mut self, outcome: Flow<Value>, exits: &mut Vec<(Branch, Value)>) -> Flow<()> {
        match outcome {
            Ok(value) => exits.push((std::mem::take(&mut self.branch), value)),
            Err(Stop::Returned) => {}
            Err(stop) => return Err(stop),
        }
        Ok(())
    }

    fn branches(&mut self, [test, then, otherwise]: &'m [Term; 3]) -> Flow<Value> {
        let test = self.term(test).and_then(|test| self.settled(test))?;
        if let Some(holds) = test.constant() {
            return self.term(if holds != 0 { then } else { otherwise });
        }
        let (outer, returned, mut exits) = (self.branch.path.len(), self.returns.len(), Vec::new());
        let other = self.fork(test)?;
        let outcome = self.term(then);
        self.leave(outcome, &mut exits)?;
        self.branch = other;
        let outcome = self.term(otherwise);
        self.leave(outcome, &mut exits)?;
        self.join(outer, exits, self.returns.len() == returned)
    }

    fn unroll(&mut self, [test, body]: &'m [Term; 2]) -> Flow<()> {
        let (outer, returned, mut exits) = (self.branch.path.len(), self.returns.len(), Vec::new());
        let nothing = self.graph.number(0);
        for round in 0.. {
            if round > MAX_FIXED_ROUNDS || self.branch.path.len() > outer + 2 * MAX_OPEN_ROUNDS {
                return Err(self.obstacle("the loop", ", which is not seen to end soon enough"));
            }
            let test = self.term(test).and_then(|test| self.settled(test))?;
            match test.constant() {
                Some(0) => {
                    self.leave(Ok(nothing), &mut exits)?;
                    break;
                }
                Some(_) => {}
                None if exits.len() == MAX_OPEN_ROUNDS => {
                    let detail = format!(", which is not seen to end within {MAX_OPEN_ROUNDS} rounds");
                    return Err(self.obstacle("the loop", &detail));
                }
                None => exits.push((self.fork(test)?, nothing)),
            }
            match self.term(body) {
                Ok(_) => {}
                Err(Stop::Returned) => break,
                Err(Stop::TooLarge) => {
                    return Err(self.obstacle("the loop", ", which is too large when unrolled"));
                }
                Err(stop) => return Err(stop),
            }
        }
        self.join(outer, exits, self.returns.len() == returned).map(|_| ())
    }

    fn call(&mut self, function: u32, arguments: &'m [Term]) -> Flow<Value> {
        let function = &self.target.source.routines.functions[function as usize];
        let values: Vec<Value> = arguments.iter().map(|argument| self.term(argument)).collect::<Flow<_>>()?;
        for (&cell, value) in function.parameters.iter().zip(values) {
            self.store_local(self.target.first_local + i64::from(cell), value);
        }
        let caller = self.function.replace(&function.name);
        let value = self.body(&function.body);
        self.function = caller;
        value
    }

    /// Its range bounds its value, unless that had to be cut to 32 bits.
    pub(super) fn computed(&mut self, variable: IntId, term: &'m Term) -> Flow<Value> {
        let (value, declared) = (self.body(term)?, &self.target.source.ints[variable.index()]);
        let range = (declared.min.into(), declared.max.into());
        let was_cut = declared.min == i32::MIN || declared.max == i32::MAX;
        Ok(if was_cut { self.checked(value, range) } else { self.graph.within(value, range) })
    }

    pub(super) fn body(&mut self, body: &'m Term) -> Flow<Value> {
        let (outer, pending) = (self.branch.path.len(), std::mem::take(&mut self.returns));
        let unchecked = std::mem::take(&mut self.unchecked);
        let outcome = self.term(body);
        self.unchecked = unchecked;
        let mut exits = std::mem::replace(&mut self.returns, pending);
        self.leave(outcome, &mut exits)?;
        self.join(outer, exits, true)
    }

    /// Goes on from all the branches, which share `outer` conditions. If they `are_all`, no others remain.
    pub(super) fn join(&mut self, outer: usize, exits: Vec<(Branch, Value)>, are_all: bool) -> Flow<Value> {
        let Some((first, _)) = exits.first() else { return Err(Stop::Returned) };
        let mut joined = Branch { path: first.path[..outer].to_vec(), ..Branch::default() };
        let tests =
            Vec::from_iter(exits.iter().map(|exit| self.graph.all(exit.0.path[outer..].iter().copied())));
        if !are_all {
            let is_reached = self.graph.any(tests.iter().copied());
            joined.path.extend(is_reached.constant().is_none().then_some(is_reached));
        }
        for &cell in exits.iter().flat_map(|exit| exit.0.locals.keys()) {
            self.spend(1)?;
            if let Entry::Vacant(entry) = joined.locals.entry(cell) {
                self.spend(exits.len())?;
                let initial = self.initial(cell);
                let values = exits.iter().map(|exit| exit.0.locals.get(&cell).copied().unwrap_or(initial));
                entry.insert(self.graph.select(&Vec::from_iter(tests.iter().copied().zip(values))));
            }
        }
        for (cell, &range) in &first.written {
            let whole =
                exits.iter().try_fold(range, |whole, exit| Some(hull(whole, *exit.0.written.get(cell)?)));
            joined.written.extend(whole.map(|range| (*cell, range)));
        }
        self.branch = joined;
        Ok(self.graph.select(&Vec::from_iter(tests.into_iter().zip(exits.iter().map(|exit| exit.1)))))
    }
}
