//! Atoms as bounds from above and from below.

use crate::Comparison;
use crate::network::Atom;

/// An atom as upper bounds: whether each is on the negated difference, and whether it is strict.
#[inline]
pub(super) fn upper_bounds(comparison: Comparison) -> &'static [(bool, bool)] {
    match comparison {
        Comparison::Less => &[(false, true)],
        Comparison::AtMost => &[(false, false)],
        Comparison::Equal => &[(false, false), (true, false)],
        Comparison::AtLeast => &[(true, false)],
        Comparison::Greater => &[(true, true)],
        Comparison::NotEqual => unreachable!("an atom is convex"),
    }
}

/// The atom, or the two halves of an `==`.
pub(super) fn halves(atom: &Atom) -> impl Iterator<Item = Atom> + use<> {
    let atom = *atom;
    upper_bounds(atom.comparison).iter().map(move |&(negated, strict)| {
        let below = if strict { Comparison::Less } else { Comparison::AtMost };
        Atom { comparison: if negated { below.mirrored() } else { below }, ..atom }
    })
}

pub(super) fn is_upper(atom: &Atom) -> bool {
    matches!(atom.comparison, Comparison::Less | Comparison::AtMost)
}
