//! From the action column to the model's alphabet.

use irta_program::indexed_element_name;
use rustc_hash::FxHashMap;

use super::{LogError, shown, text};

/// Bounds on the spellings that are remembered, since a log may hold any number of them.
const MAX_SPELLINGS: usize = 4096;
const MAX_SPELLING_BYTES: usize = 256;
const MAX_LISTED: usize = 12;

#[derive(Clone, Copy)]
enum Meaning {
    Action(usize),
    Silent,
    Unknown,
}

pub(super) struct Actions {
    alphabet: Vec<String>,
    /// The alphabet itself, and other spellings as they turn up.
    spellings: FxHashMap<Box<[u8]>, Meaning>,
    /// By lower case; `None` where two actions differ in case alone.
    folded: FxHashMap<String, Option<usize>>,
    ignore_unknown: bool,
    ignored: u64,
    /// By letters and digits alone: the actions that no skipped row has resembled yet.
    cores: FxHashMap<String, usize>,
    pub(super) warnings: Vec<String>,
}

impl Actions {
    pub(super) fn new(alphabet: &[String], ignore_unknown: bool) -> Actions {
        let mut spellings = FxHashMap::default();
        let mut folded = FxHashMap::default();
        for (index, name) in alphabet.iter().enumerate() {
            spellings.insert(name.as_bytes().into(), Meaning::Action(index));
            folded.entry(name.to_lowercase()).and_modify(|action| *action = None).or_insert(Some(index));
        }
        let cores =
            alphabet.iter().map(|name| core(name)).zip(0..).filter(|(core, _)| !core.is_empty()).collect();
        let (alphabet, warnings) = (alphabet.to_vec(), Vec::new());
        Actions { alphabet, spellings, folded, ignore_unknown, ignored: 0, cores, warnings }
    }

    pub(super) fn ignore_unknown(&mut self) {
        self.ignore_unknown = true;
    }

    pub(super) fn ignored(&self) -> u64 {
        self.ignored
    }

    pub(super) fn knows(&self, cell: &[u8]) -> bool {
        matches!(self.meaning(cell), Ok(Meaning::Action(_) | Meaning::Silent))
    }

    /// Whether the cell is an action of the alphabet. Most cells are told without being decoded.
    pub(super) fn is_visible(&self, cell: &[u8]) -> bool {
        let is_folded =
            |byte: &u8| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b' ' | b'_' | b'-' | b'.' | b':');
        match self.spellings.get(cell) {
            Some(meaning) => matches!(meaning, Meaning::Action(_)),
            None if cell.iter().all(is_folded) => {
                str::from_utf8(cell).is_ok_and(|name| self.folded.contains_key(name))
            }
            None => matches!(self.meaning(cell), Ok(Meaning::Action(_))),
        }
    }

    /// `None` for a row to skip.
    // A call was a twentieth of the cost of a row.
    #[inline(always)]
    pub(super) fn read(&mut self, cell: &[u8], row: u64) -> Result<Option<usize>, LogError> {
        let meaning = match self.spellings.get(cell) {
            Some(&meaning) => meaning,
            None => self.learn(cell, row)?,
        };
        match meaning {
            Meaning::Action(action) => return Ok(Some(action)),
            Meaning::Silent => {}
            Meaning::Unknown if self.ignore_unknown => self.ignored += 1,
            Meaning::Unknown => return Err(self.unknown(cell)),
        }
        Ok(None)
    }

    #[cold]
    fn learn(&mut self, cell: &[u8], row: u64) -> Result<Meaning, LogError> {
        let meaning = self.meaning(cell)?;
        if matches!(meaning, Meaning::Unknown)
            && self.ignore_unknown
            && cell.len() <= MAX_SPELLING_BYTES
            && let Some(action) = self.cores.remove(&core(&text(cell)))
        {
            let (cell, action) = (shown(cell), shown(self.alphabet[action].as_bytes()));
            self.warnings
                .push(format!("row {row}: {cell} is skipped as unknown, though it resembles {action}"));
        }
        if self.spellings.len() < self.alphabet.len() + MAX_SPELLINGS && cell.len() <= MAX_SPELLING_BYTES {
            self.spellings.insert(cell.into(), meaning);
        }
        Ok(meaning)
    }

    fn meaning(&self, cell: &[u8]) -> Result<Meaning, LogError> {
        let written = without_colours(&text(cell)).replace("\"\"", "\"");
        let name = written.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')).unwrap_or(&written);
        // An action whose own name has brackets comes first.
        let element = indexed_element_name(name).filter(|_| !self.folded.contains_key(&name.to_lowercase()));
        let name = element.as_deref().unwrap_or(name);
        if let Some(&exact @ Meaning::Action(_)) = self.spellings.get(name.as_bytes()) {
            return Ok(exact);
        }
        let may_be_misdecoded =
            || str::from_utf8(cell).is_err() && !self.alphabet.iter().all(|name| name.is_ascii());
        match self.folded.get(&name.to_lowercase()) {
            _ if name == "tau" => Ok(Meaning::Silent),
            Some(&Some(action)) => Ok(Meaning::Action(action)),
            Some(None) => Err(LogError::new(format!(
                "{} matches several actions that differ in letter case alone; write it as the model does",
                shown(cell)
            ))),
            None if name.eq_ignore_ascii_case("tau") => Ok(Meaning::Silent),
            None if may_be_misdecoded() => Err(LogError::new(format!(
                "the action is not in UTF-8, and in Windows-1252 it is the unknown {}; save the log as UTF-8",
                shown(cell)
            ))),
            None => Ok(Meaning::Unknown),
        }
    }

    #[cold]
    fn unknown(&self, cell: &[u8]) -> LogError {
        let mut known: Vec<String> =
            self.alphabet.iter().take(MAX_LISTED).map(|name| shown(name.as_bytes())).collect();
        match self.alphabet.len() {
            0 => known.push("none".to_owned()),
            count if count > MAX_LISTED => known.push(format!("and {} more", count - MAX_LISTED)),
            _ => {}
        }
        let problem = match cell {
            [] => "the action is missing".to_owned(),
            _ => format!("unknown action {}: the model has {}", shown(cell), known.join(", ")),
        };
        LogError::new(format!("{problem}; mend the row, or skip such rows with --ignore-unknown"))
    }
}

/// Without the colour codes of a terminal. The first has lost its escape with the cell's padding.
fn without_colours(written: &str) -> String {
    fn after_code(part: &str) -> Option<&str> {
        part.strip_prefix('[')?.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m')
    }
    let mut parts = written.split('\x1b');
    let first = parts.next().unwrap_or_default();
    match parts.map(after_code).collect::<Option<String>>().filter(|_| first.len() < written.len()) {
        Some(rest) => after_code(first).unwrap_or(first).to_owned() + &rest,
        None => written.to_owned(),
    }
}

/// The letters and digits, in lower case and of ordinary width.
fn core(name: &str) -> String {
    let narrow =
        |c: char| if ('！'..='～').contains(&c) { char::from((c as u32 - 0xFEE0) as u8) } else { c };
    name.chars().map(narrow).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
