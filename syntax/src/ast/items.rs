//! The items of a file.

use super::{AstNode, Block, Expr, Name, child, children, choice, keyword, names, nodes, token, tokens};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

nodes! {
    SourceFile;
    Import;
    Constant;
    Automaton;
    Assertion;
    /// The name of an automaton, or an operator with its operands.
    Operation;
    Word;
    /// `action@time`
    Event;
    Time;
}

choice!(Item: Import, Constant, Automaton, Assertion);

impl SourceFile {
    pub fn items(&self) -> impl Iterator<Item = Item> + use<> {
        children(&self.0)
    }
}

impl Import {
    /// The path without its quotes.
    pub fn path(&self) -> Option<String> {
        Some(token(&self.0, SyntaxKind::String)?.text().trim_matches('"').to_owned())
    }
}

impl Constant {
    pub fn name(&self) -> Option<Name> {
        names(&self.0).next()
    }

    pub fn value(&self) -> Option<Expr> {
        child(&self.0)
    }
}

impl Automaton {
    pub fn timed(&self) -> Option<SyntaxToken> {
        keyword(&self.0, "timed")
    }

    pub fn name(&self) -> Option<Name> {
        names(&self.0).next()
    }

    pub fn block(&self) -> Option<Block> {
        child(&self.0)
    }

    pub fn operation(&self) -> Option<Operation> {
        child(&self.0)
    }
}

impl Assertion {
    pub fn subject(&self) -> Option<Operation> {
        child(&self.0)
    }

    /// The keyword that says what is claimed: `accepts`, `refines`, `empty` and so on.
    pub fn verb(&self) -> Option<SyntaxToken> {
        let mut keywords = tokens(&self.0).filter(|token| token.kind() == SyntaxKind::Keyword).skip(1);
        keywords
            .next()
            .map(|first| if first.text() == "is" { keywords.next().unwrap_or(first) } else { first })
    }

    pub fn word(&self) -> Option<Word> {
        child(&self.0)
    }

    pub fn condition(&self) -> Option<Expr> {
        child(&self.0)
    }

    /// The right side of `refines`, `satisfies` or `equals`.
    pub fn other(&self) -> Option<Operation> {
        children(&self.0).nth(1)
    }
}

impl Operation {
    pub fn operator(&self) -> Option<SyntaxToken> {
        token(&self.0, SyntaxKind::Keyword)
    }

    pub fn operands(&self) -> impl Iterator<Item = Operation> + use<> {
        children(&self.0)
    }

    /// The automaton, where there is no operator; else the actions to hide.
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> {
        names(&self.0)
    }
}

impl Word {
    pub fn events(&self) -> impl Iterator<Item = Event> + use<> {
        children(&self.0)
    }
}

impl Event {
    pub fn action(&self) -> Option<Name> {
        names(&self.0).next()
    }

    pub fn time(&self) -> Option<Time> {
        child(&self.0)
    }
}

impl Time {
    /// As written, but without whitespace and comments.
    pub fn text(&self) -> String {
        tokens(&self.0)
            .filter(|token| !token.kind().is_trivia())
            .map(|token| token.text().to_owned())
            .collect()
    }
}
