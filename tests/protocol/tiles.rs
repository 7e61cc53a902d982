//! `irta/diagram` with `tiles`, as docs/diagrams.md describes it.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::lsp::{Client, capable};

const NETWORK: &str = "accepting timed automaton N {
  channel ask[0..2]
  process Worker(id: 0..2) {
    initial location Away
    location Waiting, Chief
    Away -> Waiting on ask[id]!
    Away -> Chief on tau when id == 1
  }
  process Desk {
    initial location Free
    Free -> Free for w: 0..2 on ask[w]?
  }
}";

fn tiled(client: &mut Client, text: &str) -> Value {
    let uri = client.open("tiled.irta", text);
    client.request("irta/diagram", with(document(&uri), "tiles", json!(true)))
}

#[test]
fn a_template_is_one_tile_whose_instances_keep_their_elements() {
    let drawn = tiled(&mut client(), NETWORK);
    let [workers, desk] = list(&drawn["tiles"]) else { panic!("{drawn}") };
    assert_eq!((&workers["title"], &desk["title"]), (&json!("Worker"), &json!("Desk")));
    assert_eq!(fields(list(&workers["processes"]), "name"), ["Worker(0)", "Worker(1)", "Worker(2)"]);
    assert_eq!(workers["processes"][1]["elements"], json!(["p1l0", "p1l1", "p1l2", "p1e0", "p1e1"]));
    assert_eq!(drawn["legend"], json!(["channel ask[0..2]"]));
    assert!(string(&drawn["dot"]).contains("cluster_3"));

    let classes = |id: &str| &list(&drawn["elements"]).iter().find(|it| it["id"] == id).unwrap()["classes"];
    let is_faded = |id| list(classes(id)).contains(&json!("unreachable"));
    assert_eq!(["p0l2", "p1l2", "p2l2"].map(is_faded), [true, false, true]);
    for direction in ["across", "down"] {
        let dot = string(&workers[direction]);
        assert!(dot.contains("ask[id]!") && !dot.contains("unreachable"), "{dot}");
        assert!(string(&desk[direction]).contains("ask[w]?"));
    }
}

#[test]
fn instances_that_look_different_get_a_tile_each() {
    let text =
        "automaton A { process T(id: 0..2) { initial location S S -> S for i: 0..1 on a when i == id } }";
    let drawn = tiled(&mut client(), text);
    let names: Vec<_> =
        list(&drawn["tiles"]).iter().map(|it| fields(list(&it["processes"]), "name")).collect();
    assert_eq!(names, [vec!["T(0)", "T(1)"], vec!["T(2)"]]);
}

#[test]
fn the_size_setting_limits_a_process_of_a_tiled_network() {
    let limited = |nodes: usize| Client::start(capable(), json!({ "diagram": { "maxNodes": nodes } }));
    let mut client = limited(3);
    let drawn = tiled(&mut client, NETWORK);
    assert_eq!(
        (&drawn["dot"], &drawn["reason"], list(&drawn["tiles"]).len()),
        (&Value::Null, &Value::Null, 2)
    );

    let uri = client.open("whole.irta", NETWORK);
    let whole = client.request("irta/diagram", document(&uri));
    assert!(whole["dot"].is_null() && string(&whole["reason"]).contains("10 nodes"), "{whole}");
    let run = client.request("irta/simulate", document(&uri));
    assert_eq!(fields(list(&run["state"]["locations"]), "element"), ["p0l0", "p1l0", "p2l0", "p3l0"]);

    let refused = tiled(&mut limited(2), NETWORK);
    assert!(string(&refused["reason"]).contains("process `Worker(0)` is too large"), "{refused}");
    let crowd = tiled(&mut limited(1), "automaton A { process T(id: 0..50) { initial location S } }");
    assert!(string(&crowd["reason"]).contains("51 nodes"), "{crowd}");
}
