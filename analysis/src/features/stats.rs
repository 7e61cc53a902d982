//! The numbers of an automaton, for scripts.

use std::path::Path;

use irta_automata::{Automaton, RegionTotals, Regions, Survey};

use crate::features::written::titled;
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::lowering::calls::instantiated;
use crate::lowering::operations::automaton_named;
use crate::lowering::{Operation, has_errors};
use crate::{Analysis, Cancellable, Failure, facts};

/// The witnesses of a chain are quadratic in its length. So all of them together get this many steps,
/// and a few more for each location.
const WITNESS_STEPS: usize = 1_000_000;
const WITNESS_STEPS_PER_LOCATION: usize = 10;

/// A field is `None` if it has no meaning here or its search was cut off. Counts are strings of digits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The automaton's name.
    pub name: String,
    /// Whether it is an integer-reset automaton.
    pub integer_reset: Option<bool>,
    /// Whether it is deterministic.
    pub deterministic: Option<bool>,
    /// The largest constant that a clock is compared with.
    pub max_constant: Option<i64>,
    /// The integer-reset regions in all.
    pub regions: Option<String>,
    /// The regions that some run enters.
    pub reachable_regions: Option<String>,
    /// The reachable combinations of locations and integer values.
    pub discrete_states: Option<String>,
    /// Process by process.
    pub locations: Vec<LocationStats>,
    /// Why something that applies is missing: an error in the model, or a budget.
    pub incomplete: Option<Failure>,
}

/// The part of [`Stats`] about one location.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LocationStats {
    /// In a network it starts with the name of the process.
    pub name: String,
    /// As in `Worker(1).Away`, where `name` has `Worker_1.Away`.
    #[doc(hidden)]
    pub title: String,
    /// Whether some run enters it.
    pub reachable: Option<bool>,
    /// How many regions are reached in it.
    pub regions: Option<String>,
    /// Also `None` once the witnesses before it have about a million steps together.
    pub witness: Option<String>,
}

impl Analysis {
    /// The figures of `irta stats`. A search that is cut off leaves some out, and is no failure.
    pub fn stats(&self, path: &Path, automaton: &str) -> Cancellable<Result<Stats, Failure>> {
        self.try_with_file(path, |db, file| Ok(stats(db, automaton_named(db, file, automaton)?)))
    }
}

fn stats<'db>(db: &'db Db, definition: Definition<'db>) -> Stats {
    let mut stats = Stats { name: definition.name(db).clone(), ..Stats::default() };
    let definition = instantiated(db, definition);
    let (model, operation) = (facts::model(db, definition), Operation::Named(definition));
    if has_errors(db, definition) {
        stats.locations =
            model.map(|model| locations(model, titled(db, definition), None, None)).unwrap_or_default();
        stats.incomplete = Some(Failure::has_an_error(&stats.name));
        return stats;
    }
    let mut gaps = Vec::from_iter(facts::system(db, &operation).err());
    let integer_reset = facts::integer_reset(db, &operation);
    stats.integer_reset = match &integer_reset {
        Ok(()) => Some(true),
        Err(Failure::Model(_)) => Some(false),
        Err(Failure::Unsupported(_)) => facts::would_keep_promise(db, definition),
        Err(reason @ Failure::OutOfBudget(_)) => {
            gaps.push(reason.clone());
            None
        }
    };
    let mut explored = true;
    if let Some(model) = model {
        let survey = known(facts::survey(db, definition), &mut gaps);
        gaps.extend(survey.and_then(Survey::cut_off).cloned().map(Failure::from));
        explored = survey.is_some_and(|survey| survey.cut_off().is_none());
        let regions =
            integer_reset.is_ok().then(|| known(facts::regions(db, definition), &mut gaps)).flatten();
        stats.max_constant = Some(model.max_constant());
        stats.regions = integer_reset.is_ok().then(|| RegionTotals::all_in(model.view()));
        stats.reachable_regions = regions.map(|regions| regions.reachable().to_string());
        stats.discrete_states = survey.and_then(|survey| survey.discrete_states_text().ok());
        stats.locations = locations(model, titled(db, definition), survey, regions);
    }
    if integer_reset.is_ok() && explored {
        stats.deterministic = known(facts::clash(db, definition), &mut gaps).map(Option::is_none);
    }
    stats.incomplete = facts::sound(db, &operation).err().into_iter().chain(gaps).next();
    stats
}

fn known<'a, T>(answer: &'a Result<T, Failure>, gaps: &mut Vec<Failure>) -> Option<&'a T> {
    answer.as_ref().inspect_err(|&reason| gaps.push(reason.clone())).ok()
}

fn locations(
    model: &Automaton,
    titled: &Automaton,
    survey: Option<&Survey>,
    regions: Option<&Regions>,
) -> Vec<LocationStats> {
    let mut steps_left = WITNESS_STEPS + WITNESS_STEPS_PER_LOCATION * model.locations().count();
    let describe = |(at, _)| {
        let run = survey.filter(|_| steps_left > 0).and_then(|survey| survey.run_to_location(at));
        steps_left = steps_left.saturating_sub(run.as_ref().map_or(0, |run| run.steps.len()));
        LocationStats {
            name: model.location_name(at),
            title: titled.location_name(at),
            reachable: survey.and_then(|survey| survey.is_reachable(at).ok()),
            regions: regions.map(|regions| regions.count(at).to_string()),
            witness: run.map(|run| run.to_string()),
        }
    };
    model.locations().map(describe).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;
    use crate::fixture::{FIGURE, Fixture, main_path};

    fn of(fixture: &Fixture) -> Stats {
        fixture.analysis().stats(main_path(), "A").unwrap().unwrap()
    }

    #[test]
    fn the_figure_has_the_numbers_of_the_paper() {
        let stats = of(&Fixture::new(FIGURE));
        assert_eq!(
            (stats.integer_reset, stats.deterministic, stats.max_constant),
            (Some(true), Some(false), Some(1))
        );
        assert_eq!((stats.regions.as_deref(), stats.discrete_states.as_deref()), (Some("12"), Some("2")));
        let locations: Vec<_> =
            stats.locations.iter().map(|it| (it.regions.as_deref(), it.witness.as_deref())).collect();
        assert_eq!(locations, [(Some("7"), Some("[]")), (Some("4"), Some("[a@1]"))]);
        assert_eq!(stats.incomplete, None);
    }

    #[test]
    fn a_timed_automaton_has_no_regions_and_lacks_nothing() {
        let stats = of(&Fixture::new(&format!("timed {FIGURE}")));
        assert_eq!((stats.integer_reset, stats.deterministic, stats.regions), (Some(true), None, None));
        assert_eq!((stats.discrete_states.as_deref(), stats.incomplete), (Some("2"), None));
    }

    #[test]
    fn a_budget_and_an_error_are_told_apart() {
        let mut fixture = Fixture::new(FIGURE);
        fixture.host.set_limits(Limits { max_states: 1, ..Limits::default() });
        let stats = of(&fixture);
        assert!(matches!(stats.incomplete, Some(Failure::OutOfBudget(_))));
        assert_eq!(stats.discrete_states, None);

        let stats = of(&Fixture::new(&FIGURE.replace("-> T", "-> U")));
        assert!(matches!(stats.incomplete, Some(Failure::Model(_))));
        assert_eq!(stats.locations[1].reachable, None);
    }
}
