//! A deterministic requirement as a monitor in one C99 header.
//!
//! The templates beside this file are what every header shares, and the model's own code fills their holes.
//! Time is counted in the device's ticks. That is exact: silent steps are forced, so they fall on a tick too.

mod body;
mod declarations;
mod expressions;
mod layout;
mod names;
mod places;
mod routines;
mod states;
mod steps;
mod text;
mod values;

use std::cell::Cell;

use irta_automata::quote_name;
use irta_automata::routines::{FlatModel, MAX_ROUNDS, Term};

use self::body::Unit;
use self::layout::{Home, Layout};
use self::names::Names;
use self::steps::Steps;
use super::{ExportError, Result};

const INTERFACE: &str = include_str!("interface.h.in");
const IMPLEMENTATION: [&str; 4] = [
    include_str!("arithmetic.h.in"),
    include_str!("memory.h.in"),
    include_str!("states.h.in"),
    include_str!("run.h.in"),
];

#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct MonitorOptions<'a> {
    /// What every name in the header starts with, if not the model's name.
    pub prefix: Option<&'a str>,
    /// The model is not the one that the user wrote, but its deterministic form.
    pub is_determinized: bool,
}

/// The header for a model that is deterministic, which the caller has made sure of.
pub fn export_monitor(model: &FlatModel, options: MonitorOptions) -> Result<String> {
    let prefix = prefix(model, options.prefix)?;
    let (names, layout) = (Names::of(model), Layout::of(model));
    let mut unit = Unit { model, names, layout, signatures: Vec::new(), largest_time: Cell::new(1) };
    let mut functions = Vec::new();
    for function in &model.routines.functions {
        let (text, signature) = routines::function(&unit, function);
        functions.push(text);
        unit.signatures.push(signature);
    }
    let (unit, mut has_loops) = (&unit, false);
    model.routines.walk(&mut |term| has_loops |= matches!(term, Term::While(_)));
    let steps = Steps::new(unit);
    // It is known once the implementation is written.
    let largest = || states::ceilings(unit).map(|(_, units)| units).fold(unit.largest_time.get(), i64::max);
    let has = |feature: &str| match feature {
        "cells" => unit.has_cells(),
        "clocks" => !model.clocks.is_empty(),
        "committed" => steps.has_committed,
        "determinized" => options.is_determinized,
        "differences" => !unit.names.differences.is_empty(),
        "long_times" => largest() > i64::from(i32::MAX - 2),
        "loops" => has_loops,
        "network" => model.is_network(),
        "silent" => steps.has_silent(),
        "stopwatches" => model.has_stopwatches(),
        "syncs" => !model.syncs.is_empty(),
        "tables" => unit.layout.cells_in(&[Home::Table]) > 0,
        "urgent_syncs" => model.syncs.iter().any(|sync| sync.urgent),
        "variables" => unit.layout.cells_in(&[Home::State]) > 0,
        _ => unreachable!("no template has the feature {feature}"),
    };
    let hole = |name: &str| match name {
        "action_name" => steps::action_name(unit),
        "actions" => declarations::actions(unit),
        "ceilings" => declarations::clock_ceilings(unit),
        "differences" => declarations::differences(unit),
        "functions" => functions.join("\n\n"),
        "indices" => declarations::indices(unit),
        "initialise" => states::initialise(unit, has_loops),
        "invariant" => states::invariant(unit),
        "is_committed" => states::is_committed(unit),
        "is_stopped" => states::is_stopped(unit),
        "is_urgent" => steps.is_urgent(),
        "largest" => largest().to_string(),
        "locations" => declarations::locations(unit),
        "name" => text::inert(&quote_name(&model.name)),
        "participants" => model.syncs.iter().map(|it| it.participants.len()).fold(1, usize::max).to_string(),
        "patience" => states::patience(unit),
        "ranges" => declarations::ranges(unit),
        "rounds" => MAX_ROUNDS.to_string(),
        "steps" => steps.functions(),
        "sync_effect" => steps.sync_effect(),
        "sync_guard" => steps.sync_guard(),
        "tables" => declarations::tables(unit),
        _ => unreachable!("no template has the hole {name}"),
    };
    let implementation = text::without_unused(&text::filled(&IMPLEMENTATION.join("\n"), has, hole));
    // Two different monitors with one prefix must clash in the compiler, rather than one hide the other.
    let guard = format!("$_MONITOR_{:08X}", checksum(&implementation));
    let interface =
        text::filled(INTERFACE, has, |name| if name == "guard" { guard.clone() } else { hole(name) });
    Ok(format!("{interface}\n{implementation}\n\n#endif\n").replace('$', &prefix))
}

fn prefix(model: &FlatModel, given: Option<&str>) -> Result<String> {
    let name = text::word(given.unwrap_or(&model.name));
    let starts_well = name.starts_with(|first: char| first.is_ascii_alphabetic());
    match given {
        Some(given) if given != name || !starts_well => Err(ExportError(format!(
            "the prefix `{given}` must start with a letter, and have only ASCII letters, digits and single \
             underscores between them"
        ))),
        _ if starts_well => Ok(name),
        _ => Ok(format!("monitor_{name}")),
    }
}

/// FNV-1a, which unlike a hasher's result is the same on every platform.
fn checksum(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |sum, byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
