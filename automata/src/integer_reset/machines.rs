//! Building the machines that one question needs.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::budget::Meter;
use crate::integer_reset::machine::{
    Action, AnyMachine, Ceilings, Hide, Offsets, Product, Purpose, Subsets, TAU, Union,
};
use crate::system::{Shape, too_large};
use crate::{Answer, Budget, Expr, NoAnswer, System};

/// What the machines of one question share: a budget, and a numbering of the actions.
pub(crate) struct Machines<'a> {
    pub(crate) meter: Rc<Meter<'a>>,
    /// The subject's alphabet comes first, in its own order.
    pub(crate) names: Vec<String>,
    /// Every action of the subject's alphabet.
    pub(crate) alphabet: Vec<Action>,
    pub(crate) ceilings: Ceilings,
    /// The conditions that the machines will be asked about.
    pub(crate) watched: Vec<Expr>,
    numbers: FxHashMap<String, Action>,
}

impl<'a> Machines<'a> {
    pub(crate) fn for_a_question_on(subject: &System, budget: &Budget<'a>) -> Self {
        let names = subject.alphabet();
        Machines {
            meter: Rc::new(Meter::new(budget)),
            alphabet: (0..names.len() as Action).collect(),
            numbers: names.iter().cloned().zip(0..).collect(),
            names,
            ceilings: Ceilings::Tight,
            watched: Vec::new(),
        }
    }

    pub(crate) fn action(&mut self, name: &str) -> Action {
        if let Some(&known) = self.numbers.get(name) {
            return known;
        }
        self.numbers.insert(name.to_owned(), self.names.len() as Action);
        self.names.push(name.to_owned());
        self.names.len() as Action - 1
    }

    /// The machine of an automaton, or of a `hide` of one.
    pub(crate) fn automaton(&mut self, system: &'a System) -> Answer<Offsets<'a>> {
        let (model, _) = system.body()?;
        if !system.is_integer_reset() {
            let fact = if model.timed { "is a timed automaton" } else { "is not known to be integer-reset" };
            return Err(NoAnswer::Unsupported(format!(
                "`{}` {fact}, and without integer resets an automaton cannot in general be determinized or \
                 complemented",
                model.name
            )));
        }
        self.presumed_automaton(system)
    }

    /// Likewise, whether or not it keeps the promise. The machine has only those runs that do.
    pub(crate) fn presumed_automaton(&mut self, system: &'a System) -> Answer<Offsets<'a>> {
        let (model, hidden) = system.body()?;
        let label = |name: &String| if hidden.binary_search(name).is_ok() { TAU } else { self.action(name) };
        let labels = model.actions.iter().map(label).collect();
        Offsets::new(model.view(), labels, self.ceilings, &self.watched, &self.meter)
    }

    pub(crate) fn machine(&mut self, system: &'a System) -> Answer<AnyMachine<'a>> {
        Ok(match system.shape() {
            Shape::Automaton { .. } => Box::new(self.automaton(system)?),
            Shape::Union(operands) => {
                let name = |operand: &System| {
                    operand.automaton().map(|model| model.name.clone()).unwrap_or_default()
                };
                let named = operands.iter().map(|operand| Ok((name(operand), self.machine(operand)?)));
                Box::new(Union::new(named.collect::<Answer<_>>()?, &self.meter))
            }
            Shape::Intersection(operands) => self.intersection(operands)?,
            Shape::Complement(inner) => Box::new(self.rejections(inner, &inner.alphabet())?),
            Shape::Hide(inner, hidden) => {
                let hidden = hidden.iter().map(|name| self.action(name)).collect();
                Box::new(Hide::new(self.machine(inner)?, hidden))
            }
            Shape::TooLarge => return Err(too_large()),
        })
    }

    pub(crate) fn subsets(&mut self, system: &'a System, purpose: Purpose) -> Answer<Subsets<'a>> {
        let unit = (self.ceilings != Ceilings::Uniform).then(|| system.time_unit().max(1));
        Ok(Subsets::new(self.machine(system)?, purpose, unit, &self.meter))
    }

    /// A deterministic observer that accepts the words over `alphabet` that the system rejects.
    pub(crate) fn rejections(&mut self, system: &'a System, alphabet: &[String]) -> Answer<Subsets<'a>> {
        let mut alphabet: Vec<Action> = alphabet.iter().map(|name| self.action(name)).collect();
        alphabet.sort_unstable();
        self.subsets(system, Purpose::Observe { alphabet, negated: true })
    }

    /// A balanced tree of products, so that many operands do not nest deeply.
    fn intersection(&mut self, operands: &'a [System]) -> Answer<AnyMachine<'a>> {
        match operands {
            [] => Err(NoAnswer::Unsupported("an intersection needs an operand".into())),
            [only] => self.machine(only),
            _ => {
                let (left, right) = operands.split_at(operands.len() / 2);
                Ok(Box::new(Product::new(
                    self.intersection(left)?,
                    self.intersection(right)?,
                    false,
                    &self.meter,
                )))
            }
        }
    }
}
