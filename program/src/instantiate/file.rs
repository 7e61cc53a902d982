//! What stands outside any automaton: the constants and types of a file, and the actions of words.

use std::borrow::Cow;

use irta_automata::routines::FlatModel;
use rustc_hash::FxHashMap;

use super::objects::Root;
use super::scope::{Binding, Names, State};
use super::{Bounds, Builder};
use crate::findings::Findings;
use crate::globals::{Global, GlobalTable, Globals};
use crate::tree::{Expr, Item, ItemKind, Name, Span};

/// Gives the items' own names; they hide the imported ones. Of two with one name, the first counts.
pub fn evaluate_globals(items: &[Item], imported: &dyn Globals) -> (GlobalTable, Findings) {
    let mut builder = outside_automata(imported);
    builder.declare_names(items, Span::default());
    let mut first_of_name = FxHashMap::default();
    for (index, pending) in builder.pending.iter().enumerate() {
        first_of_name.entry(&pending.name.text).or_insert(index);
    }
    let uses = builder.pending.iter().map(|pending| {
        let mut used = Vec::new();
        for_each_mention(pending.item, &mut |name| used.extend(first_of_name.get(&name.text)));
        used
    });
    // In this order nothing waits for a later declaration, so a chain of them may have any length.
    evaluation_order(&uses.collect::<Vec<_>>()).into_iter().for_each(|index| builder.define(index));
    let entries = builder.names.scope(0).entries.iter();
    let table = entries.map(|(name, entry)| (name.clone(), global(&entry.state))).collect();
    (table, builder.report.finish())
}

/// The flat name of an action with indices, as a word or `hide` writes it.
pub fn action_name(name: &Name, indices: &[Expr], globals: &dyn Globals) -> (Option<String>, Findings) {
    let mut builder = outside_automata(globals);
    (builder.flat_name(name, indices), builder.report.finish())
}

pub(super) fn outside_automata(globals: &dyn Globals) -> Builder<'_> {
    Builder::new(globals, FlatModel::default(), Cow::Owned(Names::default()), Bounds::Evaluated)
}

fn global(state: &State) -> Global {
    match state {
        State::Known(Binding::Number(value)) => Global::Number(*value),
        State::Known(Binding::Type(ty)) => Global::Type(ty.clone()),
        State::Known(Binding::Object(object)) if let Root::Table(table) = &object.root => {
            Global::Table(table.clone())
        }
        State::Known(Binding::Object(_) | Binding::Function(_))
        | State::Pending(_)
        | State::Open(_)
        | State::Broken => Global::Broken,
    }
}

fn for_each_mention<'p>(item: &'p Item, visit: &mut impl FnMut(&'p Name)) {
    if let ItemKind::Constant(constant) = &item.kind {
        constant.shaped.for_each_mention(visit);
        constant.element.iter().for_each(|element| element.for_each_mention(visit));
        constant.value.for_each_mention(visit);
    } else if let ItemKind::Type(declarator) = &item.kind {
        declarator.shaped.for_each_mention(visit);
        declarator.element.for_each_mention(visit);
    }
}

/// Each declaration after those that it uses, as far as cycles allow.
fn evaluation_order(uses: &[Vec<usize>]) -> Vec<usize> {
    let mut entered = vec![false; uses.len()];
    let mut order = Vec::with_capacity(uses.len());
    for root in 0..uses.len() {
        if std::mem::replace(&mut entered[root], true) {
            continue;
        }
        let mut stack = vec![(root, uses[root].iter())];
        while let Some((index, pending)) = stack.last_mut() {
            if let Some(&used) = pending.find(|&&used| !entered[used]) {
                entered[used] = true;
                stack.push((used, uses[used].iter()));
            } else {
                order.push(*index);
                stack.pop();
            }
        }
    }
    order
}
