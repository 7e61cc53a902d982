//! What can be wrong with an automaton that is defined by an operation.

use crate::inputs::db::{Db, File};
use crate::inputs::items::{Definition, assertions};
use crate::lowering::{Body, Operation, Property, body, claim};
use crate::{Code, Diagnostic, Failure, TextRange, facts};

pub(super) fn diagnostic<'db>(db: &'db Db, definition: Definition<'db>) -> Option<Diagnostic> {
    let Body::Operation(operation) = body(db, definition) else { return None };
    let (file, range) = (definition.file(db), definition.name_range(db));
    if let Some(diagnostic) = imported_error(db, file, operation, range) {
        return Some(diagnostic);
    }
    if let Err(Failure::Unsupported(reason)) = facts::system(db, operation) {
        return Some(Diagnostic::new(Code::Unsupported, definition.range(db), reason));
    }
    let is_empty = !operation.has_errors(db)
        && *facts::sample_word(db, definition) == Ok(None)
        && facts::sound(db, operation).is_ok();
    (is_empty && !is_asserted_empty(db, definition)).then(|| {
        Diagnostic::new(Code::EmptyLanguage, range, format!("`{}` accepts no word", definition.name(db)))
    })
}

/// An error in an operand from another file, which would otherwise show nowhere in this one.
pub(super) fn imported_error<'db>(
    db: &'db Db,
    file: File,
    operation: &Operation<'db>,
    range: TextRange,
) -> Option<Diagnostic> {
    // An instance has its errors at its call.
    let is_imported = |operand: &Definition| operand.file(db) != file && operand.template(db).is_none();
    operation.named().into_iter().filter(is_imported).find_map(|operand| {
        let named = Operation::Named(operand);
        let failures =
            [facts::sound(db, &named), facts::system(db, &named).map(drop), facts::integer_reset(db, &named)];
        let cause = failures.into_iter().find(|result| matches!(result, Err(Failure::Model(_))))?.err()?;
        let path = operand.file(db).path(db);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let mut diagnostic = Diagnostic::new(Code::Import, range, format!("in {name}, {cause}"));
        diagnostic.related.push(crate::Related {
            path: Some(path.clone()),
            range: operand.name_range(db),
            message: format!("`{}` is declared here", operand.name(db)),
        });
        Some(diagnostic)
    })
}

/// An operation is often written in order to be empty, as the words that break a rule.
fn is_asserted_empty<'db>(db: &'db Db, definition: Definition<'db>) -> bool {
    let mut claims = assertions(db, definition.file(db)).iter().filter_map(|&item| claim(db, item).as_ref());
    claims.any(|claim| claim.property == Property::Empty && claim.subject == Operation::Named(definition))
}

#[cfg(test)]
mod tests {
    use crate::Code;
    use crate::fixture::{Fixture, check_diagnostics};

    const A: &str = "automaton A { initial accepting location S S -> S on a }";

    #[test]
    fn the_complement_of_a_timed_automaton_with_a_choice_is_one_error() {
        let choosing = A.replace("S -> S on a", "clock x S -> S on a when x > 0 S -> S on a reset x");
        check_diagnostics(
            &format!("timed {choosing} automaton B = complement(A) automaton C = union(B, B)"),
            &[
                "unsupported «automaton B = complement(A)» `A` is declared `timed` and is not deterministic, so it may \
               have no complement",
            ],
        );
    }

    #[test]
    fn an_empty_operation_is_a_warning_unless_it_is_meant() {
        let text = format!("{A} automaton B = complement(A)");
        check_diagnostics(&text, &["empty-language «B» `B` accepts no word"]);
        check_diagnostics(&format!("{text} assert B is empty"), &[]);
    }

    #[test]
    fn an_error_in_an_imported_operand_shows_until_it_is_mended() {
        let mut fixture = Fixture::new("import \"spec.irta\" assert A accepts [a@1]");
        fixture.set("spec.irta", &A.replace("-> S", "-> T"));
        assert!(fixture.codes().contains(&Code::Import));
        fixture.set("spec.irta", A);
        assert_eq!(fixture.codes(), []);
    }
}
