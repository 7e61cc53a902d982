//! Markdown in which the user's names and comments stay text.

use std::fmt::Display;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Markdown,
    /// For a terminal.
    Plain,
}

impl Style {
    /// A name, a word or an expression.
    pub(super) fn code(self, code: impl Display) -> String {
        let code = one_line(&code.to_string());
        if self == Style::Plain {
            // A word has brackets to set it off already.
            return if code.starts_with('[') { code } else { format!("`{code}`") };
        }
        let fence = "`".repeat(longest_backtick_run(&code) + 1);
        let padding = if code.is_empty() || code.contains('`') { " " } else { "" };
        format!("{fence}{padding}{code}{padding}{fence}")
    }

    /// One line of text in which backticks mark names, such as a message or a line of a comment.
    pub(super) fn text(self, text: impl Display) -> String {
        let text = one_line(&text.to_string());
        if self == Style::Plain {
            return text;
        }
        let parts: Vec<&str> = text.split('`').collect();
        // Code spans that touch, or one that is not closed, would pair their backticks differently.
        let inner = parts.get(1..parts.len() - 1).unwrap_or_default();
        if parts.len().is_multiple_of(2) || inner.iter().any(|part| part.is_empty()) {
            return escape(&text);
        }
        let mark =
            |(index, part): (usize, &&str)| if index % 2 == 0 { escape(part) } else { self.code(part) };
        parts.iter().enumerate().map(mark).collect()
    }
}

/// A declaration, highlighted.
pub(super) fn code_block(code: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(code).max(2) + 1);
    format!("{fence}irta\n{code}\n{fence}")
}

/// A comment, with its line breaks.
pub(super) fn paragraph(comment: &str) -> String {
    let line = |line: &str| {
        let mut marked = Style::Markdown.text(line.trim());
        // What would start a list or underline a heading.
        let digits = marked.bytes().take_while(u8::is_ascii_digit).count();
        let starters: &[char] = if digits == 0 { &['-', '+', '='] } else { &['.', ')'] };
        if marked[digits..].starts_with(starters) {
            marked.insert(digits, '\\');
        }
        marked
    };
    comment
        .split(['\r', '\n'])
        .filter(|line| !line.trim().is_empty())
        .map(line)
        .collect::<Vec<_>>()
        .join("  \n")
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if "\\`*_[]<>#|~&$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_cannot_end_its_own_span() {
        assert_eq!(Style::Markdown.code("[`<b>|`@1]"), "`` [`<b>|`@1] ``");
        assert_eq!(Style::Markdown.code("a\n\n# b"), "`a  # b`");
        assert_eq!(code_block("```"), "````irta\n```\n````");
    }

    #[test]
    fn comments_stay_text() {
        assert_eq!(
            paragraph("<img src=x> *a* `x < 1`\r\n\n---\n1. [b](c)\n`open ``"),
            "\\<img src=x\\> \\*a\\* `x < 1`  \n\\---  \n1\\. \\[b\\](c)  \n\\`open \\`\\`"
        );
    }
}
