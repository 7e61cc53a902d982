use expect_test::expect;

use super::{WORKSHOP, move_to};
use crate::TextSize;
use crate::fixture::{Fixture, main_path};

/// The pages at each cursor, without fences and blank lines.
fn pages(text: &str, cursors: &[&str]) -> String {
    let mut fixture = Fixture::new(text);
    let page = |cursor: &&str| {
        move_to(&mut fixture, cursor);
        let hover = fixture.hover();
        let lines = hover.lines().filter(|line| !line.is_empty() && !line.starts_with("```"));
        lines.map(|line| format!("{line}\n")).collect::<String>()
    };
    cursors.iter().map(page).collect::<Vec<_>>().join("\n")
}

#[test]
fn every_kind_of_name_has_a_page() {
    expect![[r#"
        type Id = 0..2
        Tells the workers apart.

        type Queue = record { items: [3] of Id, length: 0..3 }

        const BUSY = [4, 6, 5]
        - **Type**: `[3] of int`.

        items: [3] of Id
        - **Field**: of `Queue`.

        length: 0..3
        - **Field**: of `Queue`.

        var queue: Queue
        - **Type**: `record { items: [3] of Id, length: 0..3 }`.
        - **Starts at**: `[[0, 0, 0], 0]`.
        - **Set by**: `push()` and `pop()`.

        channel ask[Id]
        Asks for the lathe.
        - **Kind**: a sender and one receiver move together.
        - **Sent by**: every `Worker`.
        - **Received by**: `Lathe`.

        urgent channel grant[Id]
        - **Kind**: a sender and one receiver move together; no time passes while it can fire.
        - **Sent by**: `Lathe`.
        - **Received by**: every `Worker`.

        function push(id: Id)
        Joins the queue.
        - **Changes the state**: so a guard, an invariant or an assertion cannot call it.
        - **Called by**: `Lathe.Free -> Free on ask[w]?` and `Lathe.Taken -> Taken on ask[w]?`.

        id: Id
        - **Parameter**: of `push`.
        - **Range**: `0..2`.

        i in 1..queue.length
        - **Bound name**: it takes each of these values.
        - **Range**: `1..3`.

        w: Id
        - **Bound name**: it takes each of these values.
        - **Range**: `0..2`.

        process Worker(id: Id)
        - **3 processes**: `Worker(0)`, `Worker(1)` and `Worker(2)`.
        - **Size of each**: 3 locations, 3 edges.
        - **Takes part in**: `ask[0]`, `ask[1]`, `ask[2]`, `done[0]`, `done[1]`, `done[2]`, `grant[0]`, `grant[1]` and 1 more.

        id: Id
        - **Parameter**: of `Worker`.
        - **Values**: 0 in `Worker(0)`, 1 in `Worker(1)` and 2 in `Worker(2)`.

        process Lathe
        - **Size**: 2 locations, 12 edges.
        - **Takes part in**: `ask[0]`, `ask[1]`, `ask[2]`, `done[0]`, `done[1]`, `done[2]`, `grant[0]`, `grant[1]` and 1 more.

        clock x
        - **Ceilings**: 4 for `Worker(0).x`, 6 for `Worker(1).x` and 5 for `Worker(2).x`, the largest constants that they are compared with.
        - **Reset by**: `Worker.Waiting -> Working on grant[id]?`.

        i: Id
        - **Bound name**: it takes each of these values.

        accepting location Worker.Working invariant x <= BUSY[id]
        - **Reachable**: in every `Worker`; the shortest way here for `Worker(0)` is `[ask_0@0, grant_0@0]`.
        - **Acceptance**: still possible from here.
        - **Earliest arrival in `Worker(0)`**: at time 0.
        - **Clocks in `Worker(0)`**: `0 <= Worker(0).x <= 4`.

        Waiting -> Working on grant[id]? reset x
        - **Can fire**: in every `Worker`, for example in `[ask_0@0, grant_0@0]`.

        Free -> Free for w: Id on ask[w]? do push(w)
        - **Can fire**: for example in `[ask_0@0]`.

        Free -> Taken on grant[queue.items[0]]! when queue.length > 0
        - **Can fire**: for example in `[ask_0@0, grant_0@0]`.
    "#]].assert_eq(&pages(
        WORKSHOP,
        &[
            "type $0Id", "type $0Queue", "const $0BUSY", "queue.$0items[queue", "$0length: 0", "var $0queue",
            "$0ask[Id]", "$0grant[id]?", "$0push(w)", "push($0id", "for $0i in", "for $0w", "$0Worker(id",
            "Worker($0id", "$0Lathe", "clock $0x", "exists ($0i", "location $0Working", "Waiting -$0> Working",
            "Free -$0> Free", "Free -$0> Taken",
        ],
    ));
}

const RING: &str = "accepting automaton Ring {
  clock shared[2]
  var total: 0..9
  var flags[2]: bool = [true, false]
  open broadcast channel tick
  channel lost[2]
  function half(n: 0..9): int { var result: 0..9 = n / 2; return n / 2 }
  function clear(ref n: 0..9) { n = 0 }
  process Node(id: 0..1, ref flag: bool, c: clock) {
    const DUE = 2 * id + 1
    const SAME = 4
    type Small = 0..id + 1
    var count: Small = id
    initial location Idle invariant c <= DUE
    location Leading
    Idle -> Idle on tick! when c == DUE reset c do flag = !flag
    Idle -> Leading on lead when id == 0 && half(total) == 0 do clear(total)
    Idle -> Idle for k: 0..2 on pick when count == k
    Idle -> Idle on lost[id]!
  }
  process First = Node(0, flags[0], shared[0])
  process Second = Node(1, flags[1], shared[1])
}";

#[test]
fn a_template_sums_up_its_instances() {
    expect![[r#"
        process Node(id: 0..1, ref flag: bool, c: clock)
        - **2 processes**: `First` and `Second`.
        - **Size of each**: 2 locations, 6 edges.

        process First = Node(0, flags[0], shared[0])
        - **Size**: 2 locations, 6 edges.

        id: 0..1
        - **Parameter**: of `Node`.
        - **Values**: 0 in `First` and 1 in `Second`.

        ref flag: bool
        - **Parameter**: of `Node`.
        - **Refers to**: `flags`.

        c: clock
        - **Parameter**: of `Node`.
        - **Refers to**: `shared[0]` and `shared[1]`.

        const DUE = 2 * id + 1
        - **Values**: 1 in `First` and 3 in `Second`.

        const SAME = 4

        type Small = 0..id + 1
        - **Range**: `0..1` in `First`.

        var count: Small = id
        - **Range**: `0..1`.
        - **Starts at**: `0`.
        - **Differs by instance**: the above is for `First`.
        - **Never set**: it could be a constant.

        var flags[2]: bool = [true, false]
        - **Type**: `[2] of bool`.
        - **Starts at**: `[true, false]`.
        - **Set by**: `Node.Idle -> Idle on tick!`.

        var total: 0..9
        - **Starts at**: `0`.
        - **Set by**: `Node.Idle -> Leading on lead`.

        clock shared[2]
        - **Ceilings**: 1 for `shared[0]` and 3 for `shared[1]`, the largest constants that they are compared with.
        - **Reset by**: `Node.Idle -> Idle on tick!`.

        open broadcast channel tick
        - **Kind**: a sender never waits, and every process that can receive moves with it; an edge that no other process answers fires alone.
        - **Sent by**: every `Node`.
        - **Received by**: no process.

        channel lost[2]
        - **Kind**: a sender and one receiver move together.
        - **Sent by**: every `Node`.
        - **Received by**: no process.
        - **Unanswered**: an edge on `lost[0]` and `lost[1]` has no partner in another process, and never fires.

        function half(n: 0..9): int
        - **Changes nothing**: its result depends on its arguments alone.
        - **Result**: within 0..4.
        - **Called by**: `Node.Idle -> Leading on lead`.

        function clear(ref n: 0..9)
        - **Changes**: only what is passed as `n`.
        - **Called by**: `Node.Idle -> Leading on lead`.

        var result: 0..9 = n / 2
        - **Local variable**: of `half`, and no part of the state.

        initial accepting location Node.Idle invariant c <= DUE
        - **Reachable**: in every `Node`; at the start, by the empty word `[]`.
        - **Acceptance**: still possible from here.
        - **Regions**: 11 to 32 reachable in each; these are of `First`.
          - `shared[0] <= 1 && shared[0] - shared[1] == 0` (3 regions)
          - `shared[0] <= 1 && shared[1] - shared[0] == 1` (3 regions)
          - `shared[0] <= 1 && shared[1] - shared[0] == 2` (3 regions)
          - `shared[0] == 0 && shared[1] == 3`
          - and 1 more range

        accepting location Node.Leading
        - **Reachable**: in `First`; the shortest way here is `[lead@0]`.
        - **Acceptance**: still possible from here.
        - **Unreachable**: no run gets here in `Second`.
        - **Regions**: 32 reachable.
          - `shared[0] <= 3 && shared[0] - shared[1] == 0` (7 regions)
          - `shared[0] <= 2 && shared[1] - shared[0] == 1` (5 regions)
          - `shared[0] == 3 && shared[1] == 0`
          - `shared[0] > 3 && shared[1] <= 3` (7 regions)
          - and 4 more ranges

        Idle -> Leading on lead when id == 0 && half(total) == 0 do clear(total)
        - **Can fire**: in `First`, only when `shared[0] <= 1 && shared[1] <= 3`, for example in `[lead@0]`.
        - **Never fires**: in `Second`, its guard is always false.

        Idle -> Idle for k: 0..2 on pick when count == k
        - **Can fire**: in every `Node`, for example in `[pick@0]`.
        - **Never fires**: with `k = 2`.

        Idle -> Idle on lost[id]!
        - **Never fires**: in every `Node`, no other process answers on its channel.
    "#]].assert_eq(&pages(
        RING,
        &[
            "$0Node(id", "$0First", "Node($0id", "ref $0flag", "$0c: clock", "$0DUE", "$0SAME", "type $0Small",
            "$0count", "$0flags", "$0total", "$0shared", "$0tick", "$0lost", "$0half", "$0clear", "$0result",
            "location $0Idle", "$0Leading", "Idle -$0> Leading", "Idle -$0> Idle for", "Idle -$0> Idle on lost",
        ],
    ));
}

#[test]
fn every_place_of_a_broken_text_can_be_hovered() {
    let mut pages = 0;
    for cut in (0..RING.len()).step_by(97) {
        let text = format!("{}{}", &RING[..cut], &RING[RING.len().min(cut + 9)..]);
        let analysis = Fixture::new(&text).analysis();
        let hovers =
            (0..text.len() as u32).step_by(5).map(|at| analysis.hover(main_path(), TextSize::new(at)));
        pages += hovers.filter_map(Result::unwrap).count();
    }
    assert!(pages > 300, "only {pages} places had a page");
}
