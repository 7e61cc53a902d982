//! The grammar of declarations, parameters, labels and the system definition, with the forms of UPPAAL 3.

use crate::import::ast::{Base, Node, Type};
use crate::import::report::{Result, refuse};
use crate::import::tokens::{Parser, is_name};

pub(super) enum Declaration {
    Variable(Declarator, Option<Initial>),
    Typedef(Declarator),
    Instance(Instance),
    /// The names on the `system` line, each with its place.
    System(Vec<(String, usize)>),
}

/// A name with its type.
pub(super) struct Declarator {
    pub(super) written: Type,
    pub(super) name: String,
    pub(super) dimensions: Vec<Dimension>,
    pub(super) at: usize,
}

pub(super) enum Dimension {
    /// A size, or the name of a type.
    Size(Node),
    Type(Type),
}

pub(super) enum Initial {
    Value(Node),
    List(Vec<Initial>, usize),
}

pub(super) struct Parameter {
    pub(super) declarator: Declarator,
    pub(super) by_reference: bool,
}

/// `name(parameters) = template(arguments);`
pub(super) struct Instance {
    pub(super) name: String,
    pub(super) parameters: Vec<Parameter>,
    pub(super) template: String,
    pub(super) arguments: Vec<Node>,
    pub(super) at: usize,
}

impl Declarator {
    pub(super) fn mentions(&self, test: &impl Fn(&str) -> bool) -> bool {
        self.written.mentions(test)
            || self.dimensions.iter().any(|dimension| match dimension {
                Dimension::Size(size) => size.mentions(test),
                Dimension::Type(written) => written.mentions(test),
            })
    }
}

impl Initial {
    pub(super) fn mentions(&self, test: &impl Fn(&str) -> bool) -> bool {
        match self {
            Initial::Value(node) => node.mentions(test),
            Initial::List(items, _) => items.iter().any(|item| item.mentions(test)),
        }
    }
}

pub(super) fn declarations(parser: &mut Parser) -> Result<Vec<Declaration>> {
    let mut found = Vec::new();
    while !parser.is_done() {
        found.extend(declaration_or_obstacle(parser));
    }
    Ok(found)
}

/// What the next declaration declares. A refused one is noted and passed over.
pub(super) fn declaration_or_obstacle(parser: &mut Parser) -> Vec<Declaration> {
    let start = parser.position();
    parser.notes.defer(declaration(parser)).unwrap_or_else(|| {
        parser.rewind(start);
        skip_declaration(parser);
        Vec::new()
    })
}

/// It ends with a `;`, or with the braces of a body.
fn skip_declaration(parser: &mut Parser) {
    loop {
        let token = parser.take();
        let has_body = matches!(token, ")" | "before_update" | "after_update");
        if matches!(token, ";" | "") || parser.peek() == "{" && parser.skip_braces() && has_body {
            return;
        }
    }
}

fn declaration(parser: &mut Parser) -> Result<Vec<Declaration>> {
    let at = parser.at();
    let found = match (parser.peek(), parser.look(1)) {
        (";", _) => Vec::new(),
        ("chan", "priority") => refuse!(at, "channel priorities are not supported"),
        (word @ ("process" | "import" | "dynamic" | "before_update" | "after_update"), _) => {
            refuse!(at, "`{word}` is not supported")
        }
        (word @ ("progress" | "gantt"), "{") => {
            parser.notes.add(at, format!("`{word}` is left out; it does not change what the model does"));
            parser.skip_braces();
            return Ok(Vec::new());
        }
        ("system", _) => vec![system_line(parser)?],
        ("typedef", _) => {
            parser.take();
            let written = parser.written_type()?;
            parser.list(|parser| declarator(parser, &written).map(Declaration::Typedef))?
        }
        (_, "=" | ":=" | "(") => vec![instance(parser)?],
        _ => {
            let is_legacy = is_bare_const(parser);
            let written = if is_legacy { bare_const(parser) } else { parser.written_type()? };
            parser.list(|parser| variable(parser, &written, is_legacy))?
        }
    };
    parser.expect(";")?;
    Ok(found)
}

fn system_line(parser: &mut Parser) -> Result<Declaration> {
    parser.take();
    let mut names = parser.list(placed_name)?;
    if parser.peek() == "<" {
        parser.notes.add_obstacle(parser.at(), "process priorities are not supported");
    }
    while parser.eat("<") {
        names.extend(parser.list(placed_name)?);
    }
    Ok(Declaration::System(names))
}

pub(super) fn placed_name(parser: &mut Parser) -> Result<(String, usize)> {
    let at = parser.at();
    Ok((parser.name()?, at))
}

pub(super) fn synchronisation(parser: &mut Parser) -> Result<(Node, bool)> {
    let channel = parser.postfixed()?;
    let sends = parser.eat("!");
    if sends || parser.eat("?") { Ok((channel, sends)) } else { parser.expected("`!` or `?`") }
}

/// Updates have commas between them, and so have the parts of a guard in UPPAAL 3.
pub(super) fn expressions(parser: &mut Parser) -> Result<Vec<Node>> {
    parser.list(Parser::expression)
}

pub(super) fn selections(parser: &mut Parser) -> Result<Vec<(String, Type)>> {
    parser.list(Parser::binder)
}

fn instance(parser: &mut Parser) -> Result<Declaration> {
    let (at, name) = (parser.at(), parser.name()?);
    let mut own = Vec::new();
    if parser.eat("(") && !parser.eat(")") {
        own = parameters(parser)?;
        parser.expect(")")?;
    }
    if !parser.eat(":=") {
        parser.expect("=")?;
    }
    let template = parser.name()?;
    parser.expect("(")?;
    Ok(Declaration::Instance(Instance {
        name,
        parameters: own,
        template,
        arguments: parser.arguments()?,
        at,
    }))
}

/// UPPAAL 3 gives a constant no type: `const N 4;`, and `const id` for a parameter.
fn is_bare_const(parser: &Parser) -> bool {
    let is_type = matches!(parser.look(1), "int" | "bool" | "scalar" | "struct" | "double" | "string");
    let names_follow = is_name(parser.look(2)) && matches!(parser.look(3), "=" | ":=" | "[" | "(");
    parser.peek() == "const" && !is_type && !names_follow
}

fn bare_const(parser: &mut Parser) -> Type {
    let at = parser.at();
    parser.take();
    Type { at, constant: true, meta: false, urgent: false, broadcast: false, base: Base::Int }
}

fn variable(parser: &mut Parser, written: &Type, is_legacy: bool) -> Result<Declaration> {
    let declarator = declarator(parser, written)?;
    if parser.peek() == "(" && !is_legacy {
        refuse!(declarator.at, "the function `{}` is not supported", declarator.name);
    }
    let has_value = parser.eat("=") || parser.eat(":=") || is_legacy;
    Ok(Declaration::Variable(declarator, has_value.then(|| initial(parser)).transpose()?))
}

fn declarator(parser: &mut Parser, written: &Type) -> Result<Declarator> {
    let (at, name) = (parser.at(), parser.name()?);
    let mut dimensions = Vec::new();
    while parser.eat("[") {
        dimensions.push(match parser.peek() {
            "int" | "scalar" | "bool" => Dimension::Type(parser.written_type()?),
            _ => Dimension::Size(parser.expression()?),
        });
        parser.expect("]")?;
    }
    Ok(Declarator { written: written.clone(), name, dimensions, at })
}

fn initial(parser: &mut Parser) -> Result<Initial> {
    let at = parser.at();
    if !parser.eat("{") {
        return parser.expression().map(Initial::Value);
    }
    let items = parser.nested(|parser| parser.list(initial))?;
    parser.expect("}")?;
    Ok(Initial::List(items, at))
}

/// UPPAAL 3 writes `const id; int a, b`, and passes everything but a constant by reference.
pub(super) fn parameters(parser: &mut Parser) -> Result<Vec<Parameter>> {
    let mut found: Vec<Parameter> = Vec::new();
    let mut is_legacy = false;
    loop {
        let ends = |token| matches!(token, "," | ";" | ")" | "");
        let is_array = parser.look(1) == "[" && !matches!(parser.peek(), "int" | "scalar");
        let written = match found.last() {
            Some(previous) if ends(parser.look(1)) || is_array => {
                is_legacy = true;
                previous.declarator.written.clone()
            }
            _ if parser.peek() == "const" && ends(parser.look(2)) => {
                is_legacy = true;
                bare_const(parser)
            }
            _ => parser.written_type()?,
        };
        let by_reference = parser.eat("&");
        found.push(Parameter { declarator: declarator(parser, &written)?, by_reference });
        is_legacy |= parser.peek() == ";";
        if !parser.eat(",") && !parser.eat(";") {
            break;
        }
    }
    for parameter in &mut found {
        parameter.by_reference |= is_legacy && !parameter.declarator.written.constant;
    }
    Ok(found)
}
