//! Which format a text has.

use super::uppaal::is_text_model;
use crate::Format;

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
}
