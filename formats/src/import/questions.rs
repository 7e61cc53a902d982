//! What is asked of a model: its queries as they were written, and TChecker's labels.

use std::collections::BTreeMap;

use irta_program::tree::{Assertion, Expr};

use super::translate::build::joined;

/// A query of the source, whether or not it can be asked.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct WrittenQuery {
    /// A byte offset into the file that holds it.
    pub at: usize,
    /// On one line.
    pub text: String,
    /// Its comments, and then its text.
    pub comment: String,
    /// Or why it cannot be asked.
    pub assertion: Result<Assertion, String>,
}

/// TChecker's labels.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Labels(BTreeMap<String, Label>);

#[derive(Clone, Debug)]
struct Label {
    /// Where it is first given.
    at: usize,
    /// For each location that has it, the condition of being there.
    locations: Vec<Expr>,
}

impl Labels {
    pub(crate) fn add(&mut self, name: &str, location: Expr, at: usize) {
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
        let is_given = |label: &&Label| joined(false, label.locations.iter().cloned());
        let text = match names {
            [name] => format!("the label {name} is reachable"),
            _ => format!("the labels {} are reachable together", names.join(",")),
        };
        let condition = joined(true, labels.iter().filter_map(is_given)).ok_or("")?;
        Ok(WrittenQuery {
            at: labels[0].at,
            comment: text.clone(),
            text,
            assertion: Ok(Assertion::Reaches(condition)),
        })
    }
}
