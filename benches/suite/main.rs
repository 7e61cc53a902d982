//! The benchmarks: `cargo bench`, or `cargo bench -- log zones` for some groups.
//!
//! They drive the built binary and print a Markdown table. A ratio's two sides are measured in turns,
//! in the same run. `--quick` uses small inputs, to show that the suite works.

mod constants;
mod determinize;
mod editor;
mod integer_reset;
mod log;
#[path = "../../tests/support/lsp.rs"]
mod lsp;
mod measure;
#[path = "../../tests/support/models.rs"]
mod models;
mod monitor;
mod peers;
mod questions;
mod reductions;
mod scaling;
mod table;
mod tchecker;
mod threads;
mod zones;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

type Group = (&'static str, fn(&Suite));

const GROUPS: &[Group] = &[
    ("determinize", determinize::run),
    ("zones", zones::run),
    ("reductions", reductions::run),
    ("threads", threads::run),
    ("integer-reset", integer_reset::run),
    ("questions", questions::run),
    ("constants", constants::run),
    ("log", log::run),
    ("monitor", monitor::run),
    ("scaling", scaling::run),
    ("editor", editor::run),
];

const IRTA: &str = env!("CARGO_BIN_EXE_irta");

struct Suite {
    quick: bool,
    folder: tempfile::TempDir,
}

impl Suite {
    /// `full`, or `quick` in a quick run.
    fn size<T>(&self, full: T, quick: T) -> T {
        if self.quick { quick } else { full }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.path(name);
        std::fs::write(&path, text).expect("the scratch folder is writable");
        path
    }
}

/// `irta` with the words of `arguments`, then the file.
fn irta(arguments: &str, file: &Path) -> Command {
    let mut command = Command::new(IRTA);
    command.args(arguments.split(' ')).arg(file).args(["--timeout", "600"]);
    command
}

fn with_default_budgets(arguments: &[&str], file: &Path) -> Command {
    let mut command = Command::new(IRTA);
    command.args(arguments).arg(file);
    command
}

fn main() -> ExitCode {
    let (flags, filters): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word.starts_with('-'));
    let has = |flag: &str| flags.iter().any(|given| given == flag);
    let is_chosen = |name: &str| filters.is_empty() || filters.iter().any(|filter| name.contains(filter));
    let chosen: Vec<&Group> = GROUPS.iter().filter(|(name, _)| is_chosen(name)).collect();
    if chosen.is_empty() {
        let names: Vec<&str> = GROUPS.iter().map(|(name, _)| *name).collect();
        eprintln!("no group matches; the groups are {}", names.join(", "));
        return ExitCode::FAILURE;
    }
    // `cargo test --benches` passes no `--bench`.
    let quick = has("--quick") || !has("--bench");
    let suite = Suite { quick, folder: tempfile::tempdir().expect("a scratch folder") };
    if quick || cfg!(debug_assertions) {
        println!("Small inputs or an unoptimised build: these figures say nothing about the targets.\n");
    }
    table::header();
    chosen.iter().for_each(|(_, run)| run(&suite));
    ExitCode::SUCCESS
}
