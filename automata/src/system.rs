//! Automata and operations on them, as data.

use std::sync::Arc;

use crate::model::routines::FlatModel;
use crate::{Answer, Automaton, NoAnswer, Tuning};

/// Named operations can double a system with each line, so its size has a limit.
const MAX_OPERANDS: usize = 4096;
const MAX_DEPTH: usize = 128;

/// An automaton or an operation on automata: something with a timed language. Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    shape: Arc<Shape>,
    integer_reset: bool,
    operands: usize,
    depth: usize,
    tuning: Tuning,
    patience: Option<i32>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Automaton {
        model: FlatModel,
        hidden: Vec<String>,
    },
    Union(Vec<System>),
    Intersection(Vec<System>),
    Complement(System),
    /// Never of an automaton, a union or another `Hide`: those take the hidden actions in.
    Hide(System, Vec<String>),
    TooLarge,
}

impl System {
    /// An automaton that is analysed with zones.
    pub fn timed(model: Arc<Automaton>) -> System {
        System::of(model.into(), false)
    }

    pub(crate) fn of(model: FlatModel, integer_reset: bool) -> System {
        let shape = Arc::new(Shape::Automaton { model, hidden: Vec::new() });
        System { shape, integer_reset, operands: 1, depth: 0, tuning: Tuning::default(), patience: None }
    }

    /// The words that some operand accepts.
    pub fn union(operands: Vec<System>) -> System {
        System::operation(Shape::Union(operands))
    }

    /// The words that every operand accepts.
    pub fn intersect(operands: Vec<System>) -> System {
        System::operation(Shape::Intersection(operands))
    }

    /// The other words over the same alphabet.
    pub fn complement(self) -> System {
        System::operation(Shape::Complement(self))
    }

    /// The same system with these actions silent.
    pub fn hide(self, actions: Vec<String>) -> System {
        let with = |hidden: &[String]| {
            let mut all = [hidden, &actions].concat();
            all.sort_unstable();
            all.dedup();
            all
        };
        match self.shape() {
            Shape::Automaton { model, hidden } => System {
                shape: Arc::new(Shape::Automaton { model: model.clone(), hidden: with(hidden) }),
                ..self
            },
            Shape::Union(operands) => {
                System::union(operands.iter().map(|operand| operand.clone().hide(actions.clone())).collect())
            }
            Shape::Hide(inner, hidden) => System::operation(Shape::Hide(inner.clone(), with(hidden))),
            _ => System::operation(Shape::Hide(self, with(&[]))),
        }
    }

    fn operation(shape: Shape) -> System {
        let parts = shape.operands();
        let integer_reset = parts.iter().all(System::is_integer_reset);
        let operands = parts.iter().fold(0, |sum: usize, part| sum.saturating_add(part.operands));
        let depth = parts.iter().map(|part| part.depth).max().unwrap_or(0) + 1;
        let tuning = parts.first().map(System::tuning).unwrap_or_default();
        let shape = if operands > MAX_OPERANDS || depth > MAX_DEPTH { Shape::TooLarge } else { shape };
        System { shape: Arc::new(shape), integer_reset, operands, depth, tuning, patience: None }
    }

    /// The same system, for whose questions these means are used. An operation takes those of its first operand.
    #[doc(hidden)]
    pub fn tuned(self, tuning: Tuning) -> System {
        System { tuning, ..self }
    }

    /// The same automaton, as the zone engine takes one that makes no promise.
    pub(crate) fn without_promise(&self) -> System {
        System { integer_reset: false, ..self.clone() }
    }

    pub(crate) fn tuning(&self) -> Tuning {
        self.tuning
    }

    /// Lets the complement of a deterministic automaton guess, after so many silent steps in a row, that they
    /// never end. It can then have too many words, so each one that is found must be confirmed.
    pub(crate) fn guessing_after(self, steps: i32) -> System {
        System { patience: Some(steps), ..self }
    }

    pub(crate) fn patience(&self) -> Option<i32> {
        self.patience
    }

    /// The same operation on other operands. An automaton gets another model, which keeps the promise if
    /// its own does.
    pub(crate) fn map_operands(
        &self,
        mut operand: impl FnMut(&System) -> Answer<System>,
        model: impl FnOnce(&FlatModel) -> Answer<FlatModel>,
    ) -> Answer<System> {
        let mapped = match self.shape() {
            Shape::Automaton { model: own, .. } => self.over(&model(own)?),
            Shape::Union(operands) => System::union(operands.iter().map(operand).collect::<Answer<_>>()?),
            Shape::Intersection(operands) => {
                System::intersect(operands.iter().map(operand).collect::<Answer<_>>()?)
            }
            Shape::Complement(inner) => operand(inner)?.complement(),
            Shape::Hide(inner, hidden) => operand(inner)?.hide(hidden.clone()),
            Shape::TooLarge => return Err(too_large()),
        };
        Ok(mapped.tuned(self.tuning))
    }

    pub(crate) fn shape(&self) -> &Shape {
        &self.shape
    }

    /// Whether every automaton in it is known to keep the integer-reset promise.
    pub fn is_integer_reset(&self) -> bool {
        self.integer_reset
    }

    /// The automaton, if this is one or a `hide` of one.
    pub fn automaton(&self) -> Option<&Arc<Automaton>> {
        self.model().map(|model| &model.automaton)
    }

    /// Likewise, with its routines.
    #[doc(hidden)]
    pub fn model(&self) -> Option<&FlatModel> {
        self.body().ok().map(|(model, _)| model)
    }

    /// The same system over `extended`, which is its [`model`](Self::model) with more computed variables
    /// or predeclared names.
    #[doc(hidden)]
    pub fn over(&self, extended: &FlatModel) -> System {
        let Ok((_, hidden)) = self.body() else { return self.clone() };
        let shape = Shape::Automaton { model: extended.clone(), hidden: hidden.to_vec() };
        System { shape: Arc::new(shape), ..*self }
    }

    /// The automaton and its hidden actions, for a question about locations.
    pub(crate) fn body(&self) -> Answer<(&FlatModel, &[String])> {
        match self.shape() {
            Shape::Automaton { model, hidden } => Ok((model, hidden)),
            _ => {
                Err(NoAnswer::Unsupported("an operation has no locations of its own; expand it first".into()))
            }
        }
    }

    /// The visible actions. An operation has those of all its operands.
    pub fn alphabet(&self) -> Vec<String> {
        let (mut names, hidden): (Vec<String>, &[String]) = match self.shape() {
            Shape::Automaton { model, hidden } => (
                model.alphabet().iter().map(|action| model.actions[action.index()].clone()).collect(),
                hidden,
            ),
            Shape::Hide(inner, hidden) => (inner.alphabet(), hidden),
            other => (other.operands().iter().flat_map(System::alphabet).collect(), &[]),
        };
        let mut seen: rustc_hash::FxHashSet<String> = hidden.iter().cloned().collect();
        names.retain(|name| seen.insert(name.clone()));
        names
    }

    /// Whether the test holds of this system, or of an operand at any depth.
    pub(crate) fn has_part(&self, test: &impl Fn(&System) -> bool) -> bool {
        test(self) || self.shape().operands().iter().any(|operand| operand.has_part(test))
    }

    /// The largest constant of any automaton in it. No move of its machine has a larger one.
    pub(crate) fn max_constant(&self) -> i64 {
        match self.shape() {
            Shape::Automaton { model, .. } => model.max_constant(),
            other => other.operands().iter().map(System::max_constant).max().unwrap_or(0),
        }
    }

    /// A number that divides every constant that a clock is compared with or set to; 0 if all of them are 0.
    pub(crate) fn time_unit(&self) -> u64 {
        match self.shape() {
            Shape::Automaton { model, .. } => model.view().time_unit(),
            other => other.operands().iter().map(System::time_unit).fold(0, num_integer::gcd),
        }
    }
}

impl Shape {
    pub(crate) fn operands(&self) -> &[System] {
        match self {
            Shape::Automaton { .. } | Shape::TooLarge => &[],
            Shape::Union(operands) | Shape::Intersection(operands) => operands,
            Shape::Complement(inner) | Shape::Hide(inner, _) => std::slice::from_ref(inner),
        }
    }
}

pub(crate) fn too_large() -> NoAnswer {
    NoAnswer::Unsupported(format!(
        "the operation has more than {MAX_OPERANDS} operands or {MAX_DEPTH} levels once its names are written out"
    ))
}
