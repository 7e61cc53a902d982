//! The wall time and peak memory of a process.

use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::Suite;

/// How much output is kept. A child's peak starts at this process's own, so that must stay small.
const KEPT_BYTES: u64 = 64 << 10;

pub(crate) struct Measured {
    pub(crate) time: Duration,
    /// `None` where the system does not tell.
    pub(crate) peak_bytes: Option<u64>,
    pub(crate) stdout: String,
}

impl Measured {
    /// How many times as long this took.
    pub(crate) fn over(&self, other: &Measured) -> f64 {
        self.time.div_duration_f64(other.time)
    }

    /// How many more megabytes it needed.
    pub(crate) fn growth_over(&self, other: &Measured) -> f64 {
        self.peak_bytes.zip(other.peak_bytes).map_or(0.0, |(own, other)| (own as f64 - other as f64) / 1e6)
    }
}

/// Runs the commands in turns, so that a change in load hits all alike, and keeps each one's median run.
pub(crate) fn in_turns<const N: usize>(suite: &Suite, mut commands: [Command; N]) -> [Measured; N] {
    let mut runs: [Vec<Measured>; N] = std::array::from_fn(|_| Vec::new());
    for _ in 0..suite.size(7, 1) {
        for (command, runs) in commands.iter_mut().zip(&mut runs) {
            runs.push(once(command, 0));
        }
    }
    runs.map(|mut runs| {
        runs.sort_by_key(|run| run.time);
        runs.swap_remove(runs.len() / 2)
    })
}

/// Panics on another exit status: the time of a failure is no figure.
pub(crate) fn once(command: &mut Command, expected_status: i32) -> Measured {
    let start = Instant::now();
    let stderr = if expected_status == 0 { Stdio::inherit() } else { Stdio::null() };
    let mut child = command.stdout(Stdio::piped()).stderr(stderr).spawn().expect("the program starts");
    let mut pipe = child.stdout.take().expect("its output is piped");
    let mut kept = Vec::new();
    pipe.by_ref().take(KEPT_BYTES).read_to_end(&mut kept).expect("its output can be read");
    std::io::copy(&mut pipe, &mut std::io::sink()).expect("its output can be read");
    let (status, peak_bytes) = wait(child);
    let (time, stdout) = (start.elapsed(), String::from_utf8_lossy(&kept).into_owned());
    assert_eq!(status, Some(expected_status), "{command:?} printed {stdout}");
    Measured { time, peak_bytes, stdout }
}

/// The exit status and the peak resident memory.
#[cfg(unix)]
pub(crate) fn wait(child: Child) -> (Option<i32>, Option<u64>) {
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, and both pointers are valid for the call.
    let (reaped, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage), usage)
    };
    assert!(reaped > 0, "{}", std::io::Error::last_os_error());
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    (libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status)), Some(usage.ru_maxrss as u64 * unit))
}

#[cfg(not(unix))]
pub(crate) fn wait(mut child: Child) -> (Option<i32>, Option<u64>) {
    (child.wait().expect("the program ends").code(), None)
}

/// `None` if it fails, as a peer does on a model that it does not support, or takes longer.
pub(crate) fn time_within(mut command: Command, limit: Duration) -> Option<Duration> {
    let (start, mut child) =
        (Instant::now(), command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()?);
    while start.elapsed() < limit {
        if let Ok(Some(status)) = child.try_wait() {
            return status.success().then(|| start.elapsed());
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    _ = child.kill();
    _ = child.wait();
    None
}
