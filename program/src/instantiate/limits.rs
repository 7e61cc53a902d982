//! What bounds the time, memory and stack that instantiation takes.

use irta_automata::routines::MAX_OPERATIONS;

use super::Builder;
use crate::tree::Span;
use crate::types::{Run, Type};

/// The most operators, cells and so on that templates, `for`, quantifiers and channels may stand for.
const MAX_UNROLLED: u64 = 4_000_000;
/// What an edge, a location or a sync line counts as.
pub(super) const ITEM_COST: u64 = 10;
/// The most text that `on a, b` and `location A, B` may stand for, beyond what is written.
const MAX_COPIED_BYTES: u64 = 64 << 20;
/// The most levels of expressions, statements, types, and declarations that wait for later ones.
const MAX_DEPTH: usize = 400;
/// The most operations spent on the values of constants.
const MAX_CONSTANT_OPERATIONS: u64 = 2 * MAX_OPERATIONS as u64;
/// So many bytes of a name, or fields of a record, count as one part each time that they are repeated.
const DETAILS_PER_PART: u64 = 32;

#[derive(Default)]
pub(super) struct Spent {
    unrolled: u64,
    copied_bytes: u64,
    depth: usize,
    pub(super) operations: u64,
}

impl Spent {
    pub(super) fn may_evaluate(&self) -> bool {
        self.operations < MAX_CONSTANT_OPERATIONS
    }

    /// For a call whose value is welcome but not needed, which must leave enough for those that are.
    pub(super) fn may_fold(&self) -> bool {
        self.operations < MAX_CONSTANT_OPERATIONS / 4
    }
}

impl Builder<'_> {
    /// Accounts for work that the size of the text does not bound.
    pub(super) fn spend(&mut self, units: u64, span: Span) -> Option<()> {
        self.spent.unrolled = self.spent.unrolled.saturating_add(units);
        if self.spent.unrolled <= MAX_UNROLLED {
            return Some(());
        }
        if self.report.exhausted {
            return None;
        }
        let message = format!(
            "once its templates, channels, `for` and quantifiers are written out, this has more than {} \
             million parts",
            MAX_UNROLLED / 1_000_000
        );
        self.report.exhaust(span, message)
    }

    /// Like [`spend`](Self::spend), for work that is free the first time.
    pub(super) fn spend_on_repeat(&mut self, units: u64, span: Span) -> Option<()> {
        if self.report.voice.repeats { self.spend(units, span) } else { Some(()) }
    }

    /// Accounts for a long name or a large record that is copied or compared, where the text repeats.
    pub(super) fn spend_on_details(&mut self, details: u64, span: Span) -> Option<()> {
        self.spend_on_repeat(details / DETAILS_PER_PART, span)
    }

    /// Accounts for so many names that are made from one.
    pub(super) fn spend_on_names(&mut self, count: u64, bytes: u64, span: Span) -> Option<()> {
        self.spend(count.saturating_sub(1).saturating_mul(bytes / DETAILS_PER_PART), span)
    }

    /// [`Type::runs`], which spells out a name for each field of each record.
    pub(super) fn runs<'t>(&mut self, ty: &'t Type, name: &str, span: Span) -> Option<Vec<Run<'t>>> {
        self.spend_on_names(ty.run_count(), name.len() as u64 + ty.longest_path(), span)?;
        Some(ty.runs(name))
    }

    /// Whether the model may hold the text in `span` once for each of `count` names.
    pub(super) fn may_copy(&mut self, span: Span, count: usize) -> bool {
        let bytes = u64::from(span.end.saturating_sub(span.start));
        self.spent.copied_bytes += bytes * (count as u64).saturating_sub(1);
        if self.spent.copied_bytes > MAX_COPIED_BYTES {
            let limit = MAX_COPIED_BYTES >> 20;
            let message = format!("written out once for each name, this automaton would exceed {limit} MiB");
            self.report.exhaust::<()>(span, message);
        }
        self.spent.copied_bytes <= MAX_COPIED_BYTES
    }

    pub(super) fn within_limit(&mut self, count: usize, limit: usize, what: &str, span: Span) -> Option<()> {
        if count > limit {
            return self.report.exhaust(span, format!("an automaton can have at most {limit} {what}"));
        }
        Some(())
    }

    /// Does the work some levels deeper, unless that is past the limit.
    pub(super) fn nested<T>(
        &mut self,
        levels: usize,
        span: Span,
        work: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if self.spent.depth + levels > MAX_DEPTH {
            let message = "this is nested too deeply, counting `else if` and the later declarations that it \
                           waits for: declare those first";
            return self.report.exhaust(span, message.to_owned());
        }
        self.spent.depth += levels;
        let result = self.spend_on_repeat(1, span).and_then(|()| work(self));
        self.spent.depth -= levels;
        result
    }
}
