//! Breaking generated lines as the formatter would keep them.

const WIDTH: usize = 100;
/// A better place to break is not worth a line shorter than this.
const LEAST_WIDTH: usize = 30;

/// The text, whose lines end in `\n`, with the long lines broken unless they are `exempt`.
pub(super) fn wrapped(text: &str, exempt: impl Fn(&str) -> bool) -> String {
    let mut result = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let content = line.trim_end_matches('\n');
        if content.len() <= WIDTH || exempt(content) {
            result += line;
        } else {
            let comment =
                code_positions(content).last().map_or(content.len(), |(at, last)| at + last.len_utf8());
            let (code, comment) = content.split_at(comment);
            if code.trim().is_empty() || comment.is_empty() {
                result += &wrapped_after("", content);
            } else {
                // The author's comment no longer fits beside its line.
                result.extend([indent_of(code), comment, "\n", &wrapped_after("", code.trim_end())]);
            }
            result += &line[content.len()..];
        }
    }
    result
}

/// `rest`, broken to fit on a line that starts with `start`.
pub(super) fn wrapped_after(start: &str, mut rest: &str) -> String {
    let line = if start.is_empty() { rest } else { start };
    let indent = indent_of(line);
    let is_comment = start.is_empty() && rest.trim_start().starts_with("//");
    let lead = format!("{indent}{}", if is_comment { "// " } else { "  " });
    let (mut result, mut column) = (String::new(), start.chars().count());
    while let Some(at) = best_break(rest, column, is_comment) {
        result.extend([&rest[..at], "\n", &lead]);
        (rest, column) = (rest[at..].trim_start(), lead.chars().count());
    }
    result + rest
}

fn indent_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start().len()]
}

/// The characters before the line's `//` comment. Within a quoted name or a `/* */` comment, `_`
/// stands for a space, since the line cannot break there.
fn code_positions(line: &str) -> impl Iterator<Item = (usize, char)> {
    let mut sealed_until = 0;
    line.char_indices().map_while(move |(at, character)| {
        if at < sealed_until {
            return Some((at, if character == ' ' { '_' } else { character }));
        }
        let rest = &line[at..];
        if let Some((open, close)) =
            [("`", "`"), ("/*", "*/")].into_iter().find(|(open, _)| rest.starts_with(open))
        {
            sealed_until =
                at + open.len() + rest[open.len()..].find(close).map_or(line.len(), |end| end + close.len());
        }
        (!rest.starts_with("//")).then_some((at, character))
    })
}

/// The space at which to end a line that starts in `column`, unless it fits or has none.
fn best_break(line: &str, column: usize, is_comment: bool) -> Option<usize> {
    let (mut best, start) = (None, line.len() - line.trim_start_matches([' ', '\t', '/']).len());
    let (words, code) =
        (is_comment.then(|| line.char_indices()), (!is_comment).then(|| code_positions(line)));
    for (column, (at, character)) in
        (column..).zip(words.into_iter().flatten().chain(code.into_iter().flatten()))
    {
        if character == ' ' && at > start && (column <= WIDTH || best.is_none()) {
            let (before, after) = (&line[..at], &line[at + 1..]);
            let rank = match is_comment {
                _ if column < LEAST_WIDTH => 0,
                true => u8::from(before.ends_with(')') && after.starts_with("or ")),
                false => rank(before, after),
            };
            best = best.max(Some((rank, at)));
        }
        if column >= WIDTH && best.is_some() {
            return best.map(|(_, at)| at);
        }
    }
    None
}

/// Before a clause is best, and then after the loosest operator.
fn rank(before: &str, after: &str) -> u8 {
    let starts_clause = ["when ", "reset ", "do ", "invariant "].iter().any(|word| after.starts_with(word));
    let operator = ["&&", "||", ","].iter().position(|operator| before.ends_with(operator));
    if starts_clause { 4 } else { operator.map_or(0, |index| index as u8 + 1) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_breaks_before_a_clause_and_never_inside_a_name() {
        let name = format!("`{}`", "a b ".repeat(12));
        let line = format!("  {name} -> {name} on a when x == 1 reset x\n");
        assert_eq!(wrapped(&line, |_| false), format!("  {name} ->\n    {name} on a when x == 1 reset x\n"));
        let line = format!("  S -> T on a when {} reset x", ["n == 100"; 7].join(" || "));
        assert_eq!(wrapped(&line, |_| false), line.replace(" reset", "\n    reset"));
        assert_eq!(wrapped(&line, |_| true), line);
    }

    #[test]
    fn a_comment_stays_one() {
        let words = "word ".repeat(30);
        let result = wrapped(&format!("  // {words}end\n  S -> S on a // {words}end"), |_| false);
        let lines: Vec<&str> = result.lines().collect();
        assert_eq!(lines.len(), 4);
        assert!(lines[..2].iter().all(|line| line.starts_with("  // word") && line.len() <= WIDTH));
        assert_eq!(lines[2..], [&format!("  // {words}end"), "  S -> S on a"]);
        let line = format!("  S -> S on a /* ` // {} */ when {}", "b ".repeat(30), "x".repeat(30));
        assert_eq!(wrapped(&line, |_| false), line.replace(" when", "\n    when"));
    }
}
