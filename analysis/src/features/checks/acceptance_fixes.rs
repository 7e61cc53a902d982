//! Quick fixes for an automaton in which some process has no accepting location.

use irta_automata::{Automaton, Location, Process};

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

fn lacks_acceptance(process: &Process) -> bool {
    !process.locations.iter().any(|location| location.accepting)
}

pub(super) fn fixes<'db>(db: &'db Db, definition: Definition<'db>, model: &Automaton) -> Vec<Fix> {
    if !never_accepts(model) {
        return Vec::new();
    }
    let lacking: Vec<bool> = model.processes.iter().map(lacks_acceptance).collect();
    let (map, text) = (source_map(db, definition), definition.file(db).text(db));
    let mark = |is_chosen: fn(&Location) -> bool| marking(model, (map, text), &lacking, is_chosen);
    let ((every_edit, all), (initial_edits, initial)) = (mark(|_| true), mark(|location| location.initial));
    let name = |names: Vec<String>, many: &str| {
        if names.len() > MAX_NAMED { many.to_owned() } else { listed(names, "and") }
    };
    let is_a_choice = initial.len() < all.len();
    let everything =
        if lacking.contains(&false) { name(all, "all their locations") } else { "every location".into() };
    let mut fixes =
        vec![Fix::new(format!("Make {everything} accepting (a run may end anywhere)"), every_edit)];
    if is_a_choice {
        let title = format!(
            "Make {} accepting (a run must end where it starts)",
            name(initial, "the initial locations")
        );
        fixes.push(Fix::new(title, initial_edits));
    }
    fixes
}

/// The edits that make the chosen locations of those processes accepting, and their names. The
/// locations of one line are all initial or none is, so they are chosen together.
fn marking(
    model: &Automaton,
    (map, text): (SourceMap, &str),
    processes: &[bool],
    is_chosen: fn(&Location) -> bool,
) -> (Vec<TextEdit>, Vec<String>) {
    let chosen =
        model.locations().filter(|(at, location)| processes[at.process.index()] && is_chosen(location));
    let edit_and_name = |(at, _)| {
        let line = map.location(at).declaration;
        let lead = if text[line].starts_with("initial ") { "initial " } else { "" };
        (
            TextEdit::insert(line.start() + TextSize::of(lead), "accepting "),
            format!("`{}`", model.location_name(at)),
        )
    };
    let (mut edits, names): (Vec<TextEdit>, _) = chosen.map(edit_and_name).unzip();
    edits.dedup();
    (edits, names)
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
        assert!(fixture.fixed("every").contains("{ initial accepting location S accepting location T, U S"));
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
