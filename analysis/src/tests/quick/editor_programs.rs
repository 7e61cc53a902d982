//! The editor features on types, functions, templates and channels.

use std::path::Path;

use super::editor::{completions, fixture, renamed, show_outline};
use super::{MAIN, check};
use crate::{Host, NameKind, TextSize};

const SHOP: &str = "const N = 2
type Id = 0..N - 1
type Queue = record { items[N]: Id, size: 0..N }
const LIMITS[Id]: record { low: int, high: int } = [[1, 2], [3, 4]]

timed automaton Shop {
  channel ask[Id]
  var queues[2]: Queue

  // Adds one.
  function push(ref into: Queue, who: Id): bool {
    var slot: int = into.size
    for step in 0..0 { into.items[slot + step] = who }
    STATEMENT
    return true
  }

  process Worker(id: Id) {
    clock x
    var own: Queue
    initial location Away invariant x <= LIMITS[id].high
    Away -> Away on ask[id]! when own.size < max(1, N) reset x
  }
  process Relay(input: channel) {
    initial location Idle
    Idle -> Idle on input?
  }
  process First = Relay(ask[0])
  process Lathe {
    initial location Free
    Free -> Free for caller: Id on ask[caller]? do push(queues[0], caller)
    MEMBER
  }
}

assert Shop reaches exists (each: Id) Worker(each).Away && Worker_1.own.size == 0
assert Shop rejects [ask[0]@1, ask_1@2]
ITEM";

/// The shop, with the text in place of one of `STATEMENT`, `MEMBER` and `ITEM`.
fn shop(place: &str, text: &str) -> String {
    SHOP.replace(place, text).replace("STATEMENT", "").replace("MEMBER", "").replace("ITEM", "")
}

#[test]
fn completion_offers_what_is_in_scope() {
    let words = "min max abs true false forall exists sum";
    let statements = "slot into who queues push var const if for while return reset";
    for (place, text, expected) in [
        ("STATEMENT", "if true {} $0", format!("else {statements}")),
        ("STATEMENT", "if true {} else {} $0", statements.to_owned()),
        ("STATEMENT", "slot = 1\nin$0", statements.to_owned()),
        ("STATEMENT", "slot += $0", format!("slot into who queues LIMITS N push Worker First Lathe {words}")),
        ("STATEMENT", "if a {} else $0", "if".to_owned()),
        ("STATEMENT", "for k $0", "in".to_owned()),
        ("STATEMENT", "var k: $0", "Id Queue LIMITS N int bool record".to_owned()),
        ("MEMBER", "function f(a: $0) {}", "Id Queue LIMITS N int bool clock channel".to_owned()),
        ("MEMBER", "Free -> Free for k: Id $0", "on".to_owned()),
        ("MEMBER", "Free -> Free on $0", "ask tau".to_owned()),
        ("MEMBER", "Free -> Free on ask[0]! $0", "when reset do".to_owned()),
        (
            "MEMBER",
            "Free -> Free for k: Id on ask[$0",
            format!("k queues LIMITS N push Worker First Lathe {words}"),
        ),
        ("MEMBER", "Free -> Free for k: Id on tau do $0", "queues push".to_owned()),
        (
            "MEMBER",
            "var N: bool; Free -> Free on tau when $0",
            format!("queues N LIMITS push Worker First Lathe {words}"),
        ),
        (
            "ITEM",
            "assert Shop avoids forall (k: Id) $0",
            format!("k queues LIMITS N push Worker First Lathe {words} deadlock timelock time"),
        ),
        ("ITEM", "assert Shop accepts [$0", "ask_0 ask_1".to_owned()),
        ("ITEM", "type T = record {\n$0\n}", String::new()),
    ] {
        assert_eq!(completions(&shop(place, text)), expected, "{text}");
    }
    assert_eq!(completions(&shop("on input?", "on $0")), "input ask tau");
    assert_eq!(completions(&shop("= Relay(ask[0])", "= $0")), "Worker Relay First Lathe");
}

#[test]
fn completion_after_a_dot_follows_the_path() {
    for (place, text, expected) in [
        ("STATEMENT", "into.$0", "items size"),
        ("STATEMENT", "slot = queues[who].si$0", "items size"),
        ("STATEMENT", "slot = LIMITS[into.size].$0", "low high"),
        ("STATEMENT", "queues.$0", ""),
        ("STATEMENT", "into.items[0].$0", ""),
        ("MEMBER", "Free -> Free on tau when queues[0].$0", "items size"),
        ("ITEM", "assert Shop reaches Worker(1).$0", "Away id x own"),
        ("ITEM", "assert Shop reaches Worker_0.own.$0", "items size"),
        ("ITEM", "assert Shop reaches First.$0", "Idle input"),
    ] {
        assert_eq!(completions(&shop(place, text)), expected, "{text}");
    }
}

#[test]
fn signature_help_marks_the_argument_at_the_cursor() {
    let push = ["push(«ref into: Queue», who: Id): bool", "push(ref into: Queue, «who: Id»): bool"];
    for (place, text, expected) in [
        ("MEMBER", "Free -> Free on tau do push($0", push[0]),
        ("MEMBER", "Free -> Free on tau do push(queues[min(0, 1)$0], 1)", push[0]),
        ("MEMBER", "Free -> Free on tau do push(queues[0], $0)", push[1]),
        ("MEMBER", "Free -> Free on tau do push(queues[0], 1, $0)", "push(ref into: Queue, who: Id): bool"),
        ("MEMBER", "Free -> Free on tau do push(queues[0], 1)$0", ""),
        ("STATEMENT", "slot = max(1, abs($0", "abs(«a: int»): int"),
        ("STATEMENT", "slot = unknown($0)", ""),
        ("Relay(ask[0])", "Relay(a$0)", "Relay(«input: channel»)"),
        ("ITEM", "assert Shop reaches Worker($0", "Worker(«id: Id»)"),
    ] {
        let it = fixture(&shop(place, text));
        let shown = it.analysis.signature(Path::new(MAIN), it.cursor).unwrap().map(|mut signature| {
            assert_eq!(
                signature.label.starts_with("push"),
                signature.documentation.as_deref() == Some("Adds one.")
            );
            if let Some(range) = signature.parameters.get(signature.active) {
                signature.label.insert(range.end, '»');
                signature.label.insert(range.start, '«');
            }
            signature.label
        });
        assert_eq!(shown.unwrap_or_default(), expected, "{text}");
    }
}

/// The offsets of the word, alone or before a suffix such as `_1`.
fn places(text: &str, word: &str) -> Vec<usize> {
    let is_whole = |&at: &usize| {
        !text[..at].ends_with(char::is_alphanumeric)
            && !text[at + word.len()..].starts_with(char::is_alphabetic)
    };
    text.match_indices(word).map(|(at, _)| at).filter(is_whole).collect()
}

/// Each name in the shop is declared once, at its first place, so the text itself is the oracle.
#[test]
fn every_name_leads_to_its_declaration_and_is_renamed_from_any_place() {
    let text = shop("ITEM", "");
    check(&text, &[]);
    let names = "Id Queue items size high LIMITS ask queues push into who slot step Worker id own Away Relay input \
                 First caller each";
    for name in names.split(' ') {
        let (all, mut expected) = (places(&text, name), text.clone());
        all.iter().rev().for_each(|&at| expected.replace_range(at..at + name.len(), "fresh"));
        for &at in &all {
            let marked = format!("{}$0{}", &text[..at], &text[at..]);
            let it = fixture(&marked);
            let starts = |found: Vec<crate::FileRange>| {
                found.iter().map(|it| it.range.start().into()).collect::<Vec<usize>>()
            };
            assert_eq!(
                starts(it.analysis.definitions(Path::new(MAIN), it.cursor).unwrap()),
                all[..1],
                "{name}"
            );
            assert_eq!(
                starts(it.analysis.references(Path::new(MAIN), it.cursor, true).unwrap()),
                all,
                "{name}"
            );
            assert_eq!(renamed(&marked, "fresh"), Some(vec![expected.clone()]), "{marked}");
        }
    }
}

#[test]
fn rename_quotes_an_alias_whole_and_a_word_that_would_be_a_keyword() {
    let text = shop("ITEM", "");
    for (old, new, parts) in [
        ("Worker", "a b", ["`a b`(each)", "`a b_1`.own"]),
        ("ask", "a b", ["[`a b`[0]@1", "`a b_1`@2"]),
        ("Queue", "record", ["type `record`", "into: `record`"]),
    ] {
        let text = text.replace("): bool", "): Queue").replace("return true", "return into");
        let new_text = renamed(&text.replacen(old, &format!("$0{old}"), 1), new).unwrap().remove(0);
        assert!(parts.iter().all(|part| new_text.contains(part)), "{new_text}");
        let back = new_text.replacen(&format!("`{new}`"), &format!("$0`{new}`"), 1);
        assert_eq!(renamed(&back, old), Some(vec![text]));
    }
}

#[test]
fn rename_takes_a_cell_of_a_channel_along_into_other_files() {
    let (library, main) =
        ("type Id = 0..1\nautomaton Spec { initial location S S -> S on ask_1 }", Path::new(MAIN));
    let text =
        "import \"lib.irta\" automaton A { open channel ask[Id] initial location S S -> S on ask[1]! }";
    let mut host = Host::new();
    host.set_file(main, text);
    host.set_file(Path::new("lib.irta"), library);
    for (old, new) in [("ask", "tell"), ("Id", "Pid")] {
        let at = TextSize::new(text.find(old).unwrap() as u32);
        let changes = host.snapshot().rename(main, at, new).unwrap().unwrap();
        let applied =
            changes.iter().zip([library, text]).map(|(it, text)| crate::TextEdit::apply(&it.edits, text));
        assert_eq!(applied.collect::<Vec<_>>(), [library, text].map(|text| text.replace(old, new)));
    }
}

#[test]
fn rename_refuses_a_capture_a_duplicate_and_a_mismatch_of_records() {
    let twin =
        "type Twin = record { items[N]: Id, size: 0..N } var twin: Twin function f() { twin = queues[0] }";
    for (member, old, new) in [
        ("", "slot", "step"),
        ("", "who", "into"),
        ("", "items", "size"),
        ("", "own", "N"),
        ("", "push", "max"),
        ("", "Id", "int"),
        ("", "caller", "queues"),
        ("", "Lathe", "Worker_1"),
        ("Free -> Free on go_1", "ask", "go"),
        ("Free -> Free on other", "other", "ask_1"),
        (twin, "size", "count"),
    ] {
        assert_eq!(
            renamed(&shop("MEMBER", member).replacen(old, &format!("$0{old}"), 1), new),
            None,
            "{old} to {new}"
        );
    }
}

#[test]
fn a_broken_heading_or_record_is_not_held_against_its_uses() {
    for (whole, broken, error) in [
        ("who: Id)", ": Id)", "syntax: :"),
        ("size: 0..N }", "#: 0..N }", "syntax: #"),
        ("high: int", ": int", "syntax: :"),
        ("Worker(id: Id)", "Worker(id: Id, other: bool,)", "syntax: )"),
        ("= Relay(ask[0])", "=", "syntax: ="),
    ] {
        let text = shop("ITEM", "assert Shop reaches First.Idle").replace("= who", "= 0");
        // Without its one instance, the template would have to be instantiated by itself.
        let text = text.replace("process Lathe", "process Second = Relay(ask[1])\n  process Lathe");
        check(&text.replace(whole, broken), &[error]);
    }
}

#[test]
fn the_outline_has_types_fields_functions_and_channels() {
    let it = fixture(&shop("ITEM", ""));
    let outline = it.analysis.outline(Path::new(MAIN)).unwrap();
    let expected = "N Id Queue(items size) LIMITS(low high) \
                    Shop(ask queues push Worker(x own Away) Relay(Idle) First Lathe(Free))";
    assert_eq!(show_outline(&outline[..5]), expected);
    let details: Vec<_> =
        outline[4].children[1..6].iter().filter_map(|item| item.detail.as_deref()).collect();
    assert_eq!(
        details,
        ["Queue", "(ref into: Queue, who: Id): bool", "(id: Id)", "(input: channel)", "= Relay(ask[0])"]
    );
    let found = it.analysis.workspace_symbols("size").unwrap();
    assert_eq!((found[0].name_kind, found[0].container.as_deref()), (NameKind::Field, Some("Queue")));
    let folds = it.analysis.folds(Path::new(MAIN)).unwrap();
    assert!(it.text[folds[1].range].starts_with("{\n    var slot"));
}

#[test]
fn every_word_has_one_semantic_token() {
    let it = fixture(&shop("// Adds one.", "").replace("true", "1"));
    let tokens = it.analysis.semantic_tokens(Path::new(MAIN)).unwrap();
    let words = it.text.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    assert_eq!(
        tokens.iter().map(|token| &it.text[token.range]).collect::<Vec<_>>(),
        words.collect::<Vec<_>>()
    );
    for (names, kind) in [
        ("Id Queue bool", NameKind::Type),
        ("items high", NameKind::Field),
        ("push max", NameKind::Function),
        ("who id caller each step", NameKind::Parameter),
        ("slot", NameKind::Local),
        ("ask", NameKind::Action),
    ] {
        let mut named =
            tokens.iter().filter(|token| names.split(' ').any(|name| name == &it.text[token.range]));
        assert!(named.all(|token| token.name_kind == Some(kind)), "{names}");
    }
}

#[test]
fn every_feature_answers_while_a_line_is_typed() {
    let (path, whole) = (Path::new(MAIN), shop("ITEM", ""));
    let mut host = Host::new();
    for end in 0..whole.len() {
        let text = format!("{}{}", &whole[..end], &whole[end + whole[end..].find('\n').unwrap_or(0)..]);
        host.set_file(path, &text);
        let (analysis, offset) = (host.snapshot(), TextSize::new(end as u32));
        let completions = analysis.completions(path, offset).unwrap();
        assert!(completions.iter().all(|it| it.edit.range.contains_inclusive(offset)), "{text}");
        let signature = analysis.signature(path, offset).unwrap();
        assert!(
            signature
                .is_none_or(|it| it.parameters.iter().all(|range| it.label[range.clone()].contains(':')))
        );
        let tokens = analysis.semantic_tokens(path).unwrap();
        assert!(tokens.windows(2).all(|pair| pair[0].range.end() <= pair[1].range.start()), "{text}");
        assert!(
            analysis.outline(path).unwrap().iter().all(|item| item.range.contains_range(item.name_range))
        );
    }
}
