//! Counterexamples, put into words.

use irta_automata::{Answer, Budget, Clash, EdgeRef, Run, System};
use rustc_hash::FxHashMap;

use crate::results::prose::{abridged, listed, moment};

pub(crate) struct DescribedClash<'a> {
    /// A clause that can follow "not deterministic:".
    pub(crate) text: String,
    pub(crate) run: Option<&'a Run>,
    pub(crate) edges: Vec<EdgeRef>,
}

/// `word` and `name` mark up a timed word and an action.
pub(crate) fn describe_clash(
    clash: &Clash,
    word: impl Fn(&str) -> String,
    name: impl Fn(&str) -> String,
) -> DescribedClash<'_> {
    let when = |run: &Run| moment(run, &word(&abridged(run)));
    match clash {
        Clash::SeveralInitial => DescribedClash {
            text: "it has several initial locations".to_owned(),
            run: None,
            edges: Vec::new(),
        },
        Clash::Choice { run, action, first, second } => {
            let mut edges = first.clone();
            edges.extend(second.iter().filter(|edge| !first.contains(edge)));
            let text = format!("{}, {} can lead to two different states", when(run), name(action));
            DescribedClash { text, run: Some(run), edges }
        }
        Clash::UnforcedTau { run, edges } => {
            let text = format!("{}, a {} step is possible but not forced", when(run), name("tau"));
            DescribedClash { text, run: Some(run), edges: edges.clone() }
        }
    }
}

/// How a system reads a word.
#[derive(Clone)]
pub(crate) struct Reading {
    /// Where the word goes wrong if it is rejected, and what could have come there.
    pub(crate) objection: Option<String>,
    /// How many actions come before the one after which it cannot accept.
    pub(crate) refused_after: Option<usize>,
    /// Whether a step that goes out of range was left out on the way.
    pub(crate) met_fault: bool,
}

pub(crate) fn read(system: &System, word: &Run, budget: &Budget) -> Answer<Reading> {
    let alphabet = system.alphabet();
    let ids: FxHashMap<&String, usize> = alphabet.iter().zip(0..).collect();
    let mut monitor = system.monitor(budget)?;
    let (mut refused, mut refused_after) = (None, None);
    let actions = word.steps.iter().filter_map(|step| Some((step.action.as_ref()?, step.time)));
    for (index, (action, time)) in actions.enumerate() {
        let problem = match ids.get(action) {
            Some(&id) if monitor.step(id, time)? => continue,
            Some(_) => format!("it goes wrong with `{action}` at {time}"),
            None => format!("`{action}` is not in its alphabet"),
        };
        (refused, refused_after) = (Some((problem, time)), Some(index));
        break;
    }
    if refused.is_none() && monitor.is_accepting()? {
        return Ok(Reading { objection: None, refused_after, met_fault: monitor.met_fault() });
    }
    // What else could have come has no bearing on this word.
    let met_fault = monitor.met_fault();
    let expected = monitor.expected(refused.as_ref().map(|&(_, time)| time))?;
    let expected = listed(expected.iter().map(ToString::to_string), "or");
    let objection = match (refused, expected.is_empty()) {
        (None, true) => "no run of it ends in an accepting location".to_owned(),
        (None, false) => format!("the word ends too early; expected {expected}"),
        (Some((problem, _)), true) => problem,
        (Some((problem, _)), false) => format!("{problem}; expected {expected}"),
    };
    Ok(Reading { objection: Some(objection), refused_after, met_fault })
}
