//! Finding the columns among words, where one time can take several.

use std::io::Read;

use super::{Found, Search, below_header, headers_of, is_row_of_units, starts_like_a_time};
use crate::log::actions::Actions;
use crate::log::columns::Columns;
use crate::log::columns::header::position;
use crate::log::rows::{Dialect, Row, Rows};
use crate::log::text;
use crate::log::time::{Shape, is_zone_name, meridiem};

/// As in `Friday, March 14, 2025 at 9:00 AM +0100 CET`.
const MAX_WORDS_IN_TIME: usize = 10;

impl Search<'_> {
    /// Whether the next row can start a table of words.
    pub(super) fn fits_words<R: Read>(&mut self, rows: &mut Rows<R>) -> bool {
        let Ok(Some(row)) = rows.peek(Dialect::WORDS) else { return false };
        let Some((time, action)) = self.positions() else {
            return self.choose_both(&headers_of(row)) != Ok(None)
                || self.headless_words(row, |cell| self.actions.knows(cell)).is_some();
        };
        let is_data = time.max(action) < row.width()
            && !row.is_comment()
            && (starts_like_a_time(row.cell(time))
                || words_of_time(row, time, action).is_some()
                || self.actions.knows(row.cell(action)));
        if !is_data {
            self.remember_above(row, Dialect::WORDS, time);
        }
        is_data
    }

    /// A row that is a time and then an action, or the reverse.
    pub(super) fn headless_words(&self, row: Row, is_action: impl Fn(&[u8]) -> bool) -> Option<Columns> {
        let end = row.width().checked_sub(1).filter(|&end| end > 0 && self.may_lack_header())?;
        let fits = |&(first, last, action): &(usize, usize, usize)| {
            let shape = Shape::of(row.span(first, last));
            shape.is_time() && (first == last || shape != Shape::Number) && is_action(row.cell(action))
        };
        let (first, last, _) = [(0, end - 1, end), (1, end, 0)].into_iter().find(fits)?;
        Some(Columns::new(Dialect::Words { first, last }, 2, first, 1 - first, Vec::new()))
    }

    pub(super) fn words<R: Read>(&mut self, rows: &mut Rows<R>) -> Found {
        let number = rows.number() + 1;
        let Some(row) = rows.peek(Dialect::WORDS)? else { return Ok(None) };
        if let Some((time, action)) = self.positions() {
            self.choose_both(&headers_of(row))?;
            // Positions count words, and the time is all the words around its own that belong to it.
            let (first, last) = words_of_time(row, time, action).unwrap_or((time, time));
            let renumber =
                |index: usize| if index > last { index - (last - first) } else { index.min(first) };
            let width = renumber(row.width());
            let headers = self.take_above(Dialect::WORDS, width);
            let columns =
                Columns::new(Dialect::Words { first, last }, width, first, renumber(action), headers);
            // A date beside the time is part of it already.
            let mut options = self.options.clone();
            options
                .date_column
                .take_if(|date| position(Some(date)).is_some_and(|date| renumber(date) == first));
            return Columns { ends_in_free_text: true, ..columns }.with_flags(&options, renumber).map(Some);
        }
        let headers = headers_of(row);
        let columns = match self.choose_both(&headers).map_err(|error| error.at(number))? {
            None => self.headless_words(row, |cell| self.actions.knows(cell)),
            Some((time, action)) => {
                let columns = Columns::new(Dialect::WORDS, headers.len(), time, action, headers);
                match rows.look_ahead(true, |rows| dialect_below(rows, &columns, self.actions)) {
                    Some(dialect) => Some(Columns { dialect, ..below_header(rows, columns)? }),
                    None => None,
                }
            }
        };
        columns.map(|columns| columns.with_flags(self.options, |index| index)).transpose()
    }
}

/// The dialect that the first row of data has below a header of words; `None` if it is no data.
fn dialect_below<R: Read>(rows: &mut Rows<R>, columns: &Columns, actions: &Actions) -> Option<Dialect> {
    rows.advance(Dialect::WORDS).ok()?;
    while rows.advance(Dialect::WORDS).ok()? {
        let (row, first) = (rows.row(Dialect::WORDS), columns.time);
        if row.width() > 0 && !row.is_comment() && !is_row_of_units(row, columns) {
            let spare = row.width().saturating_sub(columns.width).min(MAX_WORDS_IN_TIME);
            let last = (first..=first + spare).rev().find(|&last| is_one_time(row, first, last));
            let is_data = starts_like_a_time(row.cell(first)) || actions.knows(row.cell(columns.action));
            return last.or(is_data.then_some(first)).map(|last| Dialect::Words { first, last });
        }
    }
    Some(Dialect::WORDS)
}

/// The most words around the one at `time` that make one time, without the one at `action`.
fn words_of_time(row: Row, time: usize, action: usize) -> Option<(usize, usize)> {
    let spans = (1..=MAX_WORDS_IN_TIME).rev().flat_map(|count| {
        ((time + 1).saturating_sub(count)..=time).map(move |first| (first, first + count - 1))
    });
    spans
        .filter(|&(first, last)| !(first..=last).contains(&action))
        .find(|&(first, last)| is_one_time(row, first, last))
}

fn is_one_time(row: Row, first: usize, last: usize) -> bool {
    if last >= row.width() {
        return false;
    }
    let (shape, end) = (Shape::of(row.span(first, last)), text(row.cell(last)));
    // Neither two numbers nor a level such as `INFO` after an offset.
    let has_stray_end = shape == Shape::Number
        || end.bytes().all(|byte| byte.is_ascii_uppercase())
            && end != "Z"
            && !is_zone_name(&end)
            && meridiem(&end).is_none();
    shape.is_time() && (first == last || !has_stray_end)
}
