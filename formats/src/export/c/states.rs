//! What locations say: invariants, how long time can pass, and which stopwatches stand still.

use irta_automata::{ClockId, Comparison, Expr, Location, LocationRef};

use super::body::{Body, Unit};
use super::layout::WRITABLE;

const OF_A_LOCATION: [&str; 2] = ["$_monitor *m", "$_location location"];

impl Body<'_> {
    fn by_location(&mut self, mut write: impl FnMut(&mut Self, LocationRef, &Location)) {
        let unit = self.unit;
        let cases = unit.model.locations().map(|it| (unit.names.locations[&it.0].clone(), it));
        self.switch("(int)location", cases, |this, (at, location)| write(this, at, location));
    }

    /// Lowers `slack` to the ticks for which an invariant that holds now will go on to.
    fn bound_slack(&mut self, invariant: &Expr) {
        match invariant {
            _ if !is_deadline(invariant) => {}
            Expr::And(parts) => parts.iter().for_each(|part| self.bound_slack(part)),
            Expr::Or(parts) => {
                // Only one part tests clocks.
                let (timed, timeless): (Vec<&Expr>, Vec<&Expr>) =
                    parts.iter().partition(|it| it.has_clocks());
                let applies = self.condition(&Expr::Not(Box::new(Expr::any(timeless.into_iter().cloned()))));
                self.when(applies, |this| timed.iter().for_each(|part| this.bound_slack(part)));
            }
            Expr::Clock(test) => {
                let (clock, bound) = (&self.unit.names.clocks[test.clock.index()], self.expr(&test.bound));
                let last = self.ticks(&bound) + if test.comparison == Comparison::Less { " - 1" } else { "" };
                self.line(format!("slack = $_sooner_(slack, $_until_(m, {clock}, {last}));"));
            }
            // Lowering leaves no `!` above a clock test in an invariant.
            Expr::Not(_)
            | Expr::Bool(_)
            | Expr::Int(_)
            | Expr::Constant { .. }
            | Expr::Variable(_)
            | Expr::Element(..)
            | Expr::At(_)
            | Expr::Negate(_)
            | Expr::Arithmetic(..)
            | Expr::Compare(..) => {}
        }
    }
}

fn is_deadline(invariant: &Expr) -> bool {
    let mut found = false;
    invariant.for_each_clock_test(&mut |test| {
        found |= test.minus.is_none()
            && matches!(test.comparison, Comparison::Less | Comparison::AtMost | Comparison::Equal);
    });
    found
}

pub(super) fn invariant(unit: &Unit) -> String {
    let mut body = Body::new(unit);
    body.by_location(|body, at, location| {
        if location.invariant != Expr::Bool(true) {
            body.comment(location.invariant.display_in(unit.model, at.process));
            let holds = body.condition(&location.invariant);
            body.line(format!("return {};", holds.text));
        }
    });
    body.line("return true;");
    body.finish("", "bool $_invariant_", &OF_A_LOCATION)
}

pub(super) fn patience(unit: &Unit) -> String {
    let mut body = Body::new(unit);
    body.line("$_ticks slack = $_FOREVER_;");
    body.by_location(|body, _, location| match location.urgent || location.committed {
        true => body.line("return 0;"),
        false => body.bound_slack(&location.invariant),
    });
    body.line("return slack;");
    body.finish("The ticks that the location lets pass.", "$_ticks $_patience_", &OF_A_LOCATION)
}

pub(super) fn is_committed(unit: &Unit) -> String {
    let mut body = Body::new(unit);
    body.by_location(|body, _, location| {
        if location.committed {
            body.line("return true;");
        }
    });
    body.line("return false;");
    body.finish("", "bool $_is_committed_", &["$_location location"])
}

pub(super) fn is_stopped(unit: &Unit) -> String {
    let mut stops = vec![Vec::new(); unit.model.clocks.len()];
    for (at, location) in unit.model.locations() {
        for &clock in &location.stops {
            let condition = unit.model.routines.stop_conditions.get(&(at, clock)).cloned();
            stops[clock.index()].push(Expr::all([Expr::At(at)].into_iter().chain(condition)));
        }
    }
    let mut body = Body::new(unit);
    let cases = unit.names.clocks.iter().cloned().zip(stops).filter(|(_, stops)| !stops.is_empty());
    body.switch("x", cases, |body, stops| {
        let is_stopped = body.condition(&Expr::any(stops));
        body.line(format!("return {};", is_stopped.text));
    });
    body.line("return false;");
    body.finish("Whether a stopwatch stands still.", "bool $_is_stopped_", &["$_monitor *m", "int x"])
}

pub(super) fn initialise(unit: &Unit, has_loops: bool) -> String {
    let (mut body, names) = (Body::new(unit), &unit.names);
    for (at, _) in unit.model.locations().filter(|(_, location)| location.initial) {
        body.line(format!("{} = {};", names.whereabouts(at.process), names.locations[&at]));
    }
    if !names.clocks.is_empty() {
        body.line("for (int i = 0; i < $_CLOCKS; i++) m->clock[i] = 0;");
    }
    if !names.differences.is_empty() {
        body.line("for (int i = 0; i < $_DIFFERENCES; i++) m->difference[i] = 0;");
    }
    let in_memory = unit.layout.variables.iter().enumerate().filter(|(_, it)| WRITABLE.contains(&it.home));
    in_memory.for_each(|(id, _)| body.initialise(id));
    if has_loops {
        body.line("m->rounds = 0;");
    }
    body.line("m->fault = false;");
    body.finish("", "void $_initialise_", &["$_monitor *m"])
}

/// For each clock, the most time units that tests tell apart.
pub(super) fn ceilings(unit: &Unit) -> impl Iterator<Item = (ClockId, i64)> {
    let ceilings = unit.model.ceilings().into_iter().enumerate();
    ceilings.map(|(clock, ceiling)| (ClockId::new(clock), ceiling.unwrap_or(0)))
}
