//! Other people's tools and models. They are found, never built or fetched.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A program on `PATH`, such as `tck-reach`.
pub(crate) fn program(name: &str) -> Option<PathBuf> {
    let name = format!("{name}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(&name)).find(|path| path.is_file())
}

/// A model in the `tchecker` folder of `$IRTA_PEERS`.
pub(crate) fn tchecker_model(name: &str) -> Option<PathBuf> {
    model("tchecker", name)
}

/// A TChecker model in a folder of `$IRTA_PEERS`.
pub(crate) fn model(folder: &str, name: &str) -> Option<PathBuf> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/peers");
    let peers = env::var_os("IRTA_PEERS").map_or_else(beside, PathBuf::from);
    Some(peers.join(folder).join(name).with_extension("tck")).filter(|path| path.is_file())
}

/// `$IRTA_PYTHON` or `python3`, if it can import the module.
pub(crate) fn python_with(module: &str) -> Option<Command> {
    let python = env::var_os("IRTA_PYTHON").unwrap_or("python3".into());
    let probe = Command::new(&python).args(["-c", &format!("import {module}")]).output().ok()?;
    probe.status.success().then(|| Command::new(python))
}
