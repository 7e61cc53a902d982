//! Small pieces of messages.

use std::fmt::Display;

use irta_automata::{Automaton, EdgeRef, Outline, Run, Time, quote_name};
use irta_program::enumeration;

/// A message shows this many steps at each end of a longer word.
const STEPS_AT_EACH_END: usize = 10;
/// More silent steps than this hide a word rather than explain it.
const MAX_SILENT_STEPS: usize = 3;
const MAX_LISTED: usize = 8;

/// "1 edge", "2 edges".
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// "a, b and c", cut short where there are many.
pub(crate) fn listed(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(MAX_LISTED).collect();
    enumeration(shown, items.count(), conjunction)
}

/// The text, or its first `most` characters and an ellipsis.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// The run as a timed word, cut down to what a person will read. It says what it leaves out.
pub(crate) fn abridged(run: &Run) -> String {
    abridged_part(run, 0, 0)
}

pub(crate) fn abridged_outline(outline: &Outline) -> String {
    abridged_part(&outline.kept, outline.silent_left_out, outline.visible_left_out)
}

/// The run has had so many more silent steps, and so many more visible ones in its middle.
fn abridged_part(run: &Run, silent: u64, visible: u64) -> String {
    if silent == 0 && run.steps.iter().filter(|step| step.action.is_none()).count() <= MAX_SILENT_STEPS {
        return without_middle(run, visible);
    }
    // The last step stays, because the run may be about it.
    let mut kept = run.word();
    let is_all_silent = kept.steps.is_empty();
    kept.steps.extend(run.steps.last().filter(|step| step.action.is_none()).cloned());
    let left_out = counted(silent.saturating_add((run.steps.len() - kept.steps.len()) as u64), "silent step");
    let word = without_middle(&kept, visible);
    if is_all_silent {
        format!("[… {left_out} …, {}", &word[1..])
    } else {
        format!("{word} ({left_out} left out)")
    }
}

fn without_middle(run: &Run, left_out: u64) -> String {
    let count = run.steps.len();
    if count < 2 * STEPS_AT_EACH_END || count <= 3 * STEPS_AT_EACH_END && left_out == 0 {
        return run.to_string();
    }
    let print = |steps: &[_]| Run { steps: steps.to_vec(), end: run.end }.to_string();
    let (head, tail) =
        (print(&run.steps[..STEPS_AT_EACH_END]), print(&run.steps[count - STEPS_AT_EACH_END..]));
    let more = left_out.saturating_add((count - 2 * STEPS_AT_EACH_END) as u64);
    format!("{}, … {more} more …, {}", &head[..head.len() - 1], &tail[1..])
}

/// When a run ends, given its word as it is to be shown: "at time 2, after [a@1]".
pub(crate) fn moment(run: &Run, word: &str) -> String {
    match run.steps.is_empty() {
        true if run.end == Time::ZERO => "at the start".to_owned(),
        true => format!("at time {}, before any step", run.end),
        false => format!("at time {}, after {word}", run.end),
    }
}

/// "S -> T", or "P.S -> T" in a network.
pub(crate) fn arrow(model: &Automaton, at: EdgeRef) -> String {
    let (process, edge) = (&model.processes[at.process.index()], model.edge(at));
    let [source, target] =
        [edge.source, edge.target].map(|end| quote_name(&process.locations[end.index()].name));
    match &process.name {
        Some(name) => format!("{}.{source} -> {target}", quote_name(name)),
        None => format!("{source} -> {target}"),
    }
}

/// The action's name, or `tau`.
pub(crate) fn action_name(model: &Automaton, label: irta_automata::Label) -> &str {
    label.map_or("tau", |action| &model.actions[action.index()])
}

#[cfg(test)]
mod tests {
    use irta_automata::RunStep;

    use super::*;

    #[test]
    fn long_lists_and_words_are_cut_short() {
        let numbers = |count: usize| (1..=count).map(|number| number.to_string());
        assert_eq!(listed(numbers(3), "or"), "1, 2 or 3");
        assert_eq!(listed(numbers(20), "and"), "1, 2, 3, 4, 5, 6, 7, 8 and 12 more");

        let step = |time| RunStep { action: Some("a".into()), time: Time::integer(time), edges: Vec::new() };
        let word = abridged(&Run { steps: (0..100).map(step).collect(), end: Time::integer(99) });
        assert!(word.starts_with("[a@0, ") && word.ends_with(", a@99]"), "{word}");
        assert!(word.contains("a@9, … 80 more …, a@90"), "{word}");
    }

    #[test]
    fn many_silent_steps_are_left_out_but_for_a_final_one() {
        let word = |text| abridged(&crate::parse_word(text).unwrap());
        assert_eq!(word("[tau@1, a@2, tau@3]"), "[tau@1, a@2, tau@3]");
        assert_eq!(word("[tau@1, tau@2, a@2, tau@3, tau@4]"), "[a@2, tau@4] (3 silent steps left out)");
        assert_eq!(word("[tau@1, tau@2, tau@3, tau@4]"), "[… 3 silent steps …, tau@4]");
    }
}
