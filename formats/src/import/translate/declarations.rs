//! Constants, types, variables, clocks and channels.

use std::rc::Rc;

use irta_program::tree::{
    Comments, Constant, Expr, ExprKind, Item, ItemKind, Line, Shaped, StatementKind, Variable,
};

use super::Translator;
use super::build::literal;
use super::effects::{Effects, Step};
use super::expressions::Value;
use super::symbols::{Role, Shape, Sort, Storage, SymbolId};
use crate::import::report::span;
use crate::import::syntax::ast::{Declaration, Declarator, Kind, Node, Type};

/// The nodes of a type that each use writes out.
const MAX_UNNAMED_TYPE: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Level {
    Global,
    Template,
}

/// Puts the comments of one line of the source above the first line that it became, and beside the last.
pub(crate) fn spread<'a, K: 'a>(
    comments: Option<&Comments>,
    lines: impl IntoIterator<Item = &'a mut Line<K>>,
) {
    let (Some(comments), mut lines) = (comments, Vec::from_iter(lines)) else { return };
    if let Some(first) = lines.first_mut() {
        let own = first.comments.get_or_insert_default();
        own.starts_paragraph |= comments.starts_paragraph;
        own.above.splice(..0, comments.above.iter().cloned());
    }
    if let Some((last, beside)) = lines.last_mut().zip(comments.beside.clone()) {
        let own = last.comments.get_or_insert_default();
        own.above.extend(own.beside.replace(beside));
    }
}

impl Translator<'_> {
    /// The items of a declaration outside functions. Each has the span of its symbol's name.
    pub(crate) fn items(&mut self, declaration: &Declaration, level: Level) -> Vec<(SymbolId, Item)> {
        let mut items = Vec::new();
        let mut add = |this: &mut Self, work: &mut dyn FnMut(&mut Self) -> (SymbolId, Option<ItemKind>)| {
            let ((id, kind), needs) = this.apart(work);
            let is_outside = matches!(kind, None | Some(ItemKind::Constant(_) | ItemKind::Type(_)));
            let is_global =
                level == Level::Global && is_outside && needs.symbols.iter().all(|&id| this[id].is_global);
            let blocked_by = this.first_obstacle(&needs);
            let symbol = &mut this[id];
            (symbol.needs, symbol.is_global, symbol.continues_list) = (needs, is_global, !items.is_empty());
            items.extend(
                kind.filter(|_| blocked_by.is_none()).map(|kind| (id, Line::new(kind, symbol.name.span))),
            );
            symbol.blocked_by = blocked_by;
        };
        match declaration {
            Declaration::Variables(list) => {
                list.names.iter().for_each(|name| add(self, &mut |this| this.data(&list.written, name)));
            }
            Declaration::Typedef(list) => {
                list.names
                    .iter()
                    .for_each(|name| add(self, &mut |this| this.typedef(&list.written, name, true)));
            }
            Declaration::Function(function) => add(self, &mut |this| {
                let (id, translated) = this.function(function);
                (id, Some(ItemKind::Function(translated)))
            }),
            Declaration::Refused(names, refusal) => {
                for (name, at) in names {
                    add(self, &mut |this| {
                        this.needs.obstacles.push(refusal.clone());
                        (this.declare(name, *at, Role::Constant(None), Sort::Unknown), None)
                    });
                }
            }
            Declaration::Comment => {}
        }
        items
    }

    /// The result names no type inside a function, nor one of clocks or channels.
    fn typedef(
        &mut self,
        written: &Type,
        declarator: &Declarator,
        may_name: bool,
    ) -> (SymbolId, Option<ItemKind>) {
        let before = self.needs.symbols.len();
        let shape = self.declared_shape(written, declarator);
        let is_declared = may_name && !shape.sort.is_clock_or_channel();
        if !is_declared {
            self.protect_needed_since(before);
        }
        let is_too_large = !is_declared && shape.size > MAX_UNNAMED_TYPE;
        let role = Role::Type { shape: Rc::new(shape.clone()), is_declared: is_declared || is_too_large };
        if is_too_large {
            self.obstruct(declarator.at, "this type is too large to be written out wherever it is used");
        }
        let id = self.declare(&declarator.name, declarator.at, role, shape.sort.clone());
        (id, is_declared.then(|| ItemKind::Type(shape.declarator(self[id].name.clone()))))
    }

    fn data(&mut self, written: &Type, declarator: &Declarator) -> (SymbolId, Option<ItemKind>) {
        let shape = self.declared_shape(written, declarator);
        let initial = declarator.initial.as_ref().map(|node| self.initial(node, &shape.sort, None).expr);
        if shape.constant {
            let (id, constant) = self.constant(declarator, shape, initial);
            return (id, Some(ItemKind::Constant(constant)));
        }
        let id =
            self.declare(&declarator.name, declarator.at, Role::Variable(Storage::State), shape.sort.clone());
        self[id].is_meta = shape.meta;
        if let Some(initial) = initial.as_ref().filter(|_| shape.sort.is_clock_or_channel())
            && !(matches!(shape.sort, Sort::Clock) && literal(initial) == Some(0))
        {
            let message =
                "a clock that starts at anything but 0, or a channel with a value, is not supported";
            self.obstruct(initial.span.start as usize, message);
        }
        let (element, declarator) = (shape.sort.element().clone(), shape.declarator(self[id].name.clone()));
        let kind = match element {
            Sort::Clock => ItemKind::Clocks { stopwatch: false, names: vec![declarator.shaped] },
            Sort::Channel(kind) => ItemKind::Channels(kind, vec![declarator.shaped]),
            _ => ItemKind::Variable(Variable { declarator, initial, is_int: false }),
        };
        (id, Some(kind))
    }

    fn constant(
        &mut self,
        declarator: &Declarator,
        shape: Shape,
        value: Option<Expr>,
    ) -> (SymbolId, Constant) {
        let (name, at) = (&declarator.name, declarator.at);
        let value =
            value.unwrap_or_else(|| self.refused(at, format!("the constant `{name}` has no value")).expr);
        let known = literal(&value).filter(|_| !matches!(shape.sort, Sort::Bool));
        let id = self.declare(name, at, Role::Constant(known), shape.sort.clone());
        let element = (!shape.is_plain_int()).then_some(shape.element);
        (
            id,
            Constant {
                shaped: Shaped { name: self[id].name.clone(), dimensions: shape.dimensions },
                element,
                value,
            },
        )
    }

    /// With `steps`, a single value may hold assignments.
    fn initial(&mut self, node: &Node, sort: &Sort, steps: Option<&mut Vec<Step>>) -> Value {
        let Kind::List(parts) = &node.kind else {
            let value = match steps {
                Some(steps) => self.value(node, steps),
                None => self.pure(node),
            };
            // In the result, one number would fill every cell.
            let is_too_few = !sort.is_number() && matches!(value.sort, Sort::Number | Sort::Bit | Sort::Bool);
            let is_refused = is_too_few && !matches!(sort, Sort::Clock);
            return if is_refused {
                self.refused(node.at, "expected a list of values in braces")
            } else {
                value
            };
        };
        let (mut values, mut effects, mut next) = (Vec::new(), Effects::default(), 0);
        for (label, part) in parts {
            let fields = if let Sort::Record(fields) = sort { &**fields } else { &[] };
            if let Some(label) = label {
                let Some(position) = fields.iter().position(|(field, _)| field == label) else {
                    return self.refused(part.at, format!("there is no field `{label}`"));
                };
                next = position;
            }
            let inner = if let Sort::Array(element) = sort {
                Some(&**element)
            } else {
                fields.get(next).map(|it| &it.1)
            };
            let value = self.initial(part, inner.unwrap_or(&Sort::Unknown), None);
            effects.then(&value.effects);
            values.push((next, value.expr));
            next += 1;
        }
        values.sort_by_key(|(position, _)| *position);
        if !values.iter().map(|(position, _)| *position).eq(0..values.len()) {
            return self.refused(node.at, "expected one value for each field");
        }
        Value::new(
            ExprKind::List(values.into_iter().map(|(_, value)| value).collect()),
            node.at,
            sort.clone(),
            effects,
        )
    }

    /// A declaration inside a function.
    pub(super) fn locals(&mut self, declaration: &Declaration, steps: &mut Vec<Step>) {
        match declaration {
            Declaration::Variables(list) => {
                list.names.iter().for_each(|name| self.local(&list.written, name, steps))
            }
            Declaration::Typedef(list) => {
                list.names.iter().for_each(|name| _ = self.typedef(&list.written, name, false))
            }
            Declaration::Function(_) | Declaration::Refused(..) | Declaration::Comment => {}
        }
    }

    fn local(&mut self, written: &Type, declarator: &Declarator, steps: &mut Vec<Step>) {
        let (at, before, first) = (declarator.at, self.needs.symbols.len(), steps.len());
        let mut shape = self.declared_shape(written, declarator);
        if shape.sort.is_clock_or_channel() {
            self.obstruct(at, "a function cannot declare a clock or a channel");
        }
        let initial = declarator.initial.as_ref().map(|node| self.initial(node, &shape.sort, Some(steps)));
        let (initial, effects) = initial.map(|value| (value.expr, value.effects)).unzip();
        let calls = self.needs.symbols[before..].iter().any(|&id| matches!(self[id].role, Role::Function(_)));
        let effects = effects.unwrap_or_default();
        let kind = if shape.constant && effects.is_empty() && !calls && steps.len() == first {
            StatementKind::Constant(self.constant(declarator, shape, initial).1)
        } else {
            self.widen(&mut shape, at);
            let id = self.declare(&declarator.name, at, Role::Variable(Storage::Local), shape.sort.clone());
            let declarator = shape.declarator(self[id].name.clone());
            StatementKind::Variable(Variable { declarator, initial, is_int: false })
        };
        steps.push(Step { statement: Line::new(kind, span(at)), effects });
    }

    /// A `const int` has no range, but a variable of the result needs one.
    pub(super) fn widen(&mut self, shape: &mut Shape, at: usize) {
        if shape.constant && shape.is_plain_int() {
            shape.element = self.wide_type(at);
        }
    }
}
