//! Equivalent forms of a system, as automata that can be printed.

mod conditions;
mod counters;
mod follower;
mod minimize;
mod naming;
mod one_clock;
mod size;
mod stopwatches;
mod thin_sets;

pub use counters::{Counted, Fate, Side};
pub(crate) use follower::follower;
use minimize::Reduced;
use thin_sets::ThinSets;

use crate::integer_reset::machine::{AnyMachine, Cached, Ceilings, Graph, Pruning, Purpose, State};
use crate::integer_reset::machines::Machines;
use crate::{Answer, Automaton, Budget, Expr, LocationRef, System};

/// What [`System::rewrite`] makes of a system. The paper is Manasa and Krishna's on integer reset timed automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Section 3.1 of the paper. For an operation, this writes it out as a body.
    OneClock,
    /// Section 3.2 of the paper. Unless that is followed to the letter, useless locations are dropped
    /// and equivalent ones merged.
    Deterministic,
    /// Deterministic, and without any location, reset or invariant that it can do without.
    Minimal,
    /// Section 5 of the paper.
    WithoutStopwatches,
}

/// The choices of [`System::rewrite`]. The default trims the result and translates no conditions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct RewriteOptions {
    /// One ceiling for all clocks, and no trimming. The paper does not minimize, so that ignores it.
    pub paper: bool,
    /// Conditions of `reaches` and `avoids` to translate. They change no location or edge of the result.
    pub conditions: Vec<Expr>,
    /// Names that the new clock and locations must not take, such as the file's constants.
    pub taken_names: Vec<String>,
}

/// An automaton that was constructed from a system, and how its parts relate to the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rewritten {
    /// Named as the source, or nameless for an operation.
    pub automaton: Automaton,
    /// For each condition, one that means the same on the result, where there is such a one. It is
    /// reachable exactly if the original is, and is never `true` or `false`.
    pub conditions: Vec<Option<Expr>>,
    /// For each location of the result, the source locations that it stands for.
    pub origins: Vec<Vec<LocationRef>>,
}

/// How large an automaton is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// Those of all its processes.
    pub locations: usize,
    /// One for each action of an edge.
    pub edges: usize,
}

impl Size {
    #[doc(hidden)]
    pub fn of(model: &Automaton) -> Size {
        Size { locations: model.locations().count(), edges: model.edges().count() }
    }
}

/// A one-clock form before it has names.
struct Construction<'a> {
    machine: AnyMachine<'a>,
    graph: Graph,
    /// For each state of the machine that a run reaches, the vertex that stands for it, if one does.
    images: Vec<(State, usize)>,
    /// Whether a vertex only has the future of its state, and may stand for others too.
    is_reduced: bool,
}

impl<'a> Construction<'a> {
    fn new(system: &'a System, form: Form, paper: bool, machines: &mut Machines<'a>) -> Answer<Self> {
        if is_reduced(form, paper) {
            return Self::reduced(ThinSets::search(system, machines, usize::MAX, |_, _, _| Ok(()))?, form);
        }
        let mut system = Cached::new(machine(system, form, machines)?, &machines.meter);
        let graph = Graph::explore(&mut system, pruning(paper))?;
        let images = graph.vertices.iter().map(|vertex| vertex.state).zip(0..).collect();
        Ok(Construction { machine: system.machine, graph, images, is_reduced: false })
    }

    fn reduced(sets: ThinSets<'a>, form: Form) -> Answer<Self> {
        let meter = sets.rows.meter.clone();
        let (machine, explored) = sets.into_graph()?;
        let states: Vec<State> = explored.vertices.iter().map(|vertex| vertex.state).collect();
        let reduce = if form == Form::Minimal { minimize::minimize } else { minimize::merge };
        let Reduced { graph, images, .. } = reduce(explored, &meter)?;
        let images =
            states.into_iter().zip(images).filter_map(|(state, image)| Some((state, image?))).collect();
        Ok(Construction { machine, graph, images, is_reduced: true })
    }
}

fn is_deterministic(form: Form) -> bool {
    matches!(form, Form::Deterministic | Form::Minimal)
}

fn is_reduced(form: Form, paper: bool) -> bool {
    is_deterministic(form) && !paper
}

/// The machine of a form that is not reduced.
fn machine<'a>(system: &'a System, form: Form, machines: &mut Machines<'a>) -> Answer<AnyMachine<'a>> {
    match is_deterministic(form) {
        true => Ok(Box::new(machines.subsets(system, Purpose::Determinize { tidy: false })?)),
        false => machines.machine(system),
    }
}

fn pruning(paper: bool) -> Pruning {
    if paper { Pruning::Known } else { Pruning::Later }
}

pub(crate) fn rewrite(
    system: &System,
    form: Form,
    options: &RewriteOptions,
    budget: &Budget,
) -> Answer<Rewritten> {
    let (mut machines, paper) = prepare(system, form, options, budget);
    let mut rewritten =
        if form == Form::WithoutStopwatches && system.model().is_some_and(stopwatches::can_keep_clocks) {
            stopwatches::remove(system, paper, options, &mut machines)?
        } else {
            let mut construction = Construction::new(system, form, paper, &mut machines)?;
            let mut rewritten = one_clock::write(&construction, system, paper, options, &machines)?;
            let Construction { machine, graph, .. } = &mut construction;
            let state_by_state = |condition| conditions::state_by_state(&mut **machine, graph, condition);
            rewritten.conditions = match is_deterministic(form) {
                true => conditions::word_by_word(system, &rewritten.automaton, &options.conditions, budget)?,
                false => options.conditions.iter().map(state_by_state).collect::<Answer<_>>()?,
            };
            one_clock::drop_unread_clock(&mut rewritten);
            rewritten
        };
    let result = &mut rewritten.automaton;
    machines.names.truncate(machines.alphabet.len());
    result.actions = machines.names;
    let source = system.automaton();
    result.name = source.map(|model| model.name.clone()).unwrap_or_default();
    let was_declared = source.is_some_and(|model| !model.declared_alphabet.is_empty());
    if was_declared || result.alphabet().len() < result.actions.len() {
        result.declared_alphabet = machines.alphabet.into_iter().map(crate::ActionId).collect();
    }
    Ok(rewritten)
}

pub(crate) fn size(system: &System, form: Form, options: &RewriteOptions, budget: &Budget) -> Answer<Size> {
    if form == Form::WithoutStopwatches {
        return Ok(Size::of(&rewrite(system, form, options, budget)?.automaton));
    }
    let (mut machines, paper) = prepare(system, form, options, budget);
    // Thinned sets depend on the order in which they are met, so only the same search gives the same size.
    if form == Form::Deterministic && !paper {
        let mut tally = size::Tally::default();
        let sets = ThinSets::search(system, &mut machines, size::Tally::KEPT_MOVES, |rows, state, entry| {
            tally.add(rows, state, entry)
        })?;
        return match tally.unless_merged(&sets.search) {
            Some(size) => Ok(size),
            None => Ok(size::of_graph(&Construction::reduced(sets, form)?.graph)),
        };
    }
    if form == Form::Minimal || !paper && system.automaton().is_none() {
        return Ok(size::of_graph(&Construction::new(system, form, paper, &mut machines)?.graph));
    }
    size::of_machine(&mut *machine(system, form, &mut machines)?, paper, &machines.meter)
}

fn prepare<'a>(
    system: &System,
    form: Form,
    options: &RewriteOptions,
    budget: &Budget<'a>,
) -> (Machines<'a>, bool) {
    let paper = options.paper && form != Form::Minimal;
    let mut machines = Machines::for_a_question_on(system, budget);
    if paper {
        machines.ceilings = Ceilings::Uniform;
    }
    (machines, paper)
}
