//! Finding the columns among the keys of JSON Lines.

use std::io::Read;

use super::{MAX_ROWS_ABOVE_HEADER, Search};
use crate::log::columns::Columns;
use crate::log::columns::header::{ACTION_NAMES, Header, matching, position};
use crate::log::rows::{Dialect, Rows};
use crate::log::{LogError, shown};

impl Search<'_> {
    /// The header of JSON Lines is the keys, as far as it takes to have both columns.
    pub(super) fn json<R: Read>(&mut self, rows: &mut Rows<R>) -> Result<Columns, LogError> {
        let (number, options) = (rows.number() + 1, self.options);
        if !self.has_passed_only_comments() {
            return Err(LogError::new(
                "it looks like JSON, but an earlier row does not; mend or remove that",
            )
            .at(number));
        }
        let mut awaited = Vec::new();
        let found = rows.look_ahead(true, |rows| {
            let mut known = 0;
            while (options.is_monitored || rows.number() < MAX_ROWS_ABOVE_HEADER)
                && rows.advance(Dialect::Json)?
            {
                if std::mem::replace(&mut known, rows.keys().len()) < known
                    && let Some((time, action)) =
                        self.choose_both(&headers(rows)).map_err(|e| e.at(rows.number()))?
                {
                    return Ok(Some((time, self.better_action(rows, action).unwrap_or(action))));
                }
                if self.would_wait(rows) {
                    // Silence can break a requirement, so a key that is named is not waited for.
                    if let Some(Ok(time)) = self.choose_time(&headers(rows))
                        && let Some(action) = await_key(rows, options.action_column.as_deref())
                    {
                        awaited.push((action, "--action-column"));
                        return Ok(Some((time, action)));
                    }
                    self.tell_of_waiting(&self.missing_keys(rows).at(number));
                }
            }
            Ok(None)
        })?;
        let Some((time, action)) = found else { return Err(self.missing_keys(rows).at(number)) };
        // The first objects may belong to no key.
        if let Some(key) = options.key_column.as_deref() {
            rows.look_ahead(false, |rows| {
                let (mut known, end) = (0, rows.number() + MAX_ROWS_ABOVE_HEADER);
                while (std::mem::replace(&mut known, rows.keys().len()) == known
                    || matching(&headers(rows), Some(key), &[]).is_empty())
                    && rows.number() < end
                    && rows.advance(Dialect::Json) == Ok(true)
                {}
            });
            awaited.extend(await_key(rows, Some(key)).map(|column| (column, "--key-column")));
        }
        for &(column, flag) in awaited.iter().filter(|_| options.is_live) {
            (self.notify)(format!("{flag}: no object so far has {}", shown(&rows.keys()[column])));
        }
        let columns = Columns {
            awaited,
            ..Columns::new(Dialect::Json, rows.keys().len(), time, action, headers(rows))
        };
        let columns = columns.with_flags(options, |index| index)?;
        [time, action].into_iter().chain(columns.key).for_each(|column| rows.forbid_repeats(column));
        Ok(columns)
    }

    fn missing_keys<R: Read>(&self, rows: &Rows<R>) -> LogError {
        self.what_is_missing(&headers(rows), rows.keys().iter().map(|key| &key[..])).1
    }

    /// A key with a better name than the first to come, if it has an action of the alphabet before that one
    /// does, in the rows that have arrived.
    fn better_action<R: Read>(&self, rows: &mut Rows<R>, first: usize) -> Option<usize> {
        if !self.options.is_monitored || self.options.action_column.is_some() {
            return None;
        }
        rows.look_ahead(false, |rows| {
            let (mut known, mut best, end) = (0, Vec::new(), rows.number() + MAX_ROWS_ABOVE_HEADER);
            loop {
                if std::mem::replace(&mut known, rows.keys().len()) < known {
                    best = matching(&headers(rows), None, ACTION_NAMES);
                }
                let holds_action =
                    |column: &usize| self.actions.is_visible(rows.row(Dialect::Json).cell(*column));
                let found = std::iter::once(first).chain(best.iter().copied()).find(holds_action);
                if found.is_some() || rows.number() >= end || rows.advance(Dialect::Json) != Ok(true) {
                    return found;
                }
            }
        })
    }
}

fn headers<R: Read>(rows: &Rows<R>) -> Vec<Header> {
    rows.keys().iter().map(|key| Header::new(key)).collect()
}

/// A new column for the key that a flag names, if no object has had it yet.
fn await_key<R: Read>(rows: &mut Rows<R>, flag: Option<&str>) -> Option<usize> {
    let is_new = position(flag).is_none() && matching(&headers(rows), flag, &[]).is_empty();
    rows.expect_key(flag.filter(|_| is_new)?)
}
