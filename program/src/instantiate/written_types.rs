//! From types as they are written to types, and the names that run through their values.

use std::sync::Arc;

use irta_automata::MAX_CELLS;
use rustc_hash::FxHashMap;

use super::Builder;
use super::scope::{Binding, Extent};
use crate::findings::ProblemKind;
use crate::origins::DeclarationKind;
use crate::symbol::{Role, Symbol};
use crate::tree::{self, Binder, Declarator, Dimension, ExprKind, Line, Name, Shaped, Span, TypeKind};
use crate::types::{Domain, Field, Shape, Type};

/// The most levels of arrays and records in one type.
const MAX_TYPE_DEPTH: u32 = 32;

impl<'p> Builder<'p> {
    /// `owner` is what is being declared, which the fields of a record that is written out here belong to.
    pub(super) fn declarator(&mut self, declarator: &'p Declarator, owner: &Symbol) -> Option<Type> {
        let element = self.written_type(&declarator.element, owner);
        self.shaped(&declarator.shaped, element)
    }

    /// The type of something that holds numbers.
    pub(super) fn data_declarator(&mut self, declarator: &'p Declarator, owner: &Symbol) -> Option<Type> {
        let ty = self.declarator(declarator, owner)?;
        self.data(ty, declarator.element.span)
    }

    pub(super) fn data(&mut self, ty: Type, span: Span) -> Option<Type> {
        if ty.is_data() {
            return Some(ty);
        }
        let kind = ty.element().definition();
        self.report
            .mistyped(span, format!("only a parameter can have this type: write `{kind} name` instead"))
    }

    pub(super) fn shaped(&mut self, shaped: &'p Shaped, element: Option<Type>) -> Option<Type> {
        let domains: Vec<_> = shaped.dimensions.iter().map(|dimension| self.dimension(dimension)).collect();
        domains.into_iter().rev().try_fold(element?, |element, domain| {
            let (domain, span) = domain?;
            self.bounded(Shape::Array(domain, Arc::new(element)), span)
        })
    }

    fn bounded(&mut self, shape: Shape, span: Span) -> Option<Type> {
        let ty = Type::new(shape);
        if ty.depth() > MAX_TYPE_DEPTH {
            let message = format!("arrays and records can be nested at most {MAX_TYPE_DEPTH} deep");
            return self.report.refuse(ProblemKind::Limit, span, message);
        }
        let what =
            if ty.is_data() { "integers, counting each cell of an array" } else { "cells in an array" };
        self.within_limit(ty.cells() as usize, MAX_CELLS, what, span).map(|()| ty)
    }

    fn dimension(&mut self, dimension: &'p Dimension) -> Option<(Domain, Span)> {
        let size = match dimension {
            Dimension::Range(low, high) => return Some((self.range(low, high)?, low.span.cover(high.span))),
            Dimension::Size(size) => size,
        };
        if let ExprKind::Name(name) = &size.kind {
            let is_type = match self.look_up(name) {
                Some((_, binding)) => matches!(binding, Some(Binding::Type(_))),
                None => Type::built_in(&name.text).is_some(),
            };
            if is_type {
                let ty = self.named_type(name)?;
                return Some((self.values_of(&ty, size.span)?, size.span));
            }
        }
        let length = self.constant(size)?;
        if length < 1 {
            let message = format!("an array needs at least one cell, not {length}");
            return self.report.refuse(ProblemKind::OutOfRange, size.span, message);
        }
        Some((Domain::ANY.narrowed((0, length - 1)), size.span))
    }

    pub(super) fn written_type(&mut self, written: &'p tree::Type, owner: &Symbol) -> Option<Type> {
        match &written.kind {
            TypeKind::Missing => self.report.give_up(),
            TypeKind::Name(name) => self.named_type(name),
            TypeKind::Range(ends) => Some(Type::new(Shape::Range(self.range(&ends[0], &ends[1])?))),
            TypeKind::Record(fields) => {
                self.nested(2, written.span, |this| this.record(fields, owner, written.span))
            }
        }
    }

    fn named_type(&mut self, name: &Name) -> Option<Type> {
        let found = self.look_up(name);
        if !matches!(found, Some((_, Some(Binding::Type(_)) | None)))
            && let Some(ty) = Type::built_in(&name.text)
        {
            return Some(ty);
        }
        let Some((symbol, binding)) = found else {
            let built_in = ["int", "bool", "clock", "channel"];
            return self.unknown("type", name, |it| matches!(it, Binding::Type(_)), &built_in);
        };
        self.report.occurs(name.span, &symbol, Role::Read);
        match binding? {
            Binding::Type(ty) => Some(ty),
            other => {
                self.report.mistyped(name.span, format!("`{}` is {}, not a type", name.text, other.what()))
            }
        }
    }

    fn range(&mut self, low: &'p tree::Expr, high: &'p tree::Expr) -> Option<Domain> {
        let (ends, span) = ([self.constant(low), self.constant(high)], low.span.cover(high.span));
        match (i32::try_from(ends[0]?), i32::try_from(ends[1]?)) {
            (Ok(first), Ok(last)) if first <= last => Some(Domain { first, last }),
            (Ok(first), Ok(last)) => self.report.refuse(
                ProblemKind::OutOfRange,
                span,
                format!("the range {first}..{last} is empty"),
            ),
            _ => self.report.refuse(
                ProblemKind::Limit,
                span,
                format!("a range must lie within {}", Domain::ANY),
            ),
        }
    }

    fn record(&mut self, written: &'p [Line<Declarator>], owner: &Symbol, span: Span) -> Option<Type> {
        let (owner, mut seen) = (Arc::new(owner.clone()), FxHashMap::default());
        let mut offset = 0_u32;
        let field = |line: &'p Line<Declarator>| {
            let name = &line.kind.shaped.name;
            let symbol = Symbol::Field(owner.clone(), name.text.clone());
            if let Some(first) = seen.insert(&name.text, name.span) {
                return self.report.duplicate(&name.text, name.span, first);
            }
            self.report.occurs(name.span, &symbol, Role::Declaration);
            let ty = self.data_declarator(&line.kind, &symbol)?;
            let field = Field { name: name.text.clone(), ty, symbol, offset };
            offset = offset.saturating_add(field.ty.cells());
            Some(field)
        };
        let fields: Vec<Option<Field>> = written.iter().map(field).collect();
        if fields.is_empty() {
            return self.report.mistyped(span, "a record needs at least one field");
        }
        self.bounded(Shape::Record(fields.into_iter().collect::<Option<_>>()?), span)
    }

    /// The values that an index, a bound name or a template's parameter runs through.
    pub(super) fn values_of(&mut self, ty: &Type, span: Span) -> Option<Domain> {
        let values = ty.range().filter(|_| *ty.shape() != Shape::Int);
        values
            .or_else(|| self.report.mistyped(span, format!("expected a range such as `0..3`, found `{ty}`")))
    }

    /// Visits each combination of the binders' values, with the names bound. If a type has an error, it
    /// visits once, with that name broken.
    pub(super) fn for_each_binding(
        &mut self,
        binders: &'p [Binder],
        visible: Span,
        visit: &mut dyn FnMut(&mut Self),
    ) -> Option<()> {
        let Some((Binder { name, domain }, inner)) = binders.split_first() else {
            visit(self);
            return Some(());
        };
        let extent = Extent { item: name.span.cover(domain.span), visible };
        let symbol = self.introduce(name, DeclarationKind::Binder, extent);
        let ty = self.written_type(domain, &symbol);
        self.describe(name, ty.as_ref(), []);
        let values = ty.and_then(|ty| self.values_of(&ty, domain.span));
        let values = values.filter(|values| self.spend(values.size(), extent.item).is_some());
        let bindings = values.into_iter().flat_map(Domain::values).map(|value| Some(Binding::Number(value)));
        let repeats = self.report.voice.repeats;
        let mut is_whole = values.is_some();
        for binding in bindings.chain(values.is_none().then_some(None)) {
            self.globals.check_cancelled();
            let visited = self.in_block(|this| {
                this.add_local(name, symbol.clone(), binding, this.here.locals.len());
                this.nested(1, name.span, |this| this.for_each_binding(inner, visible, visit))
            });
            is_whole &= visited.is_some();
            self.report.voice.repeats = true;
            if self.report.exhausted {
                is_whole = false;
                break;
            }
        }
        self.report.voice.repeats = repeats;
        is_whole.then_some(())
    }
}
