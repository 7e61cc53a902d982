//! How many threads one search may use. No result depends on it, so it is a setting of the process.

use std::num::NonZero;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// One thread merges what the others find, and it cannot keep up with more.
const MOST: usize = 16;

/// 0 stands for one on each core.
static CHOSEN: AtomicUsize = AtomicUsize::new(0);

/// Holds for the searches that grow large from now on. `None` gives one thread to each core.
#[doc(hidden)]
pub fn set_threads(threads: Option<NonZero<usize>>) {
    CHOSEN.store(threads.map_or(0, NonZero::get), Ordering::Relaxed);
}

pub(crate) fn threads() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    match CHOSEN.load(Ordering::Relaxed) {
        0 => MOST.min(*CORES.get_or_init(cores)),
        chosen => MOST.min(chosen),
    }
}
