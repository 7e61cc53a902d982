//! Names for generated locations.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::UniqueNames;
use crate::integer_reset::machine::Description;

/// Names longer than this help no reader, and get a number instead.
const MAX_TAGS: usize = 3;
const MAX_LENGTH: usize = 40;
const MAX_LENGTH_IN_THE_PAPER: usize = 60;

/// A stem that only one state has is its name. Others add variables in which they differ: all of
/// them for the `paper`, and otherwise as few as tell them apart.
pub(super) fn location_names(
    descriptions: &[Description],
    paper: bool,
    names: &mut UniqueNames,
) -> Vec<String> {
    let mut namesakes: FxHashMap<&str, Vec<&Description>> = FxHashMap::default();
    descriptions
        .iter()
        .for_each(|description| namesakes.entry(&description.stem).or_default().push(description));
    let choose = if paper { varying } else { telling };
    let shown: FxHashMap<&str, Vec<&str>> =
        namesakes.iter().map(|(&stem, all)| (stem, choose(all))).collect();
    let longest = if paper { MAX_LENGTH_IN_THE_PAPER } else { MAX_LENGTH };
    let name = |Description { stem, tags, .. }: &Description| {
        let tags = || tags.iter().filter(|(variable, _)| shown[stem.as_str()].contains(&variable.as_str()));
        let mut name = stem.clone();
        if tags().count() <= MAX_TAGS {
            name.extend(tags().map(|(variable, value)| format!("_{variable}{value}")));
        }
        names.fresh(if name.len() > longest { stem } else { &name })
    };
    descriptions.iter().map(name).collect()
}

/// The variables that have more than one value.
fn varying<'d>(namesakes: &[&'d Description]) -> Vec<&'d str> {
    let mut values: FxHashMap<&str, Option<&str>> = FxHashMap::default();
    for (variable, value) in namesakes.iter().flat_map(|description| &description.tags) {
        let known = values.entry(variable).or_insert(Some(value));
        *known = known.filter(|known| known == value);
    }
    values.into_iter().filter_map(|(variable, value)| value.is_none().then_some(variable)).collect()
}

/// Adds the variable that tells the most states apart, for as long as one tells any more.
fn telling<'d>(namesakes: &[&'d Description]) -> Vec<&'d str> {
    let mut seen = FxHashSet::default();
    let variables = namesakes.iter().flat_map(|description| &description.tags).map(|tag| tag.0.as_str());
    let variables: Vec<&str> = variables.filter(|&variable| seen.insert(variable)).collect();
    let distinct = |chosen: &[&str], extra: &str| {
        let is_shown = |tag: &&(String, String)| tag.0 == extra || chosen.contains(&tag.0.as_str());
        let names =
            namesakes.iter().map(|description| Vec::from_iter(description.tags.iter().filter(is_shown)));
        FxHashSet::from_iter(names).len()
    };
    let (mut chosen, mut told_apart) = (Vec::new(), 1);
    while told_apart < namesakes.len() && chosen.len() < MAX_TAGS {
        let scores = variables.iter().rev().map(|&variable| (distinct(&chosen, variable), variable));
        let Some((count, best)) = scores.max_by_key(|score| score.0).filter(|score| score.0 > told_apart)
        else {
            break;
        };
        chosen.push(best);
        told_apart = count;
    }
    chosen
}
