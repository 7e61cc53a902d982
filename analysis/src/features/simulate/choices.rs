//! Names what can happen next.

use std::collections::BTreeSet;
use std::ops::RangeBounds;

use irta_automata::routines::FlatModel;
use irta_automata::{Answer, EdgeRef, Expr, LocationRef, Simulator, State, Time, Transition};
use rustc_hash::FxHashMap;

use super::moves::Move;
use super::names::Names;
use super::{Choice, ChoiceKind, Wording};
use crate::results::prose::{action_name, arrow, listed};

const MAX_DELAYS: usize = 8;

impl Names {
    /// What [`Move::Step`] holds for each.
    pub(super) fn step_names(&self, enabled: &[Transition]) -> impl Iterator<Item = String> {
        let mut namesakes = FxHashMap::<String, usize>::default();
        enabled.iter().map(move |transition| {
            let label = label(&self.flat, transition);
            let number = namesakes.entry(label.clone()).and_modify(|count| *count += 1).or_insert(1);
            if *number == 1 { label } else { format!("{label} ({number})") }
        })
    }

    pub(super) fn step_choice(&self, name: &str, transition: &Transition) -> Choice {
        let detail = |model: &FlatModel| match &transition.target {
            Err(fault) => Some(format!("goes wrong: {}", fault.describe_in(model))),
            Ok(_) => clauses(model, &transition.edges),
        };
        Choice {
            code: Move::Step(name).to_string(),
            label: label(&self.flat, transition),
            detail: detail(&self.flat),
            action: Some(action_name(&self.flat, transition.label).to_owned()),
            edges: transition.edges.clone(),
            kind: ChoiceKind::Step,
            written: Wording {
                label: self.written.text(label(&self.written, transition)),
                detail: detail(&self.written).map(|it| self.written.text(it)),
            },
        }
    }

    pub(super) fn start_choice(&self, places: &[LocationRef]) -> Choice {
        let code = |model: &FlatModel| {
            let names = Vec::from_iter(places.iter().map(|&at| Expr::At(at).display(model).to_string()));
            Move::Start(&format!("in {}", names.join(", "))).to_string()
        };
        Choice {
            code: code(&self.flat),
            label: code(&self.flat),
            detail: None,
            action: None,
            edges: Vec::new(),
            kind: ChoiceKind::Start,
            written: Wording { label: self.written.text(code(&self.written)), detail: None },
        }
    }

    pub(super) fn delay_choices(&self, simulator: &Simulator, state: &State) -> Answer<Vec<Choice>> {
        let upcoming = simulator.upcoming(state)?;
        let mut delays = BTreeSet::from_iter(simulator.next_delays(state)?);
        delays.extend(upcoming.iter().map(|step| step.delay));
        let describe = |delay: Time| {
            let detail = |model: &FlatModel| {
                let enabled = upcoming.iter().filter(|it| (it.window.from, it.window.until).contains(&delay));
                let actions: BTreeSet<&str> = enabled.map(|step| action_name(model, step.label)).collect();
                let actions = listed(actions.into_iter().map(str::to_owned), "and");
                (!actions.is_empty()).then(|| format!("enables {actions}"))
            };
            let mut choice = delay_choice(delay);
            (choice.detail, choice.written.detail) = (detail(&self.flat), detail(&self.written));
            choice
        };
        Ok(delays.into_iter().take(MAX_DELAYS).map(describe).collect())
    }
}

pub(super) fn delay_choice(delay: Time) -> Choice {
    let label = format!("wait {delay}");
    Choice {
        code: Move::Delay(&delay.to_string()).to_string(),
        written: Wording { label: label.clone(), detail: None },
        label,
        detail: None,
        action: None,
        edges: Vec::new(),
        kind: ChoiceKind::Delay,
    }
}

fn label(model: &FlatModel, transition: &Transition) -> String {
    let arrows = Vec::from_iter(transition.edges.iter().map(|&edge| arrow(model, edge)));
    format!("{}: {}", action_name(model, transition.label), arrows.join(", "))
}

/// The guards, resets and updates, which tell apart two edges between the same locations.
fn clauses(model: &FlatModel, edges: &[EdgeRef]) -> Option<String> {
    let clauses = edges.iter().filter_map(|&at| {
        let label = model.display_label(at.process, std::slice::from_ref(model.edge(at)), "\n").to_string();
        Some(label.split_once('\n')?.1.replace('\n', " "))
    });
    Some(clauses.collect::<Vec<_>>().join("; ")).filter(|text| !text.is_empty())
}
