//! A flat model under the names that its source uses, for what a person reads.

use std::fmt::Display;
use std::ops::Deref;
use std::sync::Arc;

use irta_automata::routines::FlatModel;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::origins::Origins;

/// Has `Worker(1)` for `Worker_1`, and `ask[1]` for `ask_1`.
#[derive(Clone, Debug, Default)]
pub struct Titled {
    model: FlatModel,
    /// The names that are made of others, such as `queue.length`.
    paths: FxHashSet<String>,
    is_flat: bool,
}

impl Titled {
    pub fn new(model: &FlatModel, origins: &Origins) -> Titled {
        let (mut titled, mut paths) = (model.clone(), FxHashSet::default());
        for (index, (process, origin)) in model.processes.iter().zip(&origins.processes).enumerate() {
            if process.name.as_ref().is_some_and(|flat| *flat != origin.title) {
                Arc::make_mut(&mut titled.automaton).processes[index].name = Some(origin.title.to_string());
                paths.insert(origin.title.to_string());
            }
        }
        let plain = origins.indexed_actions.iter().map(|(family, flat)| (flat, with_brackets(family, flat)));
        let channels = origins.channels.iter().map(|channel| (&channel.flat, channel.title.clone()));
        let mut actions: FxHashMap<&String, String> = plain.chain(channels).collect();
        for (index, flat) in model.actions.iter().enumerate() {
            if let Some(title) = actions.remove(flat).filter(|title| title != flat) {
                Arc::make_mut(&mut titled.automaton).actions[index].clone_from(&title);
                paths.insert(title);
            }
        }
        let clocks = model.clocks.iter().map(|it| &it.name).zip(origins.clocks.iter().copied());
        let ints = model.ints.iter().zip(&origins.ints).filter_map(|(it, id)| Some((&it.name, (*id)?)));
        let cells = clocks.chain(ints).filter(|(name, id)| **name != origins.declaration(*id).name);
        paths.extend(cells.map(|(name, _)| name.clone()));

        let is_copy = |process: &crate::ProcessOrigin| {
            process.title != process.template
                || !process.dropped.is_empty()
                || process.edges.iter().any(|edge| !edge.bound.is_empty())
        };
        let is_flat = paths.is_empty()
            && model.is_plain()
            && model.routines.dimensions.is_empty()
            && origins.channels.is_empty()
            && !origins.processes.iter().any(is_copy);
        Titled { model: titled, paths, is_flat }
    }

    /// Whether the source has nothing to write out, so that the flat model prints much as that reads.
    pub fn is_flat(&self) -> bool {
        self.is_flat
    }

    /// A printed part of this model, without the backticks that printing puts around `queue.length`.
    pub fn text(&self, printed: impl Display) -> String {
        let part = |(index, part): (usize, &str)| match index % 2 == 0 || self.paths.contains(part) {
            true => part.to_owned(),
            false => format!("`{part}`"),
        };
        printed.to_string().split('`').enumerate().map(part).collect()
    }
}

impl Deref for Titled {
    type Target = FlatModel;

    fn deref(&self) -> &FlatModel {
        &self.model
    }
}

/// Undoes [`element_name`](crate::element_name).
fn with_brackets(family: &str, flat: &str) -> String {
    let indices = flat.strip_prefix(family).unwrap_or_default().split('_').skip(1);
    indices.fold(family.to_owned(), |title, index| format!("{title}[{}]", index.replace('m', "-")))
}
