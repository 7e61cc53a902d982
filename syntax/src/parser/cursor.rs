//! The parser's state, and the steps that the grammar is written in.

use rowan::{TextRange, TextSize};

use super::tree::{self, Node, Subtrees, Token};
use super::{Parse, Repair, SyntaxError};
use crate::SyntaxKind as K;
use crate::lexer;
use crate::lines::LINE_BREAKS;

/// An unclosed bracket or an endless path must not make each item look at all the later ones.
pub(super) const MAX_LOOKAHEAD: usize = 200;

/// A kind of node, and what reads its contents.
pub(super) type Rule<P> = (K, fn(&mut P));

/// What the items around the parser's position belong to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    File,
    Automaton,
    Function,
}

pub(super) struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    unclosed_comment: Option<TextRange>,
    nodes: Vec<Node>,
    pub(super) errors: Vec<SyntaxError>,
    /// The index of the next token. It also marks where a node starts.
    pub(super) position: usize,
    /// Whether this is the second reading, in which line breaks are hints.
    pub(super) hinted: bool,
    /// The current item has had its one error.
    pub(super) failed: bool,
    /// How many brackets and prefix operators are open.
    pub(super) nesting: usize,
    /// The greatest depth among the bounds that the current binders have had.
    pub(super) deepest: usize,
    /// The braces of the current automaton match.
    pub(super) balanced: bool,
    pub(super) level: Level,
    /// The indentation of the file's latest item.
    pub(super) margin: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut tokens = Vec::with_capacity(text.len() / 4);
        let mut unclosed_comment = None;
        let (mut offset, mut starts_line) = (0, true);
        while offset < text.len() {
            let (kind, length) = lexer::first_token(&text[offset..]);
            let range = TextRange::at(TextSize::new(offset as u32), TextSize::new(length as u32));
            if kind.is_trivia() {
                starts_line |= text[range].contains(LINE_BREAKS);
                if kind == K::Comment && lexer::is_unclosed_comment(&text[range]) {
                    unclosed_comment = Some(TextRange::at(range.start(), 2.into()));
                }
            } else {
                tokens.push(Token { range, lexed: kind, kind, starts_line });
                starts_line = false;
            }
            offset += length;
        }
        Parser {
            text,
            tokens,
            unclosed_comment,
            nodes: Vec::new(),
            errors: Vec::new(),
            position: 0,
            hinted: false,
            failed: false,
            nesting: 0,
            deepest: 0,
            balanced: true,
            level: Level::File,
            margin: 0,
        }
    }

    pub(super) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub(super) fn restart_with_hints(&mut self) {
        self.nodes.clear();
        self.errors.clear();
        self.position = 0;
        self.margin = 0;
        self.hinted = true;
    }

    pub(super) fn finish(mut self, subtrees: &Subtrees) -> Parse {
        if let Some(range) = self.unclosed_comment {
            self.failed = false;
            self.error(range, "this comment is never closed: `*/` is missing");
        }
        self.errors.sort_by_key(|error| error.range.start());
        let green = tree::build(self.text, &self.tokens, &self.nodes, &self.errors, subtrees);
        Parse { green, errors: self.errors }
    }

    pub(super) fn kind(&self, ahead: usize) -> K {
        self.tokens.get(self.position + ahead).map_or(K::End, |token| token.lexed)
    }

    pub(super) fn text(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.position + ahead).map_or("", |token| &self.text[token.range])
    }

    pub(super) fn starts_line(&self, ahead: usize) -> bool {
        self.tokens.get(self.position + ahead).is_none_or(|token| token.starts_line)
    }

    /// The spaces and tabs before the next token, if it starts its line.
    pub(super) fn indentation(&self) -> usize {
        let before = self.text[..self.range().start().into()].bytes().rev();
        if self.starts_line(0) { before.take_while(|byte| matches!(byte, b' ' | b'\t')).count() } else { 0 }
    }

    /// The range of the next token, or of the last one at the end of the text.
    pub(super) fn range(&self) -> TextRange {
        self.tokens.get(self.position).or(self.tokens.last()).map(|token| token.range).unwrap_or_default()
    }

    pub(super) fn previous_range(&self) -> TextRange {
        self.tokens[self.position.saturating_sub(1)].range
    }

    /// Of the tokens taken since `start`, of which there must be one.
    pub(super) fn range_since(&self, start: usize) -> TextRange {
        self.tokens[start].range.cover(self.previous_range())
    }

    /// Where the token after any `[...]` at `ahead` is.
    pub(super) fn after_brackets(&self, mut ahead: usize) -> usize {
        let mut open = 0;
        while (open > 0 || self.kind(ahead) == K::OpenBracket) && ahead < MAX_LOOKAHEAD {
            match self.kind(ahead) {
                K::OpenBracket => open += 1,
                K::CloseBracket => open -= 1,
                _ => {}
            }
            ahead += 1;
        }
        ahead
    }

    pub(super) fn previous_text(&self) -> &'a str {
        self.source(self.previous_range())
    }

    pub(super) fn source(&self, range: TextRange) -> &'a str {
        &self.text[range]
    }

    pub(super) fn last_closed(&self) -> Option<K> {
        self.nodes.last().map(|node| node.kind)
    }

    pub(super) fn at(&self, kind: K) -> bool {
        self.kind(0) == kind
    }

    /// The next word, unless an arrow after it makes it the source of an edge.
    pub(super) fn keyword(&self) -> &'a str {
        if self.at(K::Name) && self.kind(1) != K::Arrow { self.text(0) } else { "" }
    }

    /// Takes the next token as it is.
    pub(super) fn skip(&mut self) {
        self.take_as(self.kind(0));
    }

    /// Takes the next token as a `kind`, with an error if that is written otherwise.
    pub(super) fn bump(&mut self, kind: K) {
        match kind.spelling() {
            Some(spelling) => self.take_in_place_of(spelling, kind),
            None => self.take_as(kind),
        }
    }

    pub(super) fn take_as(&mut self, kind: K) {
        self.tokens[self.position].kind = kind;
        self.position += 1;
    }

    pub(super) fn eat(&mut self, kind: K) -> bool {
        let found = self.at(kind);
        if found {
            self.bump(kind);
        }
        found
    }

    pub(super) fn eat_keyword(&mut self, word: &str) -> bool {
        let found = self.keyword() == word;
        if found {
            self.take_as(K::Keyword);
        }
        found
    }

    pub(super) fn expect(&mut self, kind: K) -> bool {
        let found = self.eat(kind);
        if !found {
            self.expected(&format!("`{}`", kind.spelling().unwrap_or_default()));
        }
        found
    }

    /// Whether a `kind` comes next. If not, reports that `what` should.
    pub(super) fn require(&mut self, kind: K, what: &str) -> bool {
        if !self.at(kind) {
            self.expected(what);
        }
        self.at(kind)
    }

    /// Closes a node over the tokens taken since `start`, if there are any.
    pub(super) fn close(&mut self, kind: K, start: usize) {
        if start < self.position {
            self.nodes.push(Node { kind, first: start as u32, end: self.position as u32 });
        }
    }

    pub(super) fn node(&mut self, kind: K, contents: impl FnOnce(&mut Self)) {
        let start = self.position;
        contents(self);
        self.close(kind, start);
    }

    /// Like [`Self::node`], but a name with nothing after it stays a bare token.
    pub(super) fn name_or_node(&mut self, kind: K, contents: impl FnOnce(&mut Self)) {
        let (start, nodes) = (self.position, self.nodes.len());
        contents(self);
        if self.position > start + 1 {
            self.close(kind, start);
        } else {
            self.nodes.truncate(nodes);
        }
    }

    /// Reports the item's first error; later ones would only follow from it.
    pub(super) fn error(&mut self, range: TextRange, message: impl Into<String>) {
        self.report(SyntaxError { range, message: message.into(), past_limit: false, repair: None });
        self.failed = true;
    }

    pub(super) fn past_limit(&mut self, message: String) {
        self.report(SyntaxError { range: self.previous_range(), message, past_limit: true, repair: None });
        self.failed = true;
    }

    /// Reports an error after which the parser is still sure of its way.
    pub(super) fn mendable(&mut self, range: TextRange, message: String, repair: Repair) {
        self.report(SyntaxError { range, message, past_limit: false, repair: Some(repair) });
    }

    fn report(&mut self, error: SyntaxError) {
        if !self.failed {
            // An `=` with nothing after it is a half-typed `==`, not two mistakes.
            self.errors.pop_if(|last| last.range == error.range);
            self.errors.push(error);
        }
    }
}
