//! Hover on an assertion.

use irta_automata::Runs;
use irta_automata::routines::Predeclared;
use irta_program::question::Liveness;

use super::markup::code_block;
use super::{Page, Style};
use crate::facts::courses::{quoted, sequel};
use crate::facts::witness::decode;
use crate::facts::{self, Measurement, Refutation, Verdict};
use crate::features::trace::trace;
use crate::inputs::db::Db;
use crate::inputs::items::Assertion;
use crate::lowering::{Claim, Property, assertion_findings, claim};
use crate::results::prose::{abridged_outline, moment};
use crate::{TextRange, TextSize, Witness};

const MAX_REPLAYED_STEPS: usize = 10_000;
const MAX_SHOWN_STEPS: usize = 20;

pub(super) fn page<'db>(db: &'db Db, assertion: Assertion<'db>) -> Option<Page> {
    let claim = claim(db, assertion).as_ref()?;
    let mut page = Page::new(Style::Markdown, String::new());
    let subject = page.code(claim.subject.title(db));
    let verdict = facts::verdict(db, assertion)?;
    match verdict {
        Verdict::Holds(witness) => {
            page.fact("Holds", format!("{subject} {}", detail(db, claim, witness.as_ref(), &page)?))
        }
        Verdict::Included(bases) => {
            page.fact("Holds", format!("{subject} {}", detail(db, claim, None, &page)?));
            bases.iter().for_each(|basis| page.fact("Argument", page.style.text(basis.sentence())));
        }
        Verdict::Vacuous(vacuity) => {
            let (but, reason) = (vacuity.certainty("but", "but perhaps"), vacuity.reason(db, claim));
            page.fact("Holds", format!("{but} only because {}", page.style.text(reason)))
        }
        Verdict::Fails(refutation) => {
            page.fact("Fails", page.style.text(&refutation.message));
            refutation
                .basis
                .iter()
                .for_each(|basis| page.fact("Argument", page.style.text(basis.sentence())));
        }
        Verdict::Measured(measurement) => {
            page.fact("Value", page.style.text(&measurement.message));
            measurement.warning.iter().for_each(|warning| page.fact("Warning", page.style.text(warning)));
        }
        Verdict::Open(reason) => page.fact("No verdict", page.style.text(reason)),
    }
    if let Verdict::Holds(Some(witness))
    | Verdict::Fails(Refutation { witness: Some(witness), .. })
    | Verdict::Measured(Measurement { witness: Some(witness), .. }) = verdict
    {
        add_trace(db, claim, witness, &mut page);
    }
    Some(page)
}

/// What it means that the claim holds, as a clause that can follow its subject.
fn detail<'db>(db: &'db Db, claim: &Claim<'db>, witness: Option<&Witness>, page: &Page) -> Option<String> {
    Some(match &claim.property {
        Property::Accepts(_) => "has a run that shows this word and ends in an accepting location".to_owned(),
        Property::Rejects(_) => {
            "has no run that shows this word and ends in an accepting location".to_owned()
        }
        Property::Reaches(_) => {
            let run = decode(&witness?.replay).ok()?.into_outline();
            format!("meets the condition {}", moment(&run.kept, &page.code(abridged_outline(&run))))
        }
        Property::Liveness(liveness, _) => page.style.text(kept(liveness, witness)?),
        Property::Measure(..) => return None,
        Property::Avoids(_) => "never meets the condition".to_owned(),
        Property::Refines(right) => format!("accepts no word that {} rejects", page.code(right.title(db))),
        Property::Satisfies(right) => {
            format!("never acts, or stays silent, where {} does not allow it", page.code(right.title(db)))
        }
        Property::Equals(right) => format!("accepts the same words as {}", page.code(right.title(db))),
        Property::Empty => "accepts no word".to_owned(),
        Property::Universal => "accepts every timed word over its alphabet".to_owned(),
        Property::Deterministic => "never has two possible outcomes for an action".to_owned(),
    })
}

/// What `time`, `deadlock` or `timelock` at the offset means, and then the answer.
pub(super) fn predeclared_page<'db>(
    db: &'db Db,
    assertion: Assertion<'db>,
    offset: TextSize,
) -> Option<(TextRange, Page)> {
    let start = assertion.range(db).start();
    let mut names =
        assertion_findings(db, assertion).predeclared.iter().map(|&(range, name)| (range + start, name));
    let (range, name) = names.find(|(range, _)| range.contains_inclusive(offset))?;
    let mut meaning = Page::new(Style::Markdown, name.name().to_owned());
    meaning.fact(
        "Predeclared",
        match name {
            Predeclared::Time => "a clock that is never reset",
            Predeclared::Deadlock => "no step is possible, now or after any delay",
            Predeclared::Timelock => {
                "no step is possible, now or after any delay, and time cannot pass for ever"
            }
        },
    );
    meaning.lines.extend(page(db, assertion).into_iter().flat_map(|answer| answer.lines));
    Some((range, meaning))
}

/// The [`detail`] of a claim about runs.
fn kept(liveness: &Liveness, witness: Option<&Witness>) -> Option<String> {
    Some(match liveness {
        Liveness::Eventually { trigger, goal, within, runs } => {
            let within = within.map(|within| format!(" within {within}")).unwrap_or_default();
            let after = trigger
                .as_ref()
                .map(|it| format!(" after each state with {}", quoted(it)))
                .unwrap_or_default();
            let which = if *runs == Runs::Divergent { " in which time diverges" } else { "" };
            format!("meets {}{within}{after}, in every run{which}", quoted(goal))
        }
        Liveness::Sustains(condition, _) => {
            let evidence = decode(&witness?.replay).ok()?;
            format!(
                "keeps {} throughout a run that {}",
                quoted(condition),
                sequel(&evidence.run, evidence.ending)
            )
        }
    })
}

fn add_trace<'db>(db: &'db Db, claim: &Claim<'db>, witness: &Witness, page: &mut Page) {
    let Some(side) = claim.sides().find(|side| side.title(db) == witness.automaton) else { return };
    match trace(db, side, witness, MAX_REPLAYED_STEPS) {
        // The line above has the word already.
        Ok(trace) if trace.end.is_none() => {}
        Ok(trace) => {
            // Indented, the block stays within its item of the list.
            let block = code_block(&trace.lines(MAX_SHOWN_STEPS).join("\n")).replace('\n', "\n  ");
            page.lines.push(format!("**Trace** of {}:\n  {block}", page.code(&witness.automaton)));
        }
        Err(reason) => page.fact("Trace", format!("not shown, because {}", page.style.text(reason))),
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::{FIGURE, Fixture};

    #[test]
    fn an_assertion_shows_its_verdict() {
        expect![[r#"
            - **Holds**: `A` meets the condition at time 1, after `[a@1]`.
            - **Trace** of `A`:
              ```irta
              step  time  action  moves   changes
                 1  1     a       S -> T  reset y
              at time 1: T
                clocks: x = 1, y = 0
              ```"#]]
        .assert_eq(&Fixture::new(&format!("{FIGURE}$0assert A reaches T")).hover());
        assert!(Fixture::new(&format!("{FIGURE}assert A is $0empty")).hover().starts_with("- **Fails**"));
    }

    #[test]
    fn names_in_a_trace_stay_text() {
        let text = "automaton A { initial accepting location `<b>`, `*T*` `<b>` -> `*T*` on `[a](b)` }
                    automaton None { alphabet `[a](b)` initial accepting location S }
                    $0assert A refines None";
        expect![[r#"
            - **Fails**: `A` accepts \[`[a](b)`@0\], but `None` rejects it: it goes wrong with `[a](b)` at 0.
            - **Argument**: `None` resets its clocks at integer instants, so it can be determinized and this is exact.
            - **Trace** of `A`:
              ```irta
              step  time  action  moves
                 1  0     [a](b)  <b> -> *T*
              at time 0: *T*
              ```"#]]
        .assert_eq(&Fixture::new(text).hover());
    }
}
