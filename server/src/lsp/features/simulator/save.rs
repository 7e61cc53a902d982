//! `irta/saveRun`: a run as assertions that hold, and as a log.

use irta_analysis::{Cancellable, Proposal, Script};
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::TextEdit;

use crate::lsp::features::sentence;
use crate::lsp::features::target::{NO_AUTOMATON, NOT_OPEN, Target};
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::source::Source;
use crate::lsp::workers::Lane;

#[derive(Deserialize)]
pub(in crate::lsp) struct Params {
    #[serde(flatten)]
    target: Target,
    moves: Vec<String>,
    #[serde(rename = "as")]
    form: Form,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Form {
    Assertion,
    Log,
}

#[derive(Default, Serialize)]
pub(in crate::lsp) struct Response {
    version: Option<i32>,
    assertions: Vec<Assertion>,
    log: Option<String>,
    reason: Option<String>,
}

#[derive(Serialize)]
struct Assertion {
    text: String,
    meaning: String,
    edits: Vec<TextEdit>,
}

pub(in crate::lsp) async fn save_run(session: &Session, params: Params) -> Result<Response> {
    let Ok(Some(document)) = session.document(&params.target.text_document.uri).await else {
        return Ok(Response::refusal(NOT_OPEN.to_owned()));
    };
    let job = session.job(Lane::Facts).titled("Saving a run");
    job.on_version(&document, move |snapshot, source| {
        let response = match params.target.automaton(&snapshot.analysis, source)? {
            Some(automaton) => save(snapshot, source, &automaton, &params)?,
            None => Response::refusal(NO_AUTOMATON.to_owned()),
        };
        Ok(Response { version: source.version, ..response })
    })
    .await
}

fn save(snapshot: &Snapshot, source: &Source, automaton: &str, params: &Params) -> Cancellable<Response> {
    let (analysis, script) = (&snapshot.analysis, Script::Moves(params.moves.clone()));
    let simulation = match analysis.simulate(&source.path, automaton, &script)? {
        Ok(simulation) if simulation.timeline.len() == params.moves.len() => simulation,
        Ok(cut) => {
            return Ok(Response::refusal(sentence(cut.note.as_deref().unwrap_or("a move is not possible"))));
        }
        Err(failure) => return Ok(Response::refusal(sentence(failure))),
    };
    let assertion = |Proposal { text, meaning, edit }| Assertion {
        text,
        meaning: sentence(meaning),
        edits: source.edits(vec![edit]),
    };
    Ok(match params.form {
        Form::Log => Response {
            log: Some(irta_formats::write_log(&simulation.run, &simulation.actions)),
            ..Response::default()
        },
        Form::Assertion => match analysis.assertions_for(&source.path, automaton, &simulation)? {
            Ok(all) => {
                Response { assertions: all.into_iter().map(assertion).collect(), ..Response::default() }
            }
            Err(failure) => Response::refusal(sentence(failure)),
        },
    })
}

impl Response {
    fn refusal(reason: String) -> Response {
        Response { reason: Some(reason), ..Response::default() }
    }
}
