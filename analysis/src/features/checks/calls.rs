//! The instances that break the integer-reset promise or go out of range.
//!
//! Warnings are left out: that some arguments leave a location unreachable is no mistake.

use super::{faults, promise};
use crate::features::quick::at_call;
use crate::inputs::db::{Db, File};
use crate::lowering::calls::{Call, calls};
use crate::lowering::has_errors;
use crate::{Code, Diagnostic, Severity, TextRange, facts};

/// What a very small search finds.
pub(super) fn quick_diagnostics(db: &Db, file: File) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for call @ Call { instance, .. } in readable(db, file) {
        let promise = facts::quick_promise(db, instance).into_iter();
        let found = promise.flat_map(|promise| promise::diagnostics(db, instance, promise)).map(|it| it.1);
        let errors = found.filter(|it| it.severity() == Severity::Error);
        diagnostics.extend(errors.map(|it| at_call(db, file, call, it)));
    }
    diagnostics
}

/// Of the calls whose range is `wanted`.
pub(super) fn diagnostics(db: &Db, file: File, wanted: impl Fn(TextRange) -> bool) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for call @ Call { instance, .. } in readable(db, file).filter(|call| wanted(call.range)) {
        let promise = facts::promise(db, instance).into_iter();
        let found = promise.flat_map(|promise| promise::diagnostics(db, instance, promise)).map(|it| it.1);
        let found = found.chain(faults::diagnostics(db, instance));
        let telling = found.filter(|it| it.severity() == Severity::Error || it.code == Code::Undecided);
        diagnostics.extend(telling.map(|it| at_call(db, file, call, it)));
    }
    diagnostics
}

fn readable(db: &Db, file: File) -> impl Iterator<Item = Call<'_>> {
    calls(db, file).into_iter().filter(move |call| !has_errors(db, call.instance))
}
