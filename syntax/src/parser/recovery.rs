//! Reporting an error, and finding the next item after it.

use super::cursor::{Level, Parser};
use crate::SyntaxKind as K;

pub(super) const MODIFIERS: [&str; 4] = ["initial", "accepting", "urgent", "committed"];
pub(super) const EDGE_CLAUSES: [&str; 5] = ["for", "on", "when", "reset", "do"];

impl Parser<'_> {
    /// Whether what follows looks like a whole new item of the file.
    pub(super) fn at_file_item(&self) -> bool {
        match self.keyword() {
            "import" => self.kind(1) == K::String,
            "timed" => self.text(1) == "automaton",
            "accepting" => matches!(self.text(1), "timed" | "automaton") && !self.starts_line(1),
            "automaton" | "assert" | "measure" => self.declares_name(),
            // An automaton has these too, and only the layout tells whose they are.
            "const" | "type" | "typedef" => self.declares_name() && self.indentation() <= self.margin,
            _ => false,
        }
    }

    /// Whether what follows looks like a whole new item of an automaton.
    pub(super) fn at_member(&self) -> bool {
        match self.keyword() {
            "clock" | "stopwatch" | "alphabet" | "int" | "location" | "process" => self.declares_name(),
            "const" | "type" | "var" | "function" | "channel" => self.declares_name(),
            "typedef" | "chan" | "void" | "bool" => self.declares_name(),
            "sync" => self.kind(2) == K::Colon || (self.declares_name() && self.kind(2) == K::OpenBracket),
            "open" | "broadcast" | "urgent" if self.at_channel_word(1) => true,
            word if MODIFIERS.contains(&word) => {
                MODIFIERS.contains(&self.text(1)) || matches!(self.text(1), "location" | "sync" | "process")
            }
            _ => self.at_edge(),
        }
    }

    pub(super) fn at_channel_word(&self, ahead: usize) -> bool {
        match self.text(ahead) {
            "channel" | "chan" => true,
            "open" | "broadcast" | "urgent" => {
                matches!(self.text(ahead + 1), "channel" | "chan" | "open" | "broadcast")
                    || (self.text(ahead + 1), self.text(ahead + 2)) == ("urgent", "channel")
            }
            _ => false,
        }
    }

    pub(super) fn at_edge(&self) -> bool {
        self.at(K::Name) && self.kind(1) == K::Arrow
    }

    pub(super) fn declares_name(&self) -> bool {
        self.kind(1) == K::Name && !self.starts_line(1) && !EDGE_CLAUSES.contains(&self.text(1))
    }

    /// Whether a name comes next that is not better read as the start of the next item.
    pub(super) fn at_name(&self) -> bool {
        self.at(K::Name) && !self.at_edge() && !(self.hinted && self.at_line_with_item())
    }

    pub(super) fn at_line_with_item(&self) -> bool {
        self.starts_line(0)
            && (self.at_member()
                || self.at_file_item()
                || self.at_line_with_uppaal_query()
                || (self.level == Level::Function && self.at_statement()))
    }

    /// Whether the current item cannot go on, whatever it still lacks.
    pub(super) fn at_item_end(&self) -> bool {
        matches!(self.kind(0), K::End | K::CloseBrace | K::Semicolon)
            || self.at_line_with_item()
            || (self.at_edge() && (self.starts_line(0) || self.text(3) == "on"))
    }

    /// Whether every brace has its partner, from here to the next declaration that starts with one of `words`.
    pub(super) fn braces_match(&self, words: &[&str]) -> bool {
        let mut depth = 0;
        for ahead in 0.. {
            match self.kind(ahead) {
                K::OpenBrace => depth += 1,
                K::CloseBrace if depth <= 1 => return true,
                K::CloseBrace => depth -= 1,
                K::End => break,
                K::Name if words.contains(&self.text(ahead)) && self.is_declaration(ahead) => break,
                _ => {}
            }
        }
        false
    }

    fn is_declaration(&self, ahead: usize) -> bool {
        match self.text(ahead) {
            "automaton" => match self.kind(ahead + 2) {
                K::OpenParen => self.kind(ahead + 4) == K::Colon,
                other => other == K::OpenBrace,
            },
            _ => self.kind(ahead + 1) == K::Name,
        }
    }

    /// Reports that `what` should come next.
    pub(super) fn expected(&mut self, what: &str) {
        if self.at_item_end() || self.starts_line(0) {
            let after = shortened(self.previous_text());
            self.error(self.previous_range(), format!("expected {what} after {after}"));
        } else {
            self.unexpected(what);
        }
    }

    /// Reports the next token, which stands in the place of `what`.
    pub(super) fn unexpected(&mut self, what: &str) {
        let text = self.text(0);
        let message = match self.kind(0) {
            K::Unknown if text.starts_with('`') => "this name has no closing backtick".to_owned(),
            K::Unknown if text.starts_with('"') => "this path has no closing quote".to_owned(),
            K::Unknown if text == "'" && self.text(1) == "==" => {
                "a rate is not an invariant: declare a `stopwatch x`, and write `stop x` on the location"
                    .to_owned()
            }
            K::Unknown => format!("expected {what}, found the character `{}`", text.escape_debug()),
            K::Tau | K::True | K::False => format!("expected {what}, found the reserved word `{text}`"),
            _ => format!("expected {what}, found {}", shortened(text)),
        };
        self.error(self.range(), message);
    }

    /// Whether the item has ended with its braces, so that whatever follows is another matter.
    pub(super) fn closed_a_block(&self) -> bool {
        self.previous_text() == "}" && matches!(self.last_closed(), Some(K::Block | K::Body))
    }

    /// Ends an item. After an error, or with stray text on its line, skips to the next item.
    pub(super) fn end_item(&mut self, next_item_follows: bool) {
        let stray = !next_item_follows && !self.starts_line(0) && !self.at_item_end();
        if stray {
            let what = if self.level == Level::Function { "statement" } else { "item" };
            self.unexpected(&format!("the end of this {what}"));
        }
        if self.failed {
            let start = self.position;
            // The token that the error points at must end up inside the item.
            if !self.starts_line(0) && !self.at_item_end() {
                self.skip_group();
            }
            self.skip_rest_of_item();
            self.close(K::Error, start);
        }
    }

    /// Skips text that starts no item of an automaton, or no statement.
    pub(super) fn skip_stray_member(&mut self) {
        self.node(K::Error, |parser| {
            parser.skip_group();
            parser.skip_rest_of_item();
        });
    }

    /// Skips text that starts no item of a file.
    pub(super) fn skip_stray_file_item(&mut self) {
        self.node(K::Error, |parser| {
            parser.skip();
            while !parser.at(K::End) && !parser.at_file_item() && !parser.at_line_with_uppaal_query() {
                parser.skip();
            }
        });
    }

    fn skip_rest_of_item(&mut self) {
        while !self.at_item_end() && !self.at_line_with_call() {
            self.skip_group();
        }
    }

    /// Such a line may also go on with an expression, so it ends only a statement that has failed.
    pub(super) fn at_line_with_call(&self) -> bool {
        self.level == Level::Function
            && self.starts_line(0)
            && self.at(K::Name)
            && self.kind(1) == K::OpenParen
    }

    /// Skips a token; after a brace that is known to be closed, skips to its partner.
    pub(super) fn skip_group(&mut self) {
        let mut depth = 0;
        loop {
            match self.kind(0) {
                K::OpenBrace if self.balanced => depth += 1,
                K::CloseBrace => depth -= 1,
                _ => {}
            }
            self.skip();
            if depth <= 0 || self.at(K::End) {
                return;
            }
        }
    }
}

fn shortened(token: &str) -> String {
    let token = token.trim_matches('`');
    match token.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &token[..end]),
        None => format!("`{token}`"),
    }
}
