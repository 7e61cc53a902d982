//! The declarations of the file, the automaton and each process.

use std::rc::Rc;

use irta_program::tree::{Constant, Expr, Function, Item, ItemKind, Shaped, Variable};

use super::calls::{Formal, Signature, write_formals};
use super::expressions::Typed;
use super::scopes::{Known, Meaning, Translator};
use super::types::{Shape, Ty, channel_type};
use super::wholes::{default_value, initial_value};
use super::{Result, unmatched};
use crate::export::uppaal::dialect::{Text, block, declaration, declarator, dimensions};

impl Translator<'_> {
    pub(super) fn declare_all(&mut self, scope: usize) -> Result<()> {
        (0..self.scopes[scope].items.len()).try_for_each(|item| self.declare(scope, item))
    }

    /// Writes the item after those that it needs, unless that is done already.
    pub(super) fn declare(&mut self, scope: usize, index: usize) -> Result<()> {
        if std::mem::replace(&mut self.scopes[scope].is_begun[index], true) {
            return Ok(());
        }
        let item = &self.scopes[scope].items[index];
        self.within(scope, |this| this.item(item))
    }

    fn emit(&mut self, item: &Item, write: impl FnOnce(&mut Text)) {
        let is_apart = matches!(item.kind, ItemKind::Function(_));
        let starts_paragraph = is_apart || item.comments.as_ref().is_some_and(|it| it.starts_paragraph);
        let text = Text::lines(|page| page.commented(item, |page, _| write(page)));
        self.write(if starts_paragraph { format!("\n{text}") } else { text });
    }

    fn item(&mut self, item: &Item) -> Result<()> {
        let (prefix, declared, ty, value) = match &item.kind {
            ItemKind::Constant(constant) => {
                let (ty, value, meaning) = self.constant(constant)?;
                (
                    "const ",
                    self.define(&constant.shaped.name, meaning, self.known_since(0), false),
                    ty,
                    Some(value),
                )
            }
            ItemKind::Type(declarator) => {
                let ty = self.declarator(declarator)?;
                if ty.has(&|shape| matches!(shape, Shape::Channel(_))) {
                    unmatched!("the type `{}`, which holds channels", declarator.shaped.name.text);
                }
                let meaning = Meaning::Type(ty.clone());
                (
                    "typedef ",
                    self.define(&declarator.shaped.name, meaning, self.known_since(0), false),
                    ty,
                    None,
                )
            }
            ItemKind::Variable(variable) => {
                let (ty, value) = self.variable(variable)?;
                let value = self.start(variable, &ty, value.as_ref())?;
                let meaning = Meaning::Variable(ty.clone());
                ("", self.define(&variable.declarator.shaped.name, meaning, Known::InARun, false), ty, value)
            }
            ItemKind::Clocks { names, .. } => {
                return self.several(item, names, Ty::plain("clock", Shape::Clock));
            }
            ItemKind::Channels(kind, names) if kind.open => {
                unmatched!("the `open channel` `{}`", names[0].name.text)
            }
            ItemKind::Channels(kind, names) => return self.several(item, names, channel_type(*kind)),
            ItemKind::Function(function) => return self.function(item, function),
            ItemKind::Comment => {
                self.emit(item, |_| {});
                return Ok(());
            }
            ItemKind::Sync(_) => unmatched!("`sync` lines"),
            ItemKind::Process(_) | ItemKind::Alphabet(_) | ItemKind::Locations(_) | ItemKind::Edge(_) => {
                return Ok(());
            }
        };
        self.emit(item, |page| declaration(page, prefix, &ty.declaring(&declared), value.as_ref()));
        Ok(())
    }

    pub(super) fn constant(&mut self, constant: &Constant) -> Result<(Rc<Ty>, Expr, Meaning)> {
        let ty = self.constant_type(&constant.shaped, constant.element.as_ref())?;
        let value = self.value(&constant.value)?;
        let range =
            if matches!(ty.shape, Shape::Integer(_)) { value.range.or(ty.range()) } else { ty.range() };
        Ok((ty.clone(), initial_value(&value, &ty)?, Meaning::Constant(ty, range)))
    }

    pub(super) fn variable(&mut self, variable: &Variable) -> Result<(Rc<Ty>, Option<Typed>)> {
        let ty = self.declarator(&variable.declarator)?;
        Ok((ty, variable.initial.as_ref().map(|initial| self.value(initial)).transpose()?))
    }

    pub(super) fn start(
        &mut self,
        variable: &Variable,
        ty: &Ty,
        value: Option<&Typed>,
    ) -> Result<Option<Expr>> {
        match value {
            Some(zero) if zero.value() == Some(0) && !ty.is_number() => Ok(None),
            Some(value) => initial_value(value, ty).map(Some),
            None => default_value(ty, variable.is_int),
        }
    }

    /// Clocks or channels.
    fn several(&mut self, item: &Item, names: &[Shaped], element: Rc<Ty>) -> Result<()> {
        let mut declared = Vec::new();
        for shaped in names {
            let ty = self.array(shaped, element.clone())?;
            declared.push(ty.declaring(&self.define(
                &shaped.name,
                Meaning::Variable(ty.clone()),
                Known::InARun,
                false,
            )));
        }
        self.emit(item, |page| {
            page.commas(declared.iter().enumerate(), |page, (position, it)| {
                if position == 0 {
                    return declarator(page, "", it, "");
                }
                page.name(&it.shaped.name);
                dimensions(page, &it.shaped.dimensions);
            });
            page.text(";");
        });
        Ok(())
    }

    fn function(&mut self, item: &Item, function: &Function) -> Result<()> {
        let result = function.result.as_ref().map(|written| self.written_type(written)).transpose()?;
        if result.as_ref().is_some_and(|ty| ty.has(&|shape| matches!(shape, Shape::Array(..)))) {
            unmatched!("the array in the result of `{}`", function.name.text);
        }
        let mut symbols = Vec::new();
        for parameter in &function.parameters {
            let (ty, written) =
                (self.declarator(&parameter.declarator)?, &parameter.declarator.shaped.name.text);
            let is_reference = parameter.by_reference || !ty.is_data();
            symbols
                .push((self.define_local(written, written, Meaning::Variable(ty.clone()), is_reference), ty));
        }
        self.here.result = result.clone();
        let body = self.body(&function.body)?;

        let is_written = |symbol| self.here.writes.iter().any(|it| Rc::ptr_eq(it, symbol));
        let parameters = Vec::from_iter(symbols.iter().map(|(symbol, ty)| Formal {
            name: symbol.name.clone(),
            ty: ty.clone(),
            is_reference: symbol.is_reference,
            is_constant: symbol.is_reference && ty.is_data() && !is_written(symbol),
        }));
        let changes_state = self.here.writes.iter().any(|it| !it.is_local);
        self.here.reads.retain(|read| !read.is_local);
        let signature = Signature { parameters: parameters.clone(), result: result.clone(), changes_state };
        let declared = self.define(&function.name, Meaning::Function(signature), self.known_since(0), false);
        self.emit(item, |page| {
            match &result {
                Some(ty) => declarator(page, "", &ty.declaring(&declared), ""),
                None => page.text(&format!("void {declared}")),
            }
            page.text("(");
            write_formals(page, &parameters);
            page.text(") ");
            block(page, &body);
        });
        Ok(())
    }
}
