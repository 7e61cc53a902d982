//! The user's settings: the section `irta`.

use std::time::Duration;

use irta_analysis::Limits;
use serde_json::Value;

use crate::memory;

pub(super) const SECTION: &str = "irta";

pub(super) const TEST_STATES: &str = "tests.maxStates";
pub(super) const TEST_TIME: &str = "tests.timeoutSeconds";
pub(super) const TEST_MEMORY: &str = "tests.maxMemoryMiB";

/// Far enough away to mean "never", and near enough for `Instant` arithmetic.
const MAX_TIMEOUT_SECONDS: f64 = 1e8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Settings {
    pub(super) limits: Limits,
    /// For a test run, where the timeout is for each question.
    pub(super) test_limits: Limits,
    /// `None` is the default for this machine.
    pub(super) threads: Option<usize>,
    pub(super) max_rewrite_locations: usize,
    pub(super) max_diagram_nodes: usize,
    pub(super) region_counts: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        let mut limits = Limits::default();
        limits.max_bytes = memory::affordable(limits.max_bytes);
        let mut test_limits = limits;
        test_limits.max_states = 10_000_000;
        test_limits.timeout = Some(Duration::from_secs(60));
        test_limits.max_bytes = memory::affordable(2 << 30);
        Settings {
            limits,
            test_limits,
            threads: None,
            max_rewrite_locations: 2000,
            max_diagram_nodes: 150,
            region_counts: true,
        }
    }
}

impl Settings {
    /// Whether `json` gives settings. An empty section does: it stands for the defaults.
    pub(super) fn are_in(json: &Value) -> bool {
        let is_ours = |key: &String| {
            matches!(
                key.split('.').next(),
                Some(SECTION | "analysis" | "tests" | "rewrite" | "diagram" | "inlayHints")
            )
        };
        json.as_object().is_some_and(|object| object.keys().any(is_ours))
    }

    /// These settings with those that `json` gives, and a complaint about each value that was ignored.
    /// `json` is the section, or an object that holds it.
    pub(super) fn with(mut self, json: &Value) -> (Settings, Vec<String>) {
        let mut reader = Reader { section: json.get(SECTION).unwrap_or(json), complaints: Vec::new() };
        let limits = &mut self.limits;
        reader.read("analysis.maxStates", POSITIVE, count, &mut limits.max_states);
        reader.read("analysis.timeoutSeconds", POSITIVE, timeout, &mut limits.timeout);
        reader.read("analysis.maxMemoryMiB", POSITIVE, mebibytes, &mut limits.max_bytes);
        reader.read("analysis.threads", "0 or a positive number", threads, &mut self.threads);
        reader.read(TEST_STATES, POSITIVE, count, &mut self.test_limits.max_states);
        reader.read(TEST_TIME, POSITIVE, timeout, &mut self.test_limits.timeout);
        reader.read(TEST_MEMORY, POSITIVE, mebibytes, &mut self.test_limits.max_bytes);
        reader.read("rewrite.maxLocations", POSITIVE, count, &mut self.max_rewrite_locations);
        reader.read("diagram.maxNodes", POSITIVE, count, &mut self.max_diagram_nodes);
        reader.read("inlayHints.regionCounts", "true or false", Value::as_bool, &mut self.region_counts);
        (self, reader.complaints)
    }
}

const POSITIVE: &str = "a positive number";

struct Reader<'a> {
    section: &'a Value,
    complaints: Vec<String>,
}

impl Reader<'_> {
    /// The name can be spelt as nested objects or as one dotted key.
    fn read<T>(&mut self, name: &str, expected: &str, parse: fn(&Value) -> Option<T>, setting: &mut T) {
        let nested = name.split('.').try_fold(self.section, |object, key| object.get(key));
        let Some(value) = nested.or(self.section.get(name)).filter(|value| !value.is_null()) else { return };
        match parse(value) {
            Some(parsed) => *setting = parsed,
            None => {
                self.complaints.push(format!("The setting {SECTION}.{name} must be {expected}, not {value}."))
            }
        }
    }
}

fn count(value: &Value) -> Option<usize> {
    value.as_f64().filter(|&number| number >= 1.0).map(|number| number as usize)
}

fn threads(value: &Value) -> Option<Option<usize>> {
    if value.as_f64()? == 0.0 { Some(None) } else { count(value).map(Some) }
}

fn mebibytes(value: &Value) -> Option<usize> {
    count(value).map(|mebibytes| mebibytes.saturating_mul(1 << 20))
}

fn timeout(value: &Value) -> Option<Option<Duration>> {
    let seconds = value.as_f64().filter(|&seconds| seconds > 0.0)?;
    Some(Some(Duration::from_secs_f64(seconds.min(MAX_TIMEOUT_SECONDS))))
}
