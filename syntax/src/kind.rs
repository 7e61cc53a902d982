//! The kinds of tokens and nodes.

macro_rules! syntax_kinds {
    ($($(#[$doc:meta])* $kind:ident $(= $spelling:literal)?,)*) => {
        /// What a token or a node of the tree is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        #[non_exhaustive]
        pub enum SyntaxKind {
            $($(#[$doc])* $(#[doc = concat!("`", $spelling, "`")])? $kind,)*
        }

        impl SyntaxKind {
            const ALL: &[SyntaxKind] = &[$(SyntaxKind::$kind,)*];

            /// How a punctuation mark is written.
            pub(crate) fn spelling(self) -> Option<&'static str> {
                match self {
                    $($(SyntaxKind::$kind => Some($spelling),)?)*
                    _ => None,
                }
            }
        }
    };
}

syntax_kinds! {
    /// Spaces, tabs and line breaks.
    Whitespace,
    /// `// ...` or `/* ... */`
    Comment,
    /// An identifier, or text between backticks.
    Name,
    /// An identifier that the parser took as a keyword where it stands.
    Keyword,
    /// `tau`, the silent action.
    Tau,
    /// `true`
    True,
    /// `false`
    False,
    /// An unsigned number, which may have decimals.
    Number,
    /// Text between double quotes.
    String,
    /// A character that starts no token, or an unclosed name or string.
    Unknown,
    /// Never part of a tree.
    End,

    OpenBrace = "{",
    CloseBrace = "}",
    OpenParen = "(",
    CloseParen = ")",
    OpenBracket = "[",
    CloseBracket = "]",
    Comma = ",",
    Semicolon = ";",
    Colon = ":",
    Dot = ".",
    DotDot = "..",
    At = "@",
    Question = "?",
    Arrow = "->",
    Assign = "=",
    Or = "||",
    And = "&&",
    Not = "!",
    Equal = "==",
    NotEqual = "!=",
    Less = "<",
    AtMost = "<=",
    AtLeast = ">=",
    Greater = ">",
    Plus = "+",
    Minus = "-",
    Star = "*",
    Slash = "/",
    Percent = "%",

    /// A whole file.
    SourceFile,
    /// Text that the parser skipped.
    Error,
    /// `import "path"`
    Import,
    /// `const N = 3`
    Constant,
    /// `automaton A { ... }`, or `automaton A = operation`.
    Automaton,
    /// An assertion or a measure.
    Assertion,
    /// The name of an automaton, or an operator with its operands.
    Operation,
    /// A timed word: `[a@0.5, b@1]`.
    Word,
    /// `action@time`
    Event,
    /// The time of an event, such as `0.5` or `1/3`.
    Time,
    /// The braces of an automaton or a process, and the items in them.
    Block,
    /// `process P { ... }`, or an instance of a template.
    Process,
    /// `clock x, y` or `stopwatch w`
    Clocks,
    /// `alphabet a, b`
    Alphabet,
    /// `int n in 0..3 = 1`, or an array of such integers.
    Int,
    /// The `[4]` of an `int` that is an array.
    Length,
    /// The range of an `int`.
    Bounds,
    /// The initial value of an `int`, or a list of them.
    Initializer,
    /// `location S, T`, with its modifiers and clauses.
    Locations,
    /// `invariant x <= 1`
    Invariant,
    /// `stop v, w`
    Stops,
    /// `S -> T`, with its clauses.
    Edge,
    /// `on a, b`
    Actions,
    /// `when x == 1`
    Guard,
    /// `reset x, y`
    Resets,
    /// `do v = 1, w = 2`
    Updates,
    /// One assignment, such as `v = 1`.
    Update,
    /// `sync a: P.a, Q.b`
    Sync,
    /// The `P.a` or `P.a?` of a sync.
    Participant,
    /// A number, `true` or `false`.
    Literal,
    /// `name`, `Process.name`, or either with an index.
    Reference,
    /// An expression in parentheses.
    Parenthesized,
    /// `-` or `!` and an operand.
    Unary,
    /// Operands joined by operators of one precedence.
    Chain,

    // A kind's number is public, so later kinds follow here whether they are tokens or nodes.
    BitOr = "|",
    BitXor = "^",
    BitAnd = "&",
    Tilde = "~",
    ShiftLeft = "<<",
    ShiftRight = ">>",
    Power = "**",
    /// `+=`, `<<=` and the like.
    OperatorAssign,

    /// `type Name = ...`
    TypeAlias,
    /// `var name: Type`
    Variable,
    /// `channel c, d`, with its modifiers.
    Channels,
    /// `function f(...) { ... }`
    Function,
    /// The parameters of a declaration, in their parentheses.
    Parameters,
    /// One of the [`Parameters`](Self::Parameters).
    Parameter,
    /// `= Template(arguments)`
    Instance,
    /// A clock or a channel with dimensions. One without is a bare name.
    Shaped,
    /// One pair of brackets after a declared name.
    Dimension,
    /// A type that is given by its name.
    NamedType,
    /// `low..high`
    RangeType,
    /// The fields of a record, in their braces.
    RecordType,
    /// One field of a [`RecordType`](Self::RecordType).
    Field,
    /// `for i: Id, j: Id`
    Binders,
    /// The `i: Id` of [`Binders`](Self::Binders) or of a quantifier.
    Binder,
    /// An action with indices or a direction. One without is a bare name.
    Action,
    /// An entry of [`Stops`](Self::Stops) that is more than a name.
    Stop,
    /// An entry of [`Resets`](Self::Resets) that is more than a name.
    Reset,
    /// Statements in braces.
    Body,
    /// With every `else if`, and the `else`.
    If,
    /// A `while` loop.
    While,
    /// A `for` loop.
    For,
    /// `return`, with its value if it has one.
    Return,
    /// `f(a, b)`
    Call,
    /// The arguments of a call or an instance, in their parentheses.
    Arguments,
    /// A name, a call or parentheses, then more fields and indices than a [`Reference`](Self::Reference) has.
    Path,
    /// `[a, b]`
    List,
    /// `~` and an operand.
    Complement,
    /// `a ? b : c`, with any further `? d : e`.
    Conditional,
    /// An expression over every value of its binders, such as `forall`.
    Quantified,
    /// The tokens of an assertion in UPPAAL's notation, which is an error.
    UppaalQuery,
}

impl SyntaxKind {
    /// Whether it is whitespace or a comment, which the grammar passes over.
    pub fn is_trivia(self) -> bool {
        matches!(self, SyntaxKind::Whitespace | SyntaxKind::Comment)
    }

    #[doc(hidden)]
    pub fn is_expression(self) -> bool {
        use SyntaxKind::*;
        matches!(self, Literal | Reference | Parenthesized | Unary | Chain)
            || matches!(self, Call | Path | List | Complement | Conditional | Quantified)
    }

    #[doc(hidden)]
    pub fn is_type(self) -> bool {
        matches!(self, SyntaxKind::NamedType | SyntaxKind::RangeType | SyntaxKind::RecordType)
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> Self {
        rowan::SyntaxKind(kind as u16)
    }
}

/// Ties rowan's trees to [`SyntaxKind`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Irta {}

impl rowan::Language for Irta {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

/// A node of the lossless tree. [`ast`](crate::ast) has typed views of it.
pub type SyntaxNode = rowan::SyntaxNode<Irta>;
/// A leaf of the lossless tree, with its text.
pub type SyntaxToken = rowan::SyntaxToken<Irta>;
