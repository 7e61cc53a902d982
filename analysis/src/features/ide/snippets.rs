//! Snippets: whole items with fields to fill in, offered where such an item can start.

use std::path::Path;

use irta_syntax::ast::AstNode;
use irta_syntax::{SyntaxKind as K, SyntaxNode};
use rowan::{TextRange, TextSize};

use super::completion_context::{Wanted, context};
use crate::inputs::db::parse;
use crate::{Analysis, Cancellable, TextEdit};

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snippet {
    pub prefix: &'static str,
    pub description: &'static str,
    /// Its text has fields as TextMate writes them, and indents with tabs.
    pub edit: TextEdit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    File,
    /// An automaton with processes.
    Network,
    /// An automaton with locations of its own.
    Single,
    Process,
    Function,
}

const FILE: &[Place] = &[Place::File];
const NETWORK: &[Place] = &[Place::Network];
const GRAPH: &[Place] = &[Place::Single, Place::Process];
const MEMBER: &[Place] = &[Place::Network, Place::Single, Place::Process];
const DATA: &[Place] = &[Place::Network, Place::Single, Place::Process, Place::Function];
const TYPES: &[Place] = &[Place::File, Place::Network, Place::Single, Place::Process];
const FUNCTION: &[Place] = &[Place::Function];

/// The prefix, the places, the description and the text.
#[rustfmt::skip]
const SNIPPETS: &[(&str, &[Place], &str, &str)] = &[
    ("automaton", FILE, "An integer-reset automaton",
     "automaton ${1:Name} {\n\tclock ${2:x}\n\tinitial location ${3:Idle}\n\taccepting location ${4:Done}\n\n\
      \t$3 -> $4 on ${5:go} when $2 == ${6:1} reset $2$0\n}"),
    ("timed", FILE, "An automaton that resets at any time",
     "timed automaton ${1:Name} {\n\tclock ${2:x}\n\tinitial location ${3:Idle}\n\taccepting location ${4:Done}\n\n\
      \t$3 -> $4 on ${5:go} when $2 <= ${6:1} reset $2$0\n}"),
    ("assert-reaches", FILE, "Some state meets a condition (E<>)", "assert ${1:Model} reaches ${2:condition}"),
    ("assert-avoids", FILE, "No state meets a condition (A[] not)", "assert ${1:Model} avoids ${2:deadlock}"),
    ("assert-eventually", FILE, "Every run meets a goal (A<>)", "assert ${1:Model} eventually ${2:goal}"),
    ("assert-after", FILE, "A trigger leads to a goal (-->)",
     "assert ${1:Model} after ${2:trigger} eventually ${3:goal}"),
    ("assert-word", FILE, "A word is accepted or rejected", "assert ${1:Name} ${2|accepts,rejects|} [${3:action}@${4:1}]"),
    ("assert-refines", FILE, "A specification accepts every word", "assert ${1:Impl} refines ${2:Spec}"),
    ("assert-satisfies", FILE, "A model keeps a requirement", "assert ${1:Model} satisfies ${2:Requirement}"),
    ("measure", FILE, "The bound of a value (sup, inf)", "measure ${1:Model} ${2|max,min|} ${3:value} when ${4:condition}"),
    ("measure-delay", FILE, "The longest time to a goal", "measure ${1:Model} delay from ${2:trigger} to ${3:goal}"),
    ("edge", GRAPH, "An edge with a guard and a reset",
     "${1:Source} -> ${2:Target} on ${3:action} when ${4:x} == ${5:1} reset $4"),
    ("tick", GRAPH, "A silent edge at every integer instant", "${1:Location} -> $1 on tau when ${2:t} == 1 reset $2"),
    ("location", GRAPH, "A location with an invariant", "location ${1:Name} invariant ${2:x} <= ${3:1}"),
    ("process", NETWORK, "A process of a network", "process ${1:Name} {\n\tinitial accepting location ${2:Idle}\n\t$0\n}"),
    ("template", NETWORK, "One process for each value",
     "process ${1:Name}(${2:id}: ${3:Id}) {\n\tinitial accepting location ${4:Idle}\n\t$0\n}"),
    ("channel", NETWORK, "One channel for each value", "channel ${1:name}[${2:Id}]"),
    ("sync", NETWORK, "Edges that fire together", "sync ${1:action}: ${2:Sender}.$1, ${3:Receiver}.$1"),
    ("int", MEMBER, "A bounded integer", "int ${1:count} in ${2:0}..${3:3}"),
    ("var", DATA, "A variable of any type", "var ${1:name}: ${2:bool}"),
    ("type", TYPES, "A name for a range", "type ${1:Id} = ${2:0}..${3:N - 1}"),
    ("record", TYPES, "A type with named fields", "type ${1:Name} = record { ${2:field}: ${3:int} }"),
    ("function", MEMBER, "A function for guards and updates", "function ${1:name}(${2:value}: ${3:int}) {\n\t$0\n}"),
    ("for", FUNCTION, "A loop over an inclusive range", "for ${1:i} in ${2:0}..${3:N - 1} {\n\t$0\n}"),
];

impl Analysis {
    /// Those that fit at the offset, the most useful first.
    #[doc(hidden)]
    pub fn snippets(&self, path: &Path, offset: TextSize) -> Cancellable<Vec<Snippet>> {
        self.with_file(path, |db, file| {
            snippets(parse(db, file).tree().syntax(), file.text(db), offset).unwrap_or_default()
        })
    }
}

fn snippets(root: &SyntaxNode, text: &str, offset: TextSize) -> Option<Vec<Snippet>> {
    let here = context(root, text, offset)?;
    // A prefix such as `assert-word` is three tokens.
    let before = &text[..here.word.start().into()];
    let stem = ["assert-", "measure-"].into_iter().find(|stem| before.ends_with(stem)).unwrap_or_default();
    let range = TextRange::new(here.word.start() - TextSize::of(stem), here.word.end());
    let start = if stem.is_empty() { here } else { context(root, text, range.start() + TextSize::new(1))? };
    let places = start.wanted.iter().find_map(|wanted| {
        if let Wanted::ItemIn(block) = wanted { Some(places(block.as_ref())) } else { None }
    })?;
    let after = &text[range.end().into()..];
    let rest = after.split(['\n', '\r']).next()?.trim_start();
    if !(rest.is_empty() || rest.starts_with('}') || rest.starts_with("//")) {
        return None;
    }
    // A list in brackets may have a line for each element.
    let mut around =
        root.token_at_offset(range.start()).right_biased().into_iter().flat_map(|it| it.parent_ancestors());
    if around
        .any(|it| matches!(it.kind(), K::Word | K::List | K::Arguments | K::Parenthesized) && is_closed(&it))
    {
        return None;
    }
    let fitting =
        SNIPPETS.iter().filter(|it| it.0.starts_with(stem) && it.1.iter().any(|it| places.contains(it)));
    let snippet = |&(prefix, _, description, text)| Snippet {
        prefix,
        description,
        edit: TextEdit::replace(range, text),
    };
    Some(fitting.map(snippet).collect())
}

fn is_closed(list: &SyntaxNode) -> bool {
    list.last_token().is_some_and(|it| matches!(it.kind(), K::CloseBracket | K::CloseBrace | K::CloseParen))
}

/// An automaton with neither locations nor processes may yet become either kind.
fn places(block: Option<&SyntaxNode>) -> &'static [Place] {
    let Some(block) = block else { return FILE };
    // The word that is being typed has no name after it yet.
    let is_named = |item: &SyntaxNode| item.children_with_tokens().any(|it| it.kind() == K::Name);
    let has = |kind| block.children().any(|item| item.kind() == kind && is_named(&item));
    match block.parent().map(|it| it.kind()) {
        _ if block.kind() == K::Body => FUNCTION,
        Some(K::Process) => &[Place::Process],
        _ if has(K::Process) => NETWORK,
        _ if has(K::Locations) => &[Place::Single],
        _ => &[Place::Network, Place::Single],
    }
}
