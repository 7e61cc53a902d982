use crate::support::{assert_has, assert_refused, imported, reachable, translated, try_import};

pub(crate) const PRESS: &str = "\
# A press and its guard rail.
system:press

event:tau
event:down
event:close
event:spare
int:3:0:4:1:load
int:1:-1:2:0:turn
clock:2:t

process:Press
location:Press:up{initial: : labels:safe,idle}
location:Press:low{invariant: t[0] <= 2*2 : colour:red}
edge:Press:up:low:down{provided: 1 < t[1] <= 3 && !turn == 1 : do: t[0] = 0; load[turn] = 2}
edge:Press:low:up:tau{provided: t[0] == 4}

process:Rail
location:Rail:open{initial:}
location:Rail:shut{committed:}
edge:Rail:open:shut:close
edge:Rail:shut:open:tau{do: nop}
sync:Press@down:Rail@close?
";

pub(crate) const STATEMENTS: &str = "\
system:s
event:a
int:1:0:3:0:n
int:4:0:9:0:v
clock:2:x
process:P
location:P:l{initial:}
edge:P:l:l:a{do: n = (n + 1) % 4; if n == 0 then x[0] = 0 else x[n % 2] = 0 end}
edge:P:l:l:a{do: local i = 0; while i < n do v[i] = (if i == 1 then 5 else n); i = i + 1 end}
";

/// A model with one edge, whose attributes are `attributes`.
fn with_edge(attributes: &str) -> String {
    format!(
        "system:s\nevent:a\nint:1:0:3:0:n\nint:2:0:3:0:v\nclock:1:x\nclock:1:y\nprocess:P\n\
         location:P:l{{initial:}}\nedge:P:l:l:a{{{attributes}}}\n"
    )
}

#[test]
fn a_model_keeps_its_names_and_reports_what_it_leaves_out() {
    let expected = "\
// Imported from TChecker.
// Warning at 14:45: the attribute `colour` is left out, as TChecker ignores it

// A press and its guard rail.

timed automaton press {
  clock t[2]
  int load[3] in 0..4 = 1
  int turn in -1..2 = 0

  process Press {
    // labels: safe,idle
    initial accepting location up
    accepting location low invariant t[0] <= 2 * 2

    up -> low on down when 1 < t[1] <= 3 && turn != 1 reset t[0] do load[turn] = 2
    low -> up on tau when t[0] == 4
  }

  process Rail {
    initial accepting location open
    accepting committed location shut

    open -> shut on close
    shut -> open on tau
  }

  sync down: Press.down, Rail.close?
}

// Events that nothing uses: spare.
";
    assert_eq!(imported(PRESS).to_string(), expected);
    assert_eq!(imported(&PRESS.replace('\n', "\r\n")).to_string(), expected);
}

#[test]
fn a_model_that_keeps_the_promise_is_not_timed() {
    assert!(!imported(&with_edge("provided: x == 1 : do: x = 0")).automaton.timed);
    assert!(imported(&with_edge("provided: x >= 1 : do: x = 0")).automaton.timed);
}

#[test]
fn a_synchronised_tau_waits_for_its_partner() {
    let model = imported(
        "system:s\nevent:tau\nevent:tau_sync\nprocess:P\nlocation:P:a{initial:}\nlocation:P:b\nedge:P:a:b:tau\n\
         process:Q\nlocation:Q:a{initial:}\nlocation:Q:b\nedge:Q:a:b:tau\nedge:Q:b:b:tau_sync\nsync:P@tau:Q@tau\n",
    );
    assert_has(&model.to_string(), &["sync tau: P.tau_sync_2, Q.tau_sync_2", "b -> b on tau_sync\n"]);
    assert_eq!(reachable(&model.automaton).0, 2);
}

#[test]
fn branches_and_loops_become_functions() {
    let model = imported(STATEMENTS);
    assert_has(
        &model.to_string(),
        &["reset x[n % 2]", "l -> l on a do l_to_l()", "while i < n {", "do l_to_l_2()"],
    );
    // `v` is one of 0000, 1000, 2500, 1500, 3530, 1530 and 2530, each with every `n`.
    assert_eq!(reachable(&model.automaton).0, 7 * 4);
}

#[test]
fn keywords_of_other_languages_are_plain_names() {
    let model = imported(
        "system:s\nevent:true\nint:1:0:1:0:not\nint:1:0:1:0:true\nprocess:P.1\nlocation:P.1:tau{initial:}\n\
         edge:P.1:tau:tau:true{provided: not == true--1 : do: not[0] = 1}\n",
    );
    assert_has(
        &model.to_string(),
        &["process `P.1`", "`tau` -> `tau` on `true` when not == `true` - -1 do not = 1"],
    );
}

#[test]
fn what_has_no_translation_is_refused_by_name_and_place() {
    for (attributes, words) in [
        ("do: n = 1; x = §y + 1", "clock"),
        ("do: if §x > 1 then n = 0 end", "clock"),
        ("do: n = §x", "clock"),
        ("provided: §x + y < 3", "difference of two"),
        ("provided: §m == 1", "`m` is not declared"),
        ("provided: n <§", "expected an expression"),
        ("provided: n == §99999999999999999999", "64 bits"),
    ] {
        assert_refused(&with_edge(attributes), words);
    }
    for (line, words) in [
        ("location:P:m{invariant: §!(x == 1)}", "invariant"),
        ("location:P:§l", "declared twice"),
        ("edge:P:l:§m:a", "location `m`"),
        ("edge:P:l:l:§b", "event `b`"),
        ("sync:P@a:§P@a", "only once"),
        ("int:1:0:1:§2:k", "outside 0..1"),
        ("int:§2000000000:0:1:0:k", "at most"),
        ("§process:Q", "no initial location"),
        ("§edge:P:l", "PROCESS:SOURCE:TARGET:EVENT"),
        ("location:P:m§{initial:", "never closed"),
    ] {
        assert_refused(&(with_edge("") + line), words);
    }
}

#[test]
fn what_a_flat_automaton_cannot_hold_is_kept_in_the_text() {
    let partner = "process:Q\nlocation:Q:l{initial:}\nedge:Q:l:l:a{do: n = 1}\nsync:Q@a:P@a";
    for (model, text, construct) in [
        (with_edge("do: x = 1"), "reset x = 1", "setting `x`"),
        (with_edge("do: while n >= 0 do n = 0 end"), "while n >= 0 {", "loop"),
        (
            with_edge("do: if n == 1 then x = 0 end") + partner,
            "if n == 1 {",
            "after a partner has assigned it",
        ),
    ] {
        assert_has(&translated(&model).to_string(), &[text]);
        let error = try_import(&model).unwrap_err();
        assert_has(&error.to_string(), &["9:", construct]);
    }
}

#[test]
fn a_local_may_be_an_array() {
    let model = imported(&with_edge("do: local w[2]; w[1] = 3; n = w[0] + w[1]"));
    assert_eq!(reachable(&model.automaton).0, 2);
}
