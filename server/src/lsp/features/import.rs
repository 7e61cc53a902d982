//! `irta/import`: an UPPAAL or TChecker model as `.irta` text.

use std::path::{Path, PathBuf};

use irta_formats::{Format, ImportError, ImportOptions, QueryFile};
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

use super::sentence;
use crate::files;
use crate::lsp::places::file_path;
use crate::lsp::session::Session;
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
}

#[derive(Serialize)]
struct Refusal {
    message: String,
    line: Option<usize>,
    column: Option<usize>,
}

pub(in crate::lsp) async fn import(session: &Session, params: Params) -> Result<Response> {
    if params.uri.is_none() && params.text.is_none() {
        return Err(Error::invalid_params("give either `uri` or `text`"));
    }
    let job = session.job(Lane::Builds).titled("Importing");
    job.apart(move |budget| match convert(&params, budget) {
        Ok(imported) => {
            let text = Some(imported.to_string());
            let of_queries = imported.query_file_warnings.iter().map(|it| format!("in the .q file, {it}"));
            Response {
                text,
                warnings: imported.warnings.into_iter().chain(of_queries).collect(),
                error: None,
            }
        }
        Err(refusal) => Response { text: None, warnings: Vec::new(), error: Some(refusal) },
    })
    .await
}

fn convert(
    params: &Params,
    budget: &irta_automata::Budget,
) -> std::result::Result<irta_formats::Translation, Refusal> {
    let refusal = |message: String| Refusal { message, line: None, column: None };
    let path = params.uri.as_ref().and_then(file_path);
    let text = match (&params.text, &path) {
        (Some(text), _) => text.trim_start_matches('\u{feff}').to_owned(),
        (None, Some(path)) => files::read_regular(path)
            .map_err(|cause| refusal(format!("Cannot read {}: {cause}.", path.display())))?,
        (None, None) => return Err(refusal("Only a saved file can be imported.".to_owned())),
    };
    let format = params.format.map(|name| match name {
        FormatName::Uppaal => Format::Uppaal,
        FormatName::TChecker => Format::TChecker,
    });
    let by_extension = || Format::of_extension(path.as_deref()?.extension()?.to_str()?);
    let format = format.or_else(|| Format::detect(&text)).or_else(by_extension);
    let format =
        format.ok_or_else(|| refusal("This is neither an UPPAAL nor a TChecker model.".to_owned()))?;
    let name = path.as_deref().and_then(Path::file_stem).unwrap_or_default().to_string_lossy();
    let beside = path.as_ref().map(|path| path.with_extension("q"));
    let beside =
        beside.filter(|it| format == Format::Uppaal && it.is_file() && !irta_formats::has_queries(&text));
    let read_queries = |path: PathBuf| {
        let queries =
            files::read_regular(&path).and_then(|text| QueryFile::parse(&text).map_err(|it| it.to_string()));
        queries.map_err(|cause| refusal(format!("Cannot read {}: {cause}.", path.display())))
    };
    let options =
        ImportOptions { queries: beside.map(read_queries).transpose()?, ..ImportOptions::default() };
    irta_formats::import_with(&text, format, &name, &options, budget).map_err(|error| Refusal {
        message: summary(&error),
        line: Some(error.line),
        column: Some(error.column),
    })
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
