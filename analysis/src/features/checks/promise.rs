//! `non-integer-reset`, `non-integer-rate-change` and `implicit-integer-reset`.

use std::collections::BTreeMap;

use irta_automata::routines::FlatModel;
use irta_automata::{ClockId, Duty, EdgeRef, Finding, Implicit, Promise, UnpinnedEdge};
use irta_program::tree::Span;
use irta_program::{EdgeOrigin, Origins};

use super::undecided;
use crate::facts::provenance::Flaw;
use crate::features::instances::Family;
use crate::features::written::{edge_origin, titled};
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::lowering::source_map;
use crate::results::prose::abridged;
use crate::{Code, Diagnostic, TextRange, Witness};

/// One diagnostic for each line that is not pinned, with the edge of that line that it is about.
pub(super) fn diagnostics<'db>(
    db: &'db Db,
    definition: Definition<'db>,
    promise: &'db Promise,
) -> impl Iterator<Item = (Option<&'db UnpinnedEdge>, Diagnostic)> {
    let mut found = Vec::new();
    if let Err(reason) = &promise.kept {
        let question = format!("whether `{}` is integer-reset", definition.name(db));
        found.push((None, undecided(definition.name_range(db), &question, &reason.clone().into())));
    }
    if promise.edges.is_empty() {
        return found.into_iter();
    }
    let (map, model) = (source_map(db, definition), titled(db, definition));
    let origins = map.origins();
    for line in lines(origins, promise) {
        let Some(&worst) = line.iter().min_by_key(|edge| rank(edge)) else { continue };
        // Where the whole promise is undecided, the name says so once.
        if worst.finding == Finding::Undecided && promise.kept.is_err() {
            continue;
        }
        let range = map.range(place(model, edge_origin(origins, worst.edge), worst));
        let mut diagnostic = diagnostic(model, origins, worst, range);
        diagnostic.witness = diagnostic.witness.map(|it| it.showing(db, Flaw::BrokenPromise, definition));
        let alike = line.iter().filter(|it| it.finding == worst.finding || (rank(it), rank(worst)) == (0, 0));
        let example = worst.edge.process;
        diagnostic.message += &Family::of(origins, example).aside(example, alike.map(|it| it.edge.process));
        found.push((Some(worst), diagnostic));
    }
    found.into_iter()
}

/// The findings for each written edge. That a copy never fires is none if others in its instance may.
fn lines<'p>(
    origins: &Origins,
    promise: &'p Promise,
) -> impl Iterator<Item = Vec<&'p UnpinnedEdge>> + use<'p> {
    let key = |edge: &UnpinnedEdge| (edge.edge.process, edge_origin(origins, edge.edge).whole);
    let mut lines: BTreeMap<Span, Vec<&UnpinnedEdge>> = BTreeMap::new();
    for listed in promise.edges.chunk_by(|first, second| key(first) == key(second)) {
        let (process, whole) = key(&listed[0]);
        let edges = &origins.processes[process.index()].edges;
        let copies =
            edges.partition_point(|it| it.whole <= whole) - edges.partition_point(|it| it.whole < whole);
        let is_telling = |edge: &&UnpinnedEdge| {
            listed.len() == copies || edge.finding != Finding::Implicit(Implicit::NeverFires)
        };
        lines.entry(whole).or_default().extend(listed.iter().filter(is_telling));
    }
    lines.into_values()
}

fn rank(edge: &UnpinnedEdge) -> u8 {
    match edge.finding {
        Finding::Breaks(_) => 0,
        Finding::Beyond => 1,
        Finding::Undecided => 2,
        Finding::Implicit(Implicit::NeverFires) => 4,
        Finding::Implicit(_) => 3,
    }
}

/// A reset that is not after `reset` is in a function that one of the updates calls.
fn place(model: &FlatModel, origin: &EdgeOrigin, edge: &UnpinnedEdge) -> Span {
    let Duty::Reset(_) = edge.duty else { return origin.whole };
    let updates = model.edge(edge.edge).updates.iter().zip(&origin.updates);
    let calls = updates.filter(|(update, _)| model.ints[update.variable.index()].is_computed());
    origin.reset_clause.or_else(|| calls.map(|(_, span)| *span).reduce(Span::cover)).unwrap_or(origin.whole)
}

/// Whether the edge gives the clock a value, as in `reset x = 2`.
fn is_set(model: &FlatModel, origins: &Origins, at: EdgeRef, clock: ClockId) -> bool {
    let origin = edge_origin(origins, at);
    let mut resets = model.edge(at).resets.iter().zip(&origin.resets);
    resets.any(|(&reset, span)| reset == clock && origin.updates.contains(span))
}

fn diagnostic(model: &FlatModel, origins: &Origins, edge: &UnpinnedEdge, range: TextRange) -> Diagnostic {
    // Without a run, what a routine or a condition does is known only roughly.
    let (has_run, flat) = (matches!(edge.finding, Finding::Breaks(_)), model.edge(edge.edge));
    let is_conditional = |id| !has_run && model.routines.stop_conditions.keys().any(|it| it.1 == id);
    let clock = |id: ClockId| format!("`{}`", model.clock_name(id));
    let roughly = |id: ClockId| {
        let declared = &origins.declaration(origins.clocks[id.index()]).name;
        if *declared == model.clocks[id.index()].name {
            clock(id)
        } else {
            format!("an element of `{declared}`")
        }
    };
    let (code, subject, done) = match edge.duty {
        Duty::Reset(id) if is_set(model, origins, edge.edge, id) => (Code::NonIntegerReset, clock(id), "set"),
        Duty::Reset(id) if has_run || flat.resets.contains(&id) => {
            (Code::NonIntegerReset, clock(id), "reset")
        }
        Duty::Reset(id) => (Code::NonIntegerReset, roughly(id), "reset"),
        Duty::Starts(id) | Duty::Stops(id) if is_conditional(id) => {
            (Code::NonIntegerRateChange, roughly(id), "started or stopped")
        }
        Duty::Starts(id) => (Code::NonIntegerRateChange, clock(id), "started"),
        Duty::Stops(id) => (Code::NonIntegerRateChange, clock(id), "stopped"),
        Duty::Urgency => (Code::NonIntegerReset, "an urgent state".to_owned(), "entered"),
    };
    match &edge.finding {
        Finding::Breaks(run) => {
            let time = run.steps.last().map_or(run.end, |step| step.time);
            let message = format!("{subject} can be {done} at time {time}: {}", abridged(run));
            Diagnostic {
                witness: Some(Witness::of_run(&model.name, run)),
                ..Diagnostic::new(code, range, message)
            }
        }
        Finding::Beyond => {
            let message = format!(
                "{subject} may be {done} between two integer instants: this edge is not pinned to one, \
                 and lies beyond an edge that breaks the integer-reset promise"
            );
            Diagnostic::new(code, range, message)
        }
        Finding::Implicit(reason) => {
            let message = format!(
                "the guard does not show it, but {subject} is never {done} between two integer instants here: {}",
                implicit_reason(*reason)
            );
            Diagnostic::new(Code::ImplicitIntegerReset, range, message)
        }
        Finding::Undecided => {
            let message = format!(
                "whether {subject} can be {done} between two integer instants here is undecided, \
                 because the search ran out of budget"
            );
            Diagnostic::new(Code::Undecided, range, message)
        }
    }
}

pub(crate) fn implicit_reason(reason: Implicit) -> &'static str {
    match reason {
        Implicit::NeverFires => "the edge never fires",
        Implicit::UrgentSource => "its source is entered at an integer instant, and no time passes there",
        Implicit::PinnedByPartner => "the edges that it fires with leave it only integer instants",
        Implicit::ReachedAtIntegersOnly => "in every run, the edge is enabled at integer instants only",
    }
}

#[cfg(test)]
mod tests {
    use crate::Code;
    use crate::fixture::{Fixture, check_diagnostics};

    #[test]
    fn an_offence_points_at_the_reset_and_gives_a_run() {
        let text = "automaton A { clock x, y initial accepting location S
            S -> S on a, b when 0 < x < 1 && y < 1 reset y }";
        check_diagnostics(text, &["non-integer-reset «reset y» `y` can be reset at time 0.5: [a@0.5]"]);
        let fixture = Fixture::new(text);
        assert_eq!(fixture.quick(), fixture.diagnostics());
        assert_eq!(fixture.diagnostics()[0].witness.as_ref().unwrap().word, "[a@0.5]");
    }

    #[test]
    fn an_invariant_can_pin() {
        check_diagnostics(
            "automaton A { clock x initial accepting location S invariant x <= 5 S -> S on a when x >= 5 reset x }",
            &[],
        );
    }

    #[test]
    fn a_change_of_rate_has_its_own_code() {
        check_diagnostics(
            "automaton A { stopwatch w initial location S accepting location T stop w S -> T on a when w < 1 }",
            &["non-integer-rate-change «S -> T on a when w < 1» `w` can be stopped at time 0.5: [a@0.5]"],
        );
    }

    #[test]
    fn an_edge_beyond_an_offence_is_an_error_too() {
        let fixture = Fixture::new(
            "automaton A { clock x, y initial location S accepting location T
             S -> T on a when 0 < x < 1 reset y
             T -> T on b when y < 1 reset x }",
        );
        assert_eq!(fixture.codes(), [Code::NonIntegerReset; 2]);
    }

    #[test]
    fn a_timed_automaton_makes_no_promise() {
        check_diagnostics(
            "timed automaton A { clock x initial accepting location S S -> S on a when x < 1 reset x }",
            &[],
        );
    }
}
