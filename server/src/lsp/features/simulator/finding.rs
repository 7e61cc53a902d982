//! What a witness shows, in the result of `irta/simulate`.

use irta_analysis::{Cancellable, Finding, Marks, Specification, Tone};
use serde::Serialize;
use tower_lsp::lsp_types::Location;

use super::drawing::Drawing;
use crate::lsp::features::sentence;
use crate::lsp::snapshot::Snapshot;

#[derive(Serialize)]
pub(super) struct FindingJson {
    tone: ToneName,
    verdict: String,
    title: Option<String>,
    source: Option<Location>,
    message: String,
    marks: Option<MarksJson>,
    specification: Option<SpecificationJson>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum ToneName {
    Failure,
    Witness,
    Measure,
    Outdated,
}

#[derive(Serialize)]
struct MarksJson {
    position: usize,
    remark: String,
    trigger: Option<Trigger>,
    lanes: Vec<usize>,
    variables: Vec<String>,
    elements: Vec<String>,
}

#[derive(Serialize)]
struct Trigger {
    position: usize,
    remark: String,
}

#[derive(Serialize)]
struct SpecificationJson {
    title: String,
    complete: bool,
    moments: Vec<SpecificationMoment>,
}

#[derive(Serialize)]
struct SpecificationMoment {
    position: usize,
    locations: Vec<String>,
}

impl FindingJson {
    pub(super) fn new(finding: Finding, snapshot: &Snapshot, drawing: &Drawing) -> Cancellable<FindingJson> {
        Ok(FindingJson {
            tone: match finding.tone {
                Tone::Failure => ToneName::Failure,
                Tone::Witness => ToneName::Witness,
                Tone::Measure => ToneName::Measure,
                Tone::Outdated => ToneName::Outdated,
            },
            verdict: finding.verdict,
            title: finding.title,
            source: finding.source.map(|it| snapshot.location(&it.path, it.range)).transpose()?.flatten(),
            message: sentence(finding.message),
            marks: finding.marks.map(|marks| MarksJson::new(marks, drawing)),
            specification: finding.specification.map(SpecificationJson::from),
        })
    }
}

impl MarksJson {
    fn new(marks: Marks, drawing: &Drawing) -> MarksJson {
        let locations = marks.locations.iter().filter_map(|&at| drawing.location(at));
        MarksJson {
            position: marks.position,
            remark: marks.remark,
            trigger: marks.trigger.map(|(position, remark)| Trigger { position, remark }),
            lanes: marks.locations.iter().map(|at| at.process.index()).collect(),
            variables: marks.variables,
            elements: locations.chain(drawing.edges(&marks.edges)).collect(),
        }
    }
}

impl From<Specification> for SpecificationJson {
    fn from(Specification { title, locations, is_complete }: Specification) -> SpecificationJson {
        let moments =
            locations.into_iter().map(|(position, locations)| SpecificationMoment { position, locations });
        SpecificationJson { title, complete: is_complete, moments: moments.collect() }
    }
}
