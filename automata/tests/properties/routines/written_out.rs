//! Routines written out as plain expressions, against the same routines when they are run.

use fastrand::Rng;
use irta_automata::routines::{FlatModel, write_out};
use irta_automata::*;

use super::programs::{model, random_program};
use crate::harness::{budget, seeds};

/// What the first two variables hold after each enabled step from these values, or `None` if it goes wrong.
fn steps(model: &FlatModel, values: &[i32]) -> Vec<Option<Vec<i32>>> {
    let mut automaton = Automaton::clone(model);
    let cells = automaton.ints.iter_mut().flat_map(|variable| &mut variable.initial);
    cells.zip(values).for_each(|(cell, value)| *cell = *value);
    let model = model.with_automaton(automaton);
    let simulator = Simulator::of(&model, &budget());
    let contents = |state: State| {
        for (index, added) in model.ints.iter().enumerate().skip(2) {
            assert_eq!(simulator.cells(&state, IntId::new(index)), added.initial, "{}", *model);
        }
        [0, 1].iter().flat_map(|&id| simulator.cells(&state, IntId(id))).copied().collect()
    };
    let enabled = simulator.enabled(&simulator.initial_states().unwrap()[0]).unwrap();
    let mut steps = Vec::from_iter(enabled.into_iter().map(|step| step.target.ok().map(contents)));
    // A condition that goes wrong does so in the guard of each edge that it has split off.
    steps.dedup_by(|first, second| first.is_none() && second.is_none());
    steps
}

#[test]
fn random_programs_do_the_same_when_written_out() {
    let (mut written, mut split) = (0, 0);
    for seed in seeds(2000) {
        let (functions, term, _) = random_program(seed);
        let (source, mut rng) = (model(functions, term), Rng::with_seed(!seed));
        let Ok((plain, _)) = write_out(&source, &[]) else { continue };
        assert!(plain.ints.iter().all(|variable| !variable.initial.is_empty()), "IRTA_SEED={seed}");
        (written, split) = (written + 1, split + usize::from(plain.edges().count() > 1));
        let plain = FlatModel::from(plain);
        for round in 0..8 {
            let values = [(); 5].map(|()| if round < 6 { rng.i32(-1..4) } else { rng.i32(-9..=40) });
            assert_eq!(
                steps(&plain, &values),
                steps(&source, &values),
                "IRTA_SEED={seed} from {values:?}\n{}",
                *plain
            );
        }
    }
    let tried = seeds(2000).count();
    assert!(
        tried == 1 || (written > tried * 9 / 10 && split > tried / 100),
        "{written} and {split} of {tried}"
    );
}
