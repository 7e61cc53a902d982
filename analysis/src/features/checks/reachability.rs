//! `unreachable-location`, `dead-edge` and `empty-language`.

use irta_automata::{Automaton, ProcessId, Survey};
use irta_program::Origins;

use super::coverage::{Unmet, UnmetLocation};
use super::{acceptance_fixes, dead_edges, undecided};
use crate::features::instances::Family;
use crate::features::written::titled;
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::lowering::{lowered, source_map};
use crate::{Code, Diagnostic, Failure, facts};

pub(super) fn diagnostics<'db>(db: &'db Db, definition: Definition<'db>) -> Vec<Diagnostic> {
    let Some(lowered) = lowered(db, definition) else { return Vec::new() };
    let (model, origins) = (&lowered.model, &lowered.origins);
    let give_up = |reason: &Failure| {
        undecided(definition.name_range(db), &format!("what `{}` can reach", model.name), reason)
    };
    let meets_everything =
        |survey: &Survey| survey.is_empty() == Ok(false) && Unmet::of(model, origins, survey).is_empty();
    // Where no step can go wrong, a small search that meets every location and edge leaves nothing to
    // report, however large the state space is.
    let glance = (!model.can_fault()).then(|| facts::quick_survey(db, definition).as_ref().ok()).flatten();
    let survey = match glance.filter(|survey| survey.cut_off().is_none() || meets_everything(survey)) {
        Some(survey) => survey,
        None => match facts::coverage(db, definition) {
            Ok(survey) => survey,
            Err(Failure::Model(_)) => return Vec::new(),
            Err(reason) => return vec![give_up(reason)],
        },
    };
    let (unmet, mut found) = (Unmet::of(model, origins, survey), Vec::new());
    if let Some(reason) = survey.cut_off() {
        found.extend(
            (model.can_fault() || !meets_everything(survey)).then(|| give_up(&reason.clone().into())),
        );
    }
    // Runs end at a fault, so what lies beyond it only seems unreachable.
    let is_complete = survey.cut_off().is_none() && survey.lazy_faults().next().is_none();
    if is_complete && survey.is_empty() == Ok(true) {
        let message = format!("`{}` accepts no word: {}", model.name, why_empty(model, origins));
        let fixes = acceptance_fixes::fixes(db, definition, model);
        found.push(Diagnostic {
            fixes,
            ..Diagnostic::new(Code::EmptyLanguage, definition.name_range(db), message)
        });
    }
    if is_complete {
        found.extend(unmet.locations.iter().map(|location| unreachable(db, definition, location)));
    }
    if !unmet.edges.is_empty() {
        found.extend(dead_edges::diagnostics(db, definition, &unmet.edges, is_complete));
    }
    found
}

fn unreachable<'db>(db: &'db Db, definition: Definition<'db>, unmet: &UnmetLocation) -> Diagnostic {
    let (map, model, first) = (source_map(db, definition), titled(db, definition), unmet.copies[0]);
    let family = Family::of(map.origins(), first.process);
    let name =
        if family.is_single() { model.location_name(first) } else { model.location(first).name.clone() };
    let processes: Vec<ProcessId> = unmet.copies.iter().map(|at| at.process).collect();
    let message = format!("no run reaches `{name}`{}", family.within(&processes, "any"));
    Diagnostic {
        is_partial: unmet.is_met_elsewhere,
        ..Diagnostic::new(Code::UnreachableLocation, map.location(first).name, message)
    }
}

fn why_empty(model: &Automaton, origins: &Origins) -> String {
    let lacks = |process: &ProcessId| acceptance_fixes::lacks_acceptance(&model.processes[process.index()]);
    match (0..model.processes.len()).map(ProcessId::new).find(lacks) {
        Some(process) if model.is_network() => {
            let family = Family::of(origins, process);
            let lacking: Vec<ProcessId> = family.members.iter().copied().filter(lacks).collect();
            format!("no location of {} is `accepting`", family.naming(&lacking, "any"))
        }
        Some(_) => "no location is `accepting`".to_owned(),
        None if model.is_network() => "its processes are never all in accepting locations at once".to_owned(),
        None => "no run reaches an accepting location".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::{Fixture, check_diagnostics};
    use crate::{Code, Limits};

    #[test]
    fn each_cause_is_reported_once() {
        for keyword in ["automaton", "timed automaton"] {
            check_diagnostics(
                &format!(
                    "{keyword} A {{ clock x initial location S invariant x <= 2 accepting location T
                     S -> T on a, b when x > 2
                     T -> S on c }}"
                ),
                &[
                    "empty-language «A» `A` accepts no word: no run reaches an accepting location",
                    "timelock «x <= 2» time can stop in `S`: at the start, no step is possible any more, and its \
                     invariant runs out 2 later",
                    "unreachable-location «T» no run reaches `T`",
                    "dead-edge «S -> T on a, b when x > 2» no run takes this edge",
                ],
            );
        }
    }

    #[test]
    fn one_dead_action_leaves_the_rest_of_its_line_alone() {
        check_diagnostics(
            "automaton A {
               process P { initial accepting location S S -> S on a, b }
               process Q { initial accepting location S S -> S on b when false }
               sync go: P.b, Q.b }",
            &[
                "dead-edge «b» no run takes this edge on `b`",
                "dead-edge «S -> S on b when false» no run takes this edge",
            ],
        );
    }

    #[test]
    fn a_search_that_is_cut_off_never_says_unreachable() {
        let mut fixture = Fixture::new(
            "automaton A { int n in 0..1000 initial location S accepting location T
             S -> S on a when n < 1000 do n = n + 1
             S -> T on b when n == 1000 }",
        );
        assert_eq!(fixture.codes(), []);
        fixture.host.set_limits(Limits { max_states: 50, ..Limits::default() });
        assert_eq!(fixture.codes(), [Code::Undecided]);
    }

    #[test]
    fn an_automaton_with_an_error_gets_no_verdicts() {
        let fixture = Fixture::new("automaton A { initial location S accepting location T S -> Tt on a }");
        assert_eq!(fixture.codes(), [Code::UnknownName]);
    }
}
