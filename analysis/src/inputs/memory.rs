//! One memory budget for all the searches that run at a time.
//!
//! Each search may use the whole budget, so that its answer does not depend on the others. When they need more
//! together, some give way: they unwind as if cancelled, so nothing of them is cached, and their requests start
//! again once there is room. The oldest request never gives way, so each one ends.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// This part of the budget comes on top, so that small searches go on beside one that needs it all.
const MARGIN: usize = 16;

/// The longest that an edit waits for a request that is waiting for memory.
const WATCH_INTERVAL: Duration = Duration::from_millis(1);

/// The memory of one host's searches.
#[doc(hidden)]
#[derive(Clone, Default)]
pub struct SharedMemory(Arc<Pool>);

#[derive(Default)]
struct Pool {
    holdings: Mutex<Vec<Holding>>,
    released: Condvar,
    /// Numbers requests and searches, from 1.
    counter: AtomicU64,
}

/// What one search uses.
struct Holding {
    search: u64,
    request: u64,
    bytes: usize,
    can_wait: bool,
    /// The search that it has to give way to.
    behind: Option<u64>,
}

/// A request's place in the order of age, which it keeps when it starts again.
pub(crate) struct Turn {
    pool: Arc<Pool>,
    request: u64,
    /// The search that it has given way to, or 0.
    behind: AtomicU64,
}

/// A running search's part of the memory.
pub(crate) struct Share<'t> {
    turn: &'t Turn,
    search: u64,
}

impl SharedMemory {
    pub(crate) fn turn(&self) -> Turn {
        Turn { pool: self.0.clone(), request: self.0.number(), behind: AtomicU64::new(0) }
    }
}

impl Pool {
    fn number(&self) -> u64 {
        self.counter.fetch_add(1, Ordering::Relaxed) + 1
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Holding>> {
        self.holdings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Default for Turn {
    fn default() -> Turn {
        SharedMemory::default().turn()
    }
}

impl Turn {
    pub(crate) fn share(&self, can_wait: bool) -> Share<'_> {
        let search = self.pool.number();
        self.pool.lock().push(Holding { search, request: self.request, bytes: 0, can_wait, behind: None });
        Share { turn: self, search }
    }

    /// If a search of this request has given way, returns true once the other one has ended or `goes_on` says no.
    /// The request must be in no query, since the other search may need that.
    pub(crate) fn wait_for_room(&self, goes_on: impl Fn() -> bool) -> bool {
        let other = self.behind.swap(0, Ordering::Relaxed);
        let runs = |holdings: &mut Vec<Holding>| holdings.iter().any(|holding| holding.search == other);
        while runs(&mut self.pool.lock()) && goes_on() {
            drop(self.pool.released.wait_timeout_while(self.pool.lock(), WATCH_INTERVAL, runs));
        }
        other != 0
    }
}

impl Share<'_> {
    /// Notes what the search uses now, and unwinds if it has to give way.
    pub(crate) fn update(&self, bytes: usize, budget: usize) {
        let mut holdings = self.turn.pool.lock();
        let Some(own) = holdings.iter().position(|holding| holding.search == self.search) else { return };
        holdings[own].bytes = bytes;
        make_room(&mut holdings, budget.saturating_add(budget / MARGIN));
        if let Some(other) = holdings[own].behind {
            drop(holdings);
            self.turn.behind.store(other, Ordering::Relaxed);
            resume_unwind(Box::new(salsa::Cancelled::PropagatedPanic));
        }
    }
}

impl Drop for Share<'_> {
    fn drop(&mut self) {
        self.turn.pool.lock().retain(|holding| holding.search != self.search);
        self.turn.pool.released.notify_all();
    }
}

/// Tells the largest searches to give way, each to the largest one that stays.
fn make_room(holdings: &mut [Holding], room: usize) {
    loop {
        let staying = || holdings.iter().enumerate().filter(|(_, it)| it.behind.is_none() && it.bytes > 0);
        if staying().fold(0, |sum: usize, (_, it)| sum.saturating_add(it.bytes)) <= room {
            return;
        }
        let oldest = staying().map(|(_, it)| it.request).min();
        let younger = staying().filter(|(_, it)| it.can_wait && Some(it.request) != oldest);
        let Some((index, leaving)) = younger.max_by_key(|(_, it)| it.bytes) else { return };
        let others = staying().map(|(_, it)| it).filter(|it| it.request != leaving.request);
        let Some(other) = others.max_by_key(|it| it.bytes) else { return };
        holdings[index].behind = Some(other.search);
    }
}
