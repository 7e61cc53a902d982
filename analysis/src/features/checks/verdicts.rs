//! `assertion-failed`, `vacuous-refinement`, `vacuous-assertion`, and assertions that have no verdict.

use super::operations::imported_error;
use super::{faults, undecided};
use crate::facts::{self, Verdict};
use crate::inputs::db::Db;
use crate::inputs::items::Assertion;
use crate::lowering::{Property, assertion_source, claim, source_map};
use crate::results::layout::insert_after;
use crate::results::prose::shortened;
use crate::{Code, Diagnostic, Failure, Related, TextEdit};

/// A longer assertion is cut short in the title of its fix.
const MAX_TITLE_CHARS: usize = 80;

pub(super) fn diagnostics<'db>(db: &'db Db, assertion: Assertion<'db>) -> impl Iterator<Item = Diagnostic> {
    let warning = match facts::verdict(db, assertion) {
        Some(Verdict::Fails(refutation)) => refutation.warning.as_ref(),
        Some(Verdict::Measured(measurement)) => measurement.warning.as_ref(),
        _ => None,
    };
    let own = diagnostic(db, assertion);
    let fault =
        own.as_ref().filter(|it| it.follows_from_an_error).and_then(|_| faults::of_assertion(db, assertion));
    own.into_iter().chain(fault).chain(warning.map(|message| vacuous(db, assertion, message)))
}

fn vacuous<'db>(db: &'db Db, assertion: Assertion<'db>, message: &str) -> Diagnostic {
    let is_about_runs = claim(db, assertion).as_ref().is_some_and(|claim| {
        claim.property.model().is_some()
            || matches!(claim.property, Property::Satisfies(_) | Property::Deterministic)
    });
    let code = if is_about_runs { Code::VacuousAssertion } else { Code::VacuousRefinement };
    Diagnostic::new(code, assertion_source(db, assertion).subject, message)
}

fn diagnostic<'db>(db: &'db Db, assertion: Assertion<'db>) -> Option<Diagnostic> {
    // Most assertions hold, and on every edit those need no look at their claim.
    let claim = || claim(db, assertion).as_ref();
    let (file, range) = (assertion.file(db), assertion.range(db));
    Some(match facts::verdict(db, assertion)? {
        Verdict::Holds(_) | Verdict::Included(_) | Verdict::Measured(_) => return None,
        Verdict::Vacuous(vacuity) => vacuous(db, assertion, &vacuity.message(db, claim()?)),
        Verdict::Fails(refutation) => {
            let mut diagnostic = Diagnostic::new(Code::AssertionFailed, range, &refutation.message);
            diagnostic.witness = refutation.witness.clone();
            if refutation.is_zeno {
                let edit = TextEdit::insert(range.end(), " if time diverges");
                diagnostic = diagnostic.with_fix("Add `if time diverges`", vec![edit]);
            }
            if let Some(owner) = claim()?.subject.automaton(db).filter(|_| !refutation.edges.is_empty()) {
                let map = source_map(db, owner);
                let path = (owner.file(db) != file).then(|| owner.file(db).path(db).clone());
                diagnostic.related.extend(refutation.edges.iter().map(|&edge| Related {
                    path: path.clone(),
                    range: map.edge(edge).whole,
                    message: "this edge can fire then".to_owned(),
                }));
            }
            diagnostic
        }
        Verdict::Open(reason @ Failure::Unsupported(_)) if faults::of_assertion(db, assertion).is_some() => {
            Diagnostic { follows_from_an_error: true, ..undecided(range, question(db, assertion), reason) }
        }
        Verdict::Open(Failure::Unsupported(reason)) => Diagnostic::new(Code::Unsupported, range, reason),
        Verdict::Open(reason) => {
            let follows_from_an_error = matches!(reason, Failure::Model(_));
            let imported = follows_from_an_error
                .then(|| claim()?.sides().find_map(|side| imported_error(db, file, side, range)));
            imported.flatten().unwrap_or_else(|| Diagnostic {
                follows_from_an_error,
                ..undecided(range, question(db, assertion), reason)
            })
        }
    })
}

fn question(db: &Db, assertion: Assertion<'_>) -> &'static str {
    if assertion.syntax(db).is_measure() { "the value of this measure" } else { "whether this holds" }
}

/// The diagnostic, with the fixes that keep its counterexample.
pub(super) fn diagnostic_with_fixes<'db>(db: &'db Db, assertion: Assertion<'db>) -> Option<Diagnostic> {
    let mut diagnostic = diagnostic(db, assertion)?;
    let Some(Verdict::Fails(refutation)) = facts::verdict(db, assertion) else { return Some(diagnostic) };
    let text = assertion.file(db).text(db);
    for regression_assertion in refutation
        .regression_assertions
        .iter()
        .filter(|regression_assertion| !text.contains(regression_assertion.as_str()))
    {
        let shown = shortened(regression_assertion, MAX_TITLE_CHARS);
        let edit = insert_after(text, assertion.range(db).end(), &format!("\n{regression_assertion}"));
        diagnostic = diagnostic.with_fix(format!("Keep the counterexample: {shown}"), vec![edit]);
    }
    Some(diagnostic)
}

#[cfg(test)]
mod tests {
    use crate::Code;
    use crate::fixture::Fixture;

    const MODELS: &str = "
        automaton Slow { clock x initial location S accepting location T S -> T on a when x <= 3 }
        automaton Fast { clock x initial location S accepting location T S -> T on a when x <= 2 }
        automaton Either { initial location S accepting location T S -> T on a S -> S on a }
        timed automaton Free { clock x initial accepting location S S -> S on a when x < 1 reset x }
    ";

    /// The code and message of each diagnostic.
    fn outcome(assertion: &str) -> String {
        let diagnostics = Fixture::new(&format!("{MODELS}assert {assertion}")).diagnostics();
        diagnostics.iter().map(|found| format!("{}: {}", found.code.name(), found.message)).collect()
    }

    #[test]
    fn true_assertions_are_silent() {
        for assertion in [
            "Slow accepts [a@3]",
            "Slow rejects [a@3.5]",
            "Slow reaches T && x > 7",
            "Free avoids x < 0",
            "Fast refines Slow",
            "union(Fast, Slow) equals Slow",
            "intersect(Fast, complement(Slow)) is empty",
            "union(Fast, complement(Fast)) is universal",
            "Slow is deterministic",
            "hide(Slow, a) accepts []",
        ] {
            assert_eq!(outcome(assertion), "", "{assertion}");
        }
    }

    #[test]
    fn false_assertions_give_a_counterexample() {
        const TOO_SLOW: &str = "`Slow` accepts [a@3], but `Fast` rejects it: it goes wrong with `a` at 3; expected `a` in [0, 2]";
        for (assertion, message) in [
            (
                "Fast accepts [a@3]",
                "`Fast` rejects [a@3]: it goes wrong with `a` at 3; expected `a` in [0, 2]",
            ),
            ("Fast accepts []", "`Fast` rejects []: the word ends too early; expected `a` in [0, 2]"),
            ("Fast rejects [a@1]", "`Fast` accepts [a@1]"),
            ("Fast reaches x < 0", "no run of `Fast` meets this condition"),
            ("Fast avoids T && x == 4", "`Fast` meets this condition at time 4, after [a@0]"),
            ("Slow refines Fast", TOO_SLOW),
            ("Fast equals Slow", TOO_SLOW),
            (
                "Free refines Fast",
                "`Free` accepts [], but `Fast` rejects it: the word ends too early; expected `a` in [0, 2]",
            ),
            ("Fast is empty", "`Fast` is not empty: it accepts [a@0]"),
            (
                "Fast is universal",
                "`Fast` is not universal: it rejects []: the word ends too early; expected `a` in [0, 2]",
            ),
            (
                "Either is deterministic",
                "`Either` is not deterministic: at the start, `a` can lead to two different states",
            ),
        ] {
            assert_eq!(outcome(assertion), format!("assertion-failed: {message}"));
        }
    }

    #[test]
    fn an_empty_left_side_is_a_warning() {
        assert_eq!(
            outcome("intersect(Fast, complement(Slow)) refines Fast"),
            "vacuous-refinement: this holds only because `intersect(Fast, complement(Slow))` accepts no word"
        );
    }

    #[test]
    fn a_claim_about_every_state_is_vacuous_without_any() {
        for claim in ["avoids S", "avoids deadlock", "is deterministic"] {
            let text =
                format!("automaton A {{ clock x initial location S invariant x < 0 }} assert A {claim}");
            let last = Fixture::new(&text).diagnostics().pop().unwrap();
            let message = "this holds only because `A` has no run: no initial location meets its invariant";
            assert_eq!((last.code, last.message.as_str()), (Code::VacuousAssertion, message), "{claim}");
        }
    }

    #[test]
    fn a_left_side_that_never_acts_is_a_warning() {
        const SPEC: &str = "automaton Spec { initial accepting location S S -> S on a }";
        let warnings = |left: &str| -> Vec<String> {
            let found = Fixture::new(&format!("{SPEC} {left} assert L refines Spec")).diagnostics();
            found.into_iter().filter(|it| it.code == Code::VacuousRefinement).map(|it| it.message).collect()
        };
        for keyword in ["automaton", "timed automaton"] {
            let left =
                |edge: &str| warnings(&format!("{keyword} L {{ initial accepting location S {edge} }}"));
            assert_eq!(left("S -> S on a"), [""; 0]);
            assert_eq!(
                left("S -> S on a when false"),
                ["this holds only because `L` accepts only the empty word []"]
            );
            assert_eq!(
                left("S -> S on tau"),
                [
                    "this holds only because `L` accepts only the empty word [], and shares no action with `Spec`"
                ]
            );
            assert_eq!(left("S -> S on b"), ["`L` shares no action with `Spec`, so any action refutes this"]);
        }
    }

    #[test]
    fn a_broken_promise_leaves_inclusion_undecided() {
        let text =
            format!("{}assert Fast refines Free assert Free accepts [a@0.5]", MODELS.replace("timed ", ""));
        assert_eq!(Fixture::new(&text).codes(), [Code::NonIntegerReset, Code::Undecided]);
    }

    #[test]
    fn a_fix_keeps_the_counterexample_once() {
        let fixture =
            Fixture::new(&format!("{MODELS}assert $0Slow refines Fast // why\n").replace('\n', "\r\n"));
        assert_eq!(fixture.fix_titles().len(), 2);
        let fixed = fixture.fixed("Slow rejects");
        assert!(fixed.ends_with("refines Fast // why\r\nassert Slow rejects [a@3]\r\n"), "{fixed}");
        let again = Fixture::new(&fixed.replace("assert Slow refines", "assert $0Slow refines"));
        assert_eq!(again.fix_titles(), ["Keep the counterexample: assert Fast accepts [a@3]"]);
    }
}
