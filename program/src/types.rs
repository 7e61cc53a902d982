//! Types, with their constants worked out.

use std::fmt;
use std::sync::Arc;

use crate::symbol::Symbol;
use crate::tree::SmolStr;

/// The range of `int`, as in UPPAAL.
const INT: Domain = Domain { first: -32768, last: 32767 };

/// An inclusive range that is not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Domain {
    pub first: i32,
    pub last: i32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    /// What `type` called it.
    name: Option<SmolStr>,
    shape: Shape,
    cells: u64,
    depth: u32,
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

impl Domain {
    pub(crate) const ANY: Domain = Domain { first: i32::MIN, last: i32::MAX };

    pub fn size(self) -> u64 {
        u64::from(self.first.abs_diff(self.last)) + 1
    }

    pub(crate) fn values(self) -> std::ops::RangeInclusive<i64> {
        self.first.into()..=self.last.into()
    }

    pub(crate) fn bounds(self) -> (i64, i64) {
        self.values().into_inner()
    }

    pub(crate) fn covers(self, (low, high): (i64, i64)) -> bool {
        self.values().contains(&low) && self.values().contains(&high)
    }

    /// Its part within the bounds, or else its value nearest to them.
    pub(crate) fn narrowed(self, (low, high): (i64, i64)) -> Domain {
        let clamped = |value: i64| value.clamp(self.first.into(), self.last.into()) as i32;
        Domain { first: clamped(low), last: clamped(high).max(clamped(low)) }
    }

    /// Every combination of a value from each, with the last changing fastest.
    pub(crate) fn combinations(domains: &[Domain]) -> impl Iterator<Item = Vec<i64>> {
        let first = domains.iter().map(|domain| domain.first.into()).collect();
        std::iter::successors(Some(first), move |previous: &Vec<i64>| {
            let mut next = previous.clone();
            let advanced = next.iter_mut().zip(domains).rev().any(|(value, domain)| {
                *value = if *value < domain.last.into() { *value + 1 } else { domain.first.into() };
                *value != i64::from(domain.first)
            });
            advanced.then_some(next)
        })
    }

    pub(crate) fn count(domains: &[Domain]) -> u64 {
        domains.iter().fold(1, |count, domain| count.saturating_mul(domain.size()))
    }
}

impl Type {
    pub(crate) const INT: Type = Type { name: None, shape: Shape::Int, cells: 1, depth: 0 };

    pub(crate) fn new(shape: Shape) -> Type {
        let (cells, depth) = match &shape {
            Shape::Range(_) | Shape::Int | Shape::Bool | Shape::Clock | Shape::Channel => (1, 0),
            Shape::Array(domain, element) => (domain.size().saturating_mul(element.cells), element.depth + 1),
            Shape::Record(fields) => fields.iter().fold((0, 1), |(cells, depth): (u64, u32), field| {
                (cells.saturating_add(field.ty.cells), depth.max(field.ty.depth + 1))
            }),
        };
        Type { name: None, shape, cells, depth }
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
        self.cells.try_into().unwrap_or(u32::MAX)
    }

    pub(crate) fn depth(&self) -> u32 {
        self.depth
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
            return vec![Run { name: name.to_owned(), dimensions, element, cells: self.cells as usize }];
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
        match (&self.shape, &actual.shape) {
            (Shape::Array(domain, own), Shape::Array(_, element)) => {
                Type::new(Shape::Array(*domain, Arc::new(own.over(element))))
            }
            _ => actual.clone(),
        }
    }
}

/// `name[1][2]`
pub(crate) fn indexed(name: &str, indices: &[i64]) -> String {
    indices.iter().fold(name.to_owned(), |name, index| format!("{name}[{index}]"))
}

impl fmt::Display for Domain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}..{}", self.first, self.last)
    }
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
