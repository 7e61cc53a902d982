//! The set-ups of docs/editors.md, in real editors.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::fixtures::OFFENDING;
use crate::optional::is_installed;

#[test]
fn neovim_flags_fixes_renames_and_rewrites() {
    if is_installed("Neovim", "nvim", &["--version"]) {
        let arguments =
            ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "model.irta", "-c", "luafile session.lua"];
        edit("nvim", &arguments, "lua", "lua", include_str!("neovim.lua"));
    }
}

#[test]
fn emacs_flags_fixes_renames_and_rewrites() {
    let load_eglot = ["--batch", "--eval", "(progn (package-initialize) (require 'eglot))"];
    if is_installed("Emacs with Eglot", "emacs", &load_eglot) {
        edit(
            "emacs",
            &["--batch", "-l", "init.el", "-l", "session.el"],
            "elisp",
            "el",
            include_str!("emacs.el"),
        );
    }
}

/// Runs the editor with the manual's code block as its configuration, and checks what `session` saves.
fn edit(editor: &str, arguments: &[&str], language: &str, extension: &str, session: &str) {
    let manual = include_str!("../../docs/editors.md");
    let set_up = manual.split_once(&format!("```{language}")).unwrap().1.split_once("```").unwrap().0;
    let home = tempfile::tempdir().unwrap();
    let (home, model) = (home.path(), home.path().join("model.irta"));
    fs::write(home.join("init").with_extension(extension), set_up).unwrap();
    fs::write(home.join("session").with_extension(extension), session).unwrap();
    fs::write(&model, format!("// 😀\n{OFFENDING}")).unwrap();

    let server = Path::new(env!("CARGO_BIN_EXE_irta"));
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(
        [server.parent().unwrap().to_owned()].into_iter().chain(env::split_paths(&inherited)),
    );
    let output = Command::new(editor)
        .args(arguments)
        .current_dir(home)
        .env("PATH", path.unwrap())
        .envs(
            ["XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"].map(|name| (name, home)),
        )
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let saved = fs::read_to_string(&model).unwrap();
    assert!(
        saved.starts_with("// 😀\n") && saved.contains("automaton Renamed") && !saved.contains("x, y"),
        "{saved}"
    );
    assert!(Command::new(server).arg("check").arg(model).output().unwrap().status.success(), "{saved}");
}
