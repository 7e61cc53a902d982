//! Strong and weak synchronisation must reach the states that it reaches in TChecker.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::optional::has_tck_reach;
use crate::round_trip::tck_reach;
use crate::support::{assert_has, imported, reachable, seeds};

fn with_weak_edge(attributes: &str) -> String {
    format!(
        "system:s\nevent:a\nint:1:0:1:0:n\nprocess:P\nlocation:P:l{{initial:}}\nlocation:P:g\n\
         process:Q\nlocation:Q:l{{initial:}}\nlocation:Q:m\n\
         edge:P:l:g:a\nedge:Q:l:m:a{{{attributes}}}\nsync:P@a:Q@a?\n"
    )
}

#[test]
fn a_false_guard_of_a_weak_participant_blocks_the_step() {
    for (guard, states, moves) in [("0", 1, false), ("1 > 2", 1, false), ("1", 2, true)] {
        let model = imported(&with_weak_edge(&format!("provided:{guard}")));
        let (count, places) = reachable(&model.automaton);
        assert_eq!(
            (count, places.contains("P.g"), places.contains("Q.m")),
            (states, moves, moves),
            "{guard}"
        );
        assert_eq!(model.warnings, [""; 0]);
    }
}

#[test]
fn a_weak_guard_that_tchecker_refuses_is_named() {
    assert_has(
        &imported(&with_weak_edge("provided:n == 1")).warnings[0],
        &["11:1: TChecker refuses a guard"],
    );
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn random_network(rng: &mut Rng) -> String {
    let mut text =
        "system:s\nevent:a\nevent:b\nevent:tau\nint:1:0:4:1:n\nint:2:0:4:0:v\nclock:1:x\n".to_owned();
    let (mut processes, events) = (["P", "Q", "R"], ["a", "b", "tau"]);
    for process in processes {
        text += &format!("process:{process}\nlocation:{process}:l0{{initial:}}\n");
        for location in 1..3 {
            let kind = pick(
                rng,
                &["", "", "", "committed:", "urgent:", "invariant:x<=1", "invariant:n<3", "initial:"],
            );
            text += &format!("location:{process}:l{location}{{{kind}}}\n");
        }
    }
    let (mut syncs, mut seen) = (String::new(), BTreeSet::new());
    for _ in 0..rng.usize(1..=3) {
        rng.shuffle(&mut processes);
        let participants: Vec<String> = (processes[..rng.usize(2..=3)].iter())
            .map(|process| format!("{process}@{}{}", pick(rng, &events), pick(rng, &["", "?"])))
            .collect();
        // TChecker refuses a repeated sync.
        if seen.insert(BTreeSet::from_iter(participants.clone())) {
            syncs += &format!("sync:{}\n", participants.join(":"));
        }
    }
    for _ in 0..12 {
        let (process, event) = (pick(rng, &processes), pick(rng, &events));
        let guards = ["1", "1", "0", "2<1", "n==1", "x>=2", "v[n%2]==0 && x<1", "!(n==2)"];
        let is_weak = syncs.contains(&format!("{process}@{event}?"));
        let guard = pick(rng, if is_weak { &guards[..4] } else { &guards });
        let update = pick(rng, &["nop", "nop", "x=0", "n=(n+1)%5", "n=n*2%5", "v[n%2]=n", "n=v[0];v[0]=2"]);
        let (source, target) = (rng.u8(..3), rng.u8(..3));
        text += &format!("edge:{process}:l{source}:l{target}:{event}{{provided:{guard} : do:{update}}}\n");
    }
    text + &syncs
}

#[test]
fn random_networks_reach_what_they_reach_in_tchecker() {
    if !has_tck_reach() {
        return;
    }
    for seed in seeds(300) {
        let text = random_network(&mut Rng::with_seed(seed));
        assert_eq!(Ok(reachable(&imported(&text).automaton)), tck_reach(&text), "seed {seed}\n{text}");
    }
}
