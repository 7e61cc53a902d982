//! Finding the separator and the columns, below whatever titles a log starts with.

use std::io::Read;

use irta_automata::Time;

use super::actions::Actions;
use super::rows::Rows;
use super::{LogError, LogOptions, shown, text, unit};

const SEPARATORS: [u8; 4] = *b"\t;,|";
const MAX_ROWS_ABOVE_HEADER: u64 = 1000;

/// Headers in lower case without punctuation. An earlier group wins over a later one.
const TIME_HEADERS: &[&[&str]] = &[
    &["time", "timestamp", "datetime"],
    &["t", "ts", "instant", "elapsed", "elapsedtime", "eventtime"],
    &["date"],
];
const ACTION_HEADERS: &[&[&str]] = &[
    &["action", "actionname"],
    &["event", "eventname", "eventtype"],
    &["activity", "label", "symbol", "signal"],
];

pub(super) struct Columns {
    pub(super) separator: u8,
    pub(super) width: usize,
    pub(super) time: usize,
    pub(super) action: usize,
    /// A `date` column beside the time column.
    pub(super) date: Option<usize>,
    /// The time column's unit in seconds, if its header or the row below names one.
    pub(super) time_unit: Option<Time>,
    /// Whether the time column's header speaks of dates.
    pub(super) holds_dates: bool,
}

/// Leaves `rows` just before the first row of data.
pub(super) fn find<R: Read>(
    rows: &mut Rows<R>,
    options: &LogOptions,
    actions: &Actions,
) -> Result<Columns, LogError> {
    let mut closest: Option<(usize, LogError)> = None;
    while rows.number() < MAX_ROWS_ABOVE_HEADER {
        let row = rows.number() + 1;
        let mut likeliest = (0, SEPARATORS[0]);
        for separator in SEPARATORS {
            // A row may well be malformed under a separator that is not its own.
            if rows.peek(separator) != Ok(true) {
                continue;
            }
            likeliest = likeliest.max((rows.width(), separator));
            let headers: Vec<Header> = rows.cells().map(Header::new).collect();
            let time = choose(&headers, options.time_column.as_deref(), TIME_HEADERS, "time");
            let action = choose(&headers, options.action_column.as_deref(), ACTION_HEADERS, "action");
            if let (Some(time), Some(action)) = (&time, &action) {
                let (time, action) =
                    (time.clone().map_err(|e| e.at(row))?, action.clone().map_err(|e| e.at(row))?);
                if time == action {
                    return Err(LogError::new("the time and the action cannot be the same column"));
                }
                let by_position =
                    [&options.time_column, &options.action_column].map(|flag| position(flag.as_deref()));
                if by_position.contains(&None) {
                    return below_header(rows, Columns::named(separator, &headers, time, action));
                }
                // Positions fit any row, so the data starts where either cell looks like data.
                if starts_like_a_time(rows.cell(time)) || actions.knows(rows.cell(action)) {
                    return Ok(Columns::plain(separator, rows.width(), time, action));
                }
            } else if closest.is_none()
                && let Some(columns) = headless(rows, separator, options, actions)
            {
                return Ok(columns);
            }
        }
        if rows.peek(likeliest.1)? && rows.cells().any(|cell| !cell.is_empty()) {
            let (score, error) = what_is_missing(rows, options);
            if closest.as_ref().is_none_or(|(best, _)| score > *best) {
                closest = Some((score, error.at(row)));
            }
        }
        if !rows.advance(likeliest.1)? {
            break;
        }
    }
    Err(closest
        .map_or(LogError::new("it is empty; a log without events still has its header"), |(_, error)| error))
}

/// A first row of just a time and a known action, in either order, needs no header.
fn headless<R: Read>(
    rows: &Rows<R>,
    separator: u8,
    options: &LogOptions,
    actions: &Actions,
) -> Option<Columns> {
    let unguided = options.time_column.is_none() && options.action_column.is_none();
    let fits = |&(time, action): &(usize, usize)| {
        starts_like_a_time(rows.cell(time)) && actions.knows(rows.cell(action))
    };
    let (time, action) = [(0, 1), (1, 0)].into_iter().find(fits).filter(|_| unguided && rows.width() == 2)?;
    Some(Columns::plain(separator, 2, time, action))
}

/// Passes the header, and a row of units if one follows.
fn below_header<R: Read>(rows: &mut Rows<R>, mut columns: Columns) -> Result<Columns, LogError> {
    rows.advance(columns.separator)?;
    if rows.peek(columns.separator)?
        && let Some(seconds) =
            unit::seconds_in(text(rows.cell(columns.time)).trim_matches(['(', ')', '[', ']']))
    {
        columns.time_unit = Some(seconds);
        rows.advance(columns.separator)?;
    }
    Ok(columns)
}

/// Why this row is not the header, and a score for how likely it was meant to be.
fn what_is_missing<R: Read>(rows: &Rows<R>, options: &LogOptions) -> (usize, LogError) {
    let headers: Vec<Header> = rows.cells().map(Header::new).collect();
    let roles =
        [("time", &options.time_column, TIME_HEADERS), ("action", &options.action_column, ACTION_HEADERS)];
    let (mut missing, mut flags) = (Vec::new(), Vec::new());
    for (role, flag, usual) in roles {
        if choose(&headers, flag.as_deref(), usual, role).is_none() {
            missing.push(
                flag.as_ref().map_or(format!("no {role} column"), |name| format!("no column `{name}`")),
            );
            flags.push(format!("--{role}-column"));
        }
    }
    let cells: Vec<String> = rows.cells().take(12).map(shown).collect();
    let message = match missing.len() {
        0 => {
            format!("neither this row ({}) nor a later one has a time and an action there", cells.join(", "))
        }
        _ => format!(
            "there is {} among {}; give a header or a position with {}",
            missing.join(" and "),
            cells.join(", "),
            flags.join(" and ")
        ),
    };
    (2 * (2 - missing.len()) + usize::from(rows.width() > 1), LogError::new(message))
}

struct Header {
    /// As written, in lower case.
    full: String,
    /// Without punctuation or a unit: `time` for `Time (ms)`.
    name: String,
    unit: Option<Time>,
}

impl Header {
    fn new(cell: &[u8]) -> Header {
        let full = text(cell).to_lowercase();
        let mut words: Vec<&str> =
            full.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let unit = words.last().filter(|_| words.len() > 1).and_then(|word| unit::seconds_in(word));
        if unit.is_some() || words.last() == Some(&"utc") {
            words.pop();
        }
        Header { name: words.concat(), unit, full }
    }
}

fn position(flag: Option<&str>) -> Option<usize> {
    flag?.parse::<usize>().ok()?.checked_sub(1)
}

/// The column for a role; `None` if this row has none, and an error if it has two.
fn choose(
    headers: &[Header],
    flag: Option<&str>,
    usual: &[&[&str]],
    role: &str,
) -> Option<Result<usize, LogError>> {
    if let Some(index) = position(flag) {
        return (index < headers.len()).then_some(Ok(index));
    }
    let matching = |fits: &dyn Fn(&Header) -> bool| -> Option<Vec<usize>> {
        Some((0..headers.len()).filter(|&index| fits(&headers[index])).collect())
            .filter(|found: &Vec<_>| !found.is_empty())
    };
    let found = match flag.map(|name| Header::new(name.as_bytes())) {
        Some(wanted) => matching(&|header| header.full == wanted.full)
            .or_else(|| matching(&|header| header.name == wanted.name && wanted.unit.is_none()))?,
        None => usual.iter().find_map(|names| matching(&|header| names.contains(&header.name.as_str())))?,
    };
    Some(match found[..] {
        [first, second, ..] => Err(LogError::new(format!(
            "the {role} could be column {} ({}) or column {} ({}); choose with --{role}-column",
            first + 1,
            shown(headers[first].full.as_bytes()),
            second + 1,
            shown(headers[second].full.as_bytes())
        ))),
        _ => Ok(found[0]),
    })
}

fn starts_like_a_time(cell: &[u8]) -> bool {
    cell.first().is_some_and(u8::is_ascii_digit)
}

impl Columns {
    fn plain(separator: u8, width: usize, time: usize, action: usize) -> Columns {
        Columns { separator, width, time, action, date: None, time_unit: None, holds_dates: false }
    }

    fn named(separator: u8, headers: &[Header], time: usize, action: usize) -> Columns {
        let Header { name, unit, .. } = &headers[time];
        Columns {
            date: headers.iter().position(|header| header.name == "date").filter(|&date| date != time),
            time_unit: *unit,
            holds_dates: name.contains("date") || name.contains("stamp"),
            ..Columns::plain(separator, headers.len(), time, action)
        }
    }

    /// A row may be wider or narrower than the header, unless that shifts or hides the two columns.
    #[cold]
    pub(super) fn check_odd_row<R: Read>(&self, rows: &Rows<R>) -> Result<(), LogError> {
        let (time, next) = (rows.cell(self.time), rows.cell(self.time + 1));
        if rows.width() == 1 {
            return Err(LogError::new(format!(
                "{} is one cell, but the table has {} columns separated by `{}`; mend or remove this row",
                shown(rows.cell(0)),
                self.width,
                self.separator.escape_ascii()
            )));
        }
        let is_split = self.separator == b',' && !time.contains(&b'.') && starts_like_a_time(next);
        if rows.width() > self.width && is_split {
            return Err(LogError::new(format!(
                "it has more cells than the header, and {} looks like one time split at its comma; \
                 put it in quotes or write a decimal point",
                shown(&[time, b",", next].concat())
            )));
        }
        Ok(())
    }
}
