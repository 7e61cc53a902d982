//! Gives each comment to the declaration or statement that it stands by.

use irta_program::tree::{Comments, Line};

use super::tokens::Parser;
use crate::import::report::{Result, span};

pub(super) struct Comment<'a> {
    /// With its markers.
    pub(super) text: &'a str,
    /// The index of the token after it.
    pub(super) before: usize,
    /// The line breaks since the token or comment before it.
    pub(super) breaks: usize,
}

impl Comment<'_> {
    fn lines(&self) -> Vec<String> {
        match self.text.strip_prefix("/*") {
            Some(block) => plain_lines(block[..block.len() - 2].trim_matches('*')),
            None => {
                let line = self.text.trim_start_matches('/').trim_end();
                vec![line.strip_prefix(' ').unwrap_or(line).replace('\t', "  ")]
            }
        }
    }
}

/// The lines of a text, without the blank ones around them, a margin of stars or their common indentation.
pub(crate) fn plain_lines(text: &str) -> Vec<String> {
    let text = text.replace('\t', "  ");
    let mut lines: Vec<&str> = text.lines().map(str::trim_end).collect();
    let Some((first, rest)) = lines.split_first_mut() else { return Vec::new() };
    *first = first.trim_start();
    if rest.iter().all(|line| line.is_empty() || line.trim_start().starts_with('*')) {
        rest.iter_mut().for_each(|line| *line = line.trim_start().trim_start_matches('*'));
    }
    let indentation = |line: &&str| line.len() - line.trim_start_matches(' ').len();
    let common = rest.iter().filter(|line| !line.is_empty()).map(indentation).min().unwrap_or(0);
    rest.iter_mut().for_each(|line| *line = line.get(common..).unwrap_or_default());
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    lines.into_iter().skip_while(|line| line.is_empty()).map(str::to_owned).collect()
}

impl Parser<'_> {
    /// The comments before the next token in paragraphs, and the one that stands directly above it.
    fn paragraphs(&mut self) -> (Vec<Comments>, Comments) {
        let (mut loose, mut open) = (Vec::new(), Comments::default());
        let mut divide = |open: &mut Comments, breaks: usize| {
            if breaks > 1 {
                let ended =
                    std::mem::replace(open, Comments { starts_paragraph: true, ..Comments::default() });
                loose.extend((!ended.above.is_empty()).then_some(ended));
            }
        };
        let position = self.position();
        while let Some(comment) = self.comments.pop_front_if(|comment| comment.before <= position) {
            divide(&mut open, comment.breaks);
            open.above.extend(comment.lines());
        }
        divide(&mut open, self.breaks());
        (loose, open)
    }

    /// Adds the comments among the tokens just taken, and the one after them on their line.
    fn gather(&mut self, comments: &mut Comments) {
        let (position, before) = (self.position(), comments.above.len());
        while let Some(comment) = self.comments.pop_front_if(|comment| comment.before < position) {
            comments.above.extend(comment.lines());
        }
        let last = position + usize::from(matches!(self.peek(), "," | ";"));
        if let Some(comment) = self.comments.pop_front_if(|it| it.before <= last && it.breaks == 0) {
            match comment.lines() {
                // After comments on the earlier lines, it is only about the last one.
                mut lines if lines.len() == 1 && comments.above.len() == before => {
                    comments.beside = lines.pop().filter(|line| !line.is_empty())
                }
                lines => comments.above.extend(lines),
            }
        }
    }

    /// Adds what `rule` reads to `lines`. A comment that stands apart becomes a line of the kind `comment`.
    pub(crate) fn line<K>(
        &mut self,
        lines: &mut Vec<Line<K>>,
        comment: impl Fn() -> K,
        rule: impl FnOnce(&mut Self) -> Result<K>,
    ) -> Result<()> {
        let (at, (loose, mut own)) = (self.at(), self.paragraphs());
        lines.extend(loose.into_iter().map(|comments| commented(comment(), at, comments)));
        let kind = rule(self)?;
        self.gather(&mut own);
        lines.push(commented(kind, at, own));
        Ok(())
    }

    /// Adds the comments at the end of a block or text.
    pub(crate) fn last_comments<K>(&mut self, lines: &mut Vec<Line<K>>, comment: impl Fn() -> K) {
        let (loose, last) = self.paragraphs();
        let all = loose.into_iter().chain([last]).filter(|comments| !comments.above.is_empty());
        lines.extend(all.map(|comments| commented(comment(), self.at(), comments)));
    }

    /// What `rule` reads, with all the comments before, in and beside it.
    pub(crate) fn remarked<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<Line<T>> {
        let (at, (loose, mut own)) = (self.at(), self.paragraphs());
        own.above.splice(..0, loose.into_iter().flat_map(|comments| comments.above));
        let read = rule(self)?;
        self.gather(&mut own);
        Ok(commented(read, at, own))
    }

    /// The lines of all the comments that no line has taken.
    pub(crate) fn other_comments(&mut self) -> Vec<String> {
        self.comments.drain(..).flat_map(|comment| comment.lines()).collect()
    }
}

fn commented<K>(kind: K, at: usize, comments: Comments) -> Line<K> {
    let comments = (comments != Comments::default()).then(|| Box::new(comments));
    Line { comments, ..Line::new(kind, span(at)) }
}
