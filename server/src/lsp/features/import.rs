//! `irta/import`: an UPPAAL or TChecker model as `.irta` text.

use std::path::{Path, PathBuf};

use irta_automata::Budget;
use irta_formats::{Format, ImportError, ImportOptions, QueryFile};
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Position, Url};

use super::sentence;
use crate::files;
use crate::lsp::places::file_path;
use crate::lsp::session::Session;
use crate::lsp::text::{Encoding, Text};
use crate::lsp::workers::Lane;

/// A notification has room for only a few.
const MAX_OTHER_OBSTACLES: usize = 5;

#[derive(Deserialize)]
pub(in crate::lsp) struct Params {
    uri: Option<Url>,
    text: Option<String>,
    format: Option<FormatName>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum FormatName {
    Uppaal,
    TChecker,
}

#[derive(Serialize)]
pub(in crate::lsp) struct Response {
    text: Option<String>,
    warnings: Vec<String>,
    error: Option<Refusal>,
    problems: Vec<Problem>,
}

#[derive(Serialize)]
struct Refusal {
    message: String,
    line: Option<usize>,
    column: Option<usize>,
}

/// A warning or an obstacle, at its place.
#[derive(Serialize)]
struct Problem {
    file: Origin,
    position: Position,
    severity: Severity,
    message: String,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Origin {
    Model,
    Queries,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Severity {
    Error,
    Warning,
}

pub(in crate::lsp) async fn import(session: &Session, params: Params) -> Result<Response> {
    if params.uri.is_none() && params.text.is_none() {
        return Err(Error::invalid_params("give either `uri` or `text`"));
    }
    let (job, encoding) = (session.job(Lane::Builds).titled("Importing"), session.abilities().encoding);
    job.apart(move |budget| convert(&params, encoding, budget).unwrap_or_else(|why| refused(why, Vec::new())))
        .await
}

fn refused(message: String, problems: Vec<Problem>) -> Response {
    let error = Some(Refusal { message, line: None, column: None });
    Response { text: None, warnings: Vec::new(), error, problems }
}

/// The error is one that has no place in a file.
fn convert(params: &Params, encoding: Encoding, budget: &Budget) -> std::result::Result<Response, String> {
    let unreadable = |path: &Path, cause| format!("Cannot read {}: {cause}.", path.display());
    let read = |path: &PathBuf| files::read_regular(path).map_err(|cause| unreadable(path, cause));
    let path = params.uri.as_ref().and_then(file_path);
    let text = match (&params.text, &path) {
        (Some(text), _) => text.trim_start_matches('\u{feff}').to_owned(),
        (None, Some(path)) => read(path)?,
        (None, None) => return Err("Only a saved file can be imported.".to_owned()),
    };
    let format = params.format.map(|name| match name {
        FormatName::Uppaal => Format::Uppaal,
        FormatName::TChecker => Format::TChecker,
    });
    let by_extension = || Format::of_extension(path.as_deref()?.extension()?.to_str()?);
    let format = format.or_else(|| Format::detect(&text)).or_else(by_extension);
    let format = format.ok_or("This is neither an UPPAAL nor a TChecker model.")?;
    let name = path.as_deref().and_then(Path::file_stem).unwrap_or_default().to_string_lossy();
    let beside = path.as_ref().map(|path| path.with_extension("q"));
    let beside =
        beside.filter(|it| format == Format::Uppaal && it.is_file() && !irta_formats::has_queries(&text));
    let query_text = beside.as_ref().map(read).transpose()?.unwrap_or_default();
    let model = Read { origin: Origin::Model, text: Text::new(&text, encoding) };
    let queries = Read { origin: Origin::Queries, text: Text::new(&query_text, encoding) };
    let mut options = ImportOptions::default();
    if let Some(path) = &beside {
        match QueryFile::parse(&query_text) {
            Ok(file) => options.queries = Some(file),
            Err(error) => return Ok(refused(unreadable(path, error.to_string()), queries.errors(&error))),
        }
    }
    Ok(match irta_formats::import_with(&text, format, &name, &options, budget) {
        Ok(imported) => {
            let (own, of_queries) = (&imported.warnings, &imported.query_file_warnings);
            let problems = model.warnings(own).chain(queries.warnings(of_queries)).collect();
            let of_queries = of_queries.iter().map(|it| format!("in the .q file, {it}"));
            let warnings = own.iter().cloned().chain(of_queries).collect();
            Response { text: Some(imported.to_string()), warnings, error: None, problems }
        }
        Err(error) => {
            let refusal =
                Refusal { message: summary(&error), line: Some(error.line), column: Some(error.column) };
            Response {
                text: None,
                warnings: Vec::new(),
                error: Some(refusal),
                problems: model.errors(&error),
            }
        }
    })
}

/// A file that the import has read.
struct Read {
    origin: Origin,
    text: Text,
}

impl Read {
    fn errors(&self, first: &ImportError) -> Vec<Problem> {
        let all = std::iter::once(first).chain(&first.others);
        all.map(|it| self.problem(Severity::Error, it.line, it.column, &it.message)).collect()
    }

    /// Each is `line:column: message`.
    fn warnings(&self, warnings: &[String]) -> impl Iterator<Item = Problem> {
        warnings.iter().map(|warning| {
            let placed = || {
                let (place, message) = warning.split_once(": ")?;
                let (line, column) = place.split_once(':')?;
                Some((line.parse().ok()?, column.parse().ok()?, message))
            };
            let (line, column, message) = placed().unwrap_or((1, 1, warning));
            self.problem(Severity::Warning, line, column, message)
        })
    }

    /// The line and the column count from 1, the latter in characters.
    fn problem(&self, severity: Severity, line: usize, column: usize, message: &str) -> Problem {
        let rope = self.text.rope();
        let start = rope.try_line_to_char(line.saturating_sub(1)).unwrap_or(rope.len_chars());
        let offset = rope.char_to_byte((start + column.saturating_sub(1)).min(rope.len_chars()));
        Problem {
            file: self.origin,
            position: self.text.position(offset),
            severity,
            message: message.to_owned(),
        }
    }
}

fn summary(error: &ImportError) -> String {
    let mut text = sentence(error.message.clone());
    for other in error.others.iter().take(MAX_OTHER_OBSTACLES) {
        text += &format!(" Line {}: {}.", other.line, other.message);
    }
    if error.others.len() > MAX_OTHER_OBSTACLES {
        text += &format!(" `irta import` lists all {} obstacles.", error.others.len() + 1);
    }
    text
}
