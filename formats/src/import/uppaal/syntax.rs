//! The grammar of declarations, parameters, labels and the system definition, with the forms of UPPAAL 3.

use irta_program::tree::{Direction, Line};

use super::document::{Instance, Part};
use super::statements::block;
use crate::import::report::{Refusal, Result, refuse};
use crate::import::syntax::ast::{Base, Binder, Declaration, Declarators, Function, Node, Parameter, Type};
use crate::import::syntax::tokens::{Parser, is_name};

pub(super) fn comment() -> Part {
    Part::Declaration(Declaration::Comment)
}

pub(super) fn parts(parser: &mut Parser) -> Result<Vec<Line<Part>>> {
    let mut found = Vec::new();
    while !parser.is_done() {
        parser.line(&mut found, comment, part_or_obstacle)?;
    }
    parser.last_comments(&mut found, comment);
    Ok(found)
}

/// A refused declaration is noted and passed over.
pub(super) fn part_or_obstacle(parser: &mut Parser) -> Result<Part> {
    let start = parser.position();
    Ok(parser.notes.defer(part(parser)).unwrap_or_else(|| {
        parser.rewind(start);
        skip_declaration(parser);
        Part::Unreadable
    }))
}

/// It ends with a `;`, or with the braces of a body.
fn skip_declaration(parser: &mut Parser) {
    loop {
        let token = parser.take();
        if matches!(token, ";" | "") || parser.peek() == "{" && parser.skip_braces() && token == ")" {
            return;
        }
    }
}

fn part(parser: &mut Parser) -> Result<Part> {
    let at = parser.at();
    let found = match (parser.peek(), parser.look(1)) {
        (";", _) => comment(),
        ("chan", "priority") => {
            parser.notes.add_obstacle(at, "channel priorities are not supported");
            skip_declaration(parser);
            return Ok(comment());
        }
        ("process", _) => refuse!(at, "`process` is not supported here"),
        ("dynamic", name) if is_name(name) && parser.look(2) == "(" => {
            skip_declaration(parser);
            return Ok(comment());
        }
        ("import", _) => return Ok(external_functions(parser)),
        (word @ ("progress" | "gantt" | "before_update" | "after_update"), "{") => {
            match word.ends_with("update") {
                true => parser.notes.add_obstacle(at, format!("`{word}` is not supported")),
                false => parser
                    .notes
                    .add(at, format!("`{word}` is left out; it does not change what the model does")),
            }
            parser.skip_braces();
            return Ok(comment());
        }
        ("system", _) => system_line(parser)?,
        ("typedef", _) => Part::Declaration(data(parser)?),
        (_, "=" | ":=" | "(") => instance(parser)?,
        _ if is_bare_const(parser) => Part::Declaration(bare_constants(parser)?),
        _ => {
            let written = parser.written_type()?;
            if parser.look(1) == "(" {
                return function(parser, written).map(Part::Declaration);
            }
            Part::Declaration(variables(parser, written, false)?)
        }
    };
    parser.expect(";")?;
    Ok(found)
}

/// Types or variables, up to the `;`.
pub(super) fn data(parser: &mut Parser) -> Result<Declaration> {
    let is_typedef = parser.eat("typedef");
    let written = parser.written_type()?;
    if is_typedef {
        return Ok(Declaration::Typedef(Declarators { written, names: parser.list(Parser::declarator)? }));
    }
    variables(parser, written, false)
}

fn variables(parser: &mut Parser, written: Type, is_legacy: bool) -> Result<Declaration> {
    let names = parser.list(|parser| {
        let mut declarator = parser.declarator()?;
        if parser.eat("=") || parser.eat(":=") || is_legacy {
            declarator.initial = Some(parser.initialiser()?);
        }
        Ok(declarator)
    })?;
    Ok(Declaration::Variables(Declarators { written, names }))
}

/// A body that cannot be read is an obstacle only where the function is called.
fn function(parser: &mut Parser, result: Type) -> Result<Declaration> {
    let (name, at) = placed_name(parser)?;
    let parameters = parameter_list(parser)?;
    let (start, has_body) = (parser.position(), parser.peek() == "{");
    match block(parser) {
        Ok(body) => Ok(Declaration::Function(Function { result, name, parameters, body, at })),
        Err(refusal) => {
            parser.rewind(start);
            let is_closed = has_body && parser.skip_braces();
            if is_closed { Ok(Declaration::Refused(vec![(name, at)], refusal)) } else { Err(refusal) }
        }
    }
}

/// `import "library" { int f(); g = int h(); };`
fn external_functions(parser: &mut Parser) -> Part {
    let refusal = Refusal { at: parser.at(), message: "functions from an `import` are not supported".into() };
    let (mut names, mut is_in_braces) = (Vec::new(), false);
    while !parser.is_done() && (is_in_braces || !parser.eat(";")) {
        let (at, token) = (parser.at(), parser.take());
        is_in_braces = token == "{" || is_in_braces && token != "}";
        if is_name(token) && matches!(parser.peek(), "(" | "=") {
            names.push((token.to_owned(), at));
            while !matches!(parser.peek(), ";" | "") {
                parser.take();
            }
        }
    }
    Part::Declaration(Declaration::Refused(names, refusal))
}

fn system_line(parser: &mut Parser) -> Result<Part> {
    parser.take();
    let mut names = parser.list(placed_name)?;
    let priorities = (parser.peek() == "<").then(|| parser.at());
    while parser.eat("<") {
        names.extend(parser.list(placed_name)?);
    }
    Ok(Part::System { names, priorities })
}

pub(super) fn placed_name(parser: &mut Parser) -> Result<(String, usize)> {
    let at = parser.at();
    Ok((parser.name()?, at))
}

pub(super) fn synchronisation(parser: &mut Parser) -> Result<(Node, Direction)> {
    let channel = parser.postfixed()?;
    if parser.eat("!") {
        return Ok((channel, Direction::Send));
    }
    if matches!(parser.peek(), ";" | "") {
        refuse!(parser.at(), "a synchronisation without `!` or `?`, as in CSP, is not supported");
    }
    if parser.eat("?") { Ok((channel, Direction::Receive)) } else { parser.expected("`!` or `?`") }
}

/// Updates have commas between them, and so have the parts of a guard in UPPAAL 3.
pub(super) fn expressions(parser: &mut Parser) -> Result<Vec<Node>> {
    parser.list(Parser::expression)
}

pub(super) fn selections(parser: &mut Parser) -> Result<Vec<Binder>> {
    parser.list(Parser::binder)
}

fn instance(parser: &mut Parser) -> Result<Part> {
    let (name, at) = placed_name(parser)?;
    let parameters = parameter_list(parser)?;
    if !parser.eat(":=") {
        parser.expect("=")?;
    }
    let template = parser.name()?;
    parser.expect("(")?;
    Ok(Part::Instance(Instance { name, parameters, template, arguments: parser.arguments()?, at }))
}

/// UPPAAL 3 gives a constant no type: `const N 4;`, `const M T[1];` and `const T[2] {1, 2};`.
fn is_bare_const(parser: &Parser) -> bool {
    let is_type = matches!(parser.look(1), "int" | "bool" | "scalar" | "struct" | "double" | "string");
    let (mut ahead, mut depth) = (3, 0);
    while (depth > 0 || parser.look(ahead) == "[") && !matches!(parser.look(ahead), "" | ";") {
        depth += i32::from(parser.look(ahead) == "[") - i32::from(parser.look(ahead) == "]");
        ahead += 1;
    }
    let is_typed = is_name(parser.look(2)) && matches!(parser.look(ahead), "=" | ":=" | "(");
    parser.peek() == "const" && !is_type && !is_typed
}

fn bare_const(parser: &mut Parser) -> Type {
    let at = parser.at();
    parser.take();
    Type { constant: true, ..Type::plain(at, Base::Int) }
}

fn bare_constants(parser: &mut Parser) -> Result<Declaration> {
    let written = bare_const(parser);
    variables(parser, written, true)
}

/// The parameters in parentheses, if those come next.
pub(super) fn parameter_list(parser: &mut Parser) -> Result<Vec<Parameter>> {
    if !parser.eat("(") || parser.eat(")") {
        return Ok(Vec::new());
    }
    let found = parameters(parser)?;
    parser.expect(")").map(|()| found)
}

/// UPPAAL 3 writes `const id; int a, b`, and passes everything but a constant by reference.
pub(super) fn parameters(parser: &mut Parser) -> Result<Vec<Parameter>> {
    let mut found: Vec<Parameter> = Vec::new();
    let mut is_legacy = false;
    loop {
        // Whether a declared name stands so far ahead, where the later syntax has a type.
        let is_untyped = |ahead| match parser.look(ahead + 1) {
            "[" => !matches!(parser.look(ahead), "int" | "scalar"),
            next => matches!(next, "," | ";" | ")" | ""),
        };
        let written = match found.last() {
            Some(previous) if is_untyped(0) && !matches!(previous.written.base, Base::Struct(_)) => {
                is_legacy = true;
                previous.written.clone()
            }
            _ if parser.peek() == "const" && is_untyped(1) => {
                is_legacy = true;
                bare_const(parser)
            }
            _ => parser.written_type()?,
        };
        found.push(Parameter { written, by_reference: parser.eat("&"), declarator: parser.declarator()? });
        is_legacy |= parser.peek() == ";";
        if !parser.eat(",") && !parser.eat(";") {
            break;
        }
    }
    for parameter in &mut found {
        parameter.by_reference |= is_legacy && !parameter.written.constant;
    }
    Ok(found)
}
