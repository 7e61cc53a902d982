//! The system definition: from templates, instantiations and the `system` line to processes.

use irta_automata::Expr;
use rustc_hash::{FxHashMap, FxHashSet};

use super::channels::Channels;
use super::declare::prelude;
use super::document::{self, Document, Template};
use super::queries::{translate, translate_file};
use super::syntax::{Declaration, Instance, Parameter};
use crate::ImportOptions;
use crate::import::ast::Node;
use crate::import::builder::Builder;
use crate::import::report::{Result, refuse};
use crate::import::scope::{Binding, Object, Scope, Sort, Storage, cell_count, indices_of, size};

pub(super) struct Reader<'a, 'n> {
    pub(super) builder: &'a mut Builder<'n>,
    pub(super) channels: Channels,
    /// The constants that all processes of a template share, by the place of their declaration.
    pub(super) shared_constants: FxHashMap<usize, Binding>,
}

/// A process to be made.
pub(super) struct Member<'d> {
    /// As the `system` line names it, with the values of its free parameters.
    pub(super) name: (String, Vec<i64>),
    pub(super) template: &'d Template,
    /// One for each parameter of the template.
    pub(super) arguments: Vec<Binding>,
}

/// What the `system` line can name.
#[derive(Clone, Copy)]
enum Definition<'d> {
    Template(&'d Template),
    Instance(&'d Instance),
}

impl<'d> Definition<'d> {
    fn parameters(self) -> &'d [Parameter] {
        match self {
            Definition::Template(template) => &template.parameters,
            Definition::Instance(instance) => &instance.parameters,
        }
    }
}

/// An instance refers only to an earlier definition, so following them ends in a template.
type Definitions<'d> = FxHashMap<&'d str, Definition<'d>>;

pub(crate) fn read(text: &str, options: &ImportOptions, builder: &mut Builder) -> Result<()> {
    let document = document::parse(text, builder.notes)?;
    let (definitions, line) = outline(&document)?;
    let mut reader =
        Reader { builder, channels: Channels::default(), shared_constants: FxHashMap::default() };

    let prelude = prelude();
    let mut global = prelude.inner();
    reader.declare_all(&document.declarations, &mut global)?;
    let mut system = global.inner();
    reader.declare_all(&document.system, &mut system)?;

    let mut members = Vec::new();
    for (name, at) in line {
        reader.instantiate(name, *at, &definitions, &system, &mut members)?;
    }
    let mut counts = FxHashMap::<usize, usize>::default();
    members.iter().for_each(|member| *counts.entry(member.template.at).or_default() += 1);
    for template in document.templates.iter().filter(|template| !counts.contains_key(&template.at)) {
        let message =
            format!("the template `{}` is left out, since the system does not use it", template.name);
        reader.builder.notes.add(template.at, message);
    }
    for member in members {
        let is_only = counts[&member.template.at] == 1;
        reader.process(member, is_only, &global)?;
    }
    reader.channels.connect(reader.builder, options.open)?;
    builder.check_stopwatches()?;
    match &options.queries {
        Some(file) => translate_file(file, builder, &system),
        None => document
            .queries
            .iter()
            .for_each(|(formula, comment)| translate(formula, comment, builder, &system)),
    }
    Ok(())
}

fn outline(document: &Document) -> Result<(Definitions<'_>, &[(String, usize)])> {
    let (mut definitions, mut line) = (Definitions::default(), None);
    for template in &document.templates {
        if definitions.insert(&template.name, Definition::Template(template)).is_some() {
            refuse!(template.at, "`{}` is declared twice", template.name);
        }
    }
    for declaration in document.declarations.iter().chain(&document.system) {
        match declaration {
            Declaration::Instance(instance) if !definitions.contains_key(instance.template.as_str()) => {
                refuse!(instance.at, "there is no template `{}`", instance.template)
            }
            Declaration::Instance(instance) if definitions.contains_key(instance.name.as_str()) => {
                refuse!(instance.at, "`{}` is declared twice", instance.name)
            }
            Declaration::Instance(instance) => {
                _ = definitions.insert(&instance.name, Definition::Instance(instance))
            }
            Declaration::System(names) if line.is_some() => {
                refuse!(names[0].1, "there is a second `system` line")
            }
            Declaration::System(names) => line = Some(names.as_slice()),
            _ => {}
        }
    }
    let Some(line) = line else { refuse!(document.at, "the model has no `system` line") };
    let mut listed = FxHashSet::default();
    if let Some((name, at)) = line.iter().find(|(name, _)| !listed.insert(name)) {
        refuse!(*at, "`{name}` is listed twice");
    }
    Ok((definitions, line))
}

impl Reader<'_, '_> {
    fn declare_all(&mut self, declarations: &[Declaration], scope: &mut Scope) -> Result<()> {
        let is_data = |declaration: &&Declaration| {
            matches!(declaration, Declaration::Variable(..) | Declaration::Typedef(_))
        };
        declarations
            .iter()
            .filter(is_data)
            .try_for_each(|declaration| self.declare(declaration, None, "", scope))
    }

    /// Adds one member for each combination of values of the free parameters.
    fn instantiate<'d>(
        &mut self,
        name: &str,
        at: usize,
        definitions: &Definitions<'d>,
        system: &Scope,
        members: &mut Vec<Member<'d>>,
    ) -> Result<()> {
        let Some(&listed) = definitions.get(name) else {
            refuse!(at, "there is no template or process `{name}`")
        };
        let mut domains = Vec::new();
        for Parameter { declarator, by_reference } in listed.parameters() {
            match self.shape(declarator, system)?.values(at) {
                Ok(values) if !by_reference => domains.push(values),
                _ => refuse!(
                    at,
                    "`{name}` needs an argument for `{}`, which is no bounded integer",
                    declarator.name
                ),
            }
        }
        self.builder.spend(cell_count(&domains).saturating_mul(64 + domains.len()), at)?;
        for cell in 0..cell_count(&domains) {
            let values = indices_of(&domains, cell);
            let mut arguments: Vec<Binding> =
                values.iter().map(|&value| Binding::Constant(Expr::Int(value))).collect();
            let mut definition = listed;
            let template = loop {
                match definition {
                    Definition::Template(template) => break template,
                    Definition::Instance(instance) => {
                        definition = definitions[instance.template.as_str()];
                        arguments = self.pass(instance, arguments, definition.parameters(), system)?;
                    }
                }
            };
            members.push(Member { name: (name.to_owned(), values), template, arguments });
        }
        Ok(())
    }

    /// The arguments that `instance` passes on to `parameters`, given its `own`.
    fn pass(
        &mut self,
        instance: &Instance,
        own: Vec<Binding>,
        parameters: &[Parameter],
        system: &Scope,
    ) -> Result<Vec<Binding>> {
        if instance.arguments.len() != parameters.len() {
            let (wanted, given) = (parameters.len(), instance.arguments.len());
            refuse!(
                instance.at,
                "the number of arguments for `{}` is {given}, not {wanted}",
                instance.template
            );
        }
        self.builder.spend(1 + own.len() + parameters.len(), instance.at)?;
        let mut caller = system.inner();
        for (Parameter { declarator, .. }, binding) in instance.parameters.iter().zip(own) {
            caller.declare(&declarator.name, binding, declarator.at)?;
        }
        let (mut callee, mut bindings) = (system.inner(), Vec::new());
        for (parameter, argument) in parameters.iter().zip(&instance.arguments) {
            let binding = self.bind(parameter, &callee, argument, &caller)?;
            callee.declare(&parameter.declarator.name, binding.clone(), parameter.declarator.at)?;
            bindings.push(binding);
        }
        Ok(bindings)
    }

    fn bind(
        &mut self,
        parameter: &Parameter,
        callee: &Scope,
        argument: &Node,
        caller: &Scope,
    ) -> Result<Binding> {
        let (shape, name) = (self.shape(&parameter.declarator, callee)?, &parameter.declarator.name);
        let is_number = matches!(shape.sort, Sort::Int(_) | Sort::Bool) && shape.dimensions.is_empty();
        let by_value =
            !parameter.by_reference || shape.constant && self.builder.number(argument, caller).is_ok();
        if is_number && by_value {
            return self.constant_value(argument, &shape, caller).map(Binding::Constant);
        }
        let object = self.builder.reference(argument, caller)?;
        let fits = match (&shape.sort, object.storage) {
            (Sort::Int(_) | Sort::Bool, Storage::Int(_) | Storage::Bool(_)) => parameter.by_reference,
            (Sort::Int(_) | Sort::Bool, Storage::Table(_)) | (Sort::Clock, Storage::Clock) => true,
            (&Sort::Channel { urgent, .. }, Storage::Channel { urgent: passed, .. }) => {
                if urgent && !passed {
                    let message = format!("`{name}` is urgent only where the channel passed for it is");
                    self.builder.notes.add(parameter.declarator.at, message);
                }
                true
            }
            _ => false,
        };
        if !fits || !shape.dimensions.iter().map(size).eq(object.dimensions.iter().map(size)) {
            refuse!(argument.at, "this argument does not fit the parameter `{name}`");
        }
        Ok(Binding::Object(Object { dimensions: shape.dimensions, ..object }))
    }
}
