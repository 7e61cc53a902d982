//! `irta/simulate`: replays moves, and describes where they lead.

use irta_analysis::{Cancellable, Choice, ChoiceKind, Played, Script, Simulation, ValueKind};
use irta_formats::Element;
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::Result;

use super::target::{NO_AUTOMATON, NOT_OPEN, Target};
use super::{diagram, sentence};
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::source::Source;
use crate::lsp::workers::Lane;
use crate::trace_json::StepJson;

/// The start of the move that lets time pass.
const DELAY: &str = "delay ";

#[derive(Deserialize)]
pub(in crate::lsp) struct Params {
    #[serde(flatten)]
    target: Target,
    moves: Option<Vec<String>>,
    witness: Option<String>,
    delay: Option<String>,
}

#[derive(Default, Serialize)]
pub(in crate::lsp) struct Response {
    version: Option<i32>,
    automaton: Option<String>,
    moves: Vec<String>,
    timeline: Vec<Entry>,
    word: String,
    state: Option<State>,
    steps: Vec<Offer>,
    delays: Vec<Offer>,
    reason: Option<String>,
}

#[derive(Serialize)]
struct Entry {
    kind: &'static str,
    label: String,
    time: String,
    elements: Vec<String>,
    step: Option<StepJson>,
}

#[derive(Serialize)]
struct Offer {
    r#move: String,
    label: String,
    detail: Option<String>,
    elements: Vec<String>,
}

#[derive(Serialize)]
struct State {
    time: String,
    accepting: bool,
    locations: Vec<Location>,
    clocks: Vec<Variable>,
    integers: Vec<Variable>,
}

#[derive(Serialize)]
struct Location {
    name: String,
    element: Option<String>,
}

#[derive(Serialize)]
struct Variable {
    name: String,
    value: String,
    /// Of a clock or a stopwatch.
    #[serde(skip_serializing_if = "Option::is_none")]
    running: Option<bool>,
}

pub(in crate::lsp) async fn simulate(session: &Session, params: Params) -> Result<Response> {
    let Ok(Some(document)) = session.document(&params.target.text_document.uri).await else {
        return Ok(Response::refusal(NOT_OPEN));
    };
    let job = session.job(Lane::Facts).titled("Simulating");
    job.on_version(&document, move |snapshot, source| {
        let automaton = params.target.automaton(&snapshot.analysis, source)?;
        let response = match &automaton {
            Some(automaton) => play(snapshot, source, automaton, &params)?,
            None => Response::refusal(NO_AUTOMATON),
        };
        Ok(Response { version: source.version, automaton, ..response })
    })
    .await
}

fn play(snapshot: &Snapshot, source: &Source, automaton: &str, params: &Params) -> Cancellable<Response> {
    let run = |script| snapshot.analysis.simulate(&source.path, automaton, &script);
    let with_delay = |mut moves: Vec<String>| {
        moves.extend(params.delay.as_ref().map(|delay| format!("{DELAY}{}", delay.trim())));
        Script::Moves(moves)
    };
    let simulation = match params.witness.clone() {
        None => run(with_delay(params.moves.clone().unwrap_or_default()))?,
        Some(witness) => match run(Script::Witness(witness))? {
            Ok(replayed) if params.delay.is_some() => run(with_delay(moves(&replayed)))?,
            replayed => replayed,
        },
    };
    let simulation = match simulation {
        Ok(simulation) => simulation,
        Err(failure) => return Ok(Response::refusal(&sentence(failure))),
    };
    // Several edges can share one arrow, so their ids come from the picture.
    let model =
        snapshot.analysis.diagram_for_ids(&source.path, automaton, snapshot.settings.max_diagram_nodes)?;
    Ok(Response::new(simulation, model.ok().as_ref().map(diagram::draw)))
}

fn moves(simulation: &Simulation) -> Vec<String> {
    simulation.timeline.iter().map(|played| played.choice.code.clone()).collect()
}

impl Response {
    fn refusal(reason: &str) -> Response {
        Response { word: "[]".to_owned(), reason: Some(reason.to_owned()), ..Response::default() }
    }

    fn new(simulation: Simulation, picture: Option<irta_formats::Diagram>) -> Response {
        let elements = |choice: &Choice| -> Vec<String> {
            picture
                .iter()
                .flat_map(|picture| choice.edges.iter().map(|&edge| picture.drawn_as(edge).id()))
                .collect()
        };
        let offer = |choice: Choice| Offer {
            elements: elements(&choice),
            r#move: choice.code,
            label: choice.label,
            detail: choice.detail,
        };
        let entry = |played: Played| Entry {
            kind: match played.choice.kind {
                ChoiceKind::Start => "start",
                ChoiceKind::Delay => "delay",
                ChoiceKind::Step => "step",
            },
            elements: elements(&played.choice),
            label: played.choice.label,
            time: played.time,
            step: played.step.map(StepJson::from),
        };
        Response {
            moves: moves(&simulation),
            state: Some(state(&simulation, picture.is_some())),
            timeline: simulation.timeline.into_iter().map(entry).collect(),
            steps: simulation.steps.into_iter().map(offer).collect(),
            delays: simulation.delays.into_iter().map(offer).collect(),
            word: simulation.word,
            reason: simulation.note.map(sentence),
            ..Response::default()
        }
    }
}

fn state(simulation: &Simulation, is_drawn: bool) -> State {
    let locations = simulation.locations.iter().map(|place| Location {
        name: place.name.clone(),
        element: is_drawn.then(|| Element::Location(place.location).id()),
    });
    let variables = simulation.values.iter().map(|variable| Variable {
        name: variable.name.clone(),
        value: variable.value.clone(),
        running: (variable.kind != ValueKind::Integer)
            .then_some(variable.kind != ValueKind::StoppedStopwatch),
    });
    let (clocks, integers) = variables.partition(|variable| variable.running.is_some());
    State {
        time: simulation.now.clone(),
        accepting: simulation.accepting,
        locations: locations.collect(),
        clocks,
        integers,
    }
}
