//! `tck-reach` in whichever of its modes suits a model best.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::measure::{self, Measured};
use crate::peers;
use crate::table::{self, duration};

/// The fastest of the modes that end within the limit, and its command. `more` are further arguments.
pub(crate) fn best_mode(
    modes: &[&'static str],
    more: &[&str],
    file: &Path,
    mut limit: Duration,
) -> Option<(&'static str, Command)> {
    let program = peers::program("tck-reach")?;
    let command = |mode: &str| {
        let mut command = Command::new(&program);
        command.arg("-a").args(mode.split(' ')).args(more).arg(file);
        command
    };
    let mut best = None;
    for &mode in modes {
        if let Some(time) = measure::time_within(command(mode), limit) {
            (best, limit) = (Some(mode), time);
        }
    }
    best.map(|mode| (mode, command(mode)))
}

/// What to say where there is no [`best_mode`]; `None` if that is because `tck-reach` is missing.
pub(crate) fn no_answer(limit: Duration) -> Option<String> {
    peers::program("tck-reach").map(|_| format!("no mode of `tck-reach` answers in {}", duration(limit)))
}

/// Goes below our own row.
pub(crate) fn row(mode: &str, theirs: &Measured) {
    let work = format!("`tck-reach -a {mode}` on the same");
    table::row(&work, &duration(theirs.time), theirs.peak_bytes, None);
}
