//! What a witness shows, and where in its run.
//!
//! No verdict is asked for. A witness is believed while the model that it was found in is unchanged. After an
//! edit, only what the played run proves by itself is still claimed.

mod conditions;
mod courses;
mod flaws;
mod specification;
#[cfg(test)]
mod tests;
mod words;

use irta_automata::{Budget, CourseEnding, EdgeRef, Involved, LocationRef, State};

use super::player::Player;
use super::verdict::{Finding, Marks, Specification, Tone};
use crate::facts::provenance::{Flaw, Shows, claim_fingerprint, fingerprint};
use crate::facts::witness::Evidence;
use crate::features::written::one_line;
use crate::inputs::db::{Db, File};
use crate::inputs::items::{Assertion, assertions};
use crate::lowering::{Claim, Operation, Property, claim};
use crate::results::prose::{abridged, listed, shortened};
use crate::{Code, FileRange, facts};

const MAX_TITLE_CHARS: usize = 400;
const MAX_VALUE_CHARS: usize = 40;

/// What a run was seen to show.
struct Shown {
    message: String,
    marks: Marks,
    specification: Option<Specification>,
    /// Of a flaw: its code, and the text that is to blame.
    culprit: Option<(Code, String, FileRange)>,
}

impl Shown {
    fn new(message: String, marks: Marks) -> Shown {
        Shown { message, marks, specification: None, culprit: None }
    }
}

/// A witness, and what it is about in today's text.
pub(super) struct Case<'a, 'db> {
    db: &'db Db,
    subject: &'a Operation<'db>,
    evidence: &'a Evidence,
    shows: &'a Shows,
    assertion: Option<Assertion<'db>>,
    claim: Option<&'db Claim<'db>>,
    has_errors: bool,
    pub(super) is_unchanged: bool,
}

/// A case, and its run as it was played.
struct Hearing<'a, 'db> {
    case: &'a Case<'a, 'db>,
    player: &'a Player<'a>,
    budget: &'a Budget<'a>,
}

impl<'a, 'db> Case<'a, 'db> {
    pub(super) fn open(
        db: &'db Db,
        file: File,
        subject: &'a Operation<'db>,
        evidence: &'a Evidence,
    ) -> Option<Self> {
        let provenance = evidence.provenance.as_ref()?;
        let assertion =
            assertions(db, file).iter().copied().find(|it| it.identity(db) == provenance.assertion);
        let claim = assertion.and_then(|it| claim(db, it).as_ref());
        let claim = claim.filter(|it| it.sides().any(|side| side.title(db) == subject.title(db)));
        let has_errors =
            claim.into_iter().flat_map(Claim::sides).chain([subject]).any(|it| it.has_errors(db));
        let today = match (&provenance.shows, subject) {
            (Shows::Flaw(_), Operation::Named(definition)) => Some(fingerprint(db, *definition)),
            _ => claim.map(|it| claim_fingerprint(db, it)),
        };
        let is_unchanged = !has_errors && today == Some(provenance.fingerprint);
        Some(Case {
            db,
            subject,
            evidence,
            shows: &provenance.shows,
            assertion,
            claim,
            has_errors,
            is_unchanged,
        })
    }

    /// `is_whole` if every move was possible.
    pub(super) fn judge(&self, player: &Player, is_whole: bool, budget: &Budget) -> Finding {
        let hearing = Hearing { case: self, player, budget };
        match (!self.has_errors).then(|| hearing.shown(is_whole)).flatten() {
            Some(Shown { message, marks, specification, culprit }) => {
                let ending = match player.ending {
                    CourseEnding::State | CourseEnding::Deadlock | CourseEnding::Timelock
                        if self.is_about_locks() =>
                    {
                        None
                    }
                    _ if !self.is_unchanged => Some(CourseEnding::State),
                    ending => Some(ending),
                };
                let finding = Finding { marks: Some(marks), specification, ending, ..self.upheld(message) };
                let Some((code, title, source)) = culprit else { return finding };
                Finding {
                    verdict: code.name().to_owned(),
                    title: Some(title),
                    source: Some(source),
                    ..finding
                }
            }
            None if self.is_unchanged && is_whole => self.upheld("this is the run that was found".to_owned()),
            None if self.is_unchanged || is_whole => self.unplayed(),
            None => self.outdated("the model has changed, and no longer has this run"),
        }
    }

    pub(super) fn unplayed(&self) -> Finding {
        match self.is_unchanged {
            true if self.evidence.to_acceptance => {
                let word = self.evidence.run.word();
                let word = if word.steps.is_empty() { "the empty word".to_owned() } else { abridged(&word) };
                self.upheld(format!("{word} shows it, but cannot be played here"))
            }
            true => self.upheld(format!(
                "a run that lasts until time {} shows it, but cannot be played here",
                self.evidence.run.end
            )),
            false => self.outdated("the model has changed, and this run is not known to show that any more"),
        }
    }

    /// Then the played run itself says how it ends.
    fn is_about_locks(&self) -> bool {
        matches!(self.evidence.ending, CourseEnding::Deadlock | CourseEnding::Timelock)
    }

    fn upheld(&self, message: String) -> Finding {
        let (tone, verdict) = match self.shows {
            Shows::Failure(_) => (Tone::Failure, "Fails"),
            Shows::Truth => (Tone::Witness, "Holds"),
            Shows::Figure(figure) => (Tone::Measure, figure.as_str()),
            Shows::ConditionFault | Shows::Flaw(Flaw::OutOfRange) => (Tone::Failure, Code::OutOfRange.name()),
            Shows::Flaw(Flaw::BrokenPromise) => (Tone::Failure, Code::NonIntegerReset.name()),
            Shows::Flaw(Flaw::Timelock) => (Tone::Failure, Code::Timelock.name()),
        };
        let db = self.db;
        let title = self.assertion.map(|it| {
            let root = it.fragment(db).root();
            shortened(&one_line(&root, root.text_range()), MAX_TITLE_CHARS)
        });
        let source =
            self.assertion.map(|it| FileRange { path: it.file(db).path(db).clone(), range: it.range(db) });
        let verdict = verdict.to_owned();
        Finding { tone, verdict, title, source, message, marks: None, specification: None, ending: None }
    }

    fn outdated(&self, change: &str) -> Finding {
        let message = match self.shows {
            _ if self.has_errors => "the model has an error",
            Shows::Flaw(_) => change,
            _ if self.assertion.is_none() => {
                "the assertion that this run belongs to has been changed or removed"
            }
            _ if self.claim.is_none() => "the assertion has an error",
            _ => change,
        };
        let before = self.upheld(message.to_owned());
        let code = matches!(self.shows, Shows::Flaw(_)).then_some(before.verdict);
        Finding {
            tone: Tone::Outdated,
            verdict: "Outdated".to_owned(),
            title: before.title.or(code),
            ..before
        }
    }
}

impl Hearing<'_, '_> {
    fn shown(&self, is_whole: bool) -> Option<Shown> {
        let Case { shows, claim, is_unchanged, .. } = *self.case;
        if let Shows::Flaw(flaw) = shows {
            return self.flaw(*flaw);
        }
        let (claim, fails) = (claim?, matches!(shows, Shows::Failure(_)));
        // One finite run does not prove these, so they rest on the search.
        let is_believed = is_unchanged && is_whole;
        match &claim.property {
            Property::Reaches(it) | Property::Avoids(it) if *shows == Shows::ConditionFault => {
                self.condition_fault(it)
            }
            Property::Reaches(condition) | Property::Avoids(condition) => self.meeting(condition),
            Property::Liveness(liveness, model) => is_believed.then(|| self.liveness(liveness, model))?,
            Property::Measure(measure, model) => is_believed.then(|| self.measure(measure, model))?,
            Property::Deterministic => is_believed.then(|| self.clash())?,
            Property::Accepts(word) if fails => self.rejection(word),
            // Like its lens, this pass needs a model in which no run goes out of range.
            Property::Rejects(word) if !fails => (is_unchanged
                || facts::sound(self.case.db, self.case.subject).is_ok())
            .then(|| self.rejection(word))?,
            Property::Accepts(word) | Property::Rejects(word) => self.acceptance(word),
            Property::Empty => self.acceptance(&self.player.run),
            Property::Universal => self.rejection_within_alphabet(),
            Property::Refines(right) => self.excess(right),
            Property::Equals(right) if claim.subject.title(self.case.db) == self.title() => {
                self.excess(right)
            }
            Property::Equals(_) => self.excess(&claim.subject),
            Property::Satisfies(requirement) => self.breach(requirement),
        }
    }

    fn title(&self) -> String {
        self.case.subject.title(self.case.db)
    }

    fn end(&self) -> usize {
        self.player.timeline.len()
    }

    /// `state` is the one at the position.
    fn marks(&self, position: usize, state: &State, involved: &Involved, remark: String) -> Marks {
        let (model, mut locations) = (&self.player.names.written, self.player.simulator.locations(state));
        locations.retain(|at| involved.processes.contains(&at.process));
        let clocks = involved.clocks.iter().map(|&clock| model.clock_name(clock));
        let variables = clocks.chain(involved.ints.iter().map(|&id| model.int_name(id))).collect();
        Marks { position, remark, locations, variables, ..Marks::default() }
    }

    /// Marks the move that leads to the position, and where its processes arrive.
    fn marks_of_move(&self, position: usize, remark: String) -> Marks {
        let played = position.checked_sub(1).and_then(|index| self.player.timeline.get(index));
        let edges = played.map(|it| it.choice.edges.clone()).unwrap_or_default();
        let target = |&at: &EdgeRef| LocationRef {
            process: at.process,
            location: self.player.names.flat.edge(at).target,
        };
        Marks { position, remark, locations: edges.iter().map(target).collect(), edges, ..Marks::default() }
    }

    /// Such as "`P` is in `cs` and `x` is 3". It is empty if nothing is marked.
    fn described(&self, marks: &Marks, state: &State) -> String {
        let model = &self.player.names.written;
        let places = marks.locations.iter().map(|&at| {
            let process = model.processes[at.process.index()].name.as_ref().unwrap_or(&model.name);
            format!("`{process}` is in `{}`", model.location(at).name)
        });
        let values = self.player.recorder(model).state(state).values.into_iter();
        let values = values.filter(|it| marks.variables.contains(&it.name));
        let values = values.map(|it| format!("`{}` is {}", it.name, shortened(&it.value, MAX_VALUE_CHARS)));
        listed(places.chain(values), "and")
    }
}
