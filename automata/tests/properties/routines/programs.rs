//! Compiled routines against a plain interpreter, on random programs; and the limits of an evaluation.

use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use irta_automata::routines::*;
use irta_automata::*;

use crate::harness::markers::{number, place};
use crate::harness::{budget, seeds};

/// The state and the locals each have a scalar and then an array `[1..2][0..1]`.
const CELLS: usize = 5;
const RANGE: (i32, i32) = (-9, 40);
/// Further locals: a reference, and a loop's counter for each function and for the update.
const POINTER: u32 = CELLS as u32;

fn variables(names: [&str; 2]) -> [IntVariable; 2] {
    [(names[0], vec![1]), (names[1], vec![0, 1, 2, 3])].map(|(name, initial)| IntVariable {
        name: name.to_owned(),
        owner: None,
        is_array: initial.len() > 1,
        min: RANGE.0,
        max: RANGE.1,
        initial,
    })
}

/// One edge that runs the term.
pub(super) fn model(functions: Vec<Function>, update: Term) -> FlatModel {
    let mut routines = Routines { functions, ..Routines::default() };
    let wide = IntVariable { min: i32::MIN, max: i32::MAX, initial: vec![0; 5], ..IntVariable::default() };
    variables(["l", "t"]).into_iter().chain([wide]).for_each(|local| _ = routines.add_local(local));
    routines
        .dimensions
        .extend([Storage::State(IntId(1)), Storage::Local(1)].map(|it| (it, vec![(1, 2), (0, 1)])));
    routines.computed.insert(IntId(2), update);
    let updates = vec![Update { variable: IntId(2), index: None, value: Expr::Int(0) }];
    let locations = vec![Location { initial: true, ..Location::default() }];
    let automaton = Automaton {
        ints: variables(["n", "m"])
            .into_iter()
            .chain([IntVariable { name: "f()".to_owned(), ..IntVariable::default() }])
            .collect(),
        processes: vec![Process { name: None, locations, edges: vec![Edge { updates, ..Edge::default() }] }],
        ..Automaton::default()
    };
    FlatModel { automaton: automaton.into(), routines: routines.into() }
}

struct Maker {
    rng: Rng,
    /// How many functions may be called.
    functions: u32,
    sites: u32,
    uses_state: bool,
    in_loop: bool,
}

impl Maker {
    fn base(&mut self) -> Base {
        if self.uses_state && self.rng.bool() { Base::State } else { Base::Local }
    }

    /// A row of the array, with one more index a cell.
    fn element(&mut self, indices: usize, depth: u8) -> Place {
        let mut subscript = |&(first, last, stride): &(i32, i32, u32)| {
            let index = if self.rng.u8(..5) == 0 {
                self.term(depth)
            } else {
                number(self.rng.i32(first..=last).into())
            };
            Subscript { array: format!("a{}", self.rng.u16(..)), index, first, last, stride }
        };
        let subscripts = [(1, 2, 2), (0, 1, 1)][..indices].iter().map(&mut subscript).collect();
        Place { base: self.base(), offset: 1, subscripts }
    }

    fn place(&mut self, depth: u8) -> Place {
        match self.rng.u8(..5) {
            0 | 1 => place(self.base(), self.rng.u32(..CELLS as u32)),
            2 => {
                let address =
                    Term::Store(place(Base::Local, POINTER), Term::Address(self.element(1, depth)).into());
                let pointer = Term::Sequence(vec![address, Term::Load(place(Base::Local, POINTER))]);
                place(Base::At(pointer.into()), self.rng.u32(..2))
            }
            _ => self.element(2, depth),
        }
    }

    fn term(&mut self, depth: u8) -> Term {
        use Arithmetic::*;
        let Some(depth) = depth.checked_sub(1) else { return number(self.rng.i64(-1..4)) };
        let arithmetic = [Add, Subtract, Multiply, Divide, Remainder].map(Operator::Arithmetic);
        let others =
            [Operator::Compare(Comparison::Less), Operator::Maximum, Operator::BitXor, Operator::ShiftRight];
        let operator = self.rng.choice([&arithmetic[..], &others].concat()).unwrap();
        match self.rng.u8(..16) {
            0 | 1 => Term::Load(self.place(depth)),
            2 | 3 => Term::Binary(operator, [self.term(depth), self.term(depth)].into()),
            4 => Term::Choose([self.term(depth), self.term(depth), self.term(depth)].into()),
            5 => Term::Same([self.element(1, depth), self.element(1, depth)].into(), 2),
            6 => Term::Copy([self.element(1, depth), self.element(1, depth)].into(), 2),
            7 => Term::Store(self.place(depth), self.term(depth).into()),
            8 => Term::Modify(self.place(depth), operator, self.term(depth).into()),
            9 | 10 if self.functions > 0 => {
                Term::Call(self.rng.u32(..self.functions), vec![self.term(depth), self.term(depth)])
            }
            11 if !self.in_loop => {
                let counter = place(Base::Local, POINTER + 1 + self.functions);
                self.in_loop = true;
                let round = Term::While(
                    [Term::Modify(counter.clone(), arithmetic[1], number(1).into()), self.term(depth)].into(),
                );
                self.in_loop = false;
                Term::Sequence(vec![Term::Store(counter, number(self.rng.i64(1..4)).into()), round])
            }
            12 => Term::Return(self.term(depth).into()),
            13 => Term::Sequence(vec![Term::Clear { first: 1, cells: 2 }, self.term(depth)]),
            _ => {
                self.sites += 1;
                Term::Sited(
                    Site(self.sites),
                    Term::Sequence((0..self.rng.u8(..3)).map(|_| self.term(depth)).collect()).into(),
                )
            }
        }
    }
}

enum Exit {
    Return(i64),
    Fault(String, Option<Site>),
}

/// Its cells are those of the state, and then the locals.
struct Interpreter<'m> {
    functions: &'m [Function],
    cells: [i64; 3 * CELLS],
    inside: String,
    site: Option<Site>,
}

impl Interpreter<'_> {
    fn fault<T>(&self, clause: String) -> Result<T, Exit> {
        Err(Exit::Fault(clause + &self.inside, self.site))
    }

    fn address(&mut self, place: &Place) -> Result<usize, Exit> {
        let mut address = i64::from(place.offset)
            + match &place.base {
                Base::State | Base::Zero => 0,
                Base::Local => CELLS as i64,
                Base::At(pointer) => self.value(pointer)?,
            };
        for Subscript { array, index, first, last, stride } in &place.subscripts {
            let index = self.value(index)?;
            if index < (*first).into() || index > (*last).into() {
                return self.fault(format!("`{array}` is indexed with {index}, outside {first}..{last}"));
            }
            address += (index - i64::from(*first)) * i64::from(*stride);
        }
        Ok(address as usize)
    }

    fn store(&mut self, address: usize, value: i64) -> Result<i64, Exit> {
        let names = [
            "n", "m[1][0]", "m[1][1]", "m[2][0]", "m[2][1]", "l", "t[1][0]", "t[1][1]", "t[2][0]", "t[2][1]",
        ];
        if let Some(name) = names.get(address).filter(|_| value < RANGE.0.into() || value > RANGE.1.into()) {
            return self.fault(format!("`{name}` becomes {value}, outside {}..{}", RANGE.0, RANGE.1));
        }
        self.cells[address] = value;
        Ok(value)
    }

    fn apply(&self, operator: Operator, left: i64, right: i64) -> Result<i64, Exit> {
        operator.apply(left, right).or_else(|reason| match reason {
            Undefined::DivisionByZero => self.fault("a number is divided by zero".to_owned()),
            _ => self.fault("a power or a shift has a negative count".to_owned()),
        })
    }

    fn body(&mut self, term: &Term) -> Result<i64, Exit> {
        self.value(term).or_else(|exit| if let Exit::Return(value) = exit { Ok(value) } else { Err(exit) })
    }

    fn value(&mut self, term: &Term) -> Result<i64, Exit> {
        Ok(match term {
            Term::Flat(Expr::Int(value)) => *value,
            Term::Load(place) => self.address(place).map(|address| self.cells[address])?,
            Term::Address(place) => self.address(place)? as i64,
            Term::Binary(operator, parts) => {
                let (left, right) = (self.value(&parts[0])?, self.value(&parts[1])?);
                self.apply(*operator, left, right)?
            }
            Term::Choose(parts) => {
                self.value(&parts[0]).and_then(|it| self.value(&parts[1 + usize::from(it == 0)]))?
            }
            Term::Same(places, _) | Term::Copy(places, _) => {
                let (first, second) = (self.address(&places[0])?, self.address(&places[1])?);
                if let Term::Copy(..) = term {
                    self.cells.copy_within(second..second + 2, first);
                    return Ok(0);
                }
                (self.cells[first..first + 2] == self.cells[second..second + 2]).into()
            }
            Term::Call(index, arguments) => {
                let function = &self.functions[*index as usize];
                let values = [self.value(&arguments[0])?, self.value(&arguments[1])?];
                for (cell, value) in function.parameters.iter().zip(values) {
                    self.store(CELLS + *cell as usize, value)?;
                }
                let caller = std::mem::replace(&mut self.inside, format!(", in `{}`", function.name));
                let result = self.body(&function.body);
                self.inside = caller;
                result?
            }
            Term::Store(place, value) => {
                let (address, value) = (self.address(place)?, self.value(value)?);
                self.store(address, value)?
            }
            Term::Modify(place, operator, value) => {
                let address = self.address(place)?;
                let (old, value) = (self.cells[address], self.value(value)?);
                self.store(address, self.apply(*operator, old, value)?)?
            }
            Term::Clear { .. } => self.store(CELLS + 2, 1).and_then(|_| self.store(CELLS + 1, 0))?,
            Term::Sequence(parts) => parts.iter().try_fold(0, |_, part| self.value(part))?,
            Term::While(parts) => {
                while self.value(&parts[0])? != 0 {
                    self.value(&parts[1])?;
                }
                0
            }
            Term::Return(value) => return Err(Exit::Return(self.value(value)?)),
            Term::Sited(site, inner) => {
                let outer = self.site.replace(*site);
                let result = self.value(inner);
                self.site = outer;
                result?
            }
            Term::Flat(_) | Term::SetClock { .. } | Term::NoResult => unreachable!("not generated"),
        })
    }
}

/// The cells after the model's one step.
fn step(model: &FlatModel) -> Result<Vec<i64>, (String, Option<Site>)> {
    let simulator = Simulator::of(model, &budget());
    let taken = simulator.enabled(&simulator.initial_states().unwrap()[0]).unwrap().remove(0);
    let after = taken.target.map_err(|fault| (fault.describe_in(model), fault.site()))?;
    Ok([0, 1].iter().flat_map(|&id| simulator.cells(&after, IntId(id))).map(|&cell| cell.into()).collect())
}

/// Functions, a term that calls them, and whether any of them uses the state.
pub(super) fn random_program(seed: u64) -> (Vec<Function>, Term, bool) {
    let mut maker = Maker {
        rng: Rng::with_seed(seed),
        functions: 0,
        sites: 0,
        uses_state: !seed.is_multiple_of(3),
        in_loop: false,
    };
    let mut functions = Vec::new();
    for index in 0..3 {
        functions.push(Function { name: format!("f{index}"), parameters: vec![0, 4], body: maker.term(3) });
        maker.functions += 1;
    }
    let term = Term::Store(place(maker.base(), 0), maker.term(4).into());
    (functions, term, maker.uses_state)
}

#[test]
fn random_programs_run_as_an_interpreter_runs_them() {
    let (mut faulty, mut safe) = (0, 0);
    for seed in seeds(5000) {
        let (functions, term, uses_state) = random_program(seed);
        let model = model(functions, term.clone());
        let cells = [1, 0, 1, 2, 3, 1, 0, 1, 2, 3, 0, 0, 0, 0, 0];
        let mut oracle =
            Interpreter { functions: &model.routines.functions, cells, inside: String::new(), site: None };
        let expected = oracle.body(&term).map_err(|exit| match exit {
            Exit::Fault(clause, site) => (clause, site),
            Exit::Return(_) => unreachable!("a body catches it"),
        });
        assert_eq!(
            step(&model),
            expected.clone().map(|_| oracle.cells[..CELLS].to_vec()),
            "IRTA_SEED={seed}"
        );
        assert!(model.can_fault() || expected.is_ok(), "IRTA_SEED={seed} is said not to go wrong");
        faulty += usize::from(expected.is_err());
        safe += usize::from(!model.can_fault());
        if !uses_state {
            let found = constant_value(&model, &term, &mut 0);
            assert_eq!(found, expected.map_err(|(clause, _)| clause), "IRTA_SEED={seed}");
        }
    }
    let tried = seeds(5000).count();
    assert!(tried == 1 || faulty.min(safe) > tried / 10, "{faulty} go wrong and {safe} cannot, of {tried}");
}

fn endless(body: Term) -> Term {
    Term::Sited(Site(7), Term::While([number(1), body].into()).into())
}

/// Each function but the first has the body made from a call of the one before.
fn chain(length: u32, body: impl Fn(Term) -> Term) -> FlatModel {
    let function = |index: u32| Function {
        name: format!("f{index}"),
        parameters: Vec::new(),
        body: index.checked_sub(1).map_or(number(5), |callee| body(Term::Call(callee, Vec::new()))),
    };
    model(
        (0..=length).map(function).collect(),
        Term::Store(place(Base::State, 0), Term::Call(length, Vec::new()).into()),
    )
}

#[test]
fn an_evaluation_has_limits_but_needs_no_stack() {
    let looping = model(Vec::new(), endless(number(0)));
    assert_eq!(step(&looping), Err(("a loop does not end within 1000000 rounds".to_owned(), Some(Site(7)))));
    assert_eq!(step(&chain(100_000, |call| call)), Ok(vec![5, 0, 1, 2, 3]));
    let doubling = chain(40, |call| Term::Sequence(vec![call.clone(), call]));
    assert!(doubling.can_fault());
    assert!(step(&doubling).unwrap_err().0.starts_with("an evaluation does not end within 1000000 calls"));

    let mut long = model(Vec::new(), endless(Term::Clear { first: 10, cells: 50_000 }));
    std::sync::Arc::make_mut(&mut long.routines)
        .add_local(IntVariable { initial: vec![0; 50_000], ..IntVariable::default() });
    assert_eq!(step(&long).unwrap_err().0, "an evaluation does not end within 100000000 operations");

    let reading = constant_value(&looping, &Term::Load(place(Base::State, 0)), &mut 0);
    assert_eq!(reading, Err("a variable or a clock is used where only constants may be".to_owned()));
    assert_eq!(constant_value(&doubling, &Term::Call(2, Vec::new()), &mut 0), Ok(5));
}

#[test]
fn a_search_can_be_stopped_between_long_evaluations() {
    let mut model = model(Vec::new(), endless(number(0)));
    let edges = &mut std::sync::Arc::make_mut(&mut model.automaton).processes[0].edges;
    *edges = vec![edges[0].clone(); 4];
    let promise = Promise::of(&model, &budget());
    for promise in [None, Some(&promise)] {
        let polls = AtomicUsize::new(0);
        let budget = Budget { poll: &|_| _ = polls.fetch_add(1, Ordering::Relaxed), ..budget() };
        assert_eq!(System::of_model(model.clone(), promise).survey(&budget).unwrap().faults().count(), 4);
        assert!(polls.into_inner() > 4);
    }
}

#[test]
fn an_automaton_without_its_routines_gets_no_answer() {
    let automaton = model(Vec::new(), number(0)).automaton;
    let refusal = NoAnswer::Unsupported("`f()` cannot be computed without the model's functions".to_owned());
    assert_eq!(Promise::check(&automaton, &budget()).kept, Err(refusal.clone()));
    assert_eq!(System::timed(automaton.clone()).accepted_word(&budget()), Err(refusal.clone()));
    assert!(automaton.can_fault());
    assert_eq!(step(&automaton.into()), Err((refusal.to_string(), None)));
}
