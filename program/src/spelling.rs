//! Names made from other names, and lists of them in messages.

use crate::tree::SmolStr;

/// How many names a list in a message spells out.
const MAX_LISTED: usize = 4;

/// The flat name of one element of a family: `P_1_2` for `P(1, 2)`, and `c_m1` for `c[-1]`.
pub fn element_name(family: &str, indices: &[i64]) -> String {
    let suffixes = indices.iter().map(|index| format!("_{index}").replace('-', "m"));
    family.to_owned() + &suffixes.collect::<String>()
}

/// The flat name of a text such as `c[1][-2]`, whose indices are numbers.
pub fn indexed_element_name(text: &str) -> Option<String> {
    let (family, indices) = text.strip_suffix(']')?.split_once('[')?;
    let indices: Vec<i64> =
        indices.split("][").map(|index| index.trim().parse().ok()).collect::<Option<_>>()?;
    Some(element_name(family.trim_matches('`'), &indices))
}

/// The indices in such a name, if it belongs to the family.
pub fn element_indices(element: &str, family: &str) -> Option<Vec<i64>> {
    let mut parts = element.strip_prefix(family)?.split('_');
    parts.next().filter(|rest| rest.is_empty())?;
    parts.map(|index| index.replace('m', "-").parse().ok()).collect()
}

/// "`P(1)`, `P(2)` and 7 more"
pub fn listed(names: &[impl AsRef<str>]) -> String {
    let shown = if names.len() > MAX_LISTED { MAX_LISTED - 1 } else { names.len() };
    let mut parts: Vec<String> = names[..shown].iter().map(|name| format!("`{}`", name.as_ref())).collect();
    parts.extend((shown < names.len()).then(|| format!("{} more", names.len() - shown)));
    match parts.split_last() {
        Some((last, first @ [_, ..])) => format!("{} and {last}", first.join(", ")),
        _ => parts.concat(),
    }
}

/// A candidate that differs in letter case, or in at most a third of its letters.
pub fn closest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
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

/// `Worker(1, 2)`
pub(crate) fn process_title(family: &str, values: &[i64]) -> SmolStr {
    let values: Vec<String> = values.iter().map(i64::to_string).collect();
    if values.is_empty() { family.into() } else { format!("{family}({})", values.join(", ")).into() }
}
