//! What a file asks, and a copy of the texts on which the answers depend. Nothing here starts a search.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use irta_syntax::ast::AstNode;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::inputs::db::{Content, Database, Db, File, file_at, link_at, parse};
use crate::inputs::imports::imported_paths;
use crate::inputs::items::{Assertion, assertions};
use crate::{Analysis, Cancellable, Host, TextRange};

/// An assertion, a measure, or a query that an import left as a comment.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    /// Unique in its file. It follows from the tokens, and from how many equal questions come before.
    pub id: String,
    pub range: TextRange,
    /// On one line, without comments.
    pub text: String,
    /// The index for [`Analysis::answer`], or why the query has no assertion.
    pub assertion: Result<usize, String>,
}

/// A file and all that it imports, as they were at one moment.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Texts {
    entries: Vec<(PathBuf, Content)>,
    /// Differs once one of them does.
    pub digest: u64,
}

impl Texts {
    /// A host that has only these, and has searched nothing.
    pub fn host(&self) -> Host {
        let mut db = Database::default();
        for (path, content) in &self.entries {
            db.set_entry(path.clone(), content.clone());
        }
        Host::over(db)
    }
}

impl Analysis {
    /// In the order of the text.
    #[doc(hidden)]
    pub fn questions(&self, path: &Path) -> Cancellable<Vec<Question>> {
        let unchecked = self.unchecked_queries(path)?;
        self.with_file(path, |db, file| {
            let asked = assertions(db, file).iter().enumerate().map(|(index, &assertion)| {
                let (digest, text) = spelling(db, assertion);
                (digest, assertion.range(db), text, Ok(index))
            });
            let left_out = unchecked.iter().map(|(range, why)| {
                let text = file.text(db)[*range].trim();
                (digest_of(text), *range, text.to_owned(), Err(why.clone()))
            });
            let mut found: Vec<_> = asked.chain(left_out).collect();
            found.sort_by_key(|(_, range, ..)| range.start());
            let mut equals = FxHashMap::<u64, usize>::default();
            let question = |(digest, range, text, assertion)| {
                let number = equals.entry(digest).and_modify(|count| *count += 1).or_insert(1);
                Question { id: format!("{digest:016x}-{number}"), range, text, assertion }
            };
            found.into_iter().map(question).collect()
        })
    }

    /// Why the file may have more questions than were found, and where: it cannot be read, or parsed.
    #[doc(hidden)]
    pub fn unread_part(&self, path: &Path) -> Cancellable<Option<(TextRange, String)>> {
        self.with_file(path, |db, file| match file.content(db) {
            Content::Unreadable(why) => {
                Some((TextRange::default(), format!("the file cannot be read: {why}")))
            }
            Content::Text(_) | Content::Link(_) | Content::Absent => {
                parse(db, file).errors().first().map(|error| (error.range, error.message.clone()))
            }
        })
    }

    /// It shares the texts, so it is cheap.
    #[doc(hidden)]
    pub fn texts(&self, path: &Path) -> Cancellable<Texts> {
        self.with_file(path, |db, file| {
            let needed = needed_entries(db, file);
            let digests: Vec<u64> = needed.iter().map(|&entry| content_digest(db, entry)).collect();
            let entries = needed.iter().map(|entry| (entry.path(db).clone(), entry.content(db).clone()));
            Texts { entries: entries.collect(), digest: digest_of(digests) }
        })
    }
}

/// The digest of its tokens, and its text with one space for each stretch of blanks and comments.
fn spelling(db: &Db, assertion: Assertion<'_>) -> (u64, String) {
    let (mut hasher, mut text) = (DefaultHasher::new(), String::new());
    let syntax = assertion.syntax(db);
    for token in syntax.syntax().descendants_with_tokens().filter_map(|part| part.into_token()) {
        if !token.kind().is_trivia() {
            token.text().hash(&mut hasher);
            text += token.text();
        } else if !text.ends_with(' ') {
            text.push(' ');
        }
    }
    (hasher.finish(), text.trim().to_owned())
}

/// The file, the files that it imports however indirectly, and the links on the way to them.
fn needed_entries(db: &Db, file: File) -> Vec<File> {
    let (mut entries, mut seen) = (vec![file], FxHashSet::from_iter([file]));
    let mut next = 0;
    while let Some(&importer) = entries.get(next) {
        let routes = imported_paths(db, importer).iter();
        let reached = routes.flat_map(|route| [link_at(db, route), file_at(db, route)]).flatten();
        entries.extend(reached.filter(|&entry| !entry.is_built_in(db) && seen.insert(entry)));
        next += 1;
    }
    entries
}

#[salsa::tracked(returns(copy))]
fn content_digest(db: &dyn salsa::Database, file: File) -> u64 {
    match file.content(db) {
        // An editor gives a file one kind of line end when it opens it, which is no change.
        Content::Text(text) => digest_of(text.lines().collect::<Vec<_>>()),
        Content::Unreadable(why) => digest_of(why),
        Content::Link(target) => digest_of(target),
        Content::Absent => 0,
    }
}

fn digest_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
