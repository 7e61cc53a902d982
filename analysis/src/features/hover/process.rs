//! Hover on a process, a template or an instance.

use irta_automata::{ProcessId, Size};
use irta_program::{Declaration, Part};
use rustc_hash::FxHashSet;

use super::automaton::size_text;
use super::{Page, Subject};
use crate::results::prose::{action_name, listed};

pub(super) fn page(subject: Subject, declared: &Declaration) -> Option<Page> {
    let model = subject.model;
    let mut page = Page::quoting(&subject.heading(declared.span));
    let process = |part: &Part| if let Part::Process(id) = part { Some(*id) } else { None };
    let processes: Vec<ProcessId> = declared.parts.iter().filter_map(process).collect();
    let title = |id: &ProcessId| &subject.origins.processes[id.index()].title;
    if *title(processes.first()?) != declared.name || processes.len() > 1 {
        let label = if processes.len() == 1 {
            "1 process".to_owned()
        } else {
            format!("{} processes", processes.len())
        };
        page.fact(&label, listed(processes.iter().map(|id| page.code(title(id))), "and"));
    }
    let bodies = || processes.iter().map(|id| &model.processes[id.index()]);
    let (fewest, most) = (bodies().map(|it| it.edges.len()).min()?, bodies().map(|it| it.edges.len()).max()?);
    let size = size_text(Size { locations: bodies().next()?.locations.len(), edges: most });
    match processes.len() {
        1 => page.fact("Size", size),
        _ if fewest == most => page.fact("Size of each", size),
        _ => page.fact("Size of the largest", size),
    }
    let members: FxHashSet<&ProcessId> = processes.iter().collect();
    let syncs =
        model.syncs.iter().filter(|sync| sync.participants.iter().any(|it| members.contains(&it.process)));
    let mut labels: Vec<_> = syncs.map(|sync| sync.label).collect();
    labels.sort_unstable();
    labels.dedup();
    if !labels.is_empty() {
        let names = listed(labels.into_iter().map(|label| page.code(action_name(model, label))), "and");
        page.fact("Takes part in", names);
    }
    Some(page)
}
