use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, Comparison};

use crate::tree::*;

const ADD: Operator = Operator::Arithmetic(Arithmetic::Add);
const TIMES: Operator = Operator::Arithmetic(Arithmetic::Multiply);

fn name(text: &str) -> Name {
    Name { text: text.into(), span: Span::default() }
}

fn of(kind: ExprKind) -> Expr {
    Expr { kind, span: Span::default() }
}

fn named(text: &str) -> Expr {
    of(ExprKind::Name(name(text)))
}

fn line<Kind>(kind: Kind) -> Line<Kind> {
    Line::new(kind, Span::default())
}

fn chain(first: Expr, rest: &[(Operator, &str)]) -> Expr {
    of(ExprKind::Operations(
        first.into(),
        rest.iter().map(|&(operator, text)| (operator, named(text))).collect(),
    ))
}

#[test]
fn parentheses_keep_the_tree() {
    assert_eq!(chain(named("a"), &[(ADD, "b"), (TIMES, "c"), (ADD, "d")]).to_string(), "(a + b) * c + d");
    assert_eq!(
        chain(named("a"), &[(Operator::Power, "b"), (Operator::Power, "c")]).to_string(),
        "(a ** b) ** c"
    );
    let less = |left: Expr| of(ExprKind::Comparisons(left.into(), vec![(Comparison::Less, named("tau"))]));
    assert_eq!(less(less(named("a"))).to_string(), "(a < `tau`) < `tau`");

    let domain = Type { kind: TypeKind::Name(name("Id")), span: Span::default() };
    let every = of(ExprKind::Quantified(
        Quantifier::Forall,
        vec![Binder { name: name("i"), domain }],
        named("p").into(),
    ));
    let both = of(ExprKind::All(vec![every.clone(), every]));
    assert_eq!(both.to_string(), "(forall (i: Id) p) && forall (i: Id) p");
    assert_eq!(
        of(ExprKind::Any(vec![both, named("q")])).to_string(),
        "(forall (i: Id) p) && (forall (i: Id) p) || q"
    );
}

#[test]
fn a_call_does_not_read_as_an_operator() {
    assert_eq!(of(ExprKind::Call(name("not"), vec![named("not")])).to_string(), "`not`(not)");
}

#[test]
fn a_program_has_comments_paragraphs_and_short_lines() {
    let call = line(StatementKind::Update(Update::Call(of(ExprKind::Call(name("while"), vec![])))));
    let body = vec![line(StatementKind::Return(None)), call, line(StatementKind::Return(None))];
    let mut function =
        line(ItemKind::Function(Function { name: name("f"), parameters: vec![], result: None, body }));
    let (above, beside) = (vec!["one\ntwo".to_owned()], Some("three".to_owned()));
    function.comments = Some(Comments { starts_paragraph: true, above, beside }.into());
    let edge = Edge {
        ends: [Some(name("A")), Some(name("B"))],
        actions: vec![Action::default()],
        guard: Some(of(ExprKind::All(vec![named("a_rather_long_name"); 6]))),
        resets: vec![Reset { clock: named("x"), value: Some(named("n")) }],
        ..Edge::default()
    };
    let items = vec![function, line(ItemKind::Edge(edge))];
    let automaton = line(Automaton { name: name("M"), timed: true, items, ..Automaton::default() });
    let program =
        Program { globals: vec![], automaton, assertions: vec![line(Assertion::Avoids(named("B")))] };
    let expected = "\
timed automaton M {
  // one
  // two
  function f() { // three
    return;
    `while`()
    return
  }

  A -> B on tau when a_rather_long_name && a_rather_long_name && a_rather_long_name && a_rather_long_name
    && a_rather_long_name && a_rather_long_name reset x = n
}

assert M avoids B
";
    assert_eq!(program.to_string(), expected);
}
