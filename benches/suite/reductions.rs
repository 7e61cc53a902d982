//! Symmetry, local time and diagrams, against TChecker's best mode for each model.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::measure::Measured;
use crate::table::{self, duration};
use crate::{Suite, measure, models, peers, tchecker, with_default_budgets};

/// The modes of `tck-reach` that cover zones. The first one uses local time.
const MODES: [&str; 2] = ["concur19", "covreach"];

pub(crate) fn run(suite: &Suite) {
    let processes = suite.size(30, 4);
    let fischer = suite.write("fischer.irta", &models::fischer_template(processes, 10));
    let exported = converted(suite, &["export", "--to", "tchecker"], &fischer, "fischer.tck");
    let work = format!("mutual exclusion of Fischer's protocol for {processes}");
    compare(suite, &work, with_default_budgets(&["verify"], &fischer), &exported, "default budgets");

    let cases = [
        ("parallelb_6", "no slower"),
        ("parallelc_7", "no slower"),
        ("dining_7", ""),
        ("sts_3", "default budgets"),
    ];
    for (name, target) in &cases[..suite.size(cases.len(), 1)] {
        let work = format!("`stats` on {name}");
        let Some(original) = peers::model("scale", name) else {
            table::skipped(&work, "not in `$IRTA_PEERS`");
            continue;
        };
        let imported = converted(suite, &["import"], &original, "imported.irta");
        compare(suite, &work, with_default_budgets(&["stats", "--json"], &imported), &original, target);
    }
}

fn converted(suite: &Suite, arguments: &[&str], file: &Path, name: &str) -> PathBuf {
    let (path, mut command) = (suite.path(name), with_default_budgets(arguments, file));
    let status = command.stdout(File::create(&path).expect("a scratch file")).stderr(Stdio::null()).status();
    assert!(status.is_ok_and(|status| status.success()), "{command:?} fails");
    path
}

/// Our side must exit with 0, so a row at all means that the default budgets sufficed.
fn compare(suite: &Suite, work: &str, ours: Command, original: &Path, target: &str) {
    let patience = Duration::from_secs(suite.size(20, 1));
    let row = |ours: &Measured, comparison: String, is_met: bool| {
        let target = Some((target, is_met || target == "default budgets")).filter(|_| !target.is_empty());
        table::row(work, &format!("{}; {comparison}", duration(ours.time)), ours.peak_bytes, target);
    };
    let Some((mode, theirs)) = tchecker::best_mode(&MODES, &[], original, patience) else {
        let [ours] = measure::in_turns(suite, [ours]);
        return match tchecker::no_answer(patience) {
            Some(words) => row(&ours, words, ours.time < patience),
            None => table::row(work, &duration(ours.time), ours.peak_bytes, None),
        };
    };
    let [ours, theirs] = measure::in_turns(suite, [ours, theirs]);
    row(&ours, format!("{:.1}x as fast", theirs.over(&ours)), ours.time <= theirs.time);
    tchecker::row(mode, &theirs);
}
