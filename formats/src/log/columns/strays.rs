//! Actions and keys that are not in their columns.
//!
//! Where other actions are skipped, a row that has lost its action looks like any of them, and a wrong key is
//! as good as a right one. So the rest of such a row is looked at.

use std::ops::Range;

use super::Columns;
use super::header::{ACTION_NAMES, Header, TIME_NAMES, matching};
use crate::log::actions::Actions;
use crate::log::rows::Row;
use crate::log::{LogError, LogOptions, shown};

const MAX_LISTED_KEYS: usize = 12;

/// Each is a warning for its first row only.
#[derive(Clone, Copy)]
enum Doubt {
    ActionElsewhere,
    Shift,
    EmptyObject,
}

pub(in crate::log) struct Strays {
    /// Without it, only an action in another column gets a warning, and nothing is an error.
    is_monitored: bool,
    /// Otherwise a row that has lost its action is an error anyway.
    ignores_unknown: bool,
    action_flag: Option<String>,
    time_flag: Option<String>,
    /// Whether a column of any text comes before the action, and before the key.
    action_can_shift: bool,
    key_can_shift: bool,
    /// The JSON keys that a flag names and no object has had yet, each with the flag.
    awaited: Vec<(usize, &'static str)>,
    /// The other JSON keys, among the first `judged`, that name the action at least as well as its own.
    rivals: Vec<usize>,
    judged: usize,
    has_warned: [bool; 3],
    pub(in crate::log) warnings: Vec<String>,
}

impl Strays {
    pub(in crate::log) fn new(columns: &Columns, options: &LogOptions) -> Strays {
        let can_shift = |column: usize| {
            (0..column)
                .any(|index| ![Some(columns.time), Some(columns.action), columns.date].contains(&Some(index)))
        };
        Strays {
            is_monitored: options.is_monitored,
            ignores_unknown: options.ignore_unknown,
            action_flag: options.action_column.clone(),
            time_flag: options.time_column.clone(),
            action_can_shift: can_shift(columns.action),
            key_can_shift: columns.key.is_some_and(can_shift),
            awaited: columns.awaited.clone(),
            rivals: Vec::new(),
            judged: 0,
            has_warned: [false; 3],
            warnings: Vec::new(),
        }
    }

    fn is_open(&self, doubt: Doubt) -> bool {
        let applies = self.is_monitored || self.ignores_unknown && matches!(doubt, Doubt::ActionElsewhere);
        applies && !self.has_warned[doubt as usize]
    }

    fn warn(&mut self, doubt: Doubt, number: u64, message: &str) {
        self.has_warned[doubt as usize] = true;
        self.warnings.push(format!("row {number}: {message} (later rows like it are not named)"));
    }

    /// For a row of a table that is wider or narrower than the header. Free text at the end is ordinary, so
    /// what could be that is only a warning.
    #[cold]
    pub(in crate::log) fn check_width(
        &mut self,
        columns: &Columns,
        row: Row,
        number: u64,
        actions: &Actions,
    ) -> Result<(), LogError> {
        let (width, action, is_wider) = (row.width(), columns.action, row.width() > columns.width);
        let has_surplus = (columns.width..width).any(|index| !row.cell(index).is_empty());
        let complaint = |consequence: String| {
            let remedy = if is_wider {
                "put a cell that has a separator in double quotes"
            } else {
                "write every cell"
            };
            format!("it has {width} cells where the table has {}, so {consequence}; {remedy}", columns.width)
        };
        let misread =
            |role: &str, index: usize| complaint(format!("{} may not be its {role}", shown(row.cell(index))));
        if self.is_monitored && has_surplus {
            if let Some(key) = columns.key.filter(|&key| key + 1 == columns.width) {
                return Err(LogError::new(misread("key", key)));
            } else if self.action_can_shift && action + 1 == columns.width && !columns.ends_in_free_text {
                return Err(LogError::new(misread("action", action)));
            }
        }
        let is_refusable = self.is_monitored && width <= action;
        if self.action_can_shift && (is_refusable || self.is_open(Doubt::ActionElsewhere)) {
            let mut reach: Range<usize> = match is_wider {
                true => action + 1..action + 1 + width - columns.width,
                false => action.saturating_sub(columns.width - width)..action,
            };
            if let Some(index) =
                reach.find(|&index| index != columns.time && actions.is_visible(row.cell(index)))
            {
                let message =
                    complaint(format!("its action may be {}, which is not read", shown(row.cell(index))));
                if is_refusable {
                    return Err(LogError::new(message));
                }
                self.warn(Doubt::ActionElsewhere, number, &message);
                return Ok(());
            }
        }
        if self.is_open(Doubt::Shift) {
            let key = columns.key.filter(|&key| key < width && (self.key_can_shift || has_surplus));
            if let Some(key) = key {
                self.warn(Doubt::Shift, number, &misread("key", key));
            } else if self.action_can_shift && has_surplus && actions.is_visible(row.cell(action)) {
                self.warn(Doubt::Shift, number, &misread("action", action));
            }
        }
        Ok(())
    }

    /// For a JSON object without an action of the alphabet. `keys` are those of the log so far.
    pub(in crate::log) fn check_object(
        &mut self,
        columns: &Columns,
        row: Row,
        number: u64,
        keys: &[Box<[u8]>],
        actions: &Actions,
    ) -> Result<(), LogError> {
        let is_other =
            |index: &usize| ![Some(columns.time), Some(columns.action), columns.key].contains(&Some(*index));
        for index in (std::mem::replace(&mut self.judged, keys.len())..keys.len()).filter(is_other) {
            let (own, other) = (columns.header(columns.action), Header::new(&keys[index]));
            let is_rival = match self.action_flag {
                Some(_) => own.name == other.name,
                None => matching(&[own, other], None, ACTION_NAMES).contains(&1),
            };
            self.rivals.extend(is_rival.then_some(index));
        }
        let holds_action = |index: &usize| actions.is_visible(row.cell(*index));
        let complaint = |index: usize, role: &str, own: usize| {
            format!(
                "{} is under {}, but the {role} is read from {}; use one key in every row, or choose with \
                 --{role}-column",
                shown(row.cell(index)),
                shown(&keys[index]),
                shown(&keys[own])
            )
        };
        let lacks_action = row.cell(columns.action).is_empty();
        let rival = self.rivals.iter().copied().find(holds_action);
        if let Some(index) = rival.filter(|_| self.is_monitored) {
            return Err(LogError::new(complaint(index, "action", columns.action)));
        }
        let is_empty = lacks_action && row.cell(columns.time).is_empty();
        if is_empty && self.is_monitored {
            let names_time = |index: &usize| {
                let header = [Header::new(&keys[*index])];
                match self.time_flag {
                    Some(_) => header[0].name == columns.header(columns.time).name,
                    None => !matching(&header, None, TIME_NAMES).is_empty(),
                }
            };
            if let Some(index) =
                (0..row.width()).filter(|&index| !row.cell(index).is_empty()).find(names_time)
            {
                return Err(LogError::new(complaint(index, "time", columns.time)));
            }
        }
        if self.is_open(Doubt::ActionElsewhere)
            && let Some(index) = rival.or_else(|| {
                (0..row.width()).filter(|index| lacks_action && is_other(index)).find(holds_action)
            })
        {
            self.warn(Doubt::ActionElsewhere, number, &complaint(index, "action", columns.action));
        } else if is_empty && self.is_open(Doubt::EmptyObject) {
            let (time, action) = (shown(&keys[columns.time]), shown(&keys[columns.action]));
            self.warn(
                Doubt::EmptyObject,
                number,
                &format!("it has neither {time} nor {action}, and is skipped"),
            );
        }
        Ok(())
    }

    #[inline]
    pub(in crate::log) fn note_keys_of(&mut self, row: Row) {
        if !self.awaited.is_empty() {
            self.awaited.retain(|&(column, _)| row.cell(column).is_empty());
        }
    }

    /// At the end of the log: a key that never came is misspelt.
    pub(in crate::log) fn check_end(&self, keys: &[Box<[u8]>]) -> Result<(), LogError> {
        let Some(&(column, flag)) = self.awaited.first() else { return Ok(()) };
        let (name, others) = (shown(&keys[column]), self.present(keys));
        Err(LogError::new(format!(
            "{flag}: the column {name} is not in the log, whose objects have {others}"
        )))
    }

    #[cold]
    pub(in crate::log) fn missing_key(&self, columns: &Columns, key: usize, keys: &[Box<[u8]>]) -> LogError {
        LogError::new(match keys.get(key).filter(|_| self.awaited.iter().any(|&(column, _)| column == key)) {
            Some(name) => format!(
                "the action has no key, since no object so far has {}; choose a --key-column among {}",
                shown(name),
                self.present(keys)
            ),
            None => format!(
                "the action has no key in {}; mend the row, or choose another --key-column",
                columns.header(key).described(key)
            ),
        })
    }

    fn present(&self, keys: &[Box<[u8]>]) -> String {
        let present = (0..keys.len()).filter(|index| self.awaited.iter().all(|(column, _)| column != index));
        Vec::from_iter(present.take(MAX_LISTED_KEYS).map(|index| shown(&keys[index]))).join(", ")
    }
}
