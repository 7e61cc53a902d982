//! Runs a property on seeded models, and shrinks those on which it fails.

#[path = "markers.rs"]
pub(crate) mod markers;

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use irta_automata::*;

use crate::generate::{self, Shape};
use crate::oracle::{Graph, Language};
use crate::shrink;

/// Why a check did not pass.
#[derive(Debug)]
pub(crate) enum Stop {
    /// The case is too large, or not of the kind that the property is about.
    Skip,
    Mismatch(String),
}

pub(crate) type Checked<T = ()> = Result<T, Stop>;

impl From<NoAnswer> for Stop {
    fn from(reason: NoAnswer) -> Stop {
        if reason.is_out_of_budget() { Stop::Skip } else { Stop::Mismatch(format!("no answer: {reason}")) }
    }
}

macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        match $condition {
            true => {}
            false => return Err($crate::harness::Stop::Mismatch(format!($($message)+))),
        }
    };
}

/// Compares what the library found with what the oracle did.
macro_rules! agree {
    ($found:expr, $expected:expr, $($what:tt)+) => {{
        let (found, expected) = (&$found, &$expected);
        ensure!(found == expected, "{}: found {found:?}, expected {expected:?}", format!($($what)+));
    }};
}

pub(crate) fn budget() -> Budget<'static> {
    Budget { max_states: 30_000, ..Budget::default() }
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// The first `count` seeds, times `IRTA_SEEDS`; or only `IRTA_SEED`.
pub(crate) fn seeds(count: u64) -> std::ops::Range<u64> {
    setting("IRTA_SEED").map_or(0..count * setting("IRTA_SEEDS").unwrap_or(1), |seed| seed..seed + 1)
}

/// Checks `property` on `N` models for each seed. It draws any further choices from its `Rng`.
pub(crate) fn check<const N: usize>(
    count: u64,
    adjust: impl Fn(Shape) -> Shape,
    property: impl Fn(&[Automaton; N], &mut Rng) -> Checked,
) {
    let (mut tried, mut passed) = (0, 0);
    for seed in seeds(count) {
        let mut rng = Rng::with_seed(seed);
        let models: [Automaton; N] = std::array::from_fn(|_| {
            let shape = adjust(Shape::random(&mut rng));
            generate::automaton(&mut rng, shape)
        });
        let attempt = |models: &[Automaton; N]| {
            let outcome = catch_unwind(AssertUnwindSafe(|| property(models, &mut Rng::with_seed(!seed))));
            outcome.unwrap_or_else(|_| Err(Stop::Mismatch("a panic, printed above".to_owned())))
        };
        tried += 1;
        match attempt(&models) {
            Ok(()) => passed += 1,
            Err(Stop::Skip) => {}
            Err(Stop::Mismatch(_)) => {
                let small =
                    shrink::smallest(models, |models| matches!(attempt(models), Err(Stop::Mismatch(_))));
                let Err(Stop::Mismatch(message)) = attempt(&small) else { panic!("seed {seed} is flaky") };
                panic!(
                    "IRTA_SEED={seed}: {message}\non\n{}",
                    small.map(|model| model.to_string()).join("\n")
                );
            }
        }
    }
    assert!(tried == 1 || 3 * passed > tried, "only {passed} of {tried} cases applied");
}

/// The oracle's view of a model, which is skipped unless it keeps the promise.
pub(crate) fn graph<'m>(model: &'m Automaton, asked: &[Expr]) -> Checked<Graph<'m>> {
    Graph::of(model, asked).filter(Graph::keeps_promise).ok_or(Stop::Skip)
}

pub(crate) fn language(model: &Automaton) -> Checked<Language> {
    Language::of(&graph(model, &[])?).ok_or(Stop::Skip)
}

pub(crate) fn system(model: &Automaton) -> System {
    let model = markers::flat(model);
    System::of_model(model.clone(), Some(&Promise::of(&model, &budget())))
}
