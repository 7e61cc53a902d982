//! A model without its routines, for whatever knows only plain expressions.
//!
//! A routine is run on symbolic values, with its calls inlined and its loops unrolled. The result has the same
//! states and steps, and goes wrong in the same steps, though perhaps for another cause.

mod control;
mod edges;
mod flat;
mod memory;
mod operators;
mod target;
mod text;
mod values;

use std::fmt;

use self::control::{Machine, Stop};
use self::target::Target;
use crate::model::routines::{FlatModel, Site};
use crate::model::{Automaton, ClockTest, EdgeRef, Expr, LocationRef};

/// What plain expressions cannot say, or not within the limits.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Obstacle {
    /// A noun phrase, such as "the loop in `pop`".
    pub construct: String,
    /// `None` for the model as a whole.
    pub place: Option<ObstaclePlace>,
    pub site: Option<Site>,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ObstaclePlace {
    Location(LocationRef),
    Edge(EdgeRef),
    /// An index into the given conditions.
    Condition(usize),
}

impl Obstacle {
    fn new(construct: String) -> Obstacle {
        Obstacle { construct, place: None, site: None }
    }

    fn at(self, place: ObstaclePlace) -> Obstacle {
        Obstacle { place: Some(place), ..self }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.construct)
    }
}

/// The same automaton and conditions without computed variables.
///
/// Processes, locations, clocks and actions keep their ids, and an edge may become several. The integers keep
/// their order. After them come constant tables, and variables that are 0 between steps.
pub fn write_out(model: &FlatModel, conditions: &[Expr]) -> Result<(Automaton, Vec<Expr>), Obstacle> {
    if let Some(&(at, clock)) = model.routines.stop_conditions.keys().next() {
        let construct = format!("`stop {} when ...`", model.clocks[clock.index()].name);
        return Err(Obstacle::new(construct).at(ObstaclePlace::Location(at)));
    }
    let mut automaton = Automaton::clone(model);
    if model.routines.computed.is_empty() {
        return Ok((automaton, conditions.to_vec()));
    }
    let mut target = Target::new(model);
    for (at, location) in model.locations() {
        automaton.processes[at.process.index()].locations[at.location.index()].invariant =
            plain(&mut target, &location.invariant).map_err(|it| it.at(ObstaclePlace::Location(at)))?;
    }
    for (process, edges) in automaton.processes.iter_mut().zip(edges::of_each_process(&mut target)?) {
        process.edges = edges;
    }
    let conditions = conditions.iter().enumerate().map(|(index, condition)| {
        plain(&mut target, condition).map_err(|it| it.at(ObstaclePlace::Condition(index)))
    });
    let conditions: Vec<Expr> = conditions.collect::<Result<_, _>>()?;
    automaton.ints = target.into_variables(&automaton, &conditions)?;
    Ok((automaton, conditions))
}

/// An expression without effects, in which each computed variable gives way to its value.
fn plain(target: &mut Target, expr: &Expr) -> Result<Expr, Obstacle> {
    let source = target.source;
    let mut boxed = |inner: &Expr| plain(target, inner).map(Box::new);
    Ok(match expr {
        Expr::Bool(_) | Expr::Int(_) | Expr::Constant { .. } | Expr::At(_) => expr.clone(),
        Expr::Variable(variable) if source.routines.computed.contains_key(variable) => {
            let name = &source.ints[variable.index()].name;
            return Machine::new(target, None).value_of(expr).map_err(|stop| match stop {
                Stop::Obstacle(obstacle) => obstacle,
                Stop::TooLarge => Obstacle::new(format!("`{name}`, which is too large when written out")),
                Stop::Returned | Stop::Split(_) => Obstacle::new(format!("the side effect of `{name}`")),
            });
        }
        Expr::Variable(variable) => Expr::Variable(target.renumbered(*variable)),
        Expr::Element(array, index) => {
            let index = boxed(index)?;
            Expr::Element(target.renumbered(*array), index)
        }
        Expr::Clock(test) => Expr::Clock(ClockTest { bound: boxed(&test.bound)?, ..*test }),
        Expr::Negate(inner) => Expr::Negate(boxed(inner)?),
        Expr::Not(inner) => Expr::Not(boxed(inner)?),
        Expr::Arithmetic(operator, left, right) => Expr::Arithmetic(*operator, boxed(left)?, boxed(right)?),
        Expr::Compare(comparison, left, right) => Expr::Compare(*comparison, boxed(left)?, boxed(right)?),
        Expr::And(parts) => Expr::And(parts.iter().map(|it| plain(target, it)).collect::<Result<_, _>>()?),
        Expr::Or(parts) => Expr::Or(parts.iter().map(|it| plain(target, it)).collect::<Result<_, _>>()?),
    })
}
