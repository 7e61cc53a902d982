//! Text to tokens. Every byte belongs to exactly one token.

use crate::SyntaxKind::{self, *};
use crate::lines::LINE_BREAKS;

/// The kind and length of the token that `text`, which is not empty, starts with.
///
/// Other notations for an operator (`≤`, `:=`, `∧`) get its kind; the parser reports them.
pub(crate) fn first_token(text: &str) -> (SyntaxKind, usize) {
    match text.as_bytes() {
        [b'/', b'/', ..] => (Comment, line_length(text)),
        [b'/', b'*', ..] => (Comment, text[2..].find("*/").map_or(text.len(), |end| end + 4)),
        [b'`', ..] => quoted(text, '`', Name),
        [b'"', ..] => quoted(text, '"', String),
        [b'0'..=b'9', ..] => (Number, number_length(text)),
        [b'-', b'>', ..] => (Arrow, 2),
        [b'.', b'.', ..] => (DotDot, 2),
        [b'|', b'|', ..] => (Or, 2),
        [b'&', b'&', ..] => (And, 2),
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => (OperatorAssign, 3),
        [b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^', b'=', ..] => (OperatorAssign, 2),
        [b'<', b'<', ..] => (ShiftLeft, 2),
        [b'>', b'>', ..] => (ShiftRight, 2),
        [b'*', b'*', ..] => (Power, 2),
        [b'=', b'=', ..] => (Equal, 2),
        [b'!', b'=', ..] | [b'<', b'>', ..] => (NotEqual, 2),
        [b'<', b'=', ..] | [b'=', b'<', ..] => (AtMost, 2),
        [b'>', b'=', ..] => (AtLeast, 2),
        [b':', b'=', ..] => (Assign, 2),
        _ => match text.chars().next().unwrap_or_default() {
            first if is_space(first) => (Whitespace, length_while(text, is_space)),
            first if first == '_' || unicode_ident::is_xid_start(first) => word(text),
            first => (punctuation(first), first.len_utf8()),
        },
    }
}

/// The `+` of `+=`, and so on.
#[doc(hidden)]
pub fn assignment_operator(text: &str) -> Option<SyntaxKind> {
    let operator = text.strip_suffix('=').filter(|operator| !matches!(*operator, "" | ":"))?;
    Some(first_token(operator).0)
}

pub(crate) fn is_unclosed_comment(comment: &str) -> bool {
    comment.strip_prefix("/*").is_some_and(|rest| !rest.ends_with("*/"))
}

/// Includes the byte-order mark and the zero-width spaces, which text pasted from a PDF carries.
fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

fn length_while(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| !belongs(character)).unwrap_or(text.len())
}

fn line_length(text: &str) -> usize {
    text.find(LINE_BREAKS).unwrap_or(text.len())
}

fn quoted(text: &str, quote: char, kind: SyntaxKind) -> (SyntaxKind, usize) {
    let end = 1 + length_while(&text[1..], |inner| inner != quote && !LINE_BREAKS.contains(&inner));
    if text[end..].starts_with(quote) { (kind, end + 1) } else { (Unknown, end) }
}

fn number_length(text: &str) -> usize {
    let digits = |text| length_while(text, |digit| digit.is_ascii_digit());
    let whole = digits(text);
    match text[whole..].strip_prefix('.').map(digits) {
        None | Some(0) => whole,
        Some(decimals) => whole + 1 + decimals,
    }
}

fn word(text: &str) -> (SyntaxKind, usize) {
    let length = length_while(text, unicode_ident::is_xid_continue);
    let kind = match &text[..length] {
        "tau" => Tau,
        "true" => True,
        "false" => False,
        _ => Name,
    };
    (kind, length)
}

fn punctuation(character: char) -> SyntaxKind {
    match character {
        '{' => OpenBrace,
        '}' => CloseBrace,
        '(' => OpenParen,
        ')' => CloseParen,
        '[' => OpenBracket,
        ']' => CloseBracket,
        ',' => Comma,
        ';' => Semicolon,
        ':' => Colon,
        '.' => Dot,
        '@' => At,
        '?' => Question,
        '→' => Arrow,
        '=' => Assign,
        '∨' => Or,
        '∧' => And,
        '|' => BitOr,
        '^' => BitXor,
        '&' => BitAnd,
        '~' => Tilde,
        '!' | '¬' => Not,
        '≠' => NotEqual,
        '<' => Less,
        '≤' | '⩽' => AtMost,
        '≥' | '⩾' => AtLeast,
        '>' => Greater,
        '+' => Plus,
        '-' | '−' => Minus,
        '*' | '×' => Star,
        '/' => Slash,
        '%' => Percent,
        _ => Unknown,
    }
}
