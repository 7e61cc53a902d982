//! The results, for a person.

use clap::builder::styling::{AnsiColor, Style};

use super::count;
use super::results::Answered;
use crate::cli::outcome::{BUDGET_ADVICE, Failure};
use crate::cli::output::{self, counted, plain};
use crate::replies::{Traced, Verdict};

pub(super) fn print(answered: &Answered) -> Result<(), Failure> {
    let color = match answered.reply.verdict {
        Verdict::Holds => AnsiColor::Green,
        Verdict::Measured => AnsiColor::Cyan,
        Verdict::Fails => AnsiColor::BrightRed,
        Verdict::Undecided | Verdict::Skipped => AnsiColor::Yellow,
    };
    let (style, question) = (Style::new().bold().fg_color(Some(color.into())), answered.question);
    let mut text = format!(
        "{}:{}: {style}{}{style:#}: {}{}\n",
        plain(&question.file),
        question.line,
        answered.reply.verdict.name(),
        plain(&question.text),
        answered.reply.detail().map(|detail| format!(" — {}", plain(detail))).unwrap_or_default()
    );
    for line in answered.trace.iter().flat_map(Traced::lines) {
        text += &format!("    {}\n", plain(&line));
    }
    output::print_styled(&text)
}

pub(super) fn summary(results: &[Answered]) -> String {
    let tallies = [
        (Verdict::Holds, "held"),
        (Verdict::Fails, "failed"),
        (Verdict::Measured, "measured"),
        (Verdict::Undecided, "undecided"),
        (Verdict::Skipped, "skipped"),
    ];
    let tallies = tallies.into_iter().map(|(verdict, word)| (count(results, verdict), word));
    let tallies: Vec<String> =
        tallies.filter(|&(count, _)| count > 0).map(|(count, word)| format!("{count} {word}")).collect();
    let advice =
        results.iter().any(|answered| answered.reply.is_out_of_budget).then(|| format!(" ({BUDGET_ADVICE})"));
    format!(
        "{}: {}{}\n",
        counted(results.len() as u64, "question"),
        tallies.join(", "),
        advice.unwrap_or_default()
    )
}
