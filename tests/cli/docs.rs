//! The pages that show commands tell the truth.
//!
//! A block such as ` ```irta pump.irta ` is saved under that name, a ` ```diff pump.irta ` block edits the
//! file, and a `console` block is replayed.

use crate::support::{Folder, repository};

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
            [_, file] => folder.write(file, format!("{body}\n")),
            ["console"] => {
                for exchange in body.split("$ irta ").skip(1) {
                    let (arguments, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
                    let output = folder.irta(arguments);
                    let printed = output.stdout + &output.stderr;
                    assert!(
                        printed.trim_end() == shown.trim_end(),
                        "{page}: `irta {arguments}` prints\n{printed}"
                    );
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
