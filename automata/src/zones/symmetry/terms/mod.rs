//! Expressions as terms of a [`Structure`]. `None` means that the model gets no symmetry.

mod routines;

use rustc_hash::FxHashMap;

use super::sorts::{PLAIN, Sort, Sorts};
use super::structure::{Head, Part, Structure, TermId};
use crate::model::routines::{Base, Function, ModelRef, Operator, first_cells};
use crate::safety::Safety;
use crate::{Arithmetic, Comparison, Expr, IntId, Update};

type Typed = (TermId, Sort);

/// An index, its first and last value, and the cells from one value to the next.
type Dimension = (Typed, i32, i32, u32);

pub(super) struct Translator<'m> {
    pub(super) structure: Structure,
    model: ModelRef<'m>,
    safety: Safety<'m>,
    starts: Vec<u32>,
    /// The cells of the state, and those with the locals.
    cells: [u32; 2],
    functions: Vec<Typed>,
    computed: FxHashMap<IntId, Typed>,
    /// Inside a routine, the sort of what it returns.
    result: Option<Sort>,
    in_update: bool,
    max_size: usize,
}

impl<'m> Translator<'m> {
    pub(super) fn new(model: ModelRef<'m>, max_size: usize) -> Option<Self> {
        let [state, locals] = [&model.ints, &model.routines.locals]
            .map(|all| all.iter().map(|it| it.initial.len() as u32).sum::<u32>());
        let mut translator = Translator {
            structure: Structure::new(state + locals),
            model,
            safety: Safety::new(model),
            starts: first_cells(&model.ints),
            cells: [state, state + locals],
            functions: Vec::new(),
            computed: FxHashMap::default(),
            result: None,
            in_update: false,
            max_size,
        };
        for Function { parameters, body, .. } in &model.routines.functions {
            let mut parts =
                Vec::from_iter(parameters.iter().map(|it| translator.structure.part(Part::Cell(state + it))));
            let (body, sort) = translator.routine(body)?;
            parts.push(body);
            translator.functions.push((translator.structure.list("function", &parts), sort));
        }
        Some(translator)
    }

    pub(super) fn first_local(&self) -> u32 {
        self.cells[0]
    }

    pub(super) fn has_room(&self) -> Option<()> {
        (self.structure.size() <= self.max_size).then_some(())
    }

    pub(super) fn condition(&mut self, condition: &Expr) -> Option<TermId> {
        let value = self.expr(condition)?;
        Some(self.truth(value))
    }

    pub(super) fn update(&mut self, Update { variable, index, value }: &Update) -> Option<TermId> {
        if self.model.ints[variable.index()].is_computed() {
            return Some(self.computed(*variable)?.0);
        }
        self.in_update = true;
        let (target, value) = (self.element(*variable, index.as_ref())?, self.expr(value)?);
        self.in_update = false;
        Some(self.store(target, value).0)
    }

    fn constant(&mut self, value: i64) -> Typed {
        let sort = self.structure.sorts.fresh();
        (self.structure.number(sort, value), sort)
    }

    fn plain(&mut self, (term, sort): Typed) -> TermId {
        self.structure.sorts.unite(sort, PLAIN);
        term
    }

    fn truth(&mut self, (term, sort): Typed) -> TermId {
        self.structure.sorts.unite(sort, sort);
        let zero = self.structure.number(sort, 0);
        self.structure.list("truth", &[term, zero])
    }

    fn store(&mut self, target: Typed, value: Typed) -> Typed {
        self.structure.sorts.unite(target.1, value.1);
        (self.structure.list("store", &[target.0, value.0]), target.1)
    }

    fn binary(&mut self, operator: Operator, left: Typed, right: Typed, may_swap: bool) -> Typed {
        let is_equality = matches!(operator, Operator::Compare(Comparison::Equal | Comparison::NotEqual));
        self.structure.sorts.unite(left.1, right.1);
        if !is_equality {
            self.plain(left);
        }
        (
            self.structure.branch(Head::Operator(operator), !(is_equality && may_swap), &[left.0, right.0]),
            PLAIN,
        )
    }

    /// Whether its parts can be evaluated in any order: none goes wrong or has an effect.
    fn is_pure(&self, expr: &Expr) -> bool {
        let mut calls = false;
        expr.walk(&mut |it| {
            calls |= matches!(it, Expr::Variable(id) if self.model.ints[id.index()].is_computed())
        });
        !(calls && self.in_update) && self.safety.is_safe(expr)
    }

    fn fixed_value(&self, expr: &Expr) -> Option<i64> {
        let (low, high) = expr.range(&self.model);
        (low == high && !expr.reads_state() && self.safety.is_safe(expr)).then_some(low)
    }

    fn expr(&mut self, expr: &Expr) -> Option<Typed> {
        if let Some(value) = self.fixed_value(expr) {
            return Some(self.constant(value));
        }
        let term = match expr {
            Expr::Bool(value) => return Some(self.constant((*value).into())),
            Expr::Int(value) | Expr::Constant { value, .. } => return Some(self.constant(*value)),
            Expr::Variable(id) if self.model.ints[id.index()].is_computed() => {
                let (value, variable) = (self.computed(*id)?, &self.model.automaton.ints[id.index()]);
                return Some(self.confined(value, variable.min, variable.max));
            }
            Expr::Variable(id) => return self.element(*id, None),
            Expr::Element(id, index) => return self.element(*id, Some(index)),
            Expr::At(at) => {
                let parts =
                    [self.structure.part(Part::Process(at.process.0)), self.structure.literal(at.location.0)];
                self.structure.list("at", &parts)
            }
            Expr::Clock(test) => {
                let bound = self.expr(&test.bound)?;
                let mut parts = vec![self.plain(bound)];
                parts.extend(test.clocks().map(|clock| self.structure.part(Part::Clock(clock.0))));
                let tested = self.structure.list("clocks", &parts);
                self.structure.list(Head::Operator(Operator::Compare(test.comparison)), &[tested])
            }
            Expr::Negate(inner) => {
                let inner = self.expr(inner).map(|inner| self.plain(inner))?;
                self.structure.list("negate", &[inner])
            }
            Expr::Arithmetic(Arithmetic::Add, ..) if self.is_pure(expr) => self.sum(expr)?,
            Expr::Arithmetic(operator, left, right) => {
                let (left, right) = (self.expr(left)?, self.expr(right)?);
                return Some(self.binary(Operator::Arithmetic(*operator), left, right, false));
            }
            Expr::Compare(comparison, left, right) => {
                let (left, right) = (self.expr(left)?, self.expr(right)?);
                return Some(self.binary(Operator::Compare(*comparison), left, right, self.is_pure(expr)));
            }
            Expr::Not(inner) => {
                let inner = self.condition(inner)?;
                self.structure.list("not", &[inner])
            }
            Expr::And(parts) | Expr::Or(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.condition(part)).collect::<Option<_>>()?;
                let head = if matches!(expr, Expr::And(_)) { "and" } else { "or" };
                self.structure.branch(head, !self.is_pure(expr), &parts)
            }
        };
        self.has_room().map(|()| (term, PLAIN))
    }

    fn sum(&mut self, expr: &Expr) -> Option<TermId> {
        let (mut pending, mut summands) = (vec![expr], Vec::new());
        while let Some(part) = pending.pop() {
            if let Expr::Arithmetic(Arithmetic::Add, left, right) = part {
                pending.extend([&**left, &**right]);
            } else {
                summands.push(self.expr(part).map(|summand| self.plain(summand))?);
            }
        }
        Some(self.structure.branch("sum", false, &summands))
    }

    fn confined(&mut self, (term, sort): Typed, first: i32, last: i32) -> Typed {
        self.structure.sorts.confine(sort, first, last);
        let parts = [term, self.structure.literal(first), self.structure.literal(last)];
        (self.structure.list("within", &parts), sort)
    }

    fn element(&mut self, variable: IntId, index: Option<&Expr>) -> Option<Typed> {
        let (first, length) =
            (self.starts[variable.index()], self.model.ints[variable.index()].initial.len());
        let fixed = index.map_or(Some(0), |index| self.fixed_value(index));
        let (offset, dimensions) = match fixed.filter(|offset| (0..length as i64).contains(offset)) {
            Some(offset) => (offset as u32, Vec::new()),
            None => (0, vec![(self.expr(index?)?, 0, length as i32 - 1, 1)]),
        };
        let sort = self.structure.sorts.fresh();
        Some((self.selection(&Base::State, first + offset, &dimensions, &[sort])?, sort))
    }

    fn selection(
        &mut self,
        base: &Base,
        offset: u32,
        dimensions: &[Dimension],
        sorts: &[Sort],
    ) -> Option<TermId> {
        let mut parts = vec![self.table(base, offset, dimensions, sorts)?];
        parts.extend(dimensions.iter().map(|&(index, first, last, _)| self.confined(index, first, last).0));
        Some(self.structure.list("select", &parts))
    }

    /// What each value of the indices selects.
    fn table(
        &mut self,
        base: &Base,
        offset: u32,
        dimensions: &[Dimension],
        sorts: &[Sort],
    ) -> Option<TermId> {
        self.has_room()?;
        let mut entries = Vec::new();
        let Some((&((_, sort), first, last, stride), inner)) = dimensions.split_first() else {
            for (address, &sort) in (offset..).zip(sorts) {
                let part = match base {
                    Base::State if address < self.cells[0] => Part::Cell(address),
                    Base::Local if address < self.cells[1] - self.cells[0] => {
                        Part::Cell(self.cells[0] + address)
                    }
                    Base::Zero if (address as usize) < self.model.clocks.len() => Part::Clock(address),
                    Base::State | Base::Local | Base::Zero | Base::At(_) => return None,
                };
                if let Part::Cell(cell) = part {
                    self.structure.sorts.unite(sort, Sorts::of_cell(cell));
                }
                entries.push(self.structure.part(part));
            }
            return Some(self.structure.list("cells", &entries));
        };
        for value in first..=last {
            let start = value.abs_diff(first).checked_mul(stride)?.checked_add(offset)?;
            let entry = [self.structure.number(sort, value.into()), self.table(base, start, inner, sorts)?];
            entries.push(self.structure.list("entry", &entry));
        }
        Some(self.structure.branch("table", false, &entries))
    }
}
