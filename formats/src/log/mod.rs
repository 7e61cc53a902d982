//! Reads the rows of a log as a timed word, in constant memory.
//!
//! Times are exact throughout. What could be read in two ways is an error that names the fix, and a
//! column that may hold a part of the time is never left out in silence.

mod actions;
mod cell;
mod columns;
mod error;
mod reader;
mod rows;
mod time;
mod write;

use cell::{shown, text};
pub use error::LogError;
pub use reader::{LogEvent, LogReader, LogRow};
pub use time::{LogDateOrder, LogUnit};
pub use write::write_log;

/// How to read a log. The defaults suit one with headers such as `time` and `action`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LogOptions {
    /// A header, or a position counted from 1.
    pub time_column: Option<String>,
    /// Likewise, for the column with the actions.
    pub action_column: Option<String>,
    /// The column with the dates, where the time column has times of day.
    pub date_column: Option<String>,
    /// Columns that hold no part of the time, whatever they look like.
    pub ignored_columns: Vec<String>,
    /// How dates such as `01/02/2025` are meant, where no row shows it.
    pub date_order: Option<LogDateOrder>,
    /// How long one time unit of the model is.
    pub unit: Option<LogUnit>,
    /// The model's time 0, written as the log writes times, or `first` for the first row.
    pub start: Option<String>,
    /// Whether the decimal mark is a comma, where the values leave that open.
    pub decimal_comma: Option<bool>,
    /// Skips the rows whose action is not in the alphabet.
    pub ignore_unknown: bool,
    /// The column that tells the runs of a log apart.
    #[doc(hidden)]
    pub key_column: Option<String>,
    /// Whether no row may wait for later ones, which could show the order of its date.
    #[doc(hidden)]
    pub is_live: bool,
    /// Whether rows with other actions are ordinary, and their times count. Nothing else would then show that a
    /// row is misread.
    #[doc(hidden)]
    pub is_monitored: bool,
}

#[cfg(test)]
mod tests;
