//! The text of an automaton with counters, exact or approximate.
//!
//! The author's text is patched where it has one item for each part of the model. Otherwise the flat model
//! is printed whole, with its routines as plain expressions.

use std::sync::Arc;

use irta_automata::routines::{FlatModel, Obstacle};
use irta_automata::{Automaton, Budget, Counted, Expr, RewriteOptions, quote_name};
use irta_syntax::ast;
use rustc_hash::FxHashSet;

use super::Rewriter;
use super::assertions::{Affected, Carried, is_touched, translated};
use super::kinds::Method;
use super::patch::{Conditions, can_patch, patched, remarks};
use super::results::Printed;
use super::wrap::wrapped;
use crate::features::models::without_routines;
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::inputs::search::search;
use crate::lowering::calls::instantiated;
use crate::lowering::{Comparisons, spelled_model};
use crate::{Failure, TextEdit, facts};

/// What a result was made from.
pub(super) enum Source {
    Text(Arc<Automaton>, Comparisons),
    /// With the condition of each affected assertion, where that can be said of it.
    Flat(Vec<Option<Expr>>),
}

/// The model with its bounds as they are written, if its text can be patched.
pub(super) fn patchable<'db>(db: &'db Db, definition: Definition<'db>) -> Option<(FlatModel, Comparisons)> {
    let syntax = definition.syntax(db);
    facts::model(db, definition).filter(|model| can_patch(&syntax, model))?;
    spelled_model(db, definition).filter(|(model, _)| model.is_plain())
}

/// The automaton without routines, which is all that counters know.
#[salsa::tracked]
pub(super) fn plain_model<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Result<Arc<Automaton>, Failure> {
    match facts::model(db, instantiated(db, definition))
        .ok_or_else(|| Failure::has_an_error(definition.name(db)))?
    {
        model if model.is_plain() => Ok(model.automaton.clone()),
        model => Ok(without_routines(model, []).map_err(|obstacle| refusal(model, &obstacle))?.0.into()),
    }
}

fn refusal(model: &Automaton, obstacle: &Obstacle) -> Failure {
    Failure::Unsupported(format!(
        "the clocks of `{}` cannot become counters, because of {obstacle}",
        model.name
    ))
}

impl Rewriter<'_> {
    pub(super) fn counted(&self, affected: &[Affected]) -> Result<(Counted, Source), Failure> {
        let (request, mut options) = (self.request, self.options());
        let is_exact = request.kind.method() == Method::Count;
        let (model, source) = match patchable(self.db, self.definition) {
            Some((model, comparisons)) => {
                options.conditions = idle_tests(&model, &comparisons);
                let is_watched = |it: &&Affected| {
                    is_exact && it.condition.model.is_plain() && is_countable(&it.condition.expr, &model)
                };
                options
                    .conditions
                    .extend(affected.iter().filter(is_watched).flat_map(|it| self.tests_of(it, &model)));
                (model.automaton.clone(), Source::Text(model.automaton, comparisons))
            }
            None => {
                let (model, conditions) = self.flat(affected, &options)?;
                options.conditions =
                    conditions.iter().flatten().filter(|_| is_exact).cloned().map(in_numbers).collect();
                (model.into(), Source::Flat(conditions))
            }
        };
        let build = |budget: &Budget| match request.kind.method() {
            Method::Approximate(side) => Counted::approximation(&model, side, request.tick, &options, budget),
            _ => Counted::with_one_clock(&model, &options, budget),
        };
        Ok((search(self.db, self.effort, request.kind.wording().verb, &request.automaton, build)?, source))
    }

    fn flat(
        &self,
        affected: &[Affected],
        options: &RewriteOptions,
    ) -> Result<(Automaton, Vec<Option<Expr>>), Failure> {
        let owner = instantiated(self.db, self.definition);
        let usual =
            facts::model(self.db, owner).ok_or_else(|| Failure::has_an_error(&self.request.automaton))?;
        let spelled = spelled_model(self.db, owner).map(|(model, _)| model);
        let model = spelled.as_ref().filter(|spelled| spelled.has_the_numbering_of(usual)).unwrap_or(usual);
        let (mut plain, conditions) = without_routines(model, affected.iter().map(|it| it.condition))
            .map_err(|obstacle| refusal(model, &obstacle))?;
        plain.untangle_names(&options.taken_names);
        let conditions = conditions.into_iter().map(|it| it.filter(|it| is_countable(it, &plain))).collect();
        Ok((plain, conditions))
    }

    pub(super) fn with_counted_clocks(
        &self,
        name: &str,
        affected: &[Affected],
        notes: &mut Vec<String>,
    ) -> Result<Printed, Failure> {
        let (counted, source) = self.counted(affected)?;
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
        let text = match &source {
            Source::Text(model, comparisons) => {
                self.patched(name, model, Conditions { counted: &counted, comparisons })
            }
            Source::Flat(_) => {
                notes.push(format!(
                    "`{automaton}` is written out flat, without its templates, types, functions and comments"
                ));
                self.whole(name, &counted)?
            }
        };
        // The original of an approximation has exact verdicts, unless a stopwatch keeps it from being `timed`.
        let is_original_better =
            counted.loss.is_some() && !self.system.automaton().is_some_and(|it| it.has_stopwatches());
        let carry = |(index, affected): (usize, &Affected)| match &source {
            _ if is_original_better => Carried::OnTheOriginal,
            Source::Text(..)
                if is_exact && !is_countable(&affected.condition.expr, &affected.condition.model) =>
            {
                Carried::OnTheOriginal
            }
            Source::Text(..) => self.with_counters(affected, &counted, is_exact),
            Source::Flat(conditions) => match &conditions[index] {
                Some(condition) if is_exact || !is_touched(condition, &counted) => {
                    translated(condition, &counted)
                }
                _ => Carried::OnTheOriginal,
            },
        };
        Ok((text, affected.iter().enumerate().map(carry).collect()))
    }

    fn patched(&self, name: &str, source: &Automaton, conditions: Conditions) -> String {
        let mut text = patched(&self.definition.syntax(self.db), source, conditions);
        if name != self.request.automaton {
            let written = irta_syntax::parse(&text).tree().items().find_map(|item| match item {
                ast::Item::Automaton(automaton) => automaton.name(),
                _ => None,
            });
            let edits = Vec::from_iter(written.map(|old| TextEdit::replace(old.range(), quote_name(name))));
            text = TextEdit::apply(&edits, &text);
        }
        let old = &self.file.text(self.db)[self.definition.range(self.db)];
        let old_lines: FxHashSet<&str> = old.split(['\n', '\r']).collect();
        wrapped(&text.replace("\r\n", "\n").replace('\r', "\n"), |line| old_lines.contains(line))
    }

    fn whole(&self, name: &str, counted: &Counted) -> Result<String, Failure> {
        let result = Automaton { name: name.to_owned(), ..counted.standalone() };
        self.check_size(&result)?;
        let remarks: String = remarks(counted).iter().map(|line| format!("  {line}\n")).collect();
        Ok(wrapped(&result.to_string().replacen('\n', &format!("\n{remarks}"), 1), |_| false))
    }
}

/// An assertion's bounds may end up in the automaton, whose file need not know its constants.
fn in_numbers(mut condition: Expr) -> Expr {
    condition.walk_mut(&mut |part| {
        if let Expr::Constant { value, .. } = *part {
            *part = Expr::Int(value);
        }
    });
    condition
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
