//! The elements of a model, with their texts parsed.

use irta_automata::UniqueNames;
use roxmltree::Node as Xml;
use rustc_hash::FxHashMap;

use super::syntax::{Declaration, Parameter, declarations, parameters};
use super::xml::{self, Snippet};
use crate::import::ast::{Node, Type};
use crate::import::report::{Notes, Result, refuse};
use crate::import::tokens::Parser;
use crate::names::identifier;

#[derive(Default)]
pub(super) struct Document {
    pub(super) declarations: Vec<Declaration>,
    pub(super) templates: Vec<Template>,
    pub(super) system: Vec<Declaration>,
    /// Each formula with its comment.
    pub(super) queries: Vec<(Snippet, String)>,
    pub(super) at: usize,
}

#[derive(Default)]
pub(super) struct Template {
    pub(super) name: String,
    pub(super) parameters: Vec<Parameter>,
    pub(super) declarations: Vec<Declaration>,
    pub(super) locations: Vec<Location>,
    pub(super) initial: usize,
    pub(super) transitions: Vec<Transition>,
    pub(super) at: usize,
}

#[derive(Default)]
pub(super) struct Location {
    pub(super) name: String,
    pub(super) urgent: bool,
    pub(super) committed: bool,
    pub(super) invariant: Vec<Node>,
    pub(super) comment: Option<String>,
    pub(super) at: usize,
}

#[derive(Default)]
pub(super) struct Transition {
    pub(super) source: usize,
    pub(super) target: usize,
    pub(super) selections: Vec<(String, Type)>,
    pub(super) guard: Vec<Node>,
    /// The channel, and whether the edge sends on it.
    pub(super) channel: Option<(Node, bool)>,
    pub(super) updates: Vec<Node>,
    pub(super) at: usize,
}

pub(super) fn parse(text: &str, notes: &Notes) -> Result<Document> {
    let tree = xml::parse(text)?;
    let root = tree.root_element();
    if tag(root) != "nta" {
        refuse!(at(root), "an UPPAAL model is an `<nta>` element, but this is `<{}>`", tag(root));
    }
    let mut document = Document { at: at(root), ..Document::default() };
    for element in elements(root) {
        match tag(element) {
            "declaration" => document.declarations.extend(list(element, notes, declarations)?),
            "template" => document.templates.push(template(element, notes)?),
            "instantiation" | "system" => document.system.extend(list(element, notes, declarations)?),
            "queries" => document.queries.extend(queries(element)?),
            "imports" if Snippet::of(element)?.text.trim().is_empty() => {}
            _ => return unsupported(element),
        }
    }
    Ok(document)
}

/// Whether the text is an UPPAAL model with a query of its own. A blank formula is none.
#[doc(hidden)]
pub fn has_queries(text: &str) -> bool {
    let Ok(tree) = xml::parse(text.trim_start_matches('\u{feff}')) else { return false };
    let lists = elements(tree.root_element()).filter(|element| tag(*element) == "queries");
    let is_blank = |formula: &Snippet| matches!(formula.parse(&Notes::default(), |_| Ok(())), Ok(None));
    lists.flat_map(queries).flatten().any(|(formula, _)| !is_blank(&formula))
}

fn queries(list: Xml) -> Result<Vec<(Snippet, String)>> {
    let mut queries = Vec::new();
    for query in elements(list).filter(|query| tag(*query) == "query") {
        let part = |name| elements(query).find(|part| tag(*part) == name).map(Snippet::of).transpose();
        let comment = part("comment")?.map(|comment| comment.text.trim().to_owned()).unwrap_or_default();
        queries.extend(part("formula")?.map(|formula| (formula, comment)));
    }
    Ok(queries)
}

fn template(element: Xml, notes: &Notes) -> Result<Template> {
    let mut template = Template { at: at(element), ..Template::default() };
    let mut ids = FxHashMap::default();
    let mut names = UniqueNames::default();
    for child in elements(element) {
        match tag(child) {
            "name" => template.name = name(child, notes)?,
            "parameter" => template.parameters.extend(list(child, notes, parameters)?),
            "declaration" => template.declarations.extend(list(child, notes, declarations)?),
            "location" => {
                let (id, location) = (attribute(child, "id")?, location(child, notes)?);
                if ids.insert(id, template.locations.len()).is_some() {
                    refuse!(at(child), "two locations have the id `{}`", id.escape_debug());
                }
                if !location.name.is_empty() && names.fresh(&location.name) != location.name {
                    refuse!(at(child), "the location `{}` is declared twice", location.name);
                }
                template.locations.push(location);
            }
            "init" | "transition" => {}
            _ => return unsupported(child),
        }
    }
    if template.name.is_empty() {
        refuse!(template.at, "this template has no name");
    }
    let locations = elements(element).filter(|child| tag(*child) == "location").zip(&mut template.locations);
    for (child, location) in locations.filter(|(_, location)| location.name.is_empty()) {
        location.name = names.fresh(&identifier(attribute(child, "id")?));
    }
    template.initial = location_named_by(element, "init", &ids)?;
    for child in elements(element).filter(|child| tag(*child) == "transition") {
        template.transitions.push(transition(child, &ids, notes)?);
    }
    Ok(template)
}

fn location(element: Xml, notes: &Notes) -> Result<Location> {
    let mut location = Location { at: at(element), ..Location::default() };
    for child in elements(element) {
        match (tag(child), child.attribute("kind")) {
            ("name", _) => location.name = name(child, notes)?,
            ("urgent", _) => location.urgent = true,
            ("committed", _) => location.committed = true,
            ("label", Some("invariant")) => location.invariant.extend(list(child, notes, expressions)?),
            ("label", Some("comments")) => location.comment = Some(Snippet::of(child)?.text),
            _ => leave_out(child, notes)?,
        }
    }
    Ok(location)
}

fn transition(element: Xml, ids: &FxHashMap<&str, usize>, notes: &Notes) -> Result<Transition> {
    let (source, target) =
        (location_named_by(element, "source", ids)?, location_named_by(element, "target", ids)?);
    let mut transition = Transition { source, target, at: at(element), ..Transition::default() };
    if element.attribute("controllable") == Some("false") {
        notes.add(transition.at, "`controllable` is left out: the edge is an ordinary one");
    }
    for child in elements(element) {
        match (tag(child), child.attribute("kind")) {
            ("source" | "target" | "nail", _) | ("label", Some("comments")) => {}
            ("label", Some("select")) => {
                transition.selections.extend(list(child, notes, |parser| parser.list(Parser::binder))?);
            }
            ("label", Some("guard")) => transition.guard.extend(list(child, notes, expressions)?),
            ("label", Some("assignment")) => transition.updates.extend(list(child, notes, expressions)?),
            ("label", Some("synchronisation")) if transition.channel.is_none() => {
                transition.channel = Snippet::of(child)?.parse(notes, synchronisation)?;
            }
            _ => leave_out(child, notes)?,
        }
    }
    Ok(transition)
}

fn synchronisation(parser: &mut Parser) -> Result<(Node, bool)> {
    let channel = parser.postfixed()?;
    let sends = parser.eat("!");
    if sends || parser.eat("?") { Ok((channel, sends)) } else { parser.expected("`!` or `?`") }
}

/// Updates have commas between them, and so have the parts of a guard in UPPAAL 3.
fn expressions(parser: &mut Parser) -> Result<Vec<Node>> {
    parser.list(Parser::expression)
}

fn list<T>(element: Xml, notes: &Notes, rule: impl FnOnce(&mut Parser) -> Result<Vec<T>>) -> Result<Vec<T>> {
    Ok(Snippet::of(element)?.parse(notes, rule)?.unwrap_or_default())
}

fn name(element: Xml, notes: &Notes) -> Result<String> {
    Ok(Snippet::of(element)?.parse(notes, |parser| parser.name())?.unwrap_or_default())
}

fn location_named_by(element: Xml, child: &str, ids: &FxHashMap<&str, usize>) -> Result<usize> {
    let Some(reference) = elements(element).find(|candidate| tag(*candidate) == child) else {
        refuse!(at(element), "this `<{}>` has no `<{child}>`", tag(element));
    };
    let id = attribute(reference, "ref")?;
    match ids.get(id) {
        Some(location) => Ok(*location),
        None => refuse!(at(reference), "no location of this template has the id `{}`", id.escape_debug()),
    }
}

/// Warns of a label that only statistical checking or test generation reads, and refuses anything else.
fn leave_out(element: Xml, notes: &Notes) -> Result<()> {
    match element.attribute("kind").filter(|_| tag(element) == "label") {
        Some(kind) if kind == "exponentialrate" || kind == "probability" || kind.starts_with("testcode") => {
            notes.add(at(element), format!("the `{}` label is left out", kind.escape_debug()));
            Ok(())
        }
        Some(kind) => {
            refuse!(at(element), "a label of the kind `{}` is not supported here", kind.escape_debug())
        }
        None => unsupported(element),
    }
}

fn unsupported<T>(element: Xml) -> Result<T> {
    refuse!(at(element), "the element `<{}>` is not supported", tag(element))
}

fn attribute<'a>(element: Xml<'a, '_>, name: &str) -> Result<&'a str> {
    match element.attribute(name) {
        Some(value) => Ok(value),
        None => refuse!(at(element), "this `<{}>` has no `{name}`", tag(element)),
    }
}

fn elements<'a, 'x>(parent: Xml<'a, 'x>) -> impl Iterator<Item = Xml<'a, 'x>> {
    parent.children().filter(Xml::is_element)
}

fn tag<'a>(element: Xml<'a, '_>) -> &'a str {
    element.tag_name().name()
}

fn at(element: Xml) -> usize {
    element.range().start
}
