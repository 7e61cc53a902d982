//! Calls of automata with parameters, and the instances that they make.

use irta_automata::quote_name;
use irta_program::tree::{self, ExprKind};
use irta_program::{Argument, check_arguments};
use irta_syntax::ast::{self, AstNode};
use rowan::TextRange;

use super::constants::FileScope;
use super::findings::Part;
use super::{Body, Findings, Operation, bodies, body, lowered, translate, vocabulary};
use crate::Code;
use crate::inputs::db::{Db, File};
use crate::inputs::items::{Assertion, Definition, Kind, assertions, automata, definitions};

#[derive(Clone, Copy, Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Call<'db> {
    pub(crate) range: TextRange,
    pub(crate) instance: Definition<'db>,
}

/// Equal calls share their instance, and so all that is known of it.
#[salsa::tracked(returns(copy))]
fn instance<'db>(
    db: &'db dyn salsa::Database,
    template: Definition<'db>,
    arguments: Vec<Argument>,
) -> Definition<'db> {
    let title = call_text(db, template, &arguments).replace('`', "'");
    let (file, fragment) = (template.file(db), template.fragment(db).clone());
    Definition::new(db, file, title, Kind::Instance(template, arguments), fragment, template.range(db))
}

/// With the values of the arguments.
pub(super) fn call_text(db: &Db, template: Definition<'_>, arguments: &[Argument]) -> String {
    let arguments: Vec<String> = arguments.iter().map(Argument::to_string).collect();
    format!("{}({})", quote_name(template.name(db)), arguments.join(", "))
}

/// The instance that `automaton A = T(..)` names; for any other definition, that itself.
pub(crate) fn instantiated<'db>(db: &'db Db, definition: Definition<'db>) -> Definition<'db> {
    match body(db, definition) {
        &Body::Operation(Operation::Named(named)) if named.template(db).is_some() => named,
        Body::Model(_) | Body::Operation(_) | Body::Broken => definition,
    }
}

/// What the name of `callee` stands for with the arguments that follow it, if any.
pub(super) fn resolve<'db>(
    db: &'db Db,
    file: File,
    callee: Definition<'db>,
    syntax: &ast::Operation,
    findings: &mut Findings<'db>,
) -> Option<Definition<'db>> {
    if !callee.is_template(db) && !syntax.is_call() {
        return Some(callee);
    }
    let (called, written) = call(db, file, callee, syntax, findings)?;
    if let Kind::Instance(_, arguments) = called.kind(db) {
        let checked = arguments.iter().zip(&written).map(|it| check_action(db, file, called, it, findings));
        checked.collect::<Vec<_>>().into_iter().collect::<Option<()>>()?;
    }
    Some(called)
}

/// It does not ask which actions the file has, since the instance adds to those.
fn call<'db>(
    db: &'db Db,
    file: File,
    callee: Definition<'db>,
    syntax: &ast::Operation,
    findings: &mut Findings<'db>,
) -> Option<(Definition<'db>, Vec<tree::Expr>)> {
    let Some(parameters) = translate::parameters(&callee.syntax(db), callee.fragment(db)) else {
        return findings.give_up();
    };
    let mut diagnostics = Vec::new();
    let (name, written) = translate::call(syntax, &mut diagnostics)?;
    diagnostics.into_iter().for_each(|diagnostic| findings.report(diagnostic));
    let (home, scope) = (FileScope::new(db, callee.file(db)), FileScope::new(db, file));
    let (arguments, found) = check_arguments((&parameters, &home), (&name, &written), &scope);
    findings.absorb(found, &scope, Part::default());
    let arguments = arguments?;
    Some((if arguments.is_empty() { callee } else { instance(db, callee, arguments) }, written))
}

/// Refuses a name that would match nothing in the automata that it was meant for.
fn check_action<'db>(
    db: &'db Db,
    file: File,
    instance: Definition<'db>,
    (argument, written): (&Argument, &tree::Expr),
    findings: &mut Findings<'db>,
) -> Option<()> {
    let (Argument::Action(flat), range) = (argument, translate::range(written.span)) else { return Some(()) };
    if vocabulary(db, file).ambiguous.contains(flat.as_str()) {
        let message = format!("two channels have the flat name `{flat}`: rename one of them");
        return findings.refuse(Code::DuplicateName, range, message);
    }
    let has_it = |it: &super::Lowered| it.model.actions.iter().any(|action| action == flat);
    if matches!(written.kind, ExprKind::Name(_))
        && let Some((cell, _)) = vocabulary(db, file).indexed.iter().find(|(_, family)| *family == flat)
        && lowered(db, instance).as_ref().is_some_and(has_it)
        && !bodies(db, file).any(has_it)
    {
        let indices = irta_program::element_indices(cell, flat).unwrap_or_default();
        let indices: String = indices.iter().map(|index| format!("[{index}]")).collect();
        let message = format!("`{flat}` is an array: name one action, as in `{flat}{indices}`");
        return findings.refuse(Code::Type, range, message);
    }
    Some(())
}

/// The calls in the file that make an instance.
pub(crate) fn calls(db: &Db, file: File) -> Vec<Call<'_>> {
    if !sees_templates(db, file) {
        return Vec::new();
    }
    let of_definitions = definitions(db, file)
        .iter()
        .filter(|&&it| lowered(db, it).is_none())
        .map(|&it| (it.range(db), definition_calls(db, it)));
    let of_assertions = assertions(db, file).iter().map(|&it| (it.range(db), assertion_calls(db, it)));
    let items = of_definitions.chain(of_assertions);
    items
        .flat_map(|(item, calls)| calls.iter().map(move |&it| Call { range: it.range + item.start(), ..it }))
        .collect()
}

/// The instance whose call the offset is in.
pub(crate) fn instance_at(db: &Db, file: File, offset: rowan::TextSize) -> Option<Definition<'_>> {
    calls(db, file).into_iter().find(|call| call.range.contains_inclusive(offset)).map(|call| call.instance)
}

#[salsa::tracked(returns(copy))]
fn sees_templates(db: &dyn salsa::Database, file: File) -> bool {
    automata(db, file).values().any(|definition| definition.is_template(db))
}

#[salsa::tracked(returns(deref))]
fn definition_calls<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> Vec<Call<'db>> {
    calls_in(db, definition.file(db), definition.syntax(db).operation().into_iter().collect())
}

#[salsa::tracked(returns(deref))]
fn assertion_calls<'db>(db: &'db dyn salsa::Database, assertion: Assertion<'db>) -> Vec<Call<'db>> {
    let syntax = assertion.syntax(db);
    calls_in(db, assertion.file(db), syntax.other().into_iter().chain(syntax.subject()).collect())
}

fn calls_in(db: &Db, file: File, mut pending: Vec<ast::Operation>) -> Vec<Call<'_>> {
    let mut found = Vec::new();
    while let Some(syntax) = pending.pop() {
        pending.extend(syntax.operands());
        let name = syntax.names().next().filter(|_| syntax.is_call());
        let callee =
            name.and_then(|name| automata(db, file).get(name.text())).filter(|it| it.is_template(db));
        let called = callee.and_then(|&callee| call(db, file, callee, &syntax, &mut Findings::default()));
        found.extend(called.map(|(instance, _)| Call { range: syntax.range(), instance }));
    }
    found
}
