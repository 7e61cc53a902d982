//! Processes, clocks, integers and locations.

use irta_automata::{
    Clock, ClockId, IntId, IntVariable, Location, LocationId, LocationRef, MAX_CELLS, MAX_CLOCKS,
    MAX_PROCESSES, Process, ProcessId,
};
use irta_syntax::ast::{self, AstNode, Member, Name};
use rowan::TextRange;

use super::automaton::Builder;
use super::invariant::convex;
use super::scope::Variable;
use super::source_map::{Declared, LocationSource, ProcessRanges};
use crate::Code;
use crate::lowering::symbol::{Role, Symbol};

/// What can be lowered only once every name is declared.
#[derive(Default)]
pub(super) struct Pending {
    pub(super) ints: Vec<(IntId, ast::Int)>,
    pub(super) locations: Vec<(ProcessId, Vec<LocationId>, ast::Locations)>,
    pub(super) edges: Vec<(ProcessId, ast::Edge)>,
    pub(super) syncs: Vec<ast::Sync>,
}

impl Builder<'_> {
    pub(super) fn declare_all(
        &mut self,
        name: &Name,
        automaton: &ast::Automaton,
        block: &ast::Block,
    ) -> Pending {
        let is_network = block.members().any(|it| matches!(it, Member::Process(it) if it.name().is_some()));
        let only = (!is_network).then(|| self.add_process(None, name.range(), automaton.range()));
        let mut pending = Pending::default();
        self.declare_block(block, None, only, &mut pending);
        pending
    }

    /// `owner` gets the block's variables, and `process` its locations and edges.
    fn declare_block(
        &mut self,
        block: &ast::Block,
        owner: Option<ProcessId>,
        process: Option<ProcessId>,
        pending: &mut Pending,
    ) {
        for member in block.members() {
            self.enter(&member);
            match (member, process) {
                (Member::Process(inner), _) => _ = self.declare_process(&inner, pending),
                (Member::Clocks(clocks), _) => self.declare_clocks(owner, &clocks),
                (Member::Alphabet(alphabet), _) => self.declare_alphabet(owner, &alphabet),
                (Member::Int(int), _) => pending.ints.extend(self.declare_int(owner, &int).zip(Some(int))),
                (Member::Sync(sync), _) => pending.syncs.push(sync),
                (Member::Edge(edge), Some(process)) => pending.edges.push((process, edge)),
                (Member::Locations(locations), Some(process)) => {
                    pending.locations.push((process, self.declare_locations(process, &locations), locations));
                }
                (stray @ (Member::Edge(_) | Member::Locations(_)), None) => {
                    let message =
                        "in an automaton with processes, locations and edges belong inside a process";
                    self.findings.error(Code::Type, stray.range(), message);
                }
            }
        }
    }

    fn declare_process(&mut self, process: &ast::Process, pending: &mut Pending) -> Option<()> {
        let name = process.name()?;
        if let Some(first) = self.names.process(name.text()) {
            self.findings.duplicate(&name, self.ranges.processes[first.index()].declared.name);
            return None;
        }
        self.within_limit(self.model.processes.len() + 1, MAX_PROCESSES, "processes", name.range())?;
        let id = self.add_process(Some(name.text().to_owned()), name.range(), process.range());
        self.names.processes.insert(name.text().to_owned(), id);
        self.findings.occurs(&name, Symbol::Process(self.definition, id), Role::Declaration);
        self.declare_block(&process.block()?, Some(id), Some(id), pending);
        Some(())
    }

    fn add_process(
        &mut self,
        name: Option<String>,
        name_range: TextRange,
        declaration: TextRange,
    ) -> ProcessId {
        self.model.processes.push(Process { name, ..Process::default() });
        self.names.variables.push(Default::default());
        self.names.locations.push(Default::default());
        let declared = Declared { name: name_range, declaration };
        self.ranges.processes.push(ProcessRanges { declared, locations: Vec::new(), edges: Vec::new() });
        ProcessId::new(self.model.processes.len() - 1)
    }

    fn within_limit(&mut self, count: usize, limit: usize, what: &str, range: TextRange) -> Option<()> {
        if count > limit {
            self.findings.exhaust(range, format!("an automaton can have at most {limit} {what}"));
        }
        (count <= limit).then_some(())
    }

    fn declare_variable(&mut self, owner: Option<ProcessId>, name: &Name, variable: Variable) -> Option<()> {
        if let Some(&first) = self.names.declared_by(owner).get(name.text()) {
            let first = match first {
                Variable::Clock(clock) => self.ranges.clocks[clock.index()],
                Variable::Int(int) => self.ranges.ints[int.index()],
            };
            self.findings.duplicate(name, first.name);
            return None;
        }
        let table =
            owner.map_or(&mut self.names.shared, |process| &mut self.names.variables[process.index()]);
        table.insert(name.text().to_owned(), variable);
        self.findings.occurs(name, variable.symbol(self.definition), Role::Declaration);
        Some(())
    }

    fn declare_clocks(&mut self, owner: Option<ProcessId>, clocks: &ast::Clocks) {
        let stopwatch = clocks.stopwatch().is_some();
        if stopwatch && self.model.timed {
            let message = "a `timed` automaton cannot have stopwatches: without integer resets, they make \
                           reachability undecidable";
            self.findings.error(Code::Unsupported, clocks.range(), message);
        }
        for name in clocks.names() {
            let count = self.model.clocks.len();
            if self.within_limit(count + 1, MAX_CLOCKS, "clocks", name.range()).is_some()
                && self.declare_variable(owner, &name, Variable::Clock(ClockId::new(count))).is_some()
            {
                self.model.clocks.push(Clock { name: name.text().to_owned(), owner, stopwatch });
                self.ranges.clocks.push(Declared { name: name.range(), declaration: clocks.range() });
            }
        }
    }

    /// The variable has one cell, which holds 0, until [`Self::define_int`] succeeds.
    fn declare_int(&mut self, owner: Option<ProcessId>, int: &ast::Int) -> Option<IntId> {
        let (name, id) = (int.name()?, IntId::new(self.model.ints.len()));
        self.add_cells(1, name.range())?;
        self.declare_variable(owner, &name, Variable::Int(id))?;
        let (text, is_array) = (name.text().to_owned(), int.length().is_some());
        self.model.ints.push(IntVariable { name: text, owner, is_array, min: 0, max: 0, initial: vec![0] });
        self.ranges.ints.push(Declared { name: name.range(), declaration: int.range() });
        Some(id)
    }

    fn add_cells(&mut self, count: usize, range: TextRange) -> Option<()> {
        self.cells = self.cells.saturating_add(count);
        self.within_limit(self.cells, MAX_CELLS, "integers, counting each cell of an array", range)
    }

    pub(super) fn define_int(&mut self, id: IntId, int: &ast::Int) -> Option<()> {
        self.enter(int);
        let mut scope = self.scope(self.model.ints[id.index()].owner);
        let mut evaluate = |expr: ast::Expr| Some((scope.constant(&expr)?, expr.range()));
        let length = int.length().map(&mut evaluate);
        let bounds = int.bounds().map(|(low, high)| (evaluate(low), evaluate(high)));
        let values: Vec<_> =
            int.initializer().iter().flat_map(ast::Initializer::values).map(evaluate).collect();

        let (low, high) = bounds?;
        let (min, max) = self.int_range(low?, high?)?;
        let cells = match length {
            Some(length) => self.array_length(length?)?,
            None => 1,
        };
        let mut initial = Vec::with_capacity(cells);
        for (value, range) in values.into_iter().collect::<Option<Vec<_>>>()? {
            let Some(value) = i32::try_from(value).ok().filter(|value| (min..=max).contains(value)) else {
                let message = format!("the initial value {value} is outside the range {min}..{max}");
                return self.findings.refuse(Code::OutOfRange, range, message);
            };
            initial.push(value);
        }
        match int.initializer().filter(ast::Initializer::is_list) {
            Some(list) if length.is_none() => {
                return self.findings.refuse(
                    Code::Type,
                    list.range(),
                    "only an array takes a list of values",
                );
            }
            Some(list) if initial.len() != cells => {
                let message = format!("the array's length is {cells}, but this list's is {}", initial.len());
                return self.findings.refuse(Code::Type, list.range(), message);
            }
            _ => initial.resize(cells, initial.first().copied().unwrap_or(min)),
        }
        let variable = &mut self.model.ints[id.index()];
        (variable.min, variable.max, variable.initial) = (min, max, initial);
        Some(())
    }

    fn int_range(&mut self, low: (i64, TextRange), high: (i64, TextRange)) -> Option<(i32, i32)> {
        let range = low.1.cover(high.1);
        match (i32::try_from(low.0), i32::try_from(high.0)) {
            (Ok(min), Ok(max)) if min <= max => Some((min, max)),
            (Ok(min), Ok(max)) => {
                self.findings.refuse(Code::OutOfRange, range, format!("the range {min}..{max} is empty"))
            }
            _ => self.findings.refuse(
                Code::Limit,
                range,
                format!("a range must lie within {}..{}", i32::MIN, i32::MAX),
            ),
        }
    }

    fn array_length(&mut self, (length, range): (i64, TextRange)) -> Option<usize> {
        if length < 1 {
            let message = format!("an array needs at least one cell, not {length}");
            return self.findings.refuse(Code::OutOfRange, range, message);
        }
        let length = usize::try_from(length).unwrap_or(usize::MAX);
        self.add_cells(length - 1, range)?;
        Some(length)
    }

    fn declare_locations(&mut self, process: ProcessId, locations: &ast::Locations) -> Vec<LocationId> {
        let marked = Location {
            initial: locations.is("initial"),
            accepting: locations.is("accepting"),
            urgent: locations.is("urgent"),
            committed: locations.is("committed"),
            ..Location::default()
        };
        let (declaration, invariant) = (locations.range(), locations.invariant().map(|it| it.range()));
        let mut declared = Vec::new();
        for name in locations.names() {
            let sources = &mut self.ranges.processes[process.index()].locations;
            let table = &mut self.names.locations[process.index()];
            if let Some(first) = table.get(name.text()) {
                self.findings.duplicate(&name, sources[first.index()].name);
                continue;
            }
            let location = LocationId::new(sources.len());
            table.insert(name.text().to_owned(), location);
            sources.push(LocationSource { name: name.range(), declaration, invariant });
            let named = Location { name: name.text().to_owned(), ..marked.clone() };
            self.model.processes[process.index()].locations.push(named);
            let symbol = Symbol::Location(self.definition, LocationRef { process, location });
            self.findings.occurs(&name, symbol, Role::Declaration);
            declared.push(location);
        }
        declared
    }

    pub(super) fn define_locations(
        &mut self,
        process: ProcessId,
        ids: &[LocationId],
        locations: &ast::Locations,
    ) {
        let intact = self.enter(locations);
        let invariant = locations.invariant().and_then(|written| {
            let condition = self.scope(Some(process)).condition(&written)?;
            let checked =
                convex(condition).map_err(|why| self.findings.error(Code::Type, written.range(), why));
            checked.ok().filter(|_| intact && self.may_copy(written.range(), ids.len()))
        });
        let mut stops = Vec::new();
        for name in locations.stops() {
            let Some(clock) = self.scope(Some(process)).clock(&name, "stopwatch") else { continue };
            if !self.model.clocks[clock.index()].stopwatch {
                let message = format!("`{}` is a clock: only a `stopwatch` can be stopped", name.text());
                self.findings.error(Code::Type, name.range(), message);
            } else if !stops.contains(&clock) && self.may_copy(name.range(), ids.len()) {
                stops.push(clock);
            }
        }
        for id in ids {
            let location = &mut self.model.processes[process.index()].locations[id.index()];
            location.invariant = invariant.clone().unwrap_or_default();
            location.stops = stops.clone();
        }
    }
}
