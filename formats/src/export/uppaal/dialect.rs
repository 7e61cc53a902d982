//! UPPAAL's way to write the tree, whose names must be identifiers already.

use std::borrow::Cow;

use irta_automata::Comparison;
use irta_automata::routines::Operator;
use irta_program::print::{Dialect, Page};
use irta_program::tree::{
    Declarator, Dimension, Expr, ExprKind, Name, Span, Statement, StatementKind, Type, TypeKind, Unary,
    Update,
};

/// The keywords of models and queries, and the built-in functions, types and constants.
pub(super) const RESERVED: &str = "\
    after_update and assert assign before_update bool bounds branchpoint break broadcast case chan clock commit \
    const continue control control_t deadlock default do double dynamic else enum exists exit false for forall \
    foreach gantt guard hybrid if imitate imply import inf init int invariant IO loadStrategy location maxE maxPr \
    meta minE minPr not numOf or Pmax Pr priority probability process progress query rate return sat saveStrategy \
    scalar select simulate simulation spawn state strategy string struct sum sup switch sync system trans true \
    typedef under urgent void while X xor \
    abs acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp2 expm1 fabs fdim fint \
    floor fma fmax fmin fmod fpclassify hypot ilogb isfinite isinf isnan isnormal isunordered ldexp lgamma ln log \
    log10 log1p log2 logb nextafter pow random round signbit sin sinh sqrt tan tanh tgamma trunc \
    random_arcsine random_beta random_gamma random_normal random_poisson random_tri random_weibull \
    int8_t int16_t int32_t uint8_t uint16_t \
    INT8_MAX INT8_MIN INT16_MAX INT16_MIN INT32_MAX INT32_MIN UINT8_MAX UINT16_MAX DBL_MAX DBL_MIN FLT_MAX FLT_MIN \
    M_1_PI M_2_PI M_2_SQRTPI M_E M_LN10 M_LN2 M_LOG10E M_LOG2E M_PI M_PI_2 M_PI_4 M_SQRT1_2 M_SQRT2";

pub(super) struct Uppaal;

pub(super) type Text = Page<Uppaal>;

impl Dialect for Uppaal {
    const LIST_BRACKETS: [&str; 2] = ["{", "}"];
    const CHAINS_COMPARISONS: bool = false;

    fn spell(name: &str) -> Cow<'_, str> {
        name.into()
    }

    fn write_type(page: &mut Text, written: &Type) {
        match &written.kind {
            TypeKind::Missing => {}
            TypeKind::Name(name) => page.name(name),
            TypeKind::Range(ends) => range(page, &ends[0], &ends[1]),
            TypeKind::Record(fields) => {
                page.text("struct ");
                page.block(false, |page| {
                    fields
                        .iter()
                        .for_each(|it| page.commented(it, |page, it| declaration(page, "", it, None)));
                });
            }
        }
    }
}

fn range(page: &mut Text, low: &Expr, high: &Expr) {
    page.text("int[");
    page.bound(low);
    page.text(",");
    page.bound(high);
    page.text("]");
}

/// `prefix Type name[dimensions]`, with `mark` before the name.
pub(super) fn declarator(page: &mut Text, prefix: &str, declared: &Declarator, mark: &str) {
    page.text(prefix);
    Uppaal::write_type(page, &declared.element);
    page.text(" ");
    page.text(mark);
    page.name(&declared.shaped.name);
    dimensions(page, &declared.shaped.dimensions);
}

pub(super) fn dimensions(page: &mut Text, dimensions: &[Dimension]) {
    for dimension in dimensions {
        page.text("[");
        match dimension {
            Dimension::Size(size) => page.expr(size),
            Dimension::Range(low, high) => range(page, low, high),
        }
        page.text("]");
    }
}

pub(super) fn declaration(page: &mut Text, prefix: &str, declared: &Declarator, value: Option<&Expr>) {
    declarator(page, prefix, declared, "");
    if let Some(value) = value {
        page.text(" = ");
        page.expr(value);
    }
    page.text(";");
}

/// An `if` without branches stands for a plain block. Declarations that follow a statement open another.
pub(super) fn block(page: &mut Text, statements: &[Statement]) {
    let declares =
        |it: &Statement| matches!(it.kind, StatementKind::Variable(_) | StatementKind::Constant(_));
    let head = statements.iter().take_while(|it| declares(it) || it.kind == StatementKind::Comment).count();
    let end = statements[head..].iter().position(declares).map_or(statements.len(), |body| head + body);
    page.block(statements.is_empty(), |page| {
        statements[..end].iter().for_each(|it| page.commented(it, statement));
        if end < statements.len() {
            block(page, &statements[end..]);
            page.end_line();
        }
    });
}

fn statement(page: &mut Text, statement: &StatementKind) {
    let headed = |page: &mut Text, keyword: &str, condition: &Expr, body: &[Statement]| {
        page.text(keyword);
        page.enclosed([" (", ") "], std::slice::from_ref(condition.bare()));
        block(page, body);
    };
    match statement {
        StatementKind::Variable(it) => declaration(page, "", &it.declarator, it.initial.as_ref()),
        StatementKind::Constant(it) => {
            let element = it.element.clone().unwrap_or_else(|| named_type("int"));
            declaration(page, "const ", &Declarator { shaped: it.shaped.clone(), element }, Some(&it.value));
        }
        StatementKind::Update(update) => {
            page.update(update);
            page.text(";");
        }
        StatementKind::Reset(resets) => {
            let assignments =
                resets.iter().map(|it| assignment(it.clock.clone(), it.value.clone().unwrap_or(number(0))));
            page.commas(assignments, |page, update| page.update(&update));
            page.text(";");
        }
        StatementKind::If(branches, otherwise) => {
            for (index, (condition, body)) in branches.iter().enumerate() {
                headed(page, if index == 0 { "if" } else { " else if" }, condition, body);
            }
            if !otherwise.is_empty() {
                page.text(if branches.is_empty() { "" } else { " else " });
                block(page, otherwise);
            }
        }
        StatementKind::While(condition, body) => headed(page, "while", condition, body),
        StatementKind::For(counter, values, body) => {
            page.text(&format!("for ({} : ", counter.text));
            Uppaal::write_type(page, values);
            page.text(") ");
            block(page, body);
        }
        StatementKind::Return(value) => {
            page.enclosed([if value.is_some() { "return " } else { "return" }, ";"], value.as_slice())
        }
        StatementKind::Comment => {}
    }
}

pub(super) fn text(expr: &Expr) -> String {
    Text::one_line(|page| page.expr(expr))
}

pub(super) fn updates_text(updates: &[Update]) -> String {
    Text::one_line(|page| page.commas(updates, Text::update))
}

pub(super) fn expr(kind: ExprKind) -> Expr {
    Expr { kind, span: Span::default() }
}

pub(super) fn name(text: &str) -> Name {
    Name { text: text.into(), span: Span::default() }
}

pub(super) fn named(text: &str) -> Expr {
    expr(ExprKind::Name(name(text)))
}

pub(super) fn named_type(text: &str) -> Type {
    Type { kind: TypeKind::Name(name(text)), span: Span::default() }
}

pub(super) fn range_type(low: Expr, high: Expr) -> Type {
    Type { kind: TypeKind::Range(Box::new([low, high])), span: Span::default() }
}

pub(super) fn number(value: i64) -> Expr {
    expr(ExprKind::Number(value))
}

pub(super) fn unary(operator: Unary, operand: Expr) -> Expr {
    expr(ExprKind::Unary(operator, operand.into()))
}

pub(super) fn operation(mut left: Expr, operator: Operator, right: Expr) -> Expr {
    let ExprKind::Operations(_, rest) = &mut left.kind else {
        return expr(ExprKind::Operations(left.into(), vec![(operator, right)]));
    };
    rest.push((operator, right));
    left
}

pub(super) fn comparison(left: Expr, comparison: Comparison, right: Expr) -> Expr {
    expr(ExprKind::Comparisons(left.into(), vec![(comparison, right)]))
}

pub(super) fn indexed(array: Expr, index: Expr) -> Expr {
    expr(ExprKind::Index(Box::new([array, index])))
}

pub(super) fn choice(test: Expr, then: Expr, otherwise: Expr) -> Expr {
    expr(ExprKind::Conditional(Box::new([test, then, otherwise])))
}

/// UPPAAL takes no truth value as a bound in an invariant, nor for a difference of clocks.
pub(super) fn as_number(truth: Expr) -> Expr {
    choice(truth, number(1), number(0))
}

/// The conjunction, or else the disjunction.
pub(super) fn joined(is_conjunction: bool, mut parts: Vec<Expr>) -> Expr {
    match parts.len() {
        0 => expr(ExprKind::Bool(is_conjunction)),
        1 => parts.remove(0),
        _ => expr(if is_conjunction { ExprKind::All(parts) } else { ExprKind::Any(parts) }),
    }
}

pub(super) fn assignment(target: Expr, value: Expr) -> Update {
    Update::Assign { target, operator: None, value }
}

/// `clock' == rate`
pub(super) fn rate(clock: &Expr, rate: Expr) -> Expr {
    comparison(named(&(text(clock) + "'")), Comparison::Equal, rate)
}

/// The text of a guard or an invariant, which is empty if it says nothing.
pub(super) fn conjunction_text(mut parts: Vec<Expr>) -> String {
    parts.retain(|part| part.kind != ExprKind::Bool(true));
    if parts.is_empty() { String::new() } else { text(&joined(true, parts)) }
}
