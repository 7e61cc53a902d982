//! The header's enumerations and tables.

use irta_automata::{ClockId, quote_name};

use super::body::Unit;
use super::layout::{Home, Variable, WRITABLE};
use super::states::ceilings;
use super::text::{comment, inert, listed, wrapped};
use super::values::number;

/// An enumerator, with the model's name where C's does not end in it.
fn member(name: &str, original: &str) -> String {
    match name.ends_with(&format!("_{}", original.replace('.', "_"))) {
        true => format!("{name},"),
        false => format!("{name}, /* {} */", inert(&quote_name(original))),
    }
}

pub(super) fn actions(unit: &Unit) -> String {
    let actions = unit.names.actions.iter();
    listed(actions.map(|(action, name)| member(&format!("$_on_{name}"), &unit.model.actions[action.index()])))
}

pub(super) fn locations(unit: &Unit) -> String {
    listed(unit.model.locations().flat_map(|(at, location)| {
        let name = member(&unit.names.locations[&at], &unit.model.location_name(at));
        location.comment.as_deref().map(comment).into_iter().chain([name])
    }))
}

/// The constants that index the monitor's arrays.
pub(super) fn indices(unit: &Unit) -> String {
    let (names, layout) = (&unit.names, &unit.layout);
    let enumeration = |about: &str, members: Vec<String>, ends: &[String]| match members.is_empty() {
        true => String::new(),
        false => format!("/* {about} */\nenum {{\n{}\n}};\n\n", listed([&members, ends].concat())),
    };
    let counted = |about, members, count: &str| enumeration(about, members, &[count.to_owned()]);
    let processes = unit.model.processes.iter().filter_map(|process| process.name.as_ref());
    let processes = names.processes.iter().zip(processes).map(|(name, original)| member(name, original));
    let clocks = names.clocks.iter().enumerate();
    let clocks = clocks.map(|(clock, name)| member(name, &unit.model.clock_name(ClockId::new(clock))));
    let differences = names.differences.values().map(|name| format!("{name},"));
    let variable = |it: &Variable| {
        let cells = if it.declared.is_array { format!(", {} cells", it.cells()) } else { String::new() };
        let (name, (low, high)) = (inert(&it.declared.name), it.range());
        format!("{} = {}, /* {name}{cells} in {low}..{high} */", it.name, it.index)
    };
    let variables = |homes| Vec::from_iter(layout.living_in(homes).map(variable));
    let counts = [
        format!(
            "$_STATE_CELLS = {}, /* any others are locals of functions */",
            layout.cells_in(&[Home::State])
        ),
        format!("$_CELLS = {}", layout.cells_in(WRITABLE)),
    ];
    let all = [
        counted("Indices of `location`.", processes.collect(), "$_PROCESSES"),
        counted("Indices of `clock`.", clocks.collect(), "$_CLOCKS"),
        counted("Indices of `difference`.", differences.collect(), "$_DIFFERENCES"),
        enumeration("Where each variable starts in `var`.", variables(WRITABLE), &counts),
        enumeration("Where each array of constants starts in their table.", variables(&[Home::Table]), &[]),
    ];
    all.concat().strip_suffix('\n').unwrap_or_default().to_owned()
}

pub(super) fn tables(unit: &Unit) -> String {
    listed(unit.layout.living_in(&[Home::Table]).flat_map(|table| {
        let values = table.declared.initial.iter().map(|&value| number(value.into()) + ",");
        [comment(&table.declared.name)].into_iter().chain(wrapped(values))
    }))
}

pub(super) fn ranges(unit: &Unit) -> String {
    listed(unit.layout.living_in(WRITABLE).map(|it| {
        format!("{{{} + {}, {}, {}}},", it.name, it.cells(), number(it.range().0), number(it.range().1))
    }))
}

pub(super) fn clock_ceilings(unit: &Unit) -> String {
    let entry =
        |(clock, units)| format!("$_UNITS({units}) + 1, /* {} */", inert(&unit.model.clock_name(clock)));
    listed(ceilings(unit).map(entry))
}

pub(super) fn differences(unit: &Unit) -> String {
    let clocks = &unit.names.clocks;
    let pairs = unit.names.differences.keys();
    listed(pairs.map(|(plus, minus)| format!("{{{}, {}}},", clocks[plus.index()], clocks[minus.index()])))
}
