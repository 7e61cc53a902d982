//! Guards, invariants and assertions with their tests of clocks replaced, and all else as it is written.

use irta_automata::{Counted, Expr, LocationRef};
use irta_syntax::ast::{self, AstNode};
use irta_syntax::{SyntaxKind, SyntaxNode};

use crate::TextEdit;
use crate::lowering::Comparisons;

/// Translates the comparisons in the conditions of one item.
pub(crate) struct Conditions<'a> {
    pub(crate) counted: &'a Counted,
    pub(crate) comparisons: &'a Comparisons,
}

impl Conditions<'_> {
    /// The condition's new text, where `site` is as for [`Counted::translate`], and whether it is a disjunction.
    pub(crate) fn text(&self, condition: &ast::Expr, site: Option<LocationRef>) -> (String, bool) {
        let (whole, model) = (condition.range(), &self.counted.automaton);
        let first = self.comparisons.partition_point(|(range, _)| range.start() < whole.start());
        let mut is_disjunction = is_chain_of(condition.syntax(), SyntaxKind::Or);
        let mut edits = Vec::new();
        for (range, old) in
            self.comparisons[first..].iter().take_while(|(range, _)| range.end() <= whole.end())
        {
            let Some(node) = condition.syntax().covering_element(*range).into_node() else { continue };
            let negations = node.ancestors().filter_map(ast::Unary::cast).filter(ast::Unary::is_not).count();
            let new = self.counted.translate(old, negations.is_multiple_of(2), site);
            if new == *old {
                continue;
            }
            let text = site.map_or_else(
                || new.display(model).to_string(),
                |at| new.display_in(model, at.process).to_string(),
            );
            let is_choice = matches!(new, Expr::Or(_));
            is_disjunction |= is_choice && *range == whole;
            let is_bound =
                is_choice && node.parent().is_some_and(|parent| is_chain_of(&parent, SyntaxKind::And));
            edits.push(TextEdit::replace(
                range - whole.start(),
                if is_bound { format!("({text})") } else { text },
            ));
        }
        (TextEdit::apply(&edits, &condition.syntax().to_string()), is_disjunction)
    }
}

fn is_chain_of(node: &SyntaxNode, operator: SyntaxKind) -> bool {
    ast::Chain::cast(node.clone()).is_some_and(|chain| chain.operators().next() == Some(operator))
}
