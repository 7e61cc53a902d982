//! A condition as bounds under `&&` and `||`, and a search through its disjuncts.

use super::bounds::{Bound, Fuel, Instants, settles};
use crate::{Automaton, ClockId, ClockTest, Comparison, Expr};

/// Work allowed for any formula, and for each of its bounds.
const BASE_FUEL: usize = 4096;
const FUEL_PER_BOUND: usize = 64;
/// The search recurses once for each disjunction that it splits.
const MAX_SPLITS: usize = 64;

/// A condition without negation. It holds wherever the original does: a test on integers is taken
/// as true, unless their ranges refute it.
pub(super) enum Formula<'a> {
    Bound(Bound<'a>),
    All(Vec<Formula<'a>>),
    Any(Vec<Formula<'a>>),
}

impl<'a> Formula<'a> {
    pub(super) fn conjunction(model: &Automaton, parts: &[&'a Expr]) -> Self {
        Formula::All(parts.iter().map(|part| Formula::new(model, part, true)).collect())
    }

    /// The formula for `expr` having this truth value.
    fn new(model: &Automaton, expr: &'a Expr, value: bool) -> Self {
        match expr {
            Expr::Not(inner) => Formula::new(model, inner, !value),
            Expr::And(parts) | Expr::Or(parts) => {
                let conjunction = matches!(expr, Expr::And(_)) == value;
                Formula::join(parts.iter().map(|part| Formula::new(model, part, value)), conjunction)
            }
            Expr::Clock(test) => Formula::of_test(model, test, value),
            _ => Formula::constant(can_be(model, expr, value)),
        }
    }

    fn of_test(model: &Automaton, test: &'a ClockTest, value: bool) -> Self {
        let bound = |upper, strict| Formula::Bound(Bound::new(model, test, upper, strict));
        match if value { test.comparison } else { test.comparison.negated() } {
            Comparison::Less => bound(true, true),
            Comparison::AtMost => bound(true, false),
            Comparison::Equal => Formula::All(vec![bound(true, false), bound(false, false)]),
            Comparison::NotEqual => Formula::Any(vec![bound(true, true), bound(false, true)]),
            Comparison::AtLeast => bound(false, false),
            Comparison::Greater => bound(false, true),
        }
    }

    fn constant(value: bool) -> Self {
        if value { Formula::All(Vec::new()) } else { Formula::Any(Vec::new()) }
    }

    fn as_constant(&self) -> Option<bool> {
        match self {
            Formula::All(parts) if parts.is_empty() => Some(true),
            Formula::Any(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    fn join(parts: impl Iterator<Item = Self>, conjunction: bool) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match part.as_constant() {
                Some(value) if value == conjunction => {}
                Some(_) => return part,
                None => kept.push(part),
            }
        }
        if conjunction { Formula::All(kept) } else { Formula::Any(kept) }
    }

    fn for_each_bound(&self, visit: &mut impl FnMut(&Bound<'a>)) {
        match self {
            Formula::Bound(bound) => visit(bound),
            Formula::All(parts) | Formula::Any(parts) => {
                parts.iter().for_each(|part| part.for_each_bound(visit));
            }
        }
    }

    /// For each bound, its clock and the last integer that meets it.
    pub(super) fn boundaries(&self) -> Vec<(ClockId, i64)> {
        let mut boundaries = Vec::new();
        self.for_each_bound(&mut |bound| boundaries.push(bound.boundary()));
        boundaries.dedup();
        boundaries
    }

    /// Whether every disjunct is unsatisfiable or pins a variable that `pins`; `None` past the cap on work.
    pub(super) fn every_case(&self, instants: Instants, pins: &dyn Fn(ClockId) -> bool) -> Option<bool> {
        let mut size = 0;
        self.for_each_bound(&mut |_| size += 1);
        let fuel = Fuel(BASE_FUEL + FUEL_PER_BOUND * size);
        CaseSplit { instants, pins, fuel, bounds: Vec::new(), choices: Vec::new() }.assume(self, 0)
    }
}

/// Whether a condition on integers might have this truth value.
fn can_be(model: &Automaton, expr: &Expr, value: bool) -> bool {
    let (comparison, left, right) = match expr {
        Expr::Bool(constant) => return *constant == value,
        Expr::Compare(comparison, left, right) => (*comparison, left.range(model), right.range(model)),
        number => (Comparison::NotEqual, number.range(model), (0, 0)),
    };
    match if value { comparison } else { comparison.negated() } {
        Comparison::Equal => left.0 <= right.1 && right.0 <= left.1,
        other => other.holds(left.0, right.1) || other.holds(left.1, right.0),
    }
}

/// Splits a disjunction only where the bounds gathered so far do not settle the matter.
struct CaseSplit<'s, 'a> {
    instants: Instants,
    pins: &'s dyn Fn(ClockId) -> bool,
    fuel: Fuel,
    bounds: Vec<&'s Bound<'a>>,
    choices: Vec<&'s [Formula<'a>]>,
}

impl<'s, 'a> CaseSplit<'s, 'a> {
    /// The answer for the cases in which `formula` holds too. The first `split` choices are made.
    fn assume(&mut self, formula: &'s Formula<'a>, split: usize) -> Option<bool> {
        let before = (self.bounds.len(), self.choices.len());
        self.gather(formula);
        let mut settled = self.choices[before.1..].iter().any(|choice| choice.is_empty())
            || settles(&self.bounds, self.instants, self.pins, &mut self.fuel)?;
        if !settled && let Some(&choice) = self.choices.get(split) {
            if split == MAX_SPLITS {
                return None;
            }
            for case in choice {
                settled = self.assume(case, split + 1)?;
                if !settled {
                    break;
                }
            }
        }
        self.fuel.spend(self.choices.len() - before.1)?;
        self.bounds.truncate(before.0);
        self.choices.truncate(before.1);
        Some(settled)
    }

    fn gather(&mut self, formula: &'s Formula<'a>) {
        match formula {
            Formula::Bound(bound) => self.bounds.push(bound),
            Formula::All(parts) => parts.iter().for_each(|part| self.gather(part)),
            Formula::Any(cases) => self.choices.push(cases),
        }
    }
}
