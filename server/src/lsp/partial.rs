//! Waiting for the searches that an answer still lacks.

use std::future::pending;
use std::time::Duration;

use irta_analysis::Unfinished;
use tokio::time::{Instant, sleep};

use super::progress::Activity;

/// How long an answer is held back in the hope that it becomes whole, so that nothing flickers.
pub(super) const PATIENCE: Duration = Duration::from_millis(150);
const WATCH_INTERVAL: Duration = Duration::from_millis(5);

/// Resolves once one of the searches has ended.
pub(super) async fn news(unfinished: &Unfinished, activity: &Activity) {
    if unfinished.is_empty() {
        return pending().await;
    }
    while !unfinished.has_news() {
        unfinished.progress().into_iter().for_each(|progress| activity.record(progress));
        sleep(WATCH_INTERVAL).await;
    }
}

/// Until when to hold the answer back, unless it is due now. A search that has run for long gives no hope.
pub(super) fn held_until(unfinished: &Unfinished, latest: Instant) -> Option<Instant> {
    let until = latest.min(Instant::from_std(unfinished.since()?) + PATIENCE);
    (until > Instant::now()).then_some(until)
}
