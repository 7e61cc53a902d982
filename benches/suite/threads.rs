//! A full exploration on two threads against one, and the server's memory while several searches run.

use std::fs::File;
use std::path::Path;

use serde_json::json;

use crate::lsp::{Client, capable};
use crate::table::{self, duration};
use crate::{Suite, irta, measure, models, peers};

pub(crate) fn run(suite: &Suite) {
    let name = suite.size("csmacd_10", "fire-alarm");
    match peers::tchecker_model(name) {
        Some(original) => {
            let imported = suite.path(&format!("{name}.irta"));
            let file = File::create(&imported).expect("a scratch file");
            assert!(irta("import", &original).stdout(file).status().is_ok_and(|status| status.success()));
            two_against_one(suite, name, &imported);
        }
        None => table::skipped(&format!("`stats --threads 2` on {name}"), "not in `$IRTA_PEERS`"),
    }
    let processes = suite.size(9, 3);
    let name = format!("Fischer's protocol for {processes}, each with its own delay");
    two_against_one(suite, &name, &suite.write("unequal.irta", &unequal_fischer(processes)));
    server_memory(suite);
}

/// No two processes are interchangeable, so the search is a full one.
fn unequal_fischer(processes: usize) -> String {
    let own_delay = |text: String, id| text.replacen("x > K &&", &format!("x > K + {id} &&"), 1);
    (1..=processes).fold(models::fischer(processes, 1), own_delay)
}

fn two_against_one(suite: &Suite, name: &str, model: &Path) {
    let work = format!("`stats --threads 2` on {name}");
    if std::thread::available_parallelism().is_ok_and(|cores| cores.get() < 2) {
        return table::skipped(&work, "it needs two cores");
    }
    let commands = [1, 2].map(|threads| irta(&format!("stats --json --threads {threads}"), model));
    let [one, two] = measure::in_turns(suite, commands);
    assert_eq!(one.stdout, two.stdout);
    let ratio = one.over(&two);
    let result = format!("{}; {ratio:.2}x as fast as the {} of one", duration(two.time), duration(one.time));
    table::row(&work, &result, two.peak_bytes, Some(("1.6x", ratio >= 1.6)));
}

/// Each search needs more than the whole budget.
const ENDLESS: &str = "automaton Count {
  int i in 0..999999
  int j in 0..999999
  initial accepting location S
  location T
  S -> S on a do i = (i + 1) % 1000000
  S -> S on b do j = (j + 1) % 1000000
  S -> T on c when i == 999999 && j == 999999
}
assert Count avoids T";

fn server_memory(suite: &Suite) {
    let mebibytes: u64 = suite.size(256, 4);
    let peak_with = |documents: usize| {
        let analysis = json!({ "maxStates": 1e9, "timeoutSeconds": 600, "maxMemoryMiB": mebibytes });
        let mut client = Client::start(capable(), json!({ "analysis": analysis }));
        let uris =
            Vec::from_iter((0..documents).map(|number| client.open(&format!("{number}.irta"), ENDLESS)));
        // Lenses are computed in another lane than checks.
        for uri in uris.iter().rev() {
            client.ask("textDocument/codeLens", json!({ "textDocument": { "uri": uri } }));
        }
        for uri in &uris {
            client.published(uri, |found| found.iter().any(|it| it["code"] == "undecided"));
        }
        let status = std::fs::read_to_string(format!("/proc/{}/status", client.server.id())).ok()?;
        let kibibytes: u64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
        Some(kibibytes << 10)
    };
    let work = format!("the server, with four state explosions under a setting of {mebibytes} MiB");
    let Some((one, four)) = peak_with(1).zip(peak_with(4)) else {
        return table::skipped(&work, "it needs /proc");
    };
    let result = format!("{:.2}x the {:.1} MB of one", four as f64 / one as f64, one as f64 / 1e6);
    table::row(
        &work,
        &result,
        Some(four),
        Some(("within 1.25x the setting", 4 * four <= 5 * (mebibytes << 20))),
    );
}
