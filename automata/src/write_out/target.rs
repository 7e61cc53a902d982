//! The integers of the result, and the addresses of the source's.

use rustc_hash::FxHashMap;

use super::Obstacle;
use crate::model::routines::FlatModel;
use crate::model::{Automaton, Expr, IntId, IntVariable, MAX_CELLS, ProcessId};
use crate::names::UniqueNames;

/// Operators run and written, for a whole model.
const MAX_WORK: usize = 8_000_000;

pub(super) struct Target<'m> {
    pub(super) source: &'m FlatModel,
    pub(super) ints: Vec<IntVariable>,
    pub(super) work_left: usize,
    /// The state's variables and then the locals, in the order of their addresses.
    regions: Vec<Region<'m>>,
    pub(super) first_local: i64,
    new_ids: Vec<IntId>,
    declared: usize,
    tables: FxHashMap<i64, IntId>,
    scratch: FxHashMap<(ProcessId, usize), IntId>,
}

/// The cells of one variable.
#[derive(Clone, Copy)]
pub(super) struct Region<'m> {
    pub(super) declared: &'m IntVariable,
    /// `None` for a local.
    pub(super) state: Option<IntId>,
    pub(super) first: i64,
    pub(super) last: i64,
}

impl<'m> Target<'m> {
    pub(super) fn new(source: &'m FlatModel) -> Self {
        let (mut ints, mut new_ids, mut regions) = (Vec::new(), Vec::new(), Vec::<Region>::new());
        let mut place = |declared: &'m IntVariable, state| {
            let first = regions.last().map_or(0, |region| region.last + 1);
            regions.push(Region { declared, state, first, last: first + declared.initial.len() as i64 - 1 });
        };
        for (index, variable) in source.ints.iter().enumerate() {
            new_ids.push(IntId::new(ints.len()));
            if !source.routines.computed.contains_key(&IntId::new(index)) {
                place(variable, Some(new_ids[index]));
                ints.push(variable.clone());
            }
        }
        source.routines.locals.iter().for_each(|local| place(local, None));
        Target {
            source,
            first_local: ints.iter().map(|variable| variable.initial.len() as i64).sum(),
            declared: ints.len(),
            ints,
            work_left: MAX_WORK,
            regions,
            new_ids,
            tables: FxHashMap::default(),
            scratch: FxHashMap::default(),
        }
    }

    pub(super) fn renumbered(&self, variable: IntId) -> IntId {
        self.new_ids[variable.index()]
    }

    pub(super) fn region_of(&self, variable: IntId) -> Region<'m> {
        self.regions[self.renumbered(variable).index()]
    }

    pub(super) fn region_at(&self, address: i64) -> Region<'m> {
        self.regions[self.regions.partition_point(|region| region.last < address)]
    }

    /// A variable that holds the initial values of a local.
    pub(super) fn table(&mut self, region: Region) -> IntId {
        *self.tables.entry(region.first).or_insert_with(|| {
            let values = region.declared.initial.iter();
            let (min, max) = values.fold((i32::MAX, i32::MIN), |(min, max), &it| (min.min(it), max.max(it)));
            self.ints.push(IntVariable { owner: None, is_array: true, min, max, ..region.declared.clone() });
            IntId::new(self.ints.len() - 1)
        })
    }

    /// The process's variable of this number for a value that is needed later in the same step.
    pub(super) fn scratch(&mut self, process: ProcessId, number: usize, (low, high): (i32, i32)) -> IntId {
        let id = *self.scratch.entry((process, number)).or_insert_with(|| {
            let owner = self.source.is_network().then_some(process);
            self.ints.push(IntVariable {
                name: "kept".into(),
                owner,
                initial: vec![0],
                ..Default::default()
            });
            IntId::new(self.ints.len() - 1)
        });
        let variable = &mut self.ints[id.index()];
        (variable.min, variable.max) = (variable.min.min(low), variable.max.max(high));
        id
    }

    /// The new variables get names that nothing in the result has.
    pub(super) fn into_variables(
        mut self,
        result: &Automaton,
        conditions: &[Expr],
    ) -> Result<Vec<IntVariable>, Obstacle> {
        if self.ints.iter().map(|variable| variable.initial.len()).sum::<usize>() > MAX_CELLS {
            return Err(Obstacle::new(format!("tables that bring the integers to more than {MAX_CELLS}")));
        }
        let (old, new) = self.ints.split_at_mut(self.declared);
        let clocks = result.clocks.iter().map(|clock| &clock.name);
        let mut names: UniqueNames = old.iter().map(|variable| &variable.name).chain(clocks).collect();
        let updates = result.edges().flat_map(|(_, edge)| &edge.updates);
        let assigned = updates.flat_map(|update| update.index.iter().chain([&update.value]));
        for expr in result.conditions().chain(assigned).chain(conditions) {
            expr.walk(&mut |part| {
                if let Expr::Constant { name, .. } = part {
                    names.reserve(name);
                }
            });
        }
        new.iter_mut().for_each(|variable| variable.name = names.fresh(&variable.name));
        Ok(self.ints)
    }
}
