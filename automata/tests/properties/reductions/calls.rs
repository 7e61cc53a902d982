//! The same crowd, with its uses of identities moved into functions.

use std::sync::Arc;

use irta_automata::routines::*;
use irta_automata::*;

use super::crowds::{FLAGS, OWNER};

fn place(base: Base, offset: u32) -> Place {
    Place { base, offset, subscripts: Vec::new() }
}

/// `claim(id)` sets the owner, and `flag(id)` reads a flag.
pub(super) fn with_calls(model: &Automaton) -> FlatModel {
    let (mut routines, last) = (Routines::default(), model.ints[FLAGS.index()].initial.len() as i32 - 1);
    let parameter =
        IntVariable { name: "id".to_owned(), max: last, initial: vec![0], ..IntVariable::default() };
    let [claimed, read] = [(); 2].map(|()| routines.add_local(parameter.clone()));
    let index = Term::Load(place(Base::Local, read));
    let subscripts = vec![Subscript { array: "flags".to_owned(), index, first: 0, last, stride: 1 }];
    let flag = Term::Return(Term::Load(Place { subscripts, ..place(Base::State, 1) }).into());
    let claim = Term::Store(place(Base::State, 0), Term::Load(place(Base::Local, claimed)).into());
    routines.functions = vec![
        Function { name: "claim".to_owned(), parameters: vec![claimed], body: claim },
        Function { name: "flag".to_owned(), parameters: vec![read], body: flag },
    ];
    let mut model = model.clone();
    let Automaton { processes, ints, .. } = &mut model;
    let mut call = |function, argument: &Expr| {
        let id = IntId::new(ints.len());
        ints.push(IntVariable { name: format!("call {}", id.0), max: 1, ..IntVariable::default() });
        routines.computed.insert(id, Term::Call(function, vec![Term::Flat(argument.clone())]));
        id
    };
    for edge in processes.iter_mut().flat_map(|process| &mut process.edges) {
        edge.guard.walk_mut(&mut |part| {
            if let Expr::Element(FLAGS, index) = part {
                *part = Expr::Variable(call(1, index));
            }
        });
        for update in edge.updates.iter_mut().filter(|update| update.variable == OWNER) {
            *update = Update { variable: call(0, &update.value), index: None, value: Expr::Int(0) };
        }
    }
    FlatModel { automaton: Arc::new(model), routines: Arc::new(routines) }
}
