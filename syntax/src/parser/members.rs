//! The items of an automaton or a process.

use super::cursor::{Level, Parser, Rule};
use super::recovery::MODIFIERS;
use crate::SyntaxKind as K;

impl Parser<'_> {
    pub(super) fn block(&mut self, in_process: bool) {
        let start = self.position;
        let brace = self.range();
        let heading_failed = self.failed;
        let outer = std::mem::replace(&mut self.level, Level::Automaton);
        self.eat(K::OpenBrace);
        while !self.at_block_end(in_process) {
            self.failed = false;
            if !self.eat(K::Semicolon) {
                self.member(in_process);
            }
        }
        (self.failed, self.level) = (heading_failed, outer);
        if !self.eat(K::CloseBrace) {
            self.error(brace, "this `{` is never closed");
        }
        self.close(K::Block, start);
    }

    fn at_block_end(&self, in_process: bool) -> bool {
        matches!(self.kind(0), K::CloseBrace | K::End)
            || (!self.balanced && (self.at_file_item() || (in_process && self.at_network_item())))
    }

    fn at_network_item(&self) -> bool {
        matches!(self.member_kind(), Some((K::Process | K::Sync, _)))
    }

    fn member(&mut self, in_process: bool) {
        let misplaced = in_process && self.at_network_item();
        let Some((kind, contents)) = self.member_kind().filter(|_| !misplaced) else {
            if misplaced {
                self.error(self.range(), "this belongs beside the processes, not inside one");
            } else if self.at_file_item() {
                self.error(self.range(), format!("`{}` belongs outside the automaton", self.text(0)));
            } else if self.text(0) == "system" && self.kind(1) == K::Name {
                self.error(self.range(), "there is no `system` line: every process that is declared runs");
            } else if self.at(K::Name) && self.starts_line(1) {
                self.error(self.range(), "expected a declaration, or `->` after the source of an edge");
            }
            self.unexpected("a declaration or an edge");
            return self.skip_stray_member();
        };
        self.node(kind, |parser| {
            contents(parser);
            if !parser.closed_a_block() {
                parser.end_item(parser.member_kind().is_some() || parser.at_file_item());
            }
        });
    }

    fn member_kind(&self) -> Option<Rule<Self>> {
        Some(match self.keyword() {
            "clock" | "stopwatch" => (K::Clocks, Self::clocks),
            "alphabet" => (K::Alphabet, Self::alphabet),
            "int" => self.c_declaration().unwrap_or((K::Int, Self::int)),
            "const" => self.c_declaration().unwrap_or((K::Constant, Self::constant)),
            "type" => (K::TypeAlias, Self::type_alias),
            "var" => (K::Variable, Self::variable),
            "function" => (K::Function, Self::function),
            "process" => (K::Process, Self::process),
            "accepting" if self.text(1) == "process" => (K::Process, Self::process),
            "accepting" if self.at_file_item() => return None,
            "sync" => (K::Sync, Self::sync),
            "urgent" if self.text(1) == "sync" => (K::Sync, Self::sync),
            "channel" | "chan" | "open" | "broadcast" => (K::Channels, Self::channels),
            "urgent" if self.at_channel_word(1) => (K::Channels, Self::channels),
            word if word == "location" || MODIFIERS.contains(&word) => (K::Locations, Self::locations),
            _ if self.at_edge() => (K::Edge, Self::edge),
            "import" | "timed" | "automaton" | "assert" | "measure" | "system" => return None,
            _ => return self.c_declaration(),
        })
    }

    fn alphabet(&mut self) {
        self.take_as(K::Keyword);
        self.separated(|parser| _ = parser.visible_action("a name"));
    }

    fn int(&mut self) {
        self.take_as(K::Keyword);
        if !self.name("a name") {
            return;
        }
        if self.at(K::OpenBracket) {
            self.node(K::Length, |parser| {
                parser.bump(K::OpenBracket);
                parser.expression();
                parser.expect(K::CloseBracket);
            });
        }
        self.node(K::Bounds, |parser| {
            if !parser.eat_keyword("in") {
                return parser.expected("a range such as `in 0..3`");
            }
            parser.bound();
            if parser.expect(K::DotDot) {
                parser.bound();
            }
        });
        if self.at(K::Assign) {
            self.node(K::Initializer, Self::initializer);
        }
    }

    fn initializer(&mut self) {
        self.bump(K::Assign);
        if self.eat(K::OpenBracket) {
            self.separated(Self::expression);
            self.expect(K::CloseBracket);
        } else {
            self.expression();
        }
    }

    fn locations(&mut self) {
        while MODIFIERS.contains(&self.keyword()) {
            self.take_as(K::Keyword);
        }
        if !self.eat_keyword("location") {
            self.expected("`location`");
        }
        self.names("a name");
        self.clauses(&["invariant", "stop"]);
    }

    fn process(&mut self) {
        self.eat_keyword("accepting");
        self.take_as(K::Keyword);
        self.name("a name");
        if self.at(K::OpenParen) {
            self.parameters();
        }
        if self.at(K::Assign) {
            return self.node(K::Instance, Self::instance);
        }
        if !self.at(K::OpenBrace) {
            self.expected("`{`");
            self.skip_to_block();
        }
        if self.at(K::OpenBrace) {
            self.block(true);
        }
    }

    fn instance(&mut self) {
        self.bump(K::Assign);
        if self.name("a template") && self.require(K::OpenParen, "`(` and the template's arguments") {
            self.limited(Self::arguments);
        }
    }

    fn sync(&mut self) {
        self.eat_keyword("urgent");
        self.take_as(K::Keyword);
        if self.action() && self.expect(K::Colon) {
            self.separated(|parser| parser.node(K::Participant, Self::participant));
        }
    }

    fn participant(&mut self) {
        if !self.name("a process") {
            return;
        }
        if self.at(K::OpenParen) {
            self.limited(Self::arguments);
        }
        if self.expect(K::Dot) && self.visible_action("a visible action") {
            self.eat(K::Question);
        }
    }
}
