//! `out-of-range`, where a run shows it.

use irta_automata::routines::{ConditionFault, Site};
use irta_automata::{Fault, FaultPlace, ProcessId};
use irta_program::DeclarationKind;
use rustc_hash::FxHashMap;

use crate::facts::Verdict;
use crate::facts::provenance::{Flaw, Shows};
use crate::facts::witness::MAX_WHOLE_STEPS;
use crate::features::instances::Family;
use crate::features::written::{before_block, edge_origin, titled};
use crate::inputs::db::{Db, File};
use crate::inputs::items::{Assertion, Definition, assertions, definition_at};
use crate::inputs::search::{Effort, lasting};
use crate::lowering::{Property, assertion_source, claim, source_map};
use crate::results::prose::{abridged, abridged_outline, moment};
use crate::{Code, Diagnostic, Failure, Related, TextRange, Witness, facts};

/// The runs of all faults together can be quadratic in the model. The rest show once these are mended.
const MAX_FAULTS: usize = 100;
const MAX_CALLERS: usize = 8;

pub(super) fn diagnostics<'db>(db: &'db Db, definition: Definition<'db>) -> Vec<Diagnostic> {
    let Some(model) = facts::model(db, definition).filter(|model| model.can_fault()) else {
        return Vec::new();
    };
    let Ok(survey) = facts::coverage(db, definition) else { return Vec::new() };
    let (mut places, mut positions) = (Vec::new(), FxHashMap::default());
    for (fault, run) in survey.lazy_faults() {
        let range = fault_range(db, definition, fault);
        let position = *positions.entry(range).or_insert(places.len());
        places.extend((position == places.len()).then(|| (range, run, Vec::new())));
        places[position].2.push(fault);
    }
    let diagnostics = places.into_iter().take(MAX_FAULTS).map(|(range, run, faults)| {
        let (run, first) = (run(MAX_WHOLE_STEPS), process_of(faults[0].place));
        let mut message = faults[0].describe_in(titled(db, definition));
        message.extend(run.iter().map(|run| format!(": {}", abridged_outline(run))));
        let family = Family::of(source_map(db, definition).origins(), first);
        let processes = faults.iter().map(|fault| process_of(fault.place));
        message += &family.aside(first, processes.filter(|it| family.members.binary_search(it).is_ok()));
        Diagnostic {
            witness: run.map(|run| {
                Witness::of_outline(&model.name, &[], &run).showing(db, Flaw::OutOfRange, definition)
            }),
            related: callers(db, definition, &faults),
            ..Diagnostic::new(Code::OutOfRange, range, message)
        }
    });
    diagnostics.collect()
}

fn process_of(place: FaultPlace) -> ProcessId {
    match place {
        FaultPlace::Guard(edge) | FaultPlace::Update(edge, _) => edge.process,
        FaultPlace::Invariant(at) => at.process,
    }
}

/// For faults at one statement of a function. That of the run comes first.
fn callers<'db>(db: &'db Db, definition: Definition<'db>, faults: &[&Fault]) -> Vec<Related> {
    let mut callers: Vec<Related> = Vec::new();
    for fault in faults.iter().filter(|fault| fault.site().is_some()) {
        let range = place_range(db, definition, fault.place);
        if callers.len() < MAX_CALLERS && callers.iter().all(|known| known.range != range) {
            let message = match fault.place {
                _ if !callers.is_empty() => "it also goes wrong when it is called from here",
                FaultPlace::Guard(_) | FaultPlace::Update(..) => "called from this edge",
                FaultPlace::Invariant(_) => "called from this location",
            };
            callers.push(Related { path: None, range, message: message.to_owned() });
        }
    }
    callers
}

/// The statement of a function, or else the part of an edge or a location.
pub(crate) fn fault_range<'db>(db: &'db Db, definition: Definition<'db>, fault: &Fault) -> TextRange {
    let statement = fault.site().and_then(|site| site_range(db, definition, site));
    statement.unwrap_or_else(|| place_range(db, definition, fault.place))
}

fn site_range<'db>(db: &'db Db, definition: Definition<'db>, site: Site) -> Option<TextRange> {
    let statement = source_map(db, definition).origins().site(site)?;
    Some(before_block(&definition.fragment(db).root(), statement) + definition.range(db).start())
}

fn place_range<'db>(db: &'db Db, definition: Definition<'db>, place: FaultPlace) -> TextRange {
    let map = source_map(db, definition);
    match place {
        FaultPlace::Guard(at) => {
            let edge = edge_origin(map.origins(), at);
            let index = edge.channel.filter(|it| it.is_selected).map(|_| edge.action);
            let parts = index.into_iter().chain(edge.guard);
            map.range(parts.reduce(|action, guard| action.cover(guard)).unwrap_or(edge.whole))
        }
        FaultPlace::Update(at, index) => {
            let edge = edge_origin(map.origins(), at);
            map.range(edge.updates.get(index as usize).copied().unwrap_or(edge.whole))
        }
        FaultPlace::Invariant(at) => {
            let (source, model) = (map.location(at), titled(db, definition));
            let has_condition = |&clock| model.routines.stop_conditions.contains_key(&(at, clock));
            let may_be_a_stop = model.location(at).stops.iter().any(has_condition);
            if may_be_a_stop { source.declaration } else { source.invariant.unwrap_or(source.name) }
        }
    }
}

/// The faults that touch the range. It explores nothing unless an integer could be at fault there.
pub(super) fn diagnostics_at<'db>(
    db: &'db Db,
    definition: Definition<'db>,
    range: TextRange,
) -> Vec<Diagnostic> {
    let Some(model) = facts::model(db, definition).filter(|model| model.can_fault()) else {
        return Vec::new();
    };
    let map = source_map(db, definition);
    let touches = |other: &TextRange| other.intersect(range).is_some();
    let edges = map.edges_at(range.start()).into_iter().chain(map.edges_at(range.end()));
    let in_edge = edges.map(|at| edge_origin(map.origins(), at)).any(|edge| {
        let index = edge.channel.filter(|it| it.is_selected).map(|_| &edge.action);
        edge.updates.iter().chain(&edge.guard).chain(index).any(|&part| touches(&map.range(part)))
    });
    let in_location = || {
        let mut conditional = model.routines.stop_conditions.keys();
        model.locations().any(|(at, _)| map.location(at).invariant.iter().any(touches))
            || conditional.any(|&(at, _)| touches(&map.location(at).declaration))
    };
    if !in_edge && !in_location() && !touches_function(db, definition, range) {
        return Vec::new();
    }
    diagnostics(db, definition).into_iter().filter(|diagnostic| touches(&diagnostic.range)).collect()
}

fn touches_function<'db>(db: &'db Db, definition: Definition<'db>, range: TextRange) -> bool {
    let map = source_map(db, definition);
    let mut functions = map.origins().declarations.iter().filter(|it| it.kind == DeclarationKind::Function);
    functions.any(|function| map.range(function.span).intersect(range).is_some())
}

/// Where a function that the assertion's condition calls goes wrong.
pub(super) fn of_assertion<'db>(db: &'db Db, assertion: Assertion<'db>) -> Option<Diagnostic> {
    let ConditionFault { cause, site, run } = condition_fault(db, assertion).as_ref()?;
    let subject = &claim(db, assertion).as_ref()?.subject;
    let (owner, condition) = (subject.automaton(db)?, assertion_source(db, assertion).object?);
    let statement = site_range(db, owner, (*site)?)?;
    let message = format!("{cause}, when an assertion calls it {}", moment(run, &abridged(run)));
    let (range, path, other, remark) = match owner.file(db) == assertion.file(db) {
        true => (statement, None, condition, "called from this condition"),
        false => (condition, Some(owner.file(db).path(db).clone()), statement, "this statement goes wrong"),
    };
    Some(Diagnostic {
        witness: Some(Witness::of_run(&subject.title(db), run).about(db, assertion, Shows::ConditionFault)),
        related: vec![Related { path, range: other, message: remark.to_owned() }],
        ..Diagnostic::new(Code::OutOfRange, range, message)
    })
}

/// Those of [`of_assertion`] that touch the range, and are not `known`.
pub(super) fn of_assertions_at(
    db: &Db,
    file: File,
    range: TextRange,
    known: &[Diagnostic],
) -> Option<Diagnostic> {
    let in_function = definition_at(db, file, range.start()).filter(|&it| touches_function(db, it, range));
    let is_about = |assertion: &&Assertion| {
        let owner = || claim(db, **assertion).as_ref()?.subject.automaton(db);
        assertion.range(db).intersect(range).is_some() || (in_function.is_some() && owner() == in_function)
    };
    let is_news = |new: &Diagnostic| known.iter().all(|it| (it.code, it.range) != (new.code, new.range));
    let mut found = assertions(db, file).iter().filter(is_about).filter_map(|&it| of_assertion(db, it));
    found.find(|it| it.range.intersect(range).is_some() && is_news(it))
}

#[salsa::tracked]
fn condition_fault<'db>(db: &'db dyn salsa::Database, assertion: Assertion<'db>) -> Option<ConditionFault> {
    let claim = claim(db, assertion).as_ref()?;
    let (Property::Reaches(condition) | Property::Avoids(condition)) = &claim.property else { return None };
    if condition.model.routines.functions.is_empty()
        || !matches!(facts::verdict(db, assertion)?, Verdict::Open(Failure::Unsupported(_)))
    {
        return None;
    }
    let system = facts::system(db, &claim.subject).ok()?.over(&condition.model);
    let (task, input) = (
        ("Checking an assertion on", &*claim.subject.title(db), &*claim.subject.named()),
        (system, condition.expr.clone()),
    );
    lasting(db, Effort::Full, task, input, |(system, condition), budget| {
        system.condition_fault(condition, budget)
    })
    .ok()?
}

#[cfg(test)]
mod tests {
    use crate::fixture::{Fixture, check_diagnostics};
    use crate::{Code, Limits};

    #[test]
    fn a_fault_comes_with_a_run_and_without_its_consequences() {
        check_diagnostics(
            "automaton A { int n in 0..1 initial location S accepting location T
             S -> S on a, b do n = n + 1
             S -> T on c when n > 1 }
             assert A avoids T",
            &[
                "out-of-range «n = n + 1» `n` becomes 2, outside 0..1: [a@0, a@0]",
                "undecided «assert A avoids T» whether this holds is undecided, because `A` has a run in which \
                 `n` becomes 2, outside 0..1",
            ],
        );
    }

    #[test]
    fn only_a_run_that_exists_decides_an_assertion_on_a_model_that_goes_wrong() {
        for keyword in ["automaton", "timed automaton"] {
            for (assertion, verdict) in [
                ("A reaches n == 1", "✓"),
                ("hide(A, a) reaches n == 1", "✓"),
                ("A accepts [a@1]", "✓"),
                ("A avoids n == 1", "✗"),
                ("A rejects [a@1]", "✗"),
                ("A is empty", "✗"),
                ("A refines One", "✗"),
                ("A reaches n == 3", "?"),
                ("A avoids n == 3", "?"),
                ("A accepts [a@1, a@1, a@1]", "?"),
                ("A rejects [a@1, a@1, a@1]", "?"),
                ("A is universal", "?"),
                ("All refines A", "?"),
                ("complement(A) is empty", "?"),
            ] {
                let fixture = Fixture::new(&format!(
                    "{keyword} A {{ int n in 0..2 initial accepting location S S -> S on a do n = n + 1 }}
                     automaton One {{ initial accepting location S accepting location T S -> T on a }}
                     automaton All {{ initial accepting location S S -> S on a }}
                     assert {assertion}"
                ));
                assert_eq!(fixture.verdicts(), verdict, "{keyword}: {assertion}");
                assert!(fixture.codes().contains(&Code::OutOfRange));
            }
        }
    }

    #[test]
    fn constants_alone_can_go_wrong() {
        check_diagnostics(
            "const SLOTS = 0
             automaton A { clock x initial location S accepting location T S -> T on a when x < 10 / SLOTS }
             assert A is empty",
            &[
                "out-of-range «x < 10 / SLOTS» a number is divided by zero: [a@0]",
                "undecided «assert A is empty» whether this holds is undecided, because `A` has a run in which \
                 a number is divided by zero",
            ],
        );
    }

    #[test]
    fn a_guard_keeps_an_update_in_range() {
        check_diagnostics(
            "automaton A { int n in 0..1 initial accepting location S S -> S on a when n < 1 do n = n + 1 }",
            &[],
        );
    }

    #[test]
    fn only_a_model_that_could_go_wrong_needs_its_whole_state_space() {
        let codes = |edge: &str| {
            let mut fixture = Fixture::new(&format!(
                "automaton A {{ int n in 0..999 int i in 0..2 int a[3] in 0..2 initial accepting location S
                 S -> S on a do n = (n + 1) % 1000
                 S -> S on b {edge} }}"
            ));
            fixture.host.set_limits(Limits { max_states: 50, ..Limits::default() });
            fixture.codes()
        };
        for safe in ["do a[i] = 2 - i", "when n / (i + 1) >= -n", "do i = n > 3"] {
            assert_eq!(codes(safe), [], "{safe}");
        }
        for risky in [
            "do i = n / 333",
            "do a[n / 333] = 0",
            "when a[n / 333] == 0",
            "when 1 / (999 - n) == 0",
            "when n * 9300000000000000 >= 0",
        ] {
            assert_eq!(codes(risky), [Code::Undecided], "{risky}");
        }
    }
}
