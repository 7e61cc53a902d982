//! The items of an automaton or a process.

use super::{AstNode, Expr, Name, Reference, child, children, choice, keyword, names, nodes, token};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

nodes! {
    /// The braces of an automaton or a process, and the items in them.
    Block;
    /// `process P { ... }`, or an instance of a template.
    Process;
    /// `clock x, y` or `stopwatch w`
    Clocks;
    /// `alphabet a, b`
    Alphabet;
    /// `int n in 0..3 = 1`, or an array of such integers.
    Int;
    /// The initial value of an `int`, or a list of them.
    Initializer;
    /// `location S, T`, with its modifiers and clauses.
    Locations;
    /// `S -> T`, with its clauses.
    Edge;
    /// `on a, b`
    Actions;
    /// `reset x, y`
    Resets;
    /// `do v = 1, w = 2`
    Updates;
    /// One assignment, such as `v = 1`.
    Update;
    /// `sync a: P.a, Q.b`
    Sync;
    /// The `P.a` or `P.a?` of a sync.
    Participant;
}

choice! {
    /// What stands in a [`Block`]. Other kinds, such as functions and channels, are only in the untyped tree.
    Member: Process, Clocks, Alphabet, Int, Locations, Edge, Sync
}

fn clause(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxNode> {
    node.children().find(|child| child.kind() == kind)
}

impl Block {
    /// Its items of the kinds that [`Member`] has, in the order of the text.
    pub fn members(&self) -> impl Iterator<Item = Member> + use<> {
        children(&self.0)
    }
}

impl Process {
    /// The name that it declares.
    pub fn name(&self) -> Option<Name> {
        names(&self.0).next()
    }

    /// Its body; `None` for an instance of a template.
    pub fn block(&self) -> Option<Block> {
        child(&self.0)
    }
}

impl Clocks {
    /// The keyword `stopwatch`, if it declares those.
    pub fn stopwatch(&self) -> Option<SyntaxToken> {
        keyword(&self.0, "stopwatch")
    }

    /// The names that it declares, except those with dimensions.
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> {
        names(&self.0)
    }
}

impl Alphabet {
    /// The actions that it lists, except those with indices or a direction.
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> {
        names(&self.0)
    }
}

impl Int {
    /// The name that it declares.
    pub fn name(&self) -> Option<Name> {
        names(&self.0).next()
    }

    /// The number of cells of an array.
    pub fn length(&self) -> Option<Expr> {
        child(&clause(&self.0, SyntaxKind::Length)?)
    }

    /// The two ends of `in low..high`.
    pub fn bounds(&self) -> Option<(Expr, Expr)> {
        let mut ends = children(&clause(&self.0, SyntaxKind::Bounds)?);
        ends.next().zip(ends.next())
    }

    /// What follows `=`.
    pub fn initializer(&self) -> Option<Initializer> {
        child(&self.0)
    }
}

impl Initializer {
    /// Whether the values stand in brackets.
    pub fn is_list(&self) -> bool {
        token(&self.0, SyntaxKind::OpenBracket).is_some()
    }

    /// The one value, or those of the list.
    pub fn values(&self) -> impl Iterator<Item = Expr> + use<> {
        children(&self.0)
    }
}

impl Locations {
    /// Whether it is marked `initial`, `accepting`, `urgent` or `committed`.
    pub fn is(&self, modifier: &str) -> bool {
        keyword(&self.0, modifier).is_some()
    }

    /// The names that it declares.
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> {
        names(&self.0)
    }

    /// The condition after `invariant`.
    pub fn invariant(&self) -> Option<Expr> {
        child(&clause(&self.0, SyntaxKind::Invariant)?)
    }

    /// The stopwatches after `stop` that are bare names.
    pub fn stops(&self) -> impl Iterator<Item = Name> + use<> {
        clause(&self.0, SyntaxKind::Stops).into_iter().flat_map(|stops| names(&stops))
    }
}

impl Edge {
    /// The source, then the target.
    pub fn ends(&self) -> impl Iterator<Item = Name> + use<> {
        names(&self.0)
    }

    /// The clause that starts with `on`.
    pub fn actions(&self) -> Option<Actions> {
        child(&self.0)
    }

    /// The condition after `when`.
    pub fn guard(&self) -> Option<Expr> {
        child(&clause(&self.0, SyntaxKind::Guard)?)
    }

    /// The clause that starts with `reset`.
    pub fn resets(&self) -> Option<Resets> {
        child(&self.0)
    }

    /// The clause that starts with `do`.
    pub fn updates(&self) -> Option<Updates> {
        child(&self.0)
    }
}

impl Actions {
    /// The actions that are bare names or `tau`.
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> {
        names(&self.0)
    }
}

impl Resets {
    /// The clocks that are bare names.
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> {
        names(&self.0)
    }
}

impl Updates {
    /// The assignments, in the order in which they run.
    pub fn each(&self) -> impl Iterator<Item = Update> + use<> {
        children(&self.0)
    }
}

impl Update {
    /// The variable or the cell that is written.
    pub fn target(&self) -> Option<Reference> {
        child(&self.0)
    }

    /// The `=`; `None` for an operator such as `+=`.
    pub fn assign(&self) -> Option<SyntaxToken> {
        token(&self.0, SyntaxKind::Assign)
    }

    /// The right side.
    pub fn value(&self) -> Option<Expr> {
        children(&self.0).nth(1)
    }
}

impl Sync {
    /// Whether it is marked `urgent`.
    pub fn is_urgent(&self) -> bool {
        keyword(&self.0, "urgent").is_some()
    }

    /// The action that an observer sees, if that is a bare name or `tau`.
    pub fn name(&self) -> Option<Name> {
        names(&self.0).next()
    }

    /// In the order of the text.
    pub fn participants(&self) -> impl Iterator<Item = Participant> + use<> {
        children(&self.0)
    }
}

impl Participant {
    /// The name before the dot.
    pub fn process(&self) -> Option<Name> {
        names(&self.0).next()
    }

    /// The name after the dot.
    pub fn action(&self) -> Option<Name> {
        names(&self.0).nth(1)
    }

    /// Whether it is marked `?`.
    pub fn is_optional(&self) -> bool {
        token(&self.0, SyntaxKind::Question).is_some()
    }
}
