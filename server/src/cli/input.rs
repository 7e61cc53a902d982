//! `FILE` and `PATH` arguments: a file, a folder, or `-` for standard input.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use irta_formats::Format;
use walkdir::{DirEntry, WalkDir};

use super::outcome::Failure;
use super::output;
use crate::files::TextFile;

pub(super) struct Input {
    /// `None` for standard input.
    pub(super) path: Option<PathBuf>,
    /// What messages call it.
    pub(super) name: String,
    pub(super) file: TextFile,
}

impl Input {
    pub(super) fn read(argument: &Path) -> Result<Input, Failure> {
        let path = (!is_stdin(argument)).then(|| argument.to_owned());
        let name = display_name(argument);
        let file = match &path {
            Some(path) => TextFile::read(path),
            None => TextFile::from_reader(io::stdin().lock()),
        };
        let file = file.map_err(|error| Failure::unusable(format!("cannot read {name}: {error}")))?;
        Ok(Input { path, name, file })
    }

    /// The other tool that it is a model for, by its first line or else by its extension.
    pub(super) fn foreign_format(&self) -> Option<Format> {
        let by_extension = || Format::of_extension(self.path.as_deref()?.extension()?.to_str()?);
        Format::detect(&self.file.text).or_else(by_extension)
    }

    /// Replaces the file's text, unless that would change nothing.
    pub(super) fn save(&self, text: &str) -> Result<(), Failure> {
        let saved = match &self.path {
            _ if text == self.file.text => Ok(()),
            Some(path) => self.file.save(path, text),
            None => Err(io::Error::other("it is not a file")),
        };
        saved.map_err(|error| self.cannot_save(&error))
    }

    pub(super) fn cannot_save(&self, error: &io::Error) -> Failure {
        Failure::unusable(format!("cannot save {}: {error}", self.name))
    }
}

/// Reads each file, and the `.irta` files under each folder in the order of their names, one at a time.
pub(super) fn read_all(arguments: &[PathBuf]) -> impl Iterator<Item = Result<Input, Failure>> {
    let mut seen = HashSet::new();
    let paths = arguments.iter().flat_map(|argument| models_in(argument));
    paths
        .filter(move |path| {
            path.as_ref().map_or(true, |path| seen.insert(path.canonicalize().unwrap_or(path.clone())))
        })
        .map(|path| Input::read(&path?))
}

fn models_in(argument: &Path) -> Vec<Result<PathBuf, Failure>> {
    if is_stdin(argument) || !argument.is_dir() {
        return vec![Ok(argument.to_owned())];
    }
    let is_hidden =
        |entry: &DirEntry| entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
    let is_model =
        |path: &Path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("irta")) && path.is_file();
    let entries =
        WalkDir::new(argument).sort_by_file_name().into_iter().filter_entry(|entry| !is_hidden(entry));
    let mut models: Vec<_> = entries
        .filter_map(|entry| match entry {
            Ok(entry) if entry.depth() > 0 && entry.path_is_symlink() && entry.path().is_dir() => {
                let link = entry.path().display();
                output::note(&format!(
                    "{link} is a link to a folder and is not followed; name it to include it"
                ));
                None
            }
            Ok(entry) => is_model(entry.path()).then(|| Ok(entry.into_path())),
            Err(error) => Some(Err(Failure::unusable(error.to_string()))),
        })
        .collect();
    if models.is_empty() {
        models.push(Err(Failure::unusable(format!("there is no .irta file in {}", argument.display()))));
    }
    models
}

pub(super) fn is_stdin(argument: &Path) -> bool {
    argument.as_os_str() == "-"
}

pub(super) fn display_name(argument: &Path) -> String {
    if is_stdin(argument) { "<stdin>".to_owned() } else { argument.display().to_string() }
}
