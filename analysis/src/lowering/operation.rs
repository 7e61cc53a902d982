//! `union`, `intersect`, `complement` and `hide`.

use irta_syntax::ast::{self, AstNode, Name};
use rowan::TextRange;

use super::{Body, Findings, body, calls, has_errors, lowered, named_actions};
use crate::Code;
use crate::inputs::db::{Db, File, file_at};
use crate::inputs::imports::lacks_import;
use crate::inputs::items::{Definition, automata};
use crate::inputs::library::PATTERNS;
use crate::lowering::symbol::{Role, Symbol};

/// Both limits count through the names of other operations.
const MAX_DEPTH: usize = 64;
const MAX_AUTOMATA: usize = 4096;

/// Those that leave this module are free of cycles and within the limits.
#[derive(Clone, Debug, PartialEq, Eq, Hash, salsa::SalsaValue)]
pub(crate) enum Operation<'db> {
    Named(Definition<'db>),
    Union(Vec<Operation<'db>>),
    Intersect(Vec<Operation<'db>>),
    Complement(Box<Operation<'db>>),
    Hide(Box<Operation<'db>>, Vec<String>),
}

impl<'db> Operation<'db> {
    pub(crate) fn operands(&self) -> &[Operation<'db>] {
        match self {
            Operation::Named(_) => &[],
            Operation::Union(operands) | Operation::Intersect(operands) => operands,
            Operation::Complement(operand) | Operation::Hide(operand, _) => std::slice::from_ref(operand),
        }
    }

    pub(crate) fn has_errors(&self, db: &'db Db) -> bool {
        match self {
            Operation::Named(definition) => has_errors(db, *definition),
            _ => self.operands().iter().any(|operand| operand.has_errors(db)),
        }
    }

    /// The definition whose locations this has: the body behind other names and `hide`.
    pub(crate) fn automaton(&self, db: &'db Db) -> Option<Definition<'db>> {
        match self {
            Operation::Hide(operand, _) => operand.automaton(db),
            Operation::Named(definition) => match body(db, *definition) {
                Body::Model(_) => Some(*definition),
                Body::Operation(operation) => operation.automaton(db),
                Body::Broken => None,
            },
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(super) struct Resolved<'db> {
    pub(super) operation: Option<Operation<'db>>,
    pub(super) findings: Findings<'db>,
}

/// The definition's operation with its names resolved. It may still be cyclic.
#[salsa::tracked]
fn resolved<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> Resolved<'db> {
    let syntax = definition.syntax(db);
    let mut findings = Findings::default();
    findings.muted = definition.fragment(db).has_errors();
    if let Some(name) = syntax.name() {
        findings.occurs(&name, Symbol::Automaton(definition), Role::Declaration);
    }
    if let (Some(timed), Some(_)) = (syntax.timed(), syntax.operation()) {
        let message = "`timed` needs a body: an operation is timed if one of its operands is";
        findings.error(Code::Unsupported, timed.text_range(), message);
    }
    let operation = syntax.operation().and_then(|it| resolve(db, definition.file(db), &it, &mut findings));
    Resolved { operation: operation.filter(|_| !findings.muted), findings: findings.finish() }
}

#[salsa::tracked]
pub(super) fn checked<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> Resolved<'db> {
    let Resolved { operation, mut findings } = resolved(db, definition).clone();
    let range = definition.syntax(db).operation().map(|it| it.range()).unwrap_or_default();
    let operation = operation.filter(|it| check(db, Some(definition), it, range, &mut findings));
    Resolved { operation, findings }
}

/// An operand of an assertion.
pub(super) fn lower<'db>(
    db: &'db Db,
    file: File,
    syntax: &ast::Operation,
    findings: &mut Findings<'db>,
) -> Option<Operation<'db>> {
    let operation = resolve(db, file, syntax, findings)?;
    // A name alone has been checked where it is defined.
    let sound =
        matches!(operation, Operation::Named(_)) || check(db, None, &operation, syntax.range(), findings);
    sound.then_some(operation)
}

fn resolve<'db>(
    db: &'db Db,
    file: File,
    syntax: &ast::Operation,
    findings: &mut Findings<'db>,
) -> Option<Operation<'db>> {
    let Some(operator) = syntax.operator() else {
        let callee = named(db, file, &syntax.names().next()?, syntax.is_call(), findings)?;
        return calls::resolve(db, file, callee, syntax, findings).map(Operation::Named);
    };
    let operands: Vec<_> = syntax.operands().map(|operand| resolve(db, file, &operand, findings)).collect();
    let hidden: Vec<_> = syntax.hidden().map(|it| named_actions::all(db, file, &it, findings)).collect();
    let mut operands: Vec<_> = operands.into_iter().collect::<Option<_>>()?;
    Some(match operator.text() {
        "union" => Operation::Union(operands),
        "intersect" => Operation::Intersect(operands),
        "complement" => Operation::Complement(Box::new(operands.pop()?)),
        _ => Operation::Hide(
            Box::new(operands.pop()?),
            hidden.into_iter().collect::<Option<Vec<_>>>()?.concat(),
        ),
    })
}

fn named<'db>(
    db: &'db Db,
    file: File,
    name: &Name,
    is_call: bool,
    findings: &mut Findings<'db>,
) -> Option<Definition<'db>> {
    let automata = automata(db, file);
    match automata.get(name.text()) {
        Some(&definition) => {
            findings.occurs(name, Symbol::Automaton(definition), Role::Read);
            Some(definition)
        }
        None if lacks_import(db, file) => findings.give_up(),
        None if is_call && is_pattern(db, name.text()) => {
            let message = format!("unknown automaton `{}`; it needs `import \"{PATTERNS}\"`", name.text());
            findings.refuse(Code::UnknownName, name.range(), message)
        }
        None => {
            let operators = ["union", "intersect", "complement", "hide"].into_iter().filter(|_| is_call);
            let what = if is_call { "automaton or operation" } else { "automaton" };
            findings.unknown(
                what,
                (name.text(), name.range()),
                automata.keys().map(String::as_str).chain(operators),
            )
        }
    }
}

fn is_pattern(db: &Db, name: &str) -> bool {
    file_at(db, PATTERNS.as_ref()).is_some_and(|patterns| automata(db, patterns).contains_key(name))
}

enum Flaw<'db> {
    Cycle(Definition<'db>),
    Limit(String),
    Unresolved,
}

fn check<'db>(
    db: &'db Db,
    owner: Option<Definition<'db>>,
    operation: &Operation<'db>,
    range: TextRange,
    findings: &mut Findings<'db>,
) -> bool {
    let mut expansion = Expansion { db, path: Vec::from_iter(owner), automata: 0 };
    match expansion.visit(operation, 0) {
        Ok(()) => return true,
        Err(Flaw::Limit(message)) => findings.error(Code::Limit, range, message),
        Err(Flaw::Cycle(definition)) if Some(definition) == owner => {
            findings.error(
                Code::Type,
                range,
                format!("`{}` is defined in terms of itself", definition.name(db)),
            );
        }
        Err(Flaw::Cycle(_) | Flaw::Unresolved) => findings.failed = true,
    }
    false
}

/// A walk through an operation and those that it names. The limits bound its cost.
struct Expansion<'db> {
    db: &'db Db,
    path: Vec<Definition<'db>>,
    automata: usize,
}

impl<'db> Expansion<'db> {
    fn visit(&mut self, operation: &Operation<'db>, depth: usize) -> Result<(), Flaw<'db>> {
        if depth > MAX_DEPTH {
            return Err(Flaw::Limit(format!("operations can be nested at most {MAX_DEPTH} deep")));
        }
        let &Operation::Named(definition) = operation else {
            return operation.operands().iter().try_for_each(|operand| self.visit(operand, depth + 1));
        };
        if lowered(self.db, definition).is_some() {
            self.automata += 1;
            if self.automata > MAX_AUTOMATA {
                return Err(Flaw::Limit(format!("an operation can combine at most {MAX_AUTOMATA} automata")));
            }
            return Ok(());
        }
        if self.path.contains(&definition) {
            return Err(Flaw::Cycle(definition));
        }
        self.path.push(definition);
        self.visit(resolved(self.db, definition).operation.as_ref().ok_or(Flaw::Unresolved)?, depth + 1)?;
        self.path.pop();
        Ok(())
    }
}
