//! A run as a log that is read back as the same word.

use irta_automata::{Run, Time, quote_name};

/// The visible actions, as CSV. `actions` are all that the model has.
///
/// A first row of `tau` at 0 keeps a large first time from being taken for a date, and a last one says how
/// long the run waits after its word.
#[doc(hidden)]
pub fn write_log(run: &Run, actions: &[String]) -> String {
    let word = run.word();
    let can_be_silent = !actions.iter().any(|action| action == "tau");
    let silence = |time: Time| can_be_silent.then(|| (time, "tau".to_owned()));
    let rows = word.steps.iter().filter_map(|step| Some((step.time, cell(step.action.as_ref()?))));
    let rows =
        silence(Time::ZERO).into_iter().chain(rows).chain(silence(run.end).filter(|_| run.end > word.end));
    rows.fold("time,action\n".to_owned(), |log, (time, action)| log + &format!("{time},{action}\n"))
}

/// Backticks keep the spaces at the ends of a name.
fn cell(action: &str) -> String {
    if action.chars().all(|it| it.is_alphanumeric() || it == '_') {
        return action.to_owned();
    }
    format!("\"{}\"", quote_name(action).replace('"', "\"\""))
}
