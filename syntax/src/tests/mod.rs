mod formatting;
mod fuzzing;
mod parsing;
mod recovery;
mod uppaal_queries;

use rowan::TextRange;

use crate::ast::AstNode;
use crate::{Parse, parse};

/// Every construct of the language, formatted.
const EVERYTHING: &str = r#"import "spec.irta"
const N = 2 * (3 + -1) % 5

// A network.
timed automaton Net {
  alphabet go, `a b`
  int turn in -1..N + 1 = 0
  int seen[N] in 0..1 = [0, 1];

  process P {
    clock x, y
    stopwatch w
    initial accepting location A, B invariant x <= 2 && x - y < 3 stop w
    urgent committed location C

    A -> B on go, tau when 1 < x <= 2 || !(turn == 0) reset x, y do turn = 1, seen[turn] = 0
    B -> C on `a b`
  }
  urgent sync go: P.go, Q.go?
  sync tau: P.go
}

type Id = 0..N - 1
type Queue = record { items[N]: Id, length: 0..N }
const BUSY[Id][1..2]: int = [[4, 6], [5, ~1 << 2 ** 3]]

accepting timed automaton Shop {
  type Job = record {
    owner: Id, // who
    parts[2]: record { done: bool },
  }
  const LAST = N > 1 ? N - 1 : N > 0 ? 1 : -1
  alphabet ask[0]
  open urgent broadcast channel ask[Id], done
  stopwatch w[Id], u
  var queue: Queue
  var jobs[N]: Job = [[0, [[true], [false]]]]

  function push(id: Id) { queue.items[queue.length] = id; queue.length += 1 }
  function idle() {}
  function pop(ref from: Queue, gap[2]: 0..3): Id {
    var head: Id = from.items[0]
    const STEP = 1 | 2 ^ 3 & 4 >> 1

    for i in 1..from.length { from.items[i - 1] = from.items[i] }
    while head > 0 {
      head >>= STEP;
      reset u, w[head] = 2
    }
    if head == 0 {
      idle()
    } else if sum (i: Id) jobs[i].owner > 2 { return 1 } else {
      return;
    }
    return max(head, 0)
  }

  accepting process Worker(id: Id, c: channel) {
    initial location A stop w[i] for i: Id, j: 0..1 when i != id, u
    A -> A for k: Id on ask[k]!, done? reset w[id] = 1 do push(k), jobs[k].parts[0].done = true
  }
  process First = Worker(0, done)
  sync enter[1]: Worker(1).enter[1]?, First.enter
}

assert Shop avoids exists (i: Id, j: Id) i != j && forall (k: bool) Worker(i).A
assert hide(Shop, ask[1]) accepts [ask[0]@1]
automaton U = union(Net, intersect(A, complement(B)), hide(Net, go, `a b`))
assert Net accepts [go@0.5, tau@1/3]
assert Net rejects []
assert Net avoids P.A && P.x > seen[0]
assert Net after P.A eventually deadlock || time > 1 within 2 if time diverges
assert Net sustains (P.A) if time diverges
measure Net max max(seen[0], 1) when !timelock
measure Net delay from P.A to P.x > 1
assert hide(Net, go) refines U
assert U is deterministic
"#;

fn parse_losslessly(text: &str) -> Parse {
    let parse = parse(text);
    assert_eq!(parse.tree().syntax().to_string(), text);
    parse
}

fn messages(text: &str) -> Vec<String> {
    parse_losslessly(text).errors().iter().map(|error| error.message.clone()).collect()
}

fn replaced(text: &str, edits: impl DoubleEndedIterator<Item = (TextRange, String)>) -> String {
    let mut text = text.to_owned();
    edits.rev().for_each(|(range, new)| text.replace_range(std::ops::Range::<usize>::from(range), &new));
    text
}

fn formatted(text: &str) -> String {
    replaced(text, crate::format(&parse(text)).unwrap().into_iter())
}
