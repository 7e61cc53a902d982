//! Random networks of templates and channels, against the same network written out with `sync` lines.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;
use irta_analysis::{Failure, Outcome};

use crate::{analysed, outcomes, path, seeds};

const LOCATIONS: usize = 3;
/// Binary, broadcast and urgent. Each is an array of two.
const CHANNELS: [&str; 3] = ["c", "b", "u"];

/// In its texts, `$` stands for the instance's number and `#` for what `for` binds.
struct Edge {
    ends: (usize, usize),
    selects: bool,
    /// The channel, its index, and whether it sends.
    channel: Option<(&'static str, &'static str, bool)>,
    guard: String,
    reset: Option<&'static str>,
    update: &'static str,
}

struct Template {
    instances: usize,
    committed: bool,
    bound: usize,
    edges: Vec<Edge>,
}

fn template(rng: &mut Rng, keeps_promise: bool) -> Template {
    let (instances, bound) = (rng.usize(1..3), rng.usize(1..3));
    let edge = |source| {
        let selects = rng.u32(..3) == 0;
        let index = ["$", "v", "0", if selects { "#" } else { "1" }][rng.usize(..4)];
        let channel = (rng.u32(..4) > 0)
            .then(|| (CHANNELS[rng.usize(..if keeps_promise { 2 } else { 3 })], index, rng.bool()));
        let is_urgent = channel.is_some_and(|channel| channel.0 == "u");
        let reset = [None, Some("$"), Some("v"), Some("0")][rng.usize(..4)];
        let clock = match (reset, rng.u32(..3)) {
            _ if is_urgent => "true",
            (Some(_), _) if keeps_promise => "x == 1",
            (_, 0) => "x > $",
            (_, 1) => "y[v] <= 1",
            _ => "true",
        };
        let test =
            ["true", "true", "v != $", "w[$] == 0", if selects { "# != $" } else { "n < 1" }][rng.usize(..5)];
        let update =
            ["n = 1 - n", "v = $", "w[v] = n", "w[$] = 1 - w[$]", if selects { "v = #" } else { "n = v" }];
        let ends = (source % LOCATIONS, rng.usize(..LOCATIONS));
        Edge {
            ends,
            selects,
            channel,
            guard: format!("{test} && {clock}"),
            reset,
            update: update[rng.usize(..5)],
        }
    };
    let edges = (0..5).map(edge).collect();
    Template { instances, committed: !keeps_promise && rng.u32(..4) == 0, bound, edges }
}

fn locations(template: &Template, id: &str) -> String {
    let last = if template.committed { "committed " } else { "" };
    format!(
        "clock x int n in 0..1 initial accepting location L0 accepting location L1 invariant x <= {} + {id} \
         {last}location L2\n",
        template.bound
    )
}

fn as_written(templates: &[Template]) -> String {
    let mut text =
        "clock y[2] var v: 0..1 var w[2]: bool channel c[2] broadcast channel b[2] urgent channel u[2]\n"
            .to_owned();
    for (number, template) in templates.iter().enumerate() {
        write!(text, "process P{number}(id: 0..{}) {{ {}", template.instances - 1, locations(template, "id"))
            .unwrap();
        for Edge { ends: (source, target), selects, channel, guard, reset, update } in &template.edges {
            let action = channel.map_or("own[id]".to_owned(), |(name, index, sends)| {
                format!("{name}[{index}]{}", if sends { "!" } else { "?" })
            });
            let reset = reset.map(|index| format!("reset x, y[{index}]")).unwrap_or_default();
            let line = format!(
                "L{source} -> L{target} {} on {action} when {guard} {reset} do {update}\n",
                if *selects { "for k: 0..1" } else { "" }
            );
            text += &line.replace('$', "id").replace('#', "k");
        }
        text += "}\n";
    }
    text
}

/// A sender's updates may change `v`, which a receiver's `reset y[v]` reads after them. So the receiver has an
/// edge for each value, and where the sender writes `v`, the case is left out.
fn is_too_subtle(templates: &[Template]) -> bool {
    let edges = || templates.iter().flat_map(|template| &template.edges);
    let on = |edge: &Edge| edge.channel.map(|channel| channel.0);
    edges()
        .filter(|edge| edge.reset == Some("v") && edge.channel.is_some_and(|channel| !channel.2))
        .any(|receiver| edges().any(|other| on(other) == on(receiver) && other.update.starts_with("v =")))
}

fn unrolled(templates: &[Template]) -> String {
    let mut text = "clock y0, y1 int v in 0..1 int w[2] in 0..1\n".to_owned();
    let instances = templates
        .iter()
        .enumerate()
        .flat_map(|(number, it)| (0..it.instances).map(move |id| (number, id, it)));
    let (mut uses, mut processes) = (BTreeSet::new(), Vec::new());
    for (number, id, template) in instances {
        let process = format!("P{number}_{id}");
        write!(text, "process {process} {{ {}", locations(template, &id.to_string())).unwrap();
        for Edge { ends: (source, target), selects, channel, guard, reset, update } in &template.edges {
            for (k, v) in [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().filter(|(k, _)| *selects || *k == 0) {
                let known = |text: &str| text.replace('$', &id.to_string()).replace('#', &k.to_string());
                let index = |text: &str| known(text).replace('v', &v.to_string());
                let action = channel.map_or(format!("own_{id}"), |(name, cell, sends)| {
                    uses.insert((format!("{name}_{}", index(cell)), sends, process.clone()));
                    format!("{name}_{}_{sends}", index(cell))
                });
                let reset = reset.map(|cell| format!("reset x, y{}", index(cell))).unwrap_or_default();
                let guard = known(guard).replace("y[v]", &format!("y{v}"));
                writeln!(
                    text,
                    "L{source} -> L{target} on {action} when v == {v} && {guard} {reset} do {}",
                    known(update)
                )
                .unwrap();
            }
        }
        text += "}\n";
        processes.push(process);
    }
    // A partner that is never ready keeps an unanswered edge from firing alone.
    text += "process Nobody { initial accepting location L L -> L on never when false }\n";
    for (cell, sends, process) in &uses {
        writeln!(text, "sync tau: {process}.{cell}_{sends}, Nobody.never").unwrap();
        let receives =
            |other: &&String| *other != process && uses.contains(&(cell.clone(), false, other.to_string()));
        let receivers = processes.iter().filter(receives).map(|other| format!("{other}.{cell}_false"));
        let line = format!(
            "{}sync {cell}: {process}.{cell}_true",
            if cell.starts_with('u') { "urgent " } else { "" }
        );
        if *sends && cell.starts_with('b') {
            text += &receivers.fold(line, |line, receiver| format!("{line}, {receiver}?"));
        } else if *sends {
            text.extend(receivers.map(|receiver| format!("{line}, {receiver}\n")));
        }
        text += "\n";
    }
    text
}

#[test]
fn templates_behave_as_their_unrolled_form() {
    let (mut compared, mut equal, mut states) = (0, 0, 0);
    for seed in seeds(100) {
        let (rng, keeps_promise) = (&mut Rng::with_seed(seed), seed % 2 == 0);
        let templates = [template(rng, keeps_promise), template(rng, keeps_promise)];
        // Comparing languages takes a subset construction, so those networks are smaller.
        let is_too_large = keeps_promise && templates[0].instances + templates[1].instances > 3;
        if is_too_large || is_too_subtle(&templates) {
            continue;
        }
        let kind = if keeps_promise { "automaton" } else { "timed automaton" };
        let mut text =
            format!("{kind} A {{\n{}}}\n{kind} B {{\n{}}}\n", as_written(&templates), unrolled(&templates));
        let members: Vec<String> =
            (0..templates[0].instances).map(|id| format!("P0_{id}.L1 && P0_{id}.x > y{id}")).collect();
        let last = templates[0].instances - 1;
        writeln!(text, "assert A reaches exists (i: 0..{last}) P0(i).L1 && P0(i).x > y[i]").unwrap();
        writeln!(text, "assert B reaches {}", members.join(" || ")).unwrap();
        text += if keeps_promise { "assert A equals B" } else { "" };
        let outcomes = outcomes(&text);
        assert!(matches!(outcomes[0], Outcome::Holds | Outcome::Fails), "seed {seed}: {outcomes:?}\n{text}");
        assert_eq!(outcomes[0], outcomes[1], "seed {seed}\n{text}");
        match outcomes.get(2) {
            Some(Outcome::Holds) => equal += 1,
            Some(Outcome::Undecided(Failure::OutOfBudget(_), _)) | None => {}
            Some(other) => panic!("seed {seed}: {other:?}\n{text}"),
        }

        let analysis = analysed(&text);
        let [written, unrolled] = ["A", "B"].map(|name| analysis.stats(path(), name).unwrap().unwrap());
        assert_eq!(written.discrete_states, unrolled.discrete_states, "seed {seed}\n{text}");
        for (first, second) in written.locations.iter().zip(&unrolled.locations) {
            assert_eq!(
                (&first.name, first.reachable),
                (&second.name, second.reachable),
                "seed {seed}\n{text}"
            );
        }
        compared += 1;
        states += written.discrete_states.unwrap().parse::<usize>().unwrap();
    }
    let total = seeds(100).count();
    assert!(
        total == 1 || (compared > total / 3 && equal > total / 6 && states > 10 * compared),
        "{compared} networks, {equal} equal, {states} states"
    );
}
