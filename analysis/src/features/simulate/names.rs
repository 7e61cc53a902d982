//! The simulated model under its two sets of names.

use irta_automata::routines::FlatModel;
use irta_automata::{Run, RunStep};
use irta_program::{Origins, Titled};
use rustc_hash::FxHashMap;

use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::lowering::source_map;

pub(super) struct Names {
    pub(super) flat: FlatModel,
    pub(super) written: Titled,
    /// The processes and actions whose two names differ.
    titles: FxHashMap<String, String>,
}

impl Names {
    /// `owner` is the definition whose locations and edges the model has.
    pub(super) fn new<'db>(db: &'db Db, flat: FlatModel, owner: Option<Definition<'db>>) -> Names {
        let none = Origins::default();
        let written = Titled::new(&flat, owner.map_or(&none, |it| source_map(db, it).origins()));
        let processes = flat.processes.iter().zip(&written.processes);
        let processes = processes.filter_map(|(flat, written)| flat.name.as_ref().zip(written.name.as_ref()));
        let pairs = processes.chain(flat.actions.iter().zip(&written.actions));
        let titles =
            pairs.filter(|(flat, title)| flat != title).map(|it| (it.0.clone(), it.1.clone())).collect();
        Names { flat, written, titles }
    }

    /// A message of the engines, which know only flat names.
    pub(super) fn retitled(&self, message: &str) -> String {
        let is_in_name = |it: char| it.is_alphanumeric() || it == '_';
        let piece = |piece: &str| {
            let (name, rest) = piece.split_at(piece.trim_end_matches(|it| !is_in_name(it)).len());
            self.titles.get(name).map_or(name, String::as_str).to_owned() + rest
        };
        message.split_inclusive(|it| !is_in_name(it)).map(piece).collect()
    }

    /// Its visible actions, as they are written in an assertion.
    pub(super) fn word(&self, run: &Run) -> String {
        let step = |step: RunStep| RunStep {
            action: step.action.map(|flat| self.titles.get(&flat).cloned().unwrap_or(flat)),
            ..step
        };
        self.written.text(Run { steps: run.word().steps.into_iter().map(step).collect(), end: run.end })
    }
}
