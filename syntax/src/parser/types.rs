//! Types, and the names that are declared with them.

use rowan::TextRange;

use super::Repair;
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
        if self.eat_c_type() {
            return;
        }
        if self.text(0) == "record" && self.kind(1) == K::OpenBrace {
            if self.level == Level::File && self.nesting == 0 {
                self.balanced =
                    !self.hinted || self.braces_match(&["automaton", "assert", "measure", "const", "type"]);
            }
            self.nested(|parser| parser.node(K::RecordType, Self::record));
        } else if !self.at_operand()
            || self.at_line_with_field()
            || (self.hinted && self.text(0) == "on" && self.declares_name())
        {
            self.expected("a type such as `int`, `bool` or `0..3`");
        } else if self.at(K::Name) && !self.name_starts_bound() {
            self.node(K::NamedType, |parser| parser.take_as(K::Name));
        } else {
            self.node(K::RangeType, Self::range_type);
        }
    }

    fn range_type(&mut self) {
        let (start, indexed) = (self.position, self.kind(1) == K::OpenBracket);
        self.bound();
        if indexed && !self.at(K::DotDot) && self.previous_text() == "]" {
            self.error(self.range_since(start), "an array's dimensions follow its name, as in `a[3]: int`");
        } else if self.expect(K::DotDot) {
            self.bound();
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
            self.node(K::Field, Self::field);
            self.end_field();
            if self.at_record_end() {
                break;
            }
        }
        self.expect(K::CloseBrace);
    }

    fn field(&mut self) {
        if self.at_c_declarator() { self.c_parameter() } else { _ = self.declarator("a field") }
    }

    fn end_field(&mut self) {
        if matches!(self.kind(0), K::Comma | K::Semicolon) {
            self.bump(K::Comma);
        } else if self.at_field() && !self.failed {
            let last = self.previous_range();
            let range = TextRange::empty(last.end());
            let repair = Repair { title: "Insert `,`".to_owned(), range, replacement: ",".to_owned() };
            self.mendable(last, "expected `,` between two fields".to_owned(), repair);
        } else if !self.at(K::CloseBrace) {
            self.expected("`,` or `}`");
            self.skip_rest_of_field();
        }
    }

    /// In a record, the type may be missing before it.
    fn at_line_with_field(&self) -> bool {
        self.hinted && self.starts_line(0) && self.at_field()
    }

    fn at_field(&self) -> bool {
        self.at_name() && self.kind(self.after_brackets(1)) == K::Colon
    }

    fn at_record_end(&self) -> bool {
        let at_item =
            || if self.level == Level::File { self.at_file_item() } else { self.at_line_with_item() };
        matches!(self.kind(0), K::CloseBrace | K::End) || (self.hinted && !self.balanced && at_item())
    }

    fn skip_rest_of_field(&mut self) {
        self.node(K::Error, |parser| {
            while !parser.at_record_end() && !parser.at_field() {
                parser.skip_group();
            }
        });
    }
}
