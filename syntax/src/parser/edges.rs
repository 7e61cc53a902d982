//! Edges, and the clauses of edges and locations.

use rowan::TextRange;

use super::Repair;
use super::cursor::{Parser, Rule};
use super::expressions::precedence;
use super::recovery::EDGE_CLAUSES;
use crate::SyntaxKind as K;

impl Parser<'_> {
    pub(super) fn edge(&mut self) {
        self.take_as(K::Name);
        self.bump(K::Arrow);
        let lacks_target = match self.text(0) {
            "on" => !matches!(self.text(1), "on" | "for"),
            word => word == "for" && self.kind(2) == K::Colon,
        };
        if self.hinted && lacks_target {
            self.expected("the target location");
        } else {
            self.name("the target location");
        }
        if self.clause_word() == "for" {
            self.clause("for");
        }
        if self.keyword() != "on" {
            self.expected("`on` and an action");
        }
        self.clauses(&EDGE_CLAUSES);
        if self.at(K::Name) && self.text(1) == ":=" {
            self.node(K::Updates, Self::updates_without_keyword);
        }
    }

    /// Optional clauses, which must come in the order given.
    pub(super) fn clauses(&mut self, order: &[&str]) {
        let mut last = None;
        while let Some(rank) = order.iter().position(|&word| word == self.clause_word()) {
            let word = order[rank];
            match last {
                Some(last) if last == rank => self.error(self.range(), format!("`{word}` is given twice")),
                Some(last) if last > rank => {
                    self.error(self.range(), format!("`{word}` must come before `{}`", order[last]));
                }
                _ => {}
            }
            last = Some(rank);
            self.clause(word);
        }
    }

    /// The next word, or what this language has for UPPAAL's.
    fn clause_word(&self) -> &str {
        match self.keyword() {
            word if self.starts_line(1) => word,
            "select" => "for",
            "guard" => "when",
            "assign" => "do",
            word => word,
        }
    }

    fn clause(&mut self, word: &str) {
        let (kind, contents): Rule<Self> = match word {
            "invariant" => (K::Invariant, Self::expression),
            "stop" => (K::Stops, |parser| parser.separated(Self::stop)),
            "for" => (K::Binders, |parser| parser.separated(Self::binder)),
            "on" => (K::Actions, |parser| parser.separated(Self::directed_action)),
            "when" => (K::Guard, Self::expression),
            "reset" => (K::Resets, |parser| parser.separated(Self::reset)),
            _ => (K::Updates, |parser| parser.separated(Self::update)),
        };
        self.node(kind, |parser| {
            parser.take_in_place_of(word, K::Keyword);
            contents(parser);
        });
    }

    fn stop(&mut self) {
        if !self.at_name() {
            return self.expected("a stopwatch");
        }
        self.name_or_node(K::Stop, |parser| {
            parser.limited(Self::path);
            if parser.keyword() == "for" {
                parser.node(K::Binders, Self::binders_of_stop);
            }
            if parser.keyword() == "when" {
                parser.clause("when");
            }
        });
    }

    /// Any other comma starts the next stopwatch.
    fn binders_of_stop(&mut self) {
        self.take_as(K::Keyword);
        self.binder();
        while self.kind(1) == K::Name && self.kind(2) == K::Colon && self.eat(K::Comma) {
            self.binder();
        }
    }

    pub(super) fn reset(&mut self) {
        // A line with `x = 1` is more likely one more clock than the next statement.
        let has_value = self.at(K::Name) && self.after_path() == K::Assign;
        if !self.at_name() && !has_value {
            return self.expected("a clock");
        }
        self.name_or_node(K::Reset, |parser| {
            parser.limited(Self::path);
            if (parser.text(0), parser.text(1)) == (":=", "0") && precedence(parser.kind(2)).is_none() {
                parser.needless_zero();
            } else if parser.eat(K::Assign) {
                parser.expression();
            }
        });
    }

    fn needless_zero(&mut self) {
        let (name_end, assign) = (self.previous_range().end(), self.range());
        self.skip();
        self.skip();
        let range = TextRange::new(name_end, self.previous_range().end());
        let repair = Repair { title: "Remove `:= 0`".to_owned(), range, replacement: String::new() };
        let message = "`reset` sets a clock to 0: name the clock alone".to_owned();
        self.mendable(assign.cover(self.previous_range()), message, repair);
    }

    fn update(&mut self) {
        if self.at_name() || self.at_step() {
            self.node(K::Update, Self::assignment_or_call);
        } else {
            self.expected("a variable or a function");
        }
    }

    /// `v := 1` at the end of an edge, as other tools write it.
    fn updates_without_keyword(&mut self) {
        self.node(K::Update, |parser| {
            let (name, start) = (parser.text(0), parser.range());
            parser.path();
            let assign = parser.range();
            let replacement = format!("do {name} =");
            let repair =
                Repair { title: format!("Write `{replacement}`"), range: start.cover(assign), replacement };
            parser.mendable(assign, "an update is written `do v = 1`".to_owned(), repair);
            parser.take_as(K::Assign);
            parser.expression();
        });
        while self.eat(K::Comma) {
            self.update();
        }
    }
}
