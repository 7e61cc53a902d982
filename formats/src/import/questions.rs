//! What is asked of a model: its queries as they were written, and TChecker's labels.

use std::collections::BTreeMap;
use std::fmt;

use irta_automata::{Automaton, Expr, LocationRef, quote_name};

use super::builder::Builder;
use super::report::Notes;
use crate::{QueryFile, uppaal};

/// A `reaches` or `avoids` assertion: UPPAAL's `E<> condition` or `A[] !condition`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub reaches: bool,
    pub condition: Expr,
    pub comment: String,
}

impl Query {
    /// The assertion on `model`, as `.irta` text.
    #[doc(hidden)]
    pub fn display<'a>(&'a self, model: &'a Automaton) -> impl fmt::Display + 'a {
        let verb = if self.reaches { "reaches" } else { "avoids" };
        fmt::from_fn(move |out| {
            write!(out, "assert {} {verb} {}", quote_name(&model.name), self.condition.display(model))
        })
    }
}

/// A query of the source, whether or not it can be asked.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct WrittenQuery {
    /// A byte offset into the file that holds it.
    pub at: usize,
    /// On one line.
    pub text: String,
    /// Or why it cannot be asked.
    pub query: Result<Query, String>,
}

impl QueryFile {
    /// The queries on a model that was not imported, and the warnings, each as `line:column: message`.
    pub fn about(&self, model: &Automaton) -> (Vec<WrittenQuery>, Vec<String>) {
        let notes = Notes::default();
        let mut builder = Builder::new(&model.name, 0, &notes);
        (builder.model, builder.warns_of_unchecked_queries) = (model.clone(), false);
        let scope = uppaal::declare_model(&mut builder);
        uppaal::translate_file(self, &mut builder, &scope);
        (builder.queries, builder.query_file_warnings)
    }
}

/// TChecker's labels.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Labels(BTreeMap<String, Label>);

#[derive(Clone, Debug)]
struct Label {
    /// Where it is first given.
    at: usize,
    locations: Vec<LocationRef>,
}

impl Labels {
    pub(crate) fn add(&mut self, name: &str, location: LocationRef, at: usize) {
        self.0.entry(name.to_owned()).or_insert(Label { at, locations: Vec::new() }).locations.push(location);
    }

    /// In alphabetical order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Whether some reachable state has all these labels. The error is one that no location has.
    pub fn together<'n>(&self, names: &'n [String]) -> Result<WrittenQuery, &'n str> {
        let labels = names.iter().map(|name| self.0.get(name).ok_or(name.as_str()));
        let labels = labels.collect::<Result<Vec<&Label>, _>>()?;
        let is_given = |label: &&Label| Expr::any(label.locations.iter().copied().map(Expr::At));
        let text = match names {
            [name] => format!("the label {name} is reachable"),
            _ => format!("the labels {} are reachable together", names.join(",")),
        };
        let query =
            Query { reaches: true, condition: Expr::all(labels.iter().map(is_given)), comment: text.clone() };
        Ok(WrittenQuery { at: labels.first().map_or(0, |label| label.at), text, query: Ok(query) })
    }
}
