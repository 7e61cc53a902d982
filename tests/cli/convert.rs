//! `irta import` and `irta export`.

use crate::optional::{Peers, has_tck_reach};
use crate::support::{Folder, Output, repository};

const KETTLE: &str = "<?xml version='1.0' encoding='utf-8'?>
<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' 'absent.dtd'>
<nta>
<declaration>const int BOIL = 4; const int LEVEL[3] = {2, 0, 1}; int[0,2] n; bool on; int grid[2][2];</declaration>
<template>
<name>Kettle</name>
<declaration>clock x;</declaration>
<location id='id0'><name>cold</name><label kind='comments'>arrêté</label></location>
<location id='id1'><name>reset</name><label kind='invariant'>on imply x &lt;= BOIL</label></location>
<init ref='id0'/>
<transition><source ref='id0'/><target ref='id1'/>
<label kind='assignment'>x = 0, on = !on, n = (n &gt; 0 ? 2 / n : LEVEL[n]) &lt;? 2</label></transition>
<transition><source ref='id1'/><target ref='id0'/>
<label kind='guard'>x &gt;= BOIL &amp;&amp; (n &lt; 1 &lt; 2) == 1</label>
<label kind='assignment'>grid[on][n % 2] = -n</label></transition>
</template>
<system>system Kettle;</system>
<queries>
<query><formula>E&lt;&gt; Kettle.cold and grid[0][1] == -1</formula></query>
<query><formula>A[] Kettle.reset and on imply Kettle.x &lt;= BOIL</formula></query>
<query><formula>Pr[&lt;=9](&lt;&gt; Kettle.reset)</formula></query>
</queries>
</nta>
";

/// Imports a file as `m.irta`, which must be formatted and free of errors.
#[track_caller]
fn import(folder: &Folder, file: &str) -> Output {
    let output = folder.irta(&format!("import '{file}'")).exits(0);
    folder.write("m.irta", &output.stdout);
    folder.irta("fmt --check m.irta").exits(0);
    folder.irta("check m.irta").exits(0);
    output
}

fn discrete_states(folder: &Folder, file: &str) -> String {
    let stats = folder.irta(&format!("stats {file} --json")).exits(0).json();
    stats["automata"][0]["discrete_states"].as_str().unwrap().to_owned()
}

#[test]
fn an_uppaal_model_becomes_a_file_whose_assertions_hold() {
    let folder = Folder::new();
    folder.write("my kettle.xml", KETTLE);
    import(&folder, "my kettle.xml")
        .prints("timed automaton my_kettle {")
        .prints("assert my_kettle reaches Kettle.cold && grid[0][1] == -1")
        .prints("// Pr[<=9](<> Kettle.reset)")
        .complains("warning: my kettle.xml:21:17: this query stays as a comment");
}

#[test]
fn a_file_gives_the_same_result_however_it_is_saved() {
    let folder = Folder::new();
    let expected = folder.irta_with_input("import -", KETTLE).exits(0).prints("// arrêté");
    let declaring = |encoding| KETTLE.replace("utf-8", encoding);
    let latin: Vec<u8> = declaring("ISO-8859-1").chars().map(|character| character as u8).collect();
    let wide = format!("\u{feff}{}", declaring("UTF-16"));
    let wide = wide.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [latin, wide, format!("\u{feff}{}", KETTLE.replace('\n', "\r\n")).into_bytes()] {
        assert_eq!(folder.irta_with_input("import -", bytes), expected);
    }
}

#[test]
fn a_refusal_names_the_construct_and_its_place() {
    let folder = Folder::new();
    folder.write("k.xml", KETTLE.replace("clock x;", "hybrid clock x;"));
    folder.write(
        "k.tck",
        "system:s\nclock:1:x\nevent:a\nprocess:P\nlocation:P:l{initial:}\nedge:P:l:l:a{do:x=y}\n",
    );
    folder.write("empty.tck", "");
    for (file, message) in [
        ("k.xml", "k.xml:7:14: `hybrid` is not supported"),
        ("k.tck", "k.tck:6:19: `y` is not declared"),
        ("empty.tck", "empty.tck:1:1: the model has no process"),
        ("examples/even.irta", "neither an UPPAAL model"),
        ("absent.xml", "cannot read absent.xml"),
    ] {
        assert_eq!(folder.irta(&format!("import {file}")).exits(2).complains(message).stdout, "");
    }
}

#[test]
fn round_trips_keep_the_reachable_states() {
    let folder = Folder::new();
    for (example, formats) in [
        ("examples/watchdog.irta", &["uppaal", "tchecker"][..]),
        ("examples/fig-2-1.irta", &["uppaal", "tchecker"]),
        ("examples/budget.irta", &["uppaal"]),
    ] {
        for format in formats {
            folder.write("exported", folder.irta(&format!("export {example} --to {format}")).exits(0).stdout);
            import(&folder, "exported");
            assert_eq!(
                discrete_states(&folder, "m.irta"),
                discrete_states(&folder, example),
                "{example} to {format}"
            );
        }
    }
}

#[test]
fn export_says_what_it_leaves_out_and_what_it_refuses() {
    let folder = Folder::with_model("automaton A { initial location S  S -> T on a }");
    folder
        .irta("export examples/watchdog.irta --to uppaal")
        .exits(0)
        .prints("A[] not (idle &gt; TIMEOUT)")
        .complains("accepts [kick@0.5, reboot@4]` is left out");
    folder.irta("export examples/budget.irta --to dot").exits(0).prints("digraph \"Job\" {");
    folder
        .irta("export examples/budget.irta --to tchecker")
        .exits(2)
        .complains("no stopwatches, and `cpu` is one");
    folder.irta("export examples/budget.irta --to dot --observer").exits(2).complains("--to uppaal");
    assert_eq!(folder.irta("export m.irta --to dot").exits(1).complains("unknown-name").stdout, "");
}

/// Only the clock `total` keeps `n` within its range.
const RETRIES: &str = "automaton Retry {
  clock x, total
  int n in 0..3
  initial accepting location Trying invariant x <= 1
  location Bad
  Trying -> Trying on retry when x == 1 && total <= 3 reset x do n = n + 1
  Trying -> Bad on late when total > 5
}
assert Retry avoids Bad
";

#[test]
fn a_counter_that_a_clock_bounds_survives_the_way_through_tchecker() {
    for (limit, status) in [("total <= 3", 0), ("total <= 4", 1)] {
        let folder = Folder::with_model(RETRIES.replace("total <= 3", limit));
        let exported = folder.irta("export m.irta --to tchecker").exits(0).prints("&& n + 1 <= 3 : do:");
        assert_eq!(exported.stderr, "");
        folder.write("back.irta", folder.irta_with_input("import -", exported.stdout).exits(0).stdout);
        folder.irta("check m.irta").exits(status);
        folder.irta("check back.irta").exits(status);
    }
}

#[test]
fn tchecker_runs_a_counter_that_a_clock_bounds_and_stops_at_one_that_overflows() {
    if !has_tck_reach() {
        return;
    }
    let search = |model: &str| {
        let folder = Folder::with_model(model);
        let exported = folder.irta("export m.irta --to tchecker").exits(0).stdout;
        Output::of(folder.command("tck-reach", "-a covreach -l Retry_Bad"), exported.as_bytes())
    };
    search(RETRIES).exits(0).prints("REACHABLE false");
    assert!(
        !search(&RETRIES.replace("total <= 3", "total <= 4"))
            .complains("out-of-bounds")
            .stdout
            .contains("REACHABLE")
    );
}

#[test]
fn a_product_past_32_bits_is_a_warning_on_export_and_on_import() {
    let folder = Folder::with_model(
        "timed automaton A { clock x
 int i in 0..100000 = 100000
 initial accepting location L accepting location M, G
 L -> G on a when i * i / i == 100000 }
assert A reaches G
",
    );
    for format in ["tchecker", "uppaal"] {
        let exported = folder.irta(&format!("export m.irta --to {format}")).exits(0);
        let exported = exported.complains("`i * i` may reach 10000000000, which overflows the 32 bits");
        folder.irta_with_input("import -", exported.stdout).exits(0).complains("may reach 10000000000");
    }
}

#[test]
fn words_and_types_of_uppaal_are_avoided() {
    let folder = Folder::with_model(
        "const INT16_MAX = 5
const M_PI = 3
timed automaton E {
  clock x, y
  int random_normal in 0..3
  int n in 0..3
  int A[2] in 0..1
  initial accepting location L invariant x <= (n == 0) + INT16_MAX
  location M invariant x <= (n == 0)
  location Z invariant x == 0
  L -> M on a when x > M_PI && random_normal == 0 reset x
  M -> Z on b reset x
  Z -> L on `c` when !(x < 1 && n == 0)
}
assert E reaches A[0] == 0 && x != 1
",
    );
    let exported = folder.irta("export m.irta --to uppaal").exits(0);
    let exported = exported
        .prints("const int INT16_MAX_2 = 5;")
        .prints("const int M_PI_3 = 3;")
        .prints(" random_normal_2 = 0;");
    let exported = exported.prints(">x &lt;= (n == 0 ? 1 : 0)<").prints(">x &lt;= 0 &amp;&amp; x &gt;= 0<");
    let states = discrete_states(&folder, "m.irta");
    folder.write("exported", exported.stdout);
    import(&folder, "exported");
    assert_eq!(discrete_states(&folder, "m.irta"), states);
}

/// The steps of docs/observers.md.
#[test]
fn tchecker_finds_a_violation_with_an_exported_observer() {
    if !has_tck_reach() {
        return;
    }
    let page = std::fs::read_to_string(repository("docs/observers.md")).unwrap().replace("\r\n", "\n");
    let block = |name: &str| page.split_once(&format!(" {name}\n")).unwrap().1.split_once("```").unwrap().0;
    let folder = Folder::new();
    folder.write("spec.irta", block("spec.irta"));
    let observer = folder.irta("export spec.irta --automaton Bad --to tchecker").exits(0).stdout;
    let observer =
        observer.lines().filter(|line| !line.starts_with("system:") && !line.starts_with("event:"));
    let observer = observer.collect::<Vec<_>>().join("\n");
    for (limit, verdict, status) in [("y <= 3", "REACHABLE true", 1), ("y <= 1", "REACHABLE false", 0)] {
        let server = block("server.tck").replace("y <= 3", limit);
        let imported = folder.irta_with_input("import -", &server).exits(0).stdout;
        folder.write("m.irta", format!("import \"spec.irta\"\n{imported}assert server refines Spec"));
        folder.irta("check m.irta").exits(status);
        folder.write("all.tck", format!("{server}{observer}\n{}", block("syncs.tck")));
        Output::of(folder.command("tck-reach", "-a covreach -l Bad_accepting all.tck"), b"")
            .exits(0)
            .prints(verdict);
    }
}

#[test]
fn other_peoples_models_become_text_without_syntax_or_name_errors() {
    let Some(mut peers) = Peers::find(&repository(""), "uppaal", "SOURCES.tsv") else { return };
    peers.rows.retain(|row| !row[5].contains("function") && !row[5].contains("struct"));
    assert!(!peers.rows.is_empty(), "every model has functions or structs");
    let folder = Folder::new();
    for row in peers.rows {
        let text = std::fs::read(peers.folder.join(&row[0])).unwrap();
        folder.write("m.irta", folder.irta_with_input("import - --max-states 1000", text).exits(0).stdout);
        let report = folder.irta("check m.irta --json --max-states 1000").json();
        let is_error =
            |found: &&serde_json::Value| found["severity"] == "error" && found["code"] != "assertion-failed";
        assert_eq!(report["diagnostics"].as_array().unwrap().iter().find(is_error), None, "{}", row[0]);
    }
}

const DOOR: &str = "urgent chan knock;
process Guest() { state Out, In; init Out; trans Out -> In { sync knock!; }; }
process Host() { state Wait, Greet; init Wait; trans Wait -> Greet { sync knock?; }; }
system Guest, Host;
";

#[test]
fn a_text_model_is_verified_with_the_queries_beside_it() {
    let folder = Folder::new();
    folder.write("door.xta", DOOR);
    folder.write("door.q", "E<> Guest.In\nA[] Host.Wait\n");
    let answers = folder.irta("verify door.xta --json").exits(1).json();
    assert_eq!([0, 1].map(|at| answers["results"][at]["verdict"].clone()), ["holds", "fails"]);
    folder.write("nameless", DOOR);
    import(&folder, "nameless");
    folder.write("bad.ta", "string s;\ndouble d;\nprocess P() { state a { s == d }; init a; } system P;");
    let refused = folder.irta("import bad.ta").exits(2);
    refused.complains("error: bad.ta:1:1: `string`").complains("error: bad.ta:2:1: `double`");
}

#[test]
fn one_template_can_stand_for_the_system() {
    let folder = Folder::new();
    folder.write("k.xml", KETTLE.replace("system Kettle;", "Process = Template(); system Process;"));
    folder
        .irta("import k.xml")
        .exits(2)
        .complains("no template `Template`; the file has `Kettle`, and `--template");
    folder.irta("import k.xml --template Pot").exits(2).complains("`Pot`; the file has `Kettle`");
    assert!(folder.irta("import k.xml --template Kettle").exits(0).stdout.contains("process Kettle"));

    folder.write("door.xta", DOOR);
    folder.write("door.q", "E<> Host.Greet\n");
    folder.irta("verify door.xta --template Host").exits(1);
    folder.irta("verify door.xta --template Host --open").exits(0);
    folder.write("s.tck", "system:s\nprocess:P\nlocation:P:l{initial:}\n");
    for command in ["import s.tck", "verify examples/even.irta"] {
        folder
            .irta(&format!("{command} --template P"))
            .exits(2)
            .complains("--template is for an UPPAAL model");
    }
}
