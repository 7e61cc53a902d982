//! An instance of a random automaton with parameters, against the text with its arguments filled in.

use irta_analysis::Outcome;

use crate::{analysed, outcomes, path, seeds};

/// Has `$a`, `$b`, `$N` and `$T` for its parameters, and `$same` for `a == b`.
fn body(rng: &mut fastrand::Rng) -> String {
    let mut text =
        "clock x initial accepting location L0 accepting location L1 invariant x <= $N + 1 location L2\n"
            .to_owned();
    if rng.bool() {
        text += "alphabet $a, $b, go, $a[0], $a[1]\n";
    }
    for _ in 0..rng.usize(3..8) {
        let action = rng.choice(["$a", "$b", "$a, $b", "go", "$a[$N % 2]", "tau"]).unwrap();
        let guard =
            rng.choice(["true", "$same", "!($same)", "$N > 0", "x > $T[1]", "$same || x < $N"]).unwrap();
        let reset = rng.choice(["", "", "&& x == $N reset x", "&& x == $T[0] reset x"]).unwrap();
        text += &format!("L{} -> L{} on {action} when ({guard}) {reset}\n", rng.u8(..3), rng.u8(..3));
    }
    text
}

#[test]
fn an_instance_has_the_words_and_the_alphabet_of_its_text() {
    for seed in seeds(60) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let body = body(&mut rng);
        // The arguments may have the names of the parameters, the other way round.
        let [a, b] = [(); 2].map(|()| rng.choice(["a", "b", "go"]).unwrap());
        let (bound, table) = (rng.u8(..3), format!("[{}, {}]", rng.u8(..3), rng.u8(..3)));
        let filled = body.replace("$same", &(a == b).to_string()).replace("$a", a).replace("$b", b);
        let filled = filled.replace("$N", &bound.to_string()).replace("$T", "TABLE");
        let text = format!(
            "automaton Open(a: action, b: action, N: 0..2, T[2]: int) {{ {} }}
             const TABLE[2] = {table}
             automaton Filled {{ {filled} }}
             automaton Called = Open({a}, {b}, {bound}, {table})
             assert Called equals Filled",
            body.replace("$same", "a == b").replace('$', ""),
        );
        assert_eq!(outcomes(&text), [Outcome::Holds], "seed {seed}\n{text}");
        let analysis = analysed(&text);
        let [called, filled] = ["Called", "Filled"].map(|name| {
            let mut alphabet = analysis.system(path(), name).unwrap().unwrap().alphabet();
            alphabet.sort();
            alphabet
        });
        assert_eq!(called, filled, "seed {seed}\n{text}");
    }
}
