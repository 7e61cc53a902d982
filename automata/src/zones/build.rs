//! The graph of a system.

use std::rc::Rc;
use std::sync::Arc;

use super::complement::{Complement, Strays};
use super::differences::divisor;
use super::graph::{Extent, Graph};
use super::machine::{MachineGraph, Preorder};
use super::network::NetworkGraph;
use super::operations::{Hidden, Product, Union};
use super::reduction::Reduction;
use crate::budget::Meter;
use crate::integer_reset::machine::{AnyMachine, Cached};
use crate::integer_reset::machines::Machines;
use crate::model::routines::ModelRef;
use crate::system::Shape;
use crate::{ActionId, Answer, Automaton, Budget, ClockId, Expr, NoAnswer, System, Tuning};

pub(super) struct SystemGraph<'a> {
    pub(super) graph: Box<dyn Graph + 'a>,
    pub(super) extent: Extent,
    /// A search then finds only some of the graph's nodes, which stand for all.
    pub(super) reduction: Option<Arc<Reduction>>,
    /// The names of the graph's actions. The system's alphabet comes first.
    pub(super) actions: Vec<String>,
    /// False only if no step is silent.
    pub(super) has_silent_steps: bool,
    pub(super) meter: Rc<Meter<'a>>,
    /// The machine of the graph's last cell, where a search may keep an antichain of its states.
    pub(super) observer: Option<Box<dyn Preorder + 'a>>,
    pub(super) tuning: Tuning,
    /// `None` unless the same cells mean the same in a graph that is built again. A machine numbers its
    /// states as it meets them.
    pub(super) blueprint: Option<Blueprint>,
}

/// What another thread needs for its own copy of an automaton's graph.
#[derive(Clone)]
pub(super) struct Blueprint {
    system: System,
    watched: Vec<Expr>,
}

impl Blueprint {
    pub(super) fn build<'a>(&'a self, budget: &Budget<'a>) -> Answer<SystemGraph<'a>> {
        SystemGraph::new(&self.system, None, &self.watched, budget)
    }
}

struct Builder<'a, 'w> {
    machines: Machines<'a>,
    watched: &'w [Expr],
    extent: Extent,
    has_silent_steps: bool,
    patience: Option<i32>,
}

impl<'a> SystemGraph<'a> {
    /// The graph for the words of `system` that `outside` rejects. `watched` are the conditions that
    /// will be asked about an automaton.
    pub(super) fn new(
        system: &'a System,
        outside: Option<&'a System>,
        watched: &[Expr],
        budget: &Budget<'a>,
    ) -> Answer<Self> {
        let machines = Machines::for_a_question_on(system, budget);
        let mut builder = Builder {
            machines,
            watched,
            extent: Extent::default(),
            has_silent_steps: false,
            patience: system.patience(),
        };
        let mut graph = builder.graph(system)?;
        let mut observer = None;
        if let Some(specification) = outside.filter(|outside| !outside.is_integer_reset()) {
            let rejections = builder.rejections(specification, &system.alphabet())?;
            graph = Box::new(Product::new(graph, rejections));
        } else if let Some(specification) = outside {
            let violations = Box::new(builder.machines.rejections(specification, &system.alphabet())?);
            let violations = builder.machine(violations, specification);
            observer = system.tuning().antichain.then(|| Box::new(violations.clone()) as _);
            graph = Box::new(Product::new(graph, Box::new(violations)));
        }
        let Builder { machines: Machines { names, meter, .. }, extent, has_silent_steps, .. } = builder;
        let is_network = outside.is_none() && system.model().is_some() && !system.is_integer_reset();
        let blueprint = is_network.then(|| Blueprint { system: system.clone(), watched: watched.to_vec() });
        let tuning = system.tuning();
        Ok(SystemGraph {
            graph,
            extent,
            reduction: None,
            actions: names,
            has_silent_steps,
            meter,
            observer,
            tuning,
            blueprint,
        })
    }
}

impl<'a> Builder<'a, '_> {
    fn graph(&mut self, system: &'a System) -> Answer<Box<dyn Graph + 'a>> {
        match system.shape() {
            Shape::Automaton { model, hidden } if !system.is_integer_reset() => {
                let graph = self.network(model.view())?;
                Ok(self.hide(graph, hidden))
            }
            Shape::Hide(inner, hidden) if !system.is_integer_reset() => {
                let graph = self.graph(inner)?;
                Ok(self.hide(graph, hidden))
            }
            Shape::Union(operands) if !system.is_integer_reset() => {
                let graphs = operands.iter().map(|operand| self.graph(operand));
                Ok(Box::new(Union::new(graphs.collect::<Answer<_>>()?)))
            }
            Shape::Intersection(operands) if !system.is_integer_reset() => {
                let graphs = operands.iter().map(|operand| self.graph(operand)).collect::<Answer<_>>()?;
                Ok(self.intersection(graphs))
            }
            Shape::Complement(inner) if !system.is_integer_reset() => {
                self.rejections(inner, &inner.alphabet())
            }
            _ => {
                let machine = self.machines.machine(system)?;
                Ok(Box::new(self.machine(machine, system)))
            }
        }
    }

    /// The words over `alphabet` that the system rejects. Each of its `timed` automata must be deterministic.
    fn rejections(&mut self, system: &'a System, alphabet: &[String]) -> Answer<Box<dyn Graph + 'a>> {
        let actions = self.actions(alphabet);
        let mut each = |operands: &'a [System]| -> Answer<Vec<_>> {
            operands.iter().map(|operand| self.rejections(operand, alphabet)).collect()
        };
        Ok(match system.shape() {
            Shape::Automaton { .. } if !system.is_integer_reset() => {
                let (automaton, timer) = (self.graph(system)?, ClockId::new(self.extent.clocks));
                self.extent.clocks += 1;
                self.has_silent_steps = true;
                Box::new(Complement::new(automaton, actions, timer, self.patience, &self.machines.meter))
            }
            Shape::Union(operands) if !system.is_integer_reset() => {
                let graphs = each(operands)?;
                self.intersection(graphs)
            }
            Shape::Intersection(operands) if !system.is_integer_reset() => {
                Box::new(Union::new(each(operands)?))
            }
            Shape::Complement(inner) if !system.is_integer_reset() => {
                let strays = Strays::new(actions, self.actions(&inner.alphabet()));
                Box::new(Union::new(vec![self.graph(inner)?, Box::new(strays)]))
            }
            // This refuses what hides actions of an operation on timed automata.
            _ => {
                let observer = Box::new(self.machines.rejections(system, alphabet)?);
                Box::new(self.machine(observer, system))
            }
        })
    }

    fn actions(&mut self, names: &[String]) -> Vec<ActionId> {
        names.iter().map(|name| ActionId(self.machines.action(name))).collect()
    }

    /// A balanced tree of products, so that many operands do not nest deeply.
    fn intersection(&mut self, mut graphs: Vec<Box<dyn Graph + 'a>>) -> Box<dyn Graph + 'a> {
        if graphs.len() == 1 {
            return graphs.remove(0);
        }
        // An operand that accepts retires by a silent step.
        self.has_silent_steps = true;
        let right = graphs.split_off(graphs.len() / 2);
        Box::new(Product::new(self.intersection(graphs), self.intersection(right)))
    }

    fn hide(&mut self, inner: Box<dyn Graph + 'a>, hidden: &[String]) -> Box<dyn Graph + 'a> {
        if hidden.is_empty() {
            return inner;
        }
        self.has_silent_steps = true;
        Box::new(Hidden { inner, actions: self.actions(hidden).into_iter().collect() })
    }

    fn network(&mut self, model: ModelRef<'a>) -> Answer<Box<dyn Graph + 'a>> {
        model.require_routines()?;
        refuse_stopwatches(&model)?;
        let actions = self.actions(&model.actions);
        let graph =
            NetworkGraph::new(model, self.watched, actions, self.extent.clocks, &self.machines.meter)?;
        self.extent.clocks += model.clocks.len();
        let set_values = model.set_values();
        let largest = set_values.0.iter().copied().max().unwrap_or(0);
        self.extent.admit(largest, i64::try_from(model.set_unit()).unwrap_or(1));
        for condition in model.conditions().chain(self.watched) {
            condition.for_each_clock_test(&mut |test| {
                self.extent.admit(set_values.magnitude(test, &model), divisor(&test.bound))
            });
        }
        let mut labels =
            model.edges().map(|(_, edge)| edge.label).chain(model.syncs.iter().map(|sync| sync.label));
        self.has_silent_steps |= labels.any(|label| label.is_none());
        Ok(Box::new(graph))
    }

    fn machine(&mut self, machine: AnyMachine<'a>, of: &System) -> MachineGraph<'a> {
        let (clock, ceiling) = (ClockId::new(self.extent.clocks), of.max_constant() + 1);
        self.extent.clocks += 1;
        self.extent.admit(ceiling, 1);
        self.has_silent_steps |= machine.has_tau();
        MachineGraph::new(Cached::new(machine, &self.machines.meter), clock, ceiling)
    }
}

/// An automaton that breaks its promise comes here with its stopwatches.
fn refuse_stopwatches(model: &Automaton) -> Answer<()> {
    match model.locations().find_map(|(_, location)| location.stops.first()) {
        None => Ok(()),
        Some(&stopwatch) => Err(NoAnswer::Unsupported(format!(
            "`{}` stops `{}` and is not known to be integer-reset, and reachability with stopwatches is then \
             undecidable",
            model.name,
            model.clock_name(stopwatch)
        ))),
    }
}
