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
    let quoted = names[..shown].iter().map(|name| format!("`{}`", name.as_ref()));
    enumeration(quoted.collect(), names.len() - shown, "and")
}

/// "a, b or c", or "a, b or 7 more" where so many are left out.
pub fn enumeration(mut shown: Vec<String>, left_out: usize, conjunction: &str) -> String {
    shown.extend((left_out > 0).then(|| format!("{left_out} more")));
    match shown.split_last() {
        Some((last, first @ [_, ..])) => format!("{} {conjunction} {last}", first.join(", ")),
        _ => shown.concat(),
    }
}

/// `Worker(1, 2)`
pub(crate) fn process_title(family: &str, values: &[i64]) -> SmolStr {
    let values: Vec<String> = values.iter().map(i64::to_string).collect();
    if values.is_empty() { family.into() } else { format!("{family}({})", values.join(", ")).into() }
}
