//! Operators. Those of one precedence form one flat chain, so a long one is no deep tree.
//!
//! The rules return the depth of the expression as a model holds it.

use super::Repair;
use super::cursor::Parser;
use crate::SyntaxKind as K;

const MAX_NESTING: usize = 100;
/// `a + b + c` counts as two levels, because a model holds it as `(a + b) + c`.
const MAX_DEPTH: usize = 256;

pub(super) const BIT_OR: u8 = 2;

pub(super) fn precedence(operator: K) -> Option<u8> {
    Some(match operator {
        K::Or => 0,
        K::And => 1,
        K::BitOr => BIT_OR,
        K::BitXor => 3,
        K::BitAnd => 4,
        K::Equal | K::NotEqual => 5,
        K::Less | K::AtMost | K::AtLeast | K::Greater => 6,
        K::ShiftLeft | K::ShiftRight => 7,
        K::Plus | K::Minus => 8,
        K::Star | K::Slash | K::Percent => 9,
        K::Power => 10,
        _ => return None,
    })
}

/// A model holds a chain of `||`, of `&&` or of comparisons as one list.
fn stays_flat(level: u8) -> bool {
    [K::Or, K::And, K::Equal, K::Less].map(precedence).contains(&Some(level))
}

/// What an `=` after an operand is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Equals {
    /// A slip for `==`.
    Compares,
    Ends,
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) {
        self.limited(|parser| parser.conditional(Equals::Compares));
    }

    /// An end of a range, which an `=` may follow.
    pub(super) fn bound(&mut self) {
        self.limited(|parser| parser.conditional(Equals::Ends));
    }

    /// Reads what stands in no other expression. If that is too deep, it becomes skipped text.
    pub(super) fn limited(&mut self, contents: impl FnOnce(&mut Self) -> usize) {
        let start = self.position;
        let depth = contents(self);
        if depth > MAX_DEPTH {
            self.past_limit(format!("this expression is more than {MAX_DEPTH} operators deep"));
            self.close(K::Error, start);
        }
        self.deepest = self.deepest.max(depth);
    }

    /// Reads `contents` one level deeper, unless that is past the limit.
    pub(super) fn nested<T: Default>(&mut self, contents: impl FnOnce(&mut Self) -> T) -> T {
        if self.nesting == MAX_NESTING {
            self.past_limit(format!("this is nested more than {MAX_NESTING} levels deep"));
            return T::default();
        }
        self.nesting += 1;
        let result = contents(self);
        self.nesting -= 1;
        result
    }

    /// An expression within brackets.
    pub(super) fn inner(&mut self) -> usize {
        self.nested(|parser| parser.conditional(Equals::Compares))
    }

    pub(super) fn conditional(&mut self, equals: Equals) -> usize {
        let start = self.position;
        let mut depth = self.chains(0, equals);
        if self.keyword() == "imply" && !self.failed && !self.at_line_with_call() && !self.at_assignment() {
            depth = depth.max(self.implication(start, equals)) + 2;
        }
        let mut choices = 0;
        while !self.failed && self.eat(K::Question) {
            choices += 1;
            depth = depth.max(self.inner());
            if self.expect(K::Colon) {
                depth = depth.max(self.chains(0, equals));
            }
        }
        if choices > 0 {
            self.close(K::Conditional, start);
        }
        depth + choices
    }

    /// The `imply b` of what was read since `start`.
    fn implication(&mut self, start: usize, equals: Equals) -> usize {
        let (premise, word) = (self.range_since(start), self.range());
        let is_compound = self.last_closed() == Some(K::Chain);
        let negated = if is_compound {
            format!("!({})", self.source(premise))
        } else {
            format!("!{}", self.source(premise))
        };
        let title = "Write it with `!` and `||`".to_owned();
        let repair = Repair { title, range: premise.cover(word), replacement: format!("{negated} ||") };
        self.mendable(word, "write `!a || b` in place of `a imply b`".to_owned(), repair);
        self.take_as(K::Or);
        let depth = self.chains(0, equals);
        self.close(K::Chain, start);
        depth
    }

    /// The operator that comes next, or the one that the next token was meant to be.
    fn operator(&self, equals: Equals) -> Option<(K, u8)> {
        let kind = match self.kind(0) {
            _ if self.failed => return None,
            K::Assign if equals == Equals::Compares && self.text(0) == "=" => K::Equal,
            K::Name => match self.keyword() {
                "and" | "AND" if !self.at_assignment() => K::And,
                "or" | "OR" if !self.at_assignment() => K::Or,
                _ => return None,
            },
            kind => kind,
        };
        Some((kind, precedence(kind)?))
    }

    /// Reads operators of precedence `lowest` and above.
    pub(super) fn chains(&mut self, lowest: u8, equals: Equals) -> usize {
        let start = self.position;
        let mut depth = self.operand(equals);
        while let Some((_, level)) = self.operator(equals).filter(|&(_, level)| level >= lowest) {
            let (first, flat) = (self.position, stays_flat(level));
            while let Some((kind, _)) = self.operator(equals).filter(|&(_, next)| next == level) {
                if kind == K::Power && self.position > first {
                    self.error(self.range(), "a power of a power needs parentheses");
                }
                self.bump(kind);
                depth = depth.max(self.chains(level + 1, equals)) + usize::from(!flat);
            }
            depth += usize::from(flat);
            self.close(K::Chain, start);
        }
        depth
    }
}
