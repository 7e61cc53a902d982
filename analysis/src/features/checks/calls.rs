//! The instances that break the integer-reset promise or go out of range.
//!
//! Warnings are left out: that some arguments leave a location unreachable is no mistake.

use super::{faults, promise_diagnostics, quick_promise_diagnostics};
use crate::features::quick::at_call;
use crate::inputs::db::{Db, File};
use crate::inputs::search::{Urgency, ready};
use crate::lowering::calls::{Call, calls};
use crate::lowering::has_errors;
use crate::{Code, Diagnostic, Severity, TextRange};

/// What a very small search finds.
pub(super) fn quick_diagnostics(db: &Db, file: File) -> Vec<Diagnostic> {
    readable(db, file).flat_map(|call| quick(db, file, call)).collect()
}

fn quick<'db>(db: &'db Db, file: File, call: Call<'db>) -> Vec<Diagnostic> {
    let errors = quick_promise_diagnostics(db, call.instance, || call.range).into_iter();
    errors.filter(|it| it.severity() == Severity::Error).map(|it| at_call(db, file, call, it)).collect()
}

/// Of the calls whose range is `wanted`.
pub(super) fn diagnostics(db: &Db, file: File, wanted: impl Fn(TextRange) -> bool) -> Vec<Diagnostic> {
    let known = |call: Call<'_>| {
        ready(Urgency::Unasked, || call.range, || full(db, file, call))
            .unwrap_or_else(|| quick(db, file, call))
    };
    readable(db, file).filter(|call| wanted(call.range)).flat_map(known).collect()
}

fn full<'db>(db: &'db Db, file: File, call: Call<'db>) -> Vec<Diagnostic> {
    let found =
        promise_diagnostics(db, call.instance).into_iter().chain(faults::diagnostics(db, call.instance));
    let telling = found.filter(|it| it.severity() == Severity::Error || it.code == Code::Undecided);
    telling.map(|it| at_call(db, file, call, it)).collect()
}

fn readable(db: &Db, file: File) -> impl Iterator<Item = Call<'_>> {
    calls(db, file).into_iter().filter(move |call| !has_errors(db, call.instance))
}
