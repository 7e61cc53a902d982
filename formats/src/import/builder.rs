//! The model under construction: its names, its variables and the limits on its size.

use irta_automata::{
    ActionId, Automaton, Clock, ClockId, Expr, IntId, IntVariable, Location, LocationRef, MAX_CELLS,
    MAX_CLOCKS, MAX_PROCESSES, Process, ProcessId, UniqueNames,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::MAX_DEPTH;
use super::effects::EarlyRead;
use super::report::{Notes, Result, refuse};
use super::scope::{Binding, Domain, Object, Storage, cell_count, indices_of};
use super::{Labels, WrittenQuery};
use crate::expr::{constant, walk};
use crate::names::element_name;

/// The operators, cells, edges and so on that unrolling may add to those that the file spells out.
const UNROLLING_ALLOWANCE: usize = 2_000_000;
const ALLOWANCE_PER_BYTE: usize = 8;
const LEAST_QUERY_ALLOWANCE: usize = 1_000;

/// An array of constants. It becomes a variable only if a variable indexes it.
pub(crate) struct Table {
    pub(crate) name: String,
    pub(crate) cells: Vec<Expr>,
    pub(crate) variable: Option<IntId>,
}

/// Where each location and edge of a process is declared in the file.
#[derive(Clone, Debug, Default)]
pub(super) struct Origins {
    pub(super) locations: Vec<usize>,
    pub(super) edges: Vec<usize>,
}

pub(crate) struct Builder<'a> {
    pub(crate) model: Automaton,
    /// By process.
    pub(super) origins: Vec<Origins>,
    pub(crate) notes: &'a Notes,
    pub(crate) constants: Vec<(String, Expr)>,
    pub(crate) tables: Vec<Table>,
    /// What a query can name in each process, by the process's template and arguments.
    pub(crate) members: FxHashMap<(String, Vec<i64>), FxHashMap<String, Binding>>,
    /// The model has no templates, so a query's `P(1)` can only mean `P_1`.
    pub(crate) is_written_out: bool,
    pub(crate) queries: Vec<WrittenQuery>,
    pub(crate) warns_of_unchecked_queries: bool,
    pub(crate) query_file_warnings: Vec<String>,
    pub(crate) labels: Labels,
    pub(crate) has_unanswered_edges: bool,
    /// Comments for the end of the file.
    pub(crate) remarks: Vec<String>,
    /// Where a clock is first stopped.
    pub(crate) first_stop: Option<usize>,
    /// The `meta` variables.
    pub(crate) meta: FxHashSet<IntId>,
    /// Those of them that some edge assigns, once all edges are known. A state does not determine their values.
    pub(super) transient: FxHashSet<IntId>,
    pub(super) early_reads: Vec<EarlyRead>,
    /// The clocks of each difference, with its place, since either may turn out to be a stopwatch.
    pub(crate) differences: Vec<([ClockId; 2], usize)>,
    process_names: UniqueNames,
    /// Constants and shared variables.
    shared_names: UniqueNames,
    /// For each process, its locations and variables.
    pub(super) own_names: Vec<UniqueNames>,
    actions: FxHashMap<String, ActionId>,
    cells: usize,
    allowance: usize,
    is_too_large: bool,
}

impl<'a> Builder<'a> {
    pub(super) fn new(name: &str, file_size: usize, notes: &'a Notes) -> Self {
        let name = name.replace(|character: char| !character.is_alphanumeric(), "_");
        Builder {
            model: Automaton {
                name: if name.is_empty() { "Model".into() } else { name },
                ..Automaton::default()
            },
            notes,
            constants: Vec::new(),
            tables: Vec::new(),
            members: FxHashMap::default(),
            origins: Vec::new(),
            is_written_out: false,
            queries: Vec::new(),
            warns_of_unchecked_queries: true,
            query_file_warnings: Vec::new(),
            labels: Labels::default(),
            has_unanswered_edges: false,
            remarks: Vec::new(),
            first_stop: None,
            meta: FxHashSet::default(),
            transient: FxHashSet::default(),
            early_reads: Vec::new(),
            shared_names: UniqueNames::default(),
            own_names: Vec::new(),
            differences: Vec::new(),
            process_names: UniqueNames::default(),
            actions: FxHashMap::default(),
            cells: 0,
            is_too_large: false,
            allowance: UNROLLING_ALLOWANCE + ALLOWANCE_PER_BYTE * file_size,
        }
    }

    /// Keeps a query that is too large from taking the small ones after it along.
    pub(crate) fn allow_for_query(&mut self, size: usize) {
        self.allowance = self.allowance.max(LEAST_QUERY_ALLOWANCE + ALLOWANCE_PER_BYTE * size);
    }

    /// Accounts for work that the size of the file does not bound.
    pub(crate) fn spend(&mut self, units: usize, at: usize) -> Result<()> {
        let Some(left) = self.allowance.checked_sub(units) else {
            self.is_too_large = true;
            refuse!(
                at,
                "the model is too large once its arrays, templates, selections and loops are written out"
            );
        };
        self.allowance = left;
        Ok(())
    }

    /// Goes on after a refused location or edge, unless all that follow would be too large as well.
    pub(crate) fn defer<T>(&self, result: Result<T>) -> Result<Option<T>> {
        if self.is_too_large { result.map(Some) } else { Ok(self.notes.defer(result)) }
    }

    /// Clones an expression within the limits, since repeated cloning can grow exponentially.
    pub(crate) fn copy(&mut self, expr: &Expr, at: usize) -> Result<Expr> {
        let (mut size, mut deepest) = (0, 0);
        walk(expr, &mut |_, depth| (size, deepest) = (size + 1, deepest.max(depth)));
        if deepest > MAX_DEPTH {
            refuse!(at, "once written out, this expression is nested more than {MAX_DEPTH} levels deep");
        }
        self.spend(size, at)?;
        Ok(expr.clone())
    }

    /// The number of cells of a new array.
    pub(crate) fn allocate(&mut self, dimensions: &[Domain], at: usize) -> Result<usize> {
        let cells = cell_count(dimensions);
        if cells > MAX_CELLS {
            refuse!(at, "an array can have at most {MAX_CELLS} cells");
        }
        self.spend(cells.saturating_mul(4 + dimensions.len()), at)?;
        Ok(cells)
    }

    fn fresh_name(&mut self, wanted: &str, owner: Option<ProcessId>) -> String {
        owner.map_or(&mut self.shared_names, |owner| &mut self.own_names[owner.index()]).fresh(wanted)
    }

    pub(crate) fn add_process(&mut self, name: &str, at: usize) -> Result<ProcessId> {
        if self.own_names.len() == MAX_PROCESSES {
            refuse!(at, "a model can have at most {MAX_PROCESSES} processes");
        }
        let name = Some(self.process_names.fresh(name));
        self.model.processes.push(Process { name, ..Default::default() });
        self.own_names.push(UniqueNames::default());
        self.origins.push(Origins::default());
        Ok(ProcessId::new(self.own_names.len() - 1))
    }

    pub(crate) fn add_location(&mut self, process: ProcessId, name: &str, at: usize) -> LocationRef {
        self.origins[process.index()].locations.push(at);
        let name = self.own_names[process.index()].fresh(name);
        let locations = &mut self.model.processes[process.index()].locations;
        locations.push(Location { name, accepting: true, ..Location::default() });
        LocationRef::new(process.index(), locations.len() - 1)
    }

    /// Declares a constant of the file. `definition` has a constant value.
    pub(crate) fn add_constant(&mut self, name: &str, definition: Expr) -> Expr {
        let value = constant(&definition).expect("a constant has a value");
        let name = self.shared_names.fresh(name);
        self.constants
            .push((name.clone(), if let Expr::Bool(_) = definition { Expr::Int(value) } else { definition }));
        Expr::Constant { name, value }
    }

    pub(crate) fn add_clocks(
        &mut self,
        name: &str,
        owner: Option<ProcessId>,
        dimensions: Vec<Domain>,
        at: usize,
    ) -> Result<Object> {
        let first = self.model.clocks.len();
        if first + cell_count(&dimensions) > MAX_CLOCKS {
            refuse!(at, "a model can have at most {MAX_CLOCKS} clocks");
        }
        for cell in 0..cell_count(&dimensions) {
            let name = self.fresh_name(&element_name(name, &indices_of(&dimensions, cell)), owner);
            self.model.clocks.push(Clock { name, owner, stopwatch: false });
        }
        Ok(Object { storage: Storage::Clock, first, dimensions })
    }

    /// Refuses a stopwatch in any difference since the last call.
    pub(crate) fn check_stopwatches(&mut self) -> Result<()> {
        for (clocks, at) in std::mem::take(&mut self.differences) {
            if let Some(&clock) = clocks.iter().find(|clock| self.model.clocks[clock.index()].stopwatch) {
                refuse!(
                    at,
                    "a difference with the stopwatch `{}` is not supported",
                    self.model.clock_name(clock)
                );
            }
        }
        Ok(())
    }

    /// Declares the variable under its name, or the nearest free one.
    pub(crate) fn add_int(&mut self, mut variable: IntVariable, at: usize) -> Result<IntId> {
        self.cells += variable.initial.len();
        if self.cells > MAX_CELLS {
            refuse!(at, "a model can have at most {MAX_CELLS} integers, counting each cell of an array");
        }
        variable.name = self.fresh_name(&variable.name, variable.owner);
        self.model.ints.push(variable);
        Ok(IntId::new(self.model.ints.len() - 1))
    }

    pub(crate) fn action(&mut self, name: &str) -> ActionId {
        *self.actions.entry(name.to_owned()).or_insert_with(|| {
            self.model.actions.push(name.to_owned());
            ActionId::new(self.model.actions.len() - 1)
        })
    }
}
