//! What a column's header says, and which header a role or a flag means.

use irta_automata::Time;

use crate::log::time::{Notation, length_named, seconds_in, unit_named};
use crate::log::{LogError, shown, text};

/// Headers in lower case without punctuation. An earlier group wins over a later one.
pub(super) type Names = &'static [&'static [&'static str]];

pub(super) const TIME_NAMES: Names = &[
    &["time", "timestamp", "datetime"],
    &["t", "ts", "instant", "elapsed", "elapsedtime", "eventtime"],
    &["date"],
];
pub(super) const ACTION_NAMES: Names = &[
    &["action", "actionname"],
    &["event", "eventname", "eventtype"],
    &["activity", "label", "symbol", "signal"],
    &["eventaction"],
];

/// What may stand in a time's brackets without being a unit.
const REMARKS: [&str; 9] =
    ["utc", "gmt", "local", "epoch", "unix", "posix", "relative", "absolute", "elapsed"];

#[derive(Clone, Default)]
pub(super) struct Header {
    written: String,
    /// Without punctuation or a unit: `time` for `Time (ms)`.
    pub(super) name: String,
    /// Also without brackets and rarer units: `time` for `Time (hh:mm:ss)` and `timeMillis`.
    pub(super) stem: String,
    /// In lower case, and split at capitals too.
    pub(super) words: Vec<String>,
    /// In seconds.
    pub(super) unit: Option<Time>,
}

impl Header {
    pub(super) fn new(cell: &[u8]) -> Header {
        let written = text(cell).into_owned();
        let mut name = words_of(&written.to_lowercase());
        name.pop_if(|last| last == "utc");
        if name.len() > 1 {
            name.pop_if(|last| seconds_in(last).is_some());
        }
        let mut stem = words_of(written.split(['(', '[']).next().unwrap_or_default());
        stem.retain(|word| word != "in" && unit_named(word).is_none());
        let words = words_of(&written);
        let unit = remark(&written).and_then(length_named).or_else(|| unit_among(&words));
        Header { name: name.concat(), stem: stem.concat(), words, unit, written }
    }

    pub(super) fn has_any(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    /// The unit, if the header is nothing else.
    pub(super) fn bare_unit(&self) -> Option<Time> {
        self.unit.filter(|_| self.words.len() == 1)
    }

    /// The decimals of a second that the unit stands for: 3 for `ms`.
    pub(super) fn decimal_places(&self) -> Option<usize> {
        let unit = self.unit?;
        [3, 6, 9].into_iter().find(|&places| Time::fraction(1, 10u128.pow(places as u32)) == Some(unit))
    }

    /// What may be a unit but is not understood as one.
    pub(super) fn unknown_unit(&self) -> Option<String> {
        let is_unknown =
            |remark: &&str| words_of(remark).iter().any(|word| !REMARKS.contains(&word.as_str()));
        let has_unit = |word: &String| {
            let name = word.trim_start_matches(|character: char| character.is_ascii_digit());
            unit_named(name).is_some() && !self.name.ends_with("ofday")
        };
        let whole = self.words.iter().any(has_unit).then_some(self.written.as_str());
        remark(&self.written).filter(is_unknown).or(whole).map(|name| shown(name.as_bytes()))
    }

    pub(super) fn notation(&self) -> Option<Notation> {
        let written = self.written.to_lowercase();
        match (written.contains("h:m"), written.contains("m:s") || written.contains("min:s")) {
            (true, false) => Some(Notation::HoursMinutes),
            (false, true) => Some(Notation::MinutesSeconds),
            _ => None,
        }
    }

    /// "column 2 (`Date`)"
    pub(super) fn described(&self, index: usize) -> String {
        match self.written.as_str() {
            "" => format!("column {}", index + 1),
            written => format!("column {} ({})", index + 1, shown(written.as_bytes())),
        }
    }
}

fn words_of(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for character in text.chars() {
        // Not the `S` of `mS`.
        if previous.is_lowercase()
            && character.is_uppercase()
            && spaced.rsplit(' ').next().map_or(0, str::len) > 2
        {
            spaced.push(' ');
        }
        spaced.push(if character.is_alphanumeric() { character } else { ' ' });
        previous = character;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn remark(written: &str) -> Option<&str> {
    Some(written.split_once(['(', '['])?.1.trim_end_matches([')', ']']).trim())
}

/// The unit of `time in ms`, `ms since start` and `seconds of day`, but not of `Day shift` or `24 h`.
fn unit_among(words: &[String]) -> Option<Time> {
    let is_unit = |&index: &usize| {
        let (before, after) = (index.checked_sub(1).map(|at| words[at].as_str()), words.get(index + 1));
        let may_follow = |word: &String| {
            REMARKS.contains(&word.as_str()) || ["of", "since", "time", "timestamp"].contains(&word.as_str())
        };
        let is_measure =
            before.is_some_and(|word| word.parse::<u64>().is_ok() || word == "of" && words[index] == "day");
        !is_measure && after.is_none_or(may_follow)
    };
    (0..words.len()).rev().filter(is_unit).find_map(|index| unit_named(&words[index]))
}

pub(super) fn position(flag: Option<&str>) -> Option<usize> {
    flag?.parse::<usize>().ok()?.checked_sub(1)
}

/// The columns that a flag means, or without one those with the best of the usual names.
pub(super) fn matching(headers: &[Header], flag: Option<&str>, usual: Names) -> Vec<usize> {
    if let Some(index) = position(flag) {
        return Vec::from_iter((index < headers.len()).then_some(index));
    }
    let all = |fits: &dyn Fn(&Header) -> bool| -> Option<Vec<usize>> {
        Some((0..headers.len()).filter(|&index| fits(&headers[index])).collect())
            .filter(|found: &Vec<_>| !found.is_empty())
    };
    let found = match flag.map(|name| Header::new(name.as_bytes())) {
        Some(wanted) => {
            let is_bare = wanted.unit.is_none() || wanted.words.len() == 1;
            all(&|header| header.written.to_lowercase() == wanted.written.to_lowercase())
                .or_else(|| all(&|header| header.name == wanted.name && is_bare))
                .or_else(|| all(&|header| header.stem == wanted.name && is_bare))
        }
        None => (usual.iter().find_map(|names| all(&|header| names.contains(&header.name.as_str()))))
            .or_else(|| usual.iter().find_map(|names| all(&|header| names.contains(&header.stem.as_str())))),
    };
    found.unwrap_or_default()
}

/// The column for a role; `None` if there is none, and an error if there are two.
pub(super) fn choose(
    headers: &[Header],
    flag: Option<&str>,
    usual: Names,
    role: &str,
) -> Option<Result<usize, LogError>> {
    match matching(headers, flag, usual)[..] {
        [] => None,
        [only] => Some(Ok(only)),
        [first, second, ..] => Some(Err(LogError::new(format!(
            "the {role} could be {} or {}; choose with --{role}-column",
            headers[first].described(first),
            headers[second].described(second)
        )))),
    }
}
