//! What operators join. The rules return a depth, as those for operators do.

use rowan::TextRange;

use super::Repair;
use super::cursor::Parser;
use super::expressions::{BIT_OR, Equals};
use crate::SyntaxKind as K;

impl Parser<'_> {
    pub(super) fn at_operand(&self) -> bool {
        self.at_name()
            || matches!(self.kind(0), K::Number | K::True | K::False | K::OpenParen | K::OpenBracket)
            || matches!(self.kind(0), K::Minus | K::Not | K::Tilde)
    }

    pub(super) fn operand(&mut self, equals: Equals) -> usize {
        let start = self.position;
        let (node, depth) = match self.kind(0) {
            kind @ (K::Number | K::True | K::False) => {
                self.bump(kind);
                (K::Literal, 0)
            }
            K::OpenParen => (K::Parenthesized, self.enclosed(K::OpenParen, Self::inner, K::CloseParen)),
            K::OpenBracket => (K::List, self.enclosed(K::OpenBracket, Self::elements, K::CloseBracket)),
            K::OpenBrace if self.at_list_in_braces() => (K::List, self.list_in_braces()),
            kind @ (K::Minus | K::Not | K::Tilde) => {
                self.bump(kind);
                let node = if kind == K::Tilde { K::Complement } else { K::Unary };
                (node, self.nested(|parser| parser.operand(equals)))
            }
            K::Name if self.at_quantifier() => {
                (K::Quantified, self.nested(|parser| parser.quantified(equals)))
            }
            K::Name if self.at_word_not() => (K::Unary, self.word_not()),
            K::Name if self.at_name() && !self.at_clause() => return self.path(),
            _ => {
                self.expected("a value");
                return 0;
            }
        };
        self.close(node, start);
        if node == K::Parenthesized && self.at_suffix() {
            let depth = self.suffixes(depth + 1);
            self.close(K::Path, start);
            return depth;
        }
        depth + 1
    }

    fn enclosed(&mut self, open: K, contents: fn(&mut Self) -> usize, close: K) -> usize {
        self.bump(open);
        let depth = contents(self);
        self.expect(close);
        depth
    }

    fn at_list_in_braces(&self) -> bool {
        let is_inner = self.nesting > 0 && matches!(self.previous_text(), "{" | ",");
        (self.previous_text() == "=" || is_inner) && self.kind(1) != K::CloseBrace
    }

    fn list_in_braces(&mut self) -> usize {
        let mut depth = 0;
        self.mend_as_one("a list is written in brackets, as in `[1, 2]`", "Use brackets", |parser| {
            parser.bump(K::OpenBracket);
            depth = parser.elements();
            if parser.require(K::CloseBrace, "`}`") {
                parser.bump(K::CloseBracket);
            }
        });
        depth
    }

    fn elements(&mut self) -> usize {
        let mut depth = self.inner();
        while !self.failed && self.eat(K::Comma) {
            depth = depth.max(self.inner());
        }
        depth
    }

    pub(super) fn index(&mut self) -> usize {
        self.enclosed(K::OpenBracket, Self::inner, K::CloseBracket)
    }

    pub(super) fn at_arguments(&self) -> bool {
        self.at(K::OpenParen) && !self.at_line_with_uppaal_query()
    }

    pub(super) fn arguments(&mut self) -> usize {
        let start = self.position;
        let arguments = |parser: &mut Self| if parser.at(K::CloseParen) { 0 } else { parser.elements() };
        let depth = self.enclosed(K::OpenParen, arguments, K::CloseParen);
        self.close(K::Arguments, start);
        depth
    }

    /// A name or a call, and any fields and indices, all in one node.
    pub(super) fn path(&mut self) -> usize {
        let start = self.position;
        let (mut kind, mut depth) = (K::Reference, 0);
        self.take_as(K::Name);
        if self.at_arguments() {
            (kind, depth) = (K::Call, self.arguments());
        } else {
            if let Some(arguments) = self.eat(K::Dot).then(|| self.member_name()).flatten() {
                (kind, depth) = (K::Path, arguments);
            } else if self.at(K::OpenBracket) {
                depth = self.index();
            }
        }
        if self.at_suffix() {
            (kind, depth) = (K::Path, self.suffixes(depth));
        }
        self.close(kind, start);
        depth + 1
    }

    /// What follows a `.`. For a call, it gives the depth of the arguments.
    fn member_name(&mut self) -> Option<usize> {
        (self.name("a name") && self.at_arguments()).then(|| self.arguments())
    }

    fn at_suffix(&self) -> bool {
        !self.failed && matches!(self.kind(0), K::Dot | K::OpenBracket)
    }

    /// Fields and indices, after something of this depth.
    fn suffixes(&mut self, mut depth: usize) -> usize {
        while self.at_suffix() {
            if self.eat(K::Dot) {
                depth = depth.max(self.member_name().unwrap_or(0));
            } else {
                depth = depth.max(self.index());
            }
            depth += 1;
        }
        depth
    }

    fn at_quantifier(&self) -> bool {
        self.kind(1) == K::OpenParen
            && (self.kind(2), self.kind(3)) == (K::Name, K::Colon)
            && matches!(self.text(0), "forall" | "exists" | "sum")
    }

    fn quantified(&mut self, equals: Equals) -> usize {
        self.take_as(K::Keyword);
        self.bump(K::OpenParen);
        let around = std::mem::take(&mut self.deepest);
        let mut binders = 0;
        self.separated(|parser| {
            parser.binder();
            binders += 1;
        });
        let domains = std::mem::replace(&mut self.deepest, around);
        let body = if self.expect(K::CloseParen) { self.conditional(equals) } else { 0 };
        body.max(domains) + binders
    }

    /// In `when x < reset y`, the value is missing.
    fn at_clause(&self) -> bool {
        self.hinted && matches!(self.text(0), "reset" | "do" | "stop") && self.operand_follows(&[K::Name])
    }

    fn at_word_not(&self) -> bool {
        let starts = [K::Name, K::OpenParen, K::Number, K::True, K::False, K::Not];
        // A function of this name is called with backticks.
        (self.hinted || self.kind(1) == K::OpenParen)
            && matches!(self.text(0), "not" | "NOT")
            && self.operand_follows(&starts)
    }

    fn operand_follows(&self, kinds: &[K]) -> bool {
        kinds.contains(&self.kind(1)) && !self.starts_line(1)
    }

    /// `not x < 1` negates the comparison, so its repair needs parentheses where `!` would not.
    fn word_not(&mut self) -> usize {
        let word = self.range();
        self.take_as(K::Not);
        let first = self.range();
        let depth = self.nested(|parser| parser.chains(BIT_OR, Equals::Compares));
        let operand = first.cover(self.previous_range());
        let (range, replacement) = if self.last_closed() == Some(K::Chain) {
            (word.cover(operand), format!("!({})", self.source(operand)))
        } else {
            (TextRange::new(word.start(), first.start()), "!".to_owned())
        };
        let repair = Repair { title: "Replace `not` with `!`".to_owned(), range, replacement };
        self.mendable(word, "write `!` in place of `not`".to_owned(), repair);
        depth
    }
}
