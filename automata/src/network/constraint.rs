//! Conditions on clocks, once the integers in them are known.

use crate::code::Reset;
use crate::{ClockId, Comparison};

/// `clock - minus ~ bound`. The comparison is never `!=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Atom {
    pub(crate) clock: ClockId,
    pub(crate) minus: Option<ClockId>,
    pub(crate) comparison: Comparison,
    pub(crate) bound: i64,
}

impl Atom {
    /// What must hold before the resets, so that this does after them.
    pub(crate) fn before(self, resets: &[Reset]) -> Formula {
        let set = |clock| Reset::value_of(resets, clock);
        match (set(self.clock), self.minus.map_or(Some(0), set), self.minus) {
            (None, Some(taken), _) => Formula::Atom(Atom { minus: None, bound: self.bound + taken, ..self }),
            (Some(value), None, Some(clock)) => {
                let comparison = self.comparison.mirrored();
                Formula::Atom(Atom { clock, minus: None, comparison, bound: value - self.bound })
            }
            (Some(value), taken, _) => {
                Formula::Constant(self.comparison.holds(value - taken.unwrap_or(0), self.bound))
            }
            (None, None, _) => Formula::Atom(self),
        }
    }
}

/// A condition on clocks without negation. It is kept as a tree, because its disjunctive normal
/// form can be exponentially larger.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Formula {
    Constant(bool),
    Atom(Atom),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

impl Formula {
    /// Takes any comparison, `!=` too.
    pub(crate) fn compare(atom: Atom) -> Formula {
        let with = |comparison| Formula::Atom(Atom { comparison, ..atom });
        match atom.comparison {
            Comparison::NotEqual => Formula::Any(vec![with(Comparison::Less), with(Comparison::Greater)]),
            _ => Formula::Atom(atom),
        }
    }

    pub(crate) fn and(self, other: Formula) -> Formula {
        self.join(other, true)
    }

    pub(crate) fn or(self, other: Formula) -> Formula {
        self.join(other, false)
    }

    pub(super) fn join(self, other: Formula, conjunction: bool) -> Formula {
        let parts = |formula| match formula {
            Formula::All(parts) if conjunction => parts,
            Formula::Any(parts) if !conjunction => parts,
            single => vec![single],
        };
        match (self, other) {
            (Formula::Constant(value), rest) | (rest, Formula::Constant(value)) => {
                if value == conjunction {
                    rest
                } else {
                    Formula::Constant(value)
                }
            }
            (left, right) => {
                let mut joined = parts(left);
                joined.extend(parts(right));
                if conjunction { Formula::All(joined) } else { Formula::Any(joined) }
            }
        }
    }

    pub(crate) fn all_atoms(&self, is_fine: &impl Fn(&Atom) -> bool) -> bool {
        match self {
            Formula::Constant(_) => true,
            Formula::Atom(atom) => is_fine(atom),
            Formula::All(parts) | Formula::Any(parts) => parts.iter().all(|part| part.all_atoms(is_fine)),
        }
    }

    pub(crate) fn for_each_atom(&self, visit: &mut impl FnMut(&Atom)) {
        match self {
            Formula::Constant(_) => {}
            Formula::Atom(atom) => visit(atom),
            Formula::All(parts) | Formula::Any(parts) => {
                parts.iter().for_each(|part| part.for_each_atom(visit))
            }
        }
    }

    /// The formula with each atom replaced, but for those that an earlier part makes needless.
    pub(crate) fn try_map_atoms<E>(
        self,
        replace: &mut impl FnMut(Atom) -> Result<Formula, E>,
    ) -> Result<Formula, E> {
        let (parts, conjunction) = match self {
            Formula::Constant(_) => return Ok(self),
            Formula::Atom(atom) => return replace(atom),
            Formula::All(parts) => (parts, true),
            Formula::Any(parts) => (parts, false),
        };
        parts.into_iter().try_fold(Formula::Constant(conjunction), |so_far, part| match so_far {
            Formula::Constant(value) if value != conjunction => Ok(so_far),
            _ => Ok(so_far.join(part.try_map_atoms(replace)?, conjunction)),
        })
    }

    pub(crate) fn negated(&self) -> Formula {
        match self {
            Formula::Constant(value) => Formula::Constant(!value),
            Formula::Atom(atom) => Formula::compare(Atom { comparison: atom.comparison.negated(), ..*atom }),
            Formula::All(parts) => {
                parts.iter().map(Formula::negated).fold(Formula::Constant(false), Formula::or)
            }
            Formula::Any(parts) => {
                parts.iter().map(Formula::negated).fold(Formula::Constant(true), Formula::and)
            }
        }
    }
}

/// A conjunction. Nearly every guard is atoms alone.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Guard {
    pub(crate) atoms: Vec<Atom>,
    /// Each is a [`Formula::Any`].
    pub(crate) choices: Vec<Formula>,
}

impl Guard {
    /// `None` for the constant `false`.
    pub(crate) fn of(formula: Formula) -> Option<Guard> {
        let mut guard = Guard::default();
        guard.require(formula).then_some(guard)
    }

    /// Adds a conjunct, and returns false if that is the constant `false`.
    pub(crate) fn require(&mut self, formula: Formula) -> bool {
        match formula {
            Formula::Constant(value) => return value,
            Formula::Atom(atom) => self.atoms.push(atom),
            Formula::All(parts) => return parts.into_iter().all(|part| self.require(part)),
            choice => self.choices.push(choice),
        }
        true
    }

    pub(crate) fn to_formula(&self) -> Formula {
        let conjuncts = self.atoms.iter().copied().map(Formula::Atom).chain(self.choices.iter().cloned());
        conjuncts.fold(Formula::Constant(true), Formula::and)
    }

    pub(crate) fn extend(&mut self, other: &Guard) {
        self.atoms.extend_from_slice(&other.atoms);
        self.choices.extend_from_slice(&other.choices);
    }

    pub(crate) fn clear(&mut self) {
        self.atoms.clear();
        self.choices.clear();
    }
}
