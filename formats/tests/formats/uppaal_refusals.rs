use crate::support::{assert_has, assert_refused, imported, translated, try_translate, uppaal};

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
        ("/* é < & */ §double k;", "`double`"),
        ("int §k() { return k(); }", "recursion"),
        ("int k() { return §sqrt(4); }", "`sqrt`"),
        ("int k() { §switch (n) {} }", "`switch`"),
        ("§import \"library\" { int k(); };", "`import`"),
        ("struct { clock §z; } k;", "clock or channel in a `struct`"),
        ("§meta clock k;", "`meta`"),
        ("§hybrid clock k;", "`hybrid`"),
        ("int[0,1] k = §2;", "0..1"),
        ("int k = §n;", "constant"),
        ("int k[2] = §{1, 2, 3};", "3"),
        ("int k[2] = §1;", "list of values"),
        ("int k[§0];", "at least"),
        ("§id_t k;", "not a type"),
    ] {
        let used = if declarations.contains("k(") { "| k()" } else { "| k == k" };
        assert_refused(&model(declarations, "", used), words);
        let unused = translated(&model(&declarations.replace('§', ""), "", ""));
        assert_has(&unused.warnings.concat(), &["left out", words]);
    }
    for (declarations, words) in [
        ("§chan priority c < u;", "priorities"),
        ("§before_update { n = 0 }", "`before_update`"),
        ("int §n;", "declared twice"),
        ("§/* open", "never closed"),
    ] {
        assert_refused(&model(declarations, "", "| n"), words);
    }
}

#[test]
fn labels_are_refused_by_name_and_place() {
    for (invariant, edge, words) in [
        ("§x < 1 or y < 1", "", "invariant"),
        ("x' == §2", "", "rate"),
        ("§x' <= 1", "", "rate"),
        ("§x' == 0", "| y > 0 | | y = 0", "stopwatch is supported only in an integer-reset model"),
        ("x' == 0", "| n < 1 && §x - y < 1", "stopwatch"),
        ("", "| x < §1.5", "floating-point"),
        ("", "| §f(n)", "`f` is not declared"),
        ("", "| §n++ > 0", "assignment is not allowed"),
        ("", "| §x * 2 < 3", "clock"),
        ("", "| x > 1 | §u!", "urgent channel"),
        ("", "| | §n!", "expected a channel"),
        ("", "| | c§", "`!` or `?`"),
        ("", "| | | §1 = 5", "only a variable"),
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
        ("A = P(§x); system A;", "found a clock"),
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
        "<nta>\r\n<declaration>int a;\r\n<![CDATA[int b = 1 < 2 && 3;]]> int §1;</declaration></nta>",
        "expected a name",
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
                "system:s\nevent:a\nprocess:P\nlocation:P:l{{initial:}}\nedge:P:l:l:a{{do:{}}}",
                deep("if 1 then ", " end")
            ),
            "nested",
        ),
        (model(&format!("{} k;", deep("struct {", "a; }").replace("{n", "{ int ")), "", ""), "nested"),
        (model(&format!("void f() {}", deep("{", "}")), "", "| | | f()"), "nested"),
        (model(&format!("void f() {{ {}; }}", deep("if (n) ", "")), "", "| | | f()"), "nested"),
        (model("", "", "i : int32_t, j : int32_t"), "million parts"),
        (model("", "", "| forall (i : int32_t) true"), "million parts"),
        (model("int w[100000][100000];", "", "| w[0][0]"), "at most"),
        (uppaal("template P | int[0,9999] i, int[0,9999] j\nlocation a\nsystem system P;"), "1000 processes"),
        (uppaal("template P | int[0,9999] i\nlocation a\nsystem system P;"), "1000 processes"),
    ];
    for (text, words) in guards.into_iter().chain(others) {
        let message = try_translate(&text).unwrap_err().message;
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
        (xml("<declaration>int 1;</declaration>"), "expected a name"),
        (xml("<transition/>"), "no `<source>`"),
        (
            xml("").replace("<template><name>U", "<lsc><name>U").replace("'u'/></template>", "'u'/></lsc>"),
            "`<lsc>`",
        ),
        (text("() { double d; state a { d }; init a; }"), "`double`"),
        (text("() { state a; init a; trans a -> a { guard 0.5; }; }"), "floating-point"),
    ] {
        assert_has(&imported(&file).warnings.join("\n"), &["the template `U` is left out"]);
        let error = try_translate(&file.replace("system P", "system P, V")).unwrap_err();
        assert_has(&error.message, &[words]);
        assert_eq!(error.others, []);
    }
}

#[test]
fn a_refusal_lists_the_obstacles_in_order() {
    let tchecker = "system:s\nevent:a\nclock:1:x\nprocess:P\nlocation:P:l{initial:}\n\
                    edge:P:l:l:a{do:x=z}\nedge:P:l:l:a\nedge:P:l:m:a";
    let declarations = "int f() { double d; return 1; } string s; double unused;";
    for (file, expected) in [
        (
            model(declarations, "x < 1.5", "| f() == s")
                .replace("system P", "system P &lt; P2")
                .replace("<system>", "<system>P2 = P();"),
            &["2 `double`", "2 `string`", "4 floating-point", "7 priorities"][..],
        ),
        (
            model("", "x' == 2", "| | | v = 1\nedge a a | | m"),
            &["4 rate", "5 expected", "6 `m` is not declared"],
        ),
        (tchecker.to_owned(), &["6 `z` is not declared", "8 `m` is not declared"]),
    ] {
        let first = try_translate(&file).unwrap_err();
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
