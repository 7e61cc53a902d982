//! Functions and their calls.

use std::collections::BTreeSet;
use std::rc::Rc;

use irta_program::tree::{self, ExprKind};

use super::build;
use super::effects::{Cell, Effects, Step, effects_of};
use super::expressions::{Value, split};
use super::symbols::{Role, Signature, Sort, Storage, SymbolId};
use super::{Nesting, Translator, is_missing};
use crate::import::syntax::ast::{Base, Function, Node, Parameter};

/// A chain of functions, each with a variable of its own, takes quadratic space.
const MAX_TOUCHED: usize = 4_000_000;

const ON_DOUBLES: &str = "fabs fmod fma fmax fmin fdim exp exp2 expm1 ln log log10 log2 log1p pow sqrt cbrt hypot \
    sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh erf erfc tgamma lgamma ceil floor trunc round \
    fint ldexp ilogb logb nextafter copysign fpclassify isfinite isinf isnan isnormal signbit isunordered random \
    random_arcsine random_beta random_gamma random_normal random_poisson random_tri random_weibull";

impl Translator<'_> {
    pub(super) fn function(&mut self, function: &Function) -> (SymbolId, tree::Function) {
        let result = (!matches!(function.result.base, Base::Void)).then(|| {
            let mut shape = self.shape(&function.result);
            self.widen(&mut shape, function.at);
            if !shape.dimensions.is_empty() || shape.sort.is_clock_or_channel() {
                self.obstruct(function.result.at, "a function cannot give a clock or a channel");
            }
            shape
        });
        let (result, sort) = result.map(|shape| (shape.element, shape.sort)).unzip();
        let id = self.declare(
            &function.name,
            function.at,
            Role::Function(Rc::default()),
            sort.unwrap_or_default(),
        );

        let (mut steps, before) = (Vec::new(), self.needs.symbols.len());
        self.may_have_returned = false;
        let (ids, mut parameters): (Vec<_>, Vec<_>) = self.scoped(Nesting::Kept, |this| {
            let parameters = function.parameters.iter().map(|parameter| this.parameter(parameter)).unzip();
            this.statements(&function.body, &mut steps);
            parameters
        });
        if self.needs.symbols[before..].contains(&id) {
            self.obstruct(
                function.at,
                format!("`{}` calls itself, and recursion is not supported", function.name),
            );
        }

        let mut effects = effects_of(&steps);
        for cells in [&mut effects.reads, &mut effects.writes, &mut effects.assigns] {
            cells.retain(|cell| cell.storage != Storage::Local);
        }
        if self.may_have_returned {
            effects.assigns.clear();
        }
        // Where nothing changes, a `const int &` is as good as a copy, which any expression can be passed for.
        for ((&id, parameter), written) in ids.iter().zip(&mut parameters).zip(&function.parameters) {
            if written.written.constant && self[id].sort.is_number() && effects.writes.is_empty() {
                effects.reads.retain(|cell| cell.symbol != id);
                (parameter.by_reference, self[id].role) = (false, Role::Variable(Storage::Local));
            }
        }
        self[id].role = Role::Function(Rc::new(Signature { parameters: ids, effects }));
        let body = steps.into_iter().map(|step| step.statement).collect();
        (id, tree::Function { name: self[id].name.clone(), parameters, result, body })
    }

    fn parameter(&mut self, parameter: &Parameter) -> (SymbolId, tree::Parameter) {
        let Parameter { written, by_reference, declarator } = parameter;
        let mut shape = self.declared_shape(written, declarator);
        self.widen(&mut shape, declarator.at);
        let is_named = shape.sort.is_clock_or_channel();
        let storage = if *by_reference || is_named { Storage::Reference } else { Storage::Local };
        let id = self.declare(&declarator.name, declarator.at, Role::Variable(storage), shape.sort.clone());
        let declarator = shape.declarator(self[id].name.clone());
        (id, tree::Parameter { by_reference: *by_reference && !is_named, declarator })
    }

    pub(super) fn call(&mut self, name: &str, arguments: &[Node], at: usize, steps: &mut Vec<Step>) -> Value {
        let resolved = self.resolve(name, at);
        let signature = match resolved.map(|id| &self[id].role) {
            Some(Role::Function(signature)) => Some(signature.clone()),
            _ => None,
        };
        let references: Vec<Option<Cell>> = (signature.iter().flat_map(|signature| &signature.parameters))
            .map(|&id| self.cell(id).filter(|cell| cell.storage == Storage::Reference))
            .collect();
        let is_reference = |index: usize| references.get(index).is_some_and(Option::is_some);
        let mut values =
            self.operands(arguments.iter().enumerate().map(|(index, it)| (it, is_reference(index))), steps);

        let Some(id) = resolved else { return self.built_in(name, values, at) };
        let Some(written) = self.mention(id, at) else { return Value::missing(at) };
        let Some(signature) = signature else {
            let (arguments, effects) = split(values);
            return match self[id].role {
                Role::Process(_) => Value {
                    expr: build::expr(ExprKind::Call(written, arguments), at),
                    effects,
                    ..self.value_of(id, at)
                },
                _ => self.refused(at, format!("`{name}` is not a function")),
            };
        };

        self.touched += signature.effects.reads.len() + signature.effects.writes.len();
        if self.touched > MAX_TOUCHED {
            let limit = MAX_TOUCHED / 1_000_000;
            return self.refused(
                at,
                format!("counted for each call, the functions touch more than {limit} million variables"),
            );
        }
        // UPPAAL also passes `c ? a : b` and `a = b` by reference, and a copy of one would lose the write.
        for ((argument, value), parameter) in arguments.iter().zip(&values).zip(&references) {
            let is_written = signature.effects.writes.iter().any(|cell| Some(cell.whole()) == *parameter);
            if is_written && value.place.is_none() && !is_missing(&value.expr) {
                let message = format!(
                    "`{name}` writes this argument, so it must be a variable, or an element or field of one"
                );
                return self.refused(argument.at, message);
            }
        }
        // What is passed for a `const int &` need not be a variable.
        let needs_variable = |(index, value): (usize, &Value)| {
            is_reference(index)
                && value.place.is_none()
                && !value.effects.is_empty()
                && value.sort.is_number()
        };
        if let Some(last) = values.iter().enumerate().rposition(needs_variable) {
            (0..=last).for_each(|index| self.hold(&mut values[index], is_reference(index), steps));
        }
        let (mut effects, mut own) = (Effects::default(), signature.effects.clone());
        let mut passed = Effects::default();
        for (index, value) in values.iter().enumerate() {
            let Some((place, parameter)) = value.place.as_ref().zip(references.get(index).copied().flatten())
            else {
                effects.then(&value.effects);
                continue;
            };
            effects.then(&place.address);
            let is_among = |cells: &BTreeSet<Cell>| cells.iter().any(|cell| cell.whole() == parameter);
            passed.reads.extend(place.cell.filter(|_| is_among(&own.reads)));
            if is_among(&own.writes) {
                passed.writes.extend(place.cell);
                self[place.root].is_assigned = true;
            }
        }
        for cells in [&mut own.reads, &mut own.writes, &mut own.assigns] {
            cells.retain(|cell| !references.contains(&Some(cell.whole())));
        }
        effects.then(&passed);
        effects.then(&own);
        Value::new(ExprKind::Call(written, split(values).0), at, self[id].sort.clone(), effects)
    }

    fn built_in(&mut self, name: &str, values: Vec<Value>, at: usize) -> Value {
        if ON_DOUBLES.split_whitespace().any(|known| known == name) {
            return self.refused(at, format!("`{name}` works on a `double`, which is not supported"));
        }
        match name {
            "exit" | "numOf" => self.refused(at, "dynamic templates are not supported"),
            _ if name == "abs" || self.leaves_names_open => {
                self.scopes.protect(name);
                let (arguments, effects) = split(values);
                Value::new(ExprKind::Call(build::name(name, at), arguments), at, Sort::Number, effects)
            }
            _ => self.undeclared(name, at),
        }
    }
}
