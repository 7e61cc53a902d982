//! The lines of a `.tck` file: `keyword:field:field{key:value : key:value}`.

use irta_program::tree::Comments;

use crate::import::report::{Result, refuse};
use crate::import::syntax::tokens::check_length;

/// A piece of the file, without the blanks around it.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
}

pub(super) struct Declaration<'a> {
    pub(super) keyword: Field<'a>,
    pub(super) fields: Vec<Field<'a>>,
    pub(super) attributes: Vec<(Field<'a>, Field<'a>)>,
    /// Those since the declaration before it, and the one beside it.
    pub(super) comments: Comments,
}

impl<'a> Field<'a> {
    pub(super) fn split(self, separator: char) -> impl Iterator<Item = Field<'a>> {
        let mut at = self.at;
        self.text.split(separator).map(move |piece| {
            let field = Field { text: piece.trim(), at: at + piece.len() - piece.trim_start().len() };
            at += piece.len() + separator.len_utf8();
            field
        })
    }

    pub(super) fn name(self) -> Result<&'a str> {
        let mut characters = self.text.chars();
        let starts_well = characters.next().is_some_and(|first| first.is_alphabetic() || first == '_');
        if !starts_well || !characters.all(|next| next.is_alphanumeric() || matches!(next, '_' | '.')) {
            refuse!(self.at, "expected a name, found `{}`", self.text.escape_debug());
        }
        check_length(self.text, self.at)?;
        Ok(self.text)
    }

    pub(super) fn integer(self) -> Result<i32> {
        match self.text.parse() {
            Ok(value) => Ok(value),
            Err(_) => refuse!(self.at, "expected a 32-bit integer, found `{}`", self.text.escape_debug()),
        }
    }
}

impl<'a> Declaration<'a> {
    /// The fields, which `usage` names.
    pub(super) fn exactly<const N: usize>(&self, usage: &str) -> Result<[Field<'a>; N]> {
        match self.fields.as_slice().try_into() {
            Ok(fields) => Ok(fields),
            Err(_) => refuse!(self.keyword.at, "expected `{}:{usage}`", self.keyword.text),
        }
    }

    /// The values of one attribute, which may be given several times.
    pub(super) fn values(&self, key: &str) -> impl Iterator<Item = Field<'a>> {
        self.attributes.iter().filter(move |(name, _)| name.text == key).map(|&(_, value)| value)
    }
}

pub(super) fn declarations(text: &str) -> Result<Vec<Declaration<'_>>> {
    let end_of =
        |from: usize, ends: &[char]| text[from..].find(ends).map_or(text.len(), |length| from + length);
    let (mut declarations, mut above, mut at) = (Vec::new(), Vec::new(), 0);
    while at < text.len() {
        let mut end = end_of(at, &['\n', '\r', '#', '{']);
        let mut fields = Field { text: &text[at..end], at }.split(':');
        let keyword = fields.next().expect("splitting gives a first piece");
        let mut declaration = Declaration {
            keyword,
            fields: fields.collect(),
            attributes: Vec::new(),
            comments: Comments::default(),
        };
        if text[end..].starts_with('{') {
            let close = end_of(end + 1, &['{', '}', '#']);
            if !text[close..].starts_with('}') {
                refuse!(end, "this `{{` is never closed");
            }
            declaration.attributes = attributes(Field { text: &text[end + 1..close], at: end + 1 })?;
            end = end_of(close, &['\n', '\r', '#']);
            if !text[close + 1..end].trim().is_empty() {
                refuse!(close + 1, "expected the end of the line");
            }
        }
        let line_end = end_of(end, &['\n', '\r']);
        let comment = text[end..line_end]
            .strip_prefix('#')
            .map(|comment| comment.trim_start_matches('#').trim().to_owned());
        if !keyword.text.is_empty() || !declaration.fields.is_empty() || !declaration.attributes.is_empty() {
            declaration.comments =
                Comments { starts_paragraph: false, above: std::mem::take(&mut above), beside: comment };
            declarations.push(declaration);
        } else {
            above.extend(comment.filter(|comment| !comment.is_empty()));
        }
        at = line_end + 1;
    }
    Ok(declarations)
}

fn attributes(list: Field<'_>) -> Result<Vec<(Field<'_>, Field<'_>)>> {
    let (mut pieces, mut attributes) = (list.split(':'), Vec::new());
    while let Some(key) = pieces.next() {
        match pieces.next() {
            Some(value) => attributes.push((key.name().map(|_| key)?, value)),
            None if key.text.is_empty() => {}
            None => refuse!(key.at, "expected `:` after `{}`", key.text.escape_debug()),
        }
    }
    Ok(attributes)
}
