//! Templates, their instances and the `system` line.

use irta_automata::UniqueNames;
use irta_program::tree::{
    Automaton, ChannelKind, Expr, ExprKind, Item, ItemKind, Name, Parameter, ProcessBody,
};

use super::calls::{Formal, write_formals};
use super::scopes::{AUTOMATON, Known, Meaning, Translator};
use super::types::{Shape, channel_type};
use super::{Result, unmatched};
use crate::export::uppaal::dialect::{Text, expr};
use crate::export::uppaal::document::Template;
use crate::names::identifiers;

/// A `process` declaration, or an automaton that has none.
pub(super) struct Family<'p> {
    pub(super) written: &'p Name,
    pub(super) name: String,
    pub(super) parameters: &'p [Parameter],
    /// `None` for the automaton itself.
    pub(super) body: Option<&'p ProcessBody>,
    item: Option<&'p Item>,
    pub(super) scope: usize,
    pub(super) accepting: bool,
    /// The family that this is an instance of.
    template: Option<usize>,
    /// No other is an instance of it, so it is in the `system` line.
    pub(super) runs: bool,
    formals: Option<Vec<Formal>>,
}

impl<'p> Family<'p> {
    pub(super) fn all(automaton: &'p Automaton, names: &mut UniqueNames) -> Vec<Family<'p>> {
        let whole = || Family {
            written: &automaton.name,
            name: String::new(),
            parameters: &[],
            body: None,
            item: None,
            scope: AUTOMATON,
            accepting: automaton.accepting,
            template: None,
            runs: true,
            formals: None,
        };
        let mut families = Vec::new();
        for item in &automaton.items {
            let ItemKind::Process(process) = &item.kind else { continue };
            let (written, parameters, body) = (&process.name, &process.parameters, Some(&process.body));
            let (scope, accepting) =
                (AUTOMATON + 1 + families.len(), automaton.accepting || process.accepting);
            families.push(Family {
                written,
                parameters,
                body,
                item: Some(item),
                scope,
                accepting,
                ..whole()
            });
        }
        families.extend(families.is_empty().then(whole));
        let spelled = identifiers(names, families.iter().map(|family| family.written.text.as_str()));
        for (index, name) in spelled.into_iter().enumerate() {
            families[index].name = name;
            if let Some(ProcessBody::Instance(template, _)) = families[index].body {
                let template = families.iter().position(|family| family.written.text == template.text);
                families[index].template = template;
                template.into_iter().for_each(|template| families[template].runs = false);
            }
        }
        families
    }
}

impl<'p> Translator<'p> {
    /// The family, and each that it is an instance of in turn. The last has the body.
    pub(super) fn lineage(&self, family: usize) -> impl Iterator<Item = &Family<'p>> {
        let indices = std::iter::successors(Some(family), |&index| self.families[index].template);
        indices.take(self.families.len()).map(|index| &self.families[index])
    }

    /// The templates, and the text of the system.
    pub(super) fn processes(&mut self) -> Result<(Vec<Template>, String)> {
        let (mut templates, mut system) = (Vec::new(), String::new());
        let mut order = Vec::from_iter(0..self.families.len());
        order.sort_by_key(|&index| self.lineage(index).count());
        for index in order {
            self.within(self.families[index].scope, |this| {
                let formals = this.formals(index)?;
                match this.families[index].body {
                    Some(ProcessBody::Instance(_, arguments)) => {
                        system += &this.instance(index, &formals, arguments)?
                    }
                    Some(ProcessBody::Items(_)) | None => templates.push(this.template(index, &formals)?),
                }
                this.families[index].formals = Some(formals);
                Ok(())
            })?;
        }
        let running = || self.families.iter().filter(|family| family.runs);
        if let Some(family) =
            running().find(|it| !it.parameters.is_empty() && self.scopes[it.scope].needs_arguments)
        {
            unmatched!("an array or a `for` that depends on a parameter of `{}`", family.written.text);
        }
        let names = Vec::from_iter(running().map(|family| family.name.as_str()));
        Ok((templates, system + &format!("system {};", names.join(", "))))
    }

    fn formals(&mut self, family: usize) -> Result<Vec<Formal>> {
        let mut formals = Vec::new();
        for (position, Parameter { by_reference, declarator }) in
            self.families[family].parameters.iter().enumerate()
        {
            let (shaped, mark) = (&declarator.shaped, self.here.reads.len());
            let mut ty = self.declarator(declarator)?;
            let is_reference = *by_reference || !ty.is_data();
            if ty.has(&|shape| matches!(shape, Shape::Channel(_))) {
                let kind = self.channel_kind(family, position)?;
                ty = self.array(shaped, channel_type(kind))?;
            } else if self.families[family].runs {
                ty = self.domain(&declarator.element)?;
            } else if !is_reference {
                ty = self.constant_type(shaped, Some(&declarator.element))?;
            }
            if self.known_since(mark) > Known::Always {
                unmatched!("the type of `{}`, which depends on another parameter", shaped.name.text);
            }
            let name = match is_reference {
                true => self.define(&shaped.name, Meaning::Variable(ty.clone()), Known::InARun, true),
                false => self.define(
                    &shaped.name,
                    Meaning::Constant(ty.clone(), ty.range()),
                    Known::InEachProcess,
                    false,
                ),
            };
            formals.push(Formal { name, ty, is_reference, is_constant: !is_reference });
        }
        Ok(formals)
    }

    /// UPPAAL's parameters say whether a channel is urgent or a broadcast. An instance that passes another kind
    /// than the first does is then unmatched.
    fn channel_kind(&mut self, family: usize, position: usize) -> Result<ChannelKind> {
        let user = self.families.iter().position(|it| it.template == Some(family));
        let Some((user, Some(ProcessBody::Instance(_, arguments)))) =
            user.map(|it| (it, self.families[it].body))
        else {
            return Ok(ChannelKind::default());
        };
        let mut root = arguments[position].bare();
        while let ExprKind::Index(parts) = &root.kind {
            root = parts[0].bare();
        }
        let ExprKind::Name(name) = &root.kind else { unmatched!("`{root}` as a channel") };
        if let Some(own) =
            self.families[user].parameters.iter().position(|it| it.declarator.shaped.name.text == name.text)
        {
            return self.nested(|this| this.channel_kind(user, own));
        }
        let channel = self.within(AUTOMATON, |this| this.value(&expr(ExprKind::Name(name.clone()))))?;
        let mut shape = channel.shape();
        while let Some(Shape::Array(_, element)) = shape {
            shape = Some(&element.shape);
        }
        let Some(&Shape::Channel(kind)) = shape else { unmatched!("`{root}` as a channel") };
        Ok(kind)
    }

    fn template(&mut self, index: usize, formals: &[Formal]) -> Result<Template> {
        let Family { item, scope, accepting, .. } = self.families[index];
        let parameters = Text::lines(|page| write_formals(page, formals)).trim_end().to_owned();
        let mut template =
            Template { name: self.families[index].name.clone(), parameters, ..Template::default() };
        item.into_iter().for_each(|item| self.write(Text::lines(|page| page.commented(item, |_, _| {}))));
        self.declare_all(scope)?;
        self.graph(&mut template, accepting)?;
        if scope != AUTOMATON {
            template.declarations = self.scopes[scope].text.trim_start().to_owned();
        }
        Ok(template)
    }

    fn instance(&mut self, index: usize, formals: &[Formal], arguments: &[Expr]) -> Result<String> {
        let Some(template) = self.families[index].template.map(|it| &self.families[it]) else {
            unmatched!("the template of `{}`", self.families[index].written.text);
        };
        let (of, is_restricted) = (template.name.clone(), self.scopes[template.scope].needs_arguments);
        let arguments = self.arguments(&template.formals.clone().unwrap_or_default(), arguments)?;
        let is_passed_on = self.here.reads.iter().any(|read| read.known == Known::InEachProcess);
        self.scopes[self.here.scope].needs_arguments |= is_restricted && is_passed_on;
        let family = &self.families[index];
        let write = |page: &mut Text| {
            page.text(&family.name);
            if !formals.is_empty() {
                page.text("(");
                write_formals(page, formals);
                page.text(")");
            }
            page.enclosed([&format!(" = {of}("), ");"], &arguments);
        };
        Ok(Text::lines(|page| {
            family.item.into_iter().for_each(|item| page.commented(item, |page, _| write(page)))
        }))
    }
}
