//! The other columns that hold, or may hold, a part of the time.
//!
//! One that evidently does is joined with the time column. A doubtful one is watched: to leave it
//! out is harmless while it keeps its first value, and after that it is an error or a warning.

use std::cmp::Reverse;

use super::Columns;
use super::evidence::{Part, Subject, Weight, without_dummy_date};
use super::header::Header;
use super::sample::Sample;
use crate::log::rows::Row;
use crate::log::time::{self, Shape, TimeColumn};
use crate::log::{LogError, LogOptions, shown, text};

/// With this many warnings, columns that only their place makes doubtful are no longer named.
const ENOUGH_WARNINGS: usize = 3;

#[derive(Default)]
pub(in crate::log) struct Companions {
    /// `None` where there is nothing more to find.
    subject: Option<Subject>,
    date: Option<usize>,
    /// How to watch the date column, if its cells chose it rather than a flag or the header `date`.
    inferred_date: Option<Watched>,
    /// The column with AM and PM, or with units.
    suffix: Option<usize>,
    /// The column with the fraction of a second, and how many decimals it stands for.
    fraction: Option<(usize, usize)>,
    watched: Vec<Watched>,
    has_warned_of_heading: bool,
    /// The columns that have been blank so far. So have those from `width` on.
    unseen: Vec<usize>,
    width: usize,
    /// Whether every row needs a closer look.
    is_needed: bool,
    latest_date: DateCell,
    joined: Vec<u8>,
    pub(in crate::log) notes: Vec<String>,
    pub(in crate::log) warnings: Vec<String>,
}

/// A cell of the date column, taken apart once for all the rows that repeat it.
#[derive(Default)]
struct DateCell {
    written: Vec<u8>,
    /// Without a midnight that pads it.
    date: Vec<u8>,
    /// That midnight's UTC offset.
    offset: String,
}

impl DateCell {
    #[cold]
    fn new(cell: &[u8]) -> DateCell {
        let padded = str::from_utf8(cell).ok().and_then(time::split_midnight);
        let (date, offset) = padded.as_ref().map_or((cell, ""), |(date, offset)| (date.as_bytes(), offset));
        DateCell { written: cell.to_vec(), date: date.to_vec(), offset: offset.to_owned() }
    }
}

struct Watched {
    index: usize,
    header: Header,
    part: Part,
    weight: Weight,
    first: Vec<u8>,
    /// Whether its cells are dates that `--date-column` would read.
    is_readable: bool,
}

impl Companions {
    /// Judges the columns by their samples. If the time column has only dates, the one with the time of day
    /// takes its place.
    pub(in crate::log) fn new(
        columns: &mut Columns,
        mut others: Vec<Sample>,
        options: &LogOptions,
    ) -> Companions {
        let (width, time) = (others.len(), others[columns.time].clone());
        others.retain(|other| {
            ![Some(columns.time), Some(columns.action), columns.date].contains(&Some(other.index))
                && !columns.ignored.contains(&other.index)
                // A log may have a run for each day.
                && (columns.key != Some(other.index) || other.is_date() || other.speaks_of_date())
        });
        let is_clock = |other: &Sample| {
            matches!(other.shape, Shape::Clock | Shape::Timestamp { .. }) && !other.is_date()
        };
        let mut subject = Subject {
            time,
            date_index: columns.date,
            needs_clock: options.date_column.is_some(),
            calendar_name_index: others.iter().rfind(|other| other.resembles_date()).map(|other| other.index),
            was_chosen: options.time_column.is_some(),
            has_other_clock: others.iter().any(is_clock),
            has_other_number: others.iter().any(|other| other.shape == Shape::Number),
        };
        let mut this = Companions { date: columns.date, width, ..Companions::default() };
        this.join_date_and_clock(&mut subject, &mut others);
        columns.time = subject.time.index;
        if let Some(fraction) = take_evident(&subject, &mut others, Part::Fraction) {
            this.note(Part::Fraction, &fraction);
            this.fraction = fraction.header.decimal_places().map(|places| (fraction.index, places));
        }
        for part in [Part::Meridiem, Part::Unit] {
            if let Some(suffix) = take_evident(&subject, &mut others, part) {
                this.note(part, &suffix);
                this.suffix = Some(suffix.index);
            }
        }
        if !subject.is_complete() {
            for other in &others {
                match other.shape {
                    Shape::Blank => this.unseen.push(other.index),
                    _ => this.watch(&subject, other, &other.first),
                }
            }
            this.subject = Some(subject);
        }
        this.is_needed = this.date.or(this.suffix).is_some() || this.fraction.is_some();
        this
    }

    fn join_date_and_clock(&mut self, subject: &mut Subject, others: &mut Vec<Sample>) {
        let is_plain_date =
            |other: &Sample| other.header.name == "date" && (other.is_date() || other.shape == Shape::Blank);
        let may_be_of_day = subject.time.shape == Shape::Clock && !subject.time.counts_minutes();
        if subject.date_index.is_some() {
            return;
        } else if let Some(at) = others.iter().position(is_plain_date).filter(|_| may_be_of_day) {
            let date = others.remove(at);
            // Beside an elapsed time, a date only tells when the count began.
            if subject.weigh(&date).is_some_and(|(_, weight)| weight < Weight::Evident) && date.is_date() {
                self.watched.push(Watched::new(&date, Part::Count, Weight::Likely, date.text.as_bytes()));
            }
            self.date = Some(date.index);
        } else if let Some(date) = take_evident(subject, others, Part::Date) {
            self.note(Part::Date, &date);
            self.inferred_date = Some(Watched::new(&date, Part::Date, Weight::Likely, date.text.as_bytes()));
            self.date = Some(date.index);
        } else if let Some(clock) = take_evident(subject, others, Part::Clock) {
            self.note(Part::Clock, &clock);
            self.date = Some(std::mem::replace(&mut subject.time, clock).index);
        }
        subject.date_index = self.date;
    }

    fn note(&mut self, part: Part, sample: &Sample) {
        self.notes.push(format!("{} is in {}", part.described(), sample.header.described(sample.index)));
    }

    fn watch(&mut self, subject: &Subject, other: &Sample, first: &[u8]) {
        let Some((part, weight)) = subject.weigh(other) else { return };
        let watched = Watched::new(other, part, weight, first);
        // These matter even if they never change.
        let warns_at_once = part == Part::Unit && subject.time.header.unit.is_none()
            || part == Part::Clock && weight > Weight::Faint;
        if warns_at_once {
            self.warnings.push(watched.complaint(&format!("has {}", shown(other.text.as_bytes()))));
        }
        if !warns_at_once || weight > Weight::Possible {
            self.watched.push(watched);
        }
    }

    /// Whether a row of the usual width needs [`check`](Self::check) and [`time`](Self::time).
    #[inline]
    pub(in crate::log) fn is_needed(&self, row: Row) -> bool {
        self.is_needed
            || self.watched.iter().any(|watched| row.cell(watched.index) != watched.first)
            || self.unseen.iter().any(|&index| !row.is_unwritten(index))
    }

    /// What the header and the other columns say about the times.
    pub(in crate::log) fn time_column(&self, columns: &Columns) -> TimeColumn {
        let mut column = columns.time_column();
        let Some(subject) = &self.subject else { return column };
        column.first_cells = subject.time.cells().map(str::to_owned).collect();
        let dates = self
            .watched
            .iter()
            .filter(|watched| watched.part == Part::Date && watched.weight > Weight::Faint);
        if let Some(dates) = dates.min_by_key(|watched| Reverse(watched.weight)) {
            let is_likely = dates.weight > Weight::Possible;
            column.is_beside_dates = true;
            column.holds_compact_clocks |= is_likely && time::is_compact_clock(&subject.time.text);
            column.unread_dates = (is_likely || dates.is_readable)
                .then(|| dates.complaint(&format!("has {}", shown(&dates.first))));
        }
        column
    }

    /// Only watches a date column that was inferred, for its dates cannot be read.
    pub(in crate::log) fn give_up_inferred_date(&mut self) {
        if let Some(watched) = self.inferred_date.take() {
            self.date = None;
            if let Some(subject) = &mut self.subject {
                subject.date_index = None;
            }
            self.watched.push(watched);
            self.notes.remove(0);
        }
    }

    /// Makes sure that the row's time needs no column that is left out. `keys` are those of JSON.
    pub(in crate::log) fn check(
        &mut self,
        columns: &Columns,
        row: Row,
        number: u64,
        keys: &[Box<[u8]>],
    ) -> Result<(), LogError> {
        self.judge_newcomers(columns, row, keys);
        if !self.watched.iter().any(|watched| watched.has_changed(row)) {
            return Ok(());
        }
        for watched in self.watched.extract_if(.., |watched| watched.has_changed(row)) {
            let cell = row.cell(watched.index);
            let complaint = watched.complaint(&format!("changes to {}", shown(cell)));
            // `April` and then `Bob` are no months.
            let anew = Sample::new(watched.index, watched.header, cell);
            let is_refuted =
                |subject: &Subject| subject.weigh(&anew).is_none_or(|(_, weight)| weight < Weight::Likely);
            let is_by_cells =
                matches!(watched.part, Part::Date | Part::Meridiem | Part::Zone | Part::Fraction);
            if watched.weight > Weight::Possible
                && !(is_by_cells && self.subject.as_ref().is_some_and(is_refuted))
            {
                return Err(LogError::new(complaint));
            }
            if watched.weight > Weight::Faint || self.warnings.len() < ENOUGH_WARNINGS {
                self.warnings.push(format!("row {number}: {complaint}"));
            }
        }
        Ok(())
    }

    /// A row without a time may name the day of the rows below it, which matters if it `follows_times`.
    #[cold]
    pub(in crate::log) fn check_heading(
        &mut self,
        columns: &Columns,
        row: Row,
        number: u64,
        follows_times: bool,
    ) {
        let is_open = follows_times && !self.has_warned_of_heading && !row.is_blank();
        let Some(subject) = self.subject.as_ref().filter(|subject| is_open && subject.lacks_date()) else {
            return;
        };
        let may_name_day = |&index: &usize| match row.is_comment() {
            true => {
                let word = Sample::new(index, Header::default(), row.cell(index));
                word.is_date() || word.resembles_date()
            }
            false => {
                let cell = Sample::new(index, columns.header(index), row.cell(index));
                cell.shape != Shape::Blank
                    && !columns.ignored.contains(&index)
                    && subject.weigh(&cell).is_some_and(|(part, _)| part == Part::Date)
            }
        };
        if let Some(index) = (0..row.width()).find(may_name_day) {
            let (place, flag) = match row.is_comment() {
                true => ("a comment".to_owned(), String::new()),
                false => (
                    columns.header(index).described(index),
                    format!(", or else --ignore-column {}", index + 1),
                ),
            };
            self.warnings.push(format!(
                "row {number}: {place} has {} and may hold the date of the rows below, but is not read; \
                 write the date in every row if it does{flag}",
                shown(row.cell(index))
            ));
            self.has_warned_of_heading = true;
        }
    }

    /// Judges the columns that have their first value in this row.
    fn judge_newcomers(&mut self, columns: &Columns, row: Row, keys: &[Box<[u8]>]) {
        if self.subject.is_some() && row.width() > self.width {
            self.unseen.extend(std::mem::replace(&mut self.width, row.width())..row.width());
        }
        if self.unseen.iter().all(|&index| time::is_placeholder(row.cell(index))) {
            return;
        }
        let filled: Vec<usize> =
            self.unseen.extract_if(.., |index| !time::is_placeholder(row.cell(*index))).collect();
        let Some(subject) = self.subject.take() else { return };
        for index in filled {
            let header = keys.get(index).map_or_else(|| columns.header(index), |key| Header::new(key));
            self.watch(&subject, &Sample::new(index, header, row.cell(index)), b"");
        }
        self.subject = Some(subject);
    }

    /// The row's time, with the parts that other columns hold.
    pub(in crate::log) fn time<'a>(
        &'a mut self,
        columns: &Columns,
        row: Row<'a>,
    ) -> Result<&'a [u8], LogError> {
        let time = row.cell(columns.time);
        let time = columns.date.and_then(|_| without_dummy_date(time)).unwrap_or(time);
        let has_clock = time.iter().take(3).any(|&byte| byte == b':');
        // A whole timestamp may stand among times of day, but a flag is never passed over.
        let date = self.date.filter(|_| has_clock || columns.date.is_some() && !time.is_empty());
        if date.is_some() && !has_clock && !time::is_compact_clock(&text(time)) {
            return Err(LogError::new(format!(
                "{} is no time of day to go with --date-column; write it as hh:mm:ss",
                shown(time)
            )));
        }
        if time.is_empty() || date.or(self.suffix).is_none() && self.fraction.is_none() {
            return Ok(time);
        }
        self.joined.clear();
        if let Some(date) = date.map(|date| row.cell(date)) {
            if date != self.latest_date.written {
                self.latest_date = DateCell::new(date);
            }
            self.joined.extend_from_slice(&self.latest_date.date);
            self.joined.push(b' ');
        }
        self.joined.extend_from_slice(time);
        if let Some((index, places)) = self.fraction {
            let digits = row.cell(index);
            if digits.len() > places || !digits.iter().chain(time).all(u8::is_ascii_digit) {
                return Err(LogError::new(format!(
                    "{} and {} in {} are not whole seconds and their fraction; mend the row, or pass --ignore-column {}",
                    shown(time),
                    shown(digits),
                    columns.header(index).described(index),
                    index + 1
                )));
            }
            // With a last zero, the point cannot be one between thousands.
            self.joined.push(b'.');
            self.joined.resize(self.joined.len() + places - digits.len(), b'0');
            self.joined.extend_from_slice(digits);
            self.joined.push(b'0');
        }
        if let Some(suffix) = self.suffix {
            if row.cell(suffix).is_empty() {
                let column = columns.header(suffix).described(suffix);
                return Err(LogError::new(format!("{column} is part of the time, but is blank; fill it in")));
            }
            self.joined.push(b' ');
            self.joined.extend_from_slice(row.cell(suffix));
        }
        if date.is_some() && !self.latest_date.offset.is_empty() {
            self.joined.push(b' ');
            self.joined.extend_from_slice(self.latest_date.offset.as_bytes());
        }
        Ok(self.joined.trim_ascii_start())
    }
}

/// Takes the one column that evidently holds the part. Among several, only the time's twin does.
fn take_evident(subject: &Subject, others: &mut Vec<Sample>, part: Part) -> Option<Sample> {
    let is_evident = |&at: &usize| subject.weigh(&others[at]) == Some((part, Weight::Evident));
    let mut rivals: Vec<usize> = (0..others.len()).filter(is_evident).collect();
    if rivals.len() > 1 {
        rivals.retain(|&at| subject.is_twin(&others[at]));
    }
    (rivals.len() == 1).then(|| others.remove(rivals[0]))
}

impl Watched {
    fn new(sample: &Sample, part: Part, weight: Weight, first: &[u8]) -> Watched {
        let (index, first) = (sample.index, relevant(part, first).to_vec());
        Watched { index, header: sample.header.clone(), part, weight, first, is_readable: sample.is_date() }
    }

    fn has_changed(&self, row: Row) -> bool {
        let cell = row.cell(self.index);
        cell != self.first && relevant(self.part, cell) != self.first && !time::is_placeholder(cell)
    }

    fn complaint(&self, finding: &str) -> String {
        let position = self.index + 1;
        let remedy = match self.part {
            Part::Date if self.is_readable => format!("pass --date-column {position} if it does"),
            Part::Date => format!("write it as YYYY-MM-DD and pass --date-column {position} if it does"),
            Part::Clock | Part::Whole => format!("pass --time-column {position} if it does"),
            Part::Unit => "name the unit in the time's header if it does".to_owned(),
            Part::Meridiem | Part::Zone | Part::Fraction | Part::Count => {
                "write the whole time in one column if it does".to_owned()
            }
        };
        format!(
            "{} {finding} and may hold {}, but is not read; {remedy}, or else --ignore-column {position}",
            self.header.described(self.index),
            self.part.described()
        )
    }
}

/// Of a whole timestamp, only the date matters to a time of day.
fn relevant(part: Part, cell: &[u8]) -> &[u8] {
    let clock = str::from_utf8(cell).ok().filter(|_| part == Part::Date).and_then(time::clock_start);
    &cell[..clock.unwrap_or(cell.len())]
}
