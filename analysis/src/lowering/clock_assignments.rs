//! `do x = 0` for a clock, as other tools write it, and the fix that moves it to `reset`.

use irta_program::{Problem, ProblemKind};
use irta_syntax::ast::{self, AstNode};
use irta_syntax::{SyntaxKind, SyntaxNode};
use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::translate::range;
use crate::{Code, Diagnostic, TextEdit};

/// Each fix restates the edge's clauses, so an edge with very many updates gets none.
const MAX_UPDATES_TO_FIX: usize = 64;

/// Takes the problems of this kind out of the list.
pub(super) fn diagnostics(automaton: &ast::Automaton, problems: &mut Vec<Problem>) -> Vec<Diagnostic> {
    let taken: Vec<Problem> = problems.extract_if(.., |it| it.kind == ProblemKind::ZeroedClock).collect();
    let zeroed: FxHashSet<TextRange> = taken.iter().map(|problem| range(problem.span)).collect();
    let diagnostic = |problem: Problem| {
        let written = automaton.syntax().covering_element(range(problem.span));
        let update = written.ancestors().find_map(ast::Update::cast);
        // For `x := 0` this takes the place of the parser's error, which could not know that `x` is a clock.
        let assign = update.as_ref().and_then(ast::Update::assign).map(|assign| assign.text_range());
        let diagnostic =
            Diagnostic::new(Code::Syntax, assign.unwrap_or(range(problem.span)), problem.message);
        match written.ancestors().find_map(ast::Edge::cast).and_then(|edge| as_resets(&edge, &zeroed)) {
            Some(edit) => diagnostic.with_fix("Use `reset`", vec![edit]),
            None => diagnostic,
        }
    };
    taken.into_iter().map(diagnostic).collect()
}

/// Moves the `zeroed` updates of the edge into its `reset` clause.
fn as_resets(edge: &ast::Edge, zeroed: &FxHashSet<TextRange>) -> Option<TextEdit> {
    let written = edge.updates()?;
    let updates: Vec<SyntaxNode> = written.syntax().children().take(MAX_UPDATES_TO_FIX + 1).collect();
    if updates.len() > MAX_UPDATES_TO_FIX {
        return None;
    }
    let clause = edge.resets().filter(|clause| clause.range().end() <= written.range().start());
    let mut resets: Vec<String> = clause.iter().map(|clause| clause.syntax().to_string()).collect();
    let mut kept = Vec::new();
    for update in updates {
        let (target, value) = (update.first_child(), update.children().nth(1));
        let is_plain = update.children_with_tokens().any(|part| part.kind() == SyntaxKind::Assign);
        match target.zip(value).filter(|_| is_plain) {
            Some((clock, _)) if zeroed.contains(&update.text_range()) => {
                // An earlier update could change which clock an index selects.
                let has_index =
                    clock.descendants_with_tokens().any(|it| it.kind() == SyntaxKind::OpenBracket);
                (kept.is_empty() || !has_index).then_some(())?;
                resets.push(if resets.is_empty() { format!("reset {clock}") } else { clock.to_string() });
            }
            Some((target, value)) => kept.push(format!("{target} = {value}")),
            None => kept.push(update.to_string()),
        }
    }
    let rest = if kept.is_empty() { String::new() } else { format!(" do {}", kept.join(", ")) };
    let range = clause.map_or(written.range(), |clause| clause.range().cover(written.range()));
    Some(TextEdit::replace(range, resets.join(", ") + &rest))
}
