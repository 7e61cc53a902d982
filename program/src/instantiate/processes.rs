//! From `process` declarations to processes.

use irta_automata::{MAX_PROCESSES, Process, ProcessId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Builder;
use super::expression::Value;
use super::limits::ITEM_COST;
use super::objects::{Object, Root};
use super::references::{Usage, scope_of};
use super::scope::{Binding, Entry, Extent, Family, Scope, ScopeId, keys};
use crate::findings::{Instance, ProblemKind, Voice};
use crate::origins::{DeclarationKind, Part, ProcessOrigin};
use crate::spelling::{element_name, process_title};
use crate::symbol::{Role, Symbol};
use crate::tree::{self, Item, ItemKind, Line, Name, Parameter, ProcessBody, SmolStr, Span};
use crate::types::{Shape, Type};

/// The items that a process's locations and edges are among.
pub(super) struct Body<'p> {
    pub(super) process: ProcessId,
    pub(super) items: &'p [Item],
    scope: ScopeId,
}

type Declared<'p> = (&'p Item, &'p tree::Process);

/// The `process` declarations of an automaton, and what has been made of them.
#[derive(Default)]
struct Templates<'p> {
    by_name: FxHashMap<&'p str, Declared<'p>>,
    /// Those whose text has been checked.
    visited: FxHashSet<&'p str>,
    bodies: Vec<Body<'p>>,
    /// Every location of the automaton accepts.
    accepting: bool,
}

/// The process that is being made.
struct Member<'p> {
    family: &'p Name,
    values: Vec<i64>,
    /// The declarations from its own to the one whose parameters are bound now.
    path: Vec<Declared<'p>>,
}

impl<'p> Builder<'p> {
    pub(super) fn in_body(&mut self, body: &Body<'p>, work: impl FnOnce(&mut Self)) {
        self.in_scope(body.scope, work);
    }

    pub(super) fn declare_automaton(&mut self, automaton: &'p Line<tree::Automaton>) -> Vec<Body<'p>> {
        let tree::Automaton { name, accepting, items, .. } = &automaton.kind;
        let mut templates = Templates { accepting: *accepting, ..Templates::default() };
        self.declare_families(items, automaton.span, &mut templates);
        let only = templates
            .by_name
            .is_empty()
            .then(|| self.add_process(None, name.text.clone(), name, automaton.span));
        (self.names.to_mut().scopes[0].process, self.here.process) = (only, only);
        templates.bodies.extend(only.map(|process| Body { process, items, scope: 0 }));
        self.declare_items(items, automaton.span, *accepting, &mut templates);
        for declared @ (_, process) in processes(items) {
            // Only an error keeps a template from being instantiated, and its names must still be known.
            if templates.is_first(declared) && !templates.visited.contains(&*process.name.text) {
                self.report.give_up::<()>();
                self.in_scope(0, |this| this.make_without_arguments(declared, &mut templates));
            }
        }
        templates.bodies
    }

    fn declare_families(&mut self, items: &'p [Item], visible: Span, templates: &mut Templates<'p>) {
        let used = processes(items).filter_map(|(_, process)| match &process.body {
            ProcessBody::Instance(template, _) => Some(&template.text),
            ProcessBody::Items(_) => None,
        });
        let used: FxHashSet<&SmolStr> = used.collect();
        for (item, process) in processes(items) {
            self.enter(item);
            let name = &process.name;
            if let Some((_, first)) = templates.by_name.get(&*name.text) {
                self.report.duplicate::<()>(&name.text, name.span, first.name.span);
                continue;
            }
            templates.by_name.insert(&name.text, (item, process));
            let declaration =
                self.declaration(name, DeclarationKind::Process, Extent { item: item.span, visible });
            self.report.occurs(name.span, &Symbol::Declared(declaration), Role::Declaration);
            let (parameters, is_template) = (process.parameters.len(), used.contains(&name.text));
            let family = Family {
                declaration,
                members: FxHashMap::default(),
                parameters,
                is_template,
                is_broken: item.broken,
            };
            self.names.to_mut().families.insert(name.text.clone(), family);
        }
    }

    /// Declares what the automaton or a process holds, in the order of the text.
    fn declare_items(
        &mut self,
        items: &'p [Item],
        visible: Span,
        accepting: bool,
        templates: &mut Templates<'p>,
    ) {
        let mut waiting = self.declare_names(items, visible);
        for item in items {
            self.define_item(item, &mut waiting);
            self.enter(item);
            match (&item.kind, self.here.process) {
                (ItemKind::Alphabet(actions), _) => self.declare_alphabet(actions),
                (ItemKind::Locations(locations), Some(process)) => {
                    self.declare_locations(
                        process,
                        locations,
                        Extent { item: item.span, visible },
                        accepting,
                    );
                }
                (ItemKind::Locations(_) | ItemKind::Edge(_), None) => {
                    let message =
                        "in an automaton with processes, locations and edges belong inside a process";
                    self.report.error(ProblemKind::Type, item.span, message);
                }
                (ItemKind::Process(process), None)
                    if templates.is_first((item, process))
                        && !self.names.families[&process.name.text].is_template =>
                {
                    let mut member =
                        Member { family: &process.name, values: Vec::new(), path: vec![(item, process)] };
                    self.in_scope(0, |this| this.make_each(&mut member, templates));
                }
                _ => {}
            }
        }
    }

    /// Makes a process for each combination of values of the parameters that have none yet.
    fn make_each(&mut self, member: &mut Member<'p>, templates: &mut Templates<'p>) -> Option<()> {
        let (item, process) = member.path[0];
        self.enter(item);
        let Some(parameter) = process.parameters.get(member.values.len()) else {
            let bound = self.here.locals.clone();
            let made = self.make(member, templates);
            member.path.truncate(1);
            self.here.locals = bound;
            return made;
        };
        let (name, (symbol, ty)) =
            (&parameter.declarator.shaped.name, self.template_parameter(parameter, item.span));
        let ty = ty?;
        let Some(values) = ty.range().filter(|_| !parameter.by_reference && *ty.shape() != Shape::Int) else {
            let message = format!(
                "`{}` needs an argument: give it a range, or declare an instance with `process ... = {}(...)`",
                name.text, process.name.text
            );
            return self.report.mistyped(name.span, message);
        };
        values.values().try_for_each(|value| {
            self.describe(name, Some(&ty), [Part::Value(value)]);
            member.values.push(value);
            let made = self.in_block(|this| {
                this.add_local(name, symbol.clone(), Some(Binding::Number(value)), 0);
                this.nested(2, name.span, |this| this.make_each(member, templates))
            });
            member.values.pop();
            made
        })
    }

    fn template_parameter(&mut self, parameter: &'p Parameter, visible: Span) -> (Symbol, Option<Type>) {
        let (declarator, name) = (&parameter.declarator, &parameter.declarator.shaped.name);
        let extent = Extent { item: name.span.cover(declarator.element.span), visible };
        let symbol = self.introduce(name, DeclarationKind::Parameter, extent);
        let ty = self.declarator(declarator, &symbol);
        self.describe(name, ty.as_ref(), []);
        (symbol, ty)
    }

    fn make_without_arguments(
        &mut self,
        declared @ (item, process): Declared<'p>,
        templates: &mut Templates<'p>,
    ) {
        self.enter(item);
        for parameter in &process.parameters {
            let (symbol, _) = self.template_parameter(parameter, item.span);
            self.add_local(&parameter.declarator.shaped.name, symbol, None, 0);
        }
        self.make(&mut Member { family: &process.name, values: Vec::new(), path: vec![declared] }, templates);
    }

    /// Follows `= Template(arguments)` to a body. The locals are the parameters of the path's last declaration.
    /// `None` where a limit ends the family.
    fn make(&mut self, member: &mut Member<'p>, templates: &mut Templates<'p>) -> Option<()> {
        loop {
            let &(item, process) = member.path.last()?;
            let repeats = !templates.visited.insert(&process.name.text);
            self.report.voice.repeats = repeats;
            self.enter(item);
            self.spend(ITEM_COST + member.path.len() as u64, process.name.span)?;
            let (name, arguments) = match &process.body {
                ProcessBody::Items(items) => return self.make_body(member, items, repeats, templates),
                ProcessBody::Instance(name, arguments) => (name, arguments),
            };
            let Some(next) = self.template(name, arguments, member, templates) else {
                arguments.iter().for_each(|argument| _ = self.visit_only::<()>(argument));
                return None;
            };
            self.bind(next, arguments, !templates.visited.contains(&*name.text));
            member.path.push(next);
        }
    }

    fn template(
        &mut self,
        name: &Name,
        arguments: &[tree::Expr],
        member: &Member<'p>,
        templates: &Templates<'p>,
    ) -> Option<Declared<'p>> {
        let Some(&(item, template)) = templates.by_name.get(&*name.text) else {
            return self.report.unknown("process", name, keys(&self.names.families));
        };
        self.report.occurs(
            name.span,
            &Symbol::Declared(self.names.families[&name.text].declaration),
            Role::Read,
        );
        if member.path.iter().any(|(_, earlier)| earlier.name.text == name.text) {
            return self.report.mistyped(name.span, format!("`{}` is defined in terms of itself", name.text));
        }
        let fits =
            !item.broken && self.check_count(name, template.parameters.len(), arguments.len(), name.span);
        fits.then_some((item, template)).or_else(|| self.report.give_up())
    }

    /// Replaces the locals with the template's parameters.
    fn bind(&mut self, (item, template): Declared<'p>, arguments: &'p [tree::Expr], is_first: bool) {
        let mut bound = Vec::new();
        for (parameter, argument) in template.parameters.iter().zip(arguments) {
            let name = &parameter.declarator.shaped.name;
            // The parameter's type sees the earlier parameters, and the argument sees the caller's.
            std::mem::swap(&mut self.here.locals, &mut bound);
            let repeats = std::mem::replace(&mut self.report.voice.repeats, !is_first);
            let (symbol, ty) = self.template_parameter(parameter, item.span);
            self.report.voice.repeats = repeats;
            std::mem::swap(&mut self.here.locals, &mut bound);
            let binding = match ty {
                Some(ty) if parameter.by_reference || !ty.is_data() => self.referred(name, argument, ty),
                ty => self.constant_binding(name, argument, ty),
            };
            std::mem::swap(&mut self.here.locals, &mut bound);
            self.add_local(name, symbol, binding, 0);
            std::mem::swap(&mut self.here.locals, &mut bound);
        }
        self.here.locals = bound;
    }

    /// What a `ref`, `clock` or `channel` parameter stands for.
    fn referred(&mut self, name: &Name, argument: &'p tree::Expr, ty: Type) -> Option<Binding> {
        let object = match self.unread(argument, Usage::Read)? {
            Value::Object(object) if object.ty.matches(&ty, |_, _| true) => object.settled(),
            Value::Number(number)
                if ty.range().is_some()
                    && let Some(value) = number.value() =>
            {
                self.describe(name, None, [Part::Value(value)]);
                return Some(Binding::Number(value));
            }
            other => return self.mismatch(argument.span, &ty, &other),
        };
        if !object.indices.is_empty() || matches!(object.root, Root::Temporary(_)) {
            let message = format!(
                "the indices of an argument for `{}` must be constant and within the array",
                name.text
            );
            return self.report.mistyped(argument.span, message);
        }
        let parts = self.parts_of(&object);
        self.spend(parts.len() as u64 / 4 + ty.field_count(), argument.span)?;
        self.describe(name, None, parts);
        Some(Binding::Object(Object { ty: ty.over(&object.ty), ..object }))
    }

    fn make_body(
        &mut self,
        member: &Member<'p>,
        items: &'p [Item],
        repeats: bool,
        templates: &mut Templates<'p>,
    ) -> Option<()> {
        let (&(item, template), family) = (member.path.last()?, member.family);
        self.within_limit(self.model.processes.len() + 1, MAX_PROCESSES, "processes", family.span)?;
        self.spend_on_repeat(items.len() as u64, family.span)?;
        let flat = element_name(&family.text, &member.values);
        let title = process_title(&family.text, &member.values);
        let process = self.add_process(Some(flat.clone()), title.clone(), &template.name, item.span);
        member
            .path
            .iter()
            .for_each(|(_, declared)| self.describe(&declared.name, None, [Part::Process(process)]));
        self.name_member(member, flat.into(), process, templates);

        let is_copy = member.path.len() > 1 || !template.parameters.is_empty();
        *self.report.instance_counts.entry(item.span).or_default() += 1;
        let instance = is_copy.then_some(Instance { title, template: item.span });
        let entries: FxHashMap<SmolStr, Entry> = self.here.locals.iter().cloned().collect();
        let scope =
            Scope { entries, process: Some(process), voice: Voice { muted: false, repeats, instance } };
        self.names.to_mut().scopes.push(scope);
        let accepting = templates.accepting || member.path.iter().any(|(_, declared)| declared.accepting);
        self.in_scope(scope_of(process), |this| this.declare_items(items, item.span, accepting, templates));
        templates.bodies.push(Body { process, items, scope: scope_of(process) });
        (!self.report.exhausted).then_some(())
    }

    fn name_member(
        &mut self,
        member: &Member<'p>,
        flat: SmolStr,
        process: ProcessId,
        templates: &Templates<'p>,
    ) {
        let (names, family) = (self.names.to_mut(), member.family);
        names.families.get_mut(&family.text).map(|it| it.members.insert(member.values.clone(), process));
        if member.values.is_empty() {
            return;
        }
        let is_process =
            |name: &SmolStr| names.families.get(name).is_some_and(|it| it.parameters == 0 && !it.is_template);
        let rival = is_process(&flat).then(|| flat.clone());
        let rival =
            rival.or(names.aliases.insert(flat.clone(), (process, family.text.clone())).map(|it| it.1));
        if let Some((_, rival)) = rival.and_then(|rival| templates.by_name.get(&*rival)) {
            self.report.duplicate::<()>(&flat, family.span, rival.name.span);
        }
    }

    fn add_process(
        &mut self,
        flat: Option<String>,
        title: SmolStr,
        name: &Name,
        declaration: Span,
    ) -> ProcessId {
        self.automaton_mut().processes.push(Process { name: flat, ..Process::default() });
        self.names.to_mut().locations.push(FxHashMap::default());
        self.origins.processes.push(ProcessOrigin {
            title,
            name: name.span,
            template: name.text.clone(),
            declaration,
            locations: Vec::new(),
            edges: Vec::new(),
            dropped: Vec::new(),
        });
        ProcessId::new(self.model.processes.len() - 1)
    }
}

impl<'p> Templates<'p> {
    /// Whether no earlier declaration has its name.
    fn is_first(&self, (item, process): Declared<'p>) -> bool {
        self.by_name.get(&*process.name.text).is_some_and(|first| std::ptr::eq(first.0, item))
    }
}

fn processes(items: &[Item]) -> impl Iterator<Item = Declared<'_>> {
    items
        .iter()
        .filter_map(|item| if let ItemKind::Process(it) = &item.kind { Some((item, it)) } else { None })
}
