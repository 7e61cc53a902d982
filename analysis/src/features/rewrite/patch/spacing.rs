//! Adding lines to a text and taking words out of it, so that its layout stays tidy.

use irta_syntax::ast::{self, AstNode};
use irta_syntax::{SyntaxKind, SyntaxNode};

use crate::{TextEdit, TextRange, TextSize};

pub(super) const INDENT: &str = "  ";

/// The text that the edits are for.
#[derive(Clone, Copy)]
pub(super) struct Spacing<'a>(pub(super) &'a str);

impl Spacing<'_> {
    /// What precedes the offset on its line, if that is only white space.
    fn indent_at(&self, offset: TextSize) -> Option<&str> {
        let before = &self.0[..offset.into()];
        let code = before.trim_end_matches([' ', '\t']);
        code.ends_with(['\n', '\r']).then(|| &before[code.len()..])
    }

    pub(super) fn indent_within(&self, block: &ast::Block, is_nested: bool) -> String {
        let written = block.members().find_map(|member| self.indent_at(member.range().start()));
        written.map_or_else(|| INDENT.repeat(1 + usize::from(is_nested)), str::to_owned)
    }

    pub(super) fn after_brace(&self, block: &ast::Block, lines: &[String], indent: &str) -> Option<TextEdit> {
        let brace = block.range().start() + TextSize::of('{');
        let rest = self.0[brace.into()..].split(['\n', '\r']).next().filter(|_| !lines.is_empty())?;
        let text: String = lines.iter().map(|line| format!("\n{indent}{line}")).collect();
        Some(match rest.trim_start() {
            code if code.is_empty() || code.starts_with("//") => {
                TextEdit::insert(brace + TextSize::of(rest), text)
            }
            code => TextEdit::replace(
                TextRange::at(brace, TextSize::of(rest) - TextSize::of(code)),
                format!("{text}\n{indent}"),
            ),
        })
    }

    pub(super) fn before_brace(
        &self,
        block: &ast::Block,
        lines: &[String],
        indent: &str,
    ) -> Option<TextEdit> {
        let brace = Some(block.range().end() - TextSize::of('}')).filter(|_| !lines.is_empty())?;
        let text: String = lines.iter().map(|line| format!("{indent}{line}\n")).collect();
        let closing = self.indent_at(brace).or(indent.strip_prefix(INDENT)).unwrap_or_default();
        let gap = TextRange::new(TextSize::of(self.0[..brace.into()].trim_end()), brace);
        Some(TextEdit::replace(gap, format!("\n\n{text}{closing}")))
    }

    pub(super) fn without_keywords(&self, node: &SyntaxNode, words: &[&str]) -> Vec<TextEdit> {
        let tokens = node.children_with_tokens().filter_map(|element| element.into_token());
        let found =
            tokens.filter(|token| token.kind() == SyntaxKind::Keyword && words.contains(&token.text()));
        found.map(|token| self.without_word(token.text_range())).collect()
    }

    /// Deletes the spaces after it too.
    pub(super) fn without_word(&self, word: TextRange) -> TextEdit {
        let rest = self.0[word.end().into()..].trim_start_matches([' ', '\t']);
        TextEdit::delete(TextRange::new(word.start(), TextSize::of(self.0) - TextSize::of(rest)))
    }

    /// Deletes the spaces before it too.
    pub(super) fn without_clause(&self, clause: TextRange) -> TextEdit {
        let before = self.0[..clause.start().into()].trim_end_matches([' ', '\t']);
        let start =
            if self.indent_at(clause.start()).is_some() { clause.start() } else { TextSize::of(before) };
        TextEdit::delete(TextRange::new(start, clause.end()))
    }

    /// Deletes its line too, if it has one to itself.
    pub(super) fn without_item(&self, item: TextRange) -> TextEdit {
        let rest = &self.0[item.end().into()..];
        let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| rest.starts_with(end));
        TextEdit::delete(self.indent_at(item.start()).zip(line_end).map_or(item, |(indent, end)| {
            TextRange::new(item.start() - TextSize::of(indent), item.end() + TextSize::of(end))
        }))
    }
}
