use irta_program::tree::{ExprKind, Item, ItemKind, Program, StatementKind};
use irta_syntax::ast::{self, AstNode};
use irta_syntax::{Parse, parse};

use crate::Code;
use crate::inputs::items::Fragment;

const MODEL: &str = "\
// Workers.
const N = 3 // at least
type Id = 0..N - 1
const BUSY[Id][1..2]: int = [[4, 6], [5, ~1 << 2 ** 3]]

// A shop.
accepting timed automaton Shop {
  type Job = record { owner: Id, parts[2]: bool }
  const LAST = N > 1 ? N - 1 : N > 0 ? (1) : -1

  // On its own.

  alphabet ask[0], go
  open urgent broadcast channel ask[Id], done
  stopwatch w[Id], u
  var jobs[N]: Job
  int seen[2] in -1..N = [0, 1]

  function pop(ref from: Job, gap[2]: 0..3): Id {
    var head: Id = from.owner
    // Why.
    const STEP = 1 | 2 ^ 3 & 4 >> 1
    for i in 1..N {
      gap[i - 1] = gap[i] % 2
      head <<= 1
    }
    while 0 < head <= 2 || !true {
      head -= STEP
      reset u, w[head] = 2
    }
    if head == 0 {
      idle()
    } else if exists (i: Id, j: bool) jobs[i].parts[j] && j {
      return 1
    } else {
      head = 0
    }
    return max(head, 0)
  }

  accepting process Worker(id: Id, c: channel) {
    initial urgent location A, B invariant u <= 2 stop w[i] for i: Id when i != id, u

    A -> B for k: Id on ask[k]!, done?, tau when k > 0 reset w[id] = 1, u do push(k), jobs[k].owner = 1
  }

  process First = Worker(0, done)

  urgent sync enter[1]: Worker(1).enter[1]?, First.enter
}
";

fn first_automaton(parse: &Parse) -> Option<ast::Automaton> {
    parse.tree().syntax().children().find_map(ast::Automaton::cast)
}

fn items(members: &str) -> (Vec<Item>, Vec<Code>) {
    let parse = parse(&format!("const N = 1\nautomaton A {{\n{members}\n}}"));
    let (syntax, mut diagnostics) = (first_automaton(&parse).unwrap(), Vec::new());
    let automaton = super::automaton(&syntax, &Fragment::new(&parse, syntax.syntax()), &mut diagnostics);
    (automaton.unwrap().kind.items, diagnostics.iter().map(|it| it.code).collect())
}

#[test]
fn printing_gives_the_text_back() {
    let parse = parse(MODEL);
    assert_eq!(parse.errors(), []);
    let automaton = super::commented_automaton(&first_automaton(&parse).unwrap()).unwrap();
    let program = Program { globals: super::commented_globals(&parse), automaton, assertions: Vec::new() };
    assert_eq!(program.to_string(), MODEL);
}

#[test]
fn every_part_of_a_path_has_its_own_span() {
    let text = "assert A reaches P(1) .a[ 2 ].b";
    let assertion = parse(text).tree().syntax().children().find_map(ast::Assertion::cast).unwrap();
    let mut expr = super::expr(&assertion.any_condition().unwrap(), &mut Vec::new());
    let mut written = vec![&text[super::range(expr.span)]];
    loop {
        expr = match expr.kind {
            ExprKind::Member(whole, _) => *whole,
            ExprKind::Index(parts) => parts[0].clone(),
            _ => break,
        };
        written.push(&text[super::range(expr.span)]);
    }
    assert_eq!(written, ["P(1) .a[ 2 ].b", "P(1) .a[ 2 ]", "P(1) .a", "P(1)"]);
}

#[test]
fn an_error_breaks_only_its_own_line() {
    let (items, codes) = items("function f() {\n a = 1.5 +\n b = 1.5\n}\nfunction g(a) { a = 1 }");
    assert_eq!(items.iter().map(|item| item.broken).collect::<Vec<_>>(), [false, true]);
    let ItemKind::Function(function) = &items[0].kind else { panic!("{items:?}") };
    assert!(function.body.iter().all(|line| matches!(line.kind, StatementKind::Update(_))));
    assert_eq!(function.body.iter().map(|line| line.broken).collect::<Vec<_>>(), [true, false]);
    assert_eq!(codes, [Code::NonIntegerConstant]);
}

#[test]
fn a_number_must_fit() {
    assert_eq!(items("const A = 9223372036854775807 const B = 9223372036854775808").1, [Code::Limit]);
}

#[test]
fn a_missing_part_always_has_an_error() {
    for seed in 0..2000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let start = random.usize(..MODEL.len());
        let text = [&MODEL[..start], &MODEL[MODEL.len().min(start + random.usize(1..8))..]].concat();
        let (parse, mut diagnostics) = (parse(&text), Vec::new());
        let globals = super::globals(&parse, &mut diagnostics);
        let automaton = first_automaton(&parse)
            .and_then(|it| super::automaton(&it, &Fragment::new(&parse, it.syntax()), &mut diagnostics));
        if parse.errors().is_empty() && diagnostics.is_empty() {
            assert!(!format!("{globals:?}{automaton:?}").contains("Missing"), "{text}");
        }
    }
}
