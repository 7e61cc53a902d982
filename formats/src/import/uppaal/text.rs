//! From an `.xta` file, or a `.ta` file of UPPAAL 3, to a document.
//!
//! Nothing here recurses: depth is bounded by the grammar of expressions.

use rustc_hash::FxHashMap;

use super::document::{Document, Location, Part, Template, Transition, UNCONTROLLABLE};
use super::syntax::{
    comment, expressions, parameter_list, part_or_obstacle, placed_name, selections, synchronisation,
};
use super::xml::Snippet;
use crate::Format;
use crate::import::report::{Notes, Result, refuse};
use crate::import::syntax::tokens::{Parser, is_name};

/// The index of each location of a process.
type Locations = FxHashMap<String, usize>;

/// Whether, outside its comments, the text has a `process` and then `; init NAME;`, as no `.irta` or `.q` file has.
pub(crate) fn is_text_model(text: &str) -> bool {
    let notes = Notes::default();
    let Ok(mut parser) = Parser::new(text, |at| at, Format::Uppaal, &notes) else { return false };
    while !matches!(parser.take(), "process" | "") {}
    while !parser.is_done() {
        if parser.take() == ";" && parser.peek() == "init" && is_name(parser.look(1)) && parser.look(2) == ";"
        {
            return true;
        }
    }
    false
}

pub(super) fn parse(text: &str, notes: &Notes) -> Result<Document> {
    let parser = &mut Parser::new(text, |at| at, Format::Uppaal, notes)?;
    let mut document = Document::default();
    while !parser.is_done() {
        match (parser.peek(), parser.look(1)) {
            ("process", _) => parser.line(&mut document.parts, comment, process)?,
            ("query", "{") => {
                let line = parser.remarked(|parser| query(parser, text))?;
                let comments = line.comments.unwrap_or_default();
                let lines = Vec::from_iter(comments.above.into_iter().chain(comments.beside));
                document.queries.push((line.kind, lines.join("\n")));
            }
            _ => parser.line(&mut document.parts, comment, part_or_obstacle)?,
        }
    }
    parser.last_comments(&mut document.parts, comment);
    Ok(document)
}

fn query(parser: &mut Parser, text: &str) -> Result<Snippet> {
    parser.take();
    let start = parser.at() + 1;
    parser.take();
    // The formulas of statistical checking have braces of their own.
    while !matches!(parser.peek(), "}" | "") {
        if parser.peek() == "{" {
            parser.skip_braces();
        } else {
            parser.take();
        }
    }
    // Those stay in the formula.
    parser.last_comments(&mut Vec::new(), || ());
    let mut formula = Snippet::empty();
    text[start..parser.at()]
        .char_indices()
        .for_each(|(offset, character)| formula.push(character, start + offset));
    parser.expect("}")?;
    Ok(formula)
}

/// An obstacle between its braces stays with the template, and reading goes on after them.
fn process(parser: &mut Parser) -> Result<Part> {
    let at = parser.at();
    parser.take();
    let (name, start) = (parser.name()?, parser.position());
    let template = Template::read(at, parser.notes, |template| {
        template.parameters = parameter_list(parser)?;
        parser.expect("{")?;
        body(parser, template)?;
        parser.expect("}")
    });
    if template.is_unfinished {
        parser.rewind(start);
        // A `struct` among the parameters has braces too.
        if parser.eat("(") {
            while !matches!((parser.take(), parser.peek()), (")", "{") | ("", _)) {}
        }
        if !parser.skip_braces() {
            template.notes.check_obstacles()?;
        }
    }
    Ok(Part::Template(Box::new(Template { name, ..template })))
}

fn body(parser: &mut Parser, template: &mut Template) -> Result<()> {
    while !matches!(parser.peek(), "state" | "init" | "trans" | "}" | "process" | "system" | "") {
        parser.line(&mut template.declarations, comment, part_or_obstacle)?;
    }
    parser.expect("state")?;
    template.locations = parser.list(|parser| {
        let line = parser.remarked(location)?;
        Ok(Location { comments: *line.comments.unwrap_or_default(), ..line.kind })
    })?;
    parser.expect(";")?;
    let mut locations = Locations::default();
    for (index, location) in template.locations.iter().enumerate() {
        if locations.insert(location.name.clone(), index).is_some() {
            refuse!(location.at, "the location `{}` is declared twice", location.name);
        }
    }
    if parser.peek() == "branchpoint" {
        refuse!(parser.at(), "`branchpoint` is not supported");
    }
    while let flag @ ("commit" | "urgent") = parser.peek() {
        parser.take();
        for index in parser.list(|parser| known_location(parser, &locations))? {
            let location = &mut template.locations[index];
            *(if flag == "commit" { &mut location.committed } else { &mut location.urgent }) = true;
        }
        parser.expect(";")?;
    }
    parser.expect("init")?;
    template.initial = known_location(parser, &locations)?;
    parser.expect(";")?;
    let mut source = None;
    let remarked = |parser: &mut Parser| {
        let line = parser.remarked(|parser| transition(parser, &locations, &mut source))?;
        Ok(Transition { comments: *line.comments.unwrap_or_default(), ..line.kind })
    };
    let transitions = clause(parser, "trans", |parser| parser.list(remarked));
    template.transitions = transitions?.unwrap_or_default();
    Ok(())
}

/// `name`, or `name { invariant; rate }` with either part.
fn location(parser: &mut Parser) -> Result<Location> {
    let (name, at) = placed_name(parser)?;
    let mut location = Location { name, at, ..Location::default() };
    if parser.eat("{") {
        if !matches!(parser.peek(), ";" | "}") {
            location.invariant = expressions(parser)?;
        }
        if parser.eat(";") {
            leave_out(parser, "exponential rate")?;
        }
        parser.expect("}")?;
    }
    Ok(location)
}

/// One that starts with its arrow has the source of the one before it.
fn transition(
    parser: &mut Parser,
    locations: &Locations,
    previous: &mut Option<usize>,
) -> Result<Transition> {
    let at = parser.at();
    let source = match *previous {
        Some(source) if matches!(parser.peek(), "->" | "-") => source,
        _ => *previous.insert(known_location(parser, locations)?),
    };
    if (parser.peek(), parser.look(1)) == ("-", "u") {
        parser.notes.add(at, UNCONTROLLABLE);
        parser.take();
        parser.take();
    }
    parser.expect("->")?;
    let target = known_location(parser, locations)?;
    parser.expect("{")?;
    let selections = clause(parser, "select", selections)?.unwrap_or_default();
    let guard = clause(parser, "guard", expressions)?.unwrap_or_default();
    let channel = clause(parser, "sync", synchronisation)?;
    let updates = clause(parser, "assign", expressions)?.unwrap_or_default();
    clause(parser, "probability", |parser| leave_out(parser, "probability"))?;
    if !parser.eat("}") {
        return parser.expected("`}`, after `select`, `guard`, `sync` and `assign` in this order");
    }
    Ok(Transition { source, target, selections, guard, channel, updates, at, ..Transition::default() })
}

/// `keyword ...;`, if that comes next.
fn clause<T>(
    parser: &mut Parser,
    keyword: &str,
    rule: impl FnOnce(&mut Parser) -> Result<T>,
) -> Result<Option<T>> {
    if !parser.eat(keyword) {
        return Ok(None);
    }
    let parsed = rule(parser)?;
    parser.expect(";")?;
    Ok(Some(parsed))
}

fn known_location(parser: &mut Parser, locations: &Locations) -> Result<usize> {
    let (name, at) = placed_name(parser)?;
    match locations.get(&name) {
        Some(index) => Ok(*index),
        None => refuse!(at, "the location `{name}` is not declared in this process"),
    }
}

/// Passes over a number that only statistical checking reads, and which need not be an integer.
fn leave_out(parser: &mut Parser, what: &str) -> Result<()> {
    if matches!(parser.peek(), ";" | "}" | "") {
        return parser.expected("an expression");
    }
    parser.notes.add(parser.at(), format!("the {what} is left out"));
    while !matches!(parser.peek(), ";" | "{" | "}" | "") {
        parser.take();
    }
    Ok(())
}
