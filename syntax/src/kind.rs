//! The kinds of tokens and nodes.

macro_rules! syntax_kinds {
    ($($(#[$doc:meta])* $kind:ident $(= $spelling:literal)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        #[non_exhaustive]
        pub enum SyntaxKind {
            $($(#[$doc])* $kind,)*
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
    Whitespace,
    Comment,
    /// An identifier, or text between backticks.
    Name,
    /// An identifier that the parser took as a keyword where it stands.
    Keyword,
    Tau,
    True,
    False,
    Number,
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

    SourceFile,
    /// Text that the parser skipped.
    Error,
    Import,
    Constant,
    Automaton,
    /// An assertion or a measure.
    Assertion,
    Operation,
    Word,
    Event,
    Time,
    Block,
    Process,
    Clocks,
    Alphabet,
    Int,
    Length,
    Bounds,
    Initializer,
    Locations,
    Invariant,
    Stops,
    Edge,
    Actions,
    Guard,
    Resets,
    Updates,
    Update,
    Sync,
    Participant,
    Literal,
    /// `name`, `Process.name`, or either with an index.
    Reference,
    Parenthesized,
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
    Channels,
    Function,
    Parameters,
    Parameter,
    /// `= Template(arguments)`
    Instance,
    /// A clock or a channel with dimensions. One without is a bare name.
    Shaped,
    Dimension,
    NamedType,
    RangeType,
    RecordType,
    Field,
    /// `for i: Id, j: Id`
    Binders,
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
    While,
    For,
    Return,
    Call,
    Arguments,
    /// A name, a call or parentheses, then more fields and indices than a [`Reference`](Self::Reference) has.
    Path,
    List,
    /// `~` and an operand.
    Complement,
    /// `a ? b : c`, with any further `? d : e`.
    Conditional,
    Quantified,
    /// The tokens of an assertion in UPPAAL's notation, which is an error.
    UppaalQuery,
}

impl SyntaxKind {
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

pub type SyntaxNode = rowan::SyntaxNode<Irta>;
pub type SyntaxToken = rowan::SyntaxToken<Irta>;
