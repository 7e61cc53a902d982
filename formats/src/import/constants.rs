//! Asks the one constant folder.

use irta_program::tree::{Constant, Expr, ItemKind, Line, Shaped};
use irta_program::{Global, GlobalTable, evaluate_globals};

use super::translate::build;

/// What a condition is in every state, as far as its parts without names tell.
pub(super) fn truth(condition: &Expr) -> Option<bool> {
    if let irta_program::tree::ExprKind::All(parts) = &condition.kind {
        let truths: Vec<_> = parts.iter().map(truth).collect();
        return if truths.contains(&Some(false)) {
            Some(false)
        } else {
            truths.into_iter().try_fold(true, |_, it| it)
        };
    }
    // No name of the source has a blank.
    let shaped = Shaped { name: build::name(" ", 0), dimensions: Vec::new() };
    let constant = ItemKind::Constant(Constant { shaped, element: None, value: condition.clone() });
    let (values, _) = evaluate_globals(&[Line::new(constant, condition.span)], &GlobalTable::default());
    if let Some(Global::Number(value)) = values.get(" ") { Some(*value != 0) } else { None }
}
