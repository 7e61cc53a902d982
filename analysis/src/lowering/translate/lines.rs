//! Items, statements and fields, with their errors and comments.

use irta_program::tree::{Comments, Declarator, ItemKind, Line, Span, StatementKind};
use irta_syntax::ast::comment_lines;
use irta_syntax::{SyntaxKind as K, line_breaks};

use super::{Part, Translator, range};

pub(super) trait LineKind: Sized {
    /// What holds comments that belong to no other line.
    const COMMENT: Option<Self>;
}

impl LineKind for ItemKind {
    const COMMENT: Option<Self> = Some(ItemKind::Comment);
}

impl LineKind for StatementKind {
    const COMMENT: Option<Self> = Some(StatementKind::Comment);
}

impl LineKind for Declarator {
    const COMMENT: Option<Self> = None;
}

impl Translator<'_> {
    /// The nodes in `container` that `translate` makes something of.
    pub(super) fn lines<Kind: LineKind>(
        &mut self,
        container: Part,
        translate: impl FnMut(&mut Self, Part) -> Option<Kind>,
    ) -> Vec<Line<Kind>> {
        self.some_lines(container, |_| true, translate)
    }

    /// The same, of the nodes whose kind `is_wanted`.
    pub(super) fn some_lines<Kind: LineKind>(
        &mut self,
        container: Part,
        is_wanted: impl Fn(K) -> bool,
        mut translate: impl FnMut(&mut Self, Part) -> Option<Kind>,
    ) -> Vec<Line<Kind>> {
        let mut lines = Lines { lines: Vec::new(), pending: Comments::default(), follows: Follows::Nothing };
        let around = self.muted;
        for part in container.children_with_trivia() {
            if part.is_node() && is_wanted(part.kind) {
                let broken = self.is_broken(part);
                self.muted = broken || (around && part.kind == K::Field);
                lines.push(translate(self, part).map(|kind| Line { broken, ..Line::new(kind, part.span) }));
            } else if self.keeps_comments && part.is_node() {
                lines.push(None);
            } else if self.keeps_comments {
                lines.token(part);
            }
        }
        self.muted = around;
        lines.flush(container.end());
        lines.lines
    }

    /// An error in a block belongs to one of that block's own lines.
    fn is_broken(&self, line: Part) -> bool {
        let has_error = |part: Part| (self.has_error_in)(range(part.span));
        has_error(line)
            && line.children().any(|part| !matches!(part.kind, K::Block | K::Body) && has_error(part))
    }
}

struct Lines<Kind> {
    lines: Vec<Line<Kind>>,
    /// For the next line.
    pending: Comments,
    follows: Follows,
}

/// What stands earlier on the text's present line.
#[derive(PartialEq, Eq)]
enum Follows {
    Nothing,
    Line,
    Skipped,
}

impl<Kind: LineKind> Lines<Kind> {
    fn push(&mut self, line: Option<Line<Kind>>) {
        let comments = Some(std::mem::take(&mut self.pending)).filter(|it| *it != Comments::default());
        self.follows = if line.is_some() { Follows::Line } else { Follows::Skipped };
        self.lines.extend(line.map(|line| Line { comments: comments.map(Box::new), ..line }));
    }

    fn token(&mut self, token: Part) {
        match (token.kind, &self.follows, self.lines.last_mut()) {
            (K::Comment, Follows::Skipped, _) => {}
            (K::Comment, Follows::Line, Some(last)) => {
                let beside = &mut last.comments.get_or_insert_default().beside;
                let parts: Vec<&str> =
                    beside.as_deref().into_iter().chain(comment_lines(token.text())).collect();
                *beside = Some(parts.join(" "));
            }
            (K::Comment, ..) => self.pending.above.extend(comment_lines(token.text()).map(str::to_owned)),
            (K::Whitespace, ..) => {
                let breaks = line_breaks(token.text());
                if breaks > 1 {
                    self.flush(token.end());
                    self.pending.starts_paragraph = !self.lines.is_empty();
                }
                if breaks > 0 {
                    self.follows = Follows::Nothing;
                }
            }
            _ => {}
        }
    }

    /// Gives the pending comments a line of their own.
    fn flush(&mut self, span: Span) {
        if let Some(kind) = Kind::COMMENT.filter(|_| !self.pending.above.is_empty()) {
            self.push(Some(Line::new(kind, span)));
        }
    }
}
