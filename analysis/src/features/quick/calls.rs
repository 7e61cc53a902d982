//! What is wrong with an instance, shown at its call: the text of its automaton is right for other arguments.

use super::shifted;
use crate::inputs::db::{Db, File};
use crate::lowering::calls::{Call, calls};
use crate::lowering::definition_findings;
use crate::{Diagnostic, Related, Severity};

/// The errors that the automaton does not have without its arguments.
pub(super) fn diagnostics(db: &Db, file: File) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for call @ Call { instance, .. } in calls(db, file) {
        let Some(template) = instance.template(db) else { continue };
        let shared = &definition_findings(db, template).diagnostics;
        for found in &definition_findings(db, instance).diagnostics {
            let is_shared = shared.iter().any(|it| (it.code, it.range) == (found.code, found.range));
            if found.severity() == Severity::Error && !is_shared {
                diagnostics.push(at_call(db, file, call, shifted(found.clone(), instance.range(db).start())));
            }
        }
    }
    diagnostics
}

/// Moves a diagnostic from the automaton's text to the call in `file`. A fix would change every instance.
pub(crate) fn at_call(
    db: &Db,
    file: File,
    Call { range, instance }: Call<'_>,
    found: Diagnostic,
) -> Diagnostic {
    let path = (instance.file(db) != file).then(|| instance.file(db).path(db).clone());
    let cause = Related { path: None, range: found.range, message: "it goes wrong here".to_owned() };
    let related = [cause].into_iter().chain(found.related).map(|it| Related { path: path.clone(), ..it });
    let message = format!("in `{}`, {}", instance.name(db), found.message);
    Diagnostic { range, message, related: related.collect(), fixes: Vec::new(), ..found }
}
