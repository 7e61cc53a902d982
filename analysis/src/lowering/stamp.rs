//! Tells one run of a query from another, so that what follows from its result can be marked on it.

use std::sync::atomic::{AtomicU64, Ordering};

/// A later one is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stamp(u64);

impl Stamp {
    pub(crate) fn new() -> Stamp {
        static LAST: AtomicU64 = AtomicU64::new(0);
        Stamp(LAST.fetch_add(1, Ordering::Relaxed) + 1)
    }
}

/// Room for a stamp in the result of a query. It starts empty in each run, and takes no part in comparisons.
#[derive(Debug, Default)]
pub(crate) struct Seal(AtomicU64);

impl Seal {
    pub(crate) fn has(&self, stamp: Stamp) -> bool {
        self.0.load(Ordering::Relaxed) == stamp.0
    }

    pub(crate) fn set(&self, stamp: Stamp) {
        self.0.store(stamp.0, Ordering::Relaxed);
    }
}

impl PartialEq for Seal {
    fn eq(&self, _: &Seal) -> bool {
        true
    }
}
