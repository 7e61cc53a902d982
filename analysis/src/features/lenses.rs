//! A line above each automaton with its summary, and above each assertion with its verdict.

use std::path::Path;

use irta_automata::RegionTotals;

use super::simulate::failure_headline;
use crate::facts::{self, Verdict};
use crate::inputs::db::Db;
use crate::inputs::items::{Assertion, Definition, assertions, definitions};
use crate::inputs::search::{Urgency, ready};
use crate::lowering::{Operation, has_errors};
use crate::results::prose::{counted, shortened};
use crate::{Analysis, Cancellable, Failure, TextRange, Witness};

const MAX_TITLE_CHARS: usize = 100;
/// A larger total of regions tells the reader nothing.
const MAX_TOTAL_DIGITS: usize = 5;
const CHECKING: &str = "checking…";

/// A remark that an editor shows above an item, such as a verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lens {
    /// The text that it is about.
    pub range: TextRange,
    /// Plain text.
    pub title: String,
    /// `None` if a click does nothing.
    pub target: Option<LensTarget>,
}

/// What a click on a lens opens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LensTarget {
    /// The diagram of the automaton with this name.
    Diagram(String),
    /// The simulator, replaying this witness.
    Simulator(Witness),
}

impl Analysis {
    /// In the order of the text.
    pub fn lenses(&self, path: &Path) -> Cancellable<Vec<Lens>> {
        self.with_file(path, |db, file| {
            let summaries = definitions(db, file).iter().map(|&definition| Lens {
                range: definition.name_range(db),
                title: ready(Urgency::Unasked, || definition.range(db), || summary(db, definition).as_str())
                    .unwrap_or(CHECKING)
                    .to_owned(),
                target: Some(LensTarget::Diagram(definition.name(db).clone())),
            });
            let verdicts = assertions(db, file).iter().filter_map(|&assertion| {
                let range = assertion.range(db);
                let checking = || Some(Lens { range, title: CHECKING.to_owned(), target: None });
                ready(Urgency::Asked, || range, || verdict(db, assertion)).unwrap_or_else(checking)
            });
            let mut lenses: Vec<Lens> = summaries.chain(verdicts).collect();
            lenses.sort_by_key(|lens| lens.range.start());
            lenses
        })
    }
}

#[salsa::tracked]
fn summary<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> String {
    let operation = Operation::Named(definition);
    if definition.is_template(db) {
        return "has parameters · checked at each call".to_owned();
    }
    if has_errors(db, definition) || facts::system(db, &operation).is_err() {
        return "has errors".to_owned();
    }
    let integer_reset = facts::integer_reset(db, &operation);
    let kind = match integer_reset {
        Ok(()) => "integer-reset",
        Err(Failure::Unsupported(_)) => "timed",
        Err(Failure::Model(_)) => "not integer-reset",
        Err(Failure::OutOfBudget(_)) => "integer resets undecided",
    };
    let mut parts = vec![kind.to_owned()];
    let model = facts::model(db, definition);
    let survey = model.and_then(|_| facts::survey(db, definition).as_ref().ok());
    if survey.is_some_and(|survey| survey.cut_off().is_some()) {
        return format!("{kind} · too large to explore");
    }
    if let Ok(clash) = facts::clash(db, definition) {
        parts.push(if clash.is_none() { "deterministic" } else { "nondeterministic" }.to_owned());
    }
    if let (Some(model), Some(survey)) = (model, survey) {
        if let Some(count) = survey
            .discrete_states_text()
            .ok()
            .filter(|_| model.is_network() || model.ints.iter().any(|it| !it.is_computed()))
        {
            parts.push(counted(count, "discrete state"));
        }
        if let Some(regions) =
            facts::regions(db, definition).as_ref().ok().filter(|_| !model.clocks.is_empty())
        {
            let (reachable, total) = (regions.reachable(), RegionTotals::all_in(model.view()));
            parts.push(match total.len() <= MAX_TOTAL_DIGITS {
                true => format!("{reachable} of {total} regions reachable"),
                false => format!("{} reachable", counted(reachable, "region")),
            });
        }
    }
    shortened(&parts.join(" · "), MAX_TITLE_CHARS)
}

fn verdict<'db>(db: &'db Db, assertion: Assertion<'db>) -> Option<Lens> {
    let (title, witness) = match facts::verdict(db, assertion)? {
        Verdict::Holds(witness) => ("✓ holds".to_owned(), witness.as_ref()),
        Verdict::Included(_) => ("✓ holds".to_owned(), None),
        Verdict::Vacuous(vacuity) => (format!("✓ holds, but {}", vacuity.brief()), None),
        Verdict::Measured(measurement) => (measurement.equation(), measurement.witness.as_ref()),
        Verdict::Fails(refutation) => match &refutation.witness {
            Some(witness) => {
                let headline = failure_headline(db, assertion.file(db), witness);
                (shortened(&format!("✗ {headline}"), MAX_TITLE_CHARS), Some(witness))
            }
            None => ("✗ fails".to_owned(), None),
        },
        Verdict::Open(Failure::Unsupported(_)) => ("? cannot be decided".to_owned(), None),
        Verdict::Open(_) => ("? undecided".to_owned(), None),
    };
    let title = if witness.is_some() { title + " · simulate" } else { title };
    Some(Lens { range: assertion.range(db), title, target: witness.cloned().map(LensTarget::Simulator) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{FIGURE, Fixture, main_path};

    #[test]
    fn automata_have_a_summary_and_assertions_a_verdict() {
        let text = format!("assert A is empty\n{FIGURE}assert A accepts [a@1] assert A refines A");
        let lenses = Fixture::new(&text).analysis().lenses(main_path()).unwrap();
        let titles: Vec<&str> = lenses.iter().map(|lens| lens.title.as_str()).collect();
        let summary = "integer-reset · nondeterministic · 10 of 12 regions reachable";
        assert_eq!(titles, ["✗ fails: [a@1] · simulate", summary, "✓ holds · simulate", "✓ holds"]);
        let simulates: Vec<bool> =
            lenses.iter().map(|lens| matches!(lens.target, Some(LensTarget::Simulator(_)))).collect();
        assert_eq!(simulates, [true, false, true, false]);
    }
}
