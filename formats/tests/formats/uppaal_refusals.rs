use crate::support::{assert_has, assert_refused, imported, try_import, uppaal};

/// A model with these global declarations, one location and one edge.
fn model(declarations: &str, invariant: &str, edge: &str) -> String {
    uppaal(&format!(
        "declare clock x, y; int n, v[2]; chan c; urgent chan u; {declarations}
         template P
         location a | {invariant}
         edge a a | {edge}
         system system P;"
    ))
}

#[test]
fn declarations_are_refused_by_name_and_place() {
    for (declarations, words) in [
        ("/* é < & */ void §reset_all() { n = 0; }", "function `reset_all`"),
        ("const int §twice(int k) { return 2 * k; }", "function `twice`"),
        ("typedef §struct { int a; } pair;", "`struct`"),
        ("§double d;", "`double`"),
        ("§meta clock m;", "`meta`"),
        ("§hybrid clock h;", "`hybrid`"),
        ("§chan priority c < u;", "priorities"),
        ("int §n;", "declared twice"),
        ("int[0,1] k = §2;", "outside 0..1"),
        ("int k = §n;", "constant"),
        ("int w[2] = §{1, 2, 3};", "2 values"),
        ("int w[§0];", "empty"),
        ("int §w[100000][100000];", "at most"),
        ("clock §z[5000];", "at most"),
        ("§id_t k;", "not a type"),
        ("§/* open", "never closed"),
    ] {
        assert_refused(&model(declarations, "", ""), words);
    }
}

#[test]
fn labels_are_refused_by_name_and_place() {
    for (invariant, edge, words) in [
        ("§x < 1 or y < 1", "", "invariant"),
        ("x' == §2", "", "rate"),
        ("x' == §n", "", "rate"),
        ("§x' == 0", "| y > 0 | | y = 0", "stopwatch is supported only in an integer-reset model"),
        ("x' == 0", "| n < 1 && §x - y < 1", "stopwatch `x`"),
        ("", "| x < §1.5", "floating-point"),
        ("", "| §f(n)", "function `f`"),
        ("", "| §n & 2", "bitwise"),
        ("", "| §x * 2 < 3", "only be compared"),
        ("", "| x > 1 | §u!", "urgent channel"),
        ("", "| | §n!", "expected a channel"),
        ("", "| | c§", "`!` or `?`"),
        ("", "| | | §x = 5", "anything but 0"),
        ("", "| | | v[§n++] = 1", "assignment inside"),
        ("", "| | | §v = v", "whole array"),
        ("", "i : §int", "with a range"),
    ] {
        assert_refused(&model("", invariant, edge), words);
    }
}

#[test]
fn systems_are_refused_by_name_and_place() {
    for (system, words) in [
        ("system Q §< Q;", "priorities"),
        ("system §P;", "needs an argument for `k`"),
        ("system §R;", "no template or process `R`"),
        ("§A = A(); system A;", "no template `A`"),
        ("§A = P(); system A;", "number of arguments"),
        ("A = P(§x); system A;", "does not fit"),
        ("system Q, §Q;", "listed twice"),
    ] {
        let templates = "declare clock x;\ntemplate P | int &k\nlocation a\ntemplate Q\nlocation a";
        assert_refused(&uppaal(&format!("{templates}\nsystem {system}")), words);
    }
}

#[test]
fn markup_is_refused_by_name_and_place() {
    let plain = model("", "", "");
    assert_refused(&plain.replace("<init", "§<branchpoint id='b'/><init"), "`<branchpoint>`");
    assert_refused(&plain.replace("<target ref='a'", "§<target ref='b'"), "id `b`");
    assert_refused(&plain.replace("</template>", "§</templet>"), "well-formed");
    assert_refused("§<html/>", "`<nta>`");
    assert_refused(
        "<nta>\r\n<declaration>int a;\r\n<![CDATA[int b = 1 < 2 && 3;]]> §double d;</declaration></nta>",
        "`double`",
    );
}

#[test]
fn entities_are_never_expanded() {
    for subset in ["<!ENTITY e SYSTEM 'absent.txt'>", "<!ENTITY a 'aaaa'><!ENTITY e '&a;&a;&a;&a;'>"] {
        assert_refused(&format!("§<!DOCTYPE nta [{subset}]><nta><system>&e;</system></nta>"), "entities");
    }
}

#[test]
fn nesting_and_unrolling_have_limits() {
    let deep = |open: &str, close: &str| format!("{}n{}", open.repeat(20_000), close.repeat(20_000));
    let guards = [
        ("(", ")"),
        ("!", ""),
        ("", "+n"),
        ("v[", "]"),
        ("n?n:", ""),
        ("", " imply n"),
        ("forall(i:int[0,", "])n"),
    ];
    let guards = guards.map(|(open, close)| (model("", "", &format!("| {}", deep(open, close))), "nested"));
    let others = [
        (format!("<nta>{}</nta>", deep("<a>", "</a>")), "nested"),
        (model(&format!("int w[1] = {};", deep("{", "}")), "", ""), "nested"),
        (
            format!(
                "system:s\nevent:a\nprocess:P\nlocation:P:l\nedge:P:l:l:a{{do:{}}}",
                deep("if 1 then ", " end")
            ),
            "nested",
        ),
        (model("", "", &format!("| | | n = n{}", " >? n".repeat(60))), "too large"),
        (model("", "", "i : int32_t, j : int32_t"), "too large"),
        (model("", "", "| forall (i : int32_t) true"), "too large"),
        (uppaal("template P | int[0,9999] i, int[0,9999] j\nlocation a\nsystem system P;"), "too large"),
        (uppaal("template P | int[0,9999] i\nlocation a\nsystem system P;"), "1000 processes"),
    ];
    for (text, words) in guards.into_iter().chain(others) {
        let message = try_import(&text).unwrap_err().message;
        assert!(message.contains(words), "{message} for {text:.300}");
    }
}

#[test]
fn only_a_template_in_use_is_an_obstacle() {
    let xml = |inside: &str| {
        let template =
            format!("<template><name>U</name>{inside}<location id='u'/><init ref='u'/></template>");
        model("", "", "").replace("<system>system P", &format!("{template}<system>V = U(); system P"))
    };
    let text =
        |inside: &str| format!("process U{inside} process P() {{ state a; init a; }} V = U(); system P;");
    for (file, words) in [
        (xml("<branchpoint id='v'/>"), "`<branchpoint>`"),
        (xml("<declaration>void f() {}</declaration>"), "function `f`"),
        (xml("<parameter>double d</parameter>"), "`double`"),
        (xml("<transition/>"), "no `<source>`"),
        (
            xml("").replace("<template><name>U", "<lsc><name>U").replace("'u'/></template>", "'u'/></lsc>"),
            "`<lsc>`",
        ),
        (text("() { struct { int a; } s; state a; init a; }"), "`struct`"),
        (text("(double d) { state a; init a; }"), "`double`"),
        (text("() { state a; init a; trans a -> a { guard 0.5; }; }"), "floating-point"),
    ] {
        assert_has(&imported(&file).warnings.join("\n"), &["the template `U` is left out"]);
        let error = try_import(&file.replace("system P", "system P, V")).unwrap_err();
        assert_has(&error.message, &[words]);
        assert_eq!(error.others, []);
    }
}

#[test]
fn a_refusal_lists_the_obstacles_in_order() {
    let tchecker = "system:s\nevent:a\nclock:1:x\nprocess:P\nlocation:P:l{initial:}\n\
                    edge:P:l:l:a{do:x=2}\nedge:P:l:l:a\nedge:P:l:m:a";
    let declarations = "typedef struct { int a; } pair; int f(pair p) { return p.a; } int k; double d;";
    for (file, expected) in [
        (
            model(declarations, "x < 1.5", "")
                .replace("system P", "system P &lt; P2")
                .replace("<system>", "<system>P2 = P();"),
            &["2 `struct`", "2 function `f`", "2 `double`", "4 floating-point", "7 priorities"][..],
        ),
        (
            model("", "x' == 2", "| | | x = 1\nedge a a | | n & 2"),
            &["4 rate", "5 anything but 0", "6 bitwise"],
        ),
        (tchecker.to_owned(), &["6 anything but 0", "8 `m` is not declared"]),
    ] {
        let first = try_import(&file).unwrap_err();
        assert_eq!(first.others.len() + 1, expected.len(), "{first:?}");
        for (error, expected) in [&first].into_iter().chain(&first.others).zip(expected) {
            let (line, words) = expected.split_once(' ').unwrap();
            assert!(
                error.line.to_string() == line && error.message.contains(words),
                "{error}, not {expected}"
            );
        }
    }
}
