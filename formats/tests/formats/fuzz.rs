//! Damaged models are imported or refused with a place in the file, and what imports can be exported.

use fastrand::Rng;
use irta_automata::Budget;
use irta_formats::{ExportOptions, Format, ImportOptions, diagram, export, import, import_with};

use crate::support::{seeds, uppaal};

const PIECES: &str = "( ) [ ] { } , ; : . ' ? ! = := ++ -- - * / % &lt; > &amp; &amp;&amp; || &lt;&lt; >? @ # < </ /> é ` \
    0 1 -1 2147483647 9223372036854775807 int bool clock chan const typedef urgent broadcast scalar forall sum \
    imply not abs system if then else end while do local tau true x n id N /* // &#13; <![CDATA[ ]]> <!-- --> \
    process state init trans commit select guard sync assign query meta struct void return for assert double { } 1.5 \" -> -u-> ** \\";

fn damaged(text: &str, rng: &mut Rng) -> String {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let characters: Vec<char> = text.chars().collect();
    let tokens = characters.chunk_by(|&first, &second| is_word(first) && is_word(second));
    let mut tokens: Vec<String> = tokens.map(|token| token.iter().collect()).collect();
    let pieces: Vec<&str> = PIECES.split(' ').collect();
    for _ in 0..rng.usize(1..=3) {
        // Most damage to a tag ends in the XML parser, so it mostly goes between the tags.
        let in_tag = |at: usize| {
            text.starts_with('<')
                && tokens[..=at]
                    .iter()
                    .rfind(|token| *token == "<" || *token == ">")
                    .is_some_and(|token| token == "<")
        };
        let at = (0..8).map(|_| rng.usize(..tokens.len())).find(|&at| !in_tag(at)).unwrap_or(0);
        let (piece, other) = (pieces[rng.usize(..pieces.len())], tokens[rng.usize(..tokens.len())].clone());
        match rng.u8(..4) {
            0 => tokens[at].clear(),
            1 => tokens[at] = piece.to_owned(),
            2 => tokens[at] += &format!(" {piece} "),
            _ => tokens[at] = other,
        }
    }
    tokens.concat()
}

fn fuzz(text: &str, format: Format) {
    let budget = Budget { max_states: 50, ..Budget::default() };
    let mut outcomes = [0, 0, 0];
    for seed in seeds(1500) {
        let text = damaged(text, &mut Rng::with_seed(seed));
        let outcome = import_with(&text, format, "M", &ImportOptions::default(), &budget);
        outcomes[usize::from(outcome.is_ok())] += 1;
        match outcome {
            Err(error) => {
                let line = text.split('\n').nth(error.line - 1);
                assert!(
                    line.is_some_and(|line| error.column <= line.chars().count() + 1),
                    "{error} in\n{text}"
                );
            }
            Ok(translation) => {
                assert!(translation.to_string().contains("automaton"));
                let Ok(model) = import(&text, format, "M", &budget) else { continue };
                assert!(diagram(&model.automaton, &|_| Vec::new()).dot.starts_with("digraph"));
                if let Ok(file) = export(&model.automaton, format, &ExportOptions::default()) {
                    import(&file.text, format, "M", &budget)
                        .unwrap_or_else(|error| panic!("{error} in\n{}", file.text));
                    outcomes[2] += 1;
                }
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 20), "refused, imported and exported: {outcomes:?}");
}

#[test]
fn damaged_tchecker_models() {
    fuzz(crate::tchecker::PRESS, Format::TChecker);
    fuzz(crate::tchecker::STATEMENTS, Format::TChecker);
}

#[test]
fn damaged_uppaal_models() {
    fuzz(&uppaal(crate::uppaal::LIFTS), Format::Uppaal);
}

#[test]
fn damaged_uppaal_text_models() {
    fuzz(crate::uppaal_text::FERRY, Format::Uppaal);
    fuzz(crate::uppaal_text::OLD_BELL, Format::Uppaal);
}

#[test]
fn damaged_uppaal_functions() {
    let plain = crate::uppaal_functions::WAREHOUSE.replace("x[other] = 1", "x[0] = 0");
    fuzz(&plain.replace("do {", "{").replace("while (shelf.length > 0)", ""), Format::Uppaal);
}
