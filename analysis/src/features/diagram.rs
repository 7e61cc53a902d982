//! What to draw for each view of an automaton.

use std::path::Path;
use std::sync::Arc;

use irta_automata::{Automaton, EdgeRef, FaultPlace, Finding, Form, LocationRef, RewriteOptions, System};

use irta_program::Captions;

use super::captions::captions;
use super::diagram_size::SizeLimit;
use super::written::titled;
use crate::features::models::written_out;
use crate::inputs::db::{Db, File};
use crate::inputs::items::{Definition, automata};
use crate::inputs::search::{Effort, search};
use crate::lowering::operations::subject;
use crate::lowering::{Operation, SourceMap, has_errors, source_map};
use crate::{Analysis, Cancellable, Failure, TextRange, facts};

/// Which automaton a [`Diagram`] shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// The automaton itself.
    Model,
    /// Its one-clock form.
    OneClock,
    /// Its deterministic form.
    Deterministic,
    /// Its reachable region graph.
    Regions,
}

/// An automaton to draw, and how its parts relate to the text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagram {
    /// The automaton of the [`View`].
    pub automaton: Arc<Automaton>,
    /// By process, then location.
    pub locations: Vec<Vec<Mark>>,
    /// By process, then edge.
    pub edges: Vec<Vec<Mark>>,
    /// Something to say beside the picture, such as that a broken part is left out.
    pub note: Option<String>,
    /// Labels from the text. A derived view has none.
    #[doc(hidden)]
    pub captions: Option<Captions>,
}

/// What a [`Diagram`] knows about one location or edge.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mark {
    /// The text that the part stands for, if that is in the file that was asked about.
    pub range: Option<TextRange>,
    /// It is never reached, or never fires.
    pub faded: bool,
    /// It breaks the integer-reset promise or leaves a range.
    pub offending: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Picture,
    Ids,
}

impl Analysis {
    /// Fails with a message for the panel where there is no diagram, or one of more than `max_nodes`.
    pub fn diagram(
        &self,
        path: &Path,
        automaton: &str,
        view: View,
        max_nodes: usize,
    ) -> Cancellable<Result<Diagram, Failure>> {
        self.diagram_within(path, automaton, view, SizeLimit::Whole(max_nodes), Purpose::Picture)
    }

    /// Like [`Analysis::diagram`], for drawing each process apart: `max_nodes` limits a process.
    #[doc(hidden)]
    pub fn tiled_diagram(
        &self,
        path: &Path,
        automaton: &str,
        view: View,
        max_nodes: usize,
    ) -> Cancellable<Result<Diagram, Failure>> {
        self.diagram_within(path, automaton, view, SizeLimit::EachProcess(max_nodes), Purpose::Picture)
    }

    /// The model view of [`Analysis::tiled_diagram`], for naming its parts. It searches for marks only if
    /// they decide which edges share an arrow.
    #[doc(hidden)]
    pub fn diagram_for_ids(
        &self,
        path: &Path,
        automaton: &str,
        max_nodes: usize,
    ) -> Cancellable<Result<Diagram, Failure>> {
        self.diagram_within(path, automaton, View::Model, SizeLimit::EachProcess(max_nodes), Purpose::Ids)
    }

    fn diagram_within(
        &self,
        path: &Path,
        automaton: &str,
        view: View,
        limit: SizeLimit,
        purpose: Purpose,
    ) -> Cancellable<Result<Diagram, Failure>> {
        self.try_with_file(path, |db, file| {
            if let Some(&template) = automata(db, file).get(automaton)
                && template.is_template(db)
                && view == View::Model
            {
                let note = Some("its parameters have no values, so it is drawn as it is written".to_owned());
                return Ok(Diagram {
                    note,
                    ..of_model(db, file, &Operation::Named(template), limit, purpose)?
                });
            }
            let operation = subject(db, file, automaton)?;
            let mut diagram = match view {
                View::Model => of_model(db, file, &operation, limit, purpose),
                View::OneClock => derived(db, file, &operation, Some(Form::OneClock), limit),
                View::Deterministic => derived(db, file, &operation, Some(Form::Deterministic), limit),
                View::Regions => derived(db, file, &operation, None, limit),
            }?;
            if operation.has_errors(db) {
                diagram.note = Some("the automaton has an error, and the broken part is left out".to_owned());
            }
            Ok(diagram)
        })
    }

    /// The [`Diagram::captions`] of the automaton's model, without the rest of a diagram.
    #[doc(hidden)]
    pub fn captions(&self, path: &Path, automaton: &str) -> Cancellable<Result<Option<Captions>, Failure>> {
        self.try_with_file(path, |db, file| {
            let operation = subject(db, file, automaton)?;
            let Some(owner) = operation.automaton(db) else { return Ok(None) };
            Ok(captions(db, owner, &written_out(db, &operation, Effort::Glance)?.0, &|_| false))
        })
    }
}

impl Diagram {
    /// Whether [`Analysis::diagram`] would give it too.
    #[doc(hidden)]
    pub fn fits_whole(&self, max_nodes: usize) -> bool {
        SizeLimit::Whole(max_nodes).check(&self.automaton, self.captions.as_ref()).is_ok()
    }

    fn unmarked(
        automaton: Arc<Automaton>,
        captions: Option<Captions>,
        limit: SizeLimit,
    ) -> Result<Diagram, Failure> {
        limit.check(&automaton, captions.as_ref())?;
        let processes = || automaton.processes.iter();
        let locations = processes().map(|process| vec![Mark::default(); process.locations.len()]).collect();
        let edges = processes().map(|process| vec![Mark::default(); process.edges.len()]).collect();
        Ok(Diagram { automaton, locations, edges, note: None, captions })
    }

    fn has_shared_arrows(&self) -> bool {
        let processes = self.captions.iter().flat_map(|captions| &captions.processes);
        processes.flat_map(|process| &process.arrows).any(|arrow| arrow.edges > 1)
    }

    fn differs_from_previous(&self, at: EdgeRef) -> bool {
        matches!(&self.edges[at.process.index()][..=at.index as usize], [.., previous, own] if previous != own)
    }

    /// The copies of a written edge share an arrow, which is faded only if all of them are.
    fn join_marks(&mut self) {
        let processes = self.captions.iter().flat_map(|captions| &captions.processes);
        for (process, marks) in processes.zip(&mut self.edges) {
            let mut rest = marks.as_mut_slice();
            for copies in process.arrows.iter().map_while(|arrow| rest.split_off_mut(..arrow.edges)) {
                let (faded, offending) =
                    (copies.iter().all(|it| it.faded), copies.iter().any(|it| it.offending));
                copies.iter_mut().for_each(|mark| (mark.faded, mark.offending) = (faded, offending));
            }
        }
    }

    fn location(&mut self, at: LocationRef) -> &mut Mark {
        &mut self.locations[at.process.index()][at.location.index()]
    }

    fn edge(&mut self, at: EdgeRef) -> &mut Mark {
        &mut self.edges[at.process.index()][at.index as usize]
    }
}

fn of_model<'db>(
    db: &'db Db,
    file: File,
    operation: &Operation<'db>,
    limit: SizeLimit,
    purpose: Purpose,
) -> Result<Diagram, Failure> {
    let (model, owner) = written_out(db, operation, Effort::Glance).map_err(too_large)?;
    let written = owner.and_then(|owner| captions(db, owner, &model, &|_| false));
    let mut diagram = Diagram::unmarked(model.automaton.clone(), written, limit)?;
    let Some(owner) = owner else {
        diagram.note = Some("an operation is drawn as its one-clock form".to_owned());
        return Ok(diagram);
    };
    if owner.file(db) == file {
        let map = source_map(db, owner);
        model
            .locations()
            .for_each(|(at, _)| diagram.location(at).range = Some(location_range(&model, map, at)));
        model.edges().for_each(|(at, _)| diagram.edge(at).range = Some(map.edge(at).whole));
    }
    // In `on a, b`, one action may be dead alone. Copies that `for` or a template makes are too many to part.
    let can_split = titled(db, owner).is_flat() && diagram.has_shared_arrows();
    if !has_errors(db, owner) && (purpose == Purpose::Picture || can_split) {
        mark_findings(db, owner, &mut diagram);
        if can_split {
            diagram.captions = captions(db, owner, &model, &|at| diagram.differs_from_previous(at));
        }
        diagram.join_marks();
    }
    Ok(diagram)
}

/// The picture follows every edit, so it does not wait for a large search.
fn mark_findings<'db>(db: &'db Db, definition: Definition<'db>, diagram: &mut Diagram) {
    let Some(model) = facts::model(db, definition) else { return };
    let promise = facts::quick_promise(db, definition);
    for edge in promise.iter().flat_map(|promise| &promise.edges) {
        diagram.edge(edge.edge).offending = matches!(edge.finding, Finding::Breaks(_) | Finding::Beyond);
    }
    let system = System::of_model(model.clone(), promise);
    let Ok(survey) = search(db, Effort::Glance, "Exploring", &model.name, |budget| system.survey(budget))
    else {
        return;
    };
    if survey.cut_off().is_some() {
        diagram.note = Some("the state space is large, so unreachable parts are not faded".to_owned());
    }
    let faults: Vec<FaultPlace> = survey.lazy_faults().map(|(fault, _)| fault.place).collect();
    for &place in &faults {
        match place {
            FaultPlace::Guard(edge) | FaultPlace::Update(edge, _) => diagram.edge(edge).offending = true,
            FaultPlace::Invariant(location) => diagram.location(location).offending = true,
        }
    }
    if faults.is_empty() {
        model
            .locations()
            .for_each(|(at, _)| diagram.location(at).faded = survey.is_reachable(at) == Ok(false));
        model.edges().for_each(|(at, _)| diagram.edge(at).faded = survey.can_fire(at) == Ok(false));
    }
}

/// A rewritten form, or without one the region graph.
fn derived<'db>(
    db: &'db Db,
    file: File,
    operation: &Operation<'db>,
    form: Option<Form>,
    limit: SizeLimit,
) -> Result<Diagram, Failure> {
    let (system, name) = (facts::spelled_system(db, operation)?, operation.title(db));
    facts::integer_reset(db, operation)
        .map_err(|failure| failure.because("this view needs integer resets"))?;
    let rewritten = search(db, Effort::Glance, "Drawing", &name, |budget| match form {
        Some(form) => system.rewrite(form, &RewriteOptions::default(), budget),
        None => system.region_graph(budget),
    });
    let rewritten = rewritten.map_err(|reason| too_large(reason.into()))?;
    let mut diagram = Diagram::unmarked(Arc::new(Automaton { name, ..rewritten.automaton }), None, limit)?;
    if let Some(owner) = operation.automaton(db).filter(|owner| owner.file(db) == file)
        && let Some(model) = facts::model(db, owner)
    {
        let map = source_map(db, owner);
        for (mark, origins) in diagram.locations.iter_mut().flatten().zip(&rewritten.origins) {
            mark.range = origins.first().map(|&at| location_range(model, map, at));
        }
    }
    Ok(diagram)
}

fn too_large(failure: Failure) -> Failure {
    match failure {
        Failure::OutOfBudget(reason) => {
            Failure::OutOfBudget(format!("the graph is too large to draw: {reason}"))
        }
        other => other,
    }
}

/// The declaration, or only the name where several locations share one.
fn location_range(model: &Automaton, map: SourceMap, at: LocationRef) -> TextRange {
    let (source, index) = (map.location(at), at.location.index());
    let count = model.processes[at.process.index()].locations.len();
    let shares = |other: usize| {
        other < count
            && map.location(LocationRef::new(at.process.index(), other)).declaration == source.declaration
    };
    if index.checked_sub(1).is_some_and(shares) || shares(index + 1) {
        source.name
    } else {
        source.declaration
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{FIGURE, Fixture, main_path};

    fn draw(text: &str, view: View, max_nodes: usize) -> Result<Diagram, Failure> {
        Fixture::new(text).analysis().diagram(main_path(), "A", view, max_nodes).unwrap()
    }

    #[test]
    fn the_model_has_ranges_and_marks() {
        let text = "automaton A { clock x initial location S location T, Lost S -> T on a reset x T -> Lost on b when x < 0 }";
        let diagram = draw(text, View::Model, 10).unwrap();
        let show = |mark: &Mark| (&text[mark.range.unwrap()], mark.faded, mark.offending);
        let locations: Vec<_> = diagram.locations[0].iter().map(show).collect();
        assert_eq!(
            locations,
            [("initial location S", false, false), ("T", false, false), ("Lost", true, false)]
        );
        let edges: Vec<_> = diagram.edges[0].iter().map(show).collect();
        assert_eq!(edges, [("S -> T on a reset x", false, true), ("T -> Lost on b when x < 0", true, false)]);
    }

    #[test]
    fn ids_need_marks_only_where_those_split_an_arrow() {
        let faded = |actions: &str| -> Vec<bool> {
            let text = format!("automaton A {{ initial location S location Lost Lost -> S on {actions} }}");
            let diagram =
                Fixture::new(&text).analysis().diagram_for_ids(main_path(), "A", 10).unwrap().unwrap();
            diagram.edges[0].iter().map(|mark| mark.faded).collect()
        };
        assert_eq!((faded("a"), faded("a, b")), (vec![false], vec![true, true]));
    }

    #[test]
    fn a_plain_model_reads_as_written_and_a_dead_action_gets_its_own_arrow() {
        let text = "const N = 2 timed automaton A { clock x
            process P { initial location S invariant x <= N + 1  S -> S on a, b, c when N <= x < 2 * N }
            process Q { initial location S location Lost  Lost -> S on c }
            sync c: P.c, Q.c }";
        let diagram = draw(text, View::Model, 10).unwrap();
        let process = &diagram.captions.as_ref().unwrap().processes[0];
        assert_eq!(process.locations, [["x <= N + 1"]]);
        let labels = Vec::from_iter(process.arrows.iter().map(|arrow| &*arrow.label));
        assert_eq!(labels, ["a, b\nwhen N <= x < 2 * N", "c\nwhen N <= x < 2 * N"]);
        assert_eq!(Vec::from_iter(diagram.edges[0].iter().map(|mark| mark.faded)), [false, false, true]);
    }

    #[test]
    fn derived_views_lead_back_to_the_source() {
        for view in [View::OneClock, View::Deterministic, View::Regions] {
            let diagram = draw(FIGURE, view, 50).unwrap();
            assert!(diagram.automaton.clocks.len() <= 1);
            assert!(diagram.locations[0].iter().all(|mark| FIGURE[mark.range.unwrap()].contains("location")));
        }
        assert_eq!(draw(FIGURE, View::Regions, 50).unwrap().locations[0].len(), 7 + 4);
    }

    #[test]
    fn what_cannot_be_drawn_says_why() {
        assert!(draw(FIGURE, View::Regions, 5).unwrap_err().to_string().contains("too large to read"));
        let timed = draw(&format!("timed {FIGURE}"), View::Deterministic, 50);
        assert!(timed.unwrap_err().to_string().contains("declared `timed`"));
    }
}
