//! The equalities that could pin a written edge, in the words that its process would use.

use irta_automata::{ClockId, Comparison, EdgeRef, Expr, LocationRef, pin_candidates, quote_name};
use irta_program::tree::{self, ExprKind, Span};
use irta_program::{Part, Titled};
use irta_syntax::ast::{AnyExpr, AstNode};
use irta_syntax::{SyntaxKind, SyntaxNode};

use crate::features::written::{edge_origin, is_within, node_at, one_line};
use crate::lowering::symbol::Symbol;
use crate::lowering::{Lowered, translate};

pub(super) const MAX_PINS: usize = 3;
/// Each candidate costs an instantiation.
const MAX_SPELLINGS: usize = 4;

pub(super) struct Pin {
    /// Ways to write it, the plainest first. One may mean something else, or not suit every copy of the edge.
    pub(super) spellings: Vec<String>,
    /// What it is for the offending copy, where that is known.
    pub(super) meaning: Option<(ClockId, i64)>,
}

pub(super) struct Pinner<'a, 'db> {
    pub(super) lowered: &'a Lowered<'db>,
    pub(super) model: &'a Titled,
    pub(super) root: SyntaxNode,
    pub(super) edge: EdgeRef,
}

impl Pinner<'_, '_> {
    /// With several copies, a bound such as `BUSY[id]` may suit them all where no number does.
    pub(super) fn pins(&self, has_copies: bool) -> Vec<Pin> {
        let bounds = self.written_bounds().into_iter().filter(|_| has_copies).take(MAX_PINS);
        let bounds = bounds.map(|equality| Pin { spellings: vec![equality], meaning: None });
        let numbers = pin_candidates(self.model, self.edge, MAX_PINS).into_iter().map(|(clock, value)| {
            let flat = Expr::clock(clock, Comparison::Equal, value);
            let flat = self.model.text(flat.display_in(self.model, self.edge.process));
            let written = self.written_names(clock);
            // `x[0]` or `P(0).x` would tie all the copies to the clock of one.
            let (before, after) = match has_copies {
                true => (None, written.is_empty().then_some(flat)),
                false => (Some(flat), None),
            };
            let names = distinct(written.into_iter().chain(self.visible_names(clock)));
            let named = names.into_iter().take(MAX_SPELLINGS).map(|name| format!("{name} == {value}"));
            let spellings = distinct(before.into_iter().chain(named).chain(after));
            Pin { spellings, meaning: Some((clock, value)) }
        });
        bounds.chain(numbers).collect()
    }

    /// The guard and the source's invariant.
    fn conditions(&self) -> impl Iterator<Item = Span> {
        let (origins, process) = (&self.lowered.origins, self.edge.process);
        let source = LocationRef { process, location: self.model.edge(self.edge).source };
        let invariant = origins.processes[process.index()].locations[source.location.index()].invariant;
        edge_origin(origins, self.edge).guard.into_iter().chain(invariant)
    }

    /// The names of clocks in a part of the text, each with its indices and all that it can stand for.
    fn clocks_in(&self, part: Span) -> impl Iterator<Item = (Span, &[Part])> {
        let (occurrences, range) = (&self.lowered.findings.occurrences, translate::range(part));
        let first = occurrences.partition_point(|it| it.range.start() < range.start());
        occurrences[first..].iter().take_while(move |it| it.range.end() <= range.end()).filter_map(|it| {
            let Symbol::Declared(_, id) = it.symbol else { return None };
            let declared = Some(self.lowered.origins.declaration(id)).filter(|it| it.is_clock())?;
            let node = node_at(&self.root, it.range);
            let is_path = matches!(node.kind(), SyntaxKind::Reference | SyntaxKind::Path);
            Some((translate::span(if is_path { node.text_range() } else { it.range }), &*declared.parts))
        })
    }

    fn text(&self, span: Span) -> String {
        one_line(&self.root, translate::range(span))
    }

    /// As the edge or its source's invariant write it.
    fn written_names(&self, clock: ClockId) -> Vec<String> {
        let resets = edge_origin(&self.lowered.origins, self.edge).reset_clause;
        let written = self.conditions().chain(resets).flat_map(|part| self.clocks_in(part));
        written
            .filter(|(_, parts)| parts.contains(&Part::Clock(clock)))
            .map(|(span, _)| self.text(span))
            .collect()
    }

    fn visible_names(&self, clock: ClockId) -> impl Iterator<Item = String> {
        let (origins, part) = (&self.lowered.origins, Part::Clock(clock));
        let edge = edge_origin(origins, self.edge).whole;
        let visible = origins
            .declarations
            .iter()
            .filter(move |it| is_within(edge, it.visible) && it.parts.contains(&part));
        visible.map(|it| quote_name(&it.name).into_owned())
    }

    /// `x == bound` for each comparison of a clock with something other than a number.
    fn written_bounds(&self) -> Vec<String> {
        let comparisons = self.lowered.findings.clock_comparisons.iter().map(|&range| translate::span(range));
        let own = comparisons.filter(|&it| self.conditions().any(|condition| is_within(it, condition)));
        let mut equalities = Vec::new();
        for written in own.filter_map(|span| AnyExpr::cast(node_at(&self.root, translate::range(span)))) {
            let ExprKind::Comparisons(first, rest) = translate::expr(&written, &mut Vec::new()).kind else {
                continue;
            };
            let operands: Vec<&tree::Expr> =
                [&*first].into_iter().chain(rest.iter().map(|it| &it.1)).collect();
            for (clock, bound) in
                operands.windows(2).flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])])
            {
                if self.clocks_in(clock.span).any(|(span, _)| span == clock.span)
                    && self.clocks_in(bound.span).next().is_none()
                    && !matches!(bound.kind, ExprKind::Number(_))
                {
                    equalities.push(format!("{} == {}", self.text(clock.span), self.text(bound.span)));
                }
            }
        }
        distinct(equalities.into_iter())
    }
}

fn distinct(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = rustc_hash::FxHashSet::default();
    texts.filter(|text| seen.insert(text.clone())).collect()
}
