//! The grammar of the bodies of functions.

use super::syntax::data;
use crate::import::report::{Result, refuse};
use crate::import::syntax::ast::{Block, Declaration, Node, Statement};
use crate::import::syntax::tokens::{Parser, is_name};

fn comment() -> Statement {
    Statement::Declaration(Declaration::Comment)
}

/// `{ statements }`
pub(super) fn block(parser: &mut Parser) -> Result<Block> {
    parser.expect("{")?;
    let mut lines = Vec::new();
    while !matches!(parser.peek(), "}" | "") {
        parser.line(&mut lines, comment, |parser| parser.nested(statement))?;
    }
    parser.last_comments(&mut lines, comment);
    parser.expect("}")?;
    Ok(lines)
}

/// What a branch or a loop does.
fn body(parser: &mut Parser) -> Result<Block> {
    if parser.peek() == "{" {
        return block(parser);
    }
    let mut lines = Vec::new();
    parser.line(&mut lines, comment, |parser| parser.nested(statement))?;
    Ok(lines)
}

fn statement(parser: &mut Parser) -> Result<Statement> {
    let at = parser.at();
    let statement = match (parser.peek(), parser.look(1)) {
        ("{", _) => return block(parser).map(Statement::Block),
        ("if", _) => return branches(parser),
        ("for", _) => return for_loop(parser),
        ("while", _) => {
            let condition = Some(test(parser, "while")?);
            return Ok(Statement::For { start: None, condition, step: None, body: body(parser)?, at });
        }
        (";", _) => comment(),
        (word @ ("break" | "continue"), ";") | (word @ "switch", "(") => {
            refuse!(parser.at(), "`{word}` is not supported")
        }
        _ if parser.eat("do") => Statement::DoWhile(body(parser)?, test(parser, "while")?),
        _ if parser.eat("return") => return optional(parser, ";").map(|value| Statement::Return(value, at)),
        _ if parser.eat("assert") => Statement::Assert(parser.expression()?),
        _ if starts_declaration(parser) => Statement::Declaration(data(parser)?),
        _ => Statement::Expression(parser.sequence()?),
    };
    parser.expect(";")?;
    Ok(statement)
}

fn starts_declaration(parser: &Parser) -> bool {
    let is_plain = |word| is_name(word) && !matches!(word, "not" | "and" | "or" | "xor" | "imply" | "spawn");
    matches!(parser.peek(), "int" | "scalar" | "struct")
        || is_plain(parser.peek()) && is_plain(parser.look(1))
}

/// `keyword (condition)`
fn test(parser: &mut Parser, keyword: &str) -> Result<Node> {
    parser.expect(keyword)?;
    parser.expect("(")?;
    let condition = parser.sequence()?;
    parser.expect(")").map(|()| condition)
}

fn optional(parser: &mut Parser, closer: &str) -> Result<Option<Node>> {
    let node = (parser.peek() != closer).then(|| parser.sequence()).transpose()?;
    parser.expect(closer).map(|()| node)
}

fn branches(parser: &mut Parser) -> Result<Statement> {
    let mut branches = Vec::new();
    loop {
        branches.push((test(parser, "if")?, body(parser)?));
        if !parser.eat("else") {
            return Ok(Statement::If(branches, Vec::new()));
        }
        if parser.peek() != "if" {
            return Ok(Statement::If(branches, body(parser)?));
        }
    }
}

fn for_loop(parser: &mut Parser) -> Result<Statement> {
    let at = parser.at();
    parser.take();
    parser.expect("(")?;
    if parser.look(1) == ":" {
        let binder = parser.binder()?;
        parser.expect(")")?;
        return Ok(Statement::ForEach(binder, body(parser)?));
    }
    let (start, condition, step) = (optional(parser, ";")?, optional(parser, ";")?, optional(parser, ")")?);
    Ok(Statement::For { start, condition, step, body: body(parser)?, at })
}
