//! When a graph is too large to read.

use irta_automata::Automaton;
use irta_program::Captions;

use crate::Failure;

/// How many arrows a readable picture has for each node that it may have.
const ARROWS_PER_NODE: usize = 5;
/// How many processes of the greatest size a network may amount to, since each part is sent at every edit.
const FULL_TILES: usize = 50;

/// What the setting `diagram.maxNodes` applies to.
#[derive(Clone, Copy)]
pub(super) enum SizeLimit {
    Whole(usize),
    EachProcess(usize),
}

impl SizeLimit {
    pub(super) fn check(self, automaton: &Automaton, captions: Option<&Captions>) -> Result<(), Failure> {
        let (max_nodes, tiles) = match self {
            SizeLimit::EachProcess(max_nodes) if automaton.processes.len() > 1 => (max_nodes, FULL_TILES),
            SizeLimit::Whole(max_nodes) | SizeLimit::EachProcess(max_nodes) => (max_nodes, 1),
        };
        let check = |what: &str, nodes: usize, arrows: usize, most: usize| {
            if nodes <= most && arrows <= most.saturating_mul(ARROWS_PER_NODE) {
                return Ok(());
            }
            Err(Failure::OutOfBudget(format!(
                "{what} is too large to read: it has {nodes} nodes and {arrows} edges, and \
                 `irta.diagram.maxNodes` is {max_nodes}"
            )))
        };
        let mut all_arrows = 0;
        for (index, process) in automaton.processes.iter().enumerate() {
            let captions = captions.map(|captions| &captions.processes[index]);
            let arrows = captions.map_or_else(|| process.edge_groups().count(), |it| it.arrows.len());
            all_arrows += arrows;
            if tiles > 1 {
                let name = captions.map(|it| &it.name).or(process.name.as_ref()).unwrap_or(&automaton.name);
                check(&format!("the process `{name}`"), process.locations.len(), arrows, max_nodes)?;
            }
        }
        check("the graph", automaton.locations().count(), all_arrows, max_nodes.saturating_mul(tiles))
    }
}
