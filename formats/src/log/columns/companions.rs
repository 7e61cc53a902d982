//! The other columns that hold, or may hold, a part of the time.
//!
//! One that evidently does is joined with the time column. A doubtful one is watched: to leave it
//! out is harmless while it keeps its first value, and after that it is an error or a warning.

use super::Columns;
use super::evidence::{Part, Sample, Subject, Weight, without_dummy_date, without_midnight};
use super::header::Header;
use crate::log::rows::{Dialect, Row};
use crate::log::time::{self, Shape, TimeColumn};
use crate::log::{LogError, shown, text};

#[derive(Default)]
pub(in crate::log) struct Companions {
    /// `None` where there is nothing more to find.
    subject: Option<Subject>,
    date: Option<usize>,
    /// How to watch the date column, if its cells chose it rather than a flag or the header `date`.
    inferred_date: Option<Watched>,
    /// The column with AM and PM, or with units.
    suffix: Option<usize>,
    watched: Vec<Watched>,
    /// The columns that have been blank so far. So have those from `width` on.
    unseen: Vec<usize>,
    width: usize,
    /// Whether every row needs a closer look.
    is_needed: bool,
    joined: Vec<u8>,
    pub(in crate::log) notes: Vec<String>,
    pub(in crate::log) warnings: Vec<String>,
}

struct Watched {
    index: usize,
    column: String,
    part: Part,
    weight: Weight,
    first: Vec<u8>,
    /// Whether its cells are dates that `--date-column` would read.
    is_readable: bool,
}

impl Companions {
    /// Judges the columns by their headers and the first row. If the time column has only dates, the
    /// one with the time of day takes its place.
    pub(in crate::log) fn new(columns: &mut Columns, row: Row, was_chosen: bool) -> Companions {
        let sample = |index: usize| Sample::new(index, columns.header(index), row.cell(index));
        let width = row.width().max(columns.width);
        let is_other = |index: &usize| {
            ![Some(columns.time), Some(columns.action), columns.date].contains(&Some(*index))
                && !columns.ignored.contains(index)
        };
        let mut others: Vec<Sample> = (0..width).filter(is_other).map(sample).collect();
        let mut subject = Subject {
            time: sample(columns.time),
            has_date: columns.date.is_some(),
            was_chosen,
            has_other_clock: others
                .iter()
                .any(|other| matches!(other.shape, Shape::Clock | Shape::Timestamp { .. })),
            has_other_number: others.iter().any(|other| other.shape == Shape::Number),
        };
        let mut this = Companions { date: columns.date, width, ..Companions::default() };
        this.join_date_and_clock(&mut subject, &mut others);
        columns.time = subject.time.index;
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
                    _ => this.watch(&subject, other, row.cell(other.index)),
                }
            }
            this.subject = Some(subject);
        }
        this.update_need(columns);
        this
    }

    fn join_date_and_clock(&mut self, subject: &mut Subject, others: &mut Vec<Sample>) {
        let is_plain_date =
            |other: &Sample| other.header.name == "date" && (other.is_date() || other.shape == Shape::Blank);
        let may_be_of_day = subject.time.shape == Shape::Clock && !subject.time.counts_minutes();
        if subject.has_date {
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
        subject.has_date = self.date.is_some();
    }

    fn note(&mut self, part: Part, sample: &Sample) {
        self.notes.push(format!("{} is in {}", part.described(), sample.header.described(sample.index)));
    }

    fn watch(&mut self, subject: &Subject, other: &Sample, first: &[u8]) {
        let Some((part, weight)) = subject.weigh(other) else { return };
        let watched = Watched::new(other, part, weight, first);
        // These matter even if they never change.
        let warns_at_once = part == Part::Unit && subject.time.header.unit.is_none() || part == Part::Clock;
        if warns_at_once {
            self.warnings.push(watched.complaint(&format!("has {}", shown(other.text.as_bytes()))));
        }
        if !warns_at_once || weight > Weight::Possible {
            self.watched.push(watched);
        }
    }

    fn update_need(&mut self, columns: &Columns) {
        self.is_needed = self.date.or(self.suffix).is_some()
            || !self.watched.is_empty()
            || columns.dialect == Dialect::Json;
    }

    /// Whether a row of the usual width needs [`check`](Self::check) and [`time`](Self::time).
    #[inline]
    pub(in crate::log) fn is_needed(&self, row: Row) -> bool {
        self.is_needed || self.unseen.iter().any(|&index| !row.is_unwritten(index))
    }

    /// What the header and the other columns say about the times.
    pub(in crate::log) fn time_column(&self, columns: &Columns) -> TimeColumn {
        let mut column = columns.time_column();
        let is_date = |watched: &&Watched| watched.part == Part::Date && watched.weight > Weight::Possible;
        if let Some((dates, subject)) = self.watched.iter().find(is_date).zip(self.subject.as_ref()) {
            column.holds_compact_clocks |= time::is_compact_clock(&subject.time.text);
            column.unread_dates = Some(dates.complaint(&format!("has {}", shown(&dates.first))));
        }
        column
    }

    /// Only watches a date column that was inferred, for its dates cannot be read.
    pub(in crate::log) fn give_up_inferred_date(&mut self) {
        if let Some(watched) = self.inferred_date.take() {
            self.date = None;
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
            let complaint = watched.complaint(&format!("changes to {}", shown(row.cell(watched.index))));
            if watched.weight > Weight::Possible {
                return Err(LogError::new(complaint));
            }
            self.warnings.push(format!("row {number}: {complaint}"));
        }
        self.update_need(columns);
        Ok(())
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
        self.update_need(columns);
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
        if time.is_empty() || date.or(self.suffix).is_none() {
            return Ok(time);
        }
        self.joined.clear();
        if let Some(date) = date {
            self.joined.extend_from_slice(without_midnight(row.cell(date)));
            self.joined.push(b' ');
        }
        self.joined.extend_from_slice(time);
        if let Some(suffix) = self.suffix {
            if row.cell(suffix).is_empty() {
                let column = columns.header(suffix).described(suffix);
                return Err(LogError::new(format!("{column} is part of the time, but is blank; fill it in")));
            }
            self.joined.push(b' ');
            self.joined.extend_from_slice(row.cell(suffix));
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
        Watched {
            index,
            column: sample.header.described(index),
            part,
            weight,
            first,
            is_readable: sample.is_date(),
        }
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
            Part::Meridiem | Part::Zone | Part::Count => {
                "write the whole time in one column if it does".to_owned()
            }
        };
        format!(
            "{} {finding} and may hold {}, but is not read; {remedy}, or else --ignore-column {position}",
            self.column,
            self.part.described()
        )
    }
}

/// Of a whole timestamp, only the date matters to a time of day.
fn relevant(part: Part, cell: &[u8]) -> &[u8] {
    let clock = str::from_utf8(cell).ok().filter(|_| part == Part::Date).and_then(time::clock_start);
    &cell[..clock.unwrap_or(cell.len())]
}
