//! Which rewrites apply to the automaton at the cursor. Nothing here waits for a large search.

use std::path::Path;

use irta_automata::{Budget, Counted, Promise, RewriteOptions, Size};

use super::counters::plain_model;
use super::kinds::Method;
use super::{Rewrite, RewriteKind};
use crate::inputs::db::{Db, File};
use crate::inputs::items::{Definition, automata, definition_at};
use crate::inputs::search::{Effort, search};
use crate::lowering::calls::instantiated;
use crate::lowering::{Body, body, has_errors};
use crate::results::prose::counted;
use crate::{Analysis, Cancellable, Failure, TextRange, facts};

const KINDS: [RewriteKind; 8] = [
    RewriteKind::Determinize,
    RewriteKind::OneClock,
    RewriteKind::Minimize,
    RewriteKind::RemoveStopwatches,
    RewriteKind::Expand,
    RewriteKind::Counters,
    RewriteKind::UnderApproximate,
    RewriteKind::OverApproximate,
];

/// A rewrite that applies at the cursor, for an editor's menu.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RewriteOffer {
    /// What the menu shows.
    pub title: String,
    /// With `verify` set, and `max_locations` for the caller to fill in.
    pub rewrite: Rewrite,
    /// Why it cannot apply.
    pub disabled: Option<String>,
}

impl Analysis {
    /// The rewrites of the automaton at the range, with their sizes where a small search shows them.
    /// [`Analysis::rewrite`] builds the edit.
    pub fn rewrite_offers(&self, path: &Path, range: TextRange) -> Cancellable<Vec<RewriteOffer>> {
        self.with_file(path, |db, file| offers(db, file, range, true))
    }

    /// The same without the sizes.
    #[doc(hidden)]
    pub fn quick_rewrite_offers(&self, path: &Path, range: TextRange) -> Cancellable<Vec<RewriteOffer>> {
        self.with_file(path, |db, file| offers(db, file, range, false))
    }
}

fn offers(db: &Db, file: File, range: TextRange, with_sizes: bool) -> Vec<RewriteOffer> {
    let at = |offset| definition_at(db, file, offset);
    let Some(definition) = at(range.start()).or_else(|| at(range.end())).filter(|it| !it.is_template(db))
    else {
        return Vec::new();
    };
    // Any other automaton that needs an approximation has it as a quick fix.
    let is_timed = facts::model(db, instantiated(db, definition)).is_some_and(|model| model.timed);
    let (mut replacements, mut additions) = (Vec::new(), Vec::new());
    for kind in KINDS.into_iter().filter(|kind| is_timed || !matches!(kind.method(), Method::Approximate(_)))
    {
        let (wording, automaton) = (kind.wording(), definition.name(db));
        let disabled = worth_offering(db, definition, kind).err().map(|reason| reason.to_string());
        let size = (with_sizes && disabled.is_none()).then(|| size(db, definition, kind)).flatten();
        let size = size.map(|size| format!(" ({size})")).unwrap_or_default();
        let offer = |title: &str, add_below| RewriteOffer {
            title: title.replace("{}", &format!("`{automaton}`")) + &size,
            rewrite: Rewrite { add_below, ..Rewrite::new(automaton.clone(), kind) },
            disabled: disabled.clone(),
        };
        replacements.push(offer(wording.replace, false));
        // One disabled entry for each kind is enough to give the reason.
        additions.extend(disabled.is_none().then(|| offer(wording.add, true)));
    }
    replacements.into_iter().chain(additions).collect()
}

fn size<'db>(db: &'db Db, definition: Definition<'db>, kind: RewriteKind) -> Option<String> {
    let is_kept = |promise: &Promise| promise.kept == Ok(true);
    let all_kept = |it| may_be_integer_reset(db, it, &is_kept).is_ok();
    let (size, accepts_nothing) = match kind.method() {
        Method::Enumerate(form) if all_kept(definition) => {
            let size = *facts::size(db, definition, form).as_ref().ok()?.as_ref().ok()?;
            (size, size.edges == 0 && facts::sample_word(db, definition) == &Ok(None))
        }
        Method::Count => {
            let model = plain_model(db, definition).as_ref().ok()?;
            let count = |budget: &Budget| Counted::with_one_clock(model, &RewriteOptions::default(), budget);
            (Size::of(&search(db, Effort::Glance, "Measuring", &model.name, count).ok()?.automaton), false)
        }
        Method::Enumerate(_) | Method::Approximate(_) => return None,
    };
    Some(
        counted(size.locations, "location") + if accepts_nothing { ", since it accepts no word" } else { "" },
    )
}

fn worth_offering<'db>(db: &'db Db, definition: Definition<'db>, kind: RewriteKind) -> Result<(), Failure> {
    applies(db, definition, kind)?;
    let (name, model) = (definition.name(db), facts::model(db, instantiated(db, definition)));
    let has_stopwatches = model.is_some_and(|model| model.has_stopwatches());
    match kind {
        RewriteKind::RemoveStopwatches if !has_stopwatches => {
            Err(Failure::Unsupported(format!("`{name}` declares no stopwatch")))
        }
        RewriteKind::Counters if !has_stopwatches && model.is_some_and(|model| model.clocks.len() <= 1) => {
            Err(Failure::Unsupported(format!("`{name}` has at most one clock already")))
        }
        _ if matches!(kind.method(), Method::Enumerate(_)) => Ok(()),
        _ => plain_model(db, definition).as_ref().map(drop).map_err(Failure::clone),
    }
}

/// Fails where the text, or a very small search, already shows that the rewrite cannot work.
pub(super) fn applies<'db>(
    db: &'db Db,
    definition: Definition<'db>,
    kind: RewriteKind,
) -> Result<(), Failure> {
    let name = definition.name(db);
    // A rewrite names its automaton, so that of a second one with the name would change the first.
    if has_errors(db, definition) || automata(db, definition.file(db)).get(name) != Some(&definition) {
        return Err(Failure::has_an_error(name));
    }
    if kind == RewriteKind::Expand && facts::model(db, definition).is_some() {
        return Err(Failure::Unsupported(format!(
            "`{name}` has a body already: only an operation can be expanded"
        )));
    }
    match kind.method() {
        Method::Count | Method::Approximate(_)
            if facts::model(db, instantiated(db, definition)).is_none() =>
        {
            Err(Failure::Unsupported(format!("`{name}` is an operation, with no clocks of its own to count")))
        }
        Method::Approximate(_) => Ok(()),
        Method::Enumerate(_) | Method::Count => {
            may_be_integer_reset(db, definition, &|promise| promise.kept != Ok(false))
                .map_err(needs_integer_resets)
        }
    }
}

/// Succeeds if what a very small search shows of each promise `is_enough`.
fn may_be_integer_reset<'db>(
    db: &'db Db,
    definition: Definition<'db>,
    is_enough: &dyn Fn(&Promise) -> bool,
) -> Result<(), Failure> {
    match body(db, definition) {
        Body::Operation(operation) => {
            operation.named().into_iter().try_for_each(|it| may_be_integer_reset(db, it, is_enough))
        }
        _ if facts::quick_promise(db, definition).is_some_and(is_enough) => Ok(()),
        _ => facts::kept(definition.name(db), facts::quick_promise(db, definition)),
    }
}

/// Says why a missing promise is in the way, and how to get one.
pub(super) fn needs_integer_resets(failure: Failure) -> Failure {
    const ADVICE: &str = "`irta approximate` makes it integer-reset";
    match failure.because("a timed automaton may have no deterministic or one-clock equivalent") {
        Failure::Unsupported(reason) => {
            Failure::Unsupported(format!("{reason}; {ADVICE}, as do two code actions"))
        }
        Failure::Model(reason) => {
            Failure::Model(format!("{reason}; {ADVICE}, as do the quick fixes that count from the last tick"))
        }
        undecided @ Failure::OutOfBudget(_) => undecided,
    }
}
