//! The `.xta` and `.ta` formats.

use irta_formats::{Format, has_queries};

use crate::support::{assert_all_hold, assert_has, assert_refused, imported, try_import, uppaal};

pub(crate) const FERRY: &str = "// Two cars and a ferry.
const int N = 2; typedef int[0,N-1] id_t;
chan board[N]; urgent broadcast chan horn; meta id_t ticket; int[0,4] fare;
process Car(const id_t id) {
  clock x;
  state shore, ramp { x <= 2 ** id }, deck;
  urgent deck;
  init shore;
  trans shore -> ramp { assign x = 0; },
    ramp -> deck { guard x >= 1; sync board[id]!; assign ticket = id; },
    -> shore { sync horn?; },
    deck -> shore { };
}
process Ferry(int[0,4] &paid) {
  state open, full;
  commit full;
  init open;
  trans open -> full { select i : id_t; sync board[i]?; assign paid = ticket + 1; },
    full -> open { sync horn!; };
}
F = Ferry(fare);
system Car, F;
query { E<> fare == 2 && Car(1).deck }
query { A[] Car(0).ramp imply Car(0).x <= 1 }
";

pub(crate) const OLD_BELL: &str = "const LIMIT 3; int[0,2] rung; chan ring;
process Bell(const delay; int[0,2] count) {
  clock x;
  state idle { x =< LIMIT, count < 2 }, done;
  init idle;
  trans idle -> done { guard x >= delay, count == 0; sync ring !; assign x := 0, count := count + 1; };
}
process Ear { state deaf; init deaf; trans deaf -> deaf { sync ring ?; }; }
B := Bell(2, rung);
system B, Ear;
";

#[test]
fn a_text_model_is_the_model_of_its_xml() {
    let xml = uppaal(
        "declare const int N = 2; typedef int[0,N-1] id_t;
         declare chan board[N]; urgent broadcast chan horn; meta id_t ticket; int[0,4] fare;
         template Car | const id_t id
         declare clock x;
         location shore
         location ramp | x <= 2 ** id
         location deck | | urgent
         edge shore ramp | | | | x = 0
         edge ramp deck | | x >= 1 | board[id]! | ticket = id
         edge ramp shore | | | horn?
         edge deck shore
         template Ferry | int[0,4] &paid
         location open
         location full | | committed
         edge open full | i : id_t | | board[i]? | paid = ticket + 1
         edge full open | | | horn!
         system F = Ferry(fare); system Car, F;",
    );
    let text = imported(FERRY);
    assert_eq!(text.automaton.to_string(), imported(&xml).automaton.to_string());
    assert_all_hold(&text, 2);
    assert!(has_queries(FERRY) && !has_queries(OLD_BELL));
}

#[test]
fn the_forms_of_uppaal_3_are_read() {
    let queries = "query { E<> B.done && rung == 1 } query { A[] B.idle imply B.x <= 3 && rung == 0 }";
    let model = imported(&format!("{OLD_BELL}{queries}"));
    assert_all_hold(&model, 2);
    assert_has(&model.to_string(), &["x <= LIMIT"]);
}

#[test]
fn an_arrow_in_a_query_gives_no_verdict() {
    let model = imported("int n; process P() { state a; init a; } system P; query { A[] P.a => n == 1 }");
    assert_all_hold(&model, 0);
    assert_has(&model.warnings.join("\n"), &["write `imply` or `>=`"]);
}

#[test]
fn a_location_hides_a_parameter_of_its_name() {
    let text = "process P(const int[0,0] done) { state a, done; init a; trans a -> done { }; }
                system P; query { E<> P(0).done }";
    assert_all_hold(&imported(text), 1);
}

#[test]
fn an_unused_template_may_take_a_struct() {
    let text = "process U(struct { int a; } &s) { state a; init a; }
                process P() { state a; init a; } system P; query { E<> P.a }";
    assert_all_hold(&imported(text), 1);
}

#[test]
fn only_models_are_detected() {
    for text in [
        "automaton A { process P { initial location init } }",
        "// process P() { state a; init a; }\nE<> P.a",
        "/* process P() { state a; init a; } */ automaton A {}",
    ] {
        assert_eq!(Format::detect(text), None, "{text}");
    }
    assert_eq!(["xta", "TA"].map(Format::of_extension), [Some(Format::Uppaal); 2]);
}

#[test]
fn what_only_other_engines_read_is_named() {
    let model = imported(
        "process P() { state a { ; 1 : 2 }, b { true; 0.5 }; init a;\n\
         trans a -u-> b { probability 3; }, -u-> a { }; } system P;",
    );
    assert_eq!(model.automaton.edges().count(), 2);
    assert_has(
        &model.warnings.join("\n"),
        &["1:27: the exponential rate", "2:7: `controllable`", "probability"],
    );
}

#[test]
fn mistakes_are_refused_by_name_and_place() {
    for (body, words) in [
        ("state a, §a; init a;", "declared twice"),
        ("state a; init §b;", "`b` is not declared"),
        ("state a; commit §b; init a;", "`b` is not declared"),
        ("state a; §branchpoint b; init a;", "`branchpoint`"),
        ("state a; init a; trans §-> a {};", "expected a name"),
        ("state a; init a; trans a -> §b {};", "`b` is not declared"),
        ("state a; init a; trans a -> a { assign n = 1; §guard n; };", "in this order"),
        ("state a; init a; trans a -> a { guard §m; };", "`m` is not declared"),
        ("state a; init a; trans a -> a { guard n §=> n == 1; };", "write `imply` or `>=`"),
        ("state a; init a; trans a -> a {} §a -> a {};", "expected `;`"),
        ("void f() { while (n) §break; } state a; init a; trans a -> a { assign f(); };", "`break`"),
    ] {
        assert_refused(&format!("int n;\nprocess P() {{\n{body}\n}}\nsystem P;"), words);
    }
    assert_refused("process P() { state a; init a; §system P;", "expected `}`");
    assert_refused("process P() { state a; init a; } system P; query { E<> P.a§", "expected `}`");
}

#[test]
fn nesting_has_a_limit_and_length_has_none() {
    let model = |guard: &str| {
        format!("process P() {{ state a; init a; trans a -> a {{ guard {guard}; }}; }} system P;")
    };
    for (open, close, words) in [("(", ")", "nested"), ("{", "}", "expected an expression")] {
        let guard = format!("{}1{}", open.repeat(50_000), close.repeat(50_000));
        assert_has(&try_import(&model(&guard)).unwrap_err().message, &[words]);
    }
    let junk = format!("{}{}", "int 1; ".repeat(20_000), model("true"));
    assert_eq!(try_import(&junk).unwrap_err().others.len(), 19_999);
    let long = model(&format!("true{}", "; }, -> a { guard true".repeat(5_000)));
    assert_eq!(imported(&long).automaton.edges().count(), 5_001);
}

#[test]
fn a_channel_of_another_kind_than_its_parameter_is_named() {
    for kind in ["urgent", "broadcast"] {
        let text = format!("chan c; process P({kind} chan &d) {{ state a; init a; }} Q = P(c); system Q;");
        assert_has(&imported(&text).warnings[0], &[&format!("`d` is {kind} only where")]);
    }
}
