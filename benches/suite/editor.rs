//! The language server as a user feels it: the time from a keystroke to its diagnostics, and memory.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::lsp::{Client, capable, range};
use crate::table::{self, duration};
use crate::{Suite, models, peers};

const LINES_PER_AUTOMATON: u32 = 15;

pub(crate) fn run(suite: &Suite) {
    start(suite);
    typing(suite);
    beside_a_large_model(suite);
    memory(suite);
}

fn start(suite: &Suite) {
    let times = (0..suite.size(21, 1)).map(|_| {
        let began = Instant::now();
        let mut client = Client::start(capable(), Value::Null);
        let uri = client.open("example.irta", include_str!("../../examples/faulty/non-integer.irta"));
        client.published(&uri, has_offence);
        began.elapsed()
    });
    percentile_row("start to first diagnostics on an example", times.collect(), 50);
}

fn typing(suite: &Suite) {
    let (automata, edits) = suite.size((700, 400), (20, 10));
    let text: String = (0..automata).map(|number| automaton(&number.to_string())).collect();
    let budget = json!({ "maxStates": 1e9, "timeoutSeconds": 600, "maxMemoryMiB": 4096 });
    let mut client =
        Client::start(capable(), json!({ "analysis": budget, "rewrite": { "maxLocations": 1e9 } }));
    let uri = client.open("large.irta", &text);
    assert_eq!(client.diagnostics(&uri), [Value::Null; 0]);
    let work = format!("edit to diagnostics, {} lines in {automata} automata", text.lines().count());

    let times = (0..edits).map(|turn| break_or_mend(&mut client, &uri, turn, automata));
    percentile_row(&work, times.collect(), 20);

    // The first round analyses what hover shows.
    let hovers = |client: &mut Client| -> Vec<Duration> {
        (0..automata).map(|number| hover(client, &uri, number * LINES_PER_AUTOMATON + 4)).collect()
    };
    hovers(&mut client);
    percentile_row("hover on an analysed model", hovers(&mut client), 5);

    let other = client.open("lookback.irta", &models::lookback(40, 1));
    let context = json!({ "diagnostics": [], "only": ["refactor.rewrite.determinize"] });
    let params = json!({ "textDocument": { "uri": other }, "range": range(2, 2, 2, 2), "context": context });
    let action = client.request("textDocument/codeAction", params)[0].take();
    let determinization = client.ask("codeAction/resolve", action);
    let times = (0..edits / 4).map(|turn| {
        // An edit interrupts the search, so each pause lets it get going again.
        std::thread::sleep(Duration::from_millis(suite.size(300, 1)));
        break_or_mend(&mut client, &uri, turn, automata)
    });
    percentile_row(&format!("{work}, during a determinization"), times.collect(), 20);
    client.notify("$/cancelRequest", json!({ "id": determinization }));
    assert_eq!(client.response(determinization)["error"]["code"], -32800, "the search ended too soon");
}

/// The small automaton comes last in the file, and the large one's searches are running at each edit.
fn beside_a_large_model(suite: &Suite) {
    let work = "a small automaton's verdict, beside sts_3 and two questions about it";
    let Some(original) = peers::model("scale", "sts_3") else {
        return table::skipped(work, "not in `$IRTA_PEERS`");
    };
    let original = std::fs::read_to_string(original).expect("a readable model");
    let (mut opening, mut editing) = (Vec::new(), Vec::new());
    for _ in 0..suite.size(11, 1) {
        let mut client = Client::start(capable(), Value::Null);
        let imported = client.request("irta/import", json!({ "text": original, "format": "tchecker" }));
        let large = imported["text"].as_str().expect("it imports");
        let questions = "assert sts_3_1_2 avoids deadlock\nassert sts_3_1_2 avoids A1.Go && A2.Go && A3.Go";
        let text = |time: u32| {
            let small = automaton("").replace("finish@5", &format!("finish@{time}"));
            format!("{large}\n{questions}\n{small}")
        };
        let await_verdict = |client: &mut Client, uri: &str, fails: bool| {
            let is_failure =
                |it: &Value| it["message"].as_str().is_some_and(|it| it.starts_with("`Worker` rejects"));
            client.published(uri, |found| found.iter().any(is_failure) == fails);
            let lenses = client.request("textDocument/codeLens", json!({ "textDocument": { "uri": uri } }));
            let titles =
                lenses.as_array().into_iter().flatten().filter_map(|it| it["command"]["title"].as_str());
            let titles = Vec::from_iter(titles);
            assert!(titles.last().is_some_and(|it| it.starts_with('✗') == fails), "{titles:?}");
            assert!(titles.contains(&"checking…"), "the large searches ended too soon");
        };
        let began = Instant::now();
        let uri = client.open("both.irta", &text(4));
        await_verdict(&mut client, &uri, true);
        opening.push(began.elapsed());
        for time in [5, 4, 5, 4] {
            std::thread::sleep(Duration::from_millis(200));
            let began = Instant::now();
            client.edit(&uri, Value::Null, &text(time));
            await_verdict(&mut client, &uri, time == 4);
            editing.push(began.elapsed());
        }
    }
    percentile_row(&format!("{work}, from opening the file"), opening, 300);
    percentile_row(&format!("{work}, from an edit"), editing, 300);
}

/// Even turns loosen a guard, and odd turns undo that. Only the state space shows the difference.
fn break_or_mend(client: &mut Client, uri: &str, turn: u32, automata: u32) -> Duration {
    let (line, breaks) = ((turn / 2 * 37 % automata) * LINES_PER_AUTOMATON + 7, turn.is_multiple_of(2));
    let column = "  Idle -> Busy on start when x ".len() as u32;
    let began = Instant::now();
    client.edit(uri, range(line, column, line, column + 1), if breaks { "<" } else { "=" });
    client.published(uri, |found| has_offence(found) == breaks);
    began.elapsed()
}

fn hover(client: &mut Client, uri: &str, line: u32) -> Duration {
    let position = json!({ "line": line, "character": "  location B".len() });
    let began = Instant::now();
    let hover =
        client.request("textDocument/hover", json!({ "textDocument": { "uri": uri }, "position": position }));
    assert!(hover.is_object());
    began.elapsed()
}

/// Every edit brings new names, so that whatever is kept for a name piles up.
fn memory(suite: &Suite) {
    let edits = suite.size(20_000, 100);
    let mut client = Client::start(capable(), Value::Null);
    let uri = client.open("small.irta", "");
    let mut resident = Vec::new();
    for turn in 1..=edits {
        client.edit(&uri, Value::Null, &automaton(&turn.to_string()).replace("Busy", &format!("Busy{turn}")));
        client.diagnostics(&uri);
        client.request("textDocument/codeLens", json!({ "textDocument": { "uri": uri } }));
        hover(&mut client, &uri, 4);
        client.inbox.clear();
        if turn == edits / 10 || turn == edits {
            resident.extend(resident_bytes(&client));
        }
    }
    let work = format!("the server's memory after {edits} edits");
    let [early, late] = resident[..] else { return table::skipped(&work, "it needs /proc") };
    let result = format!("{:.1} MB; {:.1} MB after {}", late / 1e6, early / 1e6, edits / 10);
    table::row(&work, &result, None, Some(("flat, within 10%", late <= early * 1.1)));
}

fn resident_bytes(client: &Client) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", client.server.id())).ok()?;
    let kibibytes: f64 = status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0)
}

fn automaton(suffix: &str) -> String {
    format!(
        "// A worker with a deadline.
automaton Worker{suffix} {{
  clock x, y
  initial accepting location Idle
  location Busy invariant y <= 9
  location Late

  Idle -> Busy on start when x == 1 reset x, y
  Busy -> Busy on tick when x == 1 reset x
  Busy -> Idle on finish when y == 4 reset x
  Busy -> Late on finish when y > 6
  Late -> Idle on restart when y == 12 reset x
}}
assert Worker{suffix} accepts [start@1, finish@5]

"
    )
}

fn has_offence(diagnostics: &[Value]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic["code"] == "non-integer-reset")
}

fn percentile_row(work: &str, mut times: Vec<Duration>, target_milliseconds: u64) {
    times.sort();
    let (median, p95) = (times[times.len() / 2], times[times.len() * 95 / 100]);
    let result = format!("p95 {}; median {}", duration(p95), duration(median));
    let is_met = p95 < Duration::from_millis(target_milliseconds);
    table::row(work, &result, None, Some((&format!("p95 under {target_milliseconds} ms"), is_met)));
}
