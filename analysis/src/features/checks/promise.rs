//! `non-integer-reset`, `non-integer-rate-change` and `implicit-integer-reset`.

use irta_automata::{Automaton, Duty, Finding, Implicit, Promise, UnpinnedEdge};

use super::undecided;
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::lowering::{EdgeSource, source_map};
use crate::results::prose::abridged;
use crate::{Code, Diagnostic, TextRange, Witness, facts};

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
    if let Some(model) = facts::model(db, definition).filter(|_| !promise.edges.is_empty()) {
        let map = source_map(db, definition);
        let same_line = |a: &UnpinnedEdge, b: &UnpinnedEdge| map.edge(a.edge).whole == map.edge(b.edge).whole;
        for worst in
            promise.edges.chunk_by(same_line).filter_map(|line| line.iter().min_by_key(|edge| rank(edge)))
        {
            // Where the whole promise is undecided, the name says so once.
            if worst.finding != Finding::Undecided || promise.kept.is_ok() {
                found.push((Some(worst), diagnostic(model, worst, place(&map.edge(worst.edge), worst.duty))));
            }
        }
    }
    found.into_iter()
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

fn place(source: &EdgeSource, duty: Duty) -> TextRange {
    source.reset_clause.filter(|_| matches!(duty, Duty::Reset(_))).unwrap_or(source.whole)
}

fn diagnostic(model: &Automaton, edge: &UnpinnedEdge, range: TextRange) -> Diagnostic {
    let clock = |clock| format!("`{}`", model.clock_name(clock));
    let (code, subject, done) = match edge.duty {
        Duty::Reset(id) => (Code::NonIntegerReset, clock(id), "reset"),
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
