//! Constants, types, variables, clocks, channels and functions.

use super::cursor::Parser;
use crate::SyntaxKind as K;

impl Parser<'_> {
    pub(super) fn constant(&mut self) {
        self.take_as(K::Keyword);
        if !self.shaped_name("a name") {
            return;
        }
        if self.eat(K::Colon) {
            self.type_();
        }
        if self.expect(K::Assign) {
            self.expression();
        }
    }

    pub(super) fn type_alias(&mut self) {
        self.take_as(K::Keyword);
        if self.shaped_name("a name") && self.expect(K::Assign) {
            self.type_();
        }
    }

    pub(super) fn variable(&mut self) {
        self.take_as(K::Keyword);
        if self.declarator("a name") && self.eat(K::Assign) {
            self.expression();
        }
    }

    pub(super) fn clocks(&mut self) {
        self.take_as(K::Keyword);
        self.shaped_names();
    }

    pub(super) fn channels(&mut self) {
        while matches!(self.keyword(), "open" | "urgent" | "broadcast") {
            self.take_as(K::Keyword);
        }
        if matches!(self.keyword(), "channel" | "chan") {
            self.take_in_place_of("channel", K::Keyword);
        } else {
            self.expected("`channel`");
        }
        self.shaped_names();
    }

    fn shaped_names(&mut self) {
        self.separated(|parser| parser.name_or_node(K::Shaped, |parser| _ = parser.shaped_name("a name")));
    }

    pub(super) fn function(&mut self) {
        self.take_as(K::Keyword);
        self.name("a name");
        if self.require(K::OpenParen, "`(` and the function's parameters") {
            self.parameters();
        }
        if self.eat(K::Colon) {
            self.type_();
        }
        self.body();
    }

    pub(super) fn parameters(&mut self) {
        self.parameters_read_by(Self::parameter);
    }

    pub(super) fn parameters_read_by(&mut self, parameter: fn(&mut Self)) {
        self.node(K::Parameters, |parser| {
            parser.bump(K::OpenParen);
            if !parser.at(K::CloseParen) {
                parser.separated(|parser| {
                    parser.node(K::Parameter, parameter);
                    parser.end_parameter();
                });
            }
            parser.expect(K::CloseParen);
        });
    }

    pub(super) fn parameter(&mut self) {
        if self.at_c_declarator() {
            return self.c_parameter();
        }
        if self.at(K::BitAnd) {
            self.take_as(K::Keyword);
            self.mend_since(self.position - 1, "a reference is written `ref name: Type`", "ref ".to_owned());
        } else if self.kind(1) == K::Name {
            self.eat_keyword("ref");
        }
        self.declarator("a parameter");
    }

    /// Skips what is left of a broken parameter, so that the later ones are still declared.
    fn end_parameter(&mut self) {
        let at_end = |parser: &Self| matches!(parser.kind(0), K::Comma | K::CloseParen);
        if !at_end(self) {
            self.expected("`,` or `)`");
            self.node(K::Error, |parser| {
                while !at_end(parser)
                    && !parser.at(K::OpenBrace)
                    && !parser.starts_line(0)
                    && !parser.at_item_end()
                {
                    parser.skip();
                }
            });
        }
    }
}
