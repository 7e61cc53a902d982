//! Models that only a reduction brings within the budget.

use serde_json::Value;

use crate::models;
use crate::support::Folder;

/// Fischer's protocol with an order on the identities, which leaves it no symmetry.
pub(crate) fn ordered_fischer(processes: usize) -> String {
    models::fischer(processes, 1).replace("owner == 0", "owner < 1")
}

fn discrete_states(model: &str, flags: &str) -> Value {
    let report = Folder::with_model(model).irta(&format!("stats m.irta --json{flags}")).exits(0).json();
    report["automata"][0]["discrete_states"].clone()
}

#[test]
fn thirty_instances_of_a_template_take_few_states() {
    let model = models::fischer_template(30, 10) + "assert Fischer avoids deadlock\n";
    Folder::with_model(model).irta("verify m.irta --max-states 200000").exits(0).prints("2 held");
}

#[test]
fn a_trace_names_the_processes_that_were_asked_for() {
    let model = models::fischer_template(12, 9) + "assert Fischer reaches P(7).Critical && P(11).Critical\n";
    let output = Folder::with_model(model).irta("verify m.irta --trace --max-states 20000").exits(1);
    output.prints("P_7.Critical").prints("P_11.Critical");
}

/// `owner < 1` means the same as `owner == 0`, but orders the identities.
#[test]
fn the_count_of_states_is_that_without_symmetry() {
    let model = models::fischer_template(7, 10);
    let ordered = model.replace("owner == 0", "owner < 1");
    Folder::with_model(&ordered).irta("stats m.irta --max-states 1500").exits(3);
    assert_eq!(discrete_states(&model, " --max-states 1500"), discrete_states(&ordered, ""));
}

#[test]
fn a_count_can_exceed_64_bits() {
    let model = "timed automaton Lamps {
  process Lamp(id: 1..70) { initial location Off; accepting location On; Off -> On on press }
}";
    assert_eq!(discrete_states(model, ""), (1u128 << 70).to_string());
}

#[test]
fn identities_may_pass_through_a_queue_and_select_channels() {
    let model = "const N = 6
type Id = 1..N
timed automaton Desk {
  channel ask[Id], serve[Id]
  int queue[N] in 0..N
  int length in 0..N
  function join(id: Id) { queue[length] = id; length += 1 }
  function advance() {
    for i in 1..N - 1 { queue[i - 1] = queue[i] }
    queue[N - 1] = 0
    length -= 1
  }
  process Client(id: Id) {
    initial accepting location Away
    location Waiting
    Away -> Waiting on ask[id]!
    Waiting -> Away on serve[id]?
  }
  process Clerk {
    initial accepting location Open
    Open -> Open for id: Id on ask[id]? do join(id)
    Open -> Open on serve[queue[0]]! when length > 0 do advance()
  }
}";
    // The sequences of up to six different clients.
    assert_eq!(discrete_states(model, " --max-states 1500"), "1957");
}

#[test]
fn independent_processes_take_one_zone_for_each_state() {
    let model = "timed automaton Shop {
  process Machine(id: 1..7) {
    clock x
    initial accepting location Idle
    location Ready
    location Busy invariant x <= 2 + id
    Idle -> Ready on tau reset x
    Ready -> Idle on tau when x >= 1
    Ready -> Busy on tau when x < 1 reset x
    Busy -> Idle on tau when x >= 1
  }
}";
    assert_eq!(discrete_states(model, " --max-states 2500"), 3u32.pow(7).to_string());
}

#[test]
fn flags_are_counted_as_sets() {
    let model = "timed automaton Panel {
  clock x
  int lamps[24] in 0..1
  initial accepting location On invariant x <= 2
  location Full
  On -> On for i: 0..23 on press when x >= 1 reset x do lamps[i] = 1
  On -> Full on finish when forall (i: 0..23) i >= 12 || lamps[i] == 1
}";
    let report = Folder::with_model(model).irta("stats m.irta --json").exits(0).json();
    let panel = &report["automata"][0];
    assert_eq!(panel["discrete_states"], ((1 << 24) + (1 << 12)).to_string());
    let word = panel["locations"][1]["witness"].as_str().unwrap();
    assert!(word.matches("press@").count() >= 12 && word.contains("finish@"), "{word}");
}

#[test]
fn a_reduced_search_stays_reduced_when_it_changes_its_order() {
    let model = "timed automaton M {
  process P(id: 1..10) {
    initial accepting location A
    location B, C, D
    A -> B on a
    B -> C on a
    C -> D on a
  }
  process W {
    clock x
    int n in 0..40
    initial accepting location A
    location Detour, Z
    A -> A on direct when n < 40 && x >= 5 do n += 1
    A -> Detour on go when n < 40
    Detour -> A on back do n += 1
    A -> Z on fin when n == 40
    Z -> Z on late when x < 5
  }
}
";
    for threads in [" --threads 1", " --threads 3"] {
        assert_eq!(discrete_states(model, threads), (4u64.pow(10) * 82).to_string());
    }
}

/// `m[k].a` spans the cells `b` of all but the last `P`, which is thus in a group of its own.
#[test]
fn local_time_is_not_mixed_with_a_symmetry_that_splits_its_groups() {
    let model = "type Id = 1..3
timed automaton M {
  var m[Id]: record { a: 0..1, b: 0..1 }
  int k in 0..3
  process Q {
    initial accepting location A
    A -> A for j: Id on pick when k == 0 do k = j
    A -> A on look when k != 0 && m[k].a == 1
  }
  process P(id: Id) {
    clock x
    initial accepting location L0 invariant x <= 4
    location L1, L2 invariant x <= 4
    location L3
    L0 -> L1 on a reset x do m[id].b = 1
    L1 -> L2 on b when x == 3
    L2 -> L3 on c when x <= 0 reset x
  }
  process R(i: 1..4) {
    clock y
    initial accepting location A
    location B invariant y <= 100 + i
    A -> B on r reset y
  }
}
assert M avoids exists (i: Id) P(i).L3
";
    assert_eq!(discrete_states(model, ""), "1728");
    Folder::with_model(model).irta("verify m.irta").exits(0);
}
