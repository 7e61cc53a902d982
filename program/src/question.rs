//! An assertion or a measure, on the flat model.

use irta_automata::routines::Predeclared;
use irta_automata::{Automaton, Clock, ClockId, Expr, Extremum, Runs};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Question {
    Reaches(Expr),
    Avoids(Expr),
    Liveness(Liveness),
    Measure(Measure),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Liveness {
    Eventually { trigger: Option<Quoted<Expr>>, goal: Quoted<Expr>, within: Option<i64>, runs: Runs },
    Sustains(Quoted<Expr>, Runs),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    Bound { extremum: Extremum, quantity: Quoted<Quantity>, condition: Option<Quoted<Expr>> },
    Delay { from: Quoted<Expr>, to: Quoted<Expr> },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Quantity {
    Clock(ClockId),
    /// An expression without clocks.
    Integer(Expr),
}

/// A part of a question, with its text on one line for the answer to quote.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Quoted<Flat> {
    pub flat: Flat,
    pub text: String,
}

/// The expressions of a question, borrowed as the question is.
macro_rules! expressions {
    ($question:expr, $($borrow:tt)+) => {
        match $question {
            Question::Reaches(condition) | Question::Avoids(condition) => vec![condition],
            Question::Liveness(Liveness::Eventually { trigger, goal, .. }) => {
                Option::into_iter(trigger.into()).chain([goal]).map(|it: $($borrow)+ Quoted<Expr>| $($borrow)+ it.flat).collect()
            }
            Question::Liveness(Liveness::Sustains(condition, _)) => vec![$($borrow)+ condition.flat],
            Question::Measure(Measure::Bound { quantity, condition, .. }) => {
                let value = if let Quantity::Integer(value) = $($borrow)+ quantity.flat { Some(value) } else { None };
                let condition = Option::map(condition.into(), |it: $($borrow)+ Quoted<Expr>| $($borrow)+ it.flat);
                value.into_iter().chain(condition).collect()
            }
            Question::Measure(Measure::Delay { from, to }) => vec![$($borrow)+ from.flat, $($borrow)+ to.flat],
        }
    };
}

impl Question {
    pub fn expressions(&self) -> Vec<&Expr> {
        expressions!(self, &)
    }

    pub fn expressions_mut(&mut self) -> Vec<&mut Expr> {
        expressions!(self, &mut)
    }

    pub fn renumber_clocks(&mut self, renumbered: impl Fn(ClockId) -> ClockId) {
        if let Question::Measure(Measure::Bound {
            quantity: Quoted { flat: Quantity::Clock(clock), .. },
            ..
        }) = self
        {
            *clock = renumbered(*clock);
        }
        for expression in self.expressions_mut() {
            expression.walk_mut(&mut |part| {
                if let Expr::Clock(test) = part {
                    (test.clock, test.minus) = (renumbered(test.clock), test.minus.map(&renumbered));
                }
            });
        }
    }
}

/// An assertion or a measure on an automaton without routines.
#[derive(Clone, Debug)]
pub struct FlatQuestion {
    /// As it is written.
    pub text: String,
    /// `None` for one about words, or one that needs routines. Its clocks are those of [`Self::extended`].
    pub question: Option<Question>,
}

impl FlatQuestion {
    /// The automaton with a further clock for each predeclared name, `time` first.
    pub fn extended(automaton: &Automaton) -> Automaton {
        let mut extended = automaton.clone();
        let clock = |name: Predeclared| Clock { name: name.name().to_owned(), ..Clock::default() };
        extended.clocks.extend(Predeclared::ALL.map(clock));
        extended
    }

    pub fn clock(automaton: &Automaton, name: Predeclared) -> ClockId {
        ClockId::new(automaton.clocks.len() + name as usize)
    }

    /// Whether it is `reaches`, not `avoids`, and its condition, if that needs no predeclared name.
    pub fn plain_reachability(&self, automaton: &Automaton) -> Option<(bool, &Expr)> {
        let question @ (Question::Reaches(condition) | Question::Avoids(condition)) =
            self.question.as_ref()?
        else {
            return None;
        };
        let mut is_plain = true;
        condition.for_each_clock_test(&mut |test| {
            is_plain &= test.clocks().all(|clock| clock.index() < automaton.clocks.len());
        });
        is_plain.then_some((matches!(question, Question::Reaches(_)), condition))
    }
}
