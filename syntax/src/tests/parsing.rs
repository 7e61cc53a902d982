use super::{EVERYTHING, messages, parse_losslessly};
use crate::ast::{self, AstNode};
use crate::{SyntaxKind, SyntaxNode, parse, parse_word};

const NONE: [&str; 0] = [];

/// The expression with every chain in braces.
fn grouped(expression: &str) -> String {
    fn show(node: &SyntaxNode) -> String {
        let parts =
            node.children_with_tokens().map(|part| part.as_node().map_or_else(|| part.to_string(), show));
        let text: String = parts.collect();
        if node.kind() == SyntaxKind::Chain { format!("{{{text}}}") } else { text }
    }
    show(parse(&format!("const C = {expression}")).tree().syntax()).replace("const C = ", "")
}

#[test]
fn reads_the_whole_language_whatever_the_whitespace() {
    assert_eq!(messages(EVERYTHING), NONE);
    let text = EVERYTHING.replace("// A network.", "").replace("// who", "").replace("a b", "ab");
    for space in [" ", "\n", "\r", "\r\n", "\u{a0}", "\u{2009}", "\u{feff}", "\u{200b}", " /* * */ "] {
        assert_eq!(messages(&format!("\u{feff}{}", text.replace([' ', '\n'], space))), NONE, "{space:?}");
    }
}

#[test]
fn any_keyword_can_be_a_name() {
    let keywords = "import const timed automaton assert clock stopwatch alphabet int in initial accepting urgent \
                    committed location invariant stop on when reset do process sync union hide accepts is empty \
                    and or not type var function channel open broadcast ref record for forall exists sum if else \
                    while return imply select chan typedef struct void bool";
    let template = "const K = 1 const Z = K automaton K { clock K int K in K..K = K alphabet K location K \
                    K -> K on K K -> K on K when K K -> K on K, K when K < K reset K do K = K \
                    location K invariant K stop K initial location K, K process K { K -> K on K } \
                    sync K: K.K K -> K on K reset K clock K } automaton K = K assert K reaches K assert K refines K";
    for keyword in keywords.split_whitespace() {
        for space in [" ", "\n"] {
            assert_eq!(messages(&template.replace(' ', space).replace('K', keyword)), NONE, "{keyword}");
        }
    }
}

#[test]
fn precedence_is_that_of_c() {
    assert_eq!(grouped("a || b && !c || d"), "{a || {b && !c} || d}");
    assert_eq!(grouped("1 < x <= 2 == a + b * -c - d"), "{{1 < x <= 2} == {a + {b * -c} - d}}");
    assert_eq!(grouped("a * b + c < d && e"), "{{{{a * b} + c} < d} && e}");
    assert_eq!(grouped("a && b | c ^ d & e == f < g << h"), "{a && {b | {c ^ {d & {e == {f < {g << h}}}}}}}");
    assert_eq!(grouped("a >> b + c * -d ** e"), "{a >> {b + {c * {-d ** e}}}}");
    assert_eq!(grouped("a + sum (i: T) b || c"), "{a + sum (i: T) {b || c}}");
}

#[test]
fn a_flat_condition_may_be_very_long() {
    assert_eq!(messages(&format!("assert A reaches {}", ["a"; 100_000].join(" || "))), NONE);
}

#[test]
fn depth_is_limited() {
    let nested =
        |open: &str, close: &str, depth| format!("const C = {}1{}", open.repeat(depth), close.repeat(depth));
    assert_eq!(messages(&nested("(", ")", 100)), NONE);
    assert_eq!(messages(&nested("1 + ", "", 200)), NONE);
    let operation = format!("automaton A = {}", "complement(".repeat(5000));
    let shapes = [("(", ")"), ("!", ""), ("a[", "]"), ("1 + ", ""), ("(", ") * 1 + 1 < 1 == 1 && 1 || 1")];
    let more = [
        ("[", "]"),
        ("f(", ")"),
        ("a ? 1 : ", ""),
        ("a ? ", " : 1"),
        ("sum (i: T) ", ""),
        ("sum (i: 0..", ") 1"),
    ];
    let others = [
        operation,
        format!("const C = a{}", ".b[1]".repeat(5000)),
        format!("type T = {}int{}", "record { a: ".repeat(5000), "}".repeat(5000)),
        format!("automaton A {{ function f() {{ {}{} }} }}", "if a {".repeat(5000), "}".repeat(5000)),
    ];
    for text in shapes.into_iter().chain(more).map(|(open, close)| nested(open, close, 5000)).chain(others) {
        let parse = parse_losslessly(&text);
        assert!(matches!(parse.errors(), [error] if error.past_limit), "{:?}", parse.errors());
    }
}

#[test]
fn size_is_limited() {
    for text in [" ".repeat((64 << 20) + 1), ";".repeat(10_000_001)] {
        assert!(matches!(parse(&text).errors(), [error] if error.past_limit));
    }
}

#[test]
fn documentation_is_the_comments_just_above() {
    let text =
        "// far\n\n// one\r\n/* two\r\n * three */\nconst A = 1 // of A\nconst B = 2\n/* four */ const C = 3";
    let found: Vec<_> = parse(text).tree().items().map(|item| ast::documentation(item.syntax())).collect();
    assert_eq!(found, [Some("one\ntwo\nthree".to_owned()), None, Some("four".to_owned())]);
}

#[test]
fn a_word_can_be_read_alone() {
    assert_eq!(parse_word(" [a@1, `b c`@3 / 2] ").unwrap().events().count(), 2);
    for text in ["", "a@1", "[a@1", "[a@-1]", "[a]", "[a@1] assert", "[] /*"] {
        assert!(parse_word(text).is_err(), "{text}");
    }
}
