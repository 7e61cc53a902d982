//! Actions, as edges, alphabets, `sync` lines and words name them.

use super::cursor::Parser;
use crate::SyntaxKind as K;

impl Parser<'_> {
    pub(super) fn action(&mut self) -> bool {
        self.eat(K::Tau) || self.visible_action("an action")
    }

    pub(super) fn visible_action(&mut self, what: &str) -> bool {
        let start = self.position;
        self.name_or_node(K::Action, |parser| _ = parser.indexed_name(what));
        start < self.position
    }

    /// On an edge, where it may send or receive.
    pub(super) fn directed_action(&mut self) {
        if !self.eat(K::Tau) {
            self.name_or_node(K::Action, |parser| {
                _ = parser.indexed_name("an action") && (parser.eat(K::Not) || parser.eat(K::Question));
            });
        }
    }

    fn indexed_name(&mut self, what: &str) -> bool {
        let found = self.name(what);
        while found && self.at(K::OpenBracket) && !self.failed {
            self.limited(Self::index);
        }
        found
    }
}
