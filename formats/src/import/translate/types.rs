//! Types, and those that UPPAAL predefines.

use std::rc::Rc;

use irta_program::tree::{self, ChannelKind, Constant, ItemKind, Line, Name, Shaped, TypeKind};

use super::Translator;
use super::build::{self, literal, named_type, number, predecessor, range, scalar};
use super::symbols::{Role, Shape, Sort, SymbolId};
use crate::Format;
use crate::import::report::span;
use crate::import::syntax::ast::{
    Base, Binder, Declarator, Declarators, Dimension, Kind, MAX_DEPTH, Node, Type,
};

/// Each has a type such as `int8_t`, and constants such as `INT8_MAX`.
const PREDEFINED: [(&str, i32, i32); 5] = [
    ("int8", -128, 127),
    ("uint8", 0, 255),
    ("int16", -32768, 32767),
    ("uint16", 0, 65535),
    ("int32", i32::MIN, i32::MAX),
];

impl Shape {
    fn plain(element: tree::Type, sort: Sort) -> Shape {
        Shape { element, dimensions: Vec::new(), sort, constant: false, meta: false, depth: 0, size: 1 }
    }

    pub(crate) fn declarator(self, name: Name) -> tree::Declarator {
        tree::Declarator { shaped: Shaped { name, dimensions: self.dimensions }, element: self.element }
    }

    /// UPPAAL gives a `const int` no range, and the result gives none to a constant without a type.
    pub(crate) fn is_plain_int(&self) -> bool {
        matches!(&self.element.kind, TypeKind::Name(name) if name.text == "int")
    }
}

impl Translator<'_> {
    /// Declares the name where it is first used.
    pub(super) fn predefined(&mut self, name: &str, at: usize) -> Option<SymbolId> {
        (self.format == Format::Uppaal && !self.leaves_names_open).then(|| self.predefine(name, at))?
    }

    fn predefine(&mut self, wanted: &str, at: usize) -> Option<SymbolId> {
        if let Some(&id) = self.scopes.predefined.get(wanted) {
            return Some(id);
        }
        let (stem, ending) = wanted.split_once('_')?;
        let spelling = |name: &str| if ending == "t" { name.to_owned() } else { name.to_uppercase() };
        let &(_, low, high) = PREDEFINED.iter().find(|(name, ..)| spelling(name) == stem)?;
        let (low, high) = (i64::from(low), i64::from(high));
        let values = range(number(low, at), number(high, at));
        let role = match ending {
            "t" => {
                Role::Type { shape: Rc::new(Shape::plain(values.clone(), Sort::Number)), is_declared: true }
            }
            "MIN" => Role::Constant(Some(low)),
            "MAX" => Role::Constant(Some(high)),
            _ => return None,
        };
        let name = self.scopes.fresh_at(0, wanted);
        let id = self.symbol(&name, at, role, Sort::Number);
        self[id].is_global = true;
        self.scopes.predefined.insert(wanted.to_owned(), id);
        let name = self[id].name.clone();
        let item = match self[id].role {
            Role::Constant(Some(value)) => {
                let shaped = Shaped { name, dimensions: Vec::new() };
                ItemKind::Constant(Constant { shaped, element: None, value: number(value, at) })
            }
            _ => ItemKind::Type(scalar(name, values)),
        };
        self.prelude.push(Line::new(item, span(at)));
        Some(id)
    }

    /// Holds whatever the source can compute.
    pub(super) fn wide_type(&mut self, at: usize) -> tree::Type {
        let id = self.predefine("int32_t", at).expect("it is predefined");
        named_type(&self[id].name.text, at)
    }

    fn missing_shape(&mut self, at: usize, message: Option<String>) -> Shape {
        message.into_iter().for_each(|message| self.obstruct(at, message));
        Shape::plain(tree::Type { kind: TypeKind::Missing, span: span(at) }, Sort::Unknown)
    }

    pub(super) fn shape(&mut self, written: &Type) -> Shape {
        let at = written.at;
        self.work += 1;
        let built_in = |name, sort| Shape::plain(named_type(name, at), sort);
        let mut shape = match &written.base {
            Base::Int => built_in("int", Sort::Number),
            Base::Bool => built_in("bool", Sort::Bool),
            Base::Clock => built_in("clock", Sort::Clock),
            &Base::Channel { urgent, broadcast } => {
                built_in("channel", Sort::Channel(ChannelKind { open: false, urgent, broadcast }))
            }
            Base::Wide => Shape::plain(self.wide_type(at), Sort::Number),
            Base::Range(ends) => {
                let [low, high] = [&ends[0], &ends[1]].map(|end| self.pure(end).expr);
                let is_bit = (literal(&low), literal(&high)) == (Some(0), Some(1));
                Shape::plain(range(low, high), if is_bit { Sort::Bit } else { Sort::Number })
            }
            Base::Scalar(size) => {
                Shape::plain(range(number(0, at), predecessor(self.pure(size).expr)), Sort::Number)
            }
            Base::Struct(fields) => self.record(fields, at),
            Base::Named(name) => self.named_shape(name, at),
            Base::Void => self.missing_shape(at, Some("only a function can be `void`".into())),
            Base::Unsupported(word) => self.missing_shape(at, Some(format!("`{word}` is not supported"))),
        };
        shape.constant |= written.constant;
        shape.meta |= written.meta;
        if (shape.meta || shape.constant) && shape.sort.is_clock_or_channel() {
            return self.missing_shape(at, Some("a clock or channel cannot be `const` or `meta`".into()));
        }
        shape
    }

    fn named_shape(&mut self, name: &str, at: usize) -> Shape {
        let Some((id, Role::Type { shape, is_declared })) =
            self.resolve(name, at).map(|id| (id, self[id].role.clone()))
        else {
            if self.leaves_names_open {
                return Shape::plain(named_type(name, at), Sort::Unknown);
            }
            return self.missing_shape(at, (!self.is_incomplete).then(|| format!("`{name}` is not a type")));
        };
        match self.mention(id, at) {
            None => self.missing_shape(at, None),
            Some(name) if is_declared => {
                let element = tree::Type { kind: TypeKind::Name(name), span: span(at) };
                Shape { element, dimensions: Vec::new(), sort: shape.sort.clone(), ..*shape }
            }
            Some(_) => {
                self.work += shape.size;
                Shape::clone(&shape)
            }
        }
    }

    fn record(&mut self, lists: &[Line<Declarators>], at: usize) -> Shape {
        let (mut fields, mut sorts, mut depth) = (Vec::new(), Vec::new(), 0);
        for list in lists {
            let first = fields.len();
            for declarator in &list.kind.names {
                let shape = self.declared_shape(&list.kind.written, declarator);
                if shape.sort.is_clock_or_channel() {
                    self.obstruct(declarator.at, "a clock or channel in a `struct` is not supported");
                }
                depth = depth.max(shape.depth + 1);
                sorts.push((declarator.name.clone(), shape.sort.clone()));
                let name = self.declared_name(&declarator.name, declarator.at);
                fields.push(Line::new(shape.declarator(name), span(declarator.at)));
            }
            super::declarations::spread(list.comments.as_deref(), &mut fields[first..]);
        }
        let element = tree::Type { kind: TypeKind::Record(fields), span: span(at) };
        Shape { depth, ..Shape::plain(element, Sort::Record(sorts.into())) }
    }

    pub(crate) fn declared_shape(&mut self, written: &Type, declarator: &Declarator) -> Shape {
        /// A list such as `struct { ... } a, b` repeats its type, at each level.
        const MAX_WORK: usize = 4_000_000;
        let before = self.work;
        if before > MAX_WORK && matches!(written.base, Base::Struct(_)) {
            return self
                .missing_shape(declarator.at, Some("this type is too large once it is written out".into()));
        }
        let mut shape = self.shape(written);
        let dimensions: Vec<_> = declarator.dimensions.iter().map(|it| self.dimension(it)).collect();
        shape.depth += dimensions.len();
        if shape.depth > MAX_DEPTH {
            let message = format!("this type is nested more than {MAX_DEPTH} levels deep");
            return self.missing_shape(declarator.at, Some(message));
        }
        shape.sort = dimensions.iter().fold(shape.sort, |element, _| Sort::Array(Rc::new(element)));
        shape.dimensions.splice(..0, dimensions);
        Shape { size: self.work - before, ..shape }
    }

    fn dimension(&mut self, dimension: &Dimension) -> tree::Dimension {
        let values = match dimension {
            Dimension::Type(Type { base: Base::Scalar(size), .. }) => {
                return tree::Dimension::Size(self.pure(size).expr);
            }
            Dimension::Type(written) => self.domain(written),
            Dimension::Size(Node { kind: Kind::Name(name), at, .. })
                if self.resolve(name, *at).is_some_and(|id| matches!(self[id].role, Role::Type { .. })) =>
            {
                self.domain(&Type::plain(*at, Base::Named(name.clone())))
            }
            Dimension::Size(size) => return tree::Dimension::Size(self.pure(size).expr),
        };
        let at = values.span.start as usize;
        match values.kind {
            TypeKind::Name(name) => tree::Dimension::Size(build::named(&name.text, at)),
            TypeKind::Range(ends) => tree::Dimension::Range(ends[0].clone(), ends[1].clone()),
            TypeKind::Missing | TypeKind::Record(_) => {
                tree::Dimension::Size(build::expr(tree::ExprKind::Missing, at))
            }
        }
    }

    /// A type whose values are listed.
    fn domain(&mut self, written: &Type) -> tree::Type {
        let shape = self.shape(written);
        if shape.sort.is_number() && !shape.is_plain_int() {
            return shape.element;
        }
        self.missing_shape(written.at, Some("expected an integer type with a range".into())).element
    }

    /// Declares the binder in the innermost scope. `role` gets its type.
    pub(crate) fn binder(&mut self, binder: &Binder, role: impl FnOnce(&tree::Type) -> Role) -> tree::Binder {
        let before = self.needs.symbols.len();
        let domain = self.domain(&binder.domain);
        let id = self.declare(&binder.name, binder.at, role(&domain), Sort::Number);
        self[id].is_global = true;
        self[id].needs.symbols = self.needs.symbols[before..].to_vec();
        tree::Binder { name: self[id].name.clone(), domain }
    }
}
