//! What `irta export` keeps, translates, flattens and refuses.

use expect_test::expect;

use super::{as_written, behaviour, imported, verdicts};
use crate::support::{Folder, Output};

const WORKSHOP: &str = "\
import \"sizes.irta\"

// Workers share a lathe.
timed automaton Workshop {
  process Worker(id: Id) {
    clock x
    initial accepting location Away
    location Waiting
    location Working invariant x <= BUSY[id] // at the lathe
    Away -> Waiting on ask[id]!
    Waiting -> Working on grant[id]? reset x = 1
    Working -> Away on done[id]! when 1 < x < 3 || x == 4
  }
  accepting process Lathe {
    initial location Free
    location Taken
    Free -> Free for w: Id on ask[w]? do push(w)
    Taken -> Taken for w: Id on ask[w]? do push(w)
    Free -> Taken on grant[queue.items[0]]! when queue.length > 0
    Taken -> Free on done[queue.items[0]]? do pop()
    Free -> Free for w: Id on idle[w + 1]
  }

  function push(id: Id) { queue.items[queue.length] = id; queue.length += 1 }
  // Moves the rest up.
  function pop() {
    queue.length -= 1
    for i in 1..queue.length { queue.items[i - 1] = queue.items[i] }
    var switch: 0..N = max(queue.length, 0)
    queue.items[switch] = 0
  }
  var queue: record { items[N]: Id, length: 0..N }
  channel ask[Id], done[Id]
  urgent channel grant[Id]
}

// One at a time.
assert Workshop avoids exists (i: Id, j: Id) i != j && Worker(i).Working && Worker(j).Working
assert Workshop reaches Worker_1.Working && Worker_1.x > 5
assert Workshop is empty
";

const SIZES: &str = "const BUSY[Id] = [4, 6]\ntype Id = 0..N - 1\nconst N = 2 // workers\nconst UNUSED = 1\n";

fn exported(text: &str, format: &str) -> Output {
    let folder = Folder::with_model(text);
    folder.write("sizes.irta", SIZES);
    folder.irta(&format!("export m.irta --to {format}"))
}

/// The text of the elements, without markup and coordinates.
fn texts(xml: &str) -> String {
    let parts =
        xml.split('<').filter_map(|tag| Some(tag.split_once('>')?.1.trim())).filter(|it| !it.is_empty());
    Vec::from_iter(parts).join("\n").replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
}

#[test]
fn uppaal_gets_the_structure() {
    let output = exported(WORKSHOP, "uppaal").exits(0).complains("`assert Workshop is empty` is left out");
    expect![[r#"
        // Workers share a lathe.
        const int N = 2; // workers
        typedef int[0,N - 1] Id;
        const int BUSY[Id] = {4, 6};
        struct {
          Id items[N];
          int[0,N] length;
        } queue;

        void push(Id id) {
          queue.items[queue.length] = id;
          queue.length += 1;
        }

        // Moves the rest up.
        void pop() {
          queue.length -= 1;
          {
            int32_t i = 1;
            int32_t last_i = queue.length;
            while (i <= last_i) {
              queue.items[i - 1] = queue.items[i];
              i += 1;
            }
          }
          {
            int[0,N] switch_2 = queue.length >? 0;
            queue.items[switch_2] = 0;
          }
        }
        chan ask[Id], done[Id];
        urgent chan grant[Id];
        broadcast chan idle[int[1,2]];
        Worker
        const Id id
        clock x;
        Away
        accepting
        Waiting
        Working
        x <= BUSY[id]
        at the lathe
        ask[id]!
        grant[id]?
        x = 1
        x > 1 && x < 3
        done[id]!
        x == 4
        done[id]!
        Lathe
        Free
        Taken
        w: Id
        ask[w]?
        push(w)
        w: Id
        ask[w]?
        push(w)
        queue.length > 0
        grant[queue.items[0]]!
        done[queue.items[0]]?
        pop()
        w: Id
        idle[w + 1]!
        system Worker, Lathe;
        A[] not (exists (i: Id) exists (j: Id) i != j && Worker(i).Working && Worker(j).Working)
        One at a time.
        E<> Worker(1).Working && Worker(1).x > 5
        E<> forall (id: Id) Worker(id).Away
        Some word is accepted."#]]
    .assert_eq(&texts(&output.stdout));
}

#[test]
fn the_workshop_comes_back_from_both_tools() {
    let whole = WORKSHOP.replace("import \"sizes.irta\"", SIZES).replace("reset x = 1", "reset x");
    let back = imported(&exported(&whole, "uppaal").exits(0).stdout);
    assert_eq!(verdicts(&back, 2), [Some(true); 2]);
    assert_eq!(behaviour(as_written(&back).model), behaviour(as_written(&whole).model));

    let whole = whole.replace("urgent channel", "channel");
    let back = imported(&exported(&whole, "tchecker").exits(0).stdout);
    assert_eq!(behaviour(as_written(&back).model).0, behaviour(as_written(&whole).model).0);
}

#[test]
fn what_uppaal_has_no_form_for_is_exported_flat() {
    let process = "process P { var n: 0..1 initial location A A -> A on a }";
    for (items, construct) in [
        ("sync b: P.a", "`sync` lines"),
        ("open channel c", "the `open channel` `c`"),
        ("process Q { initial location A A -> A on b when P.n == 0 }", "`P.n` outside an assertion"),
        ("process Q { initial location A, B }", "the several initial locations of `Q`"),
        ("process Q(i: 1..2) { var v[i]: bool initial location A }", "an array or a `for` that depends on"),
        ("type Row[2] = bool function f(): Row { return [true, false] }", "the array in the result of `f`"),
        ("var m: 0..1 function f(ref r: 0..2) { r = 1 } function g() { f(m) }", "passing `m` by reference"),
    ] {
        let output =
            exported(&format!("automaton M {{ {process} {items} }}"), "uppaal").exits(0).prints("<nta>");
        output.complains(&format!("the model is exported flat: UPPAAL has no form for {construct}"));
    }
}

#[test]
fn what_has_no_flat_form_is_refused_by_name() {
    let looping = "var n: int function drain() { while n > 0 { n -= 1 } }";
    for (declarations, clauses, construct, label) in [
        (looping, "A -> A on a do drain()", "the loop in `drain`", "do drain()"),
        ("clock x", "A -> A on a when x == 1 reset x = 2", "setting `x` to a value", "x = 2"),
        ("stopwatch w var b: bool", "stop w when b", "`stop w when ...`", "stop w when b"),
    ] {
        let model = |sync| {
            format!(
                "automaton M {{ {declarations} process P {{ initial location A {clauses} A -> A on s }} {sync} }}"
            )
        };
        exported(&model(""), "tchecker").exits(2).complains(construct);
        exported(&model(""), "dot").exits(0).prints(label);
        assert!(!exported(&model(""), "uppaal").exits(0).stderr.contains("flat"));
        exported(&model("sync s: P.s"), "uppaal").exits(2).complains("`sync` lines").complains(construct);
    }
}

#[test]
fn a_compound_assignment_reads_its_target_before_a_call_changes_it() {
    let text = "automaton M {
        var a: int = 1
        function f(): int { a = 10; return 1 }
        initial location A
        location B
        A -> B on go do a += f()
    }
    assert M reaches a == 2";
    let output = exported(text, "uppaal").exits(0).prints("a = a + f()");
    assert_eq!(verdicts(&imported(&output.stdout), 1), [Some(true)]);
}

#[test]
fn two_parameters_may_stop_one_stopwatch() {
    let text = "automaton M {
        stopwatch w var r: 0..2
        process T(p: clock, q: clock) { initial location A stop p when r == 0, q when r == 1 }
        process P = T(w, w)
    }";
    let output = exported(text, "uppaal").exits(2);
    assert!(output.stderr.contains("stopping both `p` and `q`"), "{}", output.stderr);
}

#[test]
fn a_conditional_stop_becomes_a_rate() {
    let text = "automaton M { stopwatch w[2] var turn: 0..1 initial location A stop w[i] for i: 0..1 when i != turn }";
    exported(text, "uppaal").exits(0).prints("forall (i: int[0,1]) w[i]' == (i != turn ? 0 : 1)");
}
