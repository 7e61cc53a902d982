//! What a deterministic automaton can do in each discrete state, and where it can do nothing.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Meter;
use crate::network::{Atom, Formula, Guard, Reset};
use crate::zones::graph::{Graph, Setting, Stay};
use crate::{ActionId, Answer, Comparison, Label};

/// Rows are forgotten at this number, so that reading a log takes bounded memory.
const REMEMBERED_ROWS: usize = 1 << 16;

pub(super) struct Offer {
    pub(super) label: Label,
    /// With the invariants of both ends.
    pub(super) guard: Guard,
    pub(super) resets: Vec<Reset>,
    pub(super) target: Vec<i32>,
}

pub(super) struct Row {
    /// Sorted by label, so the silent ones come first. None of them goes wrong.
    offers: Vec<Offer>,
    /// Where no more time can pass.
    pub(super) at_limit: Formula,
}

impl Row {
    pub(super) fn on(&self, label: Label) -> &[Offer] {
        let offers = &self.offers[self.offers.partition_point(|offer| offer.label < label)..];
        &offers[..offers.partition_point(|offer| offer.label == label)]
    }
}

/// Where none of the offers is enabled.
pub(super) fn none_of<'o>(offers: impl IntoIterator<Item = &'o Offer>) -> Formula {
    let disabled = offers.into_iter().map(|offer| offer.guard.to_formula().negated());
    disabled.fold(Formula::Constant(true), Formula::and)
}

pub(super) struct Rows<'a> {
    pub(super) graph: Box<dyn Graph + 'a>,
    /// How many clocks a setting has room for.
    clocks: usize,
    rows: RefCell<FxHashMap<Vec<i32>, Rc<Row>>>,
    late_acceptance: RefCell<FxHashMap<Vec<i32>, bool>>,
    /// The question's own meter, which learns of the steps that go wrong.
    question: Rc<Meter<'a>>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(graph: Box<dyn Graph + 'a>, clocks: usize, question: Rc<Meter<'a>>) -> Self {
        Rows { graph, clocks, rows: RefCell::default(), late_acceptance: RefCell::default(), question }
    }

    /// `None` for a state that no run can be in.
    pub(super) fn setting(&self, state: &[i32], meter: &Meter) -> Answer<Option<Setting>> {
        let mut setting = Setting::default();
        setting.clear(self.clocks);
        let entry = self.graph.describe(state, &mut setting, meter)?;
        self.question.met_fault.set(self.question.met_fault.get() || entry.is_err());
        Ok((entry == Ok(true)).then_some(setting))
    }

    pub(super) fn row(&self, state: &[i32], meter: &Meter) -> Answer<Rc<Row>> {
        if let Some(known) = self.rows.borrow().get(state) {
            return Ok(known.clone());
        }
        let stay = self.setting(state, meter)?.unwrap_or_default().stay;
        let mut offers = Vec::new();
        self.graph.successors(state, None, meter, &mut |step| {
            let Ok(target) = step.target.inspect_err(|_| self.question.met_fault.set(true)) else {
                return Ok(());
            };
            // A silent step is enabled only where it is forced, and nothing forces one here.
            if step.label.is_none() && stay.can_last_for_ever() {
                return Ok(());
            }
            let arrival = self.setting(target, meter)?;
            if let Some(mut guard) = arrival.and_then(|arrival| arrival.stay.entering_by(&step)) {
                guard.atoms.extend(&stay.invariant);
                meter.memory(size_of::<Offer>() + size_of_val(target) + size_of_val(&*guard.atoms))?;
                offers.push(Offer {
                    label: step.label,
                    guard,
                    resets: step.resets.to_vec(),
                    target: target.to_vec(),
                });
            }
            Ok(())
        })?;
        offers.sort_by_key(|offer| offer.label.map(ActionId::index));
        let row = Rc::new(Row { offers, at_limit: at_limit(&stay) });
        let mut rows = self.rows.borrow_mut();
        if rows.len() == REMEMBERED_ROWS {
            rows.clear();
            self.late_acceptance.borrow_mut().clear();
        }
        rows.insert(state.to_vec(), row.clone());
        Ok(row)
    }

    /// False only if no silent steps lead from the state to an accepting one, whatever the clocks show.
    pub(super) fn may_accept_later(&self, state: &[i32], meter: &Meter) -> Answer<bool> {
        let (mut seen, mut pending) = (FxHashSet::from_iter([state.to_vec()]), vec![state.to_vec()]);
        while let Some(next) = pending.pop() {
            meter.work(next.len())?;
            let known = self.late_acceptance.borrow().get(&next).copied();
            if known == Some(true) || self.graph.is_accepting(&next) {
                self.late_acceptance.borrow_mut().insert(state.to_vec(), true);
                return Ok(true);
            }
            if known.is_none() {
                let row = self.row(&next, meter)?;
                let targets = row.on(None).iter().map(|offer| offer.target.clone());
                pending.extend(targets.filter(|target| seen.insert(target.clone())));
            }
        }
        self.late_acceptance.borrow_mut().extend(seen.into_iter().map(|state| (state, false)));
        Ok(false)
    }
}

fn at_limit(stay: &Stay) -> Formula {
    let reached = stay.limits().map(|limit| Formula::Atom(Atom { comparison: Comparison::AtLeast, ..limit }));
    reached.fold(Formula::Constant(stay.urgent), Formula::or)
}
