//! What may be written at a place, judged by the token before it.

use irta_program::Shape;
use irta_syntax::ast::{self, Name};
use irta_syntax::line_breaks;
use irta_syntax::{SyntaxKind as K, SyntaxNode, SyntaxToken};
use rowan::{TextRange, TextSize};

use super::NameKind;
use super::surroundings::item_among;

const FILE_ITEMS: &[&str] = &["automaton", "timed automaton", "assert", "measure", "const", "type", "import"];
const MEMBERS: &[&str] =
    &["clock", "stopwatch", "int", "var", "const", "type", "function", "channel", "alphabet"];
const LOCATION_WORDS: &[&str] = &["location", "initial", "accepting", "urgent", "committed"];
const CHANNEL_WORDS: &[&str] = &["channel", "urgent", "broadcast", "open"];
const STATEMENTS: &[&str] = &["var", "const", "if", "for", "while", "return", "reset"];
const VERBS: &[&str] = &[
    "accepts",
    "rejects",
    "reaches",
    "avoids",
    "eventually",
    "sustains",
    "after",
    "refines",
    "satisfies",
    "equals",
    "is",
];
const BEFORE_NAMES: &[&str] = &["->", "on", "reset", "assert", "measure", "refines", "satisfies", "equals"];
const DIVERGENCE: &str = "if time diverges";

const CONSTANTS: Wanted = Wanted::Names(&[NameKind::Constant]);
const LOCATIONS: Wanted = Wanted::Names(&[NameKind::Location]);
const TYPES: Wanted = Wanted::Names(&[NameKind::Type]);

pub(super) enum Wanted {
    Keywords(&'static [&'static str]),
    /// The visible ones of these kinds.
    Names(&'static [NameKind]),
    /// The parameters that are clocks, or channels.
    Typed(Shape),
    /// What an update can start with.
    Assignable,
    /// Whatever an expression can name here.
    Values,
    BuiltInFunctions,
    /// With `cells`, `ask_0` and `ask_1` in place of `ask`.
    Actions {
        cells: bool,
    },
    Processes,
    Automata,
    /// For the parameter of an automaton that comes after this `(` or `,` of its call.
    ArgumentAfter(SyntaxToken),
    /// The constants of the file.
    Globals,
    /// Of the record or process before this `.`.
    MembersBefore(SyntaxToken),
    ActionsOf(Name),
    /// A snippet for a new item of this block, or else of the file.
    ItemIn(Option<SyntaxNode>),
}

pub(super) struct Context {
    /// The word that is being typed, which a completion replaces.
    pub(super) word: TextRange,
    pub(super) wanted: Vec<Wanted>,
    /// The automaton or assertion that the place belongs to.
    pub(super) item: Option<SyntaxNode>,
    /// An offset in the item at which the same names are visible. The cursor may lie beyond a half-typed one.
    pub(super) anchor: TextSize,
    /// What the quantifiers around the place bind.
    pub(super) bound: Vec<Name>,
    /// The token before the place, on its line, calls for a name that exists already.
    pub(super) awaits_name: bool,
}

/// `None` within a comment, a path or a number.
pub(super) fn context(root: &SyntaxNode, text: &str, offset: TextSize) -> Option<Context> {
    let offset = TextSize::of(&text[..text.floor_char_boundary(offset.min(root.text_range().end()).into())]);
    let mut word = TextRange::empty(offset);
    let mut previous = root.token_at_offset(offset).left_biased().filter(|_| offset > 0.into());
    if let Some(token) = previous.clone() {
        match token.kind() {
            K::Name | K::Keyword | K::Tau | K::True | K::False => word = token.text_range(),
            K::Unknown if token.text().starts_with('`') => {
                word = TextRange::new(token.text_range().start(), offset)
            }
            K::Comment | K::String | K::Number | K::Unknown => return None,
            _ if token.kind() != K::Whitespace && offset < token.text_range().end() => return None,
            _ => {}
        }
        let before = std::iter::successors(Some(token), SyntaxToken::prev_token);
        previous =
            before.filter(|token| token.text_range().end() <= word.start()).find(|it| !it.kind().is_trivia());
    }
    let Some(previous) = previous else {
        let wanted = item_starts(&[]);
        return Some(Context {
            word,
            wanted,
            item: None,
            anchor: offset,
            bound: Vec::new(),
            awaits_name: false,
        });
    };
    let closed = match (previous.kind(), previous.parent()?.kind()) {
        (K::CloseBrace, K::RecordType) => 1,
        (K::CloseBrace, _) => 2,
        _ => 0,
    };
    let around: Vec<SyntaxNode> = previous.parent_ancestors().skip(closed).collect();
    let on_new_line = line_breaks(&text[TextRange::new(previous.text_range().end(), word.start())]) > 0;
    let (wanted, anchor) = match required_after(&previous) {
        Some(wanted) => (wanted, previous.text_range().end()),
        None => {
            let block = around.iter().find(|node| matches!(node.kind(), K::Block | K::Body));
            let anchor = block.map_or(word.start(), |block| block.text_range().end().min(word.start()));
            (optional_after(&previous, &around, on_new_line), anchor)
        }
    };
    let quantifiers = around.iter().filter(|node| node.kind() == K::Quantified);
    let binders = quantifiers.flat_map(SyntaxNode::children).filter(|node| node.kind() == K::Binder);
    let bound = binders.flat_map(|binder| ast::declared_names(&binder)).collect();
    let awaits_name = !on_new_line
        && matches!(previous.kind(), K::Keyword | K::Arrow)
        && BEFORE_NAMES.contains(&previous.text());
    Some(Context { word, wanted, item: item_among(around.into_iter()), anchor, bound, awaits_name })
}

fn ends_something(token: &SyntaxToken, parent: K) -> bool {
    match token.kind() {
        K::Keyword => matches!(token.text(), "empty" | "universal" | "deterministic" | "diverges"),
        K::Question => parent != K::Conditional,
        K::Not => parent == K::Action,
        K::CloseParen => parent != K::Quantified,
        K::Name | K::Tau | K::True | K::False | K::Number | K::String => true,
        K::CloseBracket | K::OpenBrace | K::CloseBrace | K::Semicolon => true,
        _ => matches!(parent, K::Error | K::UppaalQuery),
    }
}

/// What must follow a token that cannot end an item.
fn required_after(token: &SyntaxToken) -> Option<Vec<Wanted>> {
    use Wanted::{Keywords, Names};
    let parent = token.parent()?;
    if ends_something(token, parent.kind()) {
        return None;
    }
    let operand = || vec![Wanted::Automata, Keywords(&["union", "intersect", "complement", "hide"])];
    let types = |built_in| vec![TYPES, CONSTANTS, Keywords(built_in)];
    Some(match (parent.kind(), token.text()) {
        (K::Edge, _) => vec![LOCATIONS],
        (K::Actions, _) => {
            vec![Wanted::Typed(Shape::Channel), Wanted::Actions { cells: false }, Keywords(&["tau"])]
        }
        (K::Alphabet, _) => vec![Wanted::Actions { cells: false }],
        (K::Word, _) => vec![Wanted::Actions { cells: true }],
        (K::Resets, _) => vec![Wanted::Typed(Shape::Clock), Names(&[NameKind::Clock, NameKind::Stopwatch])],
        (K::Stops, _) => vec![Wanted::Typed(Shape::Clock), Names(&[NameKind::Stopwatch])],
        (K::Updates, _) => vec![Wanted::Assignable],
        (K::Sync, ":" | ",") => vec![Wanted::Processes],
        (K::Instance, _) => vec![Names(&[NameKind::Process])],
        (K::Participant, _) => vec![Wanted::ActionsOf(parent.first_token().and_then(Name::cast)?)],
        (K::Reference | K::Path, ".") => vec![Wanted::MembersBefore(token.clone())],
        (K::Locations | K::Sync | K::Channels, "urgent") => {
            vec![Keywords(LOCATION_WORDS), Keywords(&["sync", "channel", "broadcast"])]
        }
        (K::Locations | K::Process, "accepting") => vec![Keywords(LOCATION_WORDS), Keywords(&["process"])],
        (K::Locations, "initial" | "committed") => vec![Keywords(LOCATION_WORDS)],
        (K::Channels, "open" | "broadcast") => vec![Keywords(CHANNEL_WORDS)],
        (K::Automaton, "accepting") => vec![Keywords(&["automaton", "timed automaton"])],
        (K::Automaton, "timed") => vec![Keywords(&["automaton"])],
        (K::Assertion, "is") => vec![Keywords(&["empty", "universal", "deterministic"])],
        (K::Operation, ",") if parent.first_token()?.text() == "hide" => {
            vec![Wanted::Actions { cells: false }]
        }
        (K::Operation, "(" | ",")
        | (K::Automaton, "=")
        | (K::Assertion, "assert" | "measure" | "refines" | "satisfies" | "equals") => operand(),
        (K::Import, _) => vec![Keywords(&["\"std:patterns\""])],
        (K::Arguments, "(" | ",") if parent.parent()?.kind() == K::Operation => {
            vec![Wanted::ArgumentAfter(token.clone())]
        }
        (K::Parameters, _) if parent.parent()?.kind() == K::Automaton => Vec::new(),
        (K::Parameter, ":") if parent.parent()?.parent()?.kind() == K::Automaton => {
            types(&["action", "int", "bool"])
        }
        (K::Parameters, _) => vec![Keywords(&["ref"])],
        (K::If, "else") => vec![Keywords(&["if"])],
        (K::Parameter, ":") => types(&["int", "bool", "clock", "channel"]),
        (K::Binder, ":") => types(&["bool"]),
        (K::Variable | K::Constant | K::Field | K::Function, ":") | (K::TypeAlias, "=") => {
            types(&["int", "bool", "record"])
        }
        (K::Dimension, "[") => vec![TYPES, CONSTANTS],
        (K::For, "in") => vec![TYPES, Wanted::Values],
        (K::Quantified, "forall" | "exists" | "sum" | "(" | ",") => Vec::new(),
        (K::Assertion, "delay") => vec![Keywords(&["from"])],
        (K::Assertion, "if") => vec![Keywords(&["time diverges"])],
        (K::Assertion, "time") => vec![Keywords(&["diverges"])],
        (K::Assertion, "within") => vec![CONSTANTS],
        (K::Constant | K::Variable | K::Reset, "=") | (K::Assertion, _) => values(&parent),
        (
            K::Length | K::Bounds | K::Initializer | K::Dimension | K::RangeType | K::Action | K::Arguments,
            _,
        )
        | (K::Guard | K::Invariant | K::Update | K::If | K::While | K::Return, _) => values(&parent),
        (kind, _) if kind.is_expression() => values(&parent),
        _ => Vec::new(),
    })
}

fn values(node: &SyntaxNode) -> Vec<Wanted> {
    let fixed = || Wanted::Names(&[NameKind::Parameter, NameKind::Constant]);
    let all = || {
        let words = Wanted::Keywords(&["true", "false", "forall", "exists", "sum"]);
        let is_asked = node.ancestors().any(|it| it.kind() == K::Assertion);
        let predeclared = Wanted::Keywords(if is_asked { &["deadlock", "timelock", "time"] } else { &[] });
        vec![Wanted::Values, Wanted::BuiltInFunctions, words, predeclared]
    };
    let decided = node.ancestors().find_map(|node| {
        let outer = node.parent()?.kind();
        Some(match node.kind() {
            K::RangeType if outer == K::For => all(),
            K::Variable if outer == K::Body => all(),
            K::Variable | K::Constant => vec![fixed(), Wanted::Keywords(&["true", "false"])],
            K::Int | K::RangeType | K::Dimension | K::Participant | K::Event | K::Alphabet => vec![fixed()],
            K::Operation => vec![Wanted::Globals],
            K::Instance => vec![Wanted::Values, Wanted::Names(&[NameKind::Action])],
            _ => return None,
        })
    });
    decided.unwrap_or_else(all)
}

/// The keywords that may continue the item and, where one may start, what the next item starts with.
fn optional_after(token: &SyntaxToken, around: &[SyntaxNode], on_new_line: bool) -> Vec<Wanted> {
    let ends = |node: &SyntaxNode| node.text_range().end() == token.text_range().end();
    let in_statement = around.iter().any(|node| node.kind() == K::Body);
    let continuation = around.iter().find_map(|node| {
        Some::<&[&str]>(match node.kind() {
            K::Error | K::Updates | K::Bounds | K::Initializer | K::Block | K::Body | K::RecordType => &[],
            K::UppaalQuery => &[],
            K::Resets if !in_statement => &["do"],
            K::Guard if node.parent()?.kind() == K::Stop => &[],
            K::Guard => &["reset", "do"],
            K::Actions => &["when", "reset", "do"],
            K::Binders if node.parent()?.kind() == K::Stop => &["when"],
            K::Binders => &["on"],
            K::Edge => &["on", "for"],
            K::Stops => &["when", "for"],
            K::Invariant => &["stop"],
            K::Locations => &["invariant", "stop"],
            K::Int => &["in"],
            K::For if token.parent().as_ref() == Some(node) => &["in"],
            K::Assertion => next_words(node.children().find(ends)?)?,
            _ => return None,
        })
    });
    let mut wanted = Vec::from_iter(continuation.map(Wanted::Keywords));
    let closed = token.parent().filter(|_| token.kind() == K::CloseBrace);
    let condition =
        closed.and_then(|body| body.prev_sibling()).filter(|before| before.kind().is_expression());
    if condition.and_then(|it| it.parent()).is_some_and(|statement| statement.kind() == K::If) {
        wanted.push(Wanted::Keywords(&["else"]));
    }
    if on_new_line || matches!(token.kind(), K::OpenBrace | K::CloseBrace | K::Semicolon) {
        wanted.extend(item_starts(around));
    }
    wanted
}

/// The keywords that can follow this part of an assertion or a measure.
fn next_words(part: SyntaxNode) -> Option<&'static [&'static str]> {
    let mut before = part.siblings_with_tokens(rowan::Direction::Prev).filter_map(|it| it.into_token());
    let keyword = before.find(|it| it.kind() == K::Keyword)?;
    Some(match keyword.text() {
        "assert" => VERBS,
        "measure" => &["max", "min", "delay from"],
        "after" => &["eventually"],
        "eventually" => &["within", DIVERGENCE],
        "within" | "sustains" => &[DIVERGENCE],
        "max" | "min" => &["when"],
        "from" => &["to"],
        _ => return None,
    })
}

fn item_starts(around: &[SyntaxNode]) -> Vec<Wanted> {
    let mut blocks = around.iter().filter(|it| matches!(it.kind(), K::Block | K::Body | K::RecordType));
    let block = blocks.next();
    let snippets = Wanted::ItemIn(block.cloned());
    match (block.map(SyntaxNode::kind), blocks.next()) {
        (None, _) => vec![snippets, Wanted::Keywords(FILE_ITEMS)],
        (Some(K::RecordType), _) => Vec::new(),
        (Some(K::Body), _) => vec![snippets, Wanted::Assignable, Wanted::Keywords(STATEMENTS)],
        (Some(_), outer) => {
            let network = if outer.is_none() { &["process", "sync"][..] } else { &[] };
            vec![
                snippets,
                LOCATIONS,
                Wanted::Keywords(LOCATION_WORDS),
                Wanted::Keywords(MEMBERS),
                Wanted::Keywords(network),
            ]
        }
    }
}
