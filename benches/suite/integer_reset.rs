//! Large integer-reset models: goals, the choice of engine, runs of ticks and shared searches.

use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use crate::measure::{self, Measured};
use crate::table::{self, duration};
use crate::{Suite, models, peers, tchecker, with_default_budgets};

/// The ways of `tck-reach` to look for labels.
const MODES: [&str; 6] = [
    "covreach -s dfs",
    "covreach -s bfs",
    "reach -s dfs",
    "reach -s bfs",
    "concur19 -s dfs",
    "concur19 -s bfs",
];

pub(crate) fn run(suite: &Suite) {
    let size = suite.size(16, 8);
    let each = |first: usize| Vec::from_iter((first..first + size).map(|it| format!("goal{it}"))).join(",");
    let families =
        [("ring", each(0)), ("boolean", each(1)), ("gates", "goal".into()), ("flower", "goal".into())];
    families
        .iter()
        .take(suite.size(4, 1))
        .for_each(|(family, labels)| goal(suite, &format!("{family}_{size:02}"), labels));
    if !suite.quick {
        arbiter(suite);
    }

    let ticks = suite.size(3_600_000, 100);
    let watchdog = |ticks| models::watchdog(ticks) + "assert Watchdog reaches Down\n";
    tenfold(suite, &format!("a tick beside a watchdog of {ticks}"), ticks, watchdog);
    let approximated = |scale| {
        let original = suite.write("relay.irta", &models::relay(scale));
        output(&["approximate", "--over"], &original) + "assert Relay reaches Slow\n"
    };
    let scale = suite.size(100_000, 2);
    tenfold(suite, &format!("an approximation with two counters up to {}", 9 * scale), scale, approximated);
    shared(suite);
}

fn output(arguments: &[&str], file: &Path) -> String {
    let output = with_default_budgets(arguments, file).stderr(Stdio::null()).output().expect("irta starts");
    assert!(output.status.success(), "{arguments:?} fails on {}", file.display());
    String::from_utf8(output.stdout).expect("a model is text")
}

fn model(work: &str, name: &str) -> Option<PathBuf> {
    peers::model("scale", name).or_else(|| {
        table::skipped(work, "not in `$IRTA_PEERS`");
        None
    })
}

/// Our side must exit with 0, so a row at all means that the default budgets sufficed.
fn goal(suite: &Suite, name: &str, labels: &str) {
    let work = format!("`verify --labels` on {name}");
    let Some(file) = model(&work, name) else { return };
    let (ours, patience) =
        (with_default_budgets(&["verify", "--labels", labels], &file), Duration::from_secs(suite.size(5, 1)));
    let row = |ours: &Measured, comparison: &str| {
        table::row(
            &work,
            &(duration(ours.time) + comparison),
            ours.peak_bytes,
            Some(("default budgets", true)),
        );
    };
    let Some((mode, theirs)) = tchecker::best_mode(&MODES, &["-l", labels], &file, patience) else {
        let none = tchecker::no_answer(patience).map(|words| format!("; {words}"));
        return row(&measure::in_turns(suite, [ours])[0], &none.unwrap_or_default());
    };
    let [ours, theirs] = measure::in_turns(suite, [ours, theirs]);
    row(&ours, &format!("; {:.2}x as fast", theirs.over(&ours)));
    tchecker::row(mode, &theirs);
}

fn arbiter(suite: &Suite) {
    let work = "`check` on arbiter_3, against the same model marked `timed`";
    let Some(original) = model(work, "arbiter_3") else { return };
    let text = output(&["import"], &original);
    let file = suite.write("arbiter.irta", &text);
    let timed = suite.write("timed.irta", &text.replace("\nautomaton ", "\ntimed automaton "));
    let [ours, zones] =
        measure::in_turns(suite, [&file, &timed].map(|it| with_default_budgets(&["check"], it)));
    let memory =
        ours.peak_bytes.zip(zones.peak_bytes).map_or(f64::NAN, |(ours, zones)| ours as f64 / zones as f64);
    let result =
        format!("{}; {:.2}x the time, {memory:.2}x the memory", duration(ours.time), ours.over(&zones));
    table::row(
        work,
        &result,
        ours.peak_bytes,
        Some(("within 1.5x in both", ours.over(&zones).max(memory) <= 1.5)),
    );

    let (work, ours) = ("`stats` on arbiter_3", with_default_budgets(&["stats"], &file));
    let Some((mode, theirs)) = tchecker::best_mode(&MODES, &[], &original, Duration::from_secs(30)) else {
        return table::skipped(work, "needs `tck-reach` on `PATH`");
    };
    let [ours, theirs] = measure::in_turns(suite, [ours, theirs]);
    let target = ("5x, in less memory", theirs.over(&ours) >= 5.0 && ours.peak_bytes < theirs.peak_bytes);
    table::row(
        work,
        &format!("{}; {:.1}x as fast", duration(ours.time), theirs.over(&ours)),
        ours.peak_bytes,
        Some(target),
    );
    tchecker::row(mode, &theirs);
}

fn tenfold(suite: &Suite, what: &str, size: u64, text: impl Fn(u64) -> String) {
    let check =
        |size| with_default_budgets(&["check"], &suite.write(&format!("ticks-{size}.irta"), &text(size)));
    let [small, large] = measure::in_turns(suite, [size, 10 * size].map(check));
    let result =
        format!("{}; ten times the constants take {:.2}x as long", duration(small.time), large.over(&small));
    table::row(
        &format!("`check` on {what}"),
        &result,
        small.peak_bytes,
        Some(("under 2x", large.over(&small) < 2.0)),
    );
}

fn shared(suite: &Suite) {
    let (states, questions) = (suite.size(1_000_000, 100), 20);
    let verify = |count: usize| {
        let model = format!(
            "automaton A {{ int n in 0..{states}  initial accepting location S  S -> S on a do n = (n + 1) % {states} }}\n"
        );
        let text = model + &String::from_iter((1..=count).map(|it| format!("assert A avoids n == -{it}\n")));
        with_default_budgets(&["verify"], &suite.write(&format!("shared-{count}.irta"), &text))
    };
    let [one, all] = measure::in_turns(suite, [1, questions].map(verify));
    let result = format!("{}; {:.1}x the time of one", duration(all.time), all.over(&one));
    table::row(
        &format!("`verify`, {questions} `avoids` that hold on {states} states"),
        &result,
        all.peak_bytes,
        None,
    );
}
