//! Assertions and measures. Both are nodes of one kind, in which each expression follows its keyword.

use super::cursor::Parser;
use crate::SyntaxKind as K;

const VERBS: &str = "`accepts`, `rejects`, `reaches`, `avoids`, `eventually`, `sustains`, `after`, \
                     `refines`, `satisfies`, `equals` or `is`";

impl Parser<'_> {
    pub(super) fn assertion(&mut self) {
        self.take_as(K::Keyword);
        self.operation();
        let object: fn(&mut Self) = match self.keyword() {
            "accepts" | "rejects" => Self::word,
            "reaches" | "avoids" => Self::state_condition,
            "eventually" => Self::goal,
            "sustains" => Self::sustained,
            "after" => Self::response,
            "refines" | "satisfies" | "equals" => Self::operation,
            "is" => Self::quality,
            _ => return self.expected(VERBS),
        };
        self.take_as(K::Keyword);
        object(self);
    }

    pub(super) fn measure(&mut self) {
        self.take_as(K::Keyword);
        self.operation();
        match self.keyword() {
            "max" | "min" => {
                self.take_as(K::Keyword);
                self.expression();
                self.optional_clause("when");
            }
            "delay" => {
                self.take_as(K::Keyword);
                self.required_clause("from");
                self.required_clause("to");
            }
            _ => self.expected("`max`, `min` or `delay`"),
        }
    }

    fn state_condition(&mut self) {
        self.expression();
        self.refuse_word(
            "within",
            "`within` goes with `eventually`; here, test `time`, as in `&& time <= 5`",
        );
        self.refuse_word("if", "`if time diverges` goes with `eventually` and `sustains`");
    }

    fn sustained(&mut self) {
        self.expression();
        self.refuse_word("within", "`within` goes with `eventually`; here, test `time`, as in `|| time > 5`");
        self.divergence();
    }

    fn response(&mut self) {
        self.expression();
        if self.required_word("eventually", "`eventually`") {
            self.goal();
        }
    }

    fn goal(&mut self) {
        self.expression();
        self.optional_clause("within");
        self.divergence();
        self.refuse_word("within", "`within` can come once, and before `if time diverges`");
    }

    fn divergence(&mut self) {
        if !self.failed && self.eat_keyword("if") && self.required_word("time", "`time diverges`") {
            self.required_word("diverges", "`diverges`");
        }
    }

    fn quality(&mut self) {
        match self.keyword() {
            "empty" | "universal" | "deterministic" => self.take_as(K::Keyword),
            _ => self.expected("`empty`, `universal` or `deterministic`"),
        }
    }

    fn optional_clause(&mut self, word: &str) {
        if !self.failed && self.eat_keyword(word) {
            self.expression();
        }
    }

    fn required_clause(&mut self, word: &str) {
        if self.required_word(word, &format!("`{word}`")) {
            self.expression();
        }
    }

    fn required_word(&mut self, word: &str, what: &str) -> bool {
        let found = !self.failed && self.eat_keyword(word);
        if !found {
            self.expected(what);
        }
        found
    }

    fn refuse_word(&mut self, word: &str, message: &str) {
        if !self.failed && self.keyword() == word {
            self.error(self.range(), message);
            self.take_as(K::Keyword);
        }
    }
}
