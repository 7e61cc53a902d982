//! What a state stands for, in words.

use super::Action;
use crate::Expr;

/// How many names a stem joins, and how many values a tag.
const JOINED_NAMES: usize = 3;
const MAX_STEM_LENGTH: usize = 30;

#[derive(Default)]
pub(crate) struct Description {
    /// A short name, which several states may share.
    pub(crate) stem: String,
    /// Variables and their values, spelled for use in a name. They tell states with one stem apart.
    pub(crate) tags: Vec<(String, String)>,
    pub(crate) sentence: String,
    pub(crate) landmarks: Vec<Landmark>,
    /// Whether the sentence lists alternatives.
    pub(crate) is_a_set: bool,
}

/// A value of `n` at which a clock meets a constant that it is compared with.
pub(crate) struct Landmark {
    pub(crate) value: i64,
    /// That of the edge which makes the test; `None` for an invariant.
    pub(crate) action: Option<Action>,
    /// As the source writes it. It is `value` plus the clock's offset.
    pub(crate) constant: Expr,
    pub(crate) offset: i64,
}

impl Description {
    /// For a state that may be any of `parts`, or of `more` others.
    pub(super) fn of_any(mut parts: Vec<Description>, more: usize, paper: bool) -> Description {
        let Some(first) = parts.first() else {
            return Description {
                stem: "Stuck".into(),
                sentence: "no run is left".into(),
                ..Description::default()
            };
        };
        let mut stems = distinct(parts.iter().map(|part| part.stem.as_str()));
        let (mut sentences, total) =
            (Vec::from_iter(parts.iter().map(|part| part.sentence.as_str())), parts.len() + more);
        if !paper {
            // One of each stem comes first, so that the sentence explains the name.
            let firsts = stems.iter().filter_map(|&stem| parts.iter().find(|part| part.stem == stem));
            sentences = distinct(firsts.chain(&parts).map(|part| part.sentence.as_str()));
            sentences.truncate(if parts.iter().any(|part| part.is_a_set) { 1 } else { JOINED_NAMES });
        }
        let mut sentence = sentences.join(" or ");
        if total > sentences.len() {
            sentence += &format!(" or {} more", total - sentences.len());
        }
        let (stem, tags) = if paper {
            stems.truncate(JOINED_NAMES);
            let shared = first.tags.iter().filter(|tag| parts.iter().all(|part| part.tags.contains(tag)));
            (stems.join("_"), shared.cloned().collect())
        } else {
            (either_stem(&stems), either_tags(&parts))
        };
        let landmarks = parts.iter_mut().flat_map(|part| part.landmarks.drain(..)).collect();
        Description { stem, tags, sentence, landmarks, is_a_set: true }
    }
}

fn distinct<'t>(texts: impl Iterator<Item = &'t str>) -> Vec<&'t str> {
    let mut seen = rustc_hash::FxHashSet::default();
    texts.filter(|&text| seen.insert(text)).collect()
}

fn either_stem(stems: &[&str]) -> String {
    let joined = stems.join("_or_");
    let fits = stems.len() == 1 || stems.len() <= JOINED_NAMES && joined.len() <= MAX_STEM_LENGTH;
    if fits { joined } else { format!("{}_etc", stems[0]) }
}

/// Each variable with its values, as in `x1or2`, unless it has too many.
fn either_tags(parts: &[Description]) -> Vec<(String, String)> {
    let tags = || parts.iter().flat_map(|part| &part.tags);
    let joined = |variable: &str| {
        let mut values = distinct(tags().filter(|tag| tag.0 == variable).map(|tag| tag.1.as_str()));
        values.sort_unstable_by_key(|&value| (value.len(), value));
        (values.len() <= JOINED_NAMES).then(|| (variable.to_owned(), values.join("or")))
    };
    distinct(tags().map(|tag| tag.0.as_str())).into_iter().filter_map(joined).collect()
}
