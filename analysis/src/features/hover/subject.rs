//! The automaton that a page is about, and ways to name its parts.

use irta_automata::{EdgeRef, Expr, ProcessId, Survey, quote_name};
use irta_program::tree::Span;
use irta_program::{Declaration, DeclarationId, DeclarationKind, Origins, Part, Titled};
use rustc_hash::FxHashSet;

use super::{MAX_QUOTED_CHARS, Page};
use crate::facts;
use crate::features::instances::Family;
use crate::features::written::{Entry, before_block, edge_origin, is_within, one_line, quoted, titled};
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::lowering::symbol::{Role, Symbol};
use crate::lowering::{definition_findings, lowered, translate};
use crate::results::prose::{listed, shortened};

/// An automaton with a body.
#[derive(Clone, Copy)]
pub(super) struct Subject<'db> {
    pub(super) db: &'db Db,
    pub(super) definition: Definition<'db>,
    pub(super) model: &'db Titled,
    pub(super) origins: &'db Origins,
}

impl<'db> Subject<'db> {
    pub(super) fn of(db: &'db Db, definition: Definition<'db>) -> Option<Subject<'db>> {
        let origins = &lowered(db, definition).as_ref()?.origins;
        Some(Subject { db, definition, model: titled(db, definition), origins })
    }

    /// The survey. The page is told what it lacks, or why there is none.
    pub(super) fn survey(self, page: &mut Page) -> Option<&'db Survey> {
        page.warn_of_errors(self.db, self.definition);
        let survey = facts::survey(self.db, self.definition).as_ref();
        let survey = survey.inspect_err(|reason| page.undecided("Reachability", reason)).ok()?;
        if survey.lazy_faults().next().is_some() {
            page.fact("Incomplete", "a run goes out of range, and what would follow that step is left out");
        }
        Some(survey)
    }

    pub(super) fn is_integer_reset(self) -> bool {
        facts::promise(self.db, self.definition).is_some_and(|promise| promise.kept == Ok(true))
    }

    pub(super) fn family(self, member: ProcessId) -> Family<'db> {
        Family::of(self.origins, member)
    }

    pub(super) fn quoted(self, span: Span) -> String {
        quoted(self.db, self.definition, span)
    }

    /// A process or a function without its block.
    pub(super) fn heading(self, item: Span) -> String {
        let root = self.definition.fragment(self.db).root();
        one_line(&root, before_block(&root, item))
    }

    /// The name with the dimensions that follow it, as in `x[Id]`.
    pub(super) fn shaped(self, declared: &Declaration) -> String {
        let root = self.definition.fragment(self.db).root();
        let entry = Entry::at(&root, translate::range(declared.name_span));
        entry.map_or_else(|| quote_name(&declared.name).into_owned(), |entry| one_line(&root, entry.range))
    }

    /// A condition on clocks, which in a large family has a part for each instance.
    pub(super) fn condition(self, condition: &Expr, inside: ProcessId) -> String {
        shortened(&self.model.text(condition.display_in(self.model, inside)), MAX_QUOTED_CHARS)
    }

    /// The whole edge, after its process where there is something to instantiate.
    pub(super) fn edge_text(self, at: EdgeRef) -> String {
        if self.model.is_flat() {
            return self.model.display_edge(at).to_string();
        }
        let text = self.quoted(edge_origin(self.origins, at).whole);
        match &self.model.processes[at.process.index()].name {
            Some(title) => format!("{title}.{text}"),
            None => text,
        }
    }

    /// The declaration of this kind whose item holds the span.
    pub(super) fn around(self, kind: DeclarationKind, span: Span) -> Option<&'db Declaration> {
        self.origins.declarations.iter().find(|it| it.kind == kind && is_within(span, it.span))
    }

    /// The declaration and the parameters of templates that stand for a part of it.
    pub(super) fn aliases(self, id: DeclarationId) -> Vec<DeclarationId> {
        let parts: FxHashSet<&Part> = self.origins.declaration(id).parts.iter().collect();
        let ids = (0..self.origins.declarations.len() as u32).map(DeclarationId);
        let is_alias = |it: &Declaration| {
            it.kind == DeclarationKind::Parameter && it.parts.iter().any(|part| parts.contains(part))
        };
        ids.filter(|&other| other == id || is_alias(self.origins.declaration(other))).collect()
    }

    /// The edges and functions in which one of the names has this role, as a list. `None` if there are none.
    pub(super) fn users(self, page: &Page, names: &[DeclarationId], role: Role) -> Option<String> {
        let functions = self.origins.declarations.iter().filter(|it| it.kind == DeclarationKind::Function);
        let mut functions: Vec<&Declaration> = functions.collect();
        functions.sort_by_key(|it| it.span);
        let mut bodies: Vec<_> = self.origins.processes.iter().collect();
        bodies.dedup_by_key(|process| process.declaration);
        let user = |span: Span| {
            let function = functions[..functions.partition_point(|it| it.span.start <= span.start)].last();
            if let Some(function) = function.filter(|it| is_within(span, it.span)) {
                return Some(format!("{}()", quote_name(&function.name)));
            }
            let body = bodies.iter().find(|process| is_within(span, process.declaration))?;
            let edge = body.edges[..body.edges.partition_point(|it| it.whole.start <= span.start)].last();
            let edge = edge.filter(|edge| is_within(span, edge.whole))?;
            let text = format!("{} {}", self.quoted(edge.head), self.quoted(edge.actions));
            Some(if self.model.is_network() {
                format!("{}.{text}", quote_name(&body.template))
            } else {
                text
            })
        };
        let occurrences = definition_findings(self.db, self.definition).occurrences.iter();
        let chosen = occurrences.filter(|it| {
            it.role == role && matches!(it.symbol, Symbol::Declared(_, id) if names.contains(&id))
        });
        let mut users: Vec<String> = chosen.filter_map(|it| user(translate::span(it.range))).collect();
        users.dedup();
        (!users.is_empty()).then(|| listed(users.iter().map(|user| page.code(user)), "and"))
    }
}
