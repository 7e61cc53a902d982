use irta_formats::Imported;

use crate::support::{assert_all_hold, assert_has, imported, reachable, survey, uppaal};

pub(crate) const LIFTS: &str = "
    declare const int N = 2, TRIP = 3 * N; typedef int[1,N] id_t; chan call[id_t]; bool busy[id_t];
    template Lift | const id_t id
    declare clock x; const int REST = 1; const int WAIT = REST + id;
    location idle
    location moving | x <= TRIP
    edge idle moving | | x >= REST | call[id]? | x = 0, busy[id] = true
    edge moving idle | | x >= WAIT | | busy[id] := false
    template Panel | int[0,3] &count
    location ready
    edge ready ready | i : id_t | not busy[i] and count < 3 | call[i]! | count++
    system int[0,3] calls; Hall = Panel(calls); system Lift, Hall;
    query E<> forall (i : id_t) Lift(i).moving
    query A[] forall (i : id_t) Lift(i).moving imply Lift(i).x <= TRIP
    query A[] not deadlock
    query Lift(1).moving --> Lift(1).idle
";

fn model(outline: &str) -> Imported {
    imported(&uppaal(outline))
}

/// Imports a model, and checks that its queries all become assertions that hold.
#[track_caller]
fn satisfied(outline: &str) -> Imported {
    let model = model(outline);
    assert_all_hold(&model, outline.matches("query ").count());
    model
}

#[test]
fn templates_stay_and_queries_become_assertions() {
    let expected = "\
const N = 2
const TRIP = 3 * N
type id_t = 1..N

accepting timed automaton M {
  channel call[id_t]
  var busy[id_t]: bool
  var calls: 0..3

  process Lift(id: id_t) {
    clock x
    const REST = 1
    const WAIT = REST + id
    initial location idle
    location moving invariant x <= TRIP

    idle -> moving on call[id]? when x >= REST reset x do busy[id] = true
    moving -> idle on tau when x >= WAIT do busy[id] = false
  }

  process Panel(ref count: 0..3) {
    initial location ready

    ready -> ready for i: id_t on call[i]! when !busy[i] && count < 3 do count += 1
  }

  process Hall = Panel(calls)
}

// E<> forall (i : id_t) Lift(i).moving
assert M reaches forall (i: id_t) Lift(i).moving

// A[] forall (i : id_t) Lift(i).moving imply Lift(i).x <= TRIP
assert M avoids exists (i: id_t) Lift(i).moving && Lift(i).x > TRIP

// A[] not deadlock
assert M avoids deadlock

// Lift(1).moving --> Lift(1).idle
assert M after Lift(1).moving eventually Lift(1).idle
";
    let model = model(LIFTS);
    assert_has(&model.to_string(), &[expected]);
    assert_eq!((model.queries.len(), model.warnings.len()), (2, 2));
    assert_has(&model.warnings.concat(), &["cannot hold `deadlock`", "cannot hold a claim about whole runs"]);
    assert_eq!(model.automaton.processes[1].name.as_deref(), Some("Lift_2"));
    assert_eq!(model.automaton.actions, ["call_1", "call_2"]);
}

#[test]
fn a_result_that_its_caller_has_changed_prints_as_it_is_now() {
    let mut model = model(LIFTS);
    model.automaton.name = "Other".into();
    assert_has(
        &model.to_string(),
        &["const TRIP = 6", "process Lift_2 {", "assert Other reaches Lift_1.moving"],
    );
}

#[test]
fn an_edge_without_a_partner_never_fires() {
    let model = satisfied(
        "declare chan lonely, own; broadcast chan shout, unheard;
         template P
         location a
         location stuck
         location shouted
         edge a stuck | | | lonely!
         edge a stuck | | | own!
         edge a stuck | | | own?
         edge a stuck | | | unheard?
         edge a stuck | | | shout?
         edge a shouted | | | shout!
         system system P;
         query A[] !P.stuck
         query E<> P.shouted",
    );
    assert_eq!(model.warnings.len(), 5);
    assert_has(&model.warnings[0], &["no other process receives on `lonely`"]);
}

#[test]
fn a_process_can_use_a_channel_in_both_directions() {
    satisfied(
        "declare chan c;
         template P | const int[0,1] id
         location a
         location sent
         location got
         edge a sent | | | c!
         edge a got | | | c?
         system system P;
         query E<> P(0).sent && P(1).got
         query E<> P(1).sent && P(0).got
         query A[] P(0).sent == P(1).got && P(1).sent == P(0).got",
    );
}

#[test]
fn a_broadcast_takes_every_ready_receiver_in_system_order() {
    satisfied(
        "declare broadcast chan go; int trail;
         template Sender
         location a
         location b
         edge a b | | | go! | trail = 9
         template Receiver | const int digit, const bool ready
         location a
         location b
         edge a b | | ready && trail == 0 | go? | trail = trail * 10 + digit
         system R1 = Receiver(1, true); R2 = Receiver(2, false); R3 = Receiver(3, true); system R3, Sender, R2, R1;
         query E<> Sender.b
         query A[] Sender.b imply trail == 931 && R2.a",
    );
}

#[test]
fn urgent_channels_and_committed_locations_stop_time() {
    satisfied(
        "declare urgent chan hurry; urgent broadcast chan alone; clock t;
         template P
         location a | | committed
         location b
         location c
         location d | | urgent
         location e
         edge a b
         edge b c | | | hurry!
         edge c d | | | alone!
         edge d e
         template Q
         location a
         location early
         edge a a | | | hurry?
         edge a early | | t > 0
         system system P, Q;
         query A[] t > 0 imply P.e
         query E<> Q.early",
    );
}

#[test]
fn variables_can_select_channels_and_clocks() {
    let model = satisfied(
        "declare chan c[2][2]; clock x[2]; int[0,4] i; int[0,3] heard;
         template Sender
         location a | i < 4 imply x[i % 2] <= 2
         edge a a | | i < 4 && x[i % 2] == 2 | c[i % 4 / 2][i % 2]! | i++, x[i % 2] = 0
         template Receiver
         location a
         edge a a | j : int[0,1], k : int[0,1] | | c[j][k]? | heard = 2 * j + k
         system system Sender, Receiver;
         query A[] i > 0 imply heard == i - 1
         query E<> i == 4 && x[0] == 0 && x[1] == 2",
    );
    assert_eq!((model.warnings.len(), reachable(&model.automaton).0), (0, 5));
}

#[test]
fn an_index_never_slips_into_the_next_row() {
    let faults = |column: i32| {
        let model = model(&format!(
            "declare int grid[2][int[1,2]] = {{{{1, 2}}, {{3, 4}}}}; int j = {column}, got;
             template P
             location a
             edge a a | | | | got = grid[0][j]
             system system P;"
        ));
        survey(&model.automaton).faults().count()
    };
    assert_eq!([0, 1, 2, 3].map(faults), [1, 0, 0, 1]);
}

#[test]
fn references_and_partial_instantiation_reach_the_right_cell() {
    let model = satisfied(
        "declare int[0,9] cells[2][2], n = 3; const int STEP[3] = {4, 5, 6}; int[0,2] k = 2;
         template T | int[0,9] &row[2], int[0,9] &other, int start, const int[0,1] column
         declare int n = 7;
         location a
         location b
         edge a b | | other == 3 && n == 7 | | start += STEP[k] - STEP[0], row[column] = start
         system Half(const int[0,1] i) = T(cells[i], n, i + 1, 1 - i); system Half;
         query E<> cells[0][1] == 3 && cells[1][0] == 4 && Half(1).start == 4 && Half(0).n == 7
         query A[] cells[0][0] + cells[1][1] == 0",
    );
    assert_has(
        &model.to_string(),
        &["var start: int = initial_start", "const STEP[3] = [4, 5, 6]", "process Half(i: 0..1) = T("],
    );
}

#[test]
fn names_that_meet_after_instantiation_stay_apart() {
    let model = satisfied(
        "declare clock x[1], x_0; chan c[1], c_0; int tau;
         template P | const int[1,1] id
         declare int a = 5;
         location b
         location done
         edge b done | | a == 5 | c[0]! | tau = 1
         template P_1
         location b
         location done
         edge b done | | | c_0?
         system system P, P_1;
         query A[] P(1).b && P_1.b && tau == 0",
    );
    assert_has(&model.to_string(), &["process P_1_process", "do `tau` = 1"]);
    assert_eq!(Vec::from_iter(model.automaton.clocks.iter().map(|clock| &clock.name)), ["x_0_2", "x_0"]);
}

#[test]
fn the_syntax_of_uppaal_3_is_read() {
    let model = satisfied(
        "declare const N 4, LIMITS[2] {1, 2}; const M N + 1; int total := 0; clock y; chan go;
         template P | const step, bound; int sink; clock z; chan out
         location a | z <= bound, z <= M
         location b
         edge a b | | z >= LIMITS[1], sink == 0 | out! | sink := step, z := 0
         template Q
         location a
         edge a a | | | go?
         system P1 := P(N, 3, total, y, go); system P1, Q;
         query E<> P1.b and total == 4",
    );
    assert_has(
        &model.to_string(),
        &["const M = N + 1", "ref sink: int, z: clock, out: channel", "P(N, 3, total, y, go)"],
    );
}

#[test]
fn a_rate_of_zero_makes_a_stopwatch() {
    let model = satisfied(
        "declare clock t, used[1];
         template P
         location work | t <= 1 && used[0]' == 1
         location rest | t <= 2 && forall (i : int[0,0]) used[i]' == 0
         location done
         edge work rest | | t == 1
         edge rest done | | t == 2
         system system P;
         query E<> P.done && t == 2 && used[0] == 1
         query A[] P.rest imply used[0] == 1",
    );
    assert_has(
        &model.to_string(),
        &["accepting automaton M", "stopwatch used[1]", "rest invariant t <= 2 stop used[i] for i: 0..0"],
    );
}

#[test]
fn what_does_not_change_the_behaviour_is_left_out_with_a_warning() {
    let outline = "declare int[1,3] n;
         template P | const int[0,1] id
         location a
         edge a a | | not n == 1 | | n == 2
         template Unused
         location a
         system system P; progress { n; }";
    let label = "<label kind='exponentialrate'>2</label></location>";
    let model = imported(&uppaal(outline).replacen("</location>", label, 1));
    let expected =
        ["starts at 1", "`exponentialrate`", "UPPAAL 5", "assigns nothing", "`Unused`", "`progress`"];
    assert_eq!(model.warnings.len(), expected.len(), "{model}");
    model.warnings.iter().zip(expected).for_each(|(warning, words)| assert_has(warning, &[words]));
    assert_has(&model.to_string(), &expected);
}

#[test]
fn unnamed_locations_and_comments_are_kept() {
    let model = imported(
        "<?xml version='1.0' encoding='utf-8'?>
         <!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' 'absent.dtd'>
         <nta><template><name>P</name>
         <location id='id0'><label kind='comments'>first&#10;} second</label></location>
         <location id='id1'><name>id0</name></location><init ref='id0'/>
         </template><system><![CDATA[system]]> <!-- the only one --> P;</system></nta>",
    );
    assert_has(&model.to_string(), &["    // first\n    // } second\n    initial location id0_2\n"]);
}
