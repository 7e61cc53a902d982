//! The arguments that a call gives to an automaton with parameters.

use irta_automata::quote_name;

use super::Builder;
use super::file::outside_automata;
use super::objects::{Object, Root};
use super::parameters::Sort;
use super::scope::Binding;
use crate::findings::{Findings, ProblemKind};
use crate::globals::Globals;
use crate::spelling::element_name;
use crate::symbol::{Role, Symbol};
use crate::tree::{self, ExprKind, Name, Parameter, SmolStr, Span};
use crate::types::{Shape, Type};

/// What a call gives for one parameter.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    /// By its flat name.
    Action(SmolStr),
    Number(i64),
    Truth(bool),
    /// An array or a record, and the list that says it.
    Table(Vec<i32>, String),
}

impl std::fmt::Display for Argument {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Argument::Action(flat) => out.write_str(&quote_name(flat)),
            Argument::Number(value) => write!(out, "{value}"),
            Argument::Truth(value) => write!(out, "{value}"),
            Argument::Table(_, list) => out.write_str(list),
        }
    }
}

/// Checks a call of an automaton that has these parameters. Their types are read among the constants of
/// `home`, and the arguments among those of `caller`.
pub fn check_arguments(
    (parameters, home): (&[Parameter], &dyn Globals),
    (callee, written): (&Name, &[tree::Expr]),
    caller: &dyn Globals,
) -> (Option<Vec<Argument>>, Findings) {
    let (mut inside, mut outside) = (outside_automata(home), outside_automata(caller));
    if !outside.check_count(callee, parameters.len(), written.len(), callee.span) {
        let names: Vec<_> = parameters.iter().map(|it| &*it.declarator.shaped.name.text).collect();
        let mut findings = outside.report.finish();
        if !names.is_empty() {
            findings.problems[0].message += &format!(": `{}({})`", callee.text, names.join(", "));
        }
        return (None, findings);
    }
    let mut arguments = Vec::new();
    for (parameter, written) in parameters.iter().zip(written) {
        let known = inside.report.findings.problems.len();
        let (symbol, sort) = inside.automaton_parameter(parameter, Span::default());
        let name = &parameter.declarator.shaped.name;
        let problems = inside.report.findings.problems[known..].iter();
        // Any other problem shows in the open automaton.
        for problem in problems.filter(|it| matches!(it.kind, ProblemKind::OutOfRange | ProblemKind::Limit)) {
            let message = format!("with these arguments, `{}` has no type: {}", name.text, problem.message);
            outside.report.error(problem.kind, written.span, message);
        }
        let argument = sort.as_ref().and_then(|sort| outside.given(parameter, sort, written));
        outside.report.findings.failed |= argument.is_none();
        inside.bind_parameter(name, symbol, sort, argument.as_ref());
        arguments.push(argument);
    }
    (arguments.into_iter().collect(), outside.report.finish())
}

impl<'p> Builder<'p> {
    fn given(&mut self, parameter: &Parameter, sort: &Sort, written: &'p tree::Expr) -> Option<Argument> {
        let tree::Declarator { shaped: tree::Shaped { name, .. }, element } = &parameter.declarator;
        let (low, high) = match sort {
            Sort::Action => return self.action_argument(name, written).map(Argument::Action),
            &Sort::Between(low, high) => (low, high),
            Sort::Data(ty) => match ty.shape() {
                Shape::Range(domain) => (domain.first.into(), domain.last.into()),
                Shape::Int => (i64::MIN, i64::MAX),
                Shape::Bool => return Some(Argument::Truth(self.number_argument(name, written)? != 0)),
                Shape::Clock | Shape::Channel | Shape::Array(..) | Shape::Record(_) => {
                    let Binding::Object(Object { root: Root::Table(table), .. }) =
                        self.constant_binding(name, written, Some(ty.clone()))?
                    else {
                        return None;
                    };
                    return Some(Argument::Table(table.cells.clone(), list(ty, &table.cells)));
                }
            },
        };
        let value = self.number_argument(name, written)?;
        if (low..=high).contains(&value) {
            return Some(Argument::Number(value));
        }
        let (declared, range) = (element.to_string(), format!("{low}..{high}"));
        let range = if declared == range { range } else { format!("`{declared}`, which is {range} here") };
        let message = format!("`{}` cannot be {value}: it must lie in {range}", name.text);
        self.report.refuse(ProblemKind::OutOfRange, written.span, message)
    }

    fn number_argument(&mut self, parameter: &Name, written: &'p tree::Expr) -> Option<i64> {
        let known = self.report.findings.problems.len();
        let value = self.constant(written);
        // The name may be that of an action, in the wrong place.
        if let [problem] = &mut self.report.findings.problems[known..]
            && (problem.kind, problem.span, &problem.fix) == (ProblemKind::UnknownName, written.span, &None)
        {
            problem.message += &format!(": `{}` takes a constant", parameter.text);
        }
        value
    }

    fn action_argument(&mut self, parameter: &Name, written: &'p tree::Expr) -> Option<SmolStr> {
        let (mut head, mut indices) = (written, Vec::new());
        while let ExprKind::Index(parts) = &head.kind {
            head = &parts[0];
            indices.push(&parts[1]);
        }
        if head.kind == ExprKind::Missing {
            return self.report.give_up();
        }
        let ExprKind::Name(name) = &head.kind else {
            let message = format!("`{}` takes the name of an action, not `{written}`", parameter.text);
            return self.report.mistyped(written.span, message);
        };
        self.report.occurs(name.span, &Symbol::Action(name.text.clone()), Role::Read);
        let indices: Vec<Option<i64>> = indices.into_iter().rev().map(|it| self.constant(it)).collect();
        Some(element_name(&name.text, &indices.into_iter().collect::<Option<Vec<_>>>()?).into())
    }
}

/// The cells of a constant, as its value is written.
fn list(ty: &Type, cells: &[i32]) -> String {
    let parts: Vec<String> = match ty.shape() {
        Shape::Array(_, element) => {
            cells.chunks(element.cells() as usize).map(|it| list(element, it)).collect()
        }
        Shape::Record(fields) => {
            let part =
                |it: &crate::Field| list(&it.ty, &cells[it.offset as usize..][..it.ty.cells() as usize]);
            fields.iter().map(part).collect()
        }
        Shape::Range(_) | Shape::Int | Shape::Bool | Shape::Clock | Shape::Channel => {
            return cells[0].to_string();
        }
    };
    format!("[{}]", parts.join(", "))
}
