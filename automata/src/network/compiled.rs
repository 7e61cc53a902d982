//! Guards, invariants and updates, prepared once so that the common ones need no allocation.

use super::constraint::{Atom, Formula, Guard};
use super::evaluate::{Layout, Resolved};
use crate::code::{Access, Compiler, Entry, Reset};
use crate::fault::Cause;
use crate::{Comparison, Expr, MAX_CLOCK_CONSTANT, Update};

pub(super) struct Condition<'m> {
    source: &'m Expr,
    /// Present if the condition is a conjunction of integer tests and clock tests with fixed bounds.
    split: Option<(Vec<Test>, Guard)>,
}

pub(super) enum Outcome<'c> {
    False,
    Fixed(&'c Guard),
    General(Resolved),
}

impl<'m> Condition<'m> {
    pub(super) fn new(source: &'m Expr, compiler: &mut Compiler) -> Self {
        let (mut tests, mut guard) = (Vec::new(), Guard::default());
        let split = split_into(source, &mut tests, &mut guard)
            .then(|| (tests.into_iter().map(|test| Test::new(test, compiler)).collect(), guard));
        Condition { source, split }
    }

    /// The clock part of a condition that splits.
    pub(super) fn fixed(&self) -> Option<&Guard> {
        self.split.as_ref().map(|(_, guard)| guard)
    }

    #[inline]
    pub(super) fn evaluate(&self, layout: &Layout, state: &[i32]) -> Outcome<'_> {
        if let Some((tests, guard)) = &self.split {
            match tests.iter().map(|test| test.holds(layout, state)).find(|holds| *holds != Some(true)) {
                Some(Some(_)) => return Outcome::False,
                None => return Outcome::Fixed(guard),
                // The clock tests before it decide when the fault happens.
                Some(None) => {}
            }
        }
        Outcome::General(layout.resolve(self.source, state))
    }
}

/// A condition on integers. Most compare a variable with a number, and need no code.
pub(super) enum Test {
    Compare { cell: u32, comparison: Comparison, value: i64 },
    Run(Entry),
}

impl Test {
    fn new(condition: &Expr, compiler: &mut Compiler) -> Test {
        if let Expr::Compare(comparison, left, right) = condition
            && let (&Expr::Variable(variable), Some(value)) = (&**left, literal(right))
            && !compiler.model().ints[variable.index()].is_computed()
        {
            return Test::Compare { cell: compiler.first_cell(variable), comparison: *comparison, value };
        }
        Test::Run(compiler.expression(condition))
    }

    /// `None` if evaluating it goes wrong.
    #[inline]
    fn holds(&self, layout: &Layout, state: &[i32]) -> Option<bool> {
        match *self {
            Test::Compare { cell, comparison, value } => {
                Some(comparison.holds(state[cell as usize].into(), value))
            }
            Test::Run(entry) => layout.run(entry, Access::Read(state)).ok().map(|value| value != 0),
        }
    }
}

pub(super) enum Assignment {
    /// The value is known to fit.
    Set {
        cell: u32,
        value: i32,
    },
    Run(Entry),
}

impl Assignment {
    pub(super) fn new(update: &Update, compiler: &mut Compiler) -> Assignment {
        let variable = &compiler.model().automaton.ints[update.variable.index()];
        let is_scalar = update.index.is_none() && !variable.is_computed();
        match literal(&update.value).and_then(|value| i32::try_from(value).ok()) {
            Some(value) if is_scalar && (variable.min..=variable.max).contains(&value) => {
                Assignment::Set { cell: compiler.first_cell(update.variable), value }
            }
            _ => Assignment::Run(compiler.update(update)),
        }
    }

    #[inline]
    pub(super) fn apply(
        &self,
        layout: &Layout,
        state: &mut [i32],
        resets: &mut Vec<Reset>,
    ) -> Result<(), Cause> {
        match *self {
            Assignment::Set { cell, value } => state[cell as usize] = value,
            Assignment::Run(entry) => _ = layout.run(entry, Access::Write(state, resets))?,
        }
        Ok(())
    }
}

fn literal(expr: &Expr) -> Option<i64> {
    let (Expr::Int(value) | Expr::Constant { value, .. }) = expr else { return None };
    Some(*value)
}

fn split_into<'m>(condition: &'m Expr, tests: &mut Vec<&'m Expr>, guard: &mut Guard) -> bool {
    match condition {
        Expr::Bool(true) => true,
        Expr::And(parts) => parts.iter().all(|part| split_into(part, tests, guard)),
        Expr::Clock(test) => match *test.bound {
            Expr::Int(bound) | Expr::Constant { value: bound, .. } => {
                let atom = Atom { clock: test.clock, minus: test.minus, comparison: test.comparison, bound };
                bound.unsigned_abs() <= MAX_CLOCK_CONSTANT as u64 && guard.require(Formula::compare(atom))
            }
            _ => false,
        },
        other => {
            tests.push(other);
            !other.has_clocks()
        }
    }
}
