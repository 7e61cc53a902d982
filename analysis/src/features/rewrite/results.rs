//! The text of a rewritten automaton, and what becomes of the assertions on it.

use std::sync::Arc;

use irta_automata::{Automaton, Budget, Counted, Expr, Form, RewriteOptions, Side, Size, quote_name};
use irta_syntax::ast;
use rustc_hash::FxHashSet;

use super::assertions::{Affected, Carried};
use super::kinds::Method;
use super::patch::{Conditions, patched};
use super::wrap::wrapped;
use super::{Rewrite, RewriteKind, Rewriter, Rewritten};
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::inputs::search::{Effort, search, search_apart};
use crate::lowering::{Comparisons, Operation, spelled_model};
use crate::results::prose::listed;
use crate::{Failure, Fix, TextEdit, facts};

/// How many edges a result may have for each location that it may have.
const EDGES_PER_LOCATION: usize = 25;

type Printed = (String, Vec<Carried>);

impl Rewriter<'_> {
    pub(super) fn enumerated(
        &self,
        form: Form,
        name: &str,
        affected: &[Affected],
        notes: &mut Vec<String>,
    ) -> Result<Printed, Failure> {
        let (db, request, options) = (self.db, self.request, self.options(affected));
        let system = match self.follows_the_paper() {
            true => self.system.clone(),
            false => facts::spelled_system(db, &Operation::Named(self.definition))?,
        };
        let build = move |budget: &Budget| system.rewrite(form, &options, budget);
        let rewritten = search_apart(db, request.kind.wording().verb, &request.automaton, build)??;
        self.check_size(&rewritten.automaton)?;
        let result = Automaton { name: name.to_owned(), ..rewritten.automaton };
        if !result.locations().any(|(_, location)| location.accepting) {
            notes
                .push(format!("`{}` accepts no word, and a rewrite keeps only the words", request.automaton));
        }
        let printed = wrapped(&result.to_string(), |_| self.follows_the_paper());
        Ok((printed, self.checked(affected, result, &rewritten.conditions)))
    }

    fn check_size(&self, result: &Automaton) -> Result<(), Failure> {
        let Size { locations, edges } = Size::of(result);
        match self.request.max_locations {
            Some(most) if locations > most || edges > most.saturating_mul(EDGES_PER_LOCATION) => {
                Err(Failure::OutOfBudget(format!(
                    "the result has {locations} locations and {edges} edges, which is too large for an editor"
                )))
            }
            _ => Ok(()),
        }
    }

    /// The result, and the source that it was made from.
    pub(super) fn counted(
        &self,
        affected: &[Affected],
    ) -> Result<(Counted, Arc<Automaton>, Comparisons), Failure> {
        let request = self.request;
        let (source, comparisons) = spelled_model(self.db, self.definition)
            .ok_or_else(|| Failure::has_an_error(&request.automaton))?;
        let mut options =
            RewriteOptions { conditions: idle_tests(&source, &comparisons), ..self.options(&[]) };
        if request.kind.method() == Method::Count {
            let countable = affected.iter().filter(|it| is_countable(it.condition, &source));
            options.conditions.extend(countable.flat_map(|it| self.tests_of(it, &source)));
        }
        let build = |budget: &Budget| match request.kind.method() {
            Method::Approximate(side) => {
                Counted::approximation(&source, side, request.tick, &options, budget)
            }
            _ => Counted::with_one_clock(&source, &options, budget),
        };
        let counted = search(self.db, self.effort, request.kind.wording().verb, &request.automaton, build)?;
        Ok((counted, source.automaton, comparisons))
    }

    pub(super) fn in_place(
        &self,
        name: &str,
        affected: &[Affected],
        notes: &mut Vec<String>,
    ) -> Result<Printed, Failure> {
        let (counted, source, comparisons) = self.counted(affected)?;
        let syntax = self.definition.syntax(self.db);
        let mut text = patched(&syntax, &source, Conditions { counted: &counted, comparisons: &comparisons });
        if name != self.request.automaton {
            let written = irta_syntax::parse(&text).tree().items().find_map(|item| match item {
                ast::Item::Automaton(automaton) => automaton.name(),
                _ => None,
            });
            let edits = Vec::from_iter(written.map(|old| TextEdit::replace(old.range(), quote_name(name))));
            text = TextEdit::apply(&edits, &text);
        }
        let (automaton, is_exact) = (&self.request.automaton, self.request.kind.method() == Method::Count);
        notes.extend(match &counted.loss {
            Some(loss) => Some(loss.clone()),
            None if !is_exact => Some(format!("`{automaton}` keeps its words")),
            None => {
                counted.legend.as_ref().and_then(|legend| legend.lines().next()).map(|meaning| {
                    format!("{meaning} Assertions in files that are not updated must say so too")
                })
            }
        });
        let old = &self.file.text(self.db)[self.definition.range(self.db)];
        let old_lines: FxHashSet<&str> = old.split(['\n', '\r']).collect();
        let text = wrapped(&text.replace("\r\n", "\n").replace('\r', "\n"), |line| old_lines.contains(line));
        let carry = |affected: &Affected| match is_exact {
            true if !is_countable(affected.condition, &source) => Carried::OnTheOriginal,
            // The original of an approximation has exact verdicts, unless a stopwatch keeps it from being `timed`.
            false if counted.loss.is_some() && !source.has_stopwatches() => Carried::OnTheOriginal,
            _ => self.with_counters(affected, &counted, is_exact),
        };
        Ok((text, affected.iter().map(carry).collect()))
    }
}

/// The tests in the text that a constant has taken out of the model. They count again once it changes.
fn idle_tests(source: &Automaton, comparisons: &Comparisons) -> Vec<Expr> {
    let mut live = FxHashSet::default();
    let invariants = source.locations().map(|(_, location)| &location.invariant);
    for condition in invariants.chain(source.edges().map(|(_, edge)| &edge.guard)) {
        condition.for_each_clock_test(&mut |test| _ = live.insert((test.clock, test.minus, &test.bound)));
    }
    let mut idle = Vec::new();
    for (_, comparison) in comparisons {
        comparison.for_each_clock_test(&mut |test| {
            idle.extend(
                (!live.contains(&(test.clock, test.minus, &test.bound))).then(|| Expr::Clock(test.clone())),
            );
        });
    }
    idle
}

/// An assertion must not be the reason why a counter does not fit in 32 bits.
fn is_countable(condition: &Expr, source: &Automaton) -> bool {
    let mut largest = 0;
    condition.for_each_clock_test(&mut |test| {
        let (low, high) = test.bound.range(source);
        largest = largest.max(high).max(low.saturating_neg());
    });
    largest <= i64::from(i32::MAX / 2) || largest <= source.max_constant()
}

/// The approximation as a quick fix for a broken promise, where a small search finds it.
pub(crate) fn approximation_fix<'db>(db: &'db Db, definition: Definition<'db>, side: Side) -> Option<Fix> {
    let (kind, words, bounds) = match side {
        Side::Under => (RewriteKind::UnderApproximate, "fewer", "stricter"),
        Side::Over => (RewriteKind::OverApproximate, "more", "looser"),
    };
    let request = Rewrite { verify: false, ..Rewrite::new(definition.name(db).clone(), kind) };
    let file = definition.file(db);
    let rewriter = Rewriter::new(db, file, &request).ok().filter(|it| it.definition == definition)?;
    let rewriter = Rewriter { effort: Effort::Glance, ..rewriter };
    // Where nothing is lost, the resets were of no use, and dropping them is a fix of its own.
    let counted = Some(rewriter.counted(&[]).ok()?.0).filter(|counted| counted.loss.is_some())?;
    let clocks = counted.replaced_clocks();
    let bounds = match counted.has_timers() {
        true => "exact times only after a reset on a tick".to_owned(),
        false => format!("bounds up to 1 {bounds}"),
    };
    let title = match listed(clocks.iter().map(|clock| format!("`{clock}`")), "and") {
        _ if clocks.is_empty() => format!("Approximate with a tick, accepting {words} words"),
        names => format!("Count {names} from the last tick, accepting {words} words ({bounds})"),
    };
    let Rewritten { edits, elsewhere, .. } = rewriter.changes().ok()?.finish(db, file);
    Some(Fix { title, edits, elsewhere })
}
