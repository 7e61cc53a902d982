use serde_json::json;

use crate::models;
use crate::support::Folder;

#[test]
fn json_has_counts_as_strings() {
    let report = Folder::new().irta("stats examples/fig-2-1.irta --json").exits(0).json();
    let expected = json!({"automata": [{
        "name": "A",
        "integer_reset": true,
        "deterministic": false,
        "max_constant": 1,
        "regions": "12",
        "reachable_regions": report["automata"][0]["reachable_regions"].as_str().unwrap(),
        "discrete_states": "2",
        "locations": [
            {"name": "S", "reachable": true, "regions": "7", "witness": "[]"},
            {"name": "T", "reachable": true, "regions": "4", "witness": "[a@1]"},
        ],
    }]});
    assert_eq!(report, expected);
}

#[test]
fn what_does_not_apply_to_a_timed_network_is_null() {
    let report = Folder::with_model(models::fischer(2, 1)).irta("stats m.irta --json").exits(0).json();
    let fischer = &report["automata"][0];
    assert_eq!(json!([fischer["regions"], fischer["deterministic"]]), json!([null, null]));
    let critical = &fischer["locations"][3];
    assert_eq!(
        json!([critical["name"], critical["reachable"], critical["regions"]]),
        json!(["P1.Critical", true, null])
    );
}

#[test]
fn every_automaton_is_described_unless_one_is_chosen() {
    let folder = Folder::new();
    let names = |arguments: &str| -> Vec<String> {
        let stdout = folder.irta(arguments).exits(0).stdout;
        stdout.lines().filter_map(|line| line.strip_prefix("automaton ")).map(str::to_owned).collect()
    };
    assert_eq!(names("stats examples/tdma.irta"), ["Schedule", "Collision", "CollisionFree"]);
    assert_eq!(names("stats examples/tdma.irta --automaton Collision"), ["Collision"]);
}

#[test]
fn a_cut_off_search_calls_nothing_unreachable() {
    let report =
        Folder::with_model(models::ring(2000)).irta("stats m.irta --json --max-states 20").exits(3).json();
    let ring = &report["automata"][0];
    assert_eq!(ring["discrete_states"], json!(null));
    let locations = ring["locations"].as_array().unwrap();
    assert_eq!(locations.len(), 1000);
    assert!(locations.iter().all(|location| location["reachable"] != false));
}
