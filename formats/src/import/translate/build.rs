//! Nodes of the result.

use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, Comparison};
use irta_program::tree::{
    Binder, Comments, Declarator, Expr, ExprKind, Line, Name, Quantifier, Shaped, StatementKind, Type,
    TypeKind, Unary, Update, Variable,
};

use crate::import::report::span;

pub(crate) fn expr(kind: ExprKind, at: usize) -> Expr {
    Expr { kind, span: span(at) }
}

pub(crate) fn name(text: &str, at: usize) -> Name {
    Name { text: text.into(), span: span(at) }
}

pub(crate) fn named(text: &str, at: usize) -> Expr {
    expr(ExprKind::Name(name(text, at)), at)
}

pub(crate) fn number(value: i64, at: usize) -> Expr {
    match value.checked_neg().filter(|size| *size > 0) {
        Some(size) => expr(ExprKind::Unary(Unary::Negate, Box::new(number(size, at))), at),
        None => expr(ExprKind::Number(value), at),
    }
}

pub(crate) fn named_type(text: &str, at: usize) -> Type {
    Type { kind: TypeKind::Name(name(text, at)), span: span(at) }
}

pub(crate) fn range(low: Expr, high: Expr) -> Type {
    Type { span: low.span, kind: TypeKind::Range(Box::new([low, high])) }
}

pub(crate) fn scalar(name: Name, element: Type) -> Declarator {
    Declarator { shaped: Shaped { name, dimensions: Vec::new() }, element }
}

pub(crate) fn variable(name: Name, element: Type, initial: Option<Expr>) -> Variable {
    Variable { declarator: scalar(name, element), initial, is_int: false }
}

pub(crate) fn assignment(target: Expr, value: Expr) -> StatementKind {
    StatementKind::Update(Update::Assign { target, operator: None, value })
}

pub(crate) fn commented<K>(kind: K, at: usize, comments: Comments) -> Line<K> {
    Line {
        comments: (comments != Comments::default()).then(|| Box::new(comments)),
        ..Line::new(kind, span(at))
    }
}

/// The value of a number or truth value that is written out.
pub(crate) fn literal(written: &Expr) -> Option<i64> {
    if let ExprKind::Unary(Unary::Negate, size) = &written.kind {
        return literal(size)?.checked_neg();
    }
    if let ExprKind::Bool(truth) = written.kind {
        return Some(truth.into());
    }
    if let ExprKind::Number(value) = written.kind { Some(value) } else { None }
}

/// The last index of an array of this length.
pub(crate) fn predecessor(length: Expr) -> Expr {
    let at = length.span.start as usize;
    match literal(&length).and_then(|length| length.checked_sub(1)) {
        Some(last) => number(last, at),
        None => {
            let less = (Operator::Arithmetic(Arithmetic::Subtract), number(1, at));
            expr(ExprKind::Operations(Box::new(length), vec![less]), at)
        }
    }
}

/// `&&` if `is_all`, and otherwise `||`, of conditions. The result is only good as a condition.
pub(crate) fn joined(is_all: bool, parts: impl IntoIterator<Item = Expr>) -> Option<Expr> {
    let mut flat = Vec::new();
    for part in parts {
        match (is_all, part.kind) {
            (true, ExprKind::All(inner)) | (false, ExprKind::Any(inner)) => flat.extend(inner),
            (_, kind) => flat.push(Expr { kind, span: part.span }),
        }
    }
    match flat.len() {
        0 | 1 => flat.pop(),
        _ => Some(Expr {
            span: flat[0].span,
            kind: if is_all { ExprKind::All(flat) } else { ExprKind::Any(flat) },
        }),
    }
}

/// The opposite of a condition, with the `!` moved inwards. The result is only good as a condition.
pub(crate) fn negated(condition: Expr) -> Expr {
    let span = condition.span;
    let join =
        |is_all, parts: Vec<Expr>| joined(is_all, parts.into_iter().map(negated)).expect("two or more");
    let kind = match condition.kind {
        ExprKind::Bool(truth) => ExprKind::Bool(!truth),
        ExprKind::Unary(Unary::Not, inner) => return *inner,
        ExprKind::All(parts) => return join(false, parts),
        ExprKind::Any(parts) => return join(true, parts),
        ExprKind::Comparisons(left, mut rest) if rest.len() == 1 => {
            rest[0].0 = Comparison::negated(rest[0].0);
            ExprKind::Comparisons(left, rest)
        }
        ExprKind::Quantified(Quantifier::Forall, binders, body) => {
            ExprKind::Quantified(Quantifier::Exists, binders, Box::new(negated(*body)))
        }
        ExprKind::Quantified(Quantifier::Exists, binders, body) => {
            ExprKind::Quantified(Quantifier::Forall, binders, Box::new(negated(*body)))
        }
        kind => ExprKind::Unary(Unary::Not, Box::new(Expr { kind, span })),
    };
    Expr { kind, span }
}

/// `forall (i: A, j: B)` for a `forall` in a `forall`, unless the inner one needs a scope of its own.
pub(crate) fn quantified(quantifier: Quantifier, outer: Binder, body: Expr) -> ExprKind {
    let is_apart =
        |inner: &Binder| inner.name.text != outer.name.text && matches!(inner.domain.kind, TypeKind::Name(_));
    match body.kind {
        ExprKind::Quantified(same, inner, body) if same == quantifier && inner.iter().all(is_apart) => {
            ExprKind::Quantified(quantifier, [vec![outer], inner].concat(), body)
        }
        kind => ExprKind::Quantified(quantifier, vec![outer], Box::new(Expr { kind, span: body.span })),
    }
}
