//! What a misspelled name may have meant.

use irta_automata::quote_name;

/// Each suggestion looks at every candidate, so only the first few unknown names get one.
const MAX_SUGGESTIONS: usize = 32;

/// Makes the suggestions for one text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Speller {
    asked: usize,
}

pub struct Suggestion {
    /// To append to the message about the name.
    pub question: String,
    /// Of the fix that writes the `replacement`.
    pub title: String,
    pub replacement: String,
}

impl Speller {
    pub fn suggest<'a>(
        &mut self,
        name: &str,
        candidates: impl Iterator<Item = &'a str>,
    ) -> Option<Suggestion> {
        if self.asked == MAX_SUGGESTIONS {
            return None;
        }
        self.asked += 1;
        closest(name, candidates).map(|meant| Suggestion {
            question: format!("; did you mean `{meant}`?"),
            title: format!("Change to `{meant}`"),
            replacement: quote_name(meant).to_string(),
        })
    }
}

/// A candidate that differs in letter case, or in at most a third of its letters.
fn closest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    // An edit distance costs the product of the lengths.
    if length > 100 {
        return None;
    }
    let (name, tolerance) = (name.to_lowercase(), (length / 3).max(1));
    let near = candidates.filter(|candidate| candidate.chars().count().abs_diff(length) <= tolerance);
    let ranked = near.map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate));
    ranked.filter(|&(distance, _)| distance <= tolerance).min().map(|(_, candidate)| candidate)
}
