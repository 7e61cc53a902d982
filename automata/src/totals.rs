//! How many regions there are in all, and the paper's bounds, from closed formulas.

use num_bigint::BigUint;
use num_traits::{One, Pow, Zero};
use rustc_hash::FxHashSet;

use crate::Automaton;
use crate::model::routines::ModelRef;

/// Counts for one ceiling `c`, the model's largest constant, as decimal strings.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RegionTotals {
    /// The integer-reset regions of every kind together.
    pub all: String,
    /// No variable is between two integers, and some variable is at most `c`.
    pub integral: String,
    /// Some variable is between two integers below `c`.
    pub non_integral: String,
    /// Every variable is past `c`.
    pub saturated: String,
    /// `None` with stopwatches.
    pub alur_dill: Option<String>,
    /// The paper's bound on the locations of the one-clock form. Like the next field, it is `None`
    /// where large arrays take it past ten to the power of [`Self::MAX_DIGITS`].
    pub one_clock_bound: Option<String>,
    /// The paper's bound on the deterministic form is `2^deterministic_exponent - 1`.
    pub deterministic_exponent: Option<String>,
}

impl RegionTotals {
    /// Writing out a number takes long enough to matter from about this length on.
    pub const MAX_DIGITS: u64 = 10_000;

    /// The field `all` alone, which stays cheap with many clocks and large arrays.
    pub fn all_of(model: &Automaton) -> String {
        RegionTotals::all_in(model.into())
    }

    /// With [`within`](Self::within), for a model whose routines may raise its largest constant.
    #[doc(hidden)]
    pub fn all_in(model: ModelRef) -> String {
        let Basics { at_integers, non_integral, .. } = Basics::of(model);
        (at_integers + non_integral).to_string()
    }

    /// Counts from the model's clocks and constants alone, without a search.
    pub fn of(model: &Automaton) -> RegionTotals {
        RegionTotals::within(model.into())
    }

    #[doc(hidden)]
    pub fn within(model: ModelRef) -> RegionTotals {
        let Basics { ceiling, variables, stoppable, at_integers, non_integral } = Basics::of(model);
        // A reset leaves some clock at 0, but a set value, a change of rate or an entry into urgency need not.
        let has_urgency = model.locations().any(|(_, location)| location.urgent || location.committed)
            || model.syncs.iter().any(|sync| sync.urgent);
        let offsets = if stoppable == 0 && variables > 0 && !has_urgency && model.set_unit() == 0 {
            &at_integers - power(ceiling + 1, variables)
        } else {
            at_integers.clone()
        };
        let discrete = discrete_states(&model);
        let has_stopwatches = model.has_stopwatches();
        RegionTotals {
            all: (&at_integers + &non_integral).to_string(),
            integral: (&at_integers - 1u8).to_string(),
            non_integral: non_integral.to_string(),
            saturated: "1".to_owned(),
            alur_dill: (!has_stopwatches).then(|| alur_dill(variables, ceiling).to_string()),
            one_clock_bound: discrete.as_ref().map(|discrete| (discrete * offsets).to_string()),
            deterministic_exponent: discrete.map(|discrete| (discrete * at_integers).to_string()),
        }
    }
}

struct Basics {
    ceiling: u64,
    variables: usize,
    stoppable: usize,
    /// The integral regions and the saturated one.
    at_integers: BigUint,
    non_integral: BigUint,
}

impl Basics {
    fn of(model: ModelRef) -> Basics {
        let ceiling = model.max_constant().unsigned_abs();
        let variables = model.clocks.len();
        let stops = model.locations().flat_map(|(_, location)| &location.stops);
        let stoppable = stops.collect::<FxHashSet<_>>().len();
        // A variable has c + 1 integer values, c open unit intervals, and the values past c.
        let at_integers = power(ceiling + 2, variables);
        // Between integer instants only a stopped variable holds an integer.
        let non_integral = power(ceiling + 1, variables - stoppable) * power(2 * ceiling + 2, stoppable)
            - power(ceiling + 2, stoppable);
        Basics { ceiling, variables, stoppable, at_integers, non_integral }
    }
}

fn power(base: u64, exponent: usize) -> BigUint {
    Pow::pow(BigUint::from(base), exponent)
}

/// The paper's `|L|`: all combinations of locations and integer values.
fn discrete_states(model: &Automaton) -> Option<BigUint> {
    let locations = model.processes.iter().map(|process| process.locations.len() as u64);
    let values = model.ints.iter().flat_map(|variable| {
        std::iter::repeat_n(u64::from(variable.max.abs_diff(variable.min)) + 1, variable.initial.len())
    });
    // A digit takes less than four bits.
    let is_short = |product: &BigUint| product.bits() <= 4 * RegionTotals::MAX_DIGITS;
    let mut factors = locations.chain(values).filter(|&factor| factor != 1);
    factors.try_fold(BigUint::one(), |product, factor| Some(product * factor).filter(is_short))
}

/// The sum over `m` of: choose `m` fractional clocks, a unit interval for each and a weak order of
/// their fractions, and one of `c + 2` values for each other clock. Quadratic in the clocks.
fn alur_dill(clocks: usize, ceiling: u64) -> BigUint {
    // The weak orders of `m` clocks, by their number of ranks.
    let mut orders = vec![BigUint::one()];
    let mut choices = BigUint::one();
    let mut total = BigUint::one();
    for fractional in 1..=clocks {
        orders.push(BigUint::zero());
        for ranks in (1..=fractional).rev() {
            let (fewer, rest) = orders.split_at_mut(ranks);
            rest[0] += &fewer[ranks - 1];
            rest[0] *= ranks;
        }
        orders[0].set_zero();
        choices = choices * (clocks - fractional + 1) / fractional * ceiling;
        total = total * (ceiling + 2) + &choices * orders.iter().sum::<BigUint>();
    }
    total
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use crate::*;

    /// One location with `clocks` variables, of which it stops the first `stopped`.
    fn totals(clocks: usize, stopped: usize, ceiling: i64) -> RegionTotals {
        let invariant =
            Expr::all((0..clocks).map(|x| Expr::clock(ClockId::new(x), Comparison::Less, ceiling)));
        let stops = (0..stopped).map(ClockId::new).collect();
        let locations = vec![Location { invariant, stops, ..Location::default() }];
        RegionTotals::of(&Automaton {
            clocks: (0..clocks).map(|x| Clock { stopwatch: x < stopped, ..Clock::default() }).collect(),
            processes: vec![Process { locations, ..Process::default() }],
            ..Automaton::default()
        })
    }

    /// Every tuple of `length` numbers below `end`.
    fn tuples(length: usize, end: usize) -> impl Iterator<Item = Vec<usize>> {
        (0..end.pow(length as u32))
            .map(move |code| (0..length).map(|i| code / end.pow(i as u32) % end).collect())
    }

    #[test]
    fn matches_the_figures_of_the_paper() {
        let two = totals(2, 0, 1);
        assert_eq!([&two.all, &two.integral, &two.non_integral, &two.saturated], ["12", "8", "3", "1"]);
        assert_eq!((two.alur_dill.as_deref(), two.one_clock_bound.as_deref()), (Some("18"), Some("5")));
        assert_eq!(totals(1, 0, 1).deterministic_exponent.unwrap(), "3");
        let none = totals(0, 0, 0);
        assert_eq!([&none.all, &none.one_clock_bound.unwrap(), &none.alur_dill.unwrap()], ["1", "1", "1"]);
    }

    #[test]
    fn counts_the_tuples_in_which_only_stopwatches_lag() {
        for (clocks, stopped, ceiling) in [(3, 0, 2), (3, 1, 2), (3, 2, 1), (2, 2, 3), (2, 1, 0)] {
            let past = 2 * ceiling + 1;
            let possible = tuples(clocks, past + 1).filter(|halves| {
                halves.iter().all(|&half| half % 2 == 0 || half == past)
                    || halves[stopped..].iter().all(|half| half % 2 == 1)
            });
            assert_eq!(totals(clocks, stopped, ceiling as i64).all, possible.count().to_string());
        }
    }

    #[test]
    fn alur_dill_counts_the_classes_of_a_fine_grid() {
        for (clocks, ceiling) in [(1, 2), (2, 3), (3, 0), (3, 2), (4, 1)] {
            let unit = clocks + 1;
            let region = |values: Vec<usize>| {
                let bounded = || values.iter().filter(|&&value| value <= ceiling * unit);
                let class = |&value: &usize| {
                    let rank = bounded().filter(|&other| other % unit < value % unit).count();
                    (value <= ceiling * unit).then_some((value / unit, value % unit == 0, rank))
                };
                values.iter().map(class).collect::<Vec<_>>()
            };
            let regions: BTreeSet<_> = tuples(clocks, ceiling * unit + 2).map(region).collect();
            assert_eq!(totals(clocks, 0, ceiling as i64).alur_dill, Some(regions.len().to_string()));
        }
    }

    #[test]
    fn does_not_wrap() {
        assert_eq!(totals(2, 0, MAX_CLOCK_CONSTANT).all, "2000000000006000000000004");
        assert_eq!(totals(200, 0, MAX_CLOCK_CONSTANT).all.len(), 2401);
    }
}
