//! The model checkers whose files are read and written.

use std::fmt;

/// Another tool's language for timed automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// TChecker's `.tck` files.
    TChecker,
    /// UPPAAL's `.xml` files. An import also reads its text formats, `.xta` and `.ta`.
    Uppaal,
}

impl Format {
    /// The format of files that end in `.extension`.
    pub fn of_extension(extension: &str) -> Option<Format> {
        match extension.to_ascii_lowercase().as_str() {
            "tck" => Some(Format::TChecker),
            "xml" | "xta" | "ta" => Some(Format::Uppaal),
            _ => None,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Format::TChecker => "TChecker",
            Format::Uppaal => "UPPAAL",
        })
    }
}
