//! Deadlock and liveness, against TChecker on its own models.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::table::{self, duration};
use crate::{Suite, irta, measure, peers};

/// Each query holds. CSMA/CD has a deadlock in `Bus.Loop`, so only its second query needs the whole graph.
const DEADLOCKS: [(&str, &str); 3] = [
    ("fischer_8", "A[] not deadlock"),
    ("csmacd_8", "E<> deadlock"),
    ("csmacd_8", "A[] deadlock imply Bus.Loop"),
];
const RESPONSE: &str = "P1.req --> P1.wait";
/// TChecker finds cycles through a label. So `P1` may choose to stay in `req` for ever, in a labelled copy.
const STAYING: &str = "\nlocation:P1:stays{invariant:x1<=10 : labels:stays}\nedge:P1:req:stays:tau{}\n";

pub(crate) fn run(suite: &Suite) {
    let cases: &[_] = suite.size(&DEADLOCKS, &[("fire-alarm", "A[] not deadlock")]);
    cases.iter().for_each(|(name, query)| deadlock(suite, name, query));
    cycle(suite, suite.size("fischer_8", "fischer_7"));
}

fn deadlock(suite: &Suite, name: &str, query: &str) {
    let work = format!("`{query}` on {name}");
    let Some(original) = peers::tchecker_model(name) else {
        return table::skipped(&work, "not in `$IRTA_PEERS`");
    };
    let ours = irta("verify", &imported(suite, &original, query));
    let Some(tck_reach) = peers::program("tck-reach") else { return alone(suite, &work, ours) };
    let mut theirs = Command::new(tck_reach);
    theirs.args(["-a", "covreach"]).arg(&original);
    let [ours, theirs] = measure::in_turns(suite, [ours, theirs]);
    compare(&work, &ours, &theirs, ("no slower", 1.0));
    let work = format!("`tck-reach -a covreach` on {name}");
    table::row(&work, &duration(theirs.time), theirs.peak_bytes, None);
}

/// There is no such cycle, so neither tool can stop early.
fn cycle(suite: &Suite, name: &str) {
    let work = format!("`{RESPONSE}` on {name}");
    let Some(original) = peers::tchecker_model(name) else {
        return table::skipped(&work, "not in `$IRTA_PEERS`");
    };
    let ours = irta("verify", &imported(suite, &original, RESPONSE));
    let Some(tck_liveness) = peers::program("tck-liveness") else { return alone(suite, &work, ours) };
    let text = fs::read_to_string(&original).expect("the model is readable");
    let labelled = suite.write("staying.tck", &(text + STAYING));
    let [couvscc, ndfs] = ["couvscc", "ndfs"].map(|algorithm| {
        let mut command = Command::new(&tck_liveness);
        command.args(["-a", algorithm, "-l", "stays"]).arg(&labelled);
        command
    });
    let [ours, couvscc, ndfs] = measure::in_turns(suite, [ours, couvscc, ndfs]);
    let best = if ndfs.time < couvscc.time { &ndfs } else { &couvscc };
    compare(&work, &ours, best, ("3x the faster algorithm", 3.0));
    for (algorithm, theirs) in [("couvscc", couvscc), ("ndfs", ndfs)] {
        assert!(theirs.stdout.contains("CYCLE false"), "{algorithm} printed {}", theirs.stdout);
        let work = format!("`tck-liveness -a {algorithm}` on {name}");
        table::row(&work, &duration(theirs.time), theirs.peak_bytes, None);
    }
}

/// The model as an `.irta` file, with the query as its one assertion.
fn imported(suite: &Suite, original: &Path, query: &str) -> PathBuf {
    let (queries, path) = (suite.write("asked.q", query), suite.path("asked.irta"));
    let file = File::create(&path).expect("a scratch file");
    let status = irta("import", original).arg("--queries").arg(queries).stdout(file).status();
    assert!(status.is_ok_and(|status| status.success()), "{} imports", original.display());
    path
}

fn alone(suite: &Suite, work: &str, ours: Command) {
    let [ours] = measure::in_turns(suite, [ours]);
    table::row(work, &duration(ours.time), ours.peak_bytes, None);
}

fn compare(work: &str, ours: &measure::Measured, theirs: &measure::Measured, (goal, least): (&str, f64)) {
    let ratio = theirs.over(ours);
    let result = format!("{}; {ratio:.1}x as fast", duration(ours.time));
    table::row(work, &result, ours.peak_bytes, Some((goal, ratio >= least)));
}
