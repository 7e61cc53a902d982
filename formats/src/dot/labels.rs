//! Users' text as DOT labels.

/// So that `> 0` does not get a line of its own.
const SHORTEST_REST: usize = 8;

/// Breaks each line that is longer than `width` characters: after a `,`, `&&` or `||` where one is in the
/// second half of the room, and else at the first space past it.
pub(super) fn wrapped(text: &str, width: usize) -> String {
    let mut lines = Vec::new();
    for mut rest in text.split('\n') {
        while let Some(space) = break_in(rest, width) {
            lines.push(&rest[..space]);
            rest = &rest[space + 1..];
        }
        lines.push(rest);
    }
    lines.join("\n")
}

fn break_in(line: &str, width: usize) -> Option<usize> {
    let offset = |characters| line.char_indices().nth(characters).map(|(offset, _)| offset);
    let (half, full) = (offset(width / 2)?, offset(width)?);
    let spaces = || line.match_indices(' ').map(|(offset, _)| offset);
    let ends_part = |&space: &usize| [",", "&&", "||"].iter().any(|end| line[..space].ends_with(end));
    let natural = spaces().take_while(|&it| it <= full).filter(|&it| it >= half).filter(ends_part).last();
    natural.or_else(|| spaces().find(|&space| space >= full && line.len() - space > SHORTEST_REST))
}

pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

/// Graphviz expands both backslash sequences and HTML entities in a label.
pub(super) fn escaped(text: &str) -> String {
    replaced(text, &[('\\', "\\\\"), ('"', "\\\""), ('&', "&amp;"), ('\n', "\\n")])
}

/// An HTML-like label: the text, perhaps with a thin rule on one of the sides `L`, `T`, `R` and `B`.
pub(super) fn ruled(text: &str, side: Option<char>) -> String {
    // Some versions of Graphviz fail on a bare `]`.
    let entities =
        [('\\', "\\\\"), ('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), (']', "&#93;"), ('\n', "<br/>")];
    let text = replaced(text, &entities);
    let rule = side.map_or("border=\"0\"".to_owned(), |side| format!("sides=\"{side}\" color=\"gray\""));
    format!(
        "<<table {rule} cellborder=\"0\" cellspacing=\"0\" cellpadding=\"4\"><tr><td>{text}</td></tr></table>>"
    )
}

/// What XML cannot hold becomes a space.
fn replaced(text: &str, replacements: &[(char, &str)]) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        match replacements.iter().find(|it| it.0 == character) {
            Some((_, replacement)) => out.push_str(replacement),
            None if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') => out.push(' '),
            None => out.push(character),
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::wrapped;

    #[test]
    fn a_long_line_breaks_between_its_parts() {
        assert_eq!(
            wrapped("a\nwhen tick == 1 && idle < TIMEOUT", 24),
            "a\nwhen tick == 1 &&\nidle < TIMEOUT"
        );
        assert_eq!(wrapped("when ééé + bbb + ccc", 10), "when ééé +\nbbb + ccc");
        assert_eq!(wrapped("when waiting.length > 0", 16), "when waiting.length > 0");
        assert_eq!(wrapped("unbreakable_name", 4), "unbreakable_name");
    }
}
