//! `irta/simulate`: replays moves, and describes where they lead.

mod drawing;
mod finding;
mod response;
mod save;

use drawing::Drawing;
use finding::FindingJson;
use irta_analysis::{Cancellable, Playback, Script, Sequel};
use response::Response;
pub(in crate::lsp) use save::save_run;
use serde::Deserialize;
use tower_lsp::jsonrpc::Result;

use super::sentence;
use super::target::{NO_AUTOMATON, NOT_OPEN, Target};
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::source::Source;
use crate::lsp::workers::Lane;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::lsp) struct Params {
    #[serde(flatten)]
    target: Target,
    moves: Option<Vec<String>>,
    witness: Option<String>,
    witness_moves: Option<Vec<String>>,
    delay: Option<String>,
    walk: Option<Walk>,
    brief: Option<bool>,
}

#[derive(Clone, Copy, Deserialize)]
struct Walk {
    seed: u64,
    steps: usize,
}

impl Params {
    fn script(&self) -> Script {
        match (self.witness.clone(), self.witness_moves.clone()) {
            (Some(witness), Some(moves)) => Script::Reopened { witness, moves },
            (Some(witness), None) => Script::Witness(witness),
            (None, _) => Script::Moves(self.moves.clone().unwrap_or_default()),
        }
    }

    fn playback(&self) -> Playback {
        let walk = self.walk.map(|Walk { seed, steps }| Sequel::Walk { seed, steps });
        let is_brief = self.brief == Some(true);
        Playback { sequel: self.delay.clone().map(Sequel::Delay).or(walk), is_brief }
    }
}

pub(in crate::lsp) async fn simulate(session: &Session, params: Params) -> Result<Response> {
    let Ok(Some(document)) = session.document(&params.target.text_document.uri).await else {
        return Ok(Response::refusal(NOT_OPEN));
    };
    let job = session.job(Lane::Facts).titled("Simulating");
    job.on_version(&document, move |snapshot, source| {
        let automaton = params.target.automaton(&snapshot.analysis, source)?;
        let mut response = match &automaton {
            Some(automaton) => play(snapshot, source, automaton, &params)?,
            None => Response::refusal(NO_AUTOMATON),
        };
        (response.version, response.automaton) = (source.version, automaton);
        Ok(response)
    })
    .await
}

fn play(snapshot: &Snapshot, source: &Source, automaton: &str, params: &Params) -> Cancellable<Response> {
    let (analysis, path, playback) = (&snapshot.analysis, &source.path, params.playback());
    let (mut response, finding, drawing) =
        match analysis.simulate_with(path, automaton, &params.script(), &playback)? {
            Ok(mut simulation) => {
                let (finding, drawing) =
                    (simulation.finding.take(), Drawing::of(snapshot, source, automaton)?);
                (Response::new(simulation, &drawing), finding, drawing)
            }
            Err(failure) => {
                let finding =
                    params.witness.as_ref().map(|it| analysis.unplayed_finding(path, automaton, it));
                (Response::refusal(&sentence(failure)), finding.transpose()?.flatten(), Drawing::default())
            }
        };
    response.finding = finding.map(|it| FindingJson::new(it, snapshot, &drawing)).transpose()?;
    Ok(response)
}
