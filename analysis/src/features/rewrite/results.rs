//! The text of a rewritten automaton, and what becomes of the assertions on it.

use std::sync::Arc;

use irta_automata::{Automaton, Budget, Counted, Form, Side, Size, quote_name};
use irta_syntax::ast;
use rustc_hash::FxHashSet;

use super::assertions::{Affected, Carried};
use super::kinds::Method;
use super::patch::{Conditions, patched};
use super::wrap::wrapped;
use super::{Rewrite, RewriteKind, Rewriter, Rewritten, size_of};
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
        let Size { locations, edges } = size_of(result);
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
        let (request, options) = (self.request, self.options(affected));
        let (source, comparisons) = spelled_model(self.db, self.definition)
            .ok_or_else(|| Failure::has_an_error(&request.automaton))?;
        let build = |budget: &Budget| match request.kind.method() {
            Method::Approximate(side) => {
                Counted::approximation(&source, side, request.tick, &options.taken_names, budget)
            }
            _ => Counted::with_one_clock(&source, &options, budget),
        };
        Ok((
            search(self.db, self.effort, request.kind.wording().verb, &request.automaton, build)?,
            source,
            comparisons,
        ))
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
        let is_exact = self.request.kind.method() == Method::Count;
        if !is_exact {
            notes.push(
                counted
                    .loss
                    .clone()
                    .unwrap_or_else(|| format!("`{}` keeps its words", self.request.automaton)),
            );
        }
        let old = &self.file.text(self.db)[self.definition.range(self.db)];
        let old_lines: FxHashSet<&str> = old.split(['\n', '\r']).collect();
        let text = wrapped(&text.replace("\r\n", "\n").replace('\r', "\n"), |line| old_lines.contains(line));
        Ok((text, affected.iter().map(|it| self.with_counters(it, &counted, is_exact)).collect()))
    }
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
    let clocks =
        Some(rewriter.counted(&[]).ok()?.0).filter(|counted| counted.loss.is_some())?.replaced_clocks();
    let title = match listed(clocks.iter().map(|clock| format!("`{clock}`")), "and") {
        _ if clocks.is_empty() => format!("Approximate with a tick, accepting {words} words"),
        names => {
            format!("Count {names} from the last tick, accepting {words} words (bounds up to 1 {bounds})")
        }
    };
    let Rewritten { edits, elsewhere, .. } = rewriter.changes().ok()?.finish(db, file);
    Some(Fix { title, edits, elsewhere })
}
