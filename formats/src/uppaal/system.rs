//! The system definition: from templates, instantiations and the `system` line to processes.

use irta_automata::Expr;
use rustc_hash::FxHashMap;

use super::channels::Channels;
use super::declare::prelude;
use super::document::{self, Template};
use super::outline::{Definition, Definitions, Outline};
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

pub(crate) fn read(text: &str, options: &ImportOptions, builder: &mut Builder) -> Result<()> {
    let document = document::parse(text, builder.notes)?;
    let parsed = builder.notes.check_obstacles();
    // A name may be missing only because its declaration was refused.
    let Outline { definitions, line } = Outline::of(&document, options.template.as_deref(), builder.notes)
        .map_err(|refusal| parsed.err().unwrap_or(refusal))?;
    builder.notes.check_obstacles()?;
    let mut reader =
        Reader { builder, channels: Channels::default(), shared_constants: FxHashMap::default() };

    let prelude = prelude();
    let mut global = prelude.inner();
    reader.declare_all(&document.declarations, &mut global)?;
    let mut system = global.inner();
    reader.declare_all(&document.system, &mut system)?;

    let mut members = Vec::new();
    for (name, at, listed) in line {
        reader.instantiate(name, at, listed, &definitions, &system, &mut members)?;
    }
    let mut counts = FxHashMap::<usize, usize>::default();
    members.iter().for_each(|member| *counts.entry(member.template.at).or_default() += 1);
    for member in members {
        let is_only = counts[&member.template.at] == 1;
        reader.process(member, is_only, &global)?;
    }
    reader.builder.notes.check_obstacles()?;
    reader.channels.connect(reader.builder, options.open)?;
    builder.check_stopwatches()?;
    builder.check_meta_variables()?;
    match &options.queries {
        Some(file) => translate_file(file, builder, &system),
        None => document
            .queries
            .iter()
            .for_each(|(formula, comment)| translate(formula, comment, builder, &system)),
    }
    Ok(())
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
        listed: Definition<'d>,
        definitions: &Definitions<'d>,
        system: &Scope,
        members: &mut Vec<Member<'d>>,
    ) -> Result<()> {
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
            (
                &Sort::Channel { urgent, broadcast },
                Storage::Channel { urgent: is_urgent, broadcast: is_broadcast },
            ) => {
                let kinds = [("urgent", urgent && !is_urgent), ("broadcast", broadcast && !is_broadcast)];
                if let Some((kind, _)) = kinds.into_iter().find(|&(_, is_lost)| is_lost) {
                    let message = format!("`{name}` is {kind} only where the channel passed for it is");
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
