//! Queries that an import left as comments.
//!
//! Such a query is a run of `//` lines: its own comment, its formula, and a line that says why it is not checked.

use std::path::Path;

use irta_syntax::SyntaxKind;
use irta_syntax::ast::AstNode;
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::uppaal_queries;
use crate::inputs::db::{Db, File, parse};
use crate::{Analysis, Cancellable, Code, Diagnostic};

const MARKER: &str = "// Not checked: ";
const HEADER: &str = "// Imported from ";
/// What tells a query from a remark of the user's own, once the header has been deleted.
const QUERY_SIGNS: [&str; 9] = ["A[]", "A<>", "E[]", "E<>", "-->", "sup{", "sup:", "inf{", "inf:"];

struct UncheckedQuery<'t> {
    /// The lines above the marker.
    text: &'t str,
    /// The last of them, without its `//`.
    range: TextRange,
    reason: &'t str,
}

impl Analysis {
    /// The formula of each, and why it is not checked.
    #[doc(hidden)]
    pub fn unchecked_queries(&self, path: &Path) -> Cancellable<Vec<(TextRange, String)>> {
        self.with_file(path, |db, file| {
            unchecked_queries(db, file).iter().map(|query| (query.range, query.reason.to_owned())).collect()
        })
    }
}

pub(super) fn diagnostics(db: &Db, file: File) -> Vec<Diagnostic> {
    let warn = |query: UncheckedQuery| {
        let message = format!("this query has no assertion, so nothing checks it: {}", query.reason);
        Diagnostic::new(Code::UncheckedQuery, query.range, message)
    };
    unchecked_queries(db, file).into_iter().map(warn).collect()
}

/// The names in the unchecked queries and in those that are still in UPPAAL's notation, each with whether it
/// follows a dot, as a process's own does.
pub(super) struct QueriedNames<'t>(FxHashSet<(bool, &'t str)>);

impl<'t> QueriedNames<'t> {
    pub(super) fn of(db: &'t Db, file: File) -> Self {
        let mut names = FxHashSet::default();
        let is_break = |character: char| !character.is_alphanumeric() && character != '_';
        let in_uppaal = uppaal_queries::items(db, file).map(|item| &file.text(db)[item.text_range()]);
        for query in unchecked_queries(db, file).into_iter().map(|query| query.text).chain(in_uppaal) {
            let mut follows_dot = false;
            for piece in query.split_inclusive(is_break) {
                let name = piece.trim_end_matches(is_break);
                names.insert((follows_dot, name));
                follows_dot = piece.ends_with('.') || follows_dot && piece.trim().is_empty();
            }
        }
        QueriedNames(names)
    }

    /// Import writes the cell `x[1]` as `x_1`, and tells namesakes apart by such a suffix too.
    pub(super) fn may_include(&self, name: &str, is_local: bool) -> bool {
        let is_index = |part: &str| part.strip_prefix('m').unwrap_or(part).parse::<u32>().is_ok();
        let mut stems = std::iter::successors(Some(name), |name| {
            name.rsplit_once('_').filter(|(_, suffix)| is_index(suffix)).map(|(stem, _)| stem)
        });
        stems.any(|stem| self.0.contains(&(is_local, stem)))
    }
}

fn unchecked_queries(db: &Db, file: File) -> Vec<UncheckedQuery<'_>> {
    let text = file.text(db);
    let mut queries = Vec::new();
    if !text.contains(MARKER) {
        return queries;
    }
    let (tree, is_imported) = (parse(db, file).tree(), text.contains(HEADER));
    let size = |offset: usize| TextSize::new(offset as u32);
    let is_comment = |at: usize| {
        let token =
            tree.syntax().text_range().contains(size(at)).then(|| tree.syntax().token_at_offset(size(at)));
        let token = token.and_then(|found| found.right_biased());
        token.is_some_and(|it| it.kind() == SyntaxKind::Comment && it.text_range().start() == size(at))
    };
    let (mut at, mut first, mut last) = (0, 0, None);
    for line in text.split_inclusive('\n') {
        let end = at + line.len();
        match (line.strip_prefix(MARKER), last.take()) {
            (Some(reason), Some(range)) => {
                let text = &text[first..at];
                if (is_imported || QUERY_SIGNS.iter().any(|sign| text.contains(sign))) && is_comment(at) {
                    queries.push(UncheckedQuery {
                        text,
                        range,
                        reason: reason.trim_end().trim_end_matches('.'),
                    });
                }
                first = end;
            }
            _ if let Some(comment) = line.strip_prefix("//") => {
                last =
                    Some(TextRange::at(size(end - comment.trim_start().len()), size(comment.trim().len())));
            }
            _ => first = end,
        }
        at = end;
    }
    queries
}

#[cfg(test)]
mod tests {
    use crate::fixture::check_diagnostics;

    const MODEL: &str = "timed automaton A { clock total, lap_1, spare
        process P { clock own, total_2 initial accepting location S } }\n";

    #[test]
    fn each_query_is_a_warning_and_keeps_the_clocks_that_it_reads() {
        check_diagnostics(
            &format!(
                "{MODEL}// Worst case.\n// sup{{P.S}}: total, lap[1]\n// Not checked: no measures.\n\n\
                 // A<> P(1) . own > 2\r\n// Not checked: no liveness.\r\n"
            ),
            &[
                "unused-clock «spare» no guard or invariant tests `spare`",
                "unused-clock «total_2» no guard or invariant tests `total_2`",
                "unchecked-query «sup{P.S}: total, lap[1]» this query has no assertion, so nothing checks it: \
                 no measures",
                "unchecked-query «A<> P(1) . own > 2» this query has no assertion, so nothing checks it: no \
                 liveness",
            ],
        );
    }

    #[test]
    fn a_remark_of_the_users_own_is_no_query() {
        check_diagnostics("// The pump.\n// Not checked: its valve.\n", &[]);
        check_diagnostics("/*\n// A<> p\n// Not checked: no liveness.\n*/", &[]);
        check_diagnostics(
            "// Imported from UPPAAL.\n\n// Pr[<=9](p)\n// Not checked: no statistics.",
            &[
                "unchecked-query «Pr[<=9](p)» this query has no assertion, so nothing checks it: no statistics",
            ],
        );
    }
}
