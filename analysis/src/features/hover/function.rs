//! Hover on a function.

use irta_program::{DeclarationId, FunctionOrigin};

use super::{Page, Subject};
use crate::lowering::symbol::Role;
use crate::results::prose::listed;

pub(super) fn page(subject: Subject, id: DeclarationId) -> Page {
    let mut page = Page::quoting(&subject.heading(subject.origins.declaration(id).span));
    // One for each instance of its process, and none if its heading has an error.
    let copies: Vec<&FunctionOrigin> =
        subject.origins.functions.iter().filter(|it| it.declaration == id).collect();
    let Some(first) = copies.first() else { return page };
    page.warn_of_errors(subject.db, subject.definition);
    let written = listed(first.written_parameters.iter().map(|name| page.code(name)), "and");
    if copies.iter().any(|it| it.writes_state) {
        page.fact("Changes the state", "so a guard, an invariant or an assertion cannot call it");
    } else if !written.is_empty() {
        page.fact("Changes", format!("only what is passed as {written}"));
    } else if copies.iter().any(|it| it.reads_state) {
        page.fact("Changes nothing", "it only reads the state");
    } else {
        page.fact("Changes nothing", "its result depends on its arguments alone");
    }
    let results = copies.iter().filter_map(|it| it.result);
    match results.reduce(|(low, high), (other_low, other_high)| (low.min(other_low), high.max(other_high))) {
        Some((low, high)) if low == high => page.fact("Result", format!("always {low}")),
        Some((low, high)) => page.fact("Result", format!("within {low}..{high}")),
        None => {}
    }
    if let Some(callers) = subject.users(&page, &[id], Role::Read) {
        page.fact("Called by", callers);
    }
    page
}
