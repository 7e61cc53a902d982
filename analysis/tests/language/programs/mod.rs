//! Random functions, run by the engines and by an interpreter that shares nothing with them.

mod generate;
mod interpret;
mod tree;

use irta_analysis::{Failure, Outcome};

use crate::{analysed, outcomes, path, seeds};
use tree::{GLOBALS, Program};

fn text(program: &Program, timed: bool, assertions: &str) -> String {
    let kind = if timed { "timed automaton" } else { "automaton" };
    format!(
        "{}\n{kind} A {{\n{program}\n  clock x\n  initial location S\n  location T, U\n  \
         S -> T on a do {}\n  T -> U on b when x < probe()\n}}\n{assertions}",
        tree::PRELUDE,
        program.updates.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "),
    )
}

#[test]
fn functions_compute_what_the_interpreter_does() {
    let (mut finished, mut faulty) = (0, 0);
    for seed in seeds(150) {
        let program = generate::program(&mut fastrand::Rng::with_seed(seed));
        let timed = seed % 2 == 0;
        let Ok((globals, probe)) = interpret::run(&program) else {
            let text = text(&program, timed, "assert A avoids false");
            let outcomes = outcomes(&text);
            assert!(
                matches!(outcomes[..], [Outcome::Undecided(Failure::Model(_), _)]),
                "seed {seed}: {outcomes:?}\n{text}"
            );
            faulty += 1;
            continue;
        };
        let mut cells = Vec::new();
        GLOBALS.iter().zip(&globals).for_each(|((name, ty), value)| value.equations(name, *ty, &mut cells));
        let verb = if probe > 0 { "reaches" } else { "avoids" };
        let assertions =
            format!("assert A reaches T && {} && probe() == {probe}\nassert A {verb} U", cells.join(" && "));
        let text = text(&program, timed, &assertions);
        assert_eq!(outcomes(&text), [Outcome::Holds, Outcome::Holds], "seed {seed}\n{text}");

        // What the clock's ceiling is taken from.
        let system = analysed(&text).system(path(), "A").unwrap().unwrap();
        let ceiling = system.automaton().unwrap().max_constant();
        assert!(ceiling >= probe, "seed {seed}: {ceiling} is below {probe}\n{text}");
        finished += 1;
    }
    let total = seeds(150).count();
    assert!(
        total == 1 || (finished > total / 2 && faulty > total / 20),
        "{finished} ended well and {faulty} did not"
    );
}
