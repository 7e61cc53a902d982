//! The `reset` and `do` clauses of an edge, or a function where those cannot say what it does.

use irta_program::tree::{self, Edge, Expr, ExprKind, Item, ItemKind, Line, StatementKind, Update};

use super::build::{self, expr, joined, literal, scalar};
use super::effects::{Effects, Step, effects_of};
use super::symbols::{Role, SymbolId};
use super::{Nesting, Translator};
use crate::import::report::span;
use crate::import::syntax::ast::Node;

impl Translator<'_> {
    /// The conjunction of a guard's parts, unless it is plainly true. What it reads is added to `effects`.
    pub(crate) fn condition<'a>(
        &mut self,
        parts: impl IntoIterator<Item = &'a Node>,
        effects: &mut Effects,
    ) -> Option<Expr> {
        let values: Vec<_> = parts.into_iter().map(|part| self.pure(part)).collect();
        values.iter().for_each(|value| effects.then(&value.effects));
        let parts = values.into_iter().map(|value| value.expr);
        joined(true, parts.filter(|part| literal(part).is_none_or(|value| value == 0)))
    }

    pub(crate) fn assignments(&mut self, nodes: &[Node], steps: &mut Vec<Step>) {
        nodes.iter().for_each(|node| self.statement_of(node, steps));
    }

    /// Makes the edge do what `translate` gives, and returns the effects of that. A function that it needs is
    /// added to `functions`, which belong to the scope of the result at `depth`.
    pub(crate) fn updates(
        &mut self,
        edge: &mut Edge,
        (functions, depth): (&mut Vec<Item>, usize),
        translate: impl FnOnce(&mut Self, &mut Vec<Step>),
    ) -> Effects {
        let (mut steps, before) = (Vec::new(), self.needs.symbols.len());
        self.scoped(Nesting::Kept, |this| translate(this, &mut steps));
        let effects = effects_of(&steps);
        let Some(at) = steps.first().map(|step| step.statement.span.start as usize) else { return effects };
        if fit_in_clauses(&steps) {
            for step in steps {
                if let StatementKind::Reset(resets) = step.statement.kind {
                    edge.resets_clause = Some(step.statement.span);
                    edge.resets.extend(resets);
                } else if let StatementKind::Update(update) = step.statement.kind {
                    edge.updates.push(update);
                }
            }
            return effects;
        }

        let mut used: Vec<SymbolId> = self.needs.symbols[before..].to_vec();
        used.sort_unstable();
        used.dedup();
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for id in used {
            if let Role::Selected(domain) = self[id].role.clone() {
                let name = self[id].name.text.clone();
                arguments.push(build::named(&name, at));
                let declarator = scalar(self.declared_name(&name, at), domain);
                parameters.push(tree::Parameter { by_reference: false, declarator });
            }
        }
        let [source, target] = edge.ends.each_ref().map(|end| end.as_ref().map_or("", |name| &name.text));
        let name = self.scopes.fresh_at(depth, &format!("{source}_to_{target}"));
        let body = steps.into_iter().map(|step| step.statement).collect();
        let function = tree::Function { name: self.declared_name(&name, at), parameters, result: None, body };
        functions.push(Line::new(ItemKind::Function(function), span(at)));
        edge.updates.push(Update::Call(expr(ExprKind::Call(build::name(&name, at), arguments), at)));
        effects
    }
}

/// The `reset` clause runs first, so no reset may depend on an update before it.
fn fit_in_clauses(steps: &[Step]) -> bool {
    let mut updates = Effects::default();
    steps.iter().all(|step| match &step.statement.kind {
        StatementKind::Update(_) => {
            updates.then(&step.effects);
            true
        }
        kind => matches!(kind, StatementKind::Reset(_)) && !updates.conflicts_with(&step.effects),
    })
}
