//! The model's names in C. Each kind has a word of its own in front, so none meets a keyword or another kind.

use std::collections::BTreeMap;

use irta_automata::routines::FlatModel;
use irta_automata::{ActionId, Automaton, ClockId, LocationRef, ProcessId, UniqueNames};

use super::text::word;

pub(super) struct Names {
    /// The alphabet, each with what follows `$_on_`.
    pub(super) actions: BTreeMap<ActionId, String>,
    pub(super) locations: BTreeMap<LocationRef, String>,
    /// Empty for an automaton without processes.
    pub(super) processes: Vec<String>,
    pub(super) clocks: Vec<String>,
    /// The differences that are tested.
    pub(super) differences: BTreeMap<(ClockId, ClockId), String>,
    pub(super) functions: Vec<String>,
}

/// A name that C can keep as it is has the first choice.
pub(super) fn distinct(kind: &str, names: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut taken = UniqueNames::default();
    let keep = |name: String| {
        let kept = (word(&name) == name && !taken.contains(&name)).then(|| taken.fresh(&name));
        (name, kept)
    };
    let kept = Vec::from_iter(names.into_iter().map(keep));
    let spell = |(name, kept): (String, Option<String>)| kept.unwrap_or_else(|| taken.fresh(&word(&name)));
    kept.into_iter().map(spell).map(|name| format!("{kind}{name}")).collect()
}

impl Names {
    pub(super) fn of(model: &FlatModel) -> Names {
        let alphabet = model.alphabet();
        let actions = distinct("", alphabet.iter().map(|action| model.actions[action.index()].clone()));
        let locations = distinct("$_in_", model.locations().map(|(at, _)| model.location_name(at)));
        let pairs = differences(model);
        let spelled = |&(plus, minus): &(ClockId, ClockId)| {
            format!("{} minus {}", model.clock_name(plus), model.clock_name(minus))
        };
        let differences = distinct("$_difference_", pairs.iter().map(spelled));
        let functions = distinct("$_fn_", model.routines.functions.iter().map(|it| it.name.clone()));
        Names {
            actions: alphabet.into_iter().zip(actions).collect(),
            locations: model.locations().map(|(at, _)| at).zip(locations).collect(),
            processes: distinct("$_process_", model.processes.iter().filter_map(|it| it.name.clone())),
            clocks: distinct(
                "$_clock_",
                (0..model.clocks.len()).map(|it| model.clock_name(ClockId::new(it))),
            ),
            differences: pairs.into_iter().zip(differences).collect(),
            functions: functions.into_iter().map(|name| name + "_").collect(),
        }
    }

    /// Where the monitor keeps the process's location.
    pub(super) fn whereabouts(&self, process: ProcessId) -> String {
        self.processes
            .get(process.index())
            .map_or("m->location".to_owned(), |it| format!("m->location[{it}]"))
    }
}

fn differences(model: &Automaton) -> Vec<(ClockId, ClockId)> {
    let mut pairs = Vec::new();
    for expr in model.processes.iter().flat_map(crate::expr::expressions) {
        expr.for_each_clock_test(&mut |test| pairs.extend(test.minus.map(|minus| (test.clock, minus))));
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}
