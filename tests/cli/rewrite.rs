use crate::models::{ONE_LOCATION_SUFFICES, THIRTEEN_SUFFICE};
use crate::support::Folder;

/// The rewritten automaton is checked against a copy of the original, and the file's own assertions.
fn rewritten_equals_original(folder: &Folder, command: &str, model: &str, name: &str, claim: &str) -> String {
    let path = format!("examples/{model}.irta");
    let result = folder.irta(&format!("{command} {path} --automaton {name}")).exits(0).stdout;
    let original = folder.text(&path);
    let declaration = &original[original.find(&format!("automaton {name} ")).unwrap()..];
    let copy =
        declaration.split_inclusive(["\n}\n", ")\n"][usize::from(command == "expand")]).next().unwrap();
    let retired = original.lines().filter(|line| line.starts_with("const ") && !result.contains(line));
    let copy = retired.collect::<Vec<_>>().join("\n") + "\n" + copy;
    folder.write(
        "m.irta",
        format!("{result}\n{}\nassert {name} equals Before\n{claim}", copy.replacen(name, "Before", 1)),
    );
    folder.irta("check m.irta").exits(0);
    result
}

#[test]
fn every_rewrite_keeps_the_language_and_the_assertions() {
    let folder = Folder::new();
    let models = [
        ("fig-2-1", "A"),
        ("budget", "Job"),
        ("even", "Even"),
        ("watchdog", "Watchdog"),
        ("sampler", "Sampler"),
    ];
    for (model, name) in models {
        rewritten_equals_original(&folder, "one-clock", model, name, "");
        rewritten_equals_original(&folder, "one-clock --counters", model, name, "");
        for command in ["determinize", "minimize"] {
            rewritten_equals_original(
                &folder,
                command,
                model,
                name,
                &format!("assert {name} is deterministic"),
            );
        }
    }
    for command in ["remove-stopwatches", "remove-stopwatches --paper"] {
        assert!(!rewritten_equals_original(&folder, command, "budget", "Job", "").contains("  stopwatch "));
    }
    let expanded = rewritten_equals_original(&folder, "expand", "tdma", "CollisionFree", "");
    assert!(expanded.contains("automaton CollisionFree {"), "{expanded}");
}

#[test]
fn write_saves_what_would_be_printed_and_leaves_the_rest() {
    let folder = Folder::new();
    let before = folder.text("examples/fig-2-1.irta");
    let printed = folder.irta("determinize examples/fig-2-1.irta --verify").exits(0).stdout;
    assert_eq!(folder.text("examples/fig-2-1.irta"), before);
    assert_eq!(folder.irta("determinize examples/fig-2-1.irta --write").exits(0).stdout, "");
    assert_eq!(folder.text("examples/fig-2-1.irta"), printed);
    assert_ne!(printed, before);
    assert!(printed.starts_with(&before[..before.find("automaton A").unwrap()]));
    assert!(printed.ends_with(&before[before.find("\n}\n").unwrap()..]));
}

#[test]
fn a_refusal_leaves_the_file_as_it_was() {
    let folder = Folder::with_model("automaton A { initial accepting location S }\nassert A accepts [");
    folder.write("twice.irta", "automaton A { initial location S }\n".repeat(2));
    folder.write("lost.irta", "import \"gone.irta\"\nautomaton A { initial location S }");
    for (model, flags, status, reason) in [
        ("m.irta", "", 1, "error[syntax]"),
        ("twice.irta", "", 1, "error[duplicate-name]"),
        ("lost.irta", "", 1, "error[import]"),
        ("examples/faulty/non-integer.irta", "", 1, "error[non-integer-reset]"),
        ("examples/failover.irta", "", 2, "timed"),
        ("examples/tdma.irta", "", 2, "--automaton: `Schedule`, `Collision`, `CollisionFree`"),
        ("examples/lookback-16.irta", "--max-states 1000", 3, "--max-states"),
    ] {
        let before = folder.bytes(model);
        let output =
            folder.irta(&format!("determinize {model} --write {flags}")).exits(status).complains(reason);
        assert_eq!((folder.bytes(model), output.stdout.as_str()), (before, ""), "{model}");
    }
}

#[test]
fn a_model_without_stopwatches_has_none_to_remove() {
    let folder = Folder::new();
    let result = folder.irta("remove-stopwatches examples/even.irta").exits(0).stdout;
    assert_eq!(result, folder.text("examples/even.irta"));
}

#[test]
fn determinizing_does_not_blow_up_where_little_suffices() {
    for (model, size) in [(ONE_LOCATION_SUFFICES, "1 locations"), (THIRTEEN_SUFFICE, "13 locations")] {
        let folder =
            Folder::with_model(format!("{model}automaton B = complement(A)\nassert complement(B) equals A"));
        for command in ["determinize", "minimize"] {
            let summary = folder.irta(&format!("{command} m.irta --automaton A --summary --max-states 2000"));
            assert!(summary.exits(0).stdout.starts_with(size), "{command}");
        }
        folder.irta("expand m.irta --automaton B --max-states 2000").exits(0);
        folder.irta("verify m.irta --max-states 100000").exits(0);
    }
}

#[test]
fn stats_promise_the_size_that_is_written() {
    let folder = Folder::new();
    folder.irta("stats examples/watchdog.irta").exits(0).prints("Deterministic form: 9 locations, 28 edges");
    folder
        .irta("determinize examples/watchdog.irta --write")
        .exits(0)
        .complains("stays as `Watchdog_original`");
    folder
        .irta("stats examples/watchdog.irta --automaton Watchdog")
        .exits(0)
        .prints("Size: 9 locations, 28 edges");
    assert!(
        folder.text("examples/watchdog.irta").ends_with("assert Watchdog_original avoids idle > TIMEOUT\n")
    );
}

#[test]
fn counters_need_no_search_and_keep_the_size() {
    for (tick, timeout) in [(1_u64, 3_600_000_u64), (1_000_000, 1_000_000_000_000)] {
        let folder = Folder::with_model(format!(
            "automaton W {{ clock t, idle initial accepting location Up invariant t <= {tick} location Down
             Up -> Up on tau when t == {tick} reset t Up -> Up on kick when t == {tick} reset t, idle
             Up -> Down on bite when idle == {timeout} }}"
        ));
        folder.irta("one-clock m.irta --counters --summary").exits(0).prints("2 locations, 3 edges");
        folder.irta("one-clock m.irta --counters --write --max-states 1").exits(0);
        assert!(folder.text("m.irta").contains("clock t\n"), "{}", folder.text("m.irta"));
    }
}

#[test]
fn an_approximation_moves_each_bound_by_at_most_its_tick() {
    let model = "timed automaton A { clock x initial location S location T accepting location U
                 S -> T on req reset x T -> U on ack when 10 <= x <= 20 }";
    // Whether the under- and the over-approximation accept an answer after so long, wherever `req` falls.
    for tick in [1.0, 4.0] {
        for (side, inside, outside) in [
            ("under", [10.0 + tick, 20.0 - tick], [9.75, 20.25]),
            ("over", [10.0, 20.0], [9.75 - tick, 20.0 + tick]),
        ] {
            let folder = Folder::with_model(model);
            folder
                .irta(&format!("approximate m.irta --{side} --tick {tick} --write"))
                .exits(0)
                .complains(&format!("by at most {tick}"));
            let mut text = folder.text("m.irta");
            for start in [0.0, 0.25, 3.75, 4.0, 6.5] {
                for (verb, delays) in [("accepts", inside), ("rejects", outside)] {
                    text.extend(
                        delays.map(|delay| format!("\nassert A {verb} [req@{start}, ack@{}]", start + delay)),
                    );
                }
            }
            folder.irta_with_input("check -", text).exits(0).prints("0 errors, 0 warnings");
        }
    }
}

#[test]
fn approximate_needs_one_side_and_a_body() {
    let folder = Folder::new();
    for flags in ["", "--under --over", "--over --tick 0", "--over --paper"] {
        folder.irta(&format!("approximate examples/even.irta {flags}")).exits(2);
    }
    folder
        .irta("approximate examples/tdma.irta --over --automaton CollisionFree")
        .exits(2)
        .complains("an operation");
    assert_eq!(
        folder.irta("approximate examples/even.irta --under").exits(0).stdout,
        folder.text("examples/even.irta")
    );
    folder.irta("determinize examples/faulty/non-integer.irta").exits(1).complains("`irta approximate`");
}

#[test]
fn write_looks_after_the_importers_beside_the_file() {
    let folder = Folder::with_model(
        "const N = 2\nautomaton A { int n in 0..N initial accepting location S S -> S on a }\n",
    );
    folder.write("user.irta", "import \"m.irta\"\nassert A avoids n == N\n");
    let advice = "user.irta:2: to keep this assertion's meaning, change `A` to `A_original`";
    folder.irta("determinize m.irta --write").exits(0).complains(advice);
    assert!(folder.text("m.irta").contains("automaton A_original {"));
}

#[test]
fn an_automaton_that_ticks_already_does_not_grow() {
    let summary = Folder::new().irta("determinize --summary examples/even.irta").exits(0).stdout;
    assert_eq!(summary, "1 locations, 2 edges\n");
}

#[test]
fn a_requirement_keeps_its_deadlines_through_a_rewrite() {
    // Its words are all those of `a` by 3, which a minimal form says without an invariant.
    let folder = Folder::with_model(
        "automaton R { clock x initial accepting location S invariant x <= 3  S -> S on a }
automaton Named = hide(R, a)
accepting automaton Lazy { clock y initial location S  S -> S on a when y <= 3 }
assert Lazy satisfies R
assert hide(R, a) satisfies union(R, R)
assert Lazy satisfies Named
",
    );
    folder
        .irta("minimize m.irta --automaton R --write")
        .exits(0)
        .complains("the `satisfies` on `Named` now reads");
    let text = folder.text("m.irta");
    assert!(text.contains("Lazy satisfies R_original\n"), "{text}");
    assert!(text.contains("hide(R_original, a) satisfies union(R_original, R_original)"), "{text}");
    folder.irta("verify m.irta").exits(1).prints("`Lazy` breaks `R_original` by waiting until 4");
}
