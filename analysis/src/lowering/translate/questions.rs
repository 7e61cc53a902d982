//! Assertions about states and runs, and measures.

use irta_program::tree::{Assertion, Expr, ExprKind, Extremum, Runs};
use irta_syntax::ast::{self, AstNode};

use super::span;
use crate::Diagnostic;

/// `None` for an assertion about words, and for a text that does not say yet what it asks.
pub(crate) fn assertion(syntax: &ast::Assertion, diagnostics: &mut Vec<Diagnostic>) -> Option<Assertion> {
    let mut clause = |word| syntax.clause(word).map(|expr| super::expr(&expr, diagnostics));
    let or_missing =
        |expr: Option<Expr>| expr.unwrap_or(Expr { kind: ExprKind::Missing, span: span(syntax.range()) });
    let runs = if syntax.assumes_divergence() { Runs::Divergent } else { Runs::Maximal };
    Some(match syntax.verb()?.text() {
        "reaches" => Assertion::Reaches(clause("reaches")?),
        "avoids" => Assertion::Avoids(clause("avoids")?),
        "after" | "eventually" => Assertion::Eventually {
            trigger: clause("after"),
            goal: or_missing(clause("eventually")),
            within: clause("within"),
            runs,
        },
        "sustains" => Assertion::Sustains(clause("sustains")?, runs),
        "max" => {
            Assertion::Bound { extremum: Extremum::Max, quantity: clause("max")?, condition: clause("when") }
        }
        "min" => {
            Assertion::Bound { extremum: Extremum::Min, quantity: clause("min")?, condition: clause("when") }
        }
        "delay" => Assertion::Delay { from: clause("from")?, to: or_missing(clause("to")) },
        _ => return None,
    })
}
