//! Counts the queries that an edit makes salsa run again.

use std::sync::{Arc, Mutex};

use crate::fixture::{FIGURE, Fixture, main_path};
use crate::inputs::db::Database;
use crate::{Host, Limits, TextRange, TextSize};

const SEARCHES: [&str; 10] = [
    "quick_survey",
    "quick_promise",
    "full_promise",
    "survey",
    "regions",
    "clash",
    "size",
    "sample_word",
    "provisional_verdict",
    "would_keep_promise",
];

struct Watched {
    fixture: Fixture,
    executed: Arc<Mutex<Vec<String>>>,
}

impl Watched {
    fn new(text: &str) -> Watched {
        let executed = Arc::<Mutex<Vec<String>>>::default();
        let log = executed.clone();
        let db = Database::with_events(Box::new(move |event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                log.lock().unwrap().push(format!("{database_key:?}"));
            }
        }));
        Watched { fixture: Fixture::on(Host::over(db), text), executed }
    }

    /// The searches that ran since the last call, sorted.
    fn searches(&self) -> Vec<&'static str> {
        let executed = std::mem::take(&mut *self.executed.lock().unwrap());
        let search = |key: &String| SEARCHES.into_iter().find(|name| key.starts_with(&format!("{name}(")));
        let mut searches: Vec<_> = executed.iter().filter_map(search).collect();
        searches.sort_unstable();
        searches
    }

    fn ask_everything(&self) {
        let analysis = self.fixture.analysis();
        analysis.diagnostics(main_path()).unwrap();
        analysis.lenses(main_path()).unwrap();
        analysis.inlay_hints(main_path(), TextRange::up_to(TextSize::new(u32::MAX))).unwrap();
        for name in analysis.automaton_names(main_path()).unwrap() {
            analysis.summary(main_path(), &name).unwrap().unwrap();
        }
    }

    fn searches_after(&mut self, text: &str) -> Vec<&'static str> {
        self.fixture.set("main.irta", text);
        self.ask_everything();
        self.searches()
    }
}

fn two_automata() -> String {
    format!(
        "{FIGURE}{}assert A accepts [a@1]\nassert A is deterministic\n",
        FIGURE.replace("automaton A", "automaton B")
    )
}

#[test]
fn comments_and_layout_recompute_no_state_space() {
    let text = two_automata();
    let mut watched = Watched::new("");
    assert!(watched.searches_after(&text).contains(&"survey"));
    for edited in [
        format!("// A note.\n{text}"),
        text.replace("reset y", "reset /* the timer */ y"),
        text.replace('\n', "\r\n\r\n").replace("[a@1]", "[ a@1 ]"),
        format!("const UNUSED = 3\n{text}"),
    ] {
        assert_eq!(watched.searches_after(&edited), [""; 0], "{edited}");
    }
}

#[test]
fn an_edit_recomputes_only_the_automaton_that_it_changes() {
    let text = two_automata();
    let mut watched = Watched::new("");
    watched.searches_after(&text);
    let at = text.rfind("y == 1").unwrap();
    let edited = format!("{}y == 2{}", &text[..at], &text[at + 6..]);
    assert_eq!(
        watched.searches_after(&edited),
        ["clash", "quick_promise", "quick_survey", "regions", "size", "size", "survey"]
    );
    assert_eq!(watched.searches_after(&format!("assert A rejects []\n{edited}")), ["provisional_verdict"]);
}

#[test]
fn diagnostics_need_no_regions_or_sizes() {
    let watched = Watched::new(FIGURE);
    watched.fixture.quick();
    assert_eq!(watched.searches(), ["quick_promise"]);
    watched.fixture.diagnostics();
    assert_eq!(watched.searches(), ["quick_survey"]);
}

#[test]
fn diagnostics_explore_no_further_than_they_need() {
    let process = |id| format!("process P{id} {{ initial accepting location S location T S -> T on a }}\n");
    let watched = Watched::new(&format!("automaton A {{ {} }}", (0..40).map(process).collect::<String>()));
    assert_eq!(watched.fixture.codes(), []);
    assert_eq!(watched.searches(), ["quick_promise", "quick_survey"]);
}

#[test]
fn a_command_shares_searches_and_an_editor_repeats_only_the_edited_one() {
    let text =
        "automaton A { int n in 0..9  initial accepting location S  S -> S on a when n < 5 do n = n + 1 }
        assert A reaches n == 2  assert A reaches n == 1  assert A avoids n == 7
        assert A reaches n == 8  assert A avoids n == 4   assert A avoids n == 9";
    let answers = |watched: &Watched| {
        let answer = |index| watched.fixture.analysis().answer(main_path(), index).unwrap().unwrap();
        (
            Vec::from_iter((0..6).map(answer)),
            watched.executed.lock().unwrap().iter().filter(|it| it.starts_with("pass(")).count(),
        )
    };
    let (mut editor, mut command) = (Watched::new(text), Watched::new(text));
    command.fixture.host.set_limits(Limits { shares_searches: true, ..Limits::default() });
    let (alone, together) = (answers(&editor), answers(&command));
    assert_eq!((&together.0, together.1, alone.1), (&alone.0, 2, 6));
    assert!(
        !command.searches().contains(&"survey"),
        "the search for `avoids` has shown that nothing goes wrong"
    );

    editor.searches();
    editor.fixture.set("main.irta", &text.replace("n == 7", "n == 6"));
    assert_eq!(answers(&editor).1, 1);
}
