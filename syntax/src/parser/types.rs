//! Types, and the names that are declared with them.

use super::cursor::{Level, Parser};
use super::expressions::precedence;
use crate::SyntaxKind as K;

impl Parser<'_> {
    /// `name[dimensions]`
    pub(super) fn shaped_name(&mut self, what: &str) -> bool {
        let found = self.name(what);
        while found && self.at(K::OpenBracket) && !self.failed {
            self.node(K::Dimension, |parser| {
                parser.bump(K::OpenBracket);
                parser.expression();
                if parser.eat(K::DotDot) {
                    parser.expression();
                }
                parser.expect(K::CloseBracket);
            });
        }
        found
    }

    /// `name[dimensions]: Type`. Says whether there is a name.
    pub(super) fn declarator(&mut self, what: &str) -> bool {
        let found = self.shaped_name(what);
        if found {
            self.annotation();
        }
        found
    }

    fn annotation(&mut self) {
        if self.eat(K::Colon) {
            self.type_();
        } else {
            self.expected("`:` and a type");
        }
    }

    /// `name: Type`
    pub(super) fn binder(&mut self) {
        self.node(K::Binder, |parser| {
            if parser.name("a name") {
                parser.annotation();
            }
        });
    }

    pub(super) fn type_(&mut self) {
        if self.text(0) == "record" && self.kind(1) == K::OpenBrace {
            if self.level == Level::File && self.nesting == 0 {
                self.balanced = !self.hinted || self.braces_match(&["automaton", "assert", "const", "type"]);
            }
            self.nested(|parser| parser.node(K::RecordType, Self::record));
        } else if !self.at_operand() || (self.hinted && self.text(0) == "on" && self.declares_name()) {
            self.expected("a type such as `int`, `bool` or `0..3`");
        } else if self.at(K::Name) && !self.name_starts_bound() {
            self.node(K::NamedType, |parser| parser.take_as(K::Name));
        } else {
            self.node(K::RangeType, |parser| {
                parser.bound();
                if parser.expect(K::DotDot) {
                    parser.bound();
                }
            });
        }
    }

    fn name_starts_bound(&self) -> bool {
        let next = self.kind(1);
        matches!(next, K::DotDot | K::Dot | K::OpenParen | K::OpenBracket | K::Question)
            || precedence(next).is_some()
    }

    fn record(&mut self) {
        self.take_as(K::Keyword);
        self.bump(K::OpenBrace);
        loop {
            self.node(K::Field, |parser| _ = parser.declarator("a field"));
            if !self.eat(K::Comma) && !self.at(K::CloseBrace) {
                self.expected("`,` or `}`");
                self.skip_rest_of_field();
            }
            if self.at_record_end() {
                break;
            }
        }
        self.expect(K::CloseBrace);
    }

    fn at_record_end(&self) -> bool {
        let at_item =
            || if self.level == Level::File { self.at_file_item() } else { self.at_line_with_item() };
        matches!(self.kind(0), K::CloseBrace | K::End) || (self.hinted && !self.balanced && at_item())
    }

    fn skip_rest_of_field(&mut self) {
        self.node(K::Error, |parser| {
            while !(parser.at_record_end() || (parser.at_name() && parser.kind(1) == K::Colon)) {
                parser.skip_group();
            }
        });
    }
}
