use super::{messages, parse_losslessly, replaced};
use crate::SyntaxKind;
use crate::ast::AstNode;

fn intact_items(text: &str) -> Vec<String> {
    let parse = parse_losslessly(text);
    let items = parse.tree().syntax().descendants().filter(|node| {
        node.parent().is_some_and(|parent| {
            matches!(parent.kind(), SyntaxKind::Block | SyntaxKind::Body | SyntaxKind::SourceFile)
        }) && !parse.errors().iter().any(|error| node.text_range().contains_range(error.range))
    });
    items.map(|item| item.to_string()).collect()
}

/// Types `item` before each of `followers`, which must never notice.
fn check_prefixes(item: &str, followers: &[&str], surround: impl Fn(&str) -> String) {
    for (end, _) in item.char_indices() {
        for follower in followers {
            let text = surround(&format!("{}\n{follower}", &item[..end]));
            let errors = messages(&text);
            assert!(errors.len() <= 1, "{text}\n{errors:?}");
            // Without an error, the text just means something else: `on accepting location L` is valid.
            assert!(
                errors.is_empty() || intact_items(&text).iter().any(|it| it == follower),
                "{text}\n{errors:?}"
            );
        }
    }
}

#[test]
fn a_half_typed_member_costs_one_error() {
    let followers =
        ["T -> S on b", "clock z", "accepting location L", "int i in 0..1", "sync s: P.a", "process Q {}"];
    for item in [
        "S -> T on a, `b c` when (x < 1 || v[0] == 2) && !b reset x, y do v[1] = 2, b = 1",
        "initial urgent location A, B invariant x <= 2 stop w",
        "int v[2] in -1..N = [0, 1]",
        "urgent sync go: P.a, Q.b?",
        "stopwatch w[N], u",
        "S -> T for i: Id, j: 0..N on a[i]!, b? when forall (k: Id) f(k).v > 0 reset x[i] = 2 do g(i), v.a += 1",
        "location A stop w[i] for i: Id when i != 1, u",
        "urgent broadcast channel c[Id][2], d",
        "var v[1..2]: 0..N = a ? [1, 2] : b",
        "const C[2]: bool = [true, false]",
        "function f(ref a[2]: int, b: 0..3): bool {}",
        "accepting process R = P(1, c)",
    ] {
        check_prefixes(item, &followers, |items| format!("automaton A {{\n{items}\n}}\nautomaton B {{}}"));
    }
}

#[test]
fn a_half_typed_file_item_costs_one_error() {
    for item in [
        "timed automaton A { }",
        "automaton U = union(A, hide(B, a))",
        "assert A accepts [a@0.5, b@2/3]",
        "assert A reaches P.cs && x < 1",
        "const N = 1 + 2",
        "type T[2] = record { a[2]: int, b: record { c: 0..1 } }",
        "import \"a.irta\"",
    ] {
        check_prefixes(item, &["automaton B { clock y }", "assert B is empty", "const M = 1"], str::to_owned);
    }
}

#[test]
fn a_half_typed_statement_costs_one_error() {
    let followers = ["v[1].a += 2", "var t: int", "if a { b = 1 }", "return 1", "for k in Id {}", "reset z"];
    for statement in [
        "q.items[i + 1] = f(a, b ? [1] : c)",
        "var x[2]: 0..N = 1",
        "reset x, y[1] = 2",
        "while a < 1 && g(b) ",
        "for i in 0..N - 1 ",
        "if a {} else if b ",
        "return a + 1",
    ] {
        let function = |body: &str| format!("automaton A {{\nfunction f() {{\n{body}\n}}\nclock c\n}}");
        check_prefixes(statement, &followers, function);
    }
}

#[test]
fn a_function_or_record_without_its_last_brace_spares_what_follows() {
    for open in
        ["function f() {\n a = 1", "function f() {\n if a {\n b = 1\n }", "type T = record {\n a: int,"]
    {
        let text = format!("automaton A {{\n {open}\n clock x\n S -> T on a\n}}\nconst N = 1");
        assert_eq!(messages(&text).len(), 1, "{text}");
        let intact = intact_items(&text);
        assert!(["clock x", "S -> T on a", "const N = 1"].iter().all(|it| intact.contains(&it.to_string())));
    }
}

#[test]
fn an_error_brings_no_others_to_what_is_whole() {
    let wrapped = super::EVERYTHING.replace(", ", ",\n").replace("= ", "=\n").replace("&& ", "&&\n");
    for text in [super::EVERYTHING, &wrapped] {
        assert_eq!(messages(&format!("{text}#")).len(), 1, "{:?}", messages(&format!("{text}#")));
    }
}

#[test]
fn errors_name_the_cause() {
    for (member, message) in [
        ("S ->", "expected the target location after `->`"),
        ("S -> on a", "expected the target location, found `on`"),
        ("S -> T when x < 1", "expected `on` and an action, found `when`"),
        ("S -> T on a when x < reset x", "expected a value, found `reset`"),
        ("S -> T on a reset x when x < 1", "`when` must come before `reset`"),
        ("S -> T on a when x < 1 # no", "expected the end of this item, found the character `#`"),
        ("location tau", "expected a name, found the reserved word `tau`"),
        ("location `A", "this name has no closing backtick"),
        ("const C = 2 ** 3 ** 4", "a power of a power needs parentheses"),
        ("var a: int[3]", "an array's dimensions follow its name, as in `a[3]: int`"),
        ("function f(a int, b: int) {}", "expected `:` and a type, found `int`"),
        ("type T = record {\n a:\n b: int\n}", "expected a type such as `int`, `bool` or `0..3` after `:`"),
        ("function f() { if (a) b = 1;\n}", "expected `{`, found `b`"),
        ("function f() { else {} }", "this `else` follows no `if`"),
        ("function f() { clock x }", "this belongs outside the function"),
        ("function f() { a == 1 }", "expected `=`, found `==`"),
        (
            "function f() { for (i = 0; i < 3; i++) {} }",
            "a loop is written `for i in 0..N - 1`, or `for i in Id`",
        ),
        ("initial A", "expected `location`, found `A`"),
        ("assert A is empty", "`assert` belongs outside the automaton"),
        ("process P { process Q { clock x } }", "this belongs beside the processes, not inside one"),
        ("process P {\n clock x", "this `{` is never closed"),
    ] {
        assert_eq!(messages(&format!("automaton A {{\n{member}\n}}")), [message]);
    }
    assert_eq!(messages("automaton A {}\n/* rest"), ["this comment is never closed: `*/` is missing"]);
    assert_eq!(messages("clock x\nlocation S"), ["this belongs inside an automaton"]);
}

#[test]
fn other_notations_get_one_error_with_a_repair() {
    for (written, meant) in [
        ("when x = 1", "when x == 1"),
        ("when a and b", "when a && b"),
        ("when a or b", "when a || b"),
        ("when not a && b", "when !a && b"),
        ("when not (a || b)", "when !(a || b)"),
        ("when not x < 1 && b", "when !(x < 1) && b"),
        ("when x ≤ 1", "when x <= 1"),
        ("when x ≥ 1", "when x >= 1"),
        ("when x ≠ 1", "when x != 1"),
        ("reset x := 0, y", "reset x, y"),
        ("do v := 1", "do v = 1"),
        ("when b v := 1", "when b do v = 1"),
    ] {
        let edge = |clauses| format!("S -> T on a {clauses}");
        check_repair(&edge(written), &edge(meant));
    }
}

#[test]
fn the_notations_of_uppaal_get_one_error_with_a_repair() {
    for (written, meant) in [
        ("S -> T on a do v[i].n++", "S -> T on a do v[i].n += 1"),
        ("S -> T on a do --i, j = 1", "S -> T on a do i -= 1, j = 1"),
        ("S -> T select i: Id on a", "S -> T for i: Id on a"),
        ("S -> T for i: int[0, N - 1] on a", "S -> T for i: 0..N - 1 on a"),
        ("S -> T on a guard b", "S -> T on a when b"),
        ("S -> T on a assign b = 1", "S -> T on a do b = 1"),
        ("S -> T on a when b imply c || d", "S -> T on a when !b || c || d"),
        ("S -> T on a when b || c imply d", "S -> T on a when !(b || c) || d"),
        ("urgent broadcast chan c[N];", "urgent broadcast channel c[N];"),
        ("typedef int[0,N-1] id_t;", "type id_t = 0..N-1;"),
        ("typedef struct { int a, b[2]; bool c; } T;", "type T = record { a: int, b[2]: int, c: bool };"),
        ("const int N = 3;", "const N = 3;"),
        ("const id_t A[2][1] = {{1}, {2}};", "const A[2][1]: id_t = [[1], [2]];"),
        ("const A[2] = {1, 2}", "const A[2] = [1, 2]"),
        ("bool b", "var b: bool"),
        ("id_t list[N + 1];", "var list[N + 1]: id_t;"),
        ("int[0, 3] a = 1, b;", "var a: 0..3 = 1; var b: 0..3;"),
        ("void f() {}", "function f() {}"),
        (
            "int f(const id_t a, int &b[2], clock &x) {}",
            "function f(a: id_t, ref b[2]: int, x: clock): int {}",
        ),
        ("function f(&a: int) {}", "function f(ref a: int) {}"),
        ("process P(const id_t id) {}", "process P(id: id_t) {}"),
        ("function f() { int i = 0; }", "function f() { var i: int = 0; }"),
        ("function f() { i++ }", "function f() { i += 1 }"),
        ("function f() { for (i : Id) {} }", "function f() { for i in Id {} }"),
        ("type T = record { a: int; b: int }", "type T = record { a: int, b: int }"),
        ("type T = record {\n a: int\n b[2]: int\n}", "type T = record {\n a: int,\n b[2]: int\n}"),
    ] {
        check_repair(written, meant);
    }
}

#[test]
fn a_repair_does_not_grow_with_the_number_of_paths_through_a_struct() {
    let parse =
        parse_losslessly(&format!("typedef {}int{} T", "struct { ".repeat(80), " a, b; }".repeat(80)));
    assert!(parse.errors()[0].repair.is_none());
}

fn check_repair(written: &str, meant: &str) {
    let [written, meant] = [written, meant].map(|member| format!("automaton A {{ {member} }}"));
    let parse = parse_losslessly(&written);
    let [error] = parse.errors() else { panic!("{written}: {:?}", parse.errors()) };
    let repair = error.repair.iter().map(|repair| (repair.range, repair.replacement.clone()));
    assert_eq!(replaced(&written, repair), meant);
    assert_eq!(parse_losslessly(&meant).errors(), []);
}
