//! Types, with their constants worked out.

use std::fmt;
use std::sync::Arc;

pub use crate::domain::Domain;
use crate::symbol::Symbol;
use crate::tree::SmolStr;

/// The range of `int`, as in UPPAAL.
const INT: Domain = Domain { first: -32768, last: 32767 };

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    /// What `type` called it.
    name: Option<SmolStr>,
    shape: Shape,
    extent: Extent,
}

/// How large a type is once it is written out, which may be exponential in its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Extent {
    cells: u64,
    depth: u32,
    runs: u64,
    /// At any depth, where all elements of an array count as one.
    fields: u64,
    /// The bytes of the fields' names on the way to one cell.
    longest_path: u64,
}

impl Extent {
    const CELL: Extent = Extent { cells: 1, depth: 0, runs: 1, fields: 0, longest_path: 0 };

    fn of(shape: &Shape) -> Extent {
        match shape {
            Shape::Range(_) | Shape::Int | Shape::Bool | Shape::Clock | Shape::Channel => Extent::CELL,
            Shape::Array(domain, element) => {
                let one = element.extent;
                let runs = if one.fields == 0 { 1 } else { domain.size().saturating_mul(one.runs) };
                Extent { cells: domain.size().saturating_mul(one.cells), depth: one.depth + 1, runs, ..one }
            }
            Shape::Record(fields) => {
                let empty = Extent { cells: 0, depth: 1, runs: 0, ..Extent::CELL };
                fields.iter().fold(empty, |all, Field { name, ty, .. }| Extent {
                    cells: all.cells.saturating_add(ty.extent.cells),
                    depth: all.depth.max(ty.extent.depth + 1),
                    runs: all.runs.saturating_add(ty.extent.runs),
                    fields: all.fields.saturating_add(ty.extent.fields + 1),
                    longest_path: all.longest_path.max(ty.extent.longest_path + name.len() as u64),
                })
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Range(Domain),
    /// Only a variable is held to its range, and nothing runs through its values.
    Int,
    Bool,
    Clock,
    Channel,
    Array(Domain, Arc<Type>),
    Record(Arc<[Field]>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: SmolStr,
    pub ty: Type,
    pub(crate) symbol: Symbol,
    /// In cells.
    pub(crate) offset: u32,
}

/// A number, a clock or a channel within a type, or an array of them of any depth.
pub(crate) struct Run<'t> {
    /// As in `tasks[1].costs`.
    pub(crate) name: String,
    pub(crate) dimensions: Vec<Domain>,
    pub(crate) element: &'t Type,
    pub(crate) cells: usize,
}

impl Type {
    pub(crate) const INT: Type = Type { name: None, shape: Shape::Int, extent: Extent::CELL };

    pub(crate) fn new(shape: Shape) -> Type {
        Type { name: None, extent: Extent::of(&shape), shape }
    }

    pub(crate) fn built_in(name: &str) -> Option<Type> {
        Some(Type::new(match name {
            "int" => Shape::Int,
            "bool" => Shape::Bool,
            "clock" => Shape::Clock,
            "channel" => Shape::Channel,
            _ => return None,
        }))
    }

    pub(crate) fn named(self, name: Option<&SmolStr>) -> Type {
        Type { name: name.cloned(), ..self }
    }

    /// The same type, shown by what it is rather than by its name.
    pub fn definition(&self) -> Type {
        self.clone().named(None)
    }

    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    pub(crate) fn cells(&self) -> u32 {
        self.extent.cells.try_into().unwrap_or(u32::MAX)
    }

    pub(crate) fn depth(&self) -> u32 {
        self.extent.depth
    }

    pub(crate) fn run_count(&self) -> u64 {
        self.extent.runs
    }

    pub(crate) fn field_count(&self) -> u64 {
        self.extent.fields
    }

    pub(crate) fn longest_path(&self) -> u64 {
        self.extent.longest_path
    }

    /// What a variable can hold, if this is a number.
    pub fn range(&self) -> Option<Domain> {
        match self.shape {
            Shape::Range(domain) => Some(domain),
            Shape::Int => Some(INT),
            Shape::Bool => Some(Domain { first: 0, last: 1 }),
            Shape::Clock | Shape::Channel | Shape::Array(..) | Shape::Record(_) => None,
        }
    }

    /// The type behind all its indices.
    pub fn element(&self) -> &Type {
        if let Shape::Array(_, element) = &self.shape { element.element() } else { self }
    }

    /// Whether it holds numbers, and neither clocks nor channels.
    pub(crate) fn is_data(&self) -> bool {
        !matches!(self.element().shape, Shape::Clock | Shape::Channel)
    }

    /// In the order of their cells.
    pub(crate) fn runs(&self, name: &str) -> Vec<Run<'_>> {
        let (mut dimensions, mut element) = (Vec::new(), self);
        while let Shape::Array(domain, inner) = &element.shape {
            dimensions.push(*domain);
            element = inner;
        }
        let Shape::Record(fields) = &element.shape else {
            return vec![Run { name: name.to_owned(), dimensions, element, cells: self.cells() as usize }];
        };
        let of_element = |indices: Vec<i64>| {
            let record = indexed(name, &indices);
            fields.iter().flat_map(move |field| field.ty.runs(&format!("{record}.{}", field.name)))
        };
        Domain::combinations(&dimensions).flat_map(of_element).collect()
    }

    /// Whether the lengths and the names of the fields agree, and `numbers` accepts each pair of ranges.
    pub(crate) fn matches(&self, other: &Type, numbers: fn(Domain, Domain) -> bool) -> bool {
        match (&self.shape, &other.shape) {
            (Shape::Array(left, first), Shape::Array(right, second)) => {
                left.size() == right.size() && first.matches(second, numbers)
            }
            (Shape::Record(left), Shape::Record(right)) => {
                let agree = |(a, b): (&Field, &Field)| a.name == b.name && a.ty.matches(&b.ty, numbers);
                left.len() == right.len() && left.iter().zip(right.iter()).all(agree)
            }
            (Shape::Clock, Shape::Clock) | (Shape::Channel, Shape::Channel) => true,
            _ => self.range().zip(other.range()).is_some_and(|(left, right)| numbers(left, right)),
        }
    }

    /// The matching type `actual`, indexed as this one is.
    pub(crate) fn over(&self, actual: &Type) -> Type {
        self.zip(actual, &|_, actual| actual.clone())
    }

    /// This type, with ranges that also hold the values of the matching type `other`.
    pub(crate) fn hull(&self, other: &Type) -> Type {
        self.zip(other, &|own, other| match own.range().zip(other.range()) {
            Some((left, right)) if !left.covers(right.bounds()) => {
                let (first, last) = (left.first.min(right.first), left.last.max(right.last));
                Type::new(Shape::Range(Domain { first, last }))
            }
            _ => own.clone(),
        })
    }

    /// This type's indices and fields, around what `cell` makes of each cell and that of the matching `other`.
    pub(crate) fn zip(&self, other: &Type, cell: &impl Fn(&Type, &Type) -> Type) -> Type {
        let shape = match (&self.shape, &other.shape) {
            (Shape::Array(domain, own), Shape::Array(_, other)) => {
                Shape::Array(*domain, Arc::new(own.zip(other, cell)))
            }
            (Shape::Record(own), Shape::Record(other)) => {
                let field =
                    |(own, other): (&Field, &Field)| Field { ty: own.ty.zip(&other.ty, cell), ..own.clone() };
                Shape::Record(own.iter().zip(other.iter()).map(field).collect())
            }
            _ => return cell(self, other),
        };
        if shape == self.shape { self.clone() } else { Type::new(shape) }
    }
}

/// `name[1][2]`
pub(crate) fn indexed(name: &str, indices: &[i64]) -> String {
    indices.iter().fold(name.to_owned(), |name, index| format!("{name}[{index}]"))
}

/// An array shows as `[3] of 0..5`, or `[1..3] of 0..5`.
impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(name) = &self.name {
            return out.write_str(name);
        }
        match &self.shape {
            Shape::Range(domain) => domain.fmt(out),
            Shape::Int => out.write_str("int"),
            Shape::Bool => out.write_str("bool"),
            Shape::Clock => out.write_str("clock"),
            Shape::Channel => out.write_str("channel"),
            Shape::Array(domain, element) if domain.first == 0 => {
                write!(out, "[{}] of {element}", domain.size())
            }
            Shape::Array(domain, element) => write!(out, "[{domain}] of {element}"),
            Shape::Record(fields) => {
                let fields: Vec<String> = fields.iter().map(|it| format!("{}: {}", it.name, it.ty)).collect();
                write!(out, "record {{ {} }}", fields.join(", "))
            }
        }
    }
}
