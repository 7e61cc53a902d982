//! Functions: their parameters and results. A process's function is translated once for each instance.

use irta_automata::routines::{Function, Term};

use super::Builder;
use super::objects::{Object, Root};
use super::scope::{Binding, Extent};
use crate::number::Range;
use crate::origins::{DeclarationKind, FunctionOrigin};
use crate::symbol::Symbol;
use crate::tree::{self, Span};
use crate::types::{Domain, Type};

/// What a caller needs to know.
#[derive(Debug)]
pub(super) struct Signature {
    pub(super) index: u32,
    pub(super) parameters: Vec<(Type, Passing)>,
    /// The cells that hold the result, and bounds on one that is a number.
    pub(super) result: Option<(Object, Range)>,
    pub(super) reads_state: bool,
    /// Itself or through others, and not counting its `ref` parameters.
    pub(super) writes_state: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Passing {
    Value,
    Reference { is_written: bool },
}

impl Passing {
    pub(super) const WRITTEN: Passing = Passing::Reference { is_written: true };
}

/// What the `return` statements of the present function give.
#[derive(Clone)]
pub(super) enum Returns {
    Nothing,
    /// The declared type has an error.
    Unknown,
    /// The cells for the result, and bounds on the numbers returned so far.
    Value(Object, Option<Range>),
}

impl<'p> Builder<'p> {
    pub(super) fn function(
        &mut self,
        function: &'p tree::Function,
        span: Span,
        symbol: &Symbol,
    ) -> Option<Signature> {
        let (name, is_intact) = (&function.name, !self.report.voice.muted);
        let mut steps = Vec::new();
        let parameters = function.parameters.iter().enumerate();
        let parameters: Vec<_> =
            parameters.map(|(position, it)| self.parameter(position, it, span, &mut steps)).collect();
        let result = function.result.as_ref().map(|written| {
            let ty = self.written_type(written, symbol).and_then(|ty| self.data(ty, written.span))?;
            self.describe(name, Some(&ty), []);
            self.add_cells(&format!("{}()", name.text), ty, &[], name.span)
        });
        self.here.returns = Some(match result {
            Some(Some(result)) => Returns::Value(result, None),
            None if is_intact => Returns::Nothing,
            _ => Returns::Unknown,
        });
        self.here.may_write = true;
        // A statement with an error is left out, so that the calls are still checked.
        steps.extend(self.body(&function.body, span));
        let result = match self.here.returns.take()? {
            Returns::Unknown => return None,
            Returns::Nothing => None,
            Returns::Value(result, returned) => {
                steps.push(self.sited(name.span, Term::NoResult));
                let declared = result.ty.range().unwrap_or(Domain::ANY);
                Some((result, returned.map_or(declared, |range| declared.narrowed(range)).bounds()))
            }
        };
        let (mut typed, mut cells) = (Vec::new(), Vec::new());
        for (position, parameter) in parameters.into_iter().enumerate() {
            let (ty, is_reference, cell) = parameter?;
            let is_written = self.here.written_parameters.contains(&position);
            typed.push((ty, if is_reference { Passing::Reference { is_written } } else { Passing::Value }));
            cells.push(cell);
        }
        let (index, tally) = (self.model.routines.functions.len() as u32, self.here.tally);
        let body = Term::Sequence(steps);
        self.routines_mut().functions.push(Function { name: name.text.to_string(), parameters: cells, body });
        let (reads_state, writes_state) = (tally.state_reads > 0, tally.state_writes > 0);
        let written = function.parameters.iter().zip(&typed).filter(|(_, it)| it.1 == Passing::WRITTEN);
        self.origins.functions.push(FunctionOrigin {
            declaration: self.declaration_of(name)?,
            reads_state,
            writes_state,
            written_parameters: written.map(|(it, _)| it.declarator.shaped.name.text.clone()).collect(),
            result: result.as_ref().filter(|it| it.0.ty.range().is_some()).map(|it| it.1),
        });
        Some(Signature { index, parameters: typed, result, reads_state, writes_state })
    }

    /// Its type, whether it is a reference, and the cell for its argument. `steps` run before the body.
    fn parameter(
        &mut self,
        position: usize,
        parameter: &'p tree::Parameter,
        function: Span,
        steps: &mut Vec<Term>,
    ) -> Option<(Type, bool, u32)> {
        let (declarator, name) = (&parameter.declarator, &parameter.declarator.shaped.name);
        let extent = Extent { item: name.span.cover(declarator.element.span), visible: function };
        let symbol = self.introduce(name, DeclarationKind::Parameter, extent);
        let passed = self.declarator(declarator, &symbol).and_then(|ty| {
            self.describe(name, Some(&ty), []);
            let is_reference = parameter.by_reference || !ty.is_data();
            if !is_reference && ty.range().is_some() {
                let own = self.add_cells(&name.text, ty, &[], name.span)?;
                return Some((own.offset, own, false));
            }
            let cell = self.add_wide_cell(&name.text, name.span)?.offset;
            let argument = Object::new(&name.text, ty.clone(), Root::Reference { cell, position }, 0);
            if is_reference {
                return Some((cell, argument, true));
            }
            let own = self.add_cells(&name.text, ty, &[], name.span)?;
            steps.push(self.copy(own.clone(), argument, name.span)?);
            Some((cell, own, false))
        });
        self.add_local(name, symbol, passed.as_ref().map(|passed| Binding::Object(passed.1.clone())), 0);
        passed.map(|(cell, object, is_reference)| (object.ty, is_reference, cell))
    }
}
