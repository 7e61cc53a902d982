//! What a search for states is asked, and what it reports, whichever engine makes it.

use crate::network::Aim;
use crate::{Answer, Expr, NoAnswer, Outline};

/// The conditions of one search. It ends once the first has its answer, and notes the others on the way.
#[derive(Clone, Copy)]
pub(crate) struct Goals<'g> {
    pub(crate) conditions: &'g [Expr],
    pub(crate) aim: Aim<'g>,
    /// A longer run may be given in outline.
    pub(crate) max_steps: u64,
}

/// Told of a search's effort so far, in stored states or their like. It returns whether the search should go on.
pub(crate) type Pace<'p> = &'p mut dyn FnMut(usize) -> Answer<bool>;

/// What one search has found out about its conditions.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Meetings {
    /// By condition: a run that meets it, or that there is none. The search may have ended without an answer
    /// for any but the first.
    pub answers: Vec<Option<Answer<Option<Outline>>>>,
    /// The search saw every reachable state, and no step that goes out of range.
    pub is_faultless: bool,
    /// What gave the first answer.
    pub means: Means,
}

/// A way to search, so that a test can tell which was used.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Means {
    Offsets,
    Zones,
    /// At least one run of ticks was taken as a range.
    Ranges,
    Walk,
}

/// Why a search that is within its budget has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Halt {
    Exhausted,
    /// The first condition has its answer, or the pace asked for it.
    Stopped,
    /// Another engine will do better on this model.
    Unfit,
    /// A run breaks the integer-reset promise.
    Offence,
}

impl Meetings {
    pub(crate) fn open(conditions: usize) -> Meetings {
        Meetings { answers: vec![None; conditions], is_faultless: false, means: Means::Offsets }
    }

    pub fn into_first(self) -> Answer<Option<Outline>> {
        let unanswered = || Err(NoAnswer::Unsupported("the search ended without an answer".into()));
        self.answers.into_iter().next().flatten().unwrap_or_else(unanswered)
    }

    /// Asks `test` about each condition that has no answer yet. Returns whether the first has one now.
    #[inline]
    pub(crate) fn try_each(&mut self, mut test: impl FnMut(usize) -> Option<Answer<Outline>>) -> bool {
        for (index, answer) in self.answers.iter_mut().enumerate().filter(|(_, answer)| answer.is_none()) {
            *answer = test(index).map(|found| found.map(Some));
        }
        self.answers[0].is_some()
    }

    /// Runs a search that is asked only so many of the conditions.
    pub(crate) fn for_first<T>(&mut self, count: usize, search: impl FnOnce(&mut Meetings) -> T) -> T {
        let others = self.answers.split_off(count);
        let result = search(self);
        self.answers.extend(others);
        result
    }

    /// Every reachable state was tried.
    pub(crate) fn exhaust(&mut self, met_fault: bool) -> Halt {
        self.answers.iter_mut().for_each(|answer| _ = answer.get_or_insert(Ok(None)));
        self.is_faultless = !met_fault;
        Halt::Exhausted
    }
}
