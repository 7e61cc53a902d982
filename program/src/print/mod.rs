//! The tree as text. A [`Program`] prints as a formatted file, and each smaller part on one line.

mod expressions;
mod items;
mod page;
mod statements;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::fmt;

use irta_automata::quote_name;

pub use expressions::symbol;
pub use page::Page;

use crate::tree::{Action, Assertion, Declarator, Edge, Expr, Parameter, Program, Reset, Type, Update};

/// Where languages with the operators of C differ in their expressions.
pub trait Dialect: Sized {
    const LIST_BRACKETS: [&str; 2];
    /// `a < b < c` compares `b` with `c`.
    const CHAINS_COMPARISONS: bool;
    /// Valid names that read as operators before `(`, unless they have backticks.
    const OPERATOR_WORDS: &[&str] = &[];

    fn spell(name: &str) -> Cow<'_, str>;

    fn write_type(page: &mut Page<Self>, written: &Type);
}

struct Irta;

impl Dialect for Irta {
    const LIST_BRACKETS: [&str; 2] = ["[", "]"];
    const CHAINS_COMPARISONS: bool = true;
    const OPERATOR_WORDS: &[&str] = &["not", "NOT"];

    fn spell(name: &str) -> Cow<'_, str> {
        quote_name(name)
    }

    fn write_type(page: &mut Page<Self>, written: &Type) {
        page.written_type(written);
    }
}

macro_rules! display_on_one_line {
    ($($part:ty: $method:ident),*) => {$(
        impl fmt::Display for $part {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str(&Page::<Irta>::one_line(|page| page.$method(self)))
            }
        }
    )*};
}

display_on_one_line!(
    Expr: expr, Type: written_type, Declarator: declarator, Parameter: parameter, Update: update,
    Reset: reset, Action: action, Edge: edge
);

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&Page::<Irta>::lines(|page| page.program(self)))
    }
}

impl Assertion {
    /// Such as `assert Automaton reaches condition`. A comment alone prints as nothing.
    pub fn display<'a>(&'a self, automaton: &'a str) -> impl fmt::Display + 'a {
        fmt::from_fn(move |out| {
            out.write_str(&Page::<Irta>::one_line(|page| page.assertion(automaton, self)))
        })
    }
}
