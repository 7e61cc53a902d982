//! A model file with its imports, ready for questions.

use std::path::{Path, PathBuf};

use irta_analysis::{Analysis, Cancellable, Code, Diagnostic, Host, Severity, TextRange};
use irta_automata::Budget;
use irta_formats::Format;

use super::input::Input;
use super::outcome::Failure;
use super::positions::Positions;
use super::render::DiagnosticPrinter;
use super::{budget, output, progress};
use crate::files;

/// How many errors or names a refusal shows.
const MAX_SHOWN: usize = 20;

/// The arguments that choose an automaton.
#[derive(clap::Args)]
pub(super) struct Target {
    /// The model, or `-` for standard input
    pub(super) file: PathBuf,
    /// Which automaton, where the file has several
    #[arg(long, value_name = "NAME")]
    pub(super) automaton: Option<String>,
}

impl Target {
    pub(super) fn open_file(&self, budget: &Budget) -> Result<Project, Failure> {
        Project::readable(Input::read(&self.file)?, budget)
    }

    /// The file and the name of the automaton.
    pub(super) fn open(&self, budget: &Budget) -> Result<(Project, String), Failure> {
        let project = self.open_file(budget)?;
        let name = self.automaton.clone().map_or_else(|| project.only_automaton(), Ok)?;
        Ok((project, name))
    }
}

pub(super) struct Project {
    pub(super) input: Input,
    /// What the analysis calls the file.
    pub(super) path: PathBuf,
    pub(super) analysis: Analysis,
    _host: Host,
}

impl Project {
    pub(super) fn new(input: Input, budget: &Budget) -> Project {
        let text = input.file.text.clone();
        Project::with_text(input, &text, budget)
    }

    /// Refuses a file with an error that makes a guess of what it declares.
    pub(super) fn readable(input: Input, budget: &Budget) -> Result<Project, Failure> {
        let project = Project::new(input, budget);
        project.refuse(&irta_analysis::UNREADABLE)?;
        Ok(project)
    }

    /// Analyses `text` in place of the input's. Standard input imports from the current folder.
    pub(super) fn with_text(input: Input, text: &str, budget: &Budget) -> Project {
        let given = input.path.as_deref().unwrap_or(Path::new("stdin"));
        let path = files::identity(given);
        let mut host = Host::new();
        host.set_limits(budget::limits(budget));
        host.set_file(&path, text);
        Project::on(host, input, path)
    }

    /// Also reads the models in the same folder that mention the file's name, as its importers do.
    pub(super) fn with_importers_beside_it(self) -> Project {
        let Project { input, path, analysis, _host: mut host } = self;
        drop(analysis);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let entries = path.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
        let mut models: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
        models.retain(|it| {
            it.extension() == Some("irta".as_ref()) && files::identity(it) != files::identity(&path)
        });
        models.sort_unstable();
        for model in models {
            if let Some(text) = files::read_regular(&model).ok().filter(|text| text.contains(&*name)) {
                host.set_file(&model, &text);
            }
        }
        Project::on(host, input, path)
    }

    fn on(mut host: Host, input: Input, path: PathBuf) -> Project {
        files::load_imports(&mut host);
        let analysis = host
            .snapshot()
            .with_progress(|search| progress::show(search.task, search.states as u64, "states"));
        Project { input, path, analysis, _host: host }
    }

    pub(super) fn positions(&self) -> Positions {
        Positions::new(self.input.file.text.as_str().into())
    }

    pub(super) fn on_one_line(&self, range: TextRange) -> String {
        Vec::from_iter(self.input.file.text[range].lines().map(str::trim)).join(" ")
    }

    /// What messages call a file that this one imports, and its lines.
    pub(super) fn imported(&self, path: &Path) -> Option<(String, Positions)> {
        let text = self.analysis.text(path).ok()??;
        let here = std::env::current_dir().unwrap_or_default();
        Some((path.strip_prefix(here).unwrap_or(path).display().to_string(), Positions::new(text)))
    }

    pub(super) fn diagnostics(&self) -> Cancellable<Vec<Diagnostic>> {
        Ok(self.or_advice(self.analysis.diagnostics(&self.path)?))
    }

    /// The syntax errors of another tool's model help nobody, so one that says what to do replaces them.
    fn or_advice(&self, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let (Some(format), Some(error)) = (
            Format::detect(&self.input.file.text),
            diagnostics.iter().find(|diagnostic| diagnostic.code == Code::Syntax),
        ) else {
            return diagnostics;
        };
        let (mut advice, name) =
            (error.clone(), if self.input.path.is_some() { &self.input.name } else { "-" });
        advice.fixes.clear();
        advice.message = format!(
            "this is a model for {format}, not .irta text: `irta verify {name}` answers questions about it, and \
             `irta import {name}` converts it"
        );
        vec![advice]
    }

    /// Unwraps an answer of the analysis. Where the model is at fault, it first shows how.
    pub(super) fn answer<T>(
        &self,
        answer: Cancellable<Result<T, irta_analysis::Failure>>,
    ) -> Result<T, Failure> {
        let answer = answer?;
        if let Err(irta_analysis::Failure::Model(_)) = answer {
            self.show_model_errors()?;
        }
        Ok(answer?)
    }

    /// For a requirement that looks like a list of them, but is not.
    pub(super) fn warn_of_uneven_alphabets(&self, requirement: &str) {
        if let Ok(Ok(Some(refusal))) = self.analysis.uneven_alphabets(&self.path, requirement) {
            output::warning(&format!("{refusal}; give each requirement a monitor of its own"));
        }
    }

    pub(super) fn show_model_errors(&self) -> Result<(), Failure> {
        let breaks_the_model =
            |code: Code| code.severity() == Severity::Error && code != Code::AssertionFailed;
        self.show(&self.diagnostics()?, breaks_the_model);
        Ok(())
    }

    /// Shows the errors with these codes, and fails if there are any.
    pub(super) fn refuse(&self, codes: &[Code]) -> Result<(), Failure> {
        let diagnostics = self.or_advice(self.analysis.quick_diagnostics(&self.path)?);
        match self.show(&diagnostics, |code| codes.contains(&code)) {
            0 => Ok(()),
            count => {
                Err(Failure::faulty(format!("{} has {}", self.input.name, output::counted(count, "error"))))
            }
        }
    }

    /// Prints the first of the chosen diagnostics to standard error, and counts them all.
    fn show(&self, diagnostics: &[Diagnostic], chosen: impl Fn(Code) -> bool) -> u64 {
        let diagnostics: Vec<&Diagnostic> =
            diagnostics.iter().filter(|diagnostic| chosen(diagnostic.code)).collect();
        if !diagnostics.is_empty() {
            let mut printer = DiagnosticPrinter::new(self, true);
            diagnostics
                .iter()
                .take(MAX_SHOWN)
                .for_each(|diagnostic| output::print_aside(&printer.render(diagnostic)));
        }
        diagnostics.len() as u64
    }

    /// At least one.
    pub(super) fn automata(&self) -> Result<Vec<String>, Failure> {
        let names = self.analysis.automaton_names(&self.path)?;
        if names.is_empty() {
            let but = match self.analysis.automaton_at(&self.path, 0.into())? {
                Some(name) => {
                    format!(" without parameters: add an instance, as in `automaton A = {name}(...)`")
                }
                None => String::new(),
            };
            return Err(Failure::unusable(format!("{} declares no automaton{but}", self.input.name)));
        }
        Ok(names)
    }

    pub(super) fn only_automaton(&self) -> Result<String, Failure> {
        let mut names = self.automata()?;
        if names.len() == 1 {
            return Ok(names.remove(0));
        }
        Err(Failure::unusable(format!(
            "{} has {} automata; choose one with --automaton: {}",
            self.input.name,
            names.len(),
            choices(&names)
        )))
    }
}

/// The first of the names that an argument could have given.
pub(super) fn choices(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<String> =
        names.iter().take(MAX_SHOWN).map(|name| format!("`{}`", name.as_ref())).collect();
    shown.join(", ") + if names.len() > MAX_SHOWN { ", …" } else { "" }
}
