use super::{EVERYTHING, parse_losslessly};

const QUERIES: &[&str] = &[
    "A[] not deadlock",
    "A [ ] forall (i : int[0, 2]) P(i).cs imply n == 1",
    "E<> p",
    "A<> P.a and Q.b",
    "E[] (p or q)",
    "p --> q",
    "(p && q) --> r",
    "not P(1).a-->P(1).b",
    "!p --> q",
    "sup: x",
    "inf{P.a}: x, y",
    "A[] (p\n  || q) &&\n r",
    "E<> p \\\n and q",
    "A[]\n  p",
];

/// The text of each error.
fn errors(text: &str) -> Vec<&str> {
    parse_losslessly(text).errors().iter().map(|error| &text[error.range]).collect()
}

#[test]
fn a_query_is_one_error_whatever_stands_around_it() {
    let items = [
        "",
        "assert M reaches P.a",
        "assert M refines S",
        "assert A accepts []",
        "const N = K",
        "automaton M {}",
    ];
    for query in QUERIES {
        for before in
            ["", "assert ", "assert M ", "assert A ", "M ", "measure M ", "assert M: ", "assert M\n  "]
        {
            let query = format!("{before}{query}");
            for item in items {
                let text = format!("{item}\n{query} // why\n{query}\n{item}");
                assert_eq!(errors(&text), [&query, &query], "{text}");
            }
            let text = format!("{query}; {EVERYTHING}");
            assert_eq!(errors(&text), [&query], "{text}");
        }
    }
}

#[test]
fn a_query_ends_a_broken_item() {
    assert_eq!(
        errors("assert M reaches\nE<> p\nnonsense here\np --> q"),
        ["reaches", "E<> p", "nonsense", "p --> q"]
    );
}

#[test]
fn the_error_shows_our_notation() {
    for (query, ours) in [("A[] p", "avoids !p"), ("E<> p", "reaches p"), ("p --> q", "after p eventually q")]
    {
        let message = format!("`{query}` is UPPAAL's notation: write `assert Model {ours}`");
        assert_eq!(super::messages(query), [message]);
    }
}

#[test]
fn the_words_of_queries_stay_names() {
    let text =
        "type R = record {\nsup: int,\ninf: int }\nautomaton sup {}\nautomaton inf(\nsup: int,\ninf: int) {}
        assert A accepts []\nassert E reaches A[0] < E ?\nsup : inf\nassert sup reaches a - -b > 0\n";
    assert_eq!(errors(text), [""; 0]);
    assert_eq!(errors(&format!("{text}const = 1")), ["="]);
}
