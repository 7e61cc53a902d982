//! Ends the server when the editor has died, even if another process keeps standard input open.

use std::time::Duration;

const INTERVAL: Duration = Duration::from_secs(1);

/// Resolves once the process has gone. One that cannot be seen from the start, as from inside a
/// container, is not watched.
pub(super) async fn end_of(process: Option<u32>) {
    let Some(process) = process.filter(|&process| is_running(process)) else {
        return std::future::pending().await;
    };
    while is_running(process) {
        tokio::time::sleep(INTERVAL).await;
    }
}

#[cfg(unix)]
fn is_running(process: u32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    let pid = i32::try_from(process).ok().and_then(Pid::from_raw);
    pid.is_some_and(|pid| test_kill_process(pid) != Err(rustix::io::Errno::SRCH))
}

/// Elsewhere, only the end of standard input tells.
#[cfg(not(unix))]
fn is_running(_: u32) -> bool {
    false
}
