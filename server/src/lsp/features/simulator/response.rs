//! The result of `irta/simulate`.

use irta_analysis::{Choice, ChoiceKind, Played, Simulation, TraceStep, ValueKind};
use irta_automata::EdgeRef;
use serde::Serialize;

use super::drawing::Drawing;
use super::finding::FindingJson;
use crate::lsp::features::sentence;
use crate::trace_json::StepJson;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::lsp) struct Response {
    pub(super) version: Option<i32>,
    pub(super) automaton: Option<String>,
    moves: Vec<String>,
    timeline: Vec<Entry>,
    word: String,
    written_word: String,
    state: Option<State>,
    steps: Vec<Offer>,
    delays: Vec<Offer>,
    reason: Option<String>,
    lanes: Vec<Lane>,
    ending: Option<Ending>,
    pub(super) finding: Option<FindingJson>,
}

#[derive(Serialize)]
struct Lane {
    title: String,
    start: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Ending {
    kind: &'static str,
    loop_from: Option<usize>,
}

#[derive(Serialize)]
struct Entry {
    kind: EntryKind,
    label: String,
    time: String,
    elements: Vec<String>,
    step: Option<StepJson>,
    title: String,
    chart: Option<ChartStep>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum EntryKind {
    Start,
    Delay,
    Step,
}

#[derive(Serialize)]
struct ChartStep {
    action: String,
    effects: String,
    arrivals: Vec<Arrival>,
}

#[derive(Serialize)]
struct Arrival {
    lane: usize,
    location: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Offer {
    r#move: String,
    label: String,
    detail: Option<String>,
    elements: Vec<String>,
    title: String,
    written_detail: Option<String>,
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
    /// Only where it is not the name.
    #[serde(skip_serializing_if = "Option::is_none")]
    title: Option<String>,
}

#[derive(Serialize)]
struct Variable {
    name: String,
    value: String,
    /// Of a clock or a stopwatch.
    #[serde(skip_serializing_if = "Option::is_none")]
    running: Option<bool>,
    /// Only where it is not the name.
    #[serde(skip_serializing_if = "Option::is_none")]
    title: Option<String>,
}

impl Response {
    pub(super) fn refusal(reason: &str) -> Response {
        let (word, written_word) = ("[]".to_owned(), "[]".to_owned());
        Response { word, written_word, reason: Some(reason.to_owned()), ..Response::default() }
    }

    pub(super) fn new(simulation: Simulation, drawing: &Drawing) -> Response {
        let offers = |choices: Vec<Choice>| choices.into_iter().map(|it| Offer::new(it, drawing)).collect();
        let lane = |it: irta_analysis::Lane| Lane { title: it.title, start: it.start };
        let ending = Some(simulation.ending).filter(|&it| it != irta_analysis::Ending::State);
        Response {
            moves: simulation.timeline.iter().map(|played| played.choice.code.clone()).collect(),
            state: Some(State::new(&simulation, drawing)),
            timeline: simulation.timeline.into_iter().map(|it| Entry::new(it, drawing)).collect(),
            steps: offers(simulation.steps),
            delays: offers(simulation.delays),
            word: simulation.word,
            written_word: simulation.written.word,
            reason: simulation.note.map(sentence),
            lanes: simulation.written.lanes.into_iter().map(lane).collect(),
            ending: ending.map(|it| Ending { kind: it.name(), loop_from: it.loop_from() }),
            ..Response::default()
        }
    }
}

impl Entry {
    fn new(Played { choice, time, step, written, .. }: Played, drawing: &Drawing) -> Entry {
        Entry {
            kind: match choice.kind {
                ChoiceKind::Start => EntryKind::Start,
                ChoiceKind::Delay => EntryKind::Delay,
                ChoiceKind::Step => EntryKind::Step,
            },
            elements: drawing.edges(&choice.edges),
            chart: written.map(|step| ChartStep::new(step, &choice.edges)),
            label: choice.label,
            title: choice.written.label,
            time,
            step: step.map(StepJson::from),
        }
    }
}

impl ChartStep {
    fn new(step: TraceStep, edges: &[EdgeRef]) -> ChartStep {
        let effects = step.effects();
        let arrivals = edges.iter().zip(step.moves);
        let arrivals = arrivals.map(|(edge, it)| Arrival { lane: edge.process.index(), location: it.to });
        ChartStep { action: step.action, effects, arrivals: arrivals.collect() }
    }
}

impl Offer {
    fn new(choice: Choice, drawing: &Drawing) -> Offer {
        Offer {
            elements: drawing.edges(&choice.edges),
            r#move: choice.code,
            label: choice.label,
            detail: choice.detail,
            title: choice.written.label,
            written_detail: choice.written.detail,
        }
    }
}

impl State {
    fn new(simulation: &Simulation, drawing: &Drawing) -> State {
        let written = &simulation.written.state;
        let title = |name: &String, title: &String| (name != title).then(|| title.clone());
        let locations =
            simulation.locations.iter().zip(&written.locations).map(|(place, written)| Location {
                name: place.name.clone(),
                element: drawing.location(place.location),
                title: title(&place.name, &written.name),
            });
        let variables = simulation.values.iter().zip(&written.values).map(|(variable, written)| Variable {
            name: variable.name.clone(),
            value: variable.value.clone(),
            running: (variable.kind != ValueKind::Integer)
                .then_some(variable.kind != ValueKind::StoppedStopwatch),
            title: title(&variable.name, &written.name),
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
}
