//! Signature help, within the arguments of a function, a template or an automaton.

use std::ops::Range;
use std::path::Path;

use irta_program::DeclarationKind;
use irta_syntax::ast::{self, AstNode, Heading};
use irta_syntax::{SyntaxKind as K, SyntaxNode, SyntaxToken};
use rowan::TextSize;

use super::surroundings::{Surroundings, item_among};
use crate::inputs::db::{Db, File, parse};
use crate::inputs::items::automata;
use crate::lowering::symbol::Symbol;
use crate::{Analysis, Cancellable};

/// Each with its parameters and what it gives.
pub(super) const BUILT_IN_FUNCTIONS: [(&str, &[&str], &str); 3] = [
    ("min", &["a: int", "b: int"], "The smaller of two numbers."),
    ("max", &["a: int", "b: int"], "The greater of two numbers."),
    ("abs", &["a: int"], "A number without its sign."),
];

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// As in `push(id: Id): bool`.
    pub label: String,
    /// The bytes of the label that each parameter takes.
    pub parameters: Vec<Range<usize>>,
    /// The argument at the cursor, which may be one too many.
    pub active: usize,
    /// Plain text.
    pub documentation: Option<String>,
}

impl Analysis {
    #[doc(hidden)]
    pub fn signature(&self, path: &Path, offset: TextSize) -> Cancellable<Option<Signature>> {
        self.with_file(path, |db, file| signature(db, file, offset))
    }
}

fn signature(db: &Db, file: File, offset: TextSize) -> Option<Signature> {
    let tree = parse(db, file).tree();
    let offset = offset.min(tree.range().end());
    let previous = last_code(tree.syntax().token_at_offset(offset).left_biased())?;
    let is_open =
        |node: &SyntaxNode| previous.kind() != K::CloseParen || previous.parent().as_ref() != Some(node);
    let arguments = previous.parent_ancestors().find(|node| node.kind() == K::Arguments && is_open(node))?;
    let callee = ast::Name::cast(last_code(arguments.first_token()?.prev_token())?)?;
    let commas = arguments.children_with_tokens().filter(|part| part.kind() == K::Comma);
    let active = commas.take_while(|comma| comma.text_range().end() <= offset).count();

    if arguments.parent()?.kind() == K::Operation {
        let &automaton = automata(db, file).get(callee.text())?;
        let heading = Heading::cast(automaton.syntax(db).syntax().clone())?;
        let documentation = Symbol::Automaton(automaton).documentation(db);
        return Some(Signature {
            active,
            documentation,
            ..Signature::new(callee.text(), heading.parameters(), None)
        });
    }
    let item = item_among(arguments.ancestors());
    let surroundings = Surroundings::new(db, file, item.as_ref(), callee.range().end());
    let find = |kind| surroundings.find(callee.text(), |other| other == kind);
    let (function, process) = (find(DeclarationKind::Function), find(DeclarationKind::Process));
    let declaration =
        if arguments.parent()?.kind() == K::Call { function.or(process) } else { process.or(function) };
    Some(match declaration {
        Some(declaration) => {
            let node = surroundings.syntax_of(declaration)?;
            let heading = Heading::cast(node.clone())?;
            let documentation = ast::documentation(&node);
            Signature {
                active,
                documentation,
                ..Signature::new(callee.text(), heading.parameters(), heading.result())
            }
        }
        None => {
            let &(name, parameters, text) =
                BUILT_IN_FUNCTIONS.iter().find(|(name, ..)| *name == callee.text())?;
            let parameters = parameters.iter().map(|&parameter| parameter.to_owned());
            Signature {
                active,
                documentation: Some(text.to_owned()),
                ..Signature::new(name, parameters, Some("int".to_owned()))
            }
        }
    })
}

/// The token, or the last one before it that is neither whitespace nor a comment.
fn last_code(token: Option<SyntaxToken>) -> Option<SyntaxToken> {
    std::iter::successors(token, SyntaxToken::prev_token).find(|token| !token.kind().is_trivia())
}

impl Signature {
    fn new(name: &str, parameters: impl Iterator<Item = String>, result: Option<String>) -> Signature {
        let (mut label, mut ranges) = (format!("{name}("), Vec::new());
        for parameter in parameters {
            label += if ranges.is_empty() { "" } else { ", " };
            ranges.push(label.len()..label.len() + parameter.len());
            label += &parameter;
        }
        label += &result.map_or(")".to_owned(), |result| format!("): {result}"));
        Signature { label, parameters: ranges, active: 0, documentation: None }
    }
}

/// The heading after the name, as in `(id: Id): bool`. `None` for a process or an automaton without parameters.
pub(super) fn after_name(declaration: SyntaxNode) -> Option<String> {
    let heading = Heading::cast(declaration)?;
    let signature = Signature::new("", heading.parameters(), heading.result());
    (heading.syntax().kind() == K::Function || !signature.parameters.is_empty()).then_some(signature.label)
}
