//! The model as written, from text to verdicts: against an interpreter, and against its unrolled form.

mod errors;
mod limits;
mod meaning;
mod parameters;
mod patterns;
mod programs;
mod templates;

use std::path::Path;

use irta_analysis::{Analysis, Diagnostic, Host, Limits, Outcome, Severity};

fn path() -> &'static Path {
    Path::new("m.irta")
}

fn analysed(text: &str) -> Analysis {
    let mut host = Host::new();
    let mut limits = Limits::default();
    (limits.max_states, limits.timeout) = (20_000, None);
    host.set_limits(limits);
    host.set_file(path(), text);
    host.snapshot()
}

/// The errors that need no search.
fn errors(analysis: &Analysis) -> Vec<Diagnostic> {
    let found = analysis.quick_diagnostics(path()).unwrap().into_iter();
    found.filter(|it| it.severity() == Severity::Error).collect()
}

/// The outcome of each assertion in a text without errors.
#[track_caller]
fn outcomes(text: &str) -> Vec<Outcome> {
    let analysis = analysed(text);
    assert_eq!(errors(&analysis), [], "{text}");
    let count = analysis.assertion_ranges(path()).unwrap().len();
    (0..count).map(|index| analysis.answer(path(), index).unwrap().unwrap().outcome).collect()
}

#[track_caller]
fn all_hold(text: &str) {
    let outcomes = outcomes(text);
    assert!(!outcomes.is_empty() && outcomes.iter().all(|it| *it == Outcome::Holds), "{outcomes:?}\n{text}");
}

/// The first `count` seeds, times `IRTA_SEEDS`; or only `IRTA_SEED`.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    setting("IRTA_SEED").map_or(0..count * setting("IRTA_SEEDS").unwrap_or(1), |seed| seed..seed + 1)
}
