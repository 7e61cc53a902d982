//! Replacing an automaton with an equivalent or approximate one, for code actions and commands alike.

mod assertions;
mod counters;
mod kinds;
mod offers;
mod patch;
mod requirements;
mod results;
#[cfg(test)]
mod tests;
mod unused_constants;
mod verify;
mod wrap;

use std::path::Path;

use irta_automata::{Automaton, Budget, RewriteOptions, Size, System};
use kinds::Method;
pub use kinds::RewriteKind;
pub use offers::RewriteOffer;
pub(crate) use results::approximation_fix;

use crate::inputs::db::{Db, File};
use crate::inputs::imports::linked_files;
use crate::inputs::items::{Definition, automata};
use crate::inputs::search::{Effort, search};
use crate::lowering::Operation;
use crate::lowering::constants::constants;
use crate::lowering::operations::automaton_named;
use crate::results::layout::{insert_after, with_line_ends_of};
use crate::{Analysis, Cancellable, Failure, FileEdit, TextEdit, TextRange, facts};

/// A request to replace an automaton's text with that of a construction on it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rewrite {
    /// The name of an automaton that the file declares.
    pub automaton: String,
    /// What to construct.
    pub kind: RewriteKind,
    /// Keep the original, and add the result below it under a fresh name.
    pub add_below: bool,
    /// Follow the paper to the letter.
    pub paper: bool,
    /// Parse the printed result again and compare it with the original, as an editor does.
    pub verify: bool,
    /// Refuse a larger result, and name the command line instead.
    pub max_locations: Option<usize>,
    /// The time between the ticks of an approximation.
    pub tick: u64,
}

impl Rewrite {
    /// Replaces the automaton with the default construction, whatever its size, and verifies the result.
    pub fn new(automaton: String, kind: RewriteKind) -> Rewrite {
        Rewrite {
            automaton,
            kind,
            add_below: false,
            paper: false,
            verify: true,
            max_locations: None,
            tick: 1,
        }
    }
}

/// All that a rewrite does.
#[doc(hidden)]
pub struct Rewritten {
    pub edits: Vec<TextEdit>,
    /// For the assertions in other files.
    pub elsewhere: Vec<FileEdit>,
    /// What the user may not expect, each in lower case with no full stop.
    pub notes: Vec<String>,
}

impl Analysis {
    /// The edits touch only the automaton, the file's assertions that name its locations or variables,
    /// and the constants that nothing uses any more.
    pub fn rewrite(&self, path: &Path, rewrite: &Rewrite) -> Cancellable<Result<Vec<TextEdit>, Failure>> {
        Ok(self.rewrite_everywhere(path, rewrite)?.map(|rewritten| rewritten.edits))
    }

    #[doc(hidden)]
    pub fn rewrite_everywhere(
        &self,
        path: &Path,
        rewrite: &Rewrite,
    ) -> Cancellable<Result<Rewritten, Failure>> {
        self.try_with_file(path, |db, file| {
            let changes = Rewriter::new(db, file, rewrite)?.changes();
            Ok(changes.map_err(|failure| name_the_command(db, file, rewrite, failure))?.finish(db, file))
        })
    }

    /// The size of the rewritten automaton, without writing it.
    pub fn rewrite_size(&self, path: &Path, rewrite: &Rewrite) -> Cancellable<Result<Size, Failure>> {
        self.try_with_file(path, |db, file| {
            let rewriter = Rewriter::new(db, file, rewrite)?;
            match (rewriter.unchanged_model(), rewrite.kind.method()) {
                (Some(model), _) => Ok(Size::of(model)),
                (None, Method::Enumerate(form)) => {
                    let measure = |budget: &Budget| rewriter.system.size(form, &rewriter.options(), budget);
                    Ok(search(db, Effort::Full, rewrite.kind.wording().verb, &rewrite.automaton, measure)?)
                }
                (None, _) => Ok(Size::of(&rewriter.counted(&rewriter.affected())?.0.automaton)),
            }
        })
    }
}

#[derive(Default)]
struct Changes {
    edits: Vec<(File, TextEdit)>,
    notes: Vec<String>,
}

impl Changes {
    fn edit(&mut self, file: File, edit: TextEdit) {
        self.edits.push((file, edit));
    }

    fn of(&self, file: File) -> Vec<TextEdit> {
        self.edits.iter().filter(|edit| edit.0 == file).map(|edit| edit.1.clone()).collect()
    }

    fn finish(self, db: &Db, own: File) -> Rewritten {
        let others = linked_files(db, own).into_iter().filter(|&other| other != own);
        let elsewhere = others.map(|other| FileEdit { path: other.path(db).clone(), edits: self.of(other) });
        let elsewhere = elsewhere.filter(|file| !file.edits.is_empty()).collect();
        Rewritten { edits: self.of(own), elsewhere, notes: self.notes }
    }

    fn replaces(&self, file: File, range: TextRange) -> bool {
        self.edits.iter().any(|edit| edit.0 == file && edit.1.range.contains_range(range))
    }
}

struct Rewriter<'a> {
    db: &'a Db,
    file: File,
    request: &'a Rewrite,
    definition: Definition<'a>,
    system: System,
    effort: Effort,
}

impl<'a> Rewriter<'a> {
    fn new(db: &'a Db, file: File, request: &'a Rewrite) -> Result<Rewriter<'a>, Failure> {
        let definition = automaton_named(db, file, &request.automaton)?;
        if definition.file(db) != file {
            let owner = definition.file(db).path(db).display();
            return Err(Failure::Unsupported(format!("`{}` is declared in {owner}", request.automaton)));
        }
        offers::applies(db, definition, request.kind)?;
        let (operation, method) = (Operation::Named(definition), request.kind.method());
        if !matches!(method, Method::Approximate(_)) {
            facts::integer_reset(db, &operation).map_err(offers::needs_integer_resets)?;
        }
        // Listing the states would drop the steps that go wrong. Counters keep them.
        match method {
            Method::Enumerate(_) => facts::sound(db, &operation)?,
            Method::Count | Method::Approximate(_) => facts::no_early_fault(db, &operation)?,
        }
        Ok(Rewriter {
            db,
            file,
            request,
            definition,
            system: facts::system(db, &operation)?,
            effort: Effort::Full,
        })
    }

    /// The model, if it is asked to lose stopwatches that it does not have.
    fn unchanged_model(&self) -> Option<&Automaton> {
        let replaces = self.request.kind == RewriteKind::RemoveStopwatches && !self.request.add_below;
        let model = facts::model(self.db, self.definition)?;
        (replaces && !model.has_stopwatches()).then_some(model)
    }

    /// `minimize` is not in the paper.
    fn follows_the_paper(&self) -> bool {
        let kind = self.request.kind;
        self.request.paper && kind != RewriteKind::Minimize && matches!(kind.method(), Method::Enumerate(_))
    }

    fn options(&self) -> RewriteOptions {
        let names =
            linked_files(self.db, self.file).into_iter().flat_map(|file| constants(self.db, file).names());
        let mut taken_names: Vec<String> = names.map(str::to_owned).collect();
        taken_names.sort_unstable();
        RewriteOptions { paper: self.request.paper, conditions: Vec::new(), taken_names }
    }

    fn changes(&self) -> Result<Changes, Failure> {
        let Rewriter { db, file, request, definition, .. } = *self;
        let mut changes = Changes::default();
        if self.unchanged_model().is_some() {
            return Ok(changes);
        }
        let name = match request.add_below {
            true => self.fresh_name(request.kind.wording().suffix),
            false => request.automaton.clone(),
        };
        let affected = self.affected();
        let (printed, carried) = match request.kind.method() {
            Method::Enumerate(form) => self.enumerated(form, &name, &affected, &mut changes.notes)?,
            Method::Count | Method::Approximate(_) => {
                self.with_counted_clocks(&name, &affected, &mut changes.notes)?
            }
        };
        let lists_states = matches!(request.kind.method(), Method::Enumerate(_));
        let is_patched = !lists_states && counters::patchable(db, definition).is_some();
        let (text, range) = (file.text(db), definition.range(db));
        if request.add_below {
            changes.edit(file, insert_after(text, range.end(), &format!("\n\n{printed}")));
        } else {
            changes.edit(file, TextEdit::replace(range, with_line_ends_of(text, &printed)));
            self.carry_over(&affected, carried, &mut changes);
            if !is_patched && !self.follows_the_paper() {
                self.retire_constants(&mut changes);
            }
        }
        if request.verify {
            self.verify(&changes, &name)?;
        } else if !lists_states && !is_patched {
            // Written out, a function may be nested too deeply, or plainly go wrong in a branch that never runs.
            self.read_back(&changes, &name, |_, _| Ok(()))?;
        }
        Ok(changes)
    }

    fn fresh_name(&self, suffix: &str) -> String {
        let files = linked_files(self.db, self.file);
        let is_free = |name: &String| files.iter().all(|&file| !automata(self.db, file).contains_key(name));
        let stem = format!("{}_{suffix}", self.request.automaton);
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        std::iter::once(stem.clone()).chain(numbered).find(is_free).unwrap_or_default()
    }
}

/// What is too much for an editor may not be for the command line.
fn name_the_command(db: &Db, file: File, request: &Rewrite, failure: Failure) -> Failure {
    let (Failure::OutOfBudget(reason), Some(_)) = (&failure, request.max_locations) else { return failure };
    let command = request.kind.wording().command;
    let file = shell_word(&file.path(db).file_name().unwrap_or_default().to_string_lossy());
    let name = shell_word(&request.automaton);
    Failure::OutOfBudget(format!("{reason}; run `irta {command} {file} --automaton {name}` instead"))
}

fn shell_word(word: &str) -> String {
    let plain = word.chars().all(|character| character.is_alphanumeric() || "_-.".contains(character));
    if plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
