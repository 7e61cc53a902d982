use std::path::Path;

use super::MAIN;
use super::lowering::NETWORK;
use crate::{Analysis, FileRange, FoldKind, Host, OutlineItem, SymbolKind, TextEdit, TextSize};

const LIBRARY: &str = "const LIMIT = 2\nautomaton Spec { initial location Any Any -> Any on go }";

/// The main file, in which `$0` marks the cursor, beside `lib.irta`.
pub(super) struct Fixture {
    pub(super) analysis: Analysis,
    pub(super) text: String,
    pub(super) cursor: TextSize,
}

pub(super) fn fixture(marked: &str) -> Fixture {
    let text = marked.replace("$0", "");
    let mut host = Host::new();
    host.set_file(Path::new(MAIN), &text);
    host.set_file(Path::new("lib.irta"), LIBRARY);
    Fixture { analysis: host.snapshot(), text, cursor: TextSize::new(marked.find("$0").unwrap_or(0) as u32) }
}

impl Fixture {
    fn text_of(&self, path: &Path) -> &str {
        if path == Path::new(MAIN) { &self.text } else { LIBRARY }
    }

    /// Each place with the word before it.
    fn show(&self, places: Vec<FileRange>) -> Vec<String> {
        let show = |FileRange { path, range }| {
            let before = self.text_of(&path)[..range.start().into()].split_whitespace().last().unwrap_or("");
            format!("{before} {}", &self.text_of(&path)[range])
        };
        places.into_iter().map(show).collect()
    }
}

pub(super) fn completions(marked: &str) -> String {
    let Fixture { analysis, cursor, .. } = fixture(marked);
    let completions = analysis.completions(Path::new(MAIN), cursor).unwrap();
    completions.into_iter().map(|completion| completion.edit.text).collect::<Vec<_>>().join(" ")
}

#[test]
fn completion_knows_its_place_in_an_automaton() {
    for (item, expected) in [
        ("S -> $0", "S `T 1`"),
        ("S -> `T$0", "S `T 1`"),
        ("S -> S on $0", "a tau"),
        ("S -> S on a, ne$0", "a tau"),
        ("S -> S $0", "on for"),
        ("S -> S on a $0", "when reset do"),
        ("S -> S on a when x < 1 re$0", "reset do"),
        ("S -> S on a when x < $0", "x w i N min max abs true false forall exists sum"),
        ("S -> S on a reset x, $0", "x w"),
        ("S -> S on a do $0", "i"),
        ("location U stop $0", "w"),
        ("location $0", ""),
        ("int j in 0..1 + $0", "N"),
        ("initial $0", "location initial accepting urgent committed"),
        ("// S -> $0", ""),
        (
            "cl$0",
            "S `T 1` location initial accepting urgent committed clock stopwatch int var const type function channel alphabet process sync",
        ),
    ] {
        let declarations = "clock x stopwatch w int i in 0..1 initial location S, `T 1`;";
        let text = format!("const N = 1 automaton A {{\n{declarations}\n{item}\nS -> S on a\n}}");
        assert_eq!(completions(&text), expected, "{item}");
    }
}

#[test]
fn completion_knows_networks_assertions_and_imports() {
    for (item, expected) in [
        ("$0", "automaton timed automaton assert measure const type import"),
        ("assert $0", "Net Spec union intersect complement hide"),
        (
            "assert Net $0",
            "accepts rejects reaches avoids eventually sustains after refines satisfies equals is",
        ),
        ("assert Net is $0", "empty universal deterministic"),
        (
            "assert Net reaches $0",
            "x turn seen LIMIT P Q min max abs true false forall exists sum deadlock timelock time",
        ),
        ("assert Net reaches P.$0", "Idle cs x"),
        ("assert Spec accepts [$0", "go ask hear solo"),
        ("automaton B = hide(Spec, $0)", "ask go hear solo"),
    ] {
        assert_eq!(completions(&format!("import \"lib.irta\"\n{NETWORK}{item}")), expected, "{item}");
    }
    assert_eq!(completions(&NETWORK.replace("Q.hear?", "$0")), "P Q");
    assert_eq!(completions(&NETWORK.replace("Q.hear?", "Q.$0")), "hear");
}

const USER: &str = "import \"lib.irta\"
automaton A { clock x initial location S S -> S on go when x < LIMIT reset x }
assert A refines Spec assert A reaches S";

#[test]
fn definitions_and_references_cross_files() {
    for (old, new, definitions, references) in [
        ("LIMIT", "LIM$0IT", &["const LIMIT"][..], &["const LIMIT", "< LIMIT"][..]),
        ("Spec", "Spec$0", &["automaton Spec"], &["automaton Spec", "refines Spec"]),
        ("reaches S", "reaches $0S", &["location S"], &["location S", "S S", "-> S", "reaches S"]),
        ("go", "$0go", &["on go"], &["on go", "on go"]),
        ("lib", "l$0ib", &[" "], &[]),
    ] {
        let it = fixture(&USER.replace(old, new));
        assert_eq!(it.show(it.analysis.definitions(Path::new(MAIN), it.cursor).unwrap()), definitions);
        assert_eq!(it.show(it.analysis.references(Path::new(MAIN), it.cursor, true).unwrap()), references);
    }
    let it = fixture(&USER.replace("x <", "$0x <"));
    let highlights = it.analysis.highlights(Path::new(MAIN), it.cursor).unwrap();
    assert_eq!(highlights.iter().map(|it| it.writes).collect::<Vec<_>>(), [true, false, true]);
}

/// The texts that change, or `None` if it is refused.
pub(super) fn renamed(marked: &str, name: &str) -> Option<Vec<String>> {
    let it = fixture(marked);
    let changes = it.analysis.rename(Path::new(MAIN), it.cursor, name).unwrap().ok()?;
    Some(changes.iter().map(|change| TextEdit::apply(&change.edits, it.text_of(&change.path))).collect())
}

#[test]
fn rename_crosses_files_and_quotes() {
    for (old, typed, written) in
        [("LIMIT", "my limit", "`my limit`"), ("go", "tau", "`tau`"), ("Spec", "`on`", "on")]
    {
        let expected = [LIBRARY, USER].map(|text| text.replace(old, written));
        assert_eq!(renamed(&USER.replace(old, &format!("$0{old}")), typed), Some(expected.into()));
    }
}

#[test]
fn rename_refuses_a_clash() {
    for (text, old, name) in [
        (USER, "A {", "Spec"),
        (USER, "LIMIT", "x"),
        (USER, "x <", "LIMIT"),
        (USER, "x <", "a`b"),
        (USER, "x <", ""),
        (USER, "reset", "other"),
        (NETWORK, "cs on", "Idle"),
        (NETWORK, "solo when", "ask"),
        (NETWORK, "w < 1", "x"),
        (NETWORK, "Q.hear", "P"),
    ] {
        assert_eq!(renamed(&text.replace(old, &format!("$0{old}")), name), None, "{old} to {name}");
    }
    assert!(renamed(&NETWORK.replace("w < 1", "$0w < 1"), "cs").is_some());
}

pub(super) fn show_outline(items: &[OutlineItem]) -> String {
    let show = |it: &OutlineItem| {
        if it.children.is_empty() {
            it.name.clone()
        } else {
            format!("{}({})", it.name, show_outline(&it.children))
        }
    };
    items.iter().map(show).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_outline_nests_and_can_be_searched() {
    let it = fixture(NETWORK);
    let outline = it.analysis.outline(Path::new(MAIN)).unwrap();
    assert_eq!(show_outline(&outline[..1]), "Net(go solo turn seen x P(x Idle cs) Q(w Idle) go)");
    assert_eq!(outline[2].name, "assert Net accepts [go@2, tau@5/2]");
    let containers = |query| -> Vec<_> {
        it.analysis.workspace_symbols(query).unwrap().into_iter().map(|it| it.container).collect()
    };
    assert_eq!(containers("IDE"), [Some("Net.P".to_owned()), Some("Net.Q".to_owned())]);
    assert_eq!(containers("limit"), [None]);
}

#[test]
fn semantic_tokens_tell_names_from_keywords() {
    let it = fixture("automaton A { stopwatch on location reset reset -> reset on on reset on }");
    let tokens = it.analysis.semantic_tokens(Path::new(MAIN)).unwrap();
    let (location, stopwatch) = (Some(SymbolKind::Location), Some(SymbolKind::Stopwatch));
    let expected =
        [stopwatch, None, location, location, location, None, Some(SymbolKind::Action), None, stopwatch];
    assert_eq!(tokens[3..].iter().map(|token| token.kind).collect::<Vec<_>>(), expected);
    assert_eq!(tokens.iter().filter(|token| token.declaration).count(), 3);
}

#[test]
fn blocks_comments_and_imports_fold() {
    let it = fixture("import \"a\"\nimport \"b\" // c\n// d\n// e\n\n// f\nautomaton A {\n  process P {}\n}");
    let folds = it.analysis.folds(Path::new(MAIN)).unwrap();
    let expected = [
        (FoldKind::Imports, "import \"a\"\nimport \"b\""),
        (FoldKind::Comment, "// d\n// e"),
        (FoldKind::Block, "{\n  process P {}\n}"),
    ];
    assert_eq!(folds.iter().map(|fold| (fold.kind, &it.text[fold.range])).collect::<Vec<_>>(), expected);
}

#[test]
fn formatting_gives_edits_or_names_the_error() {
    let format = |text| fixture(text).analysis.format(Path::new(MAIN)).unwrap();
    assert_eq!(TextEdit::apply(&format("const  N=1").unwrap(), "const  N=1"), "const N = 1\n");
    let message = "cannot format with an error on line 2: expected a name after `const`";
    assert_eq!(format("\r\nconst").unwrap_err().to_string(), message);
}

#[test]
fn every_feature_answers_at_every_offset_of_a_half_typed_text() {
    let (path, whole) = (Path::new(MAIN), format!("é `😀` {NETWORK}"));
    let mut host = Host::new();
    for (end, _) in whole.char_indices() {
        host.set_file(path, &whole[..end]);
        let analysis = host.snapshot();
        for offset in [end / 2, end, end + 5].map(|offset| TextSize::new(offset as u32)) {
            let completions = analysis.completions(path, offset).unwrap().into_iter().map(|it| it.edit.range);
            let definitions = analysis.definitions(path, offset).unwrap().into_iter().map(|it| it.range);
            let tokens = analysis.semantic_tokens(path).unwrap().into_iter().map(|it| it.range);
            for range in completions.chain(definitions).chain(tokens) {
                assert!(whole[..end].get(std::ops::Range::<usize>::from(range)).is_some());
            }
        }
    }
}
