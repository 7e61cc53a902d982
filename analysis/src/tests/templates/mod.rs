//! What the features show for templates, functions and channels.

mod findings;
mod fixes;
mod hover;
mod pictures;
mod random_fixes;

use crate::fixture::Fixture;
use crate::{Diagnostic, TextSize};

const WORKSHOP: &str = "const N = 3
// Tells the workers apart.
type Id = 0..N - 1
type Queue = record { items[N]: Id, length: 0..N }
const BUSY[Id] = [4, 6, 5]

accepting timed automaton Workshop {
  // Asks for the lathe.
  channel ask[Id], done[Id]
  urgent channel grant[Id]
  var queue: Queue

  // Joins the queue.
  function push(id: Id) { queue.items[queue.length] = id; queue.length += 1 }
  function pop() {
    queue.length -= 1
    for i in 1..queue.length { queue.items[i - 1] = queue.items[i] }
    queue.items[queue.length] = 0
  }

  process Worker(id: Id) {
    clock x
    initial location Away
    location Waiting
    location Working invariant x <= BUSY[id]
    Away -> Waiting on ask[id]!
    Waiting -> Working on grant[id]? reset x
    Working -> Away on done[id]! when x >= 1
  }

  process Lathe {
    initial location Free
    location Taken
    Free -> Free for w: Id on ask[w]? do push(w)
    Taken -> Taken for w: Id on ask[w]? do push(w)
    Free -> Taken on grant[queue.items[0]]! when queue.length > 0
    Taken -> Free on done[queue.items[0]]? do pop()
  }
}

assert Workshop avoids exists (i: Id, j: Id) i != j && Worker(i).Working && Worker(j).Working
";

/// A line for each diagnostic and each related place. A faded one has `~` after its code.
fn findings(text: &str) -> String {
    let show = |found: &Diagnostic| {
        let related = found.related.iter().map(|it| format!("  «{}» {}\n", &text[it.range], it.message));
        let (code, faded) = (found.code.name(), if found.is_faded() { "~" } else { "" });
        format!("{code}{faded} «{}» {}\n{}", &text[found.range], found.message, related.collect::<String>())
    };
    Fixture::new(text).diagnostics().iter().map(show).collect()
}

/// The fixture with its cursor at the `$0` of a part of its text.
fn move_to(fixture: &mut Fixture, marked: &str) {
    let start = fixture.text.find(&marked.replace("$0", "")).unwrap_or_else(|| panic!("no {marked}"));
    fixture.cursor = TextSize::new((start + marked.find("$0").unwrap_or(0)) as u32);
}
