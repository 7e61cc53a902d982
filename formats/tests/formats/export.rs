use irta_automata::{Automaton, Budget, Clock, ClockId, Comparison, Expr, IntId, LocationRef};
use irta_formats::{ExportOptions, Exported, Format, Query, export};

use crate::support::{assert_has, imported, reachable, system, uppaal};
use crate::tchecker::PRESS;
use crate::uppaal::LIFTS;

fn exported(model: &Automaton, format: Format) -> Exported {
    export(model, format, &ExportOptions::default()).unwrap()
}

#[track_caller]
fn assert_refused(model: &Automaton, format: Format, words: &str) {
    assert_has(&export(model, format, &ExportOptions::default()).unwrap_err().to_string(), &[words]);
}

/// Three processes that each append a digit to `trail` on `a`.
fn meeting(sync: &str) -> Automaton {
    let process = |digit| {
        format!(
            "process:P{digit}\nlocation:P{digit}:s{{initial:}}\nlocation:P{digit}:t\n\
             edge:P{digit}:s:t:a{{provided: trail == 0 : do: trail = trail * 10 + {digit}}}\n"
        )
    };
    imported(&format!("system:s\nevent:a\nint:1:0:999:0:trail\n{}{sync}", [1, 2, 3].map(process).concat()))
        .automaton
}

#[test]
fn tchecker_gets_labels_and_split_guards() {
    let mut model = imported(PRESS).automaton;
    model.processes[0].locations[1].accepting = false;
    model.processes[0].edges[1].guard = Expr::clock(ClockId(0), Comparison::NotEqual, 2);
    let mut options = ExportOptions::default();
    let query = |condition| Query { reaches: false, condition, comment: String::new() };
    options.queries =
        vec![query(Expr::At(LocationRef::new(0, 1))), query(model.processes[0].edges[1].guard.clone())];
    let file = export(&model, Format::TChecker, &options).unwrap();
    assert_has(
        &file.text,
        &[
            "# Some word is accepted: tck-reach -a covreach -l Press_accepting,Rail_accepting\n",
            "# Asserted unreachable: tck-reach -a covreach -l Press_low\nsystem:press\n",
            "location:Press:up{initial: : labels: Press_accepting}\n",
            "location:Press:low{invariant: t_0 <= 4 : labels: Press_low}\n",
            "edge:Press:low:up:tau{provided: t_0 < 2}\nedge:Press:low:up:tau{provided: t_0 > 2}\n",
            "sync:Press@down:Rail@close?\n",
        ],
    );
    assert_has(&file.warnings.concat(), &["`t_0 != 2` is left out"]);
}

#[test]
fn uppaal_gets_constants_queries_and_distinct_coordinates() {
    let model = imported(&uppaal(LIFTS));
    let mut options = ExportOptions::default();
    options.queries.clone_from(&model.queries);
    let text = export(&model.automaton, Format::Uppaal, &options).unwrap().text;
    assert_has(
        &text,
        &[
            "const int TRIP = 6;",
            "<declaration>clock x;\n</declaration>",
            "<location id=\"id0\" x=\"0\" y=\"0\">",
            "<location id=\"id1\" x=\"340\" y=\"119\">",
            "<formula>E&lt;&gt; Lift_1.moving &amp;&amp; Lift_2.moving</formula>",
            "<formula>A[] not (Lift_1.moving &amp;&amp; Lift_1.x &gt; TRIP || ",
        ],
    );
    let back = imported(&text);
    assert_eq!(reachable(&back.automaton), reachable(&model.automaton));
    assert_eq!(system(&back.automaton).alphabet(), ["call_1", "call_2"]);
}

#[test]
fn an_observer_waits_for_its_actions() {
    let model = meeting("");
    assert_has(&exported(&model, Format::Uppaal).text, &["broadcast chan a;", ">a!<"]);
    let mut options = ExportOptions::default();
    options.observer = true;
    assert_has(&export(&model, Format::Uppaal, &options).unwrap().text, &[">chan a;", ">a?<"]);
}

#[test]
fn any_name_becomes_an_identifier() {
    let mut model = imported(PRESS).automaton;
    model.name = "system".into();
    model.actions = vec!["tau".into(), "a:b <c>".into()];
    model.ints[0].name = "2 end".into();
    (model.ints[1].name, model.clocks[0].name, model.clocks[1].name) = ("int".into(), "é".into(), "è".into());
    model.processes[0].locations[0].name = "_".into();
    model.processes[0].locations[0].comment = Some("]]> \u{1} <b>".into());
    for format in [Format::TChecker, Format::Uppaal] {
        let text = exported(&model, format).text;
        assert!(text.is_ascii());
        assert_eq!(reachable(&imported(&text).automaton), reachable(&model), "{text}");
    }
}

#[test]
fn a_meeting_of_three_keeps_the_order_of_its_updates_or_is_refused() {
    let back = imported(&exported(&meeting("sync:P3@a:P1@a:P2@a"), Format::Uppaal).text).automaton;
    let trail =
        Expr::Compare(Comparison::Equal, Box::new(Expr::Variable(IntId(0))), Box::new(Expr::Int(312)));
    assert!(system(&back).run_to(&trail, &Budget::default()).unwrap().is_some());
    assert_eq!(reachable(&back).0, 2);
    assert_refused(&meeting("sync:P1@a:P3@a:P2@a"), Format::Uppaal, "matters to `trail`");
}

#[test]
fn what_a_target_cannot_express_is_refused() {
    assert_refused(&meeting("sync:P1@a?:P2@a?"), Format::TChecker, "no participant is required");
    let changed = |change: fn(&mut Automaton)| {
        let mut model = meeting("sync:P1@a:P2@a");
        model.clocks.push(Clock { name: "x".into(), ..Default::default() });
        change(&mut model);
        model
    };
    fn x_below(bound: i64) -> Expr {
        Expr::clock(ClockId(0), Comparison::Less, bound)
    }
    assert_refused(
        &changed(|model| model.syncs[0].urgent = true),
        Format::TChecker,
        "`urgent sync a: P1.a, P2.a`",
    );
    assert_refused(
        &changed(|model| model.clocks[0].stopwatch = true),
        Format::TChecker,
        "stopwatches, and `x`",
    );
    assert_refused(
        &changed(|model| model.processes[0].edges[0].guard = x_below(1 << 30)),
        Format::Uppaal,
        "1073741824",
    );
    let conditional = changed(|model| {
        model.processes[0].locations[0].invariant =
            Expr::any([model.processes[0].edges[0].guard.clone(), x_below(1)]);
    });
    assert_refused(&conditional, Format::TChecker, "`P1.s`");
    let wide = changed(|model| {
        model.processes[0].edges[0].guard = Expr::all(vec![Expr::any([x_below(1), x_below(2)]); 40])
    });
    assert_refused(&wide, Format::Uppaal, "more than 4096 cases");
}

/// Names that UPPAAL has built in, and clock tests that it types as guards.
pub(crate) fn at_odds_with_uppaal() -> Automaton {
    let outline = "declare const int INT16_MAX = 5, M_PI = 3; int[0,3] n; clock x, y;
         template P
         location a | x <= (n == 0) && y <= INT16_MAX
         location b | n == 1 or x == 0
         edge a b | | x - y > !n && x > M_PI
         system system P;";
    let mut model = imported(&uppaal(outline)).automaton;
    model.ints[0].name = "random_normal".into();
    model.processes[0].locations[1].name = "DBL_MAX".into();
    model
}

#[test]
fn uppaal_gets_no_built_in_name_and_no_guard_for_an_invariant() {
    let model = at_odds_with_uppaal();
    let text = exported(&model, Format::Uppaal).text;
    assert_has(
        &text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&"),
        &[
            ">x <= (random_normal_2 == 0 ? 1 : 0) && y <= INT16_MAX_2<",
            ">random_normal_2 == 1 || x <= 0 && x >= 0<",
            "? 1 : 0) && x > M_PI_3<",
            ">DBL_MAX_2<",
        ],
    );
    assert_eq!(reachable(&imported(&text).automaton).0, reachable(&model).0);
}

/// A model of one process and clock `x`, with `n` in 0..3, `wide` in 0..100000, and two `cells`.
fn looping(attributes: &str) -> String {
    format!(
        "system:s\nevent:a\nclock:1:x\nint:1:0:3:0:n\nint:1:0:100000:0:wide\nint:2:0:3:0:cells\n\
         process:P\nlocation:P:s{{initial:}}\nedge:P:s:s:a{{{attributes}}}\n"
    )
}

#[test]
fn tchecker_gets_a_guard_only_where_clocks_may_be_what_keeps_a_range() {
    for (attributes, guard) in [
        ("provided: x < 1 : do: n = n + 1", Some("x < 1 && n + 1 <= 3")),
        (
            "provided: x < 1 : do: n = n - 1; cells[n] = 0",
            Some("x < 1 && n - 1 >= 0 && n - 1 >= 0 && n - 1 <= 1"),
        ),
        ("provided: x < 1 && 6 / n == 2", Some("x < 1 && n != 0 && 6 / n == 2")),
        ("provided: x < 1 && n < 3 : do: n = n + 1", None),
        ("provided: x < 1 && n < 2 && cells[n] == 0", None),
        ("do: n = n + 1", None),
    ] {
        let file = exported(&imported(&looping(attributes)).automaton, Format::TChecker);
        assert_eq!(
            (file.text.contains("out_of_range"), &file.warnings[..]),
            (guard.is_some(), &[][..]),
            "{attributes}"
        );
        guard.inspect(|guard| assert_has(&file.text, &[&format!("edge:P:s:s:a{{provided: {guard}")]));
    }
}

#[test]
fn an_update_that_no_guard_can_protect_gets_a_warning() {
    let mut model = meeting("sync:P1@a:P2@a");
    assert_eq!(exported(&model, Format::TChecker).warnings, [""; 0]);
    model.clocks.push(Clock { name: "x".into(), ..Default::default() });
    model.processes[0].edges[0].guard = Expr::clock(ClockId(0), Comparison::Less, 1);
    assert_has(&exported(&model, Format::TChecker).warnings.concat(), &["may misjudge", "from `P2.s`"]);
}

#[test]
fn arithmetic_past_32_bits_gets_a_warning_both_ways() {
    for (attributes, on_import, on_export) in [
        ("provided: wide * wide / 2 == 1", true, Some("`wide * wide` may reach 10000000000")),
        ("do: n = (0 - wide * 30000) % 4 * 0", true, Some("`wide * 30000` may reach 3000000000")),
        ("provided: wide < 9 : do: wide = wide * wide", false, None),
        ("provided: wide < 9 : do: wide = 50000; n = wide * wide % 4", true, Some("`wide * wide`")),
        ("provided: x < wide * 20000", true, Some("`wide * 20000` may reach 2000000000")),
        ("provided: wide * 20000 == 1", false, None),
    ] {
        let model = imported(&looping(attributes));
        let overflows = |warnings: &[String]| -> Vec<String> {
            warnings.iter().filter(|warning| warning.contains("32 bits")).cloned().collect()
        };
        let noted = overflows(&model.warnings);
        assert_eq!(noted.len(), usize::from(on_import), "{attributes}: {noted:?}");
        assert!(noted.iter().all(|warning| warning.starts_with("9:")), "{noted:?}");
        for format in [Format::TChecker, Format::Uppaal] {
            let warnings = overflows(&exported(&model.automaton, format).warnings);
            assert_eq!(warnings.len(), usize::from(on_export.is_some()), "{attributes}: {warnings:?}");
            assert_has(&warnings.concat(), on_export.as_slice());
        }
    }
}
