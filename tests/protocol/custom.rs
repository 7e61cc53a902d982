//! The diagram, the simulator and import, as docs/protocol.md describes them.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::lsp::{Client, capable};

fn with_class<'a>(diagram: &'a Value, class: &str) -> Vec<&'a Value> {
    list(&diagram["elements"])
        .iter()
        .filter(|element| list(&element["classes"]).contains(&json!(class)))
        .collect()
}

#[test]
fn a_diagrams_elements_lead_to_their_source() {
    let mut client = client();
    let text = format!("{}{OFFENDING}", CLEAN.replace("clock x", "clock x\n  location `<Lost \"😀\">`"));
    let uri = client.open("a.irta", &text);
    let first = client.request("irta/diagram", document(&uri));
    assert_eq!(
        (&first["version"], &first["automaton"], &first["reason"]),
        (&json!(1), &json!("Door"), &Value::Null)
    );
    assert_eq!(fields(list(&first["automata"]), "name"), ["Door", "A"]);
    assert_eq!(covered(&text, &first["automata"][1]["range"]), OFFENDING.trim());
    for element in list(&first["elements"]) {
        assert!(string(&first["dot"]).contains(string(&element["id"])), "{element}");
    }
    assert!(covered(&text, &with_class(&first, "unreachable")[0]["range"]).contains("`<Lost \"😀\">`"));

    let second = client.request("irta/diagram", at(&uri, &text, "T -> T"));
    let [offending] = with_class(&second, "offending")[..] else { panic!("{second}") };
    assert_eq!(covered(&text, &offending["range"]), "S -> T on a when 0 < x < 2 reset y");
}

#[test]
fn each_view_is_drawn_unless_it_is_too_large() {
    let mut client = Client::start(capable(), json!({ "diagram": { "maxNodes": 30 } }));
    let (small, large) = (client.open("small.irta", CLEAN), client.open("large.irta", LOOKBACK));
    for view in ["model", "oneClock", "deterministic", "regions"] {
        let drawn = client.request("irta/diagram", with(document(&small), "view", view));
        assert!(
            string(&drawn["dot"]).starts_with("digraph") && with_class(&drawn, "location").len() >= 2,
            "{drawn}"
        );
        let refused = client.request("irta/diagram", with(document(&large), "view", view));
        assert_eq!(
            (refused["dot"].is_null(), refused["reason"].is_string()),
            (view != "model", view != "model")
        );
    }
    assert_eq!(client.error("irta/diagram", with(document(&small), "view", "cubist"))["code"], -32602);
}

#[test]
fn a_missing_automaton_gets_a_reason() {
    let mut client = client();
    let (empty, door) = (client.open("empty.irta", ""), client.open("door.irta", CLEAN));
    for params in
        [document(&empty), document(&client.uri("closed.irta")), with(document(&door), "automaton", "Gate")]
    {
        for (method, result) in [("irta/diagram", "dot"), ("irta/simulate", "state")] {
            let response = client.request(method, params.clone());
            assert!(response[result].is_null() && response["reason"].is_string(), "{response}");
        }
    }
}

#[test]
fn the_simulator_waits_steps_and_goes_back() {
    let mut client = client();
    let uri = client.open("a.irta", CLEAN);
    let diagram = client.request("irta/diagram", document(&uri));
    let source = |id: &Value| {
        covered(CLEAN, &list(&diagram["elements"]).iter().find(|e| e["id"] == *id).unwrap()["range"])
    };
    let play = |client: &mut Client, moves: &[&Value]| {
        client.request("irta/simulate", with(document(&uri), "moves", json!(moves)))
    };

    let start = play(&mut client, &[]);
    assert_eq!(start["state"]["clocks"], json!([{ "name": "x", "value": "0", "running": true }]));
    assert!(source(&start["state"]["locations"][0]["element"]).contains("Shut"));
    assert_eq!(start["steps"], json!([]));
    let offered = play(&mut client, &[&start["delays"][0]["move"]]);
    assert_eq!(offered["timeline"][0]["kind"], "delay");

    let waited = client.request("irta/simulate", with(document(&uri), "delay", " 4/3"));
    let [step] = list(&waited["steps"]) else { panic!("{waited}") };
    assert_eq!(source(&step["elements"][0]), "Shut -> Open on push when x >= 1");
    let moves = [&waited["moves"][0], &step["move"]];
    let end = play(&mut client, &moves);
    assert_eq!((&end["word"], &end["state"]["accepting"]), (&json!("[push@4/3]"), &json!(true)));
    assert_eq!(fields(list(&end["timeline"]), "kind"), ["delay", "step"]);
    assert_eq!(play(&mut client, &moves[..1]), waited);

    client.edit(&uri, find(CLEAN, "x >= 1"), "x >= 5");
    let cut = play(&mut client, &moves);
    assert_eq!((&cut["moves"], cut["reason"].is_string()), (&waited["moves"], true));
    let wrong = client.request("irta/simulate", with(document(&uri), "delay", "soon"));
    assert_eq!((&wrong["state"]["time"], wrong["reason"].is_string()), (&json!("0"), true));
}

#[test]
fn a_witness_opens_from_its_diagnostic_and_from_its_lens() {
    let mut client = client();
    let text = format!("{OFFENDING}{CLEAN}assert Door is empty\n");
    let uri = client.open("a.irta", &text);
    let actions = client.actions(&uri, find(&text, "reset y"), &["quickfix"]);
    let lenses = client.request("textDocument/codeLens", document(&uri));
    for (offers, word) in [(&actions[..], "[a@0.5]"), (list(&lenses), "[push@1]")] {
        let offer = offers.iter().rfind(|offer| offer["command"]["command"] == "irta.simulate").unwrap();
        let replayed = client.request("irta/simulate", offer["command"]["arguments"][0].clone());
        assert_eq!(replayed["word"], word);
        let again = json!({ "textDocument": { "uri": uri }, "automaton": replayed["automaton"], "moves": replayed["moves"] });
        assert_eq!(client.request("irta/simulate", again)["state"], replayed["state"]);
    }
    let lens = list(&lenses).iter().find(|lens| lens["command"]["command"] == "irta.showDiagram").unwrap();
    assert_eq!(client.request("irta/diagram", lens["command"]["arguments"][0].clone())["automaton"], "A");
}

#[test]
fn commands_are_offered_only_to_a_client_that_has_them() {
    let mut client = plain_client();
    let uri = client.open("a.irta", OFFENDING);
    let actions = client.actions(&uri, find(OFFENDING, "reset y"), &[]);
    assert!(!actions.is_empty() && actions.iter().all(|action| action.get("command").is_none()));
    let lenses = client.request("textDocument/codeLens", document(&uri));
    assert!(!list(&lenses).is_empty() && list(&lenses).iter().all(|lens| lens["command"]["command"] == ""));
}

const TCHECKER: &str = "system:Lamp\nevent:press\nclock:1:x\nprocess:P\nlocation:P:off{initial:}\nlocation:P:lit{}\n\
                        edge:P:off:lit:press{provided:x>=2}\n";

const UPPAAL: &str = r#"<nta><declaration>clock x;</declaration><template><name>P</name>
<location id="a"><name>off</name></location><location id="b"><name>lit</name></location><init ref="a"/>
<transition><source ref="a"/><target ref="b"/><label kind="guard">x &gt;= 2</label></transition>
</template><system>system P;</system></nta>"#;

#[test]
fn import_takes_text_or_decodes_a_file() {
    let mut client = client();
    let utf16: Vec<u8> = format!("\u{feff}{UPPAAL}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let file = client.write("lamp.xml", utf16);
    for params in
        [json!({ "text": TCHECKER }), json!({ "text": UPPAAL, "format": "uppaal" }), json!({ "uri": file })]
    {
        let imported = client.request("irta/import", params);
        assert!(
            imported["error"].is_null() && string(&imported["text"]).contains("off -> lit"),
            "{imported}"
        );
        let uri = client.open("lamp.irta", string(&imported["text"]));
        assert_eq!(client.codes(&uri), [""; 0]);
    }
}

#[test]
fn import_takes_the_queries_of_the_same_name() {
    let mut client = client();
    client.write("lamp.q", "E<> true\nPr[<=9](<> true)\n");
    let imported = client.request("irta/import", json!({ "uri": client.write("lamp.xml", UPPAAL) }));
    assert!(string(&imported["text"]).contains("assert lamp reaches true"), "{imported}");
    assert!(string(&imported["warnings"][0]).starts_with("in the .q file, 2:1: "), "{imported}");
    let problem = &imported["problems"][0];
    assert_eq!([&problem["file"], &problem["severity"]], ["queries", "warning"]);
    assert_eq!(problem["position"], json!({ "line": 1, "character": 0 }));
    assert!(string(&problem["message"]).starts_with("this query stays as a comment"), "{imported}");

    client.write(
        "lamp.q",
        "E<> true
 /* open",
    );
    let problem = &client.request("irta/import", json!({ "uri": client.uri("lamp.xml") }))["problems"][0];
    assert_eq!([&problem["file"], &problem["severity"]], ["queries", "error"]);
    assert_eq!(problem["position"], json!({ "line": 1, "character": 1 }));
}

#[test]
fn import_reads_uppaal_text_and_names_each_obstacle() {
    let mut client = client();
    let text = "process Lamp() { state off, lit; init off; trans off -> lit {}; }\nsystem Lamp;\n";
    client.write("lamp.q", "E<> Lamp.lit\n");
    let imported = client.request("irta/import", json!({ "uri": client.write("lamp.xta", text) }));
    assert!(string(&imported["text"]).contains("assert lamp reaches Lamp.lit"), "{imported}");
    let faulty = text.replace("{};", "{ guard a; },\nlit -> off { /* 😀 */ guard b; };");
    let refused = client.request("irta/import", json!({ "text": faulty }));
    assert_eq!(refused["error"]["line"], 1);
    assert!(string(&refused["error"]["message"]).contains("Line 2: `b` is not declared"), "{refused}");
    let places: Vec<&Value> = list(&refused["problems"]).iter().map(|it| &it["position"]).collect();
    assert_eq!(places, [&find(&faulty, "a; }")["start"], &find(&faulty, "b; }")["start"]]);
}

#[test]
fn a_failed_import_says_where_and_why() {
    let mut client = client();
    let broken = client.request(
        "irta/import",
        json!({ "text": TCHECKER.replace("off:lit", "off:dim"), "format": "tchecker" }),
    );
    assert_eq!((&broken["text"], &broken["error"]["line"]), (&Value::Null, &json!(7)));
    assert!(string(&broken["error"]["message"]).contains("dim"));
    let missing = client.request("irta/import", json!({ "uri": client.uri("gone.xml") }));
    assert!(string(&missing["error"]["message"]).contains("gone.xml"));
    assert!(client.request("irta/import", json!({ "text": "hello" }))["error"].is_object());
    assert_eq!(client.error("irta/import", json!({}))["code"], -32602);
}
