//! The subset construction: where a simulation keeps it small, and against libmata on as many subsets.

use std::time::Duration;

use crate::table::{self, duration};
use crate::{Suite, irta, measure, models, peers};

/// Determinizes "the n-th symbol from the end is 0", and times that call alone.
const LIBMATA: &str = "
import sys, time
from libmata.nfa import nfa
n = int(sys.argv[1])
automaton = nfa.Nfa(n + 1)
automaton.make_initial_state(0)
automaton.make_final_state(n)
for source, symbol, target in [(0, 0, 0), (0, 1, 0), (0, 0, 1)]:
    automaton.add_transition(source, symbol, target)
for state in range(1, n):
    for symbol in (0, 1):
        automaton.add_transition(state, symbol, state + 1)
start = time.perf_counter()
result = nfa.determinize(automaton)
print(time.perf_counter() - start, result.num_of_states())
";

pub(crate) fn run(suite: &Suite) {
    for (name, model) in [
        ("one-location-suffices", models::ONE_LOCATION_SUFFICES),
        ("thirteen-suffice", models::THIRTEEN_SUFFICE),
    ] {
        let [ours] =
            measure::in_turns(suite, [irta("determinize --summary", &suite.write("small.irta", model))]);
        let result = format!("{}; {}", duration(ours.time), ours.stdout.trim());
        let target = Some(("under 1 s", ours.time < Duration::from_secs(1)));
        table::row(&format!("`determinize --summary` on {name}"), &result, ours.peak_bytes, target);
    }
    against_libmata(suite);
}

fn against_libmata(suite: &Suite) {
    let ticks = suite.size(16, 8);
    let subsets = 1 << (ticks + 2);
    let ours =
        irta("determinize --paper --summary", &suite.write("lookback.irta", &models::lookback(ticks, 1)));
    let (ours, theirs) = match peers::python_with("libmata.nfa.nfa") {
        Some(mut python) => {
            python.args(["-c", LIBMATA, &(ticks + 2).to_string()]);
            let [ours, theirs] = measure::in_turns(suite, [ours, python]);
            (ours, Some(theirs))
        }
        None => {
            let [ours] = measure::in_turns(suite, [ours]);
            (ours, None)
        }
    };
    assert!(ours.stdout.starts_with(&format!("{subsets} locations")), "{}", ours.stdout);
    let work = format!("`determinize --paper --summary`, {subsets} locations");
    let target = ours.peak_bytes.map(|bytes| ("under 150 MB", bytes < 150_000_000));
    table::row(&work, &duration(ours.time), ours.peak_bytes, target);

    let work = "libmata on as many subsets (the call alone; memory includes Python)";
    let Some(theirs) = theirs else {
        return table::skipped(work, "no libmata in `$IRTA_PYTHON` or `python3`");
    };
    let (seconds, states) = theirs.stdout.trim().split_once(' ').expect("a time and a count");
    assert_eq!(states, subsets.to_string());
    let time = Duration::from_secs_f64(seconds.parse().expect("a time"));
    let ratio = time.div_duration_f64(ours.time);
    let result = format!("{}; irta is {ratio:.1}x as fast", duration(time));
    table::row(work, &result, theirs.peak_bytes, Some(("5x", ratio >= 5.0)));
}
