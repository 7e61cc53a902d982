use fastrand::Rng;

use super::{EVERYTHING, formatted, parse_losslessly};
use crate::SyntaxKind;
use crate::ast::AstNode;

fn tokens(text: &str) -> Vec<(SyntaxKind, String)> {
    let tokens =
        parse_losslessly(text).tree().syntax().descendants_with_tokens().filter_map(|it| it.into_token());
    let kept = tokens.filter(|token| token.kind() != SyntaxKind::Whitespace);
    kept.map(|token| (token.kind(), token.text().trim_end().to_owned())).collect()
}

#[test]
fn any_text_gives_a_lossless_tree_and_errors_within_it() {
    let mut pieces: Vec<String> = tokens(EVERYTHING).into_iter().map(|(_, text)| text).collect();
    let original = pieces.clone();
    pieces.extend(["`", "\"", "/*", "not", "and", ":=", "≤", "😀", "\0", "{", "}"].map(str::to_owned));
    let slips = "typedef void chan struct select imply ++ -- & bool int[0,1] struct{ ={ for(i:";
    pieces.extend(slips.split(' ').cycle().take(200).map(str::to_owned));
    let mut last = (String::new(), parse_losslessly(""));
    for seed in 0..1000 {
        let mut random = Rng::with_seed(seed);
        let mut mutant = original.clone();
        for _ in 0..random.usize(1..12) {
            let start = random.usize(..=mutant.len());
            let end = mutant.len().min(start + random.usize(..4));
            mutant.splice(start..end, random.choice(&pieces).filter(|_| random.bool()).cloned());
        }
        mutant.truncate(random.usize(..1200));
        let text: String =
            mutant.iter().flat_map(|piece| [piece, [" ", " ", "\n", ""][random.usize(..4)]]).collect();
        let parse = parse_losslessly(&text);
        assert!(parse.errors().iter().all(|error| !text[error.range].is_empty()), "{text}");
        let mut repairs = parse.errors().iter().filter_map(|error| error.repair.as_ref());
        assert!(repairs.all(|repair| text[repair.range] != repair.replacement), "{text}");
        let skipped = parse.tree().syntax().descendants().any(|node| node.kind() == SyntaxKind::Error);
        assert!(!skipped || !parse.errors().is_empty(), "{text}");
        assert_eq!(crate::reparse(&text, &last.0, &last.1), parse, "{text}");
        let longer = format!("{text}{}", random.choice(&pieces).unwrap());
        assert_eq!(crate::reparse(&longer, &text, &parse), parse_losslessly(&longer), "{longer}");
        last = (text, parse);
    }
}

#[test]
fn formatting_keeps_every_token_and_is_idempotent() {
    let original = tokens(EVERYTHING);
    let gaps =
        [" ", " ", "  ", "\n", "\r\n", "\n\n\n", "\t", " /* a */", " /* b\n */ ", " // c \n", "\n// d\n\n"];
    for seed in 0..90 {
        let mut random = Rng::with_seed(seed);
        // With few line breaks, some blocks stay on one line.
        let spaces = [0, 10, 100][seed as usize % 3];
        let mut gap = || gaps[random.usize(..gaps.len() + spaces).saturating_sub(spaces)];
        let code = original.iter().filter(|(kind, _)| *kind != SyntaxKind::Comment);
        let text: String = code.flat_map(|(_, token)| [gap(), token]).collect();
        let once = formatted(&text);
        assert_eq!(tokens(&once), tokens(&text));
        assert_eq!(formatted(&once), once, "seed {seed}");
    }
}

#[test]
fn one_edit_to_a_correct_text_reads_as_the_edited_text_does() {
    let mut pieces: Vec<String> = tokens(EVERYTHING).into_iter().map(|(_, text)| text).collect();
    pieces.extend(["", " ", "\n", "1", "é", "//", "/*", "`", "}", "} automaton Z {"].map(str::to_owned));
    let original = parse_losslessly(EVERYTHING);
    let boundaries: Vec<usize> = EVERYTHING.char_indices().map(|(offset, _)| offset).collect();
    let mut still_correct = 0;
    for seed in 0..1200 {
        let mut random = Rng::with_seed(seed);
        let start = random.usize(..boundaries.len());
        let end = (start + random.usize(..3)).min(boundaries.len() - 1);
        let piece = &pieces
            [if random.bool() { random.usize(..pieces.len()) } else { pieces.len() - random.usize(1..=10) }];
        let text = [&EVERYTHING[..boundaries[start]], piece, &EVERYTHING[boundaries[end]..]].concat();
        let fresh = crate::parse(&text);
        still_correct += usize::from(fresh.errors().is_empty());
        assert_eq!(crate::reparse(&text, EVERYTHING, &original), fresh, "{text}");
    }
    assert!(still_correct > 200, "{still_correct}");
}
