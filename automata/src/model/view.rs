//! A borrowed model with its routines, and what only the two together tell.

use std::ops::Deref;
use std::sync::LazyLock;

use super::routines::{FlatModel, Routines, Storage, Term};
use super::{Automaton, ClockTest, Expr};

/// An automaton alone converts to one without routines.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct ModelRef<'m> {
    pub automaton: &'m Automaton,
    pub routines: &'m Routines,
}

impl<'m> From<&'m Automaton> for ModelRef<'m> {
    fn from(automaton: &'m Automaton) -> Self {
        static NONE: LazyLock<Routines> = LazyLock::new(Routines::default);
        ModelRef { automaton, routines: &NONE }
    }
}

impl<'m> From<&'m FlatModel> for ModelRef<'m> {
    fn from(model: &'m FlatModel) -> Self {
        ModelRef { automaton: &model.automaton, routines: &model.routines }
    }
}

impl Deref for ModelRef<'_> {
    type Target = Automaton;

    fn deref(&self) -> &Automaton {
        self.automaton
    }
}

/// By clock, the largest value that a routine may set it to.
pub(crate) struct SetValues(pub(crate) Vec<i64>);

impl SetValues {
    /// The value past which a clock's size cannot change the outcome of the test. After `x = c`, a test
    /// of `x - y` compares `y` with a constant that is larger by `c`.
    pub(crate) fn magnitude(&self, test: &ClockTest, model: &Automaton) -> i64 {
        let shift = test.minus.map(|minus| self.0[minus.index()].max(self.0[test.clock.index()]));
        test.magnitude(model) + shift.unwrap_or(0)
    }
}

impl ModelRef<'_> {
    /// Such as `P.n` or `m[1][2]`; not quoted.
    pub fn cell_name(self, storage: Storage, cell: usize) -> String {
        let (name, variable) = match storage {
            Storage::State(id) => (self.int_name(id), &self.automaton.ints[id.index()]),
            Storage::Local(index) => {
                let variable = &self.routines.locals[index as usize];
                (variable.name.clone(), variable)
            }
        };
        let Some(dimensions) = self.routines.dimensions.get(&storage) else {
            return if variable.is_array { format!("{name}[{cell}]") } else { name };
        };
        let (mut rest, mut indices) = (cell as i64, String::new());
        for &(first, last) in dimensions.iter().rev() {
            let length = i64::from(first.abs_diff(last)) + 1;
            indices.insert_str(0, &format!("[{}]", i64::from(first) + rest % length));
            rest /= length;
        }
        name + &indices
    }

    pub(crate) fn set_values(self) -> SetValues {
        let mut values = vec![0; self.clocks.len()];
        self.routines.walk(&mut |term| {
            if let Term::SetClock { clock, largest, .. } = term {
                values[clock.clocks(self.clocks.len())].iter_mut().for_each(|it| *it = (*largest).max(*it));
            }
        });
        SetValues(values)
    }

    /// For each clock, the largest [`SetValues::magnitude`] of a test in the model or in `watched`.
    pub(crate) fn ceilings_with(self, watched: &[Expr]) -> Vec<Option<i64>> {
        let (mut ceilings, set_values) = (vec![None; self.clocks.len()], self.set_values());
        for condition in self.conditions().chain(watched) {
            condition.for_each_clock_test(&mut |test| {
                for clock in test.clocks() {
                    let ceiling = &mut ceilings[clock.index()];
                    *ceiling = (*ceiling).max(Some(set_values.magnitude(test, &self)));
                }
            });
        }
        ceilings
    }

    pub(crate) fn max_constant(self) -> i64 {
        self.ceilings_with(&[]).into_iter().flatten().max().unwrap_or(0)
    }

    /// A number that divides every value that a routine sets a clock to; 0 if all of them are 0.
    pub(crate) fn set_unit(self) -> u64 {
        let mut unit = 0;
        self.routines.walk(&mut |term| {
            if let Term::SetClock { value, largest: 1.., .. } = term {
                let divisor = if let Term::Flat(value) = &**value { value.divisor(&self) } else { 1 };
                unit = num_integer::gcd(unit, divisor);
            }
        });
        unit
    }

    /// A number that divides every bound on a clock and every value set; 0 if all of them are 0.
    pub(crate) fn time_unit(self) -> u64 {
        let mut unit = self.set_unit();
        for condition in self.conditions() {
            condition
                .for_each_clock_test(&mut |test| unit = num_integer::gcd(unit, test.bound.divisor(&self)));
        }
        unit
    }
}

#[doc(hidden)]
impl FlatModel {
    pub fn view(&self) -> ModelRef<'_> {
        self.into()
    }

    /// Whether the automaton alone says all, apart from the names of cells.
    pub fn is_plain(&self) -> bool {
        self.routines.computed.is_empty()
            && self.routines.stop_conditions.is_empty()
            && self.routines.predeclared.is_empty()
    }

    /// Another automaton, which has the same variables, with these routines.
    pub fn with_automaton(&self, automaton: Automaton) -> FlatModel {
        FlatModel { automaton: automaton.into(), routines: self.routines.clone() }
    }

    /// [`Automaton::ceilings`], raised where a clock in a difference is set to a value.
    pub fn ceilings(&self) -> Vec<Option<i64>> {
        self.view().ceilings_with(&[])
    }

    pub fn max_constant(&self) -> i64 {
        self.view().max_constant()
    }
}
