//! Everything about a model and a question that a symmetry must keep.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sorts::Sorts;
use super::structure::{Part, Structure, TermId};
use super::terms::Translator;
use crate::model::routines::ModelRef;
use crate::zones::footprint::{Footprint, Footprints};
use crate::{ActionId, Expr, Label, Participant, ProcessId};

/// The members of syncs whose updates commute with those of the later ones. They follow the order of processes.
pub(super) type Loose = FxHashSet<(ProcessId, ActionId)>;

/// `None` if the structure would be larger than `max_size`, or if a routine uses references.
pub(super) fn structure(
    model: ModelRef,
    hidden: &[String],
    asked: &[Expr],
    loose: &Loose,
    max_size: usize,
) -> Option<Structure> {
    let mut translator = Translator::new(model, max_size)?;
    cells(&mut translator, model)?;
    for (at, location) in model.locations() {
        let (invariant, structure) = (translator.condition(&location.invariant)?, &mut translator.structure);
        let mut parts =
            vec![structure.part(Part::Process(at.process.0)), structure.literal(at.location.0), invariant];
        let marks = [location.initial, location.accepting, location.urgent, location.committed];
        parts.push(structure.literal(marks.into_iter().fold(0, |all, mark| 2 * all + i64::from(mark))));
        structure.fact("location", &parts);
    }
    for (at, edge) in model.edges() {
        let mut parts = vec![translator.condition(&edge.guard)?];
        for update in &edge.updates {
            parts.push(translator.update(update)?);
        }
        let structure = &mut translator.structure;
        let resets = Vec::from_iter(edge.resets.iter().map(|clock| structure.part(Part::Clock(clock.0))));
        parts.extend([structure.branch("resets", false, &resets), label(structure, edge.label)]);
        parts.extend([edge.source, edge.target].map(|location| structure.literal(location.0)));
        parts.push(structure.part(Part::Process(at.process.0)));
        let fact = structure.fact("edge", &parts);
        structure.edges.push((at, fact));
    }
    for sync in &model.syncs {
        translator.has_room()?;
        let structure = &mut translator.structure;
        let member = |&Participant { process, action, optional }: &Participant| {
            let parts = [
                structure.part(Part::Process(process.0)),
                label(structure, Some(action)),
                structure.literal(optional),
            ];
            structure.list("member", &parts)
        };
        let mut parts = Vec::from_iter(sync.participants.iter().map(member));
        let ordered =
            sync.participants.iter().take_while(|it| !loose.contains(&(it.process, it.action))).count();
        let others = parts.split_off(ordered);
        parts.extend([
            structure.branch("loose", false, &others),
            label(structure, sync.label),
            structure.literal(sync.urgent),
        ]);
        structure.fact("sync", &parts);
    }
    for (number, condition) in (0..).zip(asked) {
        let parts = [translator.condition(condition)?, translator.structure.literal(number)];
        translator.structure.fact("asked", &parts);
    }
    let mut structure = translator.structure;
    for (number, clock) in (0..).zip(model.routines.predeclared.values()) {
        let parts = [structure.part(Part::Clock(clock.0)), structure.literal(number)];
        structure.fact("predeclared", &parts);
    }
    let hidden: FxHashSet<&String> = hidden.iter().collect();
    for (action, _) in (0..).zip(&model.actions).filter(|(_, name)| hidden.contains(name)) {
        let action = structure.part(Part::Action(action));
        structure.fact("hidden", &[action]);
    }
    Some(structure)
}

fn label(structure: &mut Structure, label: Label) -> TermId {
    match label {
        Some(action) => structure.part(Part::Action(action.0)),
        None => structure.list("tau", &[]),
    }
}

fn cells(translator: &mut Translator, model: ModelRef) -> Option<()> {
    let first_local = translator.first_local();
    let parameters: FxHashSet<u32> = model
        .routines
        .functions
        .iter()
        .flat_map(|it| &it.parameters)
        .map(|cell| first_local + cell)
        .collect();
    let variables = model.ints.iter().chain(&model.routines.locals);
    let cells =
        variables.flat_map(|variable| variable.initial.iter().map(move |&initial| (variable, initial)));
    for (cell, (variable, initial)) in (0..).zip(cells) {
        translator.has_room()?;
        let (structure, sort) = (&mut translator.structure, Sorts::of_cell(cell));
        structure.sorts.confine(sort, variable.min, variable.max);
        let mut parts = vec![
            structure.part(Part::Cell(cell)),
            structure.literal(variable.min),
            structure.literal(variable.max),
        ];
        parts.extend((!parameters.contains(&cell)).then(|| structure.number(sort, initial.into())));
        structure.fact(if cell < first_local { "cell" } else { "local" }, &parts);
    }
    Some(())
}

/// The receivers of a broadcast, or the members of a barrier, as far as their order does not matter.
pub(super) fn loose_members(model: ModelRef) -> Loose {
    let (footprints, mut effects) = (Footprints::new(model), FxHashMap::default());
    let (mut loose, mut ordered) = (Loose::default(), Loose::default());
    for sync in &model.syncs {
        let (members, mut later, mut count) = (&sync.participants, Footprint::default(), 0);
        let is_crowd = |last: &&Participant| members.len() > 2 || last.optional;
        if let Some(last) = members.last().filter(is_crowd) {
            for (index, member) in members.iter().enumerate().rev() {
                let effect = effects.entry((member.process, member.action)).or_insert_with(|| {
                    let edges = model.processes[member.process.index()].edges.iter();
                    footprints.of_effects(edges.filter(|edge| edge.label == Some(member.action)))
                });
                let is_in_order = members.get(index + 1).is_none_or(|next| member.process < next.process);
                let is_alike = (member.action, member.optional) == (last.action, last.optional);
                if !is_in_order || !is_alike || effect.conflicts_with(&later) {
                    break;
                }
                later.add(effect);
                count += 1;
            }
        }
        let (first, rest) = members.split_at(members.len() - count);
        ordered.extend(first.iter().map(|member| (member.process, member.action)));
        loose.extend(rest.iter().map(|member| (member.process, member.action)));
    }
    // A step does not say which sync it is, so its edges alone must tell which of them to sort.
    if loose.is_disjoint(&ordered) { loose } else { Loose::default() }
}
