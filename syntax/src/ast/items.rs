//! The items of a file.

use super::{AstNode, Block, Expr, Name, child, children, choice, keyword, names, nodes, token, tokens};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

nodes! {
    /// A whole file.
    SourceFile;
    /// `import "path"`
    Import;
    /// `const N = 3`
    Constant;
    /// `automaton A { ... }`, or `automaton A = operation`.
    Automaton;
    /// An assertion or a measure.
    Assertion;
    /// The name of an automaton, or an operator with its operands.
    Operation;
    /// A timed word: `[a@0.5, b@1]`.
    Word;
    /// `action@time`
    Event;
    /// The time of an event, such as `0.5` or `1/3`.
    Time;
}

choice! {
    /// What stands at the top of a file.
    Item: Import, Constant, Automaton, Assertion
}

impl SourceFile {
    /// Its imports, constants, automata and assertions, in the order of the text.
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
    /// The name that it declares.
    pub fn name(&self) -> Option<Name> {
        names(&self.0).next()
    }

    /// The expression after `=`.
    pub fn value(&self) -> Option<Expr> {
        child(&self.0)
    }
}

impl Automaton {
    /// The keyword `timed`, if it is declared so.
    pub fn timed(&self) -> Option<SyntaxToken> {
        keyword(&self.0, "timed")
    }

    /// The name that it declares.
    pub fn name(&self) -> Option<Name> {
        names(&self.0).next()
    }

    /// Its body, unless an operation defines it.
    pub fn block(&self) -> Option<Block> {
        child(&self.0)
    }

    /// What follows `=`, unless it has a body.
    pub fn operation(&self) -> Option<Operation> {
        child(&self.0)
    }
}

impl Assertion {
    /// The automaton or operation that it is about.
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

    /// The timed word after `accepts` or `rejects`.
    pub fn word(&self) -> Option<Word> {
        child(&self.0)
    }

    /// The first condition, such as that after `reaches` or `avoids`.
    pub fn condition(&self) -> Option<Expr> {
        child(&self.0)
    }

    /// The right side of `refines`, `satisfies` or `equals`.
    pub fn other(&self) -> Option<Operation> {
        children(&self.0).nth(1)
    }
}

impl Operation {
    /// A keyword such as `union` or `hide`; `None` where it only names an automaton.
    pub fn operator(&self) -> Option<SyntaxToken> {
        token(&self.0, SyntaxKind::Keyword)
    }

    /// The operations between the operator's parentheses.
    pub fn operands(&self) -> impl Iterator<Item = Operation> + use<> {
        children(&self.0)
    }

    /// The automaton, where there is no operator; else the actions to hide.
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> {
        names(&self.0)
    }
}

impl Word {
    /// In the order of the text.
    pub fn events(&self) -> impl Iterator<Item = Event> + use<> {
        children(&self.0)
    }
}

impl Event {
    /// The name before `@`.
    pub fn action(&self) -> Option<Name> {
        names(&self.0).next()
    }

    /// The time after `@`.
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
