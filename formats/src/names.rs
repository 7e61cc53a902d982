//! Names that the other tool, or `.irta`, can read.

use irta_automata::UniqueNames;

/// Names that avoid these words, which have spaces between them.
pub(crate) fn avoiding(keywords: &str) -> UniqueNames {
    keywords.split(' ').collect()
}

/// Distinct identifiers for the `wanted` names. One that is a free identifier already stays as it is.
pub(crate) fn identifiers<'a>(names: &mut UniqueNames, wanted: impl Iterator<Item = &'a str>) -> Vec<String> {
    let keep = |name: &'a str| {
        let is_kept = identifier(name) == name && !names.contains(name);
        (name, is_kept.then(|| names.fresh(name)))
    };
    let kept: Vec<_> = wanted.map(keep).collect();
    kept.into_iter().map(|(name, kept)| kept.unwrap_or_else(|| names.fresh(&identifier(name)))).collect()
}

/// The nearest name made of ASCII letters, digits and underscores.
pub(crate) fn identifier(name: &str) -> String {
    let plain = name.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
    if plain.starts_with(|first: char| !first.is_ascii_digit()) { plain } else { format!("_{plain}") }
}
