use super::{EVERYTHING, formatted};

#[test]
fn formatted_text_stays() {
    assert_eq!(formatted(EVERYTHING), EVERYTHING);
    assert_eq!(formatted(""), "");
}

#[test]
fn spaces_and_lines_are_set() {
    let text = "\n\nautomaton A\n{\n\n\tclock x , y location S\n\n\n\nS->S on a when - 1<x&&! ( v [ 0 ] ) ;\n\n}\
                automaton B { }assert complement ( A )accepts[a @ 1 / 3]";
    let expected = "automaton A {\n  clock x, y\n  location S\n\n  S -> S on a when -1 < x && !(v[0]);\n}\n\
                    automaton B {}\nassert complement(A) accepts [a@1/3]\n";
    assert_eq!(formatted(text), expected);
}

#[test]
fn comments_and_breaks_within_an_item_stay() {
    let text = "automaton A // one \n{// two\n/* three */clock x   // four\nS -> S on a\n// five\nwhen x<1\n// six\n}";
    let expected = "automaton A // one\n{ // two\n  /* three */ clock x   // four\n  S -> S on a\n    // five\n    \
                    when x < 1\n  // six\n}\n";
    assert_eq!(formatted(text), expected);
}

#[test]
fn a_block_or_record_stays_on_one_line_only_if_it_was_written_so() {
    let text = "type T=record{a [2] :int,b:-1 .. 1}type U=record{a:int,\nb:int}automaton A{function f (a:int){a+=1;g ( )}\
                function g(){if a?b:~ c{return}else{\nb=1 c=2}}S->S on a [1] ! ,b ?}";
    let expected = "type T = record { a[2]: int, b: -1..1 }\ntype U = record {\n  a: int,\n  b: int\n}\n\
                    automaton A {\n  function f(a: int) { a += 1; g() }\n  function g() {\n    \
                    if a ? b : ~c { return } else {\n      b = 1\n      c = 2\n    }\n  }\n  \
                    S -> S on a[1]!, b?\n}\n";
    assert_eq!(formatted(text), expected);
}

#[test]
fn line_ends_and_a_byte_order_mark_stay() {
    for line_end in ["\r\n", "\r"] {
        let text = format!("\u{feff}{}", EVERYTHING.replace('\n', line_end));
        assert_eq!(formatted(&text.replace("  ", "\u{a0}")), text);
    }
}

#[test]
fn a_syntax_error_is_refused() {
    assert!(crate::format(&crate::parse("automaton A { S -> }")).is_err());
}
