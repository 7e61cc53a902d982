//! Functions, records, names and comments of UPPAAL models.

use crate::support::{assert_all_hold, assert_has, assert_refused, imported, translated, verdicts, verified};

pub(crate) const WAREHOUSE: &str = "// A shelf and its pickers.

const int N = 2; // Pickers.
typedef scalar[N] id_t;
typedef struct {
  int[0,3] items[3]; // Oldest first.
  int[0,3] length;
} shelf_t;
shelf_t shelf = { length: 0, items: {0, 0, 0} };
clock x[id_t];

/* Puts one
 * at the end. */
void push(shelf_t &to, int[0,3] item) { to.items[to.length++] = item; }

int total(const shelf_t &of) {
  int i, found = 0;
  // From the back.
  for (i = of.length - 1; i >= 0; i--) found += of.items[i];
  return found;
}

void restart(id_t id) {
  for (other : id_t) if (other == id) x[other] = 0; else x[other] = 1;
  do { shelf.items[--shelf.length] = 0; } while (shelf.length > 0);
  assert(total(shelf) == 0);
}

// One for each id.
process Picker(const id_t id) {
  state idle, // Rests.
    busy { x[id] <= 2 };
  init idle;
  trans
    // Takes an item.
    idle -> busy { select k : int[1,2]; guard shelf.length < 2; assign push(shelf, k), x[id] = 0; },
    busy -> idle { guard shelf.length == 2; assign restart(id); };
}
system Picker;
query { E<> total(shelf) == 4 }
query { A[] total(shelf) <= 2 * shelf.length }
";

/// A model with one step, after which `outcome` must hold.
fn after(declarations: &str, updates: &str, outcome: &str) -> String {
    format!(
        "int a, b, v[3]; clock x; {declarations}
         process P() {{ state s, t; urgent t; init s; trans s -> t {{ assign {updates}; }}; }}
         system P; query {{ E<> P.t }} query {{ A[] P.t imply ({outcome}) }}"
    )
}

#[test]
fn the_text_follows_the_source() {
    let expected = "\
// Imported from UPPAAL.

// A shelf and its pickers.

const N = 2 // Pickers.
type id_t = 0..N - 1
type shelf_t = record {
  items[3]: 0..3, // Oldest first.
  length: 0..3,
}

accepting timed automaton M {
  var shelf: shelf_t = [[0, 0, 0], 0]
  clock x[id_t]

  // Puts one
  // at the end.
  function push(ref to: shelf_t, item: 0..3) {
    to.items[to.length] = item
    to.length += 1
  }
";
    let function = "\
    var i: int
    var found: int = 0
    // From the back.
    i = of.length - 1
    while i >= 0 {
      found += of.items[i]
      i -= 1
    }
    return found
";
    let process = "\
  // One for each id.
  process Picker(id: id_t) {
    initial location idle // Rests.
    location busy invariant x[id] <= 2

    // Takes an item.
    idle -> busy for k: 1..2 on tau when shelf.length < 2 reset x[id] do push(shelf, k)
";
    assert_has(&verified(WAREHOUSE).to_string(), &[expected, function, process, "reset x[other] = 1"]);
}

#[test]
fn common_side_effects_need_no_temporary() {
    for (updates, outcome, text) in [
        ("v[a++] = 5", "v[0] == 5 && a == 1", "do v[a] = 5, a += 1"),
        ("v[++a] = 5", "v[1] == 5 && a == 1", "do a += 1, v[a] = 5"),
        ("v[a++] = b--", "v[0] == 0 && a == 1 && b == -1", "do v[a] = b, a += 1, b -= 1"),
        ("a = b = 7", "a == 7 && b == 7", "do b = 7, a = 7"),
        ("a = b = a + 2", "a == 2 && b == 2", "do b = a + 2, a = b"),
        ("a = 1, x = 3", "x == 3", "reset x = 3 do a = 1"),
        ("a = 2, x = a", "x == 2", "do s_to_t()"),
        ("x = 5, x = 0", "x == 0", "reset x = 5, x"),
        ("a = 3 <? 4 >? 1", "a == 3", "max(min(3, 4), 1)"),
    ] {
        assert_has(&verified(&after("", updates, outcome)).to_string(), &[text]);
    }
}

#[test]
fn no_write_goes_to_a_copy_of_its_argument() {
    for (declarations, updates) in [
        ("int32_t p, q; void f(int32_t &n) { n++; }", "f(§a ? p : q)"),
        ("bool p, q; void f(bool &n) { n = true; }", "f(§p = q)"),
        ("typedef struct { int n; } R; R p, q; void f(R &r) { r.n = 1; }", "f(§p = q)"),
        ("void f(int &n) { n++; }", "f(§++a)"),
    ] {
        assert_refused(&after(declarations, updates, "true"), "`f` writes this argument");
    }
    verified(&after("int f(int &n) { return n; }", "b = f(++a)", "b == 1"));
}

#[test]
fn an_else_if_evaluates_its_arguments_only_when_it_is_reached() {
    let declarations = "int count() { return ++b; }
        bool keep(const int &n) { v[0] = n; return true; }
        void f() { if (a == 0) a = 1; else if (keep(count() + 1)) a = 2; }";
    verified(&after(declarations, "f()", "a == 1 && b == 0 && v[0] == 0"));
    verified(&after(declarations, "f(), f()", "a == 2 && b == 1 && v[0] == 2"));
}

#[test]
fn no_name_captures_another() {
    for (declarations, updates, outcome) in [
        ("void f() { { int a = 5; b = a; } a = 2; }", "f()", "a == 2 && b == 5"),
        ("void f() { int a = a + 1; b = a; }", "a = 3, f()", "a == 3 && b == 4"),
        ("void f() { for (a = 0; a < 2; a++) { int a = 7; b += a; } }", "f()", "a == 2 && b == 14"),
        ("int min(int p, int q) { return 9; }", "a = min(1, 2), b = 1 <? 2", "a == 9 && b == 1"),
        ("void f() { int old = 4; b = a++ + a + old; }", "f()", "b == 5"),
        ("typedef int[0,1] int32_t; int f(const int k) { return k / 100; }", "a = f(100000)", "a == 1000"),
        ("typedef int[0,3] record; record f() { return 2; }", "a = f()", "a == 2"),
        ("const int K = 1; void f() { typedef int[0,K] t; int K = 5; for (i : t) a++; }", "f()", "a == 2"),
        (
            "int f(const int &p) { return p; } void g(const int &p) { b = p; }",
            "a = f(b + 2), g(a + 1)",
            "b == 3",
        ),
        ("typedef clock pair[2]; pair y; void f(clock &z) { z = 2; }", "f(y[1])", "y[1] == 2"),
    ] {
        verified(&after(declarations, updates, outcome));
    }
    verified(
        "const int K = 1; int channel = 3; chan c;
         process P(chan &d) { int early = K; const int K = 2; state s { K == 2 }; init s; }
         const int LATE = 4; Q = P(c); system Q;
         query { A[] Q.early == 1 && Q.K == 2 && channel == 3 } query { E<> Q.s }",
    );
}

#[test]
fn a_query_calls_a_function_of_a_process() {
    let model = "<nta><template><name>P</name><parameter>const int[1,2] i</parameter>
        <declaration>int n = 10 * i; int plus(int k) { return n + k; }</declaration>
        <location id='a'/><init ref='a'/></template><system>system P;</system>
        <queries><query><formula>A[] P(2).plus(1) == 21</formula></query></queries></nta>";
    assert_eq!(verified(model).queries.len(), 1);
}

#[test]
fn a_false_assertion_is_an_error() {
    for (condition, is_error) in [("a == 0", false), ("a == 1", true), ("2", false), ("false", true)] {
        let model = translated(&after(&format!("void f() {{ assert({condition}); }}"), "f()", "true"));
        assert_eq!(verdicts(&model).1, is_error, "{model}");
    }
}

#[test]
fn a_template_may_be_listed_and_instantiated() {
    verified(
        "int trail; broadcast chan go;
         process P(const int[1,2] digit) { state s, t; init s; trans s -> t { sync go?; assign trail = 10 * trail + digit; }; }
         process S() { state s, t; init s; trans s -> t { sync go!; }; }
         First = P(2); system First, S, P;
         query { E<> trail == 212 && P(2).t && First.t }",
    );
}

#[test]
fn a_receiver_resets_after_its_sender_has_run() {
    verified(
        "clock x, y[2]; int[0,1] i; chan c;
         process S() { state s, t; urgent t; init s; trans s -> t { guard x > 0; sync c!; assign x = 5, i = 1; }; }
         process R() { state s; init s; trans s -> s { sync c?; assign x = 0, y[i] = 0; }; }
         system S, R;
         query { E<> S.t } query { A[] S.t imply x == 0 && y[1] == 0 && y[0] > 0 }",
    );
}

#[test]
fn a_query_that_a_flat_automaton_cannot_hold_does_not_block_it() {
    let model = imported(&after("", "a = 1", "2 ** a == 2"));
    assert_all_hold(&model, 1);
    assert_has(&model.warnings.concat(), &["3:", "this query is only in the text"]);
}

#[test]
fn a_rate_may_vary() {
    let model = |declaration: &str, rate: &str| {
        format!(
            "clock total; {declaration} runs = 1;
             process Job(clock &w) {{ state work {{ w <= 10 && {rate} }}, done; urgent done; init work;
               trans work -> done {{ guard w == 10; }}; }}
             process Boss() {{ clock p; state a {{ p <= 4 }}, b {{ p <= 2 }}, c; init a;
               trans a -> b {{ guard p == 4; assign p = 0, runs = 0; }}, b -> c {{ guard p == 2; assign runs = 1; }}; }}
             clock used; J = Job(used); system J, Boss;
             query {{ E<> J.done }} query {{ A[] J.done imply total == 12 }}"
        )
    };
    for (declaration, rate, text) in [
        ("bool", "w' == runs", "stop w when !runs"),
        ("int[0,1]", "forall (i : int[0,0]) runs == w'", "stop w for i: 0..0 when !runs"),
        ("bool", "(!runs imply w' == 0)", "stop w when !runs"),
        ("bool", "(!runs imply forall (runs : int[1,1]) w' == 0)", "stop w for runs_2: 1..1 when !runs"),
        ("int", "w' == runs", "stop w when stands_still(runs)"),
    ] {
        assert_has(&verified(&model(declaration, rate)).to_string(), &["stopwatch used", text]);
    }
    let mut fast = translated(&model("int", "w' == 2 * runs"));
    assert_has(&fast.warnings.concat(), &["a rate other than 0 and 1"]);
    fast.queries.clear();
    assert!(verdicts(&fast).1);
}

#[test]
fn the_forms_of_uppaal_3_without_types_are_read() {
    verified(
        "const T[2] {5, 6}; const M T[1]; int n;
         process P(int a) { state s, t; init s; trans s -> t { assign a := M; }; }
         process Q(const a[2]) { state s, t; init s; trans s -> t { guard n == a[1]; }; }
         P1 := P(n); Q1 := Q(T); system P1, Q1;
         query { E<> Q1.t and n == 6 }",
    );
}

#[test]
fn nesting_just_within_the_limit_is_translated() {
    let deep = |open: &str, inner: &str, close: &str, levels| {
        format!("{}{inner}{}", open.repeat(levels), close.repeat(levels))
    };
    for body in [
        deep("if (!a) {", "a = 1;", "}", 90),
        deep("b = ", "a = 1;", "", 90),
        format!("a = 1 + {};", deep("v[", "b++", "]", 90)),
        format!("a = {};", deep("1 && (", "++b", ")", 45)),
        format!("a = 1{};", " + b".repeat(200)),
    ] {
        verified(&after(&format!("void f() {{ {body} }}"), "f()", "a == 1"));
    }
}
