//! The traces of liveness and measures on seeded random models, replayed as `traces` replays the others.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use irta_automata::{Automaton, Expr};
use serde_json::{Value, json};

use super::traces::generate::{self, Shape};
use super::traces::semantics::{Config, Machine};
use super::traces::{Replayer, UNIT, ticks};
use crate::support::Folder;

/// Where the run can be after so many steps, at this time.
fn passing(replayer: &Replayer, trace: &Value, steps: usize, time: &Value) -> BTreeSet<Config> {
    replayer.ends(&json!({ "steps": trace["steps"].as_array().unwrap()[..steps], "end_time": time }))
}

/// Whether the run can end as it says. Waiting is tried in quarters of a unit, up to beyond every constant.
fn ends_as_it_says(replayer: &Replayer, trace: &Value) -> bool {
    let (machine, steps) = (&replayer.machine, trace["steps"].as_array().unwrap());
    let can_idle = |at: &Config| machine.wait(at, machine.beyond() + UNIT).is_some();
    let is_stuck = |at: &Config| {
        let mut later =
            (0..=machine.beyond()).step_by(UNIT as usize / 4).filter_map(|delay| machine.wait(at, delay));
        later.all(|at| machine.moves(&at).is_empty())
    };
    replayer.ends(trace).iter().any(|end| match trace["ending"].as_str().unwrap() {
        "state" => true,
        "deadlock" => is_stuck(end) && can_idle(end),
        "timelock" => is_stuck(end) && !can_idle(end),
        "idle" => can_idle(end),
        _ => {
            let first = trace["loop_from"].as_u64().unwrap() as usize;
            let starts = passing(replayer, trace, first, &steps[first]["time"]);
            starts.iter().any(|start| machine.places(start) == machine.places(end) && start.ints == end.ints)
        }
    })
}

/// Whether the run can meet the trigger where it says, and miss the goal there and on entering each later step.
fn evades(replayer: &Replayer, trace: &Value, trigger: Option<&Expr>, goal: &Expr) -> bool {
    let (machine, steps, start) = (&replayer.machine, trace["steps"].as_array().unwrap(), json!("0"));
    let since = trigger.map_or((0, &start), |_| {
        (trace["trigger"]["after_steps"].as_u64().unwrap() as usize, &trace["trigger"]["time"])
    });
    let is_triggered =
        |at: &Config| trigger.is_none_or(|it| machine.holds(it, at)) && !machine.holds(goal, at);
    let misses =
        |count, time| passing(replayer, trace, count, time).iter().any(|at| !machine.holds(goal, at));
    passing(replayer, trace, since.0, since.1).iter().any(is_triggered)
        && (since.0..steps.len())
            .all(|it| misses(it, &steps[it]["time"]) && misses(it + 1, &steps[it]["time"]))
}

#[test]
fn every_course_replays_and_ends_as_it_says() {
    let (folder, mut seen) = (Folder::new(), BTreeMap::<String, u64>::new());
    let seeds = 200 * std::env::var("IRTA_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let shape = Shape { timed: rng.bool(), faults: false, sloppy: false, ..Shape::random(rng) };
        let model = Automaton { name: "A".into(), ..generate::automaton(rng, shape) };
        let conditions = [(); 2].map(|()| generate::condition(rng, &model));
        let ([p, q], [trigger, goal]) =
            (conditions.each_ref().map(|it| it.display(&model).to_string()), &conditions);
        let text = format!(
            "{model}
            assert A eventually {q}
            assert A sustains !({q})
            assert A after {p} eventually {q}
            assert A after {p} eventually {q} if time diverges
            assert A after {p} eventually {q} within 2
            assert A avoids deadlock
            assert A avoids timelock
            measure A min time when {p}
            measure A delay from {p} to {q}"
        );
        let report = folder.irta_with_input("verify - --json --trace --max-states 5000", &text).json();
        let results = report["results"].as_array().unwrap();
        let replayer = Replayer { machine: Machine::new(&model, UNIT, &conditions), hidden: None };
        let verdicts = Vec::from_iter(results.iter().map(|it| it["verdict"].as_str().unwrap()));
        assert!(verdicts.len() == 9 && !verdicts.contains(&"skipped"), "seed {seed}:\n{text}\n{report:#}");
        let is_consistent = (verdicts[0] != verdicts[1] || verdicts[0] == "undecided")
            && [(2, 3), (4, 2), (5, 6)]
                .iter()
                .all(|&(strong, weak)| [verdicts[strong], verdicts[weak]] != ["holds", "fails"]);
        assert!(is_consistent, "seed {seed}:\n{text}\n{verdicts:?}");
        for (index, result) in results.iter().enumerate().filter(|it| it.1["verdict"] != "undecided") {
            let (trace, context) = (&result["trace"], || format!("seed {seed}:\n{text}\n{result:#}"));
            let is_bounded = result["strict"].is_boolean();
            let Some(ending) = trace["ending"].as_str() else {
                let is_by_a_run = result["verdict"] == if index == 1 { "holds" } else { "fails" };
                assert!(!is_by_a_run && !is_bounded, "no trace for {}", context());
                continue;
            };
            let end = ticks(&trace["end_time"]);
            let waited = || end - ticks(&trace["trigger"]["time"]);
            let is_at_bound = |time: i64| {
                let gap = (time - ticks(&result["value"])).abs();
                if result["strict"] == true { 0 < gap && gap < UNIT } else { gap == 0 }
            };
            let is_as_claimed = match index {
                0 | 1 => ending != "state" && evades(&replayer, trace, None, goal),
                2 => ending != "state" && evades(&replayer, trace, Some(trigger), goal),
                3 => matches!(ending, "idle" | "loop") && evades(&replayer, trace, Some(trigger), goal),
                4 => ending != "state" || waited() > 2 * UNIT,
                5 => matches!(ending, "deadlock" | "timelock"),
                6 => ending == "timelock",
                7 => {
                    is_at_bound(end)
                        && replayer.ends(trace).iter().any(|at| replayer.machine.holds(trigger, at))
                }
                _ if is_bounded => is_at_bound(waited()),
                _ => matches!(ending, "idle" | "loop") && evades(&replayer, trace, Some(trigger), goal),
            };
            assert!(is_as_claimed && ends_as_it_says(&replayer, trace), "{}", context());
            *seen.entry(ending.to_owned()).or_default() += 1;
        }
    }
    assert!(
        seen.len() == 6 && seen.values().all(|&count| 50 * count >= seeds),
        "too few of a kind: {seen:?}"
    );
}
