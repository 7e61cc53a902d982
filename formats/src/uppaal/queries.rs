//! `E<>` and `A[]` queries become assertions. Any other stays as a comment that says why.

use irta_automata::{Automaton, ClockId, Expr, IntId, ProcessId};
use rustc_hash::FxHashMap;

use super::QueryFile;
use super::xml::Snippet;
use crate::expr::{Mentions, negated};
use crate::import::builder::Builder;
use crate::import::report::{Notes, Result, refuse};
use crate::import::scope::{Binding, Object, Scope, Storage};
use crate::import::tokens::Parser;
use crate::{Query, WrittenQuery};

pub(super) fn translate(formula: &Snippet, comment: &str, builder: &mut Builder, scope: &Scope) {
    let (bare, remarks) = split_comments(formula);
    let text = bare.one_line();
    let lines =
        std::iter::once(comment).chain(remarks).chain([text.as_str()]).filter(|line| !line.is_empty());
    let comment = Vec::from_iter(lines).join("\n").trim().to_owned();
    builder.allow_for_query(text.len());
    let mut at = formula.start();
    let translated = formula.parse(builder.notes, |parser| {
        at = parser.at();
        let reaches = quantifier(parser)?;
        // Its tokens would pass for a decrement and a comparison.
        if text.contains("-->") {
            refuse!(at, "`-->` (leads to) cannot be asked, and takes no `A[]` or `E<>` before it");
        }
        let node = parser.expression()?;
        let condition = builder.condition(&node, scope)?;
        builder.check_stopwatches()?;
        Ok((reaches, if reaches { condition } else { negated(condition) }))
    });
    let query = match translated {
        Ok(Some((reaches, condition))) => Ok(Query { reaches, condition, comment }),
        Ok(None) => return builder.remarks.extend((!comment.is_empty()).then_some(comment)),
        Err(refusal) => {
            builder.differences.clear();
            // The diagnostic `unchecked-query` looks for this line.
            builder.remarks.push(format!("{comment}\nNot checked: {}.", refusal.message));
            if builder.warns_of_unchecked_queries {
                builder.notes.add(refusal.at, format!("this query stays as a comment: {}", refusal.message));
            }
            Err(refusal.message)
        }
    };
    builder.queries.push(WrittenQuery { at, text, query });
}

/// The formula without its comments, which on one line would hide what follows them, and those comments.
fn split_comments(formula: &Snippet) -> (Snippet, Vec<&str>) {
    let (mut bare, mut comments, mut rest) = (Snippet::empty(), Vec::new(), formula.text.as_str());
    let at = formula.start();
    let mut keep = |text: &str| text.chars().chain([' ']).for_each(|character| bare.push(character, at));
    while let Some(start) =
        rest.match_indices('/').map(|(at, _)| at).find(|at| rest[at + 1..].starts_with(['/', '*']))
    {
        let (end, opened) = (if rest[start..].starts_with("//") { "\n" } else { "*/" }, &rest[start + 2..]);
        let (comment, after) = opened.split_once(end).unwrap_or((opened, ""));
        keep(&rest[..start]);
        comments.push(comment.trim());
        rest = after;
    }
    keep(rest);
    (bare, comments)
}

/// The places of its warnings are in another file, so they are kept apart.
pub(crate) fn translate_file(file: &QueryFile, builder: &mut Builder, scope: &Scope) {
    let of_the_model = builder.notes.replace(Notes::default());
    for (formula, comment) in &file.queries {
        translate(formula, comment, builder, scope);
    }
    builder.query_file_warnings = builder.notes.replace(of_the_model).locate(&file.text);
}

/// Whether the query asks for reachability, not for an invariant.
fn quantifier(parser: &mut Parser) -> Result<bool> {
    let at = parser.at();
    match [parser.take(), parser.take(), parser.take()] {
        ["E", "<", ">"] => Ok(true),
        ["A", "[", "]"] => Ok(false),
        _ => refuse!(at, "only `E<>` and `A[]` queries become assertions"),
    }
}

/// Lets queries name the parts of a model that UPPAAL did not declare, and returns the global names.
pub(crate) fn declare_model<'s>(builder: &mut Builder) -> Scope<'s> {
    builder.is_written_out = true;
    let model = &builder.model;
    let mut global = Scope::default();
    for (name, value) in model.processes.iter().flat_map(|process| Mentions::of(process).constants) {
        global.names.insert(name.to_owned(), Binding::Constant(Expr::Int(value)));
    }
    let mut members = vec![FxHashMap::default(); model.processes.len()];
    for (owner, name, binding) in parts(model) {
        if owner.is_none() || !model.is_network() {
            global.names.insert(name.clone(), binding.clone());
        }
        if let Some(owner) = owner.or((!model.is_network()).then_some(ProcessId(0))) {
            members[owner.index()].insert(name.clone(), binding);
        }
    }
    for (process, members) in model.processes.iter().zip(members) {
        let name = process.name.as_ref().unwrap_or(&model.name);
        builder.members.insert((name.clone(), Vec::new()), members);
    }
    global
}

/// Each clock, integer and location, with the process that declares it.
fn parts(model: &Automaton) -> impl Iterator<Item = (Option<ProcessId>, &String, Binding)> {
    let object = |storage, first, dimensions| Binding::Object(Object { storage, first, dimensions });
    let clocks = (0..).map(ClockId).zip(&model.clocks);
    let clocks = clocks
        .map(move |(id, clock)| (clock.owner, &clock.name, object(Storage::Clock, id.index(), Vec::new())));
    let ints = (0..).map(IntId).zip(&model.ints).map(move |(id, int)| {
        let dimensions = Vec::from_iter(int.is_array.then(|| 0..=int.initial.len() as i64 - 1));
        (int.owner, &int.name, object(Storage::Int(id), 0, dimensions))
    });
    let locations =
        model.locations().map(|(at, location)| (Some(at.process), &location.name, Binding::Location(at)));
    clocks.chain(ints).chain(locations)
}
