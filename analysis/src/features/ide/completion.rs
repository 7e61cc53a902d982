//! Completion: the names and keywords that fit a place.

use std::path::Path;

use irta_automata::quote_name;
use irta_program::{Declaration, DeclarationKind, Global, Globals, Part, Shape, Type};
use irta_syntax::ast::{AstNode, Name};
use irta_syntax::{SyntaxKind, SyntaxToken};
use rowan::{Direction, TextSize};
use rustc_hash::FxHashSet;

use super::completion_context::{Context, Wanted, context};
use super::signature::{BUILT_IN_FUNCTIONS, after_name};
use super::surroundings::{Owner, Surroundings, is_scoped};
use super::{NameKind, SymbolKind};
use crate::inputs::db::{Db, File, parse};
use crate::inputs::items::automata;
use crate::lowering::constants::constants;
use crate::lowering::symbol::{Symbol, occurrences};
use crate::lowering::{lowered, vocabulary};
use crate::{Analysis, Cancellable, TextEdit};

/// A suggestion for what to type at the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// What the list shows.
    pub label: String,
    /// `None` for a keyword.
    pub kind: Option<SymbolKind>,
    #[doc(hidden)]
    pub name_kind: Option<NameKind>,
    /// Replaces the word that is being typed.
    pub edit: TextEdit,
    /// A few words to show beside the label.
    pub detail: Option<String>,
}

impl Analysis {
    /// All that fits, the most likely first. The editor narrows it down by what has been typed.
    pub fn completions(&self, path: &Path, offset: TextSize) -> Cancellable<Vec<Completion>> {
        self.with_file(path, |db, file| {
            let Some(context) = context(parse(db, file).tree().syntax(), file.text(db), offset) else {
                return Vec::new();
            };
            let surroundings = Surroundings::new(db, file, context.item.as_ref(), context.anchor);
            let mut list = List { db, file, context: &context, surroundings, completions: Vec::new() };
            context.wanted.iter().for_each(|wanted| _ = list.add(wanted));
            let mut seen = FxHashSet::default();
            list.completions
                .retain(|completion| seen.insert((completion.edit.text.clone(), completion.kind.is_some())));
            list.completions
        })
    }

    /// Whether a space or an arrow before the offset is reason enough to show the completions, as after `on`.
    #[doc(hidden)]
    pub fn awaits_name(&self, path: &Path, offset: TextSize) -> Cancellable<bool> {
        self.with_file(path, |db, file| {
            context(parse(db, file).tree().syntax(), file.text(db), offset).is_some_and(|it| it.awaits_name)
        })
    }
}

/// Whether a parameter is an `action`. One that is a channel has a type.
fn is_action(parameter: &Declaration) -> bool {
    parameter.ty.is_none() && matches!(parameter.parts.first(), Some(Part::Action(_)))
}

struct List<'a, 'db> {
    db: &'db Db,
    file: File,
    context: &'a Context,
    surroundings: Surroundings<'db>,
    completions: Vec<Completion>,
}

impl<'db> List<'_, 'db> {
    fn add(&mut self, wanted: &Wanted) -> Option<()> {
        match wanted {
            Wanted::Keywords(words) => words.iter().for_each(|word| self.push(word, word, None, None)),
            Wanted::Names(kinds) => kinds.iter().for_each(|&kind| self.visible(kind)),
            Wanted::Typed(shape) => {
                let fits = |it: &Declaration| it.ty.as_ref().is_some_and(|ty| ty.element().shape() == shape);
                self.declared(&self.surroundings.visible.clone(), NameKind::Parameter, fits);
            }
            Wanted::Assignable => {
                // Those of a template have one value in each process.
                let varies = |it: &Declaration| {
                    it.kind != DeclarationKind::Binder && !matches!(it.parts.first(), Some(Part::Value(_)))
                };
                for kind in [NameKind::Local, NameKind::Parameter, NameKind::Variable, NameKind::Function] {
                    self.declared(&self.surroundings.visible.clone(), kind, varies);
                }
            }
            Wanted::Values => {
                self.add(&Wanted::Names(self.value_kinds()));
                self.add(&Wanted::Names(&[NameKind::Function]));
                self.add(&Wanted::Processes);
            }
            Wanted::BuiltInFunctions => {
                BUILT_IN_FUNCTIONS.iter().for_each(|(name, ..)| self.name(name, NameKind::Function, None));
            }
            Wanted::Processes => {
                let mut processes = self.surroundings.visible.clone();
                processes.retain(|it| !self.surroundings.is_template(it));
                self.declared(&processes, NameKind::Process, |_| true);
            }
            Wanted::Actions { cells } => self.actions(*cells),
            Wanted::Automata => {
                let mut automata = Vec::from_iter(automata(self.db, self.file));
                automata.sort_unstable_by_key(|it| it.0);
                for (name, it) in automata {
                    self.name(name, NameKind::Automaton, after_name(it.fragment(self.db).root()));
                }
            }
            Wanted::ArgumentAfter(token) if self.takes_action_after(token)? => self.actions(false),
            Wanted::ArgumentAfter(_) | Wanted::Globals => {
                self.surroundings.visible.clear();
                self.globals(NameKind::Constant);
            }
            Wanted::MembersBefore(dot) => match self.surroundings.owner(dot)? {
                Owner::Process(process) => {
                    let members = self.surroundings.members(process);
                    self.value_kinds().iter().for_each(|&kind| self.declared(&members, kind, |_| true));
                }
                Owner::Value(record) => self.fields(&record),
            },
            Wanted::ActionsOf(process) => {
                let (lowered, process) =
                    (self.surroundings.automaton?.1, self.surroundings.process(process.text())?.index());
                let edges = lowered.model.processes[process]
                    .edges
                    .iter()
                    .zip(&lowered.origins.processes[process].edges);
                // A channel makes its own synchronisations.
                let labels =
                    edges.filter(|(_, origin)| origin.channel.is_none()).filter_map(|(edge, _)| edge.label);
                self.action_names(labels.map(|action| &lowered.model.actions[action.index()]), false);
            }
            Wanted::ItemIn(_) => {}
        }
        Some(())
    }

    fn takes_action_after(&self, token: &SyntaxToken) -> Option<bool> {
        let callee = Name::cast(token.parent()?.parent()?.first_token()?)?;
        let template = lowered(self.db, *automata(self.db, self.file).get(callee.text())?).as_ref()?;
        let before = token.siblings_with_tokens(Direction::Prev);
        let position = before.filter(|it| it.kind() == SyntaxKind::Comma).count();
        let declarations = template.origins.declarations.iter();
        declarations.filter(|it| it.kind == DeclarationKind::Parameter).nth(position).map(is_action)
    }

    fn value_kinds(&self) -> &'static [NameKind] {
        use NameKind::*;
        let kinds = &[Location, Local, Parameter, Clock, Stopwatch, Variable, Constant];
        &kinds[usize::from(!self.surroundings.in_assertion)..]
    }

    fn visible(&mut self, kind: NameKind) {
        self.declared(&self.surroundings.visible.clone(), kind, |_| true);
        match kind {
            NameKind::Parameter => {
                self.context.bound.iter().for_each(|name| self.name(name.text(), kind, None))
            }
            NameKind::Constant | NameKind::Type => self.globals(kind),
            _ => {}
        }
    }

    fn declared(
        &mut self,
        declarations: &[&Declaration],
        kind: NameKind,
        fits: impl Fn(&Declaration) -> bool,
    ) {
        for declaration in declarations.iter().filter(|it| NameKind::of_declared(it.kind) == kind && fits(it))
        {
            let detail = match (kind, declaration.parts.as_slice()) {
                (NameKind::Function | NameKind::Process, _) => {
                    self.surroundings.syntax_of(declaration).and_then(after_name)
                }
                (NameKind::Constant, [Part::Value(value)]) => Some(format!("= {value}")),
                (NameKind::Type, _) => declaration.ty.as_ref().map(|ty| format!("= {}", ty.definition())),
                _ => declaration.ty.as_ref().map(Type::to_string),
            };
            self.name(&declaration.name, kind, detail);
        }
    }

    fn globals(&mut self, kind: NameKind) {
        let constants = constants(self.db, self.file);
        let hidden: FxHashSet<&str> = self
            .surroundings
            .visible
            .iter()
            .filter(|it| is_scoped(it.kind))
            .map(|it| it.name.as_str())
            .collect();
        let mut names: Vec<&str> = constants.names().filter(|name| !hidden.contains(name)).collect();
        names.sort_unstable();
        for (name, global) in names.into_iter().filter_map(|name| Some((name, constants.get(name)?))) {
            if NameKind::of_global(Some(&global)) == kind {
                let detail = match global {
                    Global::Number(value) => Some(format!("= {value}")),
                    Global::Table(table) => Some(table.ty.to_string()),
                    Global::Type(ty) => Some(format!("= {}", ty.definition())),
                    Global::Broken => None,
                };
                self.name(name, kind, detail);
            }
        }
    }

    fn fields(&mut self, record: &Type) {
        if let Shape::Record(fields) = record.shape() {
            fields
                .iter()
                .for_each(|field| self.name(&field.name, NameKind::Field, Some(field.ty.to_string())));
        }
    }

    /// The automaton's own first. The word that is being typed is an action too, but no suggestion.
    fn actions(&mut self, cells: bool) {
        if !cells {
            self.visible(NameKind::Action);
        }
        let in_assertion = self.surroundings.in_assertion;
        if !in_assertion {
            self.declared(&self.surroundings.visible.clone(), NameKind::Parameter, is_action);
        }
        let start = self.completions.len();
        // The actions of a template may be its parameters.
        let automaton = self.surroundings.automaton.filter(|it| !(in_assertion && it.0.is_template(self.db)));
        let model = automaton.map(|(_, lowered)| &lowered.model);
        if let Some(model) = model {
            self.action_names(model.actions.iter(), cells);
        }
        if model.is_none_or(|model| in_assertion || model.declared_alphabet.is_empty()) {
            self.action_names(vocabulary(self.db, self.file).actions.iter(), cells);
        }
        let typed = self.file.text(self.db)[self.context.word].trim_matches('`');
        let symbol = Symbol::Action(typed.to_owned());
        if occurrences(self.db, self.file).filter(|&(_, other, _)| *other == symbol).count() == 1 {
            self.completions.extract_if(start.., |completion| completion.label == typed).for_each(drop);
        }
    }

    fn action_names(&mut self, flat: impl Iterator<Item = &'db String>, cells: bool) {
        let arrays = &vocabulary(self.db, self.file).indexed;
        let name =
            |flat: &'db String| arrays.get(flat).filter(|_| !cells).map_or(flat.as_str(), |it| it.as_str());
        self.sorted(flat.map(name), NameKind::Action);
    }

    fn sorted(&mut self, names: impl Iterator<Item = &'db str>, kind: NameKind) {
        let mut names: Vec<&str> = names.collect();
        names.sort_unstable();
        names.dedup();
        names.into_iter().for_each(|name| self.name(name, kind, None));
    }

    fn name(&mut self, name: &str, kind: NameKind, detail: Option<String>) {
        self.push(name, &quote_name(name), Some(kind), detail);
    }

    fn push(&mut self, label: &str, text: &str, name_kind: Option<NameKind>, detail: Option<String>) {
        let (kind, edit) = (name_kind.map(SymbolKind::from), TextEdit::replace(self.context.word, text));
        self.completions.push(Completion { label: label.to_owned(), kind, name_kind, edit, detail });
    }
}
