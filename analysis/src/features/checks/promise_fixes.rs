//! Quick fixes for an edge that breaks the promise, each with what it does to the automaton.

use std::cell::LazyCell;

use irta_automata::routines::FlatModel;
use irta_automata::{
    Automaton, ClockId, Comparison, Duty, Edge, EdgeRef, Expr, Finding, Role, Roles, Side, UnpinnedEdge,
    pin_candidates,
};

use super::fix_effects::Effect;
use super::promise;
use crate::features::rewrite::approximation_fix;
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::inputs::search::{Effort, search};
use crate::lowering::{EdgeSource, source_map};
use crate::results::prose::listed;
use crate::{Diagnostic, Fix, Severity, TextEdit, TextRange, TextSize, facts};

const MAX_PINS: usize = 3;
/// Each fix costs a search, so a selection with many errors gets fixes for the first few.
const MAX_LINES: usize = 4;
const TRYING: &str = "Trying a fix for";

/// The errors of the edges that touch the range.
pub(super) fn diagnostics<'db>(
    db: &'db Db,
    definition: Definition<'db>,
    range: TextRange,
) -> Vec<Diagnostic> {
    let (Some(model), Some(promise)) = (facts::model(db, definition), facts::promise(db, definition)) else {
        return Vec::new();
    };
    let map = source_map(db, definition);
    let errors = promise::diagnostics(db, definition, promise).filter_map(|(edge, diagnostic)| {
        let edge = edge.filter(|edge| map.edge(edge.edge).whole.intersect(range).is_some())?;
        (diagnostic.severity() == Severity::Error).then_some((edge, diagnostic))
    });
    let unchanged = LazyCell::new(|| {
        search(db, Effort::Glance, TRYING, &model.name, |budget| Effect::none(model, budget))
    });
    let approximations = LazyCell::new(|| {
        Vec::from_iter(
            [Side::Under, Side::Over].into_iter().filter_map(|side| approximation_fix(db, definition, side)),
        )
    });
    let with_fixes = |(offence, diagnostic): (&UnpinnedEdge, Diagnostic)| {
        let source = map.edge(offence.edge);
        let mut edges = map.edges_at(source.head.start());
        edges.retain(|&edge| map.edge(edge).whole == source.whole);
        let line = Line { db, model, text: definition.file(db).text(db), source: &source, edges, offence };
        let pins = pin_candidates(model, offence.edge, MAX_PINS).into_iter();
        let pins = pins.filter(|_| line.may_test_clocks());
        let mut judged: Vec<(Effect, Fix)> = pins.map(|(clock, value)| line.pin(clock, value)).collect();
        judged.extend(line.drop_reset(*unchanged));
        if !model.has_stopwatches() {
            let edit = TextEdit::insert(definition.range(db).start(), "timed ");
            judged.push(judge(format!("Declare `{}` timed", model.name), *unchanged, edit));
        }
        // An editor preselects the first. An approximation moves bounds, where the rest lose whole runs.
        judged.sort_by_key(|&(effect, _)| effect);
        let harmless = judged.partition_point(|(effect, _)| effect.is_harmless());
        let mut fixes: Vec<Fix> = judged.into_iter().map(|(_, fix)| fix).collect();
        fixes.splice(harmless..harmless, approximations.iter().cloned());
        Diagnostic { fixes, ..diagnostic }
    };
    errors.take(MAX_LINES).map(with_fixes).collect()
}

fn judge(title: String, effect: Effect, edit: TextEdit) -> (Effect, Fix) {
    (effect, Fix::new(format!("{title} ({})", effect.phrase()), vec![edit]))
}

/// The text of one edge, which is several edges of the model where it lists several actions.
struct Line<'a> {
    db: &'a Db,
    model: &'a FlatModel,
    text: &'a str,
    source: &'a EdgeSource,
    edges: Vec<EdgeRef>,
    offence: &'a UnpinnedEdge,
}

impl Line<'_> {
    fn may_test_clocks(&self) -> bool {
        !self.has_role(|role| role.urgent)
    }

    fn has_role(&self, is_it: impl Fn(Role) -> bool) -> bool {
        let roles = Roles::new(self.model);
        self.edges.iter().any(|&at| is_it(roles.of(at.process, self.model.edge(at).label)))
    }

    fn pin(&self, clock: ClockId, value: i64) -> (Effect, Fix) {
        let pin = Expr::clock(clock, Comparison::Equal, value);
        let shown = pin.display_in(self.model, self.offence.edge.process).to_string();
        let guard = &self.model.edge(self.offence.edge).guard;
        let edit = match self.source.guard {
            None => TextEdit::insert(self.source.actions.end(), format!(" when {shown}")),
            // The candidate meets the guard, so the guard has nothing to add.
            Some(range) if tests_only(guard, clock) => TextEdit::replace(range, &shown),
            Some(range) if self.text[range].contains("||") => {
                TextEdit::replace(range, format!("({}) && {shown}", &self.text[range]))
            }
            Some(range) => TextEdit::insert(range.end(), format!(" && {shown}")),
        };
        // A stricter guard lets an optional participant stay out where it had to join.
        let narrows = !self.has_role(|role| role.optional);
        let effect = self.effect(narrows, |edge| edge.guard = Expr::all([edge.guard.clone(), pin.clone()]));
        judge(format!("Pin the guard to `{shown}`"), effect, edit)
    }

    fn drop_reset(&self, unchanged: Effect) -> Option<(Effect, Fix)> {
        let clause = self.source.reset_clause.filter(|_| matches!(self.offence.duty, Duty::Reset(_)))?;
        let before = self.text[..clause.start().into()].trim_end_matches([' ', '\t']);
        let resets = &self.model.edge(self.offence.edge).resets;
        let ceilings = self.model.ceilings();
        let is_read = resets.iter().any(|clock| ceilings[clock.index()].is_some());
        let effect = if is_read { self.effect(false, |edge| edge.resets.clear()) } else { unchanged };
        let names = listed(resets.iter().map(|&clock| format!("`{}`", self.model.clock_name(clock))), "and");
        let edit = TextEdit::delete(TextRange::new(TextSize::of(before), clause.end()));
        Some(judge(format!("Drop the reset of {names}"), effect, edit))
    }

    /// `narrows` says that the change cannot add a run.
    fn effect(&self, narrows: bool, change: impl Fn(&mut Edge)) -> Effect {
        let mut changed = Automaton::clone(self.model);
        for at in &self.edges {
            change(&mut changed.processes[at.process.index()].edges[at.index as usize]);
        }
        let sample = if let Finding::Breaks(run) = &self.offence.finding { Some(run) } else { None };
        search(self.db, Effort::Glance, TRYING, &self.model.name, |budget| {
            Effect::of(self.model, changed, narrows, sample, budget)
        })
    }
}

/// Whether the expression depends on nothing but the value of this clock.
fn tests_only(expr: &Expr, clock: ClockId) -> bool {
    match expr {
        Expr::Bool(_) | Expr::Int(_) | Expr::Constant { .. } => true,
        Expr::Variable(_) | Expr::Element(..) | Expr::At(_) => false,
        Expr::Clock(test) => test.clock == clock && test.minus.is_none() && tests_only(&test.bound, clock),
        Expr::Negate(inner) | Expr::Not(inner) => tests_only(inner, clock),
        Expr::Arithmetic(_, left, right) | Expr::Compare(_, left, right) => {
            tests_only(left, clock) && tests_only(right, clock)
        }
        Expr::And(parts) | Expr::Or(parts) => parts.iter().all(|part| tests_only(part, clock)),
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::Fixture;

    fn with_edge(edge: &str) -> Fixture {
        Fixture::new(&format!(
            "automaton A {{\n  clock x, y\n  initial location S\n  accepting location T\n  {edge}\n  \
             T -> T on b when y < 1 && x < 9\n}}\n"
        ))
    }

    #[test]
    fn every_fix_mends_the_error_and_says_what_it_does() {
        let fixture = with_edge("S -> T on a when 1 <= x <= 2 reset $0y");
        assert_eq!(
            fixture.fix_titles(),
            [
                "Declare `A` timed (keeps the language)",
                "Count `y` from the last tick, accepting fewer words (bounds up to 1 stricter)",
                "Count `y` from the last tick, accepting more words (bounds up to 1 looser)",
                "Pin the guard to `x == 1` (changes the language)",
                "Pin the guard to `x == 2` (changes the language)",
                "Drop the reset of `y` (changes the language)",
            ]
        );
        assert!(fixture.fixed("x == 2").contains("  S -> T on a when x == 2 reset y\n"));
        assert!(fixture.fixed("Drop").contains("  S -> T on a when 1 <= x <= 2\n"));
        assert!(fixture.fixed("timed").starts_with("timed automaton A {"));
        for title in fixture.fix_titles() {
            assert_eq!(Fixture::new(&fixture.fixed(&title)).errors(), [], "{title}");
        }
    }

    #[test]
    fn a_pin_keeps_the_rest_of_the_guard() {
        let fixed = with_edge("S -> T on a when x == 1 || y > 3 $0reset y").fixed("Pin");
        assert!(fixed.contains("when (x == 1 || y > 3) && "), "{fixed}");
        let fixed = with_edge("S -> T on a, c $0reset y").fixed("Pin");
        assert!(
            fixed.contains("on a, c when x == 0 reset y") || fixed.contains("on a, c when y == 0 reset y")
        );
    }

    #[test]
    fn an_edge_of_an_urgent_sync_gets_no_pin() {
        let fixture = Fixture::new(
            "automaton A { clock x int v in 0..1
             process P { initial accepting location S S -> S on a when x < 1 do v = 1
                         S -> S on b when v == 1 $0reset x do v = 0 }
             urgent sync go: P.b }",
        );
        let titles = fixture.fix_titles();
        assert!(!titles.is_empty() && !titles.iter().any(|title| title.starts_with("Pin")), "{titles:?}");
    }

    #[test]
    fn a_fix_that_loses_no_word_says_so() {
        let fixture = Fixture::new(
            "automaton A { clock x, y initial location S accepting location T
             S -> T on tau when x <= 1 $0reset y }",
        );
        let titles = fixture.fix_titles();
        assert!(titles.iter().all(|title| title.ends_with("(keeps the language)")), "{titles:?}");
        assert_eq!(titles.len(), 4);
    }

    #[test]
    fn no_fix_makes_a_claim_from_an_empty_language() {
        let fixture = Fixture::new(
            "automaton A { clock x initial location Idle location Busy invariant x <= 5
             Idle -> Busy on req $0reset x
             Busy -> Idle on ack }",
        );
        assert_eq!(
            fixture.fix_titles(),
            [
                "Declare `A` timed (keeps the behaviour)",
                "Count `x` from the last tick, accepting fewer words (bounds up to 1 stricter)",
                "Count `x` from the last tick, accepting more words (bounds up to 1 looser)",
                "Pin the guard to `x == 0` (changes the behaviour)",
                "Pin the guard to `x == 1` (changes the behaviour)",
                "Pin the guard to `x == 2` (changes the behaviour)",
                "Drop the reset of `x` (changes the behaviour)",
            ]
        );
    }

    #[test]
    fn a_fix_that_loses_runs_does_not_come_first_for_keeping_the_language() {
        let fixture = Fixture::new(
            "automaton A { clock x initial accepting location Idle location Busy
             Idle -> Busy on req $0reset x
             Busy -> Busy on ack when x < 5 }",
        );
        let titles = fixture.fix_titles();
        assert_eq!(titles[0], "Declare `A` timed (keeps the language)");
        assert_eq!(titles[3], "Pin the guard to `x == 0` (may lose runs that accept nothing)");
    }
}
