//! The statements of a `do` attribute.

use irta_program::tree::Line;

use crate::import::report::{Result, span};
use crate::import::syntax::ast::{Base, Block, Declaration, Declarators, Statement, Type};
use crate::import::syntax::tokens::Parser;

/// Statements up to the end of the text, an `else` or an `end`.
pub(super) fn sequence(parser: &mut Parser) -> Result<Block> {
    let mut statements = Vec::new();
    while !matches!(parser.peek(), "" | "else" | "end") {
        let at = parser.at();
        if !parser.eat("nop") {
            statements.push(Line::new(parser.nested(statement)?, span(at)));
        }
        if !parser.eat(";") {
            break;
        }
    }
    Ok(statements)
}

fn statement(parser: &mut Parser) -> Result<Statement> {
    let at = parser.at();
    let block = if parser.eat("if") {
        let branch = (parser.closed_by("then")?, sequence(parser)?);
        Statement::If(vec![branch], if parser.eat("else") { sequence(parser)? } else { Vec::new() })
    } else if parser.eat("while") {
        let condition = Some(parser.closed_by("do")?);
        Statement::For { start: None, condition, step: None, body: sequence(parser)?, at }
    } else if parser.eat("local") {
        let mut local = parser.declarator()?;
        local.initial = parser.eat("=").then(|| parser.expression()).transpose()?;
        let list = Declarators { written: Type::plain(at, Base::Wide), names: vec![local] };
        return Ok(Statement::Declaration(Declaration::Variables(list)));
    } else {
        return Ok(Statement::Expression(parser.expression()?));
    };
    parser.expect("end")?;
    Ok(block)
}
