//! What is wrong with a log.

use std::fmt;

/// Why a log cannot be read, with the row where there is one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LogError {
    row: Option<u64>,
    message: String,
    /// The rows before it may have been misread as well.
    pub(super) retroactive: bool,
}

impl LogError {
    pub(super) fn new(message: impl Into<String>) -> LogError {
        LogError { row: None, message: message.into(), retroactive: false }
    }

    pub(super) fn retroactive(message: String) -> LogError {
        LogError { retroactive: true, ..LogError::new(message) }
    }

    pub(super) fn at(self, row: u64) -> LogError {
        LogError { row: self.row.or(Some(row)), ..self }
    }
}

impl fmt::Display for LogError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.row {
            Some(row) => write!(out, "row {row}: {}", self.message),
            None => out.write_str(&self.message),
        }
    }
}

impl std::error::Error for LogError {}
