//! `irta/diagram`: an automaton as DOT, with the source of each of its elements.

use irta_analysis::{Diagram, Mark, View};
use irta_formats::Element;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use super::target::{NO_AUTOMATON, NOT_OPEN, Target};
use super::{outline, sentence};
use crate::lsp::session::Session;
use crate::lsp::source::Source;
use crate::lsp::workers::Lane;

#[derive(Deserialize)]
pub(in crate::lsp) struct Params {
    #[serde(flatten)]
    target: Target,
    view: Option<ViewName>,
    tiles: Option<bool>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
enum ViewName {
    Model,
    OneClock,
    Deterministic,
    Regions,
}

#[derive(Default, Serialize)]
pub(in crate::lsp) struct Response {
    version: Option<i32>,
    automata: Vec<Value>,
    automaton: Option<String>,
    dot: Option<String>,
    reason: Option<String>,
    note: Option<String>,
    elements: Vec<Value>,
    tiles: Vec<Tile>,
    legend: Vec<String>,
}

#[derive(Serialize)]
struct Tile {
    title: Option<String>,
    across: String,
    down: String,
    processes: Vec<TileProcess>,
}

#[derive(Serialize)]
struct TileProcess {
    name: String,
    title: String,
    elements: Vec<String>,
}

pub(in crate::lsp) async fn diagram(session: &Session, params: Params) -> Result<Response> {
    let Ok(Some(document)) = session.document(&params.target.text_document.uri).await else {
        return Ok(Response::refusal(NOT_OPEN));
    };
    let view = match params.view {
        None | Some(ViewName::Model) => View::Model,
        Some(ViewName::OneClock) => View::OneClock,
        Some(ViewName::Deterministic) => View::Deterministic,
        Some(ViewName::Regions) => View::Regions,
    };
    let job = session.job(Lane::Builds).titled("Drawing");
    job.on_version(&document, move |snapshot, source| {
        let (analysis, max_nodes) = (&snapshot.analysis, snapshot.settings.max_diagram_nodes);
        let automaton = params.target.automaton(analysis, source)?;
        let response = match &automaton {
            None => Response::refusal(NO_AUTOMATON),
            Some(automaton) if params.tiles == Some(true) => {
                match analysis.tiled_diagram(&source.path, automaton, view, max_nodes)? {
                    Ok(diagram) => Response::tiled(&diagram, source, max_nodes),
                    Err(failure) => Response::refusal(&sentence(failure)),
                }
            }
            Some(automaton) => match analysis.diagram(&source.path, automaton, view, max_nodes)? {
                Ok(diagram) => Response::new(&diagram, source),
                Err(failure) => Response::refusal(&sentence(failure)),
            },
        };
        let automata = outline::automata(analysis, source)?.into_iter();
        let automata = automata.map(|(name, range)| json!({ "name": name, "range": range })).collect();
        Ok(Response { version: source.version, automata, automaton, ..response })
    })
    .await
}

pub(super) fn draw(diagram: &Diagram) -> irta_formats::Diagram {
    irta_formats::captioned_diagram(&diagram.automaton, diagram.captions.as_ref(), &|it| classes(diagram, it))
}

fn classes(diagram: &Diagram, element: Element) -> Vec<&'static str> {
    let names = |mark: &Mark| [mark.faded.then_some("unreachable"), mark.offending.then_some("offending")];
    mark(diagram, element).into_iter().flat_map(names).flatten().collect()
}

fn mark(diagram: &Diagram, element: Element) -> Option<&Mark> {
    match element {
        Element::Location(at) => diagram.locations.get(at.process.index())?.get(at.location.index()),
        Element::Edge(at) => diagram.edges.get(at.process.index())?.get(at.index as usize),
        Element::Process(_) => None,
    }
}

impl Response {
    fn refusal(reason: &str) -> Response {
        Response { reason: Some(reason.to_owned()), ..Response::default() }
    }

    fn new(diagram: &Diagram, source: &Source) -> Response {
        let picture = draw(diagram);
        let elements = picture.elements.iter().map(|(element, classes)| {
            let range = mark(diagram, *element).and_then(|mark| mark.range).map(|range| source.range(range));
            json!({ "id": element.id(), "range": range, "classes": classes })
        });
        let (elements, note) = (elements.collect(), diagram.note.as_ref().map(sentence));
        Response { dot: Some(picture.dot), elements, note, legend: picture.legend, ..Response::default() }
    }

    fn tiled(diagram: &Diagram, source: &Source, max_nodes: usize) -> Response {
        let process = |process: irta_formats::TileProcess| TileProcess {
            name: process.name,
            title: process.title,
            elements: process.elements.into_iter().map(Element::id).collect(),
        };
        let tile = |tile: irta_formats::Tile| Tile {
            title: tile.title,
            across: tile.across,
            down: tile.down,
            processes: tile.processes.into_iter().map(process).collect(),
        };
        let tiles =
            irta_formats::tiles(&diagram.automaton, diagram.captions.as_ref(), &|it| classes(diagram, it));
        let whole = Response::new(diagram, source);
        let dot = whole.dot.filter(|_| diagram.fits_whole(max_nodes));
        Response { dot, tiles: tiles.into_iter().map(tile).collect(), ..whole }
    }
}
