//! Input past a limit is refused, and an explosion is undecided, without running out of memory.

use std::fs::{self, File};

use crate::models;
use crate::support::{Folder, IRTA, Output};

/// On Linux, under a cap of 1 GiB of address space and 30 seconds of processor time.
fn capped(folder: &Folder, arguments: &str) -> Output {
    capped_at(1024, folder, arguments)
}

fn capped_at(mebibytes: u64, folder: &Folder, arguments: &str) -> Output {
    if !cfg!(target_os = "linux") {
        return folder.irta(arguments);
    }
    let kibibytes = mebibytes << 10;
    let script = format!("-c 'ulimit -v {kibibytes} && ulimit -t 30 && exec \"$IRTA\" {arguments}'");
    let mut command = folder.command("sh", &script);
    command.env("IRTA", IRTA);
    Output::of(command, b"")
}

fn with_guard(guard: &str) -> String {
    format!("automaton A {{ clock x; initial accepting location S; S -> S on a when {guard} }}")
}

#[test]
fn an_oversized_file_is_refused() {
    let folder = Folder::new();
    File::create(folder.path("m.irta")).unwrap().set_len((64 << 20) + 1).unwrap();
    capped(&folder, "check m.irta").exits(2).complains("limit of 64 MiB");
}

#[test]
fn models_past_a_limit_get_an_error() {
    let names: Vec<String> = (0..100_000).map(|index| format!("c{index}")).collect();
    for model in [
        with_guard(&format!("{}x < 1{}", "(".repeat(100_000), ")".repeat(100_000))),
        with_guard(&format!("{}true", "!".repeat(100_000))),
        with_guard("x < 1000000000001"),
        with_guard("x < 9223372036854775807 + 1"),
        with_guard(&format!("x < {}", "9".repeat(100))),
        format!("automaton A {{ initial location S; clock {} }}", names.join(", ")),
        "automaton A { initial location S; int cells[2000000000] in 0..1 }".to_owned(),
    ] {
        capped(&Folder::with_model(&model), "check m.irta --json").exits(1).prints("\"code\": \"limit\"");
    }
}

#[test]
fn the_largest_constant_is_no_burden() {
    let folder = Folder::with_model(with_guard("x == 1000000000000 reset x"));
    capped(&folder, "stats m.irta --json").exits(0).prints("\"regions\": \"2000000000002\"");
    capped(&folder, "determinize m.irta").exits(0).prints("== 1000000000000");
}

#[test]
fn each_budget_ends_a_state_explosion() {
    let folder = Folder::with_model(models::lookback(40, 1));
    for (flag, reason) in
        [("--max-states 5000", "5000 states"), ("--max-memory 4", "4 MiB"), ("--timeout 0.05", "time")]
    {
        capped(&folder, &format!("determinize m.irta {flag}"))
            .exits(3)
            .complains("undecided")
            .complains(reason);
    }
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let folder = Folder::with_model(
        "timed automaton Grid { clock x; int i in 0..150; int j in 0..150
           initial location S invariant x <= 3; accepting location T
           S -> S on a when i < 150 && x >= 1 reset x do i = i + 1
           S -> S on b when j < 150 && x < 2 do j = j + 1
           S -> T on c when i == 150 && j == 150 }",
    );
    for (flags, part) in [("", "22802"), ("--max-states 15000", "15000 states"), ("--max-memory 2", "2 MiB")]
    {
        let [alone, others @ ..] = [1, 2, 5].map(|threads| {
            let output = folder.irta(&format!("stats m.irta {flags} --threads {threads}"));
            output.stdout + &output.stderr
        });
        assert!(alone.contains(part), "{alone}");
        assert_eq!(others, [alone.clone(), alone]);
    }
    folder.irta("stats m.irta --threads 0").exits(2).complains("expected a whole number above 0");
}

#[test]
fn a_form_too_large_to_merge_is_counted_without_being_kept() {
    let folder = Folder::with_model(models::lookback(17, 1));
    capped(&folder, "determinize m.irta --summary --max-memory 200")
        .exits(0)
        .prints("262145 locations, 1048568 edges");
}

#[test]
#[cfg(target_os = "linux")]
fn the_default_budget_fits_under_a_cap() {
    let folder = Folder::with_model(models::lookback(40, 1));
    capped_at(480, &folder, "determinize m.irta").exits(3).complains("160 MiB");
}

#[test]
fn an_undecided_assertion_exits_with_3_unless_another_fails() {
    let model = crate::reductions::ordered_fischer(12) + "assert Fischer avoids P1.Critical && P2.Critical\n";
    let call = "check m.irta --max-states 2000";
    capped(&Folder::with_model(&model), call).exits(3).prints("warning[undecided]");
    capped(&Folder::with_model(model + "assert Fischer rejects []"), call).exits(1);
}

#[test]
fn output_for_a_long_line_grows_with_its_diagnostics_alone() {
    // With every edge dead, time stops too.
    let output = capped(&Folder::with_model(models::dead_edges(2000)), "check m.irta")
        .exits(0)
        .prints("2001 warnings");
    assert!(output.stdout.len() < 2000 * 1000, "{} bytes", output.stdout.len());
}

#[test]
fn edges_that_overlap_are_merged() {
    let edges: String =
        (0..1000).map(|index| format!("S -> S on a when {index} <= x < {}\n", index + 300)).collect();
    let model = format!(
        "automaton A {{ clock x; initial accepting location S\n{edges}}}\nassert A is deterministic\n"
    );
    let folder = Folder::with_model(&model);
    capped(&folder, "check m.irta").exits(0);
    capped(&folder, "determinize m.irta --verify").exits(0).prints("S -> S on a when n < 1299\n");
    let rival = model.replace("\n}", "\nlocation T S -> T on a when x > 1298 }");
    capped(&Folder::with_model(rival), "check m.irta").exits(1).prints("at time 1298.5");
}

#[test]
fn the_largest_time_is_read() {
    let folder = Folder::with_model(with_guard("x > 1"));
    capped(&folder, &format!("run m.irta --word [a@{}]", "9".repeat(38))).exits(0);
    capped(&folder, &format!("run m.irta --word [a@{}]", "9".repeat(39))).exits(2).complains("38 digits");
}

#[test]
fn a_long_chain_of_imports_brings_in_every_constant() {
    let folder = Folder::with_model(format!("import \"0.irta\"\n{}", with_guard("x == C0 + C200")));
    for index in 0..200 {
        let text = format!("import \"{0}.irta\"\nconst C{index} = C{0} + 1\n", index + 1);
        fs::write(folder.path(format!("{index}.irta")), text).unwrap();
    }
    fs::write(folder.path("200.irta"), "const C200 = 1\n").unwrap();
    capped(&folder, "run m.irta --word [a@202]").exits(0);
}
