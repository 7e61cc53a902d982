//! Parameters, instantiations, and the processes of the `system` line.

use std::rc::Rc;

use irta_program::tree::{self, Item, ItemKind, Line, Process, ProcessBody};
use rustc_hash::{FxHashMap, FxHashSet};

use super::document::Instance;
use super::system::Reader;
use crate::import::report::span;
use crate::import::syntax::ast::Parameter;
use crate::import::translate::symbols::{Role, Sort, Storage, SymbolId};
use crate::import::translate::{Nesting, build};

/// A template or an instantiation.
pub(super) struct Definition<'d> {
    /// The comments before it, and then its process.
    pub(super) items: Vec<Item>,
    pub(super) parameters: Vec<Formal<'d>>,
    pub(super) instantiates: Option<&'d str>,
    /// What a query can name in its processes.
    pub(super) members: Rc<FxHashMap<String, SymbolId>>,
}

#[derive(Clone, Copy)]
pub(super) struct Formal<'d> {
    pub(super) written: &'d Parameter,
    pub(super) id: SymbolId,
    /// The `system` line may leave it open, for a process with each of its values.
    has_values: bool,
}

impl<'d> Reader<'d, '_> {
    /// Declares the parameters of the template or instantiation `owner` in the innermost scope.
    pub(super) fn parameters(
        &mut self,
        owner: &str,
        list: &'d [Parameter],
    ) -> (Vec<Formal<'d>>, Vec<tree::Parameter>) {
        let translate = |(index, written): (usize, &'d Parameter)| {
            let shape = self.translator.declared_shape(&written.written, &written.declarator);
            // UPPAAL 3 passes a variable by reference without saying so, and later versions refuse it as a value.
            let by_reference = written.by_reference && !shape.constant || self.gets_variable(owner, index);
            let is_named = shape.sort.is_clock_or_channel();
            let role = match (by_reference || is_named, shape.constant) {
                (true, _) => Role::Variable(Storage::Reference),
                (false, true) => Role::Constant(None),
                (false, false) => Role::Variable(Storage::State),
            };
            let has_values = !by_reference && shape.sort.is_number() && !shape.is_plain_int();
            let id = self.translator.declare(
                &written.declarator.name,
                written.declarator.at,
                role,
                shape.sort.clone(),
            );
            let declarator = shape.declarator(self.translator[id].name.clone());
            (
                Formal { written, id, has_values },
                tree::Parameter { by_reference: by_reference && !is_named, declarator },
            )
        };
        list.iter().enumerate().map(translate).unzip()
    }

    fn gets_variable(&self, owner: &str, index: usize) -> bool {
        let passes_variable = |instance: &&Instance| {
            let Some(root) = instance.arguments.get(index).and_then(|argument| argument.root()) else {
                return false;
            };
            let own = instance.parameters.iter().find(|own| own.declarator.name == root);
            own.map_or(self.variables.contains(root), |own| own.by_reference && !own.written.constant)
        };
        self.outline.instances.get(owner).is_some_and(|instances| instances.iter().any(passes_variable))
    }

    /// A template that is listed and also instantiated leaves its name to the processes that the list makes.
    pub(super) fn name_of(&self, definition: &str) -> String {
        if self.outline.is_listed_and_instantiated(definition) {
            return self.outline.unused_name(definition, "_template");
        }
        self.outline.process_name(definition)
    }

    pub(super) fn instance(&mut self, instance: &'d Instance) -> Definition<'d> {
        let Instance { template, at, .. } = instance;
        let callee = &self.definitions[template.as_str()];
        let (formals, members) = (callee.parameters.clone(), callee.members.clone());
        if formals.len() != instance.arguments.len() {
            let (wanted, given) = (formals.len(), instance.arguments.len());
            self.translator
                .obstruct(*at, format!("the number of arguments for `{template}` is {given}, not {wanted}"));
        }
        self.translator.scopes.enter(Nesting::Kept);
        let (own, parameters) = self.parameters(&instance.name, &instance.parameters);
        let mut arguments = Vec::new();
        for (formal, argument) in formals.iter().zip(&instance.arguments) {
            let value = self.translator.pure(argument);
            if let Role::Variable(Storage::Reference) = self.translator[formal.id].role {
                self.arguments.entry(formal.id).or_default().extend(value.place.map(|place| place.root));
            }
            self.note_lost_kind(formal, &value.sort);
            arguments.push(value.expr);
        }
        self.translator.scopes.leave();
        let body = ProcessBody::Instance(build::name(&self.name_of(template), *at), arguments);
        let name = self.translator.declared_name(&self.name_of(&instance.name), *at);
        let process = ItemKind::Process(Process { name, accepting: false, parameters, body });
        Definition {
            items: vec![Line::new(process, span(*at))],
            parameters: own,
            instantiates: Some(template),
            members,
        }
    }

    fn note_lost_kind(&self, formal: &Formal, argument: &Sort) {
        let (Sort::Channel(wanted), Sort::Channel(given)) =
            (self.translator[formal.id].sort.element(), argument.element())
        else {
            return;
        };
        let kinds =
            [("urgent", wanted.urgent && !given.urgent), ("broadcast", wanted.broadcast && !given.broadcast)];
        if let Some((kind, _)) = kinds.into_iter().find(|&(_, is_lost)| is_lost) {
            let declarator = &formal.written.declarator;
            let message = format!("`{}` is {kind} only where the channel passed for it is", declarator.name);
            self.translator.notes.add(declarator.at, message);
        }
    }

    /// Adds the processes in the order of the `system` line, and lets queries name them.
    pub(super) fn processes(&mut self) {
        let mut placed = FxHashSet::default();
        self.translator.scopes.enter(Nesting::Merged);
        for (name, at) in self.outline.line.clone() {
            let mut chain = Vec::new();
            let mut next = Some(name);
            while let Some(link) = next.filter(|link| placed.insert(*link)) {
                chain.push(link);
                next = self.definitions[link].instantiates;
            }
            for link in chain.into_iter().rev() {
                self.draft.items.extend(self.definitions[link].items.iter().cloned());
            }
            let definition = &self.definitions[name];
            if let Some(open) = definition.parameters.iter().find(|formal| !formal.has_values) {
                let parameter = &open.written.declarator.name;
                let message =
                    format!("`{name}` needs an argument for `{parameter}`, which is no bounded integer");
                self.translator.obstruct(at, message);
                self.translator.is_incomplete = true;
            }
            let id = self.translator.symbol(
                &self.outline.process_name(name),
                at,
                Role::Process(definition.members.clone()),
                Sort::Unknown,
            );
            self.translator.bind(name, at, id);
            if self.outline.is_listed_and_instantiated(name) {
                self.list_under_its_name(name, at);
            }
        }
    }

    /// `process P(i: T) = P_template(i)`
    fn list_under_its_name(&mut self, name: &str, at: usize) {
        let Some(ItemKind::Process(template)) = self.definitions[name].items.last().map(|item| &item.kind)
        else {
            return;
        };
        let (mut parameters, mut arguments) = (template.parameters.clone(), Vec::new());
        for parameter in &mut parameters {
            let own = &mut parameter.declarator.shaped.name;
            arguments.push(build::named(&own.text, at));
            *own = self.translator.declared_name(&own.text, at);
        }
        let body = ProcessBody::Instance(build::name(&template.name.text, at), arguments);
        let process = Process {
            name: self.translator.declared_name(&self.outline.process_name(name), at),
            accepting: false,
            parameters,
            body,
        };
        self.draft.items.push(Line::new(ItemKind::Process(process), span(at)));
    }
}
