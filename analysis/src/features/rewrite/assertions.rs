//! Keeps the meaning of the assertions that name locations or variables which a rewrite takes away,
//! in every file that is known to import the automaton.

use std::sync::Arc;

use irta_automata::{Automaton, Budget, ClockTest, Counted, Expr, Fate, Promise, System, quote_name};
use irta_syntax::ast::AstNode;

use super::patch::{Conditions, is_as_flat};
use super::wrap::wrapped_after;
use super::{Changes, Rewriter};
use crate::inputs::db::Db;
use crate::inputs::imports::linked_files;
use crate::inputs::items::{Assertion, Definition, assertions};
use crate::inputs::search::{Effort, search};
use crate::lowering::constants::constants;
use crate::lowering::{
    Body, Condition, Operation, Property, assertion_source, body, claim, spelled_condition,
};
use crate::results::layout::{insert_after, with_line_ends_of};
use crate::results::prose::counted;
use crate::{TextEdit, TextRange};

/// A `reaches` or `avoids` on the automaton that is replaced.
pub(super) struct Affected<'db> {
    assertion: Assertion<'db>,
    pub(super) condition: &'db Condition,
}

/// What becomes of an affected assertion.
pub(super) enum Carried {
    Unchanged,
    /// The text of its new condition.
    Translated(String),
    /// Nothing in the result means the same.
    OnTheOriginal,
}

impl<'a> Rewriter<'a> {
    pub(super) fn affected(&self) -> Vec<Affected<'a>> {
        let affected = |assertion| {
            let claim = claim(self.db, assertion).as_ref()?;
            let (Property::Reaches(condition) | Property::Avoids(condition)) = &claim.property else {
                return None;
            };
            (!needs_the_original(&claim.property)).then_some(Affected { assertion, condition })
        };
        self.questions().filter_map(affected).collect()
    }

    /// The assertions and measures about the states or runs of the automaton that is replaced.
    fn questions(&self) -> impl Iterator<Item = Assertion<'a>> {
        let is_about_it = |&assertion: &Assertion<'a>| {
            let claim = claim(self.db, assertion).as_ref().filter(|claim| claim.property.model().is_some());
            claim.is_some_and(|claim| stands_on(self.db, &claim.subject, self.definition))
        };
        let files = linked_files(self.db, self.file).into_iter().filter(|_| !self.request.add_below);
        files.flat_map(|file| assertions(self.db, file)).copied().filter(is_about_it)
    }

    /// Takes each translation that a search shows to have the original's verdict.
    pub(super) fn checked(
        &self,
        affected: &[Affected],
        result: Automaton,
        translated: &[Option<Expr>],
    ) -> Vec<Carried> {
        let (db, result) = (self.db, Arc::new(result));
        let new = std::cell::LazyCell::new(|| {
            let check = |budget: &Budget| Promise::check(&result, budget);
            System::new(
                result.clone(),
                &search(db, Effort::Full, "Checking the resets of", &result.name, check),
            )
        });
        let reaches = |system: &System, condition: &Expr| {
            let find = |budget: &Budget| system.run_to(condition, budget).ok().map(|run| run.is_some());
            search(db, Effort::Full, "Checking an assertion on", &result.name, find)
        };
        let carry = |(old, new_condition): (&Affected, &Option<Expr>)| {
            let agrees = |condition: &&Expr| {
                reaches(&self.system.over(&old.condition.model), &old.condition.expr)
                    .is_some_and(|before| reaches(&new, condition) == Some(before))
            };
            let text = new_condition.as_ref().filter(agrees).map(|it| it.display(&result).to_string());
            text.map_or(Carried::OnTheOriginal, Carried::Translated)
        };
        affected.iter().zip(translated).map(carry).collect()
    }

    /// The assertion's tests of clocks. Their bounds may end up in the automaton, so they are numbers
    /// unless each constant in them means the same there.
    pub(super) fn tests_of(&self, affected: &Affected, source: &Automaton) -> Vec<Expr> {
        let (known, mut tests) = (constants(self.db, self.file), Vec::new());
        for (_, comparison) in spelled_condition(self.db, affected.assertion) {
            comparison.for_each_clock_test(&mut |test| {
                let (mut is_sayable, (low, high)) = (true, test.bound.range(source));
                test.bound.walk(&mut |part| {
                    is_sayable &= !matches!(part, Expr::Constant { name, value } if known.value(name) != Some(*value));
                });
                let bounds = if is_sayable { vec![test.bound.clone()] } else { vec![Expr::Int(low).into(), Expr::Int(high).into()] };
                tests.extend(bounds.into_iter().map(|bound| Expr::Clock(ClockTest { bound, ..test.clone() })));
            });
        }
        tests
    }

    /// Counters say all that their clocks did, unless they are approximate.
    pub(super) fn with_counters(&self, affected: &Affected, counted: &Counted, is_exact: bool) -> Carried {
        let Condition { expr, model } = affected.condition;
        let is_touched = is_touched(expr, counted);
        let comparisons = &spelled_condition(self.db, affected.assertion);
        match affected.assertion.syntax(self.db).condition() {
            _ if is_touched && !(is_exact && model.is_plain()) => Carried::OnTheOriginal,
            Some(written) if model.is_plain() && is_as_flat(written.syntax()) => {
                match (Conditions { counted, comparisons }).text(&written, None).0 {
                    same if written.syntax().text() == same.as_str() => Carried::Unchanged,
                    text => Carried::Translated(text),
                }
            }
            _ if is_touched => translated(expr, counted),
            _ => Carried::Unchanged,
        }
    }

    /// Edits the assertions, and adds a copy of the original for those that need it.
    pub(super) fn carry_over(&self, affected: &[Affected<'a>], carried: Vec<Carried>, changes: &mut Changes) {
        let (db, copy) = (self.db, self.fresh_name("original"));
        let requirements = self.move_requirements(&quote_name(&copy), changes);
        let mut moved = requirements;
        let stays =
            |&it: &Assertion<'a>| claim(db, it).as_ref().is_some_and(|it| needs_the_original(&it.property));
        let staying = self.questions().filter(stays).map(|it| (it, Carried::OnTheOriginal));
        for (assertion, carried) in affected.iter().map(|it| it.assertion).zip(carried).chain(staying) {
            let (file, source) = (assertion.file(db), assertion_source(db, assertion));
            let text = file.text(db);
            match (carried, source.object) {
                (Carried::Unchanged, _) => {}
                (Carried::Translated(condition), Some(range)) => {
                    let start = text[..range.start().into()].rsplit(['\n', '\r']).next().unwrap_or_default();
                    let is_one_line = !condition.contains(['\n', '\r']);
                    let condition = if is_one_line { wrapped_after(start, &condition) } else { condition };
                    changes.edit(file, TextEdit::replace(range, with_line_ends_of(text, &condition)));
                }
                _ => {
                    moved += 1;
                    changes.edit(file, TextEdit::replace(source.subject, quote_name(&copy)));
                }
            }
        }
        if moved > 0 {
            let reason = match requirements > 0 || self.questions().any(|it| stays(&it)) {
                true => "the questions about its runs, which a rewrite may change",
                false => "the assertions that name its locations or variables",
            };
            changes.edit(self.file, self.keep_original(&copy, reason));
            let count = counted(moved, "assertion");
            changes
                .notes
                .push(format!("the original stays as `{copy}`, for {count} that the result cannot express"));
        }
    }

    fn keep_original(&self, name: &str, reason: &str) -> TextEdit {
        let (db, text) = (self.db, self.file.text(self.db));
        let (whole, old_name) = (self.definition.range(db), self.definition.name_range(db));
        let syntax = self.definition.syntax(db);
        let keyword = syntax
            .syntax()
            .children_with_tokens()
            .filter_map(|it| it.into_token())
            .find(|it| it.text() == "automaton");
        let keyword = whole.start() + keyword.map(|it| it.text_range().start()).unwrap_or_default();
        let flags = &text[TextRange::new(whole.start(), keyword)];
        let before = &text[TextRange::new(keyword, old_name.start())];
        let after = &text[TextRange::new(old_name.end(), whole.end())];
        let mut edit = insert_after(text, whole.end(), &format!("\n\n// Kept for {reason}.\n"));
        let breaks_promise =
            self.system.automaton().is_some_and(|model| !model.timed && !model.has_stopwatches())
                && !self.system.is_integer_reset()
                && syntax.block().is_some();
        edit.text.extend([
            flags,
            if breaks_promise { "timed " } else { "" },
            before,
            &quote_name(name),
            after,
        ]);
        edit
    }
}

/// Whether the condition tests a clock that is gone.
pub(super) fn is_touched(condition: &Expr, counted: &Counted) -> bool {
    let mut found = false;
    condition.for_each_clock_test(&mut |test| {
        found |= test.clocks().any(|clock| counted.fate(clock) != Fate::Stays)
    });
    found
}

/// The flat condition with counters, whatever its text was.
pub(super) fn translated(condition: &Expr, counted: &Counted) -> Carried {
    Carried::Translated(counted.translate(condition, true, None).display(&counted.automaton).to_string())
}

/// A rewrite keeps the accepted words, but not where runs stop, how they go on, or how long they may wait.
fn needs_the_original(property: &Property) -> bool {
    matches!(property, Property::Liveness(..) | Property::Measure(..))
        || property.model().is_some_and(|model| !model.routines.predeclared.is_empty())
}

/// Whether the operation gets its locations from the definition, through other names and `hide`.
fn stands_on<'db>(db: &'db Db, operation: &Operation<'db>, definition: Definition<'db>) -> bool {
    match operation {
        Operation::Hide(operand, _) => stands_on(db, operand, definition),
        Operation::Named(named) => {
            *named == definition
                || matches!(body(db, *named), Body::Operation(inner) if stands_on(db, inner, definition))
        }
        _ => false,
    }
}
