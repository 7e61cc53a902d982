//! Writing to the standard streams without the panic of `println!`.

use std::io::{self, ErrorKind, Write};

use clap::builder::styling::{AnsiColor, Style};

use super::outcome::Failure;
use super::progress;

/// Writes a result as it is. A reader that has left is no failure, so the exit status stays the verdict.
pub(super) fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    deliver(bytes).map(drop)
}

/// Like [`print`], and tells whether the reader is still there.
pub(super) fn deliver(bytes: impl AsRef<[u8]>) -> Result<bool, Failure> {
    progress::clear();
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush());
    let is_read = written.is_ok();
    finish(written).map(|()| is_read)
}

/// Writes a result that has colours, which only a terminal gets.
pub(super) fn print_styled(text: &str) -> Result<(), Failure> {
    progress::clear();
    let mut stdout = anstream::stdout().lock();
    finish(stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()))
}

pub(super) fn print_json(value: &impl serde::Serialize) -> Result<(), Failure> {
    progress::clear();
    let mut stdout = io::BufWriter::new(io::stdout().lock());
    let written = serde_json::to_writer_pretty(&mut stdout, value).map_err(io::Error::from);
    finish(written.and_then(|()| writeln!(stdout)).and_then(|()| stdout.flush()))
}

/// Whether results get colours, so that none are made only to be stripped.
pub(super) fn is_styled() -> bool {
    anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
}

fn finish(written: io::Result<()>) -> Result<(), Failure> {
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::unusable(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

pub(super) fn error(message: &str) {
    remark(AnsiColor::BrightRed, "error", message);
}

pub(super) fn warning(message: &str) {
    remark(AnsiColor::Yellow, "warning", message);
}

pub(super) fn note(message: &str) {
    remark(AnsiColor::Green, "note", message);
}

fn remark(color: AnsiColor, level: &str, message: &str) {
    let style = Style::new().bold().fg_color(Some(color.into()));
    print_aside(&format!("{style}{level}{style:#}: {message}\n"));
}

/// Writes to standard error.
pub(super) fn print_aside(text: &str) {
    progress::clear();
    // There is nowhere left to report a failure to write here.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// The user's text without the control characters that a terminal would act on.
pub(super) fn plain(text: &str) -> String {
    text.replace('\t', " ").replace(char::is_control, "\u{fffd}")
}

/// Such as "1 error" or "3 errors".
pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
