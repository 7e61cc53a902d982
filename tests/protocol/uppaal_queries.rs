//! The fix for UPPAAL's notation, against what `verify --queries` answers.

use std::process::Command;

use serde_json::Value;

use crate::fixtures::*;
use crate::lsp::Client;

const MUTEX: &str = "\
type Id = 1..2
timed automaton Mutex {
  var turn: 0..2
  clock total
  accepting process P(id: Id) {
    clock x
    initial location idle
    location req invariant x <= 2
    location wait, cs
    idle -> req on tau when turn == 0 reset x
    req -> wait on tau reset x do turn = id
    wait -> cs on tau when x > 2 && turn == id
    cs -> idle on tau reset total do turn = 0
  }
}
";

const LAMP: &str = "automaton Lamp { initial accepting location off, lit off -> lit on press }\n";

/// The titles of the fixes at `needle`, and the text after each.
fn fixes(client: &mut Client, text: &str, needle: &str) -> Vec<(String, String)> {
    let uri = client.open("typed.irta", text);
    client.inbox.clear();
    let actions = client.actions(&uri, find(text, needle), &["quickfix"]);
    let fixed = |it: &Value| (string(&it["title"]).to_owned(), apply(text, edits_to(&uri, &it["edit"])));
    actions.iter().map(fixed).collect()
}

/// The verdict and the value of each question.
fn verified(client: &Client, text: &str, queries: Option<&str>) -> Vec<String> {
    client.write("m.irta", text);
    let mut command = Command::new(env!("CARGO_BIN_EXE_irta"));
    command.current_dir(client.path("")).args(["verify", "--json", "m.irta"]);
    if let Some(queries) = queries {
        client.write("m.q", queries);
        command.args(["--queries", "m.q"]);
    }
    let output = command.output().unwrap();
    let json: Value = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    let answer = |it: &Value| it["value"].as_str().unwrap_or(string(&it["verdict"])).to_owned();
    list(&json["results"]).iter().map(answer).collect()
}

#[test]
fn each_form_keeps_its_answer() {
    let cases = [
        ("A[] not deadlock", "assert Mutex avoids deadlock", "holds"),
        ("A[] P(1).cs imply turn == 1", "assert Mutex avoids P(1).cs && turn != 1", "holds"),
        ("E<> P(1).cs and P(2).cs", "assert Mutex reaches P(1).cs && P(2).cs", "fails"),
        ("A[] forall (i : Id) not P(i).cs", "assert Mutex avoids exists (i: Id) P(i).cs", "fails"),
        ("E<> exists (i : int[1,2]) P(i).cs", "assert Mutex reaches exists (i: 1..2) P(i).cs", "holds"),
        ("A<> P(1).cs", "assert Mutex eventually P(1).cs", "fails"),
        ("E[] P(1).idle or P(2).idle", "assert Mutex sustains P(1).idle || P(2).idle", "holds"),
        ("P(1).req --> P(1).wait", "assert Mutex after P(1).req eventually P(1).wait", "holds"),
        ("(turn == 1) --> P(1).cs", "assert Mutex after turn == 1 eventually P(1).cs", "fails"),
        ("sup{P(1).req}: P(1).x", "measure Mutex max P(1).x when P(1).req", "2"),
        ("inf: turn", "measure Mutex min turn", "0"),
    ];
    let mut client = client();
    for (index, (query, ours, _)) in cases.iter().enumerate() {
        for before in ["", ["assert ", "assert Mutex ", "Mutex "][index % 3]] {
            let text = format!("{MUTEX}{before}{query} // why\n");
            let expected = (format!("Write `{ours}`"), format!("{MUTEX}{ours} // why\n"));
            assert_eq!(fixes(&mut client, &text, query), [expected]);
        }
    }
    let answers = cases.map(|case| case.2);
    assert_eq!(verified(&client, &(MUTEX.to_owned() + &cases.map(|it| it.1).join("\n")), None), answers);
    assert_eq!(verified(&client, MUTEX, Some(&cases.map(|it| it.0).join("\n"))), answers);
}

/// A xorshift generator.
fn below(state: &mut u64, count: usize) -> usize {
    *state ^= *state << 13;
    *state ^= *state >> 7;
    *state ^= *state << 17;
    (*state % count as u64) as usize
}

fn condition(state: &mut u64, depth: usize) -> String {
    let atoms = ["P(1).cs", "P(2).idle", "P(1).req", "P(2).wait", "turn == 1", "P(1).x <= 2", "turn > 0"];
    let choice = if depth == 0 { 0 } else { below(state, 8) };
    let operator = ["and", "or", "imply", "&&", "||"][below(state, 5)];
    match choice {
        0 => atoms[below(state, atoms.len())].to_owned(),
        1 => format!("(not ({}))", condition(state, depth - 1)),
        2 => format!("(forall (i : Id) P(i).wait {operator} ({}))", condition(state, depth - 1)),
        3 => format!("({}) imply {}", condition(state, depth - 1), condition(state, 0)),
        _ => format!("({} {operator} {})", condition(state, depth - 1), condition(state, depth - 1)),
    }
}

#[test]
fn random_queries_are_fixed_at_once_and_keep_their_answers() {
    let state = &mut 0x9e37_79b9_7f4a_7c15;
    let query = |index: usize| match ["A[] ", "E<> ", "A<> ", "E[] "].get(index % 6) {
        Some(head) => format!("{head}{}", condition(state, 2)),
        None if index % 6 == 4 => format!("{} --> {}", condition(state, 1), condition(state, 2)),
        None => format!("sup{{{}}}: turn", condition(state, 2)),
    };
    let queries: Vec<String> = (0..60).map(query).collect();
    let typed =
        queries.iter().map(|it| format!("{}{it}\n", ["", "assert ", "assert Mutex "][below(state, 3)]));
    let text = MUTEX.to_owned() + &typed.collect::<String>();
    let mut client = client();
    let (title, fixed) = fixes(&mut client, &text, &queries[0]).pop().unwrap();
    assert_eq!(title, "Rewrite all 60 UPPAAL queries");
    let expected = verified(&client, MUTEX, Some(&queries.join("\n")));
    assert_eq!(verified(&client, &fixed, None), expected);
    assert!(["holds", "fails"].iter().all(|it| expected.iter().filter(|answer| answer == it).count() > 10));
}

#[test]
fn a_query_has_one_error_and_the_rest_keeps_its_verdicts() {
    let mut client = client();
    let text = format!("{MUTEX}P(1).req --> total > 0\nassert Mutex avoids P(1).cs\n");
    let uri = client.open("a.irta", &text);
    assert_eq!(client.codes(&uri), ["syntax", "assertion-failed"]);
}

#[test]
fn the_names_in_a_query_choose_its_automaton() {
    let mut client = client();
    let mut titles = |query: &str| -> Vec<String> {
        fixes(&mut client, &format!("{MUTEX}{LAMP}{query}"), query).into_iter().map(|it| it.0).collect()
    };
    assert_eq!(titles("E<> turn == 2"), ["Write `assert Mutex reaches turn == 2`"]);
    assert_eq!(titles("Lamp.off --> Lamp.lit"), ["Write `assert Lamp after off eventually lit`"]);
    assert_eq!(
        titles("A[] not deadlock"),
        ["Write `assert Lamp avoids deadlock`", "Write `assert Mutex avoids deadlock`"]
    );
    assert_eq!(
        titles("E<> not lit && off"),
        ["Write `assert Lamp reaches !lit && off`, as UPPAAL 5 reads it"]
    );
    assert_eq!(titles("E<> lit +"), [""; 0]);
    assert_eq!(titles("assert Lmap E<> lit"), [""; 0]);
}

#[test]
fn a_fix_keeps_comments_and_gives_each_quantity_a_line() {
    let text = format!("{MUTEX}sup: turn, // the holder\n  total\n");
    let fixed = format!("{MUTEX}// the holder\nmeasure Mutex max turn\nmeasure Mutex max total\n");
    assert_eq!(
        fixes(&mut client(), &text, "sup"),
        [("Write `measure Mutex max turn` and 1 more".to_owned(), fixed)]
    );
}

#[test]
fn a_quantifier_is_not_the_automaton_of_that_name() {
    let named = |name: &str| LAMP.replace("Lamp", name);
    let mut client = client();
    for (query, ours) in
        [("A[] lit", "avoids !lit"), ("E<> lit", "reaches lit"), ("sup{lit}: 1", "max 1 when lit")]
    {
        let text = [named("A"), named("E"), named("sup"), named("B"), query.to_owned()].concat();
        let offered = fixes(&mut client, &text, query);
        assert_eq!(offered.len(), 4, "{offered:?}");
        assert!(offered[0].0.ends_with(&format!(" B {ours}`")), "{offered:?}");
    }
}
