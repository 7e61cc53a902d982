//! The items of a file: imports, constants, types, automata, operations and words.

use super::cursor::{Parser, Rule};
use crate::SyntaxKind as K;

impl Parser<'_> {
    pub(super) fn source_file(&mut self) {
        while !self.at(K::End) && (self.hinted || !self.has_errors()) {
            self.failed = false;
            self.balanced = false;
            if self.eat(K::Semicolon) || self.eat_uppaal_query() {
                continue;
            }
            let Some((kind, contents)) = self.file_item() else {
                if self.at_member() {
                    self.error(self.range(), "this belongs inside an automaton");
                }
                self.unexpected("`automaton`, `assert`, `measure`, `const`, `type` or `import`");
                self.skip_stray_file_item();
                continue;
            };
            if self.hinted {
                self.margin = self.indentation();
            }
            self.node(kind, |parser| {
                contents(parser);
                if !parser.closed_a_block() {
                    parser.end_item(parser.file_item().is_some());
                }
            });
        }
    }

    fn file_item(&self) -> Option<Rule<Self>> {
        Some(match self.keyword() {
            "import" => (K::Import, Self::import),
            "const" => self.c_declaration().unwrap_or((K::Constant, Self::constant)),
            "typedef" => return self.c_declaration(),
            "type" => (K::TypeAlias, Self::type_alias),
            "timed" | "automaton" => (K::Automaton, Self::automaton),
            "accepting" if !self.at_member() => (K::Automaton, Self::automaton),
            "assert" => (K::Assertion, Self::assertion),
            "measure" => (K::Assertion, Self::measure),
            _ => return None,
        })
    }

    fn import(&mut self) {
        self.take_as(K::Keyword);
        if !self.eat(K::String) {
            self.expected("a path in double quotes");
        }
    }

    fn automaton(&mut self) {
        let marked = self.range();
        let accepting = self.eat_keyword("accepting");
        self.eat_keyword("timed");
        if !self.eat_keyword("automaton") {
            return self.expected("`automaton`");
        }
        self.name("a name");
        let (opening, has_parameters) = (self.range(), self.at(K::OpenParen));
        if has_parameters {
            self.parameters();
        }
        if self.eat(K::Assign) {
            if has_parameters {
                self.error(opening, "parameters need a body: an operation cannot have any");
            }
            if accepting {
                self.error(marked, "`accepting` needs a body: an operation has no locations to mark");
            }
            return self.operation();
        }
        if !self.at(K::OpenBrace) {
            self.expected("`{` or `=`");
            self.skip_to_block();
        }
        if self.at(K::OpenBrace) || self.at_member() {
            self.balanced = !self.hinted || self.braces_match(&["automaton"]);
            self.block(false);
        }
    }

    /// Skips the rest of a broken heading, so that the body is still read.
    pub(super) fn skip_to_block(&mut self) {
        self.node(K::Error, |parser| {
            while !parser.starts_line(0) && !matches!(parser.kind(0), K::OpenBrace | K::CloseBrace) {
                parser.skip();
            }
        });
    }

    pub(super) fn operation(&mut self) {
        self.node(K::Operation, |parser| {
            if !parser.at_name() || parser.kind(1) != K::OpenParen {
                parser.name("an automaton");
                return;
            }
            let operator = parser.text(0);
            if !matches!(operator, "union" | "intersect" | "complement" | "hide") {
                parser.take_as(K::Name);
                if parser.at_arguments() {
                    parser.limited(Self::arguments);
                }
                return;
            }
            parser.take_as(K::Keyword);
            parser.bump(K::OpenParen);
            parser.nested(|parser| parser.automata(operator));
            parser.expect(K::CloseParen);
        });
    }

    fn automata(&mut self, operator: &str) {
        self.operation();
        match operator {
            "complement" => {}
            "hide" if self.eat(K::Comma) => self.separated(|parser| _ = parser.visible_action("an action")),
            "hide" => self.expected("`,` and the actions to hide"),
            _ => {
                while !self.failed && self.eat(K::Comma) {
                    self.operation();
                }
            }
        }
    }

    pub(super) fn lone_word(&mut self) {
        if !self.at(K::OpenBracket) {
            return self.error(self.range(), "a timed word looks like `[a@0.5, b@1]`");
        }
        self.word();
        if !self.at(K::End) {
            self.unexpected("the end of the word");
        }
    }

    pub(super) fn word(&mut self) {
        self.node(K::Word, |parser| {
            if !parser.eat(K::OpenBracket) {
                return parser.expected("a timed word such as `[a@0.5, b@1]`");
            }
            if !parser.at(K::CloseBracket) {
                parser.separated(|parser| parser.node(K::Event, Self::event));
            }
            parser.expect(K::CloseBracket);
        });
    }

    fn event(&mut self) {
        if self.action() && self.expect(K::At) {
            self.node(K::Time, |parser| {
                if !parser.eat(K::Number) || (parser.eat(K::Slash) && !parser.eat(K::Number)) {
                    parser.expected("a time such as `2`, `0.5` or `1/3`");
                }
            });
        }
    }

    pub(super) fn name(&mut self, what: &str) -> bool {
        let found = self.at_name();
        if found {
            self.take_as(K::Name);
        } else {
            self.expected(what);
        }
        found
    }

    pub(super) fn names(&mut self, what: &str) {
        self.separated(|parser| {
            parser.name(what);
        });
    }

    /// One or more elements with commas between them.
    pub(super) fn separated(&mut self, mut element: impl FnMut(&mut Self)) {
        element(self);
        while self.eat(K::Comma) {
            element(self);
        }
    }
}
