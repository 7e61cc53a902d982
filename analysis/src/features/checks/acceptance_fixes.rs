//! Quick fixes for an automaton in which some process has no accepting location.

use irta_automata::{Automaton, Location, LocationRef, Process};
use rustc_hash::FxHashSet;

use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::lowering::{SourceMap, source_map};
use crate::results::prose::listed;
use crate::{Fix, TextEdit, TextSize};

/// A title names at most this many locations.
const MAX_NAMED: usize = 3;

/// Whether the text alone shows it.
pub(super) fn never_accepts(model: &Automaton) -> bool {
    model.processes.iter().any(lacks_acceptance)
}

pub(super) fn lacks_acceptance(process: &Process) -> bool {
    !process.locations.iter().any(|location| location.accepting)
}

pub(super) fn fixes<'db>(db: &'db Db, definition: Definition<'db>, model: &Automaton) -> Vec<Fix> {
    if !never_accepts(model) {
        return Vec::new();
    }
    let (map, text) = (source_map(db, definition), definition.file(db).text(db));
    let chosen = |is_chosen: fn(&Location) -> bool| {
        let lacking: Vec<bool> = model.processes.iter().map(lacks_acceptance).collect();
        let all = model.locations().filter(|(at, it)| lacking[at.process.index()] && is_chosen(it));
        // The instances of a template share their text.
        let mut seen = FxHashSet::default();
        Vec::from_iter(all.map(|(at, _)| at).filter(|&at| seen.insert(map.location(at).name)))
    };
    let (all, initial) = (chosen(|_| true), chosen(|location| location.initial));
    let name = |locations: &[LocationRef], many: &str| {
        let written = |&at: &LocationRef| match model.is_network() {
            true => format!(
                "`{}.{}`",
                map.origins().processes[at.process.index()].template,
                model.location(at).name
            ),
            false => format!("`{}`", model.location(at).name),
        };
        if locations.len() > MAX_NAMED {
            many.to_owned()
        } else {
            listed(locations.iter().map(written), "and")
        }
    };
    let (everything, starts) = if model.processes.iter().all(lacks_acceptance) {
        ("every location".to_owned(), vec![definition.range(db).start()])
    } else {
        let process = |at: &LocationRef| map.range(map.origins().processes[at.process.index()].declaration);
        (name(&all, "all their locations"), all.iter().map(|at| process(at).start()).collect())
    };
    let mut fixes = vec![marking(format!("Make {everything} accepting (a run may end anywhere)"), starts)];
    if initial.len() < all.len() {
        let names = name(&initial, "the initial locations");
        let places = initial.iter().map(|&at| after_initial(map, text, at)).collect();
        fixes.push(marking(format!("Make {names} accepting (a run must end where it starts)"), places));
    }
    fixes
}

/// The locations of one line are all initial or none is, so they are marked together.
fn after_initial(map: SourceMap, text: &str, at: LocationRef) -> TextSize {
    let line = map.location(at).declaration;
    line.start() + TextSize::of(if text[line].starts_with("initial ") { "initial " } else { "" })
}

fn marking(title: String, mut places: Vec<TextSize>) -> Fix {
    places.sort_unstable();
    places.dedup();
    Fix::new(title, places.into_iter().map(|place| TextEdit::insert(place, "accepting ")).collect())
}

#[cfg(test)]
mod tests {
    use crate::fixture::Fixture;

    #[test]
    fn either_fix_gives_the_automaton_words() {
        let fixture = Fixture::new(
            "automaton $0A { initial location S location T, U S -> T on a T -> U on b U -> S on c }",
        );
        assert_eq!(
            fixture.fix_titles(),
            [
                "Make every location accepting (a run may end anywhere)",
                "Make `S` accepting (a run must end where it starts)"
            ]
        );
        assert!(
            fixture.fixed("every").starts_with("accepting automaton A { initial location S location T, U S")
        );
        assert!(fixture.fixed("`S`").contains("{ initial accepting location S location T, U S"));
        assert_eq!(Fixture::new(&fixture.fixed("`S`")).codes(), []);
    }

    #[test]
    fn only_the_processes_that_never_accept_change() {
        let fixture = Fixture::new(
            "automaton $0A { process P { initial location S accepting location T S -> T on a }
                           process Q { initial location U } }",
        );
        assert_eq!(fixture.fix_titles(), ["Make `Q.U` accepting (a run may end anywhere)"]);
        assert_eq!(Fixture::new(&fixture.fixed("Q.U")).codes(), []);
    }
}
