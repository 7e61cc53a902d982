//! The background searches that the requests of one snapshot depend on.
//!
//! A request that meets an unfinished search unwinds, so that salsa caches nothing of it. Then it either waits and
//! starts again, or leaves that part of its answer out.

use std::any::Any;
use std::mem::take;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::inputs::background::{Background, Erased, Outcome, Task, Terms, Urgency};
use crate::inputs::effort::Effort;
use crate::{Progress, TextRange, TextSize};

/// Most searches end within this, and need no thread.
pub(super) const TRIAL: Duration = Duration::from_millis(10);
/// A request that does not wait has trials of full length for so long, and then very short ones.
const LEISURE: Duration = Duration::from_millis(40);
const HASTY_TRIAL: Duration = Duration::from_millis(1);

/// What an answer lacks, because searches are still running. They go on, also through edits, until the last
/// `Unfinished` that needs them is dropped.
#[doc(hidden)]
#[derive(Clone, Default)]
pub struct Unfinished {
    missing: Vec<(TextRange, Arc<Task>)>,
    /// Also those that have ended, since no query has cached their answers yet.
    _needed: Vec<Arc<Task>>,
}

impl Unfinished {
    pub fn is_empty(&self) -> bool {
        self.missing.is_empty()
    }

    /// Whether the range is within an item that has no answer yet.
    pub fn covers(&self, range: TextRange) -> bool {
        self.missing.iter().any(|(place, _)| place.contains_range(range))
    }

    /// Whether a search has ended, so that asking again gets further.
    pub fn has_news(&self) -> bool {
        self.tasks().any(|task| task.outcome().is_some())
    }

    /// When the oldest search was first asked for.
    pub fn since(&self) -> Option<Instant> {
        self.tasks().map(|task| task.asked_at).min()
    }

    /// Of the oldest search that is running.
    pub fn progress(&self) -> Option<Progress<'_>> {
        let running = self.tasks().filter_map(|task| Some((task.asked_at, task.progress()?)));
        running.min_by_key(|(asked_at, _)| *asked_at).map(|(_, progress)| progress)
    }

    fn tasks(&self) -> impl Iterator<Item = &Task> {
        self.missing.iter().map(|(_, task)| &**task)
    }
}

pub(crate) struct Errands {
    background: Arc<Background>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Since when the request is one that does not wait.
    hurried_since: Option<Instant>,
    /// The searches of the present part that ended within their trial.
    recent: Vec<Task>,
    needed: Vec<Arc<Task>>,
    awaited: Option<Arc<Task>>,
    missing: Vec<(TextRange, Arc<Task>)>,
}

impl Errands {
    pub(super) fn new(background: Arc<Background>) -> Errands {
        Errands { background, state: Mutex::default() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn without_waiting<T>(&self, request: impl FnOnce() -> T) -> (T, Unfinished) {
        self.state().hurried_since = Some(Instant::now());
        let answer = request();
        let State { missing, needed, .. } = take(&mut *self.state());
        let _needed = if missing.is_empty() { Vec::new() } else { needed };
        (answer, Unfinished { missing, _needed })
    }

    pub(super) fn ready<T>(
        &self,
        urgency: Urgency,
        place: impl FnOnce() -> TextRange,
        part: impl FnOnce() -> T,
    ) -> Option<T> {
        if self.state().hurried_since.is_none() {
            return Some(part());
        }
        let result = catch_unwind(AssertUnwindSafe(part));
        self.state().recent.clear();
        let awaited = self.state().awaited.take();
        match (result, awaited) {
            (Ok(answer), _) => Some(answer),
            (Err(cause), None) => resume_unwind(cause),
            (Err(_), Some(task)) => {
                let place = place();
                self.background.want(&task, (urgency, place.start()));
                self.state().missing.push((place, task));
                None
            }
        }
    }

    pub(super) fn end_of_trial(&self, effort: Effort) -> Instant {
        let is_late = self.state().hurried_since.is_some_and(|since| since.elapsed() > LEISURE);
        let trial = self.background.trial;
        Instant::now() + if is_late || effort == Effort::Aside { trial.min(HASTY_TRIAL) } else { trial }
    }

    pub(super) fn find(&self, asked: &dyn Any, terms: Terms) -> Option<Arc<Task>> {
        self.background.find(asked, terms).inspect(|task| self.state().needed.push(Arc::clone(task)))
    }

    /// If the part has to start again, this answer is ready. Were it tried again and found too long, the part
    /// would no longer reach the search that it waits for, and that one would be dropped.
    pub(super) fn remember(&self, task: Task, answer: Erased) {
        task.finish(Outcome::Answer(answer));
        self.state().recent.push(task);
    }

    pub(super) fn start(&self, task: Task) -> ! {
        self.unwind_for(self.keep(task))
    }

    pub(super) fn unwind_for(&self, task: Arc<Task>) -> ! {
        let recent = take(&mut self.state().recent);
        recent.into_iter().for_each(|ended| drop(self.keep(ended)));
        self.state().awaited = Some(task);
        resume_unwind(Box::new(salsa::Cancelled::PropagatedPanic))
    }

    fn keep(&self, task: Task) -> Arc<Task> {
        let task = self.background.add(Arc::new(task));
        self.state().needed.push(Arc::clone(&task));
        task
    }

    /// The search that the request has unwound for, and is going to wait for.
    pub(super) fn await_task(&self) -> Option<Arc<Task>> {
        let awaited = self.state().awaited.take();
        awaited.inspect(|task| self.background.want(task, (Urgency::Unasked, TextSize::new(0))))
    }
}
