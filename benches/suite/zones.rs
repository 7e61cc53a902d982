//! The zone engine, against TChecker on its own models.

use std::fs::File;
use std::process::Command;

use crate::table::{self, duration};
use crate::{Suite, irta, measure, peers};

pub(crate) fn run(suite: &Suite) {
    let names: &[&str] = suite.size(&["fischer_8", "csmacd_8", "fddi_10", "train_gate_5"], &["fire-alarm"]);
    let tck_reach = peers::program("tck-reach");
    let mut ratios = Vec::new();
    for name in names {
        let work = format!("`stats` on {name}");
        let Some(original) = peers::tchecker_model(name) else {
            table::skipped(&work, "not in `$IRTA_PEERS`");
            continue;
        };
        let imported = suite.path(&format!("{name}.irta"));
        let status =
            irta("import", &original).stdout(File::create(&imported).expect("a scratch file")).status();
        assert!(status.is_ok_and(|status| status.success()), "{name} imports");
        let ours = irta("stats --json", &imported);

        let Some(tck_reach) = &tck_reach else {
            let [ours] = measure::in_turns(suite, [ours]);
            table::row(&work, &duration(ours.time), ours.peak_bytes, None);
            continue;
        };
        let mut theirs = Command::new(tck_reach);
        theirs.args(["-a", "covreach"]).arg(&original);
        let [ours, theirs] = measure::in_turns(suite, [ours, theirs]);
        let ratio = theirs.over(&ours);
        let target = ("no slower, no more memory", ratio >= 1.0 && ours.peak_bytes <= theirs.peak_bytes);
        table::row(
            &work,
            &format!("{}; {ratio:.1}x as fast", duration(ours.time)),
            ours.peak_bytes,
            Some(target),
        );
        table::row(
            &format!("`tck-reach -a covreach` on {name}"),
            &duration(theirs.time),
            theirs.peak_bytes,
            None,
        );
        ratios.push(ratio);
    }

    let work = "`stats` against `tck-reach`, geometric mean";
    if ratios.len() < names.len() {
        return table::skipped(work, "needs `tck-reach` on `PATH` and all the models");
    }
    let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
    table::row(work, &format!("{mean:.1}x as fast"), None, Some(("5x", mean >= 5.0)));
}
