//! The parameters of an automaton, and what its body makes of them.
//!
//! Without arguments an automaton is *open*. Its constants then have no values, so checking it finds only
//! what is wrong in every instance, and its model is a sketch that is good for drawing alone.

use std::sync::Arc;

use irta_automata::{Comparison, Edge, Expr, LocationId, ProcessId};

use super::Builder;
use super::arguments::Argument;
use super::expression::Value;
use super::objects::Object;
use super::scope::{Binding, Entry, Extent};
use crate::findings::ProblemKind;
use crate::globals::Table;
use crate::number::Number;
use crate::origins::{DeclarationKind, EdgeOrigin, Part};
use crate::symbol::{Role, Symbol};
use crate::tree::{self, ExprKind, Name, Parameter, SmolStr, Span, TypeKind};
use crate::types::{Domain, Shape, Type};

/// What a parameter takes.
pub(super) enum Sort {
    Action,
    /// A range that is written out may be wider than a variable's, since it may be a clock's bound.
    Between(i64, i64),
    Data(Type),
}

#[derive(Clone, Debug)]
pub(super) struct ActionParameter {
    symbol: Symbol,
    /// The argument's flat name; in an open automaton, the parameter's own.
    pub(super) action: SmolStr,
}

impl<'p> Builder<'p> {
    pub(super) fn declare_parameters(
        &mut self,
        automaton: &'p tree::Line<tree::Automaton>,
        arguments: &[Argument],
    ) {
        let (parameters, names) = (&automaton.kind.parameters, self.names.to_mut());
        names.has_parameters = !parameters.is_empty();
        names.is_open = arguments.len() < parameters.len();
        self.report.findings.failed |= names.is_open;
        self.report.voice.muted = automaton.broken;
        for (index, parameter) in parameters.iter().enumerate() {
            let name = &parameter.declarator.shaped.name;
            let mut earlier = parameters[..index].iter().map(|it| &it.declarator.shaped.name);
            if let Some(first) = earlier.find(|it| it.text == name.text) {
                self.report.duplicate::<()>(&name.text, name.span, first.span);
                continue;
            }
            let (symbol, sort) = self.automaton_parameter(parameter, automaton.span);
            self.bind_parameter(name, symbol, sort, arguments.get(index));
        }
    }

    pub(super) fn automaton_parameter(
        &mut self,
        parameter: &'p Parameter,
        visible: Span,
    ) -> (Symbol, Option<Sort>) {
        let tree::Declarator { shaped, element } = &parameter.declarator;
        let item = shaped.name.span.cover(element.span);
        let symbol = self.introduce(&shaped.name, DeclarationKind::Parameter, Extent { item, visible });
        let is_action = matches!(&element.kind, TypeKind::Name(it) if it.text == "action"
            && !matches!(self.look_up(it), Some((_, Some(Binding::Type(_))))));
        let sort = match (&element.kind, shaped.dimensions.is_empty()) {
            (_, true) if is_action => Some(Sort::Action),
            (_, false) if is_action => self
                .report
                .mistyped(item, "there are no arrays of actions: index the parameter, as in `a[0]`"),
            (TypeKind::Range(ends), true) => {
                let [low, high] = ends.each_ref().map(|end| self.constant(end));
                low.zip(high).and_then(|(low, high)| match low <= high {
                    true => Some(Sort::Between(low, high)),
                    false => {
                        let message = format!("the range {low}..{high} is empty");
                        self.report.refuse(ProblemKind::OutOfRange, element.span, message)
                    }
                })
            }
            _ => self.declarator(&parameter.declarator, &symbol).map(Sort::Data),
        };
        if parameter.by_reference || matches!(&sort, Some(Sort::Data(ty)) if !ty.is_data()) {
            let message = "a parameter of an automaton is a constant or an `action`";
            return (symbol, self.report.mistyped(item, message));
        }
        (symbol, sort)
    }

    pub(super) fn bind_parameter(
        &mut self,
        name: &Name,
        symbol: Symbol,
        sort: Option<Sort>,
        argument: Option<&Argument>,
    ) {
        let ty = match sort {
            Some(Sort::Action) => {
                let action = if let Some(Argument::Action(flat)) = argument { flat } else { &name.text };
                self.describe(name, None, [Part::Action(action.to_string())]);
                let parameter = ActionParameter { symbol, action: action.clone() };
                self.names.to_mut().action_parameters.insert(name.text.clone(), parameter);
                return;
            }
            Some(Sort::Between(low, high)) => Some(match (low.try_into(), high.try_into()) {
                (Ok(first), Ok(last)) => Type::new(Shape::Range(Domain { first, last })),
                _ => Type::INT,
            }),
            Some(Sort::Data(ty)) => Some(ty),
            None => None,
        };
        let binding = argument.zip(ty.clone()).and_then(|(argument, ty)| match argument {
            Argument::Action(_) => None,
            &Argument::Number(value) => Some(Binding::Number(value)),
            &Argument::Truth(value) => Some(Binding::Number(value.into())),
            Argument::Table(cells, _) => {
                let (name, values) = (name.text.clone(), Domain::around(cells.iter().copied())?);
                let table = Table { name, ty, cells: cells.clone(), values };
                Some(Binding::Object(Object::of_table(Arc::new(table))))
            }
        });
        let value = if let Some(Binding::Number(value)) = binding { Some(Part::Value(value)) } else { None };
        self.describe(name, ty.as_ref(), value);
        let entry = Entry { symbol, name: name.span, state: binding.into() };
        self.names.to_mut().scopes[0].entries.insert(name.text.clone(), entry);
    }

    /// What the name of an action stands for: itself, unless it is a parameter.
    pub(super) fn action_named(&mut self, name: &Name, role: Role) -> Option<SmolStr> {
        if let Some(ActionParameter { symbol, action }) = self.names.action_parameters.get(&name.text) {
            self.report.occurs(name.span, symbol, Role::Read);
            return Some(action.clone());
        }
        let declared = self.names.scope(0).entries.get(&name.text).filter(|_| self.names.has_parameters);
        if let Some(Entry { symbol: symbol @ Symbol::Declared(id), .. }) = declared
            && self.origins.declaration(*id).kind == DeclarationKind::Parameter
        {
            self.report.occurs(name.span, symbol, Role::Read);
            let message = format!("`{0}` is a constant: an action is declared as `{0}: action`", name.text);
            return self.report.mistyped(name.span, message);
        }
        self.report.occurs(name.span, &Symbol::Action(name.text.clone()), role);
        Some(name.text.clone())
    }

    /// Reports a parameter that is an action, where `what` is expected.
    pub(super) fn misplaced_action(&mut self, name: &Name, what: &str) -> bool {
        let Some(parameter) = self.visible_action(name) else { return false };
        self.report.occurs(name.span, &parameter.symbol, Role::Read);
        self.report.error(ProblemKind::Type, name.span, format!("`{}` is an action, not {what}", name.text));
        true
    }

    /// In an expression, it hides only the constants of the file.
    fn visible_action(&mut self, name: &Name) -> Option<ActionParameter> {
        let parameter = self.names.action_parameters.get(&name.text)?.clone();
        matches!(self.look_up(name), None | Some((Symbol::Global(_), _))).then_some(parameter)
    }

    /// `a == b` or `a != b`, of two parameters that are actions. The inner `None` is for an open automaton.
    pub(super) fn compared_actions(
        &mut self,
        first: &tree::Expr,
        rest: &[(Comparison, tree::Expr)],
    ) -> Option<Option<Value>> {
        let [(comparison @ (Comparison::Equal | Comparison::NotEqual), second)] = rest else { return None };
        let (ExprKind::Name(first), ExprKind::Name(second)) = (&first.kind, &second.kind) else {
            return None;
        };
        let (left, right) = (self.visible_action(first)?, self.visible_action(second)?);
        self.report.occurs(first.span, &left.symbol, Role::Read);
        self.report.occurs(second.span, &right.symbol, Role::Read);
        let holds = (left.action == right.action) == (*comparison == Comparison::Equal);
        Some((!self.names.is_open).then_some(Value::Number(Number::Flat(Expr::Bool(holds)))))
    }

    /// Adds an edge of an open automaton, once for each of its actions, and with nothing else.
    pub(super) fn sketch_edge(
        &mut self,
        process: ProcessId,
        [source, target]: [LocationId; 2],
        origin: EdgeOrigin,
        actions: &[tree::Action],
    ) {
        if self.origins.processes[process.index()].edges.last().is_some_and(|it| it.whole == origin.whole) {
            return;
        }
        for action in actions {
            let label = action.name.as_ref().map(|name| self.action_id(&name.text));
            let edge = Edge { source, target, label, ..Edge::default() };
            self.automaton_mut().processes[process.index()].edges.push(edge);
            let origin =
                EdgeOrigin { action: action.span, resets: vec![], updates: vec![], ..origin.clone() };
            self.origins.processes[process.index()].edges.push(origin);
        }
    }
}
