//! Whether the declared ranges alone show that no step goes wrong.

use crate::model::routines::{Base, FlatModel, MAX_ROUNDS, ModelRef, Operator, Place, Term, first_cells};
use crate::{Arithmetic, Automaton, Expr, IntId, IntVariable, MAX_CLOCK_CONSTANT, Update};

type Range = (i64, i64);

/// No arithmetic overflows on such operands.
const SMALL: Range = (i32::MIN as i64, i32::MAX as i64);

impl Automaton {
    /// False only if the declared ranges alone show that no step can go wrong.
    pub fn can_fault(&self) -> bool {
        !Safety::new(self.into()).covers_the_model()
    }
}

impl FlatModel {
    #[doc(hidden)]
    pub fn can_fault(&self) -> bool {
        !Safety::new(self.into()).covers_the_model()
    }
}

pub(crate) struct Safety<'m> {
    model: ModelRef<'m>,
    /// The first cell of each variable of the state, and of each local one.
    starts: [Vec<u32>; 2],
    /// `None` for one that may go wrong.
    functions: Vec<Option<Summary>>,
}

/// What a routine does, as far as it has been read.
#[derive(Clone, Copy, Default)]
struct Summary {
    result: Option<Range>,
    /// A bound on the terms evaluated and cells copied.
    cost: u32,
}

fn hull(first: Range, second: Range) -> Range {
    (first.0.min(second.0), first.1.max(second.1))
}

fn within(range: Range, allowed: Range) -> Option<Range> {
    (allowed.0 <= range.0 && range.1 <= allowed.1).then_some(range)
}

fn declared(variable: &IntVariable) -> Range {
    (variable.min.into(), variable.max.into())
}

/// The range of the result, if there always is one.
fn applied(operator: Operator, left: Range, right: Range) -> Option<Range> {
    let range = operator.range(left, right);
    let is_small = within(hull(left, right), SMALL).is_some();
    let is_defined = match operator {
        Operator::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder) => {
            is_small && (right.0 > 0 || right.1 < 0)
        }
        Operator::Arithmetic(_) => is_small,
        Operator::Power | Operator::ShiftLeft => right.0 >= 0 && range.1 < i64::MAX,
        Operator::ShiftRight => right.0 >= 0,
        Operator::Compare(_) | Operator::Minimum | Operator::Maximum => true,
        Operator::BitAnd | Operator::BitOr | Operator::BitXor => true,
    };
    is_defined.then_some(range)
}

impl<'m> Safety<'m> {
    pub(crate) fn new(model: ModelRef<'m>) -> Self {
        let starts = [&model.ints, &model.routines.locals].map(|variables| first_cells(variables));
        let mut safety = Safety { model, starts, functions: Vec::new() };
        for function in &model.routines.functions {
            safety.functions.push(safety.routine(&function.body));
        }
        safety
    }

    fn covers_the_model(&self) -> bool {
        let mut updates = self.model.edges().flat_map(|(_, edge)| &edge.updates);
        let mut conditions = self.model.conditions().chain(self.model.routines.stop_conditions.values());
        conditions.all(|condition| self.is_safe(condition))
            && updates.all(|update| self.is_safe_update(update))
    }

    fn computed(&self, variable: IntId) -> Option<Range> {
        self.routine(self.model.routines.computed.get(&variable)?)?.result
    }

    fn is_safe_update(&self, Update { variable, index, value }: &Update) -> bool {
        let target = &self.model.ints[variable.index()];
        if target.is_computed() {
            return self.computed(*variable).is_some();
        }
        index.iter().all(|index| self.is_safe_index(*variable, index))
            && self.stays_within(value, declared(target))
    }

    fn is_safe_index(&self, array: IntId, index: &Expr) -> bool {
        self.stays_within(index, (0, self.model.ints[array.index()].initial.len() as i64 - 1))
    }

    fn stays_within(&self, expr: &Expr, allowed: Range) -> bool {
        within(expr.range(&self.model), allowed).is_some() && self.is_safe(expr)
    }

    pub(crate) fn is_safe(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Bool(_) | Expr::Int(_) | Expr::Constant { .. } | Expr::At(_) => true,
            Expr::Variable(id) => {
                let variable = &self.model.ints[id.index()];
                !variable.is_computed()
                    || self.computed(*id).and_then(|it| within(it, declared(variable))).is_some()
            }
            Expr::Element(array, index) => self.is_safe_index(*array, index),
            Expr::Clock(test) => self.stays_within(&test.bound, (-MAX_CLOCK_CONSTANT, MAX_CLOCK_CONSTANT)),
            Expr::Negate(operand) => self.stays_within(operand, SMALL),
            Expr::Arithmetic(operator, left, right) => {
                let ranges = (left.range(&self.model), right.range(&self.model));
                applied(Operator::Arithmetic(*operator), ranges.0, ranges.1).is_some()
                    && self.is_safe(left)
                    && self.is_safe(right)
            }
            Expr::Compare(_, left, right) => self.is_safe(left) && self.is_safe(right),
            Expr::Not(inner) => self.is_safe(inner),
            Expr::And(parts) | Expr::Or(parts) => parts.iter().all(|part| self.is_safe(part)),
        }
    }

    fn routine(&self, body: &Term) -> Option<Summary> {
        let mut summary = Summary::default();
        let value = self.term(body, &mut summary)?;
        if !always_returns(body) {
            summary.result = Some(summary.result.map_or(value, |known| hull(known, value)));
        }
        Some(summary)
    }

    /// What so many cells at the place may hold, and what all of them can hold. `None` through a reference.
    fn cells(&self, place: &Place, cells: u32, summary: &mut Summary) -> Option<(Range, Range)> {
        self.subscripts(place, summary)?;
        let (starts, variables) = match place.base {
            Base::State => (&self.starts[0], &self.model.ints),
            Base::Local => (&self.starts[1], &self.model.routines.locals),
            Base::Zero | Base::At(_) => return None,
        };
        let touched = &variables[place.variables(cells, starts)];
        let ranges = touched.iter().filter(|variable| !variable.is_computed()).map(declared);
        Some((ranges.clone().reduce(hull)?, ranges.reduce(|a, b| (a.0.max(b.0), a.1.min(b.1)))?))
    }

    fn subscripts(&self, place: &Place, summary: &mut Summary) -> Option<()> {
        if let Base::At(pointer) = &place.base {
            self.term(pointer, summary)?;
        }
        place.subscripts.iter().try_for_each(|it| {
            within(self.term(&it.index, summary)?, (it.first.into(), it.last.into())).map(drop)
        })
    }

    /// The range of the term's value, if it cannot go wrong. A loop counts as something that can.
    fn term(&self, term: &Term, summary: &mut Summary) -> Option<Range> {
        let spend = |summary: &mut Summary, cost: u32| {
            summary.cost = summary.cost.saturating_add(cost);
            (summary.cost < MAX_ROUNDS).then_some((0, 0))
        };
        spend(summary, 1)?;
        match term {
            Term::Flat(expr) => self.is_safe(expr).then(|| expr.range(&self.model)),
            Term::Load(place) => Some(self.cells(place, 1, summary)?.0),
            Term::Address(place) => self.subscripts(place, summary).map(|()| (0, i32::MAX.into())),
            Term::Binary(operator, operands) => {
                applied(*operator, self.term(&operands[0], summary)?, self.term(&operands[1], summary)?)
            }
            Term::Choose(parts) => {
                self.term(&parts[0], summary)?;
                Some(hull(self.term(&parts[1], summary)?, self.term(&parts[2], summary)?))
            }
            Term::Same(places, cells) => {
                places.iter().try_for_each(|place| self.subscripts(place, summary))?;
                spend(summary, *cells).map(|_| (0, 1))
            }
            Term::Call(index, arguments) => {
                let called = (*self.functions.get(*index as usize)?)?;
                for (argument, &offset) in
                    arguments.iter().zip(&self.model.routines.functions[*index as usize].parameters)
                {
                    let parameter = Place { base: Base::Local, offset, subscripts: Vec::new() };
                    within(self.term(argument, summary)?, self.cells(&parameter, 1, summary)?.1)?;
                }
                spend(summary, called.cost).and(called.result)
            }
            Term::Store(place, value) => within(self.term(value, summary)?, self.cells(place, 1, summary)?.1),
            Term::Modify(place, operator, value) => {
                let (old, allowed) = self.cells(place, 1, summary)?;
                within(applied(*operator, old, self.term(value, summary)?)?, allowed)
            }
            Term::Copy(places, cells) => {
                within(
                    self.cells(&places[1], *cells, summary)?.0,
                    self.cells(&places[0], *cells, summary)?.1,
                )?;
                spend(summary, *cells)
            }
            Term::Clear { cells, .. } => spend(summary, *cells),
            Term::SetClock { clock, value, largest } => {
                self.subscripts(clock, summary)?;
                within(self.term(value, summary)?, (0, *largest)).map(|_| (0, 0))
            }
            Term::Sequence(parts) => {
                let reached = parts.iter().position(always_returns).map_or(parts.len(), |last| last + 1);
                parts[..reached].iter().try_fold((0, 0), |_, part| self.term(part, summary))
            }
            Term::Return(value) => {
                let value = self.term(value, summary)?;
                summary.result = Some(summary.result.map_or(value, |known| hull(known, value)));
                Some(value)
            }
            Term::Sited(_, inner) => self.term(inner, summary),
            Term::While(_) | Term::NoResult => None,
        }
    }
}

fn always_returns(term: &Term) -> bool {
    match term {
        Term::Return(_) => true,
        Term::Sited(_, inner) => always_returns(inner),
        Term::Sequence(parts) => parts.iter().any(always_returns),
        Term::Choose(parts) => parts[1..].iter().all(always_returns),
        Term::Flat(_)
        | Term::Load(_)
        | Term::Address(_)
        | Term::Binary(..)
        | Term::Same(..)
        | Term::Call(..) => false,
        Term::Store(..) | Term::Modify(..) | Term::Copy(..) | Term::Clear { .. } | Term::SetClock { .. } => {
            false
        }
        Term::While(_) | Term::NoResult => false,
    }
}
