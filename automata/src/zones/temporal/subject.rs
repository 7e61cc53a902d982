//! The automaton that a question is about, as a graph, with the precision that the question needs.
//!
//! A search starts with the coarse abstraction of reachability. When it comes to a discrete state in which
//! that cannot tell what it must, it asks for more and starts again.

use std::cell::RefCell;
use std::rc::Rc;

use super::convex::Splitter;
use super::offsets::OffsetsGraph;
use super::watch::{Plan, Watch};
use crate::budget::Meter;
use crate::model::routines::FlatModel;
use crate::network::{Bounds, Formula, Layout, Resolved};
use crate::zones::build::SystemGraph;
use crate::zones::graph::{Entry, Extent, Graph, Setting};
use crate::{Answer, Budget, ClockId, Comparison, Expr, Fault, LocationRef, NoAnswer, System};

/// How a subject's clocks are represented.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Clocks {
    /// Each is a clock of the zones.
    Zones,
    /// As integer offsets from one clock.
    Offsets,
}

/// What all the searches for one question share. Each of them has the whole budget of states and memory.
#[derive(Clone, Copy)]
pub(crate) struct Inquiry<'a> {
    pub(crate) system: &'a System,
    pub(crate) clocks: Clocks,
    pub(crate) budget: &'a Budget<'a>,
}

#[derive(Clone, Default)]
struct Precision {
    /// A valuation is replaced only by one with exactly the same futures, and not by one with more.
    bisimilar: bool,
    /// Clocks that are exact up to a value in every state.
    exact: Vec<(ClockId, i64)>,
}

pub(super) struct Subject<'a> {
    pub(super) model: &'a FlatModel,
    pub(super) graph: Rc<dyn Graph + 'a>,
    /// The graph again, if it is a machine.
    pub(super) offsets: Option<Rc<OffsetsGraph<'a>>>,
    pub(super) meter: Rc<Meter<'a>>,
    pub(super) splitter: Splitter,
    layout: Layout<'a>,
    /// Without the observers' clocks.
    extent: Extent,
    actions: Vec<String>,
    precision: Precision,
    wanted: RefCell<Option<Precision>>,
}

/// A condition in one state, on the clocks of the graph.
pub(super) struct Meeting {
    pub(super) holds: Formula,
    /// Where it cannot be evaluated, and why.
    pub(super) fault: Option<(Formula, NoAnswer)>,
}

impl Inquiry<'_> {
    /// Runs a search until it no longer asks for more precision. It may evaluate `asked` and the plan's conditions.
    pub(super) fn search<T>(
        &self,
        plan: Plan,
        asked: Option<&Expr>,
        search: impl Fn(&Watch) -> Answer<T>,
    ) -> Answer<T> {
        let mut precision = Precision { bisimilar: self.clocks == Clocks::Offsets, exact: Vec::new() };
        loop {
            self.budget.check_deadline()?;
            let subject = self.open(plan.conditions().chain(asked), precision)?;
            let result = search(&Watch::new(&subject, plan));
            match subject.wanted.take() {
                Some(finer) => precision = finer,
                None => return result,
            }
        }
    }

    fn open<'e>(&self, asked: impl Iterator<Item = &'e Expr>, precision: Precision) -> Answer<Subject<'_>> {
        let (model, _) = self.system.body()?;
        let mut watched = Vec::new();
        for condition in asked {
            condition.for_each_clock_test(&mut |test| {
                watched.extend(
                    model.routines.lock_behind(test.clock).is_none().then(|| Expr::Clock(test.clone())),
                );
            });
        }
        let (graph, offsets, extent, actions, meter): (Rc<dyn Graph>, _, _, _, _) = match self.clocks {
            Clocks::Zones => {
                let built = SystemGraph::new(self.system, None, &watched, self.budget)?;
                (built.graph.into(), None, built.extent, built.actions, built.meter)
            }
            Clocks::Offsets => {
                let (offsets, actions, meter) = OffsetsGraph::new(self.system, watched, self.budget)?;
                let offsets = Rc::new(offsets);
                (offsets.clone(), Some(offsets.clone()), offsets.extent(), actions, meter)
            }
        };
        let (layout, splitter, wanted) = (Layout::new(model.view()), Splitter::default(), RefCell::default());
        Ok(Subject { model, graph, offsets, meter, splitter, layout, extent, actions, precision, wanted })
    }
}

impl Subject<'_> {
    /// The observer's clock for the time since the trigger.
    pub(super) fn timer(&self) -> ClockId {
        ClockId::new(self.extent.clocks)
    }

    /// The observer's clock for a [`Probe`](super::probe::Probe).
    pub(super) fn spare_clock(&self) -> ClockId {
        ClockId::new(self.extent.clocks + 1)
    }

    /// A graph on this subject, ready for a search. Its observers compare their clocks with `constant` only.
    pub(super) fn searchable<'s>(&'s self, graph: &'s dyn Graph, constant: i64) -> SystemGraph<'s> {
        let mut extent = Extent { clocks: self.extent.clocks + 2, ..self.extent };
        extent.admit(constant, constant);
        // A difference that waiting gives rise to is read before a step that sets one of its clocks.
        extent.largest = extent.largest.saturating_mul(3);
        let (actions, meter) = (self.actions.clone(), self.meter.clone());
        let (tuning, observer, blueprint) = Default::default();
        SystemGraph {
            graph: Box::new(graph),
            extent,
            reduction: None,
            actions,
            has_silent_steps: true,
            meter,
            observer,
            tuning,
            blueprint,
        }
    }

    /// Like [`Graph::describe`], with the present precision.
    pub(super) fn describe(&self, state: &[i32], setting: &mut Setting) -> Answer<Entry> {
        let entry = self.graph.describe(state, setting, &self.meter)?;
        if self.precision.bisimilar {
            let both = |ceiling| Bounds { lower: ceiling, upper: ceiling };
            setting.bounds.iter_mut().for_each(|bounds| *bounds = both(bounds.ceiling()));
        }
        for &(clock, value) in &self.precision.exact {
            setting.bounds[clock.index()].raise(Bounds { lower: value, upper: value });
        }
        Ok(entry)
    }

    /// Replaces `setting` with the state's.
    pub(super) fn inspect(&self, state: &[i32], setting: &mut Setting) -> Answer<Entry> {
        setting.clear(self.extent.clocks);
        self.graph.describe(state, setting, &self.meter)
    }

    /// Makes sure that the search tells what a state cannot do, and knows these clocks up to these values.
    /// The error, if there is one, only ends the present attempt.
    pub(super) fn insist_on(&self, exact: &[(ClockId, i64)]) -> Answer<()> {
        let is_known = |&&(clock, value): &&(ClockId, i64)| {
            self.precision.exact.iter().any(|known| known.0 == clock && known.1 >= value)
        };
        let missing = Vec::from_iter(exact.iter().filter(|wish| !is_known(wish)).copied());
        if self.precision.bisimilar && missing.is_empty() {
            return Ok(());
        }
        let exact = [self.precision.exact.as_slice(), &missing].concat();
        self.wanted.replace(Some(Precision { bisimilar: true, exact }));
        Err(NoAnswer::Unsupported("the abstraction is too coarse".to_owned()))
    }

    /// Reads the locations and integers of a state.
    pub(super) fn with_discrete<T>(&self, state: &[i32], read: impl FnOnce(&[i32]) -> T) -> T {
        match &self.offsets {
            Some(offsets) => offsets.with_discrete(state, read),
            None => read(state),
        }
    }

    pub(super) fn places(&self, state: &[i32]) -> Vec<LocationRef> {
        let place = |(process, &location): (usize, &i32)| LocationRef::new(process, location as usize);
        self.with_discrete(state, |cells| {
            cells[..self.model.processes.len()].iter().enumerate().map(place).collect()
        })
    }

    pub(super) fn value(&self, expr: &Expr, state: &[i32]) -> Answer<i64> {
        let value = self.with_discrete(state, |discrete| self.layout.value(expr, discrete));
        self.meter.work(self.layout.take_work())?;
        value.map_err(|cause| cause.in_condition(self.model.view()))
    }

    pub(super) fn meeting(&self, condition: &Expr, state: &[i32]) -> Answer<Meeting> {
        let Resolved { holds, fault } =
            self.with_discrete(state, |discrete| self.layout.resolve(condition, discrete));
        self.meter.work(self.layout.take_work())?;
        let translate = |formula: Formula| {
            formula.try_map_atoms(&mut |atom| match (
                self.model.routines.lock_behind(atom.clock),
                &self.offsets,
            ) {
                (Some(lock), _) => self.locked(state, lock, atom.comparison == Comparison::Greater),
                (None, Some(offsets)) => offsets.translate(state, atom),
                (None, None) => Ok(Formula::Atom(atom)),
            })
        };
        let fault = fault.map(|(when, cause)| Ok((translate(when)?, cause.in_condition(self.model.view()))));
        Ok(Meeting { holds: translate(holds)?, fault: fault.transpose()? })
    }

    /// Why a search that found nothing proves nothing.
    pub(super) fn went_wrong(&self, fault: Fault) -> NoAnswer {
        NoAnswer::Unsupported(format!(
            "a run goes wrong before it is decided: {}",
            fault.describe_in(self.model)
        ))
    }
}
