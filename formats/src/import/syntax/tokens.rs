//! The tokens of guards, updates and declarations, and a cursor over them.

use std::collections::VecDeque;

use super::ast::MAX_DEPTH;
use super::comments::Comment;
use crate::Format;
use crate::import::report::{Notes, Result, refuse};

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
    /// The line breaks since the token or comment before it.
    breaks: usize,
}

pub(crate) struct Parser<'a> {
    pub(super) format: Format,
    pub(crate) notes: &'a Notes,
    tokens: Vec<Token<'a>>,
    /// Those that no line has taken yet.
    pub(super) comments: VecDeque<Comment<'a>>,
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

/// Instantiation copies names, so their length needs a bound too.
pub(crate) fn check_length(name: &str, at: usize) -> Result<()> {
    if name.chars().nth(MAX_NAME_LENGTH).is_some() {
        refuse!(at, "a name or number can have at most {MAX_NAME_LENGTH} characters");
    }
    Ok(())
}

/// The length of the token that the text starts with. The parser reports a stray character.
fn token_length(text: &str, format: Format) -> usize {
    let run = |from: usize, inside: fn(char) -> bool| {
        text[from..].find(|next| !inside(next)).map_or(text.len(), |length| from + length)
    };
    let first = text.chars().next().unwrap_or_default();
    if first.is_ascii_digit() {
        let is_digit = |next: char| next.is_ascii_digit();
        // A fraction and an exponent.
        [&["."][..], &["e", "E", "e+", "E+", "e-", "E-"]].iter().fold(run(0, is_digit), |end, marks| {
            let goes_on =
                |mark: &&&str| text[end..].strip_prefix(**mark).is_some_and(|it| it.starts_with(is_digit));
            marks.iter().find(goes_on).map_or(end, |mark| run(end + mark.len(), is_digit))
        })
    } else if is_word_character(first) {
        run(0, is_word_character)
    } else if first == '"' {
        let end = run(1, |next| !matches!(next, '"' | '\n'));
        end + usize::from(text[end..].starts_with('"'))
    } else if format == Format::TChecker && text.starts_with("--") {
        1
    } else {
        SYMBOLS
            .iter()
            .find(|symbol| text.starts_with(**symbol))
            .map_or(first.len_utf8(), |symbol| symbol.len())
    }
}

impl<'a> Parser<'a> {
    /// `place` turns an offset into `text` into one into the file.
    pub(crate) fn new(
        text: &'a str,
        place: impl Fn(usize) -> usize,
        format: Format,
        notes: &'a Notes,
    ) -> Result<Self> {
        let (mut tokens, mut comments) = (Vec::new(), VecDeque::new());
        let (mut rest, mut breaks) = (text.trim_start(), 0);
        while !rest.is_empty() {
            let at = place(text.len() - rest.len());
            let length = if rest.starts_with("//") || rest.starts_with("/*") {
                let length = match rest.strip_prefix("/*").map(|comment| comment.find("*/")) {
                    None => rest.find('\n').unwrap_or(rest.len()),
                    Some(Some(end)) => end + 4,
                    Some(None) => refuse!(at, "this comment is never closed"),
                };
                comments.push_back(Comment { text: &rest[..length], before: tokens.len(), breaks });
                length
            } else if format == Format::Uppaal && continues_line(rest) {
                1
            } else {
                let text = &rest[..token_length(rest, format)];
                if !text.starts_with('"') {
                    check_length(text, at)?;
                }
                tokens.push(Token { text, at, breaks });
                text.len()
            };
            let after = rest[length..].trim_start();
            breaks = rest[length..rest.len() - after.len()].matches('\n').count();
            rest = after;
        }
        tokens.push(Token { text: "", at: place(text.trim_end().len()), breaks: 0 });
        Ok(Parser { format, notes, tokens, comments, next: 0, depth: 0 })
    }

    /// Makes one token of each `-->`, which outside a query is a decrement and a comparison. Tells if there is one.
    pub(crate) fn join_leads_to(&mut self) -> bool {
        let before = self.tokens.len();
        self.tokens.dedup_by(|next, earlier| {
            let is_arrow = (earlier.text, next.text) == ("--", ">");
            if is_arrow {
                earlier.text = "-->";
            }
            is_arrow
        });
        self.tokens.len() < before
    }

    /// The line breaks before the next token.
    pub(super) fn breaks(&self) -> usize {
        self.tokens[self.next].breaks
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
