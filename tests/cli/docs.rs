//! The pages that show commands tell the truth.
//!
//! A block such as ` ```irta pump.irta ` is saved under that name, a ` ```diff pump.irta ` block edits the
//! file, and a `console` block is replayed. A block that names a file under `examples/` must show all of it.

use crate::support::{Folder, IRTA, Output, repository};

/// What a command prints, unless it ends in `> FILE`.
fn printed(folder: &Folder, command: &str) -> String {
    let (command, file) = command.split_once(" > ").map_or((command, None), |it| (it.0, Some(it.1)));
    let (program, arguments) = command.split_once(' ').unwrap_or((command, ""));
    let program = match program.strip_prefix("./") {
        Some(own) => folder.path(own),
        None => (if program == "irta" { IRTA } else { program }).into(),
    };
    let mut output = Output::of(folder.command(program.to_str().unwrap(), arguments), &[]);
    if let Some(file) = file {
        folder.write(file, std::mem::take(&mut output.stdout));
    }
    output.stdout + &output.stderr
}

fn replay(page: &str) {
    let text = std::fs::read_to_string(repository(page)).unwrap().replace("\r\n", "\n");
    let folder = Folder::new();
    let mut commands = 0;
    for block in text.split("\n```").skip(1).step_by(2) {
        let (info, body) = block.split_once('\n').unwrap();
        match info.split(' ').collect::<Vec<_>>()[..] {
            ["diff", file] => {
                let side = |sign: char| -> String {
                    body.lines()
                        .filter_map(|line| line.strip_prefix([sign, ' ']))
                        .map(|line| format!("{line}\n"))
                        .collect()
                };
                let (text, old) = (folder.text(file), side('-'));
                assert_eq!(text.matches(&old).count(), 1, "{page}: {old}");
                folder.write(file, text.replace(&old, &side('+')));
            }
            [_, file] if file.starts_with("examples/") => {
                assert_eq!(folder.text(file).replace("\r\n", "\n"), format!("{body}\n"), "{page}");
            }
            [_, file] => folder.write(file, format!("{body}\n")),
            ["console"] => {
                for exchange in format!("\n{body}").split("\n$ ").skip(1) {
                    let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
                    let printed = printed(&folder, command);
                    assert!(printed.trim_end() == shown.trim_end(), "{page}: `{command}` prints\n{printed}");
                    commands += 1;
                }
            }
            _ => {}
        }
    }
    assert!(commands > 0, "{page} shows no command");
}

#[test]
fn tutorial() {
    replay("docs/tutorial.md");
}

#[test]
fn requirement_guide() {
    if crate::optional::is_installed("gcc", "gcc", &["--version"]) {
        replay("docs/requirement-guide.md");
    }
}

#[test]
fn commands() {
    replay("docs/commands.md");
}

#[test]
fn rewrites() {
    replay("docs/rewrites.md");
}

#[test]
fn logs() {
    replay("docs/logs.md");
}

#[test]
fn monitor() {
    replay("docs/monitor.md");
}

#[test]
fn verify() {
    replay("docs/verify.md");
}

#[test]
fn patterns() {
    replay("docs/patterns.md");
}

#[test]
fn liveness() {
    replay("docs/liveness.md");
}

#[test]
fn requirements() {
    replay("docs/requirements.md");
}

#[test]
fn uppaal() {
    replay("docs/uppaal.md");
}
