//! Whatever edits came before, the answers are those of a fresh analysis.

use std::time::Duration;

use crate::fixture::{Fixture, main_path};
use crate::{Diagnostic, Host, Lens, Limits, Unfinished};

/// Each `‹a|b›` is a place to edit. With every first choice there is no diagnostic.
const FILES: [(&str, &str); 2] = [
        (
            "main.irta",
            "import \"lib.irta\" import \"std:patterns\" ‹|// moved\n› const N = ‹2|3|0›
             automaton A { clock x initial accepting location S ‹|invariant x <= 1› location T invariant x <= N
               S -> T on a when x ‹==|<=› 1 reset x  T -> S on ‹b|c› when x ‹>=|>› ‹1|2|M› }
             automaton Both = ‹union|intersect›(A, L)
             assert A ‹accepts|rejects› [a@1, b@‹2|4›]
             assert hide(A, b) ‹avoids|reaches› T && x > 2
             assert L accepts [a@1, b@3]
             assert Both accepts [b@0]
             assert A refines ‹L|Response(a, b, N)|Heartbeat(a, 1)›
             assert A ‹avoids timelock|after S eventually T|satisfies Response(a, b, N)|sustains S›
             measure A ‹min x|max x when T|delay from T to S›",
        ),
        (
            "lib.irta",
            "const M = ‹1|5› automaton ‹L|Other› { clock y initial accepting location S S -> S on a, b when y ‹>=|<› ‹0|M› }",
        ),
    ];

/// The text with one of the choices for each place.
fn version(template: &str, choices: &[usize]) -> String {
    let part = |(index, part): (usize, &'_ str)| match Vec::from_iter(part.split('|')) {
        options if index % 2 == 1 => options[choices[index / 2] % options.len()].to_owned(),
        _ => part.to_owned(),
    };
    template.split(['‹', '›']).enumerate().map(part).collect()
}

/// Gives `check` the fixture after each of many random edits, and a fresh one with the same files and limits.
fn after_each_edit(host: Host, edits: usize, mut check: impl FnMut(&Fixture, &Fixture)) {
    let (mut rng, mut edited) = (fastrand::Rng::with_seed(1), Fixture::on(host, ""));
    let (mut choices, mut limits) = ([[0; 16]; 2], Limits::default());
    for _ in 0..edits {
        match rng.u8(..10) {
            0..3 => (choices, limits) = ([[0; 16]; 2], Limits::default()),
            3 => limits.max_states = 2,
            4..6 => choices[1][rng.usize(..4)] += 1,
            _ => choices[0][rng.usize(..14)] += 1,
        }
        let mut fresh = Fixture::new("");
        for fixture in [&mut edited, &mut fresh] {
            fixture.host.set_limits(limits);
            FILES.iter().zip(&choices).for_each(|((path, text), it)| fixture.set(path, &version(text, it)));
        }
        check(&edited, &fresh);
    }
}

#[test]
fn items_that_are_passed_over_have_no_findings() {
    let mut clean = 0;
    after_each_edit(Host::new(), 150, |edited, fresh| {
        let [found, expected] = [edited, fresh].map(|fixture| {
            (fixture.diagnostics(), fixture.analysis().may_have_late_diagnostics(main_path()).unwrap())
        });
        assert_eq!(found, expected);
        clean += usize::from(found.0.is_empty());
    });
    assert!((20..130).contains(&clean), "{clean}");
}

fn so_far(fixture: &Fixture) -> ((Vec<Diagnostic>, Vec<Lens>), Unfinished) {
    let analysis = fixture.analysis();
    analysis
        .without_waiting(|| Ok((analysis.diagnostics(main_path())?, analysis.lenses(main_path())?)))
        .unwrap()
}

fn await_news(unfinished: &Unfinished) {
    while !unfinished.has_news() {
        std::thread::sleep(Duration::from_micros(200));
    }
}

#[test]
fn a_partial_answer_has_nothing_stale_and_says_what_it_lacks() {
    let (mut rng, mut held, mut partial) = (fastrand::Rng::with_seed(2), Unfinished::default(), 0);
    after_each_edit(Host::new().with_background_after(Duration::ZERO), 150, |edited, fresh| {
        let (expected, summaries) = (fresh.diagnostics(), fresh.analysis().lenses(main_path()).unwrap());
        loop {
            let ((found, lenses), unfinished) = so_far(edited);
            held = unfinished;
            assert!(found.iter().all(|it| expected.contains(it)), "{found:#?} {expected:#?}");
            assert!(
                expected.iter().all(|it| found.contains(it) || held.covers(it.range)),
                "{found:#?} {expected:#?}"
            );
            assert!(
                lenses
                    .iter()
                    .all(|it| summaries.contains(it) || it.title == "checking…" && held.covers(it.range))
            );
            if held.is_empty() {
                return assert_eq!((found, lenses), (expected, summaries));
            }
            partial += 1;
            match rng.u8(..12) {
                0 => return,
                1 => return assert_eq!(edited.diagnostics(), expected),
                _ => await_news(&held),
            }
        }
    });
    assert!(partial > 100, "{partial}");
}

const ENDLESS: &str = "automaton Big { int n in 0..2000000000 initial accepting location S location T
    S -> S on a when n < 2000000000 do n = n + 1
    S -> T on b when n == 2000000000 }
    assert Big avoids T";

fn without_limits(text: &str) -> Fixture {
    let mut fixture = Fixture::on(Host::new().with_background_after(Duration::ZERO), text);
    fixture.host.set_limits(Limits { max_states: usize::MAX, timeout: None, ..Limits::default() });
    fixture
}

#[test]
fn a_search_outlasts_the_edits_that_leave_its_model_alone() {
    let mut fixture = without_limits(ENDLESS);
    let first = so_far(&fixture).1;
    let mut since = |text: String| {
        fixture.set("main.irta", &text);
        so_far(&fixture).1.since().unwrap()
    };
    let same = [
        format!("// moved\n{ENDLESS}"),
        format!("const UNUSED = 1 {ENDLESS} assert Nowhere is empty"),
        ENDLESS.replace("n + 1", "n /* one more */ + 1"),
    ];
    assert_eq!(same.map(&mut since), [first.since().unwrap(); 3]);
    assert!(since(ENDLESS.replace("n + 1", "1 + n")) > first.since().unwrap());
}

#[test]
fn cheap_questions_pass_any_number_of_endless_ones() {
    let endless = ["Big", "Bigger", "Biggest"].map(|name| ENDLESS.replace("Big", name)).join("\n");
    let fixture = without_limits(&format!("{endless} assert Big avoids n == 3"));
    assert_eq!(first_messages(&fixture, 1), ["`Big` meets this condition at time 0, after [a@0, a@0, a@0]"]);
}

/// The messages, once there are so many.
fn first_messages(fixture: &Fixture, count: usize) -> Vec<String> {
    let mut held = Unfinished::default();
    loop {
        let analysis = fixture.analysis();
        let (found, unfinished) = analysis.without_waiting(|| analysis.diagnostics(main_path())).unwrap();
        drop(std::mem::replace(&mut held, unfinished));
        if found.len() >= count {
            return found.into_iter().map(|it| it.message).collect();
        }
        await_news(&held);
    }
}

#[test]
fn the_small_searches_of_a_model_with_dear_steps_hold_up_no_other() {
    let dear = "automaton Dear { clock x int n in 0..9999 initial accepting location S invariant x <= 1
        function ponders(): bool { for i in 0..900000 { if i + n < 0 { return false } } return true }
        S -> S on a when n < 9999 && x >= 1 && ponders() reset x do n = n + 1
        S -> S on b when n == 9999 reset x }";
    let fixture =
        without_limits(&format!("{dear} automaton A {{ initial accepting location S }} assert A is empty"));
    assert_eq!(first_messages(&fixture, 1), ["`A` is not empty: it accepts []"]);
    assert!(!so_far(&fixture).1.is_empty());
}
