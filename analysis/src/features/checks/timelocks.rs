//! `timelock`.

use std::path::Path;

use irta_automata::Time;

use super::{settled, sorted};
use crate::facts::provenance::Flaw;
use crate::facts::timelocks::{self, Timelock};
use crate::features::written::titled;
use crate::inputs::db::Db;
use crate::inputs::items::{Definition, assertions};
use crate::inputs::search::{Urgency, ready};
use crate::lowering::{Property, claim, has_errors, source_map};
use crate::results::prose::{abridged, moment};
use crate::{Analysis, Cancellable, Code, Diagnostic, TextRange, Witness};

impl Analysis {
    /// Whether the search for timelocks among the [`diagnostics`](Self::diagnostics) was too small to end.
    #[doc(hidden)]
    pub fn may_have_late_diagnostics(&self, path: &Path) -> Cancellable<bool> {
        self.with_file(path, |db, file| {
            settled::open_definitions(db, file)
                .into_iter()
                .any(|(it, _)| !has_errors(db, it) && timelocks::early(db, it).is_cut_off)
        })
    }

    /// The further warnings of a larger search, for which nothing else should wait.
    #[doc(hidden)]
    pub fn late_diagnostics(&self, path: &Path) -> Cancellable<Vec<Diagnostic>> {
        self.with_file(path, |db, file| {
            let open = settled::open_definitions(db, file).into_iter().filter(|it| !has_errors(db, it.0));
            let found = open.flat_map(|(it, _)| {
                let late =
                    ready(Urgency::Last, || it.range(db), || timelocks::late(db, it)).unwrap_or_default();
                late.iter().map(move |timelock| diagnostic(db, it, timelock))
            });
            sorted(found.collect())
        })
    }

    /// For a safety assertion that holds: a timelock of its subject, which may be why. `index` counts the
    /// [`assertion_ranges`](Self::assertion_ranges).
    #[doc(hidden)]
    pub fn timelock_behind(&self, path: &Path, index: usize) -> Cancellable<Option<String>> {
        self.with_file(path, |db, file| {
            let claim = claim(db, *assertions(db, file).get(index)?).as_ref()?;
            let is_safety =
                matches!(claim.property, Property::Avoids(_) | Property::Refines(_) | Property::Satisfies(_));
            let subject =
                claim.subject.automaton(db).filter(|_| is_safety && !claim.property.is_temporal())?;
            let timelock = timelocks::early(db, subject).found.first()?;
            Some(format!("this may hold only because {}", diagnostic(db, subject, timelock).message))
        })
    }
}

pub(super) fn diagnostics<'db>(db: &'db Db, definition: Definition<'db>) -> impl Iterator<Item = Diagnostic> {
    timelocks::early(db, definition).found.iter().map(move |timelock| diagnostic(db, definition, timelock))
}

/// Whether the small search ended without finding one.
pub(super) fn has_none<'db>(db: &'db Db, definition: Definition<'db>) -> bool {
    *timelocks::early(db, definition) == timelocks::Timelocks::default()
}

/// Also the late ones, where the range touches something that can get one.
pub(super) fn diagnostics_at<'db>(
    db: &'db Db,
    definition: Definition<'db>,
    range: TextRange,
) -> Vec<Diagnostic> {
    let (model, map) = (titled(db, definition), source_map(db, definition));
    let touches = |other: TextRange| other.intersect(range).is_some();
    let is_suspect = model.locations().any(|(at, location)| match location.urgent || location.committed {
        true => touches(map.location(at).name),
        false => map.location(at).invariant.is_some_and(touches),
    });
    let late = if is_suspect { timelocks::late(db, definition) } else { &[] };
    let all = diagnostics(db, definition).chain(late.iter().map(|it| diagnostic(db, definition, it)));
    all.filter(|it| touches(it.range)).collect()
}

fn diagnostic<'db>(db: &'db Db, definition: Definition<'db>, timelock: &Timelock) -> Diagnostic {
    let (Timelock { course, stopper, stay }, model) = (timelock, titled(db, definition));
    let when = if *stay == Time::ZERO { "has run out".to_owned() } else { format!("runs out {stay} later") };
    let (range, cause) = match stopper.map(|at| (model.location(at), source_map(db, definition).location(at)))
    {
        Some((location, source)) if location.committed => (source.name, "it is committed".to_owned()),
        Some((location, source)) if location.urgent => (source.name, "it is urgent".to_owned()),
        Some((_, source)) => (source.invariant.unwrap_or(source.name), format!("its invariant {when}")),
        None => (definition.name_range(db), "an urgent sync or channel forbids waiting".to_owned()),
    };
    let place = stopper.map_or_else(|| model.name.clone(), |at| model.location_name(at));
    let moment = moment(&course.run, &abridged(&course.run));
    let message = format!("time can stop in `{place}`: {moment}, no step is possible any more, and {cause}");
    Diagnostic {
        witness: Some(Witness::of_course(&model.name, course).showing(db, Flaw::Timelock, definition)),
        ..Diagnostic::new(Code::Timelock, range, message)
    }
}
