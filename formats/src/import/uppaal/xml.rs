//! Safe XML parsing, and the way from an element's text back to its place in the file.

use roxmltree::{Document, Node, ParsingOptions};

use crate::Format;
use crate::import::report::{Notes, Result, refuse};
use crate::import::syntax::tokens::Parser;

/// A model's elements nest five deep. The XML parser recurses, so it never sees much more.
const MAX_ELEMENT_DEPTH: usize = 32;

/// The `DOCTYPE` line is accepted, and what it names is never loaded.
pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    check_markup(text)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).or_else(|error| {
        let place = error.pos();
        let line: usize = text.split_inclusive('\n').take(place.row as usize - 1).map(str::len).sum();
        let column: usize = text[line..].chars().take(place.col as usize - 1).map(char::len_utf8).sum();
        let cause = error.to_string().replace(&format!(" at {place}"), "");
        refuse!(line + column, "this is not well-formed XML: {}", cause.replace(char::is_control, " "))
    })
}

/// Refuses deep nesting, and a `DOCTYPE` with declarations of its own, which could define entities.
fn check_markup(text: &str) -> Result<()> {
    let (mut from, mut depth) = (0, 0_usize);
    while let Some(at) = text[from..].find('<').map(|length| from + length) {
        let tag = &text[at..];
        let opaque = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((start, end)) = opaque.into_iter().find(|(start, _)| tag.starts_with(start)) {
            let Some(length) = tag[start.len()..].find(end) else { break };
            from = at + start.len() + length;
            continue;
        }
        let mut quote = None;
        let is_end = |character| {
            match quote {
                None if matches!(character, '"' | '\'') => quote = Some(character),
                None => return matches!(character, '>' | '['),
                Some(open) => quote = quote.filter(|_| character != open),
            }
            false
        };
        let Some(length) = tag.find(is_end) else { break };
        if tag.starts_with("<!") {
            if tag[length..].starts_with('[') {
                refuse!(at, "a `DOCTYPE` that declares entities or other markup is not supported");
            }
        } else if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag[..length].ends_with('/') {
            depth += 1;
        }
        if depth > MAX_ELEMENT_DEPTH {
            refuse!(at, "elements are nested more than {MAX_ELEMENT_DEPTH} levels deep");
        }
        from = at + length;
    }
    Ok(())
}

/// The text of an element, with entities replaced.
pub(super) struct Snippet {
    pub(super) text: String,
    /// For each byte of the text, and for its end, the offset in the file.
    places: Vec<usize>,
}

impl Snippet {
    pub(super) fn of(element: Node) -> Result<Snippet> {
        let file = element.document().input_text();
        let mut snippet = Snippet { text: String::new(), places: Vec::new() };
        let mut at = element.range().start;
        for child in element.children() {
            if child.is_element() {
                refuse!(
                    child.range().start,
                    "expected text, found the element `<{}>`",
                    child.tag_name().name()
                );
            }
            let Some(text) = child.text().filter(|_| child.is_text()) else { continue };
            at = child.range().start;
            let mut in_cdata = false;
            for character in text.chars() {
                loop {
                    let marker = if in_cdata { "]]>" } else { "<![CDATA[" };
                    if !file.as_bytes()[at..].starts_with(marker.as_bytes()) {
                        break;
                    }
                    (at, in_cdata) = (at + marker.len(), !in_cdata);
                }
                snippet.places.extend(std::iter::repeat_n(at, character.len_utf8()));
                let written = match &file.as_bytes()[at..] {
                    rest @ [b'&', ..] if !in_cdata => memchr::memchr(b';', rest).map_or(1, |end| end + 1),
                    [b'\r', b'\n', ..] => 2,
                    _ => character.len_utf8(),
                };
                at = file.len().min(at + written);
            }
            snippet.text.push_str(text);
        }
        snippet.places.push(at);
        Ok(snippet)
    }

    pub(super) fn empty() -> Snippet {
        Snippet { text: String::new(), places: vec![0] }
    }

    /// Appends a character that stands at this offset in the file.
    pub(super) fn push(&mut self, character: char, at: usize) {
        self.text.push(character);
        self.places.pop();
        self.places.extend(std::iter::repeat_n(at, character.len_utf8()));
        self.places.push(at + character.len_utf8());
    }

    /// The offset in the file of the first character that is no blank.
    pub(super) fn start(&self) -> usize {
        self.places[self.text.len() - self.text.trim_start().len()]
    }

    pub(super) fn one_line(&self) -> String {
        let lines = self.text.lines().map(|line| line.trim_end().trim_end_matches('\\'));
        lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn parser<'a>(&'a self, notes: &'a Notes) -> Result<Parser<'a>> {
        Parser::new(&self.text, |offset| self.places[offset], Format::Uppaal, notes)
    }

    /// Parses the whole text, and adds its comments to `comments`. The result is `None` if it holds no more.
    pub(super) fn parse<T>(
        &self,
        notes: &Notes,
        comments: &mut Vec<String>,
        rule: impl FnOnce(&mut Parser) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut parser = self.parser(notes)?;
        let parsed = (!parser.is_done()).then(|| rule(&mut parser)).transpose()?;
        parser.finish()?;
        comments.extend(parser.other_comments());
        Ok(parsed)
    }
}
