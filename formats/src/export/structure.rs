//! The export that keeps templates, types and functions.

use irta_automata::routines::FlatModel;
use irta_program::tree::{Edge, Item, ItemKind, ProcessBody, Program};

use super::uppaal::structured::{self, Unmatched};
use super::{ExportError, Exported, Result, check_numbers};
use crate::Format;

/// For UPPAAL. The program has no error, and `model` is what its automaton stands for.
pub fn export_as_written(program: &Program, model: &FlatModel, observer: bool) -> Result<Exported> {
    check_numbers(model, std::iter::empty(), Format::Uppaal)?;
    let exported = structured::write(program, model, observer);
    exported.map_err(|Unmatched(construct)| ExportError(format!("UPPAAL has no form for {construct}")))
}

/// Whether the program says more than its flat model shows.
pub fn has_structure(program: &Program, model: &FlatModel) -> bool {
    !model.is_plain() || program.globals.iter().chain(&program.automaton.kind.items).any(is_structured)
}

fn is_structured(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Type(_) | ItemKind::Channels(..) | ItemKind::Function(_) => true,
        ItemKind::Constant(constant) => constant.element.is_some() || !constant.shaped.dimensions.is_empty(),
        ItemKind::Variable(variable) => !variable.is_int,
        ItemKind::Clocks { names, .. } => names.iter().any(|clock| !clock.dimensions.is_empty()),
        ItemKind::Process(process) => match &process.body {
            ProcessBody::Items(items) => !process.parameters.is_empty() || items.iter().any(is_structured),
            ProcessBody::Instance(..) => true,
        },
        ItemKind::Edge(Edge { binders, actions, .. }) => {
            !binders.is_empty() || actions.iter().any(|action| !action.indices.is_empty())
        }
        ItemKind::Alphabet(_) | ItemKind::Locations(_) | ItemKind::Sync(_) | ItemKind::Comment => false,
    }
}
