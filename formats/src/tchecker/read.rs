//! From declarations to a model.

use irta_automata::{
    ActionId, Edge, Expr, IntVariable, Label, LocationId, Participant, ProcessId, Synchronisation,
    UniqueNames,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::{Declaration, Field, declarations};
use super::statements::{Interpreter, Locals, sequence};
use crate::import::access::domain;
use crate::import::builder::Builder;
use crate::import::effects::Branch;
use crate::import::report::{Result, refuse};
use crate::import::scope::{Binding, Domain, Object, Scope, Storage};
use crate::import::tokens::Parser;
use crate::{Format, ImportOptions, uppaal};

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

struct Reader<'a, 'n> {
    builder: &'a mut Builder<'n>,
    variables: Scope<'a>,
    locals: Locals,
    processes: FxHashMap<&'a str, ProcessId>,
    locations: FxHashMap<(ProcessId, &'a str), LocationId>,
    events: UniqueNames,
    /// The action that stands for `tau` where it is synchronised, since a silent edge always fires alone.
    synchronised_tau: Option<ActionId>,
    synchronises_tau: FxHashSet<ProcessId>,
    /// The events that some `sync` marks with `?`.
    weak: FxHashSet<(ProcessId, Label)>,
    /// For a process that needs one, a location that no step can enter.
    dead_ends: FxHashMap<ProcessId, LocationId>,
}

pub(crate) fn read(text: &str, options: &ImportOptions, builder: &mut Builder) -> Result<()> {
    let declarations = declarations(text)?;
    check_outline(&declarations, builder)?;
    let mut reader = Reader {
        builder,
        variables: Scope::default(),
        locals: Locals::default(),
        processes: FxHashMap::default(),
        locations: FxHashMap::default(),
        events: UniqueNames::default(),
        synchronised_tau: None,
        synchronises_tau: FxHashSet::default(),
        weak: FxHashSet::default(),
        dead_ends: FxHashMap::default(),
    };
    let of_kind = |kind: &'static str| declarations.iter().filter(move |line| line.keyword.text == kind);
    for (kind, _) in KINDS {
        for declaration in of_kind(kind) {
            let declared = reader.declare(declaration);
            reader.builder.defer(declared)?;
        }
        // The later kinds would only miss what was refused.
        reader.builder.notes.check_obstacles()?;
    }
    let variables = reader.variables.names;
    if builder.model.processes.is_empty() {
        refuse!(0, "the model has no process");
    }
    let used: FxHashSet<&str> = builder.model.actions.iter().map(String::as_str).chain(["tau"]).collect();
    let events = of_kind("event").map(|declaration| declaration.fields[0].text);
    let unused: Vec<&str> = events.filter(|event| !used.contains(event)).collect();
    if !unused.is_empty() {
        builder.remarks.push(format!("Events that nothing uses: {}.", unused.join(", ")));
    }
    for (declaration, process) in of_kind("process").zip(&builder.model.processes) {
        if !process.locations.iter().any(|location| location.initial) {
            refuse!(
                declaration.keyword.at,
                "the process `{}` has no initial location",
                declaration.fields[0].text
            );
        }
    }
    if let Some(file) = &options.queries {
        let mut scope = uppaal::declare_model(builder);
        scope.names.extend(variables);
        uppaal::translate_file(file, builder, &scope);
    }
    Ok(())
}

fn check_outline(declarations: &[Declaration], builder: &Builder) -> Result<()> {
    for (position, Declaration { keyword, attributes, .. }) in declarations.iter().enumerate() {
        if (keyword.text == "system") != (position == 0) {
            refuse!(keyword.at, "a TChecker model starts with its one `system:NAME` line");
        }
        let Some((_, known)) = KINDS.iter().find(|(kind, _)| *kind == keyword.text) else {
            refuse!(keyword.at, "`{}` is no kind of declaration", keyword.text.escape_debug());
        };
        for (key, _) in attributes.iter().filter(|(key, _)| !known.contains(&key.text)) {
            builder
                .notes
                .add(key.at, format!("the attribute `{}` is left out, as TChecker ignores it", key.text));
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
                    "system" => self.builder.model.name = name.to_owned(),
                    "event" if !self.events.contains(name) => self.events.reserve(name),
                    "process" if !self.processes.contains_key(name) => {
                        self.processes.insert(name, self.builder.add_process(name, field.at)?);
                    }
                    _ => refuse!(field.at, "the {kind} `{name}` is declared twice"),
                }
                Ok(())
            }
        }
    }

    fn dimensions(&mut self, size: Field) -> Result<(Vec<Domain>, usize)> {
        let dimensions = match size.integer()? {
            ..=0 => refuse!(size.at, "the size must be at least 1"),
            1 => Vec::new(),
            size => vec![0..=i64::from(size) - 1],
        };
        let cells = self.builder.allocate(&dimensions, size.at)?;
        Ok((dimensions, cells))
    }

    fn clock(&mut self, declaration: &Declaration) -> Result<()> {
        let [size, name] = declaration.exactly("SIZE:NAME")?;
        let (dimensions, _) = self.dimensions(size)?;
        let object = self.builder.add_clocks(name.name()?, None, dimensions, name.at)?;
        self.variables.declare(name.text, Binding::Object(object), name.at)
    }

    fn int(&mut self, declaration: &Declaration) -> Result<()> {
        let [size, low, high, start, name] = declaration.exactly("SIZE:MIN:MAX:INITIAL:NAME")?;
        let (dimensions, cells) = self.dimensions(size)?;
        let (min, max, initial) = (low.integer()?, high.integer()?, start.integer()?);
        if !domain(min.into(), max.into(), low.at)?.contains(&initial.into()) {
            refuse!(start.at, "the initial value {initial} is outside {min}..{max}");
        }
        let (is_array, initial) = (cells > 1, vec![initial; cells]);
        let variable =
            IntVariable { name: name.name()?.to_owned(), owner: None, is_array, min, max, initial };
        let object =
            Object { storage: Storage::Int(self.builder.add_int(variable, name.at)?), first: 0, dimensions };
        self.variables.declare(name.text, Binding::Object(object), name.at)
    }

    fn location(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        let [process, name] = declaration.exactly("PROCESS:NAME")?;
        let process = self.process(process)?;
        let place = self.builder.add_location(process, name.name()?, declaration.keyword.at);
        let id = place.location;
        if self.locations.insert((process, name.text), id).is_some() {
            refuse!(name.at, "the location `{}` is declared twice", name.text);
        }
        let invariant = self.condition(declaration, "invariant")?;
        let labels: Vec<&str> = declaration.values("labels").map(|labels| labels.text).collect();
        for label in declaration.values("labels").flat_map(|list| list.split(',')) {
            if !label.text.is_empty() {
                self.builder.labels.add(label.text, place, label.at);
            }
        }
        let has = |key| declaration.values(key).next().is_some();

        let location = &mut self.builder.model.processes[process.index()].locations[id.index()];
        (location.initial, location.urgent, location.committed) =
            (has("initial"), has("urgent"), has("committed"));
        location.invariant = invariant;
        location.comment = (!labels.is_empty()).then(|| format!("labels: {}", labels.join(",")));
        Ok(())
    }

    /// It is seen as the event of its first participant that is not `tau`.
    fn sync(&mut self, declaration: &Declaration) -> Result<()> {
        let mut sync = Synchronisation { label: None, urgent: false, participants: Vec::new() };
        let mut named = FxHashSet::default();
        for field in &declaration.fields {
            let [process, mut event] = field.split('@').collect::<Vec<_>>()[..] else {
                refuse!(field.at, "expected `PROCESS@EVENT`");
            };
            let optional = event.text.ends_with('?');
            event.text = event.text.strip_suffix('?').unwrap_or(event.text).trim_end();
            let (process, label) = (self.process(process)?, self.event(event)?);
            if !named.insert(process) {
                refuse!(field.at, "a `sync` can name a process only once");
            }
            let action = label.unwrap_or_else(|| {
                self.synchronises_tau.insert(process);
                *self
                    .synchronised_tau
                    .get_or_insert_with(|| self.builder.action(&self.events.fresh("tau_sync")))
            });
            if optional {
                self.weak.insert((process, Some(action)));
            }
            sync.label = sync.label.or(label);
            sync.participants.push(Participant { process, action, optional });
        }
        if sync.participants.is_empty() {
            refuse!(declaration.keyword.at, "expected `sync:PROCESS@EVENT:PROCESS@EVENT`");
        }
        self.builder.model.syncs.push(sync);
        Ok(())
    }

    fn edge(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        let [process, source, target, event] = declaration.exactly("PROCESS:SOURCE:TARGET:EVENT")?;
        let process = self.process(process)?;
        let (source, target) = (self.location_in(process, source)?, self.location_in(process, target)?);
        let label =
            self.event(event)?.or(self.synchronised_tau.filter(|_| self.synchronises_tau.contains(&process)));
        let mut edge = Edge {
            source,
            target,
            label,
            guard: self.condition(declaration, "provided")?,
            ..Edge::default()
        };

        let mut branches = vec![Branch::default()];
        for field in declaration.values("do") {
            let mut parser =
                Parser::new(field.text, |at| field.at + at, Format::TChecker, self.builder.notes)?;
            let statements = sequence(&mut parser)?;
            parser.finish()?;
            let mut interpreter = Interpreter { builder: self.builder, process, locals: &mut self.locals };
            branches = interpreter.run(&statements, &self.variables, branches)?;
        }
        let at = declaration.keyword.at;
        if self.weak.contains(&(process, label)) {
            match edge.guard {
                Expr::Bool(true) => {}
                // TChecker makes a weak participant join wherever it has an edge, so a false guard blocks the
                // whole step. Here it would only keep the participant out.
                Expr::Bool(false) => {
                    (edge.guard, edge.target) = (Expr::Bool(true), self.dead_end(process, at));
                    branches = vec![Branch::default()];
                }
                _ => self.builder.notes.add(
                    at,
                    "TChecker refuses a guard on a weakly synchronised event; here the process stays out where it is false",
                ),
            }
        }
        self.builder.add_edges(process, &edge, &branches, at)
    }

    fn dead_end(&mut self, process: ProcessId, at: usize) -> LocationId {
        *self.dead_ends.entry(process).or_insert_with(|| {
            let id = self.builder.add_location(process, "blocked", at).location;
            let location = &mut self.builder.model.processes[process.index()].locations[id.index()];
            location.invariant = Expr::Bool(false);
            location.comment = Some("Never entered: an edge to here blocks its sync.".into());
            id
        })
    }

    fn condition(&mut self, declaration: &Declaration, key: &str) -> Result<Expr> {
        let mut parts = Vec::new();
        for field in declaration.values(key).filter(|field| !field.text.is_empty()) {
            let mut parser =
                Parser::new(field.text, |at| field.at + at, Format::TChecker, self.builder.notes)?;
            let node = parser.expression()?;
            parser.finish()?;
            let lower = if key == "invariant" { Builder::invariant } else { Builder::condition };
            parts.push(lower(self.builder, &node, &self.variables)?);
        }
        Ok(Expr::all(parts))
    }

    fn process(&self, field: Field) -> Result<ProcessId> {
        match self.processes.get(field.name()?) {
            Some(process) => Ok(*process),
            None => refuse!(field.at, "the process `{}` is not declared", field.text),
        }
    }

    fn location_in(&self, process: ProcessId, field: Field<'a>) -> Result<LocationId> {
        match self.locations.get(&(process, field.name()?)) {
            Some(location) => Ok(*location),
            None => refuse!(field.at, "the location `{}` is not declared in this process", field.text),
        }
    }

    fn event(&mut self, field: Field) -> Result<Label> {
        if !self.events.contains(field.name()?) {
            refuse!(field.at, "the event `{}` is not declared", field.text);
        }
        Ok((field.text != "tau").then(|| self.builder.action(field.text)))
    }
}
