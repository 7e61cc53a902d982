//! UPPAAL's `.q` files: a query on each line, with comments between them.

use super::xml::Snippet;
use crate::ImportError;
use crate::import::report::Refusal;
use crate::import::tokens::continues_line;

/// The queries of a `.q` file, not yet read against a model.
#[doc(hidden)]
pub struct QueryFile {
    pub(super) text: String,
    /// Each formula with the `/* */` comment before it.
    pub(super) queries: Vec<(Snippet, String)>,
}

impl QueryFile {
    /// A line that ends in a backslash goes on in the next.
    pub fn parse(text: &str) -> Result<QueryFile, ImportError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let (mut queries, mut formula, mut comment) = (Vec::new(), Snippet::empty(), "");
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            let at = text.len() - rest.len();
            let line = || rest.split_inclusive('\n').next().unwrap_or_default();
            let (kept, length) = if rest.starts_with("//") {
                // UPPAAL writes this after a comment that belongs to no query.
                if line().trim_end() == "//NO_QUERY" {
                    comment = "";
                }
                (' ', line().trim_end_matches('\n').len())
            } else if let Some(opened) = rest.strip_prefix("/*") {
                let unclosed = || Refusal { at, message: "this comment is never closed".into() }.locate(text);
                let end = opened.find("*/").ok_or_else(unclosed)?;
                if formula.text.is_empty() {
                    comment = opened[..end].trim();
                }
                (' ', end + 4)
            } else if continues_line(rest) {
                (' ', line().len())
            } else {
                (first, first.len_utf8())
            };
            rest = &rest[length..];
            if !(kept.is_whitespace() && formula.text.is_empty()) {
                formula.push(kept, at);
            }
            if (kept == '\n' || rest.is_empty()) && !formula.text.is_empty() {
                let comment = std::mem::take(&mut comment).to_owned();
                queries.push((std::mem::replace(&mut formula, Snippet::empty()), comment));
            }
        }
        Ok(QueryFile { text: text.to_owned(), queries })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_queries_and_comments_are_not() {
        let text = "// header\n/*\nnone\n*/\n//NO_QUERY\n\nE<> a // b\r\n/* why */\nA[] c /* x\ny */ || \\\r\n d\nE<> é";
        let found: Vec<String> = (QueryFile::parse(text).unwrap().queries.iter())
            .map(|(formula, comment)| format!("{}|{}|{comment}", formula.start(), formula.one_line()))
            .collect();
        let at = |part| text.find(part).unwrap();
        let expected = [
            format!("{}|E<> a|", at("E<> a")),
            format!("{}|A[] c || d|why", at("A[]")),
            format!("{}|E<> é|", at("E<> é")),
        ];
        assert_eq!(found, expected);
    }

    #[test]
    fn an_open_comment_would_hide_the_queries_after_it() {
        let error = QueryFile::parse("E<> a\n /* b\nA[] c").err().unwrap();
        assert_eq!(error.to_string(), "2:2: this comment is never closed");
    }
}
