//! C text: users' words made safe, blocks, and the templates.
//!
//! Until the very end, `$` stands for the prefix of all names. So no user's text may keep one.

use std::fmt::Write;

use rustc_hash::FxHashSet;

pub(super) const LINE_WIDTH: usize = 88;

/// Letters, digits and single underscores between them, since C++ reserves the names with two in a row.
pub(super) fn word(name: &str) -> String {
    let spelled = name.replace("[-", "[m").chars().fold(String::new(), |mut spelled, character| {
        match character {
            _ if character.is_ascii_alphanumeric() => spelled.push(character),
            _ if character.is_alphanumeric() => _ = write!(spelled, "u{:04X}", u32::from(character)),
            _ => spelled.push('_'),
        }
        spelled
    });
    let parts = Vec::from_iter(spelled.split('_').filter(|part| !part.is_empty()));
    if parts.is_empty() { "unnamed".to_owned() } else { parts.join("_") }
}

/// Text that opens or closes no comment, joins no lines, and holds no trigraph or invisible character.
pub(super) fn inert(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars() {
        if matches!(
            (safe.chars().next_back(), character),
            (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?')
        ) {
            safe.push(' ');
        }
        match character {
            ' '..='~' if !"$\\".contains(character) => safe.push(character),
            _ if character.is_alphanumeric() => safe.push(character),
            _ => _ = write!(safe, "<U+{:04X}>", u32::from(character)),
        }
    }
    safe
}

/// A comment on lines of its own.
pub(super) fn comment(text: &str) -> String {
    format!("/* {} */", wrapped(inert(text).split(' ')).join("\n   "))
}

/// The words, with a space between two, on lines that are not too long.
pub(super) fn wrapped(words: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match (lines.last_mut(), word.as_ref()) {
            (Some(line), word) if line.len() + word.len() < LINE_WIDTH => _ = write!(line, " {word}"),
            (_, word) => lines.push(word.to_owned()),
        }
    }
    lines
}

pub(super) fn string(text: &str) -> String {
    let spell = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\?$".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", String::from_iter(text.bytes().map(spell)))
}

pub(super) fn indented(lines: impl IntoIterator<Item = String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| format!("    {}", line.replace('\n', "\n    ")))
}

/// The lines inside braces, as one text.
pub(super) fn listed(lines: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(indented(lines)).join("\n")
}

/// Resolves a template's `@if feature`, `@else` and `@end` lines, and fills each `{{hole}}`.
pub(super) fn filled(template: &str, has: impl Fn(&str) -> bool, hole: impl Fn(&str) -> String) -> String {
    let (mut text, mut branches) = (String::new(), Vec::new());
    for line in template.lines() {
        match line.split_once(' ').unwrap_or((line, "")) {
            ("@if", feature) => branches.push(has(feature)),
            ("@else", _) => branches.last_mut().into_iter().for_each(|is_taken| *is_taken = !*is_taken),
            ("@end", _) => _ = branches.pop(),
            _ if branches.contains(&false) => {}
            _ => {
                let (mut rest, start) = (line, text.len());
                while let Some((before, after)) = rest.split_once("{{") {
                    let (name, after) = after.split_once("}}").unwrap_or((after, ""));
                    text.extend([before, &hole(name)]);
                    rest = after;
                }
                // A hole without a filling leaves no blank line, which would end a paragraph.
                if line.is_empty() || !rest.is_empty() || text.len() > start {
                    text.extend([rest, "\n"]);
                }
            }
        }
    }
    text
}

/// The paragraphs of `code`, without those that define a private function or table which nothing needs.
pub(super) fn without_unused(code: &str) -> String {
    let (mut kept, mut needed) = (Vec::new(), FxHashSet::default());
    for paragraph in code.rsplit("\n\n").map(|it| it.trim_matches('\n')).filter(|it| !it.is_empty()) {
        let head = paragraph.lines().find(|line| line.starts_with("static "));
        let defined = head.and_then(|head| head.split(['(', '[']).next()?.rsplit_once('$'));
        if defined.is_none_or(|(_, name)| !name.ends_with('_') || needed.contains(name)) {
            let ends_name = |character: char| character != '_' && !character.is_ascii_alphanumeric();
            needed.extend(paragraph.split('$').skip(1).filter_map(|rest| rest.split(ends_name).next()));
            kept.push(paragraph);
        }
    }
    kept.reverse();
    kept.join("\n\n")
}
