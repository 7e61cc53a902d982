//! Expressions, evaluated in a discrete state.

use std::cell::RefCell;
use std::sync::Arc;

use super::constraint::{Atom, Formula};
use crate::code::{Access, Cells, Code, Compiler, Entry, Stacks};
use crate::fault::{Cause, Problem};
use crate::model::routines::{ModelRef, Operator};
use crate::{Expr, IntId, MAX_CLOCK_CONSTANT};

/// So many of the machine's operations are one unit of a meter's work.
const OPERATIONS_PER_UNIT: usize = 8;

/// Where things are in a discrete state: each process's location, then every integer's cells.
pub(crate) struct Layout<'m> {
    pub(crate) model: ModelRef<'m>,
    code: Arc<Code>,
    /// The local cells, and the stacks. A search on another thread needs its own.
    scratch: RefCell<(Vec<i32>, Stacks)>,
}

/// A condition with its integers filled in.
pub(crate) struct Resolved {
    /// The clock values at which it evaluates to true.
    pub(crate) holds: Formula,
    /// The clock values at which evaluating it goes wrong, and the first cause.
    pub(crate) fault: Option<(Formula, Cause)>,
}

/// Turns what a condition gives in a state into what a search looks for there.
pub(crate) type Aim<'a> = &'a dyn Fn(Resolved) -> Resolved;

impl<'m> Layout<'m> {
    pub(crate) fn new(model: ModelRef<'m>) -> Self {
        Layout::with_code(Compiler::new(model))
    }

    pub(super) fn with_code(compiler: Compiler<'m>) -> Self {
        let (model, code) = (compiler.model(), Arc::new(compiler.finish()));
        Layout { model, scratch: RefCell::new((code.initial_locals.clone(), Stacks::default())), code }
    }

    /// The length of a discrete state.
    pub(crate) fn width(&self) -> usize {
        self.code.first_cells[self.model.ints.len()]
    }

    pub(crate) fn first_cell(&self, variable: IntId) -> usize {
        self.code.first_cells[variable.index()]
    }

    pub(super) fn run(&self, entry: Entry, state: Access) -> Result<i64, Cause> {
        let (locals, stacks) = &mut *self.scratch.borrow_mut();
        self.code.run(entry, &mut Cells { code: &self.code, state, locals }, stacks)
    }

    /// The work that code has done since this was last asked.
    pub(crate) fn take_work(&self) -> usize {
        std::mem::take(&mut self.scratch.borrow_mut().1.operations) / OPERATIONS_PER_UNIT
    }

    fn cell(&self, variable: IntId, index: &Expr, state: &[i32]) -> Result<usize, Cause> {
        let index = self.value(index, state)?;
        let length = self.model.ints[variable.index()].initial.len();
        let offset = usize::try_from(index).ok().filter(|&offset| offset < length);
        Ok(self.first_cell(variable) + offset.ok_or(Problem::Index { variable, index })?)
    }

    fn computed(&self, variable: IntId, state: &[i32]) -> Result<i64, Cause> {
        let entry = self.code.readers.get(variable.index()).copied().flatten();
        self.run(entry.ok_or(Problem::NoRoutine(variable))?, Access::Read(state))
    }

    /// The value of an expression without clocks that was not compiled, such as part of a question.
    pub(crate) fn value(&self, expr: &Expr, state: &[i32]) -> Result<i64, Cause> {
        Ok(match expr {
            Expr::Bool(value) => (*value).into(),
            Expr::Int(value) | Expr::Constant { value, .. } => *value,
            Expr::Variable(id) if self.model.ints[id.index()].is_computed() => self.computed(*id, state)?,
            Expr::Variable(variable) => state[self.first_cell(*variable)].into(),
            Expr::Element(variable, index) => state[self.cell(*variable, index, state)?].into(),
            Expr::At(at) => (state[at.process.index()] as u32 == at.location.0).into(),
            Expr::Clock(_) => return Err(Problem::MisplacedClock.into()),
            Expr::Negate(inner) => self.value(inner, state)?.checked_neg().ok_or(Problem::Overflow)?,
            Expr::Arithmetic(operator, left, right) => {
                let (left, right) = (self.value(left, state)?, self.value(right, state)?);
                Operator::Arithmetic(*operator).apply(left, right).map_err(Problem::from)?
            }
            Expr::Compare(comparison, left, right) => {
                comparison.holds(self.value(left, state)?, self.value(right, state)?).into()
            }
            Expr::Not(inner) => (self.value(inner, state)? == 0).into(),
            Expr::And(parts) => (!self.any_is(false, parts, state)?).into(),
            Expr::Or(parts) => self.any_is(true, parts, state)?.into(),
        })
    }

    fn any_is(&self, wanted: bool, parts: &[Expr], state: &[i32]) -> Result<bool, Cause> {
        for part in parts {
            if (self.value(part, state)? != 0) == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Fills in the integers of a condition. A part that `&&` or `||` skips cannot go wrong, even
    /// where it is a clock that makes them skip it.
    pub(crate) fn resolve(&self, condition: &Expr, state: &[i32]) -> Resolved {
        let leaf = match condition {
            Expr::And(parts) => return self.resolve_all(parts, true, state),
            Expr::Or(parts) => return self.resolve_all(parts, false, state),
            Expr::Not(inner) => {
                let Resolved { holds, fault } = self.resolve(inner, state);
                return Resolved { holds: holds.negated().and(faultless(&fault)), fault };
            }
            Expr::Clock(test) => self.value(&test.bound, state).and_then(|bound| {
                let atom = Atom { clock: test.clock, minus: test.minus, comparison: test.comparison, bound };
                let fits = bound.unsigned_abs() <= MAX_CLOCK_CONSTANT as u64;
                if fits { Ok(Formula::compare(atom)) } else { Err(Problem::ClockBound(bound).into()) }
            }),
            other => self.value(other, state).map(|value| Formula::Constant(value != 0)),
        };
        match leaf {
            Ok(holds) => Resolved { holds, fault: None },
            Err(cause) => {
                Resolved { holds: Formula::Constant(false), fault: Some((Formula::Constant(true), cause)) }
            }
        }
    }

    fn resolve_all(&self, parts: &[Expr], conjunction: bool, state: &[i32]) -> Resolved {
        let mut holds = Formula::Constant(conjunction);
        let mut fault: Option<(Formula, Cause)> = None;
        for part in parts {
            if holds == Formula::Constant(!conjunction) || matches!(fault, Some((Formula::Constant(true), _)))
            {
                break;
            }
            let next = self.resolve(part, state);
            let next_holds = if conjunction { next.holds } else { next.holds.and(faultless(&fault)) };
            if let Some((when, cause)) = next.fault {
                let evaluated = if conjunction { holds.clone() } else { holds.negated() };
                let when = evaluated.and(when);
                fault = Some(match fault {
                    Some((earlier, first_cause)) => (earlier.or(when), first_cause),
                    None => (when, cause),
                });
            }
            holds = holds.join(next_holds, conjunction);
        }
        Resolved { holds, fault }
    }
}

fn faultless(fault: &Option<(Formula, Cause)>) -> Formula {
    fault.as_ref().map_or(Formula::Constant(true), |(when, _)| when.negated())
}
