//! When conditions on clocks hold, while time passes.

use super::{Span, Spans};
use crate::network::{Atom, Formula, Guard};

/// Clocks whose values depend on one parameter, such as `n` or a delay.
pub(crate) trait Timeline {
    /// The values of the parameter at which the atom holds.
    fn atom(&self, atom: &Atom) -> Option<Span>;

    /// The part of `within` in which all the atoms hold.
    fn atoms(&self, atoms: &[Atom], within: Span) -> Option<Span> {
        atoms.iter().try_fold(within, |span, atom| span.meet(self.atom(atom)?))
    }

    fn guard(&self, guard: &Guard, within: Span) -> Spans {
        self.all(&guard.choices, Spans::of(self.atoms(&guard.atoms, within)))
    }

    fn formula(&self, formula: &Formula) -> Spans {
        match formula {
            Formula::Constant(holds) => Spans::of(holds.then_some(Span::ALWAYS)),
            Formula::Atom(atom) => Spans::of(self.atom(atom)),
            Formula::All(parts) => self.all(parts, Spans::of(Some(Span::ALWAYS))),
            Formula::Any(parts) => {
                parts.iter().flat_map(|part| self.formula(part).as_slice().to_vec()).collect()
            }
        }
    }

    /// Halves the parts, so that a long chain of `!=` is not quadratic.
    fn all(&self, parts: &[Formula], within: Spans) -> Spans {
        match parts {
            [] => within,
            [only] => within.meet(&self.formula(only)),
            _ => {
                let (left, right) = parts.split_at(parts.len() / 2);
                self.all(left, within).meet(&self.all(right, Spans::of(Some(Span::ALWAYS))))
            }
        }
    }
}
