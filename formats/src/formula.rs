//! The forms of UPPAAL's symbolic queries.

use std::fmt;

use irta_automata::Extremum;

pub(crate) enum Formula<Part> {
    /// `E<> p`
    Reaches(Part),
    /// `A[] p`
    Always(Part),
    /// `A<> p`
    Eventually(Part),
    /// `E[] p`
    Sustains(Part),
    /// `p --> q`
    LeadsTo(Part, Part),
    /// `sup{condition}: quantity`, or with `inf`.
    Bound { extremum: Extremum, condition: Option<Part>, quantity: Part },
}

impl<Part> Formula<Part> {
    pub(crate) fn map<'a, Other>(&'a self, mut convert: impl FnMut(&'a Part) -> Other) -> Formula<Other> {
        match self {
            Formula::Reaches(condition) => Formula::Reaches(convert(condition)),
            Formula::Always(condition) => Formula::Always(convert(condition)),
            Formula::Eventually(goal) => Formula::Eventually(convert(goal)),
            Formula::Sustains(condition) => Formula::Sustains(convert(condition)),
            Formula::LeadsTo(trigger, goal) => Formula::LeadsTo(convert(trigger), convert(goal)),
            Formula::Bound { extremum, condition, quantity } => Formula::Bound {
                extremum: *extremum,
                condition: condition.as_ref().map(&mut convert),
                quantity: convert(quantity),
            },
        }
    }

    pub(crate) fn parts(&self) -> Vec<&Part> {
        let mut parts = Vec::new();
        self.map(|part| parts.push(part));
        parts
    }
}

pub(crate) fn denial(condition: &str) -> String {
    format!("not ({condition})")
}

impl fmt::Display for Formula<String> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Formula::Reaches(condition) => write!(out, "E<> {condition}"),
            Formula::Always(condition) => write!(out, "A[] {condition}"),
            Formula::Eventually(goal) => write!(out, "A<> {goal}"),
            Formula::Sustains(condition) => write!(out, "E[] {condition}"),
            Formula::LeadsTo(trigger, goal) => write!(out, "{trigger} --> {goal}"),
            Formula::Bound { extremum, condition, quantity } => {
                out.write_str(if *extremum == Extremum::Max { "sup" } else { "inf" })?;
                condition.iter().try_for_each(|condition| write!(out, "{{{condition}}}"))?;
                write!(out, ": {quantity}")
            }
        }
    }
}
