//! The JSON traces of seeded random models, replayed by name on a semantics that shares no code with irta's.

#[allow(dead_code)]
#[path = "../../../automata/tests/properties/generate.rs"]
pub(super) mod generate;
#[allow(dead_code)]
#[path = "../../../automata/tests/properties/oracle/semantics.rs"]
pub(super) mod semantics;

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use generate::Shape;
use irta_automata::{Automaton, ClockId, Expr, Run, RunStep, Time};
use semantics::{Config, Machine, Move};
use serde_json::{Map, Value, json};

use crate::support::Folder;

/// Ticks in a unit of time. Every grid on which the engines choose times for such small models divides it.
pub(super) const UNIT: i64 = 8_000;

pub(super) fn ticks(time: &Value) -> i64 {
    let (above, below) = Time::parse(time.as_str().unwrap()).unwrap().parts();
    assert_eq!(UNIT as u128 % below, 0, "{time}");
    (above * (UNIT as u128 / below)) as i64
}

pub(super) struct Replayer<'m> {
    pub(super) machine: Machine<'m>,
    pub(super) hidden: Option<&'m str>,
}

impl Replayer<'_> {
    /// The configurations in which the model can be after exactly this trace.
    pub(super) fn ends(&self, trace: &Value) -> BTreeSet<Config> {
        let (mut configs, mut now) = (BTreeSet::from_iter(self.machine.initial()), 0);
        let mut wait = |configs: BTreeSet<Config>, until: &Value| {
            let delay = ticks(until) - std::mem::replace(&mut now, ticks(until));
            assert!(delay >= 0, "time runs backwards");
            configs.into_iter().filter_map(move |at| self.machine.wait(&at, delay))
        };
        for step in trace["steps"].as_array().unwrap() {
            let taken = |at: Config| {
                let moves = self.machine.moves(&at).into_iter();
                moves.filter_map(move |taken| {
                    let after = taken.target.clone().ok()?;
                    (self.describe(&taken, &at, &after, &step["time"]) == *step).then_some(after)
                })
            };
            configs = wait(configs, &step["time"]).flat_map(taken).collect();
        }
        let is_as_given =
            |at: &Config| trace["end_state"].is_null() || self.is_state(at, &trace["end_state"]);
        wait(configs, &trace["end_time"]).filter(is_as_given).collect()
    }

    fn describe(&self, taken: &Move, before: &Config, after: &Config, time: &Value) -> Value {
        let model = self.machine.model;
        let action = taken.label.map(|action| model.actions[action.index()].as_str());
        let moves = taken.edges.iter().map(|&at| {
            let (process, edge) = (&model.processes[at.process.index()], model.edge(at));
            let [from, to] = [edge.source, edge.target].map(|end| &process.locations[end.index()].name);
            json!({ "process": process.name, "from": from, "to": to })
        });
        let mut changes = Map::new();
        for (int, (old, new)) in model.ints.iter().zip(before.ints.iter().zip(&after.ints)) {
            for cell in (0..new.len()).filter(|&cell| old[cell] != new[cell]) {
                let name = if int.is_array { format!("{}[{cell}]", int.name) } else { int.name.clone() };
                changes.insert(name, new[cell].to_string().into());
            }
        }
        let resets: BTreeSet<ClockId> =
            taken.edges.iter().flat_map(|&at| model.edge(at).resets.clone()).collect();
        json!({
            "time": time,
            "action": action.filter(|_| action != self.hidden).unwrap_or("tau"),
            "moves": moves.collect::<Value>(),
            "changes": changes,
            "resets": resets.iter().map(|clock| model.clocks[clock.index()].name.as_str()).collect::<Value>(),
        })
    }

    fn is_state(&self, at: &Config, state: &Value) -> bool {
        let model = self.machine.model;
        let locations: Value =
            self.machine.places(at).into_iter().map(|it| model.location_name(it)).collect();
        let has_int = |(int, cells): (&irta_automata::IntVariable, &Vec<i64>)| {
            state["integers"][&int.name]
                == if int.is_array { format!("{cells:?}") } else { cells[0].to_string() }
        };
        let has_clock = |(clock, &value): (&irta_automata::Clock, &i64)| {
            ticks(&state["clocks"][&clock.name]).min(self.machine.beyond()) == value
        };
        state["locations"] == locations
            && model.ints.iter().zip(&at.ints).all(has_int)
            && model.clocks.iter().zip(&at.clocks).all(has_clock)
    }
}

/// The visible actions of a trace, as a witness prints them.
fn word(trace: &Value) -> String {
    let visible = trace["steps"].as_array().unwrap().iter().filter(|step| step["action"] != "tau");
    let step = |step: &Value| RunStep {
        action: step["action"].as_str().map(str::to_owned),
        time: Time::parse(step["time"].as_str().unwrap()).unwrap(),
        edges: Vec::new(),
    };
    Run { steps: visible.map(step).collect(), end: Time::ZERO }.to_string()
}

/// Where the trace of an assertion must end, if the assertion is decided by a run.
#[derive(Clone, Copy)]
enum Claim<'e> {
    Meets(&'e Expr),
    Accepts,
    /// The word is rejected, so the trace shows a part of it.
    Rejects,
}

#[test]
fn every_trace_replays_and_ends_where_it_claims() {
    let folder = Folder::new();
    let mut seen = BTreeMap::<&str, u64>::new();
    let seeds = 300 * std::env::var("IRTA_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let shape = Shape { timed: rng.u8(..3) == 0, faults: rng.u8(..4) == 0, ..Shape::random(rng) };
        let model = Automaton { name: "A".into(), ..generate::automaton(rng, shape) };
        let tidy = Shape { sloppy: false, ..Shape::random(rng) };
        let other = Automaton { name: "B".into(), ..generate::automaton(rng, tidy) };
        let conditions = [(); 3].map(|()| generate::condition(rng, &model));
        let [first, second, third] = conditions.each_ref().map(|it| it.display(&model).to_string());
        let hidden = model.alphabet().first().map(|action| model.actions[action.index()].as_str());
        let veiled = hidden.map_or("A".to_owned(), |action| format!("hide(A, {action})"));
        let assertions = [
            (format!("A reaches {first}"), "holds", None, Claim::Meets(&conditions[0])),
            (format!("A avoids {second}"), "fails", None, Claim::Meets(&conditions[1])),
            (format!("{veiled} avoids {third}"), "fails", hidden, Claim::Meets(&conditions[2])),
            ("A is empty".to_owned(), "fails", None, Claim::Accepts),
            ("A refines B".to_owned(), "fails", None, Claim::Accepts),
            (format!("{veiled} refines B"), "fails", hidden, Claim::Accepts),
            ("A is universal".to_owned(), "fails", None, Claim::Rejects),
        ];
        let asserted: String = assertions.iter().map(|(text, ..)| format!("assert {text}\n")).collect();
        let text = format!("{model}\n{other}\n{asserted}");
        let report = folder.irta_with_input("verify - --json --trace --max-states 5000", &text).json();
        let results = report["results"].as_array().unwrap();
        assert_eq!(results.len(), assertions.len());
        for (result, &(_, by_a_run, hidden, claim)) in results.iter().zip(&assertions) {
            let (trace, context) = (&result["trace"], || format!("seed {seed}:\n{text}\n{result:#}"));
            let is_decided = result["verdict"] == by_a_run;
            if trace.is_null() {
                // Only the search for a run that fits a rejected word may give up.
                let may_lack =
                    !is_decided || matches!(claim, Claim::Rejects) && result["trace_error"].is_string();
                assert!(may_lack, "no trace for {}", context());
                continue;
            }
            if !is_decided && result["automaton"] == "B" {
                continue;
            }
            let replayer = Replayer {
                machine: Machine::new(&model, UNIT, &conditions),
                hidden: hidden.filter(|_| is_decided),
            };
            let (machine, ends) = (&replayer.machine, replayer.ends(trace));
            let witness = result["witness"].as_str().unwrap();
            let (kind, is_as_claimed) = match claim {
                _ if !is_decided => {
                    let goes_wrong = |at| machine.moves(at).iter().any(|step| step.target.is_err());
                    ("goes out of range", result["verdict"] == "undecided" && ends.iter().any(goes_wrong))
                }
                Claim::Meets(condition) => ("meets", ends.iter().any(|at| machine.holds(condition, at))),
                Claim::Accepts => {
                    ("accepts", ends.iter().any(|at| machine.is_accepting(at)) && word(trace) == witness)
                }
                Claim::Rejects => {
                    ("rejects", !ends.is_empty() && witness.starts_with(word(trace).trim_end_matches(']')))
                }
            };
            assert!(is_as_claimed, "{} ends; it is no run that {kind}: {}", ends.len(), context());
            assert_eq!(trace["obstacle"].is_null(), matches!(kind, "meets" | "accepts"), "{}", context());
            let steps = trace["steps"].as_array().unwrap();
            let features = [
                (kind, true),
                ("has two steps", steps.len() >= 2),
                ("synchronises", steps.iter().any(|step| step["moves"][1].is_object())),
                ("is silent", steps.iter().any(|step| step["action"] == "tau")),
                ("changes an integer", steps.iter().any(|step| step["changes"] != json!({}))),
                ("has a choice of starts", machine.initial().len() > 1),
            ];
            features.into_iter().for_each(|(name, has)| *seen.entry(name).or_default() += u64::from(has));
        }
    }
    println!("{seen:?}");
    assert!(
        seen.len() == 9 && seen.values().all(|&count| 30 * count >= seeds),
        "too few traces of a kind: {seen:?}"
    );
}
