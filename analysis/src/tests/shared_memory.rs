//! Searches that each fit the memory budget, and do not fit it together.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use irta_automata::{Budget, System, metered_bytes};

use crate::fixture::{Fixture, main_path};
use crate::{Analysis, Cancellable, Cancelled, Code, Limits};

const COUNTER: &str = "timed automaton A { int n in 0..30000 initial accepting location S location T
    S -> S on a when n < 30000 do n = n + 1
    S -> T on a when n < 0 }
    assert A avoids T";

type Check = JoinHandle<Cancellable<Vec<Code>>>;

fn check(analysis: Analysis, path: &'static str) -> Check {
    let codes = move || Ok(analysis.diagnostics(Path::new(path))?.iter().map(|it| it.code).collect());
    thread::spawn(codes)
}

/// Two files, with a budget for a little more than one of them.
struct Crowd {
    fixture: Fixture,
    limits: Limits,
    /// What a check finds when it runs alone.
    expected: Vec<Code>,
    /// A check of the first file, which stands still with most of its memory until this is dropped.
    first: (Check, Sender<()>),
}

fn crowd() -> Crowd {
    let mut fixture = Fixture::new(COUNTER);
    let mut limits = Limits { timeout: None, ..Limits::default() };
    fixture.host.set_limits(limits);
    let peak = Arc::new(AtomicUsize::new(0));
    let noted = peak.clone();
    let analysis =
        fixture.analysis().with_progress(move |_| _ = noted.fetch_max(metered_bytes(), Ordering::Relaxed));
    let expected = check(analysis, "main.irta").join().unwrap().unwrap();
    assert!(!expected.contains(&Code::Undecided));

    let peak = peak.load(Ordering::Relaxed);
    limits.max_bytes = peak + peak / 4;
    fixture.host.set_limits(limits);
    fixture.set("other.irta", COUNTER);
    let ((stands, is_standing), (release, released)) = (mpsc::channel(), mpsc::channel::<()>());
    let released = Mutex::new(released);
    let analysis = fixture.analysis().with_progress(move |_| {
        if metered_bytes() > peak / 4 * 3 {
            _ = stands.send(());
            _ = released.lock().unwrap().recv();
        }
    });
    let first = check(analysis, "main.irta");
    is_standing.recv().unwrap();
    Crowd { fixture, limits, expected, first: (first, release) }
}

/// Starts a check of the other file, and returns once it waits.
fn waiting_check(analysis: Analysis) -> Check {
    let (sender, tasks) = mpsc::channel();
    let second = check(analysis.with_progress(move |it| _ = sender.send(it.task.to_owned())), "other.irta");
    assert!(tasks.iter().any(|task| task == "Waiting for memory"), "it ran beside the first");
    second
}

#[test]
fn the_younger_request_waits_and_gets_the_verdict_that_it_would_alone() {
    let Crowd { fixture, expected, first: (first, release), .. } = crowd();
    let second = waiting_check(fixture.analysis());
    assert_eq!(fixture.analysis().quick_diagnostics(main_path()).map(drop), Ok(()));
    drop(release);
    assert_eq!([first, second].map(|it| it.join().unwrap()), [Ok(expected.clone()), Ok(expected)]);
}

#[test]
fn a_waiting_request_can_be_cancelled_and_leaves_nothing_behind() {
    let Crowd { fixture, expected, first: (first, release), .. } = crowd();
    let analysis = fixture.analysis();
    let (canceller, second) = (analysis.canceller(), waiting_check(analysis));
    canceller.cancel();
    assert_eq!(second.join().unwrap(), Err(Cancelled));
    drop(release);
    assert_eq!(first.join().unwrap(), Ok(expected.clone()));
    assert_eq!(check(fixture.analysis(), "other.irta").join().unwrap(), Ok(expected));
}

#[test]
fn a_search_outside_any_snapshot_gives_way_too() {
    let Crowd { fixture, limits, first: (first, release), .. } = crowd();
    let model = Fixture::new(COUNTER).analysis().model(main_path(), "A").unwrap().unwrap();
    let (system, release, attempts) =
        (System::timed(model.automaton), Mutex::new(Some(release)), AtomicUsize::new(0));
    // Only a search that waits polls without states, once it has had some.
    let most = AtomicUsize::new(0);
    let poll = |states| {
        if most.fetch_max(states, Ordering::Relaxed) > 0 && states == 0 {
            release.lock().unwrap().take();
        }
    };
    let survey = |budget: &Budget| {
        attempts.fetch_add(1, Ordering::Relaxed);
        system.survey(budget)?.discrete_states()
    };
    assert_eq!(fixture.host.memory().search(limits, &poll, survey), Ok(30001));
    assert!(attempts.into_inner() > 1 && first.join().unwrap().is_ok());
}
