//! `irta one-clock`, `determinize`, `minimize`, `remove-stopwatches`, `expand` and `approximate`.

use irta_analysis::{FileEdit, Rewrite, RewriteKind, TextEdit};

use super::budget::BudgetFlags;
use super::outcome::{Failure, Outcome, Status};
use super::project::{Project, Target};
use super::{input, output};

#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    target: Target,
    /// Save the result in place of the file, instead of printing it
    #[arg(long)]
    write: bool,
    /// Print only the size of the result
    #[arg(long, conflicts_with_all = ["write", "verify"])]
    summary: bool,
    /// Parse the result again and compare it with the original, as the editor does
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    budget: BudgetFlags,
}

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Follow Manasa and Krishna's construction to the letter
    #[arg(long)]
    paper: bool,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub(super) struct OneClockArguments {
    /// Keep the locations and edges, and hold the other clocks' whole parts in integers
    #[arg(long, conflicts_with = "paper")]
    counters: bool,
    #[command(flatten)]
    rest: Arguments,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("side").required(true))]
pub(super) struct ApproximateArguments {
    /// Accept only words that the original accepts
    #[arg(long, group = "side")]
    under: bool,
    /// Accept every word that the original accepts
    #[arg(long, group = "side")]
    over: bool,
    /// The time between ticks, and the most that a bound moves; a longer tick gives fewer states
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=1_000_000_000_000))]
    tick: u64,
    #[command(flatten)]
    common: Common,
}

pub(super) fn one_clock(arguments: &OneClockArguments) -> Outcome {
    run(&arguments.rest, if arguments.counters { RewriteKind::Counters } else { RewriteKind::OneClock })
}

pub(super) fn approximate(arguments: &ApproximateArguments) -> Outcome {
    let kind = if arguments.under { RewriteKind::UnderApproximate } else { RewriteKind::OverApproximate };
    rewrite(&arguments.common, kind, |rewrite| rewrite.tick = arguments.tick)
}

pub(super) fn run(arguments: &Arguments, kind: RewriteKind) -> Outcome {
    rewrite(&arguments.common, kind, |rewrite| rewrite.paper = arguments.paper)
}

fn rewrite(arguments: &Common, kind: RewriteKind, adjust: impl FnOnce(&mut Rewrite)) -> Outcome {
    let Common { target, write, summary, verify, budget } = arguments;
    if *write && input::is_stdin(&target.file) {
        return Err(Failure::unusable("--write needs a file, not standard input"));
    }
    let (project, automaton) = target.open(&budget.start())?;
    let project = if *write { project.with_importers_beside_it() } else { project };
    let mut rewrite = Rewrite::new(automaton, kind);
    rewrite.verify = *verify;
    adjust(&mut rewrite);
    if *summary {
        let size = project.answer(project.analysis.rewrite_size(&project.path, &rewrite))?;
        // Scripts read this line, so it keeps its plurals for 1 as well.
        output::print(format!("{} locations, {} edges\n", size.locations, size.edges))?;
        return Ok(Status::Fine);
    }
    let rewritten = project.answer(project.analysis.rewrite_everywhere(&project.path, &rewrite))?;
    let text = TextEdit::apply(&rewritten.edits, &project.input.file.text);
    if *write {
        project.input.save(&text)?;
        rewritten.notes.iter().for_each(|note| output::note(note));
        rewritten.elsewhere.iter().for_each(|file| ask_for_edits(&project, file));
        return Ok(Status::Fine);
    }
    if project.input.file.is_guessed() {
        output::warning(&format!("{} is not in UTF-8; it was read as Windows-1252", project.input.name));
    }
    output::print(text)?;
    Ok(Status::Fine)
}

/// A command changes only the file that it is given.
fn ask_for_edits(project: &Project, file: &FileEdit) {
    let Some((name, positions)) = project.imported(&file.path) else { return };
    for edit in &file.edits {
        let (line, _) = positions.line_and_column(edit.range.start().into());
        let old = &positions.text[edit.range];
        output::warning(&format!(
            "{name}:{line}: to keep this assertion's meaning, change `{old}` to `{}`",
            edit.text
        ));
    }
}
