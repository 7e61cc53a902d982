//! One drawing with its text set and measured, ready to be laid out.

use rustc_hash::FxHashMap;

use super::formulas;
use super::layout::{Edge, Graph, MAX_PARALLEL, Node, Point, point};
use super::lines::{Block, LABEL_SIZE, NAME_SIZE};
use crate::figures::{self, Arrow, Figure, Part};

/// Where lines break, in points.
const LABEL_WIDTH: f64 = 100.0;
const TITLE_WIDTH: f64 = 260.0;
/// Around the text of a location.
pub(super) const STATE_MARGIN: f64 = 4.0;
pub(super) const STATE_SIZE: f64 = 22.0;
pub(super) const CIRCLE_SIZE: f64 = 24.0;
/// The widest name that a circle holds.
const CIRCLE_TEXT: f64 = 15.0;

pub(super) struct Panel {
    /// Empty for an automaton without processes.
    pub(super) title: Block,
    pub(super) states: Vec<State>,
    /// One for each edge of the graph.
    pub(super) labels: Vec<Block>,
    pub(super) graph: Graph,
}

pub(super) struct State {
    pub(super) name: String,
    pub(super) is_accepting: bool,
    pub(super) text: Block,
}

impl Panel {
    /// The instances look alike, and there is at least one.
    pub(super) fn new(instances: &[Figure]) -> Panel {
        let Figure { nodes, arrows, .. } = &instances[0];
        let states: Vec<State> = nodes.iter().map(|node| state(&node.shape)).collect();
        let has_circles =
            states.iter().all(|it| it.text.width <= CIRCLE_TEXT && it.text.height <= CIRCLE_TEXT);
        let nodes = nodes.iter().zip(&states).map(|(location, state)| {
            let size = size(&state.text) + point(STATE_MARGIN, STATE_MARGIN) * 2.0;
            let size = match has_circles {
                true => point(CIRCLE_SIZE, CIRCLE_SIZE),
                false => point(size.x.max(STATE_SIZE), size.y.max(STATE_SIZE)),
            };
            Node { size, is_initial: location.shape.is_initial }
        });
        let nodes = nodes.collect();
        let (edges, labels) = shared_arrows(arrows).iter().map(|arrows| edge(arrows)).unzip();
        Panel { title: title(instances), states, labels, graph: Graph { nodes, edges, has_circles } }
    }

    pub(super) fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.states.iter().map(|state| &state.text).chain(&self.labels).chain([&self.title])
    }
}

/// Lines leave a little of their leading unused.
fn size(text: &Block) -> Point {
    point(text.width, text.height - 1.5)
}

fn state(location: &figures::Node) -> State {
    let mut text = Block::default();
    text.add_text("", &location.name, NAME_SIZE, LABEL_WIDTH);
    location
        .kinds
        .iter()
        .for_each(|kind| text.add_text(r"\irtasmall\itshape ", kind, LABEL_SIZE, LABEL_WIDTH));
    for condition in &location.conditions {
        text.add_formula(r"\irtasmall", &formulas::condition(condition), LABEL_WIDTH);
    }
    for line in location.comment.iter().flat_map(|comment| comment.lines()) {
        text.add_text(r"\irtasmall ", line, LABEL_SIZE, LABEL_WIDTH);
    }
    State { name: location.name.clone(), is_accepting: location.is_accepting, text }
}

fn title(instances: &[Figure]) -> Block {
    let mut block = Block::default();
    let names = || instances.iter().filter_map(|figure| figure.names.as_ref());
    let Some(title) = names().next().map(|first| &first.heading) else { return block };
    let instances = &Vec::from_iter(names().map(|it| it.title.clone()))[..];
    // Bold type is wider.
    block.add_text(r"\bfseries ", title, 1.15 * NAME_SIZE, TITLE_WIDTH);
    let template = title.split('(').next().unwrap_or_default();
    let number = |instance: &String| {
        instance.strip_prefix(template)?.strip_prefix('(')?.strip_suffix(')')?.parse::<i64>().ok()
    };
    let is_range =
        instances.windows(2).all(|it| number(&it[0]).is_some_and(|n| n.checked_add(1) == number(&it[1])));
    match instances {
        [only] if only == title => {}
        [first, _, _, .., last] if is_range => {
            block.add_text(r"\irtasmall ", &format!("{first}, …, {last}"), LABEL_SIZE, TITLE_WIDTH)
        }
        _ => block.add_list(r"\irtasmall ", instances, TITLE_WIDTH),
    }
    block
}

/// Each edge has an arrow of its own, unless there are too many between its locations to tell apart.
fn shared_arrows(arrows: &[Part<Arrow>]) -> Vec<Vec<&Arrow>> {
    let arrows = Vec::from_iter(arrows.iter().map(|arrow| &arrow.shape));
    let mut counts = FxHashMap::<_, usize>::default();
    arrows.iter().for_each(|arrow| *counts.entry((arrow.source, arrow.target)).or_default() += 1);
    let (mut shared, mut latest) = (Vec::<Vec<&Arrow>>::new(), FxHashMap::<_, usize>::default());
    for arrow in arrows {
        let (ends, is_loop) = ((arrow.source, arrow.target), arrow.source == arrow.target);
        let opposite = counts.get(&(arrow.target, arrow.source)).filter(|_| !is_loop).unwrap_or(&0);
        let room = match counts[&ends] {
            count if count + opposite <= MAX_PARALLEL => 1,
            count if is_loop || *opposite == 0 => count.div_ceil(2),
            count => count,
        };
        match latest.get(&ends).filter(|&&index| shared[index].len() < room) {
            Some(&index) => shared[index].push(arrow),
            None => {
                latest.insert(ends, shared.len());
                shared.push(vec![arrow]);
            }
        }
    }
    shared
}

fn edge(arrows: &[&Arrow]) -> (Edge, Block) {
    let mut label = Block::default();
    for arrow in arrows {
        let mut own = Block::default();
        let clauses = formulas::edge(&arrow.label);
        match arrows {
            [_] => clauses.iter().for_each(|clause| own.add_formula("", clause, LABEL_WIDTH)),
            _ => own.add_formula("", &formulas::joined(clauses), 1.8 * LABEL_WIDTH),
        }
        label.add_paragraph(&own);
    }
    (Edge { source: arrows[0].source.index(), target: arrows[0].target.index(), label: size(&label) }, label)
}
