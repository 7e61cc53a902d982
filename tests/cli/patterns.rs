//! The commands on a named instance of a pattern.

use crate::support::Folder;

fn folder(call: &str) -> Folder {
    let folder = Folder::new();
    folder.write("r.irta", format!("import \"std:patterns\"\nautomaton R = {call}\n"));
    folder
}

#[test]
fn every_pattern_is_checked_counted_and_exported() {
    let calls = ["Response(a, b, 5)", "Precedence(a, b, 5)", "Separation(a, a, 5)"];
    for call in calls.into_iter().chain(["Heartbeat(a, 5)", "Rate(a, 3, 5)", "Periodic(a, 5, 1)"]) {
        let folder = folder(call);
        folder.irta("check r.irta").exits(0);
        folder.irta("stats r.irta --json").exits(0).prints("\"max_constant\": 5");
        for format in ["uppaal", "tchecker", "dot"] {
            folder.irta(&format!("export r.irta --to {format}")).exits(0).prints("5");
        }
    }
}

#[test]
fn a_log_is_run_through_an_instance() {
    let folder = folder("Response(request, reply, 5)");
    folder.write("good.csv", "time,action\n1,request\n6,reply\n");
    folder.write("late.csv", "time,action\n1,request\n6.5,reply\n");
    folder.irta("run r.irta --log good.csv").exits(0);
    folder.irta("run r.irta --log late.csv").exits(1);
}

#[test]
fn a_rewrite_replaces_the_call_with_a_body() {
    for (call, rewrite) in [
        ("Periodic(a, 5, 1)", "determinize r.irta"),
        ("Periodic(a, 5, 1)", "one-clock r.irta --counters"),
        ("Rate(a, 2, 5)", "approximate r.irta --over"),
    ] {
        let folder = folder(call);
        let rewritten = folder.irta(rewrite).exits(0).prints("automaton R {").stdout;
        folder.write("r.irta", format!("{rewritten}assert {call} refines R\n"));
        folder.irta("verify r.irta").exits(0);
    }
}

#[test]
fn a_template_is_refused_by_name() {
    let folder = folder("Heartbeat(a, 5)");
    folder
        .irta("export r.irta --to dot --automaton Heartbeat")
        .exits(2)
        .complains("`Heartbeat` has parameters");
    folder.write("t.irta", "automaton T(N: int) { initial location S }");
    folder.irta("stats t.irta").exits(2).complains("add an instance, as in `automaton A = T(...)`");
}
