//! What some tests need and a fresh machine lacks. A test that goes without it says so.

// Each test program uses only some of these.
#![allow(dead_code)]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Not `eprintln!`: the harness hides that for a test that passes.
fn report_skip(reason: &str) {
    let line = format!("\nskipped {}: {reason}\n", std::thread::current().name().unwrap_or("a test"));
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}

/// Whether the command succeeds. `needed` says what that shows to be installed.
pub(crate) fn is_installed(needed: &str, program: &str, arguments: &[&str]) -> bool {
    let succeeds = Command::new(program).args(arguments).output().is_ok_and(|output| output.status.success());
    if !succeeds {
        report_skip(&format!("{needed} is not installed"));
    }
    succeeds
}

pub(crate) fn has_tck_reach() -> bool {
    is_installed("TChecker's tck-reach", "tck-reach", &["-h"])
}

/// A folder of other people's models, and the rows of the table that lists them.
pub(crate) struct Peers {
    pub(crate) folder: PathBuf,
    pub(crate) rows: Vec<Vec<String>>,
}

impl Peers {
    /// From `$IRTA_PEERS`, which must then hold the table, or else from `shared/peers` beside the repository.
    pub(crate) fn find(repository: &Path, folder: &str, table: &str) -> Option<Peers> {
        let beside = || Some(repository.join("../shared/peers")).filter(|peers| peers.is_dir());
        let Some(peers) = std::env::var_os("IRTA_PEERS").map(PathBuf::from).or_else(beside) else {
            report_skip("IRTA_PEERS names no folder of other people's models");
            return None;
        };
        let (folder, table) = (peers.join(folder), peers.join(folder).join(table));
        let text =
            std::fs::read_to_string(&table).unwrap_or_else(|error| panic!("{}: {error}", table.display()));
        let rows: Vec<_> =
            text.lines().skip(1).map(|row| row.split('\t').map(str::to_owned).collect()).collect();
        assert!(!rows.is_empty(), "{} lists no model", table.display());
        Some(Peers { folder, rows })
    }
}
