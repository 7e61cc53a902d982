//! The clauses of `.irta` as mathematics: `when x <= 1 && !b` is x ≤ 1 ∧ ¬b, and `reset x` is x := 0.

use super::lines::{Break, Piece};
use super::text::{Tex, ascii_width, escaped};

/// As written, in LaTeX, and the width with the space around it. A longer one comes before its prefixes.
const OPERATORS: [(&str, &str, f64); 35] = [
    ("<<=", r"\mathrel{{\ll}{=}}", 2.35),
    (">>=", r"\mathrel{{\gg}{=}}", 2.35),
    ("&&", r"\land", 1.15),
    ("||", r"\lor", 1.15),
    ("==", "=", 1.35),
    ("!=", r"\neq", 1.35),
    ("<=", r"\leq", 1.35),
    (">=", r"\geq", 1.35),
    ("<<", r"\ll", 1.6),
    (">>", r"\gg", 1.6),
    ("**", r"\mathbin{{*}{*}}", 1.45),
    ("+=", r"\mathrel{{+}{=}}", 2.15),
    ("-=", r"\mathrel{{-}{=}}", 2.15),
    ("*=", r"\mathrel{{*}{=}}", 1.85),
    ("/=", r"\mathrel{{/}{=}}", 1.85),
    ("%=", r"\mathrel{{\%}{=}}", 2.2),
    ("&=", r"\mathrel{{\&}{=}}", 2.15),
    ("|=", r"\mathrel{{\vert}{=}}", 1.65),
    ("^=", r"\mathrel{{\oplus}{=}}", 2.15),
    ("..", r"\mathbin{..}", 1.0),
    ("=", ":=", 1.65),
    ("<", "<", 1.35),
    (">", ">", 1.35),
    ("+", "+", 1.25),
    ("-", "-", 1.25),
    ("*", r"\cdot", 0.75),
    ("/", "/", 0.5),
    ("%", r"\mathbin{\%}", 1.3),
    ("&", r"\mathbin{\&}", 1.25),
    ("|", r"\mathbin{\vert}", 0.75),
    ("^", r"\oplus", 1.25),
    ("?", r"\mathrel{?}", 1.05),
    (":", ":", 0.85),
    ("!", r"\neg", 0.7),
    ("~", r"{\sim}", 0.8),
];

/// Names too, unless they stand beside an operand.
const KEYWORDS: [&str; 8] = ["for", "when", "stop", "sync", "channel", "open", "urgent", "broadcast"];

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Word(&'a str),
    Quoted(&'a str),
    Sign(&'a str),
}

/// How the names outside all brackets are set.
#[derive(Clone, Copy, PartialEq)]
enum Names {
    Variables,
    Actions,
}

/// The clauses of an edge, given a line for each: `for`, the actions, `when`, `reset` and `do`.
pub(super) fn edge(label: &str) -> Vec<Vec<Piece>> {
    let mut lines = label.split('\n').map(tokens).peekable();
    let binders = lines.next_if(|line| matches!(line[..], [Token::Word("for"), _, Token::Sign(":"), ..]));
    let mut clauses = Vec::from_iter(binders.map(|line| pieces(&line, Names::Variables)));
    clauses.extend(lines.next().map(|line| pieces(&line, Names::Actions)));
    clauses.extend(lines.map(|line| match &line[..] {
        [Token::Word("reset"), clocks @ ..] => pieces(&with_zeros(clocks), Names::Variables),
        [Token::Word("when" | "do"), rest @ ..] | rest => pieces(rest, Names::Variables),
    }));
    clauses
}

/// The clauses as one formula, with semicolons between them.
pub(super) fn joined(clauses: Vec<Vec<Piece>>) -> Vec<Piece> {
    let semicolon = || Piece { tex: Tex::new(r";\ ", 0.8), after: Break::Gladly };
    let mut all =
        Vec::from_iter(clauses.into_iter().flat_map(|clause| clause.into_iter().chain([semicolon()])));
    all.pop();
    all
}

/// An invariant, or a `stop` clause.
pub(super) fn condition(text: &str) -> Vec<Piece> {
    pieces(&tokens(text), Names::Variables)
}

/// A `channel` or `sync` line.
pub(super) fn declaration(text: &str) -> Vec<Piece> {
    pieces(&tokens(text), Names::Actions)
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let is_in_word =
        |it: char| it == '_' || it.is_ascii_alphanumeric() || !it.is_ascii() && !it.is_whitespace();
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let (token, after) =
            if let Some((name, after)) = rest.strip_prefix('`').and_then(|it| it.split_once('`')) {
                (Token::Quoted(name), after)
            } else if is_in_word(first) {
                let (word, after) = rest.split_at(rest.find(|it| !is_in_word(it)).unwrap_or(rest.len()));
                (Token::Word(word), after)
            } else {
                let operator = OPERATORS.iter().find(|it| rest.starts_with(it.0));
                let (sign, after) = rest.split_at(operator.map_or(first.len_utf8(), |it| it.0.len()));
                (Token::Sign(sign), after)
            };
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

fn nesting(token: Token) -> i32 {
    i32::from(matches!(token, Token::Sign("(" | "[" | "{")))
        - i32::from(matches!(token, Token::Sign(")" | "]" | "}")))
}

/// `x, y = 2` as `x = 0, y = 2`.
fn with_zeros<'a>(clocks: &[Token<'a>]) -> Vec<Token<'a>> {
    let (mut all, mut depth, mut has_value) = (Vec::new(), 0, false);
    for &token in clocks.iter().chain(&[Token::Sign(",")]) {
        depth += nesting(token);
        has_value |= token == Token::Sign("=");
        if depth == 0 && token == Token::Sign(",") && !std::mem::take(&mut has_value) {
            all.extend([Token::Sign("="), Token::Word("0")]);
        }
        all.push(token);
    }
    all.pop();
    all
}

fn pieces(tokens: &[Token], names: Names) -> Vec<Piece> {
    let (mut pieces, mut depth, mut follows_operand) = (Vec::new(), 0, false);
    for (index, &token) in tokens.iter().enumerate() {
        depth += nesting(token);
        let (rest, is_action) = (&tokens[index + 1..], names == Names::Actions && depth == 0);
        let precedes_name = matches!(rest, [Token::Word(_) | Token::Quoted(_), ..]);
        let is_keyword = matches!(token, Token::Word(word) if KEYWORDS.contains(&word))
            && (follows_operand || precedes_name && (index == 0 || names == Names::Actions));
        let is_quantifier = matches!(rest, [Token::Sign("("), _, Token::Sign(":"), ..]);
        let (tex, after) = match token {
            Token::Word(word) if is_keyword => {
                let lead = if follows_operand { r"\ " } else { "" };
                (Tex::new(format!(r"{lead}\mathrm{{{word}}}\ "), escaped(word).width + 0.7), Break::Never)
            }
            Token::Word("forall") if is_quantifier => (Tex::new(r"\forall", 0.6), Break::Never),
            Token::Word("exists") if is_quantifier => (Tex::new(r"\exists", 0.6), Break::Never),
            Token::Word("sum") if is_quantifier => (Tex::new(r"\Sigma", 0.75), Break::Never),
            Token::Word("tau") => (Tex::new(r"\tau", 0.55), Break::Never),
            Token::Word(word @ ("true" | "false")) => (escaped(word).inside(r"\mathrm"), Break::Never),
            Token::Word(word) if word.bytes().all(|it| it.is_ascii_digit()) => (escaped(word), Break::Never),
            Token::Word(word) | Token::Quoted(word) => (name(word, is_action), Break::Never),
            Token::Sign(")") if precedes_name => (Tex::new(r")\,", 0.6), Break::IfNeeded),
            Token::Sign(",") if depth == 0 => (Tex::new(r",\ ", 0.8), Break::Gladly),
            Token::Sign(",") => (Tex::new(", ", 0.45), Break::IfNeeded),
            Token::Sign(mark @ ("!" | "?")) if is_action => (Tex::new(mark, 0.5), Break::Never),
            Token::Sign(":") if is_action => (Tex::new(r"\colon ", 0.75), Break::IfNeeded),
            Token::Sign(written) => sign(written, follows_operand),
        };
        follows_operand = !is_keyword && (!matches!(token, Token::Sign(_)) || nesting(token) < 0);
        pieces.push(Piece { tex, after });
    }
    pieces
}

fn sign(written: &str, is_infix: bool) -> (Tex, Break) {
    match (OPERATORS.iter().find(|it| it.0 == written), written) {
        (Some(&(_, code, width)), _) if is_infix => {
            let after = if matches!(written, "&&" | "||") { Break::Gladly } else { Break::IfNeeded };
            (Tex::new(format!(" {code} "), width), after)
        }
        (Some(&(_, code, width)), _) => {
            let gap = if code.ends_with(char::is_alphabetic) { " " } else { "" };
            (Tex::new(format!("{code}{gap}"), width), Break::Never)
        }
        (None, "(" | ")" | "[" | "]" | ".") => (Tex::new(written, 0.4), Break::Never),
        (None, "{" | "}") => (escaped(written), Break::Never),
        (None, _) => (escaped(written).inside(r"\mbox"), Break::Never),
    }
}

fn name(name: &str, is_action: bool) -> Tex {
    let is_plain = name.chars().all(|it| it == '_' || it.is_ascii_alphanumeric());
    let command = match (is_action, is_plain, name.as_bytes()) {
        (false, _, &[letter]) if letter.is_ascii_alphabetic() => {
            return Tex::new(name, ascii_width(char::from(letter)) + 0.12);
        }
        (false, true, _) => r"\mathit",
        (false, false, _) => r"\textit",
        (true, true, _) => r"\mathsf",
        (true, false, _) => r"\textsf",
    };
    escaped(name).inside(command)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(label: &str) -> Vec<String> {
        edge(label).iter().map(|clause| clause.iter().map(|piece| &*piece.tex.code).collect()).collect()
    }

    #[test]
    fn clauses_become_mathematics() {
        assert_eq!(
            set(
                "for e: Id\ngo[e]!, tau\nwhen !b && x <= -1 || n != 2\nreset x, y[f(1, 2)] = 3, z\ndo n = n * 2, m += 1"
            ),
            [
                r"\mathrm{for}\ e : \mathit{Id}",
                r"\mathsf{go}[e]!,\ \tau",
                r"\neg b \land x \leq -1 \lor n \neq 2",
                r"x := 0,\ y[f(1, 2)] := 3,\ z := 0",
                r"n := n \cdot 2,\ m \mathrel{{+}{=}} 1",
            ]
        );
        assert_eq!(set("a?\nwhen forall (i: T) v == i")[1], r"\forall(i : T)\,v = i");
    }

    #[test]
    fn a_name_that_looks_like_a_keyword_stays_a_name() {
        assert_eq!(set("for\nwhen stop < sum(1)"), [r"\mathsf{for}", r"\mathit{stop} < \mathit{sum}(1)"]);
        assert_eq!(set("reset, `tau`\nreset do"), [r"\mathsf{reset},\ \mathsf{tau}", r"\mathit{do} := 0"]);
        assert_eq!(set("`a && $b`"), [r"\textsf{a \&\& \textup{\symbol{36}}b}"]);
    }
}
