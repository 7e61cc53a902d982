//! `out-of-range`, where a run shows it.

use irta_automata::FaultPlace;
use rustc_hash::FxHashSet;

use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::lowering::source_map;
use crate::results::prose::abridged;
use crate::{Code, Diagnostic, TextRange, Witness, facts};

/// The runs of all faults together can be quadratic in the model. The rest show once these are mended.
const MAX_FAULTS: usize = 100;

pub(super) fn diagnostics<'db>(db: &'db Db, definition: Definition<'db>) -> Vec<Diagnostic> {
    let Some(model) = facts::model(db, definition).filter(|model| model.can_fault()) else {
        return Vec::new();
    };
    let Ok(survey) = facts::survey(db, definition) else { return Vec::new() };
    let mut faults = survey.faults().take(MAX_FAULTS).peekable();
    if faults.peek().is_none() {
        return Vec::new();
    }
    let mut reported = FxHashSet::default();
    let diagnostics = faults.filter_map(|(fault, run)| {
        let range = fault_range(db, definition, fault.place);
        let cause = fault.describe_in(model);
        let message = run.as_ref().map_or(cause.clone(), |run| format!("{cause}: {}", abridged(run)));
        let witness = run.map(|run| Witness::of_run(&model.name, &run));
        reported
            .insert(range)
            .then(|| Diagnostic { witness, ..Diagnostic::new(Code::OutOfRange, range, message) })
    });
    diagnostics.collect()
}

pub(crate) fn fault_range<'db>(db: &'db Db, definition: Definition<'db>, place: FaultPlace) -> TextRange {
    let map = source_map(db, definition);
    match place {
        FaultPlace::Guard(edge) => map.edge(edge).guard.unwrap_or(map.edge(edge).whole),
        FaultPlace::Update(edge, index) => {
            map.edge(edge).updates.get(index as usize).copied().unwrap_or(map.edge(edge).whole)
        }
        FaultPlace::Invariant(at) => map.location(at).invariant.unwrap_or(map.location(at).name),
    }
}

/// The faults that touch the range. It explores nothing unless an integer could be at fault there.
pub(super) fn diagnostics_at<'db>(
    db: &'db Db,
    definition: Definition<'db>,
    range: TextRange,
) -> Vec<Diagnostic> {
    let Some(model) = facts::model(db, definition).filter(|model| model.can_fault()) else {
        return Vec::new();
    };
    let map = source_map(db, definition);
    let touches = |other: &TextRange| other.intersect(range).is_some();
    let mut edges =
        map.edges_at(range.start()).into_iter().chain(map.edges_at(range.end())).map(|at| map.edge(at));
    let in_edge = edges.any(|edge| edge.updates.iter().chain(&edge.guard).any(touches));
    let in_invariant = || model.locations().any(|(at, _)| map.location(at).invariant.iter().any(touches));
    if !in_edge && !in_invariant() {
        return Vec::new();
    }
    diagnostics(db, definition).into_iter().filter(|diagnostic| touches(&diagnostic.range)).collect()
}

#[cfg(test)]
mod tests {
    use crate::fixture::{Fixture, check_diagnostics};
    use crate::{Code, Limits};

    #[test]
    fn a_fault_comes_with_a_run_and_without_its_consequences() {
        check_diagnostics(
            "automaton A { int n in 0..1 initial location S accepting location T
             S -> S on a, b do n = n + 1
             S -> T on c when n > 1 }
             assert A avoids T",
            &[
                "out-of-range «n = n + 1» `n` becomes 2, outside 0..1: [a@0, a@0]",
                "undecided «assert A avoids T» whether this holds is undecided, because `A` has a run in which \
                 `n` becomes 2, outside 0..1",
            ],
        );
    }

    #[test]
    fn only_a_run_that_exists_decides_an_assertion_on_a_model_that_goes_wrong() {
        for keyword in ["automaton", "timed automaton"] {
            for (assertion, verdict) in [
                ("A reaches n == 1", "✓"),
                ("hide(A, a) reaches n == 1", "✓"),
                ("A accepts [a@1]", "✓"),
                ("A avoids n == 1", "✗"),
                ("A rejects [a@1]", "✗"),
                ("A is empty", "✗"),
                ("A refines One", "✗"),
                ("A reaches n == 3", "?"),
                ("A avoids n == 3", "?"),
                ("A accepts [a@1, a@1, a@1]", "?"),
                ("A rejects [a@1, a@1, a@1]", "?"),
                ("A is universal", "?"),
                ("All refines A", "?"),
                ("complement(A) is empty", "?"),
            ] {
                let fixture = Fixture::new(&format!(
                    "{keyword} A {{ int n in 0..2 initial accepting location S S -> S on a do n = n + 1 }}
                     automaton One {{ initial accepting location S accepting location T S -> T on a }}
                     automaton All {{ initial accepting location S S -> S on a }}
                     assert {assertion}"
                ));
                assert_eq!(fixture.verdicts(), verdict, "{keyword}: {assertion}");
                assert!(fixture.codes().contains(&Code::OutOfRange));
            }
        }
    }

    #[test]
    fn constants_alone_can_go_wrong() {
        check_diagnostics(
            "const SLOTS = 0
             automaton A { clock x initial location S accepting location T S -> T on a when x < 10 / SLOTS }
             assert A is empty",
            &[
                "out-of-range «x < 10 / SLOTS» a number is divided by zero: [a@0]",
                "undecided «assert A is empty» whether this holds is undecided, because `A` has a run in which \
                 a number is divided by zero",
            ],
        );
    }

    #[test]
    fn a_guard_keeps_an_update_in_range() {
        check_diagnostics(
            "automaton A { int n in 0..1 initial accepting location S S -> S on a when n < 1 do n = n + 1 }",
            &[],
        );
    }

    #[test]
    fn only_a_model_that_could_go_wrong_needs_its_whole_state_space() {
        let codes = |edge: &str| {
            let mut fixture = Fixture::new(&format!(
                "automaton A {{ int n in 0..999 int i in 0..2 int a[3] in 0..2 initial accepting location S
                 S -> S on a do n = (n + 1) % 1000
                 S -> S on b {edge} }}"
            ));
            fixture.host.set_limits(Limits { max_states: 50, ..Limits::default() });
            fixture.codes()
        };
        for safe in ["do a[i] = 2 - i", "when n / (i + 1) >= -n", "do i = n > 3"] {
            assert_eq!(codes(safe), [], "{safe}");
        }
        for risky in [
            "do i = n / 333",
            "do a[n / 333] = 0",
            "when a[n / 333] == 0",
            "when 1 / (999 - n) == 0",
            "when n * 9300000000000000 >= 0",
        ] {
            assert_eq!(codes(risky), [Code::Undecided], "{risky}");
        }
    }
}
