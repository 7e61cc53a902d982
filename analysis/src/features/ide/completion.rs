//! Completion: the names and keywords that fit a place.

use std::path::Path;

use irta_automata::{Automaton, ProcessId, quote_name};
use irta_syntax::ast::AstNode;
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::SymbolKind;
use super::completion_context::{Context, Wanted, context};
use crate::inputs::db::{Db, File, parse};
use crate::inputs::items::{assertion_at, automata, definition_at};
use crate::lowering::constants::constants;
use crate::lowering::symbol::{Symbol, occurrences};
use crate::lowering::{Lowered, Operation, actions, assertion_findings, lowered};
use crate::{Analysis, Cancellable, TextEdit};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    pub label: String,
    /// `None` for a keyword.
    pub kind: Option<SymbolKind>,
    /// Replaces the word that is being typed.
    pub edit: TextEdit,
    pub detail: Option<String>,
}

impl Analysis {
    /// All that fits, the most likely first. The editor narrows it down by what has been typed.
    pub fn completions(&self, path: &Path, offset: TextSize) -> Cancellable<Vec<Completion>> {
        self.with_file(path, |db, file| {
            let Some(context) = context(parse(db, file).tree().syntax(), file.text(db), offset) else {
                return Vec::new();
            };
            let mut list = List::new(db, file, &context);
            context.wanted.iter().for_each(|wanted| _ = list.add(wanted));
            let mut seen = FxHashSet::default();
            list.completions
                .retain(|completion| seen.insert((completion.edit.text.clone(), completion.kind.is_some())));
            list.completions
        })
    }
}

struct List<'db> {
    db: &'db Db,
    file: File,
    word: TextRange,
    /// The automaton that the place is in, or that its assertion is about.
    automaton: Option<&'db Lowered<'db>>,
    process: Option<ProcessId>,
    in_assertion: bool,
    completions: Vec<Completion>,
}

impl<'db> List<'db> {
    fn new(db: &'db Db, file: File, context: &Context) -> List<'db> {
        let assertion = context.item.and_then(|inside| assertion_at(db, file, inside));
        let definition = match assertion {
            Some(assertion) => {
                match assertion_findings(db, assertion).occurrences.first().map(|it| &it.symbol) {
                    Some(&Symbol::Automaton(subject)) => Operation::Named(subject).automaton(db),
                    _ => None,
                }
            }
            None => context.item.and_then(|inside| definition_at(db, file, inside)),
        };
        let automaton = definition.and_then(|definition| lowered(db, definition).as_ref());
        let process = automaton.and_then(|automaton| match &context.process {
            Some(name) => automaton.process(name.text()),
            None => (!automaton.model.is_network()).then(ProcessId::default),
        });
        let in_assertion = assertion.is_some();
        List { db, file, word: context.word, automaton, process, in_assertion, completions: Vec::new() }
    }

    fn model(&self) -> Option<&'db Automaton> {
        Some(&self.automaton?.model)
    }

    fn add(&mut self, wanted: &Wanted) -> Option<()> {
        let visible = [self.process, None];
        match wanted {
            Wanted::Keywords(words) => words.iter().for_each(|word| self.push(word, word, None, None)),
            Wanted::Locations => self.locations(self.process?)?,
            Wanted::Clocks => self.clocks(&visible, false)?,
            Wanted::Stopwatches => self.clocks(&visible, true)?,
            Wanted::Integers => self.integers(&visible)?,
            Wanted::Constants => self.constants(),
            Wanted::Actions => self.actions(),
            Wanted::Automata => self.names(automata(self.db, self.file).keys(), SymbolKind::Automaton),
            Wanted::Processes => {
                let names = self.model()?.processes.iter().filter_map(|process| process.name.as_ref());
                self.names(names, SymbolKind::Process);
            }
            Wanted::Values => {
                self.members(self.process, &visible);
                self.constants();
                self.add(&Wanted::Processes);
            }
            Wanted::MembersOf(process) => {
                let process = Some(self.automaton?.process(process.text())?);
                self.members(process, &[process]);
            }
            Wanted::ActionsOf(process) => {
                let (model, process) = (self.model()?, self.automaton?.process(process.text())?);
                let labels = model.processes[process.index()].edges.iter().filter_map(|edge| edge.label);
                self.names(labels.map(|action| &model.actions[action.index()]), SymbolKind::Action);
            }
        }
        Some(())
    }

    fn members(&mut self, process: Option<ProcessId>, owners: &[Option<ProcessId>]) {
        if let Some(process) = process.filter(|_| self.in_assertion) {
            self.locations(process);
        }
        self.clocks(owners, false);
        self.clocks(owners, true);
        self.integers(owners);
    }

    fn locations(&mut self, process: ProcessId) -> Option<()> {
        for location in &self.model()?.processes[process.index()].locations {
            self.name(&location.name, SymbolKind::Location, None);
        }
        Some(())
    }

    fn clocks(&mut self, owners: &[Option<ProcessId>], stopwatch: bool) -> Option<()> {
        let clocks =
            self.model()?.clocks.iter().filter(|it| it.stopwatch == stopwatch && owners.contains(&it.owner));
        self.names(clocks.map(|clock| &clock.name), SymbolKind::of_clock(stopwatch));
        Some(())
    }

    fn integers(&mut self, owners: &[Option<ProcessId>]) -> Option<()> {
        for int in self.model()?.ints.iter().filter(|int| owners.contains(&int.owner)) {
            let length = if int.is_array { format!("[{}] ", int.initial.len()) } else { String::new() };
            self.name(&int.name, SymbolKind::Integer, Some(format!("{length}in {}..{}", int.min, int.max)));
        }
        Some(())
    }

    fn constants(&mut self) {
        let constants = constants(self.db, self.file);
        let mut names: Vec<&str> = constants.names().collect();
        names.sort_unstable();
        for name in names {
            self.name(name, SymbolKind::Constant, constants.value(name).map(|value| format!("= {value}")));
        }
    }

    /// The automaton's own first. The word that is being typed is an action too, but no suggestion.
    fn actions(&mut self) {
        let start = self.completions.len();
        if let Some(model) = self.model() {
            self.names(model.actions.iter(), SymbolKind::Action);
        }
        if self.model().is_none_or(|model| self.in_assertion || model.declared_alphabet.is_empty()) {
            self.names(actions(self.db, self.file).iter(), SymbolKind::Action);
        }
        let typed = self.file.text(self.db)[self.word].trim_matches('`');
        let symbol = Symbol::Action(typed.to_owned());
        if occurrences(self.db, self.file).filter(|&(_, other, _)| *other == symbol).count() == 1 {
            self.completions.extract_if(start.., |completion| completion.label == typed).for_each(drop);
        }
    }

    /// In alphabetical order.
    fn names(&mut self, names: impl Iterator<Item = &'db String>, kind: SymbolKind) {
        let mut names: Vec<&String> = names.collect();
        names.sort_unstable();
        names.into_iter().for_each(|name| self.name(name, kind, None));
    }

    fn name(&mut self, name: &str, kind: SymbolKind, detail: Option<String>) {
        self.push(name, &quote_name(name), Some(kind), detail);
    }

    fn push(&mut self, label: &str, text: &str, kind: Option<SymbolKind>, detail: Option<String>) {
        let edit = TextEdit::replace(self.word, text);
        self.completions.push(Completion { label: label.to_owned(), kind, edit, detail });
    }
}
