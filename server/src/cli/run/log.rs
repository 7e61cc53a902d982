//! `irta run --log`.

use std::path::Path;

use irta_automata::Budget;
use irta_formats::LogReader;

use super::verdict::Judge;
use crate::cli::log::{self, Log, LogFlags, Source};
use crate::cli::outcome::Outcome;
use crate::cli::output::counted;

pub(super) fn run(path: &Path, flags: &LogFlags, mut judge: Judge, budget: &Budget) -> Outcome {
    let log = Log::new(path, budget);
    let failure = |error| log.failure(error);
    let mut rows = log.open(judge.alphabet(), &flags.options())?;
    while let Some(event) = rows.next_event().map_err(failure)? {
        if !judge.step(event.action, event.time)? {
            let mut notes = notes(&rows);
            if rows.time_scale().is_some() {
                notes.insert(0, format!("the row has the time {}", rows.written_time()));
            }
            let warnings = rows.take_warnings();
            // A pipe may never end, and its reader wants the verdict now.
            rows.check_rest(!log::is_live(path)).map_err(failure)?;
            log.warn(warnings);
            return judge.refuse(&format!("row {}", event.row), event.action, event.time, &notes);
        }
    }
    log.warn(rows.take_warnings());
    if judge.has_read_nothing() {
        let automaton = judge.automaton();
        log.warn([format!("no row has an action of `{automaton}`, so the verdict is on the empty word")]);
    }
    let status = judge.conclude(&notes(&rows))?;
    log.warn(rows.latest_row().and_then(|(row, time)| judge.overrun(row, time)));
    Ok(status)
}

fn notes(rows: &LogReader<Source>) -> Vec<String> {
    let skipped = Some(rows.ignored_rows()).filter(|&rows| rows > 0);
    let skipped = skipped.map(|rows| format!("skipped {} with an unknown action", counted(rows, "row")));
    log::time_notes(rows).chain(skipped).collect()
}
