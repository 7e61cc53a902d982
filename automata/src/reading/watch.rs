//! A requirement against a log, with a run for each key.

use std::ops::Bound;

use super::agenda::Agenda;
use super::{Breach, Deadline, Due, Reader, order, unreadable_time};
use crate::interner::Interner;
use crate::{Answer, Budget, NoAnswer, Time};

/// About what a key costs beside its text and its clocks.
const BYTES_PER_KEY: usize = 200;

/// Follows many runs of one requirement through one log. They share the reader's tables, and a row visits only
/// its own run and those whose deadlines it passes.
#[doc(hidden)]
pub struct Watch<'a> {
    reader: Box<dyn Reader + 'a>,
    alphabet: Vec<String>,
    /// A key's number is its run's.
    keys: Interner<u8>,
    is_broken: Vec<bool>,
    /// For each run, a time until which it can surely wait. With silent steps it may last longer.
    agenda: Agenda,
    has_run: bool,
    bytes: usize,
    max_bytes: usize,
    alerts: Vec<Alert>,
}

/// The first breach of a run.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alert {
    pub run: usize,
    /// Of the refused action, of the deadline, or of the start where there is no run.
    pub time: Time,
    pub breach: Breach,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(
        mut reader: Box<dyn Reader + 'a>,
        alphabet: Vec<String>,
        budget: &Budget,
    ) -> Answer<Self> {
        reader.start_run(Time::ZERO)?;
        let has_run = reader.is_accepting()?;
        reader.pop_run();
        let (keys, is_broken, bytes, alerts) = Default::default();
        let (agenda, max_bytes) = (Agenda::new(), budget.max_bytes);
        Ok(Watch { reader, alphabet, keys, is_broken, agenda, has_run, bytes, max_bytes, alerts })
    }

    /// The key's run, which starts at `time` if it is new. Runs are numbered from 0.
    #[inline]
    pub fn run_for(&mut self, key: &[u8], time: Time) -> Answer<usize> {
        let (run, is_new) = self.keys.intern(key);
        if is_new {
            self.start(key, time)?;
        }
        Ok(run as usize)
    }

    fn start(&mut self, key: &[u8], time: Time) -> Answer<()> {
        let run = self.is_broken.len();
        self.bytes += BYTES_PER_KEY + key.len();
        if self.bytes > self.max_bytes {
            return Err(NoAnswer::OutOfMemory(self.max_bytes));
        }
        self.reader.start_run(time)?;
        self.is_broken.push(false);
        self.agenda.push();
        match self.has_run {
            true => self.agenda.set(run, self.reader.assured_wait()?),
            false => self.report(run, time, Breach::NoRun),
        }
        Ok(())
    }

    pub fn key(&self, run: usize) -> &[u8] {
        self.keys.get(run as u32)
    }

    pub fn runs(&self) -> usize {
        self.is_broken.len()
    }

    /// Reads a row, which may have a run and an action of the alphabet for it. Times must not decrease.
    #[inline]
    pub fn read(&mut self, action: Option<(usize, usize)>, time: Time) -> Answer<()> {
        // The action goes first: if it is taken, its run needs no review.
        let mut refused = None;
        if let Some((run, action)) = action.filter(|&(run, _)| !self.is_broken[run]) {
            match self.reader.follow(run, action, time)? {
                Some(assured) => self.agenda.set(run, assured),
                None => refused = Some((run, action)),
            }
        }
        if let Some(run) = self.agenda.pop_passed(time) {
            self.review(run, time)?;
        }
        if let Some((run, action)) = refused.filter(|&(run, _)| !self.is_broken[run]) {
            *self.reader.selected() = run;
            let breach = Breach::refused(&mut *self.reader, &self.alphabet[action], time);
            self.report(run, time, breach);
        }
        Ok(())
    }

    /// Reports the runs that cannot wait until `now`, from the earliest deadline on, and gives the others a
    /// later time.
    #[cold]
    fn review(&mut self, first: usize, now: Time) -> Answer<()> {
        let (mut next, mut missed) = (Some(first), Vec::new());
        while let Some(run) = next {
            *self.reader.selected() = run;
            let assured = self.look_past(now)?;
            match order(assured) < order(Bound::Included(now)) {
                true => missed.push((assured, run)),
                false => self.agenda.set(run, assured),
            }
            next = self.agenda.pop_passed(now);
        }
        missed.sort_by_key(|&(deadline, run)| (order(deadline), run));
        for (deadline, run) in missed {
            *self.reader.selected() = run;
            if let Some(due) = Due::of(&mut *self.reader, &self.alphabet, deadline, Time::ZERO) {
                self.report(run, due.time, Breach::Missed(due));
            }
        }
        Ok(())
    }

    /// The selected run's deadline, or a time from `now` on until which it can wait. That is twice as far from its
    /// last action, so a silence costs few reviews. What lies beyond the log so far must not cost the verdict.
    fn look_past(&mut self, now: Time) -> Answer<Deadline> {
        let whole = |time: Time| time.half_steps().map(|steps| steps / 2).ok_or_else(unreadable_time);
        let (present, had_fault) = (whole(now)?, self.reader.met_fault());
        let mut ahead = (present + 1).saturating_sub(whole(self.reader.latest())?);
        while ahead > 0 {
            let horizon = Time::integer(present + ahead);
            let deadline = self.reader.deadline_before(horizon);
            if !had_fault && self.reader.take_back_fault() {
                ahead /= 2;
            } else if let Ok(deadline) = deadline {
                return Ok(deadline.unwrap_or(Bound::Included(horizon)));
            } else {
                break;
            }
        }
        Ok(self.reader.deadline_before(now)?.unwrap_or(Bound::Included(now)))
    }

    /// The run must be the selected one.
    fn report(&mut self, run: usize, time: Time, breach: Breach) {
        self.reader.end_run();
        self.is_broken[run] = true;
        self.agenda.set(run, Bound::Unbounded);
        self.alerts.push(Alert { run, time, breach });
    }

    /// Those found since the last call, in the order of their times.
    #[inline]
    pub fn take_alerts(&mut self) -> Option<Vec<Alert>> {
        (!self.alerts.is_empty()).then(|| std::mem::take(&mut self.alerts))
    }

    /// As [`Monitor::met_fault`](crate::Monitor::met_fault).
    #[inline]
    pub fn met_fault(&self) -> bool {
        self.reader.met_fault()
    }

    /// What the run would miss if the log went on without it, where `now` is the time of the last row.
    pub fn pending(&mut self, run: usize, now: Time) -> Answer<Option<Due>> {
        if !self.agenda.has_deadline(run) {
            return Ok(None);
        }
        *self.reader.selected() = run;
        let deadline = self.reader.deadline()?;
        Ok(deadline.and_then(|deadline| Due::of(&mut *self.reader, &self.alphabet, deadline, now)))
    }
}
