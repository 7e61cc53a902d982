//! The formatter. It changes only whitespace, so it keeps comments and cannot change meaning.
//!
//! Each item gets a line of its own. Single blank lines, line breaks within an item and the gap before
//! a comment at the end of a line are the author's, and stay. So does a function's block or a record that is
//! written on one line.

use rowan::{NodeOrToken, TextRange, TextSize, WalkEvent};

use crate::lines::{LINE_BREAKS, first_line_end, line_breaks};
use crate::{Parse, SyntaxError, SyntaxKind as K, SyntaxNode, SyntaxToken};

const INDENT: &str = "  ";
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// The replacements that format the text, in order. A text with a syntax error is refused.
pub fn format(parse: &Parse) -> Result<Vec<(TextRange, String)>, &SyntaxError> {
    if let Some(error) = parse.errors().first() {
        return Err(error);
    }
    let root = parse.tree().0;
    let tokens = root.descendants_with_tokens().filter_map(NodeOrToken::into_token);
    let gaps = tokens.filter(|token| token.kind() == K::Whitespace);
    let line_end = gaps.filter_map(|token| first_line_end(token.text())).next().unwrap_or("\n");
    let mut formatter = Formatter { line_end, ..Formatter::default() };
    for event in root.preorder_with_tokens() {
        match event {
            WalkEvent::Enter(NodeOrToken::Token(token)) => formatter.token(token),
            WalkEvent::Enter(NodeOrToken::Node(node)) => formatter.enter(node),
            WalkEvent::Leave(left) => _ = formatter.one_line.take_if(|node| left.as_node() == Some(node)),
        }
    }
    let ending = if formatter.previous.is_some() { line_end } else { "" };
    formatter.set_gap(root.text_range().end(), ending.to_owned());
    Ok(formatter.edits)
}

#[derive(Default)]
struct Formatter {
    line_end: &'static str,
    edits: Vec<(TextRange, String)>,
    /// The last token other than whitespace.
    previous: Option<SyntaxToken>,
    /// The whitespace since then.
    gap: Option<SyntaxToken>,
    /// The present line holds more than comments.
    line_has_code: bool,
    starts_item: bool,
    depth: usize,
    /// The outermost block or record around the present token that stays on one line.
    one_line: Option<SyntaxNode>,
}

impl Formatter {
    fn enter(&mut self, node: SyntaxNode) {
        if self.one_line.is_none() {
            self.starts_item |= node.parent().is_some_and(|parent| holds_items(parent.kind()));
            if matches!(node.kind(), K::Body | K::RecordType) && !has_line_break(&node) {
                self.one_line = Some(node);
            }
        }
    }

    fn token(&mut self, token: SyntaxToken) {
        if token.kind() == K::Whitespace {
            self.gap = Some(token);
            return;
        }
        self.depth -= usize::from(token.kind() == K::CloseBrace);
        let gap =
            self.previous.as_ref().map(|previous| self.gap_between(previous, &token)).unwrap_or_default();
        self.line_has_code &= !gap.contains(LINE_BREAKS);
        self.line_has_code |= token.kind() != K::Comment;
        self.set_gap(token.text_range().start(), gap);
        if is_line_comment(&token) && token.text().ends_with(char::is_whitespace) {
            let kept = token.text_range().start() + TextSize::of(token.text().trim_end());
            self.edits.push((TextRange::new(kept, token.text_range().end()), String::new()));
        }
        self.depth += usize::from(token.kind() == K::OpenBrace);
        self.starts_item = false;
        self.previous = Some(token);
    }

    fn written_gap(&self) -> &str {
        self.gap.as_ref().map_or("", SyntaxToken::text)
    }

    /// Replaces the whitespace that ends at `end`.
    fn set_gap(&mut self, end: TextSize, gap: String) {
        let mut written = self.written_gap();
        if self.previous.is_none() {
            written = written.strip_prefix(BYTE_ORDER_MARK).unwrap_or(written);
        }
        if written != gap {
            self.edits.push((TextRange::new(end - TextSize::of(written), end), gap));
        }
        self.gap = None;
    }

    fn gap_between(&self, previous: &SyntaxToken, token: &SyntaxToken) -> String {
        let breaks = self.breaks_between(previous, token);
        if breaks > 0 {
            let continues = !self.starts_item
                && match (token.kind(), parent_kind(token)) {
                    (K::CloseBracket | K::CloseParen, _) => false,
                    (K::Keyword, K::RecordType) => true,
                    (K::Keyword | K::Comment, K::If) => false,
                    (_, parent) => !holds_items(parent),
                };
            self.line_end.repeat(breaks) + &INDENT.repeat(self.depth + usize::from(continues))
        } else if token.kind() == K::Comment {
            " ".repeat(self.written_gap().chars().count().max(1))
        } else {
            if is_tight(previous, token) { "" } else { " " }.to_owned()
        }
    }

    fn breaks_between(&self, previous: &SyntaxToken, token: &SyntaxToken) -> usize {
        let written = line_breaks(self.written_gap());
        let between_items =
            self.starts_item || (token.kind() == K::Comment && holds_items(parent_kind(token)));
        let most = if between_items && previous.kind() != K::OpenBrace { 2 } else { 1 };
        match token.kind() {
            K::CloseBrace if self.one_line.is_some() => 0,
            K::CloseBrace => usize::from(previous.kind() != K::OpenBrace),
            K::OpenBrace | K::Comma | K::Semicolon => usize::from(is_line_comment(previous)),
            _ if self.starts_item => written.clamp(usize::from(self.line_has_code), most),
            _ => written.min(most),
        }
    }
}

fn is_tight(previous: &SyntaxToken, token: &SyntaxToken) -> bool {
    match (previous.kind(), token.kind()) {
        (_, K::Comma | K::Semicolon | K::CloseParen | K::CloseBracket) | (K::OpenBrace, K::CloseBrace) => {
            true
        }
        (K::Comment, _) => false,
        (_, K::Colon | K::Question) => parent_kind(token) != K::Conditional,
        (_, K::Dot | K::DotDot | K::At) | (K::Tilde, _) => true,
        (K::OpenParen | K::OpenBracket | K::Dot | K::DotDot | K::At, _) => true,
        (_, K::OpenParen) if matches!(parent_kind(token), K::Operation | K::Arguments | K::Parameters) => {
            true
        }
        (_, K::OpenBracket) if !matches!(parent_kind(token), K::Word | K::Initializer | K::List) => true,
        (_, K::Not) if parent_kind(token) == K::Action => true,
        (_, K::Slash) => parent_kind(token) == K::Time,
        (K::Slash | K::Minus | K::Not, _) => matches!(parent_kind(previous), K::Time | K::Unary),
        _ => false,
    }
}

fn holds_items(kind: K) -> bool {
    matches!(kind, K::SourceFile | K::Block | K::Body | K::RecordType)
}

fn has_line_break(node: &SyntaxNode) -> bool {
    let mut tokens = node.descendants_with_tokens().filter_map(NodeOrToken::into_token);
    tokens.any(|token| token.kind() == K::Whitespace && token.text().contains(LINE_BREAKS))
}

fn parent_kind(token: &SyntaxToken) -> K {
    token.parent().map_or(K::SourceFile, |parent| parent.kind())
}

fn is_line_comment(token: &SyntaxToken) -> bool {
    token.kind() == K::Comment && token.text().starts_with("//")
}
