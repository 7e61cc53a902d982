//! From declarations to a draft.

use std::rc::Rc;

use irta_automata::UniqueNames;
use irta_program::tree::{self, ExprKind, Item, ItemKind, Line, Locations, ProcessBody, Shaped, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::{Declaration, Field, declarations};
use crate::Format;
use crate::import::draft::Draft;
use crate::import::options::ImportOptions;
use crate::import::report::{Notes, Result, refuse};
use crate::import::syntax::ast::Node;
use crate::import::syntax::tokens::Parser;
use crate::import::translate::build::{self, commented, number};
use crate::import::translate::effects::Effects;
use crate::import::translate::symbols::{Role, Sort, Storage, SymbolId};
use crate::import::translate::{Needs, Translator};

/// The kinds of declaration, each with the attributes that TChecker knows for it.
///
/// They are read in this order, so that an edge knows whether it is synchronised.
const KINDS: [(&str, &[&str]); 8] = [
    ("system", &[]),
    ("event", &[]),
    ("process", &[]),
    ("clock", &[]),
    ("int", &[]),
    ("location", &["initial", "urgent", "committed", "invariant", "labels"]),
    ("sync", &[]),
    ("edge", &["provided", "do"]),
];

pub(super) struct Reader<'a, 'n> {
    pub(super) translator: Translator<'n>,
    draft: Draft,
    pub(super) processes: Vec<Process<'a>>,
    process_indices: FxHashMap<&'a str, usize>,
    pub(super) events: UniqueNames,
    pub(super) used_events: FxHashSet<&'a str>,
    /// The action that stands for `tau` where it is synchronised, since a silent edge always fires alone.
    pub(super) synchronised_tau: Option<String>,
    pub(super) syncs: Vec<Item>,
}

pub(super) struct Process<'a> {
    pub(super) name: Field<'a>,
    comments: tree::Comments,
    pub(super) places: FxHashMap<String, SymbolId>,
    pub(super) functions: Vec<Item>,
    pub(super) locations: Vec<Item>,
    pub(super) edges: Vec<Item>,
    pub(super) synchronises_tau: bool,
    /// The events that some `sync` marks with `?`.
    pub(super) weak: FxHashSet<&'a str>,
    /// If it needs one, a location that no step can enter.
    pub(super) dead_end: Option<String>,
}

pub(crate) fn read(text: &str, options: &ImportOptions, notes: &Notes) -> Result<Draft> {
    let declarations = declarations(text)?;
    check_outline(&declarations, notes)?;
    let mut reader = Reader {
        translator: Translator::new(Format::TChecker, notes),
        draft: Draft::default(),
        processes: Vec::new(),
        process_indices: FxHashMap::default(),
        events: UniqueNames::default(),
        used_events: FxHashSet::from_iter(["tau"]),
        synchronised_tau: None,
        syncs: Vec::new(),
    };
    let of_kind = |kind: &'static str| declarations.iter().filter(move |line| line.keyword.text == kind);
    for (kind, _) in KINDS {
        // The later kinds would only miss what was refused.
        notes.check_obstacles()?;
        of_kind(kind).for_each(|declaration| _ = notes.defer(reader.declare(declaration)));
    }
    let Reader { mut translator, mut draft, processes, used_events, syncs, .. } = reader;
    if processes.is_empty() {
        refuse!(0, "the model has no process");
    }
    let events = of_kind("event").map(|declaration| declaration.fields[0].text);
    let unused: Vec<&str> = events.filter(|event| !used_events.contains(event)).collect();
    draft.remark = (!unused.is_empty()).then(|| format!("Events that nothing uses: {}.", unused.join(", ")));
    for (declaration, process) in of_kind("process").zip(processes) {
        let Process { name: Field { text: name, at }, comments, places, functions, locations, edges, .. } =
            process;
        if !locations
            .iter()
            .any(|item| matches!(item.kind, ItemKind::Locations(Locations { initial: true, .. })))
        {
            refuse!(declaration.keyword.at, "the process `{name}` has no initial location");
        }
        let id = translator.symbol(name, at, Role::Process(Rc::new(places)), Sort::Unknown);
        if translator.scopes.get(name).is_none() {
            translator.bind(name, at, id);
        }
        let body = ProcessBody::Items([functions, locations, edges].concat());
        let process = tree::Process {
            name: translator[id].name.clone(),
            accepting: false,
            parameters: Vec::new(),
            body,
        };
        draft.items.push(commented(ItemKind::Process(process), at, comments));
    }
    draft.items.extend(syncs);
    let mut asked = Needs::default();
    if let Some(file) = &options.queries {
        (draft.questions, asked) = file.questions(&mut translator);
    }
    Ok(draft.finish(translator, &asked))
}

fn check_outline(declarations: &[Declaration], notes: &Notes) -> Result<()> {
    for (position, Declaration { keyword, attributes, .. }) in declarations.iter().enumerate() {
        if (keyword.text == "system") != (position == 0) {
            refuse!(keyword.at, "a TChecker model starts with its one `system:NAME` line");
        }
        let Some((_, known)) = KINDS.iter().find(|(kind, _)| *kind == keyword.text) else {
            refuse!(keyword.at, "`{}` is no kind of declaration", keyword.text.escape_debug());
        };
        for (key, _) in attributes.iter().filter(|(key, _)| !known.contains(&key.text)) {
            notes.add(key.at, format!("the attribute `{}` is left out, as TChecker ignores it", key.text));
        }
    }
    Ok(())
}

impl<'a> Reader<'a, '_> {
    fn declare(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        match declaration.keyword.text {
            "clock" => self.clock(declaration),
            "int" => self.int(declaration),
            "location" => self.location(declaration),
            "sync" => self.sync(declaration),
            "edge" => self.edge(declaration),
            kind => {
                let [field] = declaration.exactly("NAME")?;
                let name = field.name()?;
                match kind {
                    "system" => {
                        self.draft.name = Some(name.to_owned());
                        let comments = tree::Comments { beside: None, ..declaration.comments.clone() };
                        let header =
                            (!comments.above.is_empty()).then(|| commented(ItemKind::Comment, 0, comments));
                        self.draft.globals.extend(header);
                    }
                    "event" if !self.events.contains(name) => self.events.reserve(name),
                    "process" if self.process_indices.insert(name, self.processes.len()).is_none() => {
                        self.processes.push(Process::new(field, declaration.comments.clone()));
                    }
                    _ => refuse!(field.at, "the {kind} `{name}` is declared twice"),
                }
                Ok(())
            }
        }
    }

    /// Declares a clock or an integer, or an array of them.
    fn variable(&mut self, size: Field, name: Field, element: Sort) -> Result<(SymbolId, Shaped)> {
        let (sort, dimensions) = match size.integer()? {
            ..=0 => refuse!(size.at, "the size must be at least 1"),
            1 => (element, Vec::new()),
            cells => {
                (Sort::Array(Rc::new(element)), vec![tree::Dimension::Size(number(cells.into(), size.at))])
            }
        };
        if self.translator.scopes.get(name.name()?).is_some() {
            refuse!(name.at, "`{}` is declared twice", name.text);
        }
        let id = self.translator.declare(name.text, name.at, Role::Variable(Storage::State), sort);
        self.translator.needs.symbols.push(id);
        Ok((id, Shaped { name: self.translator[id].name.clone(), dimensions }))
    }

    fn add(&mut self, id: SymbolId, kind: ItemKind, declaration: &Declaration) {
        let item = commented(kind, 0, declaration.comments.clone());
        self.draft.items.push(Line { span: self.translator[id].name.span, ..item });
    }

    fn clock(&mut self, declaration: &Declaration) -> Result<()> {
        let [size, name] = declaration.exactly("SIZE:NAME")?;
        let (id, shaped) = self.variable(size, name, Sort::Clock)?;
        self.translator[id].continues_list = true;
        self.add(id, ItemKind::Clocks { stopwatch: false, names: vec![shaped] }, declaration);
        Ok(())
    }

    fn int(&mut self, declaration: &Declaration) -> Result<()> {
        let [size, low, high, start, name] = declaration.exactly("SIZE:MIN:MAX:INITIAL:NAME")?;
        let (min, max, initial) = (low.integer()?, high.integer()?, start.integer()?);
        if min > max {
            refuse!(low.at, "the range {min}..{max} is empty");
        } else if !(min..=max).contains(&initial) {
            refuse!(start.at, "the initial value {initial} is outside {min}..{max}");
        }
        let (id, shaped) = self.variable(size, name, Sort::Number)?;
        let element = build::range(number(min.into(), low.at), number(max.into(), high.at));
        let initial = (initial != min).then(|| number(initial.into(), start.at));
        let variable = Variable { declarator: tree::Declarator { shaped, element }, initial, is_int: true };
        self.add(id, ItemKind::Variable(variable), declaration);
        Ok(())
    }

    fn location(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        let [owner, name] = declaration.exactly("PROCESS:NAME")?;
        let (process, at) = (self.process(owner)?, declaration.keyword.at);
        let id = self.translator.symbol(name.name()?, at, Role::Location, Sort::Bool);
        if self.processes[process].places.insert(name.text.to_owned(), id).is_some() {
            refuse!(name.at, "the location `{}` is declared twice", name.text);
        }
        let parts = self.conditions(declaration, "invariant")?;
        let invariant = self.translator.condition(&parts, &mut Effects::default());
        for label in declaration.values("labels").flat_map(|list| list.split(',')) {
            if !label.text.is_empty() {
                let is_there =
                    ExprKind::Member(Box::new(build::named(owner.text, at)), build::name(name.text, at));
                self.draft.labels.add(label.text, build::expr(is_there, at), label.at);
            }
        }
        let labels: Vec<&str> = declaration.values("labels").map(|labels| labels.text).collect();
        let mut comments = declaration.comments.clone();
        comments.above.extend((!labels.is_empty()).then(|| format!("labels: {}", labels.join(","))));
        let [initial, urgent, committed] =
            ["initial", "urgent", "committed"].map(|key| declaration.values(key).next().is_some());
        let names = vec![self.translator[id].name.clone()];
        let line =
            Locations { names, initial, accepting: true, urgent, committed, invariant, stops: Vec::new() };
        self.processes[process].locations.push(commented(ItemKind::Locations(line), at, comments));
        Ok(())
    }

    /// Parses each value of the attribute.
    pub(super) fn parse<T>(
        &self,
        declaration: &Declaration,
        key: &str,
        rule: fn(&mut Parser) -> Result<T>,
    ) -> Result<Vec<T>> {
        let parse = |field: Field| {
            let mut parser =
                Parser::new(field.text, |at| field.at + at, Format::TChecker, self.translator.notes)?;
            let parsed = rule(&mut parser)?;
            parser.finish().map(|()| parsed)
        };
        declaration.values(key).filter(|field| !field.text.is_empty()).map(parse).collect()
    }

    pub(super) fn conditions(&self, declaration: &Declaration, key: &str) -> Result<Vec<Node>> {
        self.parse(declaration, key, |parser| parser.expression())
    }

    pub(super) fn process(&self, field: Field) -> Result<usize> {
        match self.process_indices.get(field.name()?) {
            Some(process) => Ok(*process),
            None => refuse!(field.at, "the process `{}` is not declared", field.text),
        }
    }
}

impl<'a> Process<'a> {
    fn new(name: Field<'a>, comments: tree::Comments) -> Self {
        Process {
            name,
            comments,
            places: FxHashMap::default(),
            functions: Vec::new(),
            locations: Vec::new(),
            edges: Vec::new(),
            synchronises_tau: false,
            weak: FxHashSet::default(),
            dead_end: None,
        }
    }
}
