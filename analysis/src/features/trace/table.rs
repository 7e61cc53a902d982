//! A trace as lines of plain text.

use super::{Ending, Trace, TraceMove, TraceState, TraceStep};
use crate::ValueKind;
use crate::results::prose::counted;

/// The lists of the final state go on in a new line here.
const LINE_WIDTH: usize = 100;
/// One long name does not push the other rows aside.
const MAX_PADDING: usize = 60;
const HEADINGS: [&str; 5] = ["step", "time", "action", "moves", "changes"];

type Row = [String; HEADINGS.len()];

impl Trace {
    /// A table of the steps, and then the final state. Of more than `max_steps`, the middle is left out.
    pub fn lines(&self, max_steps: usize) -> Vec<String> {
        let mut lines = if self.steps.is_empty() { Vec::new() } else { self.table(max_steps) };
        lines.extend(self.trigger.map(|(steps, time)| match steps {
            0 => format!("the wait starts at time {time}, before any step"),
            _ => format!("the wait starts at time {time}, after step {steps}"),
        }));
        match &self.end {
            Some(state) => lines.extend(state.lines(&format!("at time {}", self.end_time))),
            None => lines.push("an operation has no locations, so this is only its word".to_owned()),
        }
        lines.extend(self.sequel());
        lines.into_iter().map(|line| line.replace(char::is_control, "\u{fffd}")).collect()
    }

    fn table(&self, max_steps: usize) -> Vec<String> {
        let left_out = self.steps.len().saturating_sub(max_steps);
        let head = if left_out == 0 { self.steps.len() } else { max_steps / 2 };
        let rows = |indices: std::ops::Range<usize>| indices.flat_map(|index| self.steps[index].rows(index));
        let mut table = Vec::from_iter([HEADINGS.map(str::to_owned)].into_iter().chain(rows(0..head)));
        let gap = table.len();
        table.extend(rows(head + left_out..self.steps.len()));
        let mut lines = aligned(&table);
        if left_out > 0 {
            lines.insert(gap, format!("   … {} left out …", counted(left_out, "step")));
        }
        lines
    }

    fn sequel(&self) -> Option<String> {
        let repeated = |first: usize| match self.steps.len() {
            last if last == first + 1 => format!("then step {last} repeats for ever"),
            last => format!("then steps {} to {last} repeat for ever", first + 1),
        };
        Some(match self.ending {
            Ending::State => format!("then {}", self.obstacle.as_ref()?),
            Ending::Deadlock => "then no step is ever possible".to_owned(),
            Ending::Timelock => "then no step is ever possible, and time stops".to_owned(),
            Ending::Idle => "then time passes for ever without a step".to_owned(),
            Ending::Loop(first) => repeated(first),
            Ending::Zeno(first) => repeated(first) + ", in bounded time",
        })
    }
}

/// Leaves out each column that has only its heading.
fn aligned(table: &[Row]) -> Vec<String> {
    let width = |column: usize| {
        let is_used = table[1..].iter().any(|row| !row[column].is_empty());
        let widths = table.iter().map(|row| row[column].chars().count().min(MAX_PADDING));
        Some((column, widths.max().filter(|_| is_used)?))
    };
    let columns: Vec<(usize, usize)> = (0..HEADINGS.len()).filter_map(width).collect();
    let line = |row: &Row| {
        let cells = columns.iter().map(|&(column, width)| match column {
            0 => format!("{:>width$}", row[column]),
            _ => format!("{:width$}", row[column]),
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    table.iter().map(line).collect()
}

impl TraceStep {
    /// Such as "id = 1, reset x"; empty if only locations change.
    pub fn effects(&self) -> String {
        let changes = self.changes.iter().map(|(name, value)| format!("{name} = {value}"));
        let sets = self.sets.iter().map(|(name, value)| format!("{name} = {value}"));
        let clocks = Vec::from_iter(self.resets.iter().cloned().chain(sets));
        let resets = (!clocks.is_empty()).then(|| format!("reset {}", clocks.join(", ")));
        changes.chain(resets).collect::<Vec<_>>().join(", ")
    }

    /// One for each move.
    fn rows(&self, index: usize) -> impl Iterator<Item = Row> {
        let mut moves = self.moves.iter().map(TraceMove::text);
        let (number, first) = ((index + 1).to_string(), moves.next().unwrap_or_default());
        let further = moves.map(|text| ["", "", "", &text, ""].map(str::to_owned));
        [[number, self.time.to_string(), self.action.clone(), first, self.effects()]]
            .into_iter()
            .chain(further)
    }
}

impl TraceMove {
    fn text(&self) -> String {
        let process = self.process.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
        format!("{process}{} -> {}", self.from, self.to)
    }
}

impl TraceState {
    fn lines(&self, moment: &str) -> Vec<String> {
        let values = |integers: bool| {
            let chosen = self.values.iter().filter(move |it| (it.kind == ValueKind::Integer) == integers);
            chosen.map(|it| {
                let stopped = if it.kind == ValueKind::StoppedStopwatch { " (stopped)" } else { "" };
                format!("{} = {}{stopped}", it.name, it.value)
            })
        };
        let locations = self.locations.iter().map(|place| place.name.clone());
        [wrapped(moment, locations), wrapped("  integers", values(true)), wrapped("  clocks", values(false))]
            .concat()
    }
}

/// "label: a, b, c", or nothing without items.
fn wrapped(label: &str, items: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            None => lines.push(format!("{label}: {item}")),
            Some(line) if line.len() + item.len() < LINE_WIDTH => *line += &format!(", {item}"),
            Some(line) => {
                line.push(',');
                lines.push(format!("    {item}"));
            }
        }
    }
    lines
}
