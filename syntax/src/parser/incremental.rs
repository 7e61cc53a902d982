//! Reading a text again after an edit.

use rowan::{NodeOrToken, TextRange, TextSize};

use super::{MAX_TOKENS, Parse, has_error_in, parse, parse_reusing};
use crate::ast::{self, AstNode};

/// The same as [`parse`], but quicker: unchanged automata and assertions keep their subtrees.
pub fn reparse(text: &str, old_text: &str, old: &Parse) -> Parse {
    within_one_body(text, old_text, old).unwrap_or_else(|| {
        let intact = old.tree().0.children().filter(|item| !has_error_in(&old.errors, item.text_range()));
        let subtrees = intact.map(|item| (&old_text[item.text_range()], item.green().into_owned()));
        parse_reusing(text, &subtrees.collect())
    })
}

/// The lengths of the prefix that two texts share, and of the suffix that the rest of them does.
fn common_ends(new: &[u8], old: &[u8]) -> (usize, usize) {
    // Slices are compared many bytes at a time.
    const BLOCK: usize = 256;
    fn equal<T: PartialEq>(new: impl Iterator<Item = T>, old: impl Iterator<Item = T>) -> usize {
        new.zip(old).take_while(|(new, old)| new == old).count()
    }
    let blocks = BLOCK * equal(new.chunks_exact(BLOCK), old.chunks_exact(BLOCK));
    let prefix = blocks + equal(new[blocks..].iter(), old[blocks..].iter());
    let (new, old) = (&new[prefix..], &old[prefix..]);
    let blocks = BLOCK * equal(new.rchunks_exact(BLOCK), old.rchunks_exact(BLOCK));
    (prefix, blocks + equal(new.iter().rev().skip(blocks), old.iter().rev().skip(blocks)))
}

/// Reads only the automaton whose braces enclose the edit. Recovery and the limit on tokens look at
/// the whole text, so this is for texts that need neither, before or after.
fn within_one_body(text: &str, old_text: &str, old: &Parse) -> Option<Parse> {
    if !old.errors.is_empty() || text.len() > MAX_TOKENS {
        return None;
    }
    let (prefix, suffix) = common_ends(text.as_bytes(), old_text.as_bytes());
    let size = |bytes: usize| TextSize::new(bytes as u32);
    let edited = TextRange::new(size(prefix), size(old_text.len() - suffix));

    let item = old.tree().0.child_or_token_at_range(edited)?.into_node()?;
    let body = ast::Automaton::cast(item.clone())?.block()?.range();
    if edited.start() <= body.start() || edited.end() >= body.end() {
        return None;
    }
    let after = old_text.len() - usize::from(item.text_range().end());
    let source = &text[item.text_range().start().into()..text.len() - after];
    let alone = parse(source);
    let automaton =
        alone.tree().0.first_child().filter(|node| node.text_range().len() == size(source.len()))?;
    let green = old.green.replace_child(item.index(), NodeOrToken::Node(automaton.green().into_owned()));
    alone.errors.is_empty().then_some(Parse { green, errors: Vec::new() })
}
