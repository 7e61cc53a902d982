//! Quick fixes for an edge that breaks the promise, each with what it does to the automaton.
//!
//! One line can stand for many edges, so an edit is judged by instantiating the text that it gives.

use std::cell::LazyCell;

use irta_automata::{
    ClockId, Comparison, Duty, EdgeRef, Expr, Finding, Role, Roles, Side, UnpinnedEdge, pin_candidates,
};
use irta_program::{Bounds, Instance, instantiate};
use irta_syntax::SyntaxKind;
use irta_syntax::ast::{self, AstNode};

use super::fix_effects::Effect;
use super::pins::{MAX_PINS, Pin, Pinner};
use super::promise;
use crate::features::rewrite::approximation_fix;
use crate::features::written::{edge_origin, node_at, one_line, titled};
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::inputs::search::{Effort, search};
use crate::lowering::constants::constants;
use crate::lowering::{EdgeSource, Lowered, lowered, source_map, translate};
use crate::results::prose::listed;
use crate::{Diagnostic, Fix, Severity, TextEdit, TextRange, TextSize, facts};

/// Each fix costs a search, so a selection with many errors gets fixes for the first few.
const MAX_LINES: usize = 4;
const TRYING: &str = "Trying a fix for";

/// The errors of the edges that touch the range.
pub(super) fn diagnostics<'db>(
    db: &'db Db,
    definition: Definition<'db>,
    range: TextRange,
) -> Vec<Diagnostic> {
    let (Some(lowered), Some(promise)) = (lowered(db, definition), facts::promise(db, definition)) else {
        return Vec::new();
    };
    let (map, model) = (source_map(db, definition), &lowered.model);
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
        let start = edge_origin(&lowered.origins, offence.edge).whole.start;
        let (text, source) = (definition.file(db).text(db), map.edge(offence.edge));
        let line =
            Line { db, definition, lowered, text, source, start, edges: copies(lowered, start), offence };
        let mut judged = line.pins();
        judged.extend(line.drop_reset(*unchanged));
        if !model.has_stopwatches() {
            let edit = TextEdit::insert(automaton_keyword(db, definition), "timed ");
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

fn automaton_keyword(db: &Db, definition: Definition<'_>) -> TextSize {
    let mut tokens = definition.fragment(db).root().children_with_tokens().filter_map(|it| it.into_token());
    let keyword = tokens.find(|it| it.kind() == SyntaxKind::Keyword && it.text() == "automaton");
    definition.range(db).start() + keyword.map(|it| it.text_range().start()).unwrap_or_default()
}

fn judge(title: String, effect: Effect, edit: TextEdit) -> (Effect, Fix) {
    (effect, Fix::new(format!("{title} ({})", effect.phrase()), vec![edit]))
}

/// The flat edges of the written one that starts there, apart from those that are ruled out.
fn copies(instance: &Instance, start: u32) -> Vec<EdgeRef> {
    let is_copy = |&at: &EdgeRef| {
        let origin = edge_origin(&instance.origins, at);
        origin.whole.start == start && !origin.is_ruled_out
    };
    instance.model.edges().map(|(at, _)| at).filter(is_copy).collect()
}

/// The text of one edge.
struct Line<'a, 'db> {
    db: &'db Db,
    definition: Definition<'db>,
    lowered: &'a Lowered<'db>,
    text: &'a str,
    source: EdgeSource,
    /// Within the definition.
    start: u32,
    edges: Vec<EdgeRef>,
    offence: &'a UnpinnedEdge,
}

impl Line<'_, '_> {
    fn has_role(&self, is_it: impl Fn(Role) -> bool) -> bool {
        let (model, roles) = (&self.lowered.model, Roles::new(&self.lowered.model));
        self.edges.iter().any(|&at| is_it(roles.of(at.process, model.edge(at).label)))
    }

    /// Whether its edges differ in more than their actions.
    fn has_copies(&self) -> bool {
        let identity = |at: EdgeRef| (at.process, &edge_origin(&self.lowered.origins, at).bound);
        self.edges.iter().any(|&at| identity(at) != identity(self.offence.edge))
    }

    fn pins(&self) -> Vec<(Effect, Fix)> {
        if self.has_role(|role| role.urgent) {
            return Vec::new();
        }
        let (model, root) = (titled(self.db, self.definition), self.definition.fragment(self.db).root());
        let pins =
            Pinner { lowered: self.lowered, model, root, edge: self.offence.edge }.pins(self.has_copies());
        let working = |pin: &Pin| pin.spellings.iter().find_map(|shown| self.pin(shown, pin.meaning));
        pins.iter().filter_map(working).take(MAX_PINS).collect()
    }

    /// `None` unless it pins every copy, and leaves an instant to each that had one.
    fn pin(&self, shown: &str, meaning: Option<(ClockId, i64)>) -> Option<(Effect, Fix)> {
        let old = &self.lowered.model;
        // The candidate meets the guard, so a guard on that clock alone has nothing to add.
        let replacing =
            meaning.filter(|it| !self.has_copies() && tests_only(&old.edge(self.offence.edge).guard, it.0));
        let edit = match self.source.guard {
            None => TextEdit::insert(self.source.actions.end(), format!(" when {shown}")),
            Some(range) if replacing.is_some() => TextEdit::replace(range, shown),
            // Both `? :` and a quantifier have a colon, and would take in what follows.
            Some(range) if self.text[range].contains("||") || self.text[range].contains(':') => {
                TextEdit::replace(range, format!("({}) && {shown}", &self.text[range]))
            }
            Some(range) => TextEdit::insert(range.end(), format!(" && {shown}")),
        };
        let new = self.after(&edit)?;
        let (edges, unpinned) = (copies(&new, self.start), new.model.unpinned_edges());
        let has_instant = |model, at| !pin_candidates(model, at, 1).is_empty();
        let suits = |(&before, &at): (&EdgeRef, &EdgeRef)| {
            let is_meant =
                |(clock, value)| new.model.edge(at).guard == Expr::clock(clock, Comparison::Equal, value);
            unpinned.binary_search_by_key(&at, |it| it.0).is_err()
                && (has_instant(&new.model, at) || !has_instant(old, before))
                && (before != self.offence.edge || replacing.is_none_or(is_meant))
        };
        if edges.len() != self.edges.len() || !self.edges.iter().zip(&edges).all(suits) {
            return None;
        }
        // A stricter guard lets an optional participant stay out where it had to join.
        let effect = self.effect(new, !self.has_role(|role| role.optional));
        Some(judge(format!("Pin the guard to `{shown}`"), effect, edit))
    }

    fn drop_reset(&self, unchanged: Effect) -> Option<(Effect, Fix)> {
        let clause = self.source.reset_clause.filter(|_| matches!(self.offence.duty, Duty::Reset(_)))?;
        let before = self.text[..clause.start().into()].trim_end_matches([' ', '\t']);
        let edit = TextEdit::delete(TextRange::new(TextSize::of(before), clause.end()));
        let (old, new) = (&self.lowered.model, self.after(&edit)?);
        let still_resets = |&(at, duty): &(EdgeRef, Duty)| {
            matches!(duty, Duty::Reset(_)) && edge_origin(&new.origins, at).whole.start == self.start
        };
        if new.model.unpinned_edges().iter().any(still_resets) {
            return None;
        }
        let ceilings = old.ceilings();
        let matters = self.edges.iter().any(|&at| {
            let (before, after) = (old.edge(at), new.model.edge(at));
            before.updates.len() != after.updates.len()
                || before.resets.iter().any(|it| ceilings[it.index()].is_some())
        });
        let effect = if matters { self.effect(new, false) } else { unchanged };
        let root = self.definition.fragment(self.db).root();
        let entries = node_at(&root, clause - self.definition.range(self.db).start()).children_with_tokens();
        let clocks =
            entries.filter(|it| matches!(it.kind(), SyntaxKind::Name | SyntaxKind::Reset)).map(|entry| {
                let clock = entry.as_node().and_then(|it| it.first_child_or_token()).unwrap_or(entry);
                format!("`{}`", one_line(&root, clock.text_range()).replace('`', ""))
            });
        Some(judge(format!("Drop the reset of {}", listed(clocks, "and")), effect, edit))
    }

    /// The automaton after the edit, unless that has an error.
    fn after(&self, edit: &TextEdit) -> Option<Instance> {
        let within = self.definition.range(self.db);
        let edit = TextEdit { range: edit.range - within.start(), ..edit.clone() };
        let parse = irta_syntax::parse(&TextEdit::apply(&[edit], &self.text[within]));
        let syntax = parse.tree().syntax().children().find_map(ast::Automaton::cast);
        let written = translate::commented_automaton(&syntax.filter(|_| parse.errors().is_empty())?)?;
        let instance =
            instantiate(&written, constants(self.db, self.definition.file(self.db)), Bounds::Evaluated);
        (!instance.findings.failed).then_some(instance)
    }

    /// `narrows` says that the change cannot add a run.
    fn effect(&self, changed: Instance, narrows: bool) -> Effect {
        let old = &self.lowered.model;
        let sample = if let Finding::Breaks(run) = &self.offence.finding { Some(run) } else { None };
        search(self.db, Effort::Glance, TRYING, &old.name, |budget| {
            Effect::of(old, changed.model, narrows, sample, budget)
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
