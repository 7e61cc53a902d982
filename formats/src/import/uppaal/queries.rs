//! Symbolic queries become assertions and measures. Any other stays as a comment that says why.

use irta_program::tree::{Assertion, Expr, Extremum, Runs};

use super::xml::Snippet;
use crate::formula::Formula;
use crate::import::draft::Question;
use crate::import::report::{Result, refuse};
use crate::import::syntax::ast::{Kind, Node};
use crate::import::syntax::plain_lines;
use crate::import::syntax::tokens::Parser;
use crate::import::translate::build::negated;
use crate::import::translate::{Needs, Translator};

/// Each repeats the condition of its query.
const MAX_QUANTITIES: usize = 256;

/// Each formula has its comment.
pub(super) fn questions(
    formulas: &[(Snippet, String)],
    translator: &mut Translator,
) -> (Vec<Question>, Needs) {
    translator.in_query = true;
    let asked = translator.apart(|translator| {
        formulas.iter().flat_map(|(formula, comment)| questions_of(formula, comment, translator)).collect()
    });
    translator.in_query = false;
    asked
}

/// One question, or one for each quantity that a `sup` or `inf` lists.
fn questions_of(formula: &Snippet, comment: &str, translator: &mut Translator) -> Vec<Question> {
    let (bare, remarks) = split_comments(formula);
    let text = bare.one_line();
    let mut comments = std::iter::once(comment).chain(remarks).flat_map(plain_lines).collect();
    let mut at = formula.start();
    let parsed = formula.parse(translator.notes, &mut Vec::new(), |parser| {
        at = parser.at();
        formulas(parser)
    });
    let formulas = match parsed {
        Ok(Some(formulas)) => formulas,
        blank_or_refused => {
            let assertion = blank_or_refused.map(|_| Assertion::Comment);
            return vec![Question { at, text, comments, assertion }];
        }
    };
    let texts = if formulas.len() > 1 { with_each_quantity(&text) } else { Vec::new() };
    let question = |(index, formula)| Question {
        at,
        text: texts.get(index).unwrap_or(&text).clone(),
        comments: std::mem::take(&mut comments),
        assertion: assertion(formula, translator),
    };
    formulas.iter().enumerate().map(question).collect()
}

fn formulas(parser: &mut Parser) -> Result<Vec<Formula<Node>>> {
    let (at, leads_to) = (parser.at(), parser.join_leads_to());
    let quantified: fn(Node) -> Formula<Node> = match [0, 1, 2].map(|ahead| parser.look(ahead)) {
        ["E", "<", ">"] => Formula::Reaches,
        ["A", "[", "]"] => Formula::Always,
        ["A", "<", ">"] => Formula::Eventually,
        ["E", "[", "]"] => Formula::Sustains,
        ["sup", "{" | ":", _] => return bounds(Extremum::Max, parser),
        ["inf", "{" | ":", _] => return bounds(Extremum::Min, parser),
        _ if leads_to => return Ok(vec![Formula::LeadsTo(parser.closed_by("-->")?, parser.expression()?)]),
        _ => refuse!(at, "only `E<>`, `A[]`, `A<>`, `E[]`, `-->`, `sup` and `inf` queries can be asked"),
    };
    if leads_to {
        refuse!(at, "`-->` (leads to) takes no `A[]`, `E<>`, `A<>` or `E[]` before it");
    }
    parser.rewind(parser.position() + 3);
    Ok(vec![quantified(parser.expression()?)])
}

fn bounds(extremum: Extremum, parser: &mut Parser) -> Result<Vec<Formula<Node>>> {
    parser.take();
    let condition = parser.eat("{").then(|| parser.closed_by("}")).transpose()?;
    parser.expect(":")?;
    let quantities = parser.list(Parser::expression)?;
    if let Some(excess) = quantities.get(MAX_QUANTITIES) {
        refuse!(excess.at, "a query can list at most {MAX_QUANTITIES} expressions");
    }
    let bound = |quantity| Formula::Bound { extremum, condition: condition.clone(), quantity };
    Ok(quantities.into_iter().map(bound).collect())
}

/// `sup{p}: a` and `sup{p}: b` for `sup{p}: a, b`.
fn with_each_quantity(text: &str) -> Vec<String> {
    let mut depth = 0;
    let mut is_outermost = move |character, wanted| {
        depth +=
            i32::from(matches!(character, '(' | '[' | '{')) - i32::from(matches!(character, ')' | ']' | '}'));
        depth == 0 && character == wanted
    };
    let (head, list) = text.split_once(|character| is_outermost(character, ':')).unwrap_or_default();
    list.split(|character| is_outermost(character, ',')).map(|it| format!("{head}: {}", it.trim())).collect()
}

fn assertion(formula: &Formula<Node>, translator: &mut Translator) -> Result<Assertion> {
    let mut part = |node| translated(node, translator);
    let eventually =
        |trigger, goal| Assertion::Eventually { trigger, goal, within: None, runs: Runs::Maximal };
    Ok(match formula {
        Formula::Reaches(condition) => Assertion::Reaches(part(condition)?),
        Formula::Always(condition) => Assertion::Avoids(negated(part(condition)?)),
        Formula::Eventually(goal) => eventually(None, part(goal)?),
        Formula::Sustains(condition) => Assertion::Sustains(part(condition)?, Runs::Maximal),
        Formula::LeadsTo(trigger, goal) => eventually(Some(part(trigger)?), part(goal)?),
        Formula::Bound { extremum, condition, quantity } => Assertion::Bound {
            extremum: *extremum,
            condition: condition.as_ref().map(&mut part).transpose()?,
            quantity: part(quantity)?,
        },
    })
}

fn translated(part: &Node, translator: &mut Translator) -> Result<Expr> {
    let (value, needs) = translator.apart(|translator| translator.pure(part));
    if let Some(obstacle) = translator.first_obstacle(&needs) {
        // One in a declaration may be in another file than the query.
        let at = if needs.obstacles.is_empty() { part.at } else { obstacle.at };
        refuse!(at, "{}", obstacle.message);
    }
    let is_deadlock = |kind: &Kind| matches!(kind, Kind::Name(name) if name == "deadlock");
    if translator.scopes.get("deadlock").is_some() && part.any(&is_deadlock) {
        translator.notes.add(part.at, "`deadlock` is read as the model's own name, not as UPPAAL's keyword");
    }
    translator.needs.symbols.extend(needs.symbols);
    translator.asked.then(&value.effects);
    Ok(value.expr)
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
