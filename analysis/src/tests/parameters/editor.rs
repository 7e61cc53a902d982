//! The editor's features on templates and their calls.

use std::path::Path;

use expect_test::expect;

use super::{IMPORT, WINDOW};
use crate::fixture::{Fixture, main_path};
use crate::{NameKind, PATTERNS, PATTERNS_TEXT, TextEdit, TextSize, View};

fn completions(text: &str) -> Vec<String> {
    let fixture = Fixture::new(text);
    let found = fixture.analysis().completions(main_path(), fixture.cursor).unwrap();
    found.into_iter().map(|it| it.label + &it.detail.unwrap_or_default()).collect()
}

fn renamed(text: &str, name: &str) -> Result<String, String> {
    let fixture = Fixture::new(text);
    let changes = fixture.analysis().rename(main_path(), fixture.cursor, name).unwrap();
    changes.map(|it| TextEdit::apply(&it[0].edits, &fixture.text)).map_err(|it| it.to_string())
}

#[test]
fn hover_quotes_a_template_and_analyses_a_named_instance() {
    let hover = |text: &str| Fixture::new(text).hover();
    expect![[r#"
        ```irta
        timed automaton Response(a: action, b: action, N: 0..1000000000000)
        ```

        Every `a` is followed by a `b` within `N`. One `b` answers all earlier `a`.

        - **Here**: `a` is `ask_1`, `b` is `b` and `N` is `3`."#]]
    .assert_eq(&hover(&format!("{IMPORT}const N = 2 assert Res$0ponse(ask[1], b, N + 1) is empty")));
    expect![[r#"
        ```irta
        TO: FROM..9
        ```

        - **Parameter**: in `Window`."#]]
    .assert_eq(&hover(&WINDOW.replace("x <= TO", "x <= T$0O")));
    expect![[r#"
        ```irta
        initial location Before invariant x <= TO
        ```

        - **Not analysed**: it depends on the arguments of `Window`."#]]
    .assert_eq(&hover(&format!("{WINDOW}assert Window(a, 1, 2) reaches Bef$0ore")));
    let named = hover(&format!("{WINDOW}automaton $0A = Window(go, 1, 2)"));
    assert!(named.contains("automaton A = Window(go, 1, 2)") && named.contains("`[go@1]`"), "{named}");
}

#[test]
fn a_call_has_signature_help_and_completions_for_each_parameter() {
    let before =
        format!("{IMPORT}const N = 2 automaton A {{ const INNER = 1 initial location S S -> S on go }}\n");
    let fixture = Fixture::new(&format!("{before}assert A refines Periodic(go, $0"));
    let signature = fixture.analysis().signature(main_path(), fixture.cursor).unwrap().unwrap();
    assert_eq!(&signature.label[signature.parameters[signature.active].clone()], "P: 1..1000000000000");
    assert!(signature.documentation.unwrap().starts_with("For each `k`"));

    assert_eq!(completions(&format!("{before}assert A refines Periodic($0")), ["go"]);
    assert_eq!(completions(&format!("{before}assert Response(go, $0) is empty")), ["go"]);
    assert_eq!(completions(&format!("{before}assert A refines Periodic(go, $0")), ["N= 2"]);
    assert_eq!(completions(&format!("{before}automaton B = Periodic(go, 1 + $0)")), ["N= 2"]);
    assert!(completions(&format!("{WINDOW}assert $0"))[0].starts_with("Window(a: action, FROM"));
    assert_eq!(completions("automaton T(a: $0) {}"), ["action", "int", "bool"]);
    assert_eq!(completions("automaton T(a: action, N: int) { location S S -> S on $0 }"), ["a", "tau"]);
    assert_eq!(completions("import $0"), [format!("\"{PATTERNS}\"")]);
}

#[test]
fn a_rename_tells_a_parameter_from_its_argument() {
    let text = format!("{WINDOW}assert Window(a, 1, 2) accepts [a@1] assert Window(b, 0, 0) reaches After");
    let parameter = text.replace("(a: ", "(go: ").replace("on a", "on go");
    assert_eq!(renamed(&text.replace("on a", "on $0a"), "go"), Ok(parameter));
    let argument = text.replace("(a, ", "(go, ").replace("[a@", "[go@");
    assert_eq!(renamed(&text.replace("[a@", "[$0a@"), "go"), Ok(argument));
    assert_eq!(
        renamed(&text.replace("reaches After", "reaches $0After"), "Z"),
        Ok(text.replace("After", "Z"))
    );
    assert_eq!(renamed(&text.replace("Window(b", "$0Window(b"), "W"), Ok(text.replace("Window", "W")));
}

#[test]
fn a_pattern_can_be_visited_but_not_renamed() {
    let text = format!("{IMPORT}automaton A = $0Heartbeat(ping, 1)");
    let mut fixture = Fixture::new(&text);
    let [place] = &fixture.analysis().definitions(main_path(), fixture.cursor).unwrap()[..] else { panic!() };
    assert_eq!((place.path.as_path(), &PATTERNS_TEXT[place.range]), (Path::new(PATTERNS), "Heartbeat"));
    assert_eq!(renamed(&text, "B"), Err("`Heartbeat` is built into irta, and cannot be renamed".to_owned()));

    // The patterns do not link two files that both import them.
    fixture.set("other.irta", &fixture.text.clone());
    let action = TextSize::new(fixture.text.find("ping").unwrap() as u32);
    assert_eq!(fixture.analysis().rename(main_path(), action, "pong").unwrap().unwrap().len(), 1);
}

#[test]
fn the_outline_and_the_tokens_know_parameters() {
    let text = format!("{WINDOW}automaton A = Window(go, 1, 2)");
    let analysis = Fixture::new(&text).analysis();
    let details = analysis.outline(main_path()).unwrap().into_iter().filter_map(|it| it.detail);
    assert_eq!(Vec::from_iter(details), ["(a: action, FROM: 0..9, TO: FROM..9)", "Window(go, 1, 2)"]);
    let tokens = analysis.semantic_tokens(main_path()).unwrap();
    let of = |kind| {
        Vec::from_iter(tokens.iter().filter(|it| it.name_kind == Some(kind)).map(|it| &text[it.range]))
    };
    assert_eq!(of(NameKind::Parameter), ["a", "FROM", "TO", "FROM", "TO", "a", "FROM"]);
    assert_eq!((of(NameKind::Type), of(NameKind::Action)), (vec!["action"], vec!["go"]));
}

#[test]
fn a_template_is_drawn_as_it_is_written_and_an_instance_with_its_arguments() {
    let fixture = Fixture::new(&format!("{IMPORT}assert Heartbeat(a, 1) refines Rate($0go, 2, 7)"));
    let analysis = fixture.analysis();
    let labels = |name: &str| {
        let diagram = analysis.diagram(main_path(), name, View::Model, 10).unwrap().unwrap();
        let arrows = diagram.captions.unwrap().processes.remove(0).arrows;
        arrows.into_iter().map(|it| it.label.replace('\n', " ") + "\n").collect::<String>()
    };
    expect![[r#"
        for i: 0..K - 1 a when next == i && i < K - 1 reset x[i] do next = i + 1
        a when next == K - 1 reset x[K - 1] do next = 0
        for i: 0..K - 1 a when next == i && x[i] >= N reset x[i] do next = (i + 1) % K
    "#]]
    .assert_eq(&labels("Rate"));
    expect![[r#"
        for i: 0..2 - 1 go when next == i && i < 2 - 1 reset x[i] do next = i + 1
        go when next == 2 - 1 reset x[2 - 1] do next = 0
        for i: 0..2 - 1 go when next == i && x[i] >= 7 reset x[i] do next = (i + 1) % 2
    "#]]
    .assert_eq(&labels(&analysis.automaton_at(main_path(), fixture.cursor).unwrap().unwrap()));
}
