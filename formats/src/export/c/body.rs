//! The C function that is being written.

use std::cell::Cell;
use std::collections::BTreeMap;

use irta_automata::UniqueNames;
use irta_automata::routines::FlatModel;

use super::layout::{Layout, WRITABLE};
use super::names::Names;
use super::text::{comment, indented, listed, word};
use super::values::{Range, Value};

/// What all functions of one header share.
pub(super) struct Unit<'m> {
    pub(super) model: &'m FlatModel,
    pub(super) names: Names,
    pub(super) layout: Layout<'m>,
    /// Of the model's functions that are written so far.
    pub(super) signatures: Vec<Signature>,
    /// The most time units that the code converts to ticks.
    pub(super) largest_time: Cell<i64>,
}

impl Unit<'_> {
    /// Whether the monitor has the array `var`.
    pub(super) fn has_cells(&self) -> bool {
        self.layout.living_in(WRITABLE).next().is_some()
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Signature {
    /// Bounds on the number that it returns, if it returns one.
    pub(super) result: Option<Range>,
    /// Whether it changes the monitor, so that the order of its calls matters.
    pub(super) writes: bool,
    pub(super) loops: bool,
}

pub(super) struct Local {
    pub(super) name: String,
    pub(super) is_read: bool,
    pub(super) is_parameter: bool,
}

pub(super) struct Body<'u> {
    pub(super) unit: &'u Unit<'u>,
    pub(super) signature: Signature,
    lines: Vec<String>,
    /// By their numbers in the layout.
    locals: BTreeMap<usize, Local>,
    names: UniqueNames,
    temporaries: usize,
}

impl<'u> Body<'u> {
    pub(super) fn new(unit: &'u Unit<'u>) -> Self {
        let (lines, locals, names, signature) = Default::default();
        Body { unit, signature, lines, locals, names, temporaries: 0 }
    }

    pub(super) fn line(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    pub(super) fn lines(&mut self, lines: Vec<String>) {
        self.lines.extend(lines);
    }

    pub(super) fn comment(&mut self, text: impl ToString) {
        self.line(comment(&text.to_string()));
    }

    /// Whether the last statement leaves the function.
    pub(super) fn has_returned(&self) -> bool {
        self.lines.last().is_some_and(|line| line.starts_with("return"))
    }

    /// What `write` gives, and its statements, which are not added.
    pub(super) fn apart<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Vec<String>, T) {
        let outer = std::mem::take(&mut self.lines);
        let result = write(self);
        (std::mem::replace(&mut self.lines, outer), result)
    }

    pub(super) fn block(&mut self, head: &str, lines: Vec<String>) {
        self.line(format!("{head} {{"));
        self.lines.extend(indented(lines));
        self.line("}");
    }

    pub(super) fn branch(&mut self, test: Value, then: Vec<String>, otherwise: Vec<String>) {
        match (then.is_empty(), otherwise.is_empty()) {
            (true, true) => self.discard(test),
            (true, false) => self.block(&format!("if ({})", test.negation().text), otherwise),
            (false, true) => self.block(&format!("if ({})", test.text), then),
            (false, false) => {
                self.block(&format!("if ({})", test.text), then);
                self.lines.pop();
                self.block("} else", otherwise);
            }
        }
    }

    /// Writes what happens if the test holds.
    pub(super) fn when(&mut self, test: Value, write: impl FnOnce(&mut Self)) {
        match test.constant() {
            Some(0) => {}
            Some(_) => write(self),
            None => {
                let (lines, ()) = self.apart(write);
                self.branch(test, lines, Vec::new());
            }
        }
    }

    /// A `switch` with a case for each item that has statements.
    pub(super) fn switch<T>(
        &mut self,
        subject: &str,
        cases: impl IntoIterator<Item = (String, T)>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        let (lines, ()) = self.apart(|this| {
            for (label, item) in cases {
                let temporaries = this.temporaries;
                let (lines, ()) = this.apart(|this| {
                    write(this, item);
                    if !this.lines.is_empty() && !this.has_returned() {
                        this.line("break;");
                    }
                });
                if this.temporaries > temporaries && !lines.is_empty() {
                    this.block(&format!("case {label}:"), lines);
                } else if !lines.is_empty() {
                    this.line(format!("case {label}:"));
                    this.lines.extend(indented(lines));
                }
            }
        });
        if !lines.is_empty() {
            self.line(format!("switch ({subject}) {{"));
            self.lines(lines);
            self.lines(["default:", "    break;", "}"].map(String::from).into());
        }
    }

    pub(super) fn temporary(&mut self, stem: &str) -> String {
        self.temporaries += 1;
        format!("{stem}{}", self.temporaries)
    }

    /// A new C variable that starts with the value.
    pub(super) fn variable(&mut self, qualifier: &str, value: Value) -> Value {
        let name = self.temporary("t");
        self.line(format!("{qualifier}{} {name} = {};", value.width.c_type(), value.text));
        Value::atom(name, value.width, value.range).staying()
    }

    /// The value as it is now, whatever later statements do.
    pub(super) fn keep(&mut self, value: Value) -> Value {
        let is_kept = value.text.strip_prefix('t').is_some_and(|rest| rest.parse::<usize>().is_ok());
        if is_kept || value.constant().is_some() { value } else { self.variable("const ", value) }
    }

    /// Evaluates `earlier` before the statements that `later` writes.
    pub(super) fn after<T>(&mut self, earlier: &mut [Value], later: impl FnOnce(&mut Self) -> T) -> T {
        let (lines, result) = self.apart(later);
        if !lines.is_empty() {
            earlier.iter_mut().for_each(|value| *value = self.keep(value.clone()));
        }
        self.lines(lines);
        result
    }

    pub(super) fn pair(&mut self, first: Value, second: impl FnOnce(&mut Self) -> Value) -> (Value, Value) {
        let mut first = [first];
        let second = self.after(&mut first, second);
        let [first] = first;
        (first, second)
    }

    pub(super) fn discard(&mut self, value: Value) {
        if value.must_stay {
            self.line(format!("(void)({});", value.text));
        }
    }

    pub(super) fn local(&mut self, id: usize) -> &mut Local {
        self.locals.entry(id).or_insert_with(|| {
            let name =
                self.names.fresh(&format!("v_{}", word(&self.unit.layout.variables[id].declared.name)));
            Local { name, is_read: false, is_parameter: false }
        })
    }

    /// The whole function. `head` is its result type and name, and each parameter ends in its own name.
    pub(super) fn finish(self, about: &str, head: &str, parameters: &[&str]) -> String {
        let code = Vec::from_iter(self.lines.iter().filter(|line| !line.trim_start().starts_with("/*")));
        let ends_name = |character: char| character != '_' && !character.is_ascii_alphanumeric();
        let is_used = |name: &str| code.iter().any(|line| line.split(ends_name).any(|word| word == name));
        let mut opening =
            Vec::from_iter(is_used("before").then(|| "const $_monitor before = *m;".to_owned()));
        for (&id, Local { name, .. }) in self.locals.iter().filter(|(_, local)| !local.is_parameter) {
            let initial = Value::number(self.unit.layout.variables[id].declared.initial[0].into());
            opening.push(format!("int32_t {name} = {};", initial.text));
        }
        let unused =
            parameters.iter().filter_map(|it| it.rsplit([' ', '*']).next()).filter(|it| !is_used(it));
        let unread = self.locals.values().filter(|it| !it.is_read && is_used(&it.name)).map(|it| &*it.name);
        opening.extend(unused.chain(unread).map(|name| format!("(void){name};")));
        let about = if about.is_empty() { String::new() } else { comment(about) + "\n" };
        let statements = listed(opening.into_iter().chain(self.lines));
        format!("{about}static inline {head}({})\n{{\n{statements}\n}}", parameters.join(", "))
    }
}
