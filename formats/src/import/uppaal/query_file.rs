//! UPPAAL's `.q` files: a query on each line, with comments between them.

use std::rc::Rc;

use irta_automata::Automaton;
use irta_automata::routines::Predeclared;

use super::queries::questions;
use super::xml::Snippet;
use crate::Format;
use crate::import::draft::{Question, Questions};
use crate::import::questions::WrittenQuery;
use crate::import::report::{ImportError, Notes, Refusal};
use crate::import::syntax::tokens::continues_line;
use crate::import::translate::symbols::{Role, Sort};
use crate::import::translate::{Needs, Translator};

/// The queries of a `.q` file, not yet read against a model.
#[doc(hidden)]
pub struct QueryFile {
    text: String,
    /// Each formula with the `/* */` comment before it.
    queries: Vec<(Snippet, String)>,
}

impl QueryFile {
    /// A line that ends in a backslash goes on in the next.
    pub fn parse(text: &str) -> Result<QueryFile, ImportError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let (mut queries, mut formula, mut comment) = (Vec::new(), Snippet::empty(), "");
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            let at = text.len() - rest.len();
            let line = || rest.split_inclusive('\n').next().unwrap_or_default();
            let (kept, length) = if rest.starts_with("//") {
                // UPPAAL writes this after a comment that belongs to no query.
                if line().trim_end() == "//NO_QUERY" {
                    comment = "";
                }
                (' ', line().trim_end_matches('\n').len())
            } else if let Some(opened) = rest.strip_prefix("/*") {
                let unclosed = || Refusal { at, message: "this comment is never closed".into() }.locate(text);
                let end = opened.find("*/").ok_or_else(unclosed)?;
                if formula.text.is_empty() {
                    comment = opened[..end].trim();
                }
                (' ', end + 4)
            } else if continues_line(rest) {
                (' ', line().len())
            } else {
                (first, first.len_utf8())
            };
            rest = &rest[length..];
            if !(kept.is_whitespace() && formula.text.is_empty()) {
                formula.push(kept, at);
            }
            if (kept == '\n' || rest.is_empty()) && !formula.text.is_empty() {
                let comment = std::mem::take(&mut comment).to_owned();
                queries.push((std::mem::replace(&mut formula, Snippet::empty()), comment));
            }
        }
        Ok(QueryFile { text: text.to_owned(), queries })
    }

    /// The queries on an `.irta` model, which resolves their names, and the warnings as `line:column: message`.
    pub fn about(&self, model: &Automaton, text: &str) -> (Vec<WrittenQuery>, Vec<String>) {
        let notes = Notes::default();
        let mut translator = Translator::new(Format::Uppaal, &notes);
        translator.leaves_names_open = true;
        translator.sole_process = (!model.is_network()).then(|| model.name.clone());
        let variables = model.clocks.iter().map(|it| &it.name).chain(model.ints.iter().map(|it| &it.name));
        // A record's fields and an array's clocks have their own name after that of the whole.
        let names = variables.chain(model.locations().map(|(_, it)| &it.name));
        let own = Vec::from_iter(names.filter_map(|name| name.split(['.', '[']).next()));
        translator.foreign_to_sole_process =
            Predeclared::ALL.map(Predeclared::name).into_iter().filter(|name| !own.contains(name)).collect();
        let words = Vec::from_iter(
            text.split(|it: char| it != '_' && !it.is_alphanumeric()).filter(|it| !it.is_empty()),
        );
        for pair in words.windows(2).filter(|pair| matches!(pair, ["function", "min" | "max"])) {
            translator.declare(pair[1], 0, Role::Function(Rc::default()), Sort::Unknown);
        }
        let (questions, _) = self.questions(&mut translator);
        let written = questions.list.iter().filter_map(Question::written).collect();
        (written, questions.file.map(|(text, notes)| notes.locate(&text)).unwrap_or_default())
    }

    /// The places of its warnings are in another file, so they are kept apart.
    pub(crate) fn questions(&self, translator: &mut Translator) -> (Questions, Needs) {
        let of_the_model = translator.notes.replace(Notes::default());
        let format = std::mem::replace(&mut translator.format, Format::Uppaal);
        let (list, needs) = questions(&self.queries, translator);
        translator.format = format;
        (Questions { list, file: Some((self.text.clone(), translator.notes.replace(of_the_model))) }, needs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_queries_and_comments_are_not() {
        let text = "// header\n/*\nnone\n*/\n//NO_QUERY\n\nE<> a // b\r\n/* why */\nA[] c /* x\ny */ || \\\r\n d\nE<> é";
        let found: Vec<String> = (QueryFile::parse(text).unwrap().queries.iter())
            .map(|(formula, comment)| format!("{}|{}|{comment}", formula.start(), formula.one_line()))
            .collect();
        let at = |part| text.find(part).unwrap();
        let expected = [
            format!("{}|E<> a|", at("E<> a")),
            format!("{}|A[] c || d|why", at("A[]")),
            format!("{}|E<> é|", at("E<> é")),
        ];
        assert_eq!(found, expected);
    }

    #[test]
    fn an_open_comment_would_hide_the_queries_after_it() {
        let error = QueryFile::parse("E<> a\n /* b\nA[] c").err().unwrap();
        assert_eq!(error.to_string(), "2:2: this comment is never closed");
    }
}
