//! What may be written at a place, judged by the token before it.

use irta_syntax::ast::{self, AstNode, Name};
use irta_syntax::line_breaks;
use irta_syntax::{SyntaxKind as K, SyntaxNode, SyntaxToken};
use rowan::{TextRange, TextSize};

const FILE_ITEMS: &[&str] = &["automaton", "timed automaton", "assert", "const", "import"];
const MEMBERS: &[&str] = &["clock", "stopwatch", "int", "alphabet"];
const LOCATION_WORDS: &[&str] = &["location", "initial", "accepting", "urgent", "committed"];
const VERBS: &[&str] = &["accepts", "rejects", "reaches", "avoids", "refines", "equals", "is"];

pub(super) enum Wanted {
    Keywords(&'static [&'static str]),
    Locations,
    Clocks,
    Stopwatches,
    Integers,
    Constants,
    /// Whatever an expression can name here.
    Values,
    Actions,
    Processes,
    Automata,
    MembersOf(Name),
    ActionsOf(Name),
}

pub(super) struct Context {
    /// The word that is being typed, which a completion replaces.
    pub(super) word: TextRange,
    pub(super) wanted: Vec<Wanted>,
    /// An offset inside the automaton or assertion that the place belongs to.
    pub(super) item: Option<TextSize>,
    pub(super) process: Option<Name>,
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
        return Some(Context { word, wanted: vec![Wanted::Keywords(FILE_ITEMS)], item: None, process: None });
    };
    let closed = if previous.kind() == K::CloseBrace { 2 } else { 0 };
    let around: Vec<SyntaxNode> = previous.parent_ancestors().skip(closed).collect();
    let on_new_line = line_breaks(&text[TextRange::new(previous.text_range().end(), word.start())]) > 0;
    let wanted = required_after(&previous).unwrap_or_else(|| optional_after(&previous, &around, on_new_line));
    let item = around.iter().find(|node| matches!(node.kind(), K::Automaton | K::Assertion));
    let process = around.iter().cloned().find_map(ast::Process::cast).and_then(|process| process.name());
    Some(Context {
        word,
        wanted,
        item: item.map(|item| item.text_range().start() + TextSize::new(1)),
        process,
    })
}

/// What must follow a token that cannot end an item.
fn required_after(token: &SyntaxToken) -> Option<Vec<Wanted>> {
    let parent = token.parent()?;
    let qualifier = || parent.first_token().and_then(Name::cast);
    let operand = || vec![Wanted::Automata, Wanted::Keywords(&["union", "intersect", "complement", "hide"])];
    let is_constant = || parent.ancestors().any(|node| matches!(node.kind(), K::Int | K::Constant));
    let ends_something = match token.kind() {
        K::Keyword => matches!(token.text(), "empty" | "universal" | "deterministic"),
        K::Name | K::Tau | K::True | K::False | K::Number | K::String | K::Question => true,
        K::CloseParen | K::CloseBracket | K::OpenBrace | K::CloseBrace | K::Semicolon => true,
        _ => parent.kind() == K::Error,
    };
    if ends_something {
        return None;
    }
    Some(match (parent.kind(), token.text()) {
        (K::Edge, _) => vec![Wanted::Locations],
        (K::Actions, _) => vec![Wanted::Actions, Wanted::Keywords(&["tau"])],
        (K::Alphabet | K::Word, _) => vec![Wanted::Actions],
        (K::Resets, _) => vec![Wanted::Clocks, Wanted::Stopwatches],
        (K::Stops, _) => vec![Wanted::Stopwatches],
        (K::Updates, _) => vec![Wanted::Integers],
        (K::Sync, ":" | ",") => vec![Wanted::Processes],
        (K::Participant, _) => vec![Wanted::ActionsOf(qualifier()?)],
        (K::Reference, ".") => vec![Wanted::MembersOf(qualifier()?)],
        (K::Locations | K::Sync, "urgent") => {
            vec![Wanted::Keywords(LOCATION_WORDS), Wanted::Keywords(&["sync"])]
        }
        (K::Locations, "initial" | "accepting" | "committed") => vec![Wanted::Keywords(LOCATION_WORDS)],
        (K::Automaton, "timed") => vec![Wanted::Keywords(&["automaton"])],
        (K::Assertion, "is") => vec![Wanted::Keywords(&["empty", "universal", "deterministic"])],
        (K::Operation, ",") if parent.first_token()?.text() == "hide" => vec![Wanted::Actions],
        (K::Operation, "(" | ",") | (K::Automaton, "=") | (K::Assertion, "assert" | "refines" | "equals") => {
            operand()
        }
        (K::Constant, "=") | (K::Length | K::Bounds | K::Initializer, _) => vec![Wanted::Constants],
        (K::Chain | K::Unary | K::Parenthesized | K::Reference, _) if is_constant() => {
            vec![Wanted::Constants]
        }
        (K::Chain | K::Unary | K::Parenthesized | K::Reference | K::Guard | K::Invariant | K::Update, _)
        | (K::Assertion, "reaches" | "avoids") => vec![Wanted::Values, Wanted::Keywords(&["true", "false"])],
        _ => Vec::new(),
    })
}

/// The keywords that may continue the item and, where one may start, those of the next item.
fn optional_after(token: &SyntaxToken, around: &[SyntaxNode], on_new_line: bool) -> Vec<Wanted> {
    let ends = |node: &SyntaxNode| node.text_range().end() == token.text_range().end();
    let continuation = around.iter().find_map(|node| {
        Some::<&[&str]>(match node.kind() {
            K::Error | K::Updates | K::Stops | K::Bounds | K::Initializer | K::Block => &[],
            K::Resets => &["do"],
            K::Guard => &["reset", "do"],
            K::Actions => &["when", "reset", "do"],
            K::Edge => &["on"],
            K::Invariant => &["stop"],
            K::Locations => &["invariant", "stop"],
            K::Int => &["in"],
            K::Assertion if node.first_child().is_some_and(|subject| ends(&subject)) => VERBS,
            _ => return None,
        })
    });
    let mut wanted = Vec::from_iter(continuation.map(Wanted::Keywords));
    if on_new_line || matches!(token.kind(), K::OpenBrace | K::CloseBrace | K::Semicolon) {
        let blocks = around.iter().filter(|node| node.kind() == K::Block).count();
        wanted.extend(match blocks {
            0 => vec![Wanted::Keywords(FILE_ITEMS)],
            _ => vec![Wanted::Locations, Wanted::Keywords(LOCATION_WORDS), Wanted::Keywords(MEMBERS)],
        });
        wanted.extend((blocks == 1).then_some(Wanted::Keywords(&["process", "sync"])));
    }
    wanted
}
