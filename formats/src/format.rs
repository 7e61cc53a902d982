//! The model checkers whose files are read and written.

use std::fmt;

use crate::uppaal::is_text_model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    TChecker,
    Uppaal,
}

impl Format {
    /// The format that the text begins like. UPPAAL's text formats are known by their first process.
    pub fn detect(text: &str) -> Option<Format> {
        let mut lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
        let first = lines.find(|line| !line.is_empty() && !line.starts_with('#'))?;
        if first.starts_with('<') {
            return Some(Format::Uppaal);
        }
        if first.strip_prefix("system").is_some_and(|rest| rest.trim_start().starts_with(':')) {
            return Some(Format::TChecker);
        }
        is_text_model(text).then_some(Format::Uppaal)
    }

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
