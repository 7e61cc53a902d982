//! The tokens of guards, updates and declarations, and a cursor over them.

use super::ast::MAX_DEPTH;
use super::report::{Notes, Result, refuse};
use crate::Format;

const MAX_NAME_LENGTH: usize = 255;

/// Longer ones first.
const SYMBOLS: [&str; 52] = [
    "<<=", ">>=", "<=", ">=", "=<", "=>", "==", "!=", "&&", "||", ":=", "+=", "-=", "*=", "/=", "%=", "&=",
    "|=", "^=", "<<", ">>", "<?", ">?", "++", "--", "**", "->", "<", ">", "=", "!", "+", "-", "*", "/", "%",
    "&", "|", "^", "?", ":", ";", ",", ".", "'", "(", ")", "[", "]", "{", "}", "~",
];

#[derive(Clone, Copy)]
struct Token<'a> {
    /// Empty at the end.
    text: &'a str,
    at: usize,
}

pub(crate) struct Parser<'a> {
    pub(super) format: Format,
    pub(crate) notes: &'a Notes,
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$' | '#')
}

/// Whether the text starts with a backslash that ends its line.
pub(crate) fn continues_line(text: &str) -> bool {
    text.strip_prefix('\\').is_some_and(|rest| rest.trim_start_matches([' ', '\t', '\r']).starts_with('\n'))
}

pub(crate) fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| is_word_character(first) && !first.is_ascii_digit())
}

/// Unrolling copies names, so their length needs a bound too.
pub(crate) fn check_length(name: &str, at: usize) -> Result<()> {
    if name.chars().nth(MAX_NAME_LENGTH).is_some() {
        refuse!(at, "a name or number can have at most {MAX_NAME_LENGTH} characters");
    }
    Ok(())
}

impl<'a> Parser<'a> {
    /// `place` turns an offset into `text` into one into the file.
    pub(crate) fn new(
        text: &'a str,
        place: impl Fn(usize) -> usize,
        format: Format,
        notes: &'a Notes,
    ) -> Result<Self> {
        let mut tokens = Vec::new();
        let mut rest = text.trim_start();
        while let Some(first) = rest.chars().next() {
            let at = place(text.len() - rest.len());
            let run = |inside: fn(char) -> bool| rest.find(|next| !inside(next)).unwrap_or(rest.len());
            let length = if rest.starts_with("//") {
                run(|next| next != '\n')
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let Some(end) = comment.find("*/") else { refuse!(at, "this comment is never closed") };
                end + 4
            } else if format == Format::Uppaal && continues_line(rest) {
                1
            } else {
                let length = if first.is_ascii_digit() {
                    run(|next| next.is_ascii_digit())
                } else if is_word_character(first) {
                    run(is_word_character)
                } else if format == Format::TChecker && rest.starts_with("--") {
                    1
                } else {
                    // The parser reports a stray character, unless it refuses the construct around it first.
                    let symbol = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol));
                    symbol.map_or(first.len_utf8(), |symbol| symbol.len())
                };
                check_length(&rest[..length], at)?;
                tokens.push(Token { text: &rest[..length], at });
                length
            };
            rest = rest[length..].trim_start();
        }
        tokens.push(Token { text: "", at: place(text.trim_end().len()) });
        Ok(Parser { format, notes, tokens, next: 0, depth: 0 })
    }

    /// The token `ahead` places after the next one; empty past the end.
    pub(crate) fn look(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.next + ahead).map_or("", |token| token.text)
    }

    pub(crate) fn peek(&self) -> &'a str {
        self.look(0)
    }

    pub(crate) fn at(&self) -> usize {
        self.tokens[self.next].at
    }

    /// How many tokens have been taken.
    pub(crate) fn position(&self) -> usize {
        self.next
    }

    pub(crate) fn rewind(&mut self, position: usize) {
        self.next = position;
    }

    /// Skips to the end of the braces that open here, and tells whether they close.
    pub(crate) fn skip_braces(&mut self) -> bool {
        let mut depth = 0;
        loop {
            match self.take() {
                "{" => depth += 1,
                "}" if depth <= 1 => return true,
                "}" => depth -= 1,
                "" => return false,
                _ => {}
            }
        }
    }

    /// Whether `wanted` is among the tokens taken since `start`, outside all their brackets.
    pub(super) fn has_ungrouped(&self, start: usize, wanted: &str) -> bool {
        let mut depth = 0;
        self.tokens[start..self.next].iter().any(|token| {
            depth += i32::from(matches!(token.text, "(" | "[")) - i32::from(matches!(token.text, ")" | "]"));
            depth == 0 && token.text == wanted
        })
    }

    pub(crate) fn is_done(&self) -> bool {
        self.peek().is_empty()
    }

    pub(crate) fn take(&mut self) -> &'a str {
        let text = self.peek();
        self.next += usize::from(!text.is_empty());
        text
    }

    pub(crate) fn eat(&mut self, token: &str) -> bool {
        let found = self.peek() == token;
        if found {
            self.take();
        }
        found
    }

    pub(crate) fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    pub(crate) fn expected<T>(&self, what: &str) -> Result<T> {
        match self.peek() {
            "" => refuse!(self.at(), "expected {what}, but nothing follows"),
            found => refuse!(self.at(), "expected {what}, found `{}`", found.escape_debug()),
        }
    }

    pub(crate) fn name(&mut self) -> Result<String> {
        if is_name(self.peek()) { Ok(self.take().to_owned()) } else { self.expected("a name") }
    }

    pub(crate) fn finish(&self) -> Result<()> {
        if self.is_done() {
            Ok(())
        } else {
            refuse!(self.at(), "unexpected `{}`", self.peek().escape_debug())
        }
    }

    /// One item or more, with commas between them.
    pub(crate) fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Every recursion of a parser goes through here, which bounds the stack.
    pub(crate) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            refuse!(self.at(), "this is nested more than {MAX_DEPTH} levels deep");
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }
}
