//! Models written in the `.irta` language.
//!
//! An [`Automaton`](crate::Automaton) prints as its whole declaration, in time linear in its size.

mod automaton;
mod edge;
mod expr;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::fmt::{self, Write};

use crate::{Automaton, ClockId, IntId, Label, ProcessId};

/// The name as it must be written: between backticks unless it is a plain identifier.
pub fn quote_name(name: &str) -> Cow<'_, str> {
    let mut characters = name.chars();
    let plain = characters.next().is_some_and(|first| first == '_' || unicode_ident::is_xid_start(first))
        && characters.all(unicode_ident::is_xid_continue)
        && !matches!(name, "tau" | "true" | "false");
    if plain { Cow::Borrowed(name) } else { Cow::Owned(format!("`{name}`")) }
}

/// Any text as `//` comments, one for each of its lines, so that none of it can become code.
pub fn comment_lines(text: &str) -> impl Iterator<Item = String> {
    let is_break = |character: char| matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}');
    let lines = text.split(is_break).map(str::trim_end).filter(|line| !line.is_empty());
    lines.map(|line| format!("// {}", line.replace(char::is_control, " ")))
}

/// Writes the parts of a model as they read from inside one process, or from outside all of them.
struct Printer<'a, 'f> {
    model: &'a Automaton,
    inside: Option<ProcessId>,
    out: &'a mut fmt::Formatter<'f>,
}

impl Printer<'_, '_> {
    fn text(&mut self, text: &str) -> fmt::Result {
        self.out.write_str(text)
    }

    fn name(&mut self, name: &str) -> fmt::Result {
        self.text(&quote_name(name))
    }

    fn owned_name(&mut self, owner: Option<ProcessId>, name: &str) -> fmt::Result {
        let elsewhere = owner.filter(|_| owner != self.inside);
        if let Some(process) = elsewhere.and_then(|owner| self.model.processes[owner.index()].name.as_ref()) {
            self.name(process)?;
            self.out.write_char('.')?;
        }
        self.name(name)
    }

    fn clock(&mut self, clock: ClockId) -> fmt::Result {
        let clock = &self.model.clocks[clock.index()];
        self.owned_name(clock.owner, &clock.name)
    }

    fn variable(&mut self, variable: IntId) -> fmt::Result {
        let variable = &self.model.ints[variable.index()];
        if variable.is_computed() {
            self.text(&variable.name)
        } else {
            self.owned_name(variable.owner, &variable.name)
        }
    }

    fn label(&mut self, label: Label) -> fmt::Result {
        match label {
            Some(action) => self.name(&self.model.actions[action.index()]),
            None => self.text("tau"),
        }
    }

    /// The items with commas between them and, unless there are none, `lead` before them.
    fn list<T>(
        &mut self,
        lead: &str,
        items: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T) -> fmt::Result,
    ) -> fmt::Result {
        for (index, item) in items.into_iter().enumerate() {
            self.text(if index == 0 { lead } else { ", " })?;
            print(self, item)?;
        }
        Ok(())
    }
}
