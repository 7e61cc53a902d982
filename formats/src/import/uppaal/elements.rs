//! From the elements of an `.xml` file to a document.

use irta_automata::UniqueNames;
use irta_program::tree::Line;
use roxmltree::Node as Xml;
use rustc_hash::FxHashMap;

use super::document::{BRANCHPOINT, Document, Location, Part, Template, Transition, UNCONTROLLABLE};
use super::syntax::{expressions, parameters, parts, selections, synchronisation};
use super::xml::{self, Snippet};
use crate::import::report::{Notes, Result, refuse, span};
use crate::import::syntax::plain_lines;
use crate::import::syntax::tokens::Parser;
use crate::names::identifier;

pub(super) fn parse(text: &str, notes: &Notes) -> Result<Document> {
    let tree = xml::parse(text)?;
    let root = tree.root_element();
    if tag(root) != "nta" {
        refuse!(at(root), "an UPPAAL model is an `<nta>` element, but this is `<{}>`", tag(root));
    }
    let mut document = Document { at: at(root), ..Document::default() };
    let mut templates = Vec::new();
    for element in elements(root) {
        match tag(element) {
            "declaration" => document.parts.extend(declarations(element, notes)),
            "template" | "lsc" => {
                let read = Template::read(at(element), notes, |it| template(element, it, notes));
                templates.push(Line::new(Part::Template(Box::new(read)), span(at(element))));
            }
            "instantiation" | "system" => document.system.extend(declarations(element, notes)),
            "queries" => document.queries.extend(queries(element)?),
            "imports" if Snippet::of(element)?.text.trim().is_empty() => {}
            _ => return unsupported(element),
        }
    }
    document.parts.extend(templates);
    Ok(document)
}

fn declarations(element: Xml, notes: &Notes) -> Vec<Line<Part>> {
    let read = Snippet::of(element).and_then(|snippet| parts(&mut snippet.parser(notes)?));
    notes.defer(read).unwrap_or_else(|| vec![Line::new(Part::Unreadable, span(at(element)))])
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

fn template(element: Xml, template: &mut Template, notes: &Notes) -> Result<()> {
    if let Some(child) = elements(element).find(|child| tag(*child) == "name") {
        template.name = name(child, notes)?;
    }
    if tag(element) == "lsc" {
        refuse!(at(element), "a sequence chart (`<lsc>`) is not supported");
    }
    let mut ids = FxHashMap::default();
    let mut names = UniqueNames::default();
    for child in elements(element) {
        match tag(child) {
            "parameter" => {
                let read = Snippet::of(child)?.parse(notes, &mut template.comments, parameters)?;
                template.parameters.extend(read.unwrap_or_default());
            }
            "declaration" => template.declarations.extend(declarations(child, notes)),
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
            "branchpoint" => {
                notes.defer(unsupported::<()>(child));
                // The edges at it are no further obstacles.
                ids.insert(attribute(child, "id")?, BRANCHPOINT);
            }
            "name" | "init" | "transition" => {}
            _ => return unsupported(child),
        }
    }
    let locations = elements(element).filter(|child| tag(*child) == "location").zip(&mut template.locations);
    for (child, location) in locations.filter(|(_, location)| location.name.is_empty()) {
        location.name = names.fresh(&identifier(attribute(child, "id")?));
        location.is_unnamed = true;
    }
    template.initial = location_named_by(element, "init", &ids)?;
    for child in elements(element).filter(|child| tag(*child) == "transition") {
        template.transitions.push(transition(child, &ids, notes)?);
    }
    Ok(())
}

fn location(element: Xml, notes: &Notes) -> Result<Location> {
    let mut location = Location { at: at(element), ..Location::default() };
    for child in elements(element) {
        let comments = &mut location.comments.above;
        match (tag(child), child.attribute("kind")) {
            ("name", _) => location.name = name(child, notes)?,
            ("urgent", _) => location.urgent = true,
            ("committed", _) => location.committed = true,
            ("label", Some("invariant")) => {
                location.invariant.extend(list(child, notes, comments, expressions))
            }
            ("label", Some("comments")) => comments.extend(plain_lines(&Snippet::of(child)?.text)),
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
        notes.add(transition.at, UNCONTROLLABLE);
    }
    for child in elements(element) {
        let comments = &mut transition.comments.above;
        match (tag(child), child.attribute("kind")) {
            ("source" | "target" | "nail", _) => {}
            ("label", Some("comments")) => comments.extend(plain_lines(&Snippet::of(child)?.text)),
            ("label", Some("select")) => {
                transition.selections.extend(list(child, notes, comments, selections));
            }
            ("label", Some("guard")) => transition.guard.extend(list(child, notes, comments, expressions)),
            ("label", Some("assignment")) => {
                transition.updates.extend(list(child, notes, comments, expressions))
            }
            ("label", Some("synchronisation")) if transition.channel.is_none() => {
                transition.channel = label(child, notes, comments, synchronisation);
            }
            _ => leave_out(child, notes)?,
        }
    }
    Ok(transition)
}

fn list<T>(
    element: Xml,
    notes: &Notes,
    comments: &mut Vec<String>,
    rule: impl FnOnce(&mut Parser) -> Result<Vec<T>>,
) -> Vec<T> {
    label(element, notes, comments, rule).unwrap_or_default()
}

/// `None` for a blank text, and for a refused one, which is noted.
fn label<T>(
    element: Xml,
    notes: &Notes,
    comments: &mut Vec<String>,
    rule: impl FnOnce(&mut Parser) -> Result<T>,
) -> Option<T> {
    notes.defer(Snippet::of(element).and_then(|snippet| snippet.parse(notes, comments, rule))).flatten()
}

fn name(element: Xml, notes: &Notes) -> Result<String> {
    Ok(Snippet::of(element)?.parse(notes, &mut Vec::new(), |parser| parser.name())?.unwrap_or_default())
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
