//! Checking a tree and instantiating it, which are one pass: a template is checked with each instance's values.
//!
//! First every name is declared, then all that uses a name is translated. `None` stands for a part with an
//! error. Such a part is left out, so the model always keeps the invariants of [`irta_automata::Automaton`];
//! its operands are still visited, so that all their names are known to the editor.

mod alphabet;
mod arguments;
mod calls;
mod channels;
mod clock_comparisons;
mod constants;
mod context;
mod declarations;
mod edges;
mod expression;
mod file;
mod functions;
mod invariant;
mod limits;
mod locations;
mod memory;
mod objects;
mod operators;
mod parameters;
mod process_names;
mod processes;
mod questions;
mod references;
mod scope;
mod statements;
mod syncs;
mod updates;
mod written_types;

use std::borrow::Cow;
use std::sync::Arc;

use irta_automata::routines::{FlatModel, Routines};
use irta_automata::{Automaton, Expr, ProcessId};
use rustc_hash::FxHashMap;

use crate::findings::{Findings, Reporter};
use crate::globals::Globals;
use crate::origins::Origins;
use crate::symbol::DeclarationId;
use crate::tree::{self, Line, Span};
pub use arguments::{Argument, check_arguments};
use context::Context;
pub use file::{action_name, evaluate_globals};
pub use questions::Asked;
use scope::Names;

/// What becomes of a clock's bound such as `SLOT - GAP`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bounds {
    Evaluated,
    /// It stays as it is, for rewrites, which print what they are given.
    Spelled,
}

/// An instantiated automaton.
#[derive(Clone, Debug)]
pub struct Instance {
    pub model: FlatModel,
    pub origins: Origins,
    pub findings: Findings,
    names: Names,
}

/// A condition on the states of an instance.
#[derive(Clone, Debug)]
pub struct Condition {
    /// `None` if it has an error.
    pub expr: Option<Expr>,
    /// The instance's own, or a copy with the computed variables and predeclared names that the condition needs.
    pub model: FlatModel,
    pub findings: Findings,
}

/// Gives a model whatever errors the automaton has. If it is `broken`, nothing is reported as missing.
pub fn instantiate(automaton: &Line<tree::Automaton>, globals: &dyn Globals, bounds: Bounds) -> Instance {
    instantiate_with(automaton, &[], globals, bounds)
}

/// The arguments are those that [`check_arguments`] gave. Without any, parameters stay open.
pub fn instantiate_with(
    automaton: &Line<tree::Automaton>,
    arguments: &[Argument],
    globals: &dyn Globals,
    bounds: Bounds,
) -> Instance {
    let tree::Automaton { name, timed, .. } = &automaton.kind;
    let model = Automaton { name: name.text.to_string(), timed: *timed, ..Automaton::default() };
    let mut builder = Builder::new(globals, model.into(), Cow::Owned(Names::default()), bounds);
    builder.keeps_origins = true;
    builder.declare_parameters(automaton, arguments);
    builder.automaton(automaton);
    let Builder { model, origins, report, names, .. } = builder;
    Instance { model, origins, findings: report.finish(), names: names.into_owned() }
}

impl Instance {
    /// The condition may name locations, and the members of processes.
    pub fn condition(&self, condition: &tree::Expr, globals: &dyn Globals, bounds: Bounds) -> Condition {
        let mut builder = self.observer(globals, bounds);
        let expr = builder.condition(condition).filter(|_| !builder.report.findings.failed);
        Condition { expr, model: builder.model, findings: builder.report.finish() }
    }

    fn observer<'p>(&'p self, globals: &'p dyn Globals, bounds: Bounds) -> Builder<'p> {
        let mut builder = Builder::new(globals, self.model.clone(), Cow::Borrowed(&self.names), bounds);
        builder.here.observing = true;
        builder
    }

    /// By its flat name, such as `Worker_1`; for a template's name, its first process.
    pub fn process(&self, name: &str) -> Option<ProcessId> {
        self.names.process(name)
    }
}

struct Builder<'p> {
    globals: &'p dyn Globals,
    bounds: Bounds,
    model: FlatModel,
    names: Cow<'p, Names>,
    origins: Origins,
    /// False for the conditions and constants outside an automaton.
    keeps_origins: bool,
    /// By the address of the name in the tree.
    declaration_ids: FxHashMap<usize, DeclarationId>,
    report: Reporter,
    here: Context,
    /// The declarations that [`scope::State::Pending`] refers to.
    pending: Vec<declarations::Pending<'p>>,
    actions: alphabet::Actions<'p>,
    channels: channels::Channels,
    computed: memory::Computed,
    spent: limits::Spent,
}

impl<'p> Builder<'p> {
    fn new(globals: &'p dyn Globals, model: FlatModel, names: Cow<'p, Names>, bounds: Bounds) -> Self {
        Builder {
            globals,
            bounds,
            model,
            names,
            origins: Origins::default(),
            keeps_origins: false,
            declaration_ids: FxHashMap::default(),
            report: Reporter::default(),
            here: Context::default(),
            pending: Vec::new(),
            actions: Default::default(),
            channels: Default::default(),
            computed: Default::default(),
            spent: Default::default(),
        }
    }

    fn automaton(&mut self, automaton: &'p Line<tree::Automaton>) {
        let bodies = self.declare_automaton(automaton);
        self.define_functions();
        for body in &bodies {
            self.in_body(body, |this| this.define_locations(body));
        }
        for body in &bodies {
            self.in_body(body, |this| this.edges(body));
        }
        self.syncs(&automaton.kind.items, automaton.broken);
        // What a syntax error hides may be just the declaration that these checks look for.
        self.report.voice.muted = automaton.broken;
        self.connect_channels();
        self.check_alphabets();
        self.check_initial_locations();
        if self.model.timed {
            self.automaton_mut().clocks.iter_mut().for_each(|clock| clock.stopwatch = false);
            let locations = self.automaton_mut().processes.iter_mut().flat_map(|it| &mut it.locations);
            locations.for_each(|location| location.stops.clear());
            self.routines_mut().stop_conditions.clear();
        }
    }

    fn automaton_mut(&mut self) -> &mut Automaton {
        Arc::make_mut(&mut self.model.automaton)
    }

    fn routines_mut(&mut self) -> &mut Routines {
        Arc::make_mut(&mut self.model.routines)
    }

    /// Starts on an item, and says whether it is free of syntax errors.
    fn enter<Kind>(&mut self, line: &Line<Kind>) -> bool {
        self.report.voice.muted = line.broken;
        self.report.findings.failed |= line.broken;
        !line.broken
    }
}

/// The point before a span.
fn start_of(span: Span) -> Span {
    Span { end: span.start, ..span }
}
