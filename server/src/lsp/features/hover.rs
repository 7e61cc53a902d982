//! Hover.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, TextDocumentPositionParams};

use crate::lsp::session::Session;
use crate::lsp::workers::Lane;

pub(in crate::lsp) async fn hover(
    session: &Session,
    at: TextDocumentPositionParams,
) -> Result<Option<Hover>> {
    let is_markdown = session.abilities().markdown_hover;
    let job = session.job(Lane::Facts).titled("Analysing");
    job.on(&at.text_document.uri, move |snapshot, source| {
        let hover = snapshot.analysis.hover(&source.path, source.offset(at.position))?;
        Ok(hover.map(|hover| {
            let contents = match is_markdown {
                true => MarkupContent { kind: MarkupKind::Markdown, value: hover.markdown },
                false => MarkupContent { kind: MarkupKind::PlainText, value: plain_text(&hover.markdown) },
            };
            Hover { contents: HoverContents::Markup(contents), range: Some(source.range(hover.range)) }
        }))
    })
    .await
}

/// Drops the fences, emphasis and escapes. Code spans keep their backticks, as in diagnostics.
fn plain_text(markdown: &str) -> String {
    let mut fence = None;
    let mut lines = Vec::new();
    for line in markdown.lines() {
        // A block within a list is indented.
        let bare = line.trim_start();
        let ticks = backticks(bare);
        match fence {
            Some(length) if ticks >= length && ticks == bare.len() => fence = None,
            Some(_) => lines.push(line.to_owned()),
            None if ticks >= 3 && !bare[ticks..].contains('`') => fence = Some(ticks),
            None => lines.push(plain_line(line)),
        }
    }
    lines.join("\n")
}

fn plain_line(line: &str) -> String {
    let (mut plain, mut rest, mut span) = (String::new(), line, None);
    while let Some(first) = rest.chars().next() {
        let ticks = backticks(rest);
        let (skipped, kept) = match first {
            '`' => {
                span = if span == Some(ticks) { None } else { span.or(Some(ticks)) };
                (0, ticks)
            }
            '\\' if span.is_none() && rest[1..].starts_with(|c: char| c.is_ascii_punctuation()) => (1, 1),
            '*' if span.is_none() && rest.starts_with("**") => (2, 0),
            _ => (0, first.len_utf8()),
        };
        plain.push_str(&rest[skipped..skipped + kept]);
        rest = &rest[skipped + kept..];
    }
    plain
}

fn backticks(text: &str) -> usize {
    text.len() - text.trim_start_matches('`').len()
}

#[cfg(test)]
mod tests {
    use super::plain_text;

    #[test]
    fn markup_goes_and_the_users_text_stays() {
        let markdown = "```irta\nlocation `**a\\*`\n```\n**Reachable** by `` `**b` ``, 1 \\< 2";
        assert_eq!(plain_text(markdown), "location `**a\\*`\nReachable by `` `**b` ``, 1 < 2");
    }

    #[test]
    fn a_block_in_a_list_loses_its_fences_too() {
        let markdown = "- **Trace**:\n  ```irta\n  at time 0: **T\n  ```\n- **Next**";
        assert_eq!(plain_text(markdown), "- Trace:\n  at time 0: **T\n- Next");
    }
}
