//! Set clocks and conditional stops, marked in a plain automaton so that the oracle needs no routines.
//!
//! `set[i] = v`, on a last variable without cells, sets clock `i` unless that is -1. A location with the
//! comment `n` stops its stopwatches only while the first integer is not `n`.

use fastrand::Rng;
use irta_automata::routines::*;
use irta_automata::*;

const COUNTER: IntId = IntId(0);

/// The model, which has integers, with markers. Unless it is `timed`, most of them keep the promise.
pub(crate) fn marked(model: &Automaton, rng: &mut Rng) -> Automaton {
    let mut model = model.clone();
    let (set, clocks) = (IntId::new(model.ints.len()), model.clocks.len() as i64);
    model.ints.push(IntVariable { name: "set".to_owned(), max: 2, ..IntVariable::default() });
    let counter =
        |operator, right| Expr::Arithmetic(operator, Expr::Variable(COUNTER).into(), Expr::Int(right).into());
    let roles = Roles::new(&model);
    let mut has_conditions = false;
    for location in model.processes.iter_mut().flat_map(|process| &mut process.locations) {
        location.comment = (!location.stops.is_empty() && rng.bool()).then(|| rng.u8(..3).to_string());
        has_conditions |= location.comment.is_some();
    }
    for (id, process) in (0..).map(ProcessId).zip(&mut model.processes) {
        for edge in &mut process.edges {
            let stops = [edge.source, edge.target].map(|end| &process.locations[end.index()].comment);
            let may_toggle = has_conditions && !edge.updates.is_empty() || stops[0] != stops[1];
            if may_toggle && !roles.of(id, edge.label).urgent && rng.u8(..6) > 0 {
                edge.guard = Expr::all([
                    edge.guard.clone(),
                    Expr::clock(ClockId(0), Comparison::Equal, rng.i64(0..=2)),
                ]);
            }
            let is_chosen = if edge.resets.is_empty() {
                rng.u8(..if model.timed { 4 } else { 20 }) == 0
            } else {
                rng.u8(..4) > 0
            };
            for _ in 0..usize::from(is_chosen) * rng.usize(1..=2) {
                let index = match rng.u8(..4) {
                    0 => counter(Arithmetic::Remainder, clocks),
                    1 if clocks > 1 => counter(Arithmetic::Subtract, 1),
                    2 if !edge.resets.is_empty() => Expr::Int(edge.resets[0].0.into()),
                    _ => Expr::Int(rng.i64(0..clocks)),
                };
                let value =
                    if rng.u8(..3) == 0 { Expr::Variable(COUNTER) } else { Expr::Int(rng.i64(0..=2)) };
                edge.updates.insert(
                    rng.usize(..=edge.updates.len()),
                    Update { variable: set, index: Some(index), value },
                );
                edge.resets.truncate(rng.usize(..=2));
            }
        }
    }
    model
}

/// What the markers stand for. Every bound and update that reads an integer goes through a function too.
pub(crate) fn flat(source: &Automaton) -> FlatModel {
    if !source.ints.last().is_some_and(IntVariable::is_computed) {
        return source.clone().into();
    }
    let mut maker = Maker { source, ints: source.ints.clone(), routines: Routines::default() };
    maker.routines.computed.insert(IntId::new(source.ints.len() - 1), number(0));
    let mut processes = source.processes.clone();
    for (process, body) in processes.iter_mut().enumerate() {
        for (index, location) in body.locations.iter_mut().enumerate() {
            maker.condition(&mut location.invariant);
            let Some(value) = location.comment.take().map(|text| text.parse().unwrap()) else { continue };
            let counter = if value == 1 {
                maker.through_a_function(Expr::Variable(COUNTER))
            } else {
                Expr::Variable(COUNTER)
            };
            let condition = Expr::Compare(Comparison::NotEqual, counter.into(), Expr::Int(value).into());
            let keys = location.stops.iter().map(|&clock| (LocationRef::new(process, index), clock));
            maker.routines.stop_conditions.extend(keys.map(|key| (key, condition.clone())));
        }
        for edge in &mut body.edges {
            maker.condition(&mut edge.guard);
            edge.updates.iter_mut().for_each(|update| maker.update(update));
        }
    }
    FlatModel {
        automaton: Automaton { ints: maker.ints, processes, ..source.clone() }.into(),
        routines: maker.routines.into(),
    }
}

pub(crate) fn number(value: i64) -> Term {
    Term::Flat(Expr::Int(value))
}

pub(crate) fn place(base: Base, offset: u32) -> Place {
    Place { base, offset, subscripts: Vec::new() }
}

fn indexed(base: Base, offset: u32, index: &Expr, length: usize) -> Place {
    let index = Term::Flat(index.clone());
    let subscript =
        Subscript { array: "array".to_owned(), index, first: 0, last: length as i32 - 1, stride: 1 };
    Place { base, offset, subscripts: vec![subscript] }
}

struct Maker<'s> {
    source: &'s Automaton,
    ints: Vec<IntVariable>,
    routines: Routines,
}

impl Maker<'_> {
    fn computed(&mut self, (min, max): (i64, i64), term: Term) -> IntId {
        let id = IntId::new(self.ints.len());
        self.ints.push(IntVariable {
            name: format!("f{}()", id.0),
            min: min as i32,
            max: max as i32,
            ..IntVariable::default()
        });
        self.routines.computed.insert(id, term);
        id
    }

    /// A call of a new function, whose body is made from its parameter.
    fn call(&mut self, argument: Term, body: impl FnOnce(Term) -> Term) -> Term {
        let parameter =
            IntVariable { min: i32::MIN, max: i32::MAX, initial: vec![0], ..IntVariable::default() };
        let cell = self.routines.add_local(parameter);
        let body = body(Term::Load(place(Base::Local, cell)));
        self.routines.functions.push(Function { name: "f".to_owned(), parameters: vec![cell], body });
        Term::Call(self.routines.functions.len() as u32 - 1, vec![argument])
    }

    fn through_a_function(&mut self, expr: Expr) -> Expr {
        let range = expr.range(self.source);
        let call = self.call(number(0), |_| Term::Return(Term::Flat(expr).into()));
        Expr::Variable(self.computed(range, call))
    }

    fn condition(&mut self, expr: &mut Expr) {
        match expr {
            Expr::And(parts) | Expr::Or(parts) => parts.iter_mut().for_each(|part| self.condition(part)),
            Expr::Not(inner) => self.condition(inner),
            Expr::Clock(ClockTest { bound: operand, .. }) | Expr::Compare(_, operand, _)
                if !matches!(**operand, Expr::Int(_)) =>
            {
                **operand = self.through_a_function((**operand).clone());
            }
            _ => {}
        }
    }

    fn update(&mut self, update: &mut Update) {
        let (value, clocks) = (Box::new(Term::Flat(update.value.clone())), self.source.clocks.len());
        let largest = update.value.range(self.source).1;
        let at = |pointer: Term| place(Base::At(pointer.into()), 0);
        let term = match (self.source.ints[update.variable.index()].is_computed(), &update.index) {
            (true, &Some(Expr::Int(clock))) => {
                Term::SetClock { clock: place(Base::Zero, clock as u32), value, largest }
            }
            (true, Some(index @ Expr::Arithmetic(Arithmetic::Remainder, ..))) => {
                let address = Term::Address(indexed(Base::Zero, 0, index, clocks));
                self.call(address, |clock| Term::SetClock { clock: at(clock), value, largest })
            }
            (true, index) => {
                let index = index.as_ref().unwrap();
                let set = Term::SetClock { clock: indexed(Base::Zero, 0, index, 2), value, largest };
                let is_a_clock =
                    Expr::Compare(Comparison::AtLeast, index.clone().into(), Expr::Int(0).into());
                Term::Choose([Term::Flat(is_a_clock), set, number(0)].into())
            }
            (false, Some(index)) => Term::Store(indexed(Base::State, 1, index, 2), value),
            (false, None) => match update.value {
                Expr::Int(0) => return,
                Expr::Int(_) => self.call(number(0), |_| Term::Store(place(Base::State, 0), value)),
                _ => self.call(Term::Address(place(Base::State, 0)), |cell| Term::Store(at(cell), value)),
            },
        };
        *update = Update { variable: self.computed((0, 0), term), index: None, value: Expr::Int(0) };
    }
}
