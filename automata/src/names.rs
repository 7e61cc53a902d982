//! Names that stay distinct.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Automaton, ProcessId};

/// The name of a part of an array or a record as one word: `tasks_1_cost` for `tasks[1].cost`.
pub(crate) fn one_word(name: &str) -> String {
    name.replace("[-", "_m").replace(['[', '.'], "_").replace(']', "")
}

impl Automaton {
    /// Renames the variables so that each is one word, and none hides another or a name in `taken`. A process
    /// of a template can use, through a parameter, a variable whose name it has declared anew.
    #[doc(hidden)]
    pub fn untangle_names(&mut self, taken: &[String]) {
        let locations =
            self.locations().map(|(at, it)| (self.is_network().then_some(at.process), it.name.clone()));
        let mut used: FxHashSet<(Option<ProcessId>, String)> = locations.collect();
        let processes = self.processes.iter().filter_map(|process| process.name.as_ref());
        let mut shared: UniqueNames = taken.iter().chain(processes).collect();
        let clocks = self.clocks.iter_mut().map(|clock| (clock.owner, &mut clock.name));
        let mut variables =
            Vec::from_iter(clocks.chain(self.ints.iter_mut().map(|it| (it.owner, &mut it.name))));
        // A name that can stay has the first choice.
        variables.sort_by_key(|(owner, name)| (owner.is_some(), one_word(name) != **name));
        for (owner, name) in variables {
            let is_used = |name: &str| used.contains(&(owner, name.to_owned()));
            *name = match owner {
                None => shared.fresh_beside(&one_word(name), is_used),
                Some(_) => UniqueNames::default()
                    .fresh_beside(&one_word(name), |it| is_used(it) || shared.contains(it)),
            };
            used.insert((owner, name.clone()));
        }
    }
}

/// Hands out each name once. It is collected from the names to avoid.
#[derive(Default)]
pub struct UniqueNames {
    /// For each name in use, the last number that was tried after it, so that no number is tried twice.
    taken: FxHashMap<String, usize>,
}

impl<Name: Into<String>> FromIterator<Name> for UniqueNames {
    fn from_iter<I: IntoIterator<Item = Name>>(taken: I) -> UniqueNames {
        UniqueNames { taken: taken.into_iter().map(|name| (name.into(), 1)).collect() }
    }
}

impl UniqueNames {
    /// Whether the name is taken.
    pub fn contains(&self, name: &str) -> bool {
        self.taken.contains_key(name)
    }

    /// Takes exactly this name, whether or not it is taken already.
    pub fn reserve(&mut self, name: &str) {
        self.taken.entry(name.to_owned()).or_insert(1);
    }

    /// Takes `wanted`, or else `wanted_2`, `wanted_3` and so on.
    pub fn fresh(&mut self, wanted: &str) -> String {
        self.fresh_beside(wanted, |_| false)
    }

    /// Like [`fresh`](Self::fresh), and also avoids the names that are `taken_elsewhere`.
    pub fn fresh_beside(&mut self, wanted: &str, taken_elsewhere: impl Fn(&str) -> bool) -> String {
        let mut name = wanted.to_owned();
        while self.contains(&name) || taken_elsewhere(&name) {
            let number = self.taken.entry(wanted.to_owned()).or_insert(1);
            *number += 1;
            name = format!("{wanted}_{number}");
        }
        self.reserve(&name);
        name
    }
}
