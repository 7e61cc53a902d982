//! Deadlock, liveness and measures, from their text to the editor.

mod editor;
mod names;
mod timelocks;

use crate::fixture::Fixture;

const LINE: &str = "accepting timed automaton Line {
  clock x, total
  initial location Cut invariant x <= 3
  location Sand invariant x <= 4
  location Done
  Cut -> Sand on next when x >= 1 reset x
  Sand -> Done on next when x > 2 && total >= 0
}
";

/// Each diagnostic as `code «text of the range» message`, on a line of its own.
fn shown(text: &str) -> String {
    let show = |it: &crate::Diagnostic| format!("{} «{}» {}\n", it.code.name(), &text[it.range], it.message);
    Fixture::new(text).diagnostics().iter().map(show).collect()
}
