//! The identifiers of an export. Processes and locations keep theirs first, since queries name them.

use std::collections::BTreeMap;

use irta_automata::{Automaton, Expr, ProcessId, UniqueNames};

use super::rendezvous::Network;
use super::spelling::Spelling;
use crate::export::process_name;
use crate::export::uppaal::dialect::RESERVED;
use crate::expr::Mentions;
use crate::names::{avoiding, identifier, identifiers};

pub(super) struct Naming {
    pub(super) processes: Vec<String>,
    pub(super) channels: Vec<String>,
    pub(super) constants: Vec<(String, i64)>,
    /// The template that declares each clock and integer: its owner, unless another process uses it.
    pub(super) clock_homes: Vec<Option<ProcessId>>,
    pub(super) int_homes: Vec<Option<ProcessId>>,
    /// For a template.
    pub(super) inside: Spelling,
    /// For a query.
    pub(super) outside: Spelling,
}

pub(super) fn naming<'a>(network: &'a Network, conditions: impl Iterator<Item = &'a Expr>) -> Naming {
    let model = &network.model;
    let mentions: Vec<Mentions> = model.processes.iter().map(Mentions::of).collect();
    let (clock_homes, int_homes) = homes(model, &mentions);
    let mut constants = BTreeMap::from_iter(Mentions::within(conditions).constants);
    constants.extend(mentions.into_iter().flat_map(|mentions| mentions.constants));

    let mut inside = Spelling::default();
    let mut global = avoiding(RESERVED);
    let processes =
        identifiers(&mut global, (0..model.processes.len()).map(|index| process_name(model, index)));
    let mut local: Vec<UniqueNames> = model.processes.iter().map(|_| avoiding(RESERVED)).collect();
    for (process, names) in model.processes.iter().zip(&mut local) {
        inside
            .locations
            .push(identifiers(names, process.locations.iter().map(|location| location.name.as_str())));
    }
    // A location would hide a global of its name.
    inside.locations.iter().flatten().for_each(|name| global.reserve(name));
    let channels = identifiers(&mut global, network.channels.iter().map(|channel| channel.name.as_str()));
    let constant_names = identifiers(&mut global, constants.keys().copied());
    inside.constants = constants.keys().map(|&name| name.to_owned()).zip(constant_names.clone()).collect();

    // Global variables are named first, so that the local ones can avoid hiding them.
    let clocks = model.clocks.iter().map(|clock| (&clock.name, clock.owner)).zip(&clock_homes);
    let ints = model.ints.iter().map(|variable| (&variable.name, variable.owner)).zip(&int_homes);
    let variables: Vec<_> = clocks.chain(ints).collect();
    let mut names = vec![String::new(); variables.len()];
    for (slot, ((name, owner), _)) in names.iter_mut().zip(&variables).filter(|(_, (_, home))| home.is_none())
    {
        let prefix = owner.map(|owner| format!("{}_", processes[owner.index()])).unwrap_or_default();
        *slot = global.fresh(&identifier(&(prefix + name)));
    }
    let mut qualified = names.clone();
    for (index, ((name, _), home)) in variables.iter().enumerate() {
        let Some(home) = home else { continue };
        names[index] = local[home.index()].fresh_beside(&identifier(name), |name| global.contains(name));
        qualified[index] = format!("{}.{}", processes[home.index()], names[index]);
    }
    (inside.ints, inside.clocks) = (names.split_off(model.clocks.len()), names);

    let mut outside = inside.clone();
    (outside.ints, outside.clocks) = (qualified.split_off(model.clocks.len()), qualified);
    for (process, locations) in processes.iter().zip(&mut outside.locations) {
        locations.iter_mut().for_each(|location| *location = format!("{process}.{location}"));
    }
    let constants = constant_names.into_iter().zip(constants.into_values()).collect();
    Naming { processes, channels, constants, clock_homes, int_homes, inside, outside }
}

/// Where the clocks and the integers are declared, given what each process mentions.
fn homes(model: &Automaton, mentions: &[Mentions]) -> (Vec<Option<ProcessId>>, Vec<Option<ProcessId>>) {
    let mut clocks: Vec<_> = model.clocks.iter().map(|clock| clock.owner).collect();
    let mut ints: Vec<_> = model.ints.iter().map(|variable| variable.owner).collect();
    for (process, mentions) in mentions.iter().enumerate() {
        let share = |home: &mut Option<ProcessId>| *home = home.filter(|home| home.index() == process);
        mentions.clocks.iter().for_each(|clock| share(&mut clocks[clock.index()]));
        mentions.ints.iter().for_each(|variable| share(&mut ints[variable.index()]));
    }
    (clocks, ints)
}
