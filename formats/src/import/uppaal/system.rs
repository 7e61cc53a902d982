//! From a document to a draft: its declarations in order, then its processes, then its queries.

use irta_program::tree::{Comments, Item, ItemKind, Line};
use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{self, Document, Part};
use super::instances::Definition;
use super::meta::Accesses;
use super::outline::Outline;
use super::queries::questions;
use super::query_file::QueryFile;
use crate::Format;
use crate::import::draft::{Draft, Questions};
use crate::import::report::{Notes, Result};
use crate::import::syntax::ast::{Base, Declaration, Parameter};
use crate::import::translate::symbols::SymbolId;
use crate::import::translate::{Level, Nesting, Translator, spread};

pub(super) struct Reader<'d, 'n> {
    pub(super) translator: Translator<'n>,
    pub(super) outline: Outline<'d>,
    pub(super) draft: Draft,
    pub(super) definitions: FxHashMap<&'d str, Definition<'d>>,
    /// The names of the global variables.
    pub(super) variables: FxHashSet<&'d str>,
    /// For a reference parameter of a template, what its instances pass.
    pub(super) arguments: FxHashMap<SymbolId, Vec<SymbolId>>,
    pub(super) accesses: Accesses,
    /// The function that tests a rate which may be neither 0 nor 1.
    pub(super) rate_test: Option<String>,
    /// Comments that stand apart, and go wherever the next declaration does.
    loose: Vec<Item>,
}

pub(crate) fn read(
    text: &str,
    template: Option<&str>,
    is_open: bool,
    queries: Option<&QueryFile>,
    notes: &Notes,
) -> Result<Draft> {
    let document = document::parse(text, notes)?;
    let is_incomplete = document.all_parts().any(|part| matches!(part, Part::Unreadable));
    // A name may be missing only because its declaration was refused.
    let outline = Outline::of(&document, template, notes)
        .map_err(|refusal| notes.check_obstacles().err().filter(|_| is_incomplete).unwrap_or(refusal))?;
    let mut reader = Reader {
        translator: Translator::new(Format::Uppaal, notes),
        outline,
        draft: Draft { accepting: true, is_open, ..Draft::default() },
        definitions: FxHashMap::default(),
        variables: variables(&document),
        arguments: FxHashMap::default(),
        accesses: Accesses::default(),
        rate_test: None,
        loose: Vec::new(),
    };
    reader.translator.is_incomplete = is_incomplete;
    built_ins_in_use(text, &document).for_each(|name| reader.translator.scopes.protect(name));

    document.parts.iter().for_each(|line| reader.part(line));
    reader.translator.scopes.enter(Nesting::Merged);
    document.system.iter().for_each(|line| reader.part(line));
    reader.processes();
    reader.draft.items.append(&mut reader.loose);
    reader.mark_stopwatches();

    let (questions, asked) = match queries {
        Some(file) => file.questions(&mut reader.translator),
        None => {
            let (list, needs) = questions(&document.queries, &mut reader.translator);
            (Questions { list, file: None }, needs)
        }
    };
    reader.note_meta_variables();
    Ok(Draft { questions, ..reader.draft }.finish(reader.translator, &asked))
}

fn variables(document: &Document) -> FxHashSet<&str> {
    let mut names = FxHashSet::default();
    for part in document.all_parts() {
        if let Part::Declaration(Declaration::Variables(list)) = part
            && !list.written.constant
        {
            names.extend(list.names.iter().map(|declarator| declarator.name.as_str()));
        }
    }
    names
}

/// The words that the result needs where UPPAAL has others, so that the model's own must yield to them.
fn built_ins_in_use(text: &str, document: &Document) -> impl Iterator<Item = &'static str> {
    let has = |operator: &str| text.match_indices(operator).any(|(at, _)| !text[at..].starts_with("<?xml"));
    let may_be_channel =
        |parameter: &Parameter| matches!(parameter.written.base, Base::Channel { .. } | Base::Named(_));
    let passes_channels = document
        .templates()
        .flat_map(|template| &template.parameters)
        .any(|it| it.by_reference && may_be_channel(it));
    [("min", has("<?") || has("&lt;?")), ("max", has(">?") || has("&gt;?")), ("channel", passes_channels)]
        .into_iter()
        .filter_map(|(name, is_used)| is_used.then_some(name))
}

impl<'d> Reader<'d, '_> {
    fn part(&mut self, line: &'d Line<Part>) {
        let comments = line.comments.as_deref();
        let (name, mut definition) = match &line.kind {
            Part::Template(template) if self.outline.used.contains(template.name.as_str()) => {
                (&template.name, self.template(template))
            }
            Part::Instance(instance)
                if self.outline.used.contains(instance.name.as_str())
                    && self.definitions.contains_key(instance.template.as_str()) =>
            {
                (&instance.name, self.instance(instance))
            }
            Part::Template(_) | Part::Instance(_) | Part::Unreadable => return,
            Part::System { .. } | Part::Declaration(Declaration::Comment) => {
                return self.loose.extend(remark(line));
            }
            Part::Declaration(declaration) => return self.declaration(declaration, comments),
        };
        spread(comments, &mut definition.items);
        self.take_header();
        definition.items.splice(..0, self.loose.drain(..));
        self.definitions.insert(name, definition);
    }

    fn declaration(&mut self, declaration: &Declaration, comments: Option<&Comments>) {
        let mut items = self.translator.items(declaration, Level::Global);
        spread(comments, items.iter_mut().map(|(_, item)| item));
        for (id, item) in items {
            self.take_header();
            let home =
                if self.translator[id].is_global { &mut self.draft.globals } else { &mut self.draft.items };
            home.extend(self.loose.drain(..).chain([item]));
        }
    }

    /// The comments at the top of a file are about all of it.
    fn take_header(&mut self) {
        if self.draft.globals.is_empty() && self.draft.items.is_empty() && self.definitions.is_empty() {
            self.draft.globals.append(&mut self.loose);
        }
    }

    /// The variables, clocks or channels that a name may stand for.
    pub(super) fn targets(&self, id: SymbolId) -> Vec<SymbolId> {
        let (mut seen, mut open, mut found) = (FxHashSet::default(), vec![id], Vec::new());
        while let Some(id) = open.pop() {
            match self.arguments.get(&id) {
                _ if !seen.insert(id) => {}
                Some(arguments) => open.extend(arguments),
                None => found.push(id),
            }
        }
        found
    }

    fn mark_stopwatches(&mut self) {
        let stopped: Vec<_> = self.translator.ids().filter(|&id| self.translator[id].is_stopwatch).collect();
        for id in Vec::from_iter(stopped.into_iter().flat_map(|id| self.targets(id))) {
            self.translator[id].is_stopwatch = true;
        }
    }
}

/// The comments of a line that becomes nothing else.
pub(super) fn remark<K>(line: &Line<K>) -> Option<Item> {
    let mut comments = line.comments.clone()?;
    comments.above.extend(comments.beside.take());
    comments.starts_paragraph = true;
    (!comments.above.is_empty())
        .then(|| Line { comments: Some(comments), ..Line::new(ItemKind::Comment, line.span) })
}
