//! The results, for a CI server.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::count;
use super::results::Answered;
use crate::cli::input;
use crate::cli::outcome::Failure;
use crate::replies::{Traced, Verdict};

/// A report that appears whole or not at all.
pub(super) struct JunitFile {
    name: String,
    target: PathBuf,
    /// A pipe or a device, which cannot be replaced.
    is_stream: bool,
}

impl JunitFile {
    /// Fails before the searches where it would fail after them.
    pub(super) fn new<'a>(
        path: &Path,
        mut inputs: impl Iterator<Item = &'a Path>,
    ) -> Result<JunitFile, Failure> {
        let (name, target) =
            (path.display().to_string(), path.canonicalize().unwrap_or_else(|_| path.to_owned()));
        let is_stream = match fs::metadata(&target) {
            _ if input::is_stdin(path) => Err(io::Error::other("the report needs a file of its own")),
            _ if inputs.any(|input| input.canonicalize().is_ok_and(|input| input == target)) => {
                Err(io::Error::other("it is an input"))
            }
            Ok(existing) if existing.is_dir() => Err(io::Error::other("it is a folder")),
            Ok(existing) if !existing.is_file() => Ok(true),
            Ok(existing) if existing.permissions().readonly() => Err(io::Error::other("it is read-only")),
            // The draft is not kept, since an interrupted search would leave it behind.
            _ => draft_beside(&target).map(|_| false),
        };
        Ok(JunitFile { is_stream: is_stream.map_err(|error| cannot_write(&name, &error))?, name, target })
    }

    /// Whether it can be replaced without loss. With two arguments swapped, it is the model.
    pub(super) fn is_new_or_a_report(&self) -> bool {
        let mut start = Vec::new();
        self.is_stream
            || !self.target.exists()
            || fs::File::open(&self.target).and_then(|file| file.take(1024).read_to_end(&mut start)).is_ok()
                && (start.is_empty() || String::from_utf8_lossy(&start).contains("<testsuite"))
    }

    pub(super) fn save(&self, xml: &str) -> Result<(), Failure> {
        let replace = || {
            let mut draft = draft_beside(&self.target)?;
            draft.write_all(xml.as_bytes())?;
            draft.persist(&self.target)?;
            Ok(())
        };
        let saved = if self.is_stream { fs::write(&self.target, xml) } else { replace() };
        saved.map_err(|error| cannot_write(&self.name, &error))
    }
}

fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::other("there is no such folder"));
    }
    // A temporary file would be private, and a report is for others to read.
    tempfile::Builder::new().prefix(".irta-").make_in(folder, |path| fs::File::create_new(path))
}

fn cannot_write(name: &str, error: &io::Error) -> Failure {
    Failure::unusable(format!("cannot write {name}: {error}"))
}

/// An undecided question is an `error`, so that no viewer shows it as a pass.
pub(super) fn report(model: &str, results: &[Answered], warnings: &[String]) -> String {
    let [failures, errors, skipped] =
        [Verdict::Fails, Verdict::Undecided, Verdict::Skipped].map(|verdict| count(results, verdict));
    let totals =
        format!(r#"tests="{}" failures="{failures}" errors="{errors}" skipped="{skipped}""#, results.len());
    let model = escaped(model);
    let mut cases: String = results.iter().map(|answered| test_case(&model, answered)).collect();
    if !warnings.is_empty() {
        let lines = Vec::from_iter(warnings.iter().map(|warning| escaped(warning))).join("\n");
        cases += &format!("    <system-err>{lines}</system-err>\n");
    }
    suite(&model, &totals, &cases)
}

/// For a command that ends without its answers, so that no earlier report passes for this one.
pub(super) fn unanswered(model: &str, message: &str) -> String {
    let (model, message) = (escaped(model), escaped(message));
    let case = format!(
        "    <testcase classname=\"{model}\" name=\"irta verify\">\n      <error type=\"unanswered\" \
         message=\"{message}\"/>\n    </testcase>\n"
    );
    suite(&model, r#"tests="1" failures="0" errors="1" skipped="0""#, &case)
}

fn suite(model: &str, totals: &str, cases: &str) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"irta verify\" {totals}>\n  \
         <testsuite name=\"{model}\" {totals}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}

fn test_case(model: &str, answered: &Answered) -> String {
    let (question, message) = (answered.question, escaped(answered.reply.detail().unwrap_or_default()));
    let lines = answered.trace.iter().flat_map(Traced::lines);
    let trace = Vec::from_iter(lines.map(|line| escaped(&line))).join("\n");
    let outcome = match answered.reply.verdict {
        Verdict::Holds => (!trace.is_empty()).then(|| format!("<system-out>{trace}</system-out>")),
        Verdict::Measured => {
            Some(format!("<system-out>{}</system-out>", format!("{message}\n{trace}").trim_end()))
        }
        Verdict::Fails => Some(format!("<failure message=\"{message}\">{trace}</failure>")),
        Verdict::Undecided => {
            Some(format!("<error type=\"undecided\" message=\"{message}\">{trace}</error>"))
        }
        Verdict::Skipped => Some(format!("<skipped message=\"{message}\"/>")),
    };
    let warning =
        answered.reply.warning.as_ref().map(|text| format!("<system-err>{}</system-err>", escaped(text)));
    let children: String =
        outcome.into_iter().chain(warning).map(|child| format!("      {child}\n")).collect();
    let (name, file, line) = (escaped(&question.text), escaped(&question.file), question.line);
    format!(
        "    <testcase classname=\"{model}\" name=\"{name}\" file=\"{file}\" line=\"{line}\">\n{children}    </testcase>\n"
    )
}

/// One line of text, for an attribute or an element. XML has no way to write most control characters.
fn escaped(text: &str) -> String {
    let mut xml = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '"' => xml.push_str("&quot;"),
            '\u{fffe}' | '\u{ffff}' => xml.push('\u{fffd}'),
            _ if character.is_control() => xml.push('\u{fffd}'),
            _ => xml.push(character),
        }
    }
    xml
}
