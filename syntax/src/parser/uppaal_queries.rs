//! UPPAAL's queries, such as `A[] not deadlock`. Each is one error, and becomes an assertion that claims nothing.
//!
//! No valid text has one, so only the second reading looks for them. As in a `.q` file, a query ends with
//! its line, unless that clearly goes on.

use super::cursor::{Level, Parser};
use super::expressions::precedence;
use crate::SyntaxKind as K;

const OPERATOR_WORDS: [&str; 4] = ["and", "or", "imply", "xor"];

/// UPPAAL's notation, and ours.
type Spellings = (&'static str, &'static str);

const LEADS_TO: Spellings = ("p --> q", "assert Model after p eventually q");

impl Parser<'_> {
    /// Reads a query if one comes next, after any `assert` and the name of an automaton.
    pub(super) fn eat_uppaal_query(&mut self) -> bool {
        let is_other_item = !self.at_asking_word(0) && self.at_item_word(0);
        if !self.hinted || is_other_item {
            return false;
        }
        let length = self.query_length(true);
        let Some((theirs, ours)) = self.spellings(length) else { return false };
        let (start, end) = (self.position, self.position + length);
        self.node(K::Assertion, |parser| {
            if parser.at_asking_word(0) {
                parser.take_as(K::Keyword);
            }
            parser.node(K::UppaalQuery, |parser| (parser.position..end).for_each(|_| parser.skip()));
        });
        self.error(self.range_since(start), format!("`{theirs}` is UPPAAL's notation: write `{ours}`"));
        true
    }

    /// Whether a query starts the next line, so that the item before must not take its first tokens.
    pub(super) fn at_line_with_uppaal_query(&self) -> bool {
        self.hinted
            && self.level == Level::File
            && self.nesting == 0
            && self.starts_line(0)
            // A parameter of an automaton may be called `sup`.
            && !matches!(self.previous_text(), "(" | ",")
            && self.spellings(self.query_length(false)).is_some()
    }

    fn spellings(&self, length: usize) -> Option<Spellings> {
        let first = usize::from(self.at_asking_word(0));
        let after_name =
            (self.kind(first) == K::Name).then(|| first + 1 + usize::from(self.kind(first + 1) == K::Colon));
        let heads = [first].into_iter().chain(after_name).filter(|head| head + 1 < length);
        let leads_to = || (first + 1..length).any(|ahead| self.at_leads_to(ahead)).then_some(LEADS_TO);
        heads.filter_map(|head| self.quantifier(head)).next().or_else(leads_to)
    }

    fn quantifier(&self, ahead: usize) -> Option<Spellings> {
        Some(match [0, 1, 2].map(|offset| self.text(ahead + offset)) {
            ["A", "[", "]"] => ("A[] p", "assert Model avoids !p"),
            ["E", "[", "]"] => ("E[] p", "assert Model sustains p"),
            ["A", "<>", _] | ["A", "<", ">"] => ("A<> p", "assert Model eventually p"),
            ["E", "<>", _] | ["E", "<", ">"] => ("E<> p", "assert Model reaches p"),
            ["sup" | "inf", "{", "}"] => return None,
            ["sup", ":" | "{", _] => ("sup{p}: e", "measure Model max e when p"),
            ["inf", ":" | "{", _] => ("inf{p}: e", "measure Model min e when p"),
            _ => return None,
        })
    }

    fn at_leads_to(&self, ahead: usize) -> bool {
        self.text(ahead) == "-" && self.text(ahead + 1) == "->"
    }

    fn at_asking_word(&self, ahead: usize) -> bool {
        matches!(self.text(ahead), "assert" | "measure") && !self.at_operator(ahead + 1)
    }

    fn at_item_word(&self, ahead: usize) -> bool {
        let words =
            ["import", "const", "type", "typedef", "timed", "accepting", "automaton", "assert", "measure"];
        words.contains(&self.text(ahead))
            && matches!(self.kind(ahead + 1), K::Name | K::String)
            && (self.starts_line(ahead) || !self.at_operator(ahead + 1))
    }

    fn at_operator(&self, ahead: usize) -> bool {
        let kind = self.kind(ahead);
        precedence(kind).is_some()
            || matches!(kind, K::Arrow | K::Question | K::Colon | K::Comma | K::Dot)
            || OPERATOR_WORDS.contains(&self.text(ahead))
    }

    /// How many tokens a query would have that starts here.
    fn query_length(&self, may_span_lines: bool) -> usize {
        let mut open = 0usize;
        let mut ends_before = |ahead: usize| {
            match self.kind(ahead - 1) {
                K::OpenParen | K::OpenBracket | K::OpenBrace => open += 1,
                K::CloseParen | K::CloseBracket | K::CloseBrace => open = open.saturating_sub(1),
                _ => {}
            }
            let is_continued = || {
                let ends_with_head =
                    ahead >= 3 && self.text(ahead - 2) == "[" && self.quantifier(ahead - 3).is_some();
                let is_open = open > 0 || ends_with_head || self.text(ahead - 1) == "\\";
                let goes_on = is_open || self.at_operator(ahead - 1) || self.at_operator(ahead);
                let lacks_formula = ahead <= 2 && self.at_asking_word(0);
                lacks_formula || (goes_on && self.quantifier(ahead).is_none())
            };
            matches!(self.kind(ahead), K::End | K::Semicolon)
                || self.at_item_word(ahead)
                || (self.starts_line(ahead) && !(may_span_lines && is_continued()))
        };
        (1..).find(|&ahead| ends_before(ahead)).unwrap_or_default()
    }
}
