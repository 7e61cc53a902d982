//! `E<>` and `A[]` queries become assertions. Any other stays as a comment that says why.

use irta_program::tree::Assertion;

use super::xml::Snippet;
use crate::import::draft::Question;
use crate::import::report::{Result, refuse};
use crate::import::syntax::ast::Node;
use crate::import::syntax::plain_lines;
use crate::import::syntax::tokens::Parser;
use crate::import::translate::build::negated;
use crate::import::translate::{Needs, Translator};

/// Each formula has its comment.
pub(super) fn questions(
    formulas: &[(Snippet, String)],
    translator: &mut Translator,
) -> (Vec<Question>, Needs) {
    translator.apart(|translator| {
        formulas.iter().map(|(formula, comment)| question(formula, comment, translator)).collect()
    })
}

fn question(formula: &Snippet, comment: &str, translator: &mut Translator) -> Question {
    let (bare, remarks) = split_comments(formula);
    let text = bare.one_line();
    let comments = std::iter::once(comment).chain(remarks).flat_map(plain_lines).collect();
    let mut at = formula.start();
    let parsed = formula.parse(translator.notes, &mut Vec::new(), |parser| {
        at = parser.at();
        let reaches = quantifier(parser)?;
        // Its tokens would pass for a decrement and a comparison.
        if text.contains("-->") {
            refuse!(at, "`-->` (leads to) cannot be asked, and takes no `A[]` or `E<>` before it");
        }
        Ok((reaches, parser.expression()?))
    });
    let assertion = parsed.and_then(|parsed| match parsed {
        Some((reaches, condition)) => assertion(reaches, &condition, translator),
        None => Ok(Assertion::Comment),
    });
    Question { at, text, comments, assertion }
}

fn assertion(reaches: bool, condition: &Node, translator: &mut Translator) -> Result<Assertion> {
    let (value, needs) = translator.apart(|translator| translator.pure(condition));
    if let Some(obstacle) = translator.first_obstacle(&needs) {
        // One in a declaration may be in another file than the query.
        let at = if needs.obstacles.is_empty() { condition.at } else { obstacle.at };
        refuse!(at, "{}", obstacle.message);
    }
    translator.needs.symbols.extend(needs.symbols);
    translator.asked.then(&value.effects);
    Ok(if reaches { Assertion::Reaches(value.expr) } else { Assertion::Avoids(negated(value.expr)) })
}

/// The formula without its comments, which on one line would hide what follows them, and those comments.
fn split_comments(formula: &Snippet) -> (Snippet, Vec<&str>) {
    let (mut bare, mut comments, mut rest) = (Snippet::empty(), Vec::new(), formula.text.as_str());
    let at = formula.start();
    let mut keep = |text: &str| text.chars().chain([' ']).for_each(|character| bare.push(character, at));
    while let Some(start) =
        rest.match_indices('/').map(|(at, _)| at).find(|at| rest[at + 1..].starts_with(['/', '*']))
    {
        let (end, opened) = (if rest[start..].starts_with("//") { "\n" } else { "*/" }, &rest[start + 2..]);
        let (comment, after) = opened.split_once(end).unwrap_or((opened, ""));
        keep(&rest[..start]);
        comments.push(comment.trim());
        rest = after;
    }
    keep(rest);
    (bare, comments)
}

/// Whether the query asks for reachability, not for an invariant.
fn quantifier(parser: &mut Parser) -> Result<bool> {
    let at = parser.at();
    match [parser.take(), parser.take(), parser.take()] {
        ["E", "<", ">"] => Ok(true),
        ["A", "[", "]"] => Ok(false),
        _ => refuse!(at, "only `E<>` and `A[]` queries become assertions"),
    }
}
