//! One line of progress on standard error, where that is a terminal and the work takes a while.

use std::io::{self, IsTerminal, Write};
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);
/// A line that wraps could not be erased.
const MAX_TASK_CHARACTERS: usize = 50;
const ERASE_LINE: &str = "\r\x1b[K";

struct Line {
    due: Instant,
    visible: bool,
    stage: String,
}

static LINE: LazyLock<Option<Mutex<Line>>> = LazyLock::new(|| {
    let can_erase = io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
    can_erase
        .then(|| Mutex::new(Line { due: Instant::now() + PATIENCE, visible: false, stage: String::new() }))
});

pub(super) fn show(task: &str, count: u64, things: &str) {
    let Some(Ok(mut line)) = LINE.as_ref().map(Mutex::try_lock) else { return };
    let now = Instant::now();
    if now >= line.due {
        (line.due, line.visible) = (now + INTERVAL, true);
        write(&format!("{ERASE_LINE}{}{task:.MAX_TASK_CHARACTERS$}: {count} {things}", line.stage));
    }
}

/// Says how far the command is, at the start of every later line.
pub(super) fn set_stage(stage: &str) {
    if let Some(Ok(mut line)) = LINE.as_ref().map(Mutex::lock) {
        stage.clone_into(&mut line.stage);
    }
}

/// Makes room for other output.
pub(super) fn clear() {
    if let Some(Ok(mut line)) = LINE.as_ref().map(Mutex::lock)
        && std::mem::take(&mut line.visible)
    {
        write(ERASE_LINE);
    }
}

fn write(text: &str) {
    // Progress that cannot be shown is no reason to stop.
    let _ = anstream::AutoStream::always(io::stderr()).write_all(text.as_bytes());
}
