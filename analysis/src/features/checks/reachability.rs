//! `unreachable-location`, `dead-edge` and `empty-language`.

use irta_automata::{Automaton, EdgeRef, LocationRef, Survey};

use super::{acceptance_fixes, undecided};
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::lowering::{SourceMap, source_map};
use crate::results::prose::action_name;
use crate::{Code, Diagnostic, Failure, facts};

pub(super) fn diagnostics<'db>(db: &'db Db, definition: Definition<'db>) -> Vec<Diagnostic> {
    let Some(model) = facts::model(db, definition) else { return Vec::new() };
    let give_up = |reason: &Failure| {
        vec![undecided(definition.name_range(db), &format!("what `{}` can reach", model.name), reason)]
    };
    let survey = match sufficient_survey(db, definition, model) {
        Ok(survey) => survey,
        Err(Failure::Model(_)) => return Vec::new(),
        Err(reason) => return give_up(reason),
    };
    if let Some(reason) = survey.cut_off() {
        let is_clean = !model.can_fault() && reaches_everything(model, survey);
        return if is_clean { Vec::new() } else { give_up(&reason.clone().into()) };
    }
    // Runs end at a fault, so what lies beyond it only seems unreachable.
    if survey.faults().next().is_some() {
        return Vec::new();
    }
    let mut found = Vec::new();
    if survey.is_empty() == Ok(true) {
        let message = format!("`{}` accepts no word: {}", model.name, why_empty(model));
        let fixes = acceptance_fixes::fixes(db, definition, model);
        found.push(Diagnostic {
            fixes,
            ..Diagnostic::new(Code::EmptyLanguage, definition.name_range(db), message)
        });
    }
    let unreachable: Vec<LocationRef> =
        model.locations().map(|(at, _)| at).filter(|&at| survey.is_reachable(at) == Ok(false)).collect();
    let dead: Vec<EdgeRef> =
        model.edges().map(|(at, _)| at).filter(|&at| is_dead(model, survey, at)).collect();
    if !unreachable.is_empty() || !dead.is_empty() {
        let map = source_map(db, definition);
        found.extend(unreachable.into_iter().map(|at| {
            let message = format!("no run reaches `{}`", model.location_name(at));
            Diagnostic::new(Code::UnreachableLocation, map.location(at).name, message)
        }));
        for line in dead.chunk_by(|&first, &second| map.edge(first).whole == map.edge(second).whole) {
            dead_line(model, map, line, &mut found);
        }
    }
    found
}

/// Where no step can go wrong, a small search that meets every location and edge leaves nothing to
/// report, however large the state space is.
fn sufficient_survey<'db>(
    db: &'db Db,
    definition: Definition<'db>,
    model: &Automaton,
) -> &'db Result<Survey, Failure> {
    let suffices = |survey: &Survey| survey.cut_off().is_none() || reaches_everything(model, survey);
    if !model.can_fault() && facts::quick_survey(db, definition).as_ref().is_ok_and(suffices) {
        facts::quick_survey(db, definition)
    } else {
        facts::survey(db, definition)
    }
}

fn reaches_everything(model: &Automaton, survey: &Survey) -> bool {
    survey.is_empty() == Ok(false)
        && model.locations().all(|(at, _)| survey.is_reachable(at) == Ok(true))
        && model.edges().all(|(at, _)| survey.can_fire(at) == Ok(true))
}

/// An edge that leaves an unreachable location is not worth a warning of its own.
fn is_dead(model: &Automaton, survey: &Survey, at: EdgeRef) -> bool {
    let source = LocationRef { process: at.process, location: model.edge(at).source };
    survey.can_fire(at) == Ok(false) && survey.is_reachable(source) == Ok(true)
}

/// Reports the dead edges of one line: the whole line, or those of its actions that never fire.
fn dead_line(model: &Automaton, map: SourceMap, dead: &[EdgeRef], found: &mut Vec<Diagnostic>) {
    let (first, last) = (dead[0], dead[dead.len() - 1]);
    let whole = map.edge(first).whole;
    let edges = model.processes[first.process.index()].edges.len() as u32;
    let on_this_line = |index: u32| index < edges && map.edge(EdgeRef { index, ..first }).whole == whole;
    let all_dead = (last.index - first.index) as usize + 1 == dead.len()
        && !first.index.checked_sub(1).is_some_and(on_this_line)
        && !on_this_line(last.index + 1);
    if all_dead {
        found.push(Diagnostic::new(Code::DeadEdge, whole, "no run takes this edge"));
        return;
    }
    found.extend(dead.iter().map(|&at| {
        let message = format!("no run takes this edge on `{}`", action_name(model, model.edge(at).label));
        Diagnostic::new(Code::DeadEdge, map.edge(at).action, message)
    }));
}

fn why_empty(model: &Automaton) -> String {
    let never_accepts =
        model.processes.iter().find(|process| !process.locations.iter().any(|at| at.accepting));
    match never_accepts.map(|process| &process.name) {
        Some(Some(process)) => format!("no location of `{process}` is `accepting`"),
        Some(None) => "no location is `accepting`".to_owned(),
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
