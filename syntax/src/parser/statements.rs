//! The bodies of functions. Each statement has its own one error.

use super::cursor::{Level, MAX_LOOKAHEAD, Parser, Rule};
use crate::SyntaxKind as K;

fn is_assignment(kind: K) -> bool {
    matches!(kind, K::Assign | K::OperatorAssign)
}

impl Parser<'_> {
    pub(super) fn body(&mut self) {
        if !self.require(K::OpenBrace, "`{`") {
            self.skip_to_block();
        }
        if self.at(K::OpenBrace) {
            self.nested(|parser| parser.node(K::Body, Self::statements));
        }
    }

    fn statements(&mut self) {
        let (brace, heading_failed) = (self.range(), self.failed);
        let outer = std::mem::replace(&mut self.level, Level::Function);
        self.bump(K::OpenBrace);
        while !self.at_body_end() {
            self.failed = false;
            if !self.eat(K::Semicolon) {
                self.statement();
            }
        }
        // A broken last statement may hold the brace that is missing.
        let explained = self.failed && self.hinted;
        (self.failed, self.level) = (heading_failed, outer);
        if !self.eat(K::CloseBrace) {
            self.failed |= explained;
            self.error(brace, "this `{` is never closed");
        }
    }

    fn at_body_end(&self) -> bool {
        matches!(self.kind(0), K::CloseBrace | K::End)
            || (!self.balanced && (self.at_file_item() || self.at_member_only()))
    }

    fn at_member_only(&self) -> bool {
        self.at_member() && !matches!(self.keyword(), "var" | "const") && !self.at_c_variable()
    }

    fn at_c_variable(&self) -> bool {
        matches!(self.text(0), "int" | "bool") && matches!(self.c_declaration(), Some((K::Variable, _)))
    }

    fn statement(&mut self) {
        let Some((kind, contents)) = self.statement_kind() else {
            if self.at_member_only() || self.at_file_item() {
                self.error(self.range(), "this belongs outside the function");
            } else if self.text(0) == "else" {
                self.error(self.range(), "this `else` follows no `if`");
            } else if self.at_jump() {
                let message =
                    format!("there is no `{}`: use `if`, the loop's condition or `return`", self.text(0));
                self.error(self.range(), message);
            }
            self.unexpected("a statement");
            return self.skip_stray_member();
        };
        self.node(kind, |parser| {
            contents(parser);
            if !parser.closed_a_block() {
                parser.end_item(
                    parser.at_statement() || (parser.at(K::Name) && parser.kind(1) == K::OpenParen),
                );
            }
        });
    }

    fn statement_kind(&self) -> Option<Rule<Self>> {
        Some(match self.statement_word() {
            "var" => (K::Variable, Self::variable),
            "const" => self.c_declaration().unwrap_or((K::Constant, Self::constant)),
            "if" => (K::If, Self::branches),
            "while" => (K::While, Self::conditional_body),
            "for" => (K::For, Self::for_loop),
            "return" => (K::Return, Self::return_),
            "reset" if self.kind(1) == K::Name => (K::Resets, Self::resets),
            "else" => return None,
            _ if self.at_jump() || self.at_member_only() || self.at_file_item() => return None,
            _ if self.at(K::Name) || self.at_step() => {
                self.c_declaration().unwrap_or((K::Update, Self::assignment_or_call))
            }
            _ => return None,
        })
    }

    fn at_jump(&self) -> bool {
        matches!(self.statement_word(), "break" | "continue") && self.kind(1) != K::OpenParen
    }

    /// The next word, unless what follows makes it a variable.
    fn statement_word(&self) -> &str {
        let next = self.kind(1);
        let is_variable =
            is_assignment(next) || next == K::Dot || (next == K::OpenBracket && self.at_assignment());
        if is_variable { "" } else { self.keyword() }
    }

    /// Whether what follows can only be a whole new statement.
    pub(super) fn at_statement(&self) -> bool {
        match self.statement_word() {
            "var" | "const" | "for" | "reset" => self.kind(1) == K::Name,
            "if" | "while" | "return" => true,
            _ => self.at_assignment(),
        }
    }

    /// Whether a name, any fields and indices, and an assignment operator follow.
    pub(super) fn at_assignment(&self) -> bool {
        self.at(K::Name) && is_assignment(self.after_path())
    }

    /// The token after the next one and any fields and indices.
    pub(super) fn after_path(&self) -> K {
        let mut ahead = self.after_brackets(1);
        while (self.kind(ahead), self.kind(ahead + 1)) == (K::Dot, K::Name) && ahead < MAX_LOOKAHEAD {
            ahead = self.after_brackets(ahead + 2);
        }
        self.kind(ahead)
    }

    pub(super) fn assignment_or_call(&mut self) {
        let start = self.position;
        let before = self.eat_step();
        if !self.require(K::Name, "a variable") {
            return;
        }
        let target = self.written(|parser| parser.limited(Self::path));
        if let Some(operator) = before.or_else(|| self.eat_step()) {
            let message = format!("there is no `{operator}{operator}`: write `{operator}= 1`");
            self.mend_since(start, &message, format!("{target} {operator}= 1"));
        } else if is_assignment(self.kind(0)) {
            self.bump(self.kind(0));
            self.expression();
        } else if self.last_closed() != Some(K::Call) {
            self.expected("`=`");
        }
    }

    /// Whether `++` or `--` follows. They are no tokens, since `a--b` is a difference.
    pub(super) fn at_step(&self) -> bool {
        matches!((self.text(0), self.text(1)), ("+", "+") | ("-", "-"))
    }

    fn eat_step(&mut self) -> Option<char> {
        let operator = self.text(0).chars().next().filter(|_| self.at_step())?;
        self.skip();
        self.skip();
        Some(operator)
    }

    fn resets(&mut self) {
        self.take_as(K::Keyword);
        self.separated(Self::reset);
    }

    fn branches(&mut self) {
        self.conditional_body();
        while self.statement_word() == "else" {
            self.take_as(K::Keyword);
            if self.keyword() != "if" {
                return self.body();
            }
            self.conditional_body();
        }
    }

    fn conditional_body(&mut self) {
        self.take_as(K::Keyword);
        self.expression();
        self.body();
    }

    fn for_loop(&mut self) {
        self.take_as(K::Keyword);
        if self.at(K::OpenParen) {
            self.mend_as_one(
                "a loop is written `for i in 0..N - 1`, or `for i in Id`",
                "Write it with `in`",
                Self::c_loop,
            );
        } else if self.name("a name") {
            if self.eat_keyword("in") {
                self.type_();
            } else {
                self.expected("`in` and a range or a type");
            }
        }
        self.body();
    }

    /// `(i : Id)`. Any other heading has no repair.
    fn c_loop(&mut self) {
        let start = self.position - 1;
        self.skip();
        if self.kind(1) != K::Colon {
            return self.unexpected("a binder");
        }
        let name = self.written(|parser| _ = parser.name("a name"));
        self.skip();
        let values = self.c_type();
        if self.expect(K::CloseParen) {
            self.replace_since(start, format!("for {name} in {values}"));
        }
    }

    fn return_(&mut self) {
        self.take_as(K::Keyword);
        if !matches!(self.kind(0), K::CloseBrace | K::Semicolon) {
            self.expression();
        }
    }
}
