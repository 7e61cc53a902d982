//! Types as UPPAAL sees them. It compares the bounds of two types by their text.

use std::rc::Rc;

use irta_automata::Arithmetic;
use irta_automata::routines::Operator;
use irta_program::tree::{
    Binder, ChannelKind, Declarator, Dimension, Expr, ExprKind, Line, Name, Shaped, Span, Type, TypeKind,
};

use super::expressions::Typed;
use super::scopes::{Known, Meaning, Translator};
use super::{Result, unmatched};
use crate::export::uppaal::dialect::{name, named, named_type, number, operation, range_type, text};

pub(super) type Range = (i64, i64);

const INT: Range = (i16::MIN as i64, i16::MAX as i64);

/// A type, with what declares a variable of it.
pub(super) struct Ty {
    pub(super) element: Type,
    pub(super) dimensions: Vec<Dimension>,
    pub(super) shape: Shape,
}

#[derive(Clone)]
pub(super) enum Shape {
    /// Without bounds in a constant of the type `int`.
    Integer(Option<Rc<Bounds>>),
    Bool,
    Clock,
    Channel(ChannelKind),
    Array(Rc<Bounds>, Rc<Ty>),
    Record(Vec<(String, Rc<Ty>)>),
}

pub(super) struct Bounds {
    pub(super) ends: [Expr; 2],
    /// Bounds on each end.
    pub(super) values: [Option<Range>; 2],
    /// Those of the type `int`.
    is_default: bool,
}

impl Bounds {
    pub(super) fn fixed(&self) -> Option<Range> {
        let [low, high] = self.values.map(|range| range.filter(|it| it.0 == it.1));
        Some((low?.0, high?.0))
    }

    fn agree(&self, other: &Bounds) -> bool {
        let spelled = |bounds: &Bounds| bounds.ends.each_ref().map(|end| text(end.bare()));
        self.is_default == other.is_default && spelled(self) == spelled(other)
    }
}

impl Ty {
    pub(super) fn plain(word: &str, shape: Shape) -> Rc<Ty> {
        Rc::new(Ty { element: named_type(word), dimensions: Vec::new(), shape })
    }

    pub(super) fn integer(word: &str, (low, high): Range) -> Rc<Ty> {
        let (ends, values) = ([number(low), number(high)], [Some((low, low)), Some((high, high))]);
        // No written range agrees with a built-in one.
        Ty::plain(word, Shape::Integer(Some(Rc::new(Bounds { ends, values, is_default: true }))))
    }

    pub(super) fn range(&self) -> Option<Range> {
        match &self.shape {
            Shape::Integer(Some(bounds)) => Some((bounds.values[0]?.0, bounds.values[1]?.1)),
            Shape::Bool => Some((0, 1)),
            Shape::Integer(None) | Shape::Clock | Shape::Channel(_) | Shape::Array(..) | Shape::Record(_) => {
                None
            }
        }
    }

    pub(super) fn is_number(&self) -> bool {
        matches!(self.shape, Shape::Integer(_) | Shape::Bool)
    }

    /// Whether `test` holds of this or of a type inside it.
    pub(super) fn has(&self, test: &impl Fn(&Shape) -> bool) -> bool {
        test(&self.shape)
            || match &self.shape {
                Shape::Array(_, element) => element.has(test),
                Shape::Record(fields) => fields.iter().any(|field| field.1.has(test)),
                Shape::Integer(_) | Shape::Bool | Shape::Clock | Shape::Channel(_) => false,
            }
    }

    pub(super) fn is_data(&self) -> bool {
        !self.has(&|shape| matches!(shape, Shape::Clock | Shape::Channel(_)))
    }

    pub(super) fn is_equivalent(&self, other: &Ty) -> bool {
        match (&self.shape, &other.shape) {
            (Shape::Integer(Some(own)), Shape::Integer(Some(other))) => own.agree(other),
            (Shape::Integer(_), Shape::Integer(_))
            | (Shape::Bool, Shape::Bool)
            | (Shape::Clock, Shape::Clock) => true,
            (Shape::Channel(own), Shape::Channel(other)) => own == other,
            (Shape::Array(own, first), Shape::Array(other, second)) => {
                own.agree(other) && first.is_equivalent(second)
            }
            (Shape::Record(own), Shape::Record(other)) => {
                own.len() == other.len()
                    && own.iter().zip(other).all(|(a, b)| a.0 == b.0 && a.1.is_equivalent(&b.1))
            }
            _ => false,
        }
    }

    pub(super) fn declaring(&self, declared: &str) -> Declarator {
        let shaped = Shaped { name: name(declared), dimensions: self.dimensions.clone() };
        Declarator { shaped, element: self.element.clone() }
    }
}

pub(super) fn channel_type(kind: ChannelKind) -> Rc<Ty> {
    let prefixes = [(kind.urgent, "urgent "), (kind.broadcast, "broadcast "), (true, "chan")];
    Ty::plain(&String::from_iter(prefixes.iter().filter(|it| it.0).map(|it| it.1)), Shape::Channel(kind))
}

impl Translator<'_> {
    pub(super) fn written_type(&mut self, written: &Type) -> Result<Rc<Ty>> {
        Ok(match &written.kind {
            TypeKind::Missing => unmatched!("a type with an error"),
            TypeKind::Name(written) => match (self.type_named(written)?, written.text.as_str()) {
                (Some(ty), _) => ty,
                (None, "int") => Ty::integer("int", INT),
                (None, "bool") => Ty::plain("bool", Shape::Bool),
                (None, "clock") => Ty::plain("clock", Shape::Clock),
                (None, "channel") => channel_type(ChannelKind::default()),
                (None, other) => unmatched!("the type `{other}`"),
            },
            TypeKind::Range(ends) => {
                let bounds = self.bounds(&ends[0], &ends[1])?;
                let [low, high] = bounds.ends.clone();
                Rc::new(Ty {
                    element: range_type(low, high),
                    dimensions: Vec::new(),
                    shape: Shape::Integer(Some(bounds)),
                })
            }
            TypeKind::Record(written) => {
                let (mut lines, mut fields) = (Vec::new(), Vec::new());
                for line in written {
                    let (field, ty) =
                        (self.field(&line.kind.shaped.name), self.nested(|it| it.declarator(&line.kind))?);
                    lines.push(Line {
                        comments: line.comments.clone(),
                        ..Line::new(ty.declaring(&field), line.span)
                    });
                    fields.push((field, ty));
                }
                let element = Type { kind: TypeKind::Record(lines), span: Span::default() };
                Rc::new(Ty { element, dimensions: Vec::new(), shape: Shape::Record(fields) })
            }
        })
    }

    fn type_named(&mut self, name: &Name) -> Result<Option<Rc<Ty>>> {
        let mark = self.here.reads.len();
        if let Some(symbol) = self.look_up(name)?
            && let Meaning::Type(ty) = &symbol.meaning
        {
            return Ok(Some(Ty::plain(&symbol.name, ty.shape.clone())));
        }
        self.here.reads.truncate(mark);
        Ok(None)
    }

    /// A number that UPPAAL knows before a run. To it, a function's constants are none.
    fn fixed(&mut self, written: &Expr) -> Result<Typed> {
        let mark = self.here.reads.len();
        let mut typed = self.number(written)?.into_integer();
        if self.known_since(mark) == Known::InARun {
            let Some(value) = typed.value() else {
                unmatched!(
                    "the bound `{written}`, which depends on a name that is bound inside a process or function"
                );
            };
            typed.expr = number(value);
            self.here.reads.truncate(mark);
        }
        Ok(typed)
    }

    fn bounds(&mut self, low: &Expr, high: &Expr) -> Result<Rc<Bounds>> {
        let (first, last) = (self.fixed(low)?, self.fixed(high)?);
        if first.range.zip(last.range).is_some_and(|(first, last)| first.1 > last.0) {
            unmatched!("the range `{low}..{high}`, which may be empty");
        }
        Ok(Rc::new(Bounds {
            values: [first.range, last.range],
            ends: [first.expr, last.expr],
            is_default: false,
        }))
    }

    pub(super) fn declarator(&mut self, declarator: &Declarator) -> Result<Rc<Ty>> {
        let element = self.written_type(&declarator.element)?;
        self.array(&declarator.shaped, element)
    }

    /// To UPPAAL too, a constant of the type `int` may be any number.
    pub(super) fn constant_type(&mut self, shaped: &Shaped, element: Option<&Type>) -> Result<Rc<Ty>> {
        let element = element.map(|written| self.written_type(written)).transpose()?;
        let element = element.filter(|ty| ty.element != named_type("int"));
        self.array(shaped, element.unwrap_or_else(|| Ty::plain("int", Shape::Integer(None))))
    }

    pub(super) fn array(&mut self, shaped: &Shaped, element: Rc<Ty>) -> Result<Rc<Ty>> {
        let mark = self.here.reads.len();
        let ty = shaped.dimensions.iter().rev().try_fold(element, |element, dimension| {
            let (dimension, bounds) = self.dimension(dimension)?;
            let dimensions = std::iter::once(dimension).chain(element.dimensions.iter().cloned()).collect();
            Ok(Rc::new(Ty {
                element: element.element.clone(),
                dimensions,
                shape: Shape::Array(bounds, element),
            }))
        });
        self.note_restriction(mark);
        ty
    }

    pub(super) fn note_restriction(&mut self, mark: usize) {
        self.scopes[self.here.scope].needs_arguments |= self.known_since(mark) > Known::Always;
    }

    fn dimension(&mut self, dimension: &Dimension) -> Result<(Dimension, Rc<Bounds>)> {
        let size = match dimension {
            Dimension::Size(size) => size,
            Dimension::Range(low, high) => {
                let bounds = self.bounds(low, high)?;
                return Ok((Dimension::Range(bounds.ends[0].clone(), bounds.ends[1].clone()), bounds));
            }
        };
        if let ExprKind::Name(name) = &size.bare().kind
            && (self.type_named(name)?.is_some() || self.look_up(name)?.is_none())
        {
            let ty = self.domain(&Type { kind: TypeKind::Name(name.clone()), span: name.span })?;
            return Ok(match (&ty.shape, &ty.element.kind) {
                (Shape::Integer(Some(bounds)), TypeKind::Name(name)) => {
                    (Dimension::Size(named(&name.text)), bounds.clone())
                }
                _ => self.dimension(&Dimension::Size(number(2)))?,
            });
        }
        let size = self.fixed(size)?;
        let last = operation(size.expr.clone(), Operator::Arithmetic(Arithmetic::Subtract), number(1));
        let values =
            [Some((0, 0)), size.range.map(|(low, high)| (low.saturating_sub(1), high.saturating_sub(1)))];
        Ok((
            Dimension::Size(size.expr),
            Rc::new(Bounds { ends: [number(0), last], values, is_default: false }),
        ))
    }

    /// What a loop, a quantifier or a free parameter runs through, which cannot be `bool`.
    pub(super) fn domain(&mut self, written: &Type) -> Result<Rc<Ty>> {
        let ty = self.written_type(written)?;
        if matches!(ty.shape, Shape::Bool) {
            self.written_type(&range_type(number(0), number(1)))
        } else {
            Ok(ty)
        }
    }

    /// Adds them to the locals.
    pub(super) fn binders(&mut self, binders: &[Binder]) -> Result<Vec<Binder>> {
        let bind = |binder: &Binder| {
            let (ty, written) = (self.domain(&binder.domain)?, &binder.name.text);
            let symbol =
                self.define_local(written, written, Meaning::Constant(ty.clone(), ty.range()), false);
            Ok(Binder { name: name(&symbol.name), domain: ty.element.clone() })
        };
        binders.iter().map(bind).collect()
    }
}
