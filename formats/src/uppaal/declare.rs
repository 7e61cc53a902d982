//! From declarations to types, constants, variables, clocks and channels.

use irta_automata::{Expr, IntVariable, ProcessId};

use super::syntax::{Declaration, Declarator, Dimension, Initial};
use super::system::Reader;
use crate::expr::constant;
use crate::import::ast::{Kind, MAX_DEPTH, Node};
use crate::import::builder::Table;
use crate::import::report::{Result, refuse};
use crate::import::scope::{Binding, Domain, Object, Scope, Shape, Sort, Storage, indices_of, size};
use crate::names::element_name;

const PLAIN_INT: Domain = -32768..=32767;
const ANY_INT: Domain = i32::MIN as i64..=i32::MAX as i64;

/// The integer types and bounds that UPPAAL predefines.
pub(super) fn prelude() -> Scope<'static> {
    let mut scope = Scope::default();
    let types = [
        ("int8", -128..=127),
        ("uint8", 0..=255),
        ("int16", PLAIN_INT),
        ("uint16", 0..=65535),
        ("int32", ANY_INT),
    ];
    for (name, values) in types {
        for (end, value) in [("MIN", values.start()), ("MAX", values.end())] {
            scope
                .names
                .insert(format!("{}_{end}", name.to_uppercase()), Binding::Constant(Expr::Int(*value)));
        }
        let shape =
            Shape { sort: Sort::Int(Some(values)), constant: false, meta: false, dimensions: Vec::new() };
        scope.names.insert(format!("{name}_t"), Binding::Type(shape));
    }
    scope
}

impl Reader<'_, '_> {
    /// Declares a type or a variable. A constant becomes one of the file, called `constant_prefix` and its name.
    pub(super) fn declare(
        &mut self,
        declaration: &Declaration,
        owner: Option<ProcessId>,
        constant_prefix: &str,
        scope: &mut Scope,
    ) -> Result<()> {
        let (declarator, binding) = match declaration {
            Declaration::Typedef(declarator) => (declarator, Binding::Type(self.shape(declarator, scope)?)),
            Declaration::Variable(declarator, initial) => {
                let shape = self.shape(declarator, scope)?;
                let cells = self.builder.allocate(&shape.dimensions, declarator.at)?;
                let mut values = Vec::with_capacity(cells);
                if let Some(initial) = initial {
                    self.initial_values(initial, &shape, &shape.dimensions, scope, &mut values)?;
                }
                let binding = if shape.constant {
                    self.constant(declarator, constant_prefix, shape, values)?
                } else {
                    Binding::Object(self.object(declarator, owner, shape, &values)?)
                };
                (declarator, binding)
            }
            Declaration::Instance(instance) => refuse!(instance.at, "a template cannot instantiate another"),
            Declaration::System(names) => refuse!(names[0].1, "a template cannot hold the `system` line"),
        };
        scope.declare(&declarator.name, binding, declarator.at)
    }

    pub(super) fn shape(&mut self, declarator: &Declarator, scope: &Scope) -> Result<Shape> {
        let mut shape = self.builder.shape(&declarator.written, scope)?;
        let mut dimensions = Vec::new();
        for dimension in &declarator.dimensions {
            dimensions.push(match dimension {
                Dimension::Type(written) => self.builder.values_of(written, scope)?,
                Dimension::Size(Node { kind: Kind::Name(name), at, .. })
                    if let Some(Binding::Type(shape)) = scope.get(name) =>
                {
                    shape.values(*at)?
                }
                Dimension::Size(count) => self.builder.first_numbers(count, scope)?,
            });
        }
        shape.dimensions.splice(..0, dimensions);
        if shape.dimensions.len() > MAX_DEPTH {
            refuse!(declarator.at, "an array can have at most {MAX_DEPTH} dimensions");
        }
        Ok(shape)
    }

    fn initial_values(
        &mut self,
        initial: &Initial,
        shape: &Shape,
        dimensions: &[Domain],
        scope: &Scope,
        values: &mut Vec<Expr>,
    ) -> Result<()> {
        match (initial, dimensions) {
            (Initial::Value(node), []) => values.push(self.constant_value(node, shape, scope)?),
            (Initial::List(items, _), [first, rest @ ..]) if items.len() == size(first) => {
                items.iter().try_for_each(|item| self.initial_values(item, shape, rest, scope, values))?;
            }
            (Initial::List(_, at), []) => refuse!(*at, "expected one value"),
            (Initial::List(_, at) | Initial::Value(Node { at, .. }), [first, ..]) => {
                refuse!(*at, "expected a list of {} values in braces", size(first))
            }
        }
        Ok(())
    }

    /// A constant expression whose value is one of `shape`'s.
    pub(super) fn constant_value(&mut self, node: &Node, shape: &Shape, scope: &Scope) -> Result<Expr> {
        let value = self.builder.number(node, scope)?;
        let range = match &shape.sort {
            Sort::Bool if !(0..=1).contains(&value) => return Ok(Expr::Bool(true)),
            Sort::Bool => 0..=1,
            Sort::Int(Some(range)) => range.clone(),
            Sort::Int(None) if shape.constant => ANY_INT,
            Sort::Int(None) => PLAIN_INT,
            Sort::Clock if value == 0 => 0..=0,
            Sort::Clock => refuse!(node.at, "a clock that starts at anything but 0 is not supported"),
            Sort::Channel { .. } => refuse!(node.at, "a channel has no value"),
        };
        if !range.contains(&value) {
            refuse!(node.at, "the value {value} is outside {}..{}", range.start(), range.end());
        }
        self.builder.value(node, scope)
    }

    fn constant(
        &mut self,
        declarator: &Declarator,
        prefix: &str,
        shape: Shape,
        values: Vec<Expr>,
    ) -> Result<Binding> {
        if values.is_empty() {
            refuse!(declarator.at, "the constant `{}` has no value", declarator.name);
        }
        let (name, dimensions) = (format!("{prefix}{}", declarator.name), shape.dimensions);
        let declare = |(cell, value)| {
            self.builder.add_constant(&element_name(&name, &indices_of(&dimensions, cell)), value)
        };
        let mut cells: Vec<Expr> = values.into_iter().enumerate().map(declare).collect();
        if dimensions.is_empty() {
            return Ok(Binding::Constant(cells.remove(0)));
        }
        self.builder.tables.push(Table { name, cells, variable: None });
        Ok(Binding::Object(Object {
            storage: Storage::Table(self.builder.tables.len() - 1),
            first: 0,
            dimensions,
        }))
    }

    /// A variable, clock or channel, or an array of them. `values` is empty, or has one for each cell.
    pub(super) fn object(
        &mut self,
        declarator: &Declarator,
        owner: Option<ProcessId>,
        shape: Shape,
        values: &[Expr],
    ) -> Result<Object> {
        let Shape { sort, dimensions, meta, .. } = shape;
        let (name, cells) = (&declarator.name, self.builder.allocate(&dimensions, declarator.at)?);
        let range = match &sort {
            Sort::Clock => return self.builder.add_clocks(name, owner, dimensions, declarator.at),
            &Sort::Channel { urgent, broadcast } => {
                let process =
                    owner.and_then(|owner| self.builder.model.processes[owner.index()].name.as_ref());
                let name = process.map_or(name.clone(), |process| format!("{process}_{name}"));
                let first = self.channels.declare(&name, &dimensions, urgent, broadcast);
                return Ok(Object { storage: Storage::Channel { urgent, broadcast }, first, dimensions });
            }
            Sort::Bool => 0..=1,
            Sort::Int(range) => range.clone().unwrap_or(PLAIN_INT),
        };
        let (min, max) = (*range.start() as i32, *range.end() as i32);
        let mut initial: Vec<i32> = values.iter().filter_map(constant).map(|value| value as i32).collect();
        if initial.is_empty() && !range.contains(&0) {
            let message = format!("`{name}` has no initial value and cannot be 0, so it starts at {min}");
            self.builder.notes.add(declarator.at, message);
        }
        initial.resize(cells, if range.contains(&0) { 0 } else { min });
        let is_array = !dimensions.is_empty();
        let variable = self
            .builder
            .add_int(IntVariable { name: name.clone(), owner, is_array, min, max, initial }, declarator.at)?;
        self.builder.meta.extend(meta.then_some(variable));
        let storage =
            if matches!(sort, Sort::Bool) { Storage::Bool(variable) } else { Storage::Int(variable) };
        Ok(Object { storage, first: 0, dimensions })
    }
}
